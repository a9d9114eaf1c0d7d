"""xlsx workbooks, through calamine. It lays a sheet out in full, so stray cells are taken out before it sees one."""

import io
import posixpath
import zipfile
from datetime import date, datetime, time, timedelta
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reltui.core.checks import Indices
from reltui.reading.files.workbooks import xlsx_markup
from reltui.reading.files.workbooks.grid import Sheet, lay_out
from reltui.reading.files.workbooks.time_formats import MOST_CLOCK_DAYS
from reltui.reading.table.table import check_size

_FINAL_TYPES = {float, str, bool, datetime, timedelta}
# Later than any count of days that is taken for a duration, in the 1900 and the 1904 date system alike.
_LAST_CLOCK_DATE = datetime(1904, 1, 1) + timedelta(MOST_CLOCK_DAYS)
_BINARY_NOTE = "In an xlsb workbook, errors read as blanks, and merged cells and hidden rows are not seen."


class XlsxBook:
    def __init__(self, content: bytes, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def sheet(self, name: str) -> Sheet:
        if self._member("workbook.bin"):
            return lay_out(*_filled_cells(self._book, name), [], [])._replace(notes=[_BINARY_NOTE])
        part = self._part(name)
        original = self._archive.read(part)
        sheet, strays = xlsx_markup.without_strays(xlsx_markup.normalised(original))
        sheet, errors = xlsx_markup.without_errors(sheet)
        book = self._book if sheet == original else self._changed({part: sheet})
        places, values = _filled_cells(book, name)
        self._restore_durations(values, name, {part: sheet})
        if errors:
            places = np.hstack([places, np.transpose(list(errors))])
            values.extend(errors.values())
        return lay_out(places, values, xlsx_markup.hidden_rows(sheet), xlsx_markup.merges(sheet), strays)

    def _restore_durations(self, values: list[object], name: str, parts: dict[str, bytes]) -> None:
        """calamine reads 30 hours under the format h:mm as a day in 1900. Under [h]:mm it reads them rightly."""
        in_1900s = [index for index, value in enumerate(values) if type(value) is datetime and value < _LAST_CLOCK_DATE]
        if in_1900s and (styles := self._member("styles.xml")):
            book = self._changed({**parts, styles: xlsx_markup.clocks_as_elapsed(self._archive.read(styles))})
            _, again = _filled_cells(book, name)
            for index in in_1900s:
                values[index] = again[index]

    def _member(self, file_name: str) -> str:
        """The archive's own name for the file of this name that is nearest to its root, or ""."""
        found = [path for path in self._members if posixpath.basename(path) == file_name]
        return self._members[min(found, key=len)] if found else ""

    def _part(self, name: str) -> str:
        """The member of the archive that holds this sheet."""
        workbook = self._member("workbook.xml")
        sheets = ElementTree.fromstring(self._archive.read(workbook)).iterfind("{*}sheets/{*}sheet")
        # Both list the sheets in order, while their names may differ in how a character is escaped.
        sheet = list(sheets)[self._book.sheet_names.index(name)]
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = ElementTree.fromstring(self._archive.read(self._member("workbook.xml.rels")))
        target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
        folder = posixpath.dirname(workbook.replace("\\", "/"))
        path = posixpath.normpath(posixpath.join(folder, target)).lstrip("/").lower()
        return self._members.get(path) or self._members[target.lower()]

    def _changed(self, parts: dict[str, bytes]) -> CalamineWorkbook:
        """The workbook with these members in place of its own, and without its other sheets."""
        with zipfile.ZipFile(repacked := io.BytesIO(), "w") as copy:
            for path, member in self._members.items():
                if member in parts:
                    copy.writestr(member, parts[member])
                elif "worksheets/" not in path:
                    copy.writestr(member, self._archive.read(member))
        repacked.seek(0)
        return CalamineWorkbook.from_filelike(repacked)


def _filled_cells(book: CalamineWorkbook, name: str) -> tuple[Indices, list[object]]:
    sheet = book.get_sheet_by_name(name)
    check_size(sheet.height, sheet.width)
    top, left = sheet.start or (0, 0)
    grid = np.array(sheet.to_python(), dtype=object, ndmin=2)
    rows, columns = np.nonzero(grid != "")
    values = [value if type(value) in _FINAL_TYPES else _typed(value) for value in grid[rows, columns].tolist()]
    return np.array([rows + top, columns + left]), values


def _typed(value: int | date | time) -> object:
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    if isinstance(value, time):
        return timedelta(hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond)
    return float(value)
