"""How many units a row of life data stands for, and how many of them failed."""

from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices
from reltui.core.errors import InputError
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.common import COUNT, COUNTS, FAILURES, may_count, never_falls, not_negative
from reltui.reading.roles.layout import LIKELY, RULED_OUT, Column, Given, Role
from reltui.reading.roles.status_column import STATUS
from reltui.reading.table.headers import WHOLE

_TOTALS = ("inspected", "at_risk", "survivors")
AT_THE_MIDDLE = "Suspensions that are counted in an interval were put at its middle."


class LifeRows(NamedTuple):
    """Units that fail between `start` and `end`. `row` is the row of the table that each entry comes from."""

    start: Array
    end: Array
    counts: Array | None
    row: Indices | None = None
    entry: Array | None = None


def _look_like_names(found: Array) -> bool:
    distinct, times = np.unique(found, return_counts=True)
    unbroken = distinct[-1] - distinct[0] == len(distinct) - 1
    return bool(len(distinct) > 3 and np.ptp(times) == 0 and (unbroken or distinct[0] > 2 * np.ptp(distinct)))


def _weigh_count(column: Column, found: float, given: Given) -> float:
    """Under a header such as "Number", different large numbers are as likely to be the units' names."""
    header, numbers = column.header, column.numbers
    if found == WHOLE and not header.counts and numbers.size:
        return LIKELY if _look_like_names(numbers) or (header.means("per_unit_count") and numbers.min() > 1) else found
    # Beside a status, failures count each row's units only if the survivors have one too. A suspension is an event.
    if RULED_OUT < found < WHOLE and header.means("failures") and "status" in given:
        return RULED_OUT if numbers.min() < 1 else WHOLE if header.has_word("events") else found
    return found


def _could_count_units(column: Column, given: Given) -> bool:
    return not_negative(column, given) and ("status" in given or column.numbers.max() > 1)


def _weigh_failures(column: Column, found: float, given: Given) -> float:
    """A header such as "Failed" may be over a status, and then its numbers are few and small. A running total rises."""
    few = column.has_only(0, 1) or (column.header.means("means_failed") and column.has_only(1, 2))
    if found >= WHOLE and not column.header.means("failures"):
        return WHOLE if "failures" in column.header.fits and never_falls(column, given) and not few else RULED_OUT
    return min(found, WHOLE) if few else found


def _within_the_units(column: Column, given: Given) -> bool:
    """Beside a number of units, smaller whole numbers may be those that failed."""
    unexplained = not column.is_known and not any(other.header.means(*STATUS.known_as) for other in given.columns)
    left = [units.values - column.values for units in given.beside(column, "count")]
    return unexplained and any(spare.min() >= 0 and spare.any() for spare in left)


def _could_be_all_units(column: Column, given: Given) -> bool:
    all_failed = np.array_equal(column.values, given["failures"].values) and not column.header.means("survivors")
    return not_negative(column, given) and not all_failed and "withdrawn" not in given


def _weigh_at_risk(column: Column, found: float, given: Given) -> float:
    """A column that falls by each row's failures and suspensions needs no header."""
    left = column.values - given["failures"].values - given["withdrawn"].values if "withdrawn" in given else np.zeros(0)
    return WHOLE if len(left) > 1 and np.array_equal(column.values[1:], left[:-1]) else found


def _failures_beside_a_status(column: Column, given: Given) -> bool:
    return "status" in given and column.header.means("failures") and column.numbers.max() > 1


_WITHDRAWN = Role("withdrawn", "the number suspended", could_be=COUNTS, rule=not_negative)
# Beside the failures, a number of units can mean several things, and so it is asked about.
_TOTAL = Role(
    "",
    "",
    could_be=COUNTS,
    rule=_could_be_all_units,
    signs=lambda column, given: may_count(column, given) or column.header.means("survivors"),
    group="count",
)
# For rows whose units all failed or all survived.
ROW_COUNTS = (
    COUNT._replace(
        rule=_could_count_units,
        signs=lambda column, given: may_count(column, given) or _failures_beside_a_status(column, given),
        weigh=_weigh_count,
        group="count",
    ),
    Role(
        "failures",
        "the number that failed, where a suspended row is one unit",
        could_be=COUNTS,
        rule=lambda column, given: _failures_beside_a_status(column, given) and column.numbers.min() == 0,
        signs=not_negative,
        group="count",
    ),
    _WITHDRAWN._replace(
        rule=lambda column, given: column.header.means("withdrawn") and "status" not in given, signs=not_negative
    ),
)
# For rows that each give a number of failures.
COUNTED_FAILURES = FAILURES._replace(
    known_as=("failures", "cumulative_failures"), signs=_within_the_units, weigh=_weigh_failures
)
BESIDE_FAILURES = (
    _WITHDRAWN._replace(known_as=("withdrawn",), signs=lambda column, given: column.header.means("survivors")),
    _TOTAL._replace(name="inspected", meaning="the number of units inspected once, at that time"),
    _TOTAL._replace(name="at_risk", meaning="the number of units on test up to that time", weigh=_weigh_at_risk),
    _TOTAL._replace(name="survivors", meaning="the number of units still on test after that time"),
)


