"""Fitting a law and its relation to stress, and the life that they give at the use level."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.accelerated import model_checks
from reltui.core.accelerated.bounds import Bounds
from reltui.core.accelerated.existence import Peak, maximise
from reltui.core.accelerated.model_checks import Check
from reltui.core.accelerated.stress import MOST_STRESSES, RELATIONS, Stress, StressData, scale_in, stress_data
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws import law_class
from reltui.core.laws.law import Law
from reltui.core.life.choice import shown_fit
from reltui.core.life.data import life_data
from reltui.core.life.fit import LifeFit
from reltui.core.life.location_scale.bounds import linked_bounds
from reltui.core.life.location_scale.model import law_at
from reltui.core.life.models import MODELS
from reltui.core.numerics.confidence import ANY, CHANCE, POSITIVE, Pair, Tails
from reltui.core.numerics.floats import exp

ACCELERATED_LAWS = ("weibull", "lognormal", "exponential")
_TOO_FAR = "The life at the use level is beyond any number that can be held. Check the use level and its unit."


@dataclass(frozen=True, eq=False)
class _Scored(LifeFit):
    """The law at the use level as a plain fit, for the ranking: each stress is one more parameter."""

    stresses: int = 0

    @property
    def free_parameters(self) -> int:
        return self.model.free_parameters + self.stresses


@dataclass(frozen=True, eq=False)
class AcceleratedFit:
    """One law fitted to an accelerated test. `law` is the law at the use level.

    `status` is "ok" or "no_estimate". Without an estimate, `reason` says why, and the other results are None or empty.
    Bounds are likelihood-ratio bounds. `sided` is "both", "lower" or "upper"; an open end is the quantity's own limit.
    """

    name: str
    data: StressData = field(repr=False)
    use: Mapping[str, float]
    law: Law | None = None
    reason: str | None = None
    peak: Peak | None = field(default=None, repr=False)

    @property
    def status(self) -> str:
        return "ok" if self.law else "no_estimate"

    @property
    def log_likelihood(self) -> float | None:
        return self.peak.point.value if self.peak else None

    @property
    def aicc(self) -> float | None:
        return _scored(self).aicc

    @property
    def sigma(self) -> float | None:
        """The spread of ln t, which for Weibull is 1/shape."""
        return self.peak.spread if self.peak else None

    @property
    def intercept(self) -> float | None:
        return self.peak.location(np.zeros(len(self.use))) if self.peak else None

    @property
    def coefficients(self) -> dict[str, float]:
        """Each stress's b. Under Arrhenius's relation it is the activation energy, in eV."""
        return dict(zip(self.use, self.peak.coefficients.tolist(), strict=True)) if self.peak else {}

    @cached_property
    def checks(self) -> dict[str, Check]:
        """`same_shape` and `relation`, each with a `statistic`, `df` and `p_value`, or a `reason` for having none."""
        if self.peak is None:
            return {}
        return {"same_shape": model_checks.same_shape(self.peak), "relation": model_checks.relation(self.peak)}

    def acceleration_factor(self, level: Mapping[str, float]) -> float | None:
        """How many times as long life is at the use level as at this one."""
        x = self.data.x(list(_level(self.data.stresses, level, "level").values()))[0]
        return exp(float(self.peak.coefficients @ (self._use_x - x))) if self.peak else None

    def bounds(self, confidence: float = 0.95, sided: str = "both") -> dict[str, Pair]:
        """Bounds on each stress's coefficient."""
        tails = Tails(confidence, sided)
        if (limits := self._limits(tails)) is None:
            return {}
        return {name: tails.restrict(limits.coefficient(index), ANY) for index, name in enumerate(self.use)}

    def parameter_bounds(self, confidence: float = 0.95, sided: str = "both") -> dict[str, Pair]:
        """Bounds on the parameters of the law at the use level."""
        tails, family = Tails(confidence, sided), MODELS[self.name].family
        if (limits := self._limits(tails)) is None:
            return {}
        pairs = linked_bounds(family, limits.location(), None if family.fixed_spread else limits.spread())
        return {name: tails.restrict(pair, ANY if name == "mu" else POSITIVE) for name, pair in pairs.items()}

    def time_bounds(self, reliability: float = 0.9, confidence: float = 0.95, sided: str = "both") -> Pair | None:
        """Bounds on the time at which p falls to `reliability`, at the use level."""
        tails, spent = Tails(confidence, sided), np.array(-math.log(checks.probability("target", reliability)))
        if (limits := self._limits(tails)) is None:
            return None
        low, high = limits.location(float(MODELS[self.name].family.standard.quantile(spent)))
        return tails.restrict((exp(low), exp(high)))

    def reliability_bounds(self, time: float, confidence: float = 0.95, sided: str = "both") -> Pair | None:
        """Bounds on p at `time`, at the use level."""
        tails, age = Tails(confidence, sided), checks.non_negative("time", time)
        limits = self._limits(tails)
        return tails.restrict(limits.reliability(age), CHANCE) if limits else None

    @property
    def _use_x(self) -> Array:
        return np.asarray(self.data.x(list(self.use.values()))[0])

    def _limits(self, tails: Tails) -> Bounds | None:
        return Bounds(self.peak, self._use_x, tails.critical) if self.peak else None


