"""Bounds on a location-scale fit: on its spread, the time at a given z, z at a given time, and a stress's effect.

To hold any of these at a value is to hold θ to a plane. A likelihood-ratio bound is where the best log-likelihood on
that plane has dropped by half the χ² quantile. Where it never drops so far, the bound is open: zero or infinite.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.standard import LOGISTIC, Family
from reltui.core.life.location_scale.existence import limiting_value
from reltui.core.life.location_scale.maximum import Peak
from reltui.core.numerics import newton
from reltui.core.numerics.confidence import LOWER, UPPER, Pair, likelihood_bound
from reltui.core.numerics.floats import LARGEST_LOG, exp
from reltui.core.numerics.newton import Point

# A bound is open if it is further from the estimate than this: in ln b, and for the normal law in multiples of y.
LOG_B_REACH, Y_REACH = 25.0, 1e9
# A z beyond this is that of an age of zero, or of one that no unit can reach.
INFINITE_Z = 1e100
# A first guess this far below the maximum log-likelihood is poor, and others are tried.
POOR_START = 10.0
# Those others are the fitted law with its b multiplied by each of these.
START_FACTORS = (1.0, 0.2, 0.01, 0.0001)
# A drop under this share of that at the bound is well inside it.
WELL_INSIDE = 0.8


def linked_bounds(family: Family, location: Pair, spread: Pair | None) -> dict[str, Pair]:
    """Bounds on a law's own parameters, from those on its location and on its spread, if that is free."""
    found = {}
    for name, link in family.links.items():
        pair = spread if link.of_spread else location
        if pair is not None:
            low, high = sorted(map(link.value, pair))
            found[name] = (low, high)
    return found


class Plane(NamedTuple):
    """The θ at which normal·θ = offset."""

    normal: Array
    offset: float

    def nearest(self, theta: Array, covariance: Array) -> Array:
        """The plane's best point, for a log-likelihood that is a parabola about `theta`."""
        direction = covariance.dot(self.normal)
        return np.asarray(theta + direction * ((self.offset - self.normal.dot(theta)) / self.normal.dot(direction)))

    def within(self, free: Array) -> Array:
        """Those of the free directions that stay in the plane, as columns."""
        across = self.normal.dot(free).tolist()
        # One coordinate follows from the others: the a that the plane depends on most, or b if it depends on none.
        sizes = [abs(weight) for weight in across[: len(free) - 1]]
        given = sizes.index(max(sizes)) if any(sizes) else len(across) - 1
        others = [k for k in range(len(across)) if k != given]
        directions = free.take(others, axis=1)
        directions[given] = [-across[k] / across[given] for k in others]
        return directions


class Quantity(NamedTuple):
    """Something to bound: its estimate and standard error, and the plane that holds it at each value."""

    estimate: float
    error: float
    plane: Callable[[float], Plane]
    # How far from the estimate a bound is looked for.
    reach: float
    # The side on which it runs off as the location goes to −∞, or 0.
    open_side: int


