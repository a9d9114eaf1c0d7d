"""Life data: times with statuses, inspection intervals, or field records with dates."""

import re

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array, Mask
from reltui.core.fitting.data import LifeData, life_data
from reltui.reading import headers
from reltui.reading.columns import NO_COLUMN, Columns
from reltui.reading.empirical import COUNT, END, INTERVAL, START, has_intervals
from reltui.reading.headers import Role, names, split_header, words
from reltui.reading.options import Question, ReadOptions
from reltui.reading.records import Records, records
from reltui.reading.status import STATUS, are_flags, are_status_words, hints_at_status, read_status
from reltui.reading.table import NumberCells, Table

LIFE_ROLES = (
    Role("time", "the time", headers.TIME),
    STATUS,
    COUNT,
    Role("entry", "the entry age", headers.ENTRY),
    START,
    END,
    INTERVAL,
    Role("failures", "the number of failures", headers.FAILURES - names("failed, failure")),
    Role("withdrawn", "the number suspended", headers.WITHDRAWN),
    Role("mode", "the failure mode, blank for a unit that did not fail", frozenset(), "text"),
    Role("installed", "the date of installation", headers.INSTALLED, "date"),
    Role("failed_on", "the date of failure", headers.FAILED_ON, "date"),
    Role("last_seen", "the date of failure or of last sight", headers.LAST_SEEN, "date"),
)

_STILL_RUNNING = dict.fromkeys(("", "*", "-", "inf", "+inf", "∞", "infinity", "na"), np.inf)
_HOW_MANY = re.compile("(no|number|quantity|qty) of |(кол во|количество|число) ")
_TWO_LISTS = ("failures?( times?)?|отказы", "(suspensions?|suspended|(right )?censored)( times?)?|приостановки")
_BEFORE_FIRST = dict.fromkeys(("", "*", "-", "na"), 0.0)


def read_life(table: Table, options: ReadOptions) -> Records[LifeData]:
    columns = Columns(table, options, LIFE_ROLES)
    found = [
        split_header(header)[0] if kind == "number" else ""
        for header, kind in zip(table.headers, columns.kinds, strict=True)
    ]
    if "failed" in found and not options.column and (taken := headers.WITHDRAWN.intersection(found)):
        # Side by side, "failed" and "suspended" are two counts, and not two statuses.
        columns.used |= {"failures": found.index("failed"), "withdrawn": found.index(min(taken))}
    if len(columns.kinds) > 1 and (columns.kinds[1] == "text" or are_flags(table.columns[1][:200])):
        columns.by_position({2: ["time", "status"], 3: ["time", "status", "count"]})
    timed = columns.named_outright("time")
    if lists := _two_lists(columns):
        start, end, place = *lists, "time"
    elif columns.kinds.count("date") > 1 and not timed:
        start, end, place = *_from_dates(columns), "installed"
    elif has_intervals(columns):
        start, end, place = *columns.intervals("interval"), "interval"
    elif columns.has("start") and (columns.has("end") or timed) and "time" not in options.column:
        start, end, place = *_from_inspections(columns), "start"
    else:
        if not columns.has("time") and columns.has("end"):
            columns.take("time", columns.need("end"))
        start, end, place = *_from_times(columns), "time"
    _ask_if_a_column_may_be_the_count(columns)
    entry = columns.numbers("entry", stand_ins=_BEFORE_FIRST) if columns.has("entry") else None
    counted = "failures" if columns.has("failures") and not columns.has("count") else "count"
    counts = columns.optional_counts(counted)
    if counted == "failures" and counts is not None and "status" not in columns.used:
        if (withdrawn := columns.optional_counts("withdrawn", blank=0)) is not None:
            with columns.locating():
                checks.counts("withdrawn", withdrawn)
            start, end = np.append(start, (start + end) / 2), np.append(end, np.full_like(end, np.inf))
            counts, entry = np.append(counts, withdrawn), None if entry is None else np.tile(entry, 2)
        columns.notes.append(
            "Each row stands for its number of failures. Units that outlived the table are not counted."
        )
    with columns.locating(times=place, end="end" if "end" in columns.used else place, counts=counted):
        return records(life_data(start, end=end, counts=counts, entry=entry), columns)


def _status(columns: Columns) -> Mask | None:
    """The status column, looked for also under a header that does not name it."""
    cells = columns.table.columns
    if columns.has("failures") and not columns.has("count"):
        counts = cells[columns.need("failures")]
        if columns.has("withdrawn"):
            return None
        if columns.open_to_guess("status") and are_flags(set(counts)):
            columns.used["status"] = columns.used.pop("failures")
    named = columns.candidates("status")
    plain = [index for index in named if are_status_words(cells[index][:200]) or are_flags(cells[index][:200])]
    if len(named) > 1 and len(plain) == 1:
        columns.used["status"] = plain[0]
    if columns.has("mode"):
        return np.array([cell not in ("", "-") for cell in columns.cells("mode")])
    if columns.open_to_guess("status"):
        worded = [index for index in columns.spare("text") if are_status_words(cells[index][:200])]
        if len(worded) == 1:
            columns.take("status", worded[0])
        else:
            _ask_if_a_column_may_be_the_status(columns)
    return read_status(columns) if columns.has("status") else None


