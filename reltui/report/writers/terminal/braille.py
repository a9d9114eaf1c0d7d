"""Curves as Braille dots: plotext's picture, in a tenth of its time, since every keystroke redraws them."""

from collections.abc import Sequence
from itertools import pairwise

from reltui.report.writers.terminal.plotext_gate import Cells, Path

# Each dot's bit in a character's code: the left column and the right, from the top down.
_BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
_NO_DOTS = 0x2800
# plotext keeps so far inside the two edges, in cells, which settles a point that lies between two dots.
_INSETS = (0.0017585662, 0.001616152)


def in_braille(paths: Sequence[Path], width: int, height: int) -> Cells:
    """Each path is in cells from the lower left corner. A cell that several cross belongs to the last."""
    codes: dict[tuple[int, int], int] = {}
    owners: dict[tuple[int, int], int] = {}
    for index, path in enumerate(paths):
        for across, down in _dots(path, width, height):
            cell = down // 4, across // 2
            codes[cell] = codes.get(cell, _NO_DOTS) | _BITS[across % 2][down % 4]
            owners[cell] = index
    return {cell: (chr(code), owners[cell]) for cell, code in codes.items()}


def _dots(path: Path, width: int, height: int) -> list[tuple[int, int]]:
    """The dots along a path, counted from the upper left corner."""
    near, far = _INSETS
    wide, high = width - near - far, height - near - far
    corners = [(2 * (near + wide * (x / width)), 4 * (near + high * (1 - y / height))) for x, y in path]
    dots = [(int(x), int(y)) for x, y in corners]
    for (x, y), (next_x, next_y) in pairwise(corners):
        steps = max(abs(int(next_x) - int(x)), abs(int(next_y) - int(y)))
        if steps > 1:
            right, down = (next_x - x) / steps, (next_y - y) / steps
            dots += [(int(x + right * step), int(y + down * step)) for step in range(1, steps)]
    return dots
