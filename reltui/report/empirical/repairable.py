"""The reports of MTBF, repair time and availability."""

from typing import Any

import numpy as np

from reltui.core.empirical.repairable import Availability, Mtbf, Mttr, availability
from reltui.core.numerics.chi_square import LEVEL
from reltui.reading.roles.records import Records
from reltui.report.model.chart import LARGEST_LIMIT, Graph, chart, largest_bars, linear_axis, series
from reltui.report.model.digits import chance, counted, number, operand, percent, whole
from reltui.report.model.report import (
    Column,
    Grid,
    Report,
    Step,
    Unit,
    chance_figure,
    count_figure,
    ends,
    figure,
    gravest_first,
    if_it_fits,
    json_rows,
    listed,
    routine_notes,
    rows_read,
    step,
)

HOURS_IN_A_YEAR = 8760


def mtbf_report(records: Records[Mtbf], unit: Unit, mttr: float | None) -> Report:
    result, count = records.data, len(records.data.items)
    up = availability(result.mtbf, mttr) if mttr is not None and result.mtbf else None
    figures = [
        figure("mtbf", "Pooled MTBF", "", result.mtbf, unit.short, result.bounds),
        figure("series_mtbf", "MTBF in series", "", result.series_mtbf, unit.short),
        figure("series_rate", "Series failure rate", "λ", result.series_rate, unit.per),
    ]
    if up:
        figures.append(chance_figure("availability", "Availability, pooled", "K", up.availability, up.unavailability))
    reading = [
        "Pooled: how long does one item run between failures, if all are alike?",
        "In series: how long does a system run, if it needs every one of these items?",
        f"In brackets are the two-sided {percent(result.confidence)} confidence bounds. "
        "They assume a constant failure rate, and a test that ended at a set time.",
    ]
    reason = None if result.failures else "With no failures the MTBF has no estimate, only a lower bound."
    shares = result.shares if result.shares is not None else result.rates[:0]

    def data() -> dict[str, Any]:
        pooled = {"failures": result.failures, "time": result.time, "mtbf": result.mtbf, "bounds": result.bounds}
        items: dict[str, Any] = {
            "item": result.items,
            "failures": result.item_failures.astype(np.int64),
            "time": result.item_times,
        }
        return {
            "status": "no_estimate" if reason else "ok",
            "reason": reason,
            "rows": records.rows,
            "confidence": result.confidence,
            "pooled": pooled,
            "series": {"rate": result.series_rate, "mtbf": result.series_mtbf},
            "items": json_rows(count, **items, rate=result.rates, share=shares),
            **({} if mttr is None else {"mttr": mttr, "availability": up.availability if up else None}),
        }

    columns = (
        Column("item", result.items, None),
        Column("failures", result.item_failures, whole),
        Column(unit.axis("time"), result.item_times),
        Column(f"λ, {unit.per}", result.rates),
        Column("share", shares, percent),
    )
    verdict = f"One failure in {unit.of(result.mtbf)} on average"
    if reason:
        verdict = f"No failures: MTBF is over {unit.of(result.bounds[0])}"
    elif count > 1:
        verdict = _worst_item(result)

    def graphs() -> list[Graph]:
        if reason:
            return []
        return [largest_bars("shares", "Shares", "Share of the series failure rate", result.items, shares, percent)]

    return Report(
        title="Mean time between failures",
        heading=f"{counted(result.failures, 'failure')} of {counted(count, 'item')}",
        unit=unit,
        figures=figures,
        verdict=verdict,
        reading=[*([reason] if reason else []), *reading],
        make_data=data,
        make_graphs=graphs,
        grids=[Grid("items", "Items", "By item", columns)],
        working=[*_mtbf_working(result, unit), *(_availability_working(up) if up else [])],
        notes=gravest_first(records, []),
        explanations=routine_notes(records),
        account=records.account,
        read=rows_read(records, f"{counted(result.failures, 'failure')} in {unit.of(result.time)}"),
        confidence=result.confidence,
        subjects=[result, up] if up else [result],
    )


def _worst_item(result: Mtbf) -> str:
    """The item with the highest rate, and whether chance could have put some item that far above the rest.

    Among like items, one's failures are binomial in its share of the time. Bonferroni's bound allows for the choice.
    """
    from scipy.special import betainc

    worst = int(np.argmax(result.rates))
    if np.count_nonzero(result.rates == result.rates[worst]) > 1:
        return "No one item fails most often"
    name, own = result.items[worst], result.item_failures[worst]
    tail = betainc(own, result.failures - own + 1, result.item_times[worst] / result.time)
    if len(result.items) * tail < LEVEL:
        return f"Fails most often: {name}"
    return if_it_fits(f"Fails most often, maybe by chance: {name}", f"{name} fails most, maybe by chance")


