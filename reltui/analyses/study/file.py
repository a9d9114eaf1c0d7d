"""Reading a study's file. This is version 1 of its format."""

import os
import re
import tomllib
from collections.abc import Mapping
from typing import Any, NamedTuple

from reltui.core.errors import InputError
from reltui.reading.options import quoted

VERSION = 1
MOST_BYTES = 1_000_000
MOST_ANALYSES = 100
# tomllib takes quadratic time and memory over a key such as a.a.a.a, and a study has no use for one.
_MOST_DOTS = 200

# A TOML string of any of the four kinds. One that is never closed still matches, which keeps a search linear.
STRING = (
    r'(?s:"""(?:[^\\]|\\.?)*?(?:"{3,5}|\Z)'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"(?:[^\\"\n]|\\.?)*+"?'
    r"|'[^'\n]*+'?)"
)
COMMENT = r"#[^\n]*"


class Item(NamedTuple):
    """One analysis of a study. `data` stands for standard input, where the command's file is "-"."""

    command: str
    data: str = ""
    note: str = ""


class Study(NamedTuple):
    items: tuple[Item, ...] = ()
    title: str = ""
    author: str = ""


def folder_of(path: str) -> str:
    """The folder from which a study's paths start."""
    path = os.path.expanduser(path)
    return os.path.dirname(os.path.realpath(path) if os.path.islink(path) else path)


def check_ordinary(path: str, name: str) -> None:
    """Reading a pipe or a device may never end. Nor may reading a file of the kernel's, which has no size."""
    if not os.path.exists(path):
        raise InputError(f"{name}: there is no such file")
    if not os.path.isfile(path):
        raise InputError(f"{name} is not an ordinary file: a study reads no folder, pipe or device")
    if not os.path.getsize(path):
        raise InputError(f"{name}: the file is empty")


def read_study(path: str) -> tuple[Study, str]:
    """The study, and the text of its file."""
    check_ordinary(os.path.expanduser(path), path)
    try:
        with open(os.path.expanduser(path), "rb") as file:
            content = file.read(MOST_BYTES + 1)
        _check_size(len(content))
        # Windows PowerShell writes UTF-16.
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return parse_study(text), text
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: a study is UTF-8 text, and this is not") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"a study may be at most {MOST_BYTES // 1_000_000} MB: keep long data in files of their own")


def parse_study(text: str) -> Study:
    _check_size(len(text.encode(errors="replace")))
    if re.sub(f"{STRING}|{COMMENT}", "", text).count(".") > _MOST_DOTS:
        raise InputError("it is not a study, whose values are all in quotes")
    try:
        settings = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML, which a study is written in: {error}") from None
    version = settings.pop("version", VERSION)
    if type(version) is not int or not 0 < version < 1000:
        raise InputError(f"version must be a whole number with no quotes, as in version = {VERSION}")
    if version > VERSION:
        raise InputError(f"it is a study of version {version}, and this reltui reads version {VERSION}: upgrade reltui")
    listed = settings.pop("analysis", [])
    if not isinstance(listed, list) or not all(isinstance(one, dict) for one in listed):
        raise InputError("each analysis must begin with a line [[analysis]], in double brackets")
    if len(listed) > MOST_ANALYSES:
        raise InputError(f"a study may have at most {MOST_ANALYSES} analyses, not {len(listed):,}")
    _check_texts(settings, ("version", "title", "author", "analysis"), "")
    for number, one in enumerate(listed, 1):
        _check_texts(one, Item._fields, f"analysis {number}: ")
        if "command" not in one:
            raise InputError(f'analysis {number} has no command, such as command = "fit field.csv"')
    return Study(tuple(Item(**one) for one in listed), **settings)


def _check_texts(settings: Mapping[str, Any], keys: tuple[str, ...], where: str) -> None:
    for key, value in settings.items():
        if key not in keys:
            hint = " It belongs above the first [[analysis]]." if key in ("version", "title", "author") else ""
            raise InputError(f"{where}{quoted(key)} is not one of the keys {', '.join(keys)}.{hint}")
        if not isinstance(value, str):
            raise InputError(f"{where}{key} must be text in quotes")
