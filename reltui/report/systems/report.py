"""The report of a system."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.systems.cuts import MOST_CUTS, Cut, likeliest_cuts
from reltui.core.systems.evaluation import Importance, importance_of
from reltui.core.systems.groups import States
from reltui.core.systems.system import System
from reltui.report.laws.notation import b_life
from reltui.report.model.diagram import diagram_of
from reltui.report.model.digits import chance, counted, number, operand
from reltui.report.model.report import (
    Column,
    Figure,
    Grid,
    Report,
    Step,
    Unit,
    chance_figure,
    figure,
    if_it_fits,
    json_rows,
    step,
)
from reltui.report.systems.graphs import system_graphs
from reltui.report.systems.tables import cut_text, cuts_grid, parts_grid, tree_grid
from reltui.report.systems.working import long_run_steps, reduction

Values = Sequence[float | None]


class _Points(NamedTuple):
    """The results at the times asked for. `up` and `down` are the availability and its complement."""

    times: Sequence[float]
    p: Values
    q: Values
    density: Values
    hazard: Values
    up: Values
    down: Values


class _Target(NamedTuple):
    reliability: float
    time: float | None


def system_report(system: System, times: Sequence[float], unit: Unit, target: float | None = None) -> Report:
    states = system.snapshot(times[0])
    points, ranked = _points(system, times), importance_of(system.structure, states)
    goal = None if target is None else _Target(target, None if system.why_no_life else system.time_at(target))
    cuts, why_no_cuts = _cuts(system, states)
    # The gain from making one unit perfect, which weighs importance by how much room there is to improve.
    gains = [part.birnbaum * part.unreliability for part in ranked]
    weakest = ranked[int(np.argmax(gains))]
    grids = [tree_grid(system, states), parts_grid(system, ranked, gains)]
    if cuts:
        grids.append(cuts_grid(system, cuts))
    if len(times) > 1:
        grids.append(_times_grid(system, points, unit))
    return Report(
        title="System",
        unit=unit,
        heading=f"Results at t = {unit.of(times[0])}",
        figures=_figures(system, points, goal, unit),
        verdict=_verdict(ranked, gains, weakest),
        reading=_reading(system, weakest, ranked[0], cuts, unit),
        make_data=lambda: _data(system, points, goal, ranked, cuts),
        make_graphs=lambda: system_graphs(system, ranked, times[0], unit),
        grids=grids,
        diagrams=[diagram_of(system.top, weakest.part if max(gains) else "")],
        working=[*reduction(system, states, times[0]), *_last_steps(system, points, goal, ranked, unit)],
        notes=[*system.notes, *_cautions(system, goal)],
        explanations=[*_explanations(system, points, goal), *why_no_cuts],
        read=[f"Read {counted(system.units, 'unit')} of {counted(len(system.structure.parts), 'part')}."],
    )


def _verdict(ranked: Sequence[Importance], gains: Sequence[float], weakest: Importance) -> str:
    if not max(gains):
        return "Improving one part alone gains nothing"
    if len(ranked) == 1:
        return "There is only one part to improve"
    tied = [part.part for part, gain in zip(ranked, gains, strict=True) if math.isclose(gain, max(gains))]
    if len(tied) == 1:
        return f"Improve {weakest.part} first"
    return if_it_fits(f"Improve {' or '.join(sorted(tied))} first", f"{len(tied)} parts are equally worth improving")


def _known(values: Array) -> Values:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _points(system: System, times: Sequence[float]) -> _Points:
    t = np.array(times, dtype=np.float64)
    states = system.states(t)
    if system.why_no_life:
        life = [np.full_like(t, np.nan)] * 4
    else:
        life = [*(system.chances(t) if system.repair else states[system.top]), *system.rates(t, states)]
    return _Points(times, *map(_known, [*life, *states[system.top]]))


def _cuts(system: System, states: States) -> tuple[list[Cut], list[str]]:
    try:
        return likeliest_cuts(system.structure, states, MOST_CUTS), []
    except InputError as error:
        return [], [f"The cut sets are left out: {error.problem}."]


def _data(
    system: System, points: _Points, goal: _Target | None, ranked: Sequence[Importance], cuts: Sequence[Cut]
) -> dict[str, Any]:
    columns = {"reliability": points.p, "unreliability": points.q, "density": points.density, "hazard": points.hazard}
    if system.repair:
        columns["availability"] = points.up
    data: dict[str, Any] = {
        "units": system.units,
        "mean": system.mean,
        "points": json_rows(len(points.times), time=points.times, **columns),
        "importance": [dict(vars(part)) for part in ranked],
        "cuts": [{"parts": list(cut.parts), "probability": cut.probability} for cut in cuts],
    }
    if goal:
        data["target"] = goal._asdict()
    if system.repair:
        data["repair"] = asdict(system.repair)
    return data


def _figures(system: System, points: _Points, goal: _Target | None, unit: Unit) -> list[Figure]:
    life = [
        chance_figure("reliability", "Reliability", "p(t)", points.p[0], points.q[0]),
        chance_figure("unreliability", "Failure probability", "q(t)", points.q[0], points.p[0]),
        figure("mean", "Mean to 1st failure" if system.repair else "Mean life", "T", system.mean, unit.short),
    ]
    if goal:
        life.append(figure("time_at", "Time to target", b_life(goal.reliability), goal.time, unit.short))
    life.append(figure("hazard", "Failure rate", "λ(t)", points.hazard[0], unit.per))
    life.append(figure("density", "Density", "ω(t)", points.density[0], unit.per))
    if not (run := system.repair):
        return life
    return [
        chance_figure("availability", "Long-run availability", "K", run.availability, run.unavailability),
        figure("mtbf", "MTBF", "", run.mtbf, unit.short),
        figure("mttr", "MTTR", "", run.mttr, unit.short),
        figure("failure_frequency", "Failure frequency", "ν", run.failure_frequency, unit.per),
        chance_figure("availability_at", "Availability", "K(t)", points.up[0], points.down[0]),
        *([] if system.why_no_life else life),
    ]


def _times_grid(system: System, points: _Points, unit: Unit) -> Grid:
    columns = [Column(unit.axis(), points.times)]
    if system.repair:
        columns.append(Column("K(t)", points.up, texts=list(map(chance, points.up, points.down))))
    if not system.why_no_life:
        columns += [
            Column("p(t)", points.p, texts=list(map(chance, points.p, points.q))),
            Column("q(t)", points.q),
            Column(f"ω(t), {unit.per}", points.density),
            Column(f"λ(t), {unit.per}", points.hazard),
        ]
    return Grid("times", "Times", "At the times asked for", tuple(columns))


def _reading(system: System, weakest: Importance, first: Importance, cuts: Sequence[Cut], unit: Unit) -> list[str]:
    reading = []
    if (run := system.repair) and run.mtbf and run.mttr:
        reading.append(
            f"In the long run it works for {number(run.mtbf, 3)} {unit.short} on average, and is then down for "
            f"{number(run.mttr, 3)} {unit.short}. Each unit has constant rates and a repairer of its own."
        )
    if gain := weakest.birnbaum * weakest.unreliability:
        measure = "availability" if system.repair else "reliability"
        which = f"one {weakest.part}" if weakest.units > 1 else weakest.part
        reading += [
            f"If {which} never failed, {measure} would rise by {number(gain, 3)}: no other unit offers more.",
            f"The system is most sensitive to {first.part}: a small gain in its {measure} passes on to the system "
            f"multiplied by {number(first.birnbaum, 3)} (its Birnbaum importance).",
        ]
    if cuts and cuts[0].probability:
        likeliest = f"{cut_text(cuts[0])}, with probability {number(cuts[0].probability, 3)}"
        reading.append(f"The likeliest failures that are enough to stop it: {likeliest}.")
    return reading


def _left_out(why: str) -> str:
    """It is a caution only if the user asked for a time to a target, and gets none."""
    return f"Reliability and the mean time to the first failure are left out. {why[0].upper()}{why[1:]}."


def _cautions(system: System, goal: _Target | None) -> list[str]:
    notes = []
    if system.unused:
        names = ", ".join(system.unused[:20])
        notes.append(f"Defined but not part of the system: {names}. Only what the system line names is counted.")
    if goal and system.why_no_life:
        notes.append(_left_out(system.why_no_life))
    elif goal and goal.time == 0:
        start = chance(system.reliability(0.0))
        notes.append(f"The system is not above the target even when new: p(0) is {start}.")
    return notes


def _explanations(system: System, points: _Points, goal: _Target | None) -> list[str]:
    notes = []
    if system.repair and None in (system.repair.mtbf, system.repair.mttr):
        notes.append("The system changes state too seldom for its MTBF and MTTR to be computed.")
    if system.why_no_life:
        return notes if goal else [*notes, _left_out(system.why_no_life)]
    if system.mean is None:
        notes.append("The mean life is finite, but too long to compute.")
    elif math.isinf(system.mean):
        cause = "a part's tail is too long" if system.tail_power else "parts of fixed reliability never wear out"
        notes.append(f"The mean life is infinite, since {cause}.")
    if goal and goal.time == math.inf:
        when = "only after a time of over 1e307" if system.tail_power else "at no time"
        notes.append(f"The reliability falls to the target {when}.")
    if None in points.hazard:
        notes.append("There is no failure rate at a time by which the system has surely failed.")
    return notes


def _last_steps(
    system: System, points: _Points, goal: _Target | None, ranked: Sequence[Importance], unit: Unit
) -> list[Step]:
    steps = long_run_steps(system.repair, ranked, system, unit) if system.repair else []
    if system.why_no_life:
        return steps
    if system.repair:
        title = f"Reliability with repair, from the Markov chain of {2**system.units} states"
        steps.append(step(title, "p(t)", "P(no failed state is entered by t)", chance(points.p[0], points.q[0])))
    if points.hazard[0] is not None and points.p[0] and points.density[0]:
        filled = f"{operand(points.density[0])}/{operand(points.p[0])}"
        rate = unit.rate(points.hazard[0])
        steps.append(step("Failure rate, with the density ω = −dp/dt", "λ(t)", "ω(t)/p(t)", filled, rate))
    if goal:
        root = f"the t at which p(t) = {number(goal.reliability)}"
        steps.append(step("Time to target", b_life(goal.reliability), root, unit.of(goal.time)))
    return [*steps, step("Mean life, the area under p(t)", "T", "∫p(t)dt", unit.of(system.mean))]
