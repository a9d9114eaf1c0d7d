"""Fitting a law and its relation to stress, and the life that they give at the use level."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.accelerated import model_checks
from reltui.core.accelerated.existence import stress_obstacle
from reltui.core.accelerated.model_checks import Check
from reltui.core.accelerated.stress import MOST_STRESSES, RELATIONS, Stress, StressData, scale_in, stress_data
from reltui.core.errors import InputError
from reltui.core.laws.fitted import FittedLaw
from reltui.core.life.across_laws import RIVAL_LAWS, AcrossLaws, plausible
from reltui.core.life.data import life_data
from reltui.core.life.fit import LifeFit, fit_of, too_few_before
from reltui.core.life.location_scale.bounds import Bounds
from reltui.core.life.location_scale.likelihood import Likelihood
from reltui.core.life.location_scale.maximum import Peak, search
from reltui.core.life.location_scale.model import LocationScale
from reltui.core.life.model import Estimate
from reltui.core.life.models import MODELS
from reltui.core.numerics.confidence import ANY, Pair, Tails
from reltui.core.numerics.floats import exp
from reltui.core.optional import MaybeNone

ACCELERATED_LAWS = ("weibull", "lognormal", "exponential")
_TOO_FAR = "The life at the use level is beyond any number that can be held. Check the use level and its unit."
# Beyond this ln t, the law's other lives would overflow.
_LONGEST_LOG_LIFE = 690


@dataclass(frozen=True, eq=False)
class AcceleratedFit:
    """One law fitted to an accelerated test. `law` is the law at the use level.

    `status` is "ok" or "no_estimate". Without an estimate, `reason` says why, and the other results are None or empty.
    Bounds are likelihood-ratio bounds. `sided` is "both", "lower" or "upper"; an open end is the quantity's own limit.
    """

    data: StressData = field(repr=False)
    use: Mapping[str, float]
    _in_use: LifeFit

    @property
    def name(self) -> str:
        return self._in_use.name

    @property
    def law(self) -> FittedLaw | MaybeNone:
        return self._in_use.law

    @property
    def status(self) -> str:
        return self._in_use.status

    @property
    def reason(self) -> str | None:
        return self._in_use.reason

    @property
    def log_likelihood(self) -> float | MaybeNone:
        return self._in_use.log_likelihood

    @property
    def aicc(self) -> float | MaybeNone:
        return self._in_use.aicc

    @property
    def peak(self) -> Peak | None:
        return self._in_use.peak if isinstance(self._in_use.peak, Peak) else None

    @property
    def sigma(self) -> float | MaybeNone:
        """The spread of ln t, which for Weibull is 1/shape."""
        return self.peak.spread if self.peak else None

    @property
    def intercept(self) -> float | MaybeNone:
        use_x = self.data.x(list(self.use.values()))[0]
        return self.peak.location - float(use_x @ list(self.coefficients.values())) if self.peak else None

    @property
    def coefficients(self) -> dict[str, float]:
        """Each stress's b. Under Arrhenius's relation it is the activation energy, in eV."""
        if (peak := self.peak) is None:
            return {}
        return dict(zip(self.use, (peak.theta[1:-1] * peak.spread / self.data.span).tolist(), strict=True))

    @cached_property
    def checks(self) -> dict[str, Check]:
        """`same_shape` and `relation`, each with a `statistic`, `df` and `p_value`, or a `reason` for having none."""
        if (peak := self.peak) is None:
            return {}
        return {
            "same_shape": model_checks.same_shape(self.data, peak),
            "relation": model_checks.relation(self.data, peak),
        }

    @cached_property
    def across_laws(self) -> AcrossLaws | MaybeNone:
        """Bounds in use, over this law and those of Weibull, lognormal and log-logistic that fit about as well."""
        return AcrossLaws(plausible_in_use(self)) if self.law else None

    def is_beyond_data(self, reliability: float = 0.9) -> bool:
        """Whether too few of the units tested fail before p falls to `reliability` to speak for that time."""
        expected = self.data.life.units * (1 - checks.probability("target", reliability))
        return self.law is not None and too_few_before(expected, reliability)

    def acceleration_factor(self, level: Mapping[str, float]) -> float | MaybeNone:
        """How many times as long life is at the use level as at this one."""
        use_x, x = self.data.x([list(self.use.values()), list(_level(self.data.stresses, level, "level").values())])
        return exp(float((use_x - x) @ list(self.coefficients.values()))) if self.peak else None

    def bounds(self, confidence: float = 0.95, sided: str = "both") -> dict[str, Pair]:
        """Bounds on each stress's coefficient."""
        tails, found = Tails(confidence, sided), {}
        if self.peak:
            limits = Bounds(self.peak, tails.critical, wald=False)
            for index, (name, span) in enumerate(zip(self.use, self.data.span.tolist(), strict=True)):
                low, high = limits.coefficient(index)
                found[name] = tails.restrict((low / span, high / span), ANY)
        return found

    def parameter_bounds(self, confidence: float = 0.95, sided: str = "both") -> dict[str, Pair]:
        """Bounds on the parameters of the law at the use level."""
        return self._in_use.bounds(confidence, sided=sided)

    def time_bounds(self, reliability: float = 0.9, confidence: float = 0.95, sided: str = "both") -> Pair | MaybeNone:
        """Bounds on the time at which p falls to `reliability`, at the use level."""
        return self._in_use.time_bounds(reliability, confidence, sided=sided)

    def reliability_bounds(self, time: float, confidence: float = 0.95, sided: str = "both") -> Pair | MaybeNone:
        """Bounds on p at `time`, at the use level."""
        return self._in_use.reliability_bounds(time, confidence, sided=sided)


