"""The best log-likelihood of several groups that share a shape, and each have their own scale."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from reltui.core.checks import Array
from reltui.core.life.fit import LifeFit
from reltui.core.life.generic.likelihood import Curves, GenericLikelihood, typical_age
from reltui.core.life.generic.model import GenericModel
from reltui.core.life.location_scale.maximum import Peak
from reltui.core.numerics import finite_differences as climber
from reltui.core.numerics.scalar import climb


def shared_shape_likelihood(fits: Sequence[LifeFit]) -> float | None:
    """`fits` are the groups' own maxima, under one law of two parameters. None if no shared maximum is found."""
    model = fits[0].model
    with np.errstate(all="ignore"):
        if isinstance(model, GenericModel):
            return _of_any_law(model, fits)
        value = _of_location_and_spread([fit.peak for fit in fits if isinstance(fit.peak, Peak)])
    return value if math.isfinite(value) else None


def _of_location_and_spread(peaks: Sequence[Peak]) -> float:
    def profile(log_spread: float) -> tuple[float, float, float]:
        value, slope, curvature = np.sum([_best_with(peak, math.exp(log_spread)) for peak in peaks], axis=0).tolist()
        return value, slope, curvature

    own = sorted(math.log(peak.spread) for peak in peaks)
    # Each group's profile falls away from its own spread, so the sum peaks among them. Entry ages can add peaks.
    several = any(peak.likelihood.data.may_have_several_peaks for peak in peaks)
    starts = own if several else [own[len(own) // 2]]
    return max(climb(profile, start, own[0] - 1, own[-1] + 1)[1] for start in starts)


def _best_with(peak: Peak, spread: float) -> tuple[float, float, float]:
    """A group's best log-likelihood at this spread, with its slope and curvature in ln spread."""
    likelihood = peak.likelihood
    b = likelihood.stretch / spread

    def along(a: float) -> tuple[float, float, float]:
        at = likelihood.at(a, b)
        return at.value, at.a, at.aa

    a, value = climb(along, peak.a * b / peak.b, -1e16, 1e16, gain=1e-13)
    at = likelihood.at(a, b)
    lean = at.ab / at.aa if at.aa else 0.0
    slope = b * (at.b - lean * at.a)
    return value, -slope, b * b * (at.bb - lean * at.ab) + min(slope, 0.0)


def _of_any_law(model: GenericModel, fits: Sequence[LifeFit]) -> float | None:
    """The shape is the parameter that has no unit."""
    is_shape = np.array([not free.dimension for free in model.free])
    likelihoods = [GenericLikelihood(fit.data, typical_age(fit.data)) for fit in fits]
    tops = [fit.peak.x for fit in fits if isinstance(fit.peak, climber.Optimum)]

    def height(likelihood: GenericLikelihood, shape: Array, scale: Array) -> float:
        x = np.empty(len(is_shape))
        x[is_shape], x[~is_shape] = shape, scale
        curves = (model.log_density, model.log_survival, model.log_failure)
        return likelihood.at(Curves(*(partial(curve, values=model.values(x)) for curve in curves)))

    def profile(shape: Array) -> float:
        return sum(
            climber.climb(climber.Objective(partial(height, likelihood, shape), likelihood.terms), top[~is_shape]).value
            for likelihood, top in zip(likelihoods, tops, strict=True)
        )

    # The inner climbs leave an error far above rounding, which the outer one is told of as more terms.
    hill = climber.Objective(profile, 1e4 + sum(likelihood.terms for likelihood in likelihoods))
    summit = climber.climb(hill, np.median([top[is_shape] for top in tops], axis=0))
    if summit.covariance is None:
        return None
    return summit.value + sum(likelihood.constant for likelihood in likelihoods)
