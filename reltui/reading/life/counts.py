"""How many units a row of life data stands for, and how many of them failed."""

from typing import NamedTuple

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array, Indices
from reltui.reading.roles import values
from reltui.reading.roles.assignment import NO_COLUMN, Columns
from reltui.reading.roles.common import FAILURES
from reltui.reading.roles.status_column import STATUS
from reltui.reading.roles.status_search import is_plain
from reltui.reading.table.headers import Role

COUNT_ROLES = (
    FAILURES,
    Role("withdrawn", "the number suspended", ("withdrawn",)),
    Role("inspected", "the number of units inspected once, at that time"),
    Role("at_risk", "the number of units on test up to that time"),
    Role("survivors", "the number of units still on test after that time"),
)
_TOTALS = ("inspected", "at_risk", "survivors")
# In a column of counts, failures come one at a time, and suspensions in a batch at least this many times larger.
_BATCH_RATIO = 5
AT_THE_MIDDLE = "Suspensions that are counted in an interval were put at its middle."
_ASK_FOR_COUNT = "Does a column say how many units each row stands for?"


class LifeRows(NamedTuple):
    """Units that fail between `start` and `end`. `row` is the row of the table that each entry comes from."""

    start: Array
    end: Array
    counts: Array | None
    row: Indices | None = None


def _holds_only(columns: Columns, index: int, *codes: int) -> bool:
    found = columns.table.columns[index].values
    return bool(np.isin(found[~np.isnan(found)], codes).all())


def counts_failures(columns: Columns) -> bool:
    """Whether a column counts each row's failures. "Failed" may also head a status, and "Failures" flags."""
    if columns.chosen("failures"):
        return columns.has("failures") and not _has_a_status(columns, columns.candidates("withdrawn"))
    found = [index for index in columns.candidates("failures") if columns.kinds[index] == "number"]
    if not found and (index := _running_total(columns)) is not None:
        columns.used["failures"] = index
        return True
    if not found or (columns.chosen("status", "mode", "survived") and columns.candidates("status") == found):
        return False
    index, header = found[0], columns.headers[found[0]]
    if columns.chosen("withdrawn", *_TOTALS):
        return True
    if _has_a_status(columns, [*found, *columns.candidates("withdrawn")]):
        _beside_a_status(columns, index)
        return False
    flags, singular = _holds_only(columns, index, 0, 1), header.means("means_failed")
    if [other for other in columns.candidates("withdrawn") if other != index and columns.kinds[other] == "number"]:
        return not (flags and singular and columns.has("count"))
    if flags and (singular or not _totals(columns)):
        columns.used["status"] = index
        return False
    return not (singular and _holds_only(columns, index, 1, 2) and not _totals(columns))


def _has_a_status(columns: Columns, besides: list[int]) -> bool:
    others = [index for index in columns.unclaimed("text", "number") if index not in besides]
    return any(columns.headers[index].means(*STATUS.known_as) and is_plain(columns, index) for index in others)


def _running_total(columns: Columns) -> int | None:
    """The column of failures so far, if nothing else counts a row's units and some row adds more than one."""
    if columns.has("count") or columns.has("status") or columns.chosen("status", "mode", "survived"):
        return None
    for index in columns.meaning("cumulative_failures", "number"):
        steps = np.diff(columns.table.columns[index].values, prepend=0.0)
        could_be_counts = (steps % 1 == 0).all() and steps.min() >= 0
        if "failures" in columns.headers[index].fits and could_be_counts and steps.max() > 1:
            return index
    return None


def _beside_a_status(columns: Columns, index: int) -> None:
    """With a status, a number of failures is the row's count only if survivors have one too."""
    if not columns.chosen("count") and not columns.has("count"):
        found = columns.table.columns[index].values
        if (found >= 1).all() and columns.headers[index].has_word("events"):
            # A suspension is an event too.
            columns.used["count"] = index
        elif (found >= 1).all() and (found > 1).any():
            raise columns.ask(_ASK_FOR_COUNT, "count", [index], "No: one each")
        elif (found > 1).any():
            choices = [columns.choice("failures", index, "so many failed; a suspended row is one unit")]
            choices.append((f"count={NO_COLUMN}", "No: each row is one unit"))
            raise columns.question("Does a column say how many units failed in each row?", choices)
    if not columns.headers[index].means("means_failed"):
        columns.drop("failures", "the status says which failed")


