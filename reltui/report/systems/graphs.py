"""The graphs of a system."""

import math
from collections.abc import Sequence

import numpy as np

from reltui.core.systems.evaluation import Importance
from reltui.core.systems.repairable_unit import Repair
from reltui.core.systems.system import System
from reltui.report.laws.notation import CURVES
from reltui.report.model.chart import Axis, Chart, Graph, chart, largest_bars, linear_axis, series
from reltui.report.model.digits import number
from reltui.report.model.report import Unit

# A time axis is based on no longer a time than this, so that its multiples do not overflow.
_LONGEST = 1e300
# Below this p, the curve's absolute error spoils a failure rate that is taken from its differences.
_LEAST_P = 1e-12
# The time axis ends where only this share of the curve's fall is still to come.
_SETTLED = 0.01
# An axis has no room for the digits of 0.999999, so an unavailability below this is drawn in place of the availability.
_SMALL_UNAVAILABILITY = 1e-5


def system_graphs(system: System, ranked: Sequence[Importance], time: float, unit: Unit) -> list[Graph]:
    graphs = [] if system.why_no_life else _life_graphs(system, time, unit)
    if system.repair:
        graphs.insert(0, _availability(system, time, unit))
    names, values = [part.part for part in ranked], np.array([part.birnbaum for part in ranked])
    bars = largest_bars("importance", "Importance", "Birnbaum importance", names, values, lambda v: number(v, 4))
    return [*graphs, bars]


def _life_graphs(system: System, time: float, unit: Unit) -> list[Graph]:
    centre = system.mean if system.mean and system.mean < _LONGEST else min(time, _LONGEST) or 1.0
    probe = centre * np.geomspace(1 / 1000, 30, 40)
    probed = system.curve(probe)
    settled = probe[np.argmax(probed - probed[-1] <= _SETTLED * (probed[0] - probed[-1]))]
    x = linear_axis(unit.axis(), settled if probed[0] > probed[-1] else centre, time)
    t = np.linspace(0, x.high, 120)
    curve, now = np.split(system.curve(np.append(t, time)), [len(t)])
    # The means over each step of the graph cost nothing more, and stay finite where a part's density does not.
    middles = t[1:] - t[1] / 2
    density = np.maximum(-np.diff(curve) / np.diff(t), 0.0)
    rate = np.maximum(np.where(curve[1:] > _LEAST_P, -np.diff(np.log(curve)) / np.diff(t), np.nan), 0.0)
    p = float(now[0])
    # Each curve's times and values, and its value at the marked time.
    curves = (t, curve, p), (t, 1 - curve, 1 - p), (middles, density, math.nan), (middles, rate, math.nan)
    graphs: list[Graph] = []
    for (name, symbol, label, per_time), (times, values, marked) in zip(CURVES, curves, strict=True):
        y = linear_axis(f"{symbol}, {unit.per}", values) if per_time else Axis(symbol, 0.0, 1.0)
        line = series("", times, values)
        graphs.append(Chart(name, symbol, f"{label} {symbol}", x, y, (line,), (time, marked), symbol))
    return graphs


def _availability(system: System, time: float, unit: Unit) -> Graph:
    """It settles within a few repair times, so the axis shows those, and not the far longer life."""
    repairs = [part.life for part in system.structure.parts if isinstance(part.life, Repair)]
    slowest = min(repair.failure_rate + repair.repair_rate for repair in repairs)
    x = linear_axis(unit.axis(), min(6 / slowest, _LONGEST))
    t = np.linspace(0, x.high, 120)
    up, down = system.states(np.append(t, [time, math.inf]))[system.top]
    if down[-1] < _SMALL_UNAVAILABILITY:
        values, title, label = down, "Unavailability 1 − K(t)", "1 − K(t)"
    else:
        values, title, label = up, "Availability K(t)", "K(t)"
    drawn = series(label, t, values[:-2]), series("long run", t[[0, -1]], values[[-1, -1]], "dotted", 1)
    mark = (time, float(values[-2])) if time <= x.high else None
    y = linear_axis(label, values, zero=False)
    return chart("availability", "K(t)", title, x, y, *drawn, mark=mark, symbol=label)