def _scored(fit: AcceleratedFit) -> LifeFit:
    model = MODELS[fit.name]
    return _Scored(fit.name, fit.data.life, model, fit.law, log_likelihood=fit.log_likelihood, stresses=len(fit.use))


def _level(stresses: Sequence[Stress], given: Mapping[str, float], field: str) -> dict[str, float]:
    names = [stress.name for stress in stresses]
    if not isinstance(given, Mapping) or set(given) != set(names):
        raise InputError(f"{field} must give a value for each stress, by name: {', '.join(names)}", field=field)
    return {stress.name: stress.checked_use(given[stress.name]) for stress in stresses}


def fit_stress(data: StressData, name: str, use: Mapping[str, float]) -> AcceleratedFit:
    family = MODELS[checks.one_of("law", name, ACCELERATED_LAWS)].family
    fit = AcceleratedFit(name, data, _level(data.stresses, use, "use"))
    peak = maximise(data, family)
    if isinstance(peak, str):
        return replace(fit, reason=peak)
    location = peak.location(fit._use_x)
    law = law_at(law_class(name), family, location, peak.spread) if abs(location) < 690 else None
    return replace(fit, law=law, peak=peak) if law else replace(fit, reason=_TOO_FAR)


def ranked(fits: Sequence[AcceleratedFit]) -> tuple[list[AcceleratedFit], AcceleratedFit | None]:
    """The fits in AICc order, and the one for the headline, by the same rule as for plain fits."""
    of_score = {_scored(fit): fit for fit in fits}
    scores = sorted(of_score, key=lambda one: [math.inf if score is None else score for score in (one.aicc, one.aic)])
    shown = shown_fit(scores)
    return [of_score[score] for score in scores], of_score[shown] if shown else None


def fit_accelerated(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    law: str = "weibull",
    *,
    stress: Mapping[str, tuple[str, ArrayLike]],
    use: Mapping[str, float],
    end: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry: ArrayLike | None = None,
) -> AcceleratedFit:
    """Fit ln t = b₀ + Σ b·x + σ·ε to an accelerated test. The life data are given as to `fit_life`.

    `stress` has, by name, each stress's relation and its value in every row. `use` has its value in service.
    The relation is "arrhenius", "power" or "linear". Temperatures are in °C, unless the name says kelvin or °F.
    `law` is "weibull", "lognormal" or "exponential".

    >>> volts = {"volts": ("power", [10, 10, 20, 20])}
    >>> fit = fit_accelerated([300, 500, 80, 120], law="exponential", stress=volts, use={"volts": 5})
    >>> round(fit.coefficients["volts"], 6), round(fit.law.mean, 3)
    (-2.0, 1600.0)
    """
    life = life_data(times, failed=failed, end=end, counts=counts, entry=entry)
    if not isinstance(stress, Mapping) or not 1 <= len(stress) <= MOST_STRESSES:
        raise InputError(f"stress must name 1 to {MOST_STRESSES} stresses", field="stress")
    stresses, columns = [], []
    for name, pair in stress.items():
        if not isinstance(name, str) or not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError('give each stress as name: (relation, values), as "volts": ("power", […])', field="stress")
        relation = checks.one_of("relation", pair[0], RELATIONS)
        stresses.append(Stress(name, relation, (scale_in(name) or "°C") if relation == "arrhenius" else ""))
        columns.append(checks.column("stress", pair[1], len(life.start if life.kept is None else life.kept)))
        stresses[-1].check("stress", columns[-1])
    return fit_stress(stress_data(life, stresses, columns), law, use)
