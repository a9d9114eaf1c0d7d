"""The command that gives the same results as some inputs. Where none would, it says so."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.fields import read_fields
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.declaration.quoting import command_of, with_stdin
from reltui.core.errors import InputError
from reltui.reading.examples import find_example
from reltui.reading.files.source import read_bytes
from reltui.reading.options import ReadOptions
from reltui.reading.typed.lists import LIST_SEPARATOR
from reltui.report.model.report import Report

if TYPE_CHECKING:
    from reltui.reading.table.table import Table

# Terminals drop a longer clipboard.
MOST_CHARACTERS = 70_000


def arguments(analysis: Analysis, inputs: Inputs) -> list[str]:
    words: list[str] = []
    for field in analysis.fields:
        text = inputs.values.get(field.name, "").strip()
        if not text or text == field.default:
            continue
        if field.option not in words:
            words.append(field.option)
        if field.kind == "times":
            words += [part.strip() for part in text.split(LIST_SEPARATOR) if part.strip()]
        elif field.kind != "flag":
            words.append(text)
    # A typed table is no longer a workbook.
    options = [(name, value) for name, value in inputs.options.arguments() if name != "sheet" or inputs.path]
    if inputs.unit:
        options.append(("unit", inputs.unit))
    for name, value in options:
        words += [f"--{name}={value}"] if value.startswith("-") else [f"--{name}", value]
    return [*words, "--confirm"] if inputs.options.confirm else words


class Invocation(NamedTuple):
    """A command's parts. Where the `file` is "-", standard input has the `data`, which may be a bundled `example`."""

    name: str
    file: str
    arguments: list[str]
    data: str = ""
    example: str = ""

    @property
    def words(self) -> list[str]:
        file = f"./{self.file}" if self.file.startswith("-") and self.file != "-" else self.file
        return [self.name, *filter(None, [file]), *self.arguments]

    @property
    def command(self) -> str:
        """For a report, which has the data elsewhere. It is empty if no shell could carry the words."""
        try:
            return self._replace(data="").for_shell()
        except InputError:
            return ""

    def for_shell(self) -> str:
        command = command_of(["reltui", *self.words])
        if self.example:
            return f"{command_of(['reltui', 'examples', self.example])} | {command}"
        return with_stdin(command, self.data) if self.data else command


def as_given(analysis: Analysis, inputs: Inputs) -> Invocation:
    """For inputs that came as a command's arguments."""
    return Invocation(analysis.name, inputs.path or ("-" if analysis.reads_file else ""), arguments(analysis, inputs))


def with_unit_set(analysis: Analysis, inputs: Inputs, shown: Report) -> Inputs:
    """With no unit set, a command takes one that is typed in a field for its own, and a screen does not."""
    typed = read_fields(analysis.fields, inputs.values, inputs.unit, False)
    return replace(inputs, unit=inputs.unit or shown.unit.name) if any(map(any, typed.units.values())) else inputs


def as_on_screen(analysis: Analysis, inputs: Inputs, shown: Report, lasting: bool = False) -> Invocation:
    """It names the file or the example only while that still holds the data on screen; otherwise they come with it.

    `shown` is the screen's report of these inputs. A `lasting` command finds its rows even in a file that has changed.
    """
    inputs = with_unit_set(analysis, inputs, shown)
    if not lasting:
        inputs = replace(inputs, options=replace(inputs.options, checksums={}))
    if not analysis.reads_file or (inputs.path and _file_holds(analysis, inputs)):
        return as_given(analysis, inputs)
    if inputs.example and _holds(analysis, inputs, lambda: find_example(inputs.example).text):
        return as_given(analysis, inputs)._replace(data=find_example(inputs.example).text, example=inputs.example)

    content = inputs.table.as_csv() if inputs.table is not None else inputs.text.rstrip("\n") + "\n"
    options = _options_for(inputs, content)
    _check_length(content, inputs)
    with suppress(InputError):
        if _results(analysis.evaluate(analysis.with_content(inputs, content, "-", options))) == _results(shown):
            return as_given(analysis, replace(inputs, options=options, path=""))._replace(data=content)
    raise InputError("a command would read these data differently: save them to a file, and open that")


def command_line(analysis: Analysis, inputs: Inputs, shown: Report) -> str:
    """The command for a screen's result, with any data that it needs, to paste into a shell."""
    command = as_on_screen(analysis, inputs, shown).for_shell()
    # Escapes can make it several times as long as its data.
    _check_length(command, inputs)
    return command


def _check_length(text: str, inputs: Inputs) -> None:
    if len(text) > MOST_CHARACTERS:
        changed = f"{inputs.path} no longer holds these data, and they" if inputs.path else "these data"
        raise InputError(f"{changed} are too long to go into a command: save them to a file first")


def _results(report: Report) -> list[tuple[str, ...]]:
    return [(figure.label, figure.text, figure.unit, figure.bounds_text) for figure in report.figures]


def _file_holds(analysis: Analysis, inputs: Inputs) -> bool:
    # A pipe cannot be read twice, and /dev/stdin is another file in another process.
    if inputs.path.startswith(("/dev/std", "/dev/fd/")) or not os.path.isfile(os.path.expanduser(inputs.path)):
        return False
    return _holds(analysis, inputs, lambda: read_bytes(inputs.path))


def _holds(analysis: Analysis, shown: Inputs, content: Callable[[], bytes | str]) -> bool:
    """Whether a file or an example still reads as the data on screen."""
    try:
        read = analysis.with_content(shown, content(), shown.path or shown.example, shown.options)
    except InputError:
        return False
    one, other = shown.table, read.table
    if one is None or other is None:
        return one is other and shown.text == read.text
    if shown.options.row and one.lines.tolist() != other.lines.tolist():
        return False
    if (one.headers, one.separator) != (other.headers, other.separator):
        return False
    return all(a.unambiguous() == b.unambiguous() for a, b in zip(one.columns, other.columns, strict=True))


def _options_for(inputs: Inputs, content: str) -> ReadOptions:
    """The answers about the data on screen, as they apply to those data written out as `content`."""
    if inputs.table is None or not inputs.options.row:
        return replace(inputs.options, sheet="", row={})
    table = inputs.table.only(~inputs.table.blank)
    return replace(inputs.renumbered(table, _lines_in(content, table)), sheet="")


def _lines_in(content: str, table: "Table") -> list[int]:
    """The line on which each row starts, counted back from the end, since what stands above the rows varies."""
    line, lines = content.count("\n") + 1, []
    for row in reversed(list(zip(*table.columns, strict=True))):
        line -= 1 + "".join(row).count("\n")
        lines.append(line)
    return lines[::-1]
