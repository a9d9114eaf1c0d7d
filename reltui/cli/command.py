"""One analysis as a command: its options come from its declaration."""

import argparse
import shutil
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from reltui import analyses
from reltui.analyses.declaration.analysis import Analysis, ProgressCallback
from reltui.analyses.declaration.inputs import Inputs
from reltui.cli.output import settle_replacing, show
from reltui.cli.parser import Parser, glyphs_for
from reltui.core.errors import InputError
from reltui.reading.options import ReadOptions
from reltui.reading.typed.lists import LIST_SEPARATOR
from reltui.report.model.report import Report
from reltui.report.writers.formats import FORMATS
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import capitalised

_READING = {
    "sheet": ("NAME", "the workbook's sheet", None),
    "decimal": (None, "what the mark in 1,500 is, where the file does not show it", ("comma", "point")),
    "failed": ("VALUE", "the status value that means failed; several may be joined by commas", None),
    "dates": (None, "whether the day or the month comes first", ("dmy", "mdy")),
    "as-of": ("DATE", "the date up to which units with no later date are known to have run", None),
    "chart": (None, "whether a Nevada chart's columns are calendar periods or ages", ("calendar", "age")),
    "times": (None, "whether the times are between failures or from the start", ("between", "cumulative")),
}


def _output_help() -> str:
    about = "save as " + " ".join(one.ending for one in FORMATS if one.available())
    if missing := [one.ending for one in FORMATS if not one.available()]:
        about += f"; with the figures extra, also {' '.join(missing)}"
    return about


def _parser(analysis: Analysis) -> Parser:
    about = f"{capitalised(analysis.summary)}."
    if analysis.table:
        about += "\nColumns: " + "  or  ".join(",".join(form) for form in analysis.table.forms)
    usage = f"reltui {analysis.name} FILE [options]" if analysis.reads_file else f"reltui {analysis.name} [options]"
    parser = Parser(f"reltui {analysis.name}", about, usage)
    inputs = parser.add_argument_group("inputs")
    if analysis.reads_file:
        inputs.add_argument("file", metavar="FILE", nargs="?", help="the data, or - for standard input")
    for option, group in groupby(analysis.fields, key=lambda field: field.option):
        field, *others = group
        about = field.help.replace("%", "%%")
        if field.default:
            about += f" (default {field.default})"
        if field.required:
            about += f" (required, or --{field.found_by})" if field.found_by else " (required)"
        if field.twin:
            about += f" (or --{field.twin})"
        if field.kind == "flag":
            inputs.add_argument(option, action="store_const", const="yes", help=about)
        elif others:
            inputs.add_argument(option, nargs=2, metavar=("A", "B"), help=about)
        elif field.kind == "facts":
            inputs.add_argument(option, action="append", metavar="FACT", help=f"{about}; repeat it, or join with ;")
        elif field.kind == "pairs":
            inputs.add_argument(option, action="append", metavar="COLUMN=X", help=about)
        elif field.kind == "column":
            inputs.add_argument(option, metavar="COLUMN", help=about)
        elif field.kind == "times":
            inputs.add_argument(option, nargs="+", action="extend", metavar="T", help=about)
        else:
            inputs.add_argument(
                option, metavar="|".join(field.choices) or ("N" if field.kind == "whole" else "X"), help=about
            )
    if analysis.table:
        reading = parser.add_argument_group("reading the file")
        roles = ", ".join(role.name for role in analysis.table.roles)
        reading.add_argument(
            "--column", action="append", metavar="ROLE=HEADER", help=f"name a column; the roles are {roles}"
        )
        reading.add_argument(
            "--row", action="append", metavar="LINE=keep|skip", help="keep or leave out a line, or a range such as 7-9"
        )
        for name in ("sheet", "decimal", *analysis.table.options):
            metavar, about, choices = _READING[name]
            reading.add_argument(f"--{name}", metavar=metavar, choices=choices, help=about)
        reading.add_argument("--confirm", action="store_true", help="take the reading as it is, with no doubts")
        reading.add_argument("--strict", action="store_true", help="exit with 2 if the reading is in doubt")
    about = "the unit of time, to which a time typed in another is converted (default hours)"
    parser.add_argument("--unit", metavar="NAME", default="", help=about)
    parser.add_argument("--plot", action="store_true", help="print the graphs too")
    parser.add_argument("--working", action="store_true", help="print the working too")
    parser.add_output_options(_output_help())
    parser.add_argument("--tui", action="store_true", help="open the screen with these inputs")
    parser.add_app_options()
    return parser


