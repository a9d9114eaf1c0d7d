"""The range of the next MTTF across the models that the data cannot tell apart, and the verdict that follows."""

import math
from collections.abc import Sequence

from reltui.core.growth.advice import runs_out
from reltui.core.growth.model import AcrossModels, GrowthFit
from reltui.core.numerics.confidence import CLEAR_LEAD, Pair, critical_value
from reltui.report.growth.section import MODEL_TITLES, GrowthQuery, Section
from reltui.report.model.digits import number, percent, span
from reltui.report.model.report import Figure, Step, Unit, if_it_fits

_GROWING = "Reliability is growing"
# The range gets a line of its own if one of its ends lies this many times beyond the model's own bound.
_MATERIAL = 1.2
# The figures that the range can stand under. It takes the last that is shown.
_MTTF_FIGURES = ("next_mttf", "bound_next_mttf", "rival_next_mttf", "constant_mttf")


def growing_verdict(across: AcrossModels | None, query: GrowthQuery, unit: Unit) -> str:
    """The verdict on data that show growth. It gives the least next MTTF that any of the models allows."""
    if across is None or math.isinf(low := across.next_mttf_bounds(query.confidence)[0]):
        return _GROWING
    least = f"MTTF over {number(low, 3)} {unit.short}"
    return if_it_fits(f"{_GROWING}: {least}", if_it_fits(f"Growing: next {least}", _GROWING))


def add_range(
    estimate: Section, fit: GrowthFit, across: AcrossModels, ranked: Sequence[GrowthFit], query: GrowthQuery, unit: Unit
) -> None:
    """Put the range into the section of the model that is shown."""
    wide = across.next_mttf_bounds(query.confidence)
    if math.isinf(wide[0]):
        # Only a model that has run out of faults gives this, and no advice is taken from one.
        return
    if _is_wider(wide, next((one.bounds for one in estimate.figures if one.id == "next_mttf"), None)):
        place = 1 + max(index for index, one in enumerate(estimate.figures) if one.id in _MTTF_FIGURES)
        line = Figure("across_models", "  across models", "", _range_text(wide), None, unit.short, wide)
        estimate.figures.insert(place, line)
    low, found = wide[0], _range_text(wide)
    whose = "the models that fit about as well as the best"
    if fit.model in across.models:
        whose = (
            "this model and any that fits about as well as the best"
            if len(across.models) > 1
            else "this model, which fits clearly best"
        )
    estimate.reading.append(
        f"By {whose}, the next MTTF is {found} {unit.short}, at {percent(query.confidence)} confidence."
    )
    if query.target_mttf is not None and not runs_out(fit) and low < query.target_mttf <= (fit.next_mttf or 0.0):
        estimate.notes.insert(
            0, f"The target may not be met yet: the next MTTF could be {number(low, 3)} {unit.short}."
        )
    estimate.working.append(_working(across, ranked, query, unit))


def _range_text(bounds: Pair, digits: int = 3) -> str:
    return f"at least {number(bounds[0], digits)}" if math.isinf(bounds[1]) else span(*bounds, digits)


def _is_wider(wide: Pair, own: Pair | None) -> bool:
    return own is None or wide[0] * _MATERIAL < own[0] or wide[1] > own[1] * _MATERIAL


def _working(across: AcrossModels, ranked: Sequence[GrowthFit], query: GrowthQuery, unit: Unit) -> Step:
    drop = number(critical_value(query.confidence) ** 2 / 2, 3)
    lines = [
        f"bounds: where ln L, at its best for that MTTF, has fallen by {drop}",
        f"models: the one shown, and those within {CLEAR_LEAD} of the best AIC",
    ]
    for fit in ranked:
        if fit.model in across.models and (bounds := fit.next_mttf_bounds(query.confidence)):
            lines.append(f"{MODEL_TITLES[fit.model]}, AIC {fit.aic:.1f}: {_range_text(bounds, 4)}")
    lines.append(f"in all: {_range_text(across.next_mttf_bounds(query.confidence), 4)} {unit.short}")
    return Step("Next MTTF, across models", tuple(lines))
