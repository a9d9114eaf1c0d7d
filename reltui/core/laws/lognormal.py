import math

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.laws import standard
from reltui.core.laws.law import Parameter
from reltui.core.laws.solvable import SolvableLaw
from reltui.core.laws.standard import LOCATION, NORMAL, SPREAD, Family
from reltui.core.numerics.floats import EPSILON, exp


class Lognormal(SolvableLaw):
    """p(t) = 1 − Φ((ln t − μ)/σ).

    >>> round(Lognormal(mu=5, sigma=0.5).reliability(100), 6)
    0.785137
    """

    name = name_in_text = "lognormal"
    purpose = "Damage that multiplies as it grows: fatigue cracks and corrosion. Also suits repair times."
    declared = (
        Parameter("mu", "μ", "Log mean", "the mean of ln t", checks.finite),
        Parameter("sigma", "σ", "Log spread", "the standard deviation of ln t"),
    )
    example = {"mu": "5", "sigma": "0.5", "time": "100"}
    ageing = "peaks"
    family = Family(NORMAL, {"mu": LOCATION, "sigma": SPREAD})
    closed_forms = {
        "sigma": [
            "√(ln(1 + {cv}²))",
            "√(ln(1 + ({s}/{T})²))",
            "ln({t2}/{t})/(Φ⁻¹({R}) − Φ⁻¹({R2}))",
            "√(2·(ln({T}) − {mu}))",
            "({mu} − ln({t}))/Φ⁻¹({R})",
            "√(2·ln({T}/{median}))",
        ],
        "mu": ["ln({t}) + {sigma}·Φ⁻¹({R})", "ln({T}) − {sigma}²/2", "ln({s}/√(exp({sigma}²) − 1)) − {sigma}²/2"],
    }

    def __init__(self, *, mu: float, sigma: float) -> None:
        given = self._accept(mu=mu, sigma=sigma)
        self.mu, self.sigma = given["mu"], given["sigma"]
        self._derived("median", exp(self.mu), "mu")

    def _cumulative_hazard(self, t: Array) -> Array:
        return standard.normal_cumulative_hazard((np.log(t) - self.mu) / self.sigma)

    def _hazard(self, t: Array) -> Array:
        rate = standard.normal_hazard((np.log(t) - self.mu) / self.sigma) / self.sigma / t
        return np.where((t > 0) & np.isfinite(t), rate, 0.0)

    def _time_at(self, reliability: Array) -> Array:
        return np.exp(self.mu + self.sigma * standard.normal_z(reliability))

    @property
    def mean(self) -> float:
        return exp(self.mu + self.sigma * self.sigma / 2)

    @property
    def sd(self) -> float:
        square = self.sigma * self.sigma
        return exp(self.mu + square) * (math.sqrt(-math.expm1(-square)) if square > EPSILON else self.sigma)

    def formulas(self) -> dict[str, str]:
        return {
            "reliability": "1 − Φ((ln {t} − {mu})/{sigma})",
            "density": "exp(−(ln {t} − {mu})²/(2·{sigma}²))/({t}·{sigma}·√(2π))",
            "mean": "exp({mu} + {sigma}²/2)",
            "sd": "exp({mu} + {sigma}²/2)·√(exp({sigma}²) − 1)",
            "time_at": "exp({mu} − {sigma}·Φ⁻¹({R}))",
        }
