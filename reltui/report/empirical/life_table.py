"""The report of a life table."""

from typing import Any

import numpy as np

from reltui.core.empirical.life_table import LifeTable
from reltui.reading.roles.records import Records
from reltui.report.laws.notation import AGEING
from reltui.report.model.chart import Axis, Graph, chart, series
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
    json_rows,
    listed,
    routine_notes,
    rows_read,
    step,
)

# A difference between two failure rates counts if it is more than this many standard errors.
_SIGNIFICANT = 2


def life_table_report(
    records: Records[LifeTable], unit: Unit, between: tuple[float, float] | None, units_given: bool
) -> Report:
    table = records.data
    failures, withdrawn, last = int(table.failures.sum()), int(table.withdrawn.sum()), len(table.reliability) - 1
    p, q = float(table.reliability[last]), float(table.unreliability[last])
    figures = [
        chance_figure("reliability", "Reliability", "p*", p, q),
        chance_figure("unreliability", "Failure probability", "q*", q, p),
        figure("mean_life_of_failed", "Mean life of failed", "T*", table.mean_life_of_failed, unit.short),
    ]
    conditional = table.conditional_reliability(*between) if between else None
    if between:
        figures.append(chance_figure("between", "Survival {} to {}".format(*map(number, between)), "", conditional))
    figures += [
        figure("density", "Last frequency", "α*", float(table.density[last]), unit.per),
        figure("hazard", "Last failure rate", "λ*", float(table.hazard[-1]), unit.per),
        count_figure("survivors", "Still working", "N", int(table.survivors[-1]), f"of {table.units}"),
    ]

    def data() -> dict[str, Any]:
        counts = {name: getattr(table, name).astype(np.int64) for name in ("failures", "withdrawn", "survivors")}
        rates = {name: getattr(table, name) for name in ("reliability", "unreliability", "density", "hazard")}
        found = {"rows": records.rows, "units": table.units, "failures": failures, "withdrawn": withdrawn}
        asked = (
            {"between": {"start": between[0], "end": between[1], "conditional_reliability": conditional}}
            if between
            else {}
        )
        intervals = json_rows(len(table.end), start=table.start, end=table.end, **counts, **rates)
        return found | {"mean_life_of_failed": table.mean_life_of_failed, **asked, "intervals": intervals}

    columns = (
        Column("from", table.start),
        Column(unit.axis("to"), table.end),
        Column("n", table.failures, whole),
        *([Column("w", table.withdrawn, whole)] if withdrawn else []),
        Column("N", table.survivors, whole),
        Column("p*", table.reliability, chance),
        Column("q*", table.unreliability, chance),
        Column(f"α*, {unit.per}", table.density),
        Column(f"λ*, {unit.per}", table.hazard),
    )
    leaving = "n fail, w are withdrawn" if withdrawn else "n fail"
    suspensions = counted(table.units - failures, "suspension")
    return Report(
        title="Life table",
        unit=unit,
        heading=f"Results at t = {unit.of(table.end[last])}",
        figures=figures,
        verdict=_trend(table) or f"{percent(q)} have failed by {unit.of(table.end[last])}",
        make_data=data,
        make_graphs=lambda: _graphs(table, unit),
        grids=[Grid("table", "Table", f"By interval: {leaving}, N work at its end", columns)],
        working=_working(table, unit, between, conditional),
        notes=gravest_first(records, _cautions(table, units_given)),
        explanations=[*_explanations(table, between), *routine_notes(records)],
        account=records.account,
        read=rows_read(records, f"{counted(failures, 'failure')} and {suspensions} (withdrawn or still working)"),
        subjects=[table],
    )


def _trend(table: LifeTable) -> str:
    """The failure rate at the start, in the middle and at the end, compared only where chance cannot explain it."""
    seen, edge = table.observed, table.observed // 5
    if not edge:
        return ""
    with np.errstate(all="ignore"):
        exposure = (table.at_risk - table.failures / 2)[:seen] * ((table.end - table.start) / table.end[-1])[:seen]
        parts = (slice(0, edge), slice(edge, seen - edge), slice(seen - edge, seen))
        counts = np.array([table.failures[part].sum() + 0.5 for part in parts])
        logs = np.log(counts / [exposure[part].sum() for part in parts])
    # Each end's excess over the middle, in standard errors.
    early, late = (logs[[0, 2]] - logs[1]) / np.sqrt(1 / counts[[0, 2]] + 1 / counts[1])
    if min(early, late) > _SIGNIFICANT:
        return "Bathtub: failure rate falls, then rises"
    falls, rises = max(early, -late) > _SIGNIFICANT, max(-early, late) > _SIGNIFICANT
    return "" if falls == rises else AGEING["falls" if falls else "rises"]


