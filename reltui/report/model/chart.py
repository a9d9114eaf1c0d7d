"""A chart as plain data, with round limits and ticks."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reltui.core.checks import TINY, Array
from reltui.core.errors import InputError
from reltui.report.model.digits import number

if TYPE_CHECKING:
    from reltui.core.laws.standard import Standard

Tick = tuple[float, str]
# The lower and the upper end of an axis, in the user's numbers. None leaves that end automatic.
Limits = tuple[float | None, float | None]
AUTOMATIC: Limits = (None, None)
# The largest end that an axis may be given, and the largest value that is drawn. Both leave room for rounding up.
LARGEST_LIMIT, LARGEST = 1e307, 4e307
# The powers of ten between which a logarithmic axis stays inside the range of a float.
_LEAST_POWER, _GREATEST_POWER = -307, 307.6
# The ticks of an axis cannot be told apart if it is narrower than this share of its ends.
_LEAST_RELATIVE_WIDTH = 1e-11
# Nor can they if it is narrower than this: on a linear axis they underflow, and on others they round together.
_LEAST_WIDTH, _LEAST_SCALED_WIDTH = 1e-304, 1e-12
# A value this close to a round one is round but for rounding: for the ends of an axis, and in steps for its ticks.
_END_ROUNDING, _TICK_ROUNDING = 1e-9, 1e-6
# Ticks are plain decimals if the largest is in this range, and the step is no less than `_LEAST_PLAIN_STEP`.
_PLAIN_FROM, _PLAIN_BELOW, _LEAST_PLAIN_STEP = 1e-3, 1e6, 1e-4
_MOST_BARS = 40
# The slot of a series that is only there to compare with.
MUTED = 6
# The roundest first, since a short axis has room for only some.
_PERCENTS = (10, 50, 90, 1, 99, 0.1, 0.01, 99.9, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-9, 1e-11)
_PERCENTS_BETWEEN = (30, 5, 70, 2, 20, 0.5, 0.2, 0.05, 0.02)


@dataclass(frozen=True)
class LogScale:
    def position(self, value: float) -> float:
        if value < 10.0**_LEAST_POWER:
            raise InputError("must be above 0, since this axis is logarithmic")
        return math.log10(value)

    def value(self, position: float) -> float:
        return math.pow(10, min(position, _GREATEST_POWER))

    def ticks(self, low: float, high: float) -> tuple[Tick, ...]:
        if high - low < 0.7:
            plain = Axis("", self.value(low), self.value(high))
            return tuple((math.log10(value), text) for value, text in linear_ticks(plain, 5))
        powers = range(math.floor(low), math.ceil(high) + 1)
        every = max(1, int(round_steps((high - low) / 8)[0]))
        factors = (1, 2, 5) if high - low < 2.5 else (1, 3) if high - low < 4 else (1,)
        ticks = ((p + math.log10(f), number(float(f"{f}e{p}"))) for f in factors for p in powers if p % every == 0)
        return tuple(tick for tick in ticks if low <= tick[0] <= high)


@dataclass(frozen=True)
class PaperScale:
    """Probability paper: the percentage failed, placed so that the law is a straight line."""

    standard: "Standard"

    def position(self, value: float) -> float:
        if not TINY < value / 100 < 1:
            raise InputError("must be a percentage above 0 and below 100")
        return float(self.standard.quantile(np.array(-math.log1p(-value / 100))))

    def value(self, position: float) -> float:
        with np.errstate(all="ignore"):
            return 100 * math.exp(self.standard.log_failure(np.array(position))[0])

    def ticks(self, low: float, high: float) -> tuple[Tick, ...]:
        ticks = ((self.position(value), f"{number(value)}%") for value in (*_PERCENTS, *_PERCENTS_BETWEEN))
        inside = tuple(tick for tick in ticks if low <= tick[0] <= high)
        if len(inside) > 1:
            return inside
        return tuple((end, f"{number(self.value(end), 4)}%") for end in (low, high))


class Axis(NamedTuple):
    """An axis that is not linear has its data already transformed, and brings its `ticks`, the roundest first."""

    label: str
    low: float
    high: float
    ticks: tuple[Tick, ...] = ()
    scale: LogScale | PaperScale | None = None

    @property
    def limits(self) -> tuple[float, float]:
        """Its two ends in the user's numbers, which on probability paper are percentages."""
        if self.scale is None:
            return self.low, self.high
        return self.scale.value(self.low), self.scale.value(self.high)

    def share_of(self, value: float) -> float:
        """`share` for one number, at a small part of numpy's cost."""
        return (float(value) - float(self.low)) / (float(self.high) - float(self.low))

    def share(self, values: ArrayLike) -> Array:
        """How far along the axis the values lie, from 0 to 1."""
        with np.errstate(all="ignore"):
            return np.asarray((np.asarray(values, dtype=np.float64) - self.low) / (self.high - self.low))


