"""What reading a sheet gives, whatever the workbook's format."""

from collections.abc import Sequence
from typing import NamedTuple

from reltui.reading.table.cell import CellError

NEVER_COMPUTED = CellError("#N/A: a formula never computed")


class Sheet(NamedTuple):
    """A sheet from its first filled row and column to its last.

    A cell is "" (blank), a float, str, bool, datetime, timedelta or CellError. `lines` holds each row's number, from 1,
    and `hidden` the numbers of those that are hidden or filtered out. `merged` holds the row number and the index in
    `columns` of each cell that took its value from a merge. `strays` holds the row number and the name of each cell
    that was left out for being far from the rest.
    """

    columns: list[list[object]]
    lines: Sequence[int]
    hidden: frozenset[int]
    merged: frozenset[tuple[int, int]]
    strays: list[tuple[int, str]]
    notes: list[str]
