"""Fitting one law, or all of them, to life data."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.laws.fitted import FittedLaw
from reltui.core.laws.standard import Family
from reltui.core.life.across_laws import RIVAL_LAWS, AcrossLaws, plausible
from reltui.core.life.data import LifeData, life_data
from reltui.core.life.goodness.test import Goodness, goodness_of_fit
from reltui.core.life.location_scale.adjusted import LARGEST_SHIFT, AdjustedBounds, Adjustment, adjustment
from reltui.core.life.model import Estimate, Limits, MakeLimits, Model
from reltui.core.life.models import MODELS
from reltui.core.numerics.confidence import ANY, CHANCE, LOWER, POSITIVE, Pair, Tails
from reltui.core.numerics.floats import exp
from reltui.core.optional import MaybeNone
from reltui.core.progress import Progress, no_progress, portion

FITTED_LAWS = tuple(MODELS)
METHODS = ("mle", "rrx", "rry")
BOUNDS = ("likelihood", "adjusted", "wald")
# The data do not speak for an age this many times their longest.
FAR = 2


@dataclass(frozen=True, eq=False)
class LifeFit:
    """One law fitted to life data. `status` is "ok" or "no_estimate".

    Without an estimate, `reason` says why and `law` is None. Rank regression has no standard errors or bounds.
    """

    name: str
    data: LifeData = field(repr=False)
    model: Model = field(repr=False)
    law: FittedLaw | MaybeNone = None
    reason: str | None = None
    log_likelihood: float | MaybeNone = None
    standard_errors: dict[str, float] = field(default_factory=dict)
    peak: object = field(default=None, repr=False)
    _make_limits: MakeLimits | None = field(default=None, repr=False)
    # Those that were estimated beside the law's own, such as an accelerated test's coefficients.
    extra_parameters: int = field(default=0, repr=False)
    # The bounds that have been found. Some take seconds, and are wanted again for the range across laws.
    _found: dict[tuple[object, ...], Pair] = field(default_factory=dict, init=False, repr=False)

    @property
    def family(self) -> Family:
        return self.model.family

    @property
    def status(self) -> str:
        return "ok" if self.law else "no_estimate"

    @property
    def parameters(self) -> dict[str, float | MaybeNone]:
        return self.model.parameters(self.law) if self.law else {}

    @property
    def free_parameters(self) -> int:
        return self.model.free_parameters + self.extra_parameters

    @property
    def aic(self) -> float | MaybeNone:
        return None if self.log_likelihood is None else 2 * (self.free_parameters - self.log_likelihood)

    @property
    def aicc(self) -> float | MaybeNone:
        """None also where there are too few units for the correction."""
        k, aic = self.free_parameters, self.aic
        return None if aic is None or self.data.units <= k + 1 else aic + 2 * k * (k + 1) / (self.data.units - k - 1)

    @cached_property
    def _adjustment(self) -> Adjustment | str:
        return adjustment(self.peak)

    @property
    def why_not_adjusted(self) -> str | None:
        """Why this fit gives plain likelihood-ratio bounds when adjusted ones are asked for, if it does."""
        return self._adjustment if isinstance(self._adjustment, str) else None

    def limits(self, confidence: float, method: str, sided: str = "both") -> Limits | None:
        """Both ends at the critical value that `sided` calls for. `Tails.restrict` drops the one not asked for."""
        critical = Tails(confidence, sided).critical
        wald = checks.one_of("bounds", method, BOUNDS) == "wald"
        if method == "adjusted" and isinstance(self._adjustment, Adjustment):
            return AdjustedBounds(self._adjustment, critical)
        return self._make_limits(critical, wald) if self._make_limits else None

    def bounds(self, confidence: float = 0.95, method: str = "likelihood", sided: str = "both") -> dict[str, Pair]:
        """Bounds on each estimated parameter. An open bound is 0 or infinite.

        `method` is "likelihood", "adjusted" (for few failures; see `why_not_adjusted`) or "wald".
        `sided` is "both", "lower" or "upper". With one side, the other end is the quantity's own limit.
        """
        limits, tails = self.limits(confidence, method, sided), Tails(confidence, sided)
        found = limits.parameters() if limits else {}
        return {name: tails.restrict(pair, self.model.possible(name)) for name, pair in found.items()}

    def time_bounds(
        self, reliability: float = 0.9, confidence: float = 0.95, method: str = "likelihood", sided: str = "both"
    ) -> Pair | MaybeNone:
        """Bounds on the time at which p falls to `reliability`."""
        z = self.family.z_at(checks.probability("target", reliability))
        if (limits := self.limits(confidence, method, sided)) is None:
            return None
        pair = self._once(limits, "time", z)
        return Tails(confidence, sided).restrict(pair, POSITIVE if self.family.log_time else ANY)

    def reliability_bounds(
        self, time: float, confidence: float = 0.95, method: str = "likelihood", sided: str = "both"
    ) -> Pair | MaybeNone:
        """Bounds on p at `time`."""
        age = checks.non_negative("time", time)
        if (limits := self.limits(confidence, method, sided)) is None:
            return None
        with np.errstate(all="ignore"):
            high, low = np.exp(self.family.standard.log_survival(np.array(self._once(limits, "z", age)))[0])
        return Tails(confidence, sided).restrict((float(low), float(high)), CHANCE)

    def _once(self, limits: Limits, quantity: str, at: float) -> Pair:
        if (key := (type(limits), limits.wald, limits.critical, quantity, at)) not in self._found:
            self._found[key] = limits.time(at) if quantity == "time" else limits.z(at)
        return self._found[key]

    @cached_property
    def across_laws(self) -> AcrossLaws | MaybeNone:
        """Bounds over this law and those of Weibull, lognormal and log-logistic that the data cannot tell from it."""
        return AcrossLaws(plausible_fits(self)) if self._make_limits else None

    def is_beyond_data(self, reliability: float = 0.9) -> bool:
        """Whether the time at which p falls to `reliability` rests on the law alone, whatever its bounds."""
        checks.probability("target", reliability)
        return self.law is not None and (
            self.law.time_at(reliability) > FAR * self.data.longest
            or too_few_before(_expected_before(self, reliability), reliability)
        )

    def goodness(self, seed: int = 0) -> Goodness:
        """The test of whether this law fits: Pearson's χ², or Anderson-Darling with a bootstrap that `seed` fixes."""
        return goodness_of_fit(self.data, self.model, self.law, self.peak, checks.whole("seed", seed, 0))

    def least_scale(self, confidence: float = 0.95, shape: float | None = None) -> float | MaybeNone:
        """With no failures: the one-sided lower bound on the Weibull scale, for this shape or the law's fixed one."""
        data = self.data
        spread = self.family.fixed_spread if shape is None else 1 / checks.positive("shape", shape)
        if data.failures or not spread or not data.longest:
            return None
        exposure = data.count @ (
            (data.start / data.longest) ** (1 / spread) - (data.entry / data.longest) ** (1 / spread)
        )
        allowed = -math.log1p(-checks.probability("confidence", confidence))
        return data.longest * exp(spread * math.log(exposure / allowed)) if exposure > 0 else None


