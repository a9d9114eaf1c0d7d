"""Moranda's geometric model: the rate of interval i is D·k^(i−1)."""

import math
from dataclasses import dataclass

import numpy as np

from reltui.core.checks import Array
from reltui.core.growth.history import FailureTimes
from reltui.core.growth.model import FurtherTesting, GrowthFit, Process, estimate, no_estimate
from reltui.core.numerics.floats import exp
from reltui.core.numerics.roots import root_beyond
from reltui.core.numerics.scalar import climb


@dataclass(frozen=True)
class Geometric(Process):
    first_rate: float
    # −ln k: by how much each repair lowers the logarithm of the rate.
    fall: float
    found: int

    def parameters(self) -> dict[str, float]:
        return {"D": self.first_rate, "k": exp(-self.fall)}

    def rate_now(self) -> float:
        return exp(math.log(self.first_rate) - self.fall * self.found)

    def expected_failures(self, time: Array) -> Array:
        """The count whose expected time is `time`: the inverse of Σ 1/(D·k^(i−1))."""
        if not self.fall:
            return self.first_rate * time
        return np.asarray(np.log1p(self.first_rate * time * np.expm1(self.fall)) / self.fall)

    def rate(self, time: Array) -> Array:
        return self.first_rate * np.exp(-self.fall * self.expected_failures(time))

    def further_testing(self, target_mttf: float) -> FurtherTesting | None:
        if self.fall <= 0:
            return None
        more = math.ceil((math.log(self.rate_now()) + math.log(target_mttf)) / self.fall)
        return FurtherTesting(more, float(np.expm1(more * self.fall) / np.expm1(self.fall)) / self.rate_now())


def fit_geometric(history: FailureTimes, near: float = 0.0) -> GrowthFit:
    """The search for −ln k starts at `near`."""
    n = history.failures
    waits = np.append(history.intervals, history.quiet) / history.end
    offsets = (np.arange(n + 1) - (n - 1) / 2)[waits > 0]
    logs = np.log(waits[waits > 0])
    if not offsets[0] < 0 < offsets[-1]:
        return no_estimate(
            "geometric", history, "All the test time lies in one half of the failures, so k has no limit."
        )

    def weights(fall: float) -> tuple[Array, float]:
        powers = logs - fall * offsets
        top = float(powers.max())
        return np.exp(powers - top), top

    def smooth(fall: float) -> tuple[float, float, float]:
        """The log-likelihood over n, less a constant, with its slope and curvature. It has one peak."""
        shares, top = weights(fall)
        total = float(shares.sum())
        slope = float(shares @ offsets) / total
        return -math.log(total) - top, slope, -float(shares @ (offsets - slope) ** 2) / total

    def score(fall: float) -> float:
        shares = weights(fall)[0]
        return float(shares @ offsets / shares.sum())

    if near:
        fall = climb(smooth, near, -1e4, 1e4, gain=1e-14)[0]
    elif abs(slope := score(0.0)) > 1e-15 * n:
        fall = root_beyond(score, 0.0, slope, math.copysign(1 / n, slope), math.copysign(1e4, slope)) or 0.0
    else:
        fall = 0.0
    shares, top = weights(fall)
    log_middle_rate = math.log(n / float(shares.sum())) - top - math.log(history.end)
    process = Geometric(exp(log_middle_rate + fall * (n - 1) / 2), fall, n)
    return estimate("geometric", history, process, n * (log_middle_rate - 1))
