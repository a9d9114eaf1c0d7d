"""The report of an age-replacement policy."""

import numpy as np

from reltui.core.decisions.replacement import Replacement
from reltui.report.model.chart import Graph, chart, linear_axis, series
from reltui.report.model.digits import number, operand, percent
from reltui.report.model.report import Figure, Report, Step, Unit, chance_figure, figure, step

# A saving under this share is not worth a maintenance plan.
SLIGHT = 0.01
# The graph does not reach for a replacement age that a smaller share of the parts survives to.
_LEAST_SURVIVING = 1e-9


def _advice(plan: Replacement, unit: Unit) -> tuple[str, list[str]]:
    """The verdict, and the same in sentences."""
    if (age := plan.interval) is None:
        return "Replace parts only when they fail", [plan.reason or ""]
    if plan.supported is False:
        return "No proof of wear-out: run to failure", [
            f"Replacing at {unit.of(age)} saves {percent(plan.saving)} only if the shape is truly "
            f"{number(plan.law.shape, 3)}. At a constant rate it would only add to the cost.",
            "More failures would narrow the shape's bounds, and could show wear-out.",
        ]
    policy = f"Replace each part when it fails or reaches {unit.of(age)}, whichever comes first."
    if plan.saving < SLIGHT:
        slight = f"That saves under {percent(SLIGHT)}, so in practice run to failure."
        return "Planned replacement saves next to nothing", [policy, slight]
    of_shape = "The shape is taken as exact: if it is an estimate, give its lower bound too."
    if plan.supported:
        of_shape = "The shape's lower bound is above 1, which shows that the part wears out."
    return f"Replace at {number(age, 4)} {unit.short}: saves {percent(plan.saving)}", [policy, of_shape]


def _wear_out_step(low: float) -> Step:
    found = "> 1: wear-out is shown" if low > 1 else "≤ 1: the rate may be constant"
    return Step("Whether the part wears out", (f"δ(lower) = {number(low)} {found}",))


def replacement_report(plan: Replacement, unit: Unit) -> Report:
    law, age, baseline = plan.law, plan.interval, plan.run_to_failure_cost_rate
    planned, failure = operand(plan.planned_cost), operand(plan.failure_cost)
    figures = [
        figure("run_to_failure_cost_rate", "Cost, run to failure", "", baseline, unit.per),
        figure("mean", "Mean life", "T", law.mean, unit.short),
    ]
    working = [
        step("Running to failure", "cost", "c(failure)/T", f"{failure}/{operand(law.mean)}", unit.rate(baseline))
    ]
    if age is not None:
        p, q, served = law.reliability(age), law.unreliability(age), operand(float(plan.time_in_service(age)))
        figures[:0] = [
            figure("interval", "Cheapest age" if plan.supported is False else "Replace at age", "t", age, unit.short),
            figure("cost_rate", "Cost, with the plan", "", plan.cost_rate, unit.per),
        ]
        figures[3:3] = [
            Figure("saving", "Saving", "", percent(plan.saving), plan.saving),
            chance_figure("unreliability", "Fail before that age", "q(t)", q, p),
        ]
        condition = f"{operand(law.hazard(age))}·{served} − {operand(q)} = {planned}/({failure} − {planned})"
        filled = f"({planned}·{operand(p)} + {failure}·{operand(q)})/{served}"
        working[:0] = [
            Step(
                "The age at which the cost stops falling",
                ("λ(t)·∫p − q(t) = c(planned)/(c(failure) − c(planned))", condition, f"t = {unit.of(age)}"),
            ),
            step(
                "Replacing at that age",
                "cost",
                "(c(planned)·p(t) + c(failure)·q(t))/∫p",
                filled,
                unit.rate(plan.cost_rate),
            ),
        ]
    verdict, reading = _advice(plan, unit)
    heading, notes = "The cheapest age to replace at", []
    if plan.shape_low is not None:
        working.append(_wear_out_step(plan.shape_low))
        if age is not None and not plan.supported:
            heading = "The cheapest age, if it wears out"
            notes.append(
                f"The shape may be as low as {number(plan.shape_low, 3)}, so replacing early may save nothing. "
                "A shape of 1 is a constant failure rate, at which a new part is no better than an old one. "
                "A bound that was taken from a fit is adjusted for few failures, and so is lower than Fit's default."
            )

    def graphs() -> list[Graph]:
        x = linear_axis(
            unit.axis("age"),
            min(law.time_at(0.02), 2.5 * (age or law.mean)),
            min(age or 0.0, law.time_at(_LEAST_SURVIVING)),
        )
        t = np.linspace(x.high / 400, x.high, 200)
        y = linear_axis(f"cost {unit.per}", min(1.4 * baseline, 4 * plan.cost_rate))
        drawn = (
            series("run to failure", [0, x.high], [baseline] * 2, "dotted", 1),
            series("planned", t, plan.cost_rate_at(t)),
        )
        mark = None if age is None else (age, plan.cost_rate)
        return [chart("cost", "Cost", "Cost rate against replacement age", x, y, *drawn, mark=mark)]

    names = (
        "status",
        "reason",
        "interval",
        "cost_rate",
        "run_to_failure_cost_rate",
        "saving",
        "shape_low",
        "supported",
    )
    return Report(
        title="Replacement",
        unit=unit,
        heading=heading,
        figures=figures,
        verdict=verdict,
        reading=reading,
        make_data=lambda: {name: getattr(plan, name) for name in names},
        make_graphs=graphs,
        working=working,
        notes=notes,
        derived=law.parameters,
    )
