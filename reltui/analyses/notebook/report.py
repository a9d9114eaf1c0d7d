"""What `reltui.analyse` gives."""

from __future__ import annotations

import json
import os
from contextlib import suppress
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Any

from reltui import analyses
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.notebook.keywords import in_keywords
from reltui.core.errors import InputError
from reltui.report.model.report import Report
from reltui.report.model.writeup import Section, Writeup
from reltui.report.writers import files
from reltui.report.writers.data import to_json


class AnalysisReport:
    """A command's report. It prints as the command's does, and a notebook shows it with its graph."""

    def __init__(self, report: Report, inputs: Inputs, repeat: str, title: str, author: str) -> None:
        self._report, self._command, self._inputs = report, report.analysis, inputs
        self._repeat, self._title, self._author = repeat, title, author
        self._data_file = inputs.path and os.path.abspath(os.path.expanduser(inputs.path))

    @cached_property
    def json(self) -> dict[str, Any]:
        """The plain data that the command prints with --json."""
        data: dict[str, Any] = json.loads(to_json(self._writeup(self._report)))
        return data

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the report in the format that the extension names, such as .html, .docx, .csv or .png.

        It replaces any file of that name, except the one that the data came from.
        """
        target = Path(os.path.expanduser(path))
        with suppress(OSError):
            if self._data_file and target.samefile(self._data_file):
                raise InputError(f"{target} holds the data, and was left as it is: choose another name", field="path")
        files.save(target, files.render(self._writeup(self._report), files.format_of(target)))

    def __repr__(self) -> str:
        from reltui.report.writers.terminal.text import to_text

        return to_text(self._for_python()).replace("Add --working for", "The saved report has").rstrip("\n")

    def _repr_html_(self) -> str:
        from reltui.report.writers.documents.lab_report import html_fragment

        return html_fragment(self._writeup(self._for_python()))

    def __getstate__(self) -> dict[str, Any]:
        """A Report holds functions that draw its graphs. So a copy keeps the JSON, and the inputs to make the rest."""
        return {name: value for name, value in vars(self).items() if name != "_report"} | {"json": self.json}

    @cached_property
    def _report(self) -> Report:
        return analyses.analysis(self._command).evaluate(self._inputs)

    def _writeup(self, report: Report) -> Writeup:
        return Writeup([Section(report, self._repeat)], self._title, self._author)

    def _for_python(self) -> Report:
        report, titles = self._report, self._inputs.table.titles if self._inputs.table else ()
        parts = {field.name: getattr(report, field.name) for field in fields(report)}
        for name in ("reading", "notes", "explanations", "offers", "read"):
            parts[name] = [in_keywords(text, self._command, titles) for text in parts[name]]
        return _InKeywords(**parts)


class _InKeywords(Report):
    """A report whose advice names keywords in the place of options."""

    @property
    def doubts(self) -> list[tuple[str, str]]:
        return [(doubt, in_keywords(remedy, self.analysis)) for doubt, remedy in super().doubts]
