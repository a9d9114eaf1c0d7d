"""Finding the table among the rows of a file: its header, where its data start, and where they stop."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from reltui.core.errors import InputError
from reltui.reading.cells import is_value, kind_of
from reltui.reading.dialect import Row
from reltui.reading.headers import is_known, is_unit, words
from reltui.reading.numbers import read_number
from reltui.reading.options import quoted
from reltui.reading.table import MOST_COLUMNS, Table, check_size

# The header is looked for in this many rows at the top.
HEAD = 200

_TOTAL = re.compile(r"(grand |sub)?totals?|sum|average|mean|итого|итог|всего|сумма|среднее|σ")


@dataclass(frozen=True)
class Frame:
    headers: tuple[str, ...]
    first_line: int
    notes: tuple[str, ...] = ()

    @property
    def named(self) -> bool:
        return any(self.headers)


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _extent(row: Sequence[str]) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)


def lines_named(lines: Sequence[int]) -> str:
    return f"line {lines[0]}" if len(lines) == 1 else f"lines {lines[0]} to {lines[-1]}"


def find_frame(head: Sequence[Row]) -> Frame:
    rows = [(line, cells[: MOST_COLUMNS + 1]) for line, cells in head if any(cells)]
    valued = [any(map(is_value, cells)) for _, cells in rows]
    if not any(valued):
        if any(sum(map(is_known, cells)) for _, cells in rows[:-1]) or len(rows) == 2:
            return Frame(tuple(rows[0][1]), rows[1][0])
        raise InputError("there is a header but no data under it" if len(rows) == 1 else "there are no numbers in it")
    width = Counter(
        _filled(cells) for (_, cells), has in reversed(list(zip(rows, valued, strict=True))) if has
    ).most_common(1)[0][0]

    best, best_score = None, (0, 0)
    last_value = len(valued) - 1 - valued[::-1].index(True)
    for index, (_, cells) in enumerate(rows[:last_value]):
        if valued[index]:
            # A row that begins with a value, and is as wide as the data, is data: no header can follow it.
            if _filled(cells) >= width and (best is not None or is_value(next(filter(None, cells)))):
                break
            continue
        known = sum(map(is_known, cells))
        under_header = best == index - 1 and (
            all(is_unit(cell) for cell in cells if cell) or (not known and best_score[0])
        )
        if _filled(cells) == 1 and kind_of(next(filter(None, cells))) == "garbled" and valued[index + 1] and width == 1:
            break
        if (
            not under_header
            and (_filled(cells) >= min(width, 2) or known)
            and (score := (known, _filled(cells))) >= best_score
        ):
            best, best_score = index, score
    if best is None:
        first = next(i for i, (_, cells) in enumerate(rows) if valued[i] or kind_of(cells[0]) == "garbled")
        headers = [""] * max(_extent(cells) for (_, cells), has in zip(rows, valued, strict=True) if has)
        above = first
    else:
        headers, first, above = rows[best][1], best + 1, best
    notes = [f"Skipped above the table: {lines_named([line for line, _ in rows[:above]])}."] if above else []
    if best is not None and not valued[first] and _is_units_row(rows[first][1]):
        units = [*rows[first][1], *[""] * len(headers)]
        headers = [
            f"{name} ({unit.strip('()[]')})" if name and unit else name
            for name, unit in zip(headers, units, strict=False)
        ]
        notes.append(f"Line {rows[first][0]} was taken for a row of units.")
        first += 1
    return Frame(tuple(headers), rows[first][0], tuple(notes))


def _is_units_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return any(map(is_unit, filled)) and not any(
        kind_of(cell) == "garbled" and not re.match("1/|0/1", cell) for cell in filled
    )


def foot_note(row: Row, width: int) -> str:
    """If a row at the foot of a table is a total or a remark, the note that says it was left out."""
    line, cells = row
    label = next(filter(None, cells), "")
    if any(_TOTAL.fullmatch(words(cell).split(" ")[0]) for cell in cells[:50] if kind_of(cell) == "text"):
        return f"Line {line} is a total, and was left out."
    if width > 1 and _filled(cells) == 1 and kind_of(label) == "text" and (":" in label or label.count(" ") > 2):
        return f"Line {line} is a remark, and was left out."
    return ""


def fill(frame: Frame, rows: Iterable[Row], separator: str) -> Table:
    """The table of the rows from the frame's first line on."""
    headers, notes = list(frame.headers), list(frame.notes)
    check_size(0, len(headers))
    columns: list[list[str]] = [[] for _ in headers]
    lines: list[int] = []
    # The first row with a cell beyond the header. It is an error, unless it is a total or every row is like it.
    overlong: Row | None = None
    blank = skipped = 0
    for line, cells in rows:
        if not any(cells):
            blank += 1
            continue
        if len(cells) != len(columns):
            cells = cells[: _extent(cells)]
            if len(cells) > len(columns):
                check_size(len(lines), len(cells))
                overlong = overlong or (line, cells)
                columns += [[""] * len(lines) for _ in cells[len(columns) :]]
            check_size(len(lines), len(columns))
            cells += [""] * (len(columns) - len(cells))
        for column, cell in zip(columns, cells, strict=True):
            column.append(cell)
        lines.append(line)
        skipped = blank
    while len(lines) > 1 and (
        note := foot_note((lines[-1], [c[-1] for c in columns]), len(headers)) or _bare_total(columns, lines)
    ):
        notes.append(note)
        lines.pop()
        for column in columns:
            column.pop()
    if skipped:
        notes.append(f"{skipped} blank {'row was' if skipped == 1 else 'rows were'} skipped.")
    if overlong and overlong[0] <= lines[-1] and frame.named and separator != "cell":
        if not _has_row_names(columns, len(headers)):
            line, cells = overlong
            hint = " If its numbers have decimal commas, put semicolons between the cells." if separator == "," else ""
            raise InputError(
                f"line {line} has {len(cells)} cells ({quoted(' | '.join(cells))}), "
                f"but the header has {len(headers)}.{hint}"
            )
        headers.insert(0, "")
    headers += [""] * (len(columns) - len(headers))
    kept = [index for index, column in enumerate(columns) if headers[index] or any(column)]
    table = Table(tuple(headers[i] for i in kept), tuple(columns[i] for i in kept), lines, "", separator, tuple(notes))
    return _stacked(table)


