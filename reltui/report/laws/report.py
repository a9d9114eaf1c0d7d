"""The report of a law with given parameters."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.laws import law_title
from reltui.core.laws.law import BELOW_ZERO, Law
from reltui.report.laws.graphs import law_chart, time_axis
from reltui.report.laws.notation import AGEING, CURVES, LawQuery, b_life, named
from reltui.report.laws.working import law_working
from reltui.report.model.chart import AUTOMATIC, Axis, Chart, Limits, limited, linear_ticks
from reltui.report.model.deferred import Deferred
from reltui.report.model.digits import chance, number, percent
from reltui.report.model.report import Column, Figure, Grid, Report, Unit, chance_figure, figure, json_rows

# What stands for a value that has underflowed.
_UNDERFLOW = "< 1e-307"


def law_report(
    law: Law, query: LawQuery, unit: Unit, pinned: Sequence[Law] = (), time_ranges: Mapping[str, Limits] | None = None
) -> Report:
    """`time_ranges` has, by a graph's id, the times to draw it over."""
    t = np.array(query.times, dtype=np.float64)
    values = {name: getattr(law, name)(t) for name in (*(curve[0] for curve in CURVES), "cumulative_hazard")}
    if query.age is not None:
        values["conditional_reliability"] = law.conditional_reliability(t, query.age)
    data: dict[str, Any] = {"parameters": law.parameters, "mean": law.mean, "median": law.median, "sd": law.sd}
    data["points"] = json_rows(len(t), time=t, **values)
    if query.between:
        expected = None if query.units is None else law.expected_failures(*query.between, query.units)
        start, end = query.between
        data["between"] = {
            "start": start,
            "end": end,
            "probability": law.probability_between(start, end),
            "expected_failures": expected,
        }
    if query.target is not None:
        data["target"] = {"reliability": query.target, "time": law.time_at(query.target)}

    figures = _figures(law, query, data, unit)
    x = time_axis([law, *pinned], [*query.times, *(query.between or ())], unit)
    grids = [Grid("times", "Times", "At the times asked for", _columns(law, t, unit, query.age))] if len(t) > 1 else []
    grids += [_compared([law, *pinned], t[0], unit)] if pinned and len(t) else []
    over_time = Deferred(lambda: _columns(law, _round_times(law, x), unit, query.age))

    def graphs() -> list[Chart]:
        charts = []
        for shown in CURVES:
            limits = (time_ranges or {}).get(shown[0], AUTOMATIC)
            charts.append(law_chart(law, shown, limited(x, limits, "x"), unit, query, pinned))
        return charts

    return Report(
        title=law_title(law.name),
        unit=unit,
        heading=f"Results at t = {unit.of(t[0])}" if len(t) else "Results",
        figures=list(figures.values()),
        verdict=AGEING[law.ageing],
        make_data=lambda: data,
        make_graphs=graphs,
        grids=[*grids, Grid("table", "Table", "Over time", over_time, extra=True)],
        working=Deferred(lambda: law_working(law, query, figures, unit)),
        notes=_cautions(law),
        explanations=_explanations(law, query, data),
        derived=law.parameters,
        subjects=[law],
    )


def _probability_texts(law: Law, time: float) -> tuple[str, str]:
    """p and q as text. Only before any unit can fail is either of them exactly 0 or 1."""
    p, q = law.reliability(time), law.unreliability(time)
    if p < checks.TINY:
        return _UNDERFLOW, "≈ 1"
    if q < checks.TINY and time > law.earliest_failure:
        return "≈ 1", _UNDERFLOW
    return chance(p, q), chance(q, p)


