"""What a fit means, in sentences."""

import math
from collections.abc import Sequence

from reltui.core.laws.law import BELOW_ZERO
from reltui.core.life.choice import has_negative_lives, lead
from reltui.core.life.fit import FAR, LifeFit
from reltui.core.numerics.confidence import CLEAR_LEAD, Pair
from reltui.report.laws.notation import AGEING, b_life
from reltui.report.life.across_laws import too_early
from reltui.report.life.bounds import advice_to_adjust, bounds_reading, few_failures, not_adjusted, open_bounds
from reltui.report.life.headline import ages, life_text, out_of_reach
from reltui.report.life.mixtures import mixture_reading, mixture_verdict
from reltui.report.life.summary import Summary
from reltui.report.model.digits import estimate_texts, number, percent
from reltui.report.model.report import Unit, if_it_fits, in_words, or_else

# The data cannot tell apart laws whose AICc differ by less than this.
CLOSE = 2
_COURSES = {"falls": "falls", "constant": "is constant", "rises": "rises with age", "peaks": "peaks, then falls"}


def verdict(shown: Summary, fits: Sequence[LifeFit], shape_bounds: Pair | None, fails_test: bool, doubt: str) -> str:
    """`shape_bounds` are those of a free Weibull shape, whichever law is shown. `doubt` is any verdict on the range."""
    fit = shown.fit
    if fit.law is None:
        return "No estimate exists"
    shape = fit.family.fixed_spread and 1 / fit.family.fixed_spread
    if shape and shape_bounds and not shape_bounds[0] <= shape <= shape_bounds[1]:
        return f"The data speak against {'a constant rate' if shape == 1 else _assumption(shape)}"
    if fails_test:
        return if_it_fits(f"{fit.model.title} does not fit these data", "This law does not fit these data")
    if fit.model.is_mixture:
        return mixture_verdict(fit, fits)
    if shape:
        assumed = _assumption(shape)
        return f"The data allow {assumed}" if shape_bounds else f"{assumed.capitalize()} is assumed"
    if doubt:
        return doubt
    if len(fits) > 1:
        if has_negative_lives(fits[0], shown.options.target) and lead(fits[0], fit) > CLEAR_LEAD:
            return "Normal fits better, but goes below zero"
        return _choice_verdict(fit, fits)
    if fit.model.is_reference and shape_bounds:
        low, high = shape_bounds
        return "The data allow a constant failure rate" if low <= 1 <= high else AGEING["rises" if low > 1 else "falls"]
    if fit.model.holds_exponential and shown.two_sided["shape"][0] <= 1 <= shown.two_sided["shape"][1]:
        return "The data allow a constant failure rate"
    if fit.model.has_location:
        low, high = shown.two_sided.get("shape", (0.0, math.inf))
        if low <= 1 <= high:
            return "The rate may be constant after age γ"
    return f"This law's failure rate {_COURSES[fit.law.ageing]}"


def _assumption(shape: float) -> str:
    return "a constant failure rate" if shape == 1 else f"a shape of {number(shape)}"


def _choice_verdict(fit: LifeFit, fits: Sequence[LifeFit]) -> str:
    title, weibull = fit.model.title, _weibull(fits)
    if fit.aicc is None:
        return "There are too few units to compare laws"
    if weibull.law is None:
        return f"{title}, as Weibull has no estimate"
    if fit is not weibull:
        return f"{title} clearly beats Weibull"
    if lead(fits[0], fit) >= CLOSE:
        return "No law fits clearly better than Weibull"
    if all(lead(fit, other) > CLEAR_LEAD for other in fits if other is not fit and other.aicc is not None):
        return "Weibull fits best"
    return "Weibull fits as well as any law"


def _weibull(fits: Sequence[LifeFit]) -> LifeFit:
    return next(fit for fit in fits if fit.model.is_reference)


def ranking_title(fit: LifeFit, fits: Sequence[LifeFit], target: float) -> str:
    if fit.law is None or lead(fits[0], fit) <= 0:
        return "Laws by AICc, lowest first"
    if fit.model.shape_given:
        return "Laws by AICc: Weibayes is shown, since its shape was given"
    if fit.family.fixed_spread:
        return "Laws by AICc: the data cannot choose a shape, so a constant rate is shown"
    if has_negative_lives(fits[0], target):
        return f"Laws by AICc: {fit.model.title} is shown, since {fits[0].model.title} gives lives below zero"
    if fits[0].family.fixed_spread:
        return f"Laws by AICc: {fit.model.title} is shown, since {fits[0].model.title} assumes its shape"
    return f"Laws by AICc: {fit.model.title} is shown, since {fits[0].model.title} leads by {CLEAR_LEAD:g} or less"


