"""Starting the terminal app: on the selector, on a file or a study, or on a command's inputs."""

import argparse
import os
import sys
import threading
from contextlib import suppress
from typing import Any

from reltui import __version__
from reltui.analyses import analysis
from reltui.analyses.registry import COMMANDS, OTHER_COMMANDS, is_study
from reltui.cli.parser import Parser, glyphs_for, help_list
from reltui.core.errors import InputError


class _MainParser(Parser):
    def format_help(self) -> str:
        # The summaries load every analysis, which starting the app must not.
        summaries = {name: analysis(name).summary for name in COMMANDS}
        self.epilog = help_list("commands (each has its own --help):", summaries | OTHER_COMMANDS)
        return super().format_help()


def app_parser() -> Parser:
    about = "A reliability engineering workbench. With no command it opens the terminal app."
    parser = _MainParser("reltui", about, "reltui [FILE] [options]\n       reltui COMMAND [options]")
    parser.add_argument("file", metavar="FILE", nargs="?", help="open the screen that fits this file, or a study")
    parser.add_argument("--version", action="version", version=f"reltui {__version__}")
    parser.add_app_options()
    return parser


def run_app(words: list[str]) -> None:
    if words and not words[0].startswith("-") and not os.path.exists(words[0]):
        from difflib import get_close_matches

        close = get_close_matches(words[0].casefold(), [*COMMANDS, *OTHER_COMMANDS], 1)
        hint = f"Did you mean {close[0]}?" if close else "See reltui --help."
        raise InputError(f"{words[0]} is neither a command nor a file. {hint}")
    if misplaced := [
        word for word in words[1:] if word in COMMANDS and not os.path.exists(word) and "--theme" not in words
    ]:
        raise InputError(f"the command comes first: reltui {misplaced[0]} [options]")
    given = app_parser().read(words)
    content = None
    if given.file is not None and is_study(given.file):
        from reltui.analyses.study.file import read_study

        # A study that cannot be read is refused before the app takes the terminal.
        read_study(given.file)
    elif given.file is not None:
        from reltui.reading.files.source import read_bytes

        content = read_bytes(given.file)
    open_app(given, path=given.file or "", content=content)


def _take_keys_from_terminal() -> None:
    """The data came down a pipe, and the keys must come from the terminal that shows the app."""
    if sys.platform == "win32":
        # Setting the console's mode needs the right to write.
        keyboard = os.open("CONIN$", os.O_RDWR)
    else:
        try:
            keyboard = os.open(os.ttyname(sys.stdout.fileno()), os.O_RDONLY)
        except OSError:
            # After su, the terminal's own name belongs to the first user.
            keyboard = os.open("/dev/tty", os.O_RDONLY)
    os.dup2(keyboard, sys.stdin.fileno())
    os.close(keyboard)


def _check_terminal(data_on_stdin: bool) -> None:
    if data_on_stdin and sys.stdin and sys.stdout and sys.stdout.isatty() and not sys.stdin.isatty():
        # If this fails there is no terminal, which is said below.
        with suppress(OSError):
            _take_keys_from_terminal()
    dumb = os.environ.get("TERM") == "dumb"
    if dumb or not all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr)):
        cause = (
            "this terminal cannot show the app (TERM=dumb)" if dumb else "the app needs a terminal, and there is none"
        )
        raise InputError(
            f"{cause}. The commands work anywhere, such as: reltui weibull --shape 1.6 --rate 1e-4 --time 317. "
            "reltui --help lists them."
        )


def open_app(given: argparse.Namespace, **start: Any) -> None:
    """`start` has the fields of the app's Start, which cannot be imported without Textual."""
    _check_terminal(getattr(given, "file", None) == "-")
    from reltui.tui.app import Reltui, Start

    glyphs = glyphs_for(given.ascii)
    app = Reltui(Start(**start), glyphs=glyphs, theme=given.theme, fresh=given.fresh, mouse=not given.no_mouse)
    app.run()
    if app.failure:
        raise app.failure
    if threading.active_count() > 1:
        # The inputs are saved. A thread that is still importing or computing must not meet Python's shutdown.
        sys.stdout.flush()
        os._exit(0)
