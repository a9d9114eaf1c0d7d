"""From a pandas DataFrame to a Table. pandas is never imported: whoever has a DataFrame has loaded it already."""

import math
import sys
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import compress
from typing import Any

import numpy as np

from reltui.core.errors import InputError
from reltui.reading.table.cell import Form, written
from reltui.reading.table.column import Cells
from reltui.reading.table.table import WORKBOOK, Table, check_size
from reltui.reading.typed.units import conversion, known_unit

FRAME = "the DataFrame"
# A larger whole number, such as a long serial number, would lose digits in a float.
_LARGEST_EXACT = 2**53


def is_frame(data: object) -> bool:
    """True for a Series too, which is a table of one column."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.DataFrame | pandas.Series)


def read_frame(frame: Any, unit: str) -> Table:
    """Its lines are the rows' positions, from 0. Its index comes first, unless that only numbers the rows.

    Timedeltas become numbers in `unit`, or in hours if that is no unit of time.
    """
    named = [(frame.name, frame)] if frame.ndim == 1 else list(frame.items())
    if not named or not len(frame):
        raise InputError(f"{FRAME} is empty")
    headers = [_header(name) for name, _ in named]
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    levels = [level for level in levels if _is_data(level, headers)]
    check_size(len(frame), len(levels) + len(named))
    return Table(
        (*(_header(level.name) for level in levels), *headers),
        tuple(_cells(column, unit) for column in (*levels, *(column for _, column in named))),
        np.arange(len(frame)),
        FRAME,
        WORKBOOK,
    )


def as_cell(value: object) -> object:
    """A value of Python, numpy or pandas as a workbook would hold it."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    elif isinstance(value, np.floating):
        # By way of its text, a float32 of 1.1 does not become 1.100000023841858.
        value = float(str(value))
    elif isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | bool):
        return value
    if isinstance(value, int):
        return float(value) if abs(value) <= _LARGEST_EXACT else str(value)
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, timedelta):
        return timedelta(value.days, value.seconds, value.microseconds)
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, date):
        return value.isoformat()
    if hasattr(value, "left") and hasattr(value, "right"):
        # An interval, as pandas.cut makes.
        return f"{written(as_cell(value.left))} – {written(as_cell(value.right))}"
    return str(value)


def _is_data(level: Any, headers: list[str]) -> bool:
    return level.dtype.kind not in "iu" if level.name is None else _header(level.name) not in headers


def _header(name: object) -> str:
    parts = name if isinstance(name, tuple) else (name,)
    return " ".join(written(as_cell(part)) for part in parts if part is not None).strip()


def _cells(column: Any, unit: str) -> Cells:
    missing = np.asarray(column.isna())
    # A list is quicker, but would widen short floats.
    is_short = column.dtype.kind == "f" and getattr(column.dtype, "itemsize", 8) < 8
    values = column.array if is_short else column.tolist()
    cells = ["" if gap else as_cell(value) for value, gap in zip(values, missing, strict=True)]
    if set(map(type, compress(cells, ~missing))) == {timedelta}:
        return _durations(cells, unit)
    return Cells.of_workbook(cells)


def _durations(cells: list[object], unit: str) -> Cells:
    """Each is a number with its unit, as in "12 days", and its value has every digit."""
    unit = known_unit(unit) if conversion(unit, "hours") else "hours"
    size = timedelta(hours=conversion(unit, "hours") or 1)
    values = np.array([cell / size if isinstance(cell, timedelta) else math.nan for cell in cells])
    texts = ("" if math.isnan(value) else f"{value:.10g} {unit}" for value in values.tolist())
    forms = [Form(f"1 {unit}", "number", unit=unit), Form("", "blank")]
    return Cells("\x00".join(texts), forms, np.isnan(values).astype(np.int32), values)
