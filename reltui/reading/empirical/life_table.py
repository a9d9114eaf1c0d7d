"""A life table: the failures in each interval of a test."""

from dataclasses import replace
from functools import partial

import numpy as np

from reltui.core.checks import Array
from reltui.core.empirical.life_table import LifeTable, life_table
from reltui.core.errors import InputError
from reltui.reading.options import ReadOptions
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.common import (
    COUNTS,
    CUMULATIVE_FAILURES,
    END,
    FAILURE_COUNTS,
    INTERVAL,
    START,
    TIME,
    TIMES,
    is_totalled,
    not_negative,
)
from reltui.reading.roles.layout import RULED_OUT, Column, Given, Layout, Layouts, Role
from reltui.reading.roles.reader import read
from reltui.reading.roles.records import Records
from reltui.reading.table.cell import is_value
from reltui.reading.table.column import Cells
from reltui.reading.table.headers import WHOLE, is_known
from reltui.reading.table.table import Table


def _units_shown(on_test: Array, leaving: Array) -> int | None:
    """The units at the start, if a column counts those on test before each interval or after it."""
    for units in (on_test[0] + leaving[0], on_test[0]):
        after = units - np.cumsum(leaving)
        if len(on_test) > 1 and np.array_equal(on_test, after if units > on_test[0] else after + leaving):
            return int(units)
    return None


def _weigh_on_test(column: Column, found: float, given: Given) -> float:
    leaving = sum(np.nan_to_num(given[role].values) for role in ("failures", "count", "withdrawn") if role in given)
    return RULED_OUT if _units_shown(column.values, np.asarray(leaving)) is None else WHOLE


def _hints_at_withdrawals(column: Column, given: Given) -> bool:
    return "withdrawn" in column.header.fits and not column.is_known


_WITHDRAWN = Role(
    "withdrawn", "the number withdrawn", ("withdrawn",), could_be=COUNTS, rule=not_negative, signs=_hints_at_withdrawals
)
_SURVIVORS = Role("survivors", "the number still working at the interval's end", ("survivors",), could_be=COUNTS)
_ENDS = END._replace(could_be=(*TIMES, "row number"))
_TIME = TIME._replace(meaning="the interval's end", could_be=_ENDS.could_be)
_PERIODS = ((INTERVAL,), (START, _ENDS), (START, _TIME), (_ENDS._replace(rule=None),), (_TIME,))


def _layouts(units: int | None, width: float | None) -> Layouts:
    on_test = () if units is not None else (_SURVIVORS._replace(weigh=_weigh_on_test),)
    counted = [(role, on_test) for role in FAILURE_COUNTS]
    counted += [(CUMULATIVE_FAILURES._replace(signs=is_totalled), ()), (_SURVIVORS, ())]
    # With no width, a column that no header explains is taken for the times.
    periods = [*((roles, 0.0) for roles in _PERIODS), ((), 0.0 if width else -1.0)]
    layouts = [Layout((*roles, role), (_WITHDRAWN, *more), bonus) for role, more in counted for roles, bonus in periods]
    orders = [("end",), ("interval",), ("start", "end")]
    return Layouts(
        layouts,
        [
            ("failures",),
            *((*ends, "failures") for ends in orders),
            *((*ends, "failures", "withdrawn") for ends in orders[1:]),
        ],
    )


LIFE_TABLE_ROLES = _layouts(None, None).roles


def read_life_table(
    table: Table, options: ReadOptions, units: int | None, width: float | None = None
) -> Records[LifeTable]:
    """`width` is that of every interval, for a table that has only counts."""
    listed = None if options.column else _counts_along_lines(table, width)
    # A column of survivors that the user names is checked against the failures, whether or not it is needed.
    layouts = _layouts(None if "survivors" in options.column else units, width)
    if width and Column(table, 0).numbers_the_rows:
        # The first column numbers the intervals, and is not their ends.
        layouts = layouts._replace(orders=())
    found = read(listed or table, options, layouts, partial(_life_table, units=units, width=width))
    # The account is of the table as the user sees it.
    return replace(found, rows=len(table), account=replace(found.account, used_rows=~table.blank)) if listed else found


