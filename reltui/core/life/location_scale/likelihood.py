"""The log-likelihood of a location-scale law, with its score and Hessian. It serves plain and accelerated fits alike.

Times become y = (t or ln t − centre)/width, so that the unit of time drops out, and z = b·y − a. In an accelerated
test a = a₀ + a₁·x₁ + …, for stresses x; a plain fit has no stress. So z is linear in θ = (a₀, a₁, …, b), and without
left truncation the log-likelihood is concave in θ: Newton's method cannot be misled.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices, Mask
from reltui.core.laws.standard import Family, Standard, Terms
from reltui.core.life.binning import SHORT, binned_line
from reltui.core.life.censoring import SAME_AGE, RowKinds, log_interval_probability, row_kinds
from reltui.core.life.data import LifeData
from reltui.core.numerics.newton import Point
from reltui.core.progress import still_working

# The rounding error of the log-likelihood, as a share of the size of its terms.
ROUNDING = 1e-12
# Beyond this b, the spread is lost in the rounding of the ages.
STEEPEST = 1e15
# A ratio of ages beyond this, either way, may have overflowed or lost digits.
EXTREME_RATIO = 1e300


class Ages:
    """One kind of term: values of y with their weights and stresses, and the `rows` of the data that they come from."""

    def __init__(self, y: Array, weight: Array, stresses: Array, rows: Indices) -> None:
        self.y, self.weight, self.stresses, self.rows = y, weight, stresses, rows
        self._binned: dict[int, Ages | None] = {}

    @cached_property
    def dz(self) -> Array:
        """The derivatives of z by θ, with a column for each age."""
        dz = np.empty((len(self.stresses) + 2, self.y.size))
        dz[0], dz[1:-1], dz[-1] = -1.0, -self.stresses, self.y
        return dz

    @cached_property
    def weighted_dz(self) -> Array:
        return self.dz * self.weight

    def binned_for(self, b: float) -> Ages:
        """As few ages as give the same sums at this b. Every standard law is smooth over a unit of z."""
        if self.y.size <= SHORT or self.stresses.size or not 0 < b < STEEPEST:
            return self
        # One set of bins serves every b up to a power of two, and is twice as fine as that needs.
        power = max(math.ceil(math.log2(b)), 2)
        if power not in self._binned:
            y, weight = binned_line(self.y, self.weight, 0.5 / 2**power)
            self._binned[power] = Ages(y, weight, np.empty((0, y.size)), self.rows) if y.size < self.y.size else None
        return self._binned[power] or self


NO_AGES = Ages(np.empty(0), np.empty(0), np.empty((0, 0)), np.empty(0, np.intp))


class Rows(NamedTuple):
    uncensored: Ages
    right_censored: Ages
    left_censored: Ages
    # Left truncation divides by p(entry), so these are survived ages with negative weights.
    entries: Ages
    # The two ends of each interval.
    starts: Ages
    ends: Ages


def interval_terms(standard: Standard, z1: Array, z2: Array) -> tuple[Terms, Terms, Array]:
    """ln(p(start) − p(end)) with its derivatives in each end's z, and the mixed second derivative."""
    value = log_interval_probability(
        standard.log_survival(z1)[0],
        standard.log_survival(z2)[0],
        lambda some: (standard.log_failure(z1[some])[0], standard.log_failure(z2[some])[0]),
    )
    (f1, g1, _), (f2, g2, _) = standard.log_density(z1), standard.log_density(z2)
    r1, r2 = np.exp(f1 - value), np.exp(f2 - value)
    return (value, -r1, -r1 * (g1 + r1)), (0 * r2, r2, np.where(r2 > 0, r2 * (g2 - r2), 0.0)), r1 * r2


