import math

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.law import Parameter, ratio_power
from reltui.core.laws.solvable import SolvableLaw
from reltui.core.laws.standard import LOGISTIC, SCALE, SHAPE, Family

# Below this π/β, the variance is taken from its series.
_SERIES_BELOW = 0.05


class LogLogistic(SolvableLaw):
    """p(t) = 1/(1 + (t/α)^β), with shape β and scale α, the median.

    >>> round(LogLogistic(shape=2, scale=100).reliability(50), 6)
    0.8
    """

    name, name_in_text = "loglogistic", "log-logistic"
    purpose = "A failure rate that rises and then falls, with a long tail of survivors."
    declared = (
        Parameter("shape", "β", "Shape", "above 1 the failure rate has a peak, and the mean is finite"),
        Parameter("scale", "α", "Scale", "the median life", dimension=1),
    )
    example = {"shape": "3", "scale": "100", "time": "50"}
    family = Family(LOGISTIC, {"shape": SHAPE, "scale": SCALE})
    closed_forms = {
        "shape": ["ln((1/{R2} − 1)/(1/{R} − 1))/ln({t2}/{t})", "ln(1/{R} − 1)/ln({t}/{scale})"],
        "scale": ["{t}/(1/{R} − 1)^(1/{shape})", "{T}·sin(π/{shape})/(π/{shape})"],
    }

    def __init__(self, *, shape: float, scale: float) -> None:
        given = self._accept(shape=shape, scale=scale)
        self.shape, self.scale = given["shape"], given["scale"]

    def _cumulative_hazard(self, t: Array) -> Array:
        odds = ratio_power(t, self.scale, self.shape)
        return np.where(np.isinf(odds), self.shape * (np.log(t) - math.log(self.scale)), np.log1p(odds))

    def _hazard(self, t: Array) -> Array:
        before = ratio_power(t, self.scale, self.shape - 1) / self.scale / (1 + ratio_power(t, self.scale, self.shape))
        after = 1 / t / (1 + ratio_power(t, self.scale, -self.shape))
        return self.shape * np.where(t < self.scale, before, after)

    def _time_at(self, reliability: Array) -> Array:
        return self.scale * ((1 - reliability) / reliability) ** (1 / self.shape)

    @property
    def mean(self) -> float:
        if self.shape <= 1:
            return math.inf
        # sin(π/β) is taken from the nearer zero, so that a shape just over 1 keeps its digits.
        return self.scale * ((math.pi / self.shape) / math.sin(math.pi * min(1, self.shape - 1) / self.shape))

    @property
    def sd(self) -> float:
        if self.shape <= 2:
            return math.inf
        b = math.pi / self.shape
        if b > _SERIES_BELOW:
            tangent = math.sin(b) / math.sin(math.pi * (self.shape - 2) / (2 * self.shape))
            return self.mean * math.sqrt(tangent / b - 1)
        # tan(b)/b − 1 cancels for a large shape, so its series is used.
        terms = (1 / 3, 2 / 15, 17 / 315, 62 / 2835, 1382 / 155925)
        return self.mean * b * math.sqrt(sum(term * b ** (2 * k) for k, term in enumerate(terms)))

    @property
    def ageing(self) -> str:
        return "peaks" if self.shape > 1 else "falls"

    @property
    def tail_power(self) -> float:
        return self.shape

    def formulas(self) -> dict[str, str]:
        mean = "{scale}·(π/{shape})/sin(π/{shape})"
        return {
            "reliability": "1/(1 + ({t}/{scale})^{shape})",
            "hazard": "({shape}/{scale})·({t}/{scale})^({shape} − 1)/(1 + ({t}/{scale})^{shape})",
            **({"mean": mean} if self.shape > 1 else {}),
            **({"sd": mean + "·√(tan(π/{shape})/(π/{shape}) − 1)"} if self.shape > 2 else {}),
            "time_at": "{scale}·((1 − {R})/{R})^(1/{shape})",
        }
