"""The log-likelihood of an accelerated test with its exact derivatives, and Newton's method on it.

As in a plain fit, z = b·y − a for a unit-free y. Here a is a straight line in the standardised stresses, so z is
linear in θ = (a₀, a₁, …, b). Without entry ages the log-likelihood is concave in θ, and whatever a bound holds fixed
is a plane, on which it is concave too.
"""

import math
from typing import NamedTuple

import numpy as np

from reltui.core.accelerated.stress import StressData
from reltui.core.checks import Array, Mask
from reltui.core.laws.standard import Family
from reltui.core.life.location_scale.likelihood import NARROW, Likelihood, interval_terms
from reltui.core.progress import still_working


class Point(NamedTuple):
    theta: Array
    value: float
    slope: Array
    curvature: Array


class Regression:
    def __init__(self, data: StressData, family: Family) -> None:
        self.data, self.family = data, family
        life = data.life
        # It supplies the scale of y.
        self.pooled = pooled = Likelihood(life, family)
        x = data.x(data.levels)
        self._centre = data.failures @ x / life.failures
        self.span = x.max(axis=0) - x.min(axis=0)
        self.design = self.standardised(x)
        self.size = x.shape[1] + 2

        def dz(rows: Mask, y: Array) -> Array:
            """The derivatives of these rows' z by θ, a column for each."""
            return np.concatenate([-self.design.T[:, data.level[rows]], y[None]])

        early = life.failed & (life.start == 0)
        between = life.failed & ~early & ~life.exact
        gaps = np.log1p((life.end[between] - life.start[between]) / life.start[between]) / pooled.width
        narrow = between.copy()
        narrow[between] = gaps < NARROW
        exact, wide, late = life.exact | narrow, between & ~narrow, life.entry > 0

        self._constant = float(life.count[narrow] @ np.log(gaps[gaps < NARROW]))
        if weight := float(life.count @ life.exact):
            self._constant += pooled.density_constant(weight, float(life.count * life.exact @ pooled.typical) / weight)
        self._exact_weight = float(life.count @ exact)
        # With left- and right-censored rows alone, the formula goes on through b = 0.
        self.positive = bool(exact.any() or wide.any() or late.any())

        standard, running = family.standard, ~life.failed
        self._terms = [
            (terms, dz(rows, pooled.typical[rows]), life.count[rows])
            for terms, rows in ((standard.log_density, exact), (standard.log_survival, running))
            if rows.any()
        ]
        if early.any():
            self._terms.append((standard.log_failure, dz(early, pooled.y(life.end[early])), life.count[early]))
        if late.any():
            self._terms.append((standard.log_survival, dz(late, pooled.y(life.entry[late])), -life.count[late]))
        self._intervals = None
        if wide.any():
            self._intervals = dz(wide, pooled.y(life.start[wide])), dz(wide, pooled.y(life.end[wide])), life.count[wide]

    def standardised(self, x: Array) -> Array:
        """For rows of x, the multipliers of (a₀, a₁, …)."""
        return np.column_stack([np.ones(len(x)), (x - self._centre) / self.span])

    def at(self, theta: Array) -> Point:
        """Call it with numpy's warnings off. Where it overflows, the value is −∞."""
        still_working()
        value, slope, curvature = self._constant, np.zeros(self.size), np.zeros((self.size, self.size))
        b = float(theta[-1])
        if self.positive and not b > 0:
            return Point(theta, -math.inf, slope, curvature)
        for terms, dz, weight in self._terms:
            log, first, second = terms(theta @ dz)
            value += float(weight @ log)
            slope += dz @ (weight * first)
            curvature += (dz * (weight * second)) @ dz.T
        if self._intervals:
            starts, ends, weight = self._intervals
            at_start, at_end, mixed = interval_terms(self.family.standard, theta @ starts, theta @ ends)
            value += float(weight @ at_start[0])
            cross = (starts * (weight * mixed)) @ ends.T
            curvature += cross + cross.T
            for dz, (_, first, second) in ((starts, at_start), (ends, at_end)):
                slope += dz @ (weight * first)
                curvature += (dz * (weight * second)) @ dz.T
        if n := self._exact_weight:
            value += n * math.log(b)
            slope[-1] += n / b
            curvature[-1, -1] -= n / b / b
        return Point(theta, value if math.isfinite(value + curvature.sum()) else -math.inf, slope, curvature)

    def free(self) -> Array:
        """As columns, the directions in which θ may move: all, or all but b."""
        return np.eye(self.size)[:, : -1 if self.family.fixed_spread else None]

    def climb(self, point: Point, free: Array, gain: float = 0.0, enough: float = math.inf) -> tuple[Point, bool]:
        """The highest point reached along the free directions, and whether it is a peak.

        Where only the height is wanted, it stops once a step would add less than `gain`, or at the height `enough`.
        """
        rounding = 1e-12 * (abs(self._constant) + self.data.life.failures)
        share = 1.0
        for _ in range(80 if gain else 300):
            if not -math.inf < point.value < enough:
                break
            bends, axes = np.linalg.eigh(-free.T @ point.curvature @ free)
            axes = free @ axes
            # Where entry ages have bent the surface upwards, the step still goes uphill.
            sizes = np.abs(bends)
            step = axes @ (point.slope @ axes / np.maximum(sizes, 1e-15 * sizes.max() + 1e-300))
            rise, b = float(point.slope @ step), float(point.theta[-1])
            length = float((np.abs(step) / (1 + np.abs(point.theta))).max())
            if rise < 2 * gain or (length < 1e-8 and abs(step[-1]) <= 1e-8 * abs(b) + 1e-12):
                return point._replace(theta=point.theta + step), bool(bends[0] > 1e-14 * bends[-1])
            # Along a curved ridge every step is cut short, so the next starts near the last one's share.
            share = min(1.0, 8 * share, 20 / length, 0.9 * b / -step[-1] if self.positive and step[-1] < 0 else 1.0)
            # Close to the peak the rise is lost in the rounding of the value, and the step is trusted.
            least = point.value - (1.0 if rise < rounding + 1e-12 * abs(point.value) else 0.0)
            while (trial := self.at(point.theta + share * step)).value < least:
                if (share := share / 2) < 1e-12:
                    return point, False
            point, risen = trial, trial.value - point.value
            if (self.positive and point.theta[-1] < 1e-9) or (gain and risen < gain):
                break
        return point, False
