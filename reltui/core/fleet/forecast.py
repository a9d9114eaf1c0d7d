"""The failures to expect among a fleet's survivors, none of which is replaced."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.fleet.forecast_bounds import prediction_bounds, upper_bound
from reltui.core.fleet.forecast_check import LawCheck, check_law
from reltui.core.fleet.forecast_fleet import Fleet, fleet_of, under_warranty
from reltui.core.laws.fitted import FittedLaw
from reltui.core.laws.law import Law
from reltui.core.life.choice import shown_fit
from reltui.core.life.data import LifeData, life_data
from reltui.core.life.fit import LifeFit, best_first, fit_law, plausible_fits
from reltui.core.numerics.confidence import union
from reltui.core.optional import MaybeNone
from reltui.core.progress import still_working

# Weibull 3P is left out: its likelihood has a spike, on which no prediction bounds can rest.
FORECAST_LAWS = ("weibull", "exponential", "rayleigh", "normal", "lognormal", "loglogistic", "gamma")
MOST_PERIODS = 1000
# A forecast is beyond the data if over this share of it falls at ages over so many times the longest that was seen.
MOST_UNSEEN, AGE_MARGIN = 0.2, 1.1


class Period(NamedTuple):
    """`start` and `end` count from now."""

    start: float
    end: float
    expected: float


class ForecastRange(NamedTuple):
    """The union of the prediction bounds of the laws that the data cannot tell apart."""

    laws: tuple[str, ...]
    bounds: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Forecast:
    """`status` is "ok" or "no_estimate". Without an estimate, `reason` says why, and there are no figures."""

    fleet: Fleet = field(repr=False)
    fit: LifeFit = field(repr=False)
    horizon: float
    confidence: float
    expected: float | MaybeNone
    periods: tuple[Period, ...]
    # The laws that were fitted to choose this one.
    _candidates: Sequence[LifeFit] = field(default=(), repr=False)

    @property
    def status(self) -> str:
        return self.fit.status

    @property
    def reason(self) -> str | None:
        return self.fit.reason

    @property
    def law(self) -> FittedLaw | MaybeNone:
        return self.fit.law

    @property
    def parameters(self) -> dict[str, float | MaybeNone]:
        return self.fit.parameters

    @property
    def survivors(self) -> int:
        """The units that may still fail: those in service, and under any warranty."""
        return self.fleet.survivors

    @property
    def warranty(self) -> float | MaybeNone:
        return None if math.isinf(self.fleet.warranty) else self.fleet.warranty

    @property
    def out_of_warranty(self) -> int:
        """The units in service that have reached the warranty's end."""
        return self.fleet.out_of_warranty

    @property
    def removed(self) -> int:
        """The units that left service without failing."""
        return self.fleet.removed

    @cached_property
    def bounds(self) -> tuple[int, int] | MaybeNone:
        """Prediction bounds on the number that will fail within the horizon. They include the fit's error."""
        return self.bounds_within(self.horizon)

    def bounds_within(self, time: float) -> tuple[int, int] | MaybeNone:
        if self.law is None:
            return None
        return prediction_bounds(self.fit, self.fleet, checks.positive("time", time), self.confidence)

    @cached_property
    def _compared(self) -> Sequence[LifeFit]:
        if len(self._candidates) == 1 and self.fit.model.is_reference:
            # Weibull is the default, so the user is told when the data call for another law.
            return candidate_fits(self.fleet.data, "all")
        return self._candidates

    @cached_property
    def _check(self) -> LawCheck:
        return check_law(self.fit, self._compared)

    @property
    def law_in_doubt(self) -> bool:
        """Whether the law fails the test of fit, or a law of two populations fits far better."""
        return self._check.failed

    @cached_property
    def _plausible(self) -> list[LifeFit]:
        return plausible_fits(self.fit, self._compared)

    @cached_property
    def across_laws(self) -> ForecastRange | MaybeNone:
        """Over this law and those of Weibull, lognormal and log-logistic that the data cannot tell from it."""
        if self.bounds is None:
            return None
        _, *rivals = self._plausible
        pairs = [prediction_bounds(fit, self.fleet, self.horizon, self.confidence) for fit in rivals]
        return ForecastRange(tuple(fit.name for fit in self._plausible), union([self.bounds, *pairs]))

    @cached_property
    def spares(self) -> int | MaybeNone:
        """The stock that covers the failures at the confidence: the one-sided prediction bound, across the laws."""
        if self.law is None:
            return None
        return max(upper_bound(fit, self.fleet, self.horizon, self.confidence) for fit in self._plausible)

    @cached_property
    def beyond_data(self) -> bool:
        """Whether much of the forecast falls at ages that no unit has reached, so that no bounds can be trusted."""
        return unseen_share(self) > MOST_UNSEEN


