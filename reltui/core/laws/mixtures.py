"""Laws of two populations: a share that fails by Weibull's law, and a rest that never fails or has its own."""

import math

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.laws.law import Law, Parameter
from reltui.core.laws.standard import WEIBULL_PAPER
from reltui.core.laws.weibull import Weibull


class Mixture(Law):
    """These are fitted only: they have no screen of their own, and no place in a system."""

    family = WEIBULL_PAPER
    fraction: float


class LimitedWeibull(Mixture):
    """q(t) = f·(1 − exp(−(t/η)^δ)): only the fraction f can fail. A life that is never reached is infinite.

    >>> law = LimitedWeibull(shape=2, scale=100, fraction=0.05)
    >>> round(law.unreliability(100), 6), law.time_at(0.9)
    (0.031606, inf)
    """

    name = "weibull-limited"
    declared = (
        Parameter("fraction", "f", "Fraction", "the share that can ever fail", checks.probability),
        Parameter("shape", "δ", "Shape", "of the units that can fail"),
        Parameter("scale", "η", "Scale", "the age by which 63.2% of those have failed", dimension=1),
    )

    def __init__(self, *, shape: float, scale: float, fraction: float) -> None:
        given = self._accept(shape=shape, scale=scale, fraction=fraction)
        self.shape, self.scale, self.fraction = given["shape"], given["scale"], given["fraction"]
        self.part = Weibull(shape=shape, scale=scale)

    def _cumulative_hazard(self, t: Array) -> Array:
        return np.asarray(-np.log1p(self.fraction * np.expm1(-self.part._cumulative_hazard(t))))

    def _hazard(self, t: Array) -> Array:
        return np.asarray(self.fraction * self.part._density(t) * np.exp(self._cumulative_hazard(t)))

    def _time_at(self, reliability: Array) -> Array:
        share = np.minimum((1 - reliability) / self.fraction, 1.0)
        return np.asarray(self.scale * (-np.log1p(-share)) ** (1 / self.shape))

    @property
    def mean(self) -> float:
        return math.inf

    @property
    def sd(self) -> float:
        return math.inf

    @property
    def tail_power(self) -> float:
        return 0.0

    @property
    def ageing(self) -> str:
        return "falls" if self.shape <= 1 else "peaks"

    def formulas(self) -> dict[str, str]:
        return {
            "reliability": "1 − {fraction}·(1 − exp(−({t}/{scale})^{shape}))",
            "time_at": "{scale}·(−ln(1 − min(1, (1 − {R})/{fraction})))^(1/{shape})",
        }


class WeibullMixture(Mixture):
    """p(t) = f·exp(−(t/η₁)^δ₁) + (1 − f)·exp(−(t/η₂)^δ₂).

    >>> round(WeibullMixture(shape1=1, scale1=10, shape2=1, scale2=100, fraction=0.2).mean, 9)
    82.0
    """

    name = "weibull-mixture"
    declared = (
        Parameter("fraction", "f", "Fraction", "the first population's share", checks.probability),
        Parameter("shape1", "δ₁", "Shape 1", "of the first population"),
        Parameter("scale1", "η₁", "Scale 1", "of the first population", dimension=1),
        Parameter("shape2", "δ₂", "Shape 2", "of the second population"),
        Parameter("scale2", "η₂", "Scale 2", "of the second population", dimension=1),
    )

    def __init__(self, *, shape1: float, scale1: float, shape2: float, scale2: float, fraction: float) -> None:
        given = self._accept(shape1=shape1, scale1=scale1, shape2=shape2, scale2=scale2, fraction=fraction)
        self.shape1, self.scale1 = given["shape1"], given["scale1"]
        self.shape2, self.scale2 = given["shape2"], given["scale2"]
        self.fraction = given["fraction"]
        self.parts = Weibull(shape=shape1, scale=scale1), Weibull(shape=shape2, scale=scale2)

    def _cumulative_hazard(self, t: Array) -> Array:
        first, second = (part._cumulative_hazard(t) for part in self.parts)
        f = self.fraction
        q = -f * np.expm1(-first) - (1 - f) * np.expm1(-second)
        return np.where(q < 0.5, -np.log1p(-q), -np.logaddexp(math.log(f) - first, math.log1p(-f) - second))

    def _hazard(self, t: Array) -> Array:
        """Each part's rate, weighted by its share of the survivors."""
        first, second = (part._cumulative_hazard(t) for part in self.parts)
        rates = [part._hazard(t) for part in self.parts]
        log_odds = math.log(self.fraction) - math.log1p(-self.fraction) + second - first
        shares = 1 / (1 + np.exp(-log_odds)), 1 / (1 + np.exp(log_odds))
        rate = sum(np.where(share > 0, share * one, 0.0) for share, one in zip(shares, rates, strict=True))
        return np.where(np.isnan(log_odds), np.minimum(*rates), rate)

    def _time_at(self, reliability: Array) -> Array:
        """By bisection in ln t, between the two parts' own times."""
        ends = [np.clip(part._time_at(reliability), checks.TINY, checks.HUGE) for part in self.parts]
        low, high, cumulative = np.minimum(*ends), np.maximum(*ends), -np.log(reliability)
        for _ in range(62):
            middle = np.sqrt(low) * np.sqrt(high)
            before = self._cumulative_hazard(middle) < cumulative
            low, high = np.where(before, middle, low), np.where(before, high, middle)
        return np.asarray(high)

    @property
    def mean(self) -> float:
        return self.fraction * self.parts[0].mean + (1 - self.fraction) * self.parts[1].mean

    @property
    def sd(self) -> float:
        (first, second), f = self.parts, self.fraction
        if math.isinf(self.mean):
            return math.inf
        between = math.sqrt(f * (1 - f)) * (first.mean - second.mean)
        return math.hypot(math.sqrt(f) * first.sd, math.sqrt(1 - f) * second.sd, between)

    @property
    def ageing(self) -> str:
        """A mixture of falling rates falls. Any other may turn more than once."""
        return "falls" if max(self.shape1, self.shape2) <= 1 else "varies"

    def formulas(self) -> dict[str, str]:
        return {
            "reliability": "{fraction}·exp(−({t}/{scale1})^{shape1}) + (1 − {fraction})·exp(−({t}/{scale2})^{shape2})",
            "mean": "{fraction}·{scale1}·Γ(1 + 1/{shape1}) + (1 − {fraction})·{scale2}·Γ(1 + 1/{shape2})",
            "time_at": "the root of p(t) = {R}",
        }
