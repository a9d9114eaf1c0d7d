"""What to report in place of a fit which says that the faults have run out.

Such a fit promises an infinite MTTF, a mission reliability of 1 and no more testing, or nearly so. A few
long last intervals are enough to produce it, so the model at its confidence bound, and the best other
model, are reported instead.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reltui.core.checks import Array
from reltui.core.growth.history import History
from reltui.core.growth.jelinski_moranda import JelinskiMoranda, JelinskiMorandaFit
from reltui.core.growth.model import GrowthFit, Process
from reltui.core.growth.poisson import PoissonProcess, process_at_lower_bound


@dataclass(frozen=True)
class ConstantRate(Process):
    """No growth at all."""

    failure_rate: float

    def parameters(self) -> dict[str, float]:
        return {}

    def rate_now(self) -> float:
        return self.failure_rate

    def expected_failures(self, time: Array) -> Array:
        return self.failure_rate * time

    def rate(self, time: Array) -> Array:
        return np.full_like(time, self.failure_rate)

    def further_testing(self, target_mttf: float) -> None:
        return None


def without_growth(model: str, history: History) -> GrowthFit:
    return GrowthFit(model, history, "ok", process=ConstantRate(history.failures / history.end))


def runs_out(fit: GrowthFit) -> bool:
    """Whether the fit leaves less than one fault, or expects no further failure."""
    return (fit.remaining is not None and fit.remaining < 1) or fit.next_mttf == math.inf


def at_bound(fit: GrowthFit, confidence: float) -> GrowthFit:
    """The same model with as many faults left as its likelihood allows, and never fewer than one.

    Where the likelihood sets no limit to them, that is the constant rate.
    """
    process: Process | None = None
    if isinstance(fit, JelinskiMorandaFit):
        most, found = fit.bounds(confidence)["N"][1], fit.history.failures
        if math.isfinite(most):
            faults = max(math.ceil(most), found + 1)
            process = JelinskiMoranda(faults, fit.profile.phi(faults), found)
    elif isinstance(fit.process, PoissonProcess) and fit.process.shape.finite:
        process = process_at_lower_bound(fit.process, fit.history, confidence)
    if process is None:
        return without_growth(fit.model, fit.history)
    return GrowthFit(fit.model, fit.history, "ok", process=process)


def best_rival(fit: GrowthFit, ranked: Sequence[GrowthFit]) -> GrowthFit | None:
    """The best of the other models that has an estimate and does not run out of faults."""
    return next((other for other in ranked if other.model != fit.model and other.process and not runs_out(other)), None)


def least_mttf(history: History, confidence: float) -> float:
    """The one-sided lower bound on a constant MTTF, after a test with no failure."""
    return history.end / -math.log1p(-confidence)
