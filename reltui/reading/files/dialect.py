"""A text table's dialect: finding its separator, and splitting a line into cells by it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from reltui.core.errors import InputError
from reltui.reading.options import PlacedError, Question, quoted
from reltui.reading.table.cell import is_value, kind_of, without_unit_word
from reltui.reading.table.headers import is_known, is_unit, read_header
from reltui.reading.table.nevada_header import SAMPLE, is_chart_header
from reltui.reading.table.table import clean

# A line's number in the file, and its cells.
Row = tuple[int, list[str]]

# Only this many characters of a line, and this many cells of a row, are used to judge a layout.
LONGEST_LINE, CELLS_JUDGED = 20_000, 200
# The separators that are not one plain character: none at all, runs of spaces, any space, and runs of tabs.
UNSPLIT, ALIGNED, SPACED, TABBED = "", "  ", " ", "\t\t"
_TOKENS = {
    ALIGNED: re.compile(r"\S+(?: \S+)*"),
    # A unit in brackets stays with its header, a dash with its interval, and a plus with its time.
    SPACED: re.compile(r'"[^"]*"|[^ \t]+(?: [-–—] [^ \t]+| [(\[][^)\]]*[)\]]| \+(?![^ \t]))*'),
}
# What a header adds to a separator's score, in rows. A known name over a list is worth more than an unknown table's.
_LIST_HEADER, _TABLE_HEADER, _KNOWN_LIST_HEADER = 1.0, 2.0, 2.5
_RULE = re.compile(r"[-=+|:_ \t]*[-=_]{3}[-=+|:_ \t]*|(```|~~~)\w*")


def is_rule(line: str) -> bool:
    """A ruled line, or a code fence."""
    return len(line) < 2000 and bool(_RULE.fullmatch(line.strip()))


def is_hashed(line: str) -> bool:
    """Whether a line starts with a comment's "#", and not with a header "#" or an error such as #N/A."""
    line = line.lstrip()
    return line.startswith("#") and not re.match(r"#[,;|\t]", line) and kind_of(line[:20]) != "error"


