"""Reading values off a chart: where a cursor can stop, and what it reads there.

A cursor's place is a position along the x axis, which on a logarithmic axis is the logarithm of the value.
"""

import math

import numpy as np

from reltui.core.checks import Array
from reltui.report.model.chart import Axis, Chart, LogScale, PaperScale, Series, round_steps
from reltui.report.model.digits import chance, number

# A graph with fewer data than this along it is also read between them.
_FEW = 6
# A line of this many points, and not at whole numbers, samples a curve.
_MANY = 50
# Positions this close, as a share of the axis, are the same.
_SAME = 1e-9
# A logarithmic axis holds no value beyond this power of ten.
_GREATEST_POWER = 307


def stops(chart: Chart, columns: int) -> Array:
    """In order: the data's own positions, at most one in a column, and round values along a curve."""
    axis = chart.x
    read = [one for one in chart.series if one.style not in ("dotted", "area")]
    data = [one.x for one in read if not _is_curve(one)]
    own = _on_axis(axis, np.concatenate([np.empty(0), *data]))
    own = own[np.unique(np.floor(axis.share(own) * columns), return_index=True)[1]]
    if len(own) >= _FEW and len(data) == len(read):
        return own
    return _on_axis(axis, np.concatenate([own, _round_positions(axis, columns), (chart.mark or ())[:1]]))


def _is_curve(one: Series) -> bool:
    sampled = one.style == "line" and len(one.x) >= _MANY and bool((one.x != np.round(one.x)).any())
    return sampled or one.function is not None


def is_on(axis: Axis, position: float) -> bool:
    return abs(axis.share_of(position) - 0.5) <= 0.5 + _SAME


def _on_axis(axis: Axis, positions: Array) -> Array:
    return np.unique(positions[np.abs(axis.share(positions) - 0.5) <= 0.5 + _SAME])


def _round_positions(axis: Axis, columns: int) -> Array:
    if axis.scale is None:
        step = round_steps((axis.high - axis.low) / columns)[0]
        return step * np.arange(math.floor(axis.low / step), math.ceil(axis.high / step) + 1, dtype=np.float64)
    values = [axis.scale.value(position) for position in np.linspace(axis.low, axis.high, columns).tolist()]
    # Two digits, or as many more as a narrow axis needs.
    digits = next((count for count in range(2, 15) if len({f"{one:.{count}g}" for one in values}) > columns / 2), 15)
    return np.log10([float(f"{value:.{digits}g}") for value in values])


def moved(chart: Chart, columns: int, position: float | None, steps: int) -> float:
    """So many stops on. A new cursor's first step is to the marked time, or else to the middle."""
    places, axis = stops(chart, columns), chart.x
    if not places.size:
        return axis.low
    if position is None:
        start = chart.mark[0] if chart.mark else axis.low / 2 + axis.high / 2
        position = nearest(chart, columns, axis.share_of(start))
        if abs(steps) == 1:
            return position
    beyond = axis.share_of(position) + math.copysign(_SAME, steps)
    index = int(np.searchsorted(axis.share(places), beyond)) + steps - (steps > 0)
    return float(places[min(max(index, 0), len(places) - 1)])


def nearest(chart: Chart, columns: int, share: float) -> float:
    """The stop nearest to a share of the axis."""
    places = stops(chart, columns)
    return float(places[np.argmin(np.abs(chart.x.share(places) - share))]) if places.size else chart.x.low


def heights(one: Series, axis: Axis, position: float) -> list[float]:
    """Where a series crosses the cursor, or the lowest and the highest of its points there. It may have none."""
    with np.errstate(all="ignore"):
        gaps = axis.share(one.x) - axis.share_of(position)
        here = one.y[np.abs(gaps) <= _SAME]
        crossings = np.flatnonzero(gaps[:-1] * gaps[1:] < 0)
        if one.style == "area" or not (here.size or (crossings.size and one.style != "points")):
            found = []
        elif one.style == "points":
            found = sorted({here.min(), here.max()})
        elif one.function:
            found = [one.function(np.array([position]))[0]]
        elif here.size:
            found = [here[-1]]
        else:
            pair = slice(crossings[0], crossings[0] + 2)
            (before, after), (first, second) = gaps[pair], one.y[pair]
            found = [first if one.style == "steps" else first + (second - first) * before / (before - after)]
    return [float(height) for height in found if not math.isnan(height)]


def value_text(axis: Axis, position: float, digits: int = 4) -> str:
    """A position in the user's numbers."""
    value = axis.scale.value(position) if axis.scale else position
    if isinstance(axis.scale, LogScale) and abs(position) > _GREATEST_POWER:
        return "≈ 0" if position < 0 else "∞" if math.isinf(position) else f"over 1e{_GREATEST_POWER}"
    if isinstance(axis.scale, PaperScale):
        return f"{number(value, digits - 1)}%"
    return chance(value, digits=digits) if 0 < value < 1 else number(value, digits)


def place_text(axis: Axis, position: float) -> str:
    """Such as "t = 150 h", with the digits that a narrow axis needs."""
    name, comma, unit = axis.label.partition(", ")
    low, high = axis.limits
    digits = 3 + math.ceil(math.log10(max(abs(low), abs(high)) / (high - low))) if high > low else 0
    return f"{name} = {value_text(axis, position, min(max(digits, 6), 15))}{' ' if comma else ''}{unit}"
