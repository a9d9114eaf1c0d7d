import math

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.laws.law import Parameter
from reltui.core.laws.solvable import SolvableLaw
from reltui.core.laws.standard import WEIBULL_PAPER
from reltui.core.numerics import incomplete_gamma

# The whole shapes whose p(t) is short enough to write out as a sum.
_WRITTEN_OUT = (2, 3, 4)


class Gamma(SolvableLaw):
    """ω(t) = λ^k·t^(k − 1)·exp(−λ·t)/Γ(k), given by the rate λ or by the scale θ = 1/λ.

    >>> round(Gamma(shape=3, rate=1e-3).reliability(2000), 6)
    0.676676
    """

    name = name_in_text = "gamma"
    purpose = "Failure at the k-th of a run of chance shocks: the life of a unit with k − 1 cold spares."
    declared = (
        Parameter("shape", "k", "Shape", "below 1 the failure rate falls; above 1 it rises"),
        Parameter("rate", "λ", "Rate", "the value that the failure rate tends to", dimension=-1),
        Parameter("scale", "θ", "Scale", "1/λ; the mean life is k·θ", dimension=1, instead_of="rate"),
    )
    example = {"shape": "3", "rate": "0.001", "time": "2000"}
    family = WEIBULL_PAPER
    closed_forms = {
        "shape": ["1/{cv}²", "({T}/{s})²", "{T}/{scale}", "({s}/{scale})²", "{T}·{rate}", "({s}·{rate})²"],
        "scale": ["{T}/{shape}", "{s}/√({shape})", "2·{t}/χ²(1 − {R}; 2·{shape})"],
    }

    def __init__(self, *, shape: float, rate: float | None = None, scale: float | None = None) -> None:
        given = self._accept(shape=shape, rate=rate, scale=scale)
        self.shape = given["shape"]
        self.rate = given.get("rate") or self._derived("rate", 1 / given["scale"], "scale")
        self.scale = given.get("scale") or self._derived("scale", 1 / given["rate"], "rate")

    def _tails(self, t: Array) -> incomplete_gamma.Tails:
        x = np.asarray(t / self.scale)
        in_range = (x > checks.TINY) & np.isfinite(x)
        return incomplete_gamma.tails(self.shape, x, np.where(in_range, np.log(x), np.log(t) - math.log(self.scale)))

    def _cumulative_hazard(self, t: Array) -> Array:
        return np.asarray(0.0 - self._tails(t).log_survival)

    def _hazard(self, t: Array) -> Array:
        if self.shape == 1:
            return np.full_like(t, self.rate)
        rate = np.where(np.isinf(t), self.rate, np.exp(self._tails(t).log_rate - np.log(t)))
        return np.where(t > 0, rate, math.inf if self.shape < 1 else 0.0)

    def _time_at(self, reliability: Array) -> Array:
        x, log_x = incomplete_gamma.quantile(self.shape, reliability)
        return np.where(x > checks.TINY, x * self.scale, np.exp(log_x + math.log(self.scale)))

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    @property
    def sd(self) -> float:
        return math.sqrt(self.shape) * self.scale

    @property
    def ageing(self) -> str:
        return "constant" if self.shape == 1 else "rises" if self.shape > 1 else "falls"

    def formulas(self) -> dict[str, str]:
        by_rate = "rate" in self._given
        x, scaled = ("{rate}·{t}", "/{rate}") if by_rate else ("{t}/{scale}", "·{scale}")
        reliability = f"Γ({{shape}}, {x})/Γ({{shape}})"
        if self.shape in _WRITTEN_OUT:
            terms = ["1", x, f"({x})²/2", f"({x})³/6"][: int(self.shape)]
            reliability = f"exp(−{x})·({' + '.join(terms)})"
        return {
            **({"scale": "1/{rate}"} if by_rate else {"rate": "1/{scale}"}),
            "reliability": reliability,
            "density": f"{{rate}}·({x})^({{shape}} − 1)·exp(−{x})/Γ({{shape}})",
            "mean": "{shape}" + scaled,
            "sd": "√({shape})" + scaled,
            "time_at": "(χ²(1 − {R}; 2·{shape})/2)" + scaled,
        }
