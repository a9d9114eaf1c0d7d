"""The area under a falling reliability curve, wherever on the time axis it falls."""

import math
from collections.abc import Callable

import numpy as np

from reltui.core.checks import Array

# The error allowed in one panel, as a share of the whole area.
TOLERANCE = 1e-11
# The coarse rule may differ from the fine one by this many times as much, since the fine one's error is far smaller.
_COARSE_ALLOWANCE = 100
# The area is refused if more than this share of it may lie beyond the range of a float.
_MOST_BEYOND = 1e-9
# A panel this narrow in ln t is not halved again, since its ends are only a few roundings apart.
_NARROWEST = 1e-12
# A power-law tail is added in closed form from a p between these: far out, but before p underflows.
_TAIL_FROM, _TAIL_UNTIL = 1e-100, 1e-200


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
    p = reliability(np.exp(edges))
    area = p[0] * math.exp(edges[0])
    if math.isfinite(tail_power) and (alive := np.flatnonzero(p > _TAIL_UNTIL)).size:
        # A tail like t^−k is added in closed form, unless it is negligible before p underflows.
        last = alive[-1]
        if p[last] < _TAIL_FROM:
            edges, p = edges[: last + 1], p[: last + 1]
            area += p[-1] * math.exp(edges[-1]) / (tail_power - 1)
            p = np.append(p, 0.0)
    beyond = p[-1] * math.exp(edges[-1])
    low, high, top, bottom = edges[:-1], edges[1:], p[: len(edges) - 1], p[1 : len(edges)]
    while low.size:
        span = np.exp(high) - np.exp(low)
        allowed = TOLERANCE * (area + float(bottom @ span))
        done = ((top - bottom) * span <= allowed) | (high - low < _NARROWEST)
        area += float(((top + bottom) / 2 * span)[done].sum())
        low, high, top, bottom = (values[~done] for values in (low, high, top, bottom))
        # Wide panels, and those with most of the curve's fall inside, are halved before any rule is tried.
        ready = (high - low < 6) & (top - bottom < 0.6 * p[0])
        t = np.exp(low[ready, None] + (high - low)[ready, None] * nodes)
        values = reliability(np.append(t, np.exp((low + high) / 2)))
        middle = values[t.size :]
        integrand = values[: t.size].reshape(t.shape) * t * (high - low)[ready, None]
        good = np.abs(integrand @ fine - integrand[:, ::2] @ coarse) <= _COARSE_ALLOWANCE * allowed
        area += float((integrand @ fine)[good].sum())
        split = ~ready
        split[ready] = ~good
        half = ((low + high) / 2)[split]
        low, high = np.append(low[split], half), np.append(half, high[split])
        top, bottom = np.append(top[split], middle[split]), np.append(middle[split], bottom[split])
    return float(area) if beyond <= _MOST_BEYOND * area else None
