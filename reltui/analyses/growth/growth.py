"""Software reliability growth."""

from collections.abc import Sequence
from dataclasses import replace

from reltui.analyses.declaration.analysis import Analysis, Request, TableInput
from reltui.analyses.declaration.fields import CONFIDENCE, Field, choice, probability, whole
from reltui.analyses.growth.fits import FitCache, cached_fits
from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.growth.advice import runs_out
from reltui.core.growth.annealing import SearchSettings
from reltui.core.growth.fit import MODELS, default_model
from reltui.core.growth.history import FailureTimes
from reltui.core.growth.model import GrowthFit
from reltui.core.growth.prediction import Prediction, default_start
from reltui.core.growth.trajectory import COSTS
from reltui.core.progress import portion
from reltui.reading.growth.history import read_growth
from reltui.reading.growth.layouts import GROWTH_ROLES
from reltui.report.growth.graphs import convergence_chart
from reltui.report.growth.report import Optimised, growth_report
from reltui.report.growth.section import GrowthQuery
from reltui.report.model.report import Report


def _fits(request: Request) -> FitCache:
    if request.has_unit("end") and not request.converted:
        # The end is needed to read the data, and the data's unit to convert the end.
        request.unit(read_growth(request.table, request.inputs.options, None).unit)
    return cached_fits(request.table, request.inputs.options, request["end"])


def _run(request: Request) -> Report:
    records, cache = request.records, _fits(request)
    model, unit = request["model"], request.unit(records.unit)
    if model == "auto":
        model = default_model(cache.history)
    fits = cache.ranked() if model == "all" else [cache.fit(model)]
    # Beside a sound estimate, the rivals change no figure: they add the range and what follows from it.
    provisional = request.quick and not cache.complete and fits[0].process is not None and not runs_out(fits[0])
    ranked = [] if provisional else cache.ranked()
    query = GrowthQuery(request["confidence"], request["mission"], request["target_mttf"])
    predictions, optimised = _predictions(request, cache, fits), _optimised(request, cache)
    report = growth_report(records, fits, ranked, query, unit, predictions, optimised)
    return replace(report, provisional=provisional)


def _predictions(request: Request, cache: FitCache, fits: Sequence[GrowthFit]) -> dict[str, Prediction] | None:
    """None if none were asked for, and empty if none can be made."""
    if not request["predict"] and not request["predict_from"]:
        return None
    if not isinstance(cache.history, FailureTimes):
        return {}
    first = request["predict_from"] or default_start(cache.history)
    if not first:
        return {}
    return {
        fit.model: cache.prediction(fit.model, first, portion(request.progress, index, len(fits)))
        for index, fit in enumerate(fits)
    }


def _optimised(request: Request, cache: FitCache) -> Optimised | None:
    if not request["optimise"]:
        return None
    settings = SearchSettings(request["seed"], request["population"], request["generations"], request["cooling"])
    cost = request["cost"]

    def on_progress(done: float, best: Array, median: Array) -> None:
        request.on_progress(done, lambda: convergence_chart(best, median, settings.generations, cost))

    return Optimised(settings, cost, cache.trajectory(settings, cost, on_progress))


GROWTH = Analysis(
    "growth",
    "software reliability growth: Jelinski-Moranda and its rivals",
    (
        choice("model", "Model", "auto is jm, or goel-okumoto for counts per period", ("auto", *MODELS, "all")),
        Field(
            "end",
            "Test ended",
            "the total test time, if testing went on after the last failure",
            "time",
            if_empty="last failure",
            of_data=True,
        ),
        Field("mission", "Mission", "give the reliability over a mission this long", "time", checks.non_negative),
        Field("target_mttf", "Target MTTF", "give the further testing needed to reach this MTTF", "time"),
        CONFIDENCE,
        Field(
            "predict",
            "Predict",
            "check one-step-ahead predictions of the last three quarters of the failures, at most 500",
            "flag",
        ),
        whole(
            "predict_from",
            "Predict from",
            "check one-step-ahead predictions from this failure on",
            2,
            if_empty="auto",
            of_data=True,
        ),
        Field("optimise", "Optimise", "search for the optimised Jelinski-Moranda trajectory", "flag"),
        whole("seed", "Seed", "fixes the search's random numbers", 0, default=str(SearchSettings.seed)),
        whole("population", "Population", "candidates in each generation", 4, default=str(SearchSettings.population)),
        whole("generations", "Generations", "how long the search runs", default=str(SearchSettings.generations)),
        probability(
            "cooling",
            "Cooling",
            "what the temperature is multiplied by in each generation",
            default=str(SearchSettings.cooling),
        ),
        choice("cost", "Cost", "what the search minimises", COSTS),
    ),
    _run,
    "musa-1",
    TableInput(
        lambda request: _fits(request).records,
        (("interval",), ("cumulative",), ("time", "failures")),
        GROWTH_ROLES,
        options=("times", "failed", "dates"),
    ),
)