def _counts_along_lines(table: Table, width: float | None) -> Table | None:
    """Counts written along a line, or wrapped over several, as one column. None for a table of columns."""
    rows = np.flatnonzero(~table.blank).tolist()
    if len(table.columns) < 2 or not rows or any(table.headers[1:]):
        return None
    # Up to four columns with no header are a table in the documented order, unless Width says otherwise.
    if len(table.columns) <= 4 and (len(rows) > 1 or width is None):
        return None
    if any(cells.kind == "interval" for cells in table.columns):
        return None
    texts, lines = [], []
    for row in rows:
        cells = [column[row] for column in table.columns]
        while not cells[-1]:
            cells.pop()
        texts += cells
        lines += [table.lines[row]] * len(cells)
    header = table.headers[0]
    if not header and not is_value(texts[0]) and is_known(texts[0].rstrip(":")):
        header, texts, lines = texts[0].rstrip(":"), texts[1:], lines[1:]
    cautions = table.cautions
    if len(rows) > 1:
        if width is None:
            return None
        cautions += (f"The numbers on {len(rows)} lines were read as one list, line by line.",)
    return replace(table, headers=(header,), columns=(Cells.of(texts),), lines=np.array(lines), cautions=cautions)


def _life_table(columns: Columns, units: int | None, width: float | None) -> LifeTable:
    start, end = _periods(columns, width)
    counted = columns.first_of("failures", "count", "cumulative_failures", "survivors")
    withdrawn = values.optional_counts(columns, "withdrawn", blank=0)
    if counted == "cumulative_failures":
        failures = values.increments(columns, counted)
    elif counted == "survivors":
        survivors = values.counts(columns, counted)
        units = int(survivors[0]) if units is None and end[0] == 0 else units
        if units is None:
            raise InputError("the table counts survivors, so the number of units at the start is needed", field="units")
        failures = np.append(units, survivors[:-1]) - survivors - (0 if withdrawn is None else withdrawn)
        columns.refuse_first(failures < 0, counted, "there are more survivors than there were before")
        columns.notes.append("The failures are the falls in the number still working.")
    else:
        failures = values.counts(columns, counted)
        if "survivors" in columns:
            shown = _units_shown(
                values.counts(columns, "survivors"), failures + (0 if withdrawn is None else withdrawn)
            )
            if shown is None or units not in (None, shown):
                raise columns.error(0, "survivors", "these numbers do not follow from the units and their failures")
            units, label = shown, columns["survivors"].label
            columns.notes.append(f"The test began with {units} units, as {label} shows.")
    # A first row at time zero only says that nothing has failed yet.
    first = int(len(end) > 1 and end[0] == 0 and failures[0] == 0)
    withdrawn = None if withdrawn is None else withdrawn[first:]
    places = {"start": columns.first_of("start", "interval"), "end": columns.first_of("end", "time", "interval")}
    with columns.locating(np.arange(first, len(end)), failures=counted, **{k: v for k, v in places.items() if v}):
        found = life_table(end[first:], failures[first:], start=start[first:], withdrawn=withdrawn, units=units)
    total, left, last = found.failures.sum(), found.withdrawn.sum(), found.end[-1]
    columns.figures = {
        "the failures are {}": total,
        "the units withdrawn are {}": left,
        "the test ends at {}": last,
        "the intervals' starts add up to {}": found.start.sum(),
    }
    columns.summary = [
        f"{found.units:,} units: {total:,.0f} failed and {left:,.0f} were withdrawn by {columns.amount(last)}."
    ]
    return found


def _periods(columns: Columns, width: float | None) -> tuple[Array, Array]:
    """The intervals' starts and ends."""
    if not (role := columns.first_of("interval", "end", "time")):
        return _equal_periods(columns, width)
    if width is not None:
        columns.warn("Width was not used, since the table gives its own times.")
    if role == "interval":
        return values.intervals(columns, role)
    end = values.numbers(columns, role)
    if "start" in columns:
        return values.numbers(columns, "start"), end
    columns.notes.append("The times were taken for the ends of intervals that follow one another from zero.")
    return np.append(0.0, end[:-1]), end


def _equal_periods(columns: Columns, width: float | None) -> tuple[Array, Array]:
    if width is None:
        raise InputError("the table has only counts, so give the width of one interval, such as 100", field="width")
    if (np.diff(columns.table.lines) > 1).any():
        columns.warn("A gap among the counts was not taken for an interval. If none failed in it, write 0 there.")
    if not np.isfinite(width * len(columns.table)):
        raise InputError("the last interval would end after 1e308", field="width")
    # Fifteen digits drop the product's rounding, so that three widths of 0.1 end at 0.3.
    edges = np.array([float(f"{width * index:.15g}") for index in range(len(columns.table) + 1)])
    return edges[:-1], edges[1:]
