"""Curves turned into character cells. This is the only module that imports plotext.

plotext aborts the process on a NaN or an infinity, and takes hundreds of megabytes for a point far
outside its limits, so nothing reaches it that `clipped` has not passed. Its figure is one global
object: call this from one thread only.
"""

import math
import re
from functools import lru_cache
from typing import Any

from reltui.core.checks import Array

Path = tuple[tuple[float, float], ...]
# A cell's character, and the index of the stroke that drew it.
Cells = dict[tuple[int, int], tuple[str, int]]

_COLOURED = re.compile(r"\x1b\[38;5;(\d+)m([^\x1b]*)|\x1b\[[\d;]*m|([^\x1b]+)")


def simplified(x: Array, y: Array) -> Path:
    """The corners that matter at the size of a Braille dot, since the time to draw goes by the point."""
    xs, ys = x.round(2).tolist(), y.round(2).tolist()
    corners = [(xs[0], ys[0])]
    # The slopes from the last corner that pass close to every point since.
    low, high = -math.inf, math.inf
    corner_x, corner_y = last_x, last_y = corners[0]
    for index, (here_x, here_y) in enumerate(zip(xs[1:], ys[1:], strict=True)):
        dx, dy = here_x - corner_x, here_y - corner_y
        if index and not (here_x >= last_x and dx > 0 and low <= dy / dx <= high):
            corner_x, corner_y = last_x, last_y
            corners.append((corner_x, corner_y))
            dx, dy, low, high = here_x - corner_x, here_y - corner_y, -math.inf, math.inf
        if dx > 0:
            if (slope := (dy - 0.06) / dx) > low:
                low = slope
            if (slope := (dy + 0.06) / dx) < high:
                high = slope
        elif dx or dy:
            low = math.inf
        last_x, last_y = here_x, here_y
    return (*corners, (last_x, last_y))


@lru_cache(maxsize=1)
def load() -> Any:
    import plotext

    plotext.terminal.limit(False, False)
    plotext.figure.theme("colorless")
    plotext.figure.axes(False)
    plotext.figure.ruler("both").frequency(0).alignment(lim="edge")
    return plotext


@lru_cache(maxsize=16)
def rasterise(strokes: tuple[tuple[Path, str], ...], width: int, height: int) -> Cells:
    """Each stroke is a path in cells from the lower left corner, and its marker: "braille" or a character."""
    if not strokes:
        return {}
    plotext = load()
    figure = plotext.figure
    figure.clear.data()
    figure.plot_size(width, height)
    figure.ruler("x").lim(0, width)
    figure.ruler("y").lim(0, height)
    for index, (path, marker) in enumerate(strokes[:255]):
        if all(0 <= x <= width and 0 <= y <= height for x, y in path):
            # The colour carries the stroke's index through plotext; the real colours are the theme's.
            brush = plotext.marker(marker, plotext.pixel(foreground=index + 1))
            figure.draw(figure.signal(*map(list, zip(*path, strict=True)), marker=brush).lines())
    cells: Cells = {}
    for row, line in enumerate(figure.build().string().split("\n")[:height]):
        column = 0
        for colour, coloured, blank in _COLOURED.findall(line):
            cells.update(
                {(row, column + at): (char, int(colour) - 1) for at, char in enumerate(coloured) if char != " "}
            )
            column += len(coloured or blank)
    return cells
