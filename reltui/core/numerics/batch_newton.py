"""Newton's method from many starts at once, for a function that gives its own derivatives.

On short data a pass costs the same for twenty points as for one. The coordinates must be free of units.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices, Mask


class Derivatives(NamedTuple):
    """A function at each point, with its gradient and its Hessian."""

    value: Array
    gradient: Array
    hessian: Array


# The function at some points, given also their places in the batch.
BatchObjective = Callable[[Array, Indices], Derivatives]

# On a ridge that rises to a limit, the curvature fades with the gradient. No peak is as flat as this.
FLATTEST = 1e-4
# A curvature is taken as at least this, so that a step has a length.
LEAST_CURVATURE = 1e-12


class Ends(NamedTuple):
    x: Array
    value: Array
    hessian: Array
    # Whether the search ended on a peak, and not on a ridge, a saddle or a slope.
    on_peak: Mask


def maximise_all(
    objective: BatchObjective,
    starts: Array,
    tolerance: float,
    steps: int,
    diverged: Callable[[Array], Mask] | None = None,
) -> Ends:
    """Search, within a trust radius, until a step would gain less than `tolerance` or the point has `diverged`."""
    x = starts.copy()
    value, gradient, hessian = objective(x, np.arange(len(x)))
    on_peak, radius = np.zeros(len(x), dtype=bool), np.ones(len(x))
    active = np.flatnonzero(value > -np.inf)
    for _ in range(steps):
        curvatures, axes = np.linalg.eigh(-hessian[active])
        along_axes = (gradient[active, None] @ axes)[:, 0]
        newton = along_axes / np.maximum(np.abs(curvatures), LEAST_CURVATURE)
        # Each axis is held to the radius by itself, so that a flat one does not hold back the others.
        moves = np.clip(newton, -radius[active, None], radius[active, None])
        predicted = (along_axes * moves).sum(axis=1) / 2
        trial = x[active] + (axes @ moves[:, :, None])[:, :, 0]
        done = predicted < tolerance
        if done.any():
            top = done & (curvatures[:, 0] > FLATTEST) & (np.abs(newton).max(axis=1) < 0.01)
            top &= (moves == newton).all(axis=1)
            on_peak[active[top]], x[active[top]] = True, trial[top]
            value[active[top]] += predicted[top]
            active, trial, moves = active[~done], trial[~done], moves[~done]
        if not active.size:
            break
        there = objective(trial, active)
        higher, length = there.value > value[active], np.abs(moves).max(axis=1)
        radius[active] = np.where(higher, np.minimum(np.maximum(radius[active], 2 * length), 8.0), length / 4)
        moved = active[higher]
        x[moved], value[moved] = trial[higher], there.value[higher]
        gradient[moved], hessian[moved] = there.gradient[higher], there.hessian[higher]
        if diverged:
            active = active[~diverged(x[active])]
    return Ends(x, value, hessian, on_peak)
