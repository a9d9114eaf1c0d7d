"""How far to believe a growth model: the trend test, the rivals, and the record of its predictions."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from reltui.core.growth.advice import at_bound, runs_out
from reltui.core.growth.fit import MODELS
from reltui.core.growth.history import FailureTimes, History
from reltui.core.growth.model import GrowthFit
from reltui.core.growth.prediction import Prediction, kolmogorov_limit
from reltui.core.numerics.confidence import critical_value
from reltui.report.growth.advice import INDISTINCT
from reltui.report.growth.graphs import models_chart, prediction_charts
from reltui.report.growth.section import MODEL_TITLES, GrowthQuery, Section
from reltui.report.model.digits import counted, number, operand, percent, whole
from reltui.report.model.report import Column, Figure, Grid, Step, Unit, figure, or_else, step

# Periods whose lengths differ by less than this share count as equal.
_EQUAL_WIDTHS = 0.01


def trend_section(history: History, statistic: float | None, confidence: float, growing: str) -> tuple[str, Section]:
    """The Laplace test, with its verdict, which is `growing` if it finds growth."""
    if statistic is None:
        return "Too few failures to show a trend", Section()
    limit, value = critical_value(confidence), number(statistic, 3)
    if statistic < -limit:
        verdict = growing
        meaning = "Failures are thinning out, by more than chance would explain"
    elif statistic > limit:
        verdict = "Reliability is falling, not growing"
        meaning = "Failures are coming faster, so a growth model does not apply"
    else:
        verdict = "No clear trend: any growth may be chance"
        meaning = "Chance alone could give these data, so distrust any estimate of growth"
    sentence = (
        f"{meaning}. The Laplace trend statistic is {value}; "
        f"with no trend it lies within ±{number(limit, 3)}, {percent(confidence)} of the time."
    )
    section = Section(reading=[sentence])
    if isinstance(history, FailureTimes):
        times, end = history.times if history.failure_free else history.times[:-1], operand(history.end)
        mean = operand(float(np.mean(times / history.end)) * history.end)
        sides = ["(mean(t) − T/2)/(T·√(1/(12·k)))", f"({mean} − {end}/2)/({end}·√(1/(12·{len(times)})))"]
    else:
        sides = ["(Σ f·midpoint − n·T/2)/√(n·(T² − Σ width³/T)/12)"]
        if not np.allclose(history.widths, history.widths[0], rtol=_EQUAL_WIDTHS, atol=0):
            section.reading.append("The periods differ in length, so the trend test weighs each by its length.")
    section.working.append(step("Laplace trend statistic", "U", *sides, number(statistic)))
    return verdict, section


def _ranked_figure(fit: GrowthFit, behind: float, query: GrowthQuery, unit: Unit) -> Figure:
    """A model's next MTTF or its test time to the target: at its bound, if it runs out of faults."""
    shown = at_bound(fit, query.confidence) if runs_out(fit) else fit
    value = shown.next_mttf
    if query.target_mttf is not None:
        further = shown.further_testing(query.target_mttf)
        value = further.time if further else math.inf
    found = figure(
        fit.model.replace("-", "_"), MODEL_TITLES[fit.model], f"{behind:+.1f}" if behind else "best", value, unit.short
    )
    return found._replace(bounds_text="bound") if runs_out(fit) else found


