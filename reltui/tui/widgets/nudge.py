"""PgUp and PgDn: the next round number above or below."""

from decimal import Decimal

from reltui.analyses.declaration.fields import Field, probability, read_field
from reltui.core import checks
from reltui.core.errors import InputError
from reltui.reading.typed.lists import split_list
from reltui.report.model.digits import number

# Going towards zero from a power of ten, the step is that of the decade below.
_JUST_UNDER_ONE = Decimal("0.999999")


def _step(value: Decimal, direction: int, least: Decimal) -> Decimal:
    """One in the second significant digit, so that a step up and a step down cancel."""
    size = abs(value) * (_JUST_UNDER_ONE if (value > 0) != (direction > 0) else 1)
    return value + direction * max(Decimal(10) ** (size.adjusted() - 1) if value else Decimal("0.1"), least)


def _last_fact_nudged(field: Field, text: str, direction: int, unit: str) -> str:
    try:
        facts, _ = read_field(field, text, unit)
    except InputError:
        return text
    if not facts:
        return text
    before, equals, value = text.rpartition("=")
    kind = {1: "time", -1: "rate"}.get(facts[-1].powers.get("value"), "number")
    alone = probability("", "", "") if facts[-1].quantity.endswith("reliability") else Field("", "", "", kind)
    return before + equals + nudged(alone, value, direction, unit)


def nudged(field: Field, text: str, direction: int, unit: str = "") -> str:
    """The text one step on; unchanged if it is no number, or the step would leave the field's range."""
    if field.choices:
        index = field.choices.index(text) if text in field.choices else 0
        return field.choices[(index + direction) % len(field.choices)]
    if field.kind in ("pairs", "date"):
        before, equals, last = text.rpartition("=")
        return before + equals + nudged(Field("", "", "", check=checks.finite), last, direction)
    if field.kind == "facts":
        return _last_fact_nudged(field, text, direction, unit)
    typed = text.strip() or field.default
    try:
        rest = split_list(typed, unit)[1:] if field.kind == "times" else []
        read, units = read_field(field, typed, unit)
        units = [name for name in units[:1] if name]
        value = Decimal(repr(read[0] if field.kind == "times" else read))
        if field.kind == "probability" and value >= Decimal("0.9") and (direction > 0 or value > Decimal("0.9")):
            # Near 1 it is the distance from 1 that matters, in its first digit.
            gap = 1 - value
            value = 1 - _step(
                gap, -direction, Decimal(10) ** (gap * (_JUST_UNDER_ONE if direction > 0 else 1)).adjusted()
            )
        else:
            value = _step(value, direction, Decimal(field.kind == "whole"))
        moved = " ".join([number(float(value), 15), *(f"/{name}" if field.kind == "rate" else name for name in units)])
        read_field(field, moved, unit)
    except InputError:
        return text
    return "; ".join([moved, *rest])
