"""`reltui exercises`: a sheet of problems for students, or its key."""

import shutil

from reltui.cli.output import settle_replacing, show
from reltui.cli.parser import Parser, glyphs_for, help_list
from reltui.core.errors import InputError
from reltui.practice import sheets
from reltui.practice.exercise import DEFAULT_SEED, MOST_VARIANT, make_exercises
from reltui.practice.topics import TOPICS
from reltui.reading.options import quoted
from reltui.report.writers.files import save
from reltui.report.writers.glyphs import Glyphs


def exercises_parser() -> Parser:
    parser = Parser(
        "reltui exercises",
        "Problems in numbered variants, which never change: a sheet for students, or a teacher's key.",
        "reltui exercises [--topic NAME ...] (--variants N | --variant K) [options]",
    )
    parser.epilog = help_list("topics:", {name: topic.title for name, topic in TOPICS.items()})
    parser.add_argument("--topic", metavar="NAME", nargs="+", action="extend", help="the topics (default all)")
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("--variants", metavar="N", help=f"variants 1 to N, at most {MOST_VARIANT}")
    which.add_argument("--variant", metavar="K", help="variant K alone")
    parser.add_argument("--seed", metavar="S", help=f"another seed gives other problems (default {DEFAULT_SEED})")
    parser.add_argument("--key", action="store_true", help="add the answers and the working")
    output_help = f"save as {' '.join(sheets.ENDINGS)}; the last three always have the answers"
    parser.add_output_options(output_help, "print JSON, which always has the answers")
    return parser


def _whole(option: str, text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"--{option} must be a whole number, not {quoted(text.strip())}") from None


def run_exercises(words: list[str]) -> None:
    given = exercises_parser().read(words)
    typed = {option: getattr(given, option) for option in ("variants", "variant", "seed")}
    exercises = make_exercises(
        given.topic, **{option: _whole(option, text) for option, text in typed.items() if text is not None}
    )
    if (path := given.output) is not None:
        sheets.check_format(path)
        settle_replacing(path, given.force, glyphs_for(given.ascii))
        glyphs = Glyphs.ASCII if given.ascii else Glyphs.UNICODE
        save(path, sheets.render(exercises, path.suffix.lower(), given.key, glyphs))
    if given.json:
        show(sheets.to_json(exercises))
    elif given.output is None:
        width = min(max(shutil.get_terminal_size().columns, 40), sheets.WIDTH)
        show(sheets.to_text(exercises, given.key, glyphs_for(given.ascii), width))