class Likelihood:
    """`stresses` has a row for each stress, centred and free of units, and a column for each row of the data.

    Use it with numpy's warnings off: far from the maximum it overflows.
    """

    def __init__(self, data: LifeData, family: Family, stresses: Array | None = None) -> None:
        self.data, self.family = data, family
        self.stresses = np.empty((0, len(data.start))) if stresses is None else stresses
        self.size = len(self.stresses) + 2
        self._unit = float(data.middle[np.argmax(data.failed)])
        y = self._raw(data.middle)
        self._centre = float((data.count * data.failed) @ y) / data.failures
        y -= self._centre
        # No y is beyond 4, so the first e^z of the search cannot overflow.
        self.width = max(float(y.max()), -float(y.min())) / 4
        if family.fixed_spread or self.width < SAME_AGE:
            self.width = family.fixed_spread or 1.0
        y /= self.width
        self.middle_y = y

    def _raw(self, t: Array) -> Array:
        ratio = t / self._unit
        if not self.family.log_time:
            return ratio
        if ratio.min(initial=1.0) > 1 / EXTREME_RATIO and ratio.max(initial=1.0) < EXTREME_RATIO:
            return np.log(ratio, out=ratio)
        return np.log(t) - math.log(self._unit)

    def y(self, t: Array) -> Array:
        return (self._raw(t) - self._centre) / self.width

    def location(self, y: float) -> float:
        """The t, or ln t, that a y stands for."""
        raw = self._centre + self.width * y
        return raw + math.log(self._unit) if self.family.log_time else raw * self._unit

    def coordinates(self, location: float, spread: float) -> Array:
        """The θ of a law that no stress changes."""
        return np.array([(location - self.location(0.0)) / spread, *[0.0] * (self.size - 2), self.y_unit / spread])

    @property
    def y_unit(self) -> float:
        """The change in t, or ln t, for each unit of y."""
        return self.width if self.family.log_time else self.width * self._unit

    @cached_property
    def free(self) -> Array:
        """As columns, the directions in which θ may move: all, or all but b."""
        return np.eye(self.size, self.size - 1 if self.family.fixed_spread else self.size)

    def log_jacobian(self, weight: float, mean_y: float) -> float:
        """Σ ln(dy/dt) over uncensored failures of this total weight and mean y."""
        return -weight * (math.log(self.y_unit) + (self.location(mean_y) if self.family.log_time else 0.0))

    @cached_property
    def kinds(self) -> RowKinds:
        return row_kinds(self.data, self.family)

    @cached_property
    def rows(self) -> Rows:
        data, kinds = self.data, self.kinds

        def ages(chosen: Mask, t: Array | None = None, sign: float = 1.0) -> Ages:
            if not (rows := chosen.nonzero()[0]).size:
                return NO_AGES
            y = self.middle_y[rows] if t is None else self.y(t[rows])
            return Ages(y, sign * data.count[rows], self.stresses.take(rows, axis=1), rows)

        return Rows(
            ages(kinds.uncensored),
            ages(kinds.right_censored),
            ages(kinds.left_censored, data.end),
            ages(kinds.left_truncated, data.entry, sign=-1.0),
            ages(kinds.interval_censored, data.start),
            ages(kinds.interval_censored, data.end),
        )

    @cached_property
    def uncensored_weight(self) -> float:
        return float(self.rows.uncensored.weight.sum())

    @cached_property
    def constant(self) -> float:
        """The part of the log-likelihood that depends on no parameter: it carries densities back to time."""
        ages, weight = self.rows.uncensored, self.uncensored_weight
        mean_y = float((ages.weight * ages.y).sum()) / weight if weight else 0.0
        return self.log_jacobian(weight, mean_y) + self.kinds.log_widths

    @cached_property
    def positive(self) -> bool:
        """Whether b must be above zero. With left- and right-censored rows alone, the formula goes on through zero."""
        return bool(self.uncensored_weight or self.rows.starts.y.size or self.data.truncated)

    def rounding(self, value: float) -> float:
        return ROUNDING * (abs(value) + abs(self.constant) + self.data.failures)

    @cached_property
    def _single_ages(self) -> list[tuple[Ages, Callable[[Array], Terms]]]:
        """The rows that are not intervals, each kind with its term."""
        standard = self.family.standard
        terms = standard.log_density, standard.log_survival, standard.log_failure, standard.log_survival
        return [(ages, term) for ages, term in zip(self.rows[:4], terms, strict=True) if ages.y.size]

    def _interval_terms(self, theta: Array) -> tuple[Terms, Terms, Array]:
        return interval_terms(self.family.standard, theta.dot(self.rows.starts.dz), theta.dot(self.rows.ends.dz))

    def at(self, theta: Array) -> Point:
        still_working()
        b = float(theta[-1])
        value, score, hessian = self.constant, np.zeros(self.size), np.zeros((self.size, self.size))
        if self.positive and not 0 < b < math.inf:
            return Point(theta, -math.inf, score, hessian)
        parts = [(few := ages.binned_for(b), term(theta.dot(few.dz))) for ages, term in self._single_ages]
        if (starts := self.rows.starts).y.size:
            at_start, at_end, mixed = self._interval_terms(theta)
            parts += [(starts, at_start), (self.rows.ends, at_end)]
            cross = (starts.weighted_dz * mixed).dot(self.rows.ends.dz.T)
            hessian += cross + cross.T
        for ages, (log, first, second) in parts:
            value += float(ages.weight.dot(log))
            score += ages.weighted_dz.dot(first)
            hessian += (ages.weighted_dz * second).dot(ages.dz.T)
        if n := self.uncensored_weight:
            value += n * math.log(b)
            score[-1] += n / b
            hessian[-1, -1] -= n / b / b
        return Point(
            theta, value if math.isfinite(value + hessian[0, 0] + hessian[-1, -1]) else -math.inf, score, hessian
        )

    def _unbinned_terms(self, theta: Array) -> Iterator[tuple[Ages, Terms]]:
        for ages, term in self._single_ages:
            yield ages, term(theta.dot(ages.dz))
        if self.rows.starts.y.size:
            yield from zip(self.rows[4:], self._interval_terms(theta)[:2], strict=True)

    def by_row(self, theta: Array) -> Array:
        """A column for one unit of each row of the data: its log-likelihood, less a constant, and then its score."""
        found, b = np.zeros((1 + self.size, len(self.middle_y))), float(theta[-1])
        for ages, (log, first, _) in self._unbinned_terms(theta):
            found[:, ages.rows] += np.concatenate([log[None], first * ages.dz]) * np.sign(ages.weight)
        if self.uncensored_weight:
            found[0] += np.log(b) * self.kinds.uncensored
            found[-1] += self.kinds.uncensored / b
        return found

    def threshold_score(self, theta: Array) -> float:
        """How fast the log-likelihood of a log-time law rises as every age is lowered alike."""
        b, total = float(theta[-1]), 0.0
        for ages, (_, first, _) in self._unbinned_terms(theta):
            slope = first - self.width / b if ages is self.rows.uncensored else first
            total += float(ages.weight @ (slope * np.exp(-self.width * ages.y)))
        return -total * b / self.width / math.exp(self.location(0.0))
