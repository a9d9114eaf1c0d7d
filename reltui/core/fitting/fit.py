"""Fitting one law, or all of them, to life data."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.errors import InputError
from reltui.core.fitting.bounds import Bounds, Pair
from reltui.core.fitting.data import LifeData, life_data
from reltui.core.fitting.likelihood import Likelihood
from reltui.core.fitting.maximum import Peak, maximise
from reltui.core.fitting.ranks import regress
from reltui.core.fitting.three_parameter import LocatedBounds, LocatedPeak, maximise_located
from reltui.core.laws import LAWS, law_class
from reltui.core.laws.law import Law
from reltui.core.laws.standard import Family
from reltui.core.laws.weibull import Weibull
from reltui.core.progress import Progress, portion, unwatched
from reltui.core.solve import exp, two_sided

FITTED_LAWS = ("weibull", "weibull3", *(name for name in LAWS if name != "weibull"))
METHODS = ("mle", "rrx", "rry")
BOUNDS = ("likelihood", "wald")


@dataclass(frozen=True, eq=False)
class LifeFit:
    """One law fitted to life data. `status` is "ok" or "no_estimate".

    Without an estimate, `reason` says why and `law` is None. Rank regression has no standard errors or bounds.
    """

    name: str
    data: LifeData = field(repr=False)
    family: Family = field(repr=False)
    law: Law | None = None
    reason: str | None = None
    log_likelihood: float | None = None
    standard_errors: dict[str, float] = field(default_factory=dict)
    peak: Peak | LocatedPeak | None = field(default=None, repr=False)

    @property
    def status(self) -> str:
        return "ok" if self.law else "no_estimate"

    @property
    def parameters(self) -> dict[str, float | None]:
        values = self.law.parameters if self.law else {}
        return {name: value for name, value in values.items() if name != "location" or self.name == "weibull3"}

    @property
    def free_parameters(self) -> int:
        return 1 + (self.family.fixed_spread is None) + (self.name == "weibull3")

    @property
    def aic(self) -> float | None:
        return None if self.log_likelihood is None else 2 * (self.free_parameters - self.log_likelihood)

    @property
    def aicc(self) -> float | None:
        """None also where there are too few units for the correction."""
        k, aic = self.free_parameters, self.aic
        return None if aic is None or self.data.units <= k + 1 else aic + 2 * k * (k + 1) / (self.data.units - k - 1)

    def limits(self, confidence: float, method: str) -> Bounds | LocatedBounds | None:
        deviate = two_sided(checks.probability("confidence", confidence))
        wald = checks.one_of("bounds", method, BOUNDS) == "wald"
        if isinstance(self.peak, LocatedPeak):
            return None if wald and self.peak.covariance is None else LocatedBounds(self.peak, deviate, wald)
        return Bounds(self.peak, deviate, wald) if self.peak else None

    def bounds(self, confidence: float = 0.95, method: str = "likelihood") -> dict[str, Pair]:
        """Two-sided bounds on each estimated parameter. An open bound is 0 or infinite."""
        if (limits := self.limits(confidence, method)) is None:
            return {}
        pairs = {False: limits.location()} | ({} if self.family.fixed_spread else {True: limits.spread()})
        found = {}
        for name, link in self.family.links.items():
            if link.of_spread in pairs:
                low, high = sorted(map(link.value, pairs[link.of_spread]))
                found[name] = (low, high)
        return found | ({"location": limits.threshold()} if isinstance(limits, LocatedBounds) else {})

    def time_bounds(
        self, reliability: float = 0.9, confidence: float = 0.95, method: str = "likelihood"
    ) -> Pair | None:
        """Bounds on the time at which p falls to `reliability`."""
        spent = np.array(-math.log(checks.probability("target", reliability)))
        limits = self.limits(confidence, method)
        return limits.time(float(self.family.standard.quantile(spent))) if limits else None

    def reliability_bounds(self, time: float, confidence: float = 0.95, method: str = "likelihood") -> Pair | None:
        """Bounds on p at `time`."""
        age = checks.non_negative("time", time)
        if (limits := self.limits(confidence, method)) is None:
            return None
        with np.errstate(all="ignore"):
            high, low = np.exp(self.family.standard.log_survival(np.array(limits.z(age)))[0])
        return float(low), float(high)

    def least_scale(self, confidence: float = 0.95, shape: float | None = None) -> float | None:
        """With no failures: the one-sided lower bound on the Weibull scale, for this shape or the law's fixed one."""
        data, spread = (
            self.data,
            self.family.fixed_spread if shape is None else 1 / checks.positive("shape", shape),
        )
        if data.failures or not spread or not data.longest:
            return None
        exposure = data.count @ (
            (data.start / data.longest) ** (1 / spread) - (data.entry / data.longest) ** (1 / spread)
        )
        allowed = -math.log1p(-checks.probability("confidence", confidence))
        return data.longest * exp(spread * math.log(exposure / allowed)) if exposure > 0 else None


