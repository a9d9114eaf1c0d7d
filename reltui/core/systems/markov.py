"""The first-passage time of a Markov chain out of its working states, by uniformisation.

Only sums and products of positive numbers are used, so a tiny probability keeps its digits however stiff the chain.
"""

import math
from functools import cached_property

import numpy as np

from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.progress import still_working
from reltui.core.systems.cached_curves import CachedCurves

# Rates must lie in this range, and within this ratio of each other, which bounds the number of squarings.
SLOWEST, FASTEST, WIDEST_RATIO = 1e-200, 1e200, 1e20
# A smaller transition probability is set to zero, before it can become subnormal.
NEGLIGIBLE = 1e-300
# The distribution over the working states has converged once it changes by less than these, relative and absolute.
_CONVERGED, _CONVERGED_ABSOLUTE = 1e-10, 1e-280
# Products are taken at this scale, where none is subnormal: those are a hundred times slower.
SCALE = 2.0**500
# Beyond this term 1/k! underflows.
MOST_TERMS = 170


def check_rates(rates: Array) -> None:
    slowest, fastest = float(rates.min()), float(rates.max())
    if not SLOWEST <= slowest <= fastest <= FASTEST:
        raise InputError("a rate is outside 1e-200 to 1e200: change the unit of time")
    if fastest > WIDEST_RATIO * slowest:
        raise InputError(f"the rates {slowest:.6g} and {fastest:.6g} are over 1e20 times apart")


class FirstPassageTime(CachedCurves):
    """The chain starts in state 0, moves from row to column at `rates`, and fails at the rates `exits`.

    No state is more than `depth` moves from another.
    """

    def __init__(self, rates: Array, exits: Array, depth: int) -> None:
        self._rates, self._exits = rates, exits
        self._terms = min(depth + 16, MOST_TERMS)
        # A power of two, so that a time splits into steps with no rounding.
        self._step = 2.0 ** -math.ceil(math.log2((rates.sum(axis=1) + exits).max()))
        # The transition matrices for 1, 4, 16... steps. The last state is the failed one.
        self._transitions: tuple[Array, ...] = ()
        self._quasi_stationary_at = math.inf

    @cached_property
    def mean(self) -> float:
        with np.errstate(all="ignore"):
            mean = float(_expected_rewards(self._rates, self._exits, np.ones((len(self._exits), 1)))[0, 0])
        if not math.isfinite(mean):
            raise InputError("the mean time to the first failure is over 1e308")
        return mean

    @cached_property
    def _jumps(self) -> Array:
        """The uniformised chain, which jumps once a step on average, sometimes to where it already is."""
        jumps = np.pad(np.column_stack([self._rates, self._exits]) * self._step, ((0, 1), (0, 0)))
        np.fill_diagonal(jumps, np.maximum(1 - jumps.sum(axis=1), 0.0))
        return jumps

    @cached_property
    def _after_jumps(self) -> Array:
        """Row k is the probability of each state after k jumps."""
        rows = [np.eye(1, len(self._jumps))[0]]
        for _ in range(self._terms):
            rows.append(rows[-1] @ self._jumps)
        return np.array(rows)

    def _one_step(self) -> Array:
        from scipy.sparse import csr_array

        jumps = csr_array(self._jumps)
        series, diagonal = np.eye(len(self._jumps)), np.diag_indices(len(self._jumps))
        for k in range(self._terms, 0, -1):
            still_working()
            series = (jumps / k) @ series
            series[diagonal] += 1
        return _stochastic(series)

    def _extend_to(self, time: float) -> None:
        """Square the transition matrix until it spans this time, or the chain has become quasi-stationary."""
        transitions = self._transitions = self._transitions or (self._one_step(),)
        while (span := self._step * 4.0 ** len(transitions)) <= min(time, self._quasi_stationary_at):
            double = _squared(transitions[-1])
            transitions = self._transitions = (*transitions, _squared(double))
            if _same_distribution(double[0, :-1], transitions[-1][0, :-1]):
                self._quasi_stationary_at = span

    def _states(self, t: Array) -> Array:
        fraction, steps = np.modf(t / self._step)
        poisson = np.column_stack([np.exp(-fraction), fraction[:, None] / np.arange(1, self._terms + 1)])
        states: Array = np.cumprod(poisson, axis=1) @ self._after_jumps
        for transition in self._transitions:
            still_working()
            steps, digit = np.divmod(steps, 4)
            for repeat in range(3):
                moving = digit > repeat
                states[moving] = (states[moving] * SCALE) @ transition / SCALE**2
        return states

    def _curves(self, t: Array) -> Array:
        self._extend_to(float(t.max(initial=0.0)))
        early = np.minimum(t, self._quasi_stationary_at)
        distinct, places = np.unique(early, return_inverse=True)
        states = self._states(distinct)
        p, q = states[:, :-1].sum(axis=1)[places], states[places, -1]
        density = (states[:, :-1] @ self._exits)[places]
        # Once the chain is quasi-stationary, the failure rate is constant.
        later_hazard = np.where(density > 0, density / p * (t - early), 0.0)
        return np.stack([p * np.exp(-later_hazard), q - p * np.expm1(-later_hazard), density * np.exp(-later_hazard)])


def _stochastic(probabilities: Array) -> Array:
    """Each row scaled to add up to SCALE. Otherwise every squaring would double the rounding in its sum."""
    probabilities *= SCALE / probabilities.sum(axis=1, keepdims=True)
    probabilities[probabilities < NEGLIGIBLE * SCALE] = 0.0
    return probabilities


def _squared(transition: Array) -> Array:
    still_working()
    return _stochastic(transition @ transition)


def _same_distribution(before: Array, after: Array) -> bool:
    if not after.any():
        return True
    return np.allclose(before / before.sum(), after / after.sum(), rtol=_CONVERGED, atol=_CONVERGED_ABSOLUTE)


def _expected_rewards(rates: Array, exits: Array, rewards: Array) -> Array:
    """The expected reward from each state until the exit, for the reward rates in each column of `rewards`.

    This is Grassmann, Taksar and Heyman's elimination, by halves. A pivot is the sum of the ways out of its state,
    so the diagonal is never read and nothing is subtracted.
    """
    if len(exits) == 1:
        return np.asarray(rewards / exits[0])
    half = len(exits) // 2
    onward, back = rates[:half, half:], rates[half:, :half]
    columns = np.column_stack([onward, exits[:half], rewards[:half]])
    first = _expected_rewards(rates[:half, :half], exits[:half] + onward.sum(axis=1), columns)
    rest = len(exits) - half
    arrives, leaves, collects = first[:, :rest], first[:, rest], first[:, rest + 1 :]
    second = _expected_rewards(
        rates[half:, half:] + back @ arrives, exits[half:] + back @ leaves, rewards[half:] + back @ collects
    )
    return np.vstack([collects + arrives @ second, second])
