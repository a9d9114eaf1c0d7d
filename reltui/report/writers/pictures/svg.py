"""A graph as SVG to put inside HTML. It needs no drawing library."""

import textwrap
from html import escape

import numpy as np

from reltui.core.checks import Array
from reltui.report.model.chart import Axis, Bars, Chart, Graph, Series, Tick, in_shares, linear_ticks
from reltui.report.writers.clipping import ROUNDING, clipped, inside
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.pictures.block_diagram import FONT, Sketch
from reltui.report.writers.pictures.line_styles import COLOURS, DOTS, Pen, with_pens
from reltui.report.writers.terminal.lines import width_of

WIDTH, TOP, RIGHT, PLOT_HEIGHT = 640, 12, 24, 270
# The room that a character is given, and a line of them.
CHARACTER, LINE = 7, 18
MOST_BARS = 40


class _Drawing:
    def __init__(self, glyphs: Glyphs) -> None:
        self.glyphs = glyphs
        self.parts: list[str] = []

    def text(self, x: float, y: float, text: str, anchor: str = "start", turned: bool = False) -> None:
        turn = f' transform="rotate(-90 {x:.1f} {y:.1f})"' if turned else ""
        words = escape(self.glyphs.say(text))
        self.parts.append(f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{turn}>{words}</text>')

    def lines(self, x: float, y: float, texts: list[str], anchor: str = "start") -> float:
        """A name that was wrapped. Returns where its last line is."""
        for index, text in enumerate(texts):
            self.text(x, y + 14 * index, text, anchor)
        return y + 14 * max(len(texts) - 1, 0)

    def line(self, x: Array, y: Array, colour: str, width: float = 1, dashes: tuple[int, ...] = ()) -> None:
        dashed = f' stroke-dasharray="{" ".join(f"{width * dash:g}" for dash in dashes)}"' if dashes else ""
        self.parts.append(
            f'<polyline points="{_points(x, y)}" fill="none" stroke="{colour}" stroke-width="{width}"{dashed}/>'
        )

    def shape(self, x: Array, y: Array, colour: str, opacity: float = 1) -> None:
        self.parts.append(f'<polygon points="{_points(x, y)}" fill="{colour}" opacity="{opacity}"/>')

    def dots(self, x: Array, y: Array, colour: str, radius: float = 2.6) -> None:
        places = dict.fromkeys(f'<circle cx="{a:.1f}" cy="{b:.1f}" r="{radius}"/>' for a, b in zip(x, y, strict=True))
        self.parts.append(f'<g fill="{colour}">{"".join(places)}</g>')

    def series(self, one: Series, pen: Pen, x: Array, y: Array, floor: float) -> None:
        colour = pen.colour
        if one.style == "points":
            self.dots(x, y, colour)
        elif one.style == "area":
            self.shape(np.array([x[0], *x, x[-1]]), np.array([floor, *y, floor]), colour, 0.2)
        else:
            self.line(x, y, colour, 1.7, pen.dashes)


def _points(x: Array, y: Array) -> str:
    return " ".join(f"{across:.1f},{down:.1f}" for across, down in zip(x, y, strict=True))


def to_svg(graph: Graph, glyphs: Glyphs = Glyphs.UNICODE) -> str:
    drawing = _Drawing(glyphs)
    height = _draw_bars(drawing, graph) if isinstance(graph, Bars) else _draw_chart(drawing, graph)
    opening = f'<svg viewBox="0 0 {WIDTH} {height:.0f}" font-size="12" role="img">'
    return "\n".join([opening, f"<title>{escape(glyphs.say(graph.caption))}</title>", *drawing.parts, "</svg>"])


def sketch_svg(sketch: Sketch, title: str) -> str:
    drawing = _Drawing(Glyphs.UNICODE)
    for points, colour in sketch.strokes:
        x, y = np.transpose(points)
        drawing.line(x, y, colour, 1.4)
    for (across, down), text in sketch.labels:
        drawing.text(across, down + FONT / 3, text, "middle")
    size = f'viewBox="0 0 {max(sketch.width, WIDTH)} {sketch.height}" font-size="{FONT}"'
    opening = f'<svg {size} stroke-linecap="square" role="img">'
    return "\n".join([opening, f"<title>{escape(title)}</title>", *drawing.parts, "</svg>"])


def _ticks(axis: Axis, length: float, upright: bool) -> list[Tick]:
    """The ticks that there is room for, each as its share of the axis and its text."""
    placed: list[Tick] = []
    for value, text in axis.ticks or linear_ticks(axis, 8):
        share = float(axis.share(value))
        gaps = ((other, LINE if upright else CHARACTER * (len(text) + len(near) + 2) / 2) for other, near in placed)
        if -ROUNDING <= share <= 1 + ROUNDING and all(abs(share - other) * length >= gap for other, gap in gaps):
            placed.append((share, text))
    return placed


def _draw_chart(drawing: _Drawing, chart: Chart) -> float:
    y_ticks = _ticks(chart.y, PLOT_HEIGHT, upright=True)
    left = 30 + CHARACTER * max((len(text) for _, text in y_ticks), default=0)
    width, floor = WIDTH - left - RIGHT, TOP + PLOT_HEIGHT

    def placed(x: Array | list[float], y: Array | list[float]) -> tuple[Array, Array]:
        return left + width * np.asarray(x, np.float64), floor - PLOT_HEIGHT * np.asarray(y, np.float64)

    for share, text in y_ticks:
        drawing.line(*placed([0, 1], [share, share]), "#ddd")
        drawing.text(left - 5, floor - PLOT_HEIGHT * share + 4, text, "end")
    for share, text in _ticks(chart.x, width, upright=False):
        drawing.line(*placed([share, share], [0, 1]), "#ddd")
        drawing.text(left + width * share, floor + 16, text, "middle")
    drawing.line(*placed([0, 0, 1], [1, 0, 0]), "#333")
    drawing.text(left + width / 2, floor + 34, chart.x.label, "middle")
    drawing.text(13, TOP + PLOT_HEIGHT / 2, chart.y.label, "middle", turned=True)

    drawn = list(with_pens(in_shares(chart)))
    for one, pen in drawn:
        if one.style == "points":
            drawing.series(one, pen, *placed(*inside(one.x, one.y)), floor)
        else:
            for run in clipped(one.x, np.clip(one.y, 0, 1) if one.style == "area" else one.y):
                drawing.series(one, pen, *placed(*run), floor)
    if chart.mark and 0 <= (share := float(chart.x.share(chart.mark[0]))) <= 1:
        drawing.line(*placed([share, share], [0, 1]), "#777", 1, DOTS)
        drawing.dots(*placed(*inside(np.array([share]), chart.y.share([chart.mark[1]]))), "#000", 3.5)
    return _draw_legend(drawing, [(one, pen) for one, pen in drawn if one.label], left, floor + 56)


def _draw_legend(drawing: _Drawing, named: list[tuple[Series, Pen]], left: float, y: float) -> float:
    """Returns the drawing's height."""
    x = left
    for one, pen in named:
        room = 52 + CHARACTER * width_of(one.label)
        if x > left and x + room > WIDTH:
            x, y = left, y + LINE
        across = np.array([x + 15] if one.style == "points" else [x, x + 30], np.float64)
        drawing.series(one, pen, across, np.full(len(across), y - (9 if one.style == "area" else 4)), y)
        y = drawing.lines(x + 36, y, textwrap.wrap(one.label, int(WIDTH - left - 36) // CHARACTER))
        x += room
    return y + 8 if named else y - 14


def _draw_bars(drawing: _Drawing, bars: Bars) -> float:
    labels = [textwrap.wrap(name, 36) for name in bars.labels[:MOST_BARS]]
    left = 12 + CHARACTER * max((width_of(line) for label in labels for line in label), default=0)
    room = WIDTH - left - 12 - CHARACTER * max(map(len, bars.texts), default=0)
    top, y = max(bars.values, default=0) or 1.0, 4.0
    for label, value, text in zip(labels, bars.values, bars.texts, strict=False):
        end = left + room * max(value / top, 0)
        drawing.shape(np.array([left, end, end, left]), np.array([y, y, y + LINE, y + LINE]), COLOURS[0])
        drawing.text(end + 6, y + 13, text)
        y = drawing.lines(left - 6, y + 13, label, "end") + 11
    if len(bars.labels) > MOST_BARS:
        drawing.text(left, y + 13, f"and {len(bars.labels) - MOST_BARS} more")
        y += LINE
    return y
