"""Confidence levels, and the search for one side of a likelihood-ratio bound."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import NormalDist
from typing import TypeVar

from reltui.core import checks
from reltui.core.numerics.roots import Function, root_beyond

Pair = tuple[float, float]
N = TypeVar("N", int, float)

LOWER, UPPER = -1, 1
SIDES = ("both", "lower", "upper")
# The values that a quantity can take.
POSITIVE, ANY, CHANCE = (0.0, math.inf), (-math.inf, math.inf), (0.0, 1.0)
# A bound is found to this share of its distance from the estimate.
TOLERANCE = 1e-9
# The lead in AIC, or AICc, that tells two models apart.
CLEAR_LEAD = 4


def union(pairs: Iterable[tuple[N, N]]) -> tuple[N, N]:
    """From the lowest to the highest of several bounds."""
    lows, highs = zip(*pairs, strict=True)
    return min(lows), max(highs)


def critical_value(confidence: float) -> float:
    """The critical value of two-sided bounds, which is a normal quantile: 1.96 for 0.95."""
    return -NormalDist().inv_cdf((1 - confidence) / 2)


@dataclass(frozen=True)
class Tails:
    """Where 1 − confidence goes: half to each tail, or all to one. Find a pair at `critical`, then `restrict` it."""

    confidence: float
    sided: str = "both"

    def __post_init__(self) -> None:
        checks.probability("confidence", self.confidence)
        checks.one_of("sided", self.sided, SIDES)

    @property
    def critical(self) -> float:
        """At 95% it is 1.96 for both sides, and 1.645 for one."""
        return critical_value(self.confidence) if self.sided == "both" else abs(NormalDist().inv_cdf(self.confidence))

    def restrict(self, pair: Pair, possible: Pair = POSITIVE) -> Pair:
        """The pair, with the end that was not asked for at the quantity's own limit."""
        if self.sided == "both":
            return pair
        # Under 50%, a one-sided bound lies on the far side of the estimate.
        low, high = pair if self.confidence >= 0.5 else pair[::-1]
        return (low, possible[1]) if self.sided == "lower" else (possible[0], high)


def likelihood_bound(
    drop: Function,
    estimate: float,
    error: float,
    critical: float,
    side: int,
    reach: float,
    tolerance: float = TOLERANCE,
) -> float:
    """The first value on one side of the estimate at which the root of the deviance reaches `critical`.

    `drop` gives how far the profile log-likelihood, with the quantity held at a value, is below the maximum.
    If it has not dropped enough within `reach`, the bound is open, and infinite.
    """

    def excess(held: float) -> float:
        # The root of the deviance is nearly a straight line, so its crossing is quickly found.
        return math.sqrt(2 * max(drop(held), 0.0)) - critical

    if not (step := critical * error):
        return estimate
    # The first step goes a little past Wald's bound, so that it usually brackets this one.
    found = root_beyond(
        excess, estimate, -critical, side * 1.1 * step, estimate + side * reach, tolerance * min(step, 1.0)
    )
    return side * math.inf if found is None else found
