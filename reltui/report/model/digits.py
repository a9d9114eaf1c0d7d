"""How numbers are written: to six significant digits or those that bounds support, and never rounded up to 100%."""

import math

from reltui.core.checks import LARGEST_COUNT

NONE = "—"
# The range of significant digits for an estimate.
FEWEST, MOST = 3, 12
# Closer to 1 than this, a probability has too many nines to read, and is written as 1 − x.
NEARLY_CERTAIN = 1e-10


def number(value: float | None, digits: int = 6) -> str:
    if value is None or math.isnan(value):
        return NONE
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if not value:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    mantissa, power = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa, int(exponent)
    # 0.0001 reads more easily than 1e-4, but 1.85679e-3 more easily than 0.00185679.
    if -2 <= power < max(digits, 6) or (-4 <= power < 0 and len(mantissa.lstrip("-")) < 4):
        plain = f"{float(mantissa + 'e' + exponent):.{max(digits - 1 - power, 0)}f}"
        return plain.rstrip("0").rstrip(".") if "." in plain else plain
    return f"{mantissa}e{power}"


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")


def whole(value: float | None) -> str:
    return number(value) if value is None or not abs(value) < LARGEST_COUNT else f"{value:.0f}"


def chance(value: float | None, complement: float | None = None, digits: int = 6) -> str:
    """A probability. Close to 1 it gets the digits that show how close; `complement` is 1 − it, if known better."""
    if value is None:
        return NONE
    rest = 1 - value if complement is None else complement
    if not 0 < rest < 10.0 ** (2 - digits):
        return number(value, digits)
    if rest < NEARLY_CERTAIN:
        return f"1 − {number(rest, 3)}"
    return f"{1 - rest:.{max(digits, 1 - math.floor(math.log10(rest)))}f}".rstrip("0")


def percent(share: float, digits: int = 3) -> str:
    text = number(100 * share, digits)
    return f"{number(100 * share, MOST) if text == '100' else text}%"


def span(low: float, high: float, digits: int = 4) -> str:
    """A pair of bounds, with as many digits as it takes to tell them apart."""
    while digits < MOST and low != high and number(low, digits - 1) == number(high, digits - 1):
        digits += 1
    return f"{number(low, digits)} to {number(high, digits)}"


def supported_digits(value: float, bounds: tuple[float, float] | None) -> int:
    """The significant digits that reach the second digit of the distance to the nearer bound; at least three."""
    margins = [abs(bound - value) for bound in bounds or () if 0 < abs(bound - value) < math.inf]
    if not margins or not value:
        return FEWEST
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(min(margins))) + 2
    return min(max(digits, FEWEST), MOST)


def estimate_texts(value: float, bounds: tuple[float, float] | None) -> tuple[str, str]:
    """An estimate and its bounds, to the digits that the bounds support: "2.10" and "1.50 to 2.79"."""
    digits = supported_digits(value, bounds)
    return with_zeros(value, digits), " to ".join(with_zeros(bound, digits) for bound in bounds or ())


def with_zeros(value: float, digits: int) -> str:
    """As `number`, but the last zeros stay, since they say how well the value is known."""
    text = number(value, digits)
    if not value or not math.isfinite(value):
        return text
    mantissa, e, power = text.partition("e")
    missing = digits - len(mantissa.replace(".", "").lstrip("-0"))
    if missing <= 0:
        return text
    point = "" if "." in mantissa else "."
    return f"{mantissa}{point}{'0' * missing}{e}{power}"


def operand(value: float | None) -> str:
    """A number as it stands inside a formula."""
    text = number(value)
    return f"({text})" if text.startswith("-") or "e" in text else text


def counted(count: float, noun: str) -> str:
    return f"{whole(count)} {noun}{'' if count == 1 else 's'}"
