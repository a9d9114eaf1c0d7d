"""Printing and saving reports, for an analysis's command and for a study's."""

import argparse
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from reltui.cli.output import settle_replacing
from reltui.cli.parser import Parser, glyphs_for
from reltui.core.progress import Progress
from reltui.report.model.report import Report
from reltui.report.model.writeup import Writeup
from reltui.report.writers.formats import FORMATS
from reltui.report.writers.glyphs import Glyphs


def add_report_options(parser: Parser) -> None:
    parser.add_argument("--plot", action="store_true", help="print the graphs too")
    parser.add_argument("--working", action="store_true", help="print the working too")
    about = "save as " + " ".join(one.ending for one in FORMATS if one.available())
    if missing := [one.ending for one in FORMATS if not one.available()]:
        about += f"; with the figures extra, also {' '.join(missing)}"
    parser.add_output_options(about)
    parser.add_argument("--title", metavar="TEXT", default="", help="the title of the saved report")
    parser.add_argument("--author", metavar="NAME", default="", help="the author of the saved report")


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Progress on a terminal's standard error once the work has taken a second. It is wiped at the end."""
    due, shown = time.monotonic() + 1, False

    def progress(done: float) -> None:
        nonlocal due, shown
        if time.monotonic() > due and sys.stderr and sys.stderr.isatty():
            print(f"\rworking: {done:4.0%}", end="", file=sys.stderr, flush=True)
            due, shown = time.monotonic() + 0.2, True

    try:
        yield progress
    finally:
        if shown:
            print("\r" + " " * 14 + "\r", end="", file=sys.stderr)


def text_width() -> int:
    return min(max(shutil.get_terminal_size().columns, 40), 120)


def printed(report: Report, given: argparse.Namespace) -> str:
    if given.json:
        from reltui.report.writers.data import to_json

        return to_json(report)
    from reltui.report.writers.terminal.text import to_text

    return to_text(report, glyphs_for(given.ascii), width=text_width(), plot=given.plot, working=given.working)


def saver(given: argparse.Namespace) -> Callable[[Writeup], None]:
    """Settle the format and any overwriting first, so that no long computation is wasted."""
    from reltui.report.writers import files

    kind, glyphs = files.format_of(given.output), Glyphs.ASCII if given.ascii else Glyphs.UNICODE
    settle_replacing(given.output, given.force, glyphs_for(given.ascii))
    return lambda writeup: files.save(given.output, files.render(writeup, kind, glyphs))
