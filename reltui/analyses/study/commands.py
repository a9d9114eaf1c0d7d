"""Between a study's commands and an analysis's inputs.

A study may come from a stranger. Its commands are split and parsed here, by a parser that knows no option which
writes or starts anything. No shell sees them.
"""

import os
import re
import shlex
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from reltui import analyses
from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.arguments import add_inputs, inputs_from, naming_options
from reltui.analyses.declaration.command_line import Invocation, as_given
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.declaration.parser import StrictParser
from reltui.analyses.registry import COMMANDS
from reltui.analyses.study.file import Item, check_ordinary
from reltui.core.errors import InputError
from reltui.reading.examples import find_example
from reltui.reading.files.source import read_bytes
from reltui.reading.options import quoted

MOST_CHARACTERS = 20_000

# These come with a command pasted from a shell. They say how to show a result, which the study's report decides.
_IGNORED_FLAGS = ("--plot", "--working", "--json", "--ascii", "--debug", "--fresh", "--no-mouse")
_IGNORED_OPTIONS = ("--title", "--author", "--theme")
_REFUSED = ("--output", "--force", "--tui")
# The two ways in which a copied command carries its data.
_FROM_EXAMPLE = re.compile(r"(?:reltui +)?examples +(\S+) *\|")
_HERE_DOCUMENT = re.compile(r"<<'(\w+)'\n")


class Command(NamedTuple):
    """A command that has been parsed. Its `inputs` have no data yet."""

    analysis: Analysis
    inputs: Inputs
    # The file as the study names it. It is "-" for the `data`, which may be those of a bundled `example`.
    file: str
    data: str
    example: str
    strict: bool

    @property
    def invocation(self) -> Invocation:
        return as_given(self.analysis, self.inputs)._replace(file=self.file, data=self.data, example=self.example)


def _without_data(item: Item) -> tuple[str, str, str]:
    """The command alone, its data, and the name of its example."""
    line, data, example = item.command.strip(), "", ""
    if found := _FROM_EXAMPLE.match(line):
        named = find_example(found[1])
        line, data, example = line[found.end() :], named.text, named.name
    elif (found := _HERE_DOCUMENT.search(line)) and line.endswith(f"\n{found[1]}"):
        line, data = line[: found.start()], line[found.end() : -len(found[1])]
    if data and item.data:
        raise InputError("the command brings its own data, so take away the key data")
    return line, data or item.data, example


def _words(line: str) -> list[str]:
    if len(line) > MOST_CHARACTERS:
        raise InputError(f"a command may have at most {MOST_CHARACTERS:,} characters")
    try:
        words = shlex.split(line.replace("\\\n", ""))
    except ValueError:
        raise InputError("the command has a quote that is not closed, or ends in a backslash") from None
    words = words[1:] if words[:1] == ["reltui"] else words
    if not words or words[0] not in COMMANDS:
        said = f"{quoted(words[0])} is not an analysis" if words else "the command is empty"
        raise InputError(f"{said}. A study can run only these: {', '.join(COMMANDS)}")
    for word in words:
        if (option := word.partition("=")[0]) in _REFUSED:
            raise InputError(f"a study writes no file and opens no screen, so take {option} out of the command")
        if word in ("|", "||", "&", "&&", ">", ">>", "<"):
            raise InputError(f"no shell sees a study's command, so take {word} and what follows out of it")
    return words


def parse_command(item: Item) -> Command:
    line, data, example = _without_data(item)
    name, *words = _words(line)
    analysis, parser = analyses.analysis(name), StrictParser(f"reltui {name}")
    add_inputs(parser, analysis)
    parser.add_argument(*_IGNORED_FLAGS, action="store_true")
    parser.add_argument(*_IGNORED_OPTIONS)
    given = parser.read(words)
    file = getattr(given, "file", "") or ("-" if analysis.reads_file else "")
    if file == "-" and not data:
        raise InputError(f'{name} needs a file, or its data in the study, as data = "..."')
    if file != "-" and data:
        raise InputError(f"there are data for it, but {name} reads {f'{file}: name - instead' if file else 'none'}")
    return Command(analysis, inputs_from(analysis, given), file, data, example, getattr(given, "strict", False))


