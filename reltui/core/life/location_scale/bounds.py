"""Bounds on a two-parameter fit: on its spread, on the time at a given z, and on z at a given time.

A likelihood-ratio bound is where the best log-likelihood, with that quantity held, has fallen by half
the chi-square quantile. Where it never falls so far, the bound is open: zero or infinite.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reltui.core.laws.standard import LOGISTIC, Family
from reltui.core.life.location_scale.maximum import Peak, edge_value
from reltui.core.numerics.confidence import LOWER, UPPER, Pair, likelihood_bound
from reltui.core.numerics.floats import exp
from reltui.core.numerics.scalar import Smooth, climb

# The range of ln b, around the estimate, outside which the spread counts as zero or infinite.
REACH = 25.0


def linked_bounds(family: Family, location: Pair, spread: Pair | None) -> dict[str, Pair]:
    """Bounds on a law's own parameters, from those on its location and on its spread, if that is free."""
    found = {}
    for name, link in family.links.items():
        pair = spread if link.of_spread else location
        if pair is not None:
            low, high = sorted(map(link.value, pair))
            found[name] = (low, high)
    return found


class Held(NamedTuple):
    """The best (a, b) under a constraint, its log-likelihood, and the direction in which the constraint runs."""

    a: float
    b: float
    value: float
    along: Pair


class Bounds:
    """`critical` is the normal quantile of the confidence: 1.96 for 95%."""

    cut_short = False
    # A constrained maximum is climbed until the next step would gain less than this.
    gain = 1e-8

    def __init__(self, peak: Peak, critical: float, wald: bool) -> None:
        self.peak, self.critical, self.wald = peak, critical, wald
        # If the data allow the family's edge, every bound in its direction is open. Searching so far out
        # would find only rounding error.
        with np.errstate(all="ignore"):
            self._edge_allowed = peak.value - edge_value(peak.likelihood) < critical**2 / 2

    def parameters(self) -> dict[str, Pair]:
        family = self.peak.likelihood.family
        return linked_bounds(family, self.location(), None if family.fixed_spread else self.spread())

    def spread(self) -> Pair:
        peak = self.peak
        # The logistic law reaches the edge with its spread unchanged; the others need it to grow.
        edgeward = 0 if peak.likelihood.family.standard is LOGISTIC else LOWER
        low, high = self._limits(self._holding_b, math.log(peak.b), math.sqrt(peak.var_b) / peak.b, REACH, edgeward)
        return peak.likelihood.stretch * exp(-high), peak.likelihood.stretch * exp(-low)

    def location(self, z: float = 0.0) -> Pair:
        """Bounds on the t, or ln t, at which the standard variable is z."""
        peak = self.peak
        y = (z + peak.a) / peak.b
        reach = 1400 / peak.likelihood.width if peak.likelihood.family.log_time else 1e9 * (1 + abs(y))
        low, high = self._limits(lambda held: self._through(held, z), y, peak.z_error(y) / peak.b, reach, LOWER)
        return peak.likelihood.location(low), peak.likelihood.location(high)

    def time(self, z: float) -> Pair:
        low, high = self.location(z)
        return (exp(low), exp(high)) if self.peak.likelihood.family.log_time else (low, high)

    def z(self, time: float) -> Pair:
        peak = self.peak
        with np.errstate(all="ignore"):
            y = float(peak.likelihood.y(np.array([time]))[0])
        z = peak.b * y - peak.a
        if not abs(z) < 1e100:
            return z, z
        return self._limits(lambda held: self._through(y, held), z, peak.z_error(y), 800 + 1e3 * abs(z), UPPER)

    def _limits(
        self, best_at: Callable[[float], Held], estimate: float, error: float, reach: float, edgeward: int
    ) -> Pair:
        if self.wald or not error:
            return estimate - self.critical * error, estimate + self.critical * error

        def limit(side: int) -> float:
            if side == edgeward and self._edge_allowed:
                return side * math.inf
            return self._limit(best_at, estimate, error, reach, side)

        with np.errstate(all="ignore"):
            return limit(LOWER), limit(UPPER)

    def _limit(self, best_at: Callable[[float], Held], estimate: float, error: float, reach: float, side: int) -> float:
        def fall(held: float) -> float:
            return self.peak.value - best_at(held).value

        return (
            likelihood_bound(fall, estimate, error, self.critical, side, reach) if self.critical * error else estimate
        )

    def _holding_b(self, log_b: float) -> Held:
        peak, b = self.peak, math.exp(log_b)

        def along(a: float) -> tuple[float, float, float]:
            at = peak.likelihood.at(a, b)
            return at.value, at.a, at.aa

        a, value = self._best(along, peak.a + peak.cov_ab / peak.var_b * (b - peak.b), -1e16, 1e16)
        return Held(a, b, value, (1.0, 0.0))

    def _through(self, y: float, z: float) -> Held:
        """The best of the laws that reach z at y."""
        peak = self.peak
        if peak.likelihood.family.fixed_spread:
            value = peak.likelihood.at(peak.b * y - z, peak.b).value
            return Held(peak.b * y - z, peak.b, value if math.isfinite(value) else -math.inf, (y, 1.0))

        def along(log_b: float) -> tuple[float, float, float]:
            b = math.exp(log_b)
            at = peak.likelihood.at(b * y - z, b)
            slope = b * (at.a * y + at.b)
            # The curvature in b itself, which is negative throughout, is the safer guide.
            return at.value, slope, b * b * (at.aa * y * y + 2 * at.ab * y + at.bb) + min(slope, 0.0)

        # Start where the quadratic approximation has the best b on this line.
        shift = (y * peak.var_b - peak.cov_ab) * (z - peak.b * y + peak.a) / (peak.z_error(y) ** 2 or 1.0)
        start, middle = math.log(max(peak.b + shift, 1e-8 * peak.b)), math.log(peak.b)
        log_b, value = self._best(along, min(start, middle + REACH - 1), middle - REACH - 10, middle + REACH)
        return Held(exp(log_b) * y - z, exp(log_b), value, (y, 1.0))

    def _best(self, along: Smooth, start: float, low: float, high: float) -> Pair:
        """The place and the height of the highest peak."""
        shifts = (0, -3, 3) if self.peak.likelihood.data.may_have_several_peaks else (0,)
        peaks = (climb(along, min(max(start + shift, low), high), low, high, self.gain) for shift in shifts)
        return max(peaks, key=lambda peak: peak[1])
