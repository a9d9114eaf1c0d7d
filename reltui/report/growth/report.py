"""The parts of the growth report put together, with what was asked for most particularly first."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reltui.core.growth.advice import at_bound, best_rival, runs_out
from reltui.core.growth.annealing import Search
from reltui.core.growth.history import FailureTimes, History, laplace
from reltui.core.growth.model import GrowthFit
from reltui.core.growth.prediction import Prediction
from reltui.core.growth.trajectory import Trajectory
from reltui.reading.roles.records import Records
from reltui.report.growth.advice import faults_claimed, forecast_data
from reltui.report.growth.estimate import estimate_part
from reltui.report.growth.section import MODEL_TITLES, Asked, Part
from reltui.report.growth.trajectory import trajectory_data, trajectory_part
from reltui.report.growth.trust import prediction_part, ranking_part, trend_part
from reltui.report.model.digits import counted
from reltui.report.model.report import Figure, Report, Unit, gravest_first, rows_read


class Optimised(NamedTuple):
    search: Search
    cost: str
    found: Trajectory | None


def growth_report(
    records: Records[History],
    fits: Sequence[GrowthFit],
    ranked: Sequence[GrowthFit],
    asked: Asked,
    unit: Unit,
    predictions: Mapping[str, Prediction] | None = None,
    optimised: Optimised | None = None,
) -> Report:
    """`ranked` has the models that a rival is sought among.

    `predictions` is None if none were asked for, and empty if none can be made.
    """
    history = records.data
    statistic = laplace(history)
    verdict, trend = trend_part(history, statistic, asked.confidence)
    parts = [trend]
    if optimised and optimised.found and isinstance(history, FailureTimes):
        parts.append(trajectory_part(optimised.found, history, optimised.search, optimised.cost, unit))
    elif optimised:
        parts.append(
            Part(
                reading=[
                    "There is no optimised trajectory: it needs the times of two failures or more, "
                    "not counts per period."
                ]
            )
        )
    by_likelihood = []
    if len(fits) > 1:
        by_likelihood.append(ranking_part(fits, asked, unit))
    if predictions:
        by_likelihood.append(prediction_part(predictions))
    elif predictions is not None:
        parts.append(
            Part(
                notes=[
                    "There is no prediction check: it needs the times of four failures or more. "
                    "Counts per period will not do."
                ]
            )
        )
    rival = best_rival(fits[0], ranked)
    estimate = estimate_part(fits[0], rival, asked, unit)
    by_likelihood.append(estimate)
    if optimised and optimised.found:
        for part in by_likelihood:
            part.figures = [_marked_ml(figure) for figure in part.figures]
            part.working = [one._replace(title=f"ML: {one.title}") for one in part.working]
    parts += by_likelihood
    # The answer rests on the estimate, unless the trajectory was asked for.
    by_weight = parts if optimised else sorted(parts, key=lambda part: part is not estimate)
    notes = [note for part in by_weight for note in part.notes]
    if runs_out(fits[0]) and not optimised:
        verdict = f"Distrust the claim of {faults_claimed(fits[0])} left"

    def data() -> dict[str, Any]:
        models = [_model_data(fit, asked, predictions) for fit in fits]
        found = {"rows": records.rows, "failures": history.failures, "end": history.end, "laplace": statistic}
        searched = (
            {"trajectory": optimised.found and trajectory_data(optimised.found, *optimised[:2])} if optimised else {}
        )
        return (
            found
            | {"constant_rate": fits[0].constant_rate, "confidence": asked.confidence, "models": models}
            | {"rival": rival and {"model": rival.model, "aic": rival.aic, **forecast_data(rival, asked)}}
            | searched
        )

    quiet = (
        f", the last {unit.of(history.quiet)} without one"
        if isinstance(history, FailureTimes) and history.quiet
        else ""
    )
    if optimised:
        heading = "Optimised trajectory"
    elif len(fits) == 1:
        heading = MODEL_TITLES[fits[0].model]
    elif asked.target_mttf is None:
        heading = "Next MTTF by model, best fit first"
    else:
        heading = "Test time to target, best fit first"
    return Report(
        title="Software reliability growth",
        unit=unit,
        heading=heading,
        figures=[figure for part in parts for figure in part.figures],
        verdict=verdict,
        reading=[sentence for part in parts for sentence in part.reading],
        make_data=data,
        make_graphs=lambda: [graph for part in parts for graph in part.graphs()],
        grids=[grid for part in parts for grid in part.grids],
        working=[one for part in parts for one in part.working],
        notes=gravest_first(records, notes),
        account=records.account,
        read=rows_read(records, f"{counted(history.failures, 'failure')} in {unit.of(history.end)}{quiet}"),
    )


def _marked_ml(figure: Figure) -> Figure:
    """Marked as a maximum-likelihood figure, beside the optimised ones."""
    return figure._replace(label=f"ML: {figure.label}")


def _model_data(fit: GrowthFit, asked: Asked, predictions: Mapping[str, Prediction] | None) -> dict[str, Any]:
    names = ("model", "status", "reason", "parameters", "log_likelihood", "aic")
    data = {name: getattr(fit, name) for name in names} | forecast_data(fit, asked)
    if fit.model == "jm":
        data |= {"whole": fit.whole, "bounds": fit.bounds(asked.confidence)}
    data["at_bound"] = forecast_data(at_bound(fit, asked.confidence), asked) if runs_out(fit) else None
    if predictions is not None:
        check, keys = (
            predictions.get(fit.model),
            ("first", "count", "u_distance", "y_distance", "log_likelihood", "finished"),
        )
        data["prediction"] = check and {key: getattr(check, key) for key in keys}
    return data
