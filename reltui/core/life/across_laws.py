"""Bounds that do not take one law for granted: the union of those of the laws that the data cannot tell apart."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeVar

from reltui.core.life.data import LifeData
from reltui.core.numerics.confidence import CLEAR_LEAD, Pair, union

# These differ in their tails as much as common laws do, and each has adjusted bounds.
RIVAL_LAWS = ("weibull", "lognormal", "loglogistic")
# With more failures, adjusted bounds hardly differ from plain ones. With more rows, they take seconds.
MOST_FAILURES_ADJUSTED, MOST_ROWS_ADJUSTED = 100, 20_000
# Wider bounds matter if an end has moved by this share of the width of the narrower ones.
MATERIAL = 0.2


class Fit(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def data(self) -> LifeData: ...
    @property
    def aic(self) -> float | None: ...
    @property
    def aicc(self) -> float | None: ...
    def time_bounds(self, reliability: float, confidence: float, method: str, sided: str) -> Pair | None: ...
    def reliability_bounds(self, time: float, confidence: float, method: str, sided: str) -> Pair | None: ...


F = TypeVar("F", bound=Fit)


def plausible(fit: F, rivals: Iterable[F]) -> list[F]:
    """The fit, and the rivals that it does not clearly beat. With too few units for AICc, AIC is compared."""

    def is_close(rival: F) -> bool:
        own, theirs = (fit.aic, rival.aic) if None in (fit.aicc, rival.aicc) else (fit.aicc, rival.aicc)
        return own is not None and theirs is not None and theirs - own <= CLEAR_LEAD

    return [fit, *(rival for rival in rivals if rival.name != fit.name and is_close(rival))]


@dataclass(frozen=True, eq=False)
class AcrossLaws:
    """Each range holds the first law's own bounds, and the adjusted bounds of every one of `laws`."""

    _fits: Sequence[Fit] = field(repr=False)

    @property
    def laws(self) -> tuple[str, ...]:
        return tuple(fit.name for fit in self._fits)

    def time_bounds(self, reliability: float = 0.9, confidence: float = 0.95, sided: str = "both") -> Pair:
        """On the time at which p falls to `reliability`."""
        return self._union(lambda fit, method: fit.time_bounds(reliability, confidence, method, sided))

    def reliability_bounds(self, time: float, confidence: float = 0.95, sided: str = "both") -> Pair:
        """On p at `time`."""
        return self._union(lambda fit, method: fit.reliability_bounds(time, confidence, method, sided))

    def _union(self, bounds: Callable[[Fit, str], Pair | None]) -> Pair:
        first = self._fits[0]
        few = first.data.failures <= MOST_FAILURES_ADJUSTED and len(first.data.start) <= MOST_ROWS_ADJUSTED
        pairs = [bounds(first, "likelihood"), *(bounds(fit, "adjusted" if few else "likelihood") for fit in self._fits)]
        return union(filter(None, pairs))


def is_materially_wider(wide: Pair, narrow: Pair, estimate: float, scale: Callable[[float], float] = float) -> bool:
    """Distances are taken on a `scale`. Where one of the narrower bounds is open, the other gives the width."""
    centre = scale(estimate)
    inner, outer = ([abs(scale(end) - centre) for end in pair] for pair in (narrow, wide))
    closed = [distance for distance in inner if math.isfinite(distance)]
    return bool(closed) and any(
        far - near > MATERIAL * 2 * sum(closed) / len(closed) for near, far in zip(inner, outer, strict=True)
    )
