"""The gamma law as a fitted model."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.gamma import Gamma
from reltui.core.life.data import LifeData
from reltui.core.life.generic.model import Free, GenericModel, Values
from reltui.core.numerics import incomplete_gamma

# The peak is a ridge, 1/√shape times as wide as it is long. Beyond this shape, a covariance cannot hold both.
LARGEST_SHAPE = 1e13
TOO_SHARP = "The ages differ too little for a gamma law. Its shape would be over 1e13, where it is the normal law."


class GammaModel(GenericModel):
    free = (Free("shape"), Free("scale", 1))
    can_bin = True

    def log_density(self, t: Array, values: Values) -> Array:
        if not _usable(values):
            return np.full_like(t, np.nan)
        x = t / values["scale"]
        return incomplete_gamma.log_weight(values["shape"], x, np.log(x)) - np.log(t)

    def log_survival(self, t: Array, values: Values) -> Array:
        return _tails(t, values).log_survival

    def log_failure(self, t: Array, values: Values) -> Array:
        return _tails(t, values).log_failure

    def smooth_over(self, values: Values) -> float:
        return 1 / math.sqrt(1 + values["shape"])

    def starts(self, data: LifeData) -> Sequence[Values]:
        """The shape from the spread of ln t, in which only the suspensions that outlast a typical failure count."""
        ages = data.middle
        informative = data.failed | (ages > 1)
        variance = float(np.average(np.log(ages[informative]) ** 2, weights=data.count[informative]))
        shape = min(1 / variance + 0.5 / math.sqrt(variance), 10 * LARGEST_SHAPE) if variance else 1.0
        # With few failures among the units, the lives are longer than those seen.
        stretch = min(math.log(data.count.sum() / data.failures) / max(shape, math.sqrt(shape)), 30.0)
        mean = float(np.average(ages[informative], weights=data.count[informative]))
        return [{"shape": shape, "scale": mean * math.exp(stretch) / shape}]

    def beyond_precision(self, values: Values) -> str | None:
        return TOO_SHARP if values["shape"] > LARGEST_SHAPE else None

    def law(self, values: Values) -> Gamma:
        return Gamma(shape=values["shape"], scale=values["scale"])


def _usable(values: Values) -> bool:
    """A search can step so far that a parameter overflows."""
    return all(0 < value < math.inf for value in values.values())


def _tails(t: Array, values: Values) -> incomplete_gamma.Tails:
    if not _usable(values):
        return incomplete_gamma.Tails(*np.full((3, len(t)), np.nan))
    x = t / values["scale"]
    return incomplete_gamma.tails(values["shape"], x, np.log(x))
