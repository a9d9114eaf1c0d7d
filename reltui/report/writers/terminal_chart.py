"""A chart as lines of text: the axes, ticks, markers and legend around the rasterised curves."""

import math

import numpy as np

from reltui.core.checks import Array
from reltui.report.chart import Axis, Bars, Chart, Graph, Series, Tick, linear_ticks, stepped, thinned
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.lines import Line, Span, fitted, plain, width_of
from reltui.report.writers.raster import Path, clipped, rasterise, simplified

# Each slot has a marker as well as a colour, so that series can be told apart without one.
_MARKERS = "*+xo#=."
_MUTED_SLOT = 6
_BRAILLE_DOTS = ("⡀⠄⠂⠁", "⢀⠠⠐⠈")


def _role(one: Series) -> str:
    return "muted" if one.slot == _MUTED_SLOT else f"series{one.slot}"


def _symbol(one: Series, glyphs: Glyphs) -> str:
    if one.style == "points":
        return "o" if glyphs is Glyphs.ASCII and one.slot == 1 else "•" if one.slot == 1 else _MARKERS[one.slot]
    if one.style in ("dotted", "area"):
        return {"dotted": ".·", "area": ":░"}[one.style][glyphs is not Glyphs.ASCII]
    return _MARKERS[one.slot] if one.slot or glyphs is not Glyphs.UNICODE else "─"


def legend(graph: Graph, glyphs: Glyphs, width: int = 200) -> Line:
    """Each series' sample and label. A line's sample is long enough not to be read as a sign, if there is room."""
    for roomy in (True, False):
        line: Line = []
        for one in graph.series if isinstance(graph, Chart) else ():
            sample = _symbol(one, glyphs)
            if roomy and one.style != "points":
                sample = f"─{sample}─" if glyphs is Glyphs.UNICODE and one.style in ("line", "steps") else 3 * sample
            if one.label:
                line += [(" " * (1 + roomy) * bool(line) + sample, _role(one)), (" " + glyphs.say(one.label), "")]
        if width_of(plain(line)) <= width:
            break
    return line


