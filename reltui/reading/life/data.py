"""Life data: times with statuses, inspection intervals, or field records with dates."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from reltui.core import checks
from reltui.core.errors import InputError
from reltui.core.life.data import LifeData, life_data
from reltui.reading.life import counts, differences, inspections
from reltui.reading.life.counts import LifeRows
from reltui.reading.life.status import STATUS_ROLES, status_of
from reltui.reading.options import ReadOptions
from reltui.reading.roles import values
from reltui.reading.roles.columns import NO_STATUS, Columns
from reltui.reading.roles.common import TIME, TIMES
from reltui.reading.roles.cross_check import check_against_dates
from reltui.reading.roles.layout import RULED_OUT, Column, Given, Layout, Layouts, Role
from reltui.reading.roles.log_detection import SYSTEM, refuse_log, systems_in_life_data, systems_in_log
from reltui.reading.roles.reader import read
from reltui.reading.roles.records import Records
from reltui.reading.roles.status_column import is_plain
from reltui.reading.table.headers import NAMED, WHOLE
from reltui.reading.table.nevada_header import is_chart
from reltui.reading.table.table import Table

T = TypeVar("T")


def _weigh_time(column: Column, found: float, given: Given) -> float:
    if differences.exits_of(column, given):
        return RULED_OUT
    # An end with no start beside it is the time.
    alone = column.header.means("end") and (
        "entry" in given.options.column or not given.beside(column, "time", "start")
    )
    return max(found, WHOLE) if alone else found


def _before_the_age(column: Column, given: Given) -> bool:
    ages = given.get("time") or given.get("end")
    return ages is not None and not ((column.values < 0) | (column.values > ages.values)).any()


def _weigh_list(column: Column, found: float, given: Given) -> float:
    """Two lists of times seldom have the same length, as two columns of counts do."""
    if found < WHOLE or ("time" in given and is_plain(column)):
        return RULED_OUT
    return NAMED if "time" in given and (column.blank | given["time"].blank).any() else WHOLE


_ENTRY = Role(
    "entry",
    "the age at which each unit came under observation",
    ("entry",),
    could_be=TIMES,
    rule=_before_the_age,
    signs=lambda column, given: bool(differences.exits_of(column, given)),
)
_FAILURE_TIMES = Role("time", "the times of the failures", ("failures", "failed_on"), weigh=_weigh_list, gaps=True)
_SUSPENSION_TIMES = _FAILURE_TIMES._replace(
    name="withdrawn", meaning="the times of the suspensions", known_as=("suspension_times", "withdrawn")
)
_AGES = ((TIME._replace(weigh=_weigh_time),), (inspections.ONE_CELL,), inspections.BOUNDS)
_PER_ROW = (*STATUS_ROLES, *counts.ROW_COUNTS, _ENTRY, SYSTEM)
LIFE = Layouts(
    (
        *(
            Layout((*ages, counts.COUNTED_FAILURES), (*counts.BESIDE_FAILURES, _ENTRY, SYSTEM))
            for ages in reversed(_AGES)
        ),
        *(Layout(ages, _PER_ROW) for ages in (_AGES[1], _AGES[0], _AGES[2])),
        Layout((differences.INSTALLED, differences.LAST_SEEN), _PER_ROW),
        Layout((differences.INSTALLED, differences.FAILED_ON), (differences.LAST_SEEN, *_PER_ROW)),
        Layout((_FAILURE_TIMES, _SUSPENSION_TIMES), (SYSTEM,)),
    ),
    orders=(("time", "status"), ("time", "status", "count")),
)
LIFE_ROLES = LIFE.roles


def read_life(table: Table, options: ReadOptions) -> Records[LifeData]:
    if is_chart(table):
        raise InputError(
            f"{table.source or 'the table'} is a Nevada chart of warranty returns: "
            "`reltui forecast` fits it, as does the Fleet screen (f)"
        )
    return read_life_as(table, options, lambda columns: life_rows(columns)[1])


def read_life_as(
    table: Table, options: ReadOptions, build: Callable[[Columns], T], more: dict[Role, int] | None = None
) -> Records[T]:
    """Life data with `more` roles, such as a group or a stress. Their columns are claimed as if with --column."""
    claimed = {role.name: table.name_of(index) for role, index in (more or {}).items()}
    if both := claimed.keys() & options.column.keys():
        raise InputError(f"{min(both)} has an option of its own, and is not given with --column", field="column")
    options, kind = replace(options, column={**options.column, **claimed}), LIFE.with_roles(*more or ())
    return read(table, options, kind, build, lambda columns: _refuse_log(columns, systems_in_log(columns.table)))


def _refuse_log(columns: Columns, names: Column | None) -> None:
    problem = "as in a log of repairs. The ages of repaired systems are not lives, and no life law fits them"
    refuse_log(columns, names, problem, "Each row is the life of another unit")


def life_rows(columns: Columns) -> tuple[LifeRows, LifeData]:
    """The table's units, with their entry ages, and the same as checked life data."""
    _refuse_log(columns, None)
    rows = _units(columns)
    if "entry" in columns:
        entry = values.numbers(columns, "entry", stand_ins=inspections.BEFORE_FIRST)
        rows = rows._replace(entry=entry if rows.row is None else entry[rows.row])
    place, counted = columns.first_of("installed", "interval", "start", "time"), columns.first_of("failures", "count")
    with columns.locating(rows.row, times=place, end=columns.first_of("end", place), counts=counted):
        data = life_data(rows.start, end=rows.end, counts=rows.counts, entry=rows.entry)
    _summarise(columns, rows, data)
    return rows, data


