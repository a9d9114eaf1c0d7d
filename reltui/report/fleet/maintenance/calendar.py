"""A log's times as dates, and its window in months. A log of plain numbers has round periods in their place."""

import math
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.fleet.maintenance_log import Window
from reltui.report.model.chart import Axis, linear_axis, round_steps
from reltui.report.model.digits import number
from reltui.report.model.report import Unit

_SECONDS_IN_AN_HOUR = 3600
# A window of fewer hours is cut into days, and one of more into years.
_LEAST_FOR_MONTHS, _MOST_FOR_MONTHS = 24 * 62, 24 * 365 * 20
_PERIODS = {"D": "day", "M": "month", "Y": "year"}
_PLAIN_PERIODS = 24


class Calendar(NamedTuple):
    """Its methods take times from the window's start. If the log is `dated`, the window is in hours since 1970."""

    window: Window
    dated: bool
    unit: Unit

    def _instants(self, times: Array) -> "np.ndarray[tuple[int], np.dtype[np.datetime64]]":
        return np.round((times + self.window.start) * _SECONDS_IN_AN_HOUR).astype("datetime64[s]")

    def stamp(self, time: float) -> str | float:
        """For JSON."""
        return str(self._instants(np.array([time]))[0]) if self.dated else time + self.window.start

    def day(self, time: float, ending: bool = False) -> str:
        """A span that is `ending` at midnight ends with the day before."""
        if not self.dated:
            return self.unit.of(time + self.window.start)
        return str(self.stamp(time - ending / _SECONDS_IN_AN_HOUR)).partition("T")[0]

    @property
    def _code(self) -> str:
        length = self.window.length
        return "D" if length < _LEAST_FOR_MONTHS else "M" if length < _MOST_FOR_MONTHS else "Y"

    @property
    def period(self) -> str:
        return _PERIODS[self._code] if self.dated else "period"

    def periods(self) -> tuple[Array, list[str]]:
        """The periods' edges, of which the outer ones may lie beyond the window, and their names."""
        start, end = self.window
        if not self.dated:
            step = round_steps(self.window.length / _PLAIN_PERIODS)[0]
            edges = step * np.arange(math.floor(start / step), math.ceil(end / step) + 1, dtype=np.float64)
            return edges - start, [f"from {number(edge)}" for edge in edges[:-1]]
        inside = np.array([0, max(self.window.length - 1 / _SECONDS_IN_AN_HOUR, 0)])
        first, last = self._instants(inside).astype(f"datetime64[{self._code}]")
        starts = np.arange(first, last + 2)
        hours = starts.astype("datetime64[h]").astype(np.float64)
        return hours - start, [str(one) for one in starts[:-1]]

    def place(self, times: Array) -> Array:
        """Along the axis: days since the first one, or the log's own numbers."""
        return times / 24 if self.dated else times + self.window.start

    def axis(self) -> Axis:
        edges, names = self.periods()
        places = self.place(edges)
        if not self.dated:
            return linear_axis(self.unit.axis(), places, zero=False)
        # The roundest ticks come first: years and half years, or every fourth period.
        steps = (12, 6, 3, 1) if self._code == "M" else (8, 4, 2, 1)
        offset = int(names[0][-2:]) - 1 if self._code == "M" else 0
        order = sorted(range(len(names)), key=lambda index: [(index + offset) % step > 0 for step in steps])
        ticks = tuple((float(places[index]), names[index]) for index in order)
        return Axis(f"days from {self.day(0)}", float(places[0]), float(places[-1]), ticks)