class Bounds:
    """`critical` is the normal quantile of the confidence: 1.96 for 95%."""

    cut_short = False
    # The search on a plane stops when its next step would gain less than this. That gain is added, so it errs by less.
    tolerance = 1e-6

    def __init__(self, peak: Peak, critical: float, wald: bool) -> None:
        self.peak, self.critical, self.wald = peak, critical, wald
        # If the data allow a location of −∞, every bound in that direction is open. Searching so far out
        # would find only rounding error.
        with np.errstate(all="ignore"):
            self._allows_any_location = peak.value - limiting_value(peak.likelihood) < critical**2 / 2

    def parameters(self) -> dict[str, Pair]:
        family = self.peak.likelihood.family
        return linked_bounds(family, self.location(), None if family.fixed_spread else self.spread())

    def spread(self) -> Pair:
        peak, likelihood = self.peak, self.peak.likelihood
        # The logistic law reaches a location of −∞ with its spread unchanged; the others need it to grow.
        open_side = 0 if likelihood.family.standard is LOGISTIC else LOWER
        along_b = likelihood.free[:, -1]
        low, high = self._pair(
            Quantity(
                math.log(peak.b), peak.log_spread_error, lambda at: Plane(along_b, exp(at)), LOG_B_REACH, open_side
            )
        )
        return likelihood.y_unit * exp(-high), likelihood.y_unit * exp(-low)

    def location(self, z: float = 0.0) -> Pair:
        """Bounds on the t, or ln t, at which the standard variable is z."""
        low, high = self._ratio(self.peak.level, z, LOWER)
        return self.peak.likelihood.location(low), self.peak.likelihood.location(high)

    def coefficient(self, index: int) -> Pair:
        """Bounds on the change in ln t for a unit of one of the likelihood's stresses."""
        likelihood = self.peak.likelihood
        low, high = self._ratio(tuple(np.eye(likelihood.size - 1)[1 + index].tolist()), 0.0, 0)
        return low * likelihood.y_unit, high * likelihood.y_unit

    def time(self, z: float) -> Pair:
        low, high = self.location(z)
        return (exp(low), exp(high)) if self.peak.likelihood.family.log_time else (low, high)

    def z(self, time: float) -> Pair:
        peak = self.peak
        with np.errstate(all="ignore"):
            y = float(peak.likelihood.y(np.array([time]))[0])
        z, dz = peak.b * y - peak.a, peak.dz(y)
        if not abs(z) < INFINITE_Z:
            return z, z
        # By this reach p is 0 or 1 to the last digit, whatever z is.
        return self._pair(Quantity(z, peak.error(dz), lambda at: Plane(dz, at), 800 + 1000 * abs(z), UPPER))

    def _ratio(self, weights: tuple[float, ...], z: float, open_side: int) -> Pair:
        """Bounds on y = (weights·a + z)/b."""
        peak, likelihood = self.peak, self.peak.likelihood

        def plane(y: float) -> Plane:
            return Plane(np.array([*weights, -y]), -z)

        y = (float(peak.theta[:-1].dot(weights)) + z) / peak.b
        reach = 2 * LARGEST_LOG / likelihood.width if likelihood.family.log_time else Y_REACH * (1 + abs(y))
        return self._pair(Quantity(y, peak.error(plane(y).normal) / peak.b, plane, reach, open_side))

    def _pair(self, quantity: Quantity) -> Pair:
        def bound(side: int) -> float:
            if self.wald or not quantity.error:
                return quantity.estimate + side * self.critical * quantity.error
            return (
                side * math.inf
                if side == quantity.open_side and self._allows_any_location
                else self._bound(quantity, side)
            )

        with np.errstate(all="ignore"):
            return bound(LOWER), bound(UPPER)

    def _bound(self, quantity: Quantity, side: int) -> float:
        # Left truncation makes for long searches to no peak. Well inside the bound, the exact drop does not matter.
        several = self.peak.likelihood.data.may_have_several_peaks
        enough = self.peak.value - WELL_INSIDE * self.critical**2 / 2 if several else math.inf

        last = self.peak.theta

        def drop(at: float) -> float:
            nonlocal last
            best = self._best_on(quantity.plane(at), last, enough)
            if not several and best.value > self.peak.value - POOR_START:
                last = best.theta
            return self.peak.value - best.value

        return likelihood_bound(drop, quantity.estimate, quantity.error, self.critical, side, quantity.reach)

    def _best_on(self, plane: Plane, near: Array, enough: float = math.inf) -> Point:
        """The search starts from the best point of another plane, `near`."""
        peak, likelihood = self.peak, self.peak.likelihood
        free, starts = plane.within(likelihood.free), [likelihood.at(plane.nearest(near, peak.covariance))]
        several = likelihood.data.may_have_several_peaks
        if free.size and (several or starts[0].value < peak.value - POOR_START):
            starts += [likelihood.at(theta) for theta in self._other_starts(plane)]
            starts.sort(key=lambda start: -start.value)
        best = starts[0]
        for start in starts[: 3 if several else 1]:
            if best.value < enough:
                end, _ = newton.maximise(likelihood, start, free, self.tolerance, enough)
                best = max(end, best, key=lambda point: point.value)
        if best.theta[-1] < 0:
            # No law has a negative b, so the best of them is at b = 0, where the spread is infinite.
            start = likelihood.at(plane.nearest(0 * peak.theta, self._covariance_given_b()))
            return newton.maximise(likelihood, start, plane.within(likelihood.free[:, :-1]), self.tolerance)[0]
        return best

    def _other_starts(self, plane: Plane) -> list[Array]:
        """Far from the peak, the fitted line with another spread is a safer start than the parabola gives."""
        theta = self.peak.theta
        if not plane.normal[:-1].any():
            return [theta * (plane.offset / theta[-1])]
        covariance = self._covariance_given_b()
        factors = (1.0,) if self.peak.likelihood.family.fixed_spread else START_FACTORS
        return [plane.nearest(factor * theta, covariance) for factor in factors]

    def _covariance_given_b(self) -> Array:
        covariance = self.peak.covariance
        given = covariance - np.outer(covariance[-1], covariance[-1]) / (covariance[-1, -1] or 1.0)
        given[-1] = 0.0
        return np.asarray(given)
