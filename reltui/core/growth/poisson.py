"""The four Poisson-process models, for failure times and for counts per period.

Time is measured in whole test lengths, u = t/T. A model's rate is a multiple of an intensity shape g(u; b),
and the best multiplier makes the expected number of failures equal the number seen. That leaves b. Its score
is the mean of a statistic under g over the whole test, less its mean over the periods of the failures;
a known failure time is a period of no width.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, cast

import numpy as np

from reltui.core.checks import Array
from reltui.core.growth.history import History
from reltui.core.growth.model import FurtherTesting, GrowthFit, Process, estimate, no_estimate
from reltui.core.numerics.confidence import LOWER, critical_value, likelihood_bound
from reltui.core.numerics.floats import exp
from reltui.core.numerics.rate_bounds import RateProfile
from reltui.core.numerics.roots import find_root, root_beyond

# A function of b and of the starts and widths of some periods.
OverPeriods = Callable[[float, Array, Array], Array]

# Near b = 0, a score below this share of the statistic is rounding error, and must not pass for growth.
_SCORE_ROUNDING = 1e-12
# How closely ln b is found. A refit for a prediction needs fewer digits, and there are hundreds of them.
_LOG_B_TOLERANCE, _WARM_START_TOLERANCE = 1e-14, 1e-12
# Below these arguments a closed form cancels, and four terms of its series are exact to rounding.
_MOMENT_SERIES_BELOW, _LOGARITHMIC_SERIES_BELOW = 1e-4, 1e-3
# A longer wait, in test lengths, is cut to this, so that its powers do not overflow.
_LONGEST_WAIT = 1e100
_BUNCHED = "The failures are so bunched that the likelihood rises without limit."
_NO_GROWTH = "The failures do not thin out, so the data show no growth and this model has no finite estimate."


class IntensityShape(NamedTuple):
    # The logarithm of g's mean in each period.
    log_intensity: OverPeriods
    # The mean of −∂ln g/∂b (or a positive multiple of it) in each period, weighted by g.
    statistic: OverPeriods
    # The published parameters, from b, the multiplier of g, and T.
    parameters: Callable[[float, float, float], dict[str, float]]
    # The values of ln b between which the score's sign is compared.
    grid: tuple[float, ...] = (-30.0, -3.0, 1.0, 4.0, 30.0, 200.0)
    # Whether the expected number of faults is finite.
    finite: bool = False
    # Whether the statistic at a known time is the same for every b.
    sufficient: bool = True
    # The rate falls only for a b below this.
    falls_below: float = math.inf
    # A failure at time zero is "allowed", is "impossible", or leaves the likelihood "unbounded".
    at_time_zero: Literal["allowed", "impossible", "unbounded"] = "allowed"
    # Why there is no estimate when the likelihood is highest at the least b.
    without_growth: str = _NO_GROWTH


def _moment(k: int, c: Array) -> Array:
    """∫ v^k·e^(−c·v) dv from 0 to 1."""
    series = 1 / (k + 1) - c * (1 / (k + 2) - c * (1 / (2 * k + 6) - c / (6 * k + 24)))
    is_array = c.ndim
    if (c.max() if is_array else c) < _MOMENT_SERIES_BELOW:
        return series
    from scipy.special import gammainc

    closed: Array = gammainc(k + 1, c) * math.factorial(k) / c ** (k + 1)
    return np.where(c < _MOMENT_SERIES_BELOW, series, closed) if is_array else closed


def _exponential_log_intensity(b: float, s: Array, w: Array) -> Array:
    return np.log(_moment(0, b * w)) - b * s


def _exponential_statistic(b: float, s: Array, w: Array) -> Array:
    return s + w * _moment(1, b * w) / _moment(0, b * w)


def _exponential_parameters(b: float, k: float, end: float) -> dict[str, float]:
    return {"a": k / b, "b": b / end}


def _delayed_log_intensity(b: float, s: Array, w: Array) -> Array:
    return np.log(s * _moment(0, b * w) + w * _moment(1, b * w)) - b * s


def _delayed_statistic(b: float, s: Array, w: Array) -> Array:
    zeroth, first, second = (_moment(k, b * w) for k in range(3))
    return s + w * (s * first + w * second) / (s * zeroth + w * first)


def _delayed_parameters(b: float, k: float, end: float) -> dict[str, float]:
    return {"a": k / b / b, "b": b / end}


def _logarithmic_log_intensity(b: float, s: Array, w: Array) -> Array:
    c = b * w / (1 + b * s)
    return np.log(np.where(c > 0, np.log1p(c) / c, 1.0)) - np.log1p(b * s)


def _logarithmic_statistic(b: float, s: Array, w: Array) -> Array:
    c = b * w / (1 + b * s)
    series = c * (1 / 2 - c * (5 / 12 - c * (3 / 8 - c * 251 / 720)))
    return (b * s + np.where(c < _LOGARITHMIC_SERIES_BELOW, series, 1 - c / (1 + c) / np.log1p(c))) / (1 + b * s)


def _logarithmic_parameters(b: float, k: float, end: float) -> dict[str, float]:
    return {"lambda0": k / end, "theta": b / k}


def _power_log_intensity(b: float, s: Array, w: Array) -> Array:
    end = s + w
    share = -np.expm1(-b * np.log1p(w / s)) * end / (b * w)
    return (b - 1) * np.log(end) + np.log(np.where(w > 0, share, 1.0))


def _power_statistic(b: float, s: Array, w: Array) -> Array:
    span = np.log1p(w / np.where(s > 0, s, 1.0))
    return np.where(s > 0, span * _moment(1, b * span) / _moment(0, b * span), 1 / b) - np.log(s + w)


def _power_parameters(b: float, k: float, end: float) -> dict[str, float]:
    return {"lambda": k / b * exp(-b * math.log(end)), "beta": b}


INTENSITY_SHAPES = {
    "goel-okumoto": IntensityShape(
        _exponential_log_intensity, _exponential_statistic, _exponential_parameters, finite=True
    ),
    "delayed-s": IntensityShape(
        _delayed_log_intensity,
        _delayed_statistic,
        _delayed_parameters,
        finite=True,
        at_time_zero="impossible",
        without_growth="The failure rate has not begun to level off, so the number of faults has no finite estimate.",
    ),
    # This likelihood alone can have several maxima, so its grid is fine.
    "musa-okumoto": IntensityShape(
        _logarithmic_log_intensity,
        _logarithmic_statistic,
        _logarithmic_parameters,
        grid=(-30.0, *np.arange(-3.0, 15.0), 17.0, 20.0, 25.0, 30.0, 50.0, 100.0, 200.0),
        sufficient=False,
        at_time_zero="unbounded",
    ),
    "crow-amsaa": IntensityShape(
        _power_log_intensity,
        _power_statistic,
        _power_parameters,
        grid=(-12.0, -1.0, 1.0, 20.0),
        falls_below=1.0,
        at_time_zero="impossible",
    ),
}


def _in_one_period(formula: OverPeriods, b: float, start: float, width: float) -> float:
    """Call it with numpy's warnings off. Scalars go through the same formulas, several times faster than arrays."""
    return float(formula(b, cast(Array, np.float64(start)), cast(Array, np.float64(width))))


