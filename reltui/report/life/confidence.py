"""How a fit's bounds are worded: as a range, or with one side as a requirement is written."""

from reltui.core.numerics.confidence import Pair
from reltui.report.model.digits import chance, estimate_texts, supported_digits


def one_side(span: str, sided: str) -> str:
    """Of "1200 to ∞", what a lower bound says: "at least 1200". Two-sided bounds stay as they are."""
    if sided == "both" or not span:
        return span
    low, high = span.split(" to ")
    if sided == "lower":
        return "no lower limit" if low in ("0", "-∞") else f"at least {low}"
    return "no upper limit" if high == "∞" else f"at most {high}"


def bounded_texts(value: float, bounds: Pair | None, sided: str) -> tuple[str, str]:
    """An estimate and its bounds, to the digits that the bounds support: "1850" and "at least 1200"."""
    text, span = estimate_texts(value, bounds)
    return text, one_side(span, sided)


def chance_span(value: float, bounds: Pair | None, sided: str) -> str:
    digits = min(supported_digits(value, bounds), 6)
    return one_side(" to ".join(chance(bound, digits=digits) for bound in bounds or ()), sided)
