"""Sheets of xlsx, xls and ods workbooks, as columns of typed cells."""
