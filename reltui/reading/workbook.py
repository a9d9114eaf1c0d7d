"""Sheets of xlsx, xls and ods workbooks, as rows of text."""

import io
import re
import zipfile
from datetime import timedelta

from reltui.core.errors import InputError
from reltui.reading.cells import is_value
from reltui.reading.dialect import Row
from reltui.reading.options import Question, quoted
from reltui.reading.source import MOST_BYTES, TOO_LARGE
from reltui.reading.table import check_size, clean

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,7})([0-9]{1,10})"[^>]*(?<!/)>')
_UNCOMPUTED = re.compile(rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_OVERSIZED = "reltui cannot read this sheet: "
_ODS_PIECE = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([ >][^<]*)")
_REPEATS = re.compile(rb'number-(?:rows|columns)-repeated="([0-9]{1,12})"')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_sheet(content: bytes, wanted: str) -> tuple[list[Row], list[str]]:
    """The rows of the wanted sheet, or of the only one with data, and a note that says which that was."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if content.startswith(_ZIP):
            content = _vetted(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        listed = [sheet.name for sheet in sheets]

        def rows_of(name: str, most: int | None = None) -> list[Row]:
            sheet = book.get_sheet_by_name(name)
            check_size(sheet.height, sheet.width)
            if most is None and sheet.height == 1 and str(sheet.to_python()[0][-1]).startswith(_OVERSIZED):
                raise InputError(str(sheet.to_python()[0][-1]).removeprefix(_OVERSIZED))
            first = sheet.start[0] + 1 if sheet.start else 1
            return [(line, list(map(_text, row))) for line, row in enumerate(sheet.to_python(nrows=most), first)]

        if wanted:
            found = [n for n in listed if n == wanted] or [n for n in listed if n.casefold() == wanted.casefold()]
            if not found:
                raise Question(f"There is no sheet {quoted(wanted)}.", "sheet", [(name, name) for name in listed])
            return rows_of(found[0]), []
        found = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or listed
        if len(found) > 1:
            found = [n for n in found if sum(any(map(is_value, row)) for _, row in rows_of(n, 200)) > 0] or found[:1]
        if len(found) > 1:
            question = f"{len(found)} sheets hold data: {', '.join(found)}."
            raise Question(question, "sheet", [(name, name) for name in found])
        return rows_of(found[0]), [f"Sheet {quoted(found[0])} was read."] if len(listed) > 1 else []
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        # A damaged workbook can make calamine panic, and that does not arrive as an Exception.
        cause = (
            "it is protected by a password"
            if "assword" in str(error)
            else "it is damaged, or a binary file of another kind"
        )
        raise InputError(f"it cannot be opened as a workbook: {cause}") from None


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        return f"{value.total_seconds() / 3600:.15g} h"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return clean(str(value))


def _vetted(content: bytes) -> bytes:
    """The archive, changed where calamine would mislead us or take all the memory there is.

    It reads an error such as #REF! as a blank, which in life data means "still running". And it lays a sheet
    out in full, however far away one cell is.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
            raise InputError(f"unpacked, {TOO_LARGE}")
        changed = {}
        for name in archive.namelist():
            if name == "content.xml" or "worksheets/" in name:
                sheet = archive.read(name)
                if (vetted := _vetted_ods(sheet) if name == "content.xml" else _vetted_xlsx(sheet)) != sheet:
                    changed[name] = vetted
        if not changed:
            return content
        with zipfile.ZipFile(repacked := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                copy.writestr(name, changed.get(name) or archive.read(name))
    return repacked.getvalue()


def _vetted_xlsx(sheet: bytes) -> bytes:
    try:
        _check_xlsx(sheet)
    except InputError as error:
        # Only if this sheet is the one that is wanted does its size matter.
        cells = f'<c r="A1"><v>0</v></c><c r="B1" t="str"><v>{_OVERSIZED}{error}</v></c>'
        return f'<worksheet><sheetData><row r="1">{cells}</row></sheetData></worksheet>'.encode()
    sheet = re.sub(rb'(<(?:\w+:)?c [^>]*?\bt=)"e"', rb'\1"str"', sheet) if b't="e"' in sheet else sheet
    return (
        _UNCOMPUTED.sub(rb'<c \1 t="str"><v>#N/A: a formula never computed</v></c>', sheet) if b"<f" in sheet else sheet
    )


def _vetted_ods(content: bytes) -> bytes:
    _check_ods(content)
    return content.replace(b'string-value="" calcext:value-type="error"', b'string-value="#N/A: an error"')


def _check_xlsx(sheet: bytes) -> None:
    letters, rows = set(), 0
    for cell in _XLSX_CELL.finditer(sheet):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    columns = (sum((letter - 64) * 26**place for place, letter in enumerate(name[::-1])) for name in letters)
    check_size(rows, max(columns, default=0))


def _check_ods(content: bytes) -> None:
    row = column = widest = 0
    for piece in _ODS_PIECE.finditer(content):
        times = int(found[1]) if (found := _REPEATS.search(piece[2])) else 1
        if piece[1] == b"table":
            row = widest = 0
        elif piece[1] == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value-type" in piece[2]:
                widest = max(widest, column)
                check_size(row, widest)
