"""The fit report put together: the best law in detail, and the ranking of all."""

from collections.abc import Sequence
from typing import Any

from reltui.core.fitting.data import LifeData
from reltui.core.fitting.fit import LifeFit
from reltui.core.fitting.nonparametric import KaplanMeier, Turnbull, kaplan_meier, turnbull
from reltui.core.progress import Progress, portion
from reltui.reading.records import Records
from reltui.report.digits import chance, counted, number, whole
from reltui.report.fit import words
from reltui.report.fit.graphs import fit_graphs
from reltui.report.fit.summary import Asked, Summary, fit_title
from reltui.report.law import b_life, describe, parameter_unit
from reltui.report.report import Column, Figure, Grid, Report, Unit, chance_figure, figure, json_rows, rows_read


def fit_report(
    records: Records[LifeData], fits: Sequence[LifeFit], asked: Asked, unit: Unit, progress: Progress
) -> Report:
    data = records.data
    estimate = turnbull(data, portion(progress, 0, 3)) if data.inspected else kaplan_meier(data, asked.confidence)
    summaries = [Summary(fit, asked, portion(progress, 1, 3)) for fit in fits]
    best, suspensions = summaries[0], data.units - data.failures

    def json() -> dict[str, Any]:
        read = {
            "rows": records.rows,
            "units": data.units,
            "failures": data.failures,
            "suspensions": suspensions,
        }
        how = {"method": asked.method, "bounds_method": asked.bounds, "confidence": asked.confidence}
        return read | how | {"fits": [summary.data() for summary in summaries]} | _estimate_data(estimate)

    named = fit_title(best.fit) if best.fit.law or len(fits) == 1 else "Results"
    notes = words.cautions(summaries, unit)
    if isinstance(estimate, Turnbull) and not estimate.converged:
        notes.append("Turnbull's estimate had not quite settled after 2000 steps. The fitted laws do not depend on it.")
    return Report(
        title="Life data fit",
        unit=unit,
        heading=f"{named}: {data.failures} of {data.units} failed",
        figures=_figures(best, unit),
        verdict=words.verdict(summaries),
        reading=words.reading(summaries, unit),
        make_data=json,
        make_graphs=lambda: fit_graphs(best.fit, estimate, asked, unit, portion(progress, 2, 3)),
        grids=[
            *([_ranking(fits, asked, unit)] if len(fits) > 1 else []),
            *([_estimate_grid(estimate, unit)] if data.failures else []),
        ],
        working=words.working(best, unit),
        notes=[*records.notes, *notes],
        read=rows_read(records, f"{counted(data.failures, 'failure')} and {counted(suspensions, 'suspension')}"),
        subjects=[fit.law for fit in fits if fit.law],
    )


def _figures(summary: Summary, unit: Unit) -> list[Figure]:
    fit, life = summary.fit, b_life(summary.asked.target)
    if fit.law is None:
        if (least := summary.at_least) and fit.name == "weibull":
            return [
                figure("Scale, at least", "η", least["scale"], unit.short),
                figure("Life, at least", life, least["time"], unit.short),
            ]
        mean = fit.least_scale(summary.asked.confidence, shape=1.0)
        return [figure("Mean life, at least", "T", mean, unit.short)] if mean else []
    figures = [
        figure(p.label, p.symbol, fit.law.given[p.name], parameter_unit(p, unit), summary.bounds.get(p.name))
        for p in fit.law.declared
        if p.name in fit.law.given
    ]
    figures.append(figure(f"{life} life", "", summary.target["time"], unit.short, summary.target["bounds"]))
    figures += [
        chance_figure(
            f"p({number(point['time'])})",
            "",
            point["reliability"],
            fit.law.unreliability(point["time"]),
            point["bounds"],
        )
        for point in summary.points
    ]
    if "mean" not in fit.law.given:
        figures.append(figure("Mean life", "T", fit.law.mean, unit.short, summary.bounds.get("mean")))
    return figures


def _ranking(fits: Sequence[LifeFit], asked: Asked, unit: Unit) -> Grid:
    best = fits[0].aicc or 0.0
    columns = (
        Column("law", [fit_title(fit) for fit in fits], None),
        Column("ΔAICc", [None if fit.aicc is None else fit.aicc - best for fit in fits], "{:.2f}".format),
        Column("ln L", [fit.log_likelihood for fit in fits]),
        Column(unit.axis(b_life(asked.target)), [fit.law and fit.law.time_at(asked.target) for fit in fits]),
        Column("parameters", [describe(fit.law) if fit.law else "no estimate" for fit in fits], None),
    )
    return Grid("Ranking", "Laws, best first", columns)


def _estimate_grid(estimate: KaplanMeier | Turnbull, unit: Unit) -> Grid:
    p = Column("p", estimate.reliability, chance)
    if isinstance(estimate, Turnbull):
        return Grid(
            "Table",
            "Turnbull's estimate",
            (Column("from", estimate.start), Column(unit.axis("to"), estimate.end), p),
            extra=True,
        )
    counts = Column("at risk", estimate.at_risk, whole), Column("failed", estimate.failures, whole)
    bounds = Column("lower", estimate.lower, chance), Column("upper", estimate.upper, chance)
    return Grid(
        "Table",
        "Kaplan-Meier estimate",
        (Column(unit.axis(), estimate.time), *counts, p, *bounds),
        extra=True,
    )


def _estimate_data(estimate: KaplanMeier | Turnbull) -> dict[str, Any]:
    size = len(estimate.reliability)
    if isinstance(estimate, Turnbull):
        return {"turnbull": json_rows(size, start=estimate.start, end=estimate.end, reliability=estimate.reliability)}
    bounds = list(zip(estimate.lower.tolist(), estimate.upper.tolist(), strict=True))
    return {"kaplan_meier": json_rows(size, time=estimate.time, reliability=estimate.reliability, bounds=bounds)}
