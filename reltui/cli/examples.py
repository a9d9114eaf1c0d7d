"""`reltui examples`: list the bundled examples, or write one out."""

import json

from reltui import analyses
from reltui.analyses.declaration.command_line import arguments
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.declaration.quoting import command_of
from reltui.cli.output import settle_replacing, show
from reltui.cli.parser import Parser, glyphs_for
from reltui.reading.examples import Example, examples, find_example
from reltui.report.writers.files import save


def _command(example: Example) -> str:
    words = arguments(analyses.analysis(example.command), Inputs(example.values, example.unit))
    if example.file:
        words.insert(0, example.file)
    return command_of(["reltui", example.command, *words])


def examples_parser() -> Parser:
    parser = Parser(
        "reltui examples", "List the bundled examples, or print one: its file, or its command if it has no file."
    )
    parser.add_argument("name", metavar="NAME", nargs="?", help="the example to print")
    parser.add_output_options("write it to a file")
    return parser


def run_examples(words: list[str]) -> None:
    given = examples_parser().read(words)
    chosen = [find_example(given.name)] if given.name else list(examples().values())
    if given.json:
        listed = [
            {"name": e.name, "title": e.title, "credit": e.credit, "command": _command(e), "text": e.text or None}
            for e in chosen
        ]
        text = json.dumps({"schema": 1, "analysis": "examples", "examples": listed, "notes": []}, indent=2) + "\n"
    elif given.name:
        text = chosen[0].text or _command(chosen[0]) + "\n"
    else:
        width, lines = max(len(e.name) for e in chosen) + 2, []
        for e in chosen:
            lines += [f"{e.name:<{width}}{e.title} ({e.credit})", f"{'':<{width}}  {_command(e)}"]
        lines += ["", "Write one out with: reltui examples NAME --output FILE"]
        text = "".join(glyphs_for(given.ascii).say(line) + "\n" for line in lines)
    if given.output is None:
        # An example's file is UTF-8 wherever it is sent; Windows would give a pipe its own code page.
        show(text, "utf-8" if given.name else None)
    else:
        settle_replacing(given.output, given.force, glyphs_for(given.ascii))
        save(given.output, text.encode())
