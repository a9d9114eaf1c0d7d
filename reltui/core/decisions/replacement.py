"""Age replacement: the age at which replacing a Weibull part before it fails is cheapest."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.distribution import Many
from reltui.core.laws.weibull import Weibull
from reltui.core.numerics.floats import EPSILON, exp
from reltui.core.numerics.roots import root_beyond
from reltui.core.optional import MaybeNone

# With a smaller ratio of the planned cost to the failure cost, the equation for the best age underflows.
_LEAST_COST_RATIO = 1e-100
# Below this cumulative hazard, the time in service equals the age to the last digit.
_NEGLIGIBLE_HAZARD = EPSILON / 16
# How closely ln H is found at the best age.
_LOG_HAZARD_TOLERANCE = 4 * EPSILON


@dataclass(frozen=True)
class Replacement:
    """`status` is "ok", or "run_to_failure" with a `reason` and no `interval`. Rates are cost per unit of time.

    The figures take the shape as exact. Act on `interval` only if `supported` is not False.
    """

    law: Weibull
    planned_cost: float
    failure_cost: float
    interval: float | MaybeNone = None
    reason: str | None = None
    shape_low: float | None = field(default=None, kw_only=True)

    @property
    def supported(self) -> bool | None:
        """Whether the shape's lower bound is above 1, which shows wear-out. None if no bound was given."""
        return None if self.shape_low is None else self.shape_low > 1

    @property
    def status(self) -> str:
        return "run_to_failure" if self.interval is None else "ok"

    @property
    def run_to_failure_cost_rate(self) -> float:
        return self.failure_cost / self.law.mean

    @property
    def cost_rate(self) -> float:
        return self.run_to_failure_cost_rate if self.interval is None else float(self.cost_rate_at(self.interval))

    @property
    def saving(self) -> float:
        """The share of the run-to-failure cost that is saved."""
        return max(1 - self.cost_rate / self.run_to_failure_cost_rate, 0.0)

    @overload
    def time_in_service(self, age: float) -> float: ...
    @overload
    def time_in_service(self, age: Many) -> Array: ...
    def time_in_service(self, age: ArrayLike) -> float | Array:
        """∫p dt up to `age`: the mean time that a part serves if it is replaced then."""
        from scipy.special import gammainc

        ages = checks.numbers("age", age)
        cumulative = self.law.cumulative_hazard(ages)
        served = self.law.mean * gammainc(1 / self.law.shape, cumulative)
        return np.where(cumulative < _NEGLIGIBLE_HAZARD, ages, served)[()]

    @overload
    def cost_rate_at(self, age: float) -> float: ...
    @overload
    def cost_rate_at(self, age: Many) -> Array: ...
    def cost_rate_at(self, age: ArrayLike) -> float | Array:
        ages = checks.numbers("age", age)
        with np.errstate(all="ignore"):
            cost = self.planned_cost * self.law.reliability(ages) + self.failure_cost * self.law.unreliability(ages)
            return cost / self.time_in_service(ages)


def plan_replacement(
    *,
    shape: float,
    planned_cost: float,
    failure_cost: float,
    scale: float | None = None,
    rate: float | None = None,
    shape_low: float | None = None,
) -> Replacement:
    """Minimise (planned cost·p(t) + failure cost·q(t)) / ∫p over the replacement age t.

    If the shape was estimated, give its lower confidence bound as `shape_low`, and see `supported`.

    >>> round(plan_replacement(shape=2.5, scale=1000, planned_cost=1, failure_cost=5).interval, 3)
    493.047
    """
    law = Weibull(shape=shape, rate=rate, scale=scale)
    planned, failure = checks.positive("planned_cost", planned_cost), checks.positive("failure_cost", failure_cost)
    if math.isinf(law.mean):
        raise InputError("this shape puts the mean life over 1e308", field="shape")
    if not checks.representable(failure / law.mean) or planned / failure < _LEAST_COST_RATIO:
        raise InputError("the costs are too large, too small or too far apart to work with", field="failure_cost")
    if shape_low is not None and (shape_low := checks.non_negative("shape_low", shape_low)) > law.shape:
        raise InputError("the shape's lower bound cannot be above the shape", field="shape_low")
    return replace(_cheapest(law, planned, failure), shape_low=shape_low)


def _cheapest(law: Weibull, planned: float, failure: float) -> Replacement:
    from scipy.special import gammainc

    if law.shape <= 1:
        why = "The failure rate does not rise with age (shape ≤ 1), so a new part is no better than the old one."
        return Replacement(law, planned, failure, reason=why)
    if planned >= failure:
        return Replacement(law, planned, failure, reason="A planned replacement costs no less than a failure.")

    power = 1 / law.shape

    def excess(log_cumulative: float) -> float:
        """λ·∫p − q − planned/(failure − planned), which rises through zero at the optimum."""
        cumulative = math.exp(log_cumulative)
        rate_by_service = (
            law.shape * cumulative ** (1 - power) * math.gamma(1 + power) * float(gammainc(power, cumulative))
        )
        return float(rate_by_service) + math.expm1(-cumulative) - planned / (failure - planned)

    side = -math.copysign(1.0, excess(0.0))
    log_cumulative = root_beyond(excess, 0.0, excess(0.0), side, 700 * side, _LOG_HAZARD_TOLERANCE)
    interval = math.inf if log_cumulative is None else law.scale * exp(power * log_cumulative)
    if not checks.representable(interval):
        why = "The failure rate rises so slowly that no part would live to the best replacement age."
        return Replacement(law, planned, failure, reason=why)
    return Replacement(law, planned, failure, interval)
