"""What reading a sheet gives, whatever the workbook's format."""

from collections.abc import Sequence
from typing import NamedTuple

from reltui.reading.table.cell import CellError

NEVER_COMPUTED = CellError("#N/A: a formula never computed")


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