def path_of(command: Command, folder: str) -> str:
    """The path of the command's file, if it has one. `folder` is the study's."""
    if command.file in ("", "-"):
        return ""
    if "\x00" in command.file:
        raise InputError("a file's name cannot have a NUL character")
    if re.match(r"[\\/]{2}|[\\/]\?", command.file):
        # Windows would sign in to that server, just to see whether the file is there.
        raise InputError(f"{command.file} is on another computer: name it by a drive, or from the study's folder")
    path = os.path.join(folder, os.path.expanduser(command.file))
    if any(part.startswith(".") and part != ".." for part in _way_to(path, folder).parts):
        # Keys and passwords are kept in such places.
        raise InputError(f"{command.file} is hidden, or in a hidden folder, and a study reads no such file: move it")
    return path


def _way_to(path: str, folder: str) -> PurePath:
    """From the folder to the file, once links are followed. To another drive, it is the file's whole path."""
    try:
        return PurePath(os.path.relpath(os.path.realpath(path), os.path.realpath(folder)))
    except ValueError:
        return PurePath(os.path.realpath(path))


def is_outside(path: str, folder: str) -> bool:
    way = _way_to(path, folder)
    return way.is_absolute() or ".." in way.parts


def load(command: Command, folder: str) -> Inputs:
    """The command's inputs with today's data."""
    analysis, inputs = command.analysis, command.inputs
    with naming_options(analysis):
        if path := path_of(command, folder):
            check_ordinary(path, command.file)
            return replace(analysis.with_content(inputs, read_bytes(path), command.file, inputs.options), path=path)
        if command.data:
            inputs = analysis.with_content(inputs, command.data, command.example or "the study's data", inputs.options)
    return replace(inputs, example=command.example)


def item_for(invocation: Invocation, folder: str, strict: bool = False) -> Item:
    """For a study in `folder`. The invocation's path starts from the working folder."""
    if invocation.file not in ("", "-"):
        invocation = invocation._replace(file=_relative(os.path.expanduser(invocation.file), folder))
    command = shlex.join([*invocation.words, *["--strict"] * strict])
    if invocation.example:
        return Item(f"examples {invocation.example} | {command}")
    return Item(command, invocation.data)


def says_the_same(one: Item, other: Item, folder: str) -> bool:
    """Whether two items give the same inputs, however they are written."""

    def meaning(item: Item) -> tuple[object, ...]:
        command = parse_command(item)
        path = path_of(command, folder)
        return command.analysis.name, command.invocation.arguments, path and os.path.abspath(path), command.data.strip()

    try:
        return meaning(one) == meaning(other)
    except InputError:
        return False


def moved(item: Item, old: str, new: str) -> str:
    """The item's command for a study that goes from one folder to another. One that cannot be read stays as it is."""
    try:
        command = parse_command(item)
        path = path_of(command, old)
    except InputError:
        return item.command
    if not path or os.path.isabs(os.path.expanduser(command.file)) or _relative(path, new) == command.file:
        return item.command
    return item_for(command.invocation._replace(file=path), new, command.strict).command


def _relative(path: str, folder: str) -> str:
    """With forward slashes, which every system reads. A link keeps its name, since it may point elsewhere later."""
    parent, name = os.path.split(path)
    try:
        way = os.path.relpath(parent or ".", folder or ".")
        if os.path.realpath(os.path.join(folder, way)) != os.path.realpath(parent):
            # From a folder that is a link, ".." does not lead back.
            way = os.path.relpath(os.path.realpath(parent), os.path.realpath(folder))
    except ValueError:
        # It is on another drive.
        way = os.path.abspath(parent)
    text = PurePath(way, name).as_posix()
    return f"./{text}" if text.startswith(("-", "~")) else text
