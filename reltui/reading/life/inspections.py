"""Interval-censored life data: the ages at the two inspections between which each unit failed."""

import numpy as np

from reltui.core.checks import Array
from reltui.reading.life.counts import AT_THE_MIDDLE
from reltui.reading.roles import values
from reltui.reading.roles.assignment import Columns
from reltui.reading.roles.status_column import Status
from reltui.reading.roles.status_search import find_status
from reltui.reading.table.column import INFINITE, NO_VALUE

_PROBABILITIES = ("rank", "probability", "unreliability", "reliability", "cdf")
_STILL_RUNNING = dict.fromkeys(NO_VALUE | INFINITE, np.inf)
BEFORE_FIRST = dict.fromkeys(NO_VALUE | {"-inf", "-∞"}, 0.0)


def has_bounds(columns: Columns) -> bool:
    """Whether the ages are given by a start and an end. A time alone can be either, so then it gets that role."""
    if columns.chosen("start") and columns.has("start"):
        return True
    if columns.chosen("time", "start") or (columns.chosen("entry") and not columns.has("start")):
        return False
    start, end, time = (next(iter(columns.candidates(role)), None) for role in ("start", "end", "time"))
    if start is not None and end is not None:
        return time is None or _prefers_bounds(columns, start, end, time)
    if time is None:
        return start is not None and columns.named_outright("start") and bool(columns.unnamed("number"))
    first = columns.table.columns[time].values
    if start is not None and columns.named_outright("start") and columns.named_outright("time"):
        # Later than the time, it is a time of day or of the calendar.
        before = columns.table.columns[start]
        return not (before.values > first).any() and not before.are("duration").any()
    if end is not None and columns.has("status") and not columns.named_outright("end") and _is_setting(columns, end):
        return False
    if end is not None and (columns.chosen("end") or _could_end(columns, end, first)):
        if not columns.chosen("end") and not columns.headers[end].has_word("time2", "t2", "2"):
            raise _question(columns, time, end, time)
        columns.used["start"] = time
        return True
    for index in columns.unnamed("number"):
        endless = columns.table.columns[index].where(lambda form: form.shape.casefold() in INFINITE).any()
        if endless and _could_end(columns, index, first):
            raise _question(columns, time, index, time)
    return False


def _is_setting(columns: Columns, index: int) -> bool:
    """Whether a column such as "Max" is a setting. Upper bounds would have open ends for the right-censored units."""
    all_filled = bool((columns.table.columns[index].values > 0).all())
    return columns.headers[index].name in ("max", "r", "u", "high") and all_filled


def _could_end(columns: Columns, index: int, start: Array) -> bool:
    end = columns.table.columns[index].values
    return not ((end < start) & (end != -1)).any() and bool((end > start).any()) and len(np.unique(end)) > 1


def _prefers_bounds(columns: Columns, start: int, end: int, time: int) -> bool:
    lower, upper, times = (columns.table.columns[index].values for index in (start, end, time))
    spans = np.nan_to_num(upper - lower, nan=-1)
    if np.allclose(spans, times, rtol=values.WRITTEN_TOLERANCE) and not columns.has("failures"):
        reason = "the time is their difference"
    elif np.nanmax(np.abs(upper), initial=0) <= 1 < np.nanmin(times, initial=np.inf):
        reason = "they bound a probability"
    elif (spans[~np.isnan(upper) & ~np.isnan(lower) & (upper != -1)] < 0).any() and not columns.named_outright("start"):
        reason = "they bound no interval"
    elif columns.table.columns[start].are("duration").any() and not columns.table.columns[time].are("duration").any():
        reason = "they are times of day"
    elif (columns.named_outright("start") and columns.named_outright("end")) or columns.headers[start].unit:
        return True
    elif any(header.has_word(*_PROBABILITIES) for header in columns.headers):
        reason = "they bound a probability"
    else:
        raise _question(columns, start, end, time)
    for role in ("start", "end"):
        columns.drop(role, reason)
    return False