def _has_row_names(columns: list[list[str]], named: int) -> bool:
    """R's write.table numbers the rows, and gives that column no header."""
    return len(columns) == named + 1 and columns[0] == [str(row) for row in range(1, len(columns[0]) + 1)]


def _bare_total(columns: list[list[str]], lines: list[int]) -> str:
    """A last row with no label: its first cell is blank, and the others are their columns' sums."""
    summed = [column for column in columns if column[-1]]
    if not 3 < len(lines) < 100_000 or not any(not column[-1] and all(column[:-1]) for column in columns[:2]):
        return ""
    try:
        for column in summed:
            *values, last = (read_number(cell or "0", decimal="point").value for cell in column)
            if not last or abs(sum(values) - last) > 1e-9 * last or sum(map(bool, values)) < 2:
                return ""
    except InputError:
        return ""
    return f"Line {lines[-1]} is a total, and was left out."


def _stacked(table: Table) -> Table:
    """A long table that was printed as blocks side by side, put back end to end."""
    count = len(table.headers)
    size = next((n for n in range(2, count // 2 + 1) if table.headers == table.headers[:n] * (count // n)), 0)
    if not size or not all(table.headers) or len(set(table.headers)) < size:
        return table
    columns = tuple([cell for column in table.columns[index::size] for cell in column] for index in range(size))
    note = f"The {count // size} blocks of columns with the same headers were read as one table."
    stacked = replace(table, headers=table.headers[:size], columns=columns, lines=[*table.lines] * (count // size))
    return replace(stacked.without_blank_rows(), notes=(*table.notes, note))


def bare_list(rows: Sequence[Row], separator: str) -> Table | None:
    """Numbers written along a line, or wrapped over a few, as one column."""
    rows = [(line, cells[: _extent(cells)]) for line, cells in rows if any(cells)]
    header = ""
    if rows and len(rows[0][1]) > 2 and kind_of(rows[0][1][0]) == "text" and len(rows) == 1:
        header, rows = rows[0][1][0].rstrip(":"), [(rows[0][0], rows[0][1][1:])]
    elif len(rows) > 1 and len(rows[0][1]) == 1 and kind_of(rows[0][1][0]) == "text" and len(rows[1][1]) > 2:
        header, rows = rows[0][1][0].rstrip(":"), rows[1:]
    if not rows or len(rows[0][1]) < (2 if len(rows) == 1 else 5):
        return None
    if any(kind_of(cell) not in ("number", "garbled") for _, cells in rows for cell in cells[:200]):
        return None
    cells = [cell for _, row in rows for cell in row]
    check_size(len(cells), 1)
    notes = (f"The numbers on {len(rows)} lines were read as one list, line by line.",) if len(rows) > 1 else ()
    return Table((header,), (cells,), [line for line, row in rows for _ in row], "", separator, notes)
