"""Several numbers in one field, where a space may separate them or may group one number's thousands."""

import re
from itertools import pairwise

from reltui.core.errors import InputError
from reltui.reading.options import quoted
from reltui.reading.typed.arithmetic import WORD, read_arithmetic
from reltui.reading.typed.numbers import tidy

LIST_SEPARATOR = ";"

# Nobody types a no-break or a thin space to separate numbers.
_GROUPING_SPACE = re.compile("(?<=[0-9])[\u00a0\u2007\u2009\u202f](?=[0-9]{3}(?![0-9]))")
# A space with the end of one number before it, and the start of another after it.
_GAP = re.compile(rf"(?<=[\w).%])(?<![0-9) ][xх]) (?=[+-]?(?:[0-9.√]|\([-0-9.(]|{WORD}))")
# Three digits that begin with 0 are no number of their own.
_ZERO_GROUP = re.compile(r"0[0-9]{2}(?![0-9])")


def split_list(text: str, unit: str = "") -> list[str]:
    """The text of each number. Semicolons always separate, and so does a comma with a space after it."""
    parts = [part.strip() for part in re.split(rf"{LIST_SEPARATOR}|,\s+", text) if part.strip()]
    return [piece for part in parts for piece in _split_at_spaces(part, unit, len(parts) > 1)] or [text]


def _split_at_spaces(part: str, unit: str, among_others: bool) -> list[str]:
    pieces = _pieces(tidy(_GROUPING_SPACE.sub("'", part)))
    if len(pieces) == 1:
        return [part]
    several = _with_zero_groups_joined(pieces)
    grouped = len(several) < len(pieces)
    if not _reads(part, unit):
        if grouped and any(_may_join(*pair) for pair in pairwise(several)):
            raise InputError(f"in {quoted(part)} some spaces group thousands: put ; between the numbers")
        if len(pieces) == 2 and re.fullmatch(r"[0-9]+ [1-9]/[2-9]\D*", " ".join(pieces)):
            raise InputError(f"{quoted(part)} could be one number or two: write + or ; between its parts")
        return _sharing_a_unit(several)
    if grouped and sum(" 0" in piece for piece in several) == 1:
        return [part]
    if not grouped and _is_plainly_a_list(pieces):
        return _sharing_a_unit(pieces)
    if among_others and all(piece[0].isdigit() for piece in pieces[1:]):
        # The user has shown what separates numbers, and did not put it here.
        return [part]
    one = re.sub(r"(?<=[0-9]) (?=[0-9])| (?=[+-])", "", " ".join(pieces))
    raise InputError(
        f"{quoted(part)} could be one number or {len(several)}: "
        f"write {quoted(one)} for one, or {quoted('; '.join(several))} for {len(several)}"
    )


def _pieces(text: str) -> list[str]:
    """The text cut at each gap that is outside brackets."""
    pieces: list[str] = []
    open_brackets = 0
    for piece in _GAP.split(text):
        if open_brackets > 0:
            pieces[-1] += f" {piece}"
        else:
            pieces.append(piece)
        open_brackets += piece.count("(") - piece.count(")")
    return pieces


def _with_zero_groups_joined(pieces: list[str]) -> list[str]:
    joined = pieces[:1]
    for piece in pieces[1:]:
        if _ZERO_GROUP.match(piece):
            joined[-1] += f" {piece}"
        else:
            joined.append(piece)
    return joined


def _may_join(first: str, second: str) -> bool:
    return bool(re.fullmatch(r"[1-9][0-9]{0,2}", first) and re.match(r"[0-9]{3}(?![0-9])", second))


def _reads(text: str, unit: str) -> bool:
    try:
        read_arithmetic(text, unit=unit)
    except InputError:
        return False
    return True


def _is_plainly_a_list(pieces: list[str]) -> bool:
    """True for `100 200 300` or `24 168 720`. As one time, each would be many millions, given to the last digit."""
    first, *others = pieces
    if len(others) < 2 or not all(piece.isdigit() for piece in pieces[:-1]) or not others[-1][0].isdigit():
        return False
    return len(first) == 3 or (len(first) == 2 and others == sorted(others))


def _sharing_a_unit(pieces: list[str]) -> list[str]:
    """In `1 2 5 years` the unit is that of all three."""
    units = [re.search(rf"(?<=[0-9).]) ?(?!{WORD})[^\W\d_][^\d()]*$", piece) for piece in pieces]
    if units[-1] and not any(units[:-1]):
        return [*(piece + units[-1][0] for piece in pieces[:-1]), pieces[-1]]
    return pieces