def _figures(law: Law, query: LawQuery, data: dict[str, Any], unit: Unit) -> dict[str, Figure]:
    figures, point = [], data["points"][0] if data["points"] else {}
    if point:
        texts = dict(zip(("reliability", "unreliability"), _probability_texts(law, point["time"]), strict=True))
        texts["density"] = _density_text(point["density"], point["reliability"])
        for name, symbol, label, per_time in CURVES:
            shown = figure(name, label, symbol, point[name], unit.per if per_time else "")
            figures.append(shown._replace(text=texts.get(name, shown.text)))
    figures.append(figure("mean", "Mean life", "T", law.mean, unit.short))
    if query.between:
        label = "Fails in {} to {}".format(*map(number, query.between))
        label = label if len(label) < 25 else "Fails in the interval"
        figures.append(chance_figure("between", label, "", data["between"]["probability"]))
        if query.units:
            figures.append(figure("expected", "Expected failures", "n", data["between"]["expected_failures"]))
    if point and query.age is not None:
        failing = law.probability_between(query.age, max(query.age, point["time"]))
        q = failing / (law.reliability(query.age) or math.inf) or None
        figures.append(chance_figure("conditional", "Reliability, if aged", "", point["conditional_reliability"], q))
    if query.target is not None:
        figures.append(figure("time_at", "Time to target", b_life(query.target), data["target"]["time"], unit.short))
    figures.append(figure("median", "Median life", "", law.median, unit.short))
    figures.append(figure("sd", "Standard deviation", "", law.sd, unit.short))
    if point:
        figures.append(figure("cumulative_hazard", "Cumulative hazard", "H(t)", point["cumulative_hazard"]))
    return {one.id: one for one in figures}


def _density_text(density: float, p: float) -> str:
    return _UNDERFLOW if not density and p < checks.TINY else number(density)


def _cautions(law: Law) -> list[str]:
    if not law.family.log_time and (below := law.unreliability(0.0)) > BELOW_ZERO:
        return [f"{percent(below)} of this law lies below zero, where no life can be. It is not truncated."]
    return []


def _explanations(law: Law, query: LawQuery, data: dict[str, Any]) -> list[str]:
    notes = []
    for name, value, power in (
        ("mean life", law.mean, 1),
        ("standard deviation", law.sd, 2),
        ("median", law.median, 0),
    ):
        if math.isinf(value):
            why = "infinite: the tail is too long" if law.tail_power <= power else "over 1e308, and is shown as ∞"
            notes.append(f"The {name} is {why}.")
    later = [point for point in data["points"] if point["time"] > law.earliest_failure]
    if any(math.isinf(point["hazard"] + point["cumulative_hazard"]) for point in later):
        notes.append("At so late a time the hazard is over 1e308, and is shown as ∞.")
    if math.isinf(data.get("target", {}).get("time", 0)):
        notes.append("The time to the target is over 1e308, and is shown as ∞.")
    notes += [
        f"The {name} is outside 1e-307 to 1e308, and is not shown."
        for name, value in law.parameters.items()
        if value is None
    ]
    if query.age is not None and any(time < query.age for time in query.times):
        notes.append("Time is counted from new, so up to its present age a working unit has reliability 1.")
    return notes


def _round_times(law: Law, x: Axis) -> Array:
    times = np.array([value for value, _ in linear_ticks(x, 20)])
    return times[times >= 0] if law.family.log_time else times


def _columns(law: Law, t: Array, unit: Unit, age: float | None) -> list[Column]:
    texts = [_probability_texts(law, time) for time in t.tolist()]
    p, density = law.reliability(t), law.density(t)
    return [
        Column(unit.axis(), t),
        Column("p(t)", p, texts=[text for text, _ in texts]),
        Column("q(t)", law.unreliability(t), texts=[text for _, text in texts]),
        Column(f"ω(t), {unit.per}", density, texts=list(map(_density_text, density, p))),
        Column(f"λ(t), {unit.per}", law.hazard(t)),
        Column("H(t)", law.cumulative_hazard(t))
        if age is None
        else Column("p(t)/p(age)", law.conditional_reliability(t, age), chance),
    ]


def _compared(laws: Sequence[Law], time: float, unit: Unit) -> Grid:
    reliabilities, texts, rates = [], [], []
    for law in laws:
        # The normal law takes a time below zero, at which no unit of the other laws has failed.
        too_early = time < 0 and law.family.log_time
        reliabilities.append(1.0 if too_early else law.reliability(time))
        texts.append("1" if too_early else _probability_texts(law, time)[0])
        rates.append(0.0 if too_early else law.hazard(time))
    columns = (
        Column("law", [named(law) for law in laws], None),
        Column("p(t)", reliabilities, texts=texts),
        Column(f"λ(t), {unit.per}", rates),
        Column(unit.axis("T"), [law.mean for law in laws]),
    )
    return Grid("pinned", "Pinned", f"This law and those pinned, at t = {unit.of(time)}", columns)
