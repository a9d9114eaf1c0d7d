"""Tests for a trend in a repair log: Laplace's, and the same with the log's own variance."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.core.fleet.recurrence_log import Log

# With fewer systems that failed, their differences say too little about the variance.
FEWEST_COMPARED = 5


def two_sided(statistic: float) -> float:
    """The p-value of a standard normal statistic."""
    return math.erfc(abs(statistic) / math.sqrt(2))


class TrendSums(NamedTuple):
    """Σt, with its mean and standard deviation at a steady rate, in units of the last age observed."""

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
    # ΣT/4 over the systems that failed and were observed from new to a set age, in units of the Laplace test's spread.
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


def tested_failures(log: Log) -> tuple[Array, Mask]:
    """Each system's failures, less one that ended its observation: that is at the end by design, and shows no trend."""
    counts = np.bincount(log.owners, log.counts, len(log.ends)).astype(np.float64)
    stopping = log.unclosed & (counts > 0) & log.ends_at_failure
    return counts - stopping, stopping


def _exposure(log: Log) -> tuple[Array, Array, float]:
    """For each system, ∫dt and ∫(t − c)²dt over its ages; and c, the mean of all the ages that were observed."""
    longest = float(log.ends.max())
    lengths = log.lengths / longest
    middles = log.entries / longest + lengths / 2
    centre = float(lengths @ middles / lengths.sum())
    return lengths, lengths * ((middles - centre) ** 2 + lengths**2 / 12), centre


def trend_sums(log: Log) -> TrendSums:
    (counts, stopping), longest = tested_failures(log), float(log.ends.max())
    ends = log.ends / longest
    ages = float(log.counts @ (log.times / longest) - ends[stopping].sum())
    if not log.has_late_entry:
        return TrendSums(ages, float(counts @ ends) / 2, math.sqrt(counts @ ends**2 / 12))
    # Each system may show only a short part of life, so old systems are compared with young ones too.
    (lengths, squares, centre), failures = _exposure(log), float(counts.sum())
    return TrendSums(ages, failures * centre, math.sqrt(failures * squares.sum() / lengths.sum()))


def robust_trend(log: Log, sums: TrendSums) -> RobustTrend | None:
    if sums.laplace is None:
        return None
    (counts, stopping), longest = tested_failures(log), float(log.ends.max())
    ends, lengths = log.ends / longest, log.lengths / longest
    since_entry = (log.times - log.entries[log.owners]) / longest
    within = float(counts @ lengths**2) / 12
    by_gaps = _gap_variance(log, since_entry, lengths) / within if within else 1.0
    ages = np.bincount(log.owners, log.counts * (log.times / longest), len(ends)) - ends * stopping
    if log.has_late_entry:
        _, shares, centre = _exposure(log)
        if_steady = counts.sum() * lengths / lengths.sum() * (ends - lengths / 2 - centre)
        centres, compared = np.full(len(ends), centre), int(np.count_nonzero(lengths))
        scores = ages - counts * centre - if_steady
    else:
        # A power law that all share moves each system's score in proportion to its n·T.
        shares, centres, compared = counts * ends, ends / 2, int(np.count_nonzero(counts))
        scores = ages - counts * centres
    by_systems = None
    if compared >= FEWEST_COMPARED:
        residuals = scores - scores.sum() * shares / shares.sum()
        by_systems = float(residuals @ residuals) * compared / (compared - 1) / sums.spread**2
    from_new = (counts > 0) & ~stopping & (log.entries == 0)
    return RobustTrend(sums.laplace, by_gaps, by_systems, float(centres[from_new].sum()) / 2 / sums.spread)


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
