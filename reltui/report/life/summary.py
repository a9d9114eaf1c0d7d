"""A fit with the bounds that were asked of it, each computed once and only when it is needed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import Any, NamedTuple

from reltui.core.life.across_laws import AcrossLaws
from reltui.core.life.data import LifeData
from reltui.core.life.fit import LifeFit
from reltui.core.numerics.confidence import Pair
from reltui.core.numerics.floats import exp
from reltui.core.progress import Progress, no_progress
from reltui.reading.roles.records import Records
from reltui.report.model.digits import counted
from reltui.report.model.report import rows_read


class FitOptions(NamedTuple):
    method: str = "mle"
    bounds: str = "likelihood"
    confidence: float = 0.95
    target: float = 0.9
    times: tuple[float, ...] = ()
    sided: str = "both"


@dataclass(frozen=True)
class Summary:
    fit: LifeFit
    options: FitOptions
    progress: Progress = no_progress
    # Without this, every bound is left out.
    bounded: bool = True
    # The fit and the rivals that it does not clearly beat. Only the law in the headline has them.
    plausible: Sequence[LifeFit] = ()

    @cached_property
    def bounds(self) -> dict[str, Pair]:
        self.progress(0.0)
        return self.fit.bounds(self.options.confidence, self.options.bounds, self.options.sided) if self.bounded else {}

    @property
    def bounds_method(self) -> str:
        """The method that was asked for, unless this fit cannot be adjusted."""
        return "likelihood" if self.options.bounds == "adjusted" and self.fit.why_not_adjusted else self.options.bounds

    @cached_property
    def two_sided(self) -> dict[str, Pair]:
        """The bounds that a verdict goes by, whichever side is shown."""
        options = self.options
        return self.bounds if options.sided == "both" else self.fit.bounds(options.confidence, options.bounds)

    @cached_property
    def target(self) -> dict[str, Any]:
        fit, options = self.fit, self.options
        self.progress(0.5)
        bounds = (
            fit.time_bounds(options.target, options.confidence, options.bounds, options.sided) if self.bounded else None
        )
        return {
            "reliability": options.target,
            "time": fit.law.time_at(options.target) if fit.law else None,
            "bounds": bounds,
        }

    @cached_property
    def points(self) -> list[dict[str, Any]]:
        fit, options = self.fit, self.options
        self.progress(0.8)
        return [
            {
                "time": t,
                "reliability": fit.law.reliability(t) if fit.law else None,
                "unreliability": fit.law.unreliability(t) if fit.law else None,
                "bounds": fit.reliability_bounds(t, options.confidence, options.bounds, options.sided)
                if self.bounded
                else None,
            }
            for t in options.times
        ]

    @cached_property
    def at_least(self) -> dict[str, float] | None:
        """What can be said with no failures, of a law whose shape is known: one-sided lower bounds."""
        scale, spread = self.fit.least_scale(self.options.confidence), self.fit.family.fixed_spread
        if not scale or not spread:
            return None
        return {"scale": scale, "time": scale * exp(spread * log(-log(self.options.target)))}

    @cached_property
    def across(self) -> dict[str, Any] | None:
        """The bounds on the target and on each point, across the laws."""
        if not self.plausible or self.target["bounds"] is None:
            return None
        laws, confidence, sided = AcrossLaws(self.plausible), self.options.confidence, self.options.sided
        self.progress(0.9)
        return {
            "laws": list(laws.laws),
            "target": {"bounds": laws.time_bounds(self.options.target, confidence, sided)},
            "points": [
                {"time": t, "bounds": laws.reliability_bounds(t, confidence, sided)} for t in self.options.times
            ],
        }

    def data(self) -> dict[str, Any]:
        fit = self.fit
        names = ("status", "reason", "parameters", "standard_errors", "log_likelihood", "aic", "aicc")
        found = {"law": fit.name} | {name: getattr(fit, name) for name in names}
        found |= self.indicator_data() | {"bounds_method": self.bounds_method if self.bounds else None}
        return found | ({"at_least": self.at_least} if self.at_least else {})

    def indicator_data(self) -> dict[str, Any]:
        mean = self.fit.law.mean if self.fit.law else None
        return {"bounds": self.bounds, "mean": mean, "target": self.target, "points": self.points}


def head_data(records: Records[Any], data: LifeData, options: FitOptions) -> dict[str, Any]:
    """What every report on life data has first in its JSON."""
    return {
        "rows": records.rows,
        "units": data.units,
        "failures": data.failures,
        "suspensions": data.units - data.failures,
        "method": options.method,
        "bounds_method": options.bounds,
        "confidence": options.confidence,
        "sided": options.sided,
    }


def read_sentences(records: Records[Any], data: LifeData, more: str = "") -> list[str]:
    suspensions = counted(data.units - data.failures, "suspension")
    return rows_read(records, f"{counted(data.failures, 'failure')} and {suspensions}{more}")