def reading(
    shown: Summary, summaries: Sequence[Summary], shape_bounds: Pair | None, unit: Unit, with_rivals: bool
) -> list[str]:
    fit, options, fits = shown.fit, shown.options, [summary.fit for summary in summaries]
    if fit.law is None:
        return [fit.reason or "", *_without_estimate(summaries, unit)]
    if fit.model.is_mixture:
        return mixture_reading(shown, fits, unit)
    if len(fits) > 1 and lead(fit, _weibull(fits)) > CLEAR_LEAD:
        sentences = [f"A constant failure rate fits badly: {fit.model.title} beats Weibull of any shape, even 1."]
    else:
        sentences = [_constant_rate(shape_bounds, options.method)]
    if len(fits) > 1:
        sentences += _why_shown(fit, fits, options.target)
        sentences += _rivals(fit, fits, options.target, unit) if with_rivals else []
    sentences += bounds_reading(shown, unit)
    return sentences + _not_estimated(fits)


def _constant_rate(shape_bounds: Pair | None, method: str) -> str:
    if shape_bounds is None:
        return "These data cannot show whether the failure rate is constant."
    low, high = shape_bounds
    # Written to the digits that tell the bounds from 1.
    bounds = f"the Weibull shape's bounds, {estimate_texts(1.0, shape_bounds)[1]},"
    if method != "mle":
        bounds = f"by maximum likelihood {bounds}"
    if low > 1:
        return f"The failure rate rises with age (wear-out): {bounds} are above 1."
    if high < 1:
        return f"The failure rate falls with age (early failures): {bounds} are below 1."
    return f"The data allow a constant rate: {bounds} include 1."


def _why_shown(fit: LifeFit, fits: Sequence[LifeFit], target: float) -> list[str]:
    best, weibull = fits[0], _weibull(fits)
    title, sentences = fit.model.title, []
    if fit.family.fixed_spread and fit is weibull:
        return ["Weibayes is shown because its shape was given."]
    if fit.family.fixed_spread:
        return [f"{title} is shown because these data cannot choose a shape."]
    if fit is not weibull and (margin := lead(fit, weibull)):
        sentences.append(f"{title} is shown because it beats Weibull by {margin:.2f} in AICc, a score of fit.")
    if lead(best, fit) > 0:
        other = best.model.title
        why = f"a lead of {CLEAR_LEAD:g} or less may be chance"
        if best.family.fixed_spread:
            why = f"{other} assumes its shape, so its bounds would be too narrow"
        elif has_negative_lives(best, target):
            why = f"{other} gives some units a life below zero"
        sentences.append(
            f"{other} leads by {lead(best, fit):.2f} in AICc, a score of fit, but {title} is shown: {why}."
        )
    return sentences


def _rivals(fit: LifeFit, fits: Sequence[LifeFit], target: float, unit: Unit) -> list[str]:
    """The laws that estimate their spread and fit about as well as the one shown, or better, with their B-lives."""
    if fit.aicc is None:
        return []
    free = [other for other in fits if other is not fit and other.aicc is not None and not other.family.fixed_spread]
    close = [other for other in free if lead(fit, other) < CLOSE and not has_negative_lives(other, target)]
    if not close:
        return []
    sentences = [f"The data cannot tell {fit.model.title} from {or_else([other.model.title for other in close])}."]
    lives = [(one.law.time_at(target), life_text(one, target)) for one in (fit, *close) if one.law]
    (_, shortest), (age, longest) = min(lives), max(lives)
    if shortest != longest and not out_of_reach(fit, age):
        sentences.append(f"Among them {b_life(target)} runs from {shortest} to {longest} {unit.short}.")
    return [" ".join(sentences)]


def _not_estimated(fits: Sequence[LifeFit]) -> list[str]:
    """Each reason once, after the laws that share it."""
    by_reason: dict[str | None, list[str]] = {}
    for fit in fits:
        if fit.law is None:
            by_reason.setdefault(fit.reason, []).append(fit.model.title)
    return [
        f"{in_words(titles)} {'has' if len(titles) == 1 else 'have'} no estimate. {reason}"
        for reason, titles in by_reason.items()
    ]


