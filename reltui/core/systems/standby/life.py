"""Cold standby: a spare does not age until the unit before it fails, so the lives add."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.distribution import LifeDistribution
from reltui.core.laws.exponential import Exponential
from reltui.core.laws.normal import Normal
from reltui.core.laws.weibull import Weibull
from reltui.core.progress import still_working
from reltui.core.systems.cached_curves import CachedCurves
from reltui.core.systems.markov import FirstPassageTime, check_rates
from reltui.core.systems.standby.convolution import Convolver
from reltui.core.systems.standby.tabulated import Table, TabulatedLife

MOST_EQUAL_RATES = 10_000
MOST_UNEQUAL_RATES = 500
MOST_CONVOLVED = 50


def standby_life(units: Sequence[LifeDistribution], switch: float = 1.0) -> LifeDistribution:
    """The life of units that work one after another, where each change-over succeeds with probability `switch`.

    A unit with q(0) above 0, such as a normal law with mass below zero, fails as it is switched on with that
    probability, and the next one is tried. A convolution holds six digits of values down to 1e-100, and fewer below.

    >>> round(float(standby_life(3 * [Exponential(mean=500)]).reliability(500)), 6)
    0.919699
    """
    if not units:
        raise InputError("a standby needs at least one unit")
    switch = checks.finite("switch", switch)
    if not 0 <= switch <= 1:
        raise InputError(f"switch must be from 0 to 1, not {switch:.12g}", field="switch")
    if switch == 0 or len(units) == 1:
        return _Mixture([_Component(1.0, 0.0, units[0])], units[:1], switch)

    rates = [rate for unit in units if (rate := _constant_rate(unit))]
    if len(rates) < len(units):
        _check_count(units, MOST_CONVOLVED, "unless all have constant rates")
        with np.errstate(all="ignore"):
            return _Mixture(_convolved(units, switch), units, switch)
    if len(set(rates)) == 1:
        _check_count(units, MOST_EQUAL_RATES, "of one constant rate")
        return _Mixture([_Component(1.0, 0.0, _Erlang(rates[0], _last_unit(len(units), switch)))], units, switch)
    _check_count(units, MOST_UNEQUAL_RATES, "of different constant rates")
    return _hypoexponential(np.array(rates), switch)


class _Component(NamedTuple):
    """One component of a mixture: with this probability, the life is a failure-free `delay` and then `life`."""

    probability: float
    delay: float
    life: LifeDistribution


class _Mixture(CachedCurves):
    def __init__(self, components: list[_Component], units: Sequence[LifeDistribution], switch: float) -> None:
        self.components, self._units, self._switch = components, tuple(units), switch

    @cached_property
    def mean(self) -> float:
        means = [_mean_from_zero(unit) for unit in self._units]
        if math.inf in means:
            return math.inf
        return sum(self._switch**place * mean for place, mean in enumerate(means))

    def _curves(self, t: Array) -> Array:
        total = np.zeros((3, t.size))
        for probability, delay, life in self.components:
            begun = t >= delay
            age = t[begun] - delay
            total[:, begun] += probability * np.stack(
                [life.reliability(age), life.unreliability(age), life.density(age)]
            )
            total[0, ~begun] += probability
        return total


class _Erlang(CachedCurves):
    """The time of the k-th failure at one rate, where `weights` gives the probability of k = 1, 2..."""

    def __init__(self, rate: float, weights: Array) -> None:
        self._rate, self._weights = rate, weights

    def _curves(self, t: Array) -> Array:
        from scipy.special import gammainc, gammaincc, xlogy

        x = np.minimum(self._rate * t, checks.HUGE)
        total = np.zeros((3, t.size))
        for spares in np.flatnonzero(self._weights).tolist():
            still_working()
            density = self._rate * np.exp(xlogy(spares, x) - x - math.lgamma(spares + 1))
            total += self._weights[spares] * np.stack([gammaincc(spares + 1, x), gammainc(spares + 1, x), density])
        return total


def _check_count(units: Sequence[LifeDistribution], most: int, kind: str) -> None:
    if len(units) > most:
        raise InputError(f"a standby takes at most {most} units {kind}, not {len(units)}")


def _constant_rate(unit: LifeDistribution) -> float | None:
    if isinstance(unit, Weibull) and unit.shape == 1 and unit.location == 0:
        return 1 / unit.scale
    return unit.rate if isinstance(unit, Exponential) else None


def _mean_from_zero(unit: LifeDistribution) -> float:
    """∫p dt from 0. A normal law's own mean counts the lives below zero too."""
    if not isinstance(unit, Normal):
        return math.inf if unit.mean is None else unit.mean
    return unit.mean * unit.reliability(0.0) + unit.sd * (unit.sd * unit.density(0.0))


def _last_unit(count: int, switch: float) -> Array:
    """The probability that each unit is the last to work."""
    probabilities = switch ** np.arange(count, dtype=np.float64)
    probabilities[:-1] *= 1 - switch
    return probabilities


def _hypoexponential(rates: Array, switch: float) -> LifeDistribution:
    """A chain with a state for each unit. The textbook's sum of exponentials cancels where rates are close."""
    check_rates(rates)
    exits = np.append((1 - switch) * rates[:-1], rates[-1])
    return FirstPassageTime(np.diag(switch * rates[:-1], k=1), exits, len(rates))


def _delay_and_rest(unit: LifeDistribution) -> tuple[float, LifeDistribution]:
    """A failure-free age is added apart, since the digits of the life just after it would be rounded away."""
    if isinstance(unit, Weibull) and unit.location:
        return unit.location, Weibull(shape=unit.shape, scale=unit.scale)
    if isinstance(unit, _Mixture) and len(unit.components) == 1:
        return unit.components[0].delay, unit.components[0].life
    return 0.0, unit


def _convolved(units: Sequence[LifeDistribution], switch: float) -> list[_Component]:
    delays, lives = zip(*map(_delay_and_rest, units), strict=True)
    # A life need not be hashable, so each is known by the place of the first that equals it.
    identities = tuple(lives.index(life) for life in lives)
    convolver = Convolver()

    @cache
    def total(run: tuple[int, ...]) -> Table:
        if len(run) == 1:
            return Table.of(lives[run[0]])
        # An imperfect switch needs every partial sum. Otherwise equal halves are found once.
        cut = len(run) - 1 if switch < 1 else len(run) // 2
        return convolver.add(total(run[:cut]), total(run[cut:]))

    failed_at_start = np.cumprod([life.unreliability(np.zeros(1))[0] for life in lives])
    components = []
    for last, probability in enumerate(_last_unit(len(units), switch).tolist()):
        if probability > 0:
            life = TabulatedLife(total(identities[: last + 1]), float(failed_at_start[last])) if last else lives[0]
            components.append(_Component(probability, math.fsum(delays[: last + 1]), life))
    return components
