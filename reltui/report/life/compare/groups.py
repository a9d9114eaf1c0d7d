"""The report on groups: each one's life, and whether they differ."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reltui.core.life.compare.groups import Comparison
from reltui.core.life.fit import LifeFit
from reltui.core.numerics.chi_square import LEVEL, ChiSquareTest
from reltui.core.progress import Progress
from reltui.reading.life.labelled import Labelled
from reltui.reading.roles.records import Records
from reltui.report.laws.notation import b_life
from reltui.report.life.compare.graphs import MOST_COLOURED, observed, paper
from reltui.report.life.compare.parts import (
    Part,
    bounds_sentence,
    part_notes,
    parts_grid,
    parts_working,
    reliability_grid,
    titled,
)
from reltui.report.life.compare.standing import by_failures, life_of, rejects, standing
from reltui.report.life.graphs import reliability_chart
from reltui.report.life.summary import FitOptions, head_data, read_sentences
from reltui.report.model.chart import MUTED, Graph, curve, linear_axis
from reltui.report.model.digits import number, operand, percent, whole
from reltui.report.model.report import (
    Column,
    Figure,
    Report,
    Step,
    Unit,
    gravest_first,
    listed,
    routine_notes,
    step,
)

_TESTS = {"log_rank": "Log-rank", "same_law": "Same law", "same_shape": "Same shape"}
# With more groups than this, their reliabilities are left to the table.
_FEW_GROUPS = 3
_LEAST_P_VALUE = 1e-4


def groups_report(
    records: Records[Labelled], found: Comparison, options: FitOptions, unit: Unit, progress: Progress
) -> Report:
    parts = [Part(one.group, one.fit, one.fits, options, unit, progress) for one in found.groups]
    data, title = found.pooled.data, found.pooled.model.title
    verdict, worst = standing(found, options)
    handed, whose = _fit_for_handoff(found, options)
    cautions, explanations = part_notes("Group", parts)

    def json() -> dict[str, Any]:
        tests = {name: _test_data(getattr(found, name)) for name in _TESTS}
        return head_data(records, data, options) | {
            "shown": found.law if any(part.fit.law for part in parts) else None,
            "groups": [{"group": part.name, "units": part.fit.data.units} | part.data() for part in parts],
            "comparison": {"law": found.law} | tests | {"tested": list(found.tested), "not_tested": found.not_tested},
        }

    counts = [Column("of", [part.fit.data.units for part in parts], whole)]
    if found.log_rank:
        counts.append(Column("expected", found.log_rank.expected, "{:.1f}".format))
    return Report(
        title="Life data by group",
        unit=unit,
        heading=f"{title} by {records.data.column}: {len(parts)} groups",
        figures=_figures(found, parts, worst),
        verdict=verdict,
        reading=[*_reading(found, parts), *bounds_sentence(parts)],
        make_data=json,
        make_graphs=lambda: _graphs(parts, title),
        grids=[
            parts_grid("group", "Each group's failures, life and law", parts, *counts),
            *reliability_grid("group", parts),
        ],
        working=[*_working(found), *parts_working("Group", parts)],
        notes=gravest_first(records, cautions),
        explanations=[*explanations, *routine_notes(records)],
        confidence=options.confidence,
        account=records.account,
        read=read_sentences(records, data),
        subjects=[handed, found] if handed else [],
        whose=whose,
    )


def _test_data(test: ChiSquareTest | None) -> dict[str, float] | None:
    return {"statistic": test.statistic, "df": test.df, "p_value": test.p_value} if test else None


def _p_text(test: ChiSquareTest) -> str:
    return number(test.p_value, 3) if test.p_value >= _LEAST_P_VALUE else f"under {number(_LEAST_P_VALUE)}"


def _figures(found: Comparison, parts: Sequence[Part], worst: str | None) -> list[Figure]:
    """The worst group comes first, and then the others from the shortest life up."""
    options = parts[0].options
    order = sorted(range(len(parts)), key=lambda i: (parts[i].name != worst, life_of(found.groups[i], options)))
    lives = [parts[index].figure("target", f"group_{index}", b_life(options.target)) for index in order]
    tests = [
        Figure(name, f"{label} p-value", "", _p_text(test), test.p_value)
        for name, label in _TESTS.items()
        if (test := getattr(found, name))
    ]
    chances = [
        parts[index].figure(f"reliability_{place}", f"group_{index}", f"p({number(time)})")
        for place, time in enumerate(options.times[:1])
        for index in order
    ]
    return [*lives, *tests, *(chances if len(parts) <= _FEW_GROUPS else ())]


def _reading(found: Comparison, parts: Sequence[Part]) -> list[str]:
    title, sentences = found.pooled.model.title, []
    if ranks := found.log_rank:
        finding = "finds that the groups differ" if rejects(ranks) else "finds no more difference than chance gives"
        sentences.append(f"The log-rank test, which assumes no law, {finding} (p-value {_p_text(ranks)}).")
        if rejects(ranks):
            ranked = by_failures(found)
            told = [
                f"{one.group} had {one.fit.data.failures} in place of {expected:.1f}"
                for one, expected in (ranked[0], ranked[-1])
            ]
            sentences.append(f"Against the failures expected of groups that are alike, {told[0]}, and {told[1]}.")
    if test := found.same_law:
        finding = "fits clearly worse than" if rejects(test) else "fits about as well as"
        sentences.append(f"One {title} law for all {finding} one for each group (p-value {_p_text(test)}).")
    if test := found.same_shape:
        finding = "The shapes differ, so which group is better can change with age"
        if not rejects(test):
            finding = "The groups may share one shape, and so age in the same way"
        sentences.append(f"{finding} (p-value {_p_text(test)}).")
    if found.same_law and (left_out := [part.name for part in parts if part.name not in found.tested]):
        sentences.append(f"The tests of one law and one shape leave out {titled('group', left_out)}, with no estimate.")
    sentences += [f"There is no {_TESTS[name].lower()} test. {why}" for name, why in found.not_tested.items()]
    if deciding := found.log_rank or found.same_law:
        rule = (
            f"A p-value is the chance of so large a difference between like groups; under {percent(LEVEL)} it counts."
        )
        sentences.append(rule if rejects(deciding) else f"{rule} Few failures can hide a real difference.")
    if len(parts[0].fits) > 1:
        sentences.append(f"Every group has the same kind of law: {title}, chosen on their AICc together.")
    if parts[0].options.method != "mle":
        sentences.append("The lines are from rank regression, but the tests compare maximum-likelihood fits.")
    return sentences


def _fit_for_handoff(found: Comparison, options: FitOptions) -> tuple[LifeFit | None, str]:
    """One law for all if nothing tells the groups apart, and otherwise that of the shortest life."""
    if found.same_law and not rejects(found.same_law) and not rejects(found.log_rank):
        return found.pooled, " of all the groups together"
    lives = {group: group.fit.law.time_at(options.target) for group in found.groups if group.fit.law}
    if not lives:
        return None, ""
    weakest = min(lives, key=lives.__getitem__)
    return weakest.fit, f" of group {weakest.group} (shortest {b_life(options.target)})"


def _graphs(parts: Sequence[Part], title: str) -> list[Graph]:
    if not any(part.fit.data.failures for part in parts):
        return []
    x = linear_axis(parts[0].unit.axis(), *(part.fit.data.longest for part in parts))
    drawn = []
    for slot, part in enumerate(parts):
        drawn.append(observed(part.name, part.fit.data, slot % MUTED))
        if part.fit.law and len(parts) <= MOST_COLOURED:
            fitted = curve("", np.linspace(0.0, x.high, 160), part.fit.law.reliability, slot)
            drawn.append(fitted._replace(style="dotted"))
    return [
        paper(parts, f"{title} probability plot"),
        reliability_chart("Each group's reliability p(t)", x, drawn),
    ]


def _working(found: Comparison) -> list[Step]:
    steps = []
    if ranks := found.log_rank:
        lines = [
            "E = Σ d·s, over the failure times: d fail of n at risk, and s is the group's share of n",
            "V = Σ d·(n − d)/(n − 1)·s·(1 − s); between two groups, −s·s' in place of s·(1 − s)",
            *(
                f"{group.group}: O = {group.fit.data.failures} failed, E = {number(expected)}"
                for group, expected in zip(found.groups, ranks.expected, strict=True)
            ),
            f"χ² = (O − E)'·V^−1·(O − E) = {number(ranks.statistic)}",
            _chance_line(ranks),
        ]
        steps.append(Step("The log-rank test", tuple(lines)))
    compared = found.log_likelihoods
    if "separate" in compared:
        total = listed([f"ln L({name})" for name in found.tested])
        steps.append(step("A law for each group", "ln L", total, number(compared["separate"])))
    for name, shared in (("same_law", "one law"), ("same_shape", "one shape")):
        if test := getattr(found, name):
            filled = f"2·({number(compared['separate'])} − {operand(compared[name])})"
            worked = step(
                f"The test of {shared} for all", "χ²", f"2·(ln L − ln L with {shared})", filled, number(test.statistic)
            )
            steps.append(worked._replace(lines=(*worked.lines, _chance_line(test))))
    return steps


def _chance_line(test: ChiSquareTest) -> str:
    value = f"= {number(test.p_value)}" if test.p_value else "< 1e-300"
    return f"degrees of freedom = {test.df}, p-value {value}"
