"""The log-likelihood of life data under a location-scale law, with its derivatives.

Times become y = (t or ln t − centre)/width, so that the unit of time drops out, and z = b·y − a. In
(a, b) the log-likelihood is concave unless there are entry ages, so Newton's method cannot be misled.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reltui.core.checks import Array, Mask
from reltui.core.laws.standard import Family, Standard, Terms
from reltui.core.life.binning import SHORT, condensed_line
from reltui.core.life.data import LifeData
from reltui.core.progress import still_working

# An interval narrower than this, in y, is a density times a width: a difference of p would cancel.
NARROW = 1e-5


class Surface(NamedTuple):
    """The log-likelihood at one (a, b), and its first and second derivatives."""

    value: float
    a: float
    b: float
    aa: float
    ab: float
    bb: float


class Points:
    """Values of y with their weights."""

    def __init__(self, y: Array, weight: Array) -> None:
        self.y, self.weight = y, weight
        self._condensed: dict[int, Points | None] = {}

    @cached_property
    def moments(self) -> Array:
        return np.stack([self.weight, self.weight * self.y, self.weight * self.y * self.y])

    def enough_for(self, b: float) -> "Points":
        """As few points as give the same sums at this b. Every standard law is smooth over a unit of z."""
        if self.y.size <= SHORT or not 0 < b < 1e15:
            return self
        # One set serves every b up to a power of two, with cells half as wide as that needs.
        power = max(math.ceil(math.log2(b)), 2)
        if power not in self._condensed:
            smooth_over, entered = 0.5 / 2**power, self.weight < 0
            y, weight = condensed_line(self.y[~entered], self.weight[~entered], smooth_over)
            entries, counts = condensed_line(self.y[entered], -self.weight[entered], smooth_over)
            fewer = Points(np.append(y, entries), np.append(weight, -counts))
            self._condensed[power] = fewer if fewer.y.size < self.y.size else None
        return self._condensed[power] or self

    def surface(self, terms: Terms) -> Array:
        slope, curvature = self.moments[:2] @ terms[1], self.moments @ terms[2]
        return np.array([self.weight @ terms[0], -slope[0], slope[1], curvature[0], -curvature[1], curvature[2]])


class Rows(NamedTuple):
    exact: Points
    # Suspensions, and entry ages with negative weights.
    survived: Points
    early: Points
    starts: Points
    ends: Points
    # Which of the intervals are so narrow that they stand at the end of `exact`.
    narrow: Mask
    # The part of the log-likelihood that depends on no parameter: it carries densities back to time.
    constant: float


def interval_terms(standard: Standard, z1: Array, z2: Array) -> tuple[Terms, Terms, Array]:
    """ln(p(start) − p(end)) with its derivatives in each end's z, and the mixed second derivative."""
    larger, smaller = standard.log_survival(z1)[0], standard.log_survival(z2)[0]
    # Far to the left both p round to 1, and the difference is taken between the q instead.
    if (left := smaller > -1e-100).any():
        larger = np.where(left, standard.log_failure(z2)[0], larger)
        smaller = np.where(left, standard.log_failure(z1)[0], smaller)
    value = larger + np.log(-np.expm1(smaller - larger))
    (f1, g1, _), (f2, g2, _) = standard.log_density(z1), standard.log_density(z2)
    r1, r2 = np.exp(f1 - value), np.exp(f2 - value)
    return (value, -r1, -r1 * (g1 + r1)), (0 * r2, r2, np.where(r2 > 0, r2 * (g2 - r2), 0.0)), r1 * r2


