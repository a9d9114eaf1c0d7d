"""Interval-censored life data: the ages at the two inspections between which each unit failed."""

import numpy as np

from reltui.core.checks import Array
from reltui.reading.life.counts import AT_THE_MIDDLE
from reltui.reading.life.status import status_of
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.common import END, INTERVAL, START, after_the_start
from reltui.reading.roles.layout import LIKELY, RULED_OUT, Column, Given
from reltui.reading.roles.status_column import Status
from reltui.reading.table.cell import split_interval
from reltui.reading.table.column import INFINITE, NO_VALUE, Cells
from reltui.reading.table.headers import NAMED, PARTIAL, WHOLE

_PROBABILITIES = ("rank", "probability", "unreliability", "reliability", "cdf")
_STILL_RUNNING = dict.fromkeys(NO_VALUE | INFINITE, np.inf)
BEFORE_FIRST = dict.fromkeys(NO_VALUE | {"-inf", "-∞"}, 0.0)


def _weigh_start(column: Column, found: float, given: Given) -> float:
    """A time may be a start, if another column can be its end."""
    return WHOLE if found < WHOLE and column.header.means("time") and not given.beside(column, "start") else found


def _weigh_end(column: Column, found: float, given: Given) -> float:
    start, header = given["start"], column.header
    in_order = after_the_start(column, given) and len(np.unique(column.values[:1000])) > 1
    if not start.header.means("start") and "start" not in given.options.column:
        if found >= WHOLE and header.has_word("time2", "t2", "2"):
            return found
        # A column such as "Max" is a setting, if it has no open ends for the survivors.
        setting = header.name in ("max", "r", "u", "high") and (column.values > 0).all()
        endless = column.cells.where(lambda form: form.shape.casefold() in INFINITE).any()
        if not in_order or not start.header.means("time"):
            return min(found, PARTIAL) if in_order else RULED_OUT
        return LIKELY if endless or (found >= WHOLE and not setting) else min(found, PARTIAL)
    clock = "durations" in start.traits and "durations" not in column.traits
    if found < WHOLE:
        plain = header.fit("time") == start.header.fit("start") == NAMED or "start" in given.options.column
        follows = plain and header.means("time") and after_the_start(column, given) and not clock
        return WHOLE if follows and not given.beside(column, "end") else found
    if "start" in given.options.column or not (times := given.beside(column, "time")):
        return found
    return _beside_a_time(start, column, times[0], given)


def _beside_a_time(start: Column, end: Column, time: Column, given: Given) -> float:
    """The evidence for a start and an end in a table that also has a time."""
    plain = start.header.fit("start") == end.header.fit("end") == NAMED
    spans = np.nan_to_num(end.values - start.values, nan=-1)
    are_its_ends = np.allclose(spans, time.values, rtol=values.WRITTEN_TOLERANCE) and not given.beside(end, "failures")
    are_chances = np.abs(end.numbers).max(initial=0) <= 1 < time.numbers.min(initial=np.inf)
    are_clocks = "durations" in start.traits and "durations" not in time.traits
    if are_its_ends or are_chances or are_clocks or not (plain or after_the_start(end, given)):
        return RULED_OUT
    if plain or start.header.unit:
        return WHOLE
    return RULED_OUT if any(other.header.has_word(*_PROBABILITIES) for other in given.columns) else LIKELY


def _weigh_interval(column: Column, found: float, given: Given) -> float:
    """Ranges that the times lie outside are of years, sizes or the like."""
    assert INTERVAL.weigh
    if (times := given.beside(column, "time", fit=NAMED)) and not given.beside(column, "failures"):
        texts, codes = column.cells.distinct
        pairs = [split_interval(text) or ("", "") for text in texts]
        lower, upper = (Cells.of(side).values[codes] for side in zip(*pairs, strict=True))
        # A column of the intervals' widths lies outside them too.
        time = times[0].values
        if (((time < lower) | (time > upper)) & (time != upper - lower)).mean() > 0.5:
            return RULED_OUT
    found = INTERVAL.weigh(column, found, given)
    return NAMED if found >= WHOLE else found


BOUNDS = (
    START._replace(meaning="the start of each failure's interval", weigh=_weigh_start, gaps=True),
    END._replace(meaning="the end of each failure's interval", weigh=_weigh_end, gaps=True),
)
ONE_CELL = INTERVAL._replace(weigh=_weigh_interval)


def bounds(columns: Columns) -> tuple[Array, Array]:
    if "interval" in columns:
        return values.intervals(columns, "interval", open_ends=True)
    start = values.numbers(columns, "start", stand_ins=BEFORE_FIRST)
    end = values.numbers(columns, "end", stand_ins=_STILL_RUNNING)
    unmarked = np.isnan(columns["start"].cells.values)
    if (start == -1).any() or (end == -1).any():
        columns.notes.append("A −1 was read as an open end of its interval.")
        unmarked |= start == -1
        start, end = np.where(start == -1, 0.0, start), np.where(end == -1, np.inf, end)
    columns.refuse_first(unmarked & np.isinf(end), "start", "the row has neither a start nor an end")
    return start, end


def with_status(columns: Columns, start: Array, end: Array) -> tuple[Array, Array]:
    status = _surv_codes(columns, start, end) or status_of(columns)
    first, last = (columns.first_of(role, "interval") for role in ("start", "end"))
    if status is None:
        return start, end
    worded = status.left_censored.any() or status.interval_censored.any() or columns[first].header.means("time")
    if worded:
        # Where the status names the kind of censoring, a row with one age has it in the start column.
        end = np.where(np.isinf(end) & status.failed & ~status.interval_censored, start, end)
    columns.refuse_first(status.failed & np.isinf(end), last, "the status says failed, but there is no end")
    no_length = status.interval_censored & (start == end)
    columns.refuse_first(no_length, last, "the status says in an interval, but it has no length")
    doubt = ~status.failed & np.isfinite(end) & (end != start)
    if doubt.any() and "interval" in columns:
        columns.notes.append(AT_THE_MIDDLE)
        end = np.where(doubt, start / 2 + end / 2, end)
    elif doubt.any() and not (worded or columns.chosen("start") or columns["start"].header.has_word("inspected")):
        choices = [
            columns[first].choice("entry", "the ages at which the units came under observation, and left it"),
            columns[first].choice("start", "the ages at two inspections"),
            columns[first].choice("installed", "a meter's readings, whose difference is the age"),
        ]
        if columns["end"].header.means("time"):
            choices.append(columns["end"].choice("time", "these alone are the ages"))
        line = columns.table.lines[np.argmax(doubt)]
        raise columns.question(f"At line {line} a suspended unit has both a start and an end. What are they?", choices)
    start = np.where(status.left_censored, 0.0, start)
    return np.where(status.failed | np.isinf(end), start, end), np.where(status.failed, end, np.inf)


def _surv_codes(columns: Columns, start: Array, end: Array) -> Status | None:
    """The status as R's Surv codes it: 0 right-censored, 1 exact, 2 left-censored and 3 interval-censored."""
    if "status" not in columns:
        return None
    codes, spanned = columns["status"].cells.values, np.isfinite(end) & (start < end)
    if not np.isin(codes, (0, 1, 2, 3)).all() or not spanned.any() or not np.array_equal(codes == 3, spanned):
        return None
    columns.notes.append("The status was read as R has it: 0 suspended, 1 failed, 2 failed before, 3 in the interval.")
    return Status(codes > 0, codes == 2, codes == 3)
