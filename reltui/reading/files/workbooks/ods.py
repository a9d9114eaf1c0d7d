"""ods workbooks. Their XML states each cell's type and value outright, so it is read here, a row at a time."""

import re
import zipfile
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from reltui.reading.files.workbooks.grid import NEVER_COMPUTED, Area, Sheet, lay_out
from reltui.reading.table.cell import CellError
from reltui.reading.table.table import check_size

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_SHEETS = f"*/{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"
_NAME, _ROW, _CELL = _TABLE + "name", _TABLE + "table-row", _TABLE + "table-cell"
_COVERED_CELL, _PARAGRAPH = _TABLE + "covered-table-cell", _TEXT + "p"
_ROWS_REPEATED, _COLUMNS_REPEATED = _TABLE + "number-rows-repeated", _TABLE + "number-columns-repeated"
_ROWS_SPANNED, _COLUMNS_SPANNED = _TABLE + "number-rows-spanned", _TABLE + "number-columns-spanned"
_TYPE, _VALUE, _STRING = _OFFICE + "value-type", _OFFICE + "value", _OFFICE + "string-value"
_VISIBILITY, _FORMULA = _TABLE + "visibility", _TABLE + "formula"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_WHITE_SPACE = {_TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_MOST_SPACES = 100
_CHUNK_BYTES = 32_768


class OdsBook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        # The tree is emptied of rows as it grows. iterparse would do, but it stops at every cell and paragraph.
        builder = TreeBuilder()
        root = builder.start("root", {})
        parser = XMLParser(target=builder)
        tables: defaultdict[Element, _Rows] = defaultdict(_Rows)
        with archive.open("content.xml") as content:
            while chunk := content.read(_CHUNK_BYTES):
                parser.feed(chunk)
                for table in root.iterfind(_SHEETS):
                    tables[table].extend(_take_finished_rows(table))
        parser.close()
        for table in root.iterfind(_SHEETS):
            tables[table].extend(table.iter(_ROW))
        hiding_styles = {
            style.get(_STYLE + "name")
            for style in root.iter(_STYLE + "style")
            if any(part.get(_TABLE + "display") == "false" for part in style)
        }
        self._sheets = {table.get(_NAME, ""): rows for table, rows in tables.items()}
        self.names = list(self._sheets)
        self.visible = [
            table.get(_NAME, "") for table in tables if table.get(_TABLE + "style-name", "") not in hiding_styles
        ]

    def sheet(self, name: str) -> Sheet:
        return self._sheets[name].sheet()


def _take_finished_rows(parent: Element) -> Iterator[Element]:
    """Removes the rows under a table or a group of rows, but for the last, which the parser may still be filling."""
    for child in parent[:-1]:
        yield from child.iter(_ROW)
    del parent[:-1]
    if len(parent) and parent[0].tag != _ROW:
        yield from _take_finished_rows(parent[0])


class _Rows:
    """One sheet's rows. A cell that is repeated stays one entry until the sheet is wanted and its size is checked."""

    def __init__(self) -> None:
        self._next_row = 0
        self._rows, self._columns = array("q"), array("q")
        self._values: list[object] = []
        self._repeats: list[tuple[Area, object]] = []
        self._hidden: list[range] = []
        self._merges: list[Area] = []

    def extend(self, rows: Iterable[Element]) -> None:
        for row in rows:
            self._add(row)

    def _add(self, element: Element) -> None:
        row, column = self._next_row, 0
        height = max(1, int(element.get(_ROWS_REPEATED, 1)))
        self._next_row += height
        if element.get(_VISIBILITY) in ("collapse", "filter"):
            self._hidden.append(range(row, row + height))
        for cell in element:
            if cell.tag != _CELL and cell.tag != _COVERED_CELL:
                continue
            stated = cell.attrib
            width = max(1, int(stated[_COLUMNS_REPEATED])) if _COLUMNS_REPEATED in stated else 1
            value = _value(cell)
            if value != "":
                if height == width == 1:
                    self._rows.append(row)
                    self._columns.append(column)
                    self._values.append(value)
                else:
                    self._repeats.append((Area(row, column, height, width), value))
                if _ROWS_SPANNED in stated or _COLUMNS_SPANNED in stated:
                    span = int(stated.get(_ROWS_SPANNED, 1)), int(stated.get(_COLUMNS_SPANNED, 1))
                    self._merges.append(Area(row, column, max(span[0], height), max(span[1], width)))
            column += width

    def sheet(self) -> Sheet:
        # First the fewest rows and columns that could hold the repeated cells are checked.
        heights = {area.top: area.height for area, _ in self._repeats}
        widths: Counter[int] = Counter()
        for area, _ in self._repeats:
            widths[area.top] += area.width
        check_size(sum(heights.values()), max(widths.values(), default=0))
        rows, columns, values = self._rows[:], self._columns[:], self._values[:]
        for area, value in self._repeats:
            for column in range(area.left, area.left + area.width):
                rows.extend(range(area.top, area.top + area.height))
                columns.extend([column] * area.height)
                values.extend([value] * area.height)
        return lay_out((rows, columns), values, self._hidden, self._merges)


def _value(cell: Element) -> object:
    kind = cell.get(_TYPE)
    if cell.get(_CALC_TYPE) == "error":
        return CellError(_shown(cell) or "#N/A: an error")
    if kind in ("float", "percentage", "currency") and (number := cell.get(_VALUE)):
        return float(number)
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value", "").lower() in ("true", "1")
    if kind == "date":
        try:
            return datetime.fromisoformat(cell.get(_OFFICE + "date-value", "")).replace(tzinfo=None)
        except ValueError:
            return _shown(cell)
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(_OFFICE + "time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        duration = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        return -duration if parts[1] else duration
    text = cell.get(_STRING) or _shown(cell)
    if kind != "string" and not text and cell.get(_FORMULA) and cell.find(_PARAGRAPH) is None:
        return NEVER_COMPUTED
    return text


def _shown(cell: Element) -> str:
    """The cell's own paragraphs, without those of a comment on it."""
    return "\n".join([_text(part) for part in cell if part.tag == _PARAGRAPH])


def _text(element: Element) -> str:
    text = element.text or ""
    for part in element:
        if part.tag == _TEXT + "s":
            text += " " * min(int(part.get(_TEXT + "c", 1)), _MOST_SPACES)
        else:
            text += _WHITE_SPACE.get(part.tag) or _text(part)
        text += part.tail or ""
    return text