def _question(columns: Columns, start: int, end: int, time: int) -> Exception:
    both = f"{columns.table.title(start)} and {columns.table.title(end)}"
    choices = [
        columns.choice("start", start, f"each unit failed between {both}"),
        columns.choice("time", time, "these are the times"),
    ]
    return columns.question(f"The columns {both} could be the ends of intervals.", choices)


def bounds(columns: Columns) -> tuple[Array, Array]:
    columns.need("start")
    if not columns.has("end") and not columns.has("time"):
        columns.need("end")
    elif not columns.has("end"):
        columns.used["end"] = columns.need("time")
    start = values.numbers(columns, "start", stand_ins=BEFORE_FIRST)
    end = values.numbers(columns, "end", stand_ins=_STILL_RUNNING)
    unmarked = np.isnan(columns.cells("start").values)
    if (start == -1).any() or (end == -1).any():
        columns.notes.append("A −1 was read as an open end of its interval.")
        unmarked |= start == -1
        start, end = np.where(start == -1, 0.0, start), np.where(end == -1, np.inf, end)
    columns.refuse_first(unmarked & np.isinf(end), "start", "the row has neither a start nor an end")
    return start, end


def with_status(columns: Columns, start: Array, end: Array) -> tuple[Array, Array]:
    # Where no end is open, survivors could only be marked in another column.
    ask = columns.has("status") or end.max() < np.inf
    status = _surv_codes(columns, start, end) or find_status(columns, end, ask)
    if status is None:
        return start, end
    worded = status.left_censored.any() or status.interval_censored.any() or columns.header("start").means("time")
    if worded:
        # Where the status names the kind of censoring, a row with one age has it in the start column.
        end = np.where(np.isinf(end) & status.failed & ~status.interval_censored, start, end)
    columns.refuse_first(status.failed & np.isinf(end), "end", "the status says failed, but there is no end")
    no_length = status.interval_censored & (start == end)
    columns.refuse_first(no_length, "end", "the status says in an interval, but it has no length")
    doubt = ~status.failed & np.isfinite(end) & (end != start)
    if doubt.any() and "interval" in columns.used:
        columns.notes.append(AT_THE_MIDDLE)
        end = np.where(doubt, start / 2 + end / 2, end)
    elif doubt.any() and not (worded or columns.chosen("start") or columns.header("start").has_word("inspected")):
        first = columns.used["start"]
        choices = [
            columns.choice("entry", first, "the ages at which the units came under observation, and left it"),
            columns.choice("start", first, "the ages at two inspections"),
            columns.choice("installed", first, "a meter's readings, whose difference is the age"),
        ]
        if columns.header("end").means("time"):
            choices.append(columns.choice("time", columns.used["end"], "these alone are the ages"))
        line = columns.table.lines[np.argmax(doubt)]
        raise columns.question(f"At line {line} a suspended unit has both a start and an end. What are they?", choices)
    start = np.where(status.left_censored, 0.0, start)
    return np.where(status.failed | np.isinf(end), start, end), np.where(status.failed, end, np.inf)


def _surv_codes(columns: Columns, start: Array, end: Array) -> Status | None:
    """The status as R's Surv codes it: 0 right-censored, 1 exact, 2 left-censored and 3 interval-censored."""
    found = columns.candidates("status")
    if len(found) != 1 or columns.kinds[found[0]] != "number":
        return None
    codes, spanned = columns.table.columns[found[0]].values, np.isfinite(end) & (start < end)
    if not np.isin(codes, (0, 1, 2, 3)).all() or not spanned.any() or not np.array_equal(codes == 3, spanned):
        return None
    columns.used["status"] = found[0]
    columns.notes.append("The status was read as R has it: 0 suspended, 1 failed, 2 failed before, 3 in the interval.")
    return Status(codes > 0, codes == 2, codes == 3)
