"""Recurring failures of repairable systems: the mean cumulative function, the power law and the trend test."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.fleet.own_trends import OwnTrends, own_trend_tests
from reltui.core.fleet.recurrence_log import Log, Names, checked_log, running_totals
from reltui.core.fleet.trend import RobustTrend, TrendSums, robust_trend, trend_sums, two_sided
from reltui.core.laws.distribution import Many
from reltui.core.numerics.confidence import LOWER, UPPER, critical_value, likelihood_bound
from reltui.core.numerics.floats import exp
from reltui.core.numerics.rate_bounds import RateProfile
from reltui.core.numerics.roots import root_beyond
from reltui.core.optional import MaybeNone

# A variance below this share of the sums that it is the difference of is rounding error.
_ROUNDING = 1e-12
# The search for ln β goes no further from zero.
_LOG_BETA_LIMIT = 100.0
# With more failures, or a smaller critical value, the likelihood's rounding exceeds its difference from a parabola.
_WALD_ABOVE_FAILURES, _WALD_BELOW_CRITICAL = 1e9, 1e-3
# With late entry the likelihood may rise all the way to β = 0. A maximum below this counts as none.
_LEAST_BETA = 1e-4


class MeanCumulative(NamedTuple):
    """A value for each age at which something failed.

    Errors come from the differences between systems. So one system has none, and an error of 0 gives no bounds: both
    are NaN.
    """

    time: Array
    failures: Array
    # The number of systems at risk, which are those that have entered and are still under observation.
    watched: Array
    mean: Array
    standard_error: Array
    lower: Array
    upper: Array


class SystemTrend(NamedTuple):
    """`trend` is "improving", "steady" or "wearing out", and None for a system with too few failures to test."""

    system: Any
    failures: int
    trend: str | None


@dataclass(frozen=True)
class PowerLaw:
    """λ·t^β failures of a system by age t. `lambda_` is None if no float can hold it in this unit of time."""

    beta: float
    beta_bounds: tuple[float, float]
    lambda_: float | MaybeNone
    lambda_bounds: tuple[float, float] | MaybeNone
    # The end of the longest observation period, and the law's mean there.
    age: float
    mean: float
    mtbf_bounds: tuple[float, float]

    @property
    def mtbf(self) -> float:
        """One system's mean time between failures, at `age`."""
        return self.age / (self.beta * self.mean)

    @property
    def rate(self) -> float:
        """One system's failures in a unit of time, at `age`."""
        return self.beta * self.mean / self.age

    @overload
    def mean_at(self, time: float) -> float: ...
    @overload
    def mean_at(self, time: Many) -> Array: ...
    def mean_at(self, time: ArrayLike) -> float | Array:
        return np.asarray(self.mean * (checks.times("time", time) / self.age) ** self.beta).reshape(np.shape(time))[()]


@dataclass(frozen=True, eq=False)
class Recurrence:
    """Each part is computed when it is first asked for. Where `power_law` is None, `reason` says why."""

    log: Log
    confidence: float

    @property
    def systems(self) -> int:
        return len(self.log.ends)

    @property
    def failures(self) -> int:
        return int(self.log.counts.sum())

    @cached_property
    def mcf(self) -> MeanCumulative:
        return _mean_cumulative(self.log, critical_value(self.confidence))

    @cached_property
    def power_law(self) -> PowerLaw | MaybeNone:
        return None if self.reason else _power_law(self.log, critical_value(self.confidence))

    @property
    def status(self) -> str:
        return "no_estimate" if self.reason else "ok"

    @cached_property
    def reason(self) -> str | None:
        if not self.failures:
            return "Nothing failed, so there is no trend to estimate."
        if self.log.times.min() == 0:
            return "A failure at age 0 rules out a power law. If it came later that day, give it a small age."
        if self.log.times.min() == self.log.ends.max():
            return "Every failure is at the very end of observation, so no power law fits."
        if self.log.entries[self.log.ends > 0].all() and _Likelihood(self.log).score(math.log(_LEAST_BETA)) <= 0:
            return "The rate falls faster than any power law allows, so none fits."
        return None

    @property
    def unobserved(self) -> list[tuple[float, float]]:
        """The spans of age in which no system was at risk. The mean cumulative function leaves their failures out."""
        return self.log.unobserved

    @cached_property
    def trend_sums(self) -> TrendSums:
        return trend_sums(self.log)

    @property
    def laplace(self) -> float | MaybeNone:
        return self.trend_sums.laplace

    @property
    def p_value(self) -> float | MaybeNone:
        return None if self.laplace is None else two_sided(self.laplace)

    @cached_property
    def robust(self) -> RobustTrend | MaybeNone:
        return robust_trend(self.log, self.trend_sums)

    @property
    def trend(self) -> str | None:
        """By the robust test at the confidence: "improving", "steady" or "wearing out"."""
        if self.robust is None:
            return None
        if abs(self.robust.statistic) <= critical_value(self.confidence):
            return "steady"
        return "wearing out" if self.robust.statistic > 0 else "improving"

    @cached_property
    def own_tests(self) -> OwnTrends:
        return own_trend_tests(self.log)

    @cached_property
    def by_system(self) -> list[SystemTrend]:
        """Each system's own trend. The confidence is that of all the systems together."""
        failures = map(int, np.bincount(self.log.owners, self.log.counts, self.systems).tolist())
        return list(map(SystemTrend, self.log.names, failures, self.own_tests.trends(self.confidence)))


