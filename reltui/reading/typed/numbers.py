"""The one reader of a written number, for cells and for the numbers in a field's arithmetic."""

import math
import re
import unicodedata
from typing import NamedTuple

from reltui.core.errors import InputError
from reltui.reading.options import quoted
from reltui.reading.typed.units import known_unit

MOST_CHARACTERS = 400
# Below this a float loses digits. It is core's TINY, which cannot be imported without numpy.
_TINY = 2.3e-308

_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
_SIGNS = str.maketrans("−–—‒‐‑×·⋅∙’", "------****'")
_DIGITS = r"[0-9.,]*[0-9][0-9.,]*(?:[ '][0-9][0-9.,]*)*"
_POWER = r"10 ?(?:\^|\*\*) ?(?:\( ?([+-]?[0-9]+) ?\)|([+-]?[0-9]+))"
_FORM = re.compile(rf"([+-]?) ?(?:(?:({_DIGITS}) ?[*xх] ?)?{_POWER}|({_DIGITS})(?:[eEеЕ]([+-]?[0-9]+))?)")
_TAIL = re.compile(r" ?(\(?(?:1 ?/|/|per )? ?[^\W\d_][^\d]*|%)$")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([ ',.])[0-9]{3})(?:\1[0-9]{3})*")
_PLAIN = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")
# A mark before exactly three digits is a decimal mark to some and a thousands mark to others.
EITHER_MARK = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
MARKS = {",": "comma", ".": "point"}
_NOT_FINITE = {"nan", "inf", "infinity", "∞"}
MULTIPLES = {"k", "m", "mln", "к", "тыс", "млн"}


class Number(NamedTuple):
    value: float
    # What followed the number: "%", a unit's name, or "/" and a unit's name for a rate.
    unit: str = ""


def tidy(text: str) -> str:
    """Plain ASCII digits, signs and spaces, whatever a word processor made of them."""
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(lambda power: "^" + power[0], text)
        # Or 1½ would become 11/2.
        text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("\u2044", "/")
        text = text.replace("\u200b", "").replace("\ufeff", "")
    return " ".join(text.split())


def read_number(text: str, *, decimal: str = "", unit: str = "") -> Number:
    """`decimal` is "comma" or "point" where that is known. `unit` is a user's own unit, allowed after the number."""
    body = tidy(text)
    if not body:
        raise InputError("a number is needed")
    if body.lstrip("+-").casefold() in _NOT_FINITE:
        raise InputError(f"{quoted(body)} is not a finite number")
    if len(body) > MOST_CHARACTERS:
        raise InputError(f"{quoted(body)} is too long to be a number")
    suffix = ""
    if (tail := _TAIL.search(body)) and tail.start():
        # In "0.01 1/h" the 1 belongs to the unit; in "0.01/h" it belongs to the number.
        cut = tail.start() + (tail[0].startswith("1"))
        body, suffix = body[:cut].strip(), unit_suffix(body[cut:].strip(), text, unit)
    elif tail and re.match(r"1 ?/", body):
        body, suffix = "1", unit_suffix(body[1:].strip(), text, unit)
    top, slash, bottom = body.partition("/")
    value = _single(top.strip(), text, decimal, -2 if suffix == "%" else 0)
    if slash:
        divisor = _single(bottom.strip(), text, decimal, 0)
        if not divisor:
            raise InputError(f"{quoted(text.strip())} divides by zero")
        value = in_range(value / divisor, bool(value), text)
    return Number(value + 0.0, suffix)


def unit_suffix(tail: str, text: str, own_unit: str) -> str:
    """The `unit` of a Number, from the `tail` of its `text`."""
    name = re.sub(r"^(1 ?/|/|per ) ?", "", tail.strip("()"))
    per = "/" if name != tail.strip("()") else ""
    if tail == "%":
        return tail
    if found := known_unit(name) or (own_unit if name.casefold() == own_unit.casefold() else ""):
        return per + found
    if name.casefold().split(" ")[0].rstrip(".") in MULTIPLES:
        raise InputError(
            f"{quoted(text.strip())} has a multiplier, {quoted(name)}: write the number out, as 10000 or 1e4"
        )
    raise _not_a_number(text)


def _not_a_number(text: str) -> InputError:
    return InputError(f"{quoted(text.strip())} is not a number")


def _single(part: str, text: str, decimal: str, shift: int) -> float:
    if not (form := _FORM.fullmatch(part)):
        raise _not_a_number(text)
    sign, factor, bracketed, bare, digits, exponent = form.groups()
    power = bracketed or bare or exponent
    # Nobody groups the thousands of a mantissa, so there the one mark is a decimal mark.
    written = digits or factor or "1"
    if power or shift:
        decimal = "comma" if "," in written else "point"
    plain = _plain_digits(written, text, decimal)
    return in_range(float(f"{sign}{plain}e{int(power or 0) + shift}"), bool(plain.strip("0.")), text)


def _plain_digits(digits: str, text: str, decimal: str) -> str:
    if either := EITHER_MARK.fullmatch(digits):
        if either[1] == "," and not decimal:
            whole, fraction = digits.replace(",", ""), digits.replace(",", ".").rstrip("0").rstrip(".")
            raise InputError(f"{quoted(digits)} could be {whole} or {fraction}: write one of those")
        return digits.replace(either[1], "." if MARKS[either[1]] == (decimal or "point") else "")
    if _GROUPED.fullmatch(digits):
        return re.sub(r"\D", "", digits)
    mark = max(digits.rfind(","), digits.rfind("."))
    whole, fraction = (digits[:mark], digits[mark + 1 :]) if mark >= 0 else (digits, "")
    if (grouped := _GROUPED.fullmatch(whole)) and grouped[1] != digits[mark]:
        whole = re.sub(r"\D", "", whole)
    if not _PLAIN.fullmatch(plain := f"{whole}.{fraction}"):
        raise _not_a_number(text)
    return plain


def in_range(value: float, non_zero: bool, text: str) -> float:
    if math.isinf(value):
        raise InputError(f"{quoted(text.strip())} is too large: the limit is 1e308")
    if non_zero and abs(value) < _TINY:
        raise InputError(f"{quoted(text.strip())} is too small: the limit is 1e-307")
    return value


def decimal_mark(text: str) -> str:
    """The decimal mark that a cell proves its file to use, or ""."""
    found = re.match(r"[+-]?([0-9][0-9 ]*[.,][0-9.,]+)(?![0-9.,/])", tidy(text))
    if not found or EITHER_MARK.fullmatch(digits := found[1]):
        return ""
    last = "," if digits.rfind(",") > digits.rfind(".") else "."
    if digits.count(last) > 1:
        return {",": "point", ".": "comma"}[last] if _GROUPED.fullmatch(digits) else ""
    return MARKS[last]
