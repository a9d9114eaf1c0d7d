"""Software test records: times between failures, cumulative times, dated reports, or counts per period."""

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array, Mask
from reltui.core.errors import InputError
from reltui.core.growth.history import History, failure_counts, failure_times
from reltui.reading.options import Question, ReadOptions
from reltui.reading.roles import values
from reltui.reading.roles.assignment import NO_COLUMN, Columns
from reltui.reading.roles.common import CUMULATIVE_FAILURES, END, FAILURES, INTERVAL, START
from reltui.reading.roles.log_detection import SYSTEM, log_in_growth_data, refuse_log, systems_in_growth
from reltui.reading.roles.records import Records, quiet_overflow, records
from reltui.reading.roles.status_column import MOST_STATES, STATUS, read_status
from reltui.reading.table.column import counts_up
from reltui.reading.table.headers import Role
from reltui.reading.table.status_words import WORDS, are_flags, key_of, state_of
from reltui.reading.table.table import Table

GROWTH_ROLES = (
    Role("between", "the time between failures", ("between",)),
    Role("cumulative", "the time from the start", ("cumulative",)),
    Role("time", "the time", ("time", "period")),
    FAILURES,
    CUMULATIVE_FAILURES,
    Role("indicator", "the mark of a failure at a period's end", ("indicator",)),
    START,
    END,
    INTERVAL,
    Role("date", "the date of each failure, or of each period", ("reported",), ("date",)),
    STATUS._replace(meaning="the event: a failure, or the start or end of testing", known_as=()),
    SYSTEM,
)
_READINGS = [("between", "Times between failures"), ("cumulative", "Times from the start of testing")]
_TIMES = ("between", "cumulative", "time", "end", "interval")
_EVENT = ("means_failed", "means_suspended")
# A last cell marks the end of testing only if it differs from this many cells before it.
_RECENT = 50
# Equal periods differ only by a float's rounding, which is below this share of their length.
_SPACING_TOLERANCE = 1e-9
# If over this share of the times fail to rise, they are the periods' lengths, and not their ends with a typo.
_NOT_RISING = 0.25


@quiet_overflow
def read_growth(table: Table, options: ReadOptions, end: float | None) -> Records[History]:
    columns = Columns(table, options, GROWTH_ROLES)
    refuse_log(columns, log_in_growth_data)
    columns.by_position({1: ["time"], 2: ["time", "failures"], 3: ["time", "failures", "indicator"]})
    counts = _counts(columns)
    dated = columns.chosen("date") or ("date" in columns.kinds and not any(map(columns.has, _TIMES)))
    if dated and (columns.has("date") or not columns.unnamed("number") or columns.kinds.count("date") > 1):
        history = _from_dates(columns, counts, end)
    elif counts is None and not columns.has("indicator"):
        history = _times(columns, end)
    else:
        history = _periods(columns, counts, end)
    return records(history, columns)


def _time_role(columns: Columns, *roles: str) -> str:
    """Of the columns that could hold the times: the one the user chose, or else the first that is named outright."""
    tests = (columns.chosen, columns.named_outright, columns.has)
    return next((role for test in tests for role in roles if test(role) and columns.has(role)), "time")


def _find_counts(columns: Columns) -> None:
    """Look for the failures of each period where no header names them."""
    named = [i for i in columns.meaning("count", "number") if columns.headers[i].name not in ("n", "number")]
    if len(named) == 1:
        columns.used["failures"] = named[0]
        return
    likely = [i for i in columns.suggested("failures", columns.unnamed("number")) if not columns.headers[i].unit]
    if not columns.chosen(*_TIMES) and _numbered_periods(columns) is not None and not _test_time_columns(columns):
        # Weeks 1, 2, 3 are no failure times, so the failures are counted in another column.
        whole = [i for i in columns.unclaimed("number") if _could_count(columns, i)]
        if len(whole) == 1 and columns.headers[whole[0]].name == "cumulative":
            columns.take("cumulative_failures", whole[0])
            return
        if len(whole) == 1 and whole == likely:
            columns.take("failures", whole[0])
            return
        if whole:
            choices = [columns.choice("failures", index) for index in whole]
            if not (np.diff(columns.table.columns[whole[0]].values) < 0).any():
                choices.insert(0, columns.choice("cumulative_failures", whole[0], "a running total"))
            choices.append((f"failures={NO_COLUMN}", "No"))
            raise columns.question("Does a column count the failures in each period?", choices)
    if likely and columns.has("time") and not columns.has("between") and not columns.has("cumulative"):
        raise columns.ask("Does a column count the failures in each period?", "failures", likely, "No")


