"""Newton's method from many starts at once, for a function that gives its own derivatives.

On short data a pass costs the same for twenty points as for one. The coordinates must be free of units.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices, Mask
from reltui.core.life.mixtures.likelihood import Slopes

# The function at some points, given also which of the climbs they belong to.
Surface = Callable[[Array, Indices], Slopes]

# On a ridge that rises to a limit, the curvature fades with the slope. No peak is as flat as this.
FLATTEST = 1e-4


class Ends(NamedTuple):
    x: Array
    value: Array
    hessian: Array
    # Whether the climb ended on a peak, and not on a ridge, a saddle or a slope.
    on_peak: Mask


def climb_all(
    surface: Surface, starts: Array, gain: float, steps: int, astray: Callable[[Array], Mask] | None = None
) -> Ends:
    """Climb until a step would add less than `gain`, or until the point is `astray`."""
    x = starts.copy()
    value, gradient, hessian = surface(x, np.arange(len(x)))
    on_peak, radius = np.zeros(len(x), dtype=bool), np.ones(len(x))
    live = np.flatnonzero(value > -np.inf)
    for _ in range(steps):
        curvatures, axes = np.linalg.eigh(-hessian[live])
        slopes = (gradient[live, None] @ axes)[:, 0]
        newton = slopes / np.maximum(np.abs(curvatures), 1e-12)
        # Each axis is held to the radius by itself, so that a flat one does not hold back the others.
        moves = np.clip(newton, -radius[live, None], radius[live, None])
        rise = (slopes * moves).sum(axis=1) / 2
        trial = x[live] + (axes @ moves[:, :, None])[:, :, 0]
        done = rise < gain
        if done.any():
            top = done & (curvatures[:, 0] > FLATTEST) & (np.abs(newton).max(axis=1) < 0.01)
            top &= (moves == newton).all(axis=1)
            on_peak[live[top]], x[live[top]] = True, trial[top]
            value[live[top]] += rise[top]
            live, trial, moves = live[~done], trial[~done], moves[~done]
        if not live.size:
            break
        there = surface(trial, live)
        higher, length = there.value > value[live], np.abs(moves).max(axis=1)
        radius[live] = np.where(higher, np.minimum(np.maximum(radius[live], 2 * length), 8.0), length / 4)
        moved = live[higher]
        x[moved], value[moved] = trial[higher], there.value[higher]
        gradient[moved], hessian[moved] = there.gradient[higher], there.hessian[higher]
        if astray:
            live = live[~astray(x[live])]
    return Ends(x, value, hessian, on_peak)
