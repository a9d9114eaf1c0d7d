"""What a fit's bounds mean, in sentences and in its working."""

import math
from typing import Any

from reltui.core.life.fit import much_lower_time
from reltui.core.life.location_scale.adjusted import AdjustedBounds
from reltui.core.numerics.confidence import Pair, Tails
from reltui.report.laws.notation import b_life
from reltui.report.life.confidence import bounded_figure, bounds_text, reliability_figure, sets_a_limit
from reltui.report.life.headline import out_of_reach
from reltui.report.life.summary import Summary
from reltui.report.model.digits import counted, number, percent, span
from reltui.report.model.report import Step, Unit

FEW_FAILURES = 10
_KINDS = {"likelihood": "likelihood-ratio", "adjusted": "likelihood-ratio, adjusted by r*", "wald": "Wald"}


def brackets_sentence(shown: Summary) -> str:
    options = shown.options
    level, kind = percent(options.confidence), _KINDS[shown.bounds_method]
    sides = f"two-sided {level}" if options.sided == "both" else f"one-sided {level} {options.sided}"
    return f"In brackets are {sides} confidence bounds ({kind})."


def bounds_reading(shown: Summary, unit: Unit) -> list[str]:
    if not shown.bounds:
        return []
    if shown.options.sided == "both":
        return [brackets_sentence(shown)]
    return [
        *(f"With {percent(shown.options.confidence)} confidence, {claim}." for claim in _claims(shown, unit)),
        f"{brackets_sentence(shown)} A constant rate is still judged by two-sided bounds.",
    ]


def _claims(shown: Summary, unit: Unit) -> list[str]:
    """The one-sided bounds on the B-life and the first reliability, where the data reach them and set a limit."""
    fit, sided, claims = shown.fit, shown.options.sided, []

    def stands(point: dict[str, Any]) -> bool:
        return point["bounds"] and sets_a_limit(point["bounds"], sided) and not out_of_reach(fit, point["time"])

    if stands(target := shown.target):
        life = bounded_figure("", b_life(shown.options.target), "", target["time"], unit.short, target["bounds"], sided)
        claims.append(f"{life.label} is {life.bounds_text} {life.unit}")
    if fit.law and shown.points and stands(point := shown.points[0]):
        text = reliability_figure("", fit.law, point["time"], point["bounds"], sided).bounds_text
        claims.append(f"the reliability at {unit.of(point['time'])} is {text}")
    return claims


def few_failures(shown: Summary) -> str:
    if shown.fit.data.failures >= FEW_FAILURES:
        return ""
    doubt = "" if shown.bounds_method == "adjusted" else " and the bounds may be too narrow"
    return f"With only {counted(shown.fit.data.failures, 'failure')}, the law is uncertain{doubt}."


def not_adjusted(shown: Summary) -> str:
    if shown.bounds and shown.options.bounds == "adjusted" and (reason := shown.fit.why_not_adjusted):
        return f"These are plain likelihood-ratio bounds, not adjusted ones. {reason}"
    return ""


def advice_to_adjust(shown: Summary, unit: Unit) -> str:
    fit, options = shown.fit, shown.options
    if not shown.bounds or options.bounds != "likelihood":
        return ""
    plain = shown.target["bounds"][0]
    low = much_lower_time(fit, options.target, plain, Tails(options.confidence, options.sided))
    if low is None or out_of_reach(fit, low):
        return ""
    life = b_life(options.target)
    finding = f"The adjusted lower bound on {life} is {number(low, 3)} {unit.short}, not {number(plain, 3)}."
    if low <= 0:
        finding = f"With adjusted bounds, {life} has no lower bound above 0."
    return f"{finding} Adjusted bounds (--bounds adjusted) keep their confidence better when failures are few."


def open_bounds(shown: Summary) -> str:
    pairs = [pair for name, pair in shown.bounds.items() if name != "location"]
    pairs.append(shown.target["bounds"] or (1.0, 1.0))
    # A one-sided bound that is open says so in its own words.
    if shown.options.sided == "both" and any(not low or math.isinf(high - low) for low, high in pairs):
        return "A bound of 0 or ∞ means that the data set no limit on that side."
    return ""


def bounds_working(summary: Summary, bounds: dict[str, Pair]) -> list[Step]:
    """`bounds` are those on the parameters, by their symbols."""
    fit, options = summary.fit, summary.options
    if (limits := fit.limits(options.confidence, options.bounds, options.sided)) is None:
        return []
    lines = []
    if options.sided != "both":
        lines.append(f"one-sided: all of 1 − C = {number(1 - options.confidence)} lies in the {options.sided} tail")
    if limits.wald:
        lines.append(f"estimate ± {number(limits.critical)}·standard error, in the logarithm of what must be positive")
    elif isinstance(limits, AdjustedBounds):
        whose = "Fraser, Reid and Wu's" if limits.adjustment.pivotal else "Severini's"
        lines += [
            f"the values at which r* = r + ln(q/r)/r reaches ±{number(limits.critical)}",
            f"r = ±√(2·({number(fit.log_likelihood)} − the best ln L with the value held)); q is {whose}",
        ]
    else:
        drop = limits.critical**2 / 2
        floor = (fit.log_likelihood or 0) - drop
        lines.append(f"the values at which the best ln L is down by χ²/2 = {number(drop)}, to {number(floor)}")
    for name, pair in (bounds | {b_life(options.target): summary.target["bounds"]}).items():
        text = span(pair[0], pair[1], 6) if options.sided == "both" else bounds_text(pair, options.sided, number)
        lines.append(f"{name}: {text}")
    return [Step("Bounds", tuple(lines))]