def _totals(columns: Columns) -> list[int]:
    """The columns that could count more units than those that failed."""
    if columns.chosen("count") and not columns.has("count"):
        return []
    found = columns.candidates("count") + columns.meaning("at_risk", "number") + columns.meaning("survivors", "number")
    found += [
        i for i in columns.unnamed("number") if columns.headers[i].means("maybe_count") or columns.headers[i].counts
    ]
    return [index for index in dict.fromkeys(found) if columns.kinds[index] == "number"]


def counted_rows(columns: Columns, start: Array, end: Array) -> LifeRows:
    """Rows that each give a number of failures, and perhaps of suspensions or of all units."""
    header = columns.header("failures")
    if header.means("cumulative_failures") and not header.means("failures") and not columns.chosen("failures"):
        failures = values.increments(columns, "failures")
    else:
        failures = _counts(columns, "failures", blank=0 if columns.has("withdrawn") else None)
    withdrawn = _counts(columns, "withdrawn", blank=0) if columns.has("withdrawn") else None
    total = next((role for role in _TOTALS if columns.has(role)), "") or _total_role(columns, failures, withdrawn)
    rows = np.arange(len(start))
    if withdrawn is None and not total:
        note = "Each row stands for its number of failures."
        if not np.isinf(end).any():
            note += " The table shows no survivors: if some units did not fail, add them, or lives come out too short."
        columns.notes.append(note)
        return LifeRows(start, end, failures)
    last_seen = np.where(np.isinf(end), start, end)
    if total == "inspected":
        units = _counts(columns, total)
        if columns.header(total).means("survivors"):
            units = units + failures
        columns.refuse_first(units < failures, total, "there are more failures than units")
        columns.notes.append(
            "Each row's units were inspected once: some had failed by then, and the rest still worked."
        )
        start, suspended_at, withdrawn = 0 * start, last_seen, units - failures
    else:
        suspended_at = start / 2 + last_seen / 2
        remaining = 0.0
        if total:
            after = _counts(columns, total) - (failures if total == "at_risk" else 0)
            withdrawn_here = after[:-1] - (after[1:] + failures[1:])
            columns.refuse_first(
                np.append(after[0] < 0, withdrawn_here < 0), total, "more units leave than are on test"
            )
            withdrawn = np.append(withdrawn_here, 0 if withdrawn is None or total != "at_risk" else withdrawn[-1])
            remaining = max(after[-1] - withdrawn[-1], 0)
            columns.notes.append("Units that left the test without failing, or were left at its end, are suspensions.")
        assert withdrawn is not None
        if ((start < last_seen) & (withdrawn > 0)).any():
            columns.notes.append(AT_THE_MIDDLE)
        if remaining:
            suspended_at, withdrawn = np.append(suspended_at, last_seen[-1]), np.append(withdrawn, remaining)
    later = np.minimum(np.arange(len(withdrawn)), len(rows) - 1)
    return LifeRows(
        np.append(start, suspended_at),
        np.append(end, np.full(len(withdrawn), np.inf)),
        np.append(failures, withdrawn),
        np.append(rows, later),
    )


def _counts(columns: Columns, role: str, blank: float | None = None) -> Array:
    with columns.locating():
        return checks.counts(role, values.counts(columns, role, blank))


def _total_role(columns: Columns, failures: Array, withdrawn: Array | None) -> str:
    """Beside the failures, a number of units can mean several things, and so it is asked about."""
    for index in _totals(columns):
        units = columns.table.columns[index].values
        leaving = failures if withdrawn is None else failures + withdrawn
        if np.array_equal(units, leaving) and not columns.headers[index].means("survivors"):
            continue
        if withdrawn is not None:
            if np.array_equal(units[1:], (units - failures - withdrawn)[:-1]):
                columns.take("at_risk", index)
                return "at_risk"
            continue
        if columns.headers[index].means("survivors"):
            choices = [
                columns.choice("withdrawn", index, "so many were taken off at that time, still working"),
                columns.choice("inspected", index, "other units in each row: so many passed one inspection"),
                columns.choice("survivors", index, "so many are still on test after that time"),
            ]
        else:
            choices = [
                columns.choice("inspected", index, "other units in each row, inspected once at that time"),
                columns.choice("at_risk", index, "the same units, so many of them on test up to that time"),
            ]
        if (np.diff(units) <= -failures[:-1]).all() or (np.diff(units) <= -failures[1:]).all():
            choices.reverse()
        if _holds_only(columns, columns.used["failures"], 0, 1):
            choices.append(
                columns.choice("status", columns.used["failures"], "1 means that all the row's units failed")
            )
        choices.append((f"count={NO_COLUMN}", "Use the failures alone"))
        both = f"{columns.subject(index)} stands beside {columns.label(columns.used['failures'])}"
        raise columns.question(f"{both}, so not every unit failed. What does it count?", choices)
    return ""


