"""Many samples of life data at once, in the z of a location-scale law: their refits and their distances from them.

Call everything here with numpy's warnings off.
"""

from typing import NamedTuple

import numpy as np

from reltui.core.checks import TINY, Array, Indices, Mask
from reltui.core.laws.standard import Family, Standard, Terms
from reltui.core.life.censoring import NARROW
from reltui.core.life.location_scale.likelihood import interval_terms
from reltui.core.progress import still_working

MOST_STEPS = 30
# A Newton step this short leaves an error of about its square.
SETTLED = 3e-3
GRID_POINTS = 128


class Rows(NamedTuple):
    """Units of `weight` that fail between `low` and `high`. Each row belongs to the sample of its `owner`."""

    owner: Indices
    low: Array
    high: Array
    weight: Array

    def where(self, chosen: Mask) -> "Rows":
        if chosen.all():
            return self
        return Rows(self.owner[chosen], self.low[chosen], self.high[chosen], self.weight[chosen])

    def moved(self, a: Array, b: Array) -> "Rows":
        shift, stretch = a[self.owner], b[self.owner]
        return self._replace(low=stretch * self.low - shift, high=stretch * self.high - shift)

    def totals(self, size: int) -> Array:
        return np.bincount(self.owner, self.weight, size).astype(np.float64)


class Samples(NamedTuple):
    """The rows by their kind. Entry ages are among the `right_censored`, with negative weights."""

    size: int
    uncensored: Rows
    right_censored: Rows
    left_censored: Rows
    interval_censored: Rows

    @property
    def kinds(self) -> tuple[Rows, ...]:
        return self.uncensored, self.right_censored, self.left_censored, self.interval_censored

    def of(self, chosen: Mask) -> "Samples":
        return Samples(self.size, *(rows.where(chosen[rows.owner]) for rows in self.kinds))

    def moved(self, a: Array, b: Array) -> "Samples":
        return Samples(self.size, *(rows.moved(a, b) for rows in self.kinds))


def by_kind(size: int, failures: Rows, survived: Rows) -> Samples:
    exact, left = failures.high - failures.low < NARROW, failures.low == -np.inf
    survived = survived.where((survived.weight != 0) & (survived.low > -np.inf))
    return Samples(size, failures.where(exact), survived, failures.where(left), failures.where(~exact & ~left))


def refit(samples: Samples, family: Family) -> tuple[Array, Array, Mask]:
    """For each sample, the (a, b) for which b·z − a is likeliest to be standard, and whether it has one."""
    size = samples.size
    a, b, da, db = np.zeros(size), np.ones(size), np.zeros(size), np.zeros(size)
    best, found = np.full(size, -np.inf), np.zeros(size, dtype=np.bool_)
    active = size
    for _ in range(MOST_STEPS):
        still_working()
        value, ga, gb, aa, ab, bb = _derivatives(samples, family.standard, a + da, b + db)
        rose = (value >= best) & np.isfinite(value) & ~found
        a, b, best = np.where(rose, a + da, a), np.where(rose, b + db, b), np.where(rose, value, best)
        # Under left truncation the log-likelihood need not be concave, so the curvatures are taken as negative.
        ratio = ab / -np.abs(aa)
        next_b = np.zeros(size) if family.fixed_spread else (gb - ratio * ga) / np.abs(bb - ratio * ab)
        next_a = ga / np.abs(aa) - ratio * next_b
        share = np.minimum(1.0, 0.7 * b / np.abs(next_b))
        da, db = np.where(rose, share * next_a, da / 2), np.where(rose, share * next_b, db / 2)
        settled = rose & (np.abs(next_a) < SETTLED) & (np.abs(next_b) < SETTLED * b)
        a, b = np.where(settled, a + da, a), np.where(settled, b + db, b)
        found |= settled
        if found.all():
            break
        if (left := size - int(found.sum())) < active / 2:
            samples, active = samples.of(~found), left
    return a, b, found


