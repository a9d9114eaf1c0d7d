"""What a fit means, in sentences, and its working."""

import math
from collections.abc import Sequence

from reltui.core.fitting.fit import LifeFit
from reltui.core.fitting.three_parameter import LocatedBounds
from reltui.core.laws.law import Law
from reltui.report.digits import counted, number, operand, percent, span
from reltui.report.fit.summary import Asked, Summary, fit_title
from reltui.report.law import AGEING, b_life, filled_formula, formula
from reltui.report.report import Step, Unit, or_else, step

FEW_FAILURES = 10
# A time counts as far beyond the data when it is this many times the longest.
FAR = 2


def close_rivals(fits: Sequence[LifeFit]) -> list[LifeFit]:
    """The laws within 2 of the best one's AICc."""
    best = fits[0].aicc
    return [fit for fit in fits[1:] if fit.aicc is not None and best is not None and fit.aicc - best < 2]


def verdict(summaries: Sequence[Summary]) -> str:
    fits = [summary.fit for summary in summaries]
    if fits[0].law is None:
        return "No estimate exists"
    if len(fits) > 1:
        if fits[0].aicc is None:
            return "Too few units to choose a law"
        close = len(close_rivals(fits))
        return f"{fit_title(fits[0])} fits best" + (f"; {close} {'is' if close == 1 else 'are'} close" if close else "")
    low, high = summaries[0].bounds.get("shape", (0.0, 0.0))
    return (
        "The data allow a constant failure rate"
        if fits[0].name.startswith("weibull") and low <= 1 <= high
        else AGEING[fits[0].law.ageing]
    )


def reading(summaries: Sequence[Summary], unit: Unit) -> list[str]:
    fits, asked = [summary.fit for summary in summaries], summaries[0].asked
    if fits[0].law is None:
        return [fits[0].reason or "", *_without_estimate(summaries, unit)]
    sentences = []
    if close := close_rivals(fits):
        lives = [fit.law.time_at(asked.target) for fit in (fits[0], *close) if fit.law]
        sentences.append(
            f"{fit_title(fits[0])} has the lowest AICc, "
            f"but the data cannot tell it from {or_else([fit_title(fit) for fit in close])}. "
            f"Among them {b_life(asked.target)} runs from {span(min(lives), max(lives))} {unit.short}."
        )
    elif len(fits) > 1 and fits[0].aicc is not None:
        sentences.append(f"{fit_title(fits[0])} has the lowest AICc, by 2 or more.")
    for summary in summaries:
        if (
            (summary.fit.name == "weibull" or len(fits) == 1)
            and summary.fit.name.startswith("weibull")
            and "shape" in summary.bounds
        ):
            low, high = summary.bounds["shape"]
            meaning = (
                "exclude 1: wear-out"
                if low > 1
                else "exclude 1: early failures"
                if high < 1
                else "include 1, so the rate may be constant"
            )
            sentences.append(f"The Weibull shape's bounds, {span(low, high, 3)}, {meaning}.")
    if summaries[0].bounds:
        kind = "Wald" if asked.bounds == "wald" else "likelihood-ratio"
        sentences.append(f"Bounds are two-sided {percent(asked.confidence)} {kind} bounds.")
    return sentences + [f"{fit_title(fit)} has no estimate. {fit.reason}" for fit in fits if fit.law is None]


def _without_estimate(summaries: Sequence[Summary], unit: Unit) -> list[str]:
    fit, asked = summaries[0].fit, summaries[0].asked
    sentences = []
    if mean := fit.least_scale(asked.confidence, shape=1.0):
        sentences.append(
            f"If the failure rate is constant, the mean life is at least {unit.of(mean)}, "
            f"at {percent(asked.confidence)} confidence."
        )
    for summary in summaries:
        if summary.fit.name == "weibull" and (least := summary.at_least):
            bounds = (
                f"the scale is at least {unit.of(least['scale'])} and {b_life(asked.target)} "
                f"at least {unit.of(least['time'])}"
            )
            return [f"With the shape given, {bounds}, at {percent(asked.confidence)} confidence.", *sentences]
    if fit.name != "weibull3" and not fit.family.fixed_spread and (fit.data.start > fit.data.entry).any():
        sentences.append("If you know the Weibull shape from like parts, give it (--shape) for a Weibayes analysis.")
    return sentences


