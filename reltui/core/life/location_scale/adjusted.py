"""Bounds by Barndorff-Nielsen's r* = r + ln(q/r)/r, where r is the signed root of the deviance.

With few failures r is off centre, so one tail of a likelihood-ratio bound misses too often. r* is much closer to
normal. q measures the same distance as r, in a parameter φ that makes the model locally an exponential family.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from reltui.core.checks import Array
from reltui.core.life.data import LifeData
from reltui.core.life.location_scale.bounds import Bounds, Held
from reltui.core.life.location_scale.likelihood import Surface
from reltui.core.life.location_scale.maximum import Peak
from reltui.core.numerics.confidence import LOWER, UPPER
from reltui.core.numerics.roots import Function, find_root

# The most that r* may differ from r. Beyond it the approximation behind r* has broken down.
LARGEST_SHIFT = 1.5
# Within this many standard errors of the estimate, ln(q/r)/r is 0/0 to rounding, and is interpolated.
NEAR = 0.05


class Adjustment:
    """What r* needs of one maximum. Use it with numpy's warnings off."""

    def __init__(self, peak: Peak) -> None:
        self.peak, likelihood = peak, peak.likelihood
        self.fixed = bool(likelihood.family.fixed_spread)
        self.pivotal = _is_pivotal(likelihood.data)
        if not self.pivotal:
            self._weighted_scores = likelihood.by_row(peak.a, peak.b)[1:] * likelihood.data.count
        at = likelihood.at(peak.a, peak.b)
        self._information = -_curvature(at)
        self._phi, self._phi_slope = self._canonical(peak.a, peak.b, at)

    @property
    def singular(self) -> bool:
        """Whether the rows' scores point too few ways to stand for the parameters."""
        if self.pivotal:
            return False
        scores = self._phi_slope
        if self.fixed:
            return not scores[0, 0] > 1e-8 * self._information[0, 0]
        return not _cross(*scores) > 1e-8 * scores[0, 0] * scores[1, 1]

    def shift(self, held: Held, r: float) -> float:
        """r* − r at a constrained maximum. Either sign may be given to r, and r* follows it."""
        ratio = self._signed_q(held) / abs(r) if r else math.nan
        if not ratio > 0:
            return -math.copysign(LARGEST_SHIFT, r)
        return min(max(math.log(ratio) / r, -LARGEST_SHIFT), LARGEST_SHIFT)

    def _signed_q(self, held: Held) -> float:
        """q times the sign of r."""
        at = self.peak.likelihood.at(held.a, held.b)
        phi, phi_slope = self._canonical(held.a, held.b, at)
        moved, gap = np.array([self.peak.a - held.a, self.peak.b - held.b]), self._phi - phi
        if self.fixed:
            return float(np.sign(moved[0]) * gap[0] / self._phi_slope[0, 0] * np.sqrt(self._information[0, 0]))
        v = np.array(held.along)
        volume = np.sqrt(np.divide(_cross(*self._information), -v @ _curvature(at) @ v))
        q = volume * _cross(gap, phi_slope @ v) / _cross(*self._phi_slope)
        return float(np.sign(_cross(moved, v)) * q)

    def _canonical(self, a: float, b: float, at: Surface) -> tuple[Array, Array]:
        """φ at (a, b), and its derivatives φ′ with a row for each part of φ."""
        if self.pivotal:
            # Fraser, Reid and Wu: how ln L changes as the data are shifted and stretched.
            slope = np.array([at.a, at.b])
            return b * slope, b * _curvature(at) + np.outer(slope, [0.0, 1.0])
        # Severini: the covariance of the rows' ln L with their scores at the maximum.
        products = self._weighted_scores @ self.peak.likelihood.by_row(a, b).T
        return products[:, 0], products[:, 1:]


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
    gain = 1e-13

    def __init__(self, adjustment: Adjustment, critical: float, sides: tuple[int, ...] = (LOWER, UPPER)) -> None:
        super().__init__(adjustment.peak, critical, wald=False)
        self.adjustment, self.sides = adjustment, sides

    def _limit(self, best_at: Callable[[float], Held], estimate: float, error: float, reach: float, side: int) -> float:
        if side not in self.sides:
            return side * math.inf
        near = NEAR * error

        @cache
        def r_star(value: float) -> float:
            """Signed to rise with the value."""
            held = best_at(value)
            r = math.copysign(math.sqrt(2 * max(self.peak.value - held.value, 0.0)), value - estimate)
            return r + self.adjustment.shift(held, r) if math.isfinite(r) else r

        def excess(value: float) -> float:
            if abs(value - estimate) >= near:
                return r_star(value) - side * self.critical
            ends = [estimate - near, estimate + near]
            return float(np.interp(value, ends, [r_star(end) for end in ends])) - side * self.critical

        # Only its sign matters, and that is known unless the confidence is low.
        at_estimate = -side * self.critical if self.critical > LARGEST_SHIFT + NEAR else excess(estimate)
        return _first_crossing(excess, estimate, at_estimate, error, reach)


def _first_crossing(excess: Function, estimate: float, at_estimate: float, error: float, reach: float) -> float:
    """The first zero of a mostly rising function. The steps are short, since r* can turn back."""
    before, was = estimate, at_estimate
    # At a low confidence both bounds can lie on one side of the estimate.
    direction = LOWER if was > 0 else UPPER
    distance, step = 0.0, error / 2
    while distance < reach:
        distance = min(distance + step, reach)
        value = estimate + direction * distance
        now = excess(value)
        if direction * now >= 0:
            return find_root(excess, before, value, was, now, 1e-9 * min(error, 1.0))
        before, was, step = value, now, 1.4 * step
    return direction * math.inf


def _is_pivotal(data: LifeData) -> bool:
    """Whether shifting and stretching the data gives another sample of the same test, as when it stops at a failure."""
    if data.inspected or data.truncated:
        return False
    return bool(np.isin(data.start[~data.failed], data.start[data.failed]).all())


def _curvature(at: Surface) -> Array:
    return np.array([[at.aa, at.ab], [at.ab, at.bb]])


def _cross(u: Array, v: Array) -> float:
    """[u, v], which is also the determinant of a matrix with these rows."""
    return float(u[0] * v[1] - u[1] * v[0])
