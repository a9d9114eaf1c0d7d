"""The entry point: a command, or the terminal app."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from reltui.analyses.registry import COMMANDS
from reltui.core.errors import InputError
from reltui.report.writers.glyphs import detect_glyphs


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status 0 for valid input, 2 for bad input, and 1 for a fault of reltui's own."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    # Nothing here gains from threads, and on a large server starting one for each core is slow.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Python's collector walks every imported object: during the imports, as a hitch in typing, and once more at exit.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        _dispatch(words)
    except InputError as error:
        _print_error(str(error), words)
        return 2
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        _print_error("there is not enough memory for this input", words)
        return 2
    except Exception as error:
        if "--debug" in words:
            import traceback

            traceback.print_exception(error)
        advice = "Your inputs are unharmed. Run it with --debug for details."
        _print_error(f"an unexpected error ({type(error).__name__}). {advice}", words)
        return 1
    return 0


def _dispatch(words: list[str]) -> None:
    if words and words[0] in COMMANDS:
        from reltui.cli.command import run_command

        run_command(words[0], words[1:])
    elif words and words[0] == "examples":
        from reltui.cli.examples import run_examples

        run_examples(words[1:])
    elif words and words[0] == "exercises":
        from reltui.cli.exercises import run_exercises

        run_exercises(words[1:])
    elif words and words[0] == "report":
        from reltui.cli.report import run_report

        run_report(words[1:])
    elif words and words[0] == "completion":
        from reltui.cli.completion import run_completion

        run_completion(words[1:])
    else:
        from reltui.cli.launch import run_app

        run_app(words)


def _print_error(message: str, words: list[str]) -> None:
    with suppress(OSError, AttributeError):
        sys.stderr.write(detect_glyphs("--ascii" in words, sys.stderr.encoding).say(f"reltui: {message}") + "\n")