def _could_count(columns: Columns, index: int) -> bool:
    header, found = columns.headers[index], columns.table.columns[index].values
    return not header.unrelated and not header.means("period") and bool((found % 1 == 0).all())


def _numbered_periods(columns: Columns) -> int | None:
    return next((i for i in columns.meaning("period", "number") if counts_up(columns.table.columns[i])), None)


def _test_time_columns(columns: Columns) -> list[int]:
    """The columns of test time, as against the calendar's periods."""
    time_columns = []
    for index in columns.unclaimed("number"):
        header = columns.headers[index]
        timed = header.means("time", "between", "cumulative") or (header.unit and "failures" not in header.fits)
        if timed and not header.means("period", "failures") and header.name != "cumulative" and not header.unrelated:
            time_columns.append(index)
    return time_columns


def _are_failure_ids(columns: Columns, role: str) -> bool:
    """Whether a column such as "Bug" holds a tracker's numbers: they rise, and start too high for a running total."""
    found = columns.cells(role).values
    rising = len(found) > 2 and bool((np.diff(found) > 0).all())
    return columns.header(role).means("one_failure") and rising and found[0] > found[-1] - found[0]


def _counts(columns: Columns) -> Array | None:
    if columns.open_to_guess("failures") and not columns.has("cumulative_failures"):
        _find_counts(columns)
    order = ["failures", "cumulative_failures"]
    role = next((role for test in (columns.chosen, bool) for role in order if test(role) and columns.has(role)), None)
    if role is None:
        return None
    cells = columns.cells(role)
    times = [columns.table.columns[index] for name in _TIMES for index in columns.candidates(name)]
    periodic = any(_equally_spaced(column.values) for column in times)
    numbering = counts_up(cells) or _are_failure_ids(columns, role)
    if numbering and times and not periodic and not columns.chosen(role):
        columns.drop(role, "numbers the failures")
        return None
    if role == "cumulative_failures":
        return values.increments(columns, role)
    flags = columns.header(role).means("means_failed") and are_flags(cells.few(2)) and not columns.has("indicator")
    if flags and not periodic:
        columns.used["status"] = columns.used.pop(role)
        return None
    counts = values.counts(columns, role)
    values.ask_if_running_total(columns, role, by_shape=True)
    return counts


def _equally_spaced(times: Array) -> bool:
    return len(times) > 2 and bool(np.allclose(np.diff(times), times[1] - times[0], rtol=_SPACING_TOLERANCE, atol=0))


def _refuse_several_systems(columns: Columns, times: Array, cumulative: bool, ends: int = 0) -> None:
    """`cumulative` says that the times could be from a start, and `ends` how many rows are no failure."""
    if columns.chosen(SYSTEM.name):
        index = columns.find(SYSTEM.name)
    else:
        index = systems_in_growth(columns, times, cumulative, ends)
    if index is not None:
        raise log_in_growth_data(columns, index)


def _marks_the_end(columns: Columns, index: int) -> bool:
    """Whether a column's last cell, and none just before it, says that testing stopped with no failure."""
    cells, header = columns.table.columns[index], columns.headers[index]
    last, before = cells[-1], cells[-_RECENT:-1]
    if header.means("side") or last in before or key_of(last) in ("no", "none", "r", "c", "s"):
        return False
    if key_of(last) in WORDS["end"] or state_of(last) == "suspended":
        return True
    # "Passed" or "Active" may as well be said of a bug's fix.
    return state_of(last) == "ambiguous" and (header.means(*_EVENT) or not any(before))


def _events(columns: Columns, role: str) -> tuple[bool, Mask]:
    """Whether the first row is the start of testing, and which rows are failures."""
    failed = ~columns.cells(role).where(lambda form: form.censored)
    if not columns.chosen("status") and "status" not in columns.used:
        for index in columns.unclaimed("text", "number"):
            cells, named = columns.table.columns[index], columns.headers[index].means(*_EVENT)
            marks = _marks_the_end(columns, index)
            few = cells.few(MOST_STATES)
            if named and (are_flags(few) or "failed" in map(state_of, few) or (few and columns.options.failed)):
                columns.used["status"] = index
                break
            if marks or key_of(cells[0]) in WORDS["start"]:
                columns.used["status"] = index
                failed[-1] &= not marks
                failed[0] &= key_of(cells[0]) not in WORDS["start"]
                return not failed[0], failed
    if not columns.has("status"):
        return False, failed
    started = key_of(columns.cells("status")[0]) in WORDS["start"]
    return started, failed & read_status(columns, ignoring=WORDS["start"]).failed


