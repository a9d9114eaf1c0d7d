"""What a law of two populations means, in sentences, and why it is or is not shown."""

import math
from collections.abc import Sequence

from reltui.core.laws.mixtures import LimitedWeibull, WeibullMixture
from reltui.core.laws.weibull import Weibull
from reltui.core.life.choice import MIXTURE_LEAD, best_plain, lead
from reltui.core.life.fit import LifeFit, fit_model
from reltui.core.life.models import REFERENCE
from reltui.report.laws.notation import b_life
from reltui.report.life.bounds import bounds_reading
from reltui.report.life.headline import out_of_reach
from reltui.report.life.summary import Summary
from reltui.report.model.digits import number, percent
from reltui.report.model.report import Unit


def mixture_verdict(fit: LifeFit, fits: Sequence[LifeFit]) -> str:
    law, clear = fit.law, _lead_over_plain(fit, fits)[0] > MIXTURE_LEAD
    if isinstance(law, LimitedWeibull):
        return f"Only about {_share(law.fraction)} will ever fail" if clear else "No clear sign that some never fail"
    assert isinstance(law, WeibullMixture)
    if not clear:
        return "No clear sign of two populations"
    # The first has the smaller scale, but with a steeper shape most of its units may still outlive the others.
    first, second = law.parts
    if all(first.time_at(reliability) < second.time_at(reliability) for reliability in (0.9, 0.5, 0.1)):
        return f"Two populations: {_share(law.fraction)} fail sooner"
    return f"Two populations, of {_share(law.fraction)} and {_share(1 - law.fraction)}"


def mixture_reading(shown: Summary, fits: Sequence[LifeFit], unit: Unit) -> list[str]:
    fit, law = shown.fit, shown.fit.law
    if isinstance(law, LimitedWeibull):
        sentences = [
            f"By this law {_share(law.fraction)} of the units can fail, {_half(fit, law.part, unit)}. "
            "The shape and scale describe only those; the rest never fail, so there is no mean life.",
            *_never_reached(shown, unit),
        ]
    else:
        assert isinstance(law, WeibullMixture)
        first, second = law.parts
        sentences = [
            f"By this law {_share(law.fraction)} of the units form one population, {_half(fit, first, unit)}. "
            f"The other {_share(1 - law.fraction)} form a second, {_half(fit, second, unit)}."
        ]
    margin, plain = _lead_over_plain(fit, fits)
    if plain and margin > MIXTURE_LEAD:
        which = f"the best single law, {plain.model.title}," if len(fits) > 1 else plain.model.title
        sentences.append(f"It beats {which} by {margin:.2f} in AICc, a score of fit.")
        sentences[-1] += f" A lead of over {MIXTURE_LEAD:g} is clear evidence."
    return sentences + bounds_reading(shown, unit)


def mixture_cautions(shown: Summary, fits: Sequence[LifeFit], unit: Unit) -> list[str]:
    fit = shown.fit
    if not fit.model.is_mixture or fit.law is None:
        return []
    notes = []
    margin, plain = _lead_over_plain(fit, fits)
    if plain and margin <= MIXTURE_LEAD:
        notes.append(
            f"One population may do: this law does not clearly beat {plain.model.title}. "
            f"That takes a lead of over {MIXTURE_LEAD:g} in AICc, and its lead is {margin:.2f}."
        )
    if isinstance(fit.law, LimitedWeibull):
        notes.append(f"The data end at {unit.of(fit.data.longest)}: the rest may still wear out later.")
    return notes


def passed_over(shown: LifeFit, mixtures: Sequence[LifeFit]) -> list[str]:
    """The mixtures that score better than the law shown, and yet are not shown."""
    why = "its shape was given" if shown.model.shape_given else None
    why = why or f"two populations must beat every single law by over {MIXTURE_LEAD:g}"
    return [
        f"{fit.model.title} leads by {lead(fit, shown):.2f} in AICc, but {shown.model.title} is shown: {why}. "
        f"To see it, choose the law {fit.name}."
        for fit in mixtures
        if lead(fit, shown) > 0
    ]


def mixture_ranking_title(shown: LifeFit, ranked: Sequence[LifeFit]) -> str | None:
    if ranked[0] is shown or not ranked[0].model.is_mixture or shown.model.shape_given:
        return None
    return f"Laws by AICc: {shown.model.title} is shown; two populations need a lead of over {MIXTURE_LEAD:g}"


def _lead_over_plain(fit: LifeFit, fits: Sequence[LifeFit]) -> tuple[float, LifeFit | None]:
    """A law that was asked for by name is held against Weibull."""
    plain = best_plain(fits) or best_plain([fit_model(fit.data, REFERENCE)])
    return (lead(fit, plain), plain) if plain else (0.0, None)


def _share(fraction: float) -> str:
    return percent(fraction, 1 if fraction < 0.01 else 2 if fraction < 0.99 else 3)


def _half(fit: LifeFit, part: Weibull, unit: Unit) -> str:
    if out_of_reach(fit, part.median):
        return "most of them long after the data end"
    return f"half of them failing by {number(float(f'{part.median:.3g}'))} {unit.short}"


def _never_reached(shown: Summary, unit: Unit) -> list[str]:
    target, life = shown.target, b_life(shown.options.target)
    if math.isfinite(target["time"]):
        return []
    sentence = f"{life} is never reached, since fewer than {percent(1 - shown.options.target)} can fail."
    if 0 < (low := target["bounds"][0]) < math.inf:
        sentence += f" But the bounds allow more to fail, and {life} as early as {number(low, 3)} {unit.short}."
    return [sentence]