def check_of(found: Forecast) -> LawCheck:
    """This and `plausible_of` are for the report, and are not public."""
    return found._check


def plausible_of(found: Forecast) -> list[LifeFit]:
    """The fits of the laws in its range."""
    return found._plausible


def unseen_share(found: Forecast) -> float:
    """The share of the expected failures that come well past the longest age in the data."""
    if found.law is None or not found.expected:
        return 0.0
    fleet, age = found.fleet, AGE_MARGIN * found.fleet.data.longest
    before = chances(found.law, fleet, 0.0, np.clip(age - fleet.ages, 0.0, found.horizon))
    return max(1 - float(fleet.counts @ before) / found.expected, 0.0)


def chances(law: Law, fleet: Fleet, start: float, end: float | Array) -> Array:
    """The chance that a survivor of each age fails between two times from now, and within any warranty."""
    still_working()
    ages, oldest = fleet.ages, min(fleet.warranty, checks.HUGE)
    with np.errstate(all="ignore"):
        now, first, last = (law.cumulative_hazard(np.clip(ages + t, 0.0, oldest)) for t in (0.0, start, end))
        lasts_until_start = np.exp(now - first) if start else 1.0
        # Where the hazard has overflowed, a unit that is still there fails at once.
        fails_then = np.where(np.isinf(first), 1.0, -np.expm1(first - last))
        return np.asarray(np.nan_to_num(lasts_until_start * fails_then) + 0.0)


def expected_failures(law: Law, fleet: Fleet, start: float, end: float) -> float:
    return float(fleet.counts @ chances(law, fleet, start, end)) if fleet.survivors else 0.0


def candidate_fits(data: LifeData, law: str) -> list[LifeFit]:
    """The law that was named, or for "all" every law, best first by AICc."""
    names = FORECAST_LAWS if checks.one_of("law", law, ("all", *FORECAST_LAWS)) == "all" else (law,)
    return best_first(fit_law(data, name) for name in names)


def forecast_from(fleet: Fleet, fits: Sequence[LifeFit], horizon: float, periods: int, confidence: float) -> Forecast:
    horizon, confidence = checks.positive("horizon", horizon), checks.probability("confidence", confidence)
    edges = np.linspace(0.0, horizon, checks.whole("periods", periods, 1, MOST_PERIODS) + 1).tolist()
    fit = shown_fit(fits) or fits[0]
    if (law := fit.law) is None:
        return Forecast(fleet, fit, horizon, confidence, None, (), fits)
    each = tuple(Period(a, b, expected_failures(law, fleet, a, b)) for a, b in pairwise(edges))
    return Forecast(fleet, fit, horizon, confidence, expected_failures(law, fleet, 0.0, horizon), each, fits)


@checks.without_masked_rows("times", "failed", "end", "counts", "entry", "removed")
def forecast_failures(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    law: str = "weibull",
    *,
    horizon: float,
    periods: int = 1,
    end: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    confidence: float = 0.95,
    warranty: float | None = None,
    removed: ArrayLike | None = None,
) -> Forecast:
    """How many of the survivors will fail within `horizon`, in all and in each of so many equal `periods`.

    The data are those of `fit_life`. A suspension is a unit still in service, unless `removed` is true for its row.
    With a `warranty`, each unit is watched to that age at most, and only the failures before it are forecast.
    With `law` as "all", the law is Weibull unless another is clearly better.

    >>> found = forecast_failures([100, 200, 300], [1, 1, 0], "exponential", counts=[1, 1, 9], horizon=150)
    >>> found.survivors, round(found.expected, 3)
    (9, 0.856)
    """
    data = life_data(times, failed=failed, end=end, counts=counts, entry=entry)
    ages = checks.column("times", times)
    if end is not None:
        running = np.isinf(checks.column("end", end))
    else:
        running = np.zeros(len(ages), np.bool_) if failed is None else checks.column("failed", failed) == 0
    units = np.ones(len(ages)) if counts is None else checks.column("counts", counts)
    problem = "removed must be true or false (1 or 0), not {}"
    gone = checks.flags("removed", np.zeros(len(ages)) if removed is None else removed, len(ages), problem)
    unfailed = units * running
    fleet = under_warranty(fleet_of(data, ages, unfailed * ~gone, float(unfailed @ gone)), warranty)
    return forecast_from(fleet, candidate_fits(fleet.data, law), horizon, periods, confidence)
