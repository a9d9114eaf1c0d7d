"""The maximum of a location-scale likelihood."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.standard import EXTREME, Family
from reltui.core.life.data import LifeData
from reltui.core.life.location_scale.existence import NO_OLDER, NO_PEAK, limiting_value, obstacle
from reltui.core.life.location_scale.likelihood import Likelihood
from reltui.core.numerics import newton

# A search that ends on no peak, yet this much higher than the best peak, shows that the peak is not the maximum.
HIGHER = 1e-6
# Weibull's equation for b is solved to this relative error.
WEIBULL_TOLERANCE = 1e-12
# The standard deviation of the extreme-value law, which gives the first guess at b.
EXTREME_SD = math.pi / math.sqrt(6)


@dataclass(frozen=True, eq=False)
class Peak:
    """A maximum, with the covariance of θ from the observed information.

    Its law is that at some stresses, given as `level`: the multipliers of (a₀, a₁, …). A plain fit has only a₀.
    """

    likelihood: Likelihood
    theta: Array
    value: float
    covariance: Array
    level: tuple[float, ...] = (1.0,)

    @property
    def a(self) -> float:
        return float(self.theta[:-1].dot(self.level))

    @property
    def b(self) -> float:
        return float(self.theta[-1])

    @property
    def location(self) -> float:
        return self.likelihood.location(self.a / self.b)

    @property
    def spread(self) -> float:
        return self.likelihood.family.fixed_spread or self.likelihood.y_unit / self.b

    def dz(self, y: float) -> Array:
        """The derivatives of z = b·y − a by θ."""
        return -np.array([*self.level, -y])

    def error(self, gradient: Array) -> float:
        """The standard error of a function of θ, by the delta method."""
        return math.sqrt(max(float(gradient.dot(self.covariance).dot(gradient)), 0.0))

    @property
    def log_spread_error(self) -> float:
        return math.sqrt(self.covariance[-1, -1]) / self.b


def maximise(data: LifeData, family: Family) -> Peak | str:
    """The maximum of a plain fit, or the reason that there is none."""
    with np.errstate(all="ignore"):
        if reason := obstacle(data, family):
            return reason
        likelihood = Likelihood(data, family)
        if family.standard is EXTREME and not data.inspected and not data.truncated:
            return _weibull_maximum(likelihood) or NO_PEAK
        return search(likelihood)


def search(likelihood: Likelihood) -> Peak | str:
    """The highest peak that Newton's method finds, if nothing else is higher. Call it with numpy's warnings off."""
    ends = [newton.maximise(likelihood, likelihood.at(start), likelihood.free) for start in _starts(likelihood)]
    highest = max((point for point, _ in ends), key=lambda point: point.value)
    if not likelihood.positive and highest.theta[-1] < newton.VANISHED:
        return NO_OLDER
    best = max((point for point, is_peak in ends if is_peak), key=lambda point: point.value, default=None)
    if best is None:
        return NO_PEAK
    rounding = likelihood.rounding(best.value)
    if highest.value > best.value + HIGHER + rounding or limiting_value(likelihood) >= best.value - rounding:
        return NO_PEAK
    return Peak(likelihood, best.theta, best.value, newton.inverse_information(best.hessian, likelihood.free)[0])


def _starts(likelihood: Likelihood) -> list[Array]:
    """Laws with no effect of stress, under which the expected failures roughly match those seen."""
    data, family, y, starts = likelihood.data, likelihood.family, likelihood.middle_y, []
    several = data.may_have_several_peaks and not family.fixed_spread
    for b in (1.0, 0.1, 4.0) if several else (1.0,):
        top = b * float(y.max())
        a = top + math.log(float(data.count @ np.exp(b * y - top)) / data.failures)
        # That is Weibull's best a. Under the other laws, a large one is far out in the tail.
        starts.append(np.array([a if family.standard is EXTREME else min(a, 3.0), *[0.0] * (likelihood.size - 2), b]))
    return starts


def _weibull_maximum(likelihood: Likelihood) -> Peak | None:
    """With exact failures and suspensions only, a has a closed form, and one equation in b is left.

    The failures' mean y is 0, so that equation is: the mean of y, weighted by e^(b·y), equals 1/b.
    This is the commonest fit, and Weibull 3P repeats it at every location. It is several times as quick as `search`.
    """
    data, y, fixed = likelihood.data, likelihood.middle_y, likelihood.family.fixed_spread
    r, top = data.failures, float(y.max())
    below, weights = y - top, np.empty_like(y)
    counted = data.units != len(y)
    b, low, high = 1.0, 0.0, math.inf
    if not fixed:
        if top <= 0:
            return None
        b = max(1 / top, EXTREME_SD / math.sqrt(float(y @ y) / len(y)))
    for _ in range(newton.MOST_STEPS):
        np.exp(np.multiply(below, b, out=weights), out=weights)
        if counted:
            weights *= data.count
        total, mean = float(weights.sum()), float(weights.dot(y))
        weights *= y
        mean, square = mean / total, float(weights.dot(y)) / total
        excess, variance = b * mean - 1, square - mean * mean
        if fixed or abs(excess) < WEIBULL_TOLERANCE or high - low < WEIBULL_TOLERANCE * b:
            a = b * top + math.log(total / r)
            value = r * (math.log(b) - a - 1) + likelihood.log_jacobian(r, 0.0)
            var_b = 0.0 if fixed else 1 / r / (max(variance, 0.0) + 1 / b / b)
            covariance = np.array([[1 / r + mean * mean * var_b, mean * var_b], [mean * var_b, var_b]])
            return Peak(likelihood, np.array([a, b]), value, covariance)
        low, high = (low, b) if excess > 0 else (b, high)
        # Newton's step, which is kept short while the weighted mean is still far below 1/b.
        b -= b * excess / (b * b * variance + max(b * mean, 0.001))
        if not low < b < high:
            b = min((low + high) / 2, 2 * low) if low else high / 2
    return None
