"""The optimised trajectory beside the maximum-likelihood one."""

import math
from typing import Any

from reltui.core.growth.annealing import SearchSettings
from reltui.core.growth.history import FailureTimes
from reltui.core.growth.trajectory import CONSTANT_RATE_FAULTS, SIMULATED_HISTORIES, Holdout, Trajectory, expected_times
from reltui.report.growth.graphs import convergence_chart, trajectory_chart
from reltui.report.growth.section import Section
from reltui.report.model.digits import number, operand
from reltui.report.model.report import Step, Unit, figure, step

# The search has converged if its last tenth gains less than this share of the cost, and it had enough generations.
_CONVERGED, _FEWEST_GENERATIONS = 1e-4, 20
# Forecast errors within this share of each other are a tie, since the search is no more accurate than that.
_EQUAL_ERRORS = 1e-3


def trajectory_data(found: Trajectory, settings: SearchSettings, cost: str) -> dict[str, Any]:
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
        **vars(settings),
        "holdout": holdout,
    }


def trajectory_section(
    found: Trajectory, history: FailureTimes, settings: SearchSettings, cost: str, unit: Unit
) -> Section:
    best, outcome = found.best, found.outcome
    section = Section(
        graphs=lambda: [
            trajectory_chart(found, history, unit),
            convergence_chart(outcome.best, outcome.median, settings.generations, cost),
        ]
    )
    section.figures = [
        figure("optimised_faults", "Optimised faults", "N", None if found.flat else best.faults),
        figure("optimised_phi", "Optimised rate", "φ", None if found.flat else best.phi, unit.per),
        figure("rmse", "RMS error, optimised", "", found.rmse, unit.short),
        figure("mle_rmse", "RMS error, ML", "", found.mle_rmse, unit.short),
    ]
    section.reading.append(
        "Optimised figures come from the search; those marked ML, from maximum likelihood. "
        "RMS error is the typical gap between a failure's expected time and its real one; "
        "Hold-out is that gap for the last failures, forecast from the earlier ones."
    )
    if best.remaining() < 1:
        section.notes.append(
            "The optimised fit leaves under one fault: that is no ground to stop testing. It only describes the past."
        )
    if found.flat:
        section.reading.append(
            f"The best trajectory is a straight line, at the rate {number(best.rate_now())} {unit.per}: "
            "N has no finite estimate."
        )
    if held := found.holdout:
        by_time = math.isfinite(held.optimised.rmse + held.likelihood.rmse)
        for id, label, forecast in (("holdout", "optimised", held.optimised), ("mle_holdout", "ML", held.likelihood)):
            error = (forecast.rmse, unit.short) if by_time else (forecast.count_rmse, "failures")
            section.figures.append(figure(id, f"Hold-out, {label}", "", *error))
        section.reading += _holdout_reading(held, by_time)
    else:
        section.explanations.append("There are too few failures to check a forecast on the last of them.")
    late_gain = outcome.best[len(outcome.best) * 9 // 10 - 1] - outcome.best[-1]
    if late_gain > _CONVERGED * abs(outcome.best[-1]) or settings.generations < _FEWEST_GENERATIONS:
        section.notes.append("The search may not have settled: give it more generations, or faster cooling.")
    if found.likelihood.faults >= CONSTANT_RATE_FAULTS:
        section.explanations.append(
            "The ML figures are those of a constant rate. Jelinski-Moranda has no maximum-likelihood estimate here."
        )
    described = (
        f"population {settings.population}, {settings.generations} generations, "
        f"cooling {number(settings.cooling)}, seed {settings.seed}"
    )
    last = f"Σ 1/({operand(best.phi)}·({operand(best.faults)} − j + 1)), j = 1…{history.failures}"
    simulated = f"{SIMULATED_HISTORIES} histories simulated from the optimised fit"
    section.working = [
        Step(
            "Genetic search with annealing",
            (described, f"best cost: {number(outcome.best[0])} at first, {number(outcome.best[-1])} at last"),
        ),
        step(
            "Expected time of the last failure, optimised",
            "t(n)",
            "Σ 1/(φ·(N − j + 1)), j = 1…n",
            last,
            unit.of(expected_times(best, history.failures)[-1]),
        ),
        step("Distance from the failures seen, optimised", "RMS", "√(mean((expected − seen)²))", unit.of(found.rmse)),
        Step("Band", (f"the 5th, 50th and 95th percentiles of {simulated}",)),
    ]
    return section


def _holdout_reading(held: Holdout, by_time: bool) -> list[str]:
    ours, theirs = (one.rmse if by_time else one.count_rmse for one in (held.optimised, held.likelihood))
    winner = "the optimised trajectory" if ours < theirs else "maximum likelihood"
    tied = math.isclose(ours, theirs, rel_tol=_EQUAL_ERRORS)
    outcome = "the two forecast the rest equally well" if tied else f"{winner} forecast the rest better"
    sentences = [
        f"Fitted to the first {held.fitted} failures, {outcome}. A closer fit to the past is not a better forecast."
    ]
    if not by_time:
        sentences.append(
            f"Of the {held.held} failures held out, the optimised fit had faults left for {held.optimised.foreseen} "
            f"and the likelihood fit for {held.likelihood.foreseen}. "
            "One that runs out has an infinite error in time, so the errors shown are in the count of failures."
        )
    return sentences
