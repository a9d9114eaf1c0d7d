"""Roots and maxima in one dimension.

Importing scipy.optimize takes longer than any command here runs, and its brentq refuses the
infinite values that a likelihood takes at the edge of its range.
"""

import math
from collections.abc import Callable

Function = Callable[[float], float]
# A function's value, slope and curvature at a point.
Smooth = Callable[[float], tuple[float, float, float]]

EPSILON = 2.0**-52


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
    for _ in range(2200):
        x = a + share * (b - a)
        fx = f(x)
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        best = a if abs(fa) < abs(fb) else b
        near = 2 * EPSILON * abs(best) + tolerance + 5e-324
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
    f: Function, start: float, value: float, step: float, limit: float, tolerance: float = 0.0
) -> float | None:
    """The first zero of `f` met in doubling steps from `start`, where it is `value`, or None by `limit`."""
    while (limit - start) * step > 0:
        x = min(start + step, limit) if step > 0 else max(start + step, limit)
        fx = f(x)
        if (fx > 0) != (value > 0) or fx == 0:
            return find_root(f, start, x, value, fx, tolerance)
        start, value, step = x, fx, 2 * step
    return None


def climb(f: Smooth, x: float, low: float, high: float, gain: float = 1e-11) -> tuple[float, float]:
    """The place and height of the one peak of `f` in [low, high], by Newton's method inside a bracket.

    It stops when the next step would raise the value by less than `gain`.
    """
    reach, last = 1.0, math.inf
    best = (x, -math.inf)
    for _ in range(200):
        value, slope, curvature = f(x)
        if not math.isfinite(value + slope + curvature):
            # Overflow is far from the peak: go back towards the best point, or towards zero.
            slope, curvature = (best[0] - x if best[1] > -math.inf else -x) or -1.0, 0.0
        elif value >= best[1]:
            best = (x, value)
        step = -slope / curvature if curvature < 0 else math.copysign(math.inf, slope)
        if slope == 0 or (curvature < 0 and slope * step < 2 * gain):
            return (x + step, value + slope * step / 2) if slope else (x, value)
        low, high = (x, high) if slope > 0 else (low, x)
        if abs(step) > reach or abs(step) > 0.7 * last:
            step, reach = math.copysign(min(reach, (high - low) / 2), slope), 2 * reach
        if not low < x + step < high:
            step = (low + high) / 2 - x
        if high - low <= 4 * EPSILON * max(1.0, abs(x)):
            break
        x, last = x + step, abs(step)
    return best


def peak_height(f: Function, low: float, middle: float, high: float) -> float:
    """The highest value of `f`, given a middle point that is higher than both ends, by successive parabolas."""
    f_low, best, f_high = f(low), f(middle), f(high)
    for _ in range(30):
        left, right = (middle - low) * (best - f_high), (high - middle) * (best - f_low)
        shift = ((high - middle) * right - (middle - low) * left) / (2 * (left + right)) if left + right else 0.0
        if not math.isfinite(shift):
            shift = 0.382 * (high - middle if high - middle > middle - low else low - middle)
        value = f(x := middle + shift)
        if not math.isfinite(best) or abs(value - best) <= 1e-9 * abs(best):
            return max(value, best)
        if value > best:
            x, middle, value, best = middle, x, best, value
        if x < middle:
            low, f_low = x, value
        else:
            high, f_high = x, value
    return best


def two_sided(confidence: float) -> float:
    """The normal quantile of two-sided bounds: 1.96 for 0.95."""
    # It brings fractions, decimal and random with it, which a law's command does not need.
    from statistics import NormalDist

    return -NormalDist().inv_cdf((1 - confidence) / 2)


def exp(x: float) -> float:
    """e^x, infinite where math.exp would raise."""
    return math.exp(x) if x < 709.78 else math.inf
