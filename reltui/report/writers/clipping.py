"""Cutting lines and points to a graph's frame, which is the unit square."""

import numpy as np

from reltui.core.checks import Array

# What lies on the frame may be computed to lie this far outside it, in shares of an axis.
ROUNDING = 1e-6
# Further points are brought in to here, so that the difference of two is finite and keeps its digits near the frame.
FAR = 1e9


def inside(x: Array, y: Array) -> tuple[Array, Array]:
    """The points that lie in the unit square. One that is not finite does not."""
    seen = np.maximum(np.abs(x - 0.5), np.abs(y - 0.5)) <= 0.5 + ROUNDING
    return x[seen], y[seen]


def clipped(x: Array, y: Array) -> list[tuple[Array, Array]]:
    """The runs of a line that lie in the unit square. A point that is not finite breaks the line."""
    if len(x) > 1 and x.min() >= 0 and x.max() <= 1 and y.min() >= 0 and y.max() <= 1:
        return [(x, y)]
    with np.errstate(all="ignore"):
        ends = np.stack([np.clip(x, -FAR, FAR), np.clip(y, -FAR, FAR)])
        ends[:, ~(np.isfinite(x) & np.isfinite(y))] = np.nan
        start, move = ends[:, :-1], np.diff(ends)
        # Liang and Barsky: how far along each segment it is inside each pair of edges.
        edges = np.stack([(-ROUNDING - start) / move, (1 + ROUNDING - start) / move])
        enter = np.maximum(edges.min(axis=0).max(axis=0), 0)
        leave = np.minimum(edges.max(axis=0).min(axis=0), 1)
        seen = np.flatnonzero(enter <= leave)
        first, last = (np.clip(start + move * share, 0, 1)[:, seen] for share in (enter, leave))
    breaks = np.flatnonzero((np.diff(seen) > 1) | (leave[seen][:-1] < 1)) + 1
    runs = zip(np.split(first, breaks, axis=1), np.split(last, breaks, axis=1), strict=True)
    return [(np.append(a[0, 0], b[0]), np.append(a[1, 0], b[1])) for a, b in runs if a.size]
