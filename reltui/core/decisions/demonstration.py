"""Demonstration tests: how many units, for how long, to show a reliability or an MTBF."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.distribution import Many
from reltui.core.numerics.floats import exp
from reltui.core.optional import MaybeNone

# This relative margin lets an exact tie, such as 0.5² against 25%, survive rounding.
_TIE = 1e-13
# A test that multiplies the cumulative hazard by more than this would make it overflow.
_LARGEST_HAZARD_FACTOR = 1e300
_MOST_FAILURES = 1_000_000


@dataclass(frozen=True)
class Plan:
    """A test that is passed with at most `failures` failures.

    To show a reliability, `units` are each tested for `lifetimes` missions. To show an MTBF, units are
    run for `test_time` in all. The fields of the other kind of plan are None.
    """

    confidence: float
    failures: int
    reliability: float | MaybeNone = None
    shape: float | MaybeNone = None
    lifetimes: float | MaybeNone = None
    units: int | MaybeNone = None
    mtbf: float | MaybeNone = None
    test_time: float | MaybeNone = None

    @overload
    def pass_probability(self, true: float) -> float: ...
    @overload
    def pass_probability(self, true: Many) -> Array: ...
    def pass_probability(self, true: ArrayLike) -> float | Array:
        """The chance of passing, for a product whose true reliability (or true MTBF) is given."""
        from scipy.special import gammaincc

        values = checks.numbers("true", true)
        if not ((values > 0) & (values <= (1 if self.units else math.inf))).all():
            raise InputError("a true reliability must be above 0 and at most 1, and a true MTBF above 0", field="true")
        with np.errstate(all="ignore"):
            if self.units and self.lifetimes and self.shape:
                return np.asarray(_at_most(self.failures, self.units, -np.log(values) * self.lifetimes**self.shape))[()]
            return np.asarray(gammaincc(self.failures + 1, np.divide(self.test_time or 0.0, values)))[()]


def _at_most(failures: int, units: int, cumulative_hazard: Array | float) -> Array:
    """The binomial chance of at most this many failures, when each unit bears this cumulative hazard."""
    from scipy.special import betaincc

    return np.asarray(betaincc(failures + 1, units - failures, -np.expm1(-cumulative_hazard)))


def _least_units(cumulative_hazard: float, failures: int, confidence: float) -> int:
    def enough(units: int) -> bool:
        return bool(_at_most(failures, units, cumulative_hazard) <= (1 - confidence) * (1 + _TIE))

    too_few, units = failures, failures + 1
    while not enough(units):
        too_few, units = units, 2 * units
        if too_few > checks.LARGEST_COUNT:
            raise InputError(
                "showing this would take over 1e15 units: lower it, or test for longer", field="reliability"
            )
    return bisect_left(range(units), True, too_few + 1, key=enough)


def lifetimes_needed(plan: Plan, units: Array) -> Array:
    """For a plan that shows a reliability: the test length, in missions, that each number of units needs."""
    from scipy.special import betaincinv

    chance = betaincinv(plan.failures + 1, units - plan.failures, plan.confidence)
    with np.errstate(all="ignore"):
        return np.asarray((np.log1p(-chance) / np.log(plan.reliability or 0.0)) ** (1 / (plan.shape or 1.0)))


def plan_test(
    *,
    reliability: float | None = None,
    mtbf: float | None = None,
    confidence: float = 0.95,
    failures: int = 0,
    shape: float | None = None,
    lifetimes: float | None = None,
) -> Plan:
    """Plan a test to show a reliability or an MTBF at a one-sided confidence.

    A test of other than one lifetime (mission) needs the Weibull `shape`.

    >>> plan_test(reliability=0.9, confidence=0.9).units
    22
    """
    from scipy.special import gammaincinv

    goal = checks.either(reliability=reliability, mtbf=mtbf)
    confidence = checks.probability("confidence", confidence)
    failures = checks.whole("failures", failures, 0, _MOST_FAILURES)
    if goal == "mtbf":
        if shape not in (None, 1) or lifetimes not in (None, 1):
            unused = "lifetimes" if shape in (None, 1) else "shape"
            raise InputError(f"{unused} is not used to show an MTBF: leave it out", field=unused)
        mean = checks.positive("mtbf", mtbf)
        # χ²(C; 2f + 2)/2 is the C quantile of the gamma law of shape f + 1.
        time = mean * float(gammaincinv(failures + 1, confidence))
        if not checks.representable(time):
            raise InputError("the test time falls outside 1e-307 to 1e308: change the unit", field="mtbf")
        return Plan(confidence, failures, mtbf=mean, test_time=time)

    shown = checks.probability("reliability", reliability)
    length = 1.0 if lifetimes is None else checks.positive("lifetimes", lifetimes)
    if shape is None and length != 1:
        raise InputError(
            "give the Weibull shape for a test of other than one lifetime (1 for a constant rate)", field="shape"
        )
    power = 1.0 if shape is None else checks.positive("shape", shape)
    hazard_factor = exp(power * math.log(length))
    if hazard_factor > _LARGEST_HAZARD_FACTOR:
        raise InputError("lifetimes to the power of the shape is over 1e300", field="lifetimes")
    units = _least_units(-math.log(shown) * hazard_factor, failures, confidence)
    return Plan(confidence, failures, shown, power, length, units)
