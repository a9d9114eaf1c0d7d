"""xls workbooks, through xlrd: calamine reads their errors as blanks, and lays out every sheet in full on opening."""

import io
from datetime import timedelta
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from reltui.reading.files.workbooks.grid import Area, Sheet, lay_out
from reltui.reading.files.workbooks.time_formats import MOST_CLOCK_DAYS, is_clock, is_elapsed
from reltui.reading.table.cell import CellError


class XlsBook:
    def __init__(self, content: bytes) -> None:
        _check_chains(content)
        # Some exporters write a container whose bookkeeping is off, and Excel opens those.
        self._book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        self.names: list[str] = self._book.sheet_names()
        self.visible: list[str] = [sheet.name for sheet in self._book.sheets() if not sheet.visibility]
        formats = {key: known.format_str or "" for key, known in self._book.format_map.items()}
        codes = [formats.get(style.format_key, "") for style in self._book.xf_list]
        self._elapsed = {style for style, code in enumerate(codes) if is_elapsed(code)}
        self._clock = {style for style, code in enumerate(codes) if is_clock(code)}

    def sheet(self, name: str) -> Sheet:
        sheet = self._book.sheet_by_name(name)
        rows, columns, values = [], [], []
        for row in range(sheet.nrows):
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
                if value != "":
                    rows.append(row)
                    columns.append(column)
                    values.append(self._typed(kind, value, sheet.cell_xf_index(row, column)))
        hidden = [range(row, row + 1) for row, info in sheet.rowinfo_map.items() if info.hidden]
        merges = [Area(top, left, bottom - top, right - left) for top, bottom, left, right in sheet.merged_cells]
        return lay_out((rows, columns), values, hidden, merges)

    def _typed(self, kind: int, value: Any, style: int) -> object:
        if kind == xlrd.XL_CELL_TEXT:
            return value
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if kind == xlrd.XL_CELL_ERROR:
            return CellError(xlrd.error_text_from_code.get(value, "#N/A: an error"))
        try:
            if style in self._elapsed or (style in self._clock and value < MOST_CLOCK_DAYS):
                return _duration(value)
            if kind == xlrd.XL_CELL_DATE:
                return _duration(value) if value < 1 else xlrd.xldate_as_datetime(value, self._book.datemode)
        except (OverflowError, ValueError):
            pass  # No calendar reaches so far, so it is a number.
        return float(value)


def _check_chains(content: bytes) -> None:
    """A small workbook is stored as a chain of short sectors. If damage closes it into a loop, xlrd never returns."""
    container = CompDoc(content, logfile=io.StringIO(), ignore_workbook_corruption=True)
    for stream in container.dirlist:
        if stream.name.lower() in ("workbook", "book") and stream.tot_size < container.min_size_std_stream:
            sector, seen = stream.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise xlrd.XLRDError("the sectors form a loop")
                seen.add(sector)
                sector = container.SSAT[sector]


def _duration(days: float) -> timedelta:
    return timedelta(milliseconds=round(days * 86_400_000))