def _ask_if_a_column_may_be_the_status(columns: Columns) -> None:
    """Taking survivors for failures makes every result wrong, so any sign of a status is asked about."""
    choices, spare = [], set(columns.spare())
    for index, (header, cells) in enumerate(zip(columns.table.headers, columns.table.columns, strict=True)):
        head, kind = set(cells[:200]), columns.kinds[index]
        if index in columns.used.values() or kind == "blank" or "failed_on" in columns.used:
            continue
        flagged = index in spare and are_flags(head) and len(head - {""}) == 2
        if flagged or are_status_words(head) or (kind != "number" and hints_at_status(header, head)):
            if "" in head and not flagged:
                choices.append(
                    (f"mode={columns.table.name_of(index)}", f"{header}: filled in only for the units that failed")
                )
            elif kind != "date":
                choices += columns.ask("", "status", [index]).choices
    if choices:
        question = columns.ask("No header names the status. Does a column say which units failed?", "status", [])
        raise Question(question.question, "column", [*choices, (f"status={NO_COLUMN}", "No: every unit failed")])


def _ask_if_a_column_may_be_the_count(columns: Columns) -> None:
    counted = [index for index in columns.spare("number") if _HOW_MANY.match(words(columns.table.headers[index]))]
    if counted and columns.open_to_guess("count") and not columns.has("failures"):
        raise columns.ask("Does a column say how many units each row stands for?", "count", counted, optional=True)


def _two_lists(columns: Columns) -> tuple[Array, Array] | None:
    """The times of failures in one column, and those of suspensions in the next."""
    found = [split_header(header)[0] for header in columns.table.headers]
    if len(found) != 2 or columns.options.column or not all(map(re.fullmatch, _TWO_LISTS, found)):
        return None
    columns.used |= {"time": 0, "withdrawn": 1}
    failed, running = (columns.numbers(role, stand_ins={"": -np.inf}) for role in ("time", "withdrawn"))
    with columns.locating():
        checks.each_row("time", (failed > 0) | np.isinf(failed), "a failure's time must be above 0, not {}", failed)
        checks.each_row("withdrawn", (running >= 0) | np.isinf(running), "a time cannot be negative ({})", running)
    columns.notes.append(
        "The first column was taken for the times of failures, and the second for those of suspensions."
    )
    failed, running = failed[failed > 0], running[running >= 0]
    return np.append(failed, running), np.append(failed, np.full_like(running, np.inf))


def _from_times(columns: Columns) -> tuple[Array, Array]:
    cells = columns.cells("time")
    marked = np.zeros(len(cells), dtype=np.bool_)
    if not isinstance(cells, NumberCells) and "+" in "".join(cells):
        marked = np.array([cell.endswith("+") and len(cell) > 1 for cell in cells])
        cells = [cell[:-1].rstrip() if plus else cell for cell, plus in zip(cells, marked, strict=True)]
    time, failed = columns.numbers("time", cells), _status(columns)
    if failed is None:
        failed = ~marked
        if not marked.any() and not columns.has("failures"):
            columns.notes.append("There is no status column, so every row was taken for a failure.")
    else:
        columns.refuse_first(failed & marked, "time", "the + marks a suspension, but the status says failed")
    return time, np.where(failed, time, np.inf)


def _from_inspections(columns: Columns) -> tuple[Array, Array]:
    if not columns.has("end"):
        columns.used["end"] = columns.need("time")
    start, end = (
        columns.numbers("start", stand_ins=_BEFORE_FIRST),
        columns.numbers("end", stand_ins=_STILL_RUNNING),
    )
    blank = np.flatnonzero((start == 0) & np.isinf(end))
    for row in blank.tolist():
        if columns.cells("start")[row].casefold() in _BEFORE_FIRST:
            raise columns.error(row, "start", "the row has neither a start nor an end")
    if not columns.has("status") or (failed := _status(columns)) is None:
        return start, end
    columns.refuse_first(failed & np.isinf(end), "end", "the status says failed, but there is no end")
    if (doubt := ~failed & np.isfinite(end) & (end != start)).any() and "start" not in columns.options.column:
        # With a status, start and end are as likely to be the ages at entry and exit as two inspections.
        first, last = (columns.table.title(columns.used[role]) for role in ("start", "end"))
        problem = (
            "a suspended unit has both a start and an end. If they are the ages at entry and exit, give "
            f'--column "entry={first}" --column "time={last}"; if they are inspections, give --column "start={first}"'
        )
        raise columns.error(int(np.argmax(doubt)), "end", problem)
    return np.where(failed | np.isinf(end), start, end), np.where(failed, end, np.inf)


def _from_dates(columns: Columns) -> tuple[Array, Array]:
    columns.need("installed")
    roles = [role for role in ("failed_on", "last_seen") if columns.find(role) is not None] or ["last_seen"]
    installed, *later = columns.dates("installed", *roles)
    last = np.where(np.isnan(later[0]), later[-1], later[0])
    columns.refuse_first(np.isnan(installed), "installed", "the date is blank")
    unseen = 'the date is blank. A unit that still runs needs the date on which it was last seen, under "last seen"'
    columns.refuse_first(np.isnan(last), roles[-1], unseen)
    columns.refuse_first(last < installed, roles[0], "the date is before the installation")
    failed = _status(columns)
    if failed is None:
        failed = ~np.isnan(later[0])
        if len(roles) == 1:
            columns.notes.append("There is no status column, so every row was taken for a failure.")
    columns.unit = "days"
    columns.notes.append("Ages are the days between each row's dates.")
    age = last - installed
    return age, np.where(failed, age, np.inf)
