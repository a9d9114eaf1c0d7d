"""The report put together: the fleet's figures, the worst asset and cause, the tables and the working."""

import math
from collections.abc import Sequence
from typing import Any

from reltui.core.fleet.maintenance import Indicators, Maintenance
from reltui.reading.fleet.maintenance import WorkLog
from reltui.reading.roles.records import Records
from reltui.report.fleet.maintenance import words
from reltui.report.fleet.maintenance.calendar import Calendar
from reltui.report.fleet.maintenance.graphs import ByPeriod, by_period, maintenance_graphs
from reltui.report.model.deferred import Deferred
from reltui.report.model.digits import chance, counted, estimate_texts, number, operand, whole
from reltui.report.model.report import (
    Column,
    Figure,
    Grid,
    Report,
    Step,
    Unit,
    estimate_figure,
    gravest_first,
    routine_notes,
    rows_read,
    step,
)

# A log is kept to the minute at best, and its sums deserve no more digits on screen than these.
_DIGITS = 4


def maintenance_report(records: Records[WorkLog], found: Maintenance, unit: Unit, size_given: bool) -> Report:
    orders, fleet = records.data.orders, found.fleet
    calendar = Calendar(found.window, records.data.dated, unit)
    periods = by_period(orders, calendar)
    window = f"{calendar.day(0)} to {calendar.day(found.window.length, ending=True)}"

    def data() -> dict[str, Any]:
        return {
            "rows": records.rows,
            "confidence": found.confidence,
            "window": {"start": calendar.stamp(0), "end": calendar.stamp(found.window.length)},
            "fleet": dict(vars(fleet)),
            "assets": [{"asset": one.asset} | vars(one) for one in found.assets],
            "causes": [one._asdict() for one in found.causes],
        }

    planned = len(orders.down) - fleet.failures
    return Report(
        title="Maintenance log",
        unit=unit,
        heading=f"{counted(fleet.failures, 'failure')} of {counted(fleet.assets, 'asset')}",
        figures=_figures(found, unit),
        verdict=words.verdict(found, unit),
        reading=list(words.reading(found, unit)),
        make_data=data,
        make_graphs=lambda: maintenance_graphs(found, orders, calendar, periods),
        grids=_grids(found, calendar, periods),
        working=_working(found, window, unit),
        notes=gravest_first(records, list(words.cautions(found, orders, calendar, size_given))),
        explanations=[*words.explanations(found, orders), *routine_notes(records)],
        account=records.account,
        read=rows_read(records, f"{fleet.failures:,} corrective and {planned:,} planned orders, from {window}"),
        confidence=found.confidence,
        subjects=[found, orders],
    )


def _time(value: float | None) -> str:
    return number(value, _DIGITS if value is None or value < 10**_DIGITS else len(whole(value)))


def _share(value: float | None) -> str:
    return chance(value, digits=_DIGITS)


def _figures(found: Maintenance, unit: Unit) -> list[Figure]:
    fleet = found.fleet

    def time(id: str, label: str, value: float | None) -> Figure:
        return Figure(id, label, "", _time(value), value, "" if value is None else unit.short)

    if fleet.mtbf is None:
        figures = [time("mtbf_lower", "MTBF at least", fleet.bounds[0])]
    else:
        figures = [estimate_figure("mtbf", "MTBF", "", fleet.mtbf, unit.short, fleet.bounds)]
    figures.append(time("mttr", "MTTR", fleet.mttr))
    figures.append(Figure("availability", "Availability", "", _share(fleet.availability), fleet.availability))
    figures.append(time("downtime", "Downtime", fleet.downtime))
    if fleet.planned:
        figures.append(Figure("utilisation", "Utilisation", "", _share(fleet.utilisation), fleet.utilisation))
    return figures


def _mtbf_text(one: Indicators) -> str:
    if one.mtbf is None:
        return f"over {number(one.bounds[0], 3)}"
    return "{} ({})".format(*estimate_texts(one.mtbf, one.bounds))


def _grids(found: Maintenance, calendar: Calendar, periods: ByPeriod) -> list[Grid]:
    def values(rows: Sequence[object], name: str) -> list[Any]:
        return [getattr(row, name) for row in rows]

    unit, assets, causes = calendar.unit, found.assets, found.causes
    by_asset = (
        Column("asset", values(assets, "asset"), None),
        Column("failed", values(assets, "failures"), whole),
        Column(unit.axis("down"), values(assets, "downtime"), _time),
        Column(unit.axis("MTBF"), values(assets, "mtbf"), texts=Deferred(lambda: list(map(_mtbf_text, assets)))),
        Column(unit.axis("MTTR"), values(assets, "mttr"), lambda value: number(value, 3)),
        Column("avail.", values(assets, "availability"), _share),
        Column("trend", values(assets, "trend"), None),
    )
    by_cause = (
        Column("cause", values(causes, "cause"), None),
        Column("failures", values(causes, "failures"), whole),
        Column(unit.axis("downtime"), values(causes, "downtime"), _time),
    )
    in_time = (
        Column(calendar.period, periods.names, None),
        Column("failures", periods.failures, whole),
        Column(unit.axis("downtime"), periods.downtime, _time),
    )
    return [
        Grid("assets", "Assets", "Each asset, the most downtime first", by_asset),
        *([Grid("causes", "Causes", "Each cause, the most downtime first", by_cause)] if causes else []),
        Grid("periods", f"{calendar.period.capitalize()}s", f"By {calendar.period}", in_time, extra=True),
    ]


def _working(found: Maintenance, window: str, unit: Unit) -> list[Step]:
    fleet, tail = found.fleet, (1 - found.confidence) / 2
    n, closed = fleet.failures, fleet.failures - fleet.open
    up, down, length = operand(fleet.uptime), operand(fleet.downtime), operand(found.window.length)
    steps = [
        step(f"The window, from {window}", "W", unit.of(found.window.length)),
        Step(
            "The time under orders, with overlaps counted once",
            (f"downtime = {unit.of(fleet.downtime)}", f"planned = {unit.of(fleet.planned)}"),
        ),
        step(
            "The uptime of all N assets",
            "U",
            "N·W − downtime − planned",
            f"{fleet.assets}·{length} − {down} − {operand(fleet.planned)}",
            unit.of(fleet.uptime),
        ),
    ]
    if n:
        steps.append(step("The mean time between the n failures", "MTBF", "U/n", f"{up}/{n}", unit.of(fleet.mtbf)))
    sides = zip(("lower", "upper"), (1 - tail, tail), (2 * n + 2, 2 * n), fleet.bounds, strict=True)
    steps += [
        step(f"The MTBF's {side} bound", "bound", f"2·U/χ²({chance(level)}; {freedom})", unit.of(bound))
        for side, level, freedom, bound in sides
        if math.isfinite(bound)
    ]
    if fleet.mttr is not None:
        total = operand(fleet.mttr * closed)
        title = "The mean length of the closed corrective orders"
        steps.append(step(title, "MTTR", "Σt/closed", f"{total}/{closed}", unit.of(fleet.mttr)))
    if fleet.availability is not None:
        shown = chance(fleet.availability)
        steps.append(step("Availability", "K", "U/(U + downtime)", f"{up}/({up} + {down})", shown))
    shown = chance(fleet.utilisation)
    return [*steps, step("Utilisation", "utilisation", "U/(N·W)", f"{up}/({fleet.assets}·{length})", shown)]
