import math

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.laws import standard
from reltui.core.laws.law import Parameter, if_representable
from reltui.core.laws.solvable import SolvableLaw
from reltui.core.laws.standard import LOCATION, NORMAL, SPREAD, Family
from reltui.core.optional import MaybeNone


class Normal(SolvableLaw):
    """p(t) = 1 − Φ((t − T)/σ), given by σ or by the variance. It is not truncated at zero.

    >>> round(Normal(mean=8000, variance=4e6).reliability(4000), 6)
    0.97725
    """

    name = name_in_text = "normal"
    purpose = "Gradual wear-out, with lives spread evenly around a mean. Suits brushes, tyres and tools."
    declared = (
        Parameter("mean", "T", "Mean", "the mean life", checks.finite, 1),
        Parameter("sd", "σ", "Deviation", "the standard deviation of life", dimension=1),
        Parameter("variance", "σ²", "Variance", "the square of σ", dimension=2, instead_of="sd"),
    )
    example = {"mean": "8000", "sd": "2000", "time": "4000"}
    ageing = "rises"
    family = Family(NORMAL, {"mean": LOCATION, "sd": SPREAD}, log_time=False)
    closed_forms = {
        "mean": ["{T}", "{t} + {sd}·Φ⁻¹({R})", "{sd}/{cv}"],
        "sd": ["{s}", "{cv}·{mean}", "({t2} − {t})/(Φ⁻¹({R}) − Φ⁻¹({R2}))", "({mean} − {t})/Φ⁻¹({R})"],
    }

    def __init__(self, *, mean: float, sd: float | None = None, variance: float | None = None) -> None:
        given = self._accept(mean=mean, sd=sd, variance=variance)
        self.variance: float | MaybeNone = given.get("variance") or if_representable(self.sd * self.sd)

    def _cumulative_hazard(self, t: Array) -> Array:
        return standard.normal_cumulative_hazard((t - self.mean) / self.sd)

    def _hazard(self, t: Array) -> Array:
        return standard.normal_hazard((t - self.mean) / self.sd) / self.sd

    def _time_at(self, reliability: Array) -> Array:
        return self.mean + self.sd * standard.normal_z(reliability)

    @property
    def mean(self) -> float:
        return self._given["mean"]

    @property
    def sd(self) -> float:
        return self._given.get("sd") or math.sqrt(self._given["variance"])

    def formulas(self) -> dict[str, str]:
        return {
            **({"sd": "√({variance})"} if "variance" in self._given else {}),
            "reliability": "1 − Φ(({t} − {mean})/{sd})",
            "density": "exp(−({t} − {mean})²/(2·{sd}²))/({sd}·√(2π))",
            "time_at": "{mean} − {sd}·Φ⁻¹({R})",
        }