def _derivatives(samples: Samples, standard: Standard, a: Array, b: Array) -> Array:
    """Each sample's ln L and its derivatives in a, b, aa, ab and bb."""
    total = np.zeros((6, samples.size))

    def add(rows: Rows, *parts: Array) -> None:
        for line, part in zip(total, parts, strict=True):
            line += np.bincount(rows.owner, rows.weight * part, samples.size)

    def add_points(rows: Rows, y: Array, terms: Terms) -> None:
        value, first, second = terms
        add(rows, value, -first, first * y, second, -second * y, second * y * y)

    for rows, y, terms in (
        (samples.uncensored, samples.uncensored.low, standard.log_density),
        (samples.right_censored, samples.right_censored.low, standard.log_survival),
        (samples.left_censored, samples.left_censored.high, standard.log_failure),
    ):
        if y.size:
            add_points(rows, y, terms(b[rows.owner] * y - a[rows.owner]))
    if (rows := samples.interval_censored).low.size:
        y1, y2, moved = rows.low, rows.high, rows.moved(a, b)
        at_start, at_end, mixed = interval_terms(standard, moved.low, moved.high)
        add_points(rows, y1, at_start)
        add_points(rows, y2, at_end)
        add(rows, 0 * y1, 0 * y1, 0 * y1, 2 * mixed, -mixed * (y1 + y2), 2 * mixed * y1 * y2)
    exact = samples.uncensored.totals(samples.size)
    total[0] += exact * np.log(b)
    total[2] += exact / b
    total[5] -= exact / b / b
    return total


def anderson_darling(samples: Samples, standard: Standard, units: float) -> Array:
    """A² of samples that are complete, and so have the same number of rows."""
    z, weight = (column.reshape(samples.size, -1) for column in (samples.uncensored.low, samples.uncensored.weight))
    order = np.argsort(z)
    z, weight = np.take_along_axis(z, order, 1), np.take_along_axis(weight, order, 1)
    # The mean of 2i − 1 over the ranks that a row's units take.
    rank = 2 * np.cumsum(weight, axis=1) - weight
    log_p = standard.log_survival(z)[0]
    log_q = np.log(np.maximum(-np.expm1(log_p), TINY))
    return np.asarray(-units - (weight * (rank * log_q + (2 * units - rank) * log_p)).sum(axis=1) / units)


def log_odds_grid(units: float) -> Array:
    """Even steps in ln(q/p), out to where a hundredth of a unit is expected."""
    reach = np.log(100 * units)
    return np.linspace(-reach, reach, GRID_POINTS)


def excess_failures(samples: Samples, standard: Standard, units: float, grid: Array) -> Array:
    """For each sample and each point of the grid, the failures seen by then less those that the law expects.

    A unit whose age at failure is not known is spread over the ages that it may have, as the law spreads it.
    """
    q, width = 1 / (1 + np.exp(-grid)), len(grid) + 1
    level, slope = np.zeros(samples.size * width), np.zeros(samples.size * width)

    def place(rows: Rows, z: Array) -> tuple[Array, Indices]:
        """q at z, and the first point of the sample's grid that is not before it."""
        log_p = standard.log_survival(z)[0]
        failed = -np.expm1(log_p)
        steps = np.ceil((np.log(failed) - log_p - grid[0]) / (grid[1] - grid[0]))
        return failed, rows.owner * width + np.clip(np.nan_to_num(steps), 0, len(grid)).astype(np.intp)

    exact = samples.uncensored
    level += np.bincount(place(exact, exact.low)[1], exact.weight, len(level))
    for rows in (samples.right_censored, samples.left_censored, samples.interval_censored):
        (low, first), (high, past) = place(rows, rows.low), place(rows, rows.high)
        rise = np.where(past > first, rows.weight / (high - low), 0.0)
        slope += np.bincount(first, rise, len(level)) - np.bincount(past, rise, len(level))
        level += np.bincount(past, rows.weight + rise * low, len(level)) - np.bincount(first, rise * low, len(level))
    level, slope = (np.cumsum(changes.reshape(-1, width)[:, :-1], axis=1) for changes in (level, slope))
    # Left-truncated units are expected through their own rows, which have negative weights.
    entered = samples.right_censored.where(samples.right_censored.weight < 0).totals(samples.size)
    return np.asarray(level + (slope - (units + entered)[:, None]) * q)


def distance(excess: Array, units: float, grid: Array) -> Array:
    """∫ excess²/(n·q·p) dq, which for complete data is A²."""
    return np.asarray((excess * excess).sum(axis=1) * (grid[1] - grid[0]) / units)
