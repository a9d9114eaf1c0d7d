"""How a fit's bounds are worded: as a range, or with one side as a requirement is written."""

import math
from collections.abc import Callable
from functools import partial

from reltui.core.laws.law import Law
from reltui.core.numerics.confidence import Pair
from reltui.report.model.digits import chance, number, supported_digits, with_zeros
from reltui.report.model.report import Figure

# A probability is never written to more digits than this.
MOST_CHANCE_DIGITS = 6


def sets_a_limit(bounds: Pair, sided: str) -> bool:
    """Whether a one-sided bound is closed."""
    return bounds[0] not in (0, -math.inf) if sided == "lower" else bounds[1] < math.inf


def bounds_text(bounds: Pair | None, sided: str, write: Callable[[float], str]) -> str:
    """Such as "1200 to 2500", or for a lower bound "at least 1200"."""
    if bounds is None or sided == "both":
        return " to ".join(map(write, bounds or ()))
    if not sets_a_limit(bounds, sided):
        return f"no {sided} limit"
    return f"at least {write(bounds[0])}" if sided == "lower" else f"at most {write(bounds[1])}"


def bounded_figure(
    id: str, label: str, symbol: str, value: float, unit: str, bounds: Pair | None, sided: str
) -> Figure:
    """An estimate and its bounds, to the digits that the bounds support."""
    write = partial(with_zeros, digits=supported_digits(value, bounds))
    return Figure(id, label, symbol, write(value), value, unit, bounds, bounds_text(bounds, sided, write))


def reliability_figure(id: str, law: Law, time: float, bounds: Pair | None, sided: str) -> Figure:
    value = law.reliability(time)
    write = partial(chance, digits=min(supported_digits(value, bounds), MOST_CHANCE_DIGITS))
    text = write(value, law.unreliability(time))
    return Figure(id, f"p({number(time)})", "", text, value, "", bounds, bounds_text(bounds, sided, write))
