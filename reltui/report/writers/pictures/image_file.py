"""A report's graphs as PNG, SVG or PDF. matplotlib is optional, and is imported only here."""

import io
import logging
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from reltui.core.errors import InputError
from reltui.report.model.chart import Bars, Chart, Graph, in_shares, linear_ticks
from reltui.report.model.writeup import Writeup
from reltui.report.writers.glyphs import harmless
from reltui.report.writers.pictures.block_diagram import FONT, Sketch
from reltui.report.writers.pictures.line_styles import COLOURS, with_pens

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Further points are brought in to so many lengths of an axis, since matplotlib overflows on them.
_FAR = 1e6
# In inches: a line of text, and the tallest picture, which keeps within the pixels that matplotlib allows.
_LINE, _TALLEST = 0.19, 200
PIXELS_PER_INCH = 96


def picture_of(writeup: Writeup, kind: str, graphs: Sequence[Graph] = ()) -> bytes:
    """Unless `graphs` are given, it has all those of one analysis, or the main graph of each in a study."""
    main: list[Graph] = []
    remarks = []
    for number, section in enumerate(writeup.sections, 1):
        label, report = f"{number}. " if writeup.is_study else "", section.report
        if not report:
            remarks.append(f"{label}{section.title} could not be run: {section.error}")
            continue
        if report.selection:
            remarks.append(label + " ".join(report.selection))
        if not graphs:
            main += [one._replace(title=label + one.title) for one in report.graphs[: 1 if writeup.is_study else None]]
    heading = ", by ".join(filter(None, [writeup.heading, writeup.author])) if writeup.title or writeup.author else ""
    return to_picture(graphs or main, kind, heading=heading, remarks=remarks)


@contextmanager
def _figure(width: float, height: float) -> "Iterator[Figure]":
    """Its size is in inches."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        # A label in a script that the font lacks is drawn as boxes, which says enough.
        warnings.simplefilter("ignore")
        yield Figure(figsize=(width, min(height, _TALLEST)), layout="constrained")


def _saved(figure: "Figure", kind: str, dpi: int = 150) -> bytes:
    figure.savefig(picture := io.BytesIO(), format=kind, dpi=dpi)
    return picture.getvalue()


def to_picture(
    graphs: Sequence[Graph], kind: str, titled: bool = True, heading: str = "", remarks: Sequence[str] = ()
) -> bytes:
    """An untitled picture is for a page, and is less tall."""
    if not graphs:
        raise InputError("this result has no graph to save")
    across = min(len(graphs), 2)
    down = -(-len(graphs) // across)
    height = max(_height(graph, 4.2 if titled else 3.2) for graph in graphs)
    with _figure(6.4 * across, height * down) as figure:
        for index, graph in enumerate(graphs, 1):
            axes = figure.add_subplot(down, across, index)
            axes.set_title(_wrapped(graph.title, 60) if titled else "")
            if isinstance(graph, Bars):
                _draw_bars(axes, graph)
            else:
                _draw_chart(axes, graph)
        if heading:
            figure.suptitle(_wrapped(heading, 56 * across), fontweight="bold")
        if remarks:
            figure.supxlabel("\n".join(_wrapped(one, 90 * across) for one in remarks), fontsize=9)
        return _saved(figure, kind)


def sketch_png(sketch: Sketch) -> bytes:
    with _figure(sketch.width / PIXELS_PER_INCH, sketch.height / PIXELS_PER_INCH) as figure:
        from matplotlib.collections import LineCollection

        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, sketch.width), ylim=(sketch.height, 0))
        axes.set_axis_off()
        wires, colours = zip(*sketch.strokes, strict=True)
        axes.add_collection(LineCollection(wires, colors=colours, linewidths=1, capstyle="projecting"))
        for (x, y), text in sketch.labels:
            axes.text(x, y, text, ha="center", va="center", fontsize=FONT * 72 / PIXELS_PER_INCH)
        return _saved(figure, "png", 2 * PIXELS_PER_INCH)


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(harmless(text), width, max_lines=8, placeholder="…")


def _names(graph: Graph) -> list[str]:
    if isinstance(graph, Bars):
        return [_wrapped(label, 36) for label in graph.labels]
    return [_wrapped(one.label, 64) for one in graph.series if one.label]


def _legend_columns(names: Sequence[str]) -> int:
    return max(76 // (8 + max(map(len, names), default=0)), 1)


def _height(graph: Graph, least: float) -> float:
    """With room for every name."""
    names = _names(graph)
    lines = [name.count("\n") + 1 for name in names]
    if isinstance(graph, Bars):
        return max(least / 2, 0.6 + len(names) * (0.08 + _LINE * max(lines, default=0)))
    return least + _LINE * -(-sum(lines) // _legend_columns(names))


def _draw_bars(axes: "Axes", bars: Bars) -> None:
    top = max(bars.values, default=0) or 1.0
    drawn = axes.barh(range(len(bars.values)), [value / top for value in bars.values], color=COLOURS[0])
    axes.bar_label(drawn, [harmless(text) for text in bars.texts], padding=3)
    axes.set_yticks(range(len(bars.labels)), _names(bars))
    axes.set(xticks=[], xlim=(0, 1.2))
    axes.invert_yaxis()


def _draw_chart(axes: "Axes", chart: Chart) -> None:
    named: list[Artist] = []
    for one, (colour, dashes) in with_pens(in_shares(chart)):
        x, y = np.clip(one.x, -_FAR, _FAR), np.clip(one.y, -_FAR, _FAR)
        drawn: Artist
        if one.style == "area":
            drawn = axes.fill_between(x, y, color=colour, alpha=0.2)
        elif one.style == "points":
            (drawn,) = axes.plot(x, y, "o", color=colour, markersize=3.5)
        else:
            (drawn,) = axes.plot(x, y, color=colour, linestyle=(0, dashes) if dashes else "-")
        if one.label:
            named.append(drawn)
    if chart.mark:
        axes.axvline(float(chart.x.share(chart.mark[0])), color="#777777", linestyle=":", linewidth=1)
        axes.plot(chart.x.share(chart.mark[0]), chart.y.share(chart.mark[1]), "o", color="black")
    for axis, side in ((chart.x, axes.xaxis), (chart.y, axes.yaxis)):
        ticks = axis.ticks or linear_ticks(axis, 8)
        side.set_ticks([float(axis.share(value)) for value, _ in ticks], [text for _, text in ticks])
        side.set_label_text(harmless(axis.label))
    axes.set(xlim=(0, 1), ylim=(0, 1.02))
    axes.grid(alpha=0.3)
    if named:
        _draw_legend(axes, named, _names(chart))


def _draw_legend(axes: "Axes", drawn: "list[Artist]", names: list[str]) -> None:
    """Under the axes, where it covers nothing."""
    legend = axes.legend(
        drawn,
        # Before 3.10, matplotlib drops a name that starts with an underscore, so the names are put in afterwards.
        ["name"] * len(names),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=3.6,
        ncols=_legend_columns(names),
        frameon=False,
        fontsize=9,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)
