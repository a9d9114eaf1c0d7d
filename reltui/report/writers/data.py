"""A report for other programs: JSON and CSV, at full precision."""

import csv
import io
import json
import math
from typing import Any

import numpy as np

from reltui.reading.table.table import guarded
from reltui.report.model.report import Report
from reltui.report.model.writeup import Writeup
from reltui.report.writers.glyphs import harmless


def _strict(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None if math.isnan(value) else str(value)
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def to_json(report: Report | Writeup) -> str:
    """Strict JSON in ASCII, so that it survives any encoding."""
    data = _strict(report.data)
    # Indenting takes Python's slow encoder, which a long table cannot afford.
    long = any(isinstance(value, list) and len(value) > 2000 for value in data.values())
    return json.dumps(data, indent=None if long else 2, allow_nan=False) + "\n"


def _cell(value: Any) -> Any:
    return guarded(harmless(value)) if isinstance(value, str) else _strict(value)


def to_csv(report: Report) -> str:
    """The results, then each table, then the notes, with a blank line between."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["result", "symbol", "value", "unit", "lower", "upper"])
    for figure in report.figures:
        value = figure.text if figure.value is None else figure.value
        writer.writerow(map(_cell, [figure.label, figure.symbol, value, figure.unit, *(figure.bounds or ("", ""))]))
    for grid in report.grids:
        writer.writerows([[], [_cell(column.title) for column in grid.columns]])
        writer.writerows([_cell(column.value(row)) for column in grid.columns] for row in range(grid.rows))
    doubts = map(" ".join, report.doubts)
    sentences = [*doubts, report.heading, report.verdict, *report.reading, *report.notes, *report.read]
    writer.writerows([[], ["notes"], *([_cell(sentence)] for sentence in sentences if sentence)])
    return text.getvalue()