def _without_estimate(summaries: Sequence[Summary], unit: Unit) -> list[str]:
    fit, options = summaries[0].fit, summaries[0].options
    sentences = []
    if mean := fit.least_scale(options.confidence, shape=1.0):
        sentences.append(
            f"If the failure rate is constant, the mean life is at least {unit.of(mean)}, "
            f"at {percent(options.confidence)} confidence."
        )
        if mean > FAR * fit.data.longest:
            sentences.append(f"The data end at {unit.of(fit.data.longest)}, and cannot show wear-out after that.")
    for summary in summaries:
        if summary.fit.model.shape_given and (least := summary.at_least):
            bounds = (
                f"the scale is at least {unit.of(least['scale'])} and {b_life(options.target)} "
                f"at least {unit.of(least['time'])}"
            )
            return [f"With the shape given, {bounds}, at {percent(options.confidence)} confidence.", *sentences]
    if fit.model.is_mixture or (options.method != "mle" and not fit.family.links):
        # The reason already says what to do.
        return sentences
    if not fit.model.has_location and not fit.family.fixed_spread and (fit.data.start > fit.data.entry).any():
        sentences.append("If you know the Weibull shape from like parts, give it (--shape) for a Weibayes analysis.")
    return sentences


def _assumed(fit: LifeFit) -> str:
    if not fit.family.fixed_spread:
        return ""
    what = fit.model.assumes or f"the shape given, {number(1 / fit.family.fixed_spread)}"
    return f"{fit.model.title} assumes {what}. The figures hold only if that is true."


def _assumed_by_a_lower_bound(shown: Summary) -> str:
    if shown.at_least and shown.fit.model.shape_given:
        return "With no failures, the lower bounds hold only if the shape given is right."
    if shown.fit.least_scale(shown.options.confidence, shape=1.0):
        return "With no failures, the lower bound on the mean life holds only at a constant failure rate."
    return ""


def _beyond_the_data(shown: Summary, unit: Unit) -> str:
    fit, found = shown.fit, ages(shown)
    unreached = [name for name, age in found.items() if out_of_reach(fit, age)]
    far = [name for name, age in found.items() if age > FAR * fit.data.longest and name not in unreached]
    end = f"The data end at {unit.of(fit.data.longest)}"
    if not unreached:
        return f"{end}, well before {in_words(far)}. Figures so far out rest on the law alone." if far else ""
    note = f"{end} and do not reach {or_else(unreached)}. See Working for what the law alone gives."
    return f"{note} Also well past their end, and resting on the law alone: {', '.join(far)}." if far else note


def cautions(shown: Summary, unit: Unit) -> dict[str, str]:
    """By id, the gravest first."""
    fit, options = shown.fit, shown.options
    if fit.law is None:
        return {"assumed": note} if (note := _assumed_by_a_lower_bound(shown)) else {}
    notes = {
        "assumed": _assumed(fit),
        "too_early": too_early(shown, fit.is_beyond_data(options.target)),
        "few_failures": few_failures(shown),
        "beyond": _beyond_the_data(shown, unit),
        "not_adjusted": not_adjusted(shown),
        "adjust": advice_to_adjust(shown, unit),
    }
    if not fit.family.log_time and (below := fit.law.unreliability(0.0)) > BELOW_ZERO:
        notes["below_zero"] = f"{percent(below)} of the fitted normal law lies below zero, where no life can be."
    if (limits := fit.limits(options.confidence, options.bounds, options.sided)) and limits.cut_short:
        notes["spike"] = (
            "The location may lie right up to the first failure. "
            "The other bounds leave out the likelihood's spike there."
        )
    return {id: note for id, note in notes.items() if note}


def explanations(shown: Summary) -> list[str]:
    """Why a bound is missing or open."""
    if shown.fit.law is None:
        return []
    notes = [open_bounds(shown)]
    if shown.options.method != "mle":
        notes.append(
            "Rank regression gives no standard errors or bounds. "
            "Its ln L and AICc are those of its line, not a maximum."
        )
    elif not shown.fit.standard_errors:
        notes.append(
            "This fit has no standard errors or Wald bounds. The best location is at a corner of the likelihood."
        )
    return list(filter(None, notes))
