"""Software test records: times between failures, cumulative times, dated reports, or counts per period."""

from functools import partial

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array, Mask
from reltui.core.errors import InputError
from reltui.core.growth.history import History, failure_counts, failure_times
from reltui.reading.growth.layouts import PERIOD_NAMES, layouts, marks_the_end, names_each_event
from reltui.reading.options import Question, ReadOptions
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.layout import Column
from reltui.reading.roles.log_detection import refuse_log, systems_in_growth, systems_in_log
from reltui.reading.roles.reader import read
from reltui.reading.roles.records import Records
from reltui.reading.roles.status_column import read_status
from reltui.reading.table.status_words import WORDS, key_of
from reltui.reading.table.table import Table

_READINGS = [("between", "Times between failures"), ("cumulative", "Times from the start of testing")]
# If over this share of the times fail to rise, they are the periods' lengths, and not their ends with a typo.
_NOT_RISING = 0.25


def read_growth(table: Table, options: ReadOptions, end: float | None) -> Records[History]:
    build = partial(_history, end=end)
    return read(table, options, layouts(options.times), build, _refuse_plain_log)


def _refuse_plain_log(columns: Columns) -> None:
    _refuse_log(columns, systems_in_log(columns.table))


def _refuse_log(columns: Columns, names: Column | None) -> None:
    refuse_log(columns, names, "and a growth model follows one", "The rows are one run of failures all the same")


def _history(columns: Columns, end: float | None) -> History:
    _refuse_log(columns, None)
    counts = values.counts(columns, "failures") if "failures" in columns else None
    if "cumulative_failures" in columns:
        counts = values.increments(columns, "cumulative_failures")
    if "date" in columns:
        history = _from_dates(columns, counts, end)
    elif counts is None and "indicator" not in columns:
        history = _times(columns, end)
    else:
        history = _periods(columns, counts, end)
    columns.figures = {
        "there are {} failures": history.failures,
        "testing ends at {}": history.end,
        "the failures' times add up to {}": float(history.periods.counts @ history.periods.starts),
    }
    columns.summary = [f"Failures: {history.failures:,}, in {columns.amount(history.end)} of testing."]
    return history


def _events(columns: Columns, role: str) -> tuple[bool, Mask]:
    """Whether the first row is the start of testing, and which rows are failures."""
    failed = ~columns[role].cells.where(lambda form: form.censored)
    if "status" not in columns:
        return False, failed
    column = columns["status"]
    started, ended = key_of(column.cells[0]) in WORDS["start"], marks_the_end(column)
    if names_each_event(column, columns.options.failed) or columns.options.failed or not (started or ended):
        return started, failed & read_status(columns, ignoring=WORDS["start"]).failed
    # The column only marks the first row or the last, and says other things of the rest.
    failed[0] &= not started
    failed[-1] &= not ended
    return started, failed


def _times(columns: Columns, end: float | None) -> History:
    said, role = columns.options.times, columns.first_of("between", "cumulative", "time")
    times = values.numbers(columns, role, censored=True)
    reading = said or role
    _refuse_log(columns, systems_in_growth(columns, times, reading != "between"))
    started, failed = _events(columns, role)
    _refuse_log(columns, systems_in_growth(columns, times, False, int((~failed).sum()) - started))
    if reading == "time":
        reading = "between"
        if len(times) > 1 and (np.diff(times) >= 0).all() and times[-1] > times[0]:
            doubt = "the times only rise, so they could be times between failures or times from the start."
            raise Question(f"{columns.place(0, role)}: {doubt}", "times", _READINGS[:: 1 if failed.all() else -1])
        columns.notes.append("The times were taken for times between failures.")
    if reading == "between":
        columns.warn_of_gaps()
    with columns.locating(times=role):
        if not failed.all():
            return _with_other_events(columns, checks.times("times", times), started, failed, reading, end)
        return failure_times(times, cumulative=reading == "cumulative", end=end)


def _with_other_events(
    columns: Columns, times: Array, started: bool, failed: Mask, reading: str, end: float | None
) -> History:
    if not failed.any():
        raise InputError("no row is a failure", field="times")
    if started:
        columns.notes.append(f"Line {columns.table.lines[0]} is the start of testing, and times count from it.")
        times = times - times[0] if reading == "cumulative" else np.append(0.0, times[1:])
    if not failed[-1]:
        columns.notes.append(f"Line {columns.table.lines[-1]} is the end of testing, and no failure.")
    if not failed[int(started) : -1].all():
        columns.notes.append("A row that is no failure only adds to the wait for the next.")
    return _exact_times(times, failed.astype(np.float64), reading == "cumulative", end)


