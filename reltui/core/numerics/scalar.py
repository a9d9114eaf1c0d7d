"""The maximum of a function of one variable."""

import math
from collections.abc import Callable

from reltui.core.numerics.floats import EPSILON
from reltui.core.numerics.roots import Function

# A function's value, slope and curvature at a point.
Smooth = Callable[[float], tuple[float, float, float]]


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
