"""Moranda's geometric model: the rate of interval i is D·k^(i−1)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reltui.core.checks import Array
from reltui.core.growth.history import FailureTimes, History
from reltui.core.growth.model import FurtherTesting, GrowthFit, Process, estimate, no_estimate
from reltui.core.numerics.floats import EPSILON, exp
from reltui.core.numerics.rate_bounds import RateProfile
from reltui.core.numerics.roots import root_beyond

# The search for −ln k ends here, far beyond the point at which k leaves the range of a float.
_LARGEST_DECAY = 1e4
# A score below this, per failure, is rounding error: equal intervals must give k = 1 exactly.
_NEGLIGIBLE_SCORE = 5 * EPSILON


@dataclass(frozen=True)
class Geometric(Process):
    first_rate: float
    # −ln k: by how much each repair lowers the logarithm of the rate.
    decay: float
    found: int

    def parameters(self) -> dict[str, float]:
        return {"D": self.first_rate, "k": exp(-self.decay)}

    def grows(self) -> bool:
        return exp(-self.decay) < 1

    def rate_now(self) -> float:
        return exp(math.log(self.first_rate) - self.decay * self.found)

    def expected_failures(self, time: Array) -> Array:
        """The count whose expected time is `time`: the inverse of Σ 1/(D·k^(i−1))."""
        if not self.decay:
            return self.first_rate * time
        return np.asarray(np.log1p(self.first_rate * time * np.expm1(self.decay)) / self.decay)

    def rate(self, time: Array) -> Array:
        return self.first_rate * np.exp(-self.decay * self.expected_failures(time))

    def further_testing(self, target_mttf: float) -> FurtherTesting | None:
        if self.decay <= 0:
            return None
        more = math.ceil((math.log(self.rate_now()) + math.log(target_mttf)) / self.decay)
        return FurtherTesting(more, float(np.expm1(more * self.decay) / np.expm1(self.decay)) / self.rate_now())

    def rate_profile(self, history: History) -> RateProfile:
        assert isinstance(history, FailureTimes)
        profile, n = _Profile(history), self.found

        def at(decay: float) -> tuple[float, float]:
            middle = profile.log_middle_rate(decay)
            return n * middle, middle - decay * (n + 1) / 2

        return RateProfile(at, self.decay, math.sqrt(12 / n**3), (-_LARGEST_DECAY, _LARGEST_DECAY), n)


class _Profile:
    """The likelihood of −ln k, with the rate of the middle interval maximised out. Times are in test lengths."""

    def __init__(self, history: FailureTimes) -> None:
        self.n = history.failures
        waits = np.append(history.intervals, history.failure_free) / history.end
        self.offsets = (np.arange(self.n + 1) - (self.n - 1) / 2)[waits > 0]
        self.logs = np.log(waits[waits > 0])

    def _weights(self, decay: float) -> tuple[Array, float]:
        powers = self.logs - decay * self.offsets
        top = float(powers.max())
        return np.exp(powers - top), top

    def score(self, decay: float) -> float:
        shares = self._weights(decay)[0]
        return float(shares @ self.offsets / shares.sum())

    def log_middle_rate(self, decay: float) -> float:
        shares, top = self._weights(decay)
        return math.log(self.n / float(shares.sum())) - top


def fit_geometric(history: FailureTimes, start: Geometric | None = None) -> GrowthFit:
    """The likelihood has one maximum over −ln k, which is found as the root of the score, from `start`."""
    profile, n = _Profile(history), history.failures
    if not profile.offsets[0] < 0 < profile.offsets[-1]:
        return no_estimate(
            "geometric", history, "All the test time lies in one half of the failures, so k has no limit."
        )
    decay = start.decay if start else 0.0
    at_start = profile.score(decay)
    if abs(at_start) > _NEGLIGIBLE_SCORE * n:
        # The score's derivative is minus the weighted variance of the offsets, which is near n²/12 for a good fit.
        step, limit = at_start * 12 / n**2, math.copysign(_LARGEST_DECAY, at_start)
        decay = root_beyond(profile.score, decay, at_start, step, limit, _NEGLIGIBLE_SCORE / n) or 0.0
    log_middle_rate = profile.log_middle_rate(decay) - math.log(history.end)
    process = Geometric(exp(log_middle_rate + decay * (n - 1) / 2), decay, n)
    return estimate("geometric", history, process, n * (log_middle_rate - 1))