def split_lines(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[Row]:
    if separator == UNSPLIT:
        return ((number, [clean(_unquoted(line.strip()))]) for number, line in lines)
    if separator in _TOKENS:
        return _split_at_spaces(lines, separator)
    if separator == TABBED:
        return ((number, list(filter(None, cells))) for number, cells in _split_at_separator(lines, "\t"))
    return _split_at_separator(lines, separator)


def line_row(line: str, separator: str) -> list[str]:
    """The cells of one line, taken by itself."""
    return next(split_lines([(0, line)], separator))[1]


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _split_at_spaces(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[Row]:
    full: list[re.Match[str]] = []
    for number, line in lines:
        tokens = list(_TOKENS[separator].finditer(line.expandtabs()))
        cells = [clean(_unquoted(token[0])) for token in tokens]
        if len(tokens) >= len(full):
            full = tokens
        elif separator == ALIGNED and len(full) < 100:
            # In an aligned table a short line has blank cells, and each of its values stands under its column.
            under = [min(range(len(full)), key=lambda i: abs(sum(full[i].span()) - sum(t.span()))) for t in tokens]
            if len(set(under)) == len(under):
                placed = dict(zip(under, cells, strict=True))
                cells = [placed.get(index, "") for index in range(len(full))]
        yield number, cells


def _split_at_separator(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[Row]:
    remaining = iter(lines)
    for number, line in remaining:
        if '"' not in line:
            cells = line.split(separator)
            yield number, list(map(clean if "'" in line else str.strip, cells))
            continue
        try:
            cells = next(csv.reader(_record(number, line, remaining), delimiter=separator, skipinitialspace=True))
        except csv.Error:
            problem = "a quote opens here and does not close, or a cell is far too long"
            raise PlacedError(f"line {number}: {problem}", number) from None
        yield number, list(map(clean, cells))


def _record(number: int, line: str, remaining: Iterator[tuple[int, str]]) -> Iterator[str]:
    """A line, and then as many more as csv asks for to reach the end of a quoted cell."""
    yield line + "\n"
    for _, more in remaining:
        yield more + "\n"
    raise PlacedError(f"line {number}: a quote opens here and never closes", number)


def _rows(sample: Sequence[str], separator: str) -> list[list[str]]:
    rows = []
    try:
        for _, cells in split_lines(enumerate(sample), separator):
            rows.append(cells[:CELLS_JUDGED])
    except InputError:
        pass  # The sample may end inside a quoted cell; the full reading reports a real fault.
    return without_unit_words(rows)


def without_unit_words(rows: list[list[str]]) -> list[list[str]]:
    columns = [without_unit_word(column)[0] for column in zip_longest(*rows, fillvalue="")]
    return [[column[place] for column in columns[: len(row)]] for place, row in enumerate(rows)]


def _score(rows: list[list[str]], separator: str) -> float:
    """The number of rows that this separator makes readable, plus a bonus for a header of the same width."""
    readable = [
        index
        for index, row in enumerate(rows)
        if any(map(is_value, row))
        and not any(kind_of(cell) == "malformed" for cell in row if separator in (",", *_TOKENS))
    ]
    widths = Counter(len(rows[index]) for index in readable)
    if not readable or (separator != UNSPLIT and max(widths) < 2):
        return 0
    width = widths.most_common(1)[0][0]
    score = float(len(readable))
    for row in rows[: readable[-1]]:
        if not any(row) or any(map(is_value, row)):
            continue
        if separator == UNSPLIT:
            _, comma, after = row[0].partition(",")
            fits = (not comma or is_unit(after.strip())) and not re.search(r"\s\s", row[0])
            bonus = 0.0 if not fits else _KNOWN_LIST_HEADER if is_known(row[0]) else _LIST_HEADER
        else:
            cut_unit = len(row) == 2 and is_unit(row[1]) and len(row[1].strip("()[]")) < 4 and row[1] != "w"
            fits = len(row) == width and width > 1 and not cut_unit
            bonus = _TABLE_HEADER + any(map(is_known, row)) + len(readable) / 2 if fits else 0.0
        score = max(score, len(readable) + bonus)
    return score


def _lined_up_with_tabs(rows: list[list[str]]) -> bool:
    """Whether the rows have different numbers of tabs, and yet the same number of filled cells."""
    filled = [[index for index, cell in enumerate(row) if cell] for row in rows]
    filled = [places for places in filled if len(places) > 1]
    ragged = len({len(row) for row in rows if sum(map(bool, row)) > 1}) > 1
    return ragged and len(set(map(len, filled))) == 1 and len({places[-1] for places in filled}) > 1


def _mixes_tabs_and_spaces(tabbed: list[list[str]], spaced: list[list[str]]) -> bool:
    """Whether tabs and spaces together divide the rows evenly, where tabs alone do not, or leave values joined."""
    pairs = [(row, parts) for row, parts in zip(tabbed, spaced, strict=False) if any(map(is_value, parts))]
    joined = [cell for row, _ in pairs for cell in row if " " in cell]
    if not joined or any(map(is_value, joined)) or len({len(parts) for _, parts in pairs}) > 1:
        return False
    return len({len(row) for row, _ in pairs}) > 1 or all(is_value(part) for cell in joined for part in cell.split())


def _is_plain_csv(sample: Sequence[str], rows: list[list[str]]) -> bool:
    """Whether a known, comma-separated header has as many cells as every row. Then odd cells like `4TB` are fine."""
    if len(rows) < 2 or len(rows[0]) < 3 or ", " in sample[0]:
        return False
    named = any(map(is_known, rows[0])) and all(kind_of(cell) in ("text", "blank") for cell in rows[0])
    return named and all(len(row) == len(rows[0]) for row in rows)


def _holds_a_chart(rows: list[list[str]]) -> bool:
    """A Nevada chart's header has values in it, and so would earn its separator no score."""
    return any(is_chart_header(row, rows[index + 1 : index + 1 + SAMPLE]) for index, row in enumerate(rows[:SAMPLE]))


def find_separator(sample: Sequence[str], decimal: str, several_columns: bool) -> str:
    """`several_columns` says that the analysis cannot use a bare list, so that `100,50` is two cells."""
    sample = [line[:LONGEST_LINE] for line in sample]
    splits = {separator: _rows(sample, separator) for separator in ("\t", ";", "|", UNSPLIT, ",", ALIGNED, SPACED)}
    valued = {s: sum(len(row) > 1 and any(map(is_value, row)) for row in rows) for s, rows in splits.items()}
    # A repair log may list a system's times in one cell, with another separator between them.
    for separator, other in (",;", ";,"):
        rows = splits[separator]
        even = rows and len(rows[0]) > 1 and len(set(map(len, rows))) == 1 and other not in sample[0]
        if even and read_header(rows[0][0]).means("system", "machine") and any(other in line for line in sample):
            return separator
    # These three are never part of a number, so where they divide most lines there is no doubt.
    plain = max(("\t", ";", "|"), key=valued.__getitem__)
    if valued[plain] and 2 * valued[plain] > max(valued[","], sum(is_value(row[0]) for row in splits[UNSPLIT])):
        if plain == "\t" and _mixes_tabs_and_spaces(splits[plain], splits[SPACED]):
            return SPACED
        return TABBED if plain == "\t" and _lined_up_with_tabs(splits[plain]) else plain
    # Under one known name, such as "Repair time", the space in `2d 3h` or `3 horas` divides nothing.
    worded = any(re.search(r"[^\W\d]", line) for line in sample[1:]) and "," not in sample[0]
    if worded and is_known(sample[0]) and all(is_value(row[0]) for row in splits[UNSPLIT][1:]):
        return UNSPLIT
    if _is_plain_csv(sample, splits[","]) or _holds_a_chart(splits[","]):
        return ","
    scores = {separator: _score(splits[separator], separator) for separator in (UNSPLIT, ",", ALIGNED, SPACED)}
    best = max(scores, key=scores.__getitem__)
    if not scores[best]:
        return next((s for s in ("\t", ";", "|", ",") if any(len(row) > 1 for row in splits[s])), UNSPLIT)
    if best != UNSPLIT:
        return best
    for other in (",", SPACED):
        if scores[other] == scores[UNSPLIT] and all(len(row) > 1 for row in splits[other] if any(map(is_value, row))):
            if several_columns or (other == SPACED and len(sample) == 1) or (other == "," and decimal == "point"):
                return other
            if other == "," and not decimal:
                cell = next(row[0] for row in splits[UNSPLIT] if is_value(row[0]))
                choices = [("comma", "One number, with a decimal comma"), ("point", "Two cells")]
                raise Question(f"With no header, {quoted(cell)} could be one number or two.", "decimal", choices)
    return UNSPLIT
