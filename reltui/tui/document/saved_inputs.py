"""Inputs as JSON, and back. This is version 1 of the saved-state format."""

import os
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from reltui.analyses.declaration.inputs import Inputs
from reltui.core.errors import InputError
from reltui.reading.options import ReadOptions
from reltui.reading.table.table import Table

T = TypeVar("T")

# An unedited file with more cells than this is saved by its path alone.
MOST_COPIED = 50_000
MOST_SAVED_PINS = 5


def to_state(inputs: Inputs) -> dict[str, Any]:
    table = inputs.table
    copied = table is not None and not (inputs.path and len(table) * len(table.columns) > MOST_COPIED)
    return {
        "values": dict(inputs.values),
        "unit": inputs.unit,
        "text": inputs.text,
        "table": {
            "headers": list(table.headers),
            "columns": [cells.unambiguous() for cells in table.columns],
            "separator": table.separator,
            # Only answers about rows need the file's own numbers for them.
            "lines": table.lines.tolist() if inputs.options.row else None,
        }
        if table is not None and copied
        else None,
        "options": vars(inputs.options) | {"column": dict(inputs.options.column), "row": dict(inputs.options.row)},
        "path": inputs.path and os.path.abspath(os.path.expanduser(inputs.path)),
        "example": inputs.example,
        "copy_of": inputs.copy_of,
        "axes": {name: list(limits) for name, limits in inputs.axes.items()},
        "pins": list(map(dict, inputs.pins)),
    }


def _of(kind: type[T], value: object) -> T:
    if not isinstance(value, kind):
        raise InputError("it is damaged")
    return value


def _texts(value: object) -> list[str]:
    return [_of(str, item) for item in _of(list, value)]


def _named_texts(value: object) -> dict[str, str]:
    return {key: _of(str, item) for key, item in _of(dict, value).items()}


def _limits(value: object) -> tuple[str, str, str, str]:
    if len(texts := _texts(value)) != 4:
        raise InputError("it is damaged")
    return texts[0], texts[1], texts[2], texts[3]


def from_state(state: dict[str, Any]) -> Inputs:
    table = None
    if state.get("table") is not None:
        saved = _of(dict, state["table"])
        headers, columns = (
            _texts(saved.get("headers")),
            [_texts(column) for column in _of(list, saved.get("columns"))],
        )
        if len(headers) != len(columns) or len(set(map(len, columns))) != 1:
            raise InputError("it is damaged")
        table = Table.typed(headers, columns, _of(str, saved.get("separator", "")))
        if lines := [_of(int, line) for line in _of(list, saved.get("lines") or [])]:
            if len(lines) != len(table) or not all(0 < line < 10**9 for line in lines):
                raise InputError("it is damaged")
            table = replace(table, lines=np.array(lines))
    said = _of(dict, state.get("options", {}))
    options = ReadOptions(column=_named_texts(said.get("column", {})))
    for name in ("sheet", "failed", "times", "dates", "decimal", "as_of", "chart"):
        options = options.answered(name, _of(str, said.get(name, "")))
    for span, verdict in _named_texts(said.get("row", {})).items():
        options = options.answered("row", f"{span}={verdict}")
    unit, text, path, example = (_of(str, state.get(name, "")) for name in ("unit", "text", "path", "example"))
    return Inputs(
        values=_named_texts(state.get("values")),
        unit=unit,
        table=table,
        text=text,
        options=options,
        path=path,
        example=example,
        pins=tuple(map(_named_texts, _of(list, state.get("pins", []))))[:MOST_SAVED_PINS],
        copy_of=_of(str, state.get("copy_of", "")),
        axes={name: _limits(limits) for name, limits in _of(dict, state.get("axes", {})).items()},
    )
