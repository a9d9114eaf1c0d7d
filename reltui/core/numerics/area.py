"""The area under a falling reliability curve, wherever on the time axis it falls."""

import math
from collections.abc import Callable

import numpy as np

from reltui.core.checks import Array

TOLERANCE = 1e-11


def _clenshaw_curtis(panels: int) -> Array:
    """The weights on [0, 1] of the rule whose nodes are (1 − cos(πj/panels))/2."""
    angles = np.arange(panels + 1) * math.pi / panels
    degrees = np.arange(panels + 1)
    integrals = np.array([0.0 if k % 2 else 1 / (1 - k * k) for k in range(panels + 1)])
    return np.asarray(np.linalg.solve(np.cos(np.outer(degrees, angles)), integrals), dtype=np.float64)


def area_under(reliability: Callable[[Array], Array], tail_power: float) -> float | None:
    """∫p dt from 0, by adaptive quadrature in ln t. None if much of it lies beyond the range of a float.

    The curve never rises, so a panel's two ends bound its area. That finds a sharp drop at any age, and
    dismisses the hundreds of decades where nothing happens at almost no cost.
    """
    nodes = (1 - np.cos(np.arange(17) * math.pi / 16)) / 2
    fine, coarse = _clenshaw_curtis(16), _clenshaw_curtis(8)
    edges = np.linspace(-705.0, 705.0, 31)
    heights = reliability(np.exp(edges))
    area = heights[0] * math.exp(edges[0])
    if math.isfinite(tail_power) and (alive := np.flatnonzero(heights > 1e-200)).size:
        # A tail like t^−k is added in closed form, unless it is negligible before p underflows.
        last = alive[-1]
        if heights[last] < 1e-100:
            edges, heights = edges[: last + 1], heights[: last + 1]
            area += heights[-1] * math.exp(edges[-1]) / (tail_power - 1)
            heights = np.append(heights, 0.0)
    beyond = heights[-1] * math.exp(edges[-1])
    low, high, top, bottom = edges[:-1], edges[1:], heights[: len(edges) - 1], heights[1 : len(edges)]
    while low.size:
        span = np.exp(high) - np.exp(low)
        allowed = TOLERANCE * (area + float(bottom @ span))
        settled = ((top - bottom) * span <= allowed) | (high - low < 1e-12)
        area += float(((top + bottom) / 2 * span)[settled].sum())
        low, high, top, bottom = (values[~settled] for values in (low, high, top, bottom))
        # Wide panels, and those with most of the curve's fall inside, are halved before any rule is tried.
        ready = (high - low < 6) & (top - bottom < 0.6 * heights[0])
        t = np.exp(low[ready, None] + (high - low)[ready, None] * nodes)
        values = reliability(np.append(t, np.exp((low + high) / 2)))
        middle, integrand = (
            values[t.size :],
            values[: t.size].reshape(t.shape) * t * (high - low)[ready, None],
        )
        good = np.abs(integrand @ fine - integrand[:, ::2] @ coarse) <= 100 * allowed
        area += float((integrand @ fine)[good].sum())
        split = ~ready
        split[ready] = ~good
        half = ((low + high) / 2)[split]
        low, high = np.append(low[split], half), np.append(half, high[split])
        top, bottom = np.append(top[split], middle[split]), np.append(middle[split], bottom[split])
    return float(area) if beyond <= 1e-9 * area else None