class Series(NamedTuple):
    """`style` is "line", "steps", "dotted", "points" or "area". `slot` picks the colour and the marker.

    A curve that keeps its `function` is worked out anew when the x axis is set.
    """

    label: str
    x: Array
    y: Array
    style: str = "line"
    slot: int = 0
    function: Callable[[Array], Array] | None = None


class Chart(NamedTuple):
    """Code knows it by `id`; `name` is shown on its tab. `mark` is a time to point out, with the value there or NaN."""

    id: str
    name: str
    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    mark: tuple[float, float] | None = None
    # The symbol that the y axis's label starts with, if the title has it too. The caption then does not repeat it.
    symbol: str = ""

    @property
    def caption(self) -> str:
        """The title with what the axes are, for a drawing that has no room to name them."""
        if not self.symbol:
            return f"{self.title} ({self.y.label} against {self.x.label})"
        unit = self.y.label.removeprefix(self.symbol).removeprefix(", ")
        return f"{self.title} ({unit}) against {self.x.label}" if unit else f"{self.title} against {self.x.label}"


class Bars(NamedTuple):
    id: str
    name: str
    title: str
    labels: tuple[str, ...]
    values: tuple[float, ...]
    texts: tuple[str, ...]

    @property
    def caption(self) -> str:
        return self.title


Graph = Chart | Bars


def series(label: str, x: ArrayLike, y: ArrayLike, style: str = "line", slot: int = 0) -> Series:
    return Series(label, np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64), style, slot)


def curve(label: str, x: Array, function: Callable[[Array], Array], slot: int = 0) -> Series:
    with np.errstate(all="ignore"):
        return series(label, x, function(x), slot=slot)._replace(function=function)


def _extent(values: Iterable[ArrayLike]) -> tuple[float, float]:
    joined = np.concatenate([np.asarray(part, dtype=np.float64).ravel() for part in values])
    finite = np.clip(joined[np.isfinite(joined)], -LARGEST, LARGEST)
    return (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)


def round_steps(least: float) -> list[float]:
    power = math.floor(math.log10(least))
    return [step for factor in (1, 2, 5, 10, 20) if (step := float(f"{factor}e{power}")) >= least * (1 - _END_ROUNDING)]


def _too_narrow(low: float, high: float, least: float) -> bool:
    return high - low <= max(_LEAST_RELATIVE_WIDTH * max(abs(low), abs(high)), least)


def linear_axis(label: str, *values: ArrayLike, zero: bool = True) -> Axis:
    """Round limits that hold all the finite values, and zero unless told otherwise."""
    low, high = _extent([*values, 0.0] if zero else values)
    if _too_narrow(low, high, _LEAST_WIDTH):
        if low:
            margin = max(abs(low) / 10, _LEAST_WIDTH)
            low, high = low - margin, high + margin
        else:
            high += 1.0
    step = round_steps((high - low) / 8)[0]
    return Axis(label, math.floor(low / step + _END_ROUNDING) * step, math.ceil(high / step - _END_ROUNDING) * step)


def log_axis(label: str, *values: ArrayLike) -> Axis:
    """An axis for log10 of the values."""
    with np.errstate(all="ignore"):
        low, high = _extent(np.log10(np.asarray(part, dtype=np.float64)) for part in values)
    margin = 0.04 * (high - low) if high - low > _END_ROUNDING else 0.3
    # Values beyond the range of the axis still leave it some width.
    low, high = min(low, _GREATEST_POWER - 0.3), max(high, _LEAST_POWER + 0.3)
    low, high = max(low - margin, _LEAST_POWER), min(high + margin, _GREATEST_POWER)
    return scaled_axis(label, min(low, high - _END_ROUNDING), high, LogScale())


def scaled_axis(label: str, low: float, high: float, scale: LogScale | PaperScale) -> Axis:
    """`low` and `high` are positions on the scale."""
    return Axis(label, low, high, scale.ticks(low, high), scale)


def with_limits(chart: Chart, x: Limits = AUTOMATIC, y: Limits = AUTOMATIC) -> Chart:
    """The chart between other limits. An error's field is x_from, x_to, y_from or y_to."""
    across, up = limited(chart.x, x, "x"), limited(chart.y, y, "y")
    if x != AUTOMATIC:
        chart = chart._replace(series=tuple(_along(one, across) for one in chart.series))
    return chart._replace(x=across, y=up)


def _along(one: Series, axis: Axis) -> Series:
    if one.function is None:
        return one
    x = np.linspace(axis.low, axis.high, 160)
    if axis.scale is None:
        # A curve is not carried back to before time zero.
        x = x[x >= 0]
    return curve(one.label, np.union1d(one.x, x), one.function, one.slot)._replace(style=one.style)