def ranking_section(fits: Sequence[GrowthFit], query: GrowthQuery, unit: Unit) -> Section:
    ranked = [(fit, fit.aic) for fit in fits if fit.aic is not None]
    section = Section(
        reading=[f"{MODEL_TITLES[fit.model]} has no estimate. {fit.reason}" for fit in fits if fit.aic is None]
    )
    if not ranked:
        return section
    best = ranked[0][1]
    section.figures = [_ranked_figure(fit, aic - best, query, unit) for fit, aic in ranked]
    # The first model has a note of its own, with its figures.
    if exhausted := [MODEL_TITLES[fit.model] for fit in fits[1:] if runs_out(fit)]:
        section.notes.append(
            f"Do not rely on {or_else(exhausted)} to stop testing. A model that leaves under one fault promises "
            "too much, so its figure is marked (bound) and assumes as many faults as the data allow."
        )
    close = [MODEL_TITLES[fit.model] for fit, aic in ranked[1:] if aic - best < INDISTINCT]
    section.reading.insert(
        0,
        f"{MODEL_TITLES[fits[0].model]} fits best"
        + (f", but the data cannot tell it from {or_else(close)}. " if close else ". ")
        + "Beside each model is how far it is behind in AIC, a score of fit. "
        + f"A gap under {INDISTINCT} is too small to matter.",
    )
    bounds = [fit.next_mttf_bounds(query.confidence) for fit in fits]
    columns = (
        Column("model", [MODEL_TITLES[fit.model] for fit in fits], None),
        Column("status", [_status(fit) for fit in fits], None),
        Column("ln L", [fit.log_likelihood for fit in fits]),
        Column("AIC", [fit.aic for fit in fits]),
        Column("left", [fit.remaining for fit in fits]),
        Column(unit.axis("MTTF"), [None if runs_out(fit) else fit.next_mttf for fit in fits]),
        *(
            Column(
                title,
                [pair[end] if pair and pair[end] < math.inf else None for pair in bounds],
                partial(number, digits=3),
            )
            for end, title in enumerate(("lower", "upper"))
        ),
    )
    section.grids.append(Grid("ranking", "Ranking", "Models, best first", columns))
    section.working.append(
        step("AIC of the best model", "AIC", "2·2 − 2·ln L", f"4 − 2·{operand(fits[0].log_likelihood)}", number(best))
    )
    section.graphs = lambda: [models_chart(fits, unit)]
    return section


def _status(fit: GrowthFit) -> str:
    return "runs out" if fit.status == "ok" and runs_out(fit) else fit.status.replace("_", " ")


def prediction_section(predictions: Mapping[str, Prediction], shown: str) -> Section:
    models, checks = list(predictions), list(predictions.values())
    first, limit = checks[0], kolmogorov_limit(checks[0].count)
    best = max(models, key=lambda model: predictions[model].log_likelihood)
    judged = [best, *(model for model in models if MODELS[model].reference and model != best)]
    section = Section(graphs=lambda: prediction_charts(predictions, judged))
    if len(models) > 1:
        section.reading.append(
            f"{MODEL_TITLES[best]} made the best forecasts of each failure from those before it: "
            "it gave what happened the highest probability (the prequential likelihood)."
        )
    else:
        section.figures += [
            figure("u_distance", "u-plot distance", "", first.u_distance),
            figure("y_distance", "y-plot distance", "", first.y_distance),
            figure("forecast_score", "Forecast score ln L", "", first.log_likelihood),
        ]
    for model in judged:
        check, title = predictions[model], MODEL_TITLES[model]
        lean = "too optimistic" if check.u.mean() < 0.5 else "too pessimistic"
        if MODELS[model].reference and len(models) > 1:
            found = lean if check.u_distance > limit else "no clear bias"
            section.figures.append(Figure(f"{model}_forecasts", f"{model.upper()}'s forecasts", "", found))
        bias = f"were {lean}" if check.u_distance > limit else "show no clear bias"
        drifts = check.y_distance and check.y_distance > kolmogorov_limit(len(check.y))
        drift = ", and their error drifts over time" if drifts else ""
        distance = f"u-plot distance {number(check.u_distance, 3)}; chance allows {number(limit, 3)}"
        section.reading.append(
            f"The {title} forecasts of {counted(check.count, 'failure')} {bias} ({distance}){drift}."
        )
    for model, check in predictions.items():
        if check.finished:
            times = "once" if check.finished == 1 else f"{check.finished} times"
            # Only the model whose figures are shown can mislead the user.
            (section.notes if model == shown else section.explanations).append(
                f"{MODEL_TITLES[model]} predicted no more failures {times}, and one came. "
                "That gives its forecasts the worst score: a prequential likelihood of zero."
            )
    columns = (
        Column("model", [MODEL_TITLES[model] for model in models], None),
        Column("u distance", [check.u_distance for check in checks]),
        Column("y distance", [check.y_distance for check in checks]),
        Column("prequential ln L", [check.log_likelihood for check in checks]),
        Column("said none left", [check.finished for check in checks], whole),
    )
    title = f"Predicting failures {first.first} to {first.first + first.count - 1}, each from those before"
    section.grids.append(Grid("forecasts", "Forecasts", title, columns))
    lines = (
        "u = 1 − exp(−∫λ), over the wait that came, with λ fitted to the failures before it",
        f"{MODEL_TITLES[models[0]]}: u = {', '.join(number(u, 3) for u in first.u[:5].tolist())}, …",
        f"greatest gap from uniform = {number(first.u_distance)}",
    )
    section.working.append(Step("One-step-ahead check", lines))
    return section
