"""The maximum of a log-likelihood of a few coordinates, from its values alone.

Newton's method, with central differences taken along the axes of the last curvature, each about one standard error
long. So a narrow, slanted ridge is as easy as a round hill. A step costs k² + k + 1 values for k coordinates.
The coordinates must be free of units and of limits, such as logarithms, so that a change of 1 is a large one.
"""

import math
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.numerics.floats import EPSILON
from reltui.core.progress import still_working

MOST_STEPS = 200


class Objective(NamedTuple):
    log_likelihood: Callable[[Array], float]
    # About how many terms the sum has. Its rounding error grows with them, also where they cancel.
    terms: float

    def height(self, x: Array) -> float:
        """One pass over the data. Where the model overflows it is −∞."""
        still_working()
        with np.errstate(all="ignore"):
            value = self.log_likelihood(x)
        return value if math.isfinite(value) else -math.inf

    def rounding(self, value: float) -> float:
        return EPSILON * (abs(value) + self.terms + 100)


class Optimum(NamedTuple):
    """Where a climb ended. Only a peak has a covariance: any other end is no estimate."""

    x: Array
    value: float
    covariance: Array | None = None
    # Whether the climb was stopped on a slope, by overflow or for want of steps.
    stalled: bool = False


def climb(hill: Objective, x: Array, covariance: Array | None = None, gain: float = 1e-11) -> Optimum:
    """Climb from `x` until a step would add less than `gain`. A guess at the covariance saves steps."""
    value = hill.height(x)
    if not x.size or value == -math.inf:
        return Optimum(x, value, stalled=value == -math.inf)
    frame = 0.1 * np.eye(len(x)) if covariance is None else _frame(covariance)
    longest = 2.0
    for _ in range(MOST_STEPS):
        noise = hill.rounding(value)
        # The second difference that is aimed at: well above the rounding, yet small enough to be a curvature.
        aim = max(4 * math.sqrt(noise), 1e5 * noise)
        h = min(math.sqrt(aim), 0.05 / np.abs(frame).max())
        slope, bend = _differences(hill, x, value, h * frame)
        if not (np.isfinite(slope).all() and np.isfinite(bend).all()):
            frame = frame / 30
            if np.abs(frame).max() < 1e-14:
                break
            continue
        curvatures, turn = np.linalg.eigh(-bend / h**2)
        slope, axes, flat = turn.T @ slope / h, frame @ turn, 30 * noise / h**2
        sizes = np.maximum(np.abs(curvatures), flat)
        moves = slope / sizes
        # On a saddle the slope can be zero, and the way up is along the axis that curves upward.
        upward = curvatures < -flat
        moves[upward] = np.copysign(np.maximum(np.abs(moves), sizes**-0.5), slope)[upward]
        step, rise = axes @ moves, float(slope @ moves) / 2

        before, frame = frame, _shortened(axes / np.sqrt(sizes))
        stretches = np.linalg.svd(np.linalg.lstsq(before, frame, rcond=None)[0], compute_uv=False)
        settled = stretches.min() > 0.1 and stretches.max() < 10
        found = (axes / sizes) @ axes.T if curvatures.min() > flat else None
        if settled and found is not None and rise < max(gain, 10 * noise):
            return Optimum(x + step, value + rise, found)
        if settled and found is None and not upward.any() and rise < max(gain, flat):
            return Optimum(x, value)

        asked = min(1.0, longest / max(np.abs(step).max(), 1e-300))
        share, higher = _stride(hill, x, value, step, asked, rise, longest)
        if not share and settled:
            # A rise this small is within the error of the differences.
            return Optimum(x, value, found) if rise < 1e-6 else Optimum(x, value, stalled=True)
        if share * np.abs(step).max() > longest / 2:
            longest *= 2
        x, value = x + share * step, higher
    return Optimum(x, value, stalled=True)


def confirmed(hill: Objective, summit: Optimum) -> Optimum:
    """The summit, less its covariance if the hill does not really fall away on both sides of it.

    A ridge that bends as it rises to a limit can pass for a weak peak, so the weakest direction is profiled.
    """
    if summit.covariance is None:
        return summit
    variances, axes = np.linalg.eigh(summit.covariance)
    if variances[-1] < 1:
        return summit
    others = axes[:, :-1]

    def best_beside(x: Array) -> float:
        across = Objective(lambda y: hill.log_likelihood(x + others @ y), hill.terms)
        return climb(across, np.zeros(len(x) - 1), np.diag(variances[:-1])).value

    beside = max(best_beside(summit.x + side * axes[:, -1]) for side in (-1, 1))
    if beside > summit.value - 0.05 / variances[-1]:
        return Optimum(summit.x, summit.value)
    return summit


def _frame(covariance: Array) -> Array:
    variances, axes = np.linalg.eigh(covariance)
    return np.asarray(axes * np.sqrt(np.clip(variances, 1e-28, 1.0)))


def _shortened(frame: Array) -> Array:
    """The same ellipsoid with no axis longer than 1: a flat direction has no standard error to go by."""
    axes, lengths, _ = np.linalg.svd(frame)
    return np.asarray(axes * np.minimum(lengths, 1.0))


def _differences(hill: Objective, x: Array, value: float, offsets: Array) -> tuple[Array, Array]:
    """The first and second central differences along the columns of `offsets`."""
    ahead = np.array([hill.height(x + offset) - value for offset in offsets.T])
    behind = np.array([hill.height(x - offset) - value for offset in offsets.T])
    with np.errstate(all="ignore"):
        bend = np.diag(ahead + behind)
        for i, j in combinations(range(len(x)), 2):
            both = offsets[:, i] + offsets[:, j]
            diagonal = (hill.height(x + both) - value) + (hill.height(x - both) - value)
            bend[i, j] = bend[j, i] = (diagonal - bend[i, i] - bend[j, j]) / 2
        return (ahead - behind) / 2, bend


def _stride(
    hill: Objective, x: Array, value: float, step: Array, share: float, rise: float, longest: float
) -> tuple[float, float]:
    """The share of `step` to take, and the height there. The share is 0 if no part of the step leads up."""
    for _ in range(30):
        if (higher := hill.height(x + share * step)) > value:
            break
        share /= 4
        if share * rise < hill.rounding(value):
            return 0.0, value
    else:
        return 0.0, value
    # On a slope like −e^x Newton's steps stay short, and gain more than they promise.
    if share == 1 and higher - value > 1.15 * rise:
        while 2 * share * np.abs(step).max() <= longest and (further := hill.height(x + 2 * share * step)) > higher:
            share, higher = 2 * share, further
    return share, higher