def fit_law(
    data: LifeData, name: str, method: str = "mle", shape: float | None = None, progress: Progress = unwatched
) -> LifeFit:
    checks.one_of("method", method, METHODS)
    kind = Weibull if checks.one_of("law", name, FITTED_LAWS) == "weibull3" else law_class(name)
    family, fixed = kind.family, {}
    if shape is not None:
        if name != "weibull":
            raise InputError(f"a fixed shape is for the two-parameter Weibull, not for {name}", field="shape")
        if not 0.001 <= checks.positive("shape", shape) <= 10_000:
            raise InputError("a fixed shape must be between 0.001 and 10000", field="shape")
        family, fixed = family._replace(fixed_spread=1 / shape), {"shape": float(shape)}

    found: Peak | LocatedPeak | tuple[float, float] | str
    if name == "weibull3":
        found = maximise_located(data, progress) if method == "mle" else "Rank regression does not estimate a location."
    else:
        found = maximise(data, family) if method == "mle" else regress(data, family, method)
    if isinstance(found, str):
        return LifeFit(name, data, family, reason=found)

    peak = found.peak if isinstance(found, LocatedPeak) else found
    location, spread = (peak.location, peak.spread) if isinstance(peak, Peak) else peak
    twins = {parameter.name for parameter in kind.declared if parameter.instead_of in family.links}
    values = {
        n: link.value(spread if link.of_spread else location) for n, link in family.links.items() if n not in twins
    }
    if isinstance(found, LocatedPeak):
        fixed = {"location": found.location}
    try:
        law = kind(**values | fixed)
    except InputError:
        return LifeFit(name, data, family, reason="A parameter falls outside 1e-307 to 1e308.")
    if isinstance(found, tuple):
        return LifeFit(name, data, family, law, log_likelihood=_log_likelihood(data, family, location, spread))
    top = found.peak if isinstance(found, LocatedPeak) else found
    return LifeFit(name, data, family, law, None, top.value, _standard_errors(found, top, family), found)


def _standard_errors(found: Peak | LocatedPeak, peak: Peak, family: Family) -> dict[str, float]:
    extra = {}
    if isinstance(found, LocatedPeak):
        if found.covariance is None:
            return {}
        of_location, of_log_spread = found.error(0, 1, 0), found.error(0, 0, 1)
        extra = {"location": found.error(1, 0, 0) * found.profile.first}
    else:
        of_location, of_log_spread = (
            peak.spread * peak.z_error(peak.a / peak.b),
            math.sqrt(peak.var_b) / peak.b,
        )
    errors = {}
    for name, link in family.links.items():
        if not link.of_spread:
            errors[name] = abs(link.slope(peak.location)) * of_location
        elif not family.fixed_spread:
            errors[name] = abs(link.slope(peak.spread)) * peak.spread * of_log_spread
    return errors | extra


def _log_likelihood(data: LifeData, family: Family, location: float, spread: float) -> float:
    with np.errstate(all="ignore"):
        likelihood = Likelihood(data, family)
        return likelihood.at(*likelihood.coordinates(location, spread)).value


def rank_laws(
    data: LifeData, method: str = "mle", shape: float | None = None, progress: Progress = unwatched
) -> list[LifeFit]:
    """Every law, best first by AICc. Those with too few units for it follow by AIC, then those with no estimate."""
    fits = []
    for index, name in enumerate(FITTED_LAWS):
        part = portion(progress, index, len(FITTED_LAWS))
        part(0.0)
        fits.append(fit_law(data, name, method, shape if name == "weibull" else None, part))
    return sorted(fits, key=lambda fit: [math.inf if score is None else score for score in (fit.aicc, fit.aic)])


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
