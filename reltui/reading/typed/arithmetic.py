"""Arithmetic as a student types it: `-ln(0.93)/150`, `3*8760 h`. It is parsed here, and never run as code.

It is worked in decimals, so that 0.1*30 is a whole number and 1 − exp(−1e-12) keeps its digits.
"""

import decimal
import math
import re
from collections.abc import Callable
from decimal import Decimal

from reltui.core.errors import InputError
from reltui.reading.options import quoted
from reltui.reading.typed.numbers import MOST_CHARACTERS, Number, in_range, read_number, tidy, unit_suffix

# How deep brackets, signs and powers may be nested.
DEEPEST = 30
_DIGITS = 50

_CONSTANTS = {
    "pi": Decimal("3.1415926535897932384626433832795028841971693993751"),
    "e": Decimal("2.7182818284590452353602874713526624977572470937000"),
}
_FUNCTIONS: dict[str, Callable[[Decimal], Decimal]] = {
    "ln": Decimal.ln,
    "log10": Decimal.log10,
    "lg": Decimal.log10,
    "exp": Decimal.exp,
    "sqrt": Decimal.sqrt,
    "gamma": lambda value: Decimal(math.gamma(value)),
}
# A pattern for the words that arithmetic knows, as against the name of a unit.
WORD = rf"(?i:{'|'.join([*_FUNCTIONS, 'log', *_CONSTANTS])})(?![^\W\d])"

_LITERAL = r"[0-9.,]*[0-9][0-9.,]*(?:[ '][0-9]{3}(?![0-9])[0-9.,]*)*(?:[eEеЕ][+-]?[0-9]+)?"
_NAME = r"[^\W\d_]+(?:10)?"
_TIMES = r"\*|[xх](?![^\W\d])"
# A slash before any other word begins the unit of a rate.
_OVER = rf"/(?! ?(?!{WORD})[^\W\d])"
_SIGN_OF_ARITHMETIC = re.compile(rf".[-+]|[*/^(√]|[0-9)] ?[xх] ?[0-9(]|^[-+]?{WORD}|[0-9]{WORD}.|[0-9]pi")
_DATE = re.compile(r"(19|20)\d\d([-/])\d\d?\2\d\d?|\d\d?([-/])\d\d?\3(19|20)\d\d")


def read_arithmetic(text: str, *, unit: str = "") -> Number:
    """A number or a calculation, with any unit after it. `unit` is a user's own unit, which may follow too."""
    body = tidy(text).replace("**", "^").replace("÷", "/").replace("π", "pi")
    try:
        return read_number(text, unit=unit)
    except InputError:
        if not _SIGN_OF_ARITHMETIC.search(body):
            raise
    if len(body) > MOST_CHARACTERS:
        raise InputError(f"{quoted(body)} is too long: the limit is {MOST_CHARACTERS} characters")
    if _DATE.fullmatch(body):
        raise InputError(f"{quoted(body)} looks like a date, and a number is needed")
    traps = [decimal.Overflow, decimal.Underflow, decimal.InvalidOperation, decimal.DivisionByZero]
    parser = _Parser(body)
    try:
        with decimal.localcontext(decimal.Context(prec=_DIGITS, traps=traps)):
            value = parser.sum()
    except decimal.Underflow:
        raise parser.refusal("is too small: the limit is 1e-307") from None
    except (decimal.Overflow, OverflowError):
        raise parser.refusal("is too large: the limit is 1e308") from None
    suffix = parser.unit(unit)
    return Number(in_range(float(value), bool(value), text) + 0.0, suffix)