def _cautions(table: LifeTable, units_given: bool) -> list[str]:
    notes = []
    if not units_given:
        notes.append(
            f"The test is taken to have had only the {table.units} units in the table. "
            "If more were on test, give the number of units."
        )
    if table.failures.any() and (rest := table.units - int(table.failures.sum())):
        notes.append(f"T* understates the mean life, since {rest} did not fail. It counts only the failed units.")
    if (table.start > np.append(0.0, table.end[:-1])).any():
        notes.append("The intervals leave a gap, in which no unit was taken to fail.")
    return notes


def _explanations(table: LifeTable, between: tuple[float, float] | None) -> list[str]:
    notes = []
    if table.observed < len(table.end):
        notes.append(
            f"No unit is left after {number(table.end[table.observed - 1])}, so later intervals have no failure rate."
        )
    if between and any(((table.start < time) & (time < table.end)).any() for time in between):
        notes.append("Inside an interval, p* was read from a straight line between its ends.")
    return notes


def _graphs(table: LifeTable, unit: Unit) -> list[Graph]:
    t, middle = np.append(table.start[0], table.end[: len(table.reliability)]), table.start / 2 + table.end / 2
    style = "line" if table.observed > 1 else "points"
    return [
        chart(
            "reliability",
            "p* q*",
            "Reliability p* and failure probability q*",
            unit.axis(),
            Axis("share of units", 0.0, 1.0),
            series("p*", t, np.append(1.0, table.reliability)),
            series("q*", t, np.append(0.0, table.unreliability), slot=1),
        ),
        chart(
            "hazard",
            "α* λ*",
            "Failure rate λ* and frequency α*",
            unit.axis(),
            unit.per,
            series("λ*", middle[: table.observed], table.hazard, style),
            series("α*", middle[: len(table.density)], table.density, style, 1),
        ),
    ]


def _working(
    table: LifeTable, unit: Unit, between: tuple[float, float] | None, conditional: float | None
) -> list[Step]:
    steps: list[Step] = []
    for i in range(table.observed) if table.observed <= 6 else (0, 1, table.observed - 1):
        if i > len(steps) // 4:
            steps.append(Step("The intervals between", ("go the same way, and are in the table.",)))
        n, w, after = map(whole, (table.failures[i], table.withdrawn[i], table.survivors[i]))
        before = whole(table.survivors[i] + table.failures[i] + table.withdrawn[i])
        width, p = operand(table.end[i] - table.start[i]), chance(table.reliability[i])
        if table.withdrawn.any():
            earlier = chance(table.reliability[i - 1]) if i else "1"
            rules = [
                ("p*(start)·(1 − n/(N − w/2))", f"{earlier}·(1 − {n}/({before} − {w}/2))"),
                ("(p*(start) − p*(end))/Δt", f"({earlier} − {p})/{width}"),
                ("n/(Δt·(N − w/2 − n/2))", f"{n}/({width}·({before} − {w}/2 − {n}/2))"),
            ]
        else:
            rules = [
                ("N(end)/N₀", f"{after}/{table.units}"),
                ("n/(N₀·Δt)", f"{n}/({table.units}·{width})"),
                ("n/(Δt·(N(start) + N(end))/2)", f"{n}/({width}·({before} + {after})/2)"),
            ]
        place = f"{number(table.start[i])} to {unit.of(table.end[i])}"
        steps += [
            step(f"Reliability, {place}", "p*", *rules[0], p),
            step(f"Failure probability, {place}", "q*", "1 − p*", f"1 − {p}", chance(table.unreliability[i])),
            step(f"Failure frequency, {place}", "α*", *rules[1], unit.rate(table.density[i])),
            step(f"Failure rate, {place}", "λ*", *rules[2], unit.rate(table.hazard[i])),
        ]
    if table.failures.any():
        terms = [
            f"{whole(table.failures[i])}·{operand(table.start[i] / 2 + table.end[i] / 2)}" for i in ends(len(table.end))
        ]
        filled = f"({listed(terms, count=len(table.end))})/{whole(table.failures.sum())}"
        steps.append(
            step(
                "Mean life of the failed units", "T*", "Σ n·midpoint / Σ n", filled, unit.of(table.mean_life_of_failed)
            )
        )
    if between:
        a, b = (chance(table.reliability_at(time)) for time in between)
        steps.append(step("Survival between two times", "p*(b | a)", "p*(b)/p*(a)", f"{b}/{a}", chance(conditional)))
    return steps