def _units(columns: Columns) -> LifeRows:
    counted = counts.COUNTED_FAILURES in columns.layout
    if columns.options.units and not counted:
        raise InputError(
            "a sample's size goes with a column that counts the failures at each inspection", field="units"
        )
    if _FAILURE_TIMES in columns.layout:
        return _two_lists(columns)
    if "installed" in columns:
        return counts.row_counts(columns, *differences.ages_by_subtraction(columns))
    if "time" not in columns:
        start, end = inspections.bounds(columns)
        if counted:
            return counts.counted_rows(columns, start, end)
        return counts.row_counts(columns, *inspections.with_status(columns, start, end))
    time = values.numbers(columns, "time", censored=True)
    differences.refuse_calendar_as_ages(columns)
    check_against_dates(columns, time, in_service=True)
    marked = columns["time"].cells.where(lambda form: form.censored)
    if counted:
        return counts.counted_rows(columns, time, np.where(marked, np.inf, time))
    if (status := status_of(columns)) is None:
        start, failed = time, ~marked
        if not marked.any() and "withdrawn" not in columns:
            columns.warn(NO_STATUS)
    else:
        start, failed = np.where(status.left_censored, 0.0, time), status.failed
        columns.refuse_first(failed & marked, "time", "the + marks a suspension, but the status says failed")
        columns.refuse_first(status.interval_censored, "status", "an interval needs two times: head them start and end")
    _refuse_log(columns, systems_in_life_data(columns, time, failed))
    return counts.row_counts(columns, start, np.where(failed, time, np.inf))


def _two_lists(columns: Columns) -> LifeRows:
    """The times of failures in one column, and those of suspensions in another."""
    failures, survivors = (values.numbers(columns, role, stand_ins=values.ABSENT) for role in ("time", "withdrawn"))
    with columns.locating():
        checks.each_row("time", ~(failures <= 0), "a failure's time must be above 0, not {}", failures)
        checks.each_row("withdrawn", ~(survivors < 0), "a time cannot be negative ({})", survivors)
    columns.notes.append(
        f"{columns['time'].subject} was taken for the times of failures, "
        f"and {columns['withdrawn'].label} for those of suspensions."
    )
    rows = np.append(np.flatnonzero(failures > 0), np.flatnonzero(survivors >= 0))
    failures, survivors = failures[failures > 0], survivors[survivors >= 0]
    return LifeRows(np.append(failures, survivors), np.append(failures, np.full_like(survivors, np.inf)), None, rows)


def _summarise(columns: Columns, rows: LifeRows, data: LifeData) -> None:
    units, failures, amount = data.units, data.failures, columns.amount
    columns.figures = {
        "there are {} units": units,
        "the failures are {}": failures,
        "the time under observation adds up to {}": float(data.count @ (data.start - data.entry)),
        "the failures' intervals add up to {}": float(data.count @ np.where(data.failed, data.end - data.start, 0.0))
        if data.inspected
        else 0.0,
    }
    # A survivor is the row most worth checking.
    one = int(np.argmax(np.isinf(rows.end) & (True if rows.counts is None else rows.counts > 0)))
    start, end, count = rows.start[one], rows.end[one], 1 if rows.counts is None else rows.counts[one]
    fate = f"failed at {amount(end)}" if start == end else f"failed between {start:,.6g} and {amount(end)}"
    columns.summary = [
        f"{units:,} {'unit' if units == 1 else 'units'}: {failures:,} failed and {units - failures:,} did not, "
        f"at ages from {rows.start.min():,.6g} to {amount(data.longest)}.",
        f"Line {columns.table.lines[one if rows.row is None else rows.row[one]]}: "
        f"{'one unit' if count == 1 else f'{count:,.0f} units'}, "
        f"{f'still running after {amount(start)}' if np.isinf(end) else fate}.",
    ]
