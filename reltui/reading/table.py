"""A table of text cells. It never changes: an edit makes a new one that shares what it can."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import overload

from reltui.core.checks import Array
from reltui.core.errors import InputError

MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
# As many as the largest file can hold. Only a table that is nearly all gaps has more.
MOST_CELLS = 100_000_000

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![0-9.,]*([eE][+-]?[0-9]+)?$)")


def check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"there are over {MOST_ROWS:,} rows, which is the limit")
    if columns > MOST_COLUMNS:
        raise InputError(f"there are over {MOST_COLUMNS:,} columns, which is the limit")
    if rows * columns > MOST_CELLS:
        raise InputError(f"the table spans over {MOST_CELLS:,} cells, which is the limit")


def guarded(cell: str) -> str:
    """A cell that a spreadsheet will not take for a formula."""
    return f"'{cell}" if _FORMULA.match(cell.lstrip("'")) else cell


def clean(cell: str) -> str:
    """A cell without its padding, or the apostrophe that `guarded` adds."""
    cell = cell.strip()
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell.lstrip("'")) else cell


class NumberCells(Sequence[str]):
    """A column whose numbers are already read. Its text is cut from the file's lines only when it is shown."""

    def __init__(self, values: Array, lines: Sequence[str], separator: str, index: int) -> None:
        self.values, self._lines, self._separator, self._index = values, lines, separator or "\n", index

    def __len__(self) -> int:
        return len(self._lines)

    def _cut(self, line: str) -> str:
        cells = next(csv.reader([line], delimiter=self._separator)) if '"' in line else line.split(self._separator)
        return cells[self._index].strip()

    def __iter__(self) -> Iterator[str]:
        return map(self._cut, self._lines)

    @overload
    def __getitem__(self, row: int) -> str: ...
    @overload
    def __getitem__(self, row: slice) -> list[str]: ...
    def __getitem__(self, row: int | slice) -> str | list[str]:
        return list(map(self._cut, self._lines[row])) if isinstance(row, slice) else self._cut(self._lines[row])


@dataclass(frozen=True, eq=False)
class Table:
    """`lines` has each row's line in the file, or once the table is edited, its number from 1.

    `separator` is kept because it says what `1,500` means; a workbook's is "cell".
    """

    headers: tuple[str, ...]
    columns: tuple[Sequence[str], ...]
    lines: Sequence[int]
    source: str = ""
    separator: str = ""
    notes: tuple[str, ...] = ()

    @classmethod
    def typed(cls, headers: Iterable[str], columns: Iterable[Sequence[str]], separator: str = "") -> "Table":
        kept = tuple(columns)
        check_size(len(kept[0]), len(kept))
        return cls(tuple(headers), kept, range(1, len(kept[0]) + 1), separator=separator)

    def __len__(self) -> int:
        return len(self.lines)

    def title(self, column: int) -> str:
        return self.headers[column] or f"column {column + 1}"

    def name_of(self, column: int) -> str:
        """What `--column` calls a column: its header if that is its alone, or else its number."""
        header = self.headers[column]
        return header if header and self.headers.count(header) == 1 else str(column + 1)

    def where(self, row: int) -> str:
        return f"{self.source}, line {self.lines[row]}" if self.source else f"row {self.lines[row]}"

    def with_cells(self, row: int, column: int, block: Sequence[Sequence[str]]) -> "Table":
        """With columns of cells written from a place on. Row −1 is the header, and the table grows to fit."""
        width, height = max(len(self.columns), column + len(block)), max(len(self), row + len(block[0]))
        check_size(height, width)
        headers = [*self.headers, *[""] * (width - len(self.headers))]
        columns = [*self.columns, *[()] * (width - len(self.columns))]
        columns = [old if len(old) == height else [*old, *[""] * (height - len(old))] for old in columns]
        for index, cells in enumerate(block, column):
            if row < 0:
                headers[index] = cells[0]
            if body := cells[row < 0 :]:
                columns[index] = changed = list(columns[index])
                changed[max(row, 0) : max(row, 0) + len(body)] = body
        return Table.typed(headers, columns, self.separator)

    def with_row_added(self, row: int) -> "Table":
        return Table.typed(self.headers, ([*c[:row], "", *c[row:]] for c in self.columns), self.separator)

    def with_row_deleted(self, row: int) -> "Table":
        return Table.typed(self.headers, ([*c[:row], *c[row + 1 :]] for c in self.columns), self.separator)

    def without_blank_rows(self) -> "Table":
        if any(isinstance(column, NumberCells) or "" not in column for column in self.columns):
            return self
        kept = [row for row, cells in enumerate(zip(*self.columns, strict=True)) if any(cells)]
        columns = tuple([column[row] for row in kept] for column in self.columns)
        return replace(self, columns=columns, lines=[self.lines[row] for row in kept])

    def as_csv(self) -> str:
        """Text that reads back as this table. The separator is kept wherever a cell's comma depends on it."""
        table = self.without_blank_rows()
        commas = any(not isinstance(c, NumberCells) and "," in "".join(c) for c in (table.headers, *table.columns))
        separator = "," if not commas or self.separator == "," else self.separator if self.separator == ";" else "\t"
        text = io.StringIO()
        if commas and len(table.columns) == 1:
            text.write(f"sep={separator}\n")
        plain = csv.writer(text, delimiter=separator, lineterminator="\n")
        quoting = csv.writer(text, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for rows in ([table.headers] if any(table.headers) else [], zip(*table.columns, strict=True)):
            for row in rows:
                # Unquoted, these would be taken for a comment or for another separator.
                marked = row[0].startswith("#") or re.search(r"[;|\t]", "".join(row))
                (quoting if marked else plain).writerow(map(guarded, row))
        return text.getvalue()
