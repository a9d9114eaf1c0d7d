"""Splitting the data lines of a text into columns, a block of lines at a time."""

import re
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from reltui.reading.files import dialect
from reltui.reading.files.dialect import ALIGNED, LONGEST_LINE, SPACED, TABBED, Row, is_hashed, is_rule, line_row
from reltui.reading.table.cell import is_value
from reltui.reading.table.column import Cells
from reltui.reading.table.table import Lines, check_size, clean

# Characters in a block. A block's cells are separate strings only until they are typed.
BLOCK = 200_000
# A wide table takes up to this many at once, so that each column still has many cells to type together.
_MOST_BLOCKS = 25


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers, each found only when it is wanted."""
    lines = (found[0] for found in re.finditer("^.*", text, re.M))
    return ((number, line) for number, line in enumerate(lines, 1) if line.strip())


class RowReader:
    """Reads a text's rows, skipping ruled lines and comments. `place` is the offset of the next line.

    Of the lines that start with "#", `hashed` has those that are laid out as data, and `comments` the others.
    """

    def __init__(self, text: str, separator: str, width: int) -> None:
        self.text, self.separator, self.width = text, separator, width
        self.place, self.line = 0, 1
        self.hashed: list[int] = []
        self.comments: list[int] = []
        # Inside a quoted cell, a line is no comment whatever it starts with.
        self._between_rows = True
        self._rows = dialect.split_lines(self._lines(), separator)

    def ahead(self, characters: int) -> str:
        """Whole lines, of at least so many characters if there are as many, without the last line end."""
        end = self.text.find("\n", min(self.place + characters, len(self.text) - 1))
        return self.text[self.place : end if end >= 0 else None]

    def skip(self, block: str, lines: int) -> None:
        self.place, self.line = self.place + len(block) + 1, self.line + lines

    def take_line(self) -> tuple[int, str]:
        number, line = self.line, self.ahead(0)
        self.skip(line, 1)
        return number, line

    def _lines(self) -> Iterator[tuple[int, str]]:
        while self.place < len(self.text):
            number, line = self.take_line()
            if self._between_rows and not line[:1].isalnum():
                if is_rule(line) or (is_hashed(line) and not self._could_be_data(line)):
                    self.comments.append(number)
                    continue
                if is_hashed(line):
                    self.hashed.append(number)
            self._between_rows = False
            yield number, line

    def until(self, place: int) -> Iterator[Row]:
        while self.place < place and (row := next(self._rows, None)):
            self._between_rows = True
            yield row

    def _could_be_data(self, line: str) -> bool:
        if line.count('"') % 2 or len(line) > LONGEST_LINE:
            return False
        cells = line_row(line.replace('"', ""), self.separator)
        return len(cells) >= max(self.width, 2) and any(map(is_value, cells[1:]))


def split_text(reader: RowReader, header_line: int, first_line: int) -> tuple[list[Cells], Lines]:
    """The columns from `first_line` on, and each row's line."""
    text, separator, width = reader.text, reader.separator, reader.width
    while reader.line < header_line:
        reader.take_line()
    # The header is split too, since an aligned table takes its columns from it.
    while reader.line < first_line and reader.place < len(text):
        place = reader.place, reader.line
        if any(line >= first_line for line, _ in reader.until(reader.place + 1)):
            reader.place, reader.line = place
            reader.hashed.clear()
            reader.take_line()
    reader.comments.clear()
    parts: list[list[Cells]] = []
    lines: list[Lines] = []
    total = 0
    while reader.place < len(text):
        block = reader.ahead(BLOCK * min(max(width - 2, 1), _MOST_BLOCKS))
        if columns := _split_evenly(block, separator, width):
            numbers = np.arange(reader.line, reader.line + len(columns[0]))
            reader.skip(block, len(numbers))
        else:
            taken = list(reader.until(reader.place + len(block) + 1))
            numbers = np.array([line for line, _ in taken], np.int64)
            columns = _transposed([cells for _, cells in taken], total)
        check_size(total + len(numbers), max(len(columns), len(parts)))
        parts += [[Cells.blank(total)] for _ in columns[len(parts) :]]
        for index, column in enumerate(parts):
            column.append(Cells.of(columns[index]) if index < len(columns) else Cells.blank(len(numbers)))
        lines.append(numbers)
        total += len(numbers)
    joined = [Cells.joined(parts.pop(0)) for _ in range(len(parts))]
    return joined, np.concatenate([np.zeros(0, np.int64), *lines])


def _transposed(rows: list[list[str]], before: int) -> list[list[str]]:
    for cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    check_size(before + len(rows), max(map(len, rows), default=0))
    return list(map(list, zip_longest(*rows, fillvalue="")))


def _split_evenly(block: str, separator: str, width: int) -> list[list[str]] | None:
    """The cells that `split_lines` gives, all at once. None if some line must be looked at by itself."""
    if separator in (ALIGNED, TABBED) or "\x00" in block:
        return None
    if any(mark in block for mark in "#`~-=_") and re.search(r"\n[-=+|:_ \t]*?([#`~]|[-=_]{3})", "\n" + block):
        return None
    if separator == SPACED and (any(mark in block for mark in '"\t([–—') or re.search(r"^ | $| [-+]? ", block, re.M)):
        return None
    if '"' not in block:
        mark = separator or "\x00"
        cells = block.replace("\n", f"{mark}\n{mark}").split(mark)
    elif not (cells := _quoted_cells(block, separator or "\x00")):
        return None
    rows, odd = divmod(len(cells) + 1, width + 1)
    if odd or block.count("\n") != rows - 1 or cells[width :: width + 1].count("\n") != rows - 1:
        return None
    columns = [cells[index :: width + 1] for index in range(width)]
    if "'" in block:
        return [list(map(clean, column)) for column in columns]
    if not block.isascii() or any(space in block for space in " \t\x0b\x0c" if space != separator):
        return [list(map(str.strip, column)) for column in columns]
    return columns


def _quoted_cells(block: str, separator: str) -> list[str]:
    """The cells, with a line end between rows, if every quoted part is a whole cell on one line. Otherwise none."""
    pieces = block.split('"')
    outside = '"'.join(pieces[::2]).replace(separator, "\x00").replace("\n", "\x00\n\x00")
    pairs, framed = len(pieces) // 2, f"\x00{outside}\x00"
    if not (len(pieces) % 2 and framed.count('\x00"') == pairs == framed.count('"\x00')) or "\n" in pieces[1::2]:
        return []
    pieces[::2] = outside.split('"')
    return "".join(pieces).split("\x00")


def line_cells(line: str, separator: str) -> Cells:
    """One line's cells, of which there may be millions."""
    parts, first = [], 0
    mark = separator[:1] or "\n"
    while first <= len(line):
        past = line.find(mark, first + BLOCK) if '"' not in line else -1
        past = len(line) if past < 0 else past
        piece = line[first:past]
        plain = separator == SPACED and re.fullmatch(r"[0-9. ]*", piece)
        parts.append(Cells.of(piece.split() if plain else line_row(piece, separator)))
        check_size(sum(map(len, parts)) - 1, 1)
        first = past + 1
    return Cells.joined(parts)
