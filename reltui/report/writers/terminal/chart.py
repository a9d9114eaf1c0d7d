"""A chart as lines of text: the axes, ticks, markers and legend around the curves that plotext draws."""

import math
from functools import lru_cache
from itertools import chain, pairwise
from typing import Literal

import numpy as np

from reltui.core.checks import Array
from reltui.report.model.chart import MUTED, Axis, Bars, Chart, Graph, Series, Tick, in_shares, linear_ticks, stepped
from reltui.report.model.cursor import heights, place_text, value_text
from reltui.report.model.names import shortened
from reltui.report.writers.clipping import ROUNDING, clipped
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import Line, fitted, plain, width_of
from reltui.report.writers.terminal.plotext_gate import BRAILLE, Stroke, in_cells, plot

# A bar's name is not cut to fewer columns.
_SHORTEST_NAME = 14
# Each slot's marker, by which series are told apart where there is no colour.
_MARKERS = "*+xo#=."
_MOST_TOLD_APART = 4
# A graph lower than this has no rule under it, and no room for the points of more than two lines at once.
_ROOMY_HEIGHT, _MOST_WITH_POINTS = 14, 2
# The legend's words for the lines that are not highlighted, and for what belongs to the one that is.
_RIVALS, _OWN = "others", {"points": "its data", "dotted": "its fit"}
# Distances along a curve, in widths of a cell: between a dotted line's dots, between the symbols that label a line,
# and a step so short that it misses no cell.
_DOTTED_SPACING, _SYMBOL_SPACING, _EVERY_CELL = 1.5, 12, 0.5


def highlightable(graph: Graph, height: int = _ROOMY_HEIGHT) -> list[int]:
    """The indices of the lines that take turns to stand out, in a graph with too many series to tell apart."""
    if isinstance(graph, Bars):
        return []
    # Bounds and shading belong to another series, and do not count.
    named = [index for index, one in enumerate(graph.series) if one.label and one.style not in ("dotted", "area")]
    if len(named) > _MOST_TOLD_APART:
        return [index for index in named if graph.series[index].style != "points" and graph.series[index].slot != MUTED]
    owners = _owners(graph)
    return owners if height < _ROOMY_HEIGHT and len(owners) > _MOST_WITH_POINTS else []


def _owners(chart: Chart) -> list[int]:
    """The indices of the lines that are followed by nameless points or dots of their own colour."""
    return [
        index
        for index, (line, one) in enumerate(pairwise(chart.series))
        if line.label and line.style in ("line", "steps")
        if not one.label and one.style in ("points", "dotted") and one.slot == line.slot
    ]


def _highlighted(chart: Chart, highlight: int | None, height: int = 0) -> Chart:
    """Of many lines, one in the first colour, and its rivals as muted dots under one name.

    A few keep their colours. Either way, a low graph has the points of the highlighted line alone.
    """
    owners, turns = _owners(chart), highlightable(chart)
    if not turns and highlight not in owners:
        return chart
    chosen = highlight if highlight is not None and highlight in (turns or owners) else turns[0]
    hidden = [index + 1 for index in owners if index != chosen and height < _ROOMY_HEIGHT]
    shown = {index: one for index, one in enumerate(chart.series) if index not in hidden}
    if not turns:
        shown[chosen + 1] = shown[chosen + 1]._replace(label=_OWN[shown[chosen + 1].style])
        return chart._replace(series=tuple(shown.values()))
    lit = chart.series[chosen]
    lit = lit._replace(label=f"{lit.label} ({turns.index(chosen) + 1} of {len(turns)})", slot=0)
    rivals = [stepped(chart.series[index]) for index in turns if index != chosen]
    rivals = [
        one._replace(label="" if index else _RIVALS, style="dotted", slot=MUTED) for index, one in enumerate(rivals)
    ]
    rest = [
        one._replace(slot=0 if index - 1 == chosen else MUTED) if index - 1 in owners else one
        for index, one in shown.items()
        if index not in turns
    ]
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
        labels = shortened((one.label for one in shown), lambda label: _cut(label, longest, glyphs))
        for one in shown:
            sample = _sample(one, glyphs, colour) if roomy else _symbol(one, glyphs, colour)
            if line:
                sample = ("  " if roomy else " ") + sample
            line += [(sample, _role(one)), (" " + glyphs.say(labels[one.label]), "")]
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


