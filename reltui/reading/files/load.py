"""From a file or a pasted text to a Table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np

from reltui.core.errors import InputError
from reltui.reading.files.dialect import ALIGNED, SPACED, Row, find_separator, is_hashed, is_rule, line_row, split_lines
from reltui.reading.files.rearranging import WholeRows, along_rows, bare_list, stacked
from reltui.reading.files.source import decode
from reltui.reading.files.splitting import RowReader, filled_lines, line_cells, split_text
from reltui.reading.files.table_start import HEAD, TableStart, chart_start, extent, find_table_start
from reltui.reading.files.workbooks.grid import Sheet
from reltui.reading.files.workbooks.opening import is_workbook, read_sheet
from reltui.reading.options import PlacedError, Question, ReadOptions, quoted
from reltui.reading.table.cell import VALUES, is_value, kind_of, written
from reltui.reading.table.column import Cells
from reltui.reading.table.headers import is_known, read_header
from reltui.reading.table.summaries import starts_as_summary
from reltui.reading.table.table import WORKBOOK, Lines, Table, check_size, lines_named

# So much of a line is enough to tell how a file is laid out.
_LONGEST_SAMPLE = 100_000


def read_table(content: bytes | str, source: str, options: ReadOptions, several_columns: bool = False) -> Table:
    """`source` names the file in messages. `several_columns` says that a bare list would be of no use."""
    try:
        if isinstance(content, bytes) and is_workbook(content):
            sheet = read_sheet(content, options.sheet)
            table, notes = _from_sheet(sheet, several_columns), sheet.notes
        elif options.sheet:
            raise InputError("it is not a workbook, so it has no sheets to choose from")
        else:
            text, notes = decode(content if isinstance(content, bytes) else content.encode(errors="replace"))
            table = _from_text(text, options, several_columns)
    except Question as question:
        raise question.about(source) from None
    except InputError as error:
        raise InputError(f"{source}{', ' if isinstance(error, PlacedError) else ': '}{error}") from None
    return replace(table, source=source, notes=(*notes, *table.notes))


def read_pasted(text: str, several_columns: bool) -> Table:
    """Pasted cells. Unless they have a known header, each is kept in its place, be it a word or a blank."""
    lines = re.split(r"\r\n?|\n", text.rstrip("\r\n"))
    rows = [cells for _, cells in split_lines(enumerate(lines[:HEAD], 1), "\t")]
    headed = len(lines) > 1 and any(any(map(is_known, cells)) and not any(map(is_value, cells)) for cells in rows[:5])
    headed = headed and any(any(map(is_value, cells)) for cells in rows)
    transposed = len(rows) > 1 and all(len(cells) > 3 and is_known(cells[0]) for cells in rows)
    spread = "\t" not in text and any(
        kind_of(cells[0]) == "malformed" or re.search(r"[,;|]\S", cells[0]) for cells in rows
    )
    one_number_each = all(is_value(cells[0]) for cells in rows) and not (several_columns and len(lines) > 1)
    if headed or chart_start(list(enumerate(rows, 1))) or transposed or (spread and not one_number_each):
        return read_table(text, "the pasted text", ReadOptions(decimal="comma"), several_columns)
    rows = [cells for _, cells in split_lines(enumerate(lines, 1), "\t")]
    check_size(len(rows), max(map(len, rows)))
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    return Table.typed([""] * len(columns), columns)


def _other_layout(head: Sequence[Row], whole_rows: WholeRows, several_columns: bool) -> Table | None:
    if chart_start(head):
        return None
    # Rows of different lengths cannot be a table of columns, even where the analysis needs one.
    ragged = len({len(cells) for _, cells in head}) > 1
    listed = bare_list(head, whole_rows) if ragged or not several_columns else None
    return listed or along_rows(head, whole_rows)


def _table_under(start: TableStart, columns: Sequence[Cells], lines: Lines, top: list[int]) -> Table:
    """The table under its header, without its last blank rows and its empty columns. `top` has the first lines."""
    width = max(len(columns), len(start.headers))
    check_size(len(lines), width)
    headers = [*start.headers, *[""] * (width - len(start.headers))]
    columns = [*columns, *[Cells.blank(len(lines))] * (width - len(columns))]
    kept = [index for index in range(width) if headers[index] or not columns[index].are("blank").all()] or [0]
    table = Table(tuple(headers[i] for i in kept), tuple(columns[i] for i in kept), lines, notes=start.notes)
    table = table.listing([line for line in top if line < start.header_line], "above the table")
    # A few blank rows stay, since they set a summary apart from the data. Those of a double-spaced file say nothing.
    after_data = np.logical_and.accumulate(table.blank[::-1])[::-1]
    table = table.only(~after_data)
    return table.skipping(table.blank, "blank") if 3 * table.blank.sum() > len(table) > 8 else table


def _from_sheet(sheet: Sheet, several_columns: bool) -> Table:
    def whole_rows(first: int) -> list[tuple[int, Cells]]:
        rows = zip(sheet.lines, zip(*sheet.columns, strict=True), strict=True)
        return [(line, Cells.of_workbook(cells)) for line, cells in rows if line >= first and set(cells) != {""}]

    rows = zip(sheet.lines, zip(*sheet.columns, strict=True), strict=False)
    head = list(islice(((line, list(map(written, cells))) for line, cells in rows if set(cells) != {""}), HEAD))
    if not any(any(cells) for _, cells in head):
        raise InputError("the sheet is empty")
    if (table := _other_layout([row for row in head if any(row[1])], whole_rows, several_columns)) is None:
        start = find_table_start(head)
        lines = np.asarray(sheet.lines, np.int64)
        first = int(np.searchsorted(lines, start.first_line))
        columns = [Cells.of_workbook(cells[first:]) for cells in sheet.columns]
        table = stacked(_table_under(start, columns, lines[first:], [line for line, _ in head]))
    cautions, present = list(table.cautions), table.lines[~table.blank]
    if hidden := np.intersect1d(present, list(sheet.hidden)).tolist():
        named = lines_named(hidden)
        cautions.append(f"Rows that are hidden or filtered out were read too: {named}. --row leaves some out.")
    if merged := np.intersect1d(present, list(sheet.merged)).tolist():
        cautions.append(f"Merged cells have their value throughout: {lines_named(merged)}.")
    cells = ", ".join(name for _, name in sheet.strays[:5])
    table = table.listing([line for line, _ in sheet.strays], f"far from the table ({cells})", doubtful=True)
    return replace(table, separator=WORKBOOK, cautions=tuple(cautions))


def _shortened(line: str) -> str:
    if len(line) <= _LONGEST_SAMPLE:
        return line
    return line[:_LONGEST_SAMPLE].rpartition(" ")[0] or line[:_LONGEST_SAMPLE]


def _from_text(text: str, options: ReadOptions, several_columns: bool) -> Table:
    # The lines under the first, whether or not the last has a line end.
    check_size(text.count("\n", 0, -1), 1)
    declared = re.match(r'"?sep=([^\w"\n])"?[,; ]*(\n|$)', text, re.I)
    if declared:
        text = text[declared.start(2) :]
    sample = [(number, _shortened(line)) for number, line in islice(filled_lines(text), 5 * HEAD)]
    content = [(number, line) for number, line in sample if not is_rule(line)]
    plain = [line for _, line in content if not is_hashed(line)][:HEAD]
    if not any(re.search(r"\d", line) for line in plain):
        # Every row may start with a serial number such as #17.
        plain += [line for _, line in content if re.match(r"\s*#\w", line)][:HEAD]
    if not plain:
        raise InputError("the file is empty")
    separator = declared[1] if declared else find_separator(plain, options.decimal, several_columns)
    head, comments = _head(text, sample, plain, separator)

    def whole_rows(first: int) -> list[tuple[int, Cells]]:
        wanted = ((n, line) for n, line in filled_lines(text) if n >= first)
        return [(n, line_cells(line, separator)) for n, line in wanted if not is_hashed(line) and not is_rule(line)]

    if (table := _other_layout(head, whole_rows, several_columns)) is None:
        start = find_table_start(head)
        if not any(start.headers):
            start = _commented_header(start, [row for row in sample if row[0] in comments], separator)
        reader = RowReader(text, separator, len(start.headers))
        columns, lines = split_text(reader, start.header_line, start.first_line)
        if any(start.headers) and len(columns) > len(start.headers):
            listing = several_columns and _lists_times(start.headers, columns)
            start = start if listing else _with_overlong_rows(start, columns, lines, separator)
        table = _table_under(start, columns, lines, [line for line, _ in sample])
        table = table.listing(reader.comments, "a comment or a ruled line")
        table = stacked(_without_commented_rows(table, reader.hashed, options))
    return replace(table, separator=separator)


def _head(text: str, sample: list[tuple[int, str]], plain: list[str], separator: str) -> tuple[list[Row], set[int]]:
    """The first rows, and the lines among them that are comments."""
    widths = sorted(len(line_row(line.replace('"', ""), separator)) for line in plain[:50])
    if any(len(line) > _LONGEST_SAMPLE // 2 for _, line in sample) and '"' not in text:
        lines = dict(sample)
        text = "\n".join(lines.get(number, "") for number in range(1, sample[-1][0] + 1))
    rows = RowReader(text, separator, widths[len(widths) // 2])
    head = list(islice((row for row in rows.until(len(text)) if any(row[1])), HEAD))
    if not head:
        raise InputError("the file is empty but for its separators")
    # Above the header, a line with "#" is a comment whatever it holds.
    named = next((line for line, cells in head if line not in rows.hashed and not any(map(is_value, cells))), 0)
    if named and not any(line < named and line not in rows.hashed for line, _ in head):
        head = [row for row in head if row[0] >= named]
    return head, set(rows.comments)


def _commented_header(start: TableStart, comments: list[tuple[int, str]], separator: str) -> TableStart:
    """numpy.savetxt writes the header as a comment, and "# of units" looks like one."""
    for number, line in reversed([row for row in comments if row[0] < start.first_line and is_hashed(row[1])][-1:]):
        line = line if re.match(r"\s*# ?(of|failed|units)\b", line, re.I) else line.lstrip("# ")
        cells = line_row(line.replace('"', ""), separator)
        if extent(cells) == len(start.headers) and any(map(is_known, cells)):
            return start._replace(headers=tuple(cells), header_line=number)
    return start


def _lists_times(headers: Sequence[str], columns: list[Cells]) -> bool:
    """Whether each system's row runs on under one header with its times, in order. A decimal comma adds one cell."""
    if len(headers) != 2 or len(columns) < 4 or not read_header(headers[0]).means("system", "machine", "item"):
        return False
    numbers = all(cells.are("number", "blank").all() for cells in columns[1:])
    return numbers and not (np.diff([cells.values for cells in columns[1:]], axis=0) < 0).any()


