"""A report for other programs: JSON and CSV, at full precision."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from reltui.reading.table.table import guarded
from reltui.report.model.report import Figure, Grid, Report
from reltui.report.model.writeup import Section, Writeup
from reltui.report.writers.glyphs import harmless

_Rows = Iterable[list[Any]]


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


def to_csv(subject: Report | Writeup) -> str:
    """The results, then each table, then the notes, with a blank line between. A study's analyses follow each other."""
    writeup, text = Writeup.of(subject), io.StringIO()
    about = [[key, value] for key, value in (("title", writeup.title), ("author", writeup.author)) if value]
    if writeup.is_study:
        tables: list[_Rows] = [about] if about else []
        for number, section in enumerate(writeup.sections, 1):
            tables += [[["analysis", number, section.title]], *_tables(section)]
    else:
        # A program may count on the results being first.
        tables = [*_tables(writeup.sections[0]), *([about] if about else [])]
    writer = csv.writer(text, lineterminator="\n")
    for index, rows in enumerate(tables):
        if index:
            writer.writerow([])
        writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _tables(section: Section) -> Iterator[_Rows]:
    sentences = [section.error, section.note, section.command]
    if report := section.report:
        yield [["result", "symbol", "value", "unit", "lower", "upper"], *map(_figure_row, report.figures)]
        yield from map(_grid_rows, report.grids)
        answer = [*map(" ".join, report.doubts), report.heading, report.verdict, *report.selection]
        read = [*report.offers, *report.read]
        sentences = [*answer, *report.reading, *report.notes, *report.explanations, *read, *sentences]
    yield [["notes" if report else "error"], *([sentence] for sentence in sentences if sentence)]


def _figure_row(figure: Figure) -> list[Any]:
    value = figure.text if figure.value is None else figure.value
    return [figure.label, figure.symbol, value, figure.unit, *(figure.bounds or ("", ""))]


def _grid_rows(grid: Grid) -> _Rows:
    yield [column.title for column in grid.columns]
    yield from ([column.value(row) for column in grid.columns] for row in range(grid.rows))
