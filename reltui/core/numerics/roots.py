"""A root of a function of one variable.

Importing scipy.optimize takes longer than any command here runs, and its brentq refuses the
infinite values that a likelihood takes at the edge of its range.
"""

import math
from collections.abc import Callable

from reltui.core.numerics.floats import EPSILON

Function = Callable[[float], float]

# Bisection alone needs this many steps to cross the whole range of floats.
MOST_STEPS = 2200


def find_root(
    f: Function, a: float, b: float, fa: float | None = None, fb: float | None = None, tolerance: float = 0.0
) -> float:
    """A zero of `f` between two points where its signs differ, by Chandrupatla's method.

    It is found to the last digits, or to within `tolerance` where that is wider.
    """
    fa = f(a) if fa is None else fa
    fb = f(b) if fb is None else fb
    if fa == 0 or fb == 0:
        return a if fa == 0 else b
    share = min(max(fa / (fa - fb), 0.01), 0.99) if math.isfinite(fa - fb) and fa != fb else 0.5
    for _ in range(MOST_STEPS):
        x = a + share * (b - a)
        fx = f(x)
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        best = a if abs(fa) < abs(fb) else b
        near = 2 * EPSILON * abs(best) + tolerance + math.ulp(0.0)
        if fx == 0 or abs(b - a) <= 2 * near:
            break
        share = 0.5
        if fc != fb and fc != fa and fa != fb:
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
                share = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        margin = near / abs(b - a)
        share = min(max(share, margin), 1 - margin)
    return best


def root_beyond(
    f: Function, start: float, value: float, step: float, limit: float, tolerance: float = 0.0, growth: float = 2.0
) -> float | None:
    """The first zero of `f` met in growing steps from `start`, where it is `value`, or None by `limit`."""
    while (limit - start) * step > 0:
        x = min(start + step, limit) if step > 0 else max(start + step, limit)
        fx = f(x)
        if (fx > 0) != (value > 0) or fx == 0:
            return find_root(f, start, x, value, fx, tolerance)
        start, value, step = x, fx, growth * step
    return None
