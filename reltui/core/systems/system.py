"""A system of parts, with its reliability, availability, importances and cut sets."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.distribution import LifeDistribution, Many, checked_times
from reltui.core.laws.law import Law
from reltui.core.numerics.area import area_under
from reltui.core.numerics.roots import find_root
from reltui.core.optional import MaybeNone
from reltui.core.systems.blocks import Block, BlockError, Part, Standby, name_of
from reltui.core.systems.cuts import MOST_CUTS, Cut, likeliest_cuts
from reltui.core.systems.evaluation import (
    Importance,
    density_at,
    importance_of,
    limit_from_above,
    p_and_q,
    series_hazard,
    states_at,
    tail_power_of,
)
from reltui.core.systems.groups import States
from reltui.core.systems.markov import FirstPassageTime
from reltui.core.systems.repairable_system import LongRun, life_with_repair, long_run
from reltui.core.systems.repairable_unit import MOST_MARKOV_UNITS
from reltui.core.systems.standby.life import standby_life
from reltui.core.systems.structure import Structure

_LONG_RUN = np.array([math.inf])
# Below this p, the density is close to underflow, and cannot be divided by p for the failure rate.
_LEAST_DIVISOR = 1e-280
# A curve leaves out the states of a large group that are less likely than this, which changes no digit of a p near 1.
_NEGLIGIBLE_IN_CURVE = 1e-20
# The times between which a quantile is sought: nearly the whole range of a float.
_EARLIEST, _LATEST = 1e-307, 1e307


@dataclass(frozen=True, eq=False)
class System(LifeDistribution):
    """`unused` names the definitions that the system does not mention, and `notes` what was assumed in reading it.

    If its parts are repairable, its life is the time to its first failure, with every unit working at time 0.
    """

    top: Block
    unused: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    # The life of each standby, and of each part with a law. A group that is a spare adds to the same lives.
    lives: dict[Block, LifeDistribution] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        for block in self.blocks:
            if isinstance(block, Part) and isinstance(block.life, Law):
                self.lives[block] = block.life
            elif isinstance(block, Standby) and block not in self.lives:
                spares = {member: self.lives.get(member) or System(member, lives=self.lives) for member in block.kinds}
                try:
                    self.lives[block] = standby_life([spares[member] for member in block.members], block.switch)
                except InputError as error:
                    raise BlockError(f'"{name_of(block)}": {error.problem}', block) from None

    @cached_property
    def structure(self) -> Structure:
        return Structure(self.top)

    @property
    def blocks(self) -> list[Block]:
        """Each distinct block once, after its members."""
        return self.structure.blocks

    @property
    def units(self) -> int:
        """How many units there are. A shared one counts once."""
        return self.structure.units

    def states(self, time: ArrayLike, negligible: float = 0.0) -> States:
        """p and q of every module at each time; with repair, its availability and unavailability."""
        with np.errstate(all="ignore"):
            return states_at(self.structure, self.lives, checked_times("time", time).ravel(), negligible)

    def snapshot(self, time: float) -> States:
        """The states of every block at one time; with repair, in the long run."""
        states = self._states_for_ranking(time)
        for bdd in self.structure.bdd_modules.values():
            states |= bdd.inner_probabilities(*p_and_q(bdd.inputs, states))
        return states

    def _states_for_ranking(self, time: float) -> States:
        time = checks.non_negative("time", time)
        return self.states(_LONG_RUN if self.structure.repairable else time)

    @cached_property
    def _with_repair(self) -> FirstPassageTime | str:
        """The life of a repairable system, or why there is none."""
        if self.units > MOST_MARKOV_UNITS:
            return f"they need a Markov chain, which is solved for up to {MOST_MARKOV_UNITS} units, not {self.units}"
        try:
            return life_with_repair(self.structure)
        except InputError as error:
            return error.problem

    @property
    def why_no_life(self) -> str:
        """Why the reliability and the mean life are left out, if they are."""
        return self._with_repair if self.structure.repairable and isinstance(self._with_repair, str) else ""

    def _repaired_life(self) -> FirstPassageTime:
        if isinstance(self._with_repair, str):
            raise InputError(f"there is no reliability or mean life with repair: {self._with_repair}")
        return self._with_repair

    def _probabilities(self, t: Array) -> tuple[Array, Array]:
        return self.chances(t)

    def chances(self, t: Array, negligible: float = 0.0) -> tuple[Array, Array]:
        """p and q of the whole system. Terms of a voting group that are below `negligible` are left out."""
        if self.structure.repairable:
            return self._repaired_life().reliability(t), self._repaired_life().unreliability(t)
        return self.states(t, negligible)[self.top]

    def rates(self, t: Array, states: States | None = None) -> tuple[Array, Array]:
        """The density and the failure rate. The rate is NaN where p is too small to divide by."""
        with np.errstate(all="ignore"):
            if self.structure.repairable:
                density, p = self._repaired_life().density(t), self._repaired_life().reliability(t)
            else:
                states = states or self.states(t)
                density, p = density_at(self.structure, self.lives, t, states), states[self.top][0]
            if (indeterminate := np.isnan(density)).any():
                density[indeterminate] = limit_from_above(
                    lambda near: density_at(self.structure, self.lives, near, self.states(near)), t[indeterminate]
                )
            hazard = density / p
            if (far := p < _LEAST_DIVISOR).any():
                hazard[far] = series_hazard(self.structure, t[far])
        return density, hazard

    def _density(self, t: Array) -> Array:
        return self.rates(t)[0]

    @overload
    def hazard(self, time: float) -> float: ...
    @overload
    def hazard(self, time: Many) -> Array: ...
    def hazard(self, time: ArrayLike) -> float | Array:
        """λ(t) = ω(t)/p(t), the failure rate."""
        rate = self._at(lambda t: self.rates(t)[1], time)
        if np.isnan(rate).any():
            raise InputError("there is no failure rate at a time by which the system has surely failed", field="time")
        return rate

    @overload
    def availability(self, time: float) -> float: ...
    @overload
    def availability(self, time: Many) -> Array: ...
    def availability(self, time: ArrayLike) -> float | Array:
        """The probability of working at `time`. With no repair it is the reliability."""
        return self._at(lambda t: self.states(t)[self.top][0], time)

    @cached_property
    def repair(self) -> LongRun | MaybeNone:
        """The long run of a system of repairable parts, or None for any other."""
        if not self.structure.repairable:
            return None
        states = self.states(_LONG_RUN)
        with np.errstate(all="ignore"):
            frequency = density_at(self.structure, self.lives, _LONG_RUN, states)
        up, down = states[self.top]
        return long_run(float(up[0]), float(down[0]), float(frequency[0]))

    def curve(self, time: Array) -> Array:
        """p at many times, right to 1e-17 rather than to its last digits."""
        return self.chances(time, _NEGLIGIBLE_IN_CURVE)[0]

    @cached_property
    def tail_power(self) -> float:
        """The k for which p(t) falls like t^−k in the end; 0 if fixed reliabilities keep it above zero."""
        return tail_power_of(self.structure)

    @cached_property
    def mean(self) -> float | MaybeNone:
        """∫p dt. It is None where it is finite but too long for a float, and where `why_no_life` says why."""
        if self.structure.repairable:
            mean = math.inf if self.why_no_life else self._repaired_life().mean
            return mean if math.isfinite(mean) else None
        if self.tail_power <= 1:
            return math.inf
        if isinstance(self.top, Standby) and (total := self.lives[self.top].mean) is not None and math.isfinite(total):
            return total
        return area_under(self.curve, self.tail_power)

    def time_at(self, reliability: float) -> float:
        """The time at which p falls to `reliability`: 0 if it starts no higher, and infinite if it never does."""
        target = checks.probability("target", reliability)

        def margin(t: Array) -> Array:
            p, q = self.chances(t)
            return (1 - target) - q if target > 0.5 else p - target

        times = np.append(0.0, np.geomspace(_EARLIEST, _LATEST, 16))
        margins = margin(times)
        if margins[0] <= 0 or margins[-1] >= 0:
            return 0.0 if margins[0] <= 0 else math.inf
        while True:
            after = int(np.argmax(margins <= 0))
            low, high = float(times[after - 1]), float(times[after])
            if not low or high < 4 * low:
                ends = margins[after - 1 : after + 1].tolist()
                return find_root(lambda t: float(margin(np.array([t]))[0]), low, high, *ends)
            times = np.geomspace(low, high, 12)
            margins = np.concatenate([[margins[after - 1]], margin(times[1:-1]), [margins[after]]])

    def importance(self, time: float) -> list[Importance]:
        """The parts, the most important first. With repair it is their importance to the long-run availability."""
        return importance_of(self.structure, self._states_for_ranking(time))

    def cuts(self, time: float) -> list[Cut]:
        """The hundred likeliest minimal cut sets, the likeliest first. With repair, in the long run."""
        return likeliest_cuts(self.structure, self._states_for_ranking(time), MOST_CUTS)
