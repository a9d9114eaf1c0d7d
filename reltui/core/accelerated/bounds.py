"""Likelihood-ratio bounds on an accelerated fit. Each holds θ to a plane, and climbs within it."""

import math
from collections.abc import Callable

import numpy as np

from reltui.core.accelerated.existence import Peak
from reltui.core.checks import Array
from reltui.core.life.location_scale.bounds import REACH
from reltui.core.numerics.confidence import LOWER, UPPER, Pair, likelihood_bound
from reltui.core.numerics.floats import exp

# The θ at which normal·θ = offset.
Plane = tuple[Array, float]


class Bounds:
    """`use` is the use level's x. `critical` is the normal quantile of the confidence."""

    def __init__(self, peak: Peak, use: Array, critical: float) -> None:
        self.peak, self.critical = peak, critical
        self._regression, self._theta = peak.regression, peak.point.theta
        self._use = peak.regression.standardised(use[None])[0]
        self._axes = np.eye(len(self._theta))

    def coefficient(self, index: int) -> Pair:
        low, high = self._ratio(self._axes[index + 1, :-1], 0.0)
        factor = self._regression.pooled.stretch / float(self._regression.span[index])
        return low * factor, high * factor

    def spread(self) -> Pair:
        b = float(self._theta[-1])
        error = self._error(self._axes[-1]) / b
        low, high = self._limits(lambda log_b: (self._axes[-1], exp(log_b)), math.log(b), error, REACH)
        return self._regression.pooled.stretch * exp(-high), self._regression.pooled.stretch * exp(-low)

    def location(self, z: float = 0.0) -> Pair:
        """Bounds on the ln t at which the standard variable is z, at the use level."""
        low, high = self._ratio(self._use, z)
        return self._regression.pooled.location(low), self._regression.pooled.location(high)

    def reliability(self, time: float) -> Pair:
        with np.errstate(all="ignore"):
            # It is −z that rises with the reliability.
            normal = np.append(self._use, -self._regression.pooled.y(np.array([time])))
            estimate = float(normal @ self._theta)
            if abs(estimate) < 1e100:
                pair = self._limits(lambda held: (normal, held), estimate, self._error(normal), 800 + 9 * abs(estimate))
            else:
                pair = estimate, estimate
            low, high = np.exp(self._regression.family.standard.log_survival(-np.array(pair))[0])
        return float(low), float(high)

    def _ratio(self, weights: Array, z: float) -> Pair:
        """Bounds on (weights·a + z)/b."""
        b = float(self._theta[-1])
        estimate = (float(weights @ self._theta[:-1]) + z) / b
        error = self._error(np.append(weights, -estimate)) / b
        reach = 1400 / self._regression.pooled.width
        return self._limits(lambda held: (np.append(weights, -held), -z), estimate, error, reach)

    def _error(self, normal: Array) -> float:
        return math.sqrt(max(float(normal @ self.peak.covariance @ normal), 1e-300))

    def _limits(self, plane: Callable[[float], Plane], estimate: float, error: float, reach: float) -> Pair:
        def fall(held: float) -> float:
            return self.peak.point.value - self._best_on(*plane(held))

        def limit(side: int) -> float:
            return likelihood_bound(fall, estimate, error, self.critical, side, reach, 1e-8)

        with np.errstate(all="ignore"):
            return limit(LOWER), limit(UPPER)

    def _best_on(self, normal: Array, offset: float) -> float:
        regression, covariance = self._regression, self.peak.covariance
        # The first guess is the best point of the plane under the quadratic approximation.
        starts = [regression.at(_onto(self._theta, covariance, normal, offset))]
        holds_b, several = not normal[:-1].any(), regression.data.life.may_have_several_peaks
        with_b_held = covariance - np.outer(covariance[-1], covariance[-1]) / (covariance[-1, -1] or 1.0)
        with_b_held[-1] = 0.0
        if holds_b:
            starts.append(regression.at(self._theta * offset / self._theta[-1]))
        elif not regression.family.fixed_spread and (several or starts[0].value < self.peak.point.value - 10):
            # Far from the peak, the same line with a wider spread is a safer start.
            for share in (1.0, 0.2, 0.01, 1e-4):
                starts.append(regression.at(_onto(share * self._theta, with_b_held, normal, offset)))
        starts.sort(key=lambda start: -start.value)
        free = _within(regression.free(), normal)
        # Entry ages make for long climbs to no peak. Well inside the bound, the exact height does not matter.
        enough = self.peak.point.value - 0.4 * self.critical**2 if several else math.inf
        best = regression.climb(starts[0], free, 1e-10, enough)[0]
        if several and len(starts) > 1 and best.value < enough:
            best = max(best, regression.climb(starts[1], free, 1e-10, enough)[0], key=lambda point: point.value)
        if best.theta[-1] < 0 and not holds_b:
            # No law has a negative b, so the best of them is at the edge, where the spread is infinite.
            start = regression.at(_onto(0 * self._theta, with_b_held, normal, offset))
            best = regression.climb(start, _within(self._axes[:, :-1], normal), gain=1e-10)[0]
        return best.value


def _onto(theta: Array, covariance: Array, normal: Array, offset: float) -> Array:
    direction = covariance @ normal
    return np.asarray(theta + direction * (offset - normal @ theta) / (normal @ direction))


def _within(free: Array, normal: Array) -> Array:
    """Those of the free directions that stay in a plane."""
    return np.asarray(free @ np.linalg.svd((normal @ free)[None])[2][1:].T)