def limited(axis: Axis, limits: Limits, name: str) -> Axis:
    if limits == AUTOMATIC:
        return axis
    start, end = limits
    low = axis.low if start is None else _position(axis, start, f"{name}_from")
    high = axis.high if end is None else _position(axis, end, f"{name}_to")
    # An automatic end moves if the other end was set beyond it.
    if low >= high and end is None:
        high = low + max(axis.high - axis.low, abs(low) / 10)
    elif low >= high and start is None:
        low = high - max(axis.high - axis.low, abs(high) / 10)
    if low >= high:
        raise InputError("must be above the start of the axis", field=f"{name}_to")
    if _too_narrow(low, high, _LEAST_SCALED_WIDTH if axis.scale else _LEAST_WIDTH):
        raise InputError("is too close to the start of the axis to draw", field=f"{name}_to")
    if isinstance(axis.scale, LogScale):
        high = min(high, 308)
    return scaled_axis(axis.label, low, high, axis.scale) if axis.scale else Axis(axis.label, low, high)


def _position(axis: Axis, value: float, field: str) -> float:
    if not abs(value) <= LARGEST_LIMIT:
        raise InputError("must be a number between -1e307 and 1e307", field=field)
    try:
        return axis.scale.position(value) if axis.scale else value
    except InputError as error:
        raise InputError(error.problem, field=field) from None


def linear_ticks(axis: Axis, most: int) -> list[Tick]:
    """Round ticks that cut the axis into at most `most` parts, reaching both its ends where they can."""
    width = axis.high - axis.low
    steps = round_steps(width / max(most, 1))[:2]
    step = next((s for s in steps if s < width * 0.6 and abs(width / s - round(width / s)) < _TICK_ROUNDING), steps[0])
    first, last = math.ceil(axis.low / step - _TICK_ROUNDING), math.floor(axis.high / step + _TICK_ROUNDING)
    values = [index * step for index in range(first, last + 1)]
    values = values if len(values) > 1 else [axis.low, axis.high]
    top = max(map(abs, values))
    digits = min(max(2 + math.floor(math.log10(top / min(step, width))), 3), 15)
    if not _PLAIN_FROM <= top < _PLAIN_BELOW:
        return [(value, _scientific(value, digits)) for value in values]
    if step < _LEAST_PLAIN_STEP:
        return [(value, number(value, digits)) for value in values]
    return [(value, f"{value + 0.0:.{max(digits, 6)}g}") for value in values]


def _scientific(value: float, digits: int) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}" if value else "0"


def chart(
    id: str,
    name: str,
    title: str,
    x: str | Axis,
    y: str | Axis,
    *drawn: Series,
    mark: tuple[float, float] | None = None,
    symbol: str = "",
) -> Chart:
    """An axis given only by its label is linear, from zero, and fits the series."""
    x = linear_axis(x, *(one.x for one in drawn)) if isinstance(x, str) else x
    y = linear_axis(y, *(one.y for one in drawn)) if isinstance(y, str) else y
    return Chart(id, name, title, x, y, drawn, mark, symbol)


def largest_bars(
    id: str, name: str, title: str, labels: Sequence[str], values: Array, show: Callable[[float], str]
) -> Bars:
    order = np.argsort(-values, kind="stable")[:_MOST_BARS].tolist()
    largest = tuple(float(values[i]) for i in order)
    if len(labels) > _MOST_BARS:
        title += f" (the largest {_MOST_BARS} of {len(labels)})"
    return Bars(id, name, title, tuple(labels[i] for i in order), largest, tuple(map(show, largest)))


def in_shares(chart: Chart) -> list[Series]:
    """The series as every writer draws them: in shares of the axes, so that no size of number can upset it."""
    drawn = map(stepped, map(thinned, chart.series))
    return [one._replace(x=chart.x.share(one.x), y=chart.y.share(one.y)) for one in drawn]


def stepped(one: Series) -> Series:
    """Steps as the plain line through their corners."""
    if one.style != "steps":
        return one
    return one._replace(x=np.repeat(one.x, 2)[1:], y=np.repeat(one.y, 2)[:-1], style="line")


def thinned(one: Series, most: int = 2000) -> Series:
    """At most about `most` points. The ends are kept whole, since on probability paper they lie far apart."""
    size = len(one.x)
    if size <= most:
        return one
    ends = np.geomspace(1, size, most // 4).astype(np.intp) - 1
    indices = np.unique(np.concatenate([np.linspace(0, size - 1, most // 2).astype(np.intp), ends, size - 1 - ends]))
    return one._replace(x=one.x[indices], y=one.y[indices])
