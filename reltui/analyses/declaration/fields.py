"""The fields of an analysis, and reading their texts."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from reltui.analyses.declaration.inputs import Inputs
from reltui.core import checks
from reltui.core.errors import InputError
from reltui.reading.options import Question, quoted
from reltui.reading.typed.arithmetic import read_arithmetic
from reltui.reading.typed.lists import split_list


class Field(NamedTuple):
    """One input: an option of the command, and a line of the screen's form.

    `kind` is "number", "whole", "probability", "time", "times" (several), "rate", "facts", "choice" or "flag";
    "column", one of the table's; or "date" or "pairs" (COLUMN=VALUE parts), which the analysis reads itself.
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
    # A screen folds it away under "More".
    more: bool = False
    # A screen refuses it when empty, though the command can do without it.
    expected: bool = False
    # The other way to give the same thing; exactly one of the two is needed.
    twin: str = ""
    # The option, if it is shared with another field as `--between A B` is.
    shared_option: str = ""
    choices: tuple[str, ...] = ()
    # It describes one set of data, so a screen empties it when other data come.
    of_data: bool = False
    # For a rate that is per a power of time, as Weibull's is: the field that holds the power.
    per_power: str = ""
    # It takes no unit, yet its meaning depends on the unit of time, as that of a mean of ln t does.
    hides_unit: bool = False
    # The field of facts from which it can be found, if it is left empty.
    found_by: str = ""
    # The question that Enter asks of the screen's inputs, where the choices depend on the data.
    pick: Callable[[Inputs], Question] | None = None

    @property
    def option(self) -> str:
        return f"--{(self.shared_option or self.name).replace('_', '-')}"


def choice(name: str, label: str, help: str, choices: Sequence[str], more: bool = False) -> Field:
    """The first choice is the default."""
    return Field(name, label, help, "choice", default=choices[0], more=more, choices=tuple(choices))


def column(name: str, label: str, help: str) -> Field:
    """It names a column of the table, or none. A screen adds the table's columns to its choices."""
    return Field(name, label, help, "column", default="none", choices=("none",), of_data=True)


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
        "start", labels[0], f"{what} between these two times", "time", check, shared_option="between", **settings
    )
    return start, start._replace(name="end", label=labels[1])


CONFIDENCE = probability("confidence", "Confidence", "the confidence level of the bounds", default="0.95", more=True)


class FieldErrors(InputError):
    """Every field that could not be read. As an error, it is the first of them."""

    def __init__(self, errors: Mapping[str, InputError]) -> None:
        first = next(iter(errors.values()))
        super().__init__(first.problem, field=first.field)
        self.errors = errors


class ParsedFields(NamedTuple):
    """The values of the fields that could be read, and the errors of the others."""

    values: dict[str, Any]
    errors: dict[str, InputError]
    # For each number of a field, the unit that was typed after it, or "".
    units: dict[str, list[str]]


def read_fields(fields: Sequence[Field], texts: Mapping[str, str], unit: str, on_screen: bool) -> ParsedFields:
    """Nothing is converted yet: the analysis's unit may depend on the data."""
    typed = ParsedFields({}, {}, {})
    for field in fields:
        text = texts.get(field.name, "").strip() or field.default
        try:
            if text:
                typed.values[field.name], typed.units[field.name] = read_field(field, text, unit)
            else:
                _check_empty(field, fields, texts, on_screen)
                typed.values[field.name] = () if field.kind == "times" else None
        except InputError as error:
            typed.errors[field.name] = InputError(error.problem, field=field.name)
    return typed


def _check_empty(field: Field, fields: Sequence[Field], texts: Mapping[str, str], on_screen: bool) -> None:
    if texts.get(field.found_by, "").strip("; "):
        return
    chosen_over_twin = field.twin and field.name in texts and field.twin not in texts
    if field.required or (field.expected and on_screen) or chosen_over_twin:
        raise InputError("a number is needed")
    partners = [other.name for other in fields if field.shared_option and other.shared_option == field.shared_option]
    if any(texts.get(name, "").strip() for name in partners):
        raise InputError("give both ends of the interval")


def read_field(field: Field, text: str, unit: str = "") -> tuple[Any, list[str]]:
    """A field's value, and for each of its numbers the unit that was typed after it, or an empty text."""
    if field.kind == "flag":
        return True, []
    if field.kind == "column":
        return "" if text == field.default else text, []
    if field.kind == "choice":
        return checks.one_of(field.name, text.casefold(), field.choices), []
    if field.kind in ("pairs", "date"):
        return text, []
    if field.kind == "facts":
        from reltui.reading.typed.facts import read_typed_fact, split_facts

        facts = [read_typed_fact(part, unit) for part in split_facts(text)]
        return tuple(fact for fact, _ in facts), [name for _, names in facts for name in names]
    values, units = [], []
    for part in split_list(text, unit) if field.kind == "times" else [text]:
        value, suffix = read_arithmetic(part, unit=unit)
        found = "probability" if suffix == "%" else "rate" if suffix.startswith("/") else "time"
        if suffix and found != field.kind.removesuffix("s"):
            raise InputError(f"{quoted(part.strip())} has a unit that does not suit this field")
        values.append(field.check(field.name, value))
        units.append("" if suffix == "%" else suffix.lstrip("/"))
    return tuple(values) if field.kind == "times" else values[0], units