def _mean_cumulative(log: Log, z: float) -> MeanCumulative:
    time, steps = np.unique(log.times, return_inverse=True)
    failures = np.bincount(steps, log.counts, len(time)).astype(np.float64)
    # The number of steps up to each system's entry, and up to its end.
    missed, late = np.zeros(len(log.ends), np.intp), log.entries > 0
    missed[late] = np.searchsorted(time, log.entries[late], side="right")
    seen = np.searchsorted(time, log.ends, side="right")
    entering, leaving = (np.bincount(step, minlength=len(time) + 1) for step in (missed, seen))
    at_risk = np.cumsum(entering - leaving, dtype=np.float64)[:-1]
    mean = np.cumsum(failures / at_risk)

    # Lawless and Nadeau's variance is Σ (Aᵢ − C)² over the systems. Aᵢ sums a system's own failures over the number at
    # risk, and C sums failures/(at risk)² while it is observed. Only the change at each step is computed, so no table
    # of systems by ages is needed: the terms Aᵢ − C add up to 0, so those still at risk sum to minus those that left.
    keys, counts = log.owners * len(time) + steps, log.counts
    # Sorting the keys alone is several times quicker than finding their order.
    if (counts != 1).any():
        counts = counts[np.argsort(keys)]
    owners, steps = np.divmod(np.sort(keys), max(len(time), 1))
    shares = counts / at_risk[steps]
    common_step = failures / at_risk**2
    common = np.append(0.0, np.cumsum(common_step))
    # A late system's Aᵢ starts at the C that it missed, so that one C serves all.
    own = running_totals(shares, owners) + (common[missed][owners] if late.any() else 0.0)
    own_squares = np.bincount(steps, shares * (2 * own - shares), len(time))
    at_leaving = np.bincount(owners, shares, len(log.ends)) + common[missed] - common[seen]
    left = np.cumsum(np.bincount(seen, at_leaving, len(time) + 1))[:-1]
    variance = np.cumsum(own_squares + common_step * (2 * left - at_risk * (common[:-1] + common[1:])))
    variance[variance < _ROUNDING * np.cumsum(own_squares)] = 0.0

    error = np.sqrt(variance) if len(log.ends) > 1 else np.full(len(time), np.nan)
    factor = np.where(error > 0, np.exp(z * error / mean), np.nan)
    return MeanCumulative(time, failures, at_risk, mean, error, mean / factor, mean * factor)


def _log_ratios(times: Array, longest: float | Array) -> Array:
    """ln(t/longest), with all its digits both next to `longest` and far below it."""
    close = np.log1p((np.maximum(times, longest / 2) - longest) / longest)
    return np.where(times > longest / 2, close, np.log(times) - np.log(longest))


class _Likelihood:
    """The power law's likelihood in β. Ages are in units of the last one observed, so that no power overflows."""

    def __init__(self, log: Log) -> None:
        self.failures, self.longest = float(log.counts.sum()), float(log.ends.max())
        ends, entries = log.ends[log.ends > 0], log.entries[log.ends > 0]
        self.log_ends, self._late = _log_ratios(ends, self.longest), np.flatnonzero(entries)
        self._log_widths = -_log_ratios(entries[self._late], ends[self._late])
        self.mean_log_age = float(log.counts @ _log_ratios(log.times, self.longest)) / self.failures

    def log_shares(self, beta: float) -> Array:
        """ln(1 − (entry/T)^β): the share of each system's failures since new that came under observation."""
        shares = np.zeros(len(self.log_ends))
        shares[self._late] = np.log(-np.expm1(-beta * self._log_widths))
        return shares

    def exposures(self, beta: float) -> Array:
        """Each system's T^β − entry^β."""
        return np.asarray(np.exp(beta * self.log_ends + self.log_shares(beta)))

    def moments(self, beta: float) -> tuple[Array, Array]:
        """The mean and the variance of β·ln(T/t) over each system's failures. Without late entry, both are 1."""
        means, variances = np.ones((2, len(self.log_ends)))
        width = beta * self._log_widths
        ratio, narrow = width * np.exp(-width) / -np.expm1(-width), np.minimum(width, 1.0)
        # The series keep the digits that the differences lose.
        means[self._late] = np.where(width < 1e-3, narrow / 2 - narrow**2 / 12, 1 - ratio)
        variances[self._late] = np.where(width < 1e-3, narrow**2 / 12, 1 - ratio * (ratio + width))
        return means, variances

    def score(self, log_beta: float) -> float:
        beta = math.exp(log_beta)
        weights = (exposures := self.exposures(beta)) / exposures.sum()
        return float(weights @ self.moments(beta)[0]) + beta * (self.mean_log_age - float(weights @ self.log_ends))


