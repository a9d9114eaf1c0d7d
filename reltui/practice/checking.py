"""Whether a typed answer is right, and if it is not, which common slip it looks like."""

from collections.abc import Iterator
from typing import NamedTuple

from reltui.core.errors import InputError
from reltui.practice.exercise import Exercise
from reltui.practice.problem import Answer, Slip
from reltui.reading.options import quoted
from reltui.reading.typed.arithmetic import read_arithmetic
from reltui.reading.typed.units import conversion, converts_exactly

# In units of the third digit: a half for the last rounding, and a little for those on the way.
ALLOWED_ERROR = 0.6
# A miss by less than this share is more likely rounding than method.
CLOSE = 0.02

RULE = (
    "Give each answer to three significant digits, and keep five on the way. "
    "For a reliability or an availability above 0.9, give enough to show three digits of 1 minus it."
)


class Verdict(NamedTuple):
    right: bool
    said: str


def _allowed_error(value: float) -> float:
    # Read from the text, since 1 − 0.9 is just under 0.1.
    power = int(f"{value:.9e}".partition("e")[2])
    return float(f"{ALLOWED_ERROR}e{power - 2}")


def tolerance(answer: Answer) -> float:
    """How far a right answer may be from the value. For a reliability near 1 the digits are those of q."""
    return _allowed_error(min(answer.value, 1 - answer.value) if answer.kind == "p" else answer.value)


def check(exercise: Exercise, answer: Answer, typed: str) -> Verdict:
    """`typed` may be arithmetic, and have a unit. If it is no number, that is an InputError and not a wrong answer."""
    given = _read(answer, typed)
    if abs(given - answer.value) <= tolerance(answer):
        return Verdict(True, "Right.")
    return Verdict(False, _what_is_wrong(exercise, answer, given))


def _read(answer: Answer, typed: str) -> float:
    if not typed.strip():
        raise InputError("a number is needed")
    value, unit = read_arithmetic(typed)
    if not unit or (unit == "%" and answer.kind):
        return value
    is_rate, name = unit.startswith("/"), unit.lstrip("/")
    factor = conversion(name, "hours")
    if not answer.unit or is_rate != answer.unit.startswith("/") or not factor or not converts_exactly(name, "hours"):
        remedy = f"give it in {answer.unit}" if answer.unit else "it is a plain number"
        raise InputError(f"{quoted(typed.strip())} has a unit that does not suit this answer: {remedy}")
    return value / factor if is_rate else value * factor


def _what_is_wrong(exercise: Exercise, answer: Answer, given: float) -> str:
    value, miss = answer.value, abs(given - answer.value)
    if answer.kind == "p" and value > 0.9 and given in [round(value, places) for places in (0, 2, 3, 4, 5)]:
        return "Too few digits: near 1, give enough to show three of 1 minus it."
    slips = [*(slip for slip in exercise.slips if slip.name == answer.name), *_general_slips(answer)]
    matching = [slip for slip in slips if abs(given - slip.value) <= min(_allowed_error(slip.value), miss)]
    if matching:
        return min(matching, key=lambda slip: abs(given - slip.value)).hint
    if answer.kind and 1 < given <= 100 and abs(given / 100 - value) <= _allowed_error(value):
        return "Off by a power of ten: if it is a percentage, type the % sign."
    if any(abs(given / 10.0**power - value) <= _allowed_error(value) for power in range(-12, 13) if power):
        return "The digits are right, but it is off by a power of ten."
    if answer.kind and not 0 <= given <= 1:
        return "A probability lies between 0 and 1."
    if given < 0:
        return "It cannot be negative: look for a lost minus sign."
    if miss <= CLOSE * (min(value, 1 - value) if answer.kind == "p" else value):
        return "Close, but not to three digits. Keep more digits on the way."
    return "Not right. The working shows the way, a step at a time."


def _general_slips(answer: Answer) -> Iterator[Slip]:
    if answer.kind == "p":
        yield Slip(answer.name, 1 - answer.value, "That is q, the chance of failing, in place of p.")
    elif answer.kind == "q":
        yield Slip(answer.name, 1 - answer.value, "That is p, the chance of working, in place of q.")
    elif answer.unit == "h":
        yield Slip(answer.name, 1 / answer.value, "That is a rate, where a time is asked for.")
    elif answer.unit == "/h":
        yield Slip(answer.name, 1 / answer.value, "That is a time, where a rate is asked for.")
