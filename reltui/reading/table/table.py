"""A table of typed cells. It never changes: an edit makes a new one that shares what it can."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reltui.core.checks import Mask
from reltui.core.errors import InputError
from reltui.reading.options import runs_of
from reltui.reading.table.column import Cells

Lines = NDArray[np.int64]

MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
# As many as the largest file can hold. Only a table that is nearly all gaps has more.
MOST_CELLS = 100_000_000
# The separator of a table that came from a workbook.
WORKBOOK = "cell"

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![0-9.,]*([eE][+-]?[0-9]+)?$)")


def check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"there are over {MOST_ROWS:,} rows, which is the limit")
    if columns > MOST_COLUMNS:
        raise InputError(f"there are over {MOST_COLUMNS:,} columns, which is the limit")
    if rows * columns > MOST_CELLS:
        raise InputError(f"the table spans over {MOST_CELLS:,} cells, which is the limit")


def guarded(cell: str) -> str:
    """The cell, with an apostrophe before it if a spreadsheet would take it for a formula."""
    return f"'{cell}" if _FORMULA.match(cell.lstrip("'")) else cell


def clean(cell: str) -> str:
    """A cell without its padding, or the apostrophe that `guarded` adds."""
    cell = cell.strip()
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell.lstrip("'")) else cell


class UnusedRows(NamedTuple):
    """Lines that are not data, and why. A `doubtful` reason is a judgement that the user should check."""

    reason: str
    lines: Sequence[int]
    doubtful: bool = False
    # The user left them out, by a filter or one by one.
    chosen: bool = False

    def __str__(self) -> str:
        return f"Passed over {lines_named(self.lines)}: {self.reason}."


def lines_named(lines: Sequence[int]) -> str:
    runs = runs_of(lines)
    named = [str(first) if first == last else f"{first} to {last}" for first, last in runs[:6]]
    more = f" and others, {len(lines):,} in all" if len(runs) > 6 else ""
    return f"{'line' if len(lines) == 1 else 'lines'} {', '.join(named)}{more}"


@dataclass(frozen=True, eq=False)
class Table:
    """`lines` has each row's line in the file, or once the table is edited, its number from 1.

    `separator` is kept because it says what `1,500` means. `skipped` has the file's lines that are no rows of the
    table. `notes` say how the file was read, and `cautions` what the results rest on.
    """

    headers: tuple[str, ...]
    columns: tuple[Cells, ...]
    lines: Lines
    source: str = ""
    separator: str = ""
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    skipped: tuple[UnusedRows, ...] = ()
    # The table that a filter made this one from.
    unfiltered: "Table | None" = None
    # The rows that the user left out of this one, by a filter or one by one.
    left_out: "Table | None" = None

    @classmethod
    def typed(cls, headers: Iterable[str], columns: Iterable[Sequence[str]], separator: str = "") -> "Table":
        kept = tuple(columns)
        check_size(len(kept[0]), len(kept))
        return cls(tuple(headers), tuple(map(Cells.of, kept)), np.arange(1, len(kept[0]) + 1), separator=separator)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def whole(self) -> "Table":
        return self if self.unfiltered is None else self.unfiltered

    @cached_property
    def blank(self) -> Mask:
        """True for each row with nothing in it."""
        return np.asarray(np.all([cells.are("blank") for cells in self.columns], axis=0))

    def title(self, column: int) -> str:
        return self.headers[column] or f"column {column + 1}"

    @property
    def titles(self) -> tuple[str, ...]:
        return tuple(map(self.title, range(len(self.headers))))

    @property
    def prefix(self) -> str:
        """The start of a message about the whole table."""
        return f"{self.source}: " if self.source else ""

    def name_of(self, column: int) -> str:
        """What `--column` calls a column: its header if that is one line that no other shares, or else its number."""
        header = self.headers[column]
        return header if header and "\n" not in header and self.headers.count(header) == 1 else str(column + 1)

    def where(self, row: int) -> str:
        return f"{self.source}, line {self.lines[row]}" if self.source else f"row {self.lines[row]}"

    def only(self, kept: Mask) -> "Table":
        if kept.all():
            return self
        return replace(self, columns=tuple(cells.only(kept) for cells in self.columns), lines=self.lines[kept])

    def skipping(self, rows: Mask, reason: str, doubtful: bool = False) -> "Table":
        """Without some rows, which are listed with the reason."""
        return self.only(~rows).listing(self.lines[rows].tolist(), reason, doubtful)

    def listing(self, lines: Sequence[int], reason: str, doubtful: bool = False) -> "Table":
        """With some lines of the file, if there are any, listed as skipped."""
        return replace(self, skipped=(*self.skipped, UnusedRows(reason, lines, doubtful))) if lines else self

    def with_cells(self, row: int, column: int, block: Sequence[Sequence[str]]) -> "Table":
        """With columns of cells written from a place on. Row −1 is the header, and the table grows to fit."""
        width, height = max(len(self.columns), column + len(block)), max(len(self), row + len(block[0]))
        check_size(height, width)
        added = width - len(self.columns)
        headers = [*self.headers, *[""] * added]
        columns = [cells.padded(height) for cells in (*self.columns, *[Cells.blank(0)] * added)]
        for index, cells in enumerate(map(list, block), column):
            if row < 0:
                headers[index] = cells.pop(0)
            if cells:
                columns[index] = columns[index].replaced(max(row, 0), max(row, 0) + len(cells), cells)
        return Table.typed(headers, columns, self.separator)

    def with_row_added(self, row: int) -> "Table":
        return Table.typed(self.headers, (cells.replaced(row, row, [""]) for cells in self.columns), self.separator)

    def with_row_deleted(self, row: int) -> "Table":
        return Table.typed(self.headers, (cells.replaced(row, row + 1, []) for cells in self.columns), self.separator)

    def as_csv(self) -> str:
        """Text that reads back as this table. The separator is kept wherever a cell's comma depends on it."""
        columns = [cells.unambiguous() for cells in self.only(~self.blank).columns]
        commas = any("," in "".join(cells) for cells in (self.headers, *columns))
        separator = "," if not commas or self.separator == "," else self.separator if self.separator == ";" else "\t"
        text = io.StringIO()
        if commas and len(columns) == 1:
            text.write(f"sep={separator}\n")
        plain = csv.writer(text, delimiter=separator, lineterminator="\n")
        quoting = csv.writer(text, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for rows in ([self.headers] if any(self.headers) else [], zip(*columns, strict=True)):
            for row in rows:
                # Unquoted, these would be taken for a comment or for another separator.
                marked = row[0].startswith("#") or re.search(r"[;|\t]", "".join(row))
                (quoting if marked else plain).writerow(map(guarded, row))
        return text.getvalue()
