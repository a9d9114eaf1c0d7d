"""The type and value of one cell, before anything is known of its column."""

import math
import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from reltui.core.errors import InputError
from reltui.reading.typed.dates import is_date
from reltui.reading.typed.numbers import decimal_mark, read_number, tidy

# An "interval" is `0 – 100`. A "malformed" cell starts like a number, but is not one.
Kind = Literal["blank", "number", "duration", "date", "boolean", "error", "interval", "malformed", "text"]
VALUES: tuple[Kind, ...] = ("number", "duration", "date", "interval")

_INTERVAL = re.compile(
    r"[\[(]? ?(?:from |от )?([0-9.,].*?)(?<![eE^(]) ?(?:-{1,3}|\.{2,3}|÷|to|до) ?([0-9][^\])]*)[\])]?"
)
_DURATION = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,eE*·])")
_ERROR = re.compile(r"#(N/A|DIV/0|VALUE|REF|NUM|NAME|NULL|ЗНАЧ|ДЕЛ/0|Н/Д|ССЫЛКА)\b")
# A hash, or one word that starts with a letter.
_NAME = re.compile(r"[0-9][a-df]+[0-9]|^[A-Za-z][A-Za-z0-9_]*$")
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
    if len(text) > _LONGEST_VALUE or not any(map(str.isnumeric, text)) or _NAME.search(text):
        return Form(text, _unreadable(text)), math.nan
    if is_date(text):
        return Form(text, "date"), math.nan
    bare = tidy(text.removesuffix("+").removeprefix(">"))
    censored = text.endswith("+") or text.startswith(">")
    if clock := _DURATION.fullmatch(bare):
        hours = int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
        return Form(text, "duration", censored=censored), hours
    ambiguous_mark = {",": "comma", ".": "point"}[found[1]] if (found := _AMBIGUOUS.match(bare)) else ""
    try:
        value, unit = read_number(bare, decimal=ambiguous_mark or "point")
    except InputError:
        return Form(text, "interval" if split_interval(text) else _unreadable(text)), math.nan
    return Form(text, "number", decimal_mark(bare), ambiguous_mark, unit, censored), value


def _unreadable(text: str) -> Kind:
    return "malformed" if len(text) <= _LONGEST_VALUE and re.match(r"[+-]?[.,]?\d", text) else "text"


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
