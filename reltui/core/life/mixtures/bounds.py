"""Bounds on a mixture. Both sides of every quantity are followed at once, from every peak that is high enough.

A quantity g is held by a spring: whatever maximises ln L − k·(g − anchor)²/2 lies on g's profile. So no constraint
has to be solved, and the anchor is moved outward until ln L has fallen far enough.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices
from reltui.core.errors import InputError
from reltui.core.laws.law import Law
from reltui.core.life.mixtures.likelihood import LEAST_Z, MOST_Z, Slopes, Terms, height, log_likelihood, outer
from reltui.core.life.mixtures.terms import Rows
from reltui.core.numerics.batch_newton import Surface, climb_all
from reltui.core.numerics.confidence import ANY, LOWER, UPPER, Pair
from reltui.core.numerics.floats import exp

SIDES = np.array([LOWER, UPPER], dtype=float)
# A bound that is further than this, in its coordinate and in standard errors too, is open.
REACH, ERRORS = 25.0, 10.0
MOST_PEAKS = 3
# A part e^SHEER times as narrow as all the failures is as good as a step, and too stiff to follow further.
SHEER = 6.0


@dataclass(frozen=True, eq=False)
class Maxima:
    """The peaks of a mixture's likelihood, the highest first, and the height of the plain Weibull's."""

    kind: type[Law]
    names: tuple[str, ...]
    rows: Rows
    terms: Terms
    x: Array
    value: Array
    covariance: Array
    weibull: float

    def parameter(self, name: str, at: float) -> float:
        if name == "fraction":
            return 1 / (1 + exp(-at))
        return exp(at) / self.rows.width if name.startswith("shape") else self.age(at)

    def age(self, y: float) -> float:
        return exp(self.rows.centre + self.rows.width * y)

    def law(self, x: Array) -> Law:
        return self.kind(**{name: self.parameter(name, at) for name, at in zip(self.names, x.tolist(), strict=True)})

    def standard_errors(self) -> dict[str, float]:
        found = {}
        for index, name in enumerate(self.names):
            value = self.parameter(name, float(self.x[0, index]))
            slope = 1 - value if name == "fraction" else 1.0 if name.startswith("shape") else self.rows.width
            found[name] = value * slope * math.sqrt(self.covariance[0, index, index])
        return found


class Extremes(NamedTuple):
    """Each bound, and the point at which it is reached. An open bound has the furthest point that was tried."""

    bound: Array
    x: Array


class MixtureBounds:
    cut_short = False

    def __init__(self, top: Maxima, critical: float, wald: bool) -> None:
        self.top, self.critical, self.wald = top, critical, wald
        self._floor = float(top.value[0]) - critical**2 / 2

    def parameters(self) -> dict[str, Pair]:
        top, size = self.top, len(self.top.names)
        if size == 5 and top.weibull > self._floor and not self.wald:
            # One population will do, and then the other can be anything.
            pairs = [ANY] * size
        else:
            found = self._extremes(_coordinates, np.repeat(np.arange(size), 2), np.tile(SIDES, size))
            ends = found.bound.reshape(size, 2)
            if not self.wald:
                steepest = ends[0:-1:2, 1]
                steepest[steepest > np.maximum(SHEER, top.x[0, 0:-1:2] + 2)] = np.inf
            pairs = [(low, high) for low, high in ends.tolist()]
        return {
            name: (top.parameter(name, low), top.parameter(name, high))
            for name, (low, high) in zip(top.names, pairs, strict=True)
        }

    def z(self, time: float) -> Pair:
        with np.errstate(all="ignore"):
            estimate = float(np.log(self.top.law(self.top.x[0]).cumulative_hazard(time)))
            if not LEAST_Z / 2 < estimate < MOST_Z / 2:
                return estimate, estimate
            low, high = self._extremes(height, self.top.rows.y(np.full(2, time)), SIDES).bound.tolist()
        return low, high

    def time(self, z: float) -> Pair:
        """The allowed law that has failed most by some age has an earlier B-life. Repeating that finds the earliest."""
        top, life = self.top, partial(self._life, reliability=math.exp(-math.exp(z)))
        with np.errstate(all="ignore"):
            estimate = life(top.x[0])
            y = np.full(2, estimate)
            if len(top.names) == 3:
                # The ends of the fraction's range say whether so many may never fail, and whether they may ever.
                most, least = self._extremes(_coordinates, np.full(2, 2), -SIDES).x
                y = np.array([min(estimate, life(most)), max(estimate, life(least))])
            if self.wald and math.isfinite(estimate):
                gradient = height(top.x[:1], np.array([estimate])).gradient[0]
                error = math.sqrt(gradient @ top.covariance[0] @ gradient) / abs(gradient[1:-1:2].sum())
                y = np.where(np.isinf(y), y, estimate + SIDES * self.critical * error)
                return top.age(y[0]), top.age(y[1])
            live = np.flatnonzero(np.isfinite(y))
            for _ in range(30):
                if not live.size:
                    break
                found = self._extremes(height, y[live], -SIDES[live])
                gained = np.maximum(SIDES[live] * (np.array([life(x) for x in found.x]) - y[live]), 0.0)
                y[live] += SIDES[live] * gained
                live = live[np.isfinite(y[live]) & (gained > 0.01 * np.minimum(np.abs(y[live] - estimate), 1.0))]
            y[live] = SIDES[live] * np.inf
        return top.age(y[0]), top.age(y[1])

    def _life(self, x: Array, reliability: float) -> float:
        """The y of a B-life. It is found for a law in y's own units, which no data's unit can overflow."""
        top = self.top
        values = [*np.exp(np.clip(x[:-1], -700, 700)).tolist(), 1 / (1 + math.exp(-np.clip(x[-1], -700, 36)))]
        try:
            return float(np.log(top.kind(**dict(zip(top.names, values, strict=True))).time_at(reliability)))
        except InputError:
            return math.inf

    def _extremes(self, quantity: Callable[[Array, Array], Slopes], which: Array, sides: Array) -> Extremes:
        """`which` tells `quantity` what each bound is of: a coordinate's place, or an age."""
        top, size = self.top, len(sides)
        peaks = 1 if self.wald else max(min(int((top.value > self._floor + 0.01).sum()), MOST_PEAKS), 1)
        peak, which, sides = np.repeat(np.arange(peaks), size), np.tile(which, peaks), np.tile(sides, peaks)
        with np.errstate(all="ignore"):
            found = self._follow(lambda x, lanes: quantity(x, which[lanes]), peak, sides)
        furthest = np.argmax((sides * found.bound).reshape(peaks, size), axis=0) * size + np.arange(size)
        return Extremes(found.bound[furthest], found.x[furthest])

    def _follow(self, quantity: Surface, peak: Indices, sides: Array) -> Extremes:
        top, lanes = self.top, np.arange(len(sides))
        x, summit = top.x[peak], top.value[peak]
        estimate, gradient, _ = quantity(x, lanes)
        lean = (top.covariance[peak] @ gradient[:, :, None])[:, :, 0]
        error = np.maximum(np.sqrt((lean * gradient).sum(axis=1)), 1e-150)
        critical = np.sqrt(2 * (summit - self._floor))
        straight = (sides * critical / error)[:, None] * lean
        if self.wald or self.critical < 1e-3:
            return Extremes(estimate + sides * critical * error, x + straight)

        # The anchor's distance from the estimate, and those known to be too short and too long.
        distance = np.minimum(critical * error, 1.0)
        short, long = np.zeros_like(distance), np.full_like(distance, np.inf)
        bound, reach = sides * np.inf, np.maximum(REACH, ERRORS * np.minimum(error, REACH))
        inside, last = x.copy(), x.copy()
        for _ in range(40):
            anchor = estimate + sides * distance
            stiffness = 100 / np.maximum(distance, np.minimum(error, 1.0)) ** 2
            surface = partial(self._sprung, quantity, lanes, anchor, stiffness)
            ends = climb_all(surface, x[lanes], 1e-7, 25)
            last[lanes] = ends.x
            held = quantity(ends.x, lanes).value
            stretch, gone = sides[lanes] * (anchor[lanes] - held), sides[lanes] * (held - estimate[lanes])
            fall = summit[lanes] - ends.value - stiffness[lanes] * stretch**2 / 2
            root = np.sqrt(2 * np.maximum(fall, 1e-12))
            missing, within = critical[lanes] - root, root < critical[lanes]
            # The spring's pull is the profile's slope, which gives Newton's step for the root of the deviance.
            step = missing * root / np.maximum(stiffness[lanes] * stretch, 1e-300)
            short[lanes[within]], long[lanes[~within]] = distance[lanes[within]], distance[lanes[~within]]
            inside[lanes[within]] = ends.x[within]
            x[lanes] = np.where((missing > -0.5)[:, None], ends.x, inside[lanes])

            crossed = np.abs(missing) < 1e-4
            # Where the profile drops at once, the bound is at the drop.
            dropped = ~crossed & (short[lanes] > (1 - 1e-3) * long[lanes]) & (np.abs(missing) > 0.01)
            bound[lanes[crossed]] = (held + sides[lanes] * np.clip(step, -0.01 * gone, 0.01 * gone))[crossed]
            bound[lanes[dropped]], last[lanes[dropped]] = anchor[lanes[dropped]], inside[lanes[dropped]]
            guess = gone + step + stretch * critical[lanes] / root
            middle = np.where(np.isinf(long), 3 * short, (short + long) / 2)[lanes]
            usable = (guess > short[lanes]) & (guess < np.minimum(long, 3 * distance)[lanes])
            distance[lanes] = np.where(usable, guess, middle)
            lanes = lanes[~crossed & ~dropped & (short[lanes] < reach[lanes])]
            if not lanes.size:
                break
        bound[lanes] = (estimate + sides * long)[lanes]
        return Extremes(bound, last)

    def _sprung(
        self, quantity: Surface, lanes: Indices, anchor: Array, stiffness: Array, x: Array, live: Indices
    ) -> Slopes:
        lanes = lanes[live]
        at, held, k = log_likelihood(self.top.terms, x), quantity(x, lanes), stiffness[lanes]
        off = held.value - anchor[lanes]
        hessian = at.hessian - k[:, None, None] * (outer(held.gradient) + off[:, None, None] * held.hessian)
        value = np.where(np.isfinite(hessian).all(axis=(1, 2)), at.value - k * off**2 / 2, -np.inf)
        return Slopes(value, at.gradient - (k * off)[:, None] * held.gradient, hessian)


def _coordinates(x: Array, places: Array) -> Slopes:
    gradient = np.eye(x.shape[1])[places.astype(np.intp)]
    return Slopes((x * gradient).sum(axis=1), gradient, np.zeros((*x.shape, x.shape[1])))
