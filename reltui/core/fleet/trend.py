"""Tests for a trend in a repair log: Laplace's, and the same with a variance that the log itself gives."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.core.fleet.recurrence_log import Log
from reltui.core.numerics.confidence import critical_value

# With fewer systems that failed, their differences say too little about the variance.
FEWEST_COMPARED = 5


def two_sided(statistic: float) -> float:
    """The p-value of a standard normal statistic."""
    return math.erfc(abs(statistic) / math.sqrt(2))


class TrendSums(NamedTuple):
    """Σt, Σn·T/2 and √(Σn·T²/12), in units of the longest observation period."""

    ages: float
    if_steady: float
    spread: float

    @property
    def laplace(self) -> float | None:
        return (self.ages - self.if_steady) / self.spread if self.spread else None


@dataclass(frozen=True)
class RobustTrend:
    """The Laplace test for failures that may come in bursts or at uneven gaps. It is never surer than the plain one."""

    _laplace: float
    # The variance of Σt as a multiple of a Poisson process's: by the gaps, and by the differences between systems.
    dispersion_by_gaps: float
    dispersion_by_systems: float | None
    # ΣT/4 over the systems that failed and were observed to a set age, in units of the Laplace test's spread.
    _quarters: float

    @property
    def dispersion(self) -> float:
        """How many times a Poisson process's variance the test allows for."""
        return max(1.0, self.dispersion_by_gaps, self.dispersion_by_systems or 0.0)

    @property
    def early_excess(self) -> float:
        """How much of a negative Laplace statistic uneven gaps explain.

        Renewals from new have about (dispersion − 1)/2 extra failures at the start, and each lowers Σ(t − T/2) by T/2.
        """
        return min((self.dispersion - 1) * self._quarters, max(-self._laplace, 0.0))

    @property
    def statistic(self) -> float:
        return (self._laplace + self.early_excess) / math.sqrt(self.dispersion)

    @property
    def p_value(self) -> float:
        return two_sided(self.statistic)


def _tested(log: Log) -> tuple[Array, Mask]:
    """Each system's failures, less one that ended its observation: that is at the end by design, and shows no trend."""
    counts = np.bincount(log.owners, log.counts, len(log.ends)).astype(np.float64)
    stopping = log.unclosed & (counts > 0) & log.ends_at_failure
    return counts - stopping, stopping


def trend_sums(log: Log) -> TrendSums:
    (counts, stopping), longest = _tested(log), float(log.ends.max())
    ends = log.ends / longest
    ages = float(log.counts @ (log.times / longest) - ends[stopping].sum())
    return TrendSums(ages, float(counts @ ends) / 2, math.sqrt(counts @ ends**2 / 12))


def robust_trend(log: Log, sums: TrendSums) -> RobustTrend | None:
    if sums.laplace is None:
        return None
    (counts, stopping), longest = _tested(log), float(log.ends.max())
    ages, ends = log.times / longest, log.ends / longest
    by_gaps = _gap_variance(log, ages, ends) / sums.spread**2
    by_systems = None
    if (compared := int(np.count_nonzero(counts))) >= FEWEST_COMPARED:
        scores = np.bincount(log.owners, log.counts * ages, len(ends)) - ends * (stopping + counts / 2)
        # A power law that all share moves each system's score in proportion to its n·T.
        residuals = scores - scores.sum() * counts * ends / (counts @ ends)
        by_systems = float(residuals @ residuals) * compared / (compared - 1) / sums.spread**2
    return RobustTrend(sums.laplace, by_gaps, by_systems, float(ends[(counts > 0) & ~stopping].sum()) / 4 / sums.spread)


def _gap_variance(log: Log, ages: Array, ends: Array) -> float:
    """Σ T²/12·Σ(d − n·gap/T)², where d failures end each gap of a system, and none ends the last.

    For single failures the inner sum is that of Lewis and Robinson's squared coefficient of variation. In this form,
    counts that were taken at inspections do not pass for bursts.
    """
    order = np.lexsort((ages, log.owners))
    owners, ages = log.owners[order], ages[order]
    distinct = np.flatnonzero((np.diff(owners, prepend=-1) != 0) | (np.diff(ages, prepend=0.0) != 0))
    owners, ages, found = owners[distinct], ages[distinct], np.add.reduceat(log.counts[order], distinct)
    gaps = np.where(np.diff(owners, prepend=-1) != 0, ages, np.diff(ages, prepend=0.0))
    totals, observed = (np.bincount(owners, values, len(ends)) for values in (found, gaps))
    closed, last = found * ends[owners] - totals[owners] * gaps, totals * (ends - observed)
    return float(closed @ closed + last @ last) / 12


def trends_by_system(log: Log, confidence: float) -> list[str | None]:
    """Each system's own trend: "improving", "steady", "wearing out", or None where there is too little to test."""
    counts, stopping = _tested(log)
    tested = (counts >= 3) & (log.ends > 0)
    if not tested.any():
        return [None] * len(counts)
    with np.errstate(all="ignore"):
        shares = np.bincount(log.owners, log.counts * log.times, len(counts)) / log.ends - stopping
        statistics = (shares - counts / 2) / np.sqrt(counts / 12)
    limit = critical_value(confidence ** (1 / int(tested.sum())))
    return [
        None if not enough else "steady" if abs(z) <= limit else "wearing out" if z > 0 else "improving"
        for enough, z in zip(tested, statistics, strict=True)
    ]
