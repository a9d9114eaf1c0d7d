"""Reading an xlsx sheet's XML for what calamine omits (errors, merges, hidden rows) or cannot bear (stray cells)."""

import html
import re
from array import array
from functools import lru_cache

import numpy as np

from reltui.reading.files.workbooks.grid import NEVER_COMPUTED, Area, Place, cell_name, checked_extent, find_strays
from reltui.reading.files.workbooks.time_formats import is_clock
from reltui.reading.table.cell import CellError

_NAME = rb"([A-Za-z]{1,7})([0-9]{1,10})"
_FILLED_CELL = re.compile(rb'<c r="' + _NAME + rb'"[^>]*+(?<!/)>(?!</c>|<v ?/></c>)')
_ERROR_CELL = re.compile(rb'<c r="' + _NAME + rb'"[^>]*?\st="e"[^>]*+(?<!/)>(.*?)</c>', re.DOTALL)
_UNCOMPUTED_CELL = re.compile(
    rb'<c r="' + _NAME + rb'"(?![^>]*t="str")[^>]*+>\s*<f\b[^>]*?(?:/>|>[^<]*</f>)\s*(?:<v ?/>|<v></v>)?\s*</c>'
)
_HIDDEN_ROW = re.compile(rb'<row r="([0-9]+)"[^>]*?\s(?:hidden="(?:1|true)"|ht="0(?:\.0*)?")')
_MERGE = re.compile(rb"<mergeCell\s+ref=[\"']" + _NAME + b":" + _NAME)
_UNUSUAL = re.compile(rb'<(?:c|row)(?! r=")[\s>/]')
_PREFIX = re.compile(rb"<(\w+:)sheetData")
_ROW_OR_CELL = re.compile(rb"<(row|c)(?=[\s>/])([^>]*)>")
_REFERENCE = re.compile(rb'\sr\s*=\s*"([A-Za-z]*)([0-9]+)"')
_CLOCK_FORMAT_IDS = re.compile(rb'numFmtId="(?:18|19|20|21|45|47)"')


def normalised(sheet: bytes) -> bytes:
    """The sheet as Excel writes it: tags have no prefix, and each row and cell states its place first."""
    if prefix := _PREFIX.search(sheet, 0, sheet.find(b"sheetData") + len(b"sheetData")):
        sheet = sheet.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    if not _UNUSUAL.search(sheet):
        return sheet
    row = column = -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        attributes = tag[2].replace(b"'", b'"')
        stated = _REFERENCE.search(attributes)
        if tag[1] == b"row":
            row, column = int(stated[2]) - 1 if stated else row + 1, -1
            place = str(row + 1)
        else:
            row, column = _place(stated[1], stated[2]) if stated else (row, column + 1)
            place = cell_name(row, column)
        return b'<%s r="%s"%s>' % (tag[1], place.encode(), _REFERENCE.sub(b"", attributes))

    return _ROW_OR_CELL.sub(placed, sheet)


def without_strays(sheet: bytes) -> tuple[bytes, list[Place]]:
    """The sheet without its stray cells, and their places. What remains is within the limits of size."""
    rows, columns, starts = array("q"), array("q"), array("q")
    for cell in _FILLED_CELL.finditer(sheet):
        columns.append(_column(cell[1]))
        rows.append(int(cell[2]) - 1)
        starts.append(cell.start())
    stray = find_strays(np.asarray(rows), np.asarray(columns))
    checked_extent(np.asarray(rows)[~stray], np.asarray(columns)[~stray])
    places, kept, position = [], [], 0
    for index in np.flatnonzero(stray).tolist():
        places.append((rows[index], columns[index]))
        kept.append(sheet[position : starts[index]])
        position = sheet.index(b"</c>", starts[index]) + len(b"</c>")
    return b"".join([*kept, sheet[position:]]), places


def without_errors(sheet: bytes) -> tuple[bytes, dict[Place, CellError]]:
    """The sheet without its errors, which calamine reads as blanks or fails on, and those errors."""
    errors = {}
    if b't="e"' in sheet:
        for letters, line, content in _ERROR_CELL.findall(sheet):
            shown = re.search(rb"<v>([^<]+)</v>", content)
            errors[_place(letters, line)] = CellError(shown[1].decode() if shown else "#N/A: an error")
        sheet = _ERROR_CELL.sub(b"", sheet)
    if b"<f" in sheet and (uncomputed := _UNCOMPUTED_CELL.findall(sheet)):
        errors |= {_place(letters, line): NEVER_COMPUTED for letters, line in uncomputed}
        sheet = _UNCOMPUTED_CELL.sub(b"", sheet)
    return sheet, errors


def hidden_rows(sheet: bytes) -> list[range]:
    return [range(int(line) - 1, int(line)) for line in _HIDDEN_ROW.findall(sheet)]


def merges(sheet: bytes) -> list[Area]:
    areas = []
    for merge in _MERGE.finditer(sheet):
        (top, left), (bottom, right) = _place(merge[1], merge[2]), _place(merge[3], merge[4])
        if top <= bottom and left <= right:
            areas.append(Area(top, left, bottom - top + 1, right - left + 1))
    return areas


def clocks_as_elapsed(styles: bytes) -> bytes:
    """The workbook's styles, with [h]:mm:ss in place of each format such as h:mm."""

    def elapsed(code: re.Match[bytes]) -> bytes:
        return b'formatCode="[h]:mm:ss"' if is_clock(html.unescape(code[1].decode())) else code[0]

    return re.sub(rb'formatCode="([^"]*)"', elapsed, _CLOCK_FORMAT_IDS.sub(b'numFmtId="46"', styles))


def _place(letters: bytes, line: bytes) -> Place:
    return int(line) - 1, _column(letters)


@lru_cache(maxsize=16_384)
def _column(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number - 1
