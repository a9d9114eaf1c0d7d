"""Sheets of xlsx, xls and ods workbooks, as columns of typed cells."""

from reltui.reading.files.workbooks.opening import is_workbook, read_sheet
from reltui.reading.files.workbooks.sheet import Sheet

__all__ = ["Sheet", "is_workbook", "read_sheet"]
