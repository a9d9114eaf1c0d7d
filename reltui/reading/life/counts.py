"""How many units a row of life data stands for, and how many of them failed."""

from typing import NamedTuple

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array, Indices
from reltui.core.errors import InputError
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.common import COUNT, COUNTS, FAILURES, not_negative
from reltui.reading.roles.layout import LIKELY, RULED_OUT, Column, Given, Role
from reltui.reading.table.headers import NAMED, WHOLE

_TOTALS = ("inspected", "at_risk", "survivors")
AT_THE_MIDDLE = "Suspensions that are counted in an interval were put at its middle."


class LifeRows(NamedTuple):
    """Units that fail between `start` and `end`. `row` is the row of the table that each entry comes from."""

    start: Array
    end: Array
    counts: Array | None
    row: Indices | None = None
    entry: Array | None = None


def _may_count_units(column: Column) -> bool:
    header = column.header
    hinted = header.counts or header.means("maybe_count", "at_risk") or header.has_word("qty", "quantity")
    hinted |= header.has_word("frequency", "freq", "weight") and column.numbers.min(initial=2) == 1
    return hinted and column.is_whole and not header.unrelated and not header.unit


def _look_like_names(found: Array) -> bool:
    distinct, times = np.unique(found, return_counts=True)
    unbroken = distinct[-1] - distinct[0] == len(distinct) - 1
    return bool(len(distinct) > 3 and np.ptp(times) == 0 and (unbroken or distinct[0] > 2 * np.ptp(distinct)))


def _weigh_count(column: Column, found: float, given: Given) -> float:
    header, numbers = column.header, column.numbers
    if found >= WHOLE:
        # Under a header such as "Number", different large numbers are as likely to be the units' names.
        vague = found < NAMED and not header.counts and numbers.size
        per_unit = header.means("per_unit_count") and numbers.min(initial=2) > 1
        return LIKELY if vague and (per_unit or _look_like_names(numbers)) else found
    # Beside a status, failures count each row's units only if the survivors have one too. A suspension is an event.
    if found == RULED_OUT or (header.means("failures") and numbers.min() < 1):
        return RULED_OUT
    if header.means("failures") and header.has_word("events") and "status" in given:
        return WHOLE
    if numbers.max() <= 1 and "status" not in given:
        return RULED_OUT
    return LIKELY if numbers.max() > 1 and (header.means("failures") or _may_count_units(column)) else found


def _is_running_total(column: Column) -> bool:
    steps = np.diff(column.values, prepend=0.0)
    named = column.header.means("cumulative_failures") and not column.header.means("failures")
    return named and column.header.fit("failures") > 0 and column.is_whole and steps.min() >= 0 and steps.max() > 1


def _weigh_failures(column: Column, found: float, given: Given) -> float:
    """A header such as "Failed" may be over a status, and then its numbers are few and small."""
    header = column.header
    if found >= WHOLE:
        return WHOLE if column.has_only(0, 1) or (header.means("means_failed") and column.has_only(1, 2)) else found
    if _is_running_total(column) and not given.beside(column, "count"):
        return WHOLE
    # Beside a number of units, smaller whole numbers may be those that failed.
    units = given.beside(column, "count")
    within = units and (column.values <= units[0].values).all() and (column.values < units[0].values).any()
    has_status = any(other.header.means("means_failed", "means_suspended", "means_either") for other in given.columns)
    return LIKELY if found >= 0 and within and not has_status and not header.unit else found


def _weigh_total(column: Column, found: float, given: Given) -> float:
    """Beside the failures, a number of units can mean several things, and so it is asked about."""
    leaving = given["failures"].values + (given["withdrawn"].values if "withdrawn" in given else 0)
    header = column.header
    if (
        found == RULED_OUT
        or "withdrawn" in given
        or (np.array_equal(column.values, leaving) and not header.means("survivors"))
    ):
        return RULED_OUT
    return LIKELY if header.means("count", "survivors") or _may_count_units(column) else found


def _weigh_at_risk(column: Column, found: float, given: Given) -> float:
    if "withdrawn" not in given or found == RULED_OUT:
        return _weigh_total(column, found, given)
    left = column.values - given["failures"].values - given["withdrawn"].values
    return WHOLE if len(left) > 1 and np.array_equal(column.values[1:], left[:-1]) else RULED_OUT


def _weigh_withdrawn(column: Column, found: float, given: Given) -> float:
    return LIKELY if found > RULED_OUT and column.header.means("survivors") else found


