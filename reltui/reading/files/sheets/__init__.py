"""Sheets of xlsx, xls and ods workbooks, as columns of typed cells."""

from reltui.reading.files.sheets.opening import is_workbook, read_sheet
from reltui.reading.files.sheets.sheet import Sheet
from reltui.reading.table.cells import CellError

__all__ = ["CellError", "Sheet", "is_workbook", "read_sheet"]