def _mtbf_working(result: Mtbf, unit: Unit) -> list[Step]:
    r, total, shown, count = result.failures, operand(result.time), ends(len(result.items)), len(result.items)
    tail = (1 - result.confidence) / 2
    steps = []
    if r:
        times = listed([number(result.item_times[i]) for i in shown], count=count)
        failures = listed([whole(result.item_failures[i]) for i in shown], count=count)
        steps.append(
            step("Like items, pooled", "MTBF", "Σt/Σn", f"({times})/({failures})", f"{total}/{r}", unit.of(result.mtbf))
        )
    sides = [("Lower", 1 - tail, "2r + 2", 2 * r + 2)]
    if r:
        sides.append(("Upper", tail, "2r", 2 * r))
    for (side, level, rule, freedom), bound in zip(sides, result.bounds, strict=False):
        filled = (f"2·{total}/χ²({number(level)}; {freedom})", f"2·{total}/{operand(2 * (result.time / bound))}")
        steps.append(step(f"{side} bound", "MTBF", f"2·Σt/χ²({number(level)}; {rule})", *filled, unit.of(bound)))
    rates = listed([f"{whole(result.item_failures[i])}/{operand(result.item_times[i])}" for i in shown], count=count)
    steps.append(step("Unlike items in series", "λ", "Σ n/t", rates, unit.rate(result.series_rate)))
    if r:
        steps.append(
            step("MTBF of the series", "MTBF", "1/λ", f"1/{operand(result.series_rate)}", unit.of(result.series_mtbf))
        )
    return steps


def mttr_report(records: Records[Mttr], unit: Unit) -> Report:
    result, count = records.data, len(records.data.groups)
    terms = [f"{operand(result.means[i])}·{operand(result.weights[i])}" for i in ends(count)]
    working = [
        step(f"Mean of {group}", "mean", "Σt/n", f"{operand(mean * repairs)}/{whole(repairs)}", unit.of(mean))
        for group, mean, repairs in zip(result.groups[:20], result.means, result.counts, strict=False)
    ]
    if count > 1:
        working.append(
            step(
                "Mean time to repair",
                "MTTR",
                "Σ group mean·group share",
                listed(terms, count=count),
                unit.of(result.mttr),
            )
        )
    columns = (
        Column("group", result.groups, None),
        Column("repairs", result.counts, whole),
        Column("weight", result.weights),
        Column(unit.axis("mean"), result.means),
    )
    found = f"{counted(result.repairs, 'repair')} in {counted(count, 'group')}"
    downtime = result.means * result.weights
    verdict = f"A repair takes {unit.of(result.mttr)} on average"
    if count > 1 and result.mttr:
        verdict = f"Most downtime: {result.groups[int(np.argmax(downtime))]}"
        if np.count_nonzero(np.isclose(downtime, downtime.max(), rtol=1e-9, atol=0)) > 1:
            verdict = "No one group has the most downtime"

    def data() -> dict[str, Any]:
        groups = json_rows(
            count,
            group=result.groups,
            count=result.counts.astype(np.int64).tolist(),
            weight=result.weights,
            mean=result.means,
        )
        return {"rows": records.rows, "repairs": result.repairs, "mttr": result.mttr, "groups": groups}

    return Report(
        title="Mean time to repair",
        heading=found,
        unit=unit,
        figures=[
            figure("mttr", "Mean time to repair", "MTTR", result.mttr, unit.short),
            count_figure("repairs", "Repairs", "n", result.repairs),
            figure("downtime", "Total downtime", "", result.mttr * result.repairs, unit.short),
        ],
        verdict=verdict,
        make_data=data,
        make_graphs=lambda: [
            largest_bars("means", "Means", "Mean repair time by group", result.groups, result.means, unit.of)
        ],
        grids=[Grid("groups", "Groups", "By group", columns)],
        working=working,
        notes=gravest_first(records, []),
        explanations=routine_notes(records),
        account=records.account,
        read=rows_read(records, found),
        subjects=[result],
    )


def _availability_working(result: Availability) -> list[Step]:
    up, down = operand(result.mtbf), operand(result.mttr)
    share_up, share_down = chance(result.availability, result.unavailability), chance(result.unavailability)
    return [
        step("Availability", "K", "MTBF/(MTBF + MTTR)", f"{up}/({up} + {down})", share_up),
        step("Unavailability", "1 − K", "MTTR/(MTBF + MTTR)", f"{down}/({up} + {down})", share_down),
    ]


def availability_report(result: Availability, unit: Unit) -> Report:
    def graphs() -> list[Graph]:
        x = linear_axis(unit.axis("MTTR"), min(3 * result.mttr, LARGEST_LIMIT) or result.mtbf / 10)
        repair = np.linspace(0, x.high, 100)
        share = result.mtbf / 2 / (result.mtbf / 2 + repair / 2)
        y = linear_axis("K", share, 1.0, zero=False)
        mark = result.mttr, result.availability
        return [chart("availability", "K", "Availability K", x, y, series("", repair, share), mark=mark, symbol="K")]

    return Report(
        title="Availability",
        unit=unit,
        figures=[
            chance_figure("availability", "Availability", "K", result.availability, result.unavailability),
            chance_figure("unavailability", "Unavailability", "1 − K", result.unavailability, result.availability),
            figure("downtime", "Downtime in a year", "", result.unavailability * HOURS_IN_A_YEAR, "h"),
        ],
        verdict=f"Under repair {percent(result.unavailability)} of the time",
        reading=["The MTBF and the MTTR are taken to be in the same unit, and a year to be 8760 hours of service."],
        make_data=lambda: dict(vars(result)),
        make_graphs=graphs,
        working=_availability_working(result),
    )
