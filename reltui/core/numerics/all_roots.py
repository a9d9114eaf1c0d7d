"""Every root of a function of one variable, which may be undefined (NaN) in places."""

import math
from collections.abc import Sequence
from itertools import pairwise

from reltui.core.numerics.floats import EPSILON
from reltui.core.numerics.roots import Function, find_root

Sample = tuple[float, float]

# A turning point this close to zero is a double root.
_DOUBLE_ROOT = 1e-13
# A dip shallower than this is rounding error on a flat function.
_LEAST_DIP = 1e-9


def with_domain_edges(f: Function, samples: Sequence[Sample]) -> list[Sample]:
    """The samples, and more that close in on each place where `f` stops being defined."""
    more = []
    for (a, fa), (b, fb) in pairwise(samples):
        if math.isnan(fa) == math.isnan(fb):
            continue
        inside, outside = (b, a) if math.isnan(fa) else (a, b)
        for _ in range(44):
            middle = (inside + outside) / 2
            if math.isnan(value := f(middle)):
                outside = middle
            else:
                inside = middle
                more.append((middle, value))
    return sorted([*samples, *more])


def with_turning_points(f: Function, samples: Sequence[Sample]) -> list[Sample]:
    """The samples, and each turn of `f` towards zero: two roots may hide there, between neighbours."""
    more = []
    for (a, fa), (b, fb), (c, fc) in zip(samples, samples[1:], samples[2:], strict=False):
        sign = math.copysign(1, fb)
        if 0 < sign * fb < sign * fa and sign * fb <= sign * fc and max(sign * fa, sign * fc) > abs(fb) + _LEAST_DIP:
            more.append(_turning_point(f, a, b, c, fb))
    return sorted((dict(samples) | dict(more)).items()) if more else list(samples)


def _turning_point(f: Function, low: float, middle: float, high: float, best: float) -> Sample:
    """A golden-section search, up to the turning point or to the first value beyond zero."""
    sign = math.copysign(1, best)
    for _ in range(40):
        x = middle + 0.381966 * (high - middle if high - middle > middle - low else low - middle)
        value = f(x)
        if sign * value < sign * best:
            x, middle, best = middle, x, value
        if sign * best < -_DOUBLE_ROOT:
            return middle, best
        low, high = (x, high) if x < middle else (low, x)
    return middle, 0.0 if abs(best) <= _DOUBLE_ROOT else best


def roots_between(f: Function, samples: Sequence[Sample]) -> list[float]:
    """The roots in rising order. A jump across zero looks like one, so the caller must check each."""
    found = [x for x, value in samples if value == 0]
    for (a, fa), (b, fb) in pairwise(samples):
        if fa < 0 < fb or fb < 0 < fa:
            found.append(find_root(f, a, b, fa, fb, EPSILON / 2 * (b - a)))
    return sorted(found)
