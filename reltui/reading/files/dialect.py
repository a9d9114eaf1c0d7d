"""How the lines of a text table are cut into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from reltui.core.errors import InputError
from reltui.reading.options import PlacedError, Question, quoted
from reltui.reading.table.cell import is_value, kind_of
from reltui.reading.table.headers import is_known, is_unit
from reltui.reading.table.nevada_header import SAMPLE, is_chart_header
from reltui.reading.table.table import clean

# A line's number in the file, and its cells.
Row = tuple[int, list[str]]

# Beside the separators that are one character: a cell to a line, runs of spaces, any space, and runs of tabs.
WHOLE, ALIGNED, SPACED, TABBED = "", "  ", " ", "\t\t"
_TOKENS = {
    ALIGNED: re.compile(r"\S+(?: \S+)*"),
    # A unit in brackets stays with its header, a dash with its interval, and a plus with its time.
    SPACED: re.compile(r'"[^"]*"|[^ \t]+(?: [-–—] [^ \t]+| [(\[][^)\]]*[)\]]| \+(?![^ \t]))*'),
}
_RULE = re.compile(r"[-=+|:_ \t]*[-=_]{3}[-=+|:_ \t]*|(```|~~~)\w*")


def is_rule(line: str) -> bool:
    """A ruled line, or a code fence."""
    return len(line) < 2000 and bool(_RULE.fullmatch(line.strip()))


def is_hashed(line: str) -> bool:
    """Whether a line starts as a comment does. A "#" that is a whole cell, or starts an error's name, is none."""
    line = line.lstrip()
    return line.startswith("#") and not re.match(r"#[,;|\t]", line) and kind_of(line[:20]) != "error"


def split_lines(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[Row]:
    if separator == WHOLE:
        return ((number, [clean(_unquoted(line.strip()))]) for number, line in lines)
    if separator in _TOKENS:
        return _split_at_spaces(lines, separator)
    if separator == TABBED:
        return ((number, list(filter(None, cells))) for number, cells in _split_at_separator(lines, "\t"))
    return _split_at_separator(lines, separator)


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
        taken = [line]

        def record(taken: list[str] = taken, number: int = number) -> Iterator[str]:
            yield taken[0] + "\n"
            for _, more in remaining:
                taken.append(more)
                yield more + "\n"
            raise PlacedError(f"line {number}: a quote opens here and never closes", number)

        try:
            cells = next(csv.reader(record(), delimiter=separator, skipinitialspace=True))
        except csv.Error:
            problem = "a quote opens here and does not close, or a cell is far too long"
            raise PlacedError(f"line {number}: {problem}", number) from None
        yield number, list(map(clean, cells))


def _rows(sample: Sequence[str], separator: str) -> list[list[str]]:
    rows = []
    try:
        for _, cells in split_lines(enumerate(sample), separator):
            rows.append(cells[:200])
    except InputError:
        pass  # The sample may end inside a quoted cell; the full reading reports a real fault.
    return rows


def _score(rows: list[list[str]], separator: str) -> float:
    """How many rows this separator makes sense of, and more if a header of the same width stands above them."""
    sound = [
        index
        for index, row in enumerate(rows)
        if any(map(is_value, row))
        and not any(kind_of(cell) == "garbled" for cell in row if separator in (",", *_TOKENS))
    ]
    widths = Counter(len(rows[index]) for index in sound)
    if not sound or (separator != WHOLE and max(widths) < 2):
        return 0
    width = widths.most_common(1)[0][0]
    score = float(len(sound))
    for row in rows[: sound[-1]]:
        if not any(row) or any(map(is_value, row)):
            continue
        if separator == WHOLE:
            _, comma, after = row[0].partition(",")
            fits = (not comma or is_unit(after.strip())) and not re.search(r"\s\s", row[0])
            bonus = 0.0 if not fits else 2.5 if is_known(row[0]) else 1.0
        else:
            cut_unit = len(row) == 2 and is_unit(row[1]) and len(row[1].strip("()[]")) < 4 and row[1] != "w"
            fits = len(row) == width and width > 1 and not cut_unit
            bonus = 2.0 + any(map(is_known, row)) + len(sound) / 2 if fits else 0.0
        score = max(score, len(sound) + bonus)
    return score


def _lined_up_with_tabs(rows: list[list[str]]) -> bool:
    """Whether the rows have unlike numbers of tabs, and yet the same number of cells with something in them."""
    filled = [[index for index, cell in enumerate(row) if cell] for row in rows]
    filled = [places for places in filled if len(places) > 1]
    ragged = len({len(row) for row in rows if sum(map(bool, row)) > 1}) > 1
    return ragged and len(set(map(len, filled))) == 1 and len({places[-1] for places in filled}) > 1


def _is_plain_csv(sample: Sequence[str], rows: list[list[str]]) -> bool:
    """Whether names joined by bare commas head rows of as many cells. Odd cells, as `4TB` is, then cast no doubt."""
    if len(rows) < 2 or len(rows[0]) < 3 or ", " in sample[0]:
        return False
    named = any(map(is_known, rows[0])) and all(kind_of(cell) in ("text", "blank") for cell in rows[0])
    return named and all(len(row) == len(rows[0]) for row in rows)


def _holds_a_chart(rows: list[list[str]]) -> bool:
    """A Nevada chart's header has values in it, and so would earn its separator no score."""
    return any(is_chart_header(row, rows[index + 1 : index + 1 + SAMPLE]) for index, row in enumerate(rows[:SAMPLE]))


def find_separator(sample: Sequence[str], decimal: str, several_columns: bool) -> str:
    """`several_columns` says that the analysis cannot use a bare list, so that `100,50` is two cells."""
    sample = [line[:20_000] for line in sample]
    splits = {separator: _rows(sample, separator) for separator in ("\t", ";", "|", WHOLE, ",", ALIGNED, SPACED)}
    valued = {s: sum(len(row) > 1 and any(map(is_value, row)) for row in rows) for s, rows in splits.items()}
    # These three are never part of a number, so where they divide most lines there is no doubt.
    plain = max(("\t", ";", "|"), key=valued.__getitem__)
    if valued[plain] and 2 * valued[plain] > max(valued[","], sum(is_value(row[0]) for row in splits[WHOLE])):
        return TABBED if plain == "\t" and _lined_up_with_tabs(splits[plain]) else plain
    if _is_plain_csv(sample, splits[","]) or _holds_a_chart(splits[","]):
        return ","
    scores = {separator: _score(splits[separator], separator) for separator in (WHOLE, ",", ALIGNED, SPACED)}
    best = max(scores, key=scores.__getitem__)
    if not scores[best]:
        return next((s for s in ("\t", ";", "|", ",") if any(len(row) > 1 for row in splits[s])), WHOLE)
    if best != WHOLE:
        return best
    for rival in (",", SPACED):
        if scores[rival] == scores[WHOLE] and all(len(row) > 1 for row in splits[rival] if any(map(is_value, row))):
            if several_columns or (rival == SPACED and len(sample) == 1) or (rival == "," and decimal == "point"):
                return rival
            if rival == "," and not decimal:
                cell = next(row[0] for row in splits[WHOLE] if is_value(row[0]))
                choices = [("comma", "One number, with a decimal comma"), ("point", "Two cells")]
                raise Question(f"With no header, {quoted(cell)} could be one number or two.", "decimal", choices)
    return WHOLE
