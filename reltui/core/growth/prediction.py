"""One-step-ahead prediction: how well a model would have forecast each failure from those before it."""

import math
from dataclasses import dataclass

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.growth.fit import MODELS, fit_model
from reltui.core.growth.history import MOST_FAILURES, FailureTimes
from reltui.core.progress import Progress, no_progress

# From this many failures on, each fit starts from the last. With fewer, the highest maximum may jump between steps.
WARM_START_FROM = 50


@dataclass(frozen=True, eq=False)
class Prediction:
    """`finished` counts the steps that predicted no more failures. One is enough to make the likelihood zero."""

    first: int
    u: Array
    y: Array
    u_distance: float
    y_distance: float | None
    log_likelihood: float
    finished: int

    @property
    def count(self) -> int:
        return len(self.u)


def default_start(history: FailureTimes) -> int | None:
    """Predict the last three quarters of the failures, at most 500 of them; None if there are too few."""
    n = history.failures
    first = max(n // 4 + 2, n - 499, 3, int(np.argmax(history.intervals > 0)) + 2)
    return first if first < n and history.last else None


def kolmogorov_distance(values: Array) -> float:
    """The greatest gap, either way, between the values' distribution and the uniform one."""
    gaps = np.arange(1, len(values) + 1) / len(values) - np.sort(values)
    return float(max(gaps.max(), 1 / len(values) - gaps.min()))


def kolmogorov_limit(count: int) -> float:
    """The distance that chance exceeds 5% of the time, by Stephens' approximation."""
    return 1.358 / (math.sqrt(count) + 0.12 + 0.11 / math.sqrt(count))


def predict(history: FailureTimes, model: str, first: int, progress: Progress = no_progress) -> Prediction:
    """Predict failures `first` to n, counted from 1. A step with no estimate predicts at the constant rate."""
    first = checks.whole("predict_from", first, 2)
    if first > history.failures:
        raise InputError(f"there are only {history.failures} failures to predict", field="predict_from")
    if not history.times[first - 2]:
        raise InputError(f"no test time has passed before failure {first}: start later", field="predict_from")
    waits = history.intervals[first - 1 :]
    with np.errstate(all="ignore"):
        if next_rates := MODELS[model].next_rates:
            rates = next_rates(history, first - 1)
            finished, hazards = int(np.count_nonzero(rates == 0)), rates * waits
        else:
            finished, (rates, hazards) = 0, _refit_each_step(history, model, first, progress)
        log_likelihood = float(np.sum(np.where(np.isinf(hazards), -np.inf, np.log(rates) - hazards)))
    u, sums = -np.expm1(-hazards), np.cumsum(np.minimum(hazards, checks.HUGE / MOST_FAILURES))
    y = sums[:-1] / sums[-1] if sums[-1] else sums[:0]
    y_distance = kolmogorov_distance(y) if len(y) else None
    return Prediction(first, u, y, kolmogorov_distance(u), y_distance, log_likelihood, finished)


def _refit_each_step(history: FailureTimes, model: str, first: int, progress: Progress) -> tuple[Array, Array]:
    """The predicted rate at each failure, and the cumulative hazard of the wait for it."""
    steps = range(first - 1, history.failures)
    rates, hazards = np.empty(len(steps)), np.empty(len(steps))
    last = None
    for step, seen in enumerate(steps):
        progress(step / len(steps))
        fit, wait = fit_model(history.first(seen), model, last), float(history.intervals[seen])
        last = fit.process if seen >= WARM_START_FROM else None
        rates[step] = fit.process.rate_after(wait) if fit.process else fit.constant_rate
        hazards[step] = fit.process.cumulative_hazard(wait) if fit.process else fit.constant_rate * wait
    return rates, hazards