def readout(
    chart: Chart, cursor: float, glyphs: Glyphs, width: int, colour: bool = False, highlight: int | None = None
) -> Line:
    """The cursor's place, and each series' value there. To fit, names shrink to symbols, and then the last go."""
    shown = _highlighted(chart, highlight).series
    if turns := highlightable(chart):
        shown = (shown[0], *shown[len(turns) :])
    readings: list[tuple[Series, list[float]]] = []
    for index, one in enumerate(shown):
        found = heights(one, chart.x, cursor)
        if readings and not one.label and (one.style, one.slot) == (readings[-1][0].style, readings[-1][0].slot):
            # The two sides of a band are read as one range.
            readings[-1][1].extend(found)
        else:
            readings.append((one._replace(label=one.label or ("" if index else chart.y.label.split(",")[0])), found))
    readings = sorted((pair for pair in readings if pair[1]), key=lambda pair: pair[0].style == "dotted")

    def laid_out(count: int, longest: int) -> Line:
        labels = shortened((one.label for one, _ in readings), lambda label: _cut(label, longest, glyphs))
        line: Line = [(glyphs.say(place_text(chart.x, cursor)), "accent")]
        for one, found in readings[:count]:
            name = labels[one.label] if one.label and longest else _symbol(one, glyphs, colour)
            value = " to ".join(dict.fromkeys(value_text(chart.y, height) for height in (min(found), max(found))))
            line += [(glyphs.say(f"  {name}:"), _role(one)), (glyphs.say(f" {value}"), "strong")]
        return line

    whole = min(max((width_of(one.label) for one, _ in readings), default=0), width)
    tries = [(len(readings), longest) for longest in (*range(whole, 5, -2), min(whole, 5))]
    tries += [(count, 0) for count in range(len(readings), -1, -1)]
    return next((line for size in tries if width_of(plain(line := laid_out(*size))) <= width), [])


def _cut(label: str, width: int, glyphs: Glyphs) -> str:
    def fits(text: str) -> bool:
        return width_of(glyphs.say(text)) <= width

    if fits(label):
        return label
    # A law is still known by the start of its name, which the parameters after it are not.
    name, _, rest = label.partition(" ")
    starts = (f"{name[:size]}… {rest}" for size in range(len(name), 2, -1) if "=" in rest)
    ends = (label[:size].rstrip(" ,…") + "…" for size in range(min(len(label), width), 0, -1))
    return next(filter(fits, chain(starts, ends)), "…")


def draw(
    graph: Graph,
    width: int,
    height: int,
    glyphs: Glyphs,
    colour: bool = False,
    highlight: int | None = None,
    cursor: float | None = None,
) -> list[Line]:
    """At most `height` lines. The title, the legend and the axes' names are left to the caller.

    `highlight` is one of `highlightable(graph, height)`. `cursor` is a position along the x axis.
    """
    width, height = min(width, 500), min(height, 200)
    if isinstance(graph, Bars):
        return _draw_bars(graph, width, height, glyphs)
    ruled = height >= _ROOMY_HEIGHT
    rows = _rows(height)
    if rows < 2:
        return []
    y_ticks = _placed(graph.y, rows, glyphs, upright=True)
    margin = axis_column(graph, height, glyphs)
    columns = width - margin - 1
    if columns < 4:
        return []
    painter = _Painter(_highlighted(graph, highlight, height), columns, rows, glyphs, colour)
    canvas = plot(painter.strokes(cursor), columns, rows)
    lines: list[Line] = []
    for row, ((gap, role), *drawn) in enumerate(canvas):
        tick = y_ticks.get(rows - 1 - row, "")
        lines.append([(tick.rjust(margin) + glyphs.say("┤" if tick else "│") + gap, role), *drawn])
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


def _rows(height: int) -> int:
    return height - 2 if height >= _ROOMY_HEIGHT else height - 1


