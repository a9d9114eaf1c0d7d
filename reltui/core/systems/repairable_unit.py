"""Units that fail and are repaired at constant rates, and the first failure of a system made of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array, Mask
from reltui.core.errors import InputError
from reltui.core.laws.distribution import checked_times
from reltui.core.systems.markov import FirstPassageTime, check_rates

MOST_MARKOV_UNITS = 10


@dataclass(frozen=True)
class Repair:
    """A unit with its own repairer, working at time 0. With a repair rate of 0 it is never repaired.

    >>> Repair(failure_rate=1, repair_rate=3).steady_availability
    0.75
    """

    failure_rate: float
    repair_rate: float

    def __post_init__(self) -> None:
        checks.positive("failure_rate", self.failure_rate)
        checks.non_negative("repair_rate", self.repair_rate)

    @property
    def steady_availability(self) -> float:
        """μ/(λ + μ)."""
        return 1 / (1 + self.failure_rate / self.repair_rate) if self.repair_rate else 0.0

    @property
    def steady_unavailability(self) -> float:
        """λ/(λ + μ)."""
        return 1 / (1 + self.repair_rate / self.failure_rate)

    def availability(self, time: ArrayLike) -> Array:
        """The probability of working at `time`, whatever happened before."""
        transient = self.steady_unavailability * np.exp(-self._relaxation(time))
        return np.minimum(self.steady_availability + transient, 1.0)

    def unavailability(self, time: ArrayLike) -> Array:
        return self.steady_unavailability * -np.expm1(-self._relaxation(time))

    def _relaxation(self, time: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            return (self.failure_rate / 2 + self.repair_rate / 2) * checked_times("time", time) * 2


def first_failure(units: Sequence[Repair], works: Callable[[Mask], Mask]) -> FirstPassageTime:
    """The time to the system's first failure, with every unit working at time 0.

    `works` is given a row for each state, true where a unit is up, and says in which of them the system works.
    """
    if not 1 <= len(units) <= MOST_MARKOV_UNITS:
        raise InputError(f"reliability with repair needs 1 to {MOST_MARKOV_UNITS} units, not {len(units)}")
    failure = np.array([unit.failure_rate for unit in units], dtype=np.float64)
    repair = np.array([unit.repair_rate for unit in units], dtype=np.float64)
    check_rates(np.append(failure, repair[repair > 0]))

    # A state's number has a bit set for each unit that is down.
    states, bits = np.arange(2 ** len(units))[:, None], 2 ** np.arange(len(units))
    up = (states & bits) == 0
    rates = np.zeros((len(states), len(states)))
    rates[states, states ^ bits] = np.where(up, failure, repair)
    working = np.asarray(works(up), dtype=np.bool_)
    if not working[0]:
        raise InputError("the system does not work even with every unit up")
    if working[-1]:
        raise InputError("the system works even with every unit down, so it has no first failure")
    return FirstPassageTime(rates[working][:, working], rates[working][:, ~working].sum(axis=1), len(units))