def _power_law(log: Log, z: float) -> PowerLaw:
    likelihood = _Likelihood(log)
    failures, longest, score = likelihood.failures, likelihood.longest, likelihood.score
    log_ends, mean_log_age = likelihood.log_ends, likelihood.mean_log_age
    # This is the estimate if all were observed from new for equally long. Only late entry can make it too high.
    start = -math.log(-mean_log_age) - 1
    side = math.copysign(1.0, score(start))
    log_estimate = root_beyond(score, start, score(start), side, side * _LOG_BETA_LIMIT)
    assert log_estimate is not None
    beta = math.exp(log_estimate)
    exposures, log_shares = likelihood.exposures(beta), likelihood.log_shares(beta)
    exposure = float(exposures.sum())

    def at(shift: float) -> tuple[float, float]:
        """At β·e^shift: the profile log-likelihood and ln of the rate at the end, each less its value at β."""
        change = beta * math.expm1(shift)
        powers = log_weights + change * log_ends + (likelihood.log_shares(beta * math.exp(shift)) - log_shares)
        top = float(powers.max())
        log_rate = shift - top - math.log(float(np.exp(powers - top).sum()))
        return failures * (log_rate + change * mean_log_age), log_rate

    weights, log_weights = exposures / exposure, beta * log_ends + log_shares - math.log(exposure)
    means, variances = likelihood.moments(beta)
    log_ages = log_ends - means / beta
    mean = float(weights @ log_ages)
    centre = mean + 1 / beta
    error = 1 / math.sqrt(failures * float(weights @ (variances + (beta * (log_ages - mean)) ** 2)))
    low, high = -z * error, z * error
    mtbf_width = z * math.hypot(failures**-0.5, (1 - beta * centre) * error)
    factors = exp(-mtbf_width), exp(mtbf_width)
    if failures < _WALD_ABOVE_FAILURES and z > _WALD_BELOW_CRITICAL:
        low, high = (
            likelihood_bound(lambda shift: -at(shift)[0], 0.0, error, z, side, _LOG_BETA_LIMIT, 0.0)
            for side in (LOWER, UPPER)
        )
        profile = RateProfile(at, 0.0, error, (-_LOG_BETA_LIMIT, _LOG_BETA_LIMIT), failures)
        factors = profile.mean_time_bounds(z)
    mtbf = longest / (beta * (failures / exposure))

    log_lambda = math.log(failures / exposure) - beta * math.log(longest)
    half_width = z * math.hypot(failures**-0.5, (centre + math.log(longest)) * beta * error)
    in_range = math.log(checks.TINY) < log_lambda < math.log(checks.HUGE)
    return PowerLaw(
        beta,
        (beta * exp(low), beta * exp(high)),
        math.exp(log_lambda) if in_range else None,
        (exp(log_lambda - half_width), exp(log_lambda + half_width)) if in_range else None,
        longest,
        failures / exposure,
        (mtbf * factors[0], mtbf * factors[1]),
    )


@checks.without_masked_rows("times", "failed", "systems", "counts", "entry")
def fit_recurrence(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    systems: Names | None = None,
    *,
    counts: ArrayLike | None = None,
    end: float | str | None = None,
    entry: ArrayLike | None = None,
    confidence: float = 0.95,
) -> Recurrence:
    """The trend of a log of repairs, whose rows may be in any order.

    Each row has a system's age, its name, and `failed`: 1 for a failure, or 0 for the end of its observation. `counts`
    gives a row's number of failures. `end` closes the systems that have no end: an age, or "last" for the last failure.
    `entry` is the age at which observation began, if that was not when new: one for all, or each row's system's.

    >>> fleet = fit_recurrence([40, 90, 100, 70, 80], [1, 1, 0, 1, 0], ["A", "A", "A", "B", "B"])
    >>> fleet.mcf.mean.tolist(), round(fleet.laplace, 3), fleet.trend
    ([0.5, 1.0, 2.0], 1.279, 'steady')
    """
    return Recurrence(
        checked_log(times, failed, systems, counts, end, entry), checks.probability("confidence", confidence)
    )