class Likelihood:
    def __init__(self, data: LifeData, family: Family) -> None:
        self.data, self.family = data, family
        typical = data.start
        if data.inspected:
            typical = np.where(data.failed, data.start / 2 + data.end / 2, data.start)
        self._unit = float(typical[np.argmax(data.failed)])
        y = self._raw(typical)
        self._centre = float((data.count * data.failed) @ y) / data.failures
        y -= self._centre
        # No y is beyond 4, so the first e^z of the search cannot overflow.
        self.width = max(float(y.max()), -float(y.min())) / 4 or 1.0
        if family.fixed_spread or self.width < 1e-14:
            self.width = family.fixed_spread or 1.0
        y /= self.width
        self.typical = y

    def _raw(self, t: Array) -> Array:
        ratio = t / self._unit
        if not self.family.log_time:
            return ratio
        if ratio.min(initial=1.0) > 1e-300 and ratio.max(initial=1.0) < 1e300:
            return np.log(ratio, out=ratio)
        return np.log(t) - math.log(self._unit)

    def y(self, t: Array) -> Array:
        return (self._raw(t) - self._centre) / self.width

    def location(self, y: float) -> float:
        """The t, or ln t, that a y stands for."""
        raw = self._centre + self.width * y
        return raw + math.log(self._unit) if self.family.log_time else raw * self._unit

    def coordinates(self, location: float, spread: float) -> tuple[float, float]:
        """The (a, b) of a law."""
        return (location - self.location(0.0)) / spread, self.stretch / spread

    @property
    def stretch(self) -> float:
        """The change in t, or ln t, for each unit of y."""
        return self.width if self.family.log_time else self.width * self._unit

    def density_constant(self, weight: float, mean_y: float) -> float:
        """Σ ln(dy/dt) over exact failures of this total weight and mean y."""
        return -weight * (math.log(self.stretch) + (self.location(mean_y) if self.family.log_time else 0.0))

    @cached_property
    def rows(self) -> Rows:
        data = self.data

        def points(t: Array, chosen: Mask) -> Points:
            return Points(self.y(t[chosen]), data.count[chosen])

        exact = Points(self.typical[data.exact], data.count[data.exact])
        weight, moment = float(exact.weight.sum()), float((exact.weight * exact.y).sum())
        constant = self.density_constant(weight, moment / weight) if weight else 0.0
        between = data.failed & ~data.exact & (data.start > 0)
        starts, ends = points(data.start, between), points(data.end, between)
        gaps = (data.end[between] - data.start[between]) / (data.start[between] if self.family.log_time else self._unit)
        gaps = (np.log1p(gaps) if self.family.log_time else gaps) / self.width
        if (narrow := gaps < NARROW).any():
            constant += float(starts.weight[narrow] @ np.log(gaps[narrow]))
            exact = Points(
                np.append(exact.y, (starts.y + gaps / 2)[narrow]),
                np.append(exact.weight, starts.weight[narrow]),
            )
            starts, ends = (Points(side.y[~narrow], side.weight[~narrow]) for side in (starts, ends))
        running, late = ~data.failed, data.entry > 0
        survived = Points(
            np.append(self.typical[running], self.y(data.entry[late])),
            np.append(data.count[running], -data.count[late]),
        )
        early = points(data.end, data.failed & (data.start == 0))
        return Rows(exact, survived, early, starts, ends, narrow, float(constant))

    def at(self, a: float, b: float) -> Surface:
        """Call it with numpy's warnings off: far from the maximum it overflows, and gives a NaN or −∞."""
        still_working()
        rows, standard = self.rows, self.family.standard
        total = np.zeros(6)
        for points, terms in (
            (rows.exact, standard.log_density),
            (rows.survived, standard.log_survival),
            (rows.early, standard.log_failure),
        ):
            if points.y.size:
                few = points.enough_for(b)
                total += few.surface(terms(b * few.y - a))
        if rows.starts.y.size:
            total += self._intervals(a, b)
        value, da, db, aa, ab, bb = total.tolist()
        n = self._exact_weight
        return Surface(value + n * math.log(b) + rows.constant, da, db + n / b, aa, ab, bb - n / b / b)

    @cached_property
    def _exact_weight(self) -> float:
        return float(self.rows.exact.weight.sum())

    def _interval_terms(self, a: float, b: float) -> tuple[Terms, Terms, Array]:
        return interval_terms(self.family.standard, b * self.rows.starts.y - a, b * self.rows.ends.y - a)

    def _intervals(self, a: float, b: float) -> Array:
        starts, ends = self.rows.starts, self.rows.ends
        first, second, mixed = self._interval_terms(a, b)
        weight, moment = starts.moments[:2]
        cross = [2 * weight @ mixed, -(moment + ends.moments[1]) @ mixed, 2 * (moment * ends.y) @ mixed]
        return np.asarray(starts.surface(first) + ends.surface(second) + np.array([0, 0, 0, *cross]))

    def by_row(self, a: float, b: float) -> Array:
        """For one unit of each row of the data: its ln L, less a constant, and the slopes of that in a and in b."""
        rows, standard = self.rows, self.family.standard
        exact, running, late, early, between = self._row_numbers

        def part(points: Points, terms: Terms) -> Array:
            return np.stack([terms[0], -terms[1], terms[1] * points.y])

        found = np.empty((3, len(self.typical)))
        of_b = np.array([[math.log(b)], [0.0], [1 / b]])
        found[:, exact] = part(rows.exact, standard.log_density(b * rows.exact.y - a)) + of_b
        found[:, early] = part(rows.early, standard.log_failure(b * rows.early.y - a))
        first, second, _ = self._interval_terms(a, b)
        found[:, between] = part(rows.starts, first) + part(rows.ends, second)
        survived = part(rows.survived, standard.log_survival(b * rows.survived.y - a))
        found[:, running] = survived[:, : len(running)]
        found[:, late] -= survived[:, len(running) :]
        return found

    @cached_property
    def _row_numbers(self) -> list[NDArray[np.intp]]:
        """Where the points of `rows` came from: the exact, running, late, early and interval rows of the data."""
        data, narrow = self.data, self.rows.narrow
        between = np.flatnonzero(data.failed & ~data.exact & (data.start > 0))
        others = (~data.failed, data.entry > 0, data.failed & (data.start == 0))
        exact = np.append(np.flatnonzero(data.exact), between[narrow])
        return [exact, *map(np.flatnonzero, others), between[~narrow]]

    def shift_slope(self, a: float, b: float) -> float:
        """How fast the log-likelihood of a log-time law rises as every age is lowered alike."""
        rows, standard = self.rows, self.family.standard
        slopes = [
            (rows.exact, standard.log_density(b * rows.exact.y - a)[1] - self.width / b),
            (rows.survived, standard.log_survival(b * rows.survived.y - a)[1]),
            (rows.early, standard.log_failure(b * rows.early.y - a)[1]),
        ]
        if rows.starts.y.size:
            first, second, _ = self._interval_terms(a, b)
            slopes += [(rows.starts, first[1]), (rows.ends, second[1])]
        total = sum(float(p.weight @ (slope * np.exp(-self.width * p.y))) for p, slope in slopes)
        return -total * b / self.width / math.exp(self.location(0.0))
