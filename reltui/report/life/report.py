"""The fit report put together: the shown law in detail, and the ranking of all."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reltui.core.life.choice import shown_fit
from reltui.core.life.data import LifeData
from reltui.core.life.fit import LifeFit, best_first, fit_model
from reltui.core.life.models import REFERENCE
from reltui.core.life.nonparametric import KaplanMeier, Turnbull, kaplan_meier, turnbull
from reltui.core.numerics.confidence import Pair
from reltui.core.progress import Progress, portion
from reltui.reading.roles.records import Records
from reltui.report.laws.notation import b_life, describe
from reltui.report.life import interpretation as words
from reltui.report.life.graphs import fit_graphs
from reltui.report.life.headline import headline, life_text
from reltui.report.life.mixtures import mixture_cautions, mixture_ranking_title, passed_over
from reltui.report.life.summary import Asked, Summary, fit_title
from reltui.report.life.working import working
from reltui.report.model.digits import chance, counted, whole
from reltui.report.model.report import Column, Grid, Report, Unit, gravest_first, json_rows, rows_read


def fit_report(
    records: Records[LifeData],
    fits: Sequence[LifeFit],
    asked: Asked,
    unit: Unit,
    progress: Progress,
    mixtures: Sequence[LifeFit] = (),
) -> Report:
    data = records.data
    estimate = turnbull(data, portion(progress, 0, 3)) if data.inspected else kaplan_meier(data, asked.confidence)
    summaries = [Summary(fit, asked, portion(progress, 1, 3)) for fit in fits]
    others = [Summary(fit, asked, portion(progress, 1, 3)) for fit in mixtures]
    chosen, suspensions = shown_fit(fits, mixtures), data.units - data.failures
    # With no estimate at all, the first law says why.
    shown = next((one for one in summaries + others if one.fit is chosen), summaries[0])
    shape_bounds = _free_shape_bounds(summaries) if chosen else None

    def json() -> dict[str, Any]:
        read = {
            "rows": records.rows,
            "units": data.units,
            "failures": data.failures,
            "suspensions": suspensions,
        }
        how = {
            "method": asked.method,
            "bounds_method": asked.bounds,
            "confidence": asked.confidence,
            "sided": asked.sided,
        }
        laws = {"shown": chosen.name if chosen else None, "fits": [summary.data() for summary in summaries]}
        # A mixture's bounds take longer than all the rest, and say nothing if a plain law fits better.
        plain = min((fit.aicc for fit in fits if fit.aicc is not None), default=math.inf)
        laws["compound"] = [replace(one, bounded=(one.fit.aicc or math.inf) < plain).data() for one in others]
        return read | how | laws | _estimate_data(estimate)

    ranked = best_first([*fits, *(fit for fit in mixtures if fit.law)])
    named = fit_title(shown.fit) if chosen or len(fits) == 1 else "No law fitted"
    notes = mixture_cautions(shown, fits, unit) + words.cautions(shown, unit)
    if isinstance(estimate, Turnbull) and not estimate.converged:
        notes.append(
            "The plotted points are approximate. "
            "Turnbull's estimate had not quite settled after 2000 steps. The fitted laws do not depend on it."
        )
    return Report(
        title="Life data fit",
        unit=unit,
        heading=f"{named}: {data.failures} of {data.units} failed",
        figures=headline(shown, unit),
        verdict=words.verdict(shown, fits, shape_bounds),
        reading=words.reading(shown, summaries, shape_bounds, unit) + passed_over(shown.fit, mixtures),
        make_data=json,
        make_graphs=lambda: fit_graphs(shown.fit, estimate, asked, unit, portion(progress, 2, 3)),
        grids=[
            *([_ranking(shown.fit, ranked, asked, unit)] if len(fits) > 1 else []),
            *([_estimate_grid(estimate, unit)] if data.failures else []),
        ],
        working=working(shown, unit),
        notes=gravest_first(records, notes),
        account=records.account,
        read=rows_read(records, f"{counted(data.failures, 'failure')} and {counted(suspensions, 'suspension')}"),
        subjects=[fit.law for fit in sorted(ranked, key=lambda fit: fit is not chosen) if fit.law],
    )


def _free_shape_bounds(summaries: Sequence[Summary]) -> Pair | None:
    """Two-sided bounds on a maximum-likelihood Weibull shape. They judge a constant rate, whichever law is shown."""
    for summary in summaries:
        if summary.fit.model.is_reference and "shape" in summary.two_sided:
            return summary.two_sided["shape"]
    data, asked = summaries[0].fit.data, summaries[0].asked
    return fit_model(data, REFERENCE).bounds(asked.confidence, asked.bounds).get("shape")


def _ranking(shown: LifeFit, fits: Sequence[LifeFit], asked: Asked, unit: Unit) -> Grid:
    lowest = fits[0].aicc or 0.0
    marked = [f"{fit_title(fit)} (shown)" if fit is shown and fit.law else fit_title(fit) for fit in fits]
    lives = [fit.law and fit.law.time_at(asked.target) for fit in fits]
    columns = (
        Column("law", [fit_title(fit) for fit in fits], None, marked),
        Column("ΔAICc", [None if fit.aicc is None else fit.aicc - lowest for fit in fits], "{:.2f}".format),
        Column("ln L", [fit.log_likelihood for fit in fits]),
        Column(unit.axis(b_life(asked.target)), lives, texts=[life_text(fit, asked.target) for fit in fits]),
        Column("parameters", [describe(fit.law) if fit.law else "no estimate" for fit in fits], None),
    )
    return Grid("ranking", "Ranking", mixture_ranking_title(shown, fits) or words.ranking_title(shown, fits), columns)


def _estimate_grid(estimate: KaplanMeier | Turnbull, unit: Unit) -> Grid:
    p = Column("p", estimate.reliability, chance)
    if isinstance(estimate, Turnbull):
        return Grid(
            "table",
            "Table",
            "Turnbull's estimate",
            (Column("from", estimate.start), Column(unit.axis("to"), estimate.end), p),
            extra=True,
        )
    counts = Column("at risk", estimate.at_risk, whole), Column("failed", estimate.failures, whole)
    bounds = Column("lower", estimate.lower, chance), Column("upper", estimate.upper, chance)
    return Grid(
        "table",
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