def _with_overlong_rows(start: TableStart, columns: list[Cells], lines: Lines, separator: str) -> TableStart:
    """Allow extra cells that are row names, remarks or part of a summary. Any others show a wrongly split row."""
    width = len(start.headers)
    beyond = np.logical_or.reduce([~cells.are("blank") for cells in columns[width:]])
    if len(columns) == width + 1 and beyond.all() and _are_row_names(columns[0], separator):
        return start._replace(headers=("", *start.headers))
    shifted = np.logical_or.reduce([cells.are(*VALUES) for cells in columns[width:]])
    for cells in columns[:width]:
        shifted |= cells.are(*VALUES) if cells.only(~beyond).kind == "text" else False
    if separator in (SPACED, ALIGNED) or (separator == "," and beyond.all()):
        shifted[:] = True
    for cells in columns:
        beyond &= ~cells.where(lambda form: form.kind == "text" and starts_as_summary(form.shape))
    if not (wrong := beyond & shifted).any():
        return start
    row = int(np.argmax(wrong))
    texts = [cells[row] for cells in columns]
    hint = " If its numbers have decimal commas, put semicolons between the cells." if separator == "," else ""
    line, shown = int(lines[row]), quoted(" | ".join(texts[: extent(texts)]))
    raise PlacedError(f"line {line} has {extent(texts)} cells ({shown}), but the header has {width}.{hint}", line)


