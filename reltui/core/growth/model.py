"""The interface of a growth model, and the result of fitting one."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.growth.history import History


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


@dataclass(frozen=True, eq=False)
class GrowthFit:
    """One model fitted to a test record. `status` is "ok", "boundary" or "no_estimate".

    Without an estimate, `reason` says why, `parameters` is empty and the other results are None.
    """

    model: str
    history: History = field(repr=False)
    status: str
    reason: str | None = None
    log_likelihood: float | None = None
    process: Process | None = field(default=None, repr=False)

    @property
    def parameters(self) -> dict[str, float]:
        return self.process.parameters() if self.process else {}

    @property
    def aic(self) -> float | None:
        return None if self.log_likelihood is None else 4 - 2 * self.log_likelihood

    @property
    def remaining(self) -> float | None:
        """Faults left. None also for the models in which faults never run out."""
        with np.errstate(all="ignore"):
            return self.process.remaining() if self.process else None

    @property
    def rate(self) -> float | None:
        """The failure rate at the end of testing."""
        with np.errstate(all="ignore"):
            return self.process.rate_now() if self.process else None

    @property
    def next_mttf(self) -> float | None:
        rate = self.rate
        return None if rate is None else 1 / rate if rate else math.inf

    @property
    def constant_rate(self) -> float:
        """Failures over test time: the estimate if nothing is improving."""
        return self.history.failures / self.history.end

    @property
    def whole(self) -> dict[str, float] | None:
        """Jelinski-Moranda only: the best whole N, and its phi."""
        return None

    def bounds(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        """Jelinski-Moranda only: profile-likelihood bounds on N."""
        checks.probability("confidence", confidence)
        return {}

    def reliability(self, mission: float) -> float | None:
        """The probability of no failure in a mission that starts when testing ends."""
        wait = checks.non_negative("mission", mission)
        with np.errstate(all="ignore"):
            return math.exp(-self.process.cumulative_hazard(wait)) if self.process else None

    def further_testing(self, target_mttf: float) -> FurtherTesting | None:
        """None where there is no estimate, or the model never reaches the target."""
        target = checks.positive("target_mttf", target_mttf)
        if self.process is None:
            return None
        if (self.rate or 0.0) * target <= 1:
            return FurtherTesting(0, 0.0)
        with np.errstate(all="ignore"):
            return self.process.further_testing(target)


def no_estimate(model: str, history: History, reason: str) -> GrowthFit:
    return GrowthFit(model, history, "no_estimate", reason)


def estimate(model: str, history: History, process: Process, log_likelihood: float) -> GrowthFit:
    """A fit, unless the unit of time has put one of its numbers out of range."""
    if not math.isfinite(log_likelihood) or not all(map(checks.representable, process.parameters().values())):
        return no_estimate(model, history, "A parameter falls outside 1e-307 to 1e308 in this unit of time.")
    return GrowthFit(model, history, "ok", None, log_likelihood, process)