def draw(graph: Graph, width: int, height: int, glyphs: Glyphs) -> list[Line]:
    """At most `height` lines. The title, the legend and the axes' names are left to the caller."""
    width, height = min(width, 500), min(height, 200)
    if isinstance(graph, Bars):
        return _draw_bars(graph, width, height, glyphs)
    ruled = height >= 14
    rows = height - 1 - ruled
    if rows < 2:
        return []
    y_ticks = _placed(graph.y, rows, glyphs, upright=True)
    margin = max(map(len, y_ticks.values()), default=0)
    columns = width - margin - 1
    if columns < 4:
        return []
    canvas = _Canvas(graph, columns, rows, glyphs)
    lines: list[Line] = []
    for row, cells in enumerate(canvas.cells):
        tick = y_ticks.get(rows - 1 - row)
        line = [((tick or "").rjust(margin) + glyphs.say("┤" if tick else "│"), "muted")]
        lines.append(_joined(line[0], cells))
    x_ticks = _placed(graph.x, columns, glyphs, upright=False)
    if ruled:
        rule = "".join("┬" if column in x_ticks else "─" for column in range(columns))
        lines.append([(glyphs.say(" " * margin + "└" + rule), "muted")])
    labels = ""
    for column, text in sorted(x_ticks.items()):
        start = max(min(margin + 1 + column - len(text) // 2, width - len(text)), 0)
        if start > len(labels) or not labels:
            labels = labels.ljust(start) + text
    return [*lines, [(labels, "muted")]]


def _joined(start: Span, cells: dict[int, Span]) -> Line:
    """A row's cells as few spans. A gap takes the role of what came before it, which saves escape codes."""
    line, (text, role), filled = Line(), start, 0
    for column, (char, own) in sorted(cells.items()):
        text, filled = text + " " * (column - filled), column + 1
        if own != role:
            line.append((text, role))
            text, role = "", own
        text += char
    return [*line, (text, role)]


def _placed(axis: Axis, cells: int, glyphs: Glyphs, upright: bool) -> dict[int, str]:
    """The ticks that there is room for, by cell."""
    ticks: list[Tick] = list(axis.ticks)
    if not ticks:
        longest = max(len(text) for _, text in linear_ticks(axis, 8))
        ticks = linear_ticks(
            axis, min(max((cells - 1) // 2, 1), 10) if upright else min(max(cells // (longest + 3), 1), 10)
        )
    placed: dict[int, str] = {}
    for value, text in ticks:
        cell = min(max(math.floor(0.5 + float(axis.share(value)) * (cells - 1)), 0), cells - 1)
        if all(
            abs(cell - other) >= (1 + bool(axis.ticks) if upright else (len(text) + len(near)) / 2 + 2)
            for other, near in placed.items()
        ):
            placed[cell] = glyphs.say(text)
    return placed


class _Canvas:
    """The cells inside the axes, top row first. The axes' limits fall in the middle of the outer cells."""

    def __init__(self, chart: Chart, columns: int, rows: int, glyphs: Glyphs) -> None:
        self.chart, self.columns, self.rows, self.glyphs = chart, columns, rows, glyphs
        self.cells: list[dict[int, Span]] = [{} for _ in range(rows)]
        drawn = [stepped(thinned(one)) for one in chart.series]
        for one in drawn:
            if one.style == "area":
                self._shade(one)
        marked = self._inside(*chart.mark[:1], chart.y.low) if chart.mark else []
        for _, column in marked:
            for row in range(rows):
                self.cells[row][column] = (glyphs.say("┊"), "muted")
        for one in drawn:
            if one.style == "dotted":
                self._dot(one)
        lines = [one for one in drawn if one.style == "line"]
        points = [one for one in drawn if one.style == "points"]
        # A crowd of points would hide the line, so it goes underneath; a few stand on top.
        for one in points:
            self._stamp(self._inside(one.x, one.y), _symbol(one, glyphs), _role(one))
        self._lines(lines)
        for one in points:
            if len(one.x) <= columns:
                self._stamp(self._inside(one.x, one.y), _symbol(one, glyphs), _role(one))
        if chart.mark:
            self._stamp(self._inside(*chart.mark), glyphs.say("●"), "accent")

    def _in_cells(self, x: Array, y: Array) -> tuple[Array, Array]:
        return 0.5 + x * (self.columns - 1), 0.5 + y * (self.rows - 1)

    def _runs(self, one: Series) -> list[tuple[Array, Array]]:
        return [self._in_cells(*run) for run in clipped(self.chart.x.share(one.x), self.chart.y.share(one.y))[:20]]

    def _inside(self, x: Array | float, y: Array | float) -> list[tuple[int, int]]:
        across, up = np.atleast_1d(self.chart.x.share(x), self.chart.y.share(y))
        seen = (np.abs(across - 0.5) <= 0.500001) & (np.abs(up - 0.5) <= 0.500001)
        return self._places(*self._in_cells(across[seen], up[seen]))

    def _places(self, x: Array, y: Array) -> list[tuple[int, int]]:
        return list(zip((self.rows - 1 - y.astype(int)).tolist(), x.astype(int).tolist(), strict=True))

    def _stops(self, one: Series, spacing: float, offset: float = 0.0) -> tuple[Array, Array]:
        """Points at even distances along a curve. A cell is about twice as tall as it is wide."""
        across, up = [np.empty(0)], [np.empty(0)]
        for x, y in self._runs(one):
            distance = np.append(0.0, np.cumsum(np.hypot(np.diff(x), 2 * np.diff(y))))
            stops = np.arange(offset, distance[-1] + 1e-9, spacing)
            across.append(np.interp(stops, distance, x))
            up.append(np.interp(stops, distance, y))
        return np.concatenate(across), np.concatenate(up)

    def _along(self, one: Series, spacing: float, offset: float = 0.0) -> list[tuple[int, int]]:
        return self._places(*self._stops(one, spacing, offset))

    def _dot(self, one: Series) -> None:
        x, y = self._stops(one, 1.5)
        # One Braille dot in a cell, at the curve's own height, runs more smoothly than a character can.
        dots = [
            _BRAILLE_DOTS[across][up]
            for across, up in zip((x % 1 * 2).astype(int), (y % 1 * 4).astype(int), strict=True)
        ]
        for place, dot in zip(self._places(x, y), dots, strict=True):
            self._stamp([place], dot if self.glyphs is Glyphs.UNICODE else _symbol(one, self.glyphs), _role(one))

    def _stamp(self, places: list[tuple[int, int]], char: str, role: str) -> None:
        for row, column in places:
            self.cells[row][column] = (char, role)

    def _shade(self, one: Series) -> None:
        level = one._replace(y=np.clip(np.nan_to_num(one.y), self.chart.y.low, self.chart.y.high))
        for top, column in self._along(level, 0.5):
            self._stamp([(row, column) for row in range(top, self.rows)], _symbol(one, self.glyphs), "muted")

    def _lines(self, lines: list[Series]) -> None:
        fine = self.glyphs is Glyphs.UNICODE
        # The first slot is drawn last, so that it lies on top.
        lines = sorted(lines, key=lambda one: -one.slot)
        strokes: list[tuple[Path, str]] = []
        owners = []
        for one in lines:
            for run in self._runs(one):
                strokes.append((simplified(*run), "braille" if fine else _symbol(one, self.glyphs)))
                owners.append(_role(one))
        if strokes:
            for (row, column), (char, stroke) in rasterise(tuple(strokes), self.columns, self.rows).items():
                self.cells[row][column] = (char, owners[stroke])
        for one in lines:
            if fine and one.slot:
                self._stamp(self._along(one, 12, 2 * one.slot + 1), _symbol(one, self.glyphs), _role(one))


def _draw_bars(bars: Bars, width: int, height: int, glyphs: Glyphs) -> list[Line]:
    shown = len(bars.labels) if len(bars.labels) <= height else max(height - 1, 0)
    labels, texts = (
        [glyphs.say(label) for label in bars.labels[:shown]],
        [glyphs.say(text) for text in bars.texts[:shown]],
    )
    names = min(max(map(width_of, labels), default=0), width * 2 // 5 + 8)
    room, top = (
        max(width - names - max(map(len, texts), default=0) - 2, 1),
        max(bars.values, default=0) or 1.0,
    )
    lines: list[Line] = []
    for label, value, text in zip(labels, bars.values, texts, strict=False):
        lines.append(
            [
                (fitted(label, names) + " ", ""),
                (glyphs.say("█") * round(value / top * room), "series0"),
                (f" {text}", ""),
            ]
        )
        if 2 * shown <= height + 1:
            lines.append([])
    return (lines + [[(f"and {len(bars.labels) - shown} more", "muted")]] * (shown < len(bars.labels)))[:height]
