"""The optimised trajectory beside the maximum-likelihood one."""

import math
from typing import Any

from reltui.core.growth.annealing import Search
from reltui.core.growth.history import FailureTimes
from reltui.core.growth.trajectory import HISTORIES, Forecast, Holdout, Trajectory, expected_times
from reltui.report.growth.graphs import convergence_chart, trajectory_chart
from reltui.report.growth.section import Part
from reltui.report.model.digits import number, operand
from reltui.report.model.report import Step, Unit, figure, step


def trajectory_data(found: Trajectory, search: Search, cost: str) -> dict[str, Any]:
    held = found.holdout
    holdout = held and {
        "fitted": held.fitted,
        "held": held.held,
        **vars(held.optimised),
        **{f"mle_{name}": value for name, value in vars(held.likelihood).items()},
    }
    return {
        "status": "no_estimate" if found.flat else "ok",
        "N": None if found.flat else found.best.faults,
        "phi": None if found.flat else found.best.phi,
        "rmse": found.rmse,
        "mle_rmse": found.mle_rmse,
        "cost": cost,
        **vars(search),
        "holdout": holdout,
    }


def trajectory_part(found: Trajectory, history: FailureTimes, search: Search, cost: str, unit: Unit) -> Part:
    best, outcome = found.best, found.outcome
    part = Part(
        graphs=lambda: [
            trajectory_chart(found, history, unit),
            convergence_chart(outcome.best, outcome.median, search.generations, cost),
        ]
    )
    part.figures = [
        figure("optimised_faults", "Optimised faults", "N", None if found.flat else best.faults),
        figure("optimised_phi", "Optimised rate", "φ", None if found.flat else best.phi, unit.per),
        figure("rmse", "RMS error, optimised", "", found.rmse, unit.short),
        figure("mle_rmse", "RMS error, ML", "", found.mle_rmse, unit.short),
    ]
    part.reading.append(
        "Optimised figures come from the search; those marked ML, from maximum likelihood. "
        "RMS error is the typical gap between a failure's expected time and its real one; "
        "Hold-out is that gap for the last failures, forecast from the earlier ones."
    )
    if best.remaining() < 1:
        part.notes.append(
            "The optimised fit leaves under one fault: that is no ground to stop testing. It only describes the past."
        )
    if found.flat:
        part.reading.append(
            f"The best trajectory is a straight line, at the rate {number(best.rate_now())} {unit.per}: "
            "N has no finite estimate."
        )
    if held := found.holdout:
        by_time = math.isfinite(held.optimised.rmse + held.likelihood.rmse)
        for id, label, forecast in (("holdout", "optimised", held.optimised), ("mle_holdout", "ML", held.likelihood)):
            error = (forecast.rmse, unit.short) if by_time else (forecast.count_rmse, "failures")
            part.figures.append(figure(id, f"Hold-out, {label}", "", *error))
        part.reading += _holdout_reading(held, by_time)
    else:
        part.notes.append("There are too few failures to check a forecast on the last of them.")
    if (
        outcome.best[len(outcome.best) * 9 // 10 - 1] - outcome.best[-1] > 1e-4 * abs(outcome.best[-1])
        or search.generations < 20
    ):
        part.notes.append("The search may not have settled: give it more generations, or faster cooling.")
    if found.likelihood.faults > 1e14:
        part.notes.append(
            "The ML figures are those of a constant rate. Jelinski-Moranda has no maximum-likelihood estimate here."
        )
    settings = (
        f"population {search.population}, {search.generations} generations, "
        f"cooling {number(search.cooling)}, seed {search.seed}"
    )
    last = f"Σ 1/({operand(best.phi)}·({operand(best.faults)} − j + 1)), j = 1…{history.failures}"
    part.working = [
        Step(
            "Genetic search with annealing",
            (settings, f"best cost: {number(outcome.best[0])} at first, {number(outcome.best[-1])} at last"),
        ),
        step(
            "Expected time of the last failure, optimised",
            "t(n)",
            "Σ 1/(φ·(N − j + 1)), j = 1…n",
            last,
            unit.of(expected_times(best, history.failures)[-1]),
        ),
        step("Distance from the failures seen, optimised", "RMS", "√(mean((expected − seen)²))", unit.of(found.rmse)),
        Step(
            "Band", (f"the 5th, 50th and 95th percentiles of {HISTORIES} histories simulated from the optimised fit",)
        ),
    ]
    return part


def _holdout_reading(held: Holdout, by_time: bool) -> list[str]:
    def error(forecast: Forecast) -> float:
        return forecast.rmse if by_time else forecast.count_rmse

    ours, theirs = error(held.optimised), error(held.likelihood)
    winner = "the optimised trajectory" if ours < theirs else "maximum likelihood"
    outcome = (
        "the two forecast the rest equally well"
        if math.isclose(ours, theirs, rel_tol=1e-3)
        else f"{winner} forecast the rest better"
    )
    sentences = [
        f"Fitted to the first {held.fitted} failures, {outcome}. A closer fit to the past is not a better forecast."
    ]
    if not by_time:
        sentences.append(
            f"Of the {held.held} failures held out, the optimised fit had faults "
            f"left for {held.optimised.foreseen} and the "
            f"likelihood fit for {held.likelihood.foreseen}. "
            "One that runs out has an infinite error in time, so the errors "
            "shown are in the count of failures."
        )
    return sentences
