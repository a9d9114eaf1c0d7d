"""The growth report, assembled from its sections."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reltui.core.growth.advice import at_bound, best_rival, runs_out
from reltui.core.growth.annealing import SearchSettings
from reltui.core.growth.fit import MODELS
from reltui.core.growth.history import FailureTimes, History, laplace
from reltui.core.growth.model import GrowthFit, across_models_of
from reltui.core.growth.prediction import Prediction
from reltui.core.growth.trajectory import Trajectory
from reltui.reading.roles.records import Records
from reltui.report.growth.across_models import add_range, growing_verdict
from reltui.report.growth.advice import faults_claimed, forecast_data
from reltui.report.growth.estimate import estimate_section
from reltui.report.growth.section import MODEL_TITLES, GrowthQuery, Section
from reltui.report.growth.trajectory import trajectory_data, trajectory_section
from reltui.report.growth.trust import prediction_section, ranking_section, trend_section
from reltui.report.model.digits import counted
from reltui.report.model.report import Report, Unit, gravest_first, routine_notes, rows_read


class Optimised(NamedTuple):
    settings: SearchSettings
    cost: str
    found: Trajectory | None


def growth_report(
    records: Records[History],
    fits: Sequence[GrowthFit],
    ranked: Sequence[GrowthFit],
    query: GrowthQuery,
    unit: Unit,
    predictions: Mapping[str, Prediction] | None = None,
    optimised: Optimised | None = None,
) -> Report:
    """`ranked` has every model, or none in a provisional report, which has no rival and no range.

    `predictions` is None if none were asked for, and empty if none can be made.
    """
    history = records.data
    statistic = laplace(history)
    across = across_models_of(fits[0], ranked) if ranked else None
    verdict, trend = trend_section(history, statistic, query.confidence, growing_verdict(across, query, unit))
    sections = [trend]
    if optimised and optimised.found and isinstance(history, FailureTimes):
        sections.append(trajectory_section(optimised.found, history, optimised.settings, optimised.cost, unit))
    elif optimised:
        missing = "There is no optimised trajectory: it needs the times of two failures or more, not counts per period."
        sections.append(Section(reading=[missing]))
    by_likelihood = []
    if len(fits) > 1:
        by_likelihood.append(ranking_section(fits, query, unit))
    if predictions:
        by_likelihood.append(prediction_section(predictions, fits[0].model))
    elif predictions is not None:
        need = "it needs the times of four failures or more. Counts per period will not do."
        sections.append(Section(notes=[f"There is no prediction check: {need}"]))
    rival = best_rival(fits[0], ranked)
    estimate = estimate_section(fits[0], rival, query, unit)
    if len(fits) > 1:
        # The Ranking table has these bounds. Here they would push the models' AICs out of a small pane.
        estimate.figures = [
            one._replace(bounds=None, bounds_text="") if one.id == "next_mttf" else one for one in estimate.figures
        ]
    if across:
        add_range(estimate, fits[0], across, ranked, query, unit)
    by_likelihood.append(estimate)
    if optimised and optimised.found:
        # Beside the optimised figures, those of maximum likelihood are marked.
        for section in by_likelihood:
            section.figures = [one._replace(label=f"ML: {one.label.strip()}") for one in section.figures]
            section.working = [one._replace(title=f"ML: {one.title}") for one in section.working]
    sections += by_likelihood
    # The answer rests on the estimate, unless the trajectory was asked for.
    by_importance = sections if optimised else sorted(sections, key=lambda section: section is not estimate)
    notes = [note for section in by_importance for note in section.notes]
    # The trend is the first thing to know, unless one model was asked about a target.
    by_relevance = by_importance if query.target_mttf is not None and len(fits) == 1 else sections
    if runs_out(fits[0]) and not optimised:
        verdict = f"Distrust the claim of {faults_claimed(fits[0])} left"

    def data() -> dict[str, Any]:
        data: dict[str, Any] = {
            "rows": records.rows,
            "failures": history.failures,
            "end": history.end,
            "laplace": statistic,
            "constant_rate": fits[0].constant_rate,
            "confidence": query.confidence,
            "models": [_model_data(fit, query, predictions) for fit in fits],
            "across_models": across
            and {"models": across.models, "next_mttf": across.next_mttf_bounds(query.confidence)},
            "rival": rival and {"model": rival.model, "aic": rival.aic, **forecast_data(rival, query)},
        }
        if optimised:
            data["trajectory"] = optimised.found and trajectory_data(optimised.found, *optimised[:2])
        return data

    found = f"{counted(history.failures, 'failure')} in {unit.of(history.end)}"
    if isinstance(history, FailureTimes) and history.failure_free:
        found += f", the last {unit.of(history.failure_free)} without one"
    if optimised:
        heading = "Optimised trajectory"
    elif len(fits) == 1:
        heading = MODEL_TITLES[fits[0].model]
    elif query.target_mttf is None:
        heading = "Next MTTF by model, best fit first"
    else:
        heading = "Test time to target, best fit first"
    return Report(
        title="Software reliability growth",
        unit=unit,
        heading=heading,
        figures=[figure for section in sections for figure in section.figures],
        verdict=verdict,
        reading=[sentence for section in by_relevance for sentence in section.reading],
        make_data=data,
        make_graphs=lambda: [graph for section in sections for graph in section.graphs()],
        grids=[grid for section in sections for grid in section.grids],
        working=[one for section in sections for one in section.working],
        notes=gravest_first(records, notes),
        explanations=[*(note for section in by_importance for note in section.explanations), *routine_notes(records)],
        confidence=query.confidence,
        account=records.account,
        read=rows_read(records, found),
    )


def _model_data(fit: GrowthFit, query: GrowthQuery, predictions: Mapping[str, Prediction] | None) -> dict[str, Any]:
    names = ("model", "status", "reason", "parameters", "log_likelihood", "aic")
    data = {name: getattr(fit, name) for name in names} | forecast_data(fit, query)
    if MODELS[fit.model].counts_faults:
        data["whole"] = fit.whole
    data["bounds"] = {**fit.bounds(query.confidence), "next_mttf": fit.next_mttf_bounds(query.confidence)}
    data["at_bound"] = forecast_data(at_bound(fit, query.confidence), query) if runs_out(fit) else None
    if predictions is not None:
        check = predictions.get(fit.model)
        keys = ("first", "count", "u_distance", "y_distance", "log_likelihood", "finished")
        data["prediction"] = check and {key: getattr(check, key) for key in keys}
    return data
