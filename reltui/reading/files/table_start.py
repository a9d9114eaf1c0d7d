"""Finding the table among the first rows of a file: its header, and where its data start."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from reltui.core.errors import InputError
from reltui.reading.files.dialect import Row, without_unit_words
from reltui.reading.table.cell import is_value, kind_of
from reltui.reading.table.column import NO_VALUE
from reltui.reading.table.headers import is_known, is_unit, read_header
from reltui.reading.table.nevada_header import SAMPLE, is_chart_header, period_columns
from reltui.reading.table.table import MOST_COLUMNS

# The header is looked for in this many rows at the top.
HEAD = 200
# A Nevada chart's header is looked for in fewer, since each of its cells must be read as a period.
_CHART_HEAD = 20


class TableStart(NamedTuple):
    """With no header, `headers` are blank and the two lines are the same."""

    headers: tuple[str, ...]
    header_line: int
    first_line: int
    notes: tuple[str, ...] = ()


def filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def extent(row: Sequence[str]) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)


def _known(row: Sequence[str]) -> int:
    return sum(is_known(cell) for cell in set(row) if cell.casefold() not in NO_VALUE)


def _value_columns(row: Sequence[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(row) if is_value(cell))


def chart_start(head: Sequence[Row]) -> TableStart | None:
    """The header of a Nevada chart, most of whose cells are dates or numbers. Its names may stand one row higher."""
    rows = [(line, cells[: MOST_COLUMNS + 1]) for line, cells in head[: _CHART_HEAD + SAMPLE] if any(cells)]
    for index, (line, cells) in enumerate(rows[: min(_CHART_HEAD, len(rows) - 1)]):
        if not (periods := period_columns(cells)):
            continue
        headers, top, notes = list(cells), line, []
        if index and not any(cells[: periods[0]]) and filled(rows[index - 1][1]) > 1:
            top, upper = rows[index - 1]
            headers = [below or above for below, above in zip_longest(cells, upper, fillvalue="")]
            notes.append(f"Lines {top} and {line} were read as one header.")
        if is_chart_header(headers, [below for _, below in rows[index + 1 : index + 1 + SAMPLE]]):
            return TableStart(tuple(headers), top, rows[index + 1][0], tuple(notes))
    return None


def find_table_start(head: Sequence[Row]) -> TableStart:
    if chart := chart_start(head):
        return chart
    rows = [(line, cells[: MOST_COLUMNS + 1]) for line, cells in head if any(cells)]
    texts = _with_errors_as_values(without_unit_words([cells for _, cells in rows]))
    valued = [index for index, cells in enumerate(texts) if _value_columns(cells)]
    if not valued:
        if any(map(_known, texts[:-1])) or len(rows) == 2:
            return TableStart(tuple(texts[0]), rows[0][0], rows[1][0])
        raise InputError("there is a header but no data under it" if len(rows) == 1 else "there are no numbers in it")
    best = _header_row(texts, valued)
    if best is None or _is_title(texts[best], texts[best + 1 :]):
        first = next(i for i, cells in enumerate(texts) if i == valued[0] or kind_of(cells[0]) == "malformed")
        return TableStart(("",) * max(extent(texts[index]) for index in valued), rows[first][0], rows[first][0])

    top, headers, notes = best, texts[best], []
    data = [texts[index] for index in valued if index > best]
    if best and rows[best - 1][0] == rows[best][0] - 1 and (both := _merged_header(texts[best - 1], headers, data)):
        top, headers = best - 1, both
    elif not _is_units_row(texts[best + 1]) and (both := _merged_header(headers, texts[best + 1], data)):
        best, headers = best + 1, both
    if top != best:
        notes.append(f"Lines {rows[top][0]} and {rows[best][0]} were read as one header.")
    if _is_units_row(texts[best + 1]):
        best += 1
        units = [*texts[best], *[""] * len(headers)]
        headers = [
            f"{name} ({unit.strip('()[]')})" if name and unit and unit != name else name
            for name, unit in zip(headers, units, strict=False)
        ]
        notes.append(f"Line {rows[best][0]} was taken for a row of units.")
    return TableStart(tuple(headers), rows[top][0], rows[best + 1][0], tuple(notes))


def _with_errors_as_values(rows: list[list[str]]) -> list[list[str]]:
    """An error stands for the value under it, so that its row is data. A row with a name over a value is left alone."""
    for below, row in pairwise(reversed(rows)):
        over = [index for index in _value_columns(below) if index < len(row)]
        if all(kind_of(row[index]) != "text" for index in over):
            for index in over:
                row[index] = below[index] if kind_of(row[index]) == "error" else row[index]
    return rows


def _is_title(cells: list[str], data: list[list[str]]) -> bool:
    """One name cannot head numbered rows of several figures."""
    return extent(cells) == 1 and all(len(row) > 2 and row[0] == str(place) for place, row in enumerate(data, 1))


def _header_row(rows: list[list[str]], valued: list[int]) -> int | None:
    """Of the rows above the data, the one with most known names. A setting above it, like "Load, 40", is not data."""
    width = Counter(filled(rows[index]) for index in reversed(valued)).most_common(1)[0][0]
    usual = Counter(_value_columns(rows[index]) for index in reversed(valued)).most_common(1)[0][0]
    best, best_score, data_rows = None, (0, 0), 0
    for index, cells in enumerate(rows[: valued[-1]]):
        known = _known(cells)
        if (pattern := _value_columns(cells)) and not _is_header_with_values(cells, usual):
            if filled(cells) >= width or pattern == usual:
                data_rows += 1
                if pattern == usual and (is_value(next(filter(None, cells))) or (best_score[0] and data_rows > 2)):
                    break
            continue
        if width == filled(cells) == 1 and kind_of(next(filter(None, cells))) == "malformed" and index + 1 in valued:
            break
        # A title that is merged across the columns is still one cell.
        score = known, len(set(cells) - {""})
        under_header = best == index - 1 and (_is_units_row(cells) or (not known and best_score[0]))
        if under_header or (score[1] < min(width, 2) and not known):
            continue
        if not data_rows:
            better = score >= best_score
        elif best is None:
            better = known > 1 or (score[1] >= width and (known > 0 or data_rows < 3))
        else:
            better = known > best_score[0]
        if better:
            best, best_score, data_rows = index, score, 0
    return best


def _is_header_with_values(cells: list[str], usual: tuple[int, ...]) -> bool:
    """Whether a row with dates or numbers is still a header: it starts with known names, over columns of values."""
    names = cells[: _value_columns(cells)[0]]
    over_values = [cells[index] for index in usual if index < len(names)]
    return len(names) > 1 and all(names) and _known(over_values) > 0 and not any(":" in name for name in names)


def _merged_header(upper: list[str], lower: list[str], data: list[list[str]]) -> list[str] | None:
    """The header that two rows make together, if it is better than either alone."""
    if _value_columns(upper) or _value_columns(lower) or not data:
        return None
    if any(cell and row[index : index + 1] == [cell] for row in data[:20] for index, cell in enumerate(lower)):
        return None
    if len(set(upper) - {""}) < 2 and not (_known(upper) and filled(lower) > 1):
        return None
    both, spanning = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        spanning = above or (spanning if below else "")
        both.append(_joined(spanning, below))

    def score(row: list[str]) -> tuple[int, int, int]:
        return _known(row), len(set(row) - {""}), sum(bool(read_header(cell).unit) for cell in row if is_known(cell))

    # "Time to" over "failure" is one name, though "failure" is a name too.
    phrases = sum(bool(a and b) and is_known(f"{a} {b}") for a, b in zip(upper, lower, strict=False))
    alone = max(score(upper), score(lower))
    return both if score(both) > alone or (score(both) >= alone and phrases and filled(upper) > 1) else None


def _joined(above: str, below: str) -> str:
    if not above or not below or above == below:
        return above or below
    if is_unit(below):
        return f"{above} ({below.strip('()[]')})"
    if is_known(f"{above} {below}") or not is_known(below):
        return f"{above} {below}"
    return f"{below} ({re.sub(r'[()]', '', above)})"


def _is_units_row(cells: Sequence[str]) -> bool:
    present = [cell for cell in cells if cell]
    if any(is_value(cell) or (kind_of(cell) == "malformed" and not re.match("1/|0/1", cell)) for cell in present):
        return False
    # A header such as "Hours, Status" has a unit in it too.
    return any(map(is_unit, present)) and all(is_unit(cell) or len(cell) < 7 or not is_known(cell) for cell in present)
