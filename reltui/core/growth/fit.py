"""The growth models by name, fitting one, and ranking them all."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.growth.geometric import fit_geometric
from reltui.core.growth.history import FailureTimes, History, failure_counts, failure_times
from reltui.core.growth.jelinski_moranda import fit_jelinski_moranda, next_rates
from reltui.core.growth.model import GrowthFit, Process, no_estimate
from reltui.core.growth.poisson import INTENSITY_SHAPES, fit_poisson


class GrowthModel(NamedTuple):
    # It takes a history, and a process to start the search from or None.
    fit: Callable[[Any, Any], GrowthFit]
    needs_failure_times: bool = False
    # Whether the number of faults is a parameter, N, which has a best whole value and bounds.
    counts_faults: bool = False
    # Whether its forecasts are always judged beside the best model's.
    reference: bool = False
    # A quicker way to the rates that the fits to the first n failures predict, than to fit each in turn.
    next_rates: Callable[[FailureTimes, int], Array] | None = None


MODELS = {
    "jm": GrowthModel(
        lambda history, _: fit_jelinski_moranda(history),
        needs_failure_times=True,
        counts_faults=True,
        reference=True,
        next_rates=next_rates,
    ),
    "geometric": GrowthModel(fit_geometric, needs_failure_times=True),
    **{name: GrowthModel(partial(fit_poisson, name)) for name in INTENSITY_SHAPES},
}


def default_model(history: History) -> str:
    return "jm" if isinstance(history, FailureTimes) else "goel-okumoto"


def fit_model(history: History, model: str, start: Process | None = None) -> GrowthFit:
    """`start` is the model as fitted to nearly the same data, from which the search starts."""
    declared = MODELS[checks.one_of("model", model, MODELS)]
    if history.failures < 2:
        return no_estimate(model, history, "A trend needs at least two failures.")
    if declared.needs_failure_times and not isinstance(history, FailureTimes):
        return no_estimate(model, history, "This model needs the time of each failure, not counts per period.")
    return declared.fit(history, start)


def best_first(fits: Iterable[GrowthFit]) -> list[GrowthFit]:
    """The fits in order of AIC. Those with no estimate come last."""
    return sorted(fits, key=lambda fit: math.inf if fit.aic is None else fit.aic)


def _rank(history: History) -> list[GrowthFit]:
    return best_first(fit_model(history, model) for model in MODELS)


def fit_growth(
    times: ArrayLike,
    model: str | None = None,
    *,
    counts: ArrayLike | None = None,
    cumulative: bool | None = None,
    end: float | None = None,
) -> GrowthFit:
    """Fit a software reliability growth model by maximum likelihood.

    `times` are the times between failures, or with `cumulative=True` the times from the start. With
    `counts` they are the periods' ends, or with `cumulative=False` their lengths. `end` is the total
    test time. The model is "jm" by default, and "goel-okumoto" for counts.

    >>> round(fit_growth([2, 3]).parameters["N"], 9)
    3.0
    """
    history: History
    if counts is None:
        history = failure_times(times, cumulative=bool(cumulative), end=end)
    else:
        history = failure_counts(times, counts, cumulative=cumulative is None or cumulative, end=end)
    return replace(fit_model(history, default_model(history) if model is None else model), _rank=_rank)