def _from_dates(columns: Columns, counts: Array | None, end: float | None) -> History:
    """Time is counted in calendar days, since the file says nothing of how much testing each had."""
    (days,) = values.dates(columns, "date")
    columns.refuse_first(np.isnan(days), "date", "the date is blank")
    columns.unit = "days"
    if counts is not None:
        order = np.argsort(days, kind="stable")
        gaps = np.diff(days[order])
        if not len(gaps) or not gaps.all():
            row = int(order[np.argmin(gaps) + 1 if len(gaps) else 0])
            raise columns.error(row, "date", "each period needs a date of its own")
        columns.notes.append("Each date ends a period, in calendar days. The first is as long as the usual one.")
        with columns.locating(times="date", counts="failures"):
            return failure_counts(days[order] - days.min() + np.median(gaps), counts[order], end=end)
    if not columns.chosen("date"):
        doubt = "There are dates, but no test times. Is each row one failure, and may calendar time stand for testing?"
        raise columns.question(doubt, [columns["date"].choice("date", "yes, count from the first date")])
    since = np.sort(days) - np.floor(days.min())
    columns.notes.append("Each row is one failure. Time is in calendar days, from the start of the first one's day.")
    with columns.locating(times="date", counts="date"):
        if (since % 1).any():
            return failure_times(since, cumulative=True, end=end)
        days_with_failures, found = np.unique(since, return_counts=True)
        edges = np.union1d(days_with_failures[days_with_failures > 0], days_with_failures + 1)
        daily = np.zeros(len(edges))
        daily[np.searchsorted(edges, days_with_failures + 1)] = found
        return failure_counts(edges, daily, end=end)


def _periods(columns: Columns, counts: Array | None, end: float | None) -> History:
    counted = "failures" if "failures" in columns else "cumulative_failures"
    if columns.first_of("interval", "start"):
        role, cumulative = "interval" if "interval" in columns else "end", True
        if role == "interval":
            starts, times = values.intervals(columns, role)
        else:
            starts, times = values.numbers(columns, "start"), values.numbers(columns, role)
        before = np.append(0.0, times[:-1])
        with columns.locating(start=role):
            problem = "the period starts at {}, but the one before ends at {}"
            checks.each_row("start", starts == before, problem, starts, before)
    elif PERIOD_NAMES in columns.layout or ("time" in columns and "identifiers" in columns["time"].traits):
        columns.unit = columns["time"].header.unit or "periods"
        columns.notes.append("The rows were taken for periods of equal length, in their order, with none missing.")
        role, times, cumulative = "time", np.ones(len(columns.table)), False
    else:
        role = columns.first_of("time", "cumulative", "end", "between")
        times = values.numbers(columns, role)
        _refuse_log(columns, systems_in_growth(columns, times, role != "between"))
        times, cumulative = _ends_or_lengths(columns, role, counted, times)
    at_end = values.counts(columns, "indicator") if "indicator" in columns else None
    with columns.locating(times=role, counts=counted):
        if at_end is not None:
            checks.each_row("indicator", (at_end == 0) | (at_end == 1), "an indicator is 0 or 1, not {}", at_end)
            if at_end.any() and (counts is None or not counts.any()):
                return _exact_times(checks.times("times", times), at_end, cumulative, end)
        counts = 0 * times if counts is None else counts
        return failure_counts(times, counts, cumulative=cumulative, end=end, at_end=at_end)


def _ends_or_lengths(columns: Columns, role: str, counted: str, times: Array) -> tuple[Array, bool]:
    """The times, and whether they are the periods' ends."""
    if columns.options.times:
        cumulative = columns.options.times == "cumulative"
    else:
        rsrat = "indicator" in columns or (counted in columns and columns[counted].header.name == "fault")
        numbered = columns[role].header.means("period", "between") and (np.diff(times) == 1).all() and len(times) > 2
        cumulative = numbered or (not rsrat and role != "between")
        if numbered and times[0] != 1:
            columns.notes.append(f"The periods are numbered from {times[0]:g}, and testing began with that one.")
            return times - times[0] + 1, True
        not_rising = len(times) > 1 and (np.diff(times) <= 0).mean() > _NOT_RISING
        if cumulative and not_rising and role == "time" and times.min() > 0:
            doubt = "the times do not rise, so they are not the periods' ends."
            row = int(np.argmax(np.diff(times) <= 0)) + 1
            raise Question(f"{columns.place(row, role)}: {doubt}", "times", [("between", "The lengths of the periods")])
    columns.notes.append(f"The times were taken for the periods' {'ends' if cumulative else 'lengths'}.")
    return times, cumulative


def _exact_times(times: Array, at_end: Array, cumulative: bool, end: float | None) -> History:
    """Exact failure times, from rows of which only some end in a failure. The others add to the next one's time."""
    lengths = np.diff(times, prepend=0.0) if cumulative else times
    checks.each_row("times", lengths >= 0, "a cumulative time cannot fall (to {})", times)
    total = checks.total("times", lengths)
    gaps = np.bincount((np.cumsum(at_end) - at_end).astype(np.intp), lengths)[: int(at_end.sum())]
    return failure_times(gaps, end=total if end is None else end)