def plausible_fits(fit: LifeFit, known: Iterable[LifeFit] = ()) -> list[LifeFit]:
    """The fit and its close rivals, of which some may be `known`. To give a shape is to rule those out."""
    fitted = {one.name: one for one in (*known, fit) if not one.model.shape_given}
    names = () if fit.model.shape_given else RIVAL_LAWS
    return plausible(fit, (fitted.get(name) or fit_law(fit.data, name) for name in names))


def too_few_before(expected: float, reliability: float) -> bool:
    """A B-life needs about one failure before it. One earlier than B10 needs two, since a weak batch can rule it."""
    return round(expected, 1) < (1 if reliability <= 0.9 else 2)


def _expected_before(fit: LifeFit, reliability: float) -> float:
    """How many failures the law expects the data to show before p falls to `reliability`."""
    assert fit.law is not None
    data, life = fit.data, max(fit.law.time_at(reliability), 0.0)
    watched_to = np.minimum(np.where(data.failed, np.inf, data.start), min(life, checks.HUGE))
    with np.errstate(all="ignore"):
        hazards = fit.law.cumulative_hazard(watched_to)
        if data.truncated:
            hazards = np.fmax(hazards - fit.law.cumulative_hazard(data.entry), 0.0)
    return float(data.count @ -np.expm1(-hazards))


