"""The stock of spares that lasts a period, when failures come at a constant rate."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field

import numpy as np

from reltui.core import checks
from reltui.core.errors import InputError
from reltui.core.numerics.incomplete_gamma import tails

# Beyond this, a float cannot tell one stock from the next for certain.
MOST_EXPECTED = 1e14


@dataclass(frozen=True)
class Poisson:
    """The demand for spares at a rate that is known exactly."""

    mean: float

    @property
    def variance(self) -> float:
        return self.mean

    def chances(self, stock: int) -> tuple[float, float]:
        """The probabilities of at most `stock` failures, and of more.

        The stock lasts if failure number stock + 1 comes after the period, and the wait for it has a gamma law.
        """
        with np.errstate(all="ignore"):
            wait = tails(stock + 1.0, np.array([self.mean]), np.log([self.mean]))
        log_enough = float(wait.log_survival[0])
        return math.exp(log_enough), -math.expm1(log_enough)


@dataclass(frozen=True)
class NegativeBinomial:
    """The demand at a rate that was estimated from `failures`: Poisson's, averaged over Jeffreys's posterior."""

    expected: float
    failures: int

    @property
    def size(self) -> float:
        return self.failures + 0.5

    @property
    def p(self) -> float:
        """E/(E + N·t), where the exposure E is failures/rate."""
        return self.failures / (self.failures + self.expected)

    @property
    def q(self) -> float:
        return self.expected / (self.failures + self.expected)

    @property
    def mean(self) -> float:
        return self.size / self.failures * self.expected

    @property
    def variance(self) -> float:
        return self.mean / self.p

    def chances(self, stock: int) -> tuple[float, float]:
        """The probabilities of at most `stock` failures, and of more."""
        from scipy.special import betainc, betaincc

        # The smaller of p and q has the digits.
        if self.p < self.q:
            return float(betainc(self.size, stock + 1.0, self.p)), float(betaincc(self.size, stock + 1.0, self.p))
        return float(betaincc(stock + 1.0, self.size, self.q)), float(betainc(stock + 1.0, self.size, self.q))


Demand = Poisson | NegativeBinomial


def demand_of(expected: float, failures: int | None) -> Demand:
    return Poisson(expected) if failures is None else NegativeBinomial(expected, failures)


@dataclass(frozen=True)
class Spares:
    """`probability` is the chance that `spares` are enough, and `risk` the chance that they run out.

    `expected` is rate·units·time. `failures` is the number that the rate was estimated from, or None if it is exact.
    """

    rate: float
    units: int
    time: float
    confidence: float
    expected: float
    spares: int
    probability: float
    risk: float
    failures: int | None = field(default=None, kw_only=True)

    def probability_with(self, stock: int) -> float:
        """The chance that another stock is enough."""
        return demand_of(self.expected, self.failures).chances(checks.whole("stock", stock))[0]


def least_stock(demand: Demand, confidence: float) -> int:
    def is_enough(stock: int) -> bool:
        enough, short = demand.chances(stock)
        # The smaller tail has the digits.
        return enough >= confidence if confidence < 0.5 else short <= 1 - confidence

    # No probability that a float can hold lies further from the mean.
    reach = 40 * math.sqrt(demand.variance) + 40
    stocks = range(max(int(demand.mean - reach), 0), int(demand.mean + reach))
    return stocks[bisect_left(stocks, True, key=is_enough)]


def plan_spares(
    *,
    rate: float | None = None,
    mtbf: float | None = None,
    units: int,
    time: float,
    confidence: float = 0.95,
    failures: int | None = None,
) -> Spares:
    """The least stock s with Poisson(≤ s | rate·units·time) ≥ the confidence. Give one unit's `rate` or its `mtbf`.

    If that was estimated, give the number of `failures` that it came from. The demand is then negative binomial.

    >>> plan = plan_spares(mtbf=1000, units=10, time=500)
    >>> plan.expected, plan.spares, round(plan.probability, 4)
    (5.0, 9, 0.9682)
    >>> plan_spares(mtbf=1000, failures=5, units=10, time=500).spares
    12
    """
    given = checks.either(rate=rate, mtbf=mtbf)
    rate = checks.positive("rate", rate) if given == "rate" else 1 / checks.positive("mtbf", mtbf)
    units, time = checks.whole("units", units, 1), checks.positive("time", time)
    confidence = checks.probability("confidence", confidence)
    if failures == 0:
        raise InputError(
            "no rate comes from no failures: give the MTBF's lower bound, and leave this empty", field="failures"
        )
    failures = None if failures is None else checks.whole("failures", failures, 1)
    expected = rate * time * units
    if not checks.TINY <= expected <= MOST_EXPECTED:
        size = "over 1e14" if expected > 1 else "under 1e-307"
        raise InputError(f"{size} failures are expected: check the {given}, the time and their units", field=given)
    demand = demand_of(expected, failures)
    spares = least_stock(demand, confidence)
    return Spares(rate, units, time, confidence, expected, spares, *demand.chances(spares), failures=failures)