def axis_column(graph: Graph, height: int, glyphs: Glyphs) -> int:
    """Where `draw` puts the y axis. The curves take the columns after it."""
    if isinstance(graph, Bars) or _rows(height) < 2:
        return 0
    return max(map(len, _placed(graph.y, _rows(height), glyphs, upright=True).values()), default=0)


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
    rows_apart = 2 if axis.scale else 1
    for value, text in ticks:
        cell = min(max(math.floor(0.5 + axis.share_of(value) * (cells - 1)), 0), cells - 1)
        if all(
            abs(cell - other) >= (rows_apart if upright else (len(text) + len(near)) / 2 + 2)
            for other, near in placed.items()
        ):
            placed[cell] = glyphs.say(text)
    return placed


class _Painter:
    """Turns a chart into the strokes that plotext draws. Its series are held as shares of the axes."""

    def __init__(self, chart: Chart, columns: int, rows: int, glyphs: Glyphs, colour: bool) -> None:
        self.chart, self.columns, self.rows, self.glyphs, self.colour = chart, columns, rows, glyphs, colour
        self.series = in_shares(chart)

    def strokes(self, cursor: float | None) -> list[Stroke]:
        """From the lowest to the uppermost."""
        areas, dotted, lines, points = (
            [one for one in self.series if one.style == style] for style in ("area", "dotted", "line", "points")
        )
        # The first slot is drawn last, so that it lies on top.
        lines.sort(key=lambda one: -one.slot)
        upright, mark = self._mark() if cursor is None else self._cursor(cursor)
        return [
            *map(self._area, areas),
            *upright,
            *(self._curve("points", one, *self._along(one, _DOTTED_SPACING)) for one in dotted),
            # A crowd of points would hide the line, so it goes underneath; a few stand on top.
            *(self._symbols(one, one.x, one.y) for one in points if len(one.x) > self.columns),
            *(self._curve("line", one, one.x, one.y) for one in lines),
            *(self._turns(lines) if self.colour else self._labelling_symbols(lines)),
            *(self._symbols(one, one.x, one.y) for one in points if len(one.x) <= self.columns),
            *mark,
        ]

    def _curve(self, kind: Literal["line", "points"], one: Series, x: Array, y: Array) -> Stroke:
        marker = BRAILLE if self.glyphs is Glyphs.UNICODE else _symbol(one, self.glyphs, self.colour)
        return Stroke(kind, x, y, marker, _role(one))

    def _symbols(self, one: Series, x: Array, y: Array) -> Stroke:
        return Stroke("points", x, y, _symbol(one, self.glyphs, self.colour), _role(one))

    def _area(self, one: Series) -> Stroke:
        top = self._along(one._replace(y=np.clip(np.nan_to_num(one.y), 0, 1)), _EVERY_CELL)
        return self._symbols(one, *top)._replace(kind="area")

    def _mark(self) -> tuple[list[Stroke], list[Stroke]]:
        """The upright line at the marked time, and the point on it."""
        if not self.chart.mark:
            return [], []
        x, y = self.chart.x.share_of(self.chart.mark[0]), self.chart.y.share_of(self.chart.mark[1])
        return (
            [Stroke("area", np.array([x]), np.ones(1), self.glyphs.say("┊"), "muted")],
            [Stroke("points", np.array([x]), np.array([y]), self.glyphs.say("●"), "accent")],
        )

    def _cursor(self, position: float) -> tuple[list[Stroke], list[Stroke]]:
        """It takes the mark's place: an upright line, and a point on each curve that it crosses."""
        x, chart = np.array([self.chart.x.share_of(position)]), self.chart
        points = [
            Stroke("points", x, chart.y.share([height]), self.glyphs.say("●"), _role(one))
            for one in chart.series
            if one.style != "dotted"
            for height in heights(one, chart.x, position)
        ]
        return [Stroke("area", x, np.ones(1), self.glyphs.say("│"), "accent")], points

    def _along(self, one: Series, spacing: float, offset: float = 0.0) -> tuple[Array, Array]:
        """Points at even distances along a curve, counted in widths of a cell, which is half its height."""
        across, up = [np.empty(0)], [np.empty(0)]
        for x, y in clipped(one.x, one.y):
            steps = np.hypot(np.diff(x) * (self.columns - 1), 2 * np.diff(y) * (self.rows - 1))
            distance = np.append(0.0, np.cumsum(steps))
            stops = np.arange(offset, distance[-1] + ROUNDING, spacing)
            across.append(np.interp(stops, distance, x))
            up.append(np.interp(stops, distance, y))
        return np.concatenate(across), np.concatenate(up)

    def _labelling_symbols(self, lines: list[Series]) -> list[Stroke]:
        """Without colour, Braille lines are told apart by a symbol here and there."""
        marked = [one for one in lines if one.slot and self.glyphs is Glyphs.UNICODE]
        return [self._symbols(one, *self._along(one, _SYMBOL_SPACING, 2 * one.slot + 1)) for one in marked]

    def _turns(self, lines: list[Series]) -> list[Stroke]:
        """A cell has one colour, so lines that run together take turns in it, and none hides another."""
        lines = [one for one in lines if one.slot != MUTED]
        if len(lines) < 2:
            return []
        points = [self._along(one, _EVERY_CELL) for one in lines]
        cells = [(in_cells(x, self.columns).astype(int), in_cells(y, self.rows).astype(int)) for x, y in points]
        passes = np.zeros((len(lines), self.columns, self.rows), int)
        for layer, cell in zip(passes, cells, strict=True):
            layer[cell] = 1
        ranks, strokes = passes.cumsum(axis=0), []
        # The last line lies on top already.
        for one, (x, y), cell, rank in zip(lines[:-1], points, cells, ranks, strict=False):
            sharing = ranks[-1][cell]
            its_turn = (sharing > 1) & (cell[0] // 2 % sharing == rank[cell] - 1)
            strokes.append(self._curve("points", one, x[its_turn], y[its_turn]))
        return strokes


def _draw_bars(bars: Bars, width: int, height: int, glyphs: Glyphs) -> list[Line]:
    shown = len(bars.labels) if len(bars.labels) <= height else max(height - 1, 0)
    texts = [glyphs.say(text) for text in bars.texts[:shown]]
    # The bars keep a fifth of the width, unless that leaves too little of the names.
    widest = min(width * 2 // 5 + 8, max(width * 4 // 5 - max(map(len, texts), default=0) - 2, _SHORTEST_NAME))
    short = shortened(bars.labels[:shown], lambda label: _cut(label, widest, glyphs))
    labels = [glyphs.say(short[label]) for label in bars.labels[:shown]]
    names = min(max(map(width_of, labels), default=0), width * 3 // 4)
    room = max(width - names - max(map(len, texts), default=0) - 2, 1)
    top = max(bars.values, default=0) or 1.0
    lines: list[Line] = []
    for label, value, text in zip(labels, bars.values, texts, strict=False):
        bar = glyphs.say("█") * round(value / top * room)
        lines.append([(fitted(label, names) + " ", ""), (bar, "series0"), (f" {text}", "")])
        if 2 * shown <= height + 1:
            lines.append([])
    if shown < len(bars.labels):
        lines.append([(f"and {len(bars.labels) - shown} more", "muted")])
    return lines[:height]


def as_text(graph: Graph, glyphs: Glyphs) -> list[str]:
    """A graph at the size of a page, with a legend that has every name whole."""
    if isinstance(graph, Bars):
        width = min(max(78, 3 * max(map(width_of, graph.labels), default=0)), 500)
        return [plain(line) for line in draw(graph, width, 16, glyphs) if line]
    lines, keys = [plain(line) for line in draw(graph, 78, 16, glyphs)], [""]
    turns = highlightable(graph)
    rivals = ", ".join(graph.series[index].label for index in turns[1:])
    for one in _highlighted(graph, None).series:
        label = f"{_RIVALS}: {rivals}" if turns and one.label == _RIVALS else one.label
        if label:
            entry = f"{_sample(one, glyphs, False)} {glyphs.say(label)}"
            keys += [f"{keys.pop()}  {entry}".lstrip()] if width_of(keys[-1] + entry) <= 76 else [entry]
    return [*lines, *filter(None, keys)]
