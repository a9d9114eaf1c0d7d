"""A chart as lines of text: the axes, ticks, markers and legend around the rasterised curves."""

import math
from functools import lru_cache

import numpy as np

from reltui.core.checks import Array
from reltui.report.model.chart import MUTED, Axis, Bars, Chart, Graph, Series, Tick, linear_ticks, stepped, thinned
from reltui.report.writers.clipping import clipped
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.braille import in_braille
from reltui.report.writers.terminal.lines import Line, Span, fitted, plain, width_of
from reltui.report.writers.terminal.plotext_gate import Path, rasterise, simplified

# Each slot's marker, by which series are told apart where there is no colour.
_MARKERS = "*+xo#=."
_MOST_TOLD_APART = 4
# Half an axis, with room for rounding.
_HALF = 0.500001
_BRAILLE_DOTS = ("⡀⠄⠂⠁", "⢀⠠⠐⠈")


def highlightable(graph: Graph) -> list[int]:
    """The indices of the lines that take turns to stand out, in a graph with too many series to tell apart."""
    if isinstance(graph, Bars):
        return []
    # Bounds and shading belong to another series, and do not count.
    named = [index for index, one in enumerate(graph.series) if one.label and one.style not in ("dotted", "area")]
    if len(named) <= _MOST_TOLD_APART:
        return []
    return [index for index in named if graph.series[index].style != "points" and graph.series[index].slot != MUTED]


def _chosen(chart: Chart, highlight: int | None) -> int | None:
    turns = highlightable(chart)
    if not turns:
        return None
    return highlight if highlight in turns else turns[0]


def _highlighted(chart: Chart, highlight: int | None) -> Chart:
    """One line in the first colour, and its rivals as muted dots under one name."""
    chosen = _chosen(chart, highlight)
    if chosen is None:
        return chart
    turns = highlightable(chart)
    lit = chart.series[chosen]
    lit = lit._replace(label=f"{lit.label} ({turns.index(chosen) + 1} of {len(turns)})", slot=0)
    rivals = [stepped(chart.series[index]) for index in turns if index != chosen]
    rivals = [
        one._replace(label="" if index else "others", style="dotted", slot=MUTED) for index, one in enumerate(rivals)
    ]
    rest = []
    for index, one in enumerate(chart.series):
        if index - 1 in turns and one.style == "points" and not one.label:
            # Nameless points that follow a line belong to it.
            rest.append(one._replace(slot=0 if index - 1 == chosen else MUTED))
        elif index not in turns:
            rest.append(one)
    return chart._replace(series=(lit, *rivals, *rest))


def _role(one: Series) -> str:
    return "muted" if one.slot == MUTED or one.style == "area" else f"series{one.slot}"


def _symbol(one: Series, glyphs: Glyphs, colour: bool) -> str:
    only_ascii = glyphs is Glyphs.ASCII
    if one.style == "dotted":
        return "." if only_ascii else "·"
    if one.style == "area":
        return ":" if only_ascii else "░"
    if one.style == "points":
        if colour or one.slot == 1:
            return "o" if only_ascii else "•"
        return _MARKERS[one.slot]
    if one.slot and not colour:
        return _MARKERS[one.slot]
    return "─" if glyphs is Glyphs.UNICODE else _MARKERS[0]


def _sample(one: Series, glyphs: Glyphs, colour: bool) -> str:
    """A stretch of the series, long enough not to be read as a sign."""
    symbol = _symbol(one, glyphs, colour)
    if one.style == "points":
        return symbol
    if glyphs is Glyphs.UNICODE and one.style in ("line", "steps"):
        return f"─{symbol}─"
    return 3 * symbol


