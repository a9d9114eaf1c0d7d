"""Likelihood-ratio prediction bounds on a number of failures to come.

A count is within the bounds if one law can explain both it and the data: the least sum of the data's deviance and
the count's binomial deviance is under the chi-square quantile. Survivors of unlike ages scatter less than a binomial
count of the same mean, so that errs on the wide side.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.fleet.forecast_fleet import Fleet
from reltui.core.life.fit import LifeFit
from reltui.core.life.generic.model import GenericBounds
from reltui.core.life.location_scale.maximum import Peak
from reltui.core.numerics.confidence import LOWER, UPPER, Tails, critical_value, likelihood_bound
from reltui.core.numerics.finite_differences import Objective, Optimum, maximise
from reltui.core.numerics.floats import LARGEST_LOG, exp

# From so many failures on, the log-likelihood is taken for its parabola, and the rows are not read again.
MANY_FAILURES = 2000
# More ages than this are put into as many narrow bins, of which the first ends at YOUNGEST times the oldest age.
MOST_AGES, YOUNGEST = 2000, 1e-6
# A count this many times the failures seen scatters too little to matter, and makes a ridge too sharp to follow.
SHARPEST = 200
# A horizon under this share of an age is lost in that age's rounding, and leaves a search only noise to follow.
SHORTEST = 1e-12
# Over such a horizon, fewer expected failures than this are none.
NONE_EXPECTED = 1e-3
# A count is a whole number, so these errors will do: in a log-likelihood, and as a share of a bound's distance.
TOLERANCE, BOUND_TOLERANCE = 1e-5, 2e-4


class Laws(NamedTuple):
    """The laws around a fit, by coordinates: how likely each is, and its ln p at some ages."""

    objective: Objective
    peak: Optimum
    log_survival: Callable[[Array, Array], Array]


def data_weight(fit: LifeFit) -> float:
    """With few failures the deviance runs above chi-square. This scales it back, as Student's t does a normal's."""
    return fit.data.failures / (fit.data.failures + fit.free_parameters)


def prediction_bounds(fit: LifeFit, fleet: Fleet, horizon: float, confidence: float) -> tuple[int, int]:
    if not fleet.survivors:
        return 0, 0
    with np.errstate(all="ignore"):
        prediction = _Prediction(fit, fleet, horizon)
        return prediction.bound(LOWER, critical_value(confidence)), prediction.bound(UPPER, critical_value(confidence))


def upper_bound(fit: LifeFit, fleet: Fleet, horizon: float, confidence: float) -> int:
    """The one-sided bound. Under 50% it lies below the expected count."""
    if not fleet.survivors:
        return 0
    with np.errstate(all="ignore"):
        prediction = _Prediction(fit, fleet, horizon)
        return prediction.bound(UPPER if confidence >= 0.5 else LOWER, Tails(confidence, "upper").critical or TOLERANCE)


class _Prediction:
    def __init__(self, fit: LifeFit, fleet: Fleet, horizon: float) -> None:
        ages, counts = _binned(fleet.ages, fleet.counts)
        self.laws, self.weight, self.failures = _laws_around(fit), data_weight(fit), fit.data.failures
        self.counts, self.survivors = counts, float(counts.sum())
        self.ages = np.clip(np.concatenate([ages, ages + horizon]), 0.0, min(fleet.warranty, checks.HUGE))
        self.is_instant = min(horizon, fleet.warranty - ages.min()) < SHORTEST * ages.min()
        self.highest = self.laws.objective.value(self.laws.peak.x)

    def bound(self, side: int, critical: float) -> int:
        """The search is in the count's log odds. A whole number stands for all within a half of it."""
        expected = self._split(self.laws.peak.x)[0]
        if self.is_instant and expected < NONE_EXPECTED:
            return 0
        edge = math.log(2 * self.survivors - 1)
        count = min(max(expected, 0.5), self.survivors - 0.5)
        start = math.log(count / (self.survivors - count))
        solved = {start: self.laws.peak}

        def drop(log_odds: float) -> float:
            nearest = solved[min(solved, key=lambda other: abs(other - log_odds))]
            solved[log_odds] = maximise(self._joint(log_odds), nearest.x, nearest.covariance, TOLERANCE)
            return -solved[log_odds].value

        if count != expected and drop(start) >= critical**2 / 2:
            return round(expected)
        error = math.sqrt(1 / count + 1 / (self.survivors - count) + 2 / self.failures)
        error = 1 / critical if critical * error > 1 else error
        found = likelihood_bound(drop, start, error, critical, side, edge - side * start, BOUND_TOLERANCE)
        return round(self.survivors / (1 + exp(-found)))

    def _split(self, x: Array) -> tuple[float, float]:
        """The survivors expected to fail, and to last, under one law."""
        now, then = self.laws.log_survival(x, self.ages).reshape(2, -1)
        change = np.where(now == -np.inf, -np.inf, then - now)
        return float(self.counts @ -np.expm1(change)), float(self.counts @ np.exp(change))

    def _joint(self, log_odds: float) -> Objective:
        """Minus half the deviance of the data and of this count together."""
        failing, lasting = self.survivors / (1 + exp(-log_odds)), self.survivors / (1 + exp(log_odds))
        softening = min(1.0, SHARPEST * self.failures * (1 / failing + 1 / lasting))

        def joint(x: Array) -> float:
            to_fail, to_last = self._split(x)
            of_count = _half_deviance(failing, to_fail) + _half_deviance(lasting, to_last)
            return self.weight * (self.laws.objective.log_likelihood(x) - self.highest) - softening * of_count

        return Objective(
            joint, self.laws.objective.terms + abs(self.highest) + 100 * math.sqrt(softening * min(failing, lasting))
        )


