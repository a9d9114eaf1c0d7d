"""The maximum of a log-likelihood of a few coordinates, from its values alone.

Newton's method, with central differences taken along the axes of the last Hessian, each about one standard error
long. So a narrow, slanted ridge is as easy as a round peak. A step costs k² + k + 1 values for k coordinates.
The coordinates must be free of units and of limits, such as logarithms, so that a change of 1 is a large one.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from reltui.core.checks import TINY, Array
from reltui.core.numerics.floats import EPSILON
from reltui.core.numerics.line_search import line_search
from reltui.core.progress import still_working

MOST_STEPS = 200
# The search stops when its next step would gain less than this.
TOLERANCE = 1e-11
# A predicted gain under this is within the error of the differences.
DIFFERENCE_ERROR = 1e-6
# A second difference must be this many times the rounding error, to be a curvature and not noise.
ABOVE_ROUNDING = 1e5
# An axis shorter than this is lost in the rounding of the coordinates.
SHORTEST_AXIS = 1e-14


class Objective(NamedTuple):
    log_likelihood: Callable[[Array], float]
    # About how many terms the sum has. Its rounding error grows with them, also where they cancel.
    terms: float

    def value(self, x: Array) -> float:
        """One pass over the data. Where the model overflows it is −∞."""
        still_working()
        with np.errstate(all="ignore"):
            value = self.log_likelihood(x)
        return value if math.isfinite(value) else -math.inf

    def rounding(self, value: float) -> float:
        return EPSILON * (abs(value) + self.terms + 100)


class Optimum(NamedTuple):
    """Where a search ended. Only a local maximum has a covariance: any other end is no estimate."""

    x: Array
    value: float
    covariance: Array | None = None
    # Whether the objective was still rising when the search was stopped, by overflow or for want of steps.
    stalled: bool = False


def maximise(objective: Objective, x: Array, covariance: Array | None = None, tolerance: float = TOLERANCE) -> Optimum:
    """Search from `x` until a step would gain less than `tolerance`. A guess at the covariance saves steps."""
    value = objective.value(x)
    if not x.size or value == -math.inf:
        return Optimum(x, value, stalled=value == -math.inf)
    frame = 0.1 * np.eye(len(x)) if covariance is None else _frame(covariance)
    radius = 2.0
    for _ in range(MOST_STEPS):
        noise = objective.rounding(value)
        h = min(math.sqrt(max(4 * math.sqrt(noise), ABOVE_ROUNDING * noise)), 0.05 / np.abs(frame).max())
        first, second = _differences(objective, x, value, h * frame)
        if not (np.isfinite(first).all() and np.isfinite(second).all()):
            frame = frame / 30
            if np.abs(frame).max() < SHORTEST_AXIS:
                break
            continue
        curvatures, rotation = np.linalg.eigh(-second / h**2)
        score, axes, flat = rotation.T @ first / h, frame @ rotation, 30 * noise / h**2
        sizes = np.maximum(np.abs(curvatures), flat)
        moves = score / sizes
        # On a saddle the score can be zero, and the way up is along the axis that curves upward.
        upward = curvatures < -flat
        moves[upward] = np.copysign(np.maximum(np.abs(moves), sizes**-0.5), score)[upward]
        step, predicted = axes @ moves, float(score @ moves) / 2

        before, frame = frame, _shortened(axes / np.sqrt(sizes))
        stretches = np.linalg.svd(np.linalg.lstsq(before, frame, rcond=None)[0], compute_uv=False)
        settled = stretches.min() > 0.1 and stretches.max() < 10
        found = (axes / sizes) @ axes.T if curvatures.min() > flat else None
        if settled and found is not None and predicted < max(tolerance, 10 * noise):
            return Optimum(x + step, value + predicted, found)
        if settled and found is None and not upward.any() and predicted < max(tolerance, flat):
            return Optimum(x, value)

        longest = radius / max(float(np.abs(step).max()), TINY)
        if higher := line_search(partial(_along, objective, x, step), value, predicted, longest, noise):
            if np.abs(higher.x - x).max() > radius / 2:
                radius *= 2
            x, value = higher.x, higher.value
        elif settled:
            return Optimum(x, value, found) if predicted < DIFFERENCE_ERROR else Optimum(x, value, stalled=True)
    return Optimum(x, value, stalled=True)


def confirmed(objective: Objective, optimum: Optimum) -> Optimum:
    """The optimum, less its covariance if the objective does not really drop on both sides of it.

    A ridge that curves as it rises to a limit can pass for a weak maximum, so the weakest direction is profiled.
    """
    if optimum.covariance is None:
        return optimum
    variances, axes = np.linalg.eigh(optimum.covariance)
    if variances[-1] < 1:
        return optimum
    others = axes[:, :-1]

    def best_beside(x: Array) -> float:
        across = Objective(lambda y: objective.log_likelihood(x + others @ y), objective.terms)
        return maximise(across, np.zeros(len(x) - 1), np.diag(variances[:-1])).value

    beside = max(best_beside(optimum.x + side * axes[:, -1]) for side in (-1, 1))
    if beside > optimum.value - 0.05 / variances[-1]:
        return Optimum(optimum.x, optimum.value)
    return optimum


def _along(objective: Objective, x: Array, step: Array, multiple: float) -> Optimum:
    return Optimum(moved := x + multiple * step, objective.value(moved))


def _frame(covariance: Array) -> Array:
    variances, axes = np.linalg.eigh(covariance)
    return np.asarray(axes * np.sqrt(np.clip(variances, SHORTEST_AXIS**2, 1.0)))


def _shortened(frame: Array) -> Array:
    """The same ellipsoid with no axis longer than 1: a flat direction has no standard error to go by."""
    axes, lengths, _ = np.linalg.svd(frame)
    return np.asarray(axes * np.minimum(lengths, 1.0))


def _differences(objective: Objective, x: Array, value: float, offsets: Array) -> tuple[Array, Array]:
    """The first and second central differences along the columns of `offsets`."""
    ahead = np.array([objective.value(x + offset) - value for offset in offsets.T])
    behind = np.array([objective.value(x - offset) - value for offset in offsets.T])
    with np.errstate(all="ignore"):
        second = np.diag(ahead + behind)
        for i, j in combinations(range(len(x)), 2):
            both = offsets[:, i] + offsets[:, j]
            diagonal = (objective.value(x + both) - value) + (objective.value(x - both) - value)
            second[i, j] = second[j, i] = (diagonal - second[i, i] - second[j, j]) / 2
        return (ahead - behind) / 2, second
