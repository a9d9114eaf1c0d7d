"""The assets ranked, a Pareto chart of causes, the log by month, and a timeline of outages."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.fleet.maintenance import AssetIndicators, Cause, Maintenance
from reltui.core.fleet.maintenance_log import Orders, outages
from reltui.report.fleet.maintenance.calendar import Calendar
from reltui.report.model.chart import MUTED, Axis, Bars, Chart, Graph, chart, largest_bars, series
from reltui.report.model.digits import counted, number
from reltui.report.model.names import shortened
from reltui.report.model.report import Unit

# A timeline has a row for so many assets, with names of so many characters.
_MOST_ROWS, _LONGEST_NAME = 7, 16
# An outage that takes a smaller share of the window is no longer than its dot.
_VISIBLE_SHARE = 1 / 80


class ByPeriod(NamedTuple):
    edges: Array
    names: list[str]
    failures: Array
    downtime: Array


def by_period(orders: Orders, calendar: Calendar) -> ByPeriod:
    edges, names = calendar.periods()
    failed = orders.corrective
    stops = outages(orders.owners[failed], orders.down[failed], orders.up[failed])

    def time_since(instants: Array) -> Array:
        """At each edge, the sum of the times since those instants that came before it."""
        ordered = np.sort(instants)
        before = np.searchsorted(ordered, edges)
        return np.asarray(before * edges - np.append(0.0, np.cumsum(ordered))[before])

    # The sums cancel but for their rounding.
    downtime = np.round(np.diff(time_since(stops.start) - time_since(stops.end)) / orders.window.length, 9)
    places = np.clip(np.searchsorted(edges, orders.down[failed], side="right") - 1, 0, len(names) - 1)
    failures = np.bincount(places, minlength=len(names)).astype(np.float64)
    return ByPeriod(edges, names, failures, np.maximum(downtime, 0) * orders.window.length)


def maintenance_graphs(found: Maintenance, orders: Orders, calendar: Calendar, periods: ByPeriod) -> list[Graph]:
    if not found.fleet.failures:
        return [_timeline(found, orders, calendar)]
    unit, by_downtime = calendar.unit, bool(found.fleet.downtime)
    graphs: list[Graph] = [_assets(found.assets, unit, by_downtime)]
    if found.causes:
        graphs.append(_pareto(found.causes, unit, by_downtime))
    x, places = calendar.axis(), calendar.place(periods.edges)
    counts = [("failures", "Failures", "failures", periods.failures)]
    downtime = [("downtime", "Downtime", unit.axis("downtime"), periods.downtime)] * by_downtime
    by_month = [
        chart(id, name, f"{name} by {calendar.period}", x, label, series("", places, [*values, values[-1]], "steps"))
        for id, name, label, values in (*counts, *downtime)
    ]
    return [*graphs, by_month[0], _timeline(found, orders, calendar), *by_month[1:]]


def _bars(id: str, name: str, noun: str, labels: list[str], costs: list[float], by_downtime: bool) -> Bars:
    title = f"{'Downtime' if by_downtime else 'Failures'} by {noun}"
    return largest_bars(id, name, title, labels, np.array(costs, np.float64), number)


def _cost(one: AssetIndicators | Cause, unit: Unit, by_downtime: bool) -> str:
    failures = counted(one.failures, "failure")
    return f"{number(one.downtime, 3)} {unit.short}, {failures}" if by_downtime else failures


def _assets(assets: Sequence[AssetIndicators], unit: Unit, by_downtime: bool) -> Bars:
    costs = [one.downtime if by_downtime else one.failures for one in assets]
    bars = _bars("worst", "Worst", "asset", [one.asset for one in assets], costs, by_downtime)
    texts = (
        _cost(one, unit, by_downtime) + (f", {one.trend}" if one.trend not in (None, "steady") else "")
        for one in assets[: len(bars.labels)]
    )
    return bars._replace(texts=tuple(texts))


def _pareto(causes: Sequence[Cause], unit: Unit, by_downtime: bool) -> Bars:
    costs = [one.downtime if by_downtime else one.failures for one in causes]
    bars, total = _bars("pareto", "Pareto", "cause", [one.cause for one in causes], costs, by_downtime), sum(costs)
    texts = (
        f"{_cost(one, unit, by_downtime).partition(',')[0]}, cumulative {running / total:.0%}"
        for one, running in zip(causes, accumulate(bars.values), strict=False)
    )
    return bars._replace(texts=tuple(texts))


def _timeline(found: Maintenance, orders: Orders, calendar: Calendar) -> Chart:
    """The worst asset has the top row."""
    names = [one.asset for one in found.assets[:_MOST_ROWS]]
    heights = np.zeros(len(orders.assets))
    heights[list(map(orders.assets.index, names))] = np.arange(len(names), 0, -1)
    height, drawn = heights[orders.owners], []
    for label, kind, slot in (("planned work", ~orders.corrective, MUTED), ("failure", orders.corrective, 0)):
        if not (shown := kind & (height > 0)).any():
            continue
        stops = outages(orders.owners[shown], orders.down[shown], orders.up[shown])
        if (long := stops.end - stops.start > _VISIBLE_SHARE * orders.window.length).any():
            # A NaN breaks the line between two outages.
            x = np.column_stack([stops.start[long], stops.end[long], np.full(long.sum(), np.nan)]).ravel()
            drawn.append(series("", calendar.place(x), np.repeat(heights[stops.owners[long]], 3), slot=slot))
        drawn.append(series(label, calendar.place(stops.start), heights[stops.owners], "points", slot))
    short = shortened(names, lambda name: name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")
    ticks = tuple((float(len(names) - rank), short[name]) for rank, name in enumerate(names))
    title = "Outages" + (f" of the {len(names)} worst assets" if len(found.assets) > len(names) else "")
    return chart("timeline", "Timeline", title, calendar.axis(), Axis("asset", 0.5, len(names) + 0.5, ticks), *drawn)
