"""The maximum of a function of one variable."""

import math

from reltui.core.numerics.roots import Function

# The search stops when a step changes the value by less than this share.
TOLERANCE = 1e-9
GOLDEN_SECTION = 0.382


def greatest_value(f: Function, low: float, middle: float, high: float) -> float:
    """The maximum of `f`, given a middle point that is higher than both ends, by successive parabolic interpolation."""
    f_low, best, f_high = f(low), f(middle), f(high)
    for _ in range(30):
        left, right = (middle - low) * (best - f_high), (high - middle) * (best - f_low)
        shift = ((high - middle) * right - (middle - low) * left) / (2 * (left + right)) if left + right else 0.0
        if not math.isfinite(shift):
            shift = GOLDEN_SECTION * (high - middle if high - middle > middle - low else low - middle)
        value = f(x := middle + shift)
        if not math.isfinite(best) or abs(value - best) <= TOLERANCE * abs(best):
            return max(value, best)
        if value > best:
            x, middle, value, best = middle, x, best, value
        if x < middle:
            low, f_low = x, value
        else:
            high, f_high = x, value
    return best
