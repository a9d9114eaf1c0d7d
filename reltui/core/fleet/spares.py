"""The stock of spares that lasts a period, when failures come at a constant rate."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from reltui.core import checks
from reltui.core.errors import InputError
from reltui.core.numerics.incomplete_gamma import tails

# Beyond this, a float cannot tell one stock from the next for certain.
MOST_EXPECTED = 1e14


@dataclass(frozen=True)
class Spares:
    """`probability` is the chance that `spares` are enough, and `risk` the chance that they run out."""

    rate: float
    units: int
    time: float
    confidence: float
    expected: float
    spares: int
    probability: float
    risk: float

    def probability_with(self, stock: int) -> float:
        """The chance that another stock is enough."""
        return stock_probabilities(checks.whole("stock", stock), self.expected)[0]


def stock_probabilities(stock: int, expected: float) -> tuple[float, float]:
    """The Poisson probabilities of at most `stock` failures, and of more.

    The stock lasts if failure number stock + 1 comes after the period, and the wait for it has a gamma law.
    """
    with np.errstate(all="ignore"):
        wait = tails(stock + 1.0, np.array([expected]), np.log([expected]))
    log_enough = float(wait.log_survival[0])
    return math.exp(log_enough), -math.expm1(log_enough)


def least_stock(expected: float, confidence: float) -> int:
    def is_enough(stock: int) -> bool:
        enough, short = stock_probabilities(stock, expected)
        # The smaller tail has the digits.
        return enough >= confidence if confidence < 0.5 else short <= 1 - confidence

    # No probability that a float can hold lies further from the mean.
    reach = 40 * math.sqrt(expected) + 40
    stocks = range(max(int(expected - reach), 0), int(expected + reach))
    return stocks[bisect_left(stocks, True, key=is_enough)]


def plan_spares(
    *, rate: float | None = None, mtbf: float | None = None, units: int, time: float, confidence: float = 0.95
) -> Spares:
    """The least stock s with Poisson(≤ s | rate·units·time) ≥ the confidence. Give one unit's `rate` or its `mtbf`.

    >>> plan = plan_spares(mtbf=1000, units=10, time=500)
    >>> plan.expected, plan.spares, round(plan.probability, 4)
    (5.0, 9, 0.9682)
    """
    given = checks.either(rate=rate, mtbf=mtbf)
    rate = checks.positive("rate", rate) if given == "rate" else 1 / checks.positive("mtbf", mtbf)
    units, time = checks.whole("units", units, 1), checks.positive("time", time)
    confidence = checks.probability("confidence", confidence)
    expected = rate * time * units
    if not checks.TINY <= expected <= MOST_EXPECTED:
        size = "over 1e14" if expected > 1 else "under 1e-307"
        raise InputError(f"{size} failures are expected: check the {given}, the time and their units", field=given)
    spares = least_stock(expected, confidence)
    return Spares(rate, units, time, confidence, expected, spares, *stock_probabilities(spares, expected))
