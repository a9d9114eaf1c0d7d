"""The report of a stock of spares."""

import numpy as np

from reltui.core.fleet.spares import Demand, NegativeBinomial, Poisson, Spares, demand_of, least_stock
from reltui.report.model.chart import Graph, chart, linear_axis, series
from reltui.report.model.digits import chance, counted, number, operand, percent, whole
from reltui.report.model.report import (
    Column,
    Grid,
    Report,
    Step,
    Unit,
    chance_figure,
    count_figure,
    figure,
    if_it_fits,
    json_rows,
    step,
)

_MOST_ROWS = 40
# The table leaves out the stocks that are this unlikely to last, or to run out.
_TAIL = 1e-3
# The verdict gives the probability in hundredths of a percent.
_STEPS = 10_000


def _stocks(plan: Spares, demand: Demand) -> list[int]:
    """Every stock that matters, or evenly spaced ones, and always the answer with its neighbours."""
    low = max(min(least_stock(demand, _TAIL), plan.spares - 1), 0)
    high = max(least_stock(demand, 1 - _TAIL), plan.spares + 1, 3)
    every = (high - low) // _MOST_ROWS + 1
    return sorted({*range(low, high, every), high, max(plan.spares - 1, 0), plan.spares, plan.spares + 1})


def _verdict(plan: Spares) -> str:
    stock = f"Hold {counted(plan.spares, 'spare')}" if plan.spares else "No spare is needed"
    # Rounding must not promise more than is so.
    sure = "over 99.99%" if plan.risk < 1 / _STEPS else percent(np.floor(plan.probability * _STEPS) / _STEPS, 4)
    return if_it_fits(f"{stock}: {sure} sure to last", stock)


def _reading(plan: Spares, unit: Unit) -> list[str]:
    of_rate = "The rate is taken as exact: if it is an estimate, give the number of failures that it came from."
    if plan.failures:
        if_exact = least_stock(Poisson(plan.expected), plan.confidence)
        of_rate = f"The stock allows for the error in a rate that comes from {counted(plan.failures, 'failure')}."
        if if_exact != plan.spares:
            of_rate += f" An exact rate would need {counted(if_exact, 'spare')}."
    return [
        f"In {unit.of(plan.time)}, the fleet has {number(plan.expected)} failures on average, at this rate.",
        "That assumes a constant rate, one spare for each failure, and no deliveries or repairs meanwhile.",
        of_rate,
    ]


def _demand_working(plan: Spares, demand: Demand) -> list[Step]:
    m, title = operand(plan.expected), "The chance of at most s failures"
    if not isinstance(demand, NegativeBinomial):
        return [step(title, "P(s)", "Σ m^k·e^(−m)/k!, for k from 0 to s", f"Σ {m}^k·e^(−{m})/k!")]
    seen, r = demand.failures, operand(demand.size)
    return [
        step("The size of the negative binomial demand", "r", "R + 0.5", f"{seen} + 0.5", number(demand.size)),
        step(
            "Its probability, from the exposure E = R/λ",
            "p",
            "E/(E + N·t)",
            "R/(R + m)",
            f"{seen}/({seen} + {m})",
            chance(demand.p, demand.q),
        ),
        step(
            title,
            "P(s)",
            "Σ Γ(r + k)/(Γ(r)·k!)·p^r·(1 − p)^k, for k from 0 to s",
            f"Σ Γ({r} + k)/(Γ({r})·k!)·{operand(demand.p)}^{r}·{operand(demand.q)}^k",
        ),
    ]


def _working(plan: Spares, demand: Demand) -> list[Step]:
    s, wanted = plan.spares, chance(plan.confidence)
    product = f"{operand(plan.rate)}·{plan.units}·{operand(plan.time)}"
    tried = [f"P({s}) = {chance(plan.probability, plan.risk)} ≥ {wanted}", f"s = {s}"]
    if s:
        tried.insert(0, f"P({s - 1}) = {chance(*demand.chances(s - 1))} < {wanted}")
    return [
        step("The failures to expect", "m", "λ·N·t", product, number(plan.expected)),
        *_demand_working(plan, demand),
        Step("The least stock that reaches the confidence", tuple(tried)),
    ]


def spares_report(plan: Spares, unit: Unit) -> Report:
    demand = demand_of(plan.expected, plan.failures)
    stocks = _stocks(plan, demand)
    enough, short = zip(*map(demand.chances, stocks), strict=True)
    figures = [
        count_figure("spares", "Spares to hold", "s", plan.spares),
        figure("expected", "Failures expected", "m", plan.expected),
        chance_figure("probability", "Stock lasts", "P(s)", plan.probability, plan.risk),
        chance_figure("risk", "Stock runs out", "", plan.risk, plan.probability),
    ]
    columns = (
        Column("Stock", stocks, whole),
        Column("Lasts", enough, texts=list(map(chance, enough, short))),
        Column("Runs out", short, texts=list(map(chance, short, enough))),
        Column("Choice", ["hold this" if stock == plan.spares else "" for stock in stocks], None),
    )

    def graphs() -> list[Graph]:
        x, y = linear_axis("spares", stocks, zero=False), linear_axis("probability", 1.0)
        drawn = (
            series("confidence", [x.low, x.high], [plan.confidence] * 2, "dotted", 1),
            series("stock lasts", stocks, enough, "steps"),
        )
        title = "The chance that the stock lasts"
        return [chart("stock", "Chance", title, x, y, *drawn, mark=(plan.spares, plan.probability))]

    names = ("expected", "spares", "probability", "risk", "confidence", "rate", "failures")
    table = json_rows(len(stocks), spares=stocks, probability=enough, risk=short)
    return Report(
        title="Spares",
        unit=unit,
        heading=f"Spares for {counted(plan.units, 'unit')}",
        figures=figures,
        verdict=_verdict(plan),
        reading=_reading(plan, unit),
        make_data=lambda: {name: getattr(plan, name) for name in names} | {"stocks": table},
        make_graphs=graphs,
        grids=[Grid("stocks", "Table", "Stock against probability", columns)],
        working=_working(plan, demand),
        derived={"rate": plan.rate, "mtbf": 1 / plan.rate},
    )
