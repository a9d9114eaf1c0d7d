"""Life data: times with statuses, inspection intervals, or field records with dates."""

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.life.data import LifeData, life_data
from reltui.reading.life import counts, inspections
from reltui.reading.life.counts import LifeRows
from reltui.reading.options import ReadOptions
from reltui.reading.roles import derived_ages, values
from reltui.reading.roles.assignment import Columns
from reltui.reading.roles.common import COUNT, END, INTERVAL, START
from reltui.reading.roles.log_detection import SYSTEM, log_in_life_data, refuse_log, systems_in_life_data
from reltui.reading.roles.records import Records, quiet_overflow, records
from reltui.reading.roles.status_column import STATUS
from reltui.reading.roles.status_search import MODE, SURVIVED, find_status, is_plain
from reltui.reading.table.cell import split_interval
from reltui.reading.table.column import NO_VALUE, Cells
from reltui.reading.table.headers import Role
from reltui.reading.table.nevada_header import is_chart
from reltui.reading.table.table import Table

LIFE_ROLES = (
    Role("time", "the time", ("time",)),
    STATUS,
    COUNT,
    Role("entry", "the entry age", ("entry",)),
    START,
    END,
    INTERVAL,
    *counts.COUNT_ROLES,
    MODE,
    SURVIVED,
    *derived_ages.AGE_ROLES,
    SYSTEM,
)


@quiet_overflow
def read_life(table: Table, options: ReadOptions) -> Records[LifeData]:
    if is_chart(table):
        raise InputError(
            f"{table.source or 'the table'} is a Nevada chart of warranty returns: "
            "`reltui forecast` fits it, as does the Fleet screen (f)"
        )
    columns = Columns(table, options, LIFE_ROLES)
    return records(checked_life(columns, *life_rows(columns)), columns)


def life_rows(columns: Columns) -> tuple[LifeRows, Array | None]:
    """The table's units, and for left-truncated data the entry age of each of the table's rows."""
    refuse_log(columns, log_in_life_data)
    if len(columns.kinds) > 1 and (columns.kinds[1] == "text" or is_plain(columns, 1)):
        columns.by_position({2: ["time", "status"], 3: ["time", "status", "count"]})
    if lists := _two_lists(columns):
        return lists, None
    if derived_ages.has_differences(columns):
        start, end = derived_ages.ages_by_subtraction(columns)
        rows = counts.row_counts(columns, start, end)
    else:
        rows = _from_ages(columns)
    entry = values.numbers(columns, "entry", stand_ins=inspections.BEFORE_FIRST) if columns.has("entry") else None
    return rows, entry


def checked_life(columns: Columns, rows: LifeRows, entry: Array | None) -> LifeData:
    if entry is not None and rows.row is not None:
        entry = entry[rows.row]
    place = next(role for role in ("installed", "interval", "start", "time") if role in columns.used)
    counted = "failures" if "failures" in columns.used else "count"
    with columns.locating(rows.row, times=place, end="end" if "end" in columns.used else place, counts=counted):
        return life_data(rows.start, end=rows.end, counts=rows.counts, entry=entry)


def _from_ages(columns: Columns) -> LifeRows:
    if values.has_intervals(columns) and not _intervals_are_labels(columns):
        start, end = values.intervals(columns, "interval", open_ends=True)
    elif inspections.has_bounds(columns):
        start, end = inspections.bounds(columns)
    else:
        return _from_times(columns)
    if counts.counts_failures(columns):
        return counts.counted_rows(columns, start, end)
    if "interval" in columns.used:
        columns.used["start"] = columns.used["end"] = columns.used["interval"]
    start, end = inspections.with_status(columns, start, end)
    if "interval" in columns.used:
        del columns.used["start"], columns.used["end"]
    return counts.row_counts(columns, start, end)


