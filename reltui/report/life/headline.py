"""The headline figures of a fit: to the digits that they deserve, and only as far as the data reach."""

import math

from reltui.core.laws.law import Law, Parameter
from reltui.core.laws.mixtures import LimitedWeibull
from reltui.core.life.fit import LifeFit
from reltui.core.numerics.confidence import Pair
from reltui.core.numerics.floats import exp
from reltui.report.laws.notation import b_life, parameter_unit
from reltui.report.life.confidence import bounded_figure, reliability_figure
from reltui.report.life.summary import Summary
from reltui.report.model.digits import estimate_texts, number
from reltui.report.model.report import Figure, Unit, figure

# At this many times the longest age in the data, a figure is not shown.
OUT_OF_REACH = 10
UNREACHED, NEVER = "beyond the data", "never reached"


def out_of_reach(fit: LifeFit, age: float) -> bool:
    return age > OUT_OF_REACH * fit.data.longest


def never_reached(fit: LifeFit, age: float) -> bool:
    """Whether the age is infinite because some units never fail, and not because it is too long for a float."""
    return math.isinf(age) and isinstance(fit.law, LimitedWeibull)


def headline(summary: Summary, unit: Unit) -> list[Figure]:
    """A figure that is out of reach keeps its value for the CSV, but its text gives no number."""
    fit, target = summary.fit, summary.target
    if (law := fit.law) is None:
        return _lower_bounds(summary, unit)
    life = _age(summary, "target", f"{b_life(summary.options.target)} life", "", target["time"], target["bounds"], unit)
    figures = [life]
    figures += [
        _reliability(summary, f"reliability_{index}", law, point["time"], point["bounds"])
        for index, point in enumerate(summary.points)
    ]
    end = fit.data.longest
    if out_of_reach(fit, target["time"]) and end not in summary.options.times:
        # In place of the life that the data do not reach, the furthest thing that they do.
        bounds = fit.reliability_bounds(end, summary.options.confidence, summary.options.bounds, summary.options.sided)
        figures.append(_reliability(summary, "reliability_at_end", law, end, bounds))
    figures += [_parameter(summary, law, p, unit) for p in law.declared if p.name in law.given]
    if "mean" not in law.given:
        figures.append(_age(summary, "mean", "Mean life", "T", law.mean, summary.bounds.get("mean"), unit))
    return figures


def ages(summary: Summary) -> dict[str, float]:
    """The age that each figure speaks of, by the figure's name in a sentence."""
    fit, options = summary.fit, summary.options
    if (law := fit.law) is None:
        return {}
    found = {f"the {p.label.lower()}": age for p in law.declared if (age := _parameter_age(law, p))}
    found[b_life(options.target)] = summary.target["time"]
    if "mean" not in law.given:
        found["the mean life"] = law.mean
    found = {name: age for name, age in found.items() if not never_reached(fit, age)}
    return found | {f"t = {number(t)}": t for t in options.times}


def life_text(fit: LifeFit, reliability: float) -> str:
    """A B-life whose bounds have not been computed."""
    if fit.law is None:
        return number(None)
    life = fit.law.time_at(reliability)
    if never_reached(fit, life):
        return NEVER
    return UNREACHED if out_of_reach(fit, life) else _rough_text(fit, life, is_age=True)


def _parameter_age(law: Law, parameter: Parameter) -> float | None:
    if parameter.name not in law.given:
        return None
    value = law.given[parameter.name]
    if parameter.name == "mu":
        return exp(value)
    return value if parameter.dimension == 1 else None


def _parameter(summary: Summary, law: Law, parameter: Parameter, unit: Unit) -> Figure:
    fit, value, bounds = summary.fit, law.given[parameter.name], summary.bounds.get(parameter.name)
    id, label, symbol, sided = parameter.name, parameter.label, parameter.symbol, summary.options.sided
    if parameter.name == "shape" and fit.family.fixed_spread:
        return figure(id, label, symbol, value)
    if parameter.dimension == 1:
        return _age(summary, id, label, symbol, value, bounds, unit)
    if out_of_reach(fit, _parameter_age(law, parameter) or 0.0):
        return Figure(id, label, symbol, UNREACHED, value, "", bounds)
    found = bounded_figure(id, label, symbol, value, parameter_unit(parameter, unit), bounds, sided)
    return found if bounds else found._replace(text=_rough_text(fit, value, is_age=False))


def _age(summary: Summary, id: str, label: str, symbol: str, value: float, bounds: Pair | None, unit: Unit) -> Figure:
    fit, sided = summary.fit, summary.options.sided
    if never_reached(fit, value):
        if bounds and 0 < bounds[0] < math.inf:
            earliest = f"at least {number(bounds[0], 3)} {unit.short}"
            return Figure(id, label, symbol, "never", value, "", bounds, earliest)
        return Figure(id, label, symbol, NEVER, value, "", bounds)
    if out_of_reach(fit, value):
        return Figure(id, label, symbol, f"not reached in {number(fit.data.longest)}", value, unit.short, bounds)
    found = bounded_figure(id, label, symbol, value, unit.short, bounds, sided)
    return found if bounds else found._replace(text=_rough_text(fit, value, is_age=True))


def _rough_text(fit: LifeFit, value: float, is_age: bool) -> str:
    """Without bounds, the digits follow a rough margin: the law's middle half, or the value, over √failures."""
    assert fit.law is not None
    size = abs(value)
    if is_age:
        late, early = fit.law.time_at([0.25, 0.75]).tolist()
        size = late - early
    margin = size / math.sqrt(fit.data.failures)
    return estimate_texts(value, (value - margin, value + margin))[0]


def _reliability(summary: Summary, id: str, law: Law, time: float, bounds: Pair | None) -> Figure:
    found = reliability_figure(id, law, time, bounds, summary.options.sided)
    return found._replace(text=UNREACHED, bounds_text="") if out_of_reach(summary.fit, time) else found


def _lower_bounds(summary: Summary, unit: Unit) -> list[Figure]:
    """With no failures. A bound that is out of reach is left to the sentence that says what it assumes."""
    fit = summary.fit
    if (least := summary.at_least) and fit.model.shape_given:
        found = [
            figure("least_scale", "Scale, at least", "η", least["scale"], unit.short),
            figure("least_life", "Life, at least", b_life(summary.options.target), least["time"], unit.short),
        ]
    else:
        mean = fit.least_scale(summary.options.confidence, shape=1.0)
        found = [figure("least_mean", "Mean life, at least", "T", mean, unit.short)] if mean else []
    return [one._replace(text=UNREACHED, unit="") if out_of_reach(fit, one.value or 0.0) else one for one in found]
