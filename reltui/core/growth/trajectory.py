"""The optimised simulation trajectory: the (N, φ) whose expected failure times lie closest to those seen."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.growth.annealing import OnGeneration, SearchResult, SearchSettings, minimise
from reltui.core.growth.fit import fit_model
from reltui.core.growth.history import FailureTimes
from reltui.core.growth.jelinski_moranda import JelinskiMoranda

COSTS = ("trajectory", "likelihood")
SIMULATED_HISTORIES = 1000
# With N this many times n, the trajectory is a straight line to within a millionth.
_FLAT_ABOVE = 1e6
# A model with this many faults stands for a constant rate.
CONSTANT_RATE_FAULTS = 1e15
# Failures that all come within this share of the test time from its start leave nothing to search on.
_SHORTEST_RECORD = 1e-12

# Called with the share of the work done, and the best and median costs of the main search so far.
OnProgress = Callable[[float, Array, Array], None]


@dataclass(frozen=True, eq=False)
class HoldoutScore:
    """How a fit to the early failures did on the rest. `rmse` is infinite if it ran out of faults first."""

    rmse: float
    count_rmse: float
    foreseen: int


@dataclass(frozen=True, eq=False)
class Holdout:
    fitted: int
    held: int
    optimised: HoldoutScore
    likelihood: HoldoutScore


@dataclass(frozen=True, eq=False)
class Band:
    """Percentiles of the simulated time of some failures."""

    numbers: Array
    low: Array
    median: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Trajectory:
    """`flat` says that a constant rate fits best, so that the candidate's N and φ mean nothing apart."""

    best: JelinskiMoranda
    flat: bool
    rmse: float
    likelihood: JelinskiMoranda
    mle_rmse: float
    outcome: SearchResult
    band: Band
    holdout: Holdout | None


def expected_times(process: JelinskiMoranda, count: int) -> Array:
    return np.cumsum(process.mean_intervals(count))


def _rmse(process: JelinskiMoranda, history: FailureTimes, skip: int = 0) -> float:
    errors = (expected_times(process, history.failures) - history.times)[skip:] / history.end
    return history.end * math.sqrt(float(np.mean(errors**2)))


def _search(
    history: FailureTimes, settings: SearchSettings, cost: str, on_generation: OnGeneration
) -> tuple[JelinskiMoranda, SearchResult]:
    """The genes are ln(N − n + 1), and the logarithm of the last expected time in test lengths.

    N and φ themselves trade against each other along a narrow curved valley; these two do not.
    """
    n = history.failures
    still_to_find = np.arange(n - 1, -1, -1, dtype=np.float64)
    observed, waits = history.times / history.last, history.intervals / history.last

    def costs(genes: Array) -> Array:
        left = np.exp(genes[:, :1]) + still_to_find
        expected = np.cumsum(1 / left, axis=1)
        phi = expected[:, -1] / np.exp(genes[:, 1])
        if cost == "trajectory":
            return np.asarray(history.last * np.sqrt(np.mean((expected / phi[:, None] - observed) ** 2, axis=1)))
        exposure = left @ waits + (left[:, -1] - 1) * history.failure_free / history.last
        return np.asarray(phi * exposure - np.log(left).sum(axis=1) - n * (np.log(phi) - math.log(history.last)))

    def in_batches(genes: Array) -> Array:
        batches = min(len(genes), 1 + len(genes) * n // 500_000)
        return np.concatenate([costs(batch) for batch in np.array_split(genes, batches)])

    low = np.array([0.0, -2 - math.log(n)])
    high = np.array([math.log(_FLAT_ABOVE * n), 3 + math.log(history.end / history.last)])
    outcome = minimise(in_batches, low, high, settings, on_generation)
    left = math.exp(outcome.genes[0])
    phi = float(np.sum(1 / (left + still_to_find))) / math.exp(outcome.genes[1]) / history.last
    return JelinskiMoranda(n - 1 + left, phi, n), outcome


def _maximum_likelihood(history: FailureTimes) -> JelinskiMoranda:
    """The maximum-likelihood model or, where there is none, one that stands for the constant rate."""
    fit = fit_model(history, "jm")
    if isinstance(fit.process, JelinskiMoranda):
        return fit.process
    return JelinskiMoranda(CONSTANT_RATE_FAULTS, fit.constant_rate / CONSTANT_RATE_FAULTS, history.failures)


def _holdout_score(process: JelinskiMoranda, history: FailureTimes) -> HoldoutScore:
    fitted = process.found
    counts = process.expected_failures(history.times[fitted:]) - np.arange(fitted + 1, history.failures + 1)
    foreseen = min(math.ceil(process.faults), history.failures) - fitted
    return HoldoutScore(_rmse(process, history, fitted), math.sqrt(float(np.mean(counts**2))), foreseen)


def simulate_band(process: JelinskiMoranda, seed: int) -> Band:
    """Simulate failure histories, on past the last failure seen, at up to 200 failure numbers."""
    last = min(math.floor(process.faults), process.found + max(5, process.found // 4))
    numbers = np.unique(np.linspace(1, last, 200).round())
    random = np.random.default_rng([seed, 1])
    size = (SIMULATED_HISTORIES, len(numbers))
    # The wait for k more failures, with r faults left after them, is exactly ln(1 + Γ(k)/Γ(r + 1))/φ for
    # two gamma variates. So a long history costs no more than a short one.
    ratio = random.gamma(np.diff(numbers, prepend=0.0), size=size) / random.gamma(
        process.faults - numbers + 1, size=size
    )
    low, median, high = np.quantile(np.cumsum(np.log1p(ratio), axis=1), [0.05, 0.5, 0.95], axis=0) / process.phi
    return Band(numbers, low, median, high)


def optimise(
    history: FailureTimes, settings: SearchSettings, cost: str = "trajectory", on_progress: OnProgress | None = None
) -> Trajectory | None:
    """None where there is too little to search on: under two failures, or no time between them."""
    checks.one_of("cost", cost, COSTS)
    if history.failures < 2 or history.last < _SHORTEST_RECORD * history.end:
        return None
    report = on_progress or (lambda done, best, median: None)
    steps = 2 * settings.generations
    with np.errstate(all="ignore"):
        best, outcome = _search(history, settings, cost, lambda b, m: report(len(b) / steps, b, m))
        holdout, fitted = None, history.failures * 4 // 5
        if fitted >= 2 and history.times[fitted - 1]:
            early = history.first(fitted)
            early_best, _ = _search(
                early, settings, cost, lambda b, m: report(0.5 + len(b) / steps, outcome.best, outcome.median)
            )
            forecasts = _holdout_score(early_best, history), _holdout_score(_maximum_likelihood(early), history)
            holdout = Holdout(fitted, history.failures - fitted, *forecasts)
        likelihood = _maximum_likelihood(history)
        return Trajectory(
            best=best,
            flat=best.faults > _FLAT_ABOVE * history.failures / 10,
            rmse=_rmse(best, history),
            likelihood=likelihood,
            mle_rmse=_rmse(likelihood, history),
            outcome=outcome,
            band=simulate_band(best, settings.seed),
            holdout=holdout,
        )
