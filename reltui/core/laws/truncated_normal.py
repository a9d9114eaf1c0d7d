import math

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.law import Law, Parameter
from reltui.core.laws.standard import NORMAL, WEIBULL_PAPER, normal_cumulative_hazard, normal_hazard
from reltui.core.numerics.incomplete_gamma import gauss_rule


class TruncatedNormal(Law):
    """p(t) = Φ((μ − t)/σ)/Φ(μ/σ): the normal law, cut off at zero. μ may be negative, and is not the mean.

    >>> round(TruncatedNormal(mu=1000, sigma=1000).reliability(1000), 6)
    0.594287
    """

    name = "truncated-normal"
    purpose = "Wear-out with a wide spread: the normal law cut off at zero, so that no life is negative."
    declared = (
        Parameter("mu", "μ", "Centre", "the mean before the cut at zero; it may be negative", checks.finite, 1),
        Parameter("sigma", "σ", "Spread", "the standard deviation before the cut at zero", dimension=1),
    )
    example = {"mu": "3000", "sigma": "2000", "time": "1500"}
    family = WEIBULL_PAPER

    def __init__(self, *, mu: float, sigma: float) -> None:
        given = self._accept(mu=mu, sigma=sigma)
        self.mu, self.sigma = given["mu"], given["sigma"]
        # Where time zero lies on the standard normal law.
        self._cut = -self.mu / self.sigma
        if abs(self._cut) > 1e150:
            raise InputError("mu must be within 1e150 times sigma of zero", field="mu")

    def _z(self, t: Array) -> Array:
        return (t - self.mu) / self.sigma if self.mu > 0 else t / self.sigma + self._cut

    def _hazard(self, t: Array) -> Array:
        return normal_hazard(self._z(t)) / self.sigma

    def _cumulative_hazard(self, t: Array) -> Array:
        cut, z, past = np.array(self._cut), self._z(t), t / self.sigma
        if cut > 0:
            # The two squares in ln Φ are subtracted by hand: far out they would leave no digits.
            spent = past * (cut + past / 2) + np.log(normal_hazard(z) / normal_hazard(cut))
        else:
            spent = normal_cumulative_hazard(z) - normal_cumulative_hazard(cut)
        spent = np.array(spent)
        # Soon after zero either difference cancels, and Gauss's rule for ∫λ does not.
        soon = past * max(1.0, -self._cut) < 0.1
        nodes, weights = gauss_rule(5)
        short = np.asarray(past)[soon]
        spent[soon] = short * (normal_hazard(cut + short[:, None] * nodes) @ weights)
        return spent

    def _time_at(self, reliability: Array) -> Array:
        cut, spent = np.array(self._cut), -np.log(reliability)
        if cut > 0:
            past = 2 * spent / (cut + np.sqrt(cut * cut + 2 * spent))
        else:
            z = NORMAL.quantile(spent + normal_cumulative_hazard(cut))
            if cut < -10:
                return self.mu + self.sigma * z
            past = np.maximum(z - cut, 0.0)
        # H is convex, so Newton's method restores the digits that these starts lack.
        standard = TruncatedNormal(mu=-self._cut, sigma=1.0)
        for _ in range(60):
            step = (spent - standard._cumulative_hazard(past)) / standard._hazard(past)
            past = past + step
            if (np.abs(step) <= 1e-10 * past).all():
                break
        return np.asarray(self.sigma * past)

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

    @property
    def ageing(self) -> str:
        return "rises"

    def formulas(self) -> dict[str, str]:
        kept = "Φ({mu}/{sigma})"
        lift = "φ({mu}/{sigma})/" + kept
        return {
            "reliability": "Φ(({mu} − {t})/{sigma})/" + kept,
            "density": "φ(({t} − {mu})/{sigma})/({sigma}·" + kept + ")",
            "mean": "{mu} + {sigma}·" + lift,
            "sd": f"{{sigma}}·√(1 − ({{mu}}/{{sigma}})·{lift} − ({lift})²)",
            "time_at": "{mu} − {sigma}·Φ⁻¹({R}·" + kept + ")",
        }
