import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.law import Parameter
from reltui.core.laws.solvable import SolvableLaw
from reltui.core.laws.standard import EXTREME, SCALE, Family, Link
from reltui.core.numerics.floats import exp


def _rate(location: float) -> float:
    return exp(-location)


def _rate_slope(location: float) -> float:
    return -exp(-location)


class Exponential(SolvableLaw):
    """p(t) = exp(−λ·t), given by the rate λ or by the mean life T = 1/λ.

    >>> round(Exponential(mean=100).reliability(50), 6)
    0.606531
    """

    name = name_in_text = "exponential"
    purpose = "Chance failures at a constant rate: a used unit is as good as new. Suits useful life."
    declared = (
        Parameter("rate", "λ", "Rate", "failures per unit of time", dimension=-1),
        Parameter("mean", "T", "Mean", "the mean life, 1/λ", dimension=1, instead_of="rate"),
    )
    example = {"rate": "2.5e-5", "time": "500"}
    example_source = "Example 1.9"
    ageing = "constant"
    family = Family(EXTREME, {"rate": Link(False, _rate, _rate_slope), "mean": SCALE}, fixed_spread=1.0)
    closed_forms = {"mean": ["{T}"], "rate": ["−ln({R})/{t}", "{h}", "1/{s}"]}

    def __init__(self, *, rate: float | None = None, mean: float | None = None) -> None:
        given = self._accept(rate=rate, mean=mean)
        self.rate = given.get("rate") or self._derived("rate", 1 / given["mean"], "mean")

    def _cumulative_hazard(self, t: Array) -> Array:
        return self.rate * t

    def _hazard(self, t: Array) -> Array:
        return np.full_like(t, self.rate)

    def _time_at(self, reliability: Array) -> Array:
        return -np.log(reliability) / self.rate

    @property
    def mean(self) -> float:
        return self._given.get("mean", 1 / self.rate)

    @property
    def sd(self) -> float:
        return self.mean

    def formulas(self) -> dict[str, str]:
        return {
            **({"rate": "1/{mean}"} if "mean" in self._given else {}),
            "reliability": "exp(−{rate}·{t})",
            "hazard": "{rate}",
            "mean": "1/{rate}",
            "sd": "1/{rate}",
            "time_at": "−ln({R})/{rate}",
        }