def legend(graph: Graph, glyphs: Glyphs, width: int = 200, colour: bool = False, highlight: int | None = None) -> Line:
    """Each series' sample and label. To fit the width the samples shrink, then the labels, then the last ones go."""
    if isinstance(graph, Bars):
        return []
    named = [one for one in _highlighted(graph, highlight).series if one.label]

    def laid_out(shown: list[Series], roomy: bool, longest: int) -> Line:
        line: Line = []
        for one in shown:
            sample = _sample(one, glyphs, colour) if roomy else _symbol(one, glyphs, colour)
            if line:
                sample = ("  " if roomy else " ") + sample
            line += [(sample, _role(one)), (" " + _shortened(glyphs.say(one.label), longest, glyphs), "")]
        return line

    whole = max((width_of(glyphs.say(one.label)) for one in named), default=0)
    line = laid_out(named, True, whole)
    if width_of(plain(line)) <= width:
        return line
    for count in range(len(named), 0, -1):
        # The highlighted line's name is the point of its legend, so the other names go before it is cut.
        shortest = whole if count > 1 and highlightable(graph) else min(whole, 8)
        for longest in range(whole, shortest - 1, -1):
            line = laid_out(named[:count], False, longest)
            if width_of(plain(line)) <= width:
                return line
    return []


def _shortened(label: str, width: int, glyphs: Glyphs) -> str:
    if width_of(label) <= width:
        return label
    dots = glyphs.say("…")
    # A name is still known by its start, which the numbers after it are not.
    name, _, rest = label.partition(" ")
    kept = width - width_of(f"{dots} {rest}")
    if rest and kept >= 3 and name.isascii():
        return f"{name[:kept]}{dots} {rest}"
    while width_of(label + dots) > width:
        label = label[:-1]
    return label + dots


def draw(
    graph: Graph, width: int, height: int, glyphs: Glyphs, colour: bool = False, highlight: int | None = None
) -> list[Line]:
    """At most `height` lines. The title, the legend and the axes' names are left to the caller.

    `highlight` is one of `highlightable(graph)`; anything else means the first of them.
    """
    width, height = min(width, 500), min(height, 200)
    if isinstance(graph, Bars):
        return _draw_bars(graph, width, height, glyphs)
    ruled = height >= 14
    rows = height - 2 if ruled else height - 1
    if rows < 2:
        return []
    y_ticks = _placed(graph.y, rows, glyphs, upright=True)
    margin = max(map(len, y_ticks.values()), default=0)
    columns = width - margin - 1
    if columns < 4:
        return []
    canvas = _Canvas(_highlighted(graph, highlight), columns, rows, glyphs, colour)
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


