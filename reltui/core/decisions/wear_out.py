"""How low a fitted Weibull shape may be, which says whether wear-out is shown."""

import numpy as np

from reltui.core.laws.weibull import Weibull
from reltui.core.life.fit import LifeFit, fit_model
from reltui.core.life.models import REFERENCE


def least_shape(fit: LifeFit, confidence: float) -> float:
    """The lower end of the adjusted two-sided bounds on the shape, or 0 if there are none. It is at most the shape.

    A fit by rank regression has no bounds, so it gets those of maximum likelihood.
    """
    assert isinstance(fit.law, Weibull)
    with np.errstate(all="ignore"):
        bounded = fit if fit.model.is_reference and fit.peak else fit_model(fit.data, REFERENCE)
        low, _ = bounded.bounds(confidence, "adjusted").get("shape", (0.0, 0.0))
    return min(low, fit.law.shape)
