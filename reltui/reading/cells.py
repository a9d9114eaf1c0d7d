"""What a cell looks like, before anything is known of its column."""

import re
from functools import lru_cache

from reltui.core.errors import InputError
from reltui.reading.dates import is_date
from reltui.reading.numbers import read_number, tidy

_INTERVAL = re.compile(
    r"[\[(]? ?(?:from |от )?([0-9.,].*?)(?<![eE^(]) ?(?:-{1,3}|\.{2,3}|÷|to|до) ?([0-9][^\])]*)[\])]?"
)


def split_interval(cell: str) -> tuple[str, str] | None:
    """The two ends of `0 – 100`."""
    found = _INTERVAL.fullmatch(tidy(cell)) if len(cell) < 100 else None
    return (found[1], found[2]) if found and _is_number(found[1]) and _is_number(found[2]) else None


def _is_number(cell: str) -> bool:
    try:
        read_number(cell, decimal="point")
    except InputError:
        return False
    return True


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """ "blank", "number", "date", "interval", "garbled" (it begins as a number would) or "text"."""
    if not cell:
        return "blank"
    if len(cell) > 100:
        return "text"
    if _is_number(cell.removesuffix("+")):
        return "number"
    if is_date(cell):
        return "date"
    if split_interval(cell):
        return "interval"
    return "garbled" if re.match(r"[+-]?[.,]?\d", cell) else "text"


def is_value(cell: str) -> bool:
    return kind_of(cell) in ("number", "date", "interval")
