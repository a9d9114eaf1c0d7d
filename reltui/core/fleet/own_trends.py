"""Each system's own trend, with an allowance for how many systems are tested."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices
from reltui.core.fleet.recurrence_log import Log
from reltui.core.fleet.trend import tested_failures

# A system with fewer failures is not tested for a trend of its own.
FEWEST_FAILURES = 3
# In a system's own test, the fleet's dispersion counts for so many of its gaps. The dispersion is raised to a power,
# since uneven gaps lengthen the statistic's tails by more than its variance shows. Both were chosen by simulation.
_FLEET_WEIGHT, _TAIL_POWER = 10, 1.2
# A system with a smaller p-value is worth watching. Half of this share of steady fleets have one, at most.
_SUSPICIOUS = 0.3


class OwnTrends(NamedTuple):
    """A value for each system, which is NaN if it was not tested. `p_value` allows for how many were."""

    statistic: Array
    dispersion: Array
    p_value: Array

    def trends(self, confidence: float) -> list[str | None]:
        return [
            None if math.isnan(p) else "steady" if p >= 1 - confidence else "wearing out" if z > 0 else "improving"
            for z, p in zip(self.statistic.tolist(), self.p_value.tolist(), strict=True)
        ]

    def suspect(self, confidence: float) -> int | None:
        """Of several systems, the one that seems most to wear out, if that falls short of proof but not by far."""
        if np.count_nonzero(~np.isnan(self.statistic)) < 2:
            return None
        place = int(np.nanargmax(self.statistic))
        return place if self.statistic[place] > 0 and 1 - confidence <= self.p_value[place] < _SUSPICIOUS else None


def _fitted_rate(lateness: Array) -> tuple[Array, Array]:
    """For a rate exp(θu) on 0…1 whose failures average ½ + `lateness`: |θ|, and the deviance for each failure."""
    slopes = np.geomspace(1e-3, 1e9, 3000)
    slope = np.interp(abs(lateness), -1 / np.expm1(-slopes) - 1 / slopes - 0.5, slopes)
    return slope, np.maximum(2 * (slope * (abs(lateness) - 0.5) - np.log(-np.expm1(-slope) / slope)), 0.0)


def _unevenness(owners: Indices, places: Array, found: Array, counts: Array, lateness: Array) -> Array:
    """Each system's Σ(d − e)² over its gaps, where its own trend expects e failures in a gap that d of them end."""
    slope, rising = _fitted_rate(lateness)[0][owners], lateness[owners] > 0
    shares = np.expm1(-slope * np.where(rising, 1 - places, places)) / np.expm1(-slope)
    shares = np.where(rising, 1 - shares, shares)
    expected = counts[owners] * np.where(np.diff(owners, prepend=-1) != 0, shares, np.diff(shares, prepend=0.0))
    last = counts - np.bincount(owners, expected, len(counts))
    return np.asarray(np.bincount(owners, (found - expected) ** 2, len(counts)) + last**2)


def own_trend_tests(log: Log) -> OwnTrends:
    """A likelihood-ratio test of each system's log-linear rate, which allows for uneven gaps about that rate."""
    # Imported here, so that the start stays quick.
    from scipy.special import stdtr

    (counts, stopping), size = tested_failures(log), len(log.ends)
    tested = (counts >= FEWEST_FAILURES) & (log.lengths > 0)
    if not tested.any():
        return OwnTrends(*np.full((3, size), np.nan))
    kept = tested[log.owners]
    owners = log.owners[kept]
    places = (log.times[kept] - log.entries[owners]) / log.lengths[owners]
    order = np.argsort(owners + places / 2)
    owners, places = owners[order], places[order]
    distinct = np.flatnonzero((np.diff(owners, prepend=-1) != 0) | (np.diff(places, prepend=0.0) != 0))
    owners, places, found = owners[distinct], places[distinct], np.add.reduceat(log.counts[kept][order], distinct)
    found -= stopping[owners] & (np.diff(owners, append=-1) != 0)
    counts = np.where(tested, counts, np.nan)
    lateness = np.bincount(owners, found * places, size) / counts - 0.5

    own = _unevenness(owners, places, found, counts, lateness) / np.maximum(counts - 3, 1)
    freedom = np.maximum(np.bincount(owners, found > 0, size) - 2, 1) * tested
    fleet = float(np.nansum(own * freedom) / freedom.sum())
    blended = (own * freedom + fleet * _FLEET_WEIGHT) / (freedom + _FLEET_WEIGHT)
    dispersion = np.maximum(blended, max(fleet, 1.0)) ** _TAIL_POWER
    # As in the fleet's test, uneven gaps put extra failures early.
    lateness = np.where(lateness < 0, np.minimum(lateness + (dispersion - 1) / (4 * counts), 0.0), lateness)
    statistic = np.sign(lateness) * np.sqrt(counts * _fitted_rate(lateness)[1] / dispersion)
    alone = 2 * stdtr(2 * freedom.sum(), -abs(statistic))
    # Šidák's allowance for the number of tests.
    with np.errstate(divide="ignore"):
        return OwnTrends(statistic, dispersion, -np.expm1(tested.sum() * np.log1p(-alone)))