def _half_deviance(count: float, mean: float) -> float:
    """count·ln(count/mean) − count + mean, in a form that keeps its digits where the two are close."""
    gap = (mean - count) / count
    log_ratio = math.log1p(gap) if gap > -0.5 else math.log(max(mean, checks.TINY)) - math.log(count)
    return count * (gap - log_ratio)


def _binned(ages: Array, counts: Array) -> tuple[Array, Array]:
    if len(ages) <= MOST_AGES:
        return ages, counts
    edges = np.geomspace(max(ages[ages > 0].min(), YOUNGEST * ages.max()), ages.max(), MOST_AGES)
    cells = np.searchsorted(edges, ages)
    units, total_age = np.bincount(cells, counts), np.bincount(cells, counts * ages)
    return total_age[units > 0] / units[units > 0], units[units > 0].astype(np.float64)


def _laws_around(fit: LifeFit) -> Laws:
    laws = _location_scale(fit.peak) if isinstance(fit.peak, Peak) else _generic(fit)
    if fit.data.failures < MANY_FAILURES:
        return laws
    assert laws.peak.covariance is not None
    centre, information = laws.peak.x, np.linalg.inv(laws.peak.covariance)
    parabola = Objective(lambda x: -float((x - centre) @ information @ (x - centre)) / 2, 100 * fit.data.failures**0.5)
    return laws._replace(objective=parabola)


def _location_scale(peak: Peak) -> Laws:
    """The coordinates are a, and ln b unless the spread is fixed."""
    likelihood, free = peak.likelihood, 1 if peak.likelihood.family.fixed_spread else 2

    def b(x: Array) -> float:
        return exp(min(max(float(x[1]), -LARGEST_LOG), LARGEST_LOG)) if free == 2 else peak.b

    def log_survival(x: Array, ages: Array) -> Array:
        return likelihood.family.standard.log_survival(b(x) * likelihood.y(ages) - x[0])[0]

    covariance = (peak.covariance / np.outer([1.0, peak.b], [1.0, peak.b]))[:free, :free]
    objective = Objective(lambda x: likelihood.at(np.array([x[0], b(x)])).value, likelihood.data.failures)
    return Laws(objective, Optimum(np.array([peak.a, math.log(peak.b)])[:free], peak.value, covariance), log_survival)


def _generic(fit: LifeFit) -> Laws:
    around = fit.limits(0.95, "likelihood")
    assert isinstance(around, GenericBounds)
    model, unit = around.model, around.unit

    def log_survival(x: Array, ages: Array) -> Array:
        return np.where(ages > 0, model.log_survival(np.maximum(ages / unit, checks.TINY), model.values(x)), 0.0)

    return Laws(around.objective, around.peak, log_survival)
