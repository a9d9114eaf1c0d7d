import math

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.laws.law import Parameter, if_representable, ratio_power
from reltui.core.laws.solvable import SolvableLaw
from reltui.core.laws.standard import EXTREME, SCALE, SHAPE, Family
from reltui.core.numerics.floats import EPSILON, exp
from reltui.core.optional import MaybeNone

# Below this shape, Γ(1 + 1/δ) may overflow where the mean does not, so it is taken in logarithms.
_LOG_GAMMA_BELOW = 0.01
# The moments are infinite long before 1/δ reaches this, and lgamma would raise far beyond it.
_LARGEST_INVERSE_SHAPE = 1e6
# Below this 1/δ, the variance is taken from its series.
_SERIES_BELOW = 0.05


class Weibull(SolvableLaw):
    """p(t) = exp(−λ·t^δ) = exp(−(t/η)^δ), with t counted from the location. λ is not 1/η.

    >>> round(Weibull(shape=1.6, rate=1e-4).reliability(317), 6)
    0.366444
    """

    name, name_in_text = "weibull", "Weibull"
    purpose = "Early failures, chance failures or wear-out, as its shape decides. The usual first choice."
    declared = (
        Parameter("shape", "δ", "Shape", "below 1 the failure rate falls; above 1 it rises"),
        Parameter("rate", "λ", "Rate", "the λ of exp(−λ·t^δ), which is not 1/η", dimension=None),
        Parameter("scale", "η", "Scale", "the age by which 63.2% fail", dimension=1, instead_of="rate"),
        Parameter("location", "γ", "Location", "no unit fails before this age", checks.non_negative, 1, 0.0),
    )
    example = {"shape": "1.6", "rate": "0.0001", "time": "317"}
    example_source = "Task 1"
    family = Family(EXTREME, {"shape": SHAPE, "scale": SCALE})
    closed_forms = {
        "shape": ["ln(ln({R2})/ln({R}))/ln({t2}/{t})", "ln(−ln({R}))/ln({t}/{scale})", "ln(−ln({R})/{rate})/ln({t})"],
        "scale": [
            "{t}/(−ln({R}))^(1/{shape})",
            "{T}/Γ(1 + 1/{shape})",
            "{s}/√(Γ(1 + 2/{shape}) − Γ(1 + 1/{shape})²)",
            "{th}·({shape}/({h}·{th}))^(1/{shape})",
        ],
    }

    def __init__(
        self, *, shape: float, rate: float | None = None, scale: float | None = None, location: float = 0.0
    ) -> None:
        given = self._accept(shape=shape, rate=rate, scale=scale, location=location)
        self.shape, self.location = given["shape"], given["location"]
        with np.errstate(all="ignore"):
            self.scale = given.get("scale") or self._derived(
                "scale", float(np.power(given["rate"], -1 / self.shape)), "rate"
            )
            self.rate: float | MaybeNone = given.get("rate") or if_representable(
                float(np.power(self.scale, -self.shape))
            )

    def _cumulative_hazard(self, t: Array) -> Array:
        return ratio_power(np.maximum(t - self.location, 0.0), self.scale, self.shape)

    def _hazard(self, t: Array) -> Array:
        rate = self.shape * (ratio_power(t - self.location, self.scale, self.shape - 1) / self.scale)
        return np.where(t < self.location, 0.0, rate)

    def _time_at(self, reliability: Array) -> Array:
        return self.location + self.scale * (-np.log(reliability)) ** (1 / self.shape)

    @property
    def earliest_failure(self) -> float:
        return self.location

    @property
    def _mean_past_location(self) -> float:
        if self.shape > _LOG_GAMMA_BELOW:
            return self.scale * math.gamma(1 + 1 / self.shape)
        return exp(math.log(self.scale) + math.lgamma(1 + min(1 / self.shape, _LARGEST_INVERSE_SHAPE)))

    @property
    def mean(self) -> float:
        return self.location + self._mean_past_location

    @property
    def sd(self) -> float:
        x = min(1 / self.shape, _LARGEST_INVERSE_SHAPE)
        if x > _SERIES_BELOW:
            excess = math.lgamma(1 + 2 * x) - 2 * math.lgamma(1 + x)
            return self._mean_past_location * exp(excess / 2) * math.sqrt(-math.expm1(-excess))
        from scipy.special import zeta

        # For a large shape Γ(1 + 2x) − Γ(1 + x)² cancels, so ln Γ is expanded, with x² taken out.
        series = sum(float(zeta(k)) * (2**k - 2) / k * (-x) ** (k - 2) for k in range(2, 20))
        excess = max(series * x * x, EPSILON**2)
        return self._mean_past_location * x * math.sqrt(series * math.expm1(excess) / excess)

    @property
    def ageing(self) -> str:
        return "falls" if self.shape < 1 else "rises" if self.shape > 1 else "constant"

    def formulas(self) -> dict[str, str]:
        age, shift = ("({t} − {location})", "{location} + ") if self.location else ("{t}", "")
        if "rate" in self._given:
            other_form = {"scale": "{rate}^(−1/{shape})"}
            cumulative = "{rate}·" + age + "^{shape}"
            rate = "{rate}·{shape}·" + age + "^({shape} − 1)"
        else:
            other_form = {"rate": "{scale}^(−{shape})"}
            cumulative = "(" + age + "/{scale})^{shape}"
            rate = "({shape}/{scale})·(" + age + "/{scale})^({shape} − 1)"
        return {
            **other_form,
            "reliability": f"exp(−{cumulative})",
            "hazard": rate,
            "mean": shift + "{scale}·Γ(1 + 1/{shape})",
            "sd": "{scale}·√(Γ(1 + 2/{shape}) − Γ(1 + 1/{shape})²)",
            **({} if self.location else {"cv": "√(Γ(1 + 2/{shape})/Γ(1 + 1/{shape})² − 1)"}),
            "time_at": shift + "{scale}·(−ln {R})^(1/{shape})",
        }
