"""The range across the laws that the data cannot tell apart: its line, its sentence and the verdict that follows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from reltui.core.life.across_laws import CLEAR_LEAD, AcrossLaws, is_materially_wider
from reltui.core.life.fit import FAR
from reltui.core.life.models import MODELS
from reltui.core.numerics.confidence import Pair
from reltui.report.laws.notation import b_life
from reltui.report.life.bounds import FEW_FAILURES
from reltui.report.life.confidence import bounds_text
from reltui.report.life.headline import out_of_reach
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


def wider_range(summary: Summary, figures: Sequence[Figure], than_adjusted: bool = False) -> WiderRange | None:
    """The first, of the B-life and the reliabilities whose bounds are shown. One line is enough to show the doubt.

    A report that has a note on its law's own adjusted bounds wants only a range that is wider `than_adjusted`.
    """
    if (across := summary.across) is None:
        return None
    own = replace(summary, across_laws=AcrossLaws([summary.fit])).across or across
    options, shown = summary.options, {one.id: one for one in figures if one.bounds_text}
    ids = ["target", *(f"reliability_{index}" for index in range(len(options.times)))]
    for id, wide, adjusted in zip(ids, *([one["target"], *one["points"]] for one in (across, own)), strict=True):
        if not (figure := shown.get(id)) or not figure.bounds or not figure.value:
            continue
        narrow, is_life = adjusted["bounds"] if than_adjusted else figure.bounds, id == "target"
        if is_materially_wider(wide["bounds"], narrow, figure.value, _log if is_life else _log_hazard):
            text = bounds_text(wide["bounds"], options.sided, partial(number if is_life else chance, digits=3))
            return WiderRange(
                id, b_life(options.target) if is_life else figure.label, wide["bounds"], text, figure.unit
            )
    return None


def with_range(figures: Sequence[Figure], wider: WiderRange | None) -> list[Figure]:
    """The range stands on the line under its figure."""
    if wider is None:
        return list(figures)
    place = 1 + [one.id for one in figures].index(wider.id)
    return [*figures[:place], range_figure(wider.text, wider.unit, wider.bounds), *figures[place:]]


def range_reading(summary: Summary, wider: WiderRange | None) -> list[str]:
    if wider is None or summary.across is None:
        return []
    laws, found = summary.across["laws"], f"{wider.text} {wider.unit}".strip()
    why = f"The data cannot tell apart {titles(laws)}" if len(laws) > 1 else "The failures are few"
    if summary.fit.family.fixed_spread and len(laws) > 1:
        why = f"The data also allow {titles(laws[1:])}"
    return [f"{why}. Allowing for that, the bounds on {wider.name} are {found}."]


def _is_far(summary: Summary) -> bool:
    """An accelerated test's life in use is meant to be far past the test's end."""
    fit = summary.fit
    return not fit.extra_parameters and summary.target["time"] > FAR * fit.data.longest


def too_early(summary: Summary, beyond: bool) -> str:
    """The caution for a B-life that is `beyond` the data at their start. A small sample's B10 has one already."""
    options = summary.options
    if not beyond or _is_far(summary) or (summary.fit.data.failures < FEW_FAILURES and options.target <= 0.9):
        return ""
    return (
        f"Too few failures come before {b_life(options.target)} to speak for it. Hardly any of these units would be "
        "expected to fail so early, so a weak batch may not have shown, and no bounds allow for one."
    )


def range_verdict(summary: Summary, wider: WiderRange | None, beyond: bool, unit: Unit) -> str:
    """Empty unless the doubt about the law changes what the user should plan by."""
    if beyond and (_is_far(summary) or too_early(summary, beyond)):
        life, low = b_life(summary.options.target), summary.across["target"]["bounds"][0] if summary.across else 0.0
        unknown = if_it_fits(f"Beyond the data: {life} is not known", "This life is beyond the data")
        if low <= 0 or (_is_far(summary) and out_of_reach(summary.fit, low)):
            return unknown
        return if_it_fits(f"Beyond the data: {life} may be under {number(low, 2)} {unit.short}", unknown)
    if wider is None:
        return ""
    end = wider.bounds[summary.options.sided == "upper"]
    value = f"{number(end, 3)} {wider.unit}" if wider.id == "target" else chance(end, digits=3)
    plan = f"Law uncertain: plan by {wider.name} = {value}" if 0 < end < math.inf else ""
    return if_it_fits(plan, "") or "Law uncertain: plan by the wider range"


def range_working(summary: Summary, unit: Unit) -> list[Step]:
    if summary.across_laws is None or summary.across is None:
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