def _intervals_are_labels(columns: Columns) -> bool:
    """Whether the times lie outside a column's ranges, which are then of years, sizes or the like."""
    if columns.chosen("interval") or not columns.named_outright("time"):
        return False
    ranges = columns.table.columns[columns.candidates("interval")[0]]
    times = columns.table.columns[columns.candidates("time")[0]]
    texts, codes = ranges.distinct
    pairs = [split_interval(text) or ("", "") for text in texts]
    lower, upper = (Cells.of(side).values[codes] for side in zip(*pairs, strict=True))
    # A column of the intervals' widths lies outside them too.
    outside = ((times.values < lower) | (times.values > upper)) & (times.values != upper - lower)
    if outside.mean() <= 0.5 or columns.has("failures"):
        return False
    columns.drop("interval", "the times do not lie in these ranges")
    return True


def _from_times(columns: Columns) -> LifeRows:
    if columns.has("end") and (not columns.has("time") or columns.chosen("entry")) and not columns.chosen("time"):
        columns.take("time", columns.need("end"))
    time = values.numbers(columns, "time", censored=True)
    derived_ages.refuse_calendar_as_ages(columns)
    for index in columns.meaning("time", "number"):
        if not columns.chosen("time") and not columns.headers[index].means("period"):
            columns.notes.append(f"The time is {columns.label(columns.used['time'])}, not {columns.label(index)}.")
    marked = columns.cells("time").where(lambda form: form.censored)
    if counts.counts_failures(columns):
        return counts.counted_rows(columns, time, np.where(marked, np.inf, time))
    status = find_status(columns, time, ask=not marked.any())
    if status is None:
        start, failed = time, ~marked
        if not marked.any() and not (columns.chosen("withdrawn") and columns.has("withdrawn")):
            columns.assume_all_failed()
    else:
        start, failed = np.where(status.left_censored, 0.0, time), status.failed
        columns.refuse_first(failed & marked, "time", "the + marks a suspension, but the status says failed")
        columns.refuse_first(status.interval_censored, "status", "an interval needs two times: head them start and end")
    if not columns.chosen(SYSTEM.name) and (log := systems_in_life_data(columns, time, failed)) is not None:
        raise log_in_life_data(columns, log)
    if columns.has(SYSTEM.name):
        raise columns.error(0, SYSTEM.name, "the ages of repaired systems are not lives: use reltui recurrence")
    return counts.row_counts(columns, start, np.where(failed, time, np.inf))


def _two_lists(columns: Columns) -> LifeRows | None:
    """The times of failures in one column, and those of suspensions in another."""
    running = [
        *columns.meaning("suspension_times", "number", "blank"),
        *columns.meaning("withdrawn", "number", "blank"),
    ]
    failed = [
        index
        for index in columns.unclaimed("number")
        if index not in running
        and (columns.headers[index].means("failures") or columns.headers[index].means("failed_on"))
    ]
    if not running or len(failed) != 1 or columns.chosen("time", "status", "failures", "withdrawn"):
        return None
    others = [index for index in columns.unclaimed("number", "interval") if index not in (failed[0], running[0])]
    if any(columns.kinds[i] == "interval" or columns.headers[i].means("time", "start", "end") for i in others):
        return None
    cells = columns.table.columns[running[0]]
    both_full = not np.isnan(cells.values + columns.table.columns[failed[0]].values).any()
    if is_plain(columns, running[0]) or (others and both_full):
        return None
    columns.used |= {"time": failed[0], "withdrawn": running[0]}
    absent = dict.fromkeys(NO_VALUE, -np.inf)
    failures, survivors = (values.numbers(columns, role, stand_ins=absent) for role in ("time", "withdrawn"))
    with columns.locating():
        positive, not_negative = (failures > 0) | np.isinf(failures), (survivors >= 0) | np.isinf(survivors)
        checks.each_row("time", positive, "a failure's time must be above 0, not {}", failures)
        checks.each_row("withdrawn", not_negative, "a time cannot be negative ({})", survivors)
    columns.notes.append(
        f"{columns.subject(failed[0])} was taken for the times of failures, "
        f"and {columns.label(running[0])} for those of suspensions."
    )
    rows = np.append(np.flatnonzero(failures > 0), np.flatnonzero(survivors >= 0))
    failures, survivors = failures[failures > 0], survivors[survivors >= 0]
    return LifeRows(np.append(failures, survivors), np.append(failures, np.full_like(survivors, np.inf)), None, rows)