@dataclass(frozen=True)
class PoissonProcess(Process):
    shape: IntensityShape
    b: float
    multiplier: float
    end: float

    def parameters(self) -> dict[str, float]:
        return self.shape.parameters(self.b, self.multiplier, self.end)

    def remaining(self) -> float | None:
        # Not a − n, which cancels when few faults are left: under 1e-24 of them are found later than 60/b.
        return self.cumulative_hazard(60 / self.b, 1.0) if self.shape.finite else None

    def grows(self) -> bool:
        return self.b < self.shape.falls_below

    def rate_now(self) -> float:
        return self.rate_after(0.0)

    def rate_after(self, wait: float) -> float:
        return (
            self.multiplier * exp(_in_one_period(self.shape.log_intensity, self.b, 1 + wait / self.end, 0.0)) / self.end
        )

    def cumulative_hazard(self, wait: float, unit: float | None = None) -> float:
        width = min(wait / (unit or self.end), _LONGEST_WAIT)
        return self.multiplier * width * exp(_in_one_period(self.shape.log_intensity, self.b, 1.0, width))

    def expected_failures(self, time: Array) -> Array:
        u = time / self.end
        return np.where(u > 0, self.multiplier * u * np.exp(self.shape.log_intensity(self.b, 0 * u, u)), 0.0)

    def rate(self, time: Array) -> Array:
        return self.multiplier * np.exp(self.shape.log_intensity(self.b, time / self.end, 0 * time)) / self.end

    def further_testing(self, target_mttf: float) -> FurtherTesting | None:
        log_target = math.log(self.end) - math.log(self.multiplier) - math.log(target_mttf)

        def excess(log_u: float) -> float:
            return _in_one_period(self.shape.log_intensity, self.b, math.exp(log_u), 0.0) - log_target

        log_u = root_beyond(excess, 0.0, excess(0.0), 0.25, 200.0)
        if log_u is None:
            return None
        return FurtherTesting(self.cumulative_hazard(math.expm1(log_u), 1.0), math.expm1(log_u) * self.end)

    def rate_profile(self, history: History) -> RateProfile:
        """The trend is ln(1 + b), in which the likelihood does not flatten as the growth vanishes."""
        profile, shape = _Profile(self.shape, history), self.shape
        least, most = (math.log1p(math.exp(log_b)) for log_b in (shape.grid[0], shape.grid[-1]))

        def at(trend: float) -> tuple[float, float]:
            b = math.expm1(max(trend, least))
            now, mean = (_in_one_period(shape.log_intensity, b, *period) for period in ((1.0, 0.0), (0.0, 1.0)))
            return profile.log_likelihood(math.log(b)), math.log(profile.n) + now - mean

        return RateProfile(at, math.log1p(self.b), 1 / math.sqrt(profile.n), (least, most), profile.n)