@lru_cache(maxsize=32)
def _placed(axis: Axis, cells: int, glyphs: Glyphs, upright: bool) -> dict[int, str]:
    """The ticks that there is room for, by cell."""
    ticks: list[Tick] = list(axis.ticks)
    if not ticks:
        longest = max(len(text) for _, text in linear_ticks(axis, 8))
        ticks = linear_ticks(
            axis, min(max((cells - 1) // 2, 1), 10) if upright else min(max(cells // (longest + 3), 1), 10)
        )
    placed: dict[int, str] = {}
    rows_apart = 2 if axis.ticks else 1
    for value, text in ticks:
        cell = min(max(math.floor(0.5 + axis.share_of(value) * (cells - 1)), 0), cells - 1)
        if all(
            abs(cell - other) >= (rows_apart if upright else (len(text) + len(near)) / 2 + 2)
            for other, near in placed.items()
        ):
            placed[cell] = glyphs.say(text)
    return placed


class _Canvas:
    """The cells inside the axes, top row first. The axes' limits fall in the middle of the outer cells."""

    def __init__(self, chart: Chart, columns: int, rows: int, glyphs: Glyphs, colour: bool) -> None:
        self.chart, self.columns, self.rows, self.glyphs, self.colour = chart, columns, rows, glyphs, colour
        self.cells: list[dict[int, Span]] = [{} for _ in range(rows)]
        drawn = [stepped(thinned(one)) for one in chart.series]
        for one in drawn:
            if one.style == "area":
                self._shade(one)
        marked = self._point(chart.mark[0], chart.y.low) if chart.mark else []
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
            self._stamp(self._inside(one.x, one.y), self._symbol(one), _role(one))
        self._lines(lines)
        for one in points:
            if len(one.x) <= columns:
                self._stamp(self._inside(one.x, one.y), self._symbol(one), _role(one))
        if chart.mark:
            self._stamp(self._point(*chart.mark), glyphs.say("●"), "accent")

    def _symbol(self, one: Series) -> str:
        return _symbol(one, self.glyphs, self.colour)

    def _in_cells(self, x: Array, y: Array) -> tuple[Array, Array]:
        return 0.5 + x * (self.columns - 1), 0.5 + y * (self.rows - 1)

    def _runs(self, one: Series) -> list[tuple[Array, Array]]:
        return [self._in_cells(*run) for run in clipped(self.chart.x.share(one.x), self.chart.y.share(one.y))[:20]]

    def _point(self, x: float, y: float) -> list[tuple[int, int]]:
        """Its cell, if it has one."""
        across, up = self.chart.x.share_of(x), self.chart.y.share_of(y)
        if abs(across - 0.5) <= _HALF and abs(up - 0.5) <= _HALF:
            return [(self.rows - 1 - int(0.5 + up * (self.rows - 1)), int(0.5 + across * (self.columns - 1)))]
        return []

    def _inside(self, x: Array, y: Array) -> list[tuple[int, int]]:
        across, up = self.chart.x.share(x), self.chart.y.share(y)
        seen = (np.abs(across - 0.5) <= _HALF) & (np.abs(up - 0.5) <= _HALF)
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
            self._stamp([place], dot if self.glyphs is Glyphs.UNICODE else self._symbol(one), _role(one))

    def _stamp(self, places: list[tuple[int, int]], char: str, role: str) -> None:
        for row, column in places:
            self.cells[row][column] = (char, role)

    def _shade(self, one: Series) -> None:
        level = one._replace(y=np.clip(np.nan_to_num(one.y), self.chart.y.low, self.chart.y.high))
        for top, column in self._along(level, 0.5):
            self._stamp([(row, column) for row in range(top, self.rows)], self._symbol(one), "muted")

    def _lines(self, lines: list[Series]) -> None:
        fine = self.glyphs is Glyphs.UNICODE
        # The first slot is drawn last, so that it lies on top.
        lines = sorted(lines, key=lambda one: -one.slot)
        paths: list[Path] = []
        owners = []
        for one in lines:
            for run in self._runs(one):
                paths.append(simplified(*run))
                owners.append(one)
        if fine:
            cells = in_braille(paths, self.columns, self.rows)
        else:
            cells = rasterise(tuple(zip(paths, map(self._symbol, owners), strict=True)), self.columns, self.rows)
        roles = [_role(one) for one in owners]
        for (row, column), (char, stroke) in cells.items():
            self.cells[row][column] = (char, roles[stroke])
        if self.colour:
            self._share_cells([one for one in lines if one.slot != MUTED])
        elif fine:
            for one in lines:
                if one.slot:
                    self._stamp(self._along(one, 12, 2 * one.slot + 1), self._symbol(one), _role(one))

    def _share_cells(self, lines: list[Series]) -> None:
        """A cell has one colour, so lines that run together take turns, and none hides another."""
        if len(lines) < 2:
            return
        passing: dict[tuple[int, int], list[str]] = {}
        for one in lines:
            for place in set(self._along(one, 0.5)):
                passing.setdefault(place, []).append(_role(one))
        for (row, column), roles in passing.items():
            if len(roles) > 1 and column in self.cells[row]:
                char, _ = self.cells[row][column]
                self.cells[row][column] = (char, roles[column // 2 % len(roles)])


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
    if shown < len(bars.labels):
        lines.append([(f"and {len(bars.labels) - shown} more", "muted")])
    return lines[:height]


def as_text(graph: Graph, glyphs: Glyphs) -> list[str]:
    """A graph with its legend, at the size of a page."""
    return [plain(line) for line in (*draw(graph, 78, 16, glyphs), legend(graph, glyphs)) if line]
