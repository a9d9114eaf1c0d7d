"""The test of fit in a fit's report: its sentence, working, table and graph."""

from dataclasses import replace
from typing import Any

import numpy as np

from reltui.core.life.fit import LifeFit
from reltui.core.life.goodness.pearson import LEAST_EXPECTED, Cells, chi_square_law
from reltui.core.life.goodness.test import COMPLETE, Goodness
from reltui.core.numerics.chi_square import LEVEL
from reltui.report.model.chart import MUTED, Chart, chart, linear_axis, series
from reltui.report.model.digits import number, percent, whole
from reltui.report.model.report import Column, Grid, Report, Step, Unit, ends, json_rows, listed, step

# With fewer failures than this, a wrong law usually passes.
WEAK = 20
# A smaller p-value may have underflowed.
LEAST_P = 1e-300


def goodness_data(goodness: Goodness) -> dict[str, Any]:
    names = ("test", "statistic", "df", "p_value", "reason", "samples", "units")
    found = {name: getattr(goodness, name) for name in names}
    if cells := goodness.cells:
        found["cells"] = json_rows(
            len(cells.start), start=cells.start, end=cells.end, observed=cells.observed, expected=cells.expected
        )
    return found


def with_goodness(report: Report, fit: LifeFit, goodness: Goodness | None) -> Report:
    """`fit` is the one shown. With no `goodness`, the test was left for later."""
    if goodness is None:
        return replace(report, reading=[*report.reading, "The test of fit has not finished."], provisional=True)
    if goodness.test is None:
        return replace(report, reading=[*report.reading, f"There is no test of fit. {goodness.reason}"])
    unit, cells, place = report.unit, goodness.cells, 0 if goodness.rejected else 1
    return replace(
        report,
        reading=[*report.reading[:place], _sentence(fit, goodness), *report.reading[place:]],
        make_graphs=lambda: [*report.make_graphs(), _graph(fit, goodness, unit)],
        grids=[*report.grids, _grid(cells, unit)] if cells else report.grids,
        working=[*report.working, *(_pearson_steps(fit, goodness, cells) if cells else _bootstrap_steps(goodness))],
    )


def _p_text(goodness: Goodness) -> str:
    p = goodness.p_value or 0.0
    if goodness.samples and p < 1.5 / (goodness.samples + 1):
        return f"p ≤ {number(p, 2)}"
    return f"p < {number(LEAST_P)}" if p < LEAST_P else f"p = {number(p, 3 if abs(p - LEVEL) < 0.001 else 2)}"


def _sentence(fit: LifeFit, goodness: Goodness) -> str:
    name = "Pearson's χ²" if goodness.cells else "Anderson-Darling"
    test = f"the test of fit ({name}, {_p_text(goodness)})"
    if goodness.rejected:
        sentence = f"{fit.model.title} fails {test}: chance alone would seldom put the data so far from the law."
    else:
        sentence = f"{fit.model.title} passes {test}: chance can explain the gap between the data and the law."
        if fit.data.failures < WEAK:
            sentence += " With so few failures, a wrong law often passes too."
    if goodness.samples and goodness.units != fit.data.units:
        sentence += f" The test took a random {whole(goodness.units)} of the units."
    return sentence


def rejection(fit: LifeFit, goodness: Goodness) -> str:
    caution = (
        f"{fit.model.title} fails the test of fit ({_p_text(goodness)}), so its figures may mislead. "
        "See on the plot where the points leave the line: there may be two causes of failure, or another law."
    )
    if goodness.tied:
        caution += " Many failures share an age: if they were found at inspections, give them as intervals."
    return caution


def _grid(cells: Cells, unit: Unit) -> Grid:
    columns = (
        Column("from", cells.start),
        Column(unit.axis("to"), cells.end),
        Column("observed O", cells.observed, whole),
        Column("expected E", cells.expected),
        Column("(O − E)²/E", cells.terms),
    )
    return Grid("chi-square", "χ²", "Pearson's χ²: failures observed and expected", columns, extra=True)


def _decision(goodness: Goodness) -> str:
    return f"{'rejected' if goodness.rejected else 'not rejected'} at {percent(LEVEL)}"


def _pearson_steps(fit: LifeFit, goodness: Goodness, cells: Cells) -> list[Step]:
    size, df, terms = len(cells.start), goodness.df or 1, cells.terms
    lines = [
        f"{number(cells.start[i])} to {number(cells.end[i])}: O = {whole(cells.observed[i])}, "
        f"E = {number(cells.expected[i])}, (O − E)²/E = {number(terms[i])}"
        for i in range(min(size, 30))
    ]
    if size > len(lines):
        lines.append("… and the rest in the χ² table")
    rule = f"E = {goodness.units}·(p(from) − p(to)), with cells merged until each expects {LEAST_EXPECTED}"
    added = listed([number(terms[i]) for i in ends(size)], count=size)
    return [
        Step("Test of fit: failures observed, O, and expected, E", (rule, *lines)),
        step("Pearson's χ²", "χ²", "Σ (O − E)²/E", added, number(goodness.statistic)),
        step("Degrees of freedom", "df", "cells − 1 − parameters", f"{size} − 1 − {fit.free_parameters}", str(df)),
        Step(
            "Decision",
            (
                f"χ²({number(1 - LEVEL)}; {df}) = {number(chi_square_law(df).time_at(LEVEL))} is the most that passes",
                f"p-value = {number(goodness.p_value)}: {_decision(goodness)}",
            ),
        ),
    ]


def _bootstrap_steps(goodness: Goodness) -> list[Step]:
    samples = goodness.samples or 0
    as_far = round((goodness.p_value or 0) * (samples + 1)) - 1
    if goodness.test == COMPLETE:
        formula, meaning = (
            "−n − Σ (2i − 1)·(ln q(tᵢ) + ln p(uᵢ))/n",
            "tᵢ is the i-th shortest life, and uᵢ the i-th longest",
        )
    else:
        formula = "∫ (seen − expected)²/(n·q·p) dq"
        meaning = "failures by each age; a censored unit is spread over the ages that it may fail at"
    return [
        Step(
            "Test of fit: Anderson-Darling, at the maximum-likelihood estimate",
            (f"A² = {formula}", f"= {number(goodness.statistic)}", f"n = {goodness.units}; {meaning}"),
        ),
        Step(
            "Its p-value, by a seeded bootstrap",
            (
                f"{samples} samples from the fitted law, each observed as the data were, and refitted",
                f"{as_far} of them have an A² as large",
                f"p-value = ({as_far} + 1)/({samples} + 1) = {number(goodness.p_value)}: {_decision(goodness)}",
            ),
        ),
    ]


def _graph(fit: LifeFit, goodness: Goodness, unit: Unit) -> Chart:
    if cells := goodness.cells:
        index = np.arange(1.0, len(cells.start) + 1)
        drawn = series("expected", index, cells.expected), series("observed", index, cells.observed, "points", 1)
        x = linear_axis("cell of the χ² table", index, zero=False)
        return chart("goodness", "Test", "Failures observed and expected", x, "units", *drawn)
    assert goodness.excess
    age, seen, lower, upper = goodness.excess
    x = linear_axis(unit.axis(), fit.data.longest)
    within = (age >= 0) & (age <= fit.data.longest)
    lines = (
        series("95% by chance", age[within], lower[within], "dotted", MUTED),
        series("", age[within], upper[within], "dotted", MUTED),
        series("data", age[within], seen[within], slot=1),
    )
    return chart("goodness", "Test", "Failures seen less those expected", x, "excess failures", *lines)
