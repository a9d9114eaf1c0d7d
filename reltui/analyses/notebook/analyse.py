"""A command's analysis of a path, a text or a DataFrame."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, Protocol

from reltui import analyses
from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.arguments import inputs_from, with_file
from reltui.analyses.declaration.command_line import as_given
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.notebook.keywords import in_keywords, perhaps, read_keywords
from reltui.analyses.notebook.report import AnalysisReport
from reltui.analyses.registry import COMMANDS
from reltui.core.errors import InputError
from reltui.reading.files.frames import FRAME, as_cell, is_frame, read_frame
from reltui.reading.options import Question
from reltui.reading.table.cell import written

TEXT = "the text"
# One line is a path, unless it is plainly a list of numbers or a system.
_NUMBERS, _SYSTEM = re.compile(r"[\d.+]+([\s,;]+[\d.+]+)+"), re.compile(r".*=.*[\d)]|\w+\(.*\)")

# Where a message names one row. Elsewhere, "line 2" may be the user's name for a production line.
_LINE = re.compile(rf'(?:(?<={FRAME}, )|(?<=": ))line (\d+)(?=[,:.] )(?!, \d)')


class DataFrame(Protocol):
    """A pandas DataFrame or Series, for type checkers."""

    @property
    def iloc(self) -> Any: ...


def analyse(
    command: str,
    data: str | os.PathLike[str] | DataFrame | None = None,
    *,
    title: str = "",
    author: str = "",
    **options: object,
) -> AnalysisReport:
    """Run a command, such as "fit", "system" or "weibull", and give its report.

    `data` is a file's path, the text of a file, or a pandas DataFrame. The keywords are the command's options, with
    _ for -: `time=[100, 200]`, `confirm=True`, `column={"time": "Hours"}`. `reltui COMMAND --help` lists them.
    A doubt about how a table was read is a warning, or with `strict=True` an InputError.

    >>> report = analyse("fit", "hours,status\\n100,failed\\n200,failed\\n300,running", law="exponential")
    >>> round(report.json["fits"][0]["mean"], 9)
    300.0
    """
    if not isinstance(command, str) or command not in COMMANDS:
        problem = "the command's name comes first."
        if isinstance(command, str):
            problem = f"there is no command {command[:40]!r}.{perhaps(command, COMMANDS)}"
        raise InputError(f"{problem} The commands are: {', '.join(COMMANDS)}", field="command")
    analysis, given = analyses.analysis(command), read_keywords(command, options)
    with _speaking_python(analysis, data):
        inputs = _with_data(analysis, inputs_from(analysis, given), data)
        report = analysis.evaluate(inputs, strict=getattr(given, "strict", False))
    for doubt in report.doubts:
        warnings.warn(in_keywords(" ".join(doubt), command), stacklevel=2)
    is_elsewhere = analysis.reads_file and not inputs.path
    repeat = _call(command, options) if is_elsewhere else as_given(analysis, inputs).command
    return AnalysisReport(report, inputs, repeat, str(title or ""), str(author or ""))


def _call(command: str, options: Mapping[str, object]) -> str:
    given = (f", {keyword}={value!r}" for keyword, value in options.items() if value is not None)
    return " ".join(f"reltui.analyse({command!r}, data{''.join(given)})".splitlines())


def _with_data(analysis: Analysis, inputs: Inputs, data: object) -> Inputs:
    if not analysis.reads_file:
        if data is not None:
            raise InputError(f"{analysis.name} reads no data: give its inputs as keywords", field="data")
        return inputs
    if isinstance(data, str) and _is_text(analysis, data):
        return analysis.with_content(inputs, data, TEXT, inputs.options)
    if isinstance(data, str | os.PathLike):
        return _with_path(analysis, inputs, os.fsdecode(data))
    if analysis.table and is_frame(data):
        if inputs.options.sheet:
            raise InputError(f"{FRAME} has no sheets to choose from", field="sheet")
        return replace(inputs, table=read_frame(data, inputs.unit))
    wanted = "a path, a text or a pandas DataFrame" if analysis.table else "a path or a text"
    found = "" if data is None else f", not a {type(data).__module__.partition('.')[0]}.{type(data).__name__}"
    raise InputError(f"{analysis.name} needs data: {wanted}{found.replace('builtins.', '')}", field="data")


def _is_text(analysis: Analysis, data: str) -> bool:
    if "\n" in data or "\r" in data or not data.strip():
        return True
    return bool((_NUMBERS if analysis.table else _SYSTEM).fullmatch(data.strip())) and not os.path.exists(data)


def _with_path(analysis: Analysis, inputs: Inputs, path: str) -> Inputs:
    folder, name = os.path.split(os.path.expanduser(path))
    if not os.path.exists(os.path.join(folder, name)):
        # A notebook's working folder is often not the one that its user thinks.
        problem = f"{path[:200]}: there is no such file"
        with suppress(OSError, ValueError):
            problem += f" in {os.path.abspath(folder)}.{perhaps(name, os.listdir(folder or '.'))}"
        raise InputError(problem, field="data")
    # A command would take "-" for standard input.
    return with_file(analysis, inputs, "./-" if path == "-" else path)


@contextmanager
def _speaking_python(analysis: Analysis, data: Any) -> Iterator[None]:
    """Make an error name keywords in the place of options, and a DataFrame's row by its index too."""
    try:
        yield
    except InputError as error:
        keywords = {field.name: field.option[2:].replace("-", "_") for field in analysis.fields}
        keywords |= {"column": "column", "where": "where"}
        answers = [answer for answer, _ in error.choices] if isinstance(error, Question) else []
        message = in_keywords(str(error), analysis.name, answers)
        if error.field in keywords and not message.startswith(keywords[error.field].replace("_", " ")):
            message = f"{keywords[error.field]}: {message}"
        if is_frame(data):
            message = _LINE.sub(lambda found: _row(data, int(found[1])), message)
        raise InputError(message, field=keywords.get(error.field, error.field)) from None


def _row(frame: Any, position: int) -> str:
    label = frame.index[position] if position < len(frame) else position
    shown = ", ".join(written(as_cell(part)) for part in (label if isinstance(label, tuple) else [label]))
    return f"row {position}" if shown == str(position) else f"row {position} (index {shown})"
