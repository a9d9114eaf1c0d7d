"""Data that are not laid out as one table of columns: lists, tables along rows, and blocks side by side."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from reltui.reading.files.dialect import CELLS_JUDGED, Row
from reltui.reading.files.table_start import extent, filled
from reltui.reading.table.cell import is_value, kind_of
from reltui.reading.table.column import Cells
from reltui.reading.table.headers import is_known, read_header
from reltui.reading.table.table import Table, check_size

# Gives every row of the file from a line on, with all its cells. In `head` a long row may be cut short.
WholeRows = Callable[[int], list[tuple[int, Cells]]]
# A transposed table has a row for each variable, so a longer one is not transposed.
_MOST_TRANSPOSED_ROWS = 40


def bare_list(head: Sequence[Row], whole_rows: WholeRows) -> Table | None:
    """Numbers written along a line, or wrapped over several, as one column."""
    rows = [(line, cells[: extent(cells)]) for line, cells in head]
    first, header, labels = rows[0][1], "", 0
    if len(rows) == 1 and len(first) > 2 and kind_of(first[0]) == "text":
        header, labels = first[0].rstrip(":"), 1
    elif len(rows) > 1 and len(first) == 1 and kind_of(first[0]) == "text" and len(rows[1][1]) > 2:
        header, rows = first[0].rstrip(":"), rows[1:]
    if len(rows[0][1]) < (2 if len(rows) == 1 else 5):
        return None
    if any(kind_of(cell) not in ("number", "malformed") for _, cells in rows for cell in cells[labels:CELLS_JUDGED]):
        return None
    if _looks_like_a_table([cells for _, cells in rows]):
        return None
    whole = [(line, cells.part(labels, len(cells)) if labels else cells) for line, cells in whole_rows(rows[0][0])]
    cells = Cells.joined(row for _, row in whole)
    check_size(len(cells), 1)
    lines = np.repeat([line for line, _ in whole], [len(row) for _, row in whole])
    said = (f"The numbers on {len(whole)} lines were read as one list, line by line.",) if len(whole) > 1 else ()
    table = Table((header,), (cells,), lines, cautions=said)
    return table.only(~table.blank)


def _looks_like_a_table(rows: list[list[str]]) -> bool:
    """A column of flags, or one that numbers the rows, shows a table with no header."""
    numbering = tuple(str(number) for number in range(1, len(rows) + 1))
    columns = zip(*rows, strict=False)
    return len(rows) > 2 and any(set(column) <= {"0", "1"} or column == numbering for column in columns)


def along_rows(head: Sequence[Row], whole_rows: WholeRows) -> Table | None:
    """A transposed table, as textbooks print one: each row starts with its name, and may continue in a later row."""
    titles = next((index for index, (_, cells) in enumerate(head) if filled(cells) > 2), len(head))
    rows = [(line, cells) for line, cells in head[titles:] if filled(cells) > 1]
    if not 1 < len(rows) <= _MOST_TRANSPOSED_ROWS:
        return None
    margin = min(next(index for index, cell in enumerate(cells) if cell) for _, cells in rows)
    labels = [cells[margin] for _, cells in rows]
    rest = [[cell for cell in cells[margin + 1 : CELLS_JUDGED] if cell] for _, cells in rows]
    if not all(label and not is_value(label) for label in labels):
        return None
    timed = [
        cells
        for label, cells in zip(labels, rest, strict=True)
        if read_header(label).means("time", "interval", "between", "cumulative", "repair", "start", "end", "period")
    ]
    # "Failure1", "Failure2" and so on head the columns of a repair log that has a row for each system.
    stems = [read_header(re.sub(r"\d+(st|nd|rd|th)?", " ", cell)) for cell in rest[0]]
    if not timed and sum(stem.means("failures", "between") for stem in stems) > 1 and len(set(rest[0])) == len(stems):
        return None
    # Whatever its name, a row of values may be the times, as long as half of the names are known.
    timed = timed or sorted((cells for cells in rest if all(map(is_value, cells))), key=len, reverse=True)
    if not timed or len(timed[0]) < 3 or 2 * sum(map(is_value, timed[0])) <= len(timed[0]):
        return None
    if not any(map(is_value, rest[0])) and len({cell for cell in rest[0] if is_known(cell) and len(cell) > 1}) > 1:
        return None
    if len(set(labels)) < 2 or 2 * sum(map(is_known, labels)) < len(labels):
        return None

    wanted = dict(zip((line for line, _ in rows), labels, strict=True))
    parts: dict[str, list[Cells]] = {}
    lines: dict[str, list[int]] = {}
    for line, cells in whole_rows(rows[0][0]):
        if line in wanted:
            parts.setdefault(wanted[line], []).append(cells.part(margin + 1, len(cells)))
            lines.setdefault(wanted[line], []).append(line)
    if len(set(map(len, parts.values()))) > 1:
        return None
    lengths = [max(map(len, block)) for block in zip(*parts.values(), strict=True)]
    check_size(sum(lengths), len(parts))
    columns = tuple(Cells.joined(map(Cells.padded, blocks, lengths)) for blocks in parts.values())
    headers = tuple(label.rstrip(":") for label in parts)
    note = "The table was read along its rows, each named by its first cell."
    table = Table(headers, columns, np.repeat(next(iter(lines.values())), lengths), notes=(note,))
    return table.only(~table.blank).listing([line for line, _ in head if line not in wanted], "outside the table")


def stacked(table: Table) -> Table:
    """A long table that was printed as blocks side by side, put back end to end."""
    count = len(table.headers)
    size = next((n for n in range(2, count // 2 + 1) if table.headers == table.headers[:n] * (count // n)), 0)
    if not size or not all(table.headers) or len(set(table.headers)) < size:
        return table
    whole = replace(
        table,
        headers=table.headers[:size],
        columns=tuple(Cells.joined(table.columns[index::size]) for index in range(size)),
        lines=np.tile(table.lines, count // size),
        notes=(*table.notes, f"The {count // size} blocks of columns with the same headers were read as one table."),
    )
    return whole.only(~whole.blank)
