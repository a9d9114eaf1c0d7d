"""Bounds by Barndorff-Nielsen's r* = r + ln(q/r)/r, where r is the signed root of the deviance.

With few failures r is off centre, so one tail of a likelihood-ratio bound misses too often. r* is much closer to
normal. q measures the same distance as r, in a parameter φ that makes the model locally an exponential family.
"""

import math
from functools import cache

import numpy as np
from numpy.linalg import det

from reltui.core.checks import Array
from reltui.core.life.data import LifeData
from reltui.core.life.location_scale.bounds import Bounds, Quantity
from reltui.core.life.location_scale.maximum import Peak
from reltui.core.numerics.confidence import LOWER, TOLERANCE, UPPER
from reltui.core.numerics.newton import Point
from reltui.core.numerics.roots import root_beyond

# The most that r* may differ from r. Beyond it the approximation behind r* has broken down.
LARGEST_SHIFT = 1.5
# Within this many standard errors of the estimate, ln(q/r)/r is 0/0 to rounding, and is interpolated.
NEAR = 0.05
# r* can turn back, so the search for its first crossing lengthens its steps slowly.
SLOW_GROWTH = 1.4
# The scores' determinant counts as zero under this share of the information's.
SINGULAR = 1e-8


class Adjustment:
    """What r* needs of one maximum. Use it with numpy's warnings off."""

    def __init__(self, peak: Peak) -> None:
        self.peak, likelihood = peak, peak.likelihood
        self.pivotal = _is_pivotal(likelihood.data)
        # The coordinates that are estimated: b is left out where the spread is fixed.
        self._free = slice(likelihood.free.shape[1])
        if not self.pivotal:
            self._weighted_scores = likelihood.by_row(peak.theta)[1:] * likelihood.data.count
        at = likelihood.at(peak.theta)
        self._information = -at.hessian[self._free, self._free]
        self._phi, self._phi_slope = self._canonical(at)
        self._scale = np.sqrt(det(self._information)) / det(self._phi_slope)

    @property
    def singular(self) -> bool:
        """Whether the rows' scores point too few ways to stand for the parameters."""
        return not self.pivotal and not det(self._phi_slope) > SINGULAR * det(self._information)

    def shift(self, theta: Array, within: Array, r: float) -> float:
        """r* − r at the best θ of a plane, whose directions are `within`. r may have either sign, and r* follows it."""
        ratio = self._signed_q(theta, within[self._free]) / abs(r) if r else math.nan
        if not ratio > 0:
            return -math.copysign(LARGEST_SHIFT, r)
        return min(max(math.log(ratio) / r, -LARGEST_SHIFT), LARGEST_SHIFT)

    def _signed_q(self, theta: Array, within: Array) -> float:
        """q times the sign of r."""
        at, free = self.peak.likelihood.at(theta), self._free
        phi, phi_slope = self._canonical(at)
        moved, gap = (self.peak.theta - theta)[free], self._phi - phi
        information_within = det(-within.T @ at.hessian[free, free] @ within)
        q = self._scale * det(np.array([gap, *(phi_slope @ within).T])) / np.sqrt(information_within)
        return float(np.sign(det(np.array([moved, *within.T]))) * q)

    def _canonical(self, at: Point) -> tuple[Array, Array]:
        """φ at a point, and its derivatives with a row for each part of φ."""
        if self.pivotal:
            # Fraser, Reid and Wu: how ln L changes as the data are shifted and stretched.
            phi, slope = at.theta[-1] * at.score, at.theta[-1] * at.hessian
            slope[:, -1] += at.score
        else:
            # Severini: the covariance of the rows' ln L with their scores at the maximum.
            products = self._weighted_scores @ self.peak.likelihood.by_row(at.theta).T
            phi, slope = products[:, 0], products[:, 1:]
        return phi[self._free], slope[self._free, self._free]


def adjustment(peak: object) -> Adjustment | str:
    """The adjustment of a fit's maximum, or the reason that it has none."""
    if not isinstance(peak, Peak):
        return "The adjustment is for laws of a location and a spread, such as Weibull and lognormal."
    if peak.likelihood.data.failures < 2:
        return "The adjustment needs at least two failures."
    with np.errstate(all="ignore"):
        found = Adjustment(peak)
        return "The adjustment needs more distinct ages than these data have." if found.singular else found


class AdjustedBounds(Bounds):
    """Only the `sides` named are looked for; the other is left open."""

    # q, unlike r, feels an error in the place of a constrained maximum at first order.
    tolerance = 1e-13

    def __init__(self, adjustment: Adjustment, critical: float, sides: tuple[int, ...] = (LOWER, UPPER)) -> None:
        super().__init__(adjustment.peak, critical, wald=False)
        self.adjustment, self.sides = adjustment, sides

    def _bound(self, quantity: Quantity, side: int) -> float:
        if side not in self.sides:
            return side * math.inf
        estimate, error, plane, reach, _ = quantity
        near = NEAR * error

        @cache
        def r_star(at: float) -> float:
            """Signed to rise with the quantity."""
            best, within = self._best_on(plane(at), self.peak.theta), plane(at).within(self.peak.likelihood.free)
            r = math.copysign(math.sqrt(2 * max(self.peak.value - best.value, 0.0)), at - estimate)
            return r + self.adjustment.shift(best.theta, within, r) if math.isfinite(r) else r

        def excess(at: float) -> float:
            if abs(at - estimate) >= near:
                return r_star(at) - side * self.critical
            ends = [estimate - near, estimate + near]
            return float(np.interp(at, ends, [r_star(end) for end in ends])) - side * self.critical

        # Only its sign matters, and that is known unless the confidence is low.
        at_estimate = -side * self.critical if self.critical > LARGEST_SHIFT + NEAR else excess(estimate)
        # At a low confidence both bounds can lie on one side of the estimate.
        way = LOWER if at_estimate > 0 else UPPER
        far, tolerance = estimate + way * reach, TOLERANCE * min(error, 1.0)
        found = root_beyond(excess, estimate, at_estimate, way * error / 2, far, tolerance, SLOW_GROWTH)
        return way * math.inf if found is None else found


def _is_pivotal(data: LifeData) -> bool:
    """Whether shifting and stretching the data gives another sample of the same test, as when it stops at a failure."""
    if data.inspected or data.truncated:
        return False
    return bool(np.isin(data.start[~data.failed], data.start[data.failed]).all())
