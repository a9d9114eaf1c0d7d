"""One analysis as a command: its options come from its declaration."""

import argparse
import shutil
import sys
import time
from collections.abc import Callable

from reltui import analyses
from reltui.analyses.declaration.analysis import Analysis, ProgressCallback
from reltui.analyses.declaration.arguments import add_inputs, inputs_from, naming_options, with_file
from reltui.analyses.declaration.inputs import Inputs
from reltui.cli.output import settle_replacing, show
from reltui.cli.parser import Parser, glyphs_for
from reltui.core.errors import InputError
from reltui.report.model.report import Report
from reltui.report.model.writeup import Section, Writeup
from reltui.report.writers.formats import FORMATS
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import capitalised


def _output_help() -> str:
    about = "save as " + " ".join(one.ending for one in FORMATS if one.available())
    if missing := [one.ending for one in FORMATS if not one.available()]:
        about += f"; with the figures extra, also {' '.join(missing)}"
    return about


def command_parser(analysis: Analysis) -> Parser:
    about = f"{capitalised(analysis.summary)}."
    if analysis.table:
        about += "\nColumns: " + "  or  ".join(",".join(form) for form in analysis.table.forms)
    usage = f"reltui {analysis.name} FILE [options]" if analysis.reads_file else f"reltui {analysis.name} [options]"
    parser = Parser(f"reltui {analysis.name}", about, usage)
    add_inputs(parser, analysis)
    parser.add_argument("--plot", action="store_true", help="print the graphs too")
    parser.add_argument("--working", action="store_true", help="print the working too")
    parser.add_output_options(_output_help())
    parser.add_argument("--title", metavar="TEXT", default="", help="the title of the saved report")
    parser.add_argument("--author", metavar="NAME", default="", help="the author of the saved report")
    parser.add_argument("--tui", action="store_true", help="open the screen with these inputs")
    parser.add_app_options()
    return parser


def _inputs(analysis: Analysis, given: argparse.Namespace) -> Inputs:
    inputs = inputs_from(analysis, given)
    if not analysis.reads_file or (given.file is None and given.tui):
        return inputs
    if given.file is None:
        raise InputError(f"{analysis.name} needs a FILE, or - for standard input. `reltui examples` lists some to try.")
    return with_file(analysis, inputs, given.file)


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
    given = command_parser(analysis).read(words)
    on_progress, wipe = _progress_line()
    try:
        with naming_options(analysis):
            inputs = _inputs(analysis, given)
            if given.tui:
                from reltui.cli.launch import open_app

                open_app(given, command=name, inputs=inputs)
                return
            save = _saver(given) if given.output is not None else None
            report = analysis.evaluate(inputs, on_progress, strict=getattr(given, "strict", False))
            text = _printed(report, given) if given.json or not save else ""
            if save:
                from reltui.analyses.declaration.command_line import as_given

                save(Writeup([Section(report, as_given(analysis, inputs).command)], given.title, given.author))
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


def _saver(given: argparse.Namespace) -> Callable[[Writeup], None]:
    """Settle the format and any overwriting first, so that no long computation is wasted."""
    from reltui.report.writers import files

    kind, glyphs = files.format_of(given.output), Glyphs.ASCII if given.ascii else Glyphs.UNICODE
    settle_replacing(given.output, given.force, glyphs_for(given.ascii))
    return lambda writeup: files.save(given.output, files.render(writeup, kind, glyphs))
