"""Bounds on a mixture. Both sides of every quantity are followed at once, from every peak that is high enough.

A quantity g is held by a quadratic penalty: whatever maximises ln L − k·(g − target)²/2 lies on g's profile. So no
constraint has to be solved, and the target is moved outward until ln L has dropped far enough.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from reltui.core.checks import TINY, Array, Indices
from reltui.core.errors import InputError
from reltui.core.laws.law import Law
from reltui.core.life.mixtures.likelihood import LEAST_Z, MOST_Z, Terms, log_cumulative_hazard, log_likelihood, outer
from reltui.core.life.mixtures.terms import Rows
from reltui.core.numerics.batch_newton import BatchObjective, Derivatives, maximise_all
from reltui.core.numerics.confidence import ANY, LOWER, UPPER, Pair
from reltui.core.numerics.floats import LARGEST_LOG, exp

SIDES = np.array([LOWER, UPPER], dtype=float)
# A bound that is further than this, in its coordinate and in standard errors too, is open.
REACH, ERRORS = 25.0, 10.0
MOST_PEAKS = 3
# A part e^SHEER times as narrow as all the failures is as good as a step, and too stiff to follow further.
SHEER = 6.0
# The errors allowed in the penalised log-likelihood, in the root of the deviance, and in the place of a sudden drop.
TOLERANCE, ROOT_TOLERANCE, DROP_TOLERANCE = 1e-7, 1e-4, 1e-3
# Under this critical value the profile is a parabola, and Wald's bounds are the same.
SMALL_CRITICAL = 1e-3


@dataclass(frozen=True, eq=False)
class Maxima:
    """The peaks of a mixture's likelihood, the highest first, and the plain Weibull's log-likelihood."""

    kind: type[Law]
    names: tuple[str, ...]
    rows: Rows
    terms: Terms
    x: Array
    value: Array
    covariance: Array
    weibull: float

    def parameters(self, x: Array) -> dict[str, float]:
        *parts, odds = x.tolist()
        values = [self.age(at) if index % 2 else exp(at) / self.rows.width for index, at in enumerate(parts)]
        return dict(zip(self.names, [*values, 1 / (1 + exp(-odds))], strict=True))

    def age(self, y: float) -> float:
        return exp(self.rows.centre + self.rows.width * y)

    def law(self, x: Array) -> Law:
        return self.kind(**self.parameters(x))

    def standard_errors(self) -> dict[str, float]:
        values = self.parameters(self.x[0])
        # The derivative of each parameter's logarithm by its coordinate.
        rates = [1.0, self.rows.width] * (len(values) // 2) + [1 - values[self.names[-1]]]
        errors = np.sqrt(np.diag(self.covariance[0])) * rates
        return {name: value * float(error) for (name, value), error in zip(values.items(), errors, strict=True)}


class Extremes(NamedTuple):
    """Each bound, and the point at which it is reached. An open bound has the furthest point that was tried."""

    bound: Array
    x: Array


class MixtureBounds:
    cut_short = False

    def __init__(self, maxima: Maxima, critical: float, wald: bool) -> None:
        self.maxima, self.critical, self.wald = maxima, critical, wald
        self._floor = float(maxima.value[0]) - critical**2 / 2

    def parameters(self) -> dict[str, Pair]:
        maxima, size = self.maxima, len(self.maxima.names)
        if size == 5 and maxima.weibull > self._floor and not self.wald:
            # One population will do, and then the other can be anything.
            ends = np.array([ANY] * size)
        else:
            found = self._extremes(_coordinates, np.repeat(np.arange(size), 2), np.tile(SIDES, size))
            ends = found.bound.reshape(size, 2)
            if not self.wald:
                steepest = ends[0:-1:2, 1]
                steepest[steepest > np.maximum(SHEER, maxima.x[0, 0:-1:2] + 2)] = np.inf
        low, high = map(maxima.parameters, ends.T)
        return {name: (low[name], high[name]) for name in maxima.names}

    def z(self, time: float) -> Pair:
        with np.errstate(all="ignore"):
            estimate = float(np.log(self.maxima.law(self.maxima.x[0]).cumulative_hazard(time)))
            if not LEAST_Z / 2 < estimate < MOST_Z / 2:
                return estimate, estimate
            low, high = self._extremes(
                log_cumulative_hazard, self.maxima.rows.y(np.full(2, time)), SIDES
            ).bound.tolist()
        return low, high

    def time(self, z: float) -> Pair:
        """The allowed law that has failed most by some age has an earlier B-life. Repeating that finds the earliest."""
        maxima, life = self.maxima, partial(self._life, reliability=math.exp(-math.exp(z)))
        with np.errstate(all="ignore"):
            estimate = life(maxima.x[0])
            y = np.full(2, estimate)
            if len(maxima.names) == 3:
                # The ends of the fraction's range say whether so many may never fail, and whether they may ever.
                most, least = self._extremes(_coordinates, np.full(2, 2), -SIDES).x
                y = np.array([min(estimate, life(most)), max(estimate, life(least))])
            if self.wald and math.isfinite(estimate):
                gradient = log_cumulative_hazard(maxima.x[:1], np.array([estimate])).gradient[0]
                error = math.sqrt(gradient @ maxima.covariance[0] @ gradient) / abs(gradient[1:-1:2].sum())
                y = np.where(np.isinf(y), y, estimate + SIDES * self.critical * error)
                return maxima.age(y[0]), maxima.age(y[1])
            active = np.flatnonzero(np.isfinite(y))
            for _ in range(30):
                if not active.size:
                    break
                found = self._extremes(log_cumulative_hazard, y[active], -SIDES[active])
                gained = np.maximum(SIDES[active] * (np.array([life(x) for x in found.x]) - y[active]), 0.0)
                y[active] += SIDES[active] * gained
                active = active[
                    np.isfinite(y[active]) & (gained > 0.01 * np.minimum(np.abs(y[active] - estimate), 1.0))
                ]
            y[active] = SIDES[active] * np.inf
        return maxima.age(y[0]), maxima.age(y[1])

    def _life(self, x: Array, reliability: float) -> float:
        """The y of a B-life. It is found for a law in y's own units, which no data's unit can overflow."""
        maxima = self.maxima
        values = [
            *np.exp(np.clip(x[:-1], -LARGEST_LOG, LARGEST_LOG)).tolist(),
            1 / (1 + math.exp(-np.clip(x[-1], -LARGEST_LOG, 36))),
        ]
        try:
            return float(np.log(maxima.kind(**dict(zip(maxima.names, values, strict=True))).time_at(reliability)))
        except InputError:
            return math.inf

    def _extremes(self, quantity: Callable[[Array, Array], Derivatives], which: Array, sides: Array) -> Extremes:
        """`which` tells `quantity` what each bound is of: a coordinate's place, or an age."""
        maxima, size = self.maxima, len(sides)
        peaks = 1 if self.wald else max(min(int((maxima.value > self._floor + 0.01).sum()), MOST_PEAKS), 1)
        peak, which, sides = np.repeat(np.arange(peaks), size), np.tile(which, peaks), np.tile(sides, peaks)
        with np.errstate(all="ignore"):
            found = self._follow(lambda x, batch: quantity(x, which[batch]), peak, sides)
        furthest = np.argmax((sides * found.bound).reshape(peaks, size), axis=0) * size + np.arange(size)
        return Extremes(found.bound[furthest], found.x[furthest])

    def _follow(self, quantity: BatchObjective, peak: Indices, sides: Array) -> Extremes:
        maxima, batch = self.maxima, np.arange(len(sides))
        x, highest = maxima.x[peak], maxima.value[peak]
        estimate, gradient, _ = quantity(x, batch)
        direction = (maxima.covariance[peak] @ gradient[:, :, None])[:, :, 0]
        error = np.maximum(np.sqrt((direction * gradient).sum(axis=1)), math.sqrt(TINY))
        critical = np.sqrt(2 * (highest - self._floor))
        straight = (sides * critical / error)[:, None] * direction
        if self.wald or self.critical < SMALL_CRITICAL:
            return Extremes(estimate + sides * critical * error, x + straight)

        # The target's distance from the estimate, and those known to be too short and too long.
        distance = np.minimum(critical * error, 1.0)
        short, long = np.zeros_like(distance), np.full_like(distance, np.inf)
        bound, reach = sides * np.inf, np.maximum(REACH, ERRORS * np.minimum(error, REACH))
        inside, last = x.copy(), x.copy()
        for _ in range(40):
            target = estimate + sides * distance
            penalty = 100 / np.maximum(distance, np.minimum(error, 1.0)) ** 2
            objective = partial(self._penalised, quantity, batch, target, penalty)
            ends = maximise_all(objective, x[batch], TOLERANCE, 25)
            last[batch] = ends.x
            held = quantity(ends.x, batch).value
            shortfall, gone = sides[batch] * (target[batch] - held), sides[batch] * (held - estimate[batch])
            drop = highest[batch] - ends.value - penalty[batch] * shortfall**2 / 2
            root = np.sqrt(2 * np.maximum(drop, TOLERANCE**2))
            missing, within = critical[batch] - root, root < critical[batch]
            # The penalty's gradient is the profile's slope, which gives Newton's step for the root of the deviance.
            step = missing * root / np.maximum(penalty[batch] * shortfall, TINY)
            short[batch[within]], long[batch[~within]] = distance[batch[within]], distance[batch[~within]]
            inside[batch[within]] = ends.x[within]
            x[batch] = np.where((missing > -0.5)[:, None], ends.x, inside[batch])

            crossed = np.abs(missing) < ROOT_TOLERANCE
            # Where the profile drops at once, the bound is at the drop.
            dropped = ~crossed & (short[batch] > (1 - DROP_TOLERANCE) * long[batch]) & (np.abs(missing) > 0.01)
            bound[batch[crossed]] = (held + sides[batch] * np.clip(step, -0.01 * gone, 0.01 * gone))[crossed]
            bound[batch[dropped]], last[batch[dropped]] = target[batch[dropped]], inside[batch[dropped]]
            guess = gone + step + shortfall * critical[batch] / root
            middle = np.where(np.isinf(long), 3 * short, (short + long) / 2)[batch]
            usable = (guess > short[batch]) & (guess < np.minimum(long, 3 * distance)[batch])
            distance[batch] = np.where(usable, guess, middle)
            batch = batch[~crossed & ~dropped & (short[batch] < reach[batch])]
            if not batch.size:
                break
        bound[batch] = (estimate + sides * long)[batch]
        return Extremes(bound, last)

    def _penalised(
        self, quantity: BatchObjective, batch: Indices, target: Array, penalty: Array, x: Array, active: Indices
    ) -> Derivatives:
        batch = batch[active]
        at, held, k = log_likelihood(self.maxima.terms, x), quantity(x, batch), penalty[batch]
        off = held.value - target[batch]
        hessian = at.hessian - k[:, None, None] * (outer(held.gradient) + off[:, None, None] * held.hessian)
        value = np.where(np.isfinite(hessian).all(axis=(1, 2)), at.value - k * off**2 / 2, -np.inf)
        return Derivatives(value, at.gradient - (k * off)[:, None] * held.gradient, hessian)


def _coordinates(x: Array, places: Array) -> Derivatives:
    gradient = np.eye(x.shape[1])[places.astype(np.intp)]
    return Derivatives((x * gradient).sum(axis=1), gradient, np.zeros((*x.shape, x.shape[1])))
