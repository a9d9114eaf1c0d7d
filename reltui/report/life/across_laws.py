"""The range across the laws that the data cannot tell apart: its line, its sentence and the verdict that follows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from reltui.core.life.across_laws import is_materially_wider
from reltui.core.life.choice import lead
from reltui.core.life.fit import FAR, LifeFit
from reltui.core.life.models import MODELS
from reltui.core.numerics.confidence import CLEAR_LEAD, Pair
from reltui.report.laws.notation import b_life
from reltui.report.life.bounds import FEW_FAILURES
from reltui.report.life.confidence import bounds_text
from reltui.report.life.summary import Summary
from reltui.report.model.digits import chance, number, percent
from reltui.report.model.report import Figure, Step, Unit, if_it_fits, in_words


class WiderRange(NamedTuple):
    """A figure, by its id and its name in a sentence, whose range across laws is materially wider than its bounds."""

    id: str
    name: str
    bounds: Pair
    text: str
    unit: str
    # Whether another law lowers the end that a plan goes by.
    is_lower: bool
    # The time of a reliability. A B-life has none.
    time: float | None


def titles(laws: Sequence[str]) -> str:
    return in_words([MODELS[name].title for name in laws])


def laws_line(laws: Sequence[str]) -> str:
    return f"the laws that the one shown does not beat by over {CLEAR_LEAD:g} in AICc: {titles(laws)}"


def range_figure(text: str, unit: str, bounds: Pair) -> Figure:
    return Figure("across_laws", "  across laws", "", text, None, unit, bounds)


def _log(value: float) -> float:
    return math.log(value) if value > 0 else -math.inf


def _log_hazard(value: float) -> float:
    return _log(-_log(value))


def wider_range(summary: Summary, figures: Sequence[Figure], notes_adjusted_bounds: bool = False) -> WiderRange | None:
    """The B-life's, or else that of the first reliability that another law lowers. One line shows the doubt.

    If the report has a note on its law's own adjusted bounds, they alone call for no line.
    """
    if (across := summary.across) is None:
        return None
    own = replace(summary, plausible=[summary.fit]).across or across
    options, shown = summary.options, {one.id: one for one in figures if one.bounds_text}
    ids = ["target", *(f"reliability_{index}" for index in range(len(options.times)))]
    ranges, own_ranges = ([one["target"], *one["points"]] for one in (across, own))
    for id, time, every, alone in zip(ids, (None, *options.times), ranges, own_ranges, strict=True):
        if not (figure := shown.get(id)) or not figure.bounds or not figure.value:
            continue
        wide, adjusted, is_life = every["bounds"], alone["bounds"], id == "target"
        scale = _log if is_life else _log_hazard
        is_lower = is_materially_wider((wide[0], adjusted[1]), adjusted, figure.value, scale)
        narrow = adjusted if notes_adjusted_bounds else figure.bounds
        if is_materially_wider(wide, narrow, figure.value, scale) if is_life else is_lower:
            text = bounds_text(wide, options.sided, partial(number if is_life else chance, digits=3))
            name = b_life(options.target) if is_life else figure.label
            return WiderRange(id, name, wide, text, figure.unit, is_lower, time)
    return None


def with_range(figures: Sequence[Figure], wider: WiderRange | None) -> list[Figure]:
    """The range stands on the line under its figure."""
    if wider is None:
        return list(figures)
    place = 1 + [one.id for one in figures].index(wider.id)
    return [*figures[:place], range_figure(wider.text, wider.unit, wider.bounds), *figures[place:]]


def why_wider(fits: Sequence[LifeFit]) -> str:
    """`fits` are the law shown, and then its rivals."""
    shown, *rivals = fits
    if better := [rival for rival in rivals if lead(rival, shown) > CLEAR_LEAD]:
        return f"{titles([fit.name for fit in better])} would fit clearly better"
    return f"The data cannot tell apart {titles([fit.name for fit in fits])}" if rivals else "The failures are few"


def range_reading(summary: Summary, wider: WiderRange | None) -> list[str]:
    if wider is None or not summary.plausible:
        return []
    found, is_range = f"{wider.text} {wider.unit}".strip(), summary.options.sided == "both"
    why = why_wider(summary.plausible)
    return [f"{why}. Allowing for that, {wider.name} {'lies from' if is_range else 'is'} {found}."]


def _is_far(summary: Summary, age: float) -> bool:
    """In an accelerated test, which has stresses, the life in use is meant to be far past the test's end."""
    has_stresses = summary.fit.extra_parameters > 0
    return not has_stresses and age > FAR * summary.fit.data.longest


def too_early(summary: Summary, beyond: bool) -> str:
    """The caution for a B-life that is `beyond` the data at their start. A small sample's B10 has one already."""
    options, data = summary.options, summary.fit.data
    if (
        not beyond
        or _is_far(summary, summary.target["time"])
        or (data.failures < FEW_FAILURES and options.target <= 0.9)
    ):
        return ""
    why = "Few of these units were observed at that age" if data.truncated else "These units are too few to show one"
    return (
        f"{b_life(options.target)} comes too early for these data to check it. A weak batch would lower it, and no "
        f"bounds allow for that. {why}."
    )


def _beyond_verdict(life: str, figures: Sequence[Figure], wider: WiderRange | None) -> str:
    own = next(one for one in figures if one.id == "target")
    bounds = own.bounds if own.bounds_text else None
    if wider and wider.id == "target":
        bounds = wider.bounds
    unknown = if_it_fits(f"Beyond the data: {life} is not known", "This life is beyond the data")
    if bounds and bounds[0] > 0:
        return if_it_fits(f"Beyond the data: {life} may be under {number(bounds[0], 3)} {own.unit}", unknown)
    return unknown


def range_verdict(summary: Summary, figures: Sequence[Figure], wider: WiderRange | None, beyond: bool) -> str:
    """Empty unless the doubt about the law changes what the user should plan by."""
    if beyond and (_is_far(summary, summary.target["time"]) or too_early(summary, beyond)):
        return _beyond_verdict(b_life(summary.options.target), figures, wider)
    if wider is None or not wider.is_lower:
        return ""
    if wider.time is None:
        plan = f"Law uncertain: plan by {wider.name} = {number(wider.bounds[0], 3)} {wider.unit}"
    elif _is_far(summary, wider.time):
        return if_it_fits(f"Beyond the data: {wider.name} is not known", "This time is beyond the data")
    else:
        plan = f"Law uncertain: plan by {wider.name} = {chance(wider.bounds[0], digits=3)}"
    return if_it_fits(plan, "Law uncertain: plan by the wider range")


def range_working(summary: Summary, unit: Unit) -> list[Step]:
    if summary.across is None:
        return []
    options, laws = summary.options, summary.across["laws"]
    life = bounds_text(summary.across["target"]["bounds"], options.sided, number)
    lines = [
        laws_line(laws),
        f"from the lowest to the highest of their {percent(options.confidence)} bounds, adjusted for few failures",
        f"{b_life(options.target)}: {life} {unit.short}",
        *(
            f"p({number(one['time'])}): {bounds_text(one['bounds'], options.sided, number)}"
            for one in summary.across["points"][:5]
        ),
    ]
    return [Step("Across laws", tuple(lines))]
