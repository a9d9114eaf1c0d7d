"""The curves of a law, beside those of any pinned laws."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.law import Law
from reltui.report.laws.notation import LawQuery, named
from reltui.report.model.chart import Axis, Chart, Series, curve, linear_axis, log_axis, series
from reltui.report.model.digits import number
from reltui.report.model.report import Unit

# A curve that stays under this share of the highest one cannot be read on a small linear graph.
_FLATTENED = {"hazard": 0.2, "density": 0.1}
# Pins widen the time axis to at most so many times the law's own, and a logarithmic axis by this factor at each end.
_MOST_WIDENED, _MOST_RAISED = 2, 100


def time_axis(laws: Sequence[Law], times: Sequence[float], unit: Unit) -> Axis:
    """Nearly all of the first law, short of a very long tail, and the times of interest.

    The other laws are pinned ones. They may widen the axis, but never so far that the first is squeezed.
    """
    (start, end), *pinned = map(_span, laws)
    spare = (_MOST_WIDENED - 1) * (end - start)
    reach = [*times, start, end]
    for first, last in pinned:
        if first < end + spare and last > start - spare:
            reach += [max(first, start - spare), min(last, end + spare)]
    with np.errstate(all="ignore"):
        axis = linear_axis(unit.axis(), reach, zero=0 < min(reach) < 0.6 * max(reach))
    return axis._replace(low=max(axis.low, 0.0)) if all(law.family.log_time for law in laws) else axis


def _span(law: Law) -> tuple[float, float]:
    first, middle, last = law.time_at([0.9995, 0.5, 0.005]).tolist()
    return first, min(last, middle + 9 * (middle - first))


@lru_cache(maxsize=8)
def curve_times(law: Law, x: Axis) -> Array:
    """Even steps along the axis, and more of them where p falls. A law's four graphs share them."""
    quantiles = law.time_at(np.linspace(0.001, 0.999, 40))
    return _in_domain(
        law, np.union1d(np.linspace(x.low, x.high, 160), quantiles[(quantiles > x.low) & (quantiles < x.high)])
    )


def _in_domain(law: Law, t: Array) -> Array:
    """The axis may start below zero, where most laws have no value."""
    return np.maximum(t, 0.0) if law.family.log_time else t


def law_chart(
    law: Law, shown: tuple[str, str, str, bool], x: Axis, unit: Unit, query: LawQuery, pinned: Sequence[Law] = ()
) -> Chart:
    """`shown` is one of CURVES."""
    name, symbol, label, per_time = shown
    laws = [law, *pinned]
    labels = ["now" if pinned else "", *map(named, pinned)]
    curves = [curve(labels[slot], curve_times(one, x), getattr(one, name), slot) for slot, one in enumerate(laws)]
    mark = (query.times[0], getattr(law, name)(query.times[0])) if query.times else None
    drawn = (*_interval(law, name, query.between), *curves) if query.between else tuple(curves)
    values = [_visible_values(one, line, x) for one, line in zip(laws, curves, strict=True)]
    if not per_time:
        y = Axis(symbol, 0.0, 1.0)
    elif _some_flattened(values, _FLATTENED[name]) and (near := _within_reach(laws, name, x)):
        y = log_axis(f"{symbol}, {unit.per}, log scale", *near)
        drawn = tuple(map(_logged, drawn))
        mark = mark and (mark[0], float(_log(np.array(mark[1]))))
    else:
        marked = mark[1] if mark and x.low <= mark[0] <= x.high else 0.0
        headroom = 1.25 if name == "hazard" and any(one.ageing == "constant" for one in laws) else 1.0
        # A pinned curve that would flatten the law's own is left to run off the graph.
        own = _top(values[0])
        values = [part for part in values if not own or _FLATTENED[name] * _top(part) <= own]
        with np.errstate(over="ignore"):
            y = linear_axis(f"{symbol}, {unit.per}", *(part * headroom for part in values), marked)
    drawn = tuple(_noted_if_unseen(one, y) for one in drawn) if pinned else drawn
    return Chart(name, symbol, f"{label} {symbol}", x, y, drawn, mark, symbol)


def _interval(law: Law, name: str, between: tuple[float, float]) -> list[Series]:
    """Only under the density is the area a probability. On the other curves the interval's ends are marked."""
    start, end = between
    label = f"{number(start)} to {number(end)}"
    if name == "density":
        # Halved, so that the width of the widest interval is still a float.
        t = np.linspace(start / 2, end / 2, 80) * 2
        return [series(label, t, law.density(t), "area")]
    return [
        series(text, [time, time], [0, getattr(law, name)(time)], "dotted", 4)
        for time, text in ((end, ""), (start, label))
    ]


def _visible_values(law: Law, line: Series, x: Axis) -> Array:
    """A falling rate is infinite at the start, and its first stretch would flatten all the rest."""
    if law.ageing != "falls":
        return line.y
    return line.y[line.x > law.earliest_failure + (x.high - x.low) / 50]


def _top(values: Array) -> float:
    return float(values[np.isfinite(values)].max(initial=0.0))


def _some_flattened(values: Sequence[Array], share: float) -> bool:
    tops = [top for top in map(_top, values) if top > 0]
    return bool(tops) and min(tops) < share * max(tops)


def _within_reach(laws: Sequence[Law], name: str, x: Axis) -> list[Array]:
    """The values for a logarithmic axis: the first law's, and the pinned ones' near them. None if none are near."""
    own, *pinned = (getattr(one, name)(_life(one, x)) for one in laws)
    if not (seen := own[np.isfinite(own) & (own > 0)]).size:
        return pinned
    low, high = float(seen.min()) / _MOST_RAISED, float(seen.max()) * _MOST_RAISED
    near = np.concatenate([values[(values >= low) & (values <= high)] for values in pinned])
    return [own, near] if near.size else []


def _noted_if_unseen(one: Series, y: Axis) -> Series:
    """The legend says so of a pinned curve that lies wholly above or below the graph."""
    shares = y.share(one.y)
    unseen = one.function and one.slot and not ((shares >= 0).any() and (shares <= 1).any())
    return one._replace(label=f"{one.label} (off scale)") if unseen else one


def _life(law: Law, x: Axis) -> Array:
    """The times over which most units fail, or the nearest that the axis has. A rate beyond them can be vast."""
    t = law.time_at(np.linspace(0.005, 0.97, 30))
    return _in_domain(law, np.clip(t, x.low + (x.high - x.low) / 1000, x.high))


def _log(values: Array) -> Array:
    """Zero goes far below any axis, so that a line from it still rises into view."""
    return np.asarray(np.log10(np.maximum(values, math.ulp(0.0))))


def _logged(one: Series) -> Series:
    function = one.function
    if function is None:
        return one._replace(y=_log(one.y))
    return curve(one.label, one.x, lambda t: _log(function(t)), one.slot)
