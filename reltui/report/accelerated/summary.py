"""What an accelerated fit adds to the summary of its law in use: the stresses' bounds, and the levels' factors."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from reltui.core.accelerated.fit import AcceleratedFit, fit_in_use, plausible_in_use
from reltui.core.accelerated.stress import Stress, StressData
from reltui.core.checks import Array
from reltui.core.numerics.confidence import Pair
from reltui.report.life.summary import FitOptions, Summary
from reltui.report.model.digits import number


class Wording(NamedTuple):
    """How a relation's coefficient is shown, and its x."""

    title: str
    label: str
    symbol: str
    unit: str
    x: str


WORDING = {
    "arrhenius": Wording("Arrhenius", "Activation", "Ea", "eV", "1/(8.617333262e-5·kelvin)"),
    "power": Wording("power", "Exponent", "n", "", "ln S"),
    "linear": Wording("linear", "Slope", "b", "", "S"),
}


def stress_text(stress: Stress, value: float) -> str:
    return f"{number(value)} {stress.unit}" if stress.unit else f"{stress.name} {number(value)}"


def level_text(data: StressData, values: Iterable[float]) -> str:
    return ", ".join(stress_text(stress, value) for stress, value in zip(data.stresses, values, strict=True))


@dataclass(frozen=True)
class StressSummary:
    fit: AcceleratedFit
    options: FitOptions
    is_shown: bool = False

    @cached_property
    def in_use(self) -> Summary:
        return Summary(
            fit_in_use(self.fit), self.options, plausible=plausible_in_use(self.fit) if self.is_shown else []
        )

    @property
    def use_text(self) -> str:
        return level_text(self.fit.data, self.fit.use.values())

    @cached_property
    def use_x(self) -> Array:
        return np.asarray(self.fit.data.x(list(self.fit.use.values()))[0])

    @cached_property
    def bounds(self) -> dict[str, Pair]:
        return self.fit.bounds(self.options.confidence, self.options.sided)

    @cached_property
    def two_sided(self) -> dict[str, Pair]:
        """The coefficients' bounds that a caution goes by, whichever side is shown."""
        return self.bounds if self.options.sided == "both" else self.fit.bounds(self.options.confidence)

    @cached_property
    def factors(self) -> Array:
        """Each level's acceleration factor; none without an estimate."""
        data, coefficients = self.fit.data, list(self.fit.coefficients.values())
        return np.exp((self.use_x - data.x(data.levels)) @ coefficients) if coefficients else np.empty(0)

    @cached_property
    def beyond(self) -> dict[str, float | None]:
        """How far each use level lies outside those tested, in widths of the tested range of x."""
        found: dict[str, float | None] = {}
        for name, use, tested in zip(self.fit.use, self.use_x, self.fit.data.x(self.fit.data.levels).T, strict=True):
            width = float(np.ptp(tested)) if tested.size else 0.0
            found[name] = float(max(tested.min() - use, use - tested.max(), 0.0)) / width if width else None
        return found

    def data(self) -> dict[str, Any]:
        fit = self.fit
        names = ("status", "reason", "intercept", "coefficients", "sigma", "log_likelihood", "aicc")
        use = {"parameters": fit.law.parameters if fit.law else {}} | self.in_use.indicator_data()
        checks = {
            name: {
                key: getattr(fit.checks.get(name), key, None)
                for key in ("statistic", "df", "p_value", "adjusted_p_value", "reason")
            }
            for name in ("same_shape", "relation")
        }
        found = {"law": fit.name} | {name: getattr(fit, name) for name in names}
        return found | {
            "bounds": self.bounds,
            "use": use,
            "checks": checks,
            "acceleration_factors": self.factors.tolist(),
        }
