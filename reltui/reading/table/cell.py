"""The type and value of one cell, before anything is known of its column."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from reltui.core.errors import InputError
from reltui.reading.table.status_words import state_of
from reltui.reading.typed.dates import is_date
from reltui.reading.typed.numbers import EITHER_MARK, MARKS, MULTIPLES, decimal_mark, read_number, tidy
from reltui.reading.typed.units import conversion, known_unit

# An "interval" is `0 – 100`. A "malformed" cell starts like a number, but is not one.
Kind = Literal["blank", "number", "duration", "date", "boolean", "error", "interval", "malformed", "text"]
VALUES: tuple[Kind, ...] = ("number", "duration", "date", "interval")

_INTERVAL = re.compile(
    r"[\[(]? ?(?:from |от )?([0-9.,].*?)(?<![eE^(]) ?(?:-{1,3}|\.{2,3}|÷|to|до) ?([0-9][^\])]*)[\])]?"
)
_DURATION = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?")
_HOURS_AND_MINUTES = re.compile(r"([0-9]{1,9}) ?h ?([0-5][0-9])")
_AMBIGUOUS = re.compile(rf"[+-]?{EITHER_MARK.pattern}(?![0-9.,eE*·])")
# A spreadsheet's error in any language: #REF!, #¡VALOR!, #NOM?, #N/A, #NV or Err:502.
_ERROR = re.compile(r"#[¡¿]?[^\W\da-z]+(/[01])?[!?]|#([NН]/[A-ZД]|NV|DIV/[01]|VALUE|REF|NUM|NAME|NULL)\b|Err:[0-9]{3}$")
# A word that is not followed by a number, as a month or "from" would be; or what goes on with three words.
_PROSE = re.compile(r"[A-Za-zА-я]++(?!\.?\s+[0-9.,])|\w+( [0-9]+)?( [A-Za-zА-я]++){3}")
_LIKE_A_NUMBER = re.compile(r"[+-]?[.,]?\d")
_PART = re.compile(r"([0-9]{1,9}(?:\.[0-9]+)?) ?([^\W\d]+)\.?,? ?(?:[^\W\d]{1,3} )?")
# A number and a word. Only a script that puts no spaces between words may put none before it.
_WORDED = re.compile(r"(>?[0-9](?:[0-9.,\s]{0,20}[0-9])?)(?:\s|(?=[\u0e00-\ud7ff]))([^\W\d_][^\s!-@]{0,20})\.?(\+?)")
_LONGEST_VALUE = 100


class CellError(str):
    """A cell that shows an error such as #REF!. It is never a blank, which in life data means "still running"."""

    __slots__ = ()


class Form(NamedTuple):
    """Everything about a cell except its value. Cells that differ only in their digits share one."""

    # The cell's text, or any text like it.
    shape: str
    kind: Kind
    # The decimal mark that it proves its file to use: "comma" or "point".
    proven_mark: str = ""
    # The mark in `1,500`, which may group thousands. The value takes it for a decimal mark.
    ambiguous_mark: str = ""
    unit: str = ""
    # `120+` or `>120`: right-censored, since the unit was still working.
    censored: bool = False


def read_cell(text: str) -> tuple[Form, float]:
    """A text's form and its value. A duration's is in hours; what is not a number has NaN."""
    if not text:
        return Form(text, "blank"), math.nan
    if _ERROR.match(text):
        return Form(text, "error"), math.nan
    if text.casefold() in ("true", "false"):
        return Form(text, "boolean"), math.nan
    if len(text) > _LONGEST_VALUE or _PROSE.match(text) or not any(map(str.isnumeric, text)):
        return Form(text, _unreadable(text)), math.nan
    bare = tidy(text.removesuffix("+").removeprefix(">"))
    censored = text.endswith("+") or text.startswith(">")
    if (hours := _hours(bare)) is not None:
        return Form(text, "duration", unit="hours" if _PART.match(bare) else "", censored=censored), hours
    if is_date(text):
        return Form(text, "date"), math.nan
    ambiguous_mark = MARKS[found[1]] if (found := _AMBIGUOUS.match(bare)) else ""
    try:
        value, unit = read_number(bare, decimal=ambiguous_mark or "point")
    except InputError:
        return Form(text, "interval" if split_interval(text) else _unreadable(text)), math.nan
    return Form(text, "number", decimal_mark(bare), ambiguous_mark, unit, censored), value


def _hours(text: str) -> float | None:
    """The length of `1:30` or `1h30`, or of a duration in parts whose units get shorter: `2d 3h`, `1 day, 2:30:00`."""
    if short := _HOURS_AND_MINUTES.fullmatch(text):
        return int(short[1]) + int(short[2]) / 60
    total, sizes = 0.0, [math.inf]
    while part := _PART.match(text):
        size = conversion("min" if part[2] == "m" else part[2], "hours")
        if not size or size >= sizes[-1]:
            return None
        total, sizes, text = total + float(part[1]) * size, [*sizes, size], text[part.end() :]
    if sizes[-1] > 1 and (clock := _DURATION.fullmatch(text)):
        return total + int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
    return total if len(sizes) > 2 and not text else None


def without_unit_word(column: Sequence[str]) -> tuple[Sequence[str], str]:
    """If most of a column's figures end in one word that we do not know, the column without that word, and the word."""
    figures = [cell for cell in column[:200] if cell.lstrip(">")[:1].isdigit()]
    words = [found[2] for cell in figures if (found := _WORDED.fullmatch(cell))]
    word = Counter(words).most_common(1)[0][0] if words else ""
    if sum(_same_stem(word, other) for other in words) <= max(len(figures) / 2, 1):
        return column, ""
    if known_unit(word) or word.casefold() in MULTIPLES or state_of(word) or is_date(f"1 {word} 2000"):
        return column, ""
    worded = zip(column, map(_WORDED.fullmatch, column), strict=True)
    return [parts[1] + parts[3] if parts and _same_stem(word, parts[2]) else cell for cell, parts in worded], word


@lru_cache(maxsize=256)
def _same_stem(one: str, other: str) -> bool:
    """Whether two words differ only as a singular and a plural do: hora and horas, or giorno and giorni."""
    shorter, longer = sorted((one.casefold(), other.casefold()), key=len)
    stem = shorter[:-1] if len(shorter) > 3 else shorter
    return longer.startswith(stem) and len(longer) - len(stem) <= min(len(stem) - 1, 3)


def _unreadable(text: str) -> Kind:
    return "malformed" if len(text) <= _LONGEST_VALUE and _LIKE_A_NUMBER.match(text) else "text"


def written(value: object) -> str:
    """A workbook's cell as it is shown."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}"
        return f"{clock}:{seconds:06.3f}".rstrip("0").rstrip(".") if seconds else clock
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value).strip()


def split_interval(cell: str) -> tuple[str, str] | None:
    """The two ends of `0 – 100`."""
    found = _INTERVAL.fullmatch(tidy(cell)) if len(cell) < _LONGEST_VALUE else None
    return (found[1], found[2]) if found and _is_number(found[1]) and _is_number(found[2]) else None


def _is_number(cell: str) -> bool:
    try:
        read_number(cell, decimal="point")
    except InputError:
        return False
    return True


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    return read_cell(cell)[0].kind


def is_value(cell: str) -> bool:
    return kind_of(cell) in VALUES
