"""From a sheet's filled cells to its columns. Rows and columns count from 0 here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reltui.core.checks import Indices, Mask
from reltui.core.errors import InputError
from reltui.reading.table.cell import CellError
from reltui.reading.table.table import check_size

# A few cells that lie so far from the rest are strays, and not part of the table.
FAR_ROWS, FAR_COLUMNS, MOST_STRAYS_TOGETHER = 1_000, 25, 20
MOST_MERGED = 2_000_000
NEVER_COMPUTED = CellError("#N/A: a formula never computed")

Place = tuple[int, int]


class Area(NamedTuple):
    top: int
    left: int
    height: int
    width: int


class Sheet(NamedTuple):
    """A sheet from its first filled row and column to its last.

    A cell is "" (blank), a float, str, bool, datetime, timedelta or CellError. `lines` numbers the rows from 1. The
    rows in `hidden` are hidden or filtered out, and those in `merged` have a cell that took its value from a merge.
    `strays` holds the row number and the name of each cell that was left out for being far from the rest.
    """

    columns: list[list[object]]
    lines: Sequence[int]
    hidden: frozenset[int]
    merged: frozenset[int]
    strays: list[tuple[int, str]]
    notes: list[str]


def lay_out(
    places: ArrayLike, values: Sequence[object], hidden: list[range], merges: list[Area], left_out: Sequence[Place] = ()
) -> Sheet:
    """`places` has the rows and the columns of the filled cells alone, so that the blanks between them cost nothing."""
    rows, columns = np.asarray(places, np.int64)
    stray = find_strays(rows, columns)
    far = [*left_out, *zip(rows[stray].tolist(), columns[stray].tolist(), strict=True)]
    strays = [(row + 1, cell_name(row, column)) for row, column in sorted(far)]
    rows, columns = rows[~stray], columns[~stray]
    table = checked_extent(rows, columns)
    grid = np.full((table.height, table.width), "", dtype=object)
    grid[rows - table.top, columns - table.left] = np.fromiter(values, object, len(stray))[~stray]
    merged = _fill_merges(grid, table, merges)
    past = table.top + table.height
    unseen = frozenset(row + 1 for run in hidden for row in range(max(run.start, table.top), min(run.stop, past)))
    return Sheet(grid.T.tolist(), range(table.top + 1, past + 1), unseen, merged, strays, [])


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