def _inputs(analysis: Analysis, given: argparse.Namespace) -> Inputs:
    values = {}
    for option, group in groupby(analysis.fields, key=lambda field: field.option):
        fields, found = list(group), getattr(given, option[2:].replace("-", "_"))
        if found is not None:
            texts = found if isinstance(found, list) else [found]
            if len(fields) == 1:
                texts = [f"{LIST_SEPARATOR} ".join(texts)]
            if not all(text.strip() for text in texts):
                raise InputError(f"{option}: a value is needed")
            values.update({field.name: text.strip() for field, text in zip(fields, texts, strict=True)})
    inputs = Inputs(values, given.unit.strip())
    if not analysis.reads_file or (given.file is None and given.tui):
        return inputs
    if given.file is None:
        raise InputError(f"{analysis.name} needs a FILE, or - for standard input. `reltui examples` lists some to try.")
    from reltui.reading.files.source import read_bytes, source_name

    options = ReadOptions(confirm=getattr(given, "confirm", False))
    for name in _READING:
        options = options.answered(name, (getattr(given, name.replace("-", "_"), None) or "").strip())
    for pair in getattr(given, "row", None) or ():
        options = options.answered("row", pair)
    for pair in getattr(given, "column", None) or ():
        if "=" not in pair:
            raise InputError(f"--column takes ROLE=HEADER, such as time=Hours, not {pair}")
        # A line break would start another answer, and a space matches it in a header.
        options = options.answered("column", pair.replace("\n", " "))
    inputs = analysis.with_content(inputs, read_bytes(given.file), source_name(given.file), options)
    return replace(inputs, path="" if given.file == "-" else given.file)


def _progress_line() -> tuple[ProgressCallback, Callable[[], None]]:
    """Progress on a terminal's standard error once the work has taken a second, and a way to wipe it."""
    due, shown = time.monotonic() + 1, False

    def on_progress(done: float, chart: object) -> None:
        nonlocal due, shown
        if time.monotonic() > due and sys.stderr and sys.stderr.isatty():
            print(f"\rworking: {done:4.0%}", end="", file=sys.stderr, flush=True)
            due, shown = time.monotonic() + 0.2, True

    def wipe() -> None:
        if shown:
            print("\r" + " " * 14 + "\r", end="", file=sys.stderr)

    return on_progress, wipe


def run_command(name: str, words: list[str]) -> None:
    analysis = analyses.analysis(name)
    given = _parser(analysis).read(words)
    on_progress, wipe = _progress_line()
    try:
        inputs = _inputs(analysis, given)
        if given.tui:
            from reltui.cli.launch import open_app

            open_app(given, command=name, inputs=inputs)
            return
        save = _saver(given) if given.output is not None else None
        report = analysis.evaluate(inputs, on_progress, strict=getattr(given, "strict", False))
        text = _printed(report, given) if given.json or not save else ""
        if save:
            save(report)
    except InputError as error:
        options = {field.name: field.option for field in analysis.fields} | {"column": "--column"}
        raise InputError(f"{options[error.field]}: {error}" if error.field in options else str(error)) from None
    finally:
        wipe()
    if text:
        show(text)
    elif sys.stderr:
        # The result went to a file, which may be a picture, or may never be opened.
        for doubt in report.doubts:
            print(glyphs_for(given.ascii).say(" ".join(doubt)), file=sys.stderr)


def _printed(report: Report, given: argparse.Namespace) -> str:
    if given.json:
        from reltui.report.writers.data import to_json

        return to_json(report)
    from reltui.report.writers.terminal.text import to_text

    width = min(max(shutil.get_terminal_size().columns, 40), 120)
    return to_text(report, glyphs_for(given.ascii), width=width, plot=given.plot, working=given.working)


def _saver(given: argparse.Namespace) -> Callable[[Report], None]:
    """Settle the format and any overwriting first, so that no long computation is wasted."""
    from reltui.report.writers import files

    kind, glyphs = files.format_of(given.output), Glyphs.ASCII if given.ascii else Glyphs.UNICODE
    settle_replacing(given.output, given.force, glyphs_for(given.ascii))
    return lambda report: files.save(given.output, files.render(report, kind, glyphs))
