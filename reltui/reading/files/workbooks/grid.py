"""From a sheet's filled cells to its columns. Rows and columns count from 0 here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reltui.core.checks import Indices, Mask
from reltui.core.errors import InputError
from reltui.reading.files.workbooks.sheet import Sheet
from reltui.reading.table.table import check_size

# A few cells that lie so far from the rest are strays, and not part of the table.
FAR_ROWS, FAR_COLUMNS, MOST_STRAYS_TOGETHER = 1_000, 25, 20
MOST_MERGED = 2_000_000


class Area(NamedTuple):
    top: int
    left: int
    height: int
    width: int


@dataclass
class FilledCells:
    """The filled cells of a sheet, as three parallel sequences, so that the blanks between them cost nothing."""

    rows: Sequence[int] | Indices
    columns: Sequence[int] | Indices
    values: Sequence[object]
    hidden: list[range] = field(default_factory=list)
    merges: list[Area] = field(default_factory=list)
    left_out: list[tuple[int, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def laid_out(self) -> Sheet:
        rows, columns = np.asarray(self.rows, np.int64), np.asarray(self.columns, np.int64)
        stray = find_strays(rows, columns)
        places = [*self.left_out, *zip(rows[stray].tolist(), columns[stray].tolist(), strict=True)]
        strays = [(row + 1, cell_name(row, column)) for row, column in sorted(places)]
        rows, columns = rows[~stray], columns[~stray]
        table = checked_extent(rows, columns)
        grid = np.full((table.height, table.width), "", dtype=object)
        grid[rows - table.top, columns - table.left] = np.fromiter(self.values, object, len(stray))[~stray]
        merged = _fill_merges(grid, table, self.merges)
        lines = range(table.top + 1, table.top + table.height + 1)
        hidden = frozenset(
            line
            for run in self.hidden
            for line in range(max(run.start + 1, lines.start), min(run.stop + 1, lines.stop))
        )
        return Sheet(grid.T.tolist(), lines, hidden, merged, strays, list(self.notes))


def checked_extent(rows: Indices, columns: Indices) -> Area:
    """The area that these cells span, if it is within the limits."""
    if not len(rows):
        return Area(0, 0, 0, 0)
    top, left = int(rows.min()), int(columns.min())
    extent = Area(top, left, int(rows.max()) - top + 1, int(columns.max()) - left + 1)
    check_size(extent.height, extent.width)
    return extent


def find_strays(rows: Indices, columns: Indices) -> Mask:
    """Which cells lie in small groups that a wide gap separates from the main one."""
    if not len(rows):
        return np.zeros(0, dtype=bool)
    stray = _outlying(rows, FAR_ROWS, MOST_STRAYS_TOGETHER)
    near = ~stray
    # A far column that is filled for half of a short table's rows is part of that table.
    height = int(np.ptp(rows[near])) + 1
    stray[near] = _outlying(columns[near], FAR_COLUMNS, min(MOST_STRAYS_TOGETHER, max(1, (height - 1) // 2)))
    return stray


def _outlying(places: Indices, gap: int, most: int) -> Mask:
    filled = np.sort(places)
    group_starts = filled[1:][np.diff(filled) > gap]
    group = np.searchsorted(group_starts, places, side="right")
    sizes = np.bincount(group)
    small = sizes <= most
    small[sizes.argmax()] = False
    return small[group]


def _fill_merges(grid: NDArray[np.object_], table: Area, merges: list[Area]) -> frozenset[int]:
    """Spreads each merge's value, as far as the table reaches, and returns the lines in which a cell took one."""
    merged: set[int] = set()
    filled = 0
    for merge in merges:
        top, left = merge.top - table.top, merge.left - table.left
        if not (0 <= top < table.height and 0 <= left < table.width) or grid[top, left] == "":
            continue
        block = grid[top : top + merge.height, left : left + merge.width]
        filled += block.size
        if filled > MOST_MERGED:
            raise InputError(f"there are over {MOST_MERGED:,} merged cells, which is the limit")
        # Assigned as an array, since numpy would turn a lone CellError into a plain string.
        block[:] = grid[top : top + 1, left : left + 1].copy()
        height, width = block.shape
        merged.update(range(merge.top + (1 if width > 1 else 2), merge.top + 1 + height))
    return frozenset(merged)


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    return f"{letters}{row + 1}"
