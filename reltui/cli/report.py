"""`reltui report`: run a study on today's files, into one report."""

import argparse
import sys
from collections.abc import Sequence

from reltui.analyses.study.file import folder_of, read_study
from reltui.analyses.study.running import Outcome, run_items, writeup_of
from reltui.cli.output import show
from reltui.cli.parser import Parser, glyphs_for
from reltui.cli.results import add_report_options, printed, progress_line, saver, text_width
from reltui.core.errors import InputError
from reltui.report.model.writeup import Writeup
from reltui.report.writers.data import to_json
from reltui.report.writers.terminal.lines import plain, wrapped


def report_parser() -> Parser:
    about = "Run a study's analyses on today's files, into one report.\nIf any of them fails, the exit status is 2."
    parser = Parser("reltui report", about, "reltui report STUDY [options]")
    parser.add_argument("study", metavar="STUDY", help="the study's file, such as gearboxes.reltui")
    parser.add_argument("--strict", action="store_true", help="fail an analysis whose reading is in doubt")
    add_report_options(parser)
    return parser


def run_report(words: list[str]) -> None:
    given = report_parser().read(words)
    study, _ = read_study(given.study)
    if not study.items:
        raise InputError(f"{given.study} has no analysis: add one under a line [[analysis]], or from the app")
    study = study._replace(title=given.title or study.title, author=given.author or study.author)
    save = saver(given) if given.output is not None else None
    with progress_line() as progress:
        outcomes = run_items(study.items, folder_of(given.study), progress, given.strict)
    writeup = writeup_of(study, outcomes)
    try:
        if save:
            save(writeup)
        if given.json or not save:
            show(to_json(writeup) if given.json else _text(writeup, given))
    finally:
        _warn(outcomes, given)
    _raise_if_any_failed(outcomes)


def _text(writeup: Writeup, given: argparse.Namespace) -> str:
    say, width = glyphs_for(given.ascii).say, text_width()

    def paragraphs(*texts: str) -> str:
        parts = [part for text in texts for part in text.splitlines()]
        return "".join(plain(line) + "\n" for part in parts for line in wrapped(say(part), width))

    blocks = [paragraphs(writeup.title, writeup.author)]
    for number, section in enumerate(writeup.sections, 1):
        blocks.append(f"{say('─' * width)}\n{number}. {say(section.command)}\n{paragraphs(section.note)}")
        blocks.append(printed(section.report, given) if section.report else paragraphs(f"Failed: {section.error}"))
    return "\n".join(filter(None, blocks))


def _warn(outcomes: Sequence[Outcome], given: argparse.Namespace) -> None:
    """Causes and cautions go to standard error too, since a saved report may never be opened."""
    for number, outcome in enumerate(outcomes, 1):
        doubts = outcome.report.doubts if outcome.report and given.output is not None and not given.json else []
        for text in filter(None, [outcome.cause, outcome.caution, *map(" ".join, doubts)]):
            if sys.stderr:
                print(glyphs_for(given.ascii).say(f"reltui: analysis {number}: {text}"), file=sys.stderr)


def _raise_if_any_failed(outcomes: Sequence[Outcome]) -> None:
    errors = [outcome.error for outcome in outcomes if outcome.error]
    for error in errors:
        if not isinstance(error, InputError):
            raise error
    if errors and len(errors) < len(outcomes):
        raise InputError(f"{len(errors)} of the {len(outcomes)} analyses failed. The report has the rest.")
    if errors:
        raise InputError("no analysis of the study gave a result")
