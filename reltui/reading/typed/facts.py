"""Facts as a problem states them: `p(150) = 0.93`, `B10 = 2 years`, `λ(500) = 2e-3/h`."""

import re

from reltui.core.errors import InputError
from reltui.core.laws.facts.fact import Fact
from reltui.reading.options import quoted
from reltui.reading.typed.arithmetic import read_arithmetic
from reltui.reading.typed.lists import LIST_SEPARATOR
from reltui.reading.typed.numbers import read_number, tidy

# No law needs more than two. Up to this many are read, so that the refusal can say what is wrong with them.
MOST_FACTS = 10

# Only f and F differ by their case.
_SPELLINGS = {
    "reliability": "p r s reliability р",
    "unreliability": "q F unreliability",
    "hazard": "λ h hazard lambda",
    "density": "ω f density omega w",
    "mean": "mean t mttf т",
    "median": "median",
    "sd": "sd",
    "cv": "cv",
}
_QUANTITY = {spelling: quantity for quantity, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_OF_TIME = ("reliability", "unreliability", "hazard", "density")
_NAME = re.compile(r"([^\W\d_]+) ?(?:\((.*)\))?")
_B_LIFE = re.compile(r"[BbВв] ?([0-9.,][0-9.,eE-]*) ?%?")
# A comma separates two facts only where a name and its = follow, so a decimal comma never does.
_BETWEEN = re.compile(rf"{LIST_SEPARATOR}|,\s*(?=[^\W\d_][\w.]*\s*(?:\([^=]*\))?\s*=)")


def split_facts(text: str) -> list[str]:
    parts = [part.strip() for part in _BETWEEN.split(text) if part.strip()]
    if len(parts) > MOST_FACTS:
        raise InputError(f"too many facts: at most {MOST_FACTS} are read, and no law needs more than two")
    return parts


def quantity_of(text: str) -> str:
    """The quantity that a fact states, even if it is half typed; "" if that does not show yet."""
    try:
        return _read_name(tidy(text.partition("=")[0]), "")[0]
    except InputError:
        return ""


def read_fact(text: str) -> Fact:
    """One fact, where no unit may be typed."""
    fact, units = read_typed_fact(text)
    if typed := next(filter(None, units), ""):
        raise InputError(f"{quoted(text.strip())} is in {typed}: leave the unit out")
    return fact


def read_typed_fact(text: str, unit: str = "") -> tuple[Fact, list[str]]:
    """The fact as typed, and for each of its `powers` the unit that was typed there, or an empty text."""
    left, equals, right = text.partition("=")
    if not equals or "=" in right:
        hint = "put ; between facts" if equals else "write it as p(100)=0.9, B10=500 or mean=800"
        raise InputError(f"{quoted(text.strip())} is not {'one' if equals else 'a'} fact: {hint}")
    quantity, at, at_unit = _read_name(tidy(left), unit)
    if not right.strip():
        raise InputError(f"{quoted(text.strip())} needs a number after =")
    value, suffix = read_arithmetic(right, unit=unit)
    fact = Fact(quantity, value, at)
    power = 0 if suffix == "%" else -1 if suffix.startswith("/") else 1
    if suffix and power != fact.powers.get("value", 0):
        raise InputError(f"{quoted(right.strip())} has a unit that does not suit {fact.name}")
    units = {"at": at_unit, "value": suffix.lstrip("/")}
    return fact, [units[part] for part in fact.powers]


def _read_name(text: str, unit: str) -> tuple[str, float, str]:
    """The quantity, its argument, and the argument's unit."""
    if b_life := _B_LIFE.fullmatch(text):
        return "b_life", read_number(b_life[1]).value, ""
    found = _NAME.fullmatch(text)
    quantity = found and (_QUANTITY.get(found[1]) or _QUANTITY.get(found[1].casefold()))
    if not found or not quantity:
        raise InputError(f"{quoted(text)} is none of p(t), q(t), λ(t) or h(t), ω(t) or f(t), mean, median, sd, cv, B10")
    if quantity not in _OF_TIME:
        if found[2] is not None:
            raise InputError(f"{found[1]} takes no time in brackets")
        return quantity, 0.0, ""
    if not (found[2] or "").strip():
        raise InputError(f"{found[1]} needs its time, as in {found[1]}(100)")
    time, suffix = read_arithmetic(found[2], unit=unit)
    if suffix == "%" or suffix.startswith("/"):
        raise InputError(f"in {quoted(text)} the brackets must hold a time")
    return quantity, time, suffix
