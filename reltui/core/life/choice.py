"""Which of several fitted laws is shown.

The lowest AICc is not a safe choice. On a small sample a law of fixed shape often has it, and that law's bounds
leave out the doubt about the shape. So Weibull stands until another law clearly beats it.
"""

import math
from collections.abc import Sequence

from reltui.core.laws.law import BELOW_ZERO
from reltui.core.life.data import LifeData
from reltui.core.life.fit import LifeFit, best_first, fit_model
from reltui.core.life.models import MODELS
from reltui.core.numerics.confidence import CLEAR_LEAD

# The lead over every plain law that a mixture needs, and the failures that it takes to look for one unasked.
MIXTURE_LEAD, MIXTURE_FAILURES = 10.0, 10


def mixture_fits(data: LifeData, method: str = "mle") -> list[LifeFit]:
    """The mixtures that are tried beside the plain laws, best first."""
    if data.failures < MIXTURE_FAILURES:
        return []
    return best_first([fit_model(data, model, method) for model in MODELS.values() if model.is_mixture])


def lead(fit: LifeFit, over: LifeFit) -> float:
    """How much lower one fit's AICc is than another's. Without both there is no lead."""
    return 0.0 if fit.aicc is None or over.aicc is None else over.aicc - fit.aicc


def has_negative_lives(fit: LifeFit, target: float = 0.9) -> bool:
    """Whether a normal law puts a noticeable share of lives below zero, or the time at which p falls to `target`."""
    return bool(fit.law and not fit.family.log_time and fit.law.unreliability(0.0) > min(BELOW_ZERO, 1 - target))


def best_plain(fits: Sequence[LifeFit]) -> LifeFit | None:
    return next((fit for fit in fits if fit.law and not fit.model.is_mixture), None)


def shown_fit(fits: Sequence[LifeFit], mixtures: Sequence[LifeFit] = (), target: float = 0.9) -> LifeFit | None:
    """The fit for the headline, from fits that are each in AICc order. None if no law has an estimate."""
    eligible = [fit for fit in fits if len(fits) == 1 or not has_negative_lives(fit, target)]
    plain, shown = best_plain(fits), _shown_of(eligible)
    if mixtures and plain and shown and not shown.model.shape_given and lead(mixtures[0], plain) > MIXTURE_LEAD:
        return mixtures[0]
    return shown


def _shown_of(fits: Sequence[LifeFit]) -> LifeFit | None:
    estimated = [fit for fit in fits if fit.law]
    weibull = next((fit for fit in estimated if fit.model.is_reference), None)
    rival = next((fit for fit in estimated if fit.family.fixed_spread is None), None)
    if weibull and weibull.model.shape_given:
        # To give a shape is to ask for this law.
        return weibull
    if weibull and rival:
        return rival if lead(rival, weibull) > CLEAR_LEAD else weibull
    # Where the data say nothing of the shape, AICc cannot choose one. The widest spread, a constant rate, claims least.
    return weibull or rival or min(estimated, key=_assumed_shape, default=None)


def _assumed_shape(fit: LifeFit) -> float:
    return 1 / (fit.family.fixed_spread or math.inf)