def cautions(summaries: Sequence[Summary], unit: Unit) -> list[str]:
    best = summaries[0]
    fit, asked, data = best.fit, best.asked, best.fit.data
    if fit.law is None:
        return []
    notes = []
    if data.failures < FEW_FAILURES:
        notes.append(
            f"With only {counted(data.failures, 'failure')}, the choice of law is weak and the bounds are optimistic."
        )
    far = [
        name
        for name, t in ((b_life(asked.target), best.target["time"]), ("the mean life", fit.law.mean))
        if t > FAR * data.longest
    ]
    if far := far + [f"t = {number(t)}" for t in asked.times if t > FAR * data.longest]:
        notes.append(
            f"The data end at {unit.of(data.longest)}. Far beyond that, and resting on the law alone: {', '.join(far)}."
        )
    if not fit.family.log_time and (below := fit.law.unreliability(0.0)) > 0.001:
        notes.append(f"{percent(below)} of the fitted normal law lies below zero, where no life can be.")
    if asked.method != "mle":
        notes.append(
            "Rank regression gives no standard errors or bounds. "
            "Its ln L and AICc are those of its line, not a maximum."
        )
    pairs = [
        *(pair for name, pair in best.bounds.items() if name != "location"),
        best.target["bounds"] or (1.0, 1.0),
    ]
    if any(not low or math.isinf(high - low) for low, high in pairs):
        notes.append("A bound of 0 or ∞ is open: the data set no limit on that side.")
    limits = fit.limits(asked.confidence, asked.bounds)
    if asked.method == "mle" and not fit.standard_errors:
        notes.append(
            "The best location is at a corner of the likelihood, where standard errors and Wald bounds do not exist."
        )
    if isinstance(limits, LocatedBounds) and limits.cut_short:
        notes.append(
            "The location may lie right up to the first failure. "
            "The other bounds leave out the likelihood's spike there."
        )
    return notes


def working(summary: Summary, unit: Unit) -> list[Step]:
    fit, asked = summary.fit, summary.asked
    if (law := fit.law) is None:
        return []
    symbols = {parameter.name: parameter.symbol for parameter in law.declared}
    found = [
        f"{symbols[name]} = {number(value)}"
        + (f", standard error {number(error)}" if (error := fit.standard_errors.get(name)) else "")
        for name, value in law.given.items()
    ]
    steps = [
        Step(f"The law: {fit_title(fit)}", (f"p(t) = {formula(law, 'reliability')}",)),
        _method(fit, asked),
    ]
    steps.append(Step("Estimates", (*found, f"ln L = {number(fit.log_likelihood)}")))
    if fit.aicc is not None:
        k, n = fit.free_parameters, fit.data.units
        filled = f"2·{k} − 2·{operand(fit.log_likelihood)} + 2·{k}·{k + 1}/({n} − {k} − 1)"
        steps.append(step("Corrected AIC", "AICc", "2k − 2·ln L + 2k(k + 1)/(n − k − 1)", filled, number(fit.aicc)))
    steps.append(
        _worked(
            law,
            "time_at",
            f"{b_life(asked.target)} life",
            "t(R)",
            unit.of(summary.target["time"]),
            R=asked.target,
        )
    )
    if "mean" in law.formulas():
        steps.append(_worked(law, "mean", "Mean life", "T", unit.of(law.mean)))
    steps += [
        _worked(law, "reliability", "Reliability", "p(t)", number(p["reliability"]), t=p["time"])
        for p in summary.points[:5]
    ]
    if limits := fit.limits(asked.confidence, asked.bounds):
        drop = limits.deviate**2 / 2
        rule = (
            f"the values at which the best ln L is down by χ²/2 = {number(drop)}, "
            f"to {number((fit.log_likelihood or 0) - drop)}"
        )
        if limits.wald:
            rule = f"estimate ± {number(limits.deviate)}·standard error, in the logarithm of what must be positive"
        steps.append(Step("Bounds", (rule,)))
    return steps


def _worked(law: Law, key: str, title: str, symbol: str, result: str, **more: float) -> Step:
    return step(title, symbol, formula(law, key), filled_formula(law, key, **more), result)


def _method(fit: LifeFit, asked: Asked) -> Step:
    data = fit.data
    if asked.method != "mle":
        direction = "time on rank" if asked.method == "rrx" else "rank on time"
        ranks = "adjusted rank i = previous + (n + 1 − previous)/(1 + units at risk)"
        return Step(
            "Rank regression",
            (
                ranks,
                f"q = (i − 0.3)/(n + 0.4), with n = {data.units}",
                f"least squares of {direction}, on the law's paper",
            ),
        )
    kinds = (
        ("Σ ln ω(t)", data.exact, "failed at t"),
        ("Σ ln p(t)", ~data.failed, "suspended at t"),
        ("Σ ln(q(end) − q(start))", data.failed & ~data.exact, "failed in an interval"),
    )
    terms = [f"{term}, over {int(data.count @ rows)} {what}" for term, rows, what in kinds if rows.any()]
    late = [f"− Σ ln p(entry), over {int(data.count @ (data.entry > 0))} that entered late"] if data.truncated else []
    return Step(
        "The log-likelihood that is maximised",
        (f"ln L = {terms[0]}", *(f"+ {term}" for term in terms[1:]), *late),
    )
