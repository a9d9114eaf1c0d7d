"""From a file or a pasted text to a Table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np

from reltui.core.errors import InputError
from reltui.reading.cells import is_value, kind_of
from reltui.reading.dialect import ALIGNED, SPACED, Row, find_separator, is_comment, split_lines
from reltui.reading.frame import HEAD, Frame, bare_list, fill, find_frame, foot_note
from reltui.reading.headers import is_known
from reltui.reading.options import Question, ReadOptions
from reltui.reading.source import decode
from reltui.reading.table import NumberCells, Table, check_size, clean
from reltui.reading.workbook import is_workbook, read_sheet

# From this many lines on, a clean file is handed to numpy whole.
LONG = 2_000


def read_table(content: bytes | str, source: str, options: ReadOptions, several_columns: bool = False) -> Table:
    """`source` names the file in messages. `several_columns` says that a bare list would be of no use."""
    try:
        if isinstance(content, bytes) and is_workbook(content):
            rows, notes = read_sheet(content, options.sheet)
            table = _from_rows([row for row in rows if not is_comment(row[1][0]) or row[1][0] == "#"], several_columns)
        elif options.sheet:
            raise InputError("it is not a workbook, so it has no sheets to choose from")
        else:
            text, notes = decode(content if isinstance(content, bytes) else content.encode(errors="replace"))
            table = _from_text(text, options.decimal, several_columns)
    except Question as question:
        raise Question(f"{source}: {question.question}", question.option, question.choices) from None
    except InputError as error:
        raise InputError(f"{source}{', ' if error.problem.startswith('line ') else ': '}{error}") from None
    return replace(table, source=source, notes=(*notes, *table.notes))


def read_pasted(text: str, several_columns: bool) -> Table:
    """Pasted cells. Unless they have a known header, each is kept in its place, be it a word or a blank."""
    lines = re.split(r"\r\n?|\n", text.rstrip("\r\n"))
    rows = [cells for _, cells in split_lines(enumerate(lines[:HEAD], 1), "\t")]
    headed = len(lines) > 1 and any(sum(map(is_known, cells)) and not any(map(is_value, cells)) for cells in rows[:5])
    headed = headed and any(any(map(is_value, cells)) for cells in rows)
    spread = "\t" not in text and any(
        kind_of(cells[0]) == "garbled" or re.search(r"[,;|]\S", cells[0]) for cells in rows
    )
    if (
        headed
        or (spread and not all(is_value(cells[0]) for cells in rows))
        or (spread and several_columns and len(lines) > 1)
    ):
        return read_table(text, "the pasted text", ReadOptions(decimal="comma"), several_columns)
    rows = [cells for _, cells in split_lines(enumerate(lines, 1), "\t")]
    check_size(len(rows), max(map(len, rows)))
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    return Table.typed([""] * len(columns), columns)


def _from_rows(rows: list[Row], several_columns: bool) -> Table:
    if not any(any(cells) for _, cells in rows):
        raise InputError("the sheet is empty")
    if len(rows) < HEAD and not several_columns and (listed := bare_list(rows, "cell")):
        return listed
    frame = find_frame(list(islice((row for row in rows if any(row[1])), HEAD)))
    return fill(frame, (row for row in rows if row[0] >= frame.first_line), "cell")


def _from_text(text: str, decimal: str, several_columns: bool) -> Table:
    check_size(text.count("\n") - 1, 1)
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=([^\w"])"?[,; ]*', lines[0], re.I)
    comments: list[int] = []

    def content(first: int) -> Iterator[tuple[int, str]]:
        for number, line in enumerate(islice(lines, first - 1, None), first):
            if line[:1].isalnum() or not is_comment(line):
                yield number, line
            elif not comments or number > comments[-1]:
                comments.append(number)

    head = list(islice(((n, line) for n, line in content(2 if declared else 1) if line.strip()), HEAD))
    if not head:
        raise InputError("the file is empty")
    separator = declared[1] if declared else find_separator([line for _, line in head], decimal, several_columns)
    rows = list(islice((row for row in split_lines(content(head[0][0]), separator) if any(row[1])), HEAD))
    if not rows:
        raise InputError("the file is empty but for its separators")
    if len(rows) < HEAD and not several_columns and (listed := bare_list(rows, separator)):
        return listed
    frame = find_frame(rows)
    if not frame.named and (above := [n for n in comments if n < frame.first_line]):
        # numpy.savetxt writes the header as a comment.
        _, cells = next(split_lines([(0, lines[above[-1] - 1].lstrip("# ").replace('"', ""))], separator))
        if len(cells) == len(frame.headers) and any(map(is_known, cells)):
            frame = replace(frame, headers=tuple(cells))
            comments.remove(above[-1])
    table = _clean_table(lines, frame, separator, text) if len(lines) > LONG else None
    if table is None:
        # The lines above the data are split too, since an aligned table takes its columns from them.
        body = (row for row in split_lines(content(head[0][0]), separator) if row[0] >= frame.first_line)
        table = fill(frame, body, separator)
    if comments:
        note = f"{len(comments)} comment {'line was' if len(comments) == 1 else 'lines were'} skipped."
        table = replace(table, notes=(*table.notes, note))
    return table


def _clean_table(lines: list[str], frame: Frame, separator: str, text: str) -> Table | None:
    """One pass of numpy.loadtxt, or None if the file has anything that needs a closer look."""
    first, past, width = frame.first_line - 1, len(lines), len(frame.headers)
    start = sum(map(len, lines[:first])) + first
    if (
        separator in (ALIGNED, SPACED)
        or text.find("#", start) >= 0
        or (separator != "," and text.find(",", start) >= 0)
    ):
        return None
    notes = list(frame.notes)
    try:
        while past > first + HEAD:
            row = next(split_lines([(past, lines[past - 1])], separator))
            if any(row[1]):
                if not (note := foot_note(row, width)):
                    break
                notes.append(note)
            past -= 1
        body = lines[first:past]
        sample = [cells for _, cells in split_lines(enumerate(body[:20] + body[-20:]), separator)]
        if any(len(cells) != width for cells in sample) or len(set(frame.headers)) < width * frame.named:
            return None
        plain = [
            all(kind_of(c[i]) == "number" and re.fullmatch(r"[-0-9.eE]+", c[i]) for c in sample) for i in range(width)
        ]
        kinds = np.dtype([(f"c{index}", "f8" if number else "O") for index, number in enumerate(plain)])
        parsed = np.loadtxt(body, kinds, delimiter=separator or "\x00", comments=None, quotechar='"', ndmin=1)
    except ValueError:
        return None
    if len(parsed) != len(body) or not any(plain):
        return None
    check_size(len(body), width)
    columns: list[Sequence[str]] = []
    for index, number in enumerate(plain):
        if number:
            columns.append(NumberCells(np.ascontiguousarray(parsed[f"c{index}"]), body, separator, index))
        else:
            cells: list[str] = parsed[f"c{index}"].tolist()
            columns.append(cells if all(cell == clean(cell) for cell in set(cells)) else list(map(clean, cells)))
    return Table(frame.headers, tuple(columns), range(first + 1, past + 1), "", separator, tuple(notes))
