"""Likelihood-ratio bounds on the present rate of a process that has one more parameter, its trend.

At any trend the log-likelihood of n failures is n·ln(rate) − rate·exposure and a constant. So a rate of e^s times the
best one for that trend costs n·(e^s − 1 − s), and the bounds are the furthest rates that any trend can afford.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from reltui.core.numerics.confidence import LOWER, UPPER, Pair, likelihood_bound
from reltui.core.numerics.floats import LARGEST_LOG, exp
from reltui.core.numerics.roots import Function
from reltui.core.numerics.scalar import greatest_value

# A range is cut into this many parts, and at most this often, in the search for a point that is above both its ends.
_PARTS, _MOST_CUTS = 4, 8


class RateProfile(NamedTuple):
    # From a trend: the log-likelihood but for a constant, and the logarithm of the best rate, which is monotonic.
    at: Callable[[float], Pair]
    trend: float
    # Roughly the trend's standard error, and the values that it can take.
    error: float
    limits: Pair
    failures: float

    def mean_time_bounds(self, critical: float) -> Pair:
        """On 1/rate. The upper bound is infinite if the data allow a rate of zero."""
        at = cache(self.at)
        maximum = at(self.trend)[0]

        def drop(trend: float) -> float:
            return maximum - at(trend)[0]

        def furthest_trend(side: int, limit: float) -> float:
            found = likelihood_bound(drop, self.trend, self.error, critical, side, abs(limit - self.trend))
            return limit if math.isinf(found) else found

        def furthest_log_rate(side: int, end: float) -> float:
            # What is left of the allowance falls as a cosine while the trend rises as a sine, so this is smooth.
            def signed(angle: float) -> float:
                trend = end + (self.trend - end) * (1 - math.sin(angle))
                return side * (at(trend)[1] + self._shift(critical**2 - 2 * max(drop(trend), 0.0), side))

            return side * _greatest(signed, 0.0, math.pi / 2)

        slowest, fastest = sorted(map(furthest_trend, (LOWER, UPPER), self.limits), key=lambda trend: at(trend)[1])
        return exp(-furthest_log_rate(UPPER, fastest)), exp(-furthest_log_rate(LOWER, slowest))

    def _shift(self, deviance: float, side: int) -> float:
        """The s that costs this much deviance."""
        n, critical = self.failures, math.sqrt(max(deviance, 0.0))
        return likelihood_bound(lambda s: n * (math.expm1(s) - s), 0.0, n**-0.5, critical, side, LARGEST_LOG)


def _greatest(f: Function, low: float, high: float) -> float:
    """The maximum of a function with one peak, which may be at either end."""
    for _ in range(_MOST_CUTS):
        points = [low + (high - low) * part / _PARTS for part in range(_PARTS + 1)]
        values = [f(point) for point in points]
        best = values.index(max(values))
        if 0 < best < _PARTS:
            return greatest_value(f, *points[best - 1 : best + 2])
        low, high = points[-2:] if best else points[:2]
    return values[best]
