"""Inputs as JSON, and back. This is version 1 of the saved-state format."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from reltui.analyses.declaration.inputs import Inputs, Origin
from reltui.core.errors import InputError
from reltui.reading.options import ReadOptions
from reltui.reading.table.table import Table
from reltui.report.model.evidence import Evidence
from reltui.tui.document.store import DAMAGED, expect, expect_texts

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
        "options": options_to_state(inputs.options),
        "path": inputs.path and os.path.abspath(os.path.expanduser(inputs.path)),
        "example": inputs.example,
        "copy_of": inputs.copy_of,
        "axes": {name: list(limits) for name, limits in inputs.axes.items()},
        "pins": list(map(dict, inputs.pins)),
        "from_example": list(inputs.from_example),
        "origins": {name: [text, *cautions] if cautions else text for name, (text, cautions) in inputs.origins.items()},
        "evidence": inputs.evidence and list(inputs.evidence),
    }


def options_to_state(options: ReadOptions) -> dict[str, Any]:
    return vars(options) | {
        "column": dict(options.column),
        "row": dict(options.row),
        "checksums": dict(options.checksums),
        "where": list(options.where),
    }


def options_from_state(state: object) -> ReadOptions:
    answers = expect(dict, state)
    options = ReadOptions(
        column=expect_texts(answers.get("column", {})), confirm=expect(bool, answers.get("confirm", False))
    )
    for name in ("sheet", "failed", "times", "dates", "decimal", "as_of", "chart"):
        options = options.answered(name, expect(str, answers.get(name, "")))
    for span, verdict in expect_texts(answers.get("row", {})).items():
        options = options.answered("row", f"{span}={verdict}")
    for line, checksum in expect_texts(answers.get("checksums", {})).items():
        if options.row.get(line) == "skip":
            options = options.answered("row", f"{line}=skip@{checksum}")
    return replace(options, where=tuple(_texts(answers.get("where", []))))


def _texts(value: object) -> list[str]:
    return [expect(str, item) for item in expect(list, value)]


def _limits(value: object) -> tuple[str, str, str, str]:
    if len(texts := _texts(value)) != 4:
        raise InputError(DAMAGED)
    return texts[0], texts[1], texts[2], texts[3]


def _evidence(value: object) -> Evidence:
    if len(texts := _texts(value)) != len(Evidence._fields):
        raise InputError(DAMAGED)
    return Evidence(*texts)


def _origin(value: object) -> Origin:
    """A text alone, or a list of the text and its cautions."""
    text, *cautions = [value] if isinstance(value, str) else _texts(value) or [""]
    return Origin(text, tuple(cautions))


def from_state(state: dict[str, Any]) -> Inputs:
    table = None
    if state.get("table") is not None:
        saved = expect(dict, state["table"])
        headers = _texts(saved.get("headers"))
        columns = [_texts(column) for column in expect(list, saved.get("columns"))]
        if len(headers) != len(columns) or len(set(map(len, columns))) != 1:
            raise InputError(DAMAGED)
        table = Table.typed(headers, columns, expect(str, saved.get("separator", "")))
        if lines := [expect(int, line) for line in expect(list, saved.get("lines") or [])]:
            if len(lines) != len(table) or not all(0 < line < 10**9 for line in lines):
                raise InputError(DAMAGED)
            table = replace(table, lines=np.array(lines))
    unit, text, path, example = (expect(str, state.get(name, "")) for name in ("unit", "text", "path", "example"))
    return Inputs(
        values=expect_texts(state.get("values")),
        unit=unit,
        table=table,
        text=text,
        options=options_from_state(state.get("options", {})),
        path=path,
        example=example,
        pins=tuple(map(expect_texts, expect(list, state.get("pins", []))))[:MOST_SAVED_PINS],
        copy_of=expect(str, state.get("copy_of", "")),
        axes={name: _limits(limits) for name, limits in expect(dict, state.get("axes", {})).items()},
        from_example=tuple(_texts(state.get("from_example", []))),
        origins={name: _origin(texts) for name, texts in expect(dict, state.get("origins", {})).items()},
        evidence=_evidence(state["evidence"]) if state.get("evidence") else None,
    )