def _are_running_totals(columns: Columns) -> bool:
    if "failures" not in columns or columns.chosen("failures"):
        return False
    return columns["failures"].header.means("cumulative_failures") and not columns["failures"].header.means("failures")


def refuse_running_counts(columns: Columns, parts: str) -> None:
    """A count that is carried from row to row would pass the units of one of the `parts` on to the next."""
    if role := "failures" if _are_running_totals(columns) else columns.first_of("at_risk", "survivors"):
        raise InputError(
            f"{columns.table.prefix}{columns[role].label} is a running count, which cannot be shared "
            f"among {parts}: give each row's own numbers of failures and suspensions"
        )


def counted_rows(columns: Columns, start: Array, end: Array) -> LifeRows:
    """Rows that each give a number of failures, and perhaps of suspensions or of all units."""
    if _are_running_totals(columns):
        failures = values.increments(columns, "failures")
    else:
        failures = values.counts(columns, "failures", blank=0 if "withdrawn" in columns else None)
    withdrawn = values.counts(columns, "withdrawn", blank=0) if "withdrawn" in columns else np.zeros(len(end))
    if size := columns.options.units:
        return _of_one_sample(columns, start, end, failures, withdrawn, size)
    if "inspected" in columns:
        return _inspected_once(columns, start, end, failures)
    if total := columns.first_of("at_risk", "survivors"):
        return _with_units_on_test(columns, total, start, end, failures, withdrawn)
    if "withdrawn" in columns:
        return _with_suspensions(start, end, failures, _middles(columns, start, end, withdrawn), withdrawn)
    columns.notes.append("Each row stands for its number of failures.")
    if not np.isinf(end).any():
        columns.warn("The table shows no survivors. If some units did not fail, add them, or give --units.")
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
    units = values.counts(columns, "inspected") + (failures if columns["inspected"].header.means("survivors") else 0)
    columns.refuse_first(units < failures, "inspected", "there are more failures than units")
    if "withdrawn" in columns:
        differs = values.counts(columns, "withdrawn", blank=0) != units - failures
        columns.refuse_first(differs, "withdrawn", "this is not the number inspected less the failures")
    columns.notes.append("Each row's units were inspected once: some had failed by then, and the rest still worked.")
    return _with_suspensions(0 * start, end, failures, _last_seen(start, end), units - failures)


def _with_units_on_test(
    columns: Columns, total: str, start: Array, end: Array, failures: Array, withdrawn: Array
) -> LifeRows:
    """The units that leave between two rows, and do not fail, are suspensions."""
    unfailed = values.counts(columns, total) + (-failures if total == "at_risk" else withdrawn)
    leaving = unfailed[:-1] - (unfailed[1:] + failures[1:])
    columns.refuse_first(np.append(unfailed[0] < 0, leaving < 0), total, "more units leave than are on test")
    columns.notes.append("Units that left the test without failing, or were left at its end, are suspensions.")
    leaving = np.append(leaving, withdrawn[-1])
    ages = _middles(columns, start, end, leaving)
    if (remaining := unfailed[-1] - withdrawn[-1]) > 0:
        ages, leaving = np.append(ages, _last_seen(start, end)[-1]), np.append(leaving, remaining)
    return _with_suspensions(start, end, failures, ages, leaving)


def _of_one_sample(
    columns: Columns, start: Array, end: Array, failures: Array, withdrawn: Array, size: int
) -> LifeRows:
    """Counts from the inspections of one sample. A time alone ends the interval in which its failures came."""
    if columns.first_of(*_TOTALS):
        raise InputError("the table counts its own units, so the sample's size is not needed", field="units")
    open_ended = "with the sample's size, the survivors need no row: leave this one out"
    columns.refuse_first(np.isinf(end), columns.first_of("time", "end", "interval"), open_ended)
    if "time" in columns:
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
    if "failures" in columns:
        count = np.where(np.isinf(end), 1.0 if count is None else count, values.counts(columns, "failures", blank=0))
    if "withdrawn" not in columns:
        return LifeRows(start, end, count)
    withdrawn, count = values.counts(columns, "withdrawn", blank=0), np.ones(len(start)) if count is None else count
    return _with_suspensions(start, end, count, _middles(columns, start, end, withdrawn), withdrawn)
