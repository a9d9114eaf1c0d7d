"""Which unit of time an analysis works in, and typed times and rates brought into it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from reltui.analyses.declaration.fields import Field, FieldErrors, ParsedFields
from reltui.core import checks
from reltui.core.errors import InputError
from reltui.reading.typed.units import DEFAULT_UNIT, conversion, converts_exactly, known_unit, same_unit, short_unit
from reltui.report.model.digits import number
from reltui.report.model.report import listed

# A converted number outside this range has overflowed, or lost digits to underflow.
SMALLEST, LARGEST = 1e-307, 1e308


class UnitContext(NamedTuple):
    """What decides the unit, besides the fields."""

    chosen: str = ""
    of_data: str = ""
    on_screen: bool = False
    # What the numbers of a file are called in a note, if the analysis reads one.
    file_holds: str = ""


class Converted(NamedTuple):
    typed: ParsedFields
    unit: str
    # Doubts about the unit, which every figure rests on, and then the conversions that were made.
    cautions: list[str]
    notes: list[str]


def in_one_unit(fields: Sequence[Field], typed: ParsedFields, context: UnitContext) -> Converted:
    unit, cautions = choose_unit(fields, typed, context)
    notes = []
    values, errors = dict(typed.values), {}
    for field in fields:
        units = typed.units.get(field.name, ())
        if all(same_unit(given, unit) for given in units if given):
            continue
        convert = _facts_converted if field.kind == "facts" else _numbers_converted
        try:
            values[field.name], conversions = convert(field, typed, unit, context)
            notes += conversions
        except InputError as error:
            errors[field.name] = InputError(error.problem, field=field.name)
    if errors:
        raise FieldErrors(errors)
    return Converted(typed._replace(values=values), unit, cautions, notes)


def _numbers_converted(field: Field, typed: ParsedFields, unit: str, context: UnitContext) -> tuple[object, list[str]]:
    value, power = typed.values[field.name], _power(field, typed)
    pairs = list(zip(value if field.kind == "times" else (value,), typed.units[field.name], strict=True))
    results = tuple(_convert(field, one, given or unit, unit, power, context) for one, given in pairs)
    return results if field.kind == "times" else results[0], [_conversion_note(field, pairs, results, unit, power)]


def _facts_converted(field: Field, typed: ParsedFields, unit: str, context: UnitContext) -> tuple[object, list[str]]:
    """Each time and rate in a fact is converted as a field of its own would be."""
    facts, notes, units = [], [], iter(typed.units[field.name])
    for fact in typed.values[field.name]:
        for part, power in fact.powers.items():
            value, given = getattr(fact, part), next(units) or unit
            if not same_unit(given, unit):
                alone = field._replace(kind="time" if power > 0 else "rate", check=checks.finite)
                result = _convert(alone, value, given, unit, power, context)
                notes.append(_conversion_note(alone, [(value, given)], [result], unit, power))
                fact = replace(fact, **{part: result})
        facts.append(fact)
    return tuple(facts), notes


def choose_unit(fields: Sequence[Field], typed: ParsedFields, context: UnitContext) -> tuple[str, list[str]]:
    """The unit that the user set, else the data's. Else a screen is in hours, and a command in the unit typed."""
    chosen, of_data = context.chosen, context.of_data
    if chosen and of_data and not same_unit(chosen, of_data):
        return chosen, [f"The data say {of_data}, but the unit is set to {chosen}. Their numbers were not converted."]
    stated = [(name, unit) for name, units in typed.units.items() for unit in units if unit]
    if chosen or of_data or not stated:
        return chosen or of_data or DEFAULT_UNIT, []
    first, bare = stated[0][1], _without_a_unit(fields, typed, context)
    if context.on_screen:
        # Kilometres or cycles can name the unit, as long as that gives no other number a new meaning.
        return DEFAULT_UNIT if bare or converts_exactly(first, DEFAULT_UNIT) else first, []
    if not bare:
        return first, []
    for name, unit in stated:
        if not same_unit(unit, first) and converts_exactly(unit, first):
            raise InputError(
                f"both {first} and {unit} are used, so give --unit to say which is meant for {', '.join(bare)}",
                field=name,
            )
    return first, [
        f"Time is in {first}, as typed, so parameters and data are taken to be in {first} too. "
        f"That goes for {', '.join(bare)}, with no unit given. "
        "If that is wrong, give the right unit with --unit, and what was typed is converted."
    ]


def _without_a_unit(fields: Sequence[Field], typed: ParsedFields, context: UnitContext) -> list[str]:
    """The inputs whose meaning depends on the unit of time, and that do not name one."""
    bare = [context.file_holds] if context.file_holds else []
    for field in fields:
        value = typed.values.get(field.name)
        if field.hides_unit and value is not None:
            bare.append(field.label)
        elif field.kind == "facts" and value:
            if not all(typed.units[field.name]):
                bare.append(field.label)
        elif field.kind in ("time", "times", "rate") and value:
            numbers = value if field.kind == "times" else (value,)
            if any(one and not unit for one, unit in zip(numbers, typed.units[field.name], strict=True)):
                bare.append(field.label)
    return bare


def _power(field: Field, typed: ParsedFields) -> float:
    """The power of time that the field is measured in."""
    if field.per_power:
        if typed.values[field.per_power] is None:
            problem = f"a rate cannot be converted while the {field.per_power} is unknown: leave its unit out"
            raise InputError(problem, field=field.name)
        return -float(typed.values[field.per_power])
    return -1.0 if field.kind == "rate" else 1.0


def _convert(field: Field, value: float, given: str, unit: str, power: float, context: UnitContext) -> float:
    if same_unit(given, unit):
        return value
    factor = conversion(given, unit)
    if factor is None or not converts_exactly(given, unit):
        why = "the two do not convert" if factor is None else "a month has no fixed length"
        where = "the data are" if context.of_data and not context.chosen else "time is"
        remedy = "change the unit of time" if context.on_screen else "change --unit"
        raise InputError(f"this is in {given}, but {where} in {unit}, and {why}: give it in {unit}, or {remedy}")
    try:
        # Fifteen digits drop the factor's rounding, so that 6 min is the 0.1 h that a table has.
        result = float(f"{value * factor**power:.15g}")
    except OverflowError:
        result = math.inf
    if value and not SMALLEST < abs(result) < LARGEST:
        raise InputError(f"in {unit} this falls outside 1e-307 to 1e308")
    return float(field.check(field.name, result))


def _conversion_note(
    field: Field, pairs: Sequence[tuple[float, str]], results: Sequence[float], unit: str, power: float
) -> str:
    def written(value: float, name: str) -> str:
        if field.kind != "rate":
            return f"{number(value)} {short_unit(name)}"
        return f"{number(value)} /{short_unit(name)}" + ("" if power == -1 else f"^{number(-power)}")

    changes = [
        f"{written(value, given)} = {written(result, unit)}"
        for (value, given), result in zip(pairs, results, strict=True)
        if given and not same_unit(given, unit)
    ]
    names = {known_unit(unit), *(given for _, given in pairs)}
    year = " (a year is 365 days)" if "years" in names and "months" not in names else ""
    return f"{field.label} was converted to {unit}: {listed(changes, ', ')}{year}."
