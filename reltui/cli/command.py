"""One analysis as a command: its options come from its declaration."""

import argparse
import sys

from reltui import analyses
from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.arguments import add_inputs, inputs_from, naming_options, with_file
from reltui.analyses.declaration.inputs import Inputs
from reltui.cli.output import show
from reltui.cli.parser import Parser, glyphs_for
from reltui.cli.results import add_report_options, printed, progress_line, saver
from reltui.core.errors import InputError
from reltui.report.model.writeup import Section, Writeup
from reltui.report.writers.terminal.lines import capitalised


def command_parser(analysis: Analysis) -> Parser:
    about = f"{capitalised(analysis.summary)}."
    if analysis.table:
        about += "\nColumns: " + "  or  ".join(",".join(form) for form in analysis.table.forms)
    usage = f"reltui {analysis.name} FILE [options]" if analysis.reads_file else f"reltui {analysis.name} [options]"
    parser = Parser(f"reltui {analysis.name}", about, usage)
    add_inputs(parser, analysis)
    add_report_options(parser)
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


def run_command(name: str, words: list[str]) -> None:
    analysis = analyses.analysis(name)
    given = command_parser(analysis).read(words)
    with progress_line() as progress, naming_options(analysis):
        inputs = _inputs(analysis, given)
        if given.tui:
            from reltui.cli.launch import open_app

            open_app(given, command=name, inputs=inputs)
            return
        save = saver(given) if given.output is not None else None
        report = analysis.evaluate(inputs, lambda done, chart: progress(done), strict=getattr(given, "strict", False))
        text = printed(report, given) if given.json or not save else ""
        if save:
            from reltui.analyses.declaration.command_line import as_given

            save(Writeup([Section(report, as_given(analysis, inputs).command)], given.title, given.author))
    if text:
        show(text)
    elif sys.stderr:
        # The result went to a file, which may be a picture, or may never be opened.
        for doubt in report.doubts:
            print(glyphs_for(given.ascii).say(" ".join(doubt)), file=sys.stderr)
