import math

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.law import Parameter
from reltui.core.laws.solvable import SolvableLaw
from reltui.core.laws.standard import NORMAL, WEIBULL_PAPER, normal_cumulative_hazard, normal_hazard
from reltui.core.numerics.incomplete_gamma import gauss_rule

# Beyond this many σ from zero, the square of μ/σ would overflow.
_FURTHEST_CUT = 1e150
# With zero more than this many σ below μ, the truncation changes no digit of a quantile.
_NEGLIGIBLE_CUT = 10
# Within this many σ of zero, the cumulative hazard is integrated, since its closed form cancels.
_NEAR_ZERO = 0.1
# Newton's method converges quadratically, so after a relative step this small all the digits are right.
_LAST_STEP = 1e-10


class TruncatedNormal(SolvableLaw):
    """p(t) = Φ((μ − t)/σ)/Φ(μ/σ): the normal law, cut off at zero. μ may be negative, and is not the mean.

    >>> round(TruncatedNormal(mu=1000, sigma=1000).reliability(1000), 6)
    0.594287
    """

    name, name_in_text = "truncated-normal", "truncated normal"
    purpose = "Wear-out with a wide spread: the normal law cut off at zero, so that no life is negative."
    declared = (
        Parameter("mu", "μ", "Centre", "the mean before the cut at zero; it may be negative", checks.finite, 1),
        Parameter("sigma", "σ", "Spread", "the standard deviation before the cut at zero", dimension=1),
    )
    example = {"mu": "3000", "sigma": "2000", "time": "1500"}
    ageing = "rises"
    family = WEIBULL_PAPER

    def __init__(self, *, mu: float, sigma: float) -> None:
        given = self._accept(mu=mu, sigma=sigma)
        self.mu, self.sigma = given["mu"], given["sigma"]
        # Where time zero lies on the standard normal law.
        self._cut = -self.mu / self.sigma
        if abs(self._cut) > _FURTHEST_CUT:
            raise InputError("mu must be within 1e150 times sigma of zero", field="mu")

    def _z(self, t: Array) -> Array:
        return (t - self.mu) / self.sigma if self.mu > 0 else t / self.sigma + self._cut

    def _hazard(self, t: Array) -> Array:
        return normal_hazard(self._z(t)) / self.sigma

    def _cumulative_hazard(self, t: Array) -> Array:
        cut, z, x = np.array(self._cut), self._z(t), t / self.sigma
        if cut > 0:
            # The two squares in ln Φ are subtracted by hand: far out they would leave no digits.
            cumulative = x * (cut + x / 2) + np.log(normal_hazard(z) / normal_hazard(cut))
        else:
            cumulative = normal_cumulative_hazard(z) - normal_cumulative_hazard(cut)
        cumulative = np.array(cumulative)
        # Soon after zero either difference cancels, and Gauss's rule for ∫λ does not.
        near_zero = x * max(1.0, -self._cut) < _NEAR_ZERO
        nodes, weights = gauss_rule(5)
        short = np.asarray(x)[near_zero]
        cumulative[near_zero] = short * (normal_hazard(cut + short[:, None] * nodes) @ weights)
        return cumulative

    def _time_at(self, reliability: Array) -> Array:
        cut, cumulative = np.array(self._cut), -np.log(reliability)
        if cut > 0:
            x = 2 * cumulative / (cut + np.sqrt(cut * cut + 2 * cumulative))
        else:
            z = NORMAL.quantile(cumulative + normal_cumulative_hazard(cut))
            if cut < -_NEGLIGIBLE_CUT:
                return self.mu + self.sigma * z
            x = np.maximum(z - cut, 0.0)
        # H is convex, so Newton's method restores the digits that these starts lack.
        standard = TruncatedNormal(mu=-self._cut, sigma=1.0)
        for _ in range(60):
            step = (cumulative - standard._cumulative_hazard(x)) / standard._hazard(x)
            x = x + step
            if (np.abs(step) <= _LAST_STEP * x).all():
                break
        return np.asarray(self.sigma * x)

    def _moments(self) -> tuple[float, float]:
        """The mean and the standard deviation, in units of σ."""
        cut = self._cut
        if cut < 2:
            rate = float(normal_hazard(np.array(cut)))
            return rate - cut, math.sqrt(1 - rate * (rate - cut))
        # Beyond that both cancel. The mean is Laplace's continued fraction, 1/(cut + 2/(cut + 3/(cut + …))).
        rest = 0.0
        for n in range(200, 1, -1):
            rest = n / (cut + rest)
        mean = 1 / (cut + rest)
        return mean, math.sqrt(mean * (rest - mean))

    @property
    def mean(self) -> float:
        return self.sigma * self._moments()[0]

    @property
    def sd(self) -> float:
        return self.sigma * self._moments()[1]

    def formulas(self) -> dict[str, str]:
        mass = "Φ({mu}/{sigma})"
        inverse_mills = "φ({mu}/{sigma})/" + mass
        return {
            "reliability": "Φ(({mu} − {t})/{sigma})/" + mass,
            "density": "φ(({t} − {mu})/{sigma})/({sigma}·" + mass + ")",
            "mean": "{mu} + {sigma}·" + inverse_mills,
            "sd": f"{{sigma}}·√(1 − ({{mu}}/{{sigma}})·{inverse_mills} − ({inverse_mills})²)",
            "time_at": "{mu} − {sigma}·Φ⁻¹({R}·" + mass + ")",
        }
