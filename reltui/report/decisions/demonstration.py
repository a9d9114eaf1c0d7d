"""The report of a demonstration test plan."""

from dataclasses import replace
from typing import Any

import numpy as np

from reltui.core.checks import TINY
from reltui.core.decisions.demonstration import Plan, lifetimes_needed
from reltui.report.model.chart import LARGEST_LIMIT, Axis, Chart, Graph, chart, linear_axis, series
from reltui.report.model.digits import chance, counted, number, operand, percent, whole
from reltui.report.model.report import Column, Grid, Report, Step, Unit, chance_figure, count_figure, figure, step

# The usual aim for the chance that a good product passes.
_ADEQUATE_POWER = 0.8


def plan_report(plan: Plan, unit: Unit, shape_given: bool) -> Report:
    passing = "pass if none fails" if not plan.failures else f"allow {counted(plan.failures, 'failure')}"
    if plan.units and plan.reliability:
        goal, level = plan.reliability, f"a reliability of {chance(plan.reliability)}"
        better, worth = 1 - (1 - goal) / 2, "half the failure probability"
        figures = [
            count_figure("units", "Units to test", "n", plan.units),
            figure("lifetimes", "Test length", "L", plan.lifetimes, "× mission"),
        ]
        verdict = f"Test {counted(plan.units, 'unit')}; {passing}"
        units = np.unique(np.geomspace(max(plan.failures + 1, plan.units / 5), 3 * plan.units, 24).round())
        lengths, length_label = lifetimes_needed(plan, units), "length, missions"
        true = goal ** np.linspace(0, 1.3, 100)
        x, mark = linear_axis("true reliability", true, zero=False), (plan.units, plan.lifetimes or 1.0)
        working = _reliability_working(plan, plan.units, goal)
    else:
        goal, total = plan.mtbf or 0.0, plan.test_time or 0.0
        level, better, worth = f"an MTBF of {unit.of(goal)}", 2 * goal, "twice that MTBF"
        figures = [figure("test_time", "Total test time", "", total, unit.short)]
        verdict = f"Run {unit.of(total)}; {passing}"
        units = np.arange(1.0, 21.0)
        lengths, length_label, mark = total / units, unit.axis("time each"), (1, total)
        x = linear_axis(unit.axis("true MTBF"), min(goal + 8 * total / (plan.failures + 1) ** 1.5, LARGEST_LIMIT))
        true = np.linspace(x.high / 1000, x.high, 100)
        quantile = f"χ²({number(plan.confidence)}; {2 * plan.failures + 2})"
        sides = f"{operand(goal)}·{quantile}/2", f"{operand(goal)}·{operand(2 * (total / goal))}/2"
        working = [step("Total test time", "time", "MTBF·χ²(C; 2f + 2)/2", *sides, unit.of(total))]
    consumer_risk, power = plan.pass_probability([goal, better]).tolist()
    figures += [
        count_figure("failures", "Failures allowed", "f", plan.failures),
        chance_figure("pass_at_goal", "Passes if just at goal", "", consumer_risk),
        chance_figure("pass_twice_as_good", "Passes if twice as good", "", power),
    ]
    reading = [
        f"Passing shows {level} at {percent(plan.confidence)} one-sided confidence.",
        f"A product with {worth} passes {percent(power)} of the time.",
    ]
    if power < _ADEQUATE_POWER:
        reading[-1] += " Allowing more failures, in a larger test, raises that."

    def graphs() -> list[Graph]:
        trade = chart(
            "trade", "Trade", "Plans that show the same", "units", length_label, series("", units, lengths), mark=mark
        )
        curve = series("", true, plan.pass_probability(np.maximum(true, TINY)))
        return [
            trade,
            Chart(
                "passing", "Passing", "Chance of passing", x, Axis("chance", 0.0, 1.0), (curve,), (goal, consumer_risk)
            ),
        ]

    data: dict[str, Any] = {name: value for name, value in vars(plan).items() if value is not None}
    columns = Column("units", units, whole), Column(length_label, lengths)
    explanations = []
    if plan.units and not shape_given:
        explanations.append(
            "Plans of other lengths assume a constant failure rate. Give the Weibull shape if it is not."
        )
    return Report(
        title="Test plan",
        unit=unit,
        heading=f"To show {level}",
        figures=figures,
        verdict=verdict,
        reading=reading,
        make_data=lambda: data | {"pass_probability": {"at_goal": consumer_risk, "twice_as_good": power}},
        make_graphs=graphs,
        grids=[Grid("table", "Table", "Plans that show the same", columns, extra=True)],
        working=working,
        explanations=explanations,
    )


def _reliability_working(plan: Plan, units: int, goal: float) -> list[Step]:
    survives = goal ** ((plan.lifetimes or 1.0) ** (plan.shape or 1.0))
    tried = [n for n in (units - 1, units) if n > plan.failures]
    chances = [float(replace(plan, units=n).pass_probability(goal)) for n in tried]
    lines = [
        f"n = {n}: P = {number(value)}, {'enough' if n == units else 'too high'}"
        for n, value in zip(tried, chances, strict=True)
    ]
    rule = f"P = Σ C(n, j)·(1 − r)^j·r^(n − j), j = 0…{plan.failures}, at most 1 − C = {number(1 - plan.confidence)}"
    filled = f"{chance(goal)}^({operand(plan.lifetimes)}^{operand(plan.shape)})"
    return [
        step("A unit at the goal survives the test", "r", "R^(L^δ)", filled, chance(survives)),
        Step("The least n", (rule, *lines)),
    ]
