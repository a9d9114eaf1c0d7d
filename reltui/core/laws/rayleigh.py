import math

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.law import Parameter
from reltui.core.laws.solvable import SolvableLaw
from reltui.core.laws.standard import EXTREME, Family, Link
from reltui.core.numerics.floats import exp


def _sigma(location: float) -> float:
    return exp(location) / math.sqrt(2)


class Rayleigh(SolvableLaw):
    """p(t) = exp(−t²/2σ²), where σ is the mode.

    >>> round(Rayleigh(sigma=260).reliability(120), 6)
    0.898967
    """

    name, name_in_text = "rayleigh", "Rayleigh"
    purpose = "Steady wear: the failure rate grows in proportion to age. It is a Weibull law of shape 2."
    declared = (Parameter("sigma", "σ", "Mode", "the age at which failures are most frequent", dimension=1),)
    example = {"sigma": "260", "time": "120"}
    ageing = "rises"
    family = Family(EXTREME, {"sigma": Link(False, _sigma, _sigma)}, fixed_spread=0.5)
    closed_forms = {"sigma": ["{t}/√(−2·ln({R}))", "√({th}/{h})", "{T}/√(π/2)", "{s}/√(2 − π/2)"]}

    def __init__(self, *, sigma: float) -> None:
        self.sigma = self._accept(sigma=sigma)["sigma"]

    def _cumulative_hazard(self, t: Array) -> Array:
        return (t / self.sigma) ** 2 / 2

    def _hazard(self, t: Array) -> Array:
        return t / self.sigma / self.sigma

    def _time_at(self, reliability: Array) -> Array:
        return np.asarray(self.sigma * np.sqrt(-2 * np.log(reliability)))

    @property
    def mean(self) -> float:
        return self.sigma * math.sqrt(math.pi / 2)

    @property
    def sd(self) -> float:
        return self.sigma * math.sqrt(2 - math.pi / 2)

    def formulas(self) -> dict[str, str]:
        return {
            "reliability": "exp(−{t}²/(2·{sigma}²))",
            "hazard": "{t}/{sigma}²",
            "mean": "{sigma}·√(π/2)",
            "sd": "{sigma}·√(2 − π/2)",
            "time_at": "{sigma}·√(−2·ln {R})",
        }