def much_lower_time(fit: LifeFit, reliability: float, plain: float, tails: Tails) -> float | None:
    """The adjusted lower bound on a B-life, if it is over 10% below the `plain` likelihood-ratio one."""
    if fit.law is None or not 0 < plain < math.inf:
        return None
    # With many failures r is nearly straight. Such a sample is let off if twice the largest shift would not do it.
    margin = abs(fit.law.time_at(reliability) - plain)
    if fit.data.failures > 100 and 2 * LARGEST_SHIFT * margin < 0.1 * plain * tails.critical:
        return None
    if isinstance(fit._adjustment, str):
        return None
    adjusted = AdjustedBounds(fit._adjustment, tails.critical, (LOWER,))
    low, _ = tails.restrict(adjusted.time(fit.family.z_at(reliability)))
    return low if low < 0.9 * plain else None


def fit_law(
    data: LifeData, name: str, method: str = "mle", shape: float | None = None, progress: Progress = no_progress
) -> LifeFit:
    checks.one_of("method", method, METHODS)
    model = MODELS[checks.one_of("law", name, FITTED_LAWS)]
    if shape is not None:
        model = model.with_shape(shape)
    return fit_model(data, model, method, progress)


def fit_model(data: LifeData, model: Model, method: str = "mle", progress: Progress = no_progress) -> LifeFit:
    return fit_of(data, model, model.maximise(data, progress) if method == "mle" else model.regress(data, method))


def fit_of(data: LifeData, model: Model, found: Estimate | str) -> LifeFit:
    """The fit that has this estimate, or this reason for having none."""
    if isinstance(found, str):
        return LifeFit(model.name, data, model, reason=found)
    law, log_likelihood, errors, peak, make_limits = found
    return LifeFit(model.name, data, model, law, None, log_likelihood, errors, peak, make_limits)


def rank_laws(
    data: LifeData, method: str = "mle", shape: float | None = None, progress: Progress = no_progress
) -> list[LifeFit]:
    """Every plain law, best first by AICc. Those with too few units for it follow by AIC, then those not fitted."""
    fits, plain = [], [model for model in MODELS.values() if not model.is_mixture]
    for index, model in enumerate(plain):
        part = portion(progress, index, len(plain))
        part(0.0)
        fits.append(fit_law(data, model.name, method, shape if model.is_reference else None, part))
    return best_first(fits)


def best_first(fits: Iterable[LifeFit]) -> list[LifeFit]:
    return sorted(fits, key=lambda fit: [math.inf if score is None else score for score in (fit.aicc, fit.aic)])


@checks.without_masked_rows("times", "failed", "end", "counts", "entry")
def fit_life(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    law: str = "weibull",
    *,
    end: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    method: str = "mle",
    shape: float | None = None,
) -> LifeFit:
    """Fit a law to life data. Standard errors come with the fit; bounds are computed when asked for.

    `failed` is false for a suspension. For inspection data give `end` instead: each unit failed between
    its time and its end, which is infinite if it still runs. `shape` fixes Weibull's shape (Weibayes).

    >>> round(fit_life([100, 200, 300], failed=[True, True, False], law="exponential").law.mean, 9)
    300.0
    """
    return fit_law(life_data(times, failed=failed, end=end, counts=counts, entry=entry), law, method, shape)