def row_counts(columns: Columns, start: Array, end: Array) -> LifeRows:
    """Rows whose units all failed or all survived."""
    if not columns.chosen("count"):
        _ask_if_a_column_may_be_the_count(columns, np.isinf(end))
    count = values.optional_counts(columns, "count")
    if count is None and columns.chosen("failures") and columns.has("failures"):
        count = np.where(np.isinf(end), 1.0, _counts(columns, "failures", blank=0))
    elif count is not None and "status" not in columns.used and np.array_equal(start, end):
        _ask_if_a_column_may_count_failures(columns, count)
    found = [index for index in columns.candidates("withdrawn") if columns.kinds[index] == "number"]
    if found and not columns.chosen("withdrawn") and "status" not in columns.used:
        raise columns.ask("Does a column count units that were suspended?", "withdrawn", found, "No")
    if not columns.chosen("withdrawn") or not columns.has("withdrawn"):
        return LifeRows(start, end, count)
    withdrawn, rows = _counts(columns, "withdrawn", blank=0), np.arange(len(start))
    suspended_at = start / 2 + np.where(np.isinf(end), start, end) / 2
    if (start < suspended_at).any():
        columns.notes.append(AT_THE_MIDDLE)
    count = np.append(np.ones(len(start)) if count is None else count, withdrawn)
    return LifeRows(np.append(start, suspended_at), np.append(end, np.full(len(end), np.inf)), count, np.tile(rows, 2))


def _ask_if_a_column_may_be_the_count(columns: Columns, suspended: checks.Mask) -> None:
    if columns.has("count"):
        index = columns.candidates("count")[0]
        found = columns.table.columns[index].values
        # Under a header such as "Number", different large numbers are as likely to be the units' names.
        named = not columns.named_outright("count") and not columns.headers[index].counts
        per_unit = columns.headers[index].means("per_unit_count") and found.min() > 1
        doubtful = [index] if named and (per_unit or _look_like_names(found)) else []
    else:
        doubtful = [index for index in columns.unnamed("number") if _may_count(columns, index, suspended)]
    if doubtful:
        raise columns.ask(_ASK_FOR_COUNT, "count", doubtful, "No: one each")


def _ask_if_a_column_may_count_failures(columns: Columns, units: Array) -> None:
    """Beside a number of units and no status, whole numbers that never exceed it may be those that failed."""
    if columns.chosen("failures", "status", "withdrawn"):
        return
    for index in columns.unclaimed("number"):
        header, found = columns.headers[index], columns.table.columns[index].values
        other = header.unrelated or header.unit or header.means("item", "group", "side", "withdrawn", "entry")
        if not other and ((found % 1 == 0) & (found >= 0) & (found <= units)).all() and (found < units).any():
            raise columns.ask("Does a column say how many of each row's units failed?", "failures", [index], "No: all")


def _look_like_names(found: Array) -> bool:
    distinct, times = np.unique(found, return_counts=True)
    unbroken = distinct[-1] - distinct[0] == len(distinct) - 1
    return bool(len(distinct) > 3 and np.ptp(times) == 0 and (unbroken or distinct[0] > 2 * np.ptp(distinct)))


def _may_count(columns: Columns, index: int, suspended: checks.Mask) -> bool:
    header, found = columns.headers[index], columns.table.columns[index].values
    if header.unrelated or header.unit or not ((found >= 0) & (found % 1 == 0)).all() or found.max() <= 1:
        return False
    if header.counts or header.means("maybe_count", "at_risk"):
        return True
    if header.has_word("qty", "quantity") or (header.has_word("frequency", "freq", "weight") and found.min() == 1):
        return True
    if header.means("item", "group", "side") or found.min() < 1 or not suspended.any() or suspended.all():
        return False
    return bool(np.median(found[~suspended]) == 1 and found[suspended].max() >= _BATCH_RATIO * found[~suspended].max())
