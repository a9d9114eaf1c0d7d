"""The fields of an analysis, and reading their texts."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from reltui.core import checks
from reltui.core.errors import InputError
from reltui.reading.numbers import read_number
from reltui.reading.options import quoted
from reltui.reading.units import same_unit

# What separates several values in one field. A space cannot, since it groups thousands.
LIST_SEPARATOR = ";"


class Field(NamedTuple):
    """One input: an option of the command, and a line of the screen's form.

    `kind` is "number", "whole", "probability", "time", "times" (several), "rate", "choice" or "flag".
    """

    name: str
    label: str
    help: str
    kind: str = "number"
    check: Callable[[str, Any], Any] = checks.positive
    required: bool = False
    # The text that stands in for an empty field, and what an empty field means if there is none.
    default: str = ""
    if_empty: str = ""
    # On screen: folded away under "More", and refused when empty though the command can do without it.
    more: bool = False
    expected: bool = False
    # The other way to give the same thing; exactly one of the two is needed.
    twin: str = ""
    # The option, if it is shared with another field as `--between A B` is.
    shared_option: str = ""
    choices: tuple[str, ...] = ()
    # It describes one set of data, so a screen empties it when other data come.
    of_data: bool = False

    @property
    def option(self) -> str:
        return f"--{(self.shared_option or self.name).replace('_', '-')}"


def choice(name: str, label: str, help: str, choices: Sequence[str], more: bool = False) -> Field:
    """The first choice is the default."""
    return Field(name, label, help, "choice", default=choices[0], more=more, choices=tuple(choices))


def probability(name: str, label: str, help: str, **settings: Any) -> Field:
    return Field(name, label, help, "probability", checks.probability, **settings)


def whole(name: str, label: str, help: str, least: int = 1, **settings: Any) -> Field:
    return Field(name, label, help, "whole", lambda name, value: checks.whole(name, value, least), **settings)


def between(
    what: str,
    check: Callable[[str, Any], float] = checks.non_negative,
    labels: tuple[str, str] = ("Start a", "End b"),
    **settings: Any,
) -> tuple[Field, Field]:
    start = Field(
        "start",
        labels[0],
        f"{what} between these two times",
        "time",
        check,
        shared_option="between",
        **settings,
    )
    return start, start._replace(name="end", label=labels[1])


CONFIDENCE = probability("confidence", "Confidence", "the two-sided confidence of bounds", default="0.95", more=True)


class Typed(NamedTuple):
    """The values of the fields that could be read, the errors of the others, and any unit typed after a number."""

    values: dict[str, Any]
    errors: dict[str, InputError]
    unit: str
    unit_field: str


def read_fields(fields: Sequence[Field], texts: Mapping[str, str], unit: str, on_screen: bool) -> Typed:
    values: dict[str, Any] = {}
    errors: dict[str, InputError] = {}
    typed_unit = unit_field = ""
    for field in fields:
        text = texts.get(field.name, "").strip() or field.default
        try:
            if not text:
                _check_empty(field, fields, texts, on_screen)
                values[field.name] = () if field.kind == "times" else None
                continue
            values[field.name], units = read_field(field, text, unit)
            for found in units:
                if not same_unit(found, unit or typed_unit or found):
                    raise InputError(
                        f"this is in {found}, but time is in {unit or typed_unit}: units are not converted"
                    )
                typed_unit, unit_field = found, field.name
        except InputError as error:
            errors[field.name] = InputError(error.problem, field=field.name)
    return Typed(values, errors, typed_unit, unit_field)


def _check_empty(field: Field, fields: Sequence[Field], texts: Mapping[str, str], on_screen: bool) -> None:
    if (
        field.required
        or (field.expected and on_screen)
        or (field.twin and field.name in texts and field.twin not in texts)
    ):
        raise InputError("a number is needed")
    partners = [other.name for other in fields if field.shared_option and other.shared_option == field.shared_option]
    if any(texts.get(name, "").strip() for name in partners):
        raise InputError("give both ends of the interval")


def read_field(field: Field, text: str, unit: str = "") -> tuple[Any, list[str]]:
    """A field's value, and the units that were typed after its numbers."""
    if field.kind == "flag":
        return True, []
    if field.kind == "choice":
        return checks.one_of(field.name, text.casefold(), field.choices), []
    parts = [part for part in text.split(LIST_SEPARATOR) if part.strip()] if field.kind == "times" else []
    values, units = [], []
    for part in parts or [text]:
        value, suffix = read_number(part, unit=unit)
        found = "probability" if suffix == "%" else "rate" if suffix.startswith("/") else "time"
        if suffix and found != field.kind.removesuffix("s"):
            raise InputError(f"{quoted(part.strip())} has a unit that does not suit this field")
        values.append(field.check(field.name, value))
        units += [suffix.lstrip("/")] * (suffix not in ("", "%"))
    return tuple(values) if field.kind == "times" else values[0], units
