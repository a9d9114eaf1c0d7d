"""How many units a row of life data stands for, and how many of them failed."""

from typing import NamedTuple

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array, Indices
from reltui.core.errors import InputError
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.common import COUNT, COUNTS, FAILURES, not_negative
from reltui.reading.roles.layout import ALLOWED, LIKELY, RULED_OUT, Column, Given, Role
from reltui.reading.roles.status_column import STATUS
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
    has_status = any(other.header.means(*STATUS.known_as) for other in given.columns)
    return LIKELY if found >= ALLOWED and within and not has_status and not header.unit else found


def _weigh_total(column: Column, found: float, given: Given) -> float:
    """Beside the failures, a number of units can mean several things, and so it is asked about."""
    header = column.header
    all_failed = np.array_equal(column.values, given["failures"].values) and not header.means("survivors")
    if found == RULED_OUT or "withdrawn" in given or all_failed:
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


def _are_running_totals(columns: Columns) -> bool:
    if not columns.has("failures") or columns.chosen("failures"):
        return False
    return columns.header("failures").means("cumulative_failures") and not columns.header("failures").means("failures")


def refuse_running_counts(columns: Columns, parts: str) -> None:
    """A count that is carried from row to row would pass the units of one of the `parts` on to the next."""
    if role := "failures" if _are_running_totals(columns) else columns.first_of("at_risk", "survivors"):
        raise InputError(
            f"{columns.table.prefix}{columns.label(columns.used[role])} is a running count, which cannot be shared "
            f"among {parts}: give each row's own numbers of failures and suspensions"
        )


def counted_rows(columns: Columns, start: Array, end: Array) -> LifeRows:
    """Rows that each give a number of failures, and perhaps of suspensions or of all units."""
    if _are_running_totals(columns):
        failures = values.increments(columns, "failures")
    else:
        failures = _counts(columns, "failures", blank=0 if columns.has("withdrawn") else None)
    withdrawn = _counts(columns, "withdrawn", blank=0) if columns.has("withdrawn") else np.zeros(len(end))
    if size := columns.options.units:
        return _of_one_sample(columns, start, end, failures, withdrawn, size)
    if columns.has("inspected"):
        return _inspected_once(columns, start, end, failures)
    if total := columns.first_of("at_risk", "survivors"):
        return _with_units_on_test(columns, total, start, end, failures, withdrawn)
    if columns.has("withdrawn"):
        return _with_suspensions(start, end, failures, _middles(columns, start, end, withdrawn), withdrawn)
    note = "Each row stands for its number of failures."
    if not np.isinf(end).any():
        note += " The table shows no survivors. If some units did not fail, add them, or give --units."
    columns.notes.append(note)
    return LifeRows(start, end, failures)


def _last_seen(start: Array, end: Array) -> Array:
    return np.where(np.isinf(end), start, end)


def _middles(columns: Columns, start: Array, end: Array, withdrawn: Array) -> Array:
    """The ages of the suspensions that each row counts."""
    middles = start / 2 + _last_seen(start, end) / 2
    if ((start < middles) & (withdrawn > 0)).any():
        columns.notes.append(AT_THE_MIDDLE)
    return middles


def _with_suspensions(start: Array, end: Array, counts: Array, ages: Array, suspended: Array) -> LifeRows:
    """Each row's units, and then its suspensions. Suspensions beyond the last row belong to that row."""
    rows = np.append(np.arange(len(start)), np.minimum(np.arange(len(ages)), len(start) - 1))
    never = np.full(len(ages), np.inf)
    return LifeRows(np.append(start, ages), np.append(end, never), np.append(counts, suspended), rows)


def _inspected_once(columns: Columns, start: Array, end: Array, failures: Array) -> LifeRows:
    units = _counts(columns, "inspected") + (failures if columns.header("inspected").means("survivors") else 0)
    columns.refuse_first(units < failures, "inspected", "there are more failures than units")
    if columns.has("withdrawn"):
        differs = _counts(columns, "withdrawn", blank=0) != units - failures
        columns.refuse_first(differs, "withdrawn", "this is not the number inspected less the failures")
    columns.notes.append("Each row's units were inspected once: some had failed by then, and the rest still worked.")
    return _with_suspensions(0 * start, end, failures, _last_seen(start, end), units - failures)


def _with_units_on_test(
    columns: Columns, total: str, start: Array, end: Array, failures: Array, withdrawn: Array
) -> LifeRows:
    """The units that leave between two rows, and do not fail, are suspensions."""
    unfailed = _counts(columns, total) + (-failures if total == "at_risk" else withdrawn)
    leaving = unfailed[:-1] - (unfailed[1:] + failures[1:])
    columns.refuse_first(np.append(unfailed[0] < 0, leaving < 0), total, "more units leave than are on test")
    columns.notes.append("Units that left the test without failing, or were left at its end, are suspensions.")
    leaving = np.append(leaving, withdrawn[-1])
    ages = _middles(columns, start, end, leaving)
    if (remaining := unfailed[-1] - withdrawn[-1]) > 0:
        ages, leaving = np.append(ages, _last_seen(start, end)[-1]), np.append(leaving, remaining)
    return _with_suspensions(start, end, failures, ages, leaving)


def _counts(columns: Columns, role: str, blank: float | None = None) -> Array:
    with columns.locating():
        return checks.counts(role, values.counts(columns, role, blank))


def _of_one_sample(
    columns: Columns, start: Array, end: Array, failures: Array, withdrawn: Array, size: int
) -> LifeRows:
    """Counts from the inspections of one sample. A time alone ends the interval in which its failures came."""
    if columns.first_of(*_TOTALS):
        raise InputError("the table counts its own units, so the sample's size is not needed", field="units")
    open_ended = "with the sample's size, the survivors need no row: leave this one out"
    columns.refuse_first(np.isinf(end), columns.first_of("time", "end", "interval"), open_ended)
    if columns.has("time"):
        start = np.append(0.0, end[:-1])
        columns.refuse_first(end <= start, "time", "each inspection must come after the one before")
        columns.notes.append("Each row's failures came between the inspection before it and its own.")
    suspended = withdrawn.copy()
    if (left := size - failures.sum() - suspended.sum()) < 0:
        raise InputError(f"the table accounts for {size - left:,.0f} units, which is more than {size:,}", field="units")
    suspended[np.argmax(end)] += left
    return _with_suspensions(start, end, failures, end, suspended)


def row_counts(columns: Columns, start: Array, end: Array) -> LifeRows:
    """Rows whose units all failed or all survived."""
    count = values.optional_counts(columns, "count")
    if columns.has("failures"):
        count = np.where(np.isinf(end), 1.0 if count is None else count, _counts(columns, "failures", blank=0))
    if not columns.has("withdrawn"):
        return LifeRows(start, end, count)
    withdrawn, count = _counts(columns, "withdrawn", blank=0), np.ones(len(start)) if count is None else count
    return _with_suspensions(start, end, count, _middles(columns, start, end, withdrawn), withdrawn)