def _are_row_names(cells: Cells, separator: str) -> bool:
    """R prints its rows' names, and gives that column no header."""
    if separator in (SPACED, ALIGNED, "\t") and (cells.kind == "text" or (cells.values % 1 == 0).all()):
        return len(cells.distinct[0]) == len(cells) > 2 or bool(cells.values[0] == 1)
    return np.array_equal(cells.values, np.arange(1, len(cells) + 1))


def _without_commented_rows(table: Table, hashed_lines: list[int], options: ReadOptions) -> Table:
    """A row was commented out if its first cell, after the "#", looks like the others. Otherwise "#2" is its name."""
    hashed = np.isin(table.lines, hashed_lines)
    if not hashed_lines or not (others := ~hashed & ~table.blank).any():
        return table
    first, usual = table.columns[0], table.columns[0].only(others)
    shapes = {re.sub(r"\d+", "1", form.shape) for form in usual.forms}
    commented = first.where(lambda form: form.shape[1:2] == " " or re.sub(r"\d+", "1", form.shape[1:]) in shapes)
    commented = hashed & (commented | (usual.kind != "text")) & ~options.rows(table.lines, "keep")
    if usual.kind == "number" and read_header(table.headers[0]).means("item", "row_number"):
        unsure = commented & first.where(lambda form: form.shape[1:2].isdigit()) & ~options.rows(table.lines, "skip")
        if unsure.any():
            line, name = table.lines[np.argmax(unsure)], first[int(np.argmax(unsure))]
            choices = [(f"{line}=keep", "A unit with that name"), (f"{line}=skip", "A row that is commented out")]
            doubt = f"line {line}: {quoted(name)} could be a name, or a row commented out."
            raise Question(doubt, "row", choices, at_line=True)
    return table.skipping(commented, "commented out with #", doubtful=True)
