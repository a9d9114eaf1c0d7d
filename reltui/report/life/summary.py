"""A fit with the bounds that were asked of it, each computed once and only when it is needed."""

from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import Any, NamedTuple

from reltui.core.life.fit import LifeFit
from reltui.core.numerics.confidence import Pair
from reltui.core.numerics.floats import exp
from reltui.core.progress import Progress


class Asked(NamedTuple):
    method: str = "mle"
    bounds: str = "likelihood"
    confidence: float = 0.95
    target: float = 0.9
    times: tuple[float, ...] = ()
    sided: str = "both"


def fit_title(fit: LifeFit) -> str:
    return fit.model.title


@dataclass(frozen=True)
class Summary:
    fit: LifeFit
    asked: Asked
    progress: Progress
    # Without this, every bound is left out.
    bounded: bool = True

    @cached_property
    def bounds(self) -> dict[str, Pair]:
        self.progress(0.0)
        return self.fit.bounds(self.asked.confidence, self.asked.bounds, self.asked.sided) if self.bounded else {}

    @property
    def bounds_method(self) -> str:
        """The method that was asked for, unless this fit cannot be adjusted."""
        return "likelihood" if self.asked.bounds == "adjusted" and self.fit.why_not_adjusted else self.asked.bounds

    @cached_property
    def two_sided(self) -> dict[str, Pair]:
        """The bounds that a verdict goes by, whichever side is shown."""
        asked = self.asked
        return self.bounds if asked.sided == "both" else self.fit.bounds(asked.confidence, asked.bounds)

    @cached_property
    def target(self) -> dict[str, Any]:
        fit, asked = self.fit, self.asked
        self.progress(0.5)
        bounds = fit.time_bounds(asked.target, asked.confidence, asked.bounds, asked.sided) if self.bounded else None
        return {
            "reliability": asked.target,
            "time": fit.law.time_at(asked.target) if fit.law else None,
            "bounds": bounds,
        }

    @cached_property
    def points(self) -> list[dict[str, Any]]:
        fit, asked = self.fit, self.asked
        self.progress(0.8)
        return [
            {
                "time": t,
                "reliability": fit.law.reliability(t) if fit.law else None,
                "bounds": fit.reliability_bounds(t, asked.confidence, asked.bounds, asked.sided)
                if self.bounded
                else None,
            }
            for t in asked.times
        ]

    @cached_property
    def at_least(self) -> dict[str, float] | None:
        """What can be said with no failures, of a law whose shape is known: one-sided lower bounds."""
        scale, spread = self.fit.least_scale(self.asked.confidence), self.fit.family.fixed_spread
        if not scale or not spread:
            return None
        return {"scale": scale, "time": scale * exp(spread * log(-log(self.asked.target)))}

    def data(self) -> dict[str, Any]:
        fit = self.fit
        names = ("status", "reason", "parameters", "standard_errors", "log_likelihood", "aic", "aicc")
        found = {"law": fit.name} | {name: getattr(fit, name) for name in names}
        asked: dict[str, Any] = {
            "bounds": self.bounds,
            "bounds_method": self.bounds_method if self.bounds else None,
            "mean": fit.law.mean if fit.law else None,
            "target": self.target,
            "points": self.points,
        }
        if self.at_least:
            asked["at_least"] = self.at_least
        return found | asked
