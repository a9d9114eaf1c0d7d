"""The best log-likelihood of several groups that share a shape, and each have their own scale."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from reltui.core.checks import Array
from reltui.core.life.fit import LifeFit
from reltui.core.life.generic.likelihood import GenericLikelihood, typical_age
from reltui.core.life.generic.model import GenericModel
from reltui.core.life.location_scale.maximum import Peak
from reltui.core.life.location_scale.shared_spread import SharedSpread
from reltui.core.numerics.finite_differences import Objective, Optimum, maximise

# The inner searches leave an error far above rounding, which the outer one is told of as so many more terms.
INNER_ERROR = 10_000


def shared_shape_likelihood(fits: Sequence[LifeFit]) -> float | None:
    """`fits` are the groups' own maxima, under one law of two parameters. None if no shared maximum is found."""
    model = fits[0].model
    with np.errstate(all="ignore"):
        if isinstance(model, GenericModel):
            return _of_any_law(model, fits)
        value = _of_location_and_spread([fit.peak for fit in fits if isinstance(fit.peak, Peak)])
    return value if math.isfinite(value) else None


def _of_location_and_spread(peaks: Sequence[Peak]) -> float:
    together, own = SharedSpread([peak.likelihood for peak in peaks]), sorted(peak.spread for peak in peaks)
    # The shared spread lies among the groups' own. Under left truncation each of those may lead to a peak.
    several = any(peak.likelihood.data.may_have_several_peaks for peak in peaks)
    starts = own if several else [own[len(own) // 2]]
    return max(together.maximum([peak.location for peak in peaks], spread) for spread in starts)


def _of_any_law(model: GenericModel, fits: Sequence[LifeFit]) -> float | None:
    """The shape is the parameter that has no unit."""
    is_shape = np.array([not free.dimension for free in model.free])
    likelihoods = [GenericLikelihood(fit.data, typical_age(fit.data)) for fit in fits]
    own = [fit.peak.x for fit in fits if isinstance(fit.peak, Optimum)]

    def log_likelihood(likelihood: GenericLikelihood, shape: Array, scale: Array) -> float:
        x = np.empty(len(is_shape))
        x[is_shape], x[~is_shape] = shape, scale
        return model.log_likelihood(likelihood, x)

    def profile(shape: Array) -> float:
        return sum(
            maximise(Objective(partial(log_likelihood, likelihood, shape), likelihood.terms), x[~is_shape]).value
            for likelihood, x in zip(likelihoods, own, strict=True)
        )

    objective = Objective(profile, INNER_ERROR + sum(likelihood.terms for likelihood in likelihoods))
    optimum = maximise(objective, np.median([x[is_shape] for x in own], axis=0))
    if optimum.covariance is None:
        return None
    return optimum.value + sum(likelihood.constant for likelihood in likelihoods)
