"""The fit report put together: the shown law in detail, and the ranking of all."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reltui.core.life.choice import shown_fit
from reltui.core.life.data import LifeData
from reltui.core.life.fit import LifeFit, best_first, fit_model, plausible_fits
from reltui.core.life.goodness.test import Goodness
from reltui.core.life.models import REFERENCE
from reltui.core.life.nonparametric import MOST_STEPS, KaplanMeier, Turnbull, nonparametric
from reltui.core.numerics.confidence import Pair
from reltui.core.progress import Progress, portion
from reltui.reading.roles.records import Records
from reltui.report.laws.notation import b_life, describe
from reltui.report.life import interpretation
from reltui.report.life.across_laws import range_reading, range_verdict, range_working, wider_range, with_range
from reltui.report.life.goodness import goodness_data, rejection, with_goodness
from reltui.report.life.graphs import fit_graphs
from reltui.report.life.headline import headline, life_text
from reltui.report.life.mixtures import mixture_cautions, mixture_ranking_title, passed_over
from reltui.report.life.summary import FitOptions, Summary, head_data, read_sentences
from reltui.report.life.working import working
from reltui.report.model.digits import chance, whole
from reltui.report.model.report import Column, Grid, Report, Unit, gravest_first, json_rows, routine_notes


def fit_report(
    records: Records[LifeData],
    fits: Sequence[LifeFit],
    options: FitOptions,
    unit: Unit,
    progress: Progress,
    mixtures: Sequence[LifeFit],
    goodness: Goodness | None,
) -> Report:
    """`goodness` is the test of the law that is shown, unless that was left for later."""
    data = records.data
    estimate = nonparametric(data, options.confidence, portion(progress, 0, 3))
    chosen = shown_fit(fits, mixtures, options.target)
    plausible = plausible_fits(chosen, fits) if chosen and options.method == "mle" else []

    def summarised(fit: LifeFit) -> Summary:
        return Summary(fit, options, portion(progress, 1, 3), plausible=plausible if fit is chosen else [])

    summaries, others = list(map(summarised, fits)), list(map(summarised, mixtures))
    # With no estimate at all, the first law says why.
    shown = next((one for one in summaries + others if one.fit is chosen), summaries[0])
    shape_bounds = _free_shape_bounds(summaries) if chosen else None

    figures, beyond = headline(shown, unit), shown.fit.is_beyond_data(options.target)
    wider = wider_range(shown, figures, notes_adjusted_bounds=True)

    def entry(summary: Summary) -> dict[str, Any]:
        return summary.data() | ({"goodness": goodness_data(goodness)} if goodness and summary.fit is chosen else {})

    def json() -> dict[str, Any]:
        # A mixture's bounds take longer than all the rest, and say nothing if a plain law fits better.
        plain = min((fit.aicc for fit in fits if fit.aicc is not None), default=math.inf)
        laws = {
            "shown": chosen.name if chosen else None,
            "across_laws": shown.across,
            "beyond_data": beyond,
            "fits": [entry(summary) for summary in summaries],
            "compound": [entry(replace(one, bounded=(one.fit.aicc or math.inf) < plain)) for one in others],
        }
        return head_data(records, data, options) | laws | _estimate_data(estimate)

    ranked = best_first([*fits, *(fit for fit in mixtures if fit.law)])
    named = shown.fit.model.title if chosen or len(fits) == 1 else "No law fitted"
    rejected = [rejection(shown.fit, goodness)] if goodness and goodness.rejected else []
    cautions = interpretation.cautions(shown, unit)
    if wider and wider.id == "target":
        # The range holds the adjusted bounds.
        cautions.pop("adjust", "")
    notes = [*rejected, *mixture_cautions(shown, fits, unit), *cautions.values()]
    explanations = interpretation.explanations(shown)
    if isinstance(estimate, Turnbull) and not estimate.converged:
        explanations.append(
            "The plotted points are approximate. "
            f"Turnbull's estimate had not quite settled after {MOST_STEPS} steps. The fitted laws do not depend on it."
        )
    report = Report(
        title="Life data fit",
        unit=unit,
        heading=f"{named}: {data.failures} of {data.units} failed",
        figures=with_range(figures, wider),
        verdict=interpretation.verdict(
            shown, fits, shape_bounds, bool(rejected), range_verdict(shown, figures, wider, beyond)
        ),
        reading=[
            *range_reading(shown, wider),
            *interpretation.reading(shown, summaries, shape_bounds, unit, wider is None),
            *passed_over(shown.fit, mixtures),
        ],
        make_data=json,
        make_graphs=lambda: fit_graphs(shown.fit, estimate, options, unit, portion(progress, 2, 3)),
        grids=[
            *([_ranking(shown.fit, ranked, options, unit)] if len(fits) > 1 else []),
            *([_estimate_grid(estimate, unit)] if data.failures else []),
        ],
        working=working(shown, unit) + range_working(shown, unit),
        notes=gravest_first(records, notes),
        explanations=[*explanations, *routine_notes(records)],
        confidence=options.confidence,
        account=records.account,
        read=read_sentences(records, data),
        subjects=[fit for fit in sorted(ranked, key=lambda fit: fit is not chosen) if fit.law],
    )
    return with_goodness(report, chosen, goodness) if chosen else report


def _free_shape_bounds(summaries: Sequence[Summary]) -> Pair | None:
    """Two-sided bounds on a maximum-likelihood Weibull shape. They judge a constant rate, whichever law is shown."""
    for summary in summaries:
        if summary.fit.model.is_reference and "shape" in summary.two_sided:
            return summary.two_sided["shape"]
    data, options = summaries[0].fit.data, summaries[0].options
    return fit_model(data, REFERENCE).bounds(options.confidence, options.bounds).get("shape")


def ranking_grid(title: str, shown: LifeFit, fits: Sequence[LifeFit], *more: Column) -> Grid:
    lowest, titles = fits[0].aicc or 0.0, [fit.model.title for fit in fits]
    marked = [f"{fit.model.title} (shown)" if fit is shown and fit.law else fit.model.title for fit in fits]
    columns = (
        Column("law", titles, None, marked),
        Column("ΔAICc", [None if fit.aicc is None else fit.aicc - lowest for fit in fits], "{:.2f}".format),
        Column("ln L", [fit.log_likelihood for fit in fits]),
    )
    return Grid("ranking", "Ranking", title, (*columns, *more))


def _ranking(shown: LifeFit, fits: Sequence[LifeFit], options: FitOptions, unit: Unit) -> Grid:
    lives = [fit.law and fit.law.time_at(options.target) for fit in fits]
    return ranking_grid(
        mixture_ranking_title(shown, fits) or interpretation.ranking_title(shown, fits, options.target),
        shown,
        fits,
        Column(unit.axis(b_life(options.target)), lives, texts=[life_text(fit, options.target) for fit in fits]),
        Column("parameters", [describe(fit.law) if fit.law else "no estimate" for fit in fits], None),
    )


def _estimate_grid(estimate: KaplanMeier | Turnbull, unit: Unit) -> Grid:
    p = Column("p", estimate.reliability, chance)
    if isinstance(estimate, Turnbull):
        title = "Turnbull's estimate"
        columns = [Column("from", estimate.start), Column(unit.axis("to"), estimate.end), p]
    else:
        counts = Column("at risk", estimate.at_risk, whole), Column("failed", estimate.failures, whole)
        bounds = Column("lower", estimate.lower, chance), Column("upper", estimate.upper, chance)
        title, columns = "Kaplan-Meier estimate", [Column(unit.axis(), estimate.time), *counts, p, *bounds]
    return Grid("table", "Table", title, columns, extra=True)


def _estimate_data(estimate: KaplanMeier | Turnbull) -> dict[str, Any]:
    size = len(estimate.reliability)
    if isinstance(estimate, Turnbull):
        return {"turnbull": json_rows(size, start=estimate.start, end=estimate.end, reliability=estimate.reliability)}
    bounds = list(zip(estimate.lower.tolist(), estimate.upper.tolist(), strict=True))
    return {"kaplan_meier": json_rows(size, time=estimate.time, reliability=estimate.reliability, bounds=bounds)}