class _Profile:
    """The profile likelihood of ln b, with the multiplier maximised out. Use it with numpy's warnings off."""

    def __init__(self, shape: IntensityShape, history: History) -> None:
        periods = history.periods
        seen = periods.counts > 0
        self.shape, self.n, self.end, self.counts = shape, history.failures, periods.end, periods.counts[seen]
        self.starts, self.widths = periods.starts[seen] / self.end, periods.widths[seen] / self.end
        self.grouped = self.widths > 0

    def log_likelihood(self, log_b: float) -> float:
        """Without `constant_terms`."""
        b = math.exp(log_b)
        widths = self.widths if self.grouped.any() else cast(Array, np.float64(0))
        at_failures = float(self.counts @ self.shape.log_intensity(b, self.starts, widths))
        return at_failures - self.n * _in_one_period(self.shape.log_intensity, b, 0.0, 1.0)

    def constant_terms(self) -> float:
        """The terms of the log-likelihood that do not depend on b."""
        counts, exact = self.counts[self.grouped], float(self.counts[~self.grouped].sum())
        widths = float(counts @ np.log(self.widths[self.grouped])) - exact * math.log(self.end)
        return self.n * (math.log(self.n) - 1) + widths - sum(math.lgamma(count + 1) for count in counts.tolist())

    def process(self, log_b: float) -> PoissonProcess:
        b = math.exp(log_b)
        return PoissonProcess(
            self.shape, b, self.n * exp(-_in_one_period(self.shape.log_intensity, b, 0.0, 1.0)), self.end
        )


def fit_poisson(model: str, history: History, start: PoissonProcess | None = None) -> GrowthFit:
    """With `start`, the maximum next to that process is taken. The whole range is searched only if there is none."""
    shape = INTENSITY_SHAPES[model]
    profile = _Profile(shape, history)
    if not profile.starts.any():
        return no_estimate(model, history, "Every failure is at the very start or in the first period.")
    if shape.at_time_zero == "impossible" and not (profile.starts + profile.widths).all():
        return no_estimate(model, history, "This model cannot have a failure at time zero.")
    grouped = profile.grouped.any()

    def mean_statistic(b: float) -> float:
        widths = profile.widths if grouped else cast(Array, np.float64(0))
        return float(profile.counts @ shape.statistic(b, profile.starts, widths)) / profile.n

    def score(log_b: float) -> float:
        b = math.exp(log_b)
        expected = _in_one_period(shape.statistic, b, 0.0, 1.0)
        difference = expected - (mean_statistic(b) if constant is None else constant)
        return difference if log_b > shape.grid[0] or difference > _SCORE_ROUNDING * abs(expected) else -1.0

    with np.errstate(all="ignore"):
        constant = None if grouped or not shape.sufficient else mean_statistic(1.0)
        log_b = _root_near(score, math.log(start.b)) if start else None
        if log_b is None:
            scores = [(x, score(x)) for x in shape.grid]
            brackets = [(a, b, fa, fb) for (a, fa), (b, fb) in pairwise(scores) if fa > 0 > fb]
            maxima = (find_root(score, *bracket, _LOG_B_TOLERANCE) for bracket in brackets)
            log_b, lowest_score = max(maxima, key=profile.log_likelihood, default=None), scores[0][1]
            if log_b is None or (
                lowest_score < 0 and profile.log_likelihood(log_b) <= profile.log_likelihood(shape.grid[0])
            ):
                return no_estimate(model, history, _BUNCHED if lowest_score > 0 else shape.without_growth)
        log_likelihood, process = profile.log_likelihood(log_b) + profile.constant_terms(), profile.process(log_b)
    return estimate(model, history, process, log_likelihood)


def _root_near(score: Callable[[float], float], start: float) -> float | None:
    """The root of the score within a factor of e of a starting b. None if b is so small that growth is in doubt."""
    if start < -1:
        return None
    value = score(start)
    direction = math.copysign(1.0, value)
    return (
        root_beyond(score, start, value, 0.02 * direction, start + direction, _WARM_START_TOLERANCE) if value else start
    )


def process_at_lower_bound(best: PoissonProcess, history: History, confidence: float) -> PoissonProcess | None:
    """The process at the lower profile-likelihood bound on b, or lower if that leaves under one fault.

    It is for the models with a finite number of faults. None if b has no lower bound.
    """
    profile, start, least = _Profile(best.shape, history), math.log(best.b), best.shape.grid[0]
    reach = start - least

    def shortfall(log_b: float) -> float:
        return 1 - (profile.process(log_b).remaining() or 0.0)

    with np.errstate(all="ignore"):
        # The standard error of ln b is about that of the logarithm of an exponential rate.
        maximum, error, z = profile.log_likelihood(start), 1 / math.sqrt(profile.n), critical_value(confidence)
        bound = likelihood_bound(lambda x: maximum - profile.log_likelihood(x), start, error, z, LOWER, reach, 0.0)
        if math.isinf(bound):
            return None
        log_b = root_beyond(shortfall, bound, shortfall(bound), -error, least) if shortfall(bound) > 0 else bound
        return None if log_b is None else profile.process(log_b)