def fit_in_use(fit: AcceleratedFit) -> LifeFit:
    """The law at the use level as a plain fit, to be ranked and bounded as any other is.

    It is not public: its data are those of all the levels, so a test of fit on it would mean nothing.
    """
    return fit._in_use


def plausible_in_use(fit: AcceleratedFit) -> list[LifeFit]:
    return plausible(fit._in_use, (_fit_in_use(fit.data, name, fit.use) for name in RIVAL_LAWS if name != fit.name))


def _level(stresses: Sequence[Stress], given: Mapping[str, float], field: str) -> dict[str, float]:
    names = [stress.name for stress in stresses]
    if not isinstance(given, Mapping) or set(given) != set(names):
        raise InputError(f"{field} must give a value for each stress, by name: {', '.join(names)}", field=field)
    return {stress.name: stress.checked_use(given[stress.name]) for stress in stresses}


def fit_stress(data: StressData, name: str, use: Mapping[str, float]) -> AcceleratedFit:
    name, use = checks.one_of("law", name, ACCELERATED_LAWS), _level(data.stresses, use, "use")
    return AcceleratedFit(data, use, _fit_in_use(data, name, use))


def _fit_in_use(data: StressData, name: str, use: Mapping[str, float]) -> LifeFit:
    model = MODELS[name]
    assert isinstance(model, LocationScale)
    with np.errstate(all="ignore"):
        found = stress_obstacle(data, model.family) or _estimate(data, model, use)
    return replace(fit_of(data.life, model, found), extra_parameters=len(use))


def _estimate(data: StressData, model: LocationScale, use: Mapping[str, float]) -> Estimate | str:
    peak = search(Likelihood(data.life, model.family, data.design(data.levels).T[1:, data.level]))
    if isinstance(peak, str):
        return peak
    peak = replace(peak, level=tuple(data.design(list(use.values()))[0].tolist()))
    found = model.estimate(peak)
    return _TOO_FAR if isinstance(found, str) or not abs(peak.location) < _LONGEST_LOG_LIFE else found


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
