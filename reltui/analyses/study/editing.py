"""Changing a study's text. Only the lines concerned are touched, so a person's comments and layout stay."""

import json
import re
import tomllib
from itertools import pairwise

from reltui.analyses.study.file import COMMENT, STRING, VERSION, Item
from reltui.core.errors import InputError

EMPTY = f"version = {VERSION}\n"
_HEADER = "analysis"


def _literal(text: str) -> str:
    """As a TOML string, in the kind that needs the fewest escapes."""
    if "\n" in text and "'''" not in text and not re.search("[\x00-\x08\x0b-\x1f\x7f]", text):
        return f"'''\n{text}'''"
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(line: str) -> str:
    if line.lstrip()[:1] in ("", "#"):
        return ""
    try:
        settings = tomllib.loads(line)
        if settings.get(_HEADER, [{}]) == [{}]:
            return next(iter(settings))
    except tomllib.TOMLDecodeError:
        pass
    raise InputError("reltui changes a study only if each analysis is under a line [[analysis]]")


class StudyText:
    """The text of a valid study, by lines. A string of several lines counts as one."""

    def __init__(self, text: str) -> None:
        self._newline = "\r\n" if "\r\n" in text else "\n"
        text = text.replace("\r\n", "\n").removesuffix("\n") + "\n"
        self._lines: list[str] = re.findall(f"(?:{STRING}|{COMMENT}|.)*+\n", text)
        self._keys = list(map(_key, self._lines))

    def __str__(self) -> str:
        return "".join(self._lines).replace("\n", self._newline)

    def _put(self, place: slice, lines: list[str]) -> None:
        self._lines[place], self._keys[place] = lines, map(_key, lines)

    def _is_comment(self, index: int) -> bool:
        return self._lines[index].lstrip().startswith("#")

    def _parts(self) -> list[slice]:
        """The head, and then each analysis with the comments that touch it. Other comments are in no part."""
        starts = [0]
        for start in (index for index, key in enumerate(self._keys) if key == _HEADER):
            while start and self._is_comment(start - 1):
                start -= 1
            starts.append(start)
        parts = []
        for start, limit in pairwise([*starts, len(self._lines)]):
            stop = max((index + 1 for index in range(start, limit) if self._keys[index]), default=start)
            while stop < limit and self._is_comment(stop):
                stop += 1
            parts.append(slice(start, stop))
        return parts

    def set(self, index: int | None, **values: str) -> None:
        """Set keys of an analysis, or with no index those of the study. An empty text takes its key away."""
        for key, value in values.items():
            part = self._parts()[0 if index is None else index + 1]
            if key not in self._keys[part]:
                self._put(slice(part.stop, part.stop), [f"{key} = {_literal(value)}\n"] if value else [])
                continue
            place = self._keys.index(key, part.start)
            found = re.fullmatch(f"([^=]*=\\s*){STRING}(.*\n)", self._lines[place])
            assert found
            if tomllib.loads(found[0])[key] != value:
                kept = value or found[2].strip()
                self._put(slice(place, place + 1), [found[1] + _literal(value) + found[2]] if kept else [])

    def append(self, item: Item) -> None:
        end = len(self._lines)
        self._put(slice(end, end), ["\n"] * bool(self._lines[-1].strip()) + [f"[[{_HEADER}]]\n"])
        self.set(len(self._parts()) - 2, **item._asdict())

    def remove(self, index: int) -> None:
        part = self._parts()[index + 1]
        blank_before = part.start > 0 and not self._lines[part.start - 1].strip()
        self._put(slice(part.start - blank_before, part.stop), [])

    def swap(self, first: int, second: int) -> None:
        upper, lower = (self._parts()[index + 1] for index in sorted((first, second)))
        upper_lines = self._lines[upper]
        lower_lines = self._lines[lower]
        self._put(lower, upper_lines)
        self._put(upper, lower_lines)
