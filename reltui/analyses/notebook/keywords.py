"""Keywords as a command's words, and a command's options in a message as keywords."""

import argparse
import re
import shlex
from collections.abc import Collection, Iterable, Mapping
from datetime import timedelta
from difflib import get_close_matches
from functools import cache
from keyword import iskeyword
from typing import Any

from reltui import analyses
from reltui.analyses.declaration.arguments import add_inputs
from reltui.analyses.declaration.parser import StrictParser
from reltui.core.errors import InputError
from reltui.reading.files.frames import as_cell
from reltui.reading.roles.selection import any_of
from reltui.reading.table.cell import written

_INSTEAD = {
    "json": "read the report's .json",
    "output": "call the report's .save()",
    "plot": "a notebook shows the graphs, and the report's .save() writes them",
    "working": "the report's .save() writes the working",
    "file": "give the data after the command's name",
}
# An option, and the word after it, which may be its value or may be prose.
_OPTION = re.compile(r"""(?<![\w-])--([a-z]+(?:-[a-z]+)*)( (?:"[^"]*"|'[^']*'|(?!--)[^\s"']*[^\s"'.,;:)]))?""")
_TWO_MAPPINGS = re.compile(r"\b(\w+)=\{([^{}]*)\} \1=\{")


def perhaps(name: str, names: Iterable[str]) -> str:
    """A sentence that offers the likeliest of the names for a mistyped one, or an empty text."""
    return "".join(f" Did you mean {near!r}?" for near in get_close_matches(name, list(names), 1))


@cache
def _parser(command: str) -> StrictParser:
    parser = StrictParser(f"reltui {command}")
    add_inputs(parser, analyses.analysis(command))
    return parser


def _options(command: str) -> dict[str, argparse.Action]:
    """By keyword. argparse has no public list of a parser's arguments."""
    return {_keyword(action.dest): action for action in _parser(command)._actions if action.option_strings}


def _keyword(name: str) -> str:
    """Python keeps `from` for itself, so that one is `from_`."""
    return name + "_" * iskeyword(name)


def read_keywords(command: str, keywords: Mapping[str, object]) -> argparse.Namespace:
    """What the command's own parser makes of them. One that is None is not given."""
    options, words = _options(command), []
    for keyword, value in keywords.items():
        if keyword not in options:
            hint = f" Instead, {_INSTEAD[keyword]}." if keyword in _INSTEAD else perhaps(keyword, options)
            known = ", ".join([*options, "title", "author"])
            raise InputError(f"{command} has no keyword {keyword!r}.{hint} Its keywords are: {known}", field=keyword)
        if value is not None:
            words += _words(options[keyword], value)
    return _parser(command).read(words)


def _words(action: argparse.Action, value: object) -> list[str]:
    keyword, option = _keyword(action.dest), action.option_strings[0]

    def refusal(wanted: str) -> InputError:
        return InputError(f"{keyword} must be {wanted}, not {value!r:.60}", field=keyword)

    if action.nargs == 0:
        if not isinstance(said := as_cell(value), bool):
            raise refusal("True or False")
        return [option] * said
    repeats = isinstance(action, argparse._AppendAction)
    if isinstance(value, Mapping):
        if not repeats or action.nargs:
            raise refusal("a value or a list of values" if action.nargs else "one value")
        texts = [f"{_text(key)}={_paired(keyword, item)}" for key, item in value.items()]
    else:
        texts = _texts(value)
    if action.nargs == 2:
        if len(texts) != 2:
            raise refusal("two values, such as (100, 200)")
        return [option, *texts]
    if keyword == "failed":
        texts = [",".join(texts)]
    if not repeats and len(texts) != 1:
        raise refusal("one value")
    if action.choices and texts[0] not in action.choices:
        raise refusal(f"one of {', '.join(action.choices)}")
    return [word for text in texts for word in (option, text)]


def _paired(keyword: str, value: object) -> str:
    """Only a condition takes several values for one key. There None is a blank, and elsewhere it is no column."""
    if keyword == "where":
        return any_of(_texts(value, ""))
    return "|".join(_texts(value))


def _texts(value: Any, none: str = "none") -> list[str]:
    several = isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
    return [none if one is None else _text(one) for one in (value if several else [value])]


def _text(value: object) -> str:
    cell = as_cell(value)
    text = f"{written(cell / timedelta(hours=1))} h" if isinstance(cell, timedelta) else written(cell)
    # With a space before it, the parser cannot take it for an option.
    return f" {text}" if text.startswith("-") else text


def in_keywords(message: str, command: str, names: Collection[str] = ()) -> str:
    """`--by Site` becomes `by="Site"`. `names` are words that may be values though they look like prose."""
    options = _options(command)
    choices = {field.option: field.choices for field in analyses.analysis(command).fields}

    def respelt(found: re.Match[str]) -> str:
        keyword, after = _keyword(found[1].replace("-", "_")), found[2] or ""
        if not (action := options.get(keyword)):
            return found[0]
        if action.nargs == 0:
            return f"{keyword}=True{after}"
        word, known = after.strip(), (*names, *(action.choices or choices.get(f"--{found[1]}", ())))
        if not word or (word.isascii() and word.isalpha() and word.islower() and word not in known):
            return f"`{keyword}`{after}"
        value = word[1:-1] if word[0] == '"' else shlex.split(word)[0] if word[0] == "'" else word
        key, is_pair, said = value.partition("=")
        if is_pair and "=" in str(action.metavar):
            return f"{keyword}={{{key if key.isdigit() else f'{key!r}'}: {said!r}}}"
        return f"{keyword}={value!r}"

    message = _OPTION.sub(respelt, message)
    while _TWO_MAPPINGS.search(message):
        message = _TWO_MAPPINGS.sub(r"\1={\2, ", message)
    return message
