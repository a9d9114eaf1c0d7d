"""What a fit's bounds mean, in sentences and in its working."""

import math

from reltui.core.life.fit import much_lower_time
from reltui.core.life.location_scale.adjusted import AdjustedBounds
from reltui.core.numerics.confidence import Tails
from reltui.report.laws.notation import b_life
from reltui.report.life.confidence import bounded_texts, chance_span, one_side
from reltui.report.life.headline import out_of_reach
from reltui.report.life.summary import Summary
from reltui.report.model.digits import counted, number, percent, span
from reltui.report.model.report import Step, Unit

_KINDS = {"likelihood": "likelihood-ratio", "adjusted": "likelihood-ratio, adjusted by r*", "wald": "Wald"}


def bounds_reading(shown: Summary, unit: Unit) -> list[str]:
    asked = shown.asked
    if not shown.bounds:
        return []
    kind = _KINDS[shown.bounds_method]
    level = percent(asked.confidence)
    if asked.sided == "both":
        return [f"In brackets are two-sided {level} confidence bounds ({kind})."]
    return [
        *(f"With {level} confidence, {claim}." for claim in _claims(shown, unit)),
        f"In brackets are one-sided {level} {asked.sided} confidence bounds ({kind}). "
        "A constant rate is still judged by two-sided bounds.",
    ]


def _claims(shown: Summary, unit: Unit) -> list[str]:
    """The one-sided bounds on the B-life and the first reliability, where the data reach them and set a limit."""
    fit, asked, target = shown.fit, shown.asked, shown.target
    claims = []
    if target["bounds"] and not out_of_reach(fit, target["time"]):
        text = bounded_texts(target["time"], target["bounds"], asked.sided)[1]
        if text.startswith("at "):
            claims.append(f"{b_life(asked.target)} is {text} {unit.short}")
    for point in shown.points[:1]:
        text = chance_span(point["reliability"], point["bounds"], asked.sided)
        if text.startswith("at ") and not out_of_reach(fit, point["time"]):
            claims.append(f"the reliability at {unit.of(point['time'])} is {text}")
    return claims


def few_failures(shown: Summary) -> str:
    doubt = "" if shown.bounds_method == "adjusted" else " and the bounds may be too narrow"
    return f"With only {counted(shown.fit.data.failures, 'failure')}, the law is uncertain{doubt}."


def adjustment_cautions(shown: Summary, unit: Unit) -> list[str]:
    """That the bounds could not be adjusted, or that adjusting them would matter."""
    fit, asked = shown.fit, shown.asked
    if not shown.bounds or asked.bounds == "wald":
        return []
    if asked.bounds == "adjusted":
        reason = fit.why_not_adjusted
        return [f"These are plain likelihood-ratio bounds, not adjusted ones. {reason}"] if reason else []
    plain = shown.target["bounds"][0]
    low = much_lower_time(fit, asked.target, plain, Tails(asked.confidence, asked.sided))
    if low is None or out_of_reach(fit, low):
        return []
    life = b_life(asked.target)
    finding = f"The adjusted lower bound on {life} is {number(low, 3)} {unit.short}, not {number(plain, 3)}."
    if low <= 0:
        finding = f"With adjusted bounds, {life} has no lower bound above 0."
    return [f"{finding} Adjusted bounds (--bounds adjusted) keep their confidence better when failures are few."]


def bounds_cautions(shown: Summary) -> list[str]:
    pairs = [pair for name, pair in shown.bounds.items() if name != "location"]
    pairs.append(shown.target["bounds"] or (1.0, 1.0))
    # A one-sided bound that is open says so in its own words.
    if shown.asked.sided == "both" and any(not low or math.isinf(high - low) for low, high in pairs):
        return ["A bound of 0 or ∞ means that the data set no limit on that side."]
    return []


def bounds_working(summary: Summary, symbols: dict[str, str]) -> list[Step]:
    fit, asked = summary.fit, summary.asked
    if (limits := fit.limits(asked.confidence, asked.bounds, asked.sided)) is None:
        return []
    lines = []
    if asked.sided != "both":
        lines.append(f"one-sided: all of 1 − C = {number(1 - asked.confidence)} lies in the {asked.sided} tail")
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
    pairs = {symbols[name]: pair for name, pair in summary.bounds.items()}
    pairs[b_life(asked.target)] = summary.target["bounds"]
    lines += [f"{name}: {one_side(span(low, high, 6), asked.sided)}" for name, (low, high) in pairs.items()]
    return [Step("Bounds", tuple(lines))]