class _Parser:
    """Recursive descent: one method for each level of precedence, loosest first."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.rest = text
        self.depth = 0

    def refusal(self, problem: str) -> InputError:
        return InputError(f"{quoted(self.text)} {problem}")

    def take(self, pattern: str) -> str:
        """Move past the pattern if it comes next, and give what it matched."""
        found = re.match(pattern, self.rest)
        if not found:
            return ""
        self.rest = self.rest[found.end() :].lstrip()
        return found[0]

    def sum(self) -> Decimal:
        value = self.product()
        while sign := self.take("[+-]"):
            term = self.product()
            value = value + term if sign == "+" else value - term
        return value

    def product(self) -> Decimal:
        value = self.signed()
        while True:
            if self.take(_TIMES):
                value *= self.signed()
            elif self.take(_OVER):
                value /= self.divisor()
            else:
                return value

    def divisor(self) -> Decimal:
        # On paper 2*10^3 is one number; to a calculator it is two factors.
        if re.match(rf"{_LITERAL} ?(?:{_TIMES}) ?10 ?\^", self.rest):
            raise self.refusal("may divide by the power of ten, or multiply by it: show which with brackets")
        value = self.signed()
        if not value:
            raise self.refusal("divides by zero")
        return value

    def signed(self) -> Decimal:
        self.depth += 1
        if self.depth > DEEPEST + 1:
            raise self.refusal(f"is nested too deeply: the limit is {DEEPEST} levels")
        if self.take("-"):
            value = -self.signed()
        elif self.take(r"\+"):
            value = self.signed()
        elif self.take("√"):
            value = self.apply("sqrt", self.signed())
        else:
            value = self.power()
        self.depth -= 1
        return value

    def power(self) -> Decimal:
        base = self.operand()
        if self.take("%"):
            base /= 100
        if not self.take(r"\^"):
            return base
        exponent = self.signed()
        if not base and exponent <= 0:
            raise self.refusal("divides by zero" if exponent else "has 0^0, which has no value")
        if base < 0 and exponent != exponent.to_integral_value():
            raise self.refusal("raises a negative number to a power that is not whole")
        return base**exponent

    def operand(self) -> Decimal:
        if literal := self.take(_LITERAL):
            return Decimal(repr(read_number(literal).value))
        if self.take(r"\("):
            return self.bracketed()
        name = self.take(_NAME).casefold()
        if not name:
            place = f"before {quoted(self.rest)}" if self.rest else "at its end"
            raise self.refusal(f"lacks a number {place}")
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name == "log":
            raise self.refusal("could mean either logarithm: write ln or log10")
        if name not in _FUNCTIONS:
            known = ", ".join([*_FUNCTIONS, *_CONSTANTS])
            raise self.refusal(f"is not a number: {quoted(name)} is none of {known}")
        if not self.take(r"\("):
            raise self.refusal(f"needs brackets after {name}, as in {name}(2)")
        return self.apply(name, self.bracketed())

    def bracketed(self) -> Decimal:
        value = self.sum()
        if self.take(r"\)"):
            return value
        raise self.misplaced() if self.rest else self.refusal("lacks a closing bracket")

    def apply(self, name: str, value: Decimal) -> Decimal:
        if name == "sqrt" and value < 0:
            raise self.refusal("takes the square root of a negative number")
        if name in ("ln", "log10", "lg") and value <= 0:
            raise self.refusal(f"takes the logarithm of {'a negative number' if value else 'zero'}")
        if name == "gamma" and not 0 < float(value) < math.inf:
            raise self.refusal("takes gamma of a number that is not between 0 and 171")
        return _FUNCTIONS[name](value)

    def unit(self, own_unit: str) -> str:
        """What is left after the calculation, which can only be a unit."""
        if not self.rest:
            return ""
        if re.fullmatch(rf"\(?(?:1 ?/|/)? ?(?!{WORD})[^\W\d_][^\d]*", self.rest):
            return unit_suffix(self.rest, self.text, own_unit)
        raise self.misplaced()

    def misplaced(self) -> InputError:
        if self.rest.startswith(")"):
            return self.refusal("closes a bracket that was not opened")
        if re.match(rf"[0-9(√]|{WORD}", self.rest):
            return self.refusal(f"lacks a sign such as * before {quoted(self.rest)}")
        return self.refusal(f"cannot be read from {quoted(self.rest)} on: only one unit may follow, at the end")
