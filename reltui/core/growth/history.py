"""The record of a software test, and whether it shows a trend."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.numerics.floats import EPSILON

MOST_FAILURES = 100_000
# A sum of decimal intervals can miss the total that the user typed by this share, through rounding alone.
_SUM_ROUNDING = 64 * EPSILON


@dataclass(frozen=True, eq=False)
class FailureTimes:
    """The times between failures, and the failure-free time after the last."""

    intervals: Array
    last: float
    failure_free: float = 0.0

    @property
    def failures(self) -> int:
        return len(self.intervals)

    @property
    def end(self) -> float:
        return self.last + self.failure_free

    @cached_property
    def times(self) -> Array:
        return np.minimum(np.cumsum(self.intervals), self.last)

    def first(self, count: int) -> FailureTimes:
        """The record as it stood at the `count`-th failure."""
        return FailureTimes(self.intervals[:count], float(self.times[count - 1]))

    @cached_property
    def periods(self) -> FailureCounts:
        return FailureCounts(self.times, np.zeros(self.failures), np.ones(self.failures), self.end)


@dataclass(frozen=True, eq=False)
class FailureCounts:
    """Failures counted in periods. A period of no width is a failure whose time is known."""

    starts: Array
    widths: Array
    counts: Array
    end: float

    @property
    def failures(self) -> int:
        return int(self.counts.sum())

    @property
    def periods(self) -> FailureCounts:
        return self


History = FailureTimes | FailureCounts


def _check_size(name: str, failures: float, total: float) -> None:
    if failures > MOST_FAILURES:
        raise InputError(f"there are {failures:,.0f} failures; the limit is {MOST_FAILURES:,}", field=name)
    if not total:
        raise InputError("the total test time is zero, so there is nothing to estimate a rate from", field=name)


def failure_times(values: ArrayLike, *, cumulative: bool = False, end: float | None = None) -> FailureTimes:
    intervals = checks.times("times", values)
    if cumulative:
        times, before = intervals, np.append(0.0, intervals[:-1])
        checks.each_row("times", times >= before, "a cumulative time cannot fall ({} after {})", times, before)
        intervals = times - before
    history = FailureTimes(intervals, checks.total("times", intervals))
    if end is not None:
        history = replace(history, failure_free=_time_after(history.last, end, "failure"))
    _check_size("times", len(intervals), history.end)
    return history


def failure_counts(
    values: ArrayLike,
    counts: ArrayLike,
    *,
    cumulative: bool = True,
    end: float | None = None,
    at_end: ArrayLike | None = None,
) -> FailureCounts:
    """Counts in periods given by their ends, or by their lengths. `at_end` adds a failure at a period's end."""
    given = checks.times("times", values)
    found = checks.counts("counts", counts, len(given))
    checks.total("times", given[-1:] if cumulative else given)
    ends = given if cumulative else np.cumsum(given)
    starts = np.append(0.0, ends[:-1])
    widths = ends - starts if cumulative else given
    checks.each_row("times", widths >= 0, "the periods' ends must rise, but {} follows {}", ends, starts)
    checks.each_row("times", (widths > 0) | (found == 0), "the period that ends at {} has failures but no length", ends)
    total = float(ends[-1])
    if at_end is not None:
        exact = checks.counts("indicator", at_end, len(given))
        kept = np.column_stack([widths > 0, exact > 0]).ravel()
        starts, widths, found = (
            np.column_stack(pair).ravel()[kept] for pair in ((starts, ends), (widths, 0 * widths), (found, exact))
        )
    failure_free = 0.0 if end is None else _time_after(total, end, "period")
    if failure_free:
        starts, widths, found = np.append(starts, total), np.append(widths, failure_free), np.append(found, 0.0)
    _check_size("counts", found.sum(), total + failure_free)
    return FailureCounts(starts, widths, found, total + failure_free)


def _time_after(last: float, end: float, what: str) -> float:
    failure_free = checks.non_negative("end", end) - last
    if abs(failure_free) <= _SUM_ROUNDING * last:
        return 0.0
    if failure_free < 0:
        raise InputError(f"the end of testing, {end:.12g}, is before the last {what}, at {last:.12g}", field="end")
    checks.total("end", np.array([end]))
    return failure_free


def laplace(history: History) -> float | None:
    """The Laplace trend statistic, standard normal at a constant rate. Negative means growth.

    For periods it is the standardised mean of the failures' midpoints, which for equal periods is the
    usual formula.
    """
    if isinstance(history, FailureTimes):
        times = history.times if history.failure_free else history.times[:-1]
        return float((np.mean(times / history.end) - 0.5) * math.sqrt(12 * len(times))) if len(times) else None
    widths = history.widths / history.end
    variance = (1 - float(np.sum(widths**3))) / 12
    if not history.failures or variance <= 0:
        return None
    offsets = history.starts / history.end + widths / 2 - 0.5
    return float(history.counts @ offsets) / math.sqrt(history.failures * variance)
