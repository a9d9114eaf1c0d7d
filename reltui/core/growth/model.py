"""The interface of a growth model, and the result of fitting one."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.growth.history import History
from reltui.core.numerics.confidence import CLEAR_LEAD, Pair, critical_value, union
from reltui.core.numerics.rate_bounds import RateProfile
from reltui.core.optional import MaybeNone


@dataclass(frozen=True)
class FurtherTesting:
    """The failures to find, and the time that will take, before the MTTF reaches a target."""

    failures: float
    time: float


class Process(ABC):
    """A growth model with its parameters set. Times run from the start of testing."""

    @abstractmethod
    def parameters(self) -> dict[str, float]: ...

    def remaining(self) -> float | None:
        """Faults left; None in a model where they never run out."""
        return None

    def grows(self) -> bool:
        """Whether the failure rate falls in the end."""
        return True

    @abstractmethod
    def rate_now(self) -> float: ...

    @abstractmethod
    def expected_failures(self, time: Array) -> Array: ...

    @abstractmethod
    def rate(self, time: Array) -> Array: ...

    def rate_after(self, wait: float) -> float:
        """The rate once `wait` has passed beyond the end of testing with no failure."""
        return self.rate_now()

    def cumulative_hazard(self, wait: float) -> float:
        """−ln of the probability of no failure in `wait` beyond the end of testing."""
        return self.rate_now() * wait

    @abstractmethod
    def further_testing(self, target_mttf: float) -> FurtherTesting | None: ...

    def rate_profile(self, history: History) -> RateProfile | None:
        """The likelihood of the present rate, per length of the test, for a process that was fitted to `history`."""
        return None


@dataclass(frozen=True, eq=False)
class GrowthFit:
    """One model fitted to a test record. `status` is "ok", "boundary" or "no_estimate".

    Without an estimate, `reason` says why, `parameters` is empty and the other results are None.
    """

    model: str
    history: History = field(repr=False)
    status: str
    reason: str | None = None
    log_likelihood: float | MaybeNone = None
    process: Process | None = field(default=None, repr=False)
    # It fits every model, best first.
    _rank: Callable[[History], Sequence[GrowthFit]] | None = field(default=None, repr=False, kw_only=True)
    # By confidence, so that a new question does not repeat the search.
    _mttf_bounds: dict[float, Pair | None] = field(default_factory=dict, init=False, repr=False)

    @property
    def parameters(self) -> dict[str, float]:
        return self.process.parameters() if self.process else {}

    @property
    def aic(self) -> float | MaybeNone:
        return None if self.log_likelihood is None else 4 - 2 * self.log_likelihood

    @property
    def remaining(self) -> float | MaybeNone:
        """Faults left. None also for the models in which faults never run out."""
        with np.errstate(all="ignore"):
            return self.process.remaining() if self.process else None

    @property
    def rate(self) -> float | MaybeNone:
        """The failure rate at the end of testing."""
        with np.errstate(all="ignore"):
            return self.process.rate_now() if self.process else None

    @property
    def next_mttf(self) -> float | MaybeNone:
        rate = self.rate
        return None if rate is None else 1 / rate if rate else math.inf

    @property
    def constant_rate(self) -> float:
        """Failures over test time: the estimate if nothing is improving."""
        return self.history.failures / self.history.end

    @property
    def whole(self) -> dict[str, float] | MaybeNone:
        """Jelinski-Moranda only: the best whole N, and its phi."""
        return None

    def bounds(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        """Jelinski-Moranda only: profile-likelihood bounds on N."""
        checks.probability("confidence", confidence)
        return {}

    def next_mttf_bounds(self, confidence: float = 0.95) -> Pair | MaybeNone:
        """Likelihood-ratio bounds, if this model is right. The upper one is infinite if no fault need be left."""
        if (level := checks.probability("confidence", confidence)) not in self._mttf_bounds:
            self._mttf_bounds[level] = self._find_mttf_bounds(critical_value(level))
        return self._mttf_bounds[level]

    def _find_mttf_bounds(self, critical: float) -> Pair | None:
        if self.process is None or self.log_likelihood is None or (mttf := self.next_mttf) is None:
            return None
        with np.errstate(all="ignore"):
            if (profile := self.process.rate_profile(self.history)) is None:
                return None
            low, high = profile.mean_time_bounds(critical)
        return min(low * self.history.end, mttf), max(high * self.history.end, mttf)

    @cached_property
    def across_models(self) -> AcrossModels | MaybeNone:
        """This model and those that the data cannot tell from the best. None if no model has an estimate."""
        return across_models_of(self, self._rank(self.history) if self._rank else ())

    def reliability(self, mission: float) -> float | MaybeNone:
        """The probability of no failure in a mission that starts when testing ends."""
        wait = checks.non_negative("mission", mission)
        with np.errstate(all="ignore"):
            return math.exp(-self.process.cumulative_hazard(wait)) if self.process else None

    def further_testing(self, target_mttf: float) -> FurtherTesting | MaybeNone:
        """None where there is no estimate, or the model never reaches the target."""
        target = checks.positive("target_mttf", target_mttf)
        if self.process is None:
            return None
        if (self.rate or 0.0) * target <= 1:
            return FurtherTesting(0, 0.0)
        with np.errstate(all="ignore"):
            return self.process.further_testing(target)


@dataclass(frozen=True, eq=False)
class AcrossModels:
    """A range that does not take one model for granted."""

    _fits: Sequence[GrowthFit] = field(repr=False)

    @property
    def models(self) -> tuple[str, ...]:
        return tuple(fit.model for fit in self._fits)

    def next_mttf_bounds(self, confidence: float = 0.95) -> Pair:
        """From the lowest to the highest of the models' bounds."""
        return union(filter(None, (fit.next_mttf_bounds(confidence) for fit in self._fits)))


def across_models_of(shown: GrowthFit, ranked: Sequence[GrowthFit]) -> AcrossModels | None:
    """The model that is shown counts however badly it fits, so that the range holds its bounds."""
    scored = [
        (fit, fit.aic) for fit in (shown, *(one for one in ranked if one.model != shown.model)) if fit.aic is not None
    ]
    best = min((aic for _, aic in scored), default=None)
    return (
        None if best is None else AcrossModels([fit for fit, aic in scored if fit is shown or aic - best <= CLEAR_LEAD])
    )


def no_estimate(model: str, history: History, reason: str) -> GrowthFit:
    return GrowthFit(model, history, "no_estimate", reason)


def estimate(model: str, history: History, process: Process, log_likelihood: float) -> GrowthFit:
    """A fit, unless the unit of time has put one of its numbers out of range."""
    if not math.isfinite(log_likelihood) or not all(map(checks.representable, process.parameters().values())):
        return no_estimate(model, history, "A parameter falls outside 1e-307 to 1e308 in this unit of time.")
    return GrowthFit(model, history, "ok", None, log_likelihood, process)