def _weigh_other_count(column: Column, found: float, given: Given) -> float:
    """Failures beside a status, or suspensions without one."""
    if column.header.means("withdrawn"):
        return LIKELY if found >= WHOLE and "status" not in given else RULED_OUT
    counts = found >= WHOLE and "status" in given and column.numbers.max(initial=0) > 1 > column.numbers.min()
    return LIKELY if counts else RULED_OUT


_WITHDRAWN = Role("withdrawn", "the number suspended", ("withdrawn",), could_be=COUNTS, rule=not_negative)
_TOTAL = Role("", "", could_be=COUNTS, rule=not_negative, weigh=_weigh_total, group="count")
# For rows whose units all failed or all survived.
ROW_COUNTS = (
    COUNT._replace(weigh=_weigh_count, group="count"),
    FAILURES._replace(
        meaning="the number that failed, where a suspended row is one unit", weigh=_weigh_other_count, group="count"
    ),
    _WITHDRAWN._replace(weigh=_weigh_other_count),
)
# For rows that each give a number of failures.
COUNTED_FAILURES = FAILURES._replace(weigh=_weigh_failures)
BESIDE_FAILURES = (
    _WITHDRAWN._replace(weigh=_weigh_withdrawn),
    _TOTAL._replace(name="inspected", meaning="the number of units inspected once, at that time"),
    _TOTAL._replace(name="at_risk", meaning="the number of units on test up to that time", weigh=_weigh_at_risk),
    _TOTAL._replace(name="survivors", meaning="the number of units still on test after that time"),
)


def counted_rows(columns: Columns, start: Array, end: Array) -> LifeRows:
    """Rows that each give a number of failures, and perhaps of suspensions or of all units."""
    header = columns.header("failures")
    if header.means("cumulative_failures") and not header.means("failures") and not columns.chosen("failures"):
        failures = values.increments(columns, "failures")
    else:
        failures = _counts(columns, "failures", blank=0 if columns.has("withdrawn") else None)
    withdrawn = _counts(columns, "withdrawn", blank=0) if columns.has("withdrawn") else None
    total, rows = columns.first_of(*_TOTALS), np.arange(len(start))
    if size := columns.options.units:
        return _of_one_sample(columns, start, end, failures, withdrawn, size)
    if withdrawn is None and not total:
        note = "Each row stands for its number of failures."
        if not np.isinf(end).any():
            note += " The table shows no survivors. If some units did not fail, add them, or give --units."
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


def _of_one_sample(
    columns: Columns, start: Array, end: Array, failures: Array, withdrawn: Array | None, size: int
) -> LifeRows:
    """Counts from the inspections of one sample. A time alone ends the interval in which its failures came."""
    if columns.first_of(*_TOTALS):
        raise InputError("the table counts its own units, so the sample's size is not needed", field="units")
    if columns.has("time"):
        start = np.append(0.0, end[:-1])
        columns.refuse_first(end <= start, "time", "each inspection must come after the one before")
        columns.notes.append("Each row's failures came between the inspection before it and its own.")
    suspended = np.zeros(len(end)) if withdrawn is None else withdrawn.copy()
    if (left := size - failures.sum() - suspended.sum()) < 0:
        raise InputError(f"the table accounts for {size - left:,.0f} units, which is more than {size:,}", field="units")
    suspended[np.argmax(end)] += left
    rows, never = np.arange(len(end)), np.full(len(end), np.inf)
    return LifeRows(np.append(start, end), np.append(end, never), np.append(failures, suspended), np.tile(rows, 2))


def row_counts(columns: Columns, start: Array, end: Array) -> LifeRows:
    """Rows whose units all failed or all survived."""
    count = values.optional_counts(columns, "count")
    if columns.has("failures"):
        count = np.where(np.isinf(end), 1.0, _counts(columns, "failures", blank=0))
    if not columns.has("withdrawn"):
        return LifeRows(start, end, count)
    withdrawn, rows = _counts(columns, "withdrawn", blank=0), np.arange(len(start))
    suspended_at = start / 2 + np.where(np.isinf(end), start, end) / 2
    if (start < suspended_at).any():
        columns.notes.append(AT_THE_MIDDLE)
    count = np.append(np.ones(len(start)) if count is None else count, withdrawn)
    return LifeRows(np.append(start, suspended_at), np.append(end, np.full(len(end), np.inf)), count, np.tile(rows, 2))
