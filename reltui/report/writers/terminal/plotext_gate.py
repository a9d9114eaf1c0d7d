"""The one gate to plotext, which draws everything inside the axes of every terminal chart.

plotext aborts the process on a NaN or an infinity, and takes hundreds of megabytes for a point far outside its
limits, so every stroke is clipped here first. Its figure is one global object: draw from one thread only.
"""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, groupby
from typing import Any, Literal, NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.report.writers.clipping import clipped, inside
from reltui.report.writers.terminal.lines import Line

BRAILLE = "braille"
# A Braille cell has so many dots across and up.
_DOTS = (2, 4)
# How far, in cells, a simplified line may stray from the true one: a quarter of a dot's height.
_SIMPLIFY_TOLERANCE = 0.06
_COLOUR = re.compile(r"\x1b\[38;5;(\d+)m")

_Path = list[tuple[float, float]]


class Stroke(NamedTuple):
    """`x` and `y` are shares of the axes, and may be any floats. `marker` is BRAILLE or one character."""

    kind: Literal["line", "points", "area"]
    x: Array
    y: Array
    marker: str
    role: str


def in_cells(share: Array, cells: int) -> Array:
    """Shares of an axis as distances from its start, in cells. Its limits fall in the middle of the outer cells."""
    return 0.5 + share * (cells - 1)


@cache
def load() -> Any:
    """plotext, set to draw a bare canvas. Its own ticks, log axes and legend do not suit a small pane."""
    import plotext

    plotext.terminal.limit(False, False)
    plotext.figure.theme("colorless")
    plotext.figure.axes(False)
    plotext.figure.ruler("both").frequency(0).alignment(lim="edge")
    return plotext


def plot(strokes: Sequence[Stroke], columns: int, rows: int) -> list[Line]:
    """The canvas, top row first. A later stroke covers an earlier one, but Braille dots in one cell add up.

    Each row starts with a muted span, which may be empty.
    """
    plotext, roles = load(), list(dict.fromkeys(stroke.role for stroke in strokes))
    figure = plotext.figure
    figure.clear.data()
    figure.plot_size(columns, rows)
    figure.ruler("x").lim(0, columns)
    figure.ruler("y").lim(0, rows)
    for stroke in strokes:
        paths = _paths(stroke, columns, rows) if stroke.kind == "line" else [_one_per_cell(stroke, columns, rows)]
        if not (points := [point for path in paths for point in path]):
            continue
        # The colour's number only carries the role through plotext; the real colours are the theme's.
        marker = plotext.marker(stroke.marker, plotext.pixel(foreground=roles.index(stroke.role) + 1))
        signal = figure.signal(*zip(*points, strict=True), marker=marker)
        if stroke.kind == "line":
            signal.lines()
            for start in accumulate(map(len, paths)):
                signal.line(start, False)
        elif stroke.kind == "area":
            signal.fillx()
        figure.draw(signal)
    return [_spans(row, roles) for row in figure.build().string().split("\n")[:rows]]


def _spans(row: str, roles: Sequence[str]) -> Line:
    """A gap takes the role of what came before it, which saves escape codes on the way to the terminal."""
    gap, *pieces = _COLOUR.split(row.replace("\x1b[0m", "").rstrip())
    line = [(gap, "muted")]
    for colour, text in zip(pieces[::2], pieces[1::2], strict=True):
        role = roles[int(colour) - 1]
        line.append((line.pop()[0] + text if line[-1][1] == role else text, role))
    return line


def _one_per_cell(stroke: Stroke, columns: int, rows: int) -> _Path:
    """The last point in each cell, moved to the middle of its dot. plotext's time goes by the point."""
    x, y = inside(stroke.x, stroke.y)
    across, up = (
        ((np.floor(in_cells(share, cells) * dots) + 0.5) / dots).tolist()
        for share, cells, dots in zip((x, y), (columns, rows), _DOTS, strict=True)
    )
    return list({(int(x), int(y)): (x, y) for x, y in zip(across, up, strict=True)}.values())


def _paths(stroke: Stroke, columns: int, rows: int) -> list[_Path]:
    """The stretches of a line that are in view, with no point in the same dot as the one before it."""
    paths = []
    for x, y in clipped(stroke.x, stroke.y):
        corners = _corners(list(zip(in_cells(x, columns).tolist(), in_cells(y, rows).tolist(), strict=True)))
        by_dot = groupby(corners, lambda point: (int(point[0] * _DOTS[0]), int(point[1] * _DOTS[1])))
        paths.append([next(points) for _, points in by_dot])
    return paths


def _corners(path: _Path) -> _Path:
    """The path without the points that a straight line would pass anyway (the sleeve algorithm)."""
    corners, last = path[:1], path[0]
    # The slopes of the lines from the last corner that pass close to every point since.
    low, high = -math.inf, math.inf
    for index, here in enumerate(path[1:]):
        dx, dy = here[0] - corners[-1][0], here[1] - corners[-1][1]
        if index and not (here[0] >= last[0] and dx > 0 and low <= dy / dx <= high):
            corners.append(last)
            dx, dy, low, high = here[0] - last[0], here[1] - last[1], -math.inf, math.inf
        if dx > 0:
            low, high = max(low, (dy - _SIMPLIFY_TOLERANCE) / dx), min(high, (dy + _SIMPLIFY_TOLERANCE) / dx)
        else:
            low = math.inf
        last = here
    return [*corners, last]
