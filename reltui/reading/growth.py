"""Software test records: times between failures, cumulative times, or counts per period."""

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.growth.history import History, failure_counts, failure_times
from reltui.reading import headers
from reltui.reading.columns import Columns
from reltui.reading.empirical import END, FAILURES_SO_FAR, INTERVAL, START, has_intervals
from reltui.reading.headers import Role, names, split_header
from reltui.reading.options import Question, ReadOptions
from reltui.reading.records import Records, records
from reltui.reading.table import Table

GROWTH_ROLES = (
    Role("between", "the time between failures", headers.BETWEEN),
    Role("cumulative", "the time from the start", headers.CUMULATIVE),
    Role("time", "the time", headers.TIME | names("day, week, month, period, день, неделя, месяц")),
    Role("failures", "the number of failures", headers.FAILURES | names("fc, fault, count")),
    FAILURES_SO_FAR,
    Role("indicator", "the mark of a failure at a period's end", names("indicator")),
    START,
    END,
    INTERVAL,
)
_READINGS = [("between", "Times between failures"), ("cumulative", "Times from the start of testing")]


def read_growth(table: Table, options: ReadOptions, end: float | None) -> Records[History]:
    columns = Columns(table, options, GROWTH_ROLES)
    columns.by_position({1: ["time"], 2: ["time", "failures"], 3: ["time", "failures", "indicator"]})
    counts = _counts(columns)
    history = (
        _times(columns, end) if counts is None and not columns.has("indicator") else _periods(columns, counts, end)
    )
    return records(history, columns)


def _time_role(columns: Columns, *roles: str) -> str:
    """Of the columns that could hold the times: the one the user chose, or else the first that is named outright."""
    tests = (columns.options.column.__contains__, columns.named_outright, columns.has)
    return next((role for test in tests for role in roles if test(role) and columns.has(role)), "time")


def _counts(columns: Columns) -> Array | None:
    role = next((role for role in ("failures", "cumulative_failures") if columns.has(role)), None)
    if role is None:
        return None
    counts = columns.numbers(role, timed=False)
    timed = columns.has("between") or columns.has("cumulative")
    if timed and len(counts) > 2 and np.array_equal(counts, np.arange(1, len(counts) + 1)):
        # Beside failure times, 1, 2, 3… numbers the failures.
        del columns.used[role]
        return None
    return counts if role == "failures" else columns.increments(role)


def _times(columns: Columns, end: float | None) -> History:
    said = columns.options.times
    role = _time_role(columns, *(["cumulative"] if said == "cumulative" else []), "between", "cumulative", "time")
    values = columns.numbers(role)
    reading = said or role
    if reading == "time":
        reading = "between"
        if len(values) > 1 and (np.diff(values) >= 0).all() and values[-1] > values[0]:
            doubt = "the times only rise, so they could be times between failures or times from the start."
            raise Question(f"{columns.place(0, role)}: {doubt}", "times", _READINGS)
        columns.notes.append("The times were taken for times between failures.")
    with columns.locating(times=role):
        history = failure_times(values, cumulative=reading == "cumulative", end=end)
    if role == "between" and columns.named_outright("cumulative") and columns.kinds.count("number") < 4:
        totals = columns.numbers("cumulative")
        if not np.allclose(totals, history.times, rtol=1e-3):
            columns.notes.append(
                "The cumulative times are not the sums of the times between failures; those between were used."
            )
    return history


def _periods(columns: Columns, counts: Array | None, end: float | None) -> History:
    counted = "failures" if "failures" in columns.used else "cumulative_failures"
    if has_intervals(columns) or (columns.has("start") and columns.has("end")):
        role = "interval" if columns.has("interval") else "end"
        starts, values = (
            columns.intervals(role) if role == "interval" else (columns.numbers("start"), columns.numbers(role))
        )
        before, cumulative = np.append(0.0, values[:-1]), True
        with columns.locating(start=role):
            checks.each_row(
                "start",
                starts == before,
                "the period starts at {}, but the one before ends at {}",
                starts,
                before,
            )
    else:
        role = _time_role(columns, "time", "cumulative", "end", "between")
        values = columns.numbers(role)
        rsrat = columns.has("indicator") or split_header(columns.table.headers[columns.used[counted]])[0] == "fault"
        cumulative = columns.options.times == "cumulative" if columns.options.times else not rsrat and role != "between"
        if cumulative and not columns.options.times and len(values) > 1 and values.min() == values.max() > 0:
            choices = [("between", "The lengths of the periods")]
            raise Question(
                f"{columns.place(1, role)}: the times do not rise, so they are not the periods' ends.",
                "times",
                choices,
            )
        columns.notes.append(f"The times were taken for the periods' {'ends' if cumulative else 'lengths'}.")
    at_end = columns.numbers("indicator", timed=False) if columns.has("indicator") else None
    with columns.locating(times=role, counts=counted):
        if at_end is not None:
            checks.each_row("indicator", (at_end == 0) | (at_end == 1), "an indicator is 0 or 1, not {}", at_end)
            if at_end.any() and (counts is None or not counts.any()):
                return _exact_times(checks.times("times", values), at_end, cumulative, end)
        return failure_counts(
            values, 0 * values if counts is None else counts, cumulative=cumulative, end=end, at_end=at_end
        )


def _exact_times(values: Array, at_end: Array, cumulative: bool, end: float | None) -> History:
    """Rsrat's form of failure times. A period with no failure is part of the wait for the next."""
    lengths = np.diff(values, prepend=0.0) if cumulative else values
    checks.each_row("times", lengths >= 0, "a cumulative time cannot fall (to {})", values)
    total = checks.total("times", lengths)
    waits = np.bincount((np.cumsum(at_end) - at_end).astype(np.intp), lengths)[: int(at_end.sum())]
    return failure_times(waits, end=total if end is None else end)