def _times(columns: Columns, end: float | None) -> History:
    said = columns.options.times
    role = _time_role(columns, *(["cumulative"] if said == "cumulative" else []), "between", "cumulative", "time")
    times = values.numbers(columns, role, censored=True)
    reading = said or role
    _refuse_several_systems(columns, times, reading != "between")
    started, failed = _events(columns, role)
    if (ends := int((~failed).sum()) - started) > 1:
        _refuse_several_systems(columns, times, False, ends)
    if reading == "time":
        reading = "between"
        if len(times) > 1 and (np.diff(times) >= 0).all() and times[-1] > times[0]:
            doubt = "the times only rise, so they could be times between failures or times from the start."
            raise Question(f"{columns.place(0, role)}: {doubt}", "times", _READINGS[:: 1 if failed.all() else -1])
        columns.notes.append("The times were taken for times between failures.")
    with columns.locating(times=role):
        if not failed.all():
            return _with_other_events(columns, checks.times("times", times), started, failed, reading, end)
        history = failure_times(times, cumulative=reading == "cumulative", end=end)
    if role == "between" and columns.named_outright("cumulative"):
        totals = columns.table.columns[columns.candidates("cumulative")[0]].values
        if not np.allclose(totals, history.times, rtol=values.WRITTEN_TOLERANCE):
            columns.warn(
                "The cumulative times are not the sums of the times between failures. Those between were used."
            )
    return history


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
    if columns.open_to_guess("date"):
        dated = columns.unnamed("date")
        raise columns.ask("No header names the date of each failure. Which column is it?", "date", dated)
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
        raise columns.question(doubt, [columns.choice("date", columns.used["date"], "yes, count from the first date")])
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
    counted = "failures" if "failures" in columns.used else "cumulative_failures"
    if values.has_intervals(columns) or (columns.has("start") and columns.has("end")):
        role, cumulative = "interval" if columns.has("interval") else "end", True
        if role == "interval":
            starts, times = values.intervals(columns, role)
        else:
            starts, times = values.numbers(columns, "start"), values.numbers(columns, role)
        before = np.append(0.0, times[:-1])
        with columns.locating(start=role):
            problem = "the period starts at {}, but the one before ends at {}"
            checks.each_row("start", starts == before, problem, starts, before)
    elif not any(map(columns.has, _TIMES)) and not columns.unnamed("number") and _has_named_periods(columns):
        role, times, cumulative = "time", np.ones(len(columns.table)), False
    else:
        role = _time_role(columns, "time", "cumulative", "end", "between")
        _note_unused_test_time(columns, role)
        times = values.numbers(columns, role)
        _refuse_several_systems(columns, times, role != "between")
        times, cumulative = _ends_or_lengths(columns, role, counted, times)
    at_end = values.counts(columns, "indicator") if columns.has("indicator") else None
    with columns.locating(times=role, counts=counted):
        if at_end is not None:
            checks.each_row("indicator", (at_end == 0) | (at_end == 1), "an indicator is 0 or 1, not {}", at_end)
            if at_end.any() and (counts is None or not counts.any()):
                return _exact_times(checks.times("times", times), at_end, cumulative, end)
        counts = 0 * times if counts is None else counts
        return failure_counts(times, counts, cumulative=cumulative, end=end, at_end=at_end)


def _note_unused_test_time(columns: Columns, role: str) -> None:
    """Beside numbered weeks, the hours of testing are another scale of time."""
    period, time_columns = _numbered_periods(columns), _test_time_columns(columns)
    if period is None or not time_columns or columns.chosen(*_TIMES) or columns.candidates(role) != [period]:
        return
    name = columns.table.name_of(time_columns[0])
    columns.notes.append(
        f"Time is counted by {columns.label(period)}. To count it by {columns.label(time_columns[0])}, give "
        f'--column "between={name}" if that is each period\'s own, or --column "cumulative={name}".'
    )


def _has_named_periods(columns: Columns) -> bool:
    """Whether a column names the periods, such as "Week 1" or "March". If so, it is used as the time."""
    for index in columns.meaning("period", "text", "interval"):
        if len(columns.table.columns[index].distinct[0]) == len(columns.table):
            columns.used["time"], columns.unit = index, columns.headers[index].unit or "periods"
            columns.notes.append("The rows were taken for periods of equal length, in their order, with none missing.")
            return True
    return False


def _ends_or_lengths(columns: Columns, role: str, counted: str, times: Array) -> tuple[Array, bool]:
    """The times, and whether they are the periods' ends."""
    if columns.options.times:
        cumulative = columns.options.times == "cumulative"
    else:
        rsrat = columns.has("indicator") or columns.header(counted).name == "fault"
        numbered = columns.header(role).means("period", "between") and (np.diff(times) == 1).all() and len(times) > 2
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
