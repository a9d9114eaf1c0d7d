"""Life data: for each row, the ages between which its units fail."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array, Mask
from reltui.core.errors import InputError


@dataclass(frozen=True, eq=False)
class LifeData:
    """`start` = `end` is an exact failure, an infinite `end` a suspension, a `start` of 0 left-censored.

    The rows are those that say something: one with a count of 0, or a suspension at its own entry age,
    is left out, though its units are counted in `units`.
    """

    start: Array
    end: Array
    count: Array
    entry: Array
    units: int
    # Which of the given rows these are, if some were left out.
    kept: Mask | None = None

    @cached_property
    def failed(self) -> Mask:
        return self.end < np.inf

    @cached_property
    def exact(self) -> Mask:
        return np.asarray(self.start == self.end)

    @cached_property
    def failures(self) -> int:
        return round(float(self.count @ self.failed))

    @cached_property
    def truncated(self) -> bool:
        return bool(self.entry.any())

    @property
    def may_have_several_peaks(self) -> bool:
        """Under left truncation the log-likelihood is not concave, and with few failures it can have several peaks."""
        return self.truncated and self.failures <= 100

    @cached_property
    def inspected(self) -> bool:
        """Whether some failure is known only to lie in an interval."""
        return bool(np.count_nonzero(self.exact) != np.count_nonzero(self.failed))

    @cached_property
    def middle(self) -> Array:
        """One age for each row: that of its failure or suspension, or the middle of its interval."""
        return np.where(self.failed, self.start / 2 + self.end / 2, self.start) if self.inspected else self.start

    @cached_property
    def longest(self) -> float:
        return float(np.where(self.failed, self.end, self.start).max(initial=0.0))

    def untruncated(self) -> LifeData:
        """The same rows as if every unit had been observed from new."""
        return replace(self, entry=np.zeros_like(self.entry))

    def shifted(self, location: float) -> LifeData:
        """The same rows with ages counted from `location`, which is before every failure's end."""
        start, entry = np.maximum(self.start - location, 0.0), np.maximum(self.entry - location, 0.0)
        return _informative(start, self.end - location, self.count, entry, self.units)


def _informative(start: Array, end: Array, count: Array, entry: Array, units: int) -> LifeData:
    kept = (count > 0) & ((start > entry) | (end < np.inf))
    if not kept.all():
        start, end, count, entry = start[kept], end[kept], count[kept], entry[kept]
    return LifeData(start, end, count, entry, units, None if kept.all() else kept)


def life_data(
    times: ArrayLike,
    *,
    failed: ArrayLike | None = None,
    end: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry: ArrayLike | None = None,
) -> LifeData:
    start = checks.times("times", times)
    size = len(start)
    if end is None:
        ends = start if failed is None else np.where(_flags(failed, size), start, np.inf)
    elif failed is not None:
        raise InputError("give failed or end, not both", field="failed")
    else:
        ends = checks.column("end", end, size)
        checks.each_row("end", ~np.isnan(ends), "an end must be a number, or infinity for a unit still running")
        checks.each_row("end", ends >= start, "the interval runs backward, from {} to {}", start, ends)
    count = np.ones(size) if counts is None else checks.counts("counts", counts, size)
    if ends.min() < checks.TINY:
        at_zero = "a failure at time zero fits no life law: correct its time, or leave out a unit dead on arrival"
        checks.each_row("times" if end is None else "end", (ends >= checks.TINY) | (count == 0), at_zero)
    entered = np.zeros(size)
    if entry is not None:
        entered = checks.times("entry", entry, size)
        # A row that failed before its first inspection is known to have worked on entry.
        left_censored = (start == 0) & (ends < np.inf)
        in_order = np.where(left_censored, entered < ends, entered <= start) | (count == 0)
        checks.each_row("entry", in_order, "the entry age, {}, must come before the time", entered)
        start = np.maximum(start, entered)
    units = size if counts is None else int(count.sum())
    if not units:
        raise InputError("every count is 0: there are no units", field="counts")
    if counts is None and entry is None and start.min() > 0:
        # Every row says something.
        return LifeData(start, ends, count, entered, units)
    return _informative(start, ends, count, entered, units)


def _flags(failed: ArrayLike, size: int) -> Mask:
    if type(failed) is np.ndarray and failed.dtype == np.bool_ and failed.shape == (size,):
        return failed
    flags = checks.column("failed", failed, size)
    checks.each_row("failed", (flags == 0) | (flags == 1), "failed must be true or false (1 or 0), not {}", flags)
    return np.asarray(flags == 1)


def distinct(ages: Array) -> Array:
    """In order. Plain `np.unique` imports numpy.ma, which takes longer than a small fit."""
    return np.unique(ages, return_counts=True)[0]
