"""A report's graphs as PNG, SVG or PDF. matplotlib is optional, and is imported only here."""

import io
import logging
import textwrap
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from reltui.core.errors import InputError
from reltui.report.model.chart import Bars, Chart, Graph, in_shares, linear_ticks
from reltui.report.model.writeup import Writeup
from reltui.report.writers.glyphs import harmless
from reltui.report.writers.pictures.line_styles import COLOURS, DASHES, DOTS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Further points are brought in to so many lengths of an axis, since matplotlib overflows on them.
_FAR = 1e6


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


def to_picture(
    graphs: Sequence[Graph], kind: str, titled: bool = True, heading: str = "", remarks: Sequence[str] = ()
) -> bytes:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    if not graphs:
        raise InputError("this result has no graph to save")
    across = min(len(graphs), 2)
    down = -(-len(graphs) // across)
    picture = io.BytesIO()
    with rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        # A label in a script that the font lacks is drawn as boxes, which says enough.
        warnings.simplefilter("ignore")
        figure = Figure(figsize=(6.4 * across, 4.4 * down), layout="constrained")
        for index, graph in enumerate(graphs, 1):
            axes = figure.add_subplot(down, across, index)
            axes.set_title(harmless(graph.title) if titled else "")
            if isinstance(graph, Bars):
                _draw_bars(axes, graph)
            else:
                _draw_chart(axes, graph)
        if heading:
            figure.suptitle(textwrap.fill(harmless(heading), 60 * across), fontweight="bold")
        if remarks:
            figure.supxlabel("\n".join(textwrap.fill(harmless(one), 90 * across) for one in remarks), fontsize=9)
        figure.savefig(picture, format=kind, dpi=150)
    return picture.getvalue()


def _draw_bars(axes: "Axes", bars: Bars) -> None:
    top = max(bars.values, default=0) or 1.0
    drawn = axes.barh(range(len(bars.values)), [value / top for value in bars.values], color=COLOURS[0])
    axes.bar_label(drawn, [harmless(text) for text in bars.texts], padding=3)
    axes.set_yticks(range(len(bars.labels)), [harmless(label)[:40] for label in bars.labels])
    axes.set(xticks=[], xlim=(0, 1.2))
    axes.invert_yaxis()


def _draw_chart(axes: "Axes", chart: Chart) -> None:
    for one in in_shares(chart):
        x, y = np.clip(one.x, -_FAR, _FAR), np.clip(one.y, -_FAR, _FAR)
        colour, label = COLOURS[one.slot], harmless(one.label) or None
        if one.style == "area":
            axes.fill_between(x, y, color=colour, alpha=0.2, label=label)
        elif one.style == "points":
            axes.plot(x, y, "o", color=colour, markersize=3.5, label=label)
        else:
            dashes = DOTS if one.style == "dotted" else DASHES[one.slot]
            axes.plot(x, y, color=colour, linestyle=(0, dashes) if dashes else "-", label=label)
    if chart.mark:
        axes.axvline(float(chart.x.share(chart.mark[0])), color="#777777", linestyle=":", linewidth=1)
        axes.plot(chart.x.share(chart.mark[0]), chart.y.share(chart.mark[1]), "o", color="black")
    for axis, side in ((chart.x, axes.xaxis), (chart.y, axes.yaxis)):
        ticks = axis.ticks or linear_ticks(axis, 8)
        side.set_ticks([float(axis.share(value)) for value, _ in ticks], [text for _, text in ticks])
        side.set_label_text(harmless(axis.label))
    axes.set(xlim=(0, 1), ylim=(0, 1.02))
    axes.grid(alpha=0.3)
    if any(one.label for one in chart.series):
        axes.legend()
