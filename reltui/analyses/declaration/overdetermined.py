"""Where typed facts would overdetermine a law, a screen sets parameters aside until the facts are deleted.

A text that is set aside stays among the values, under a name that no field has, so it is saved and undone with them.
"""

from collections.abc import Mapping, Sequence

from reltui.analyses.declaration.fields import Field
from reltui.core.errors import InputError

_ASIDE = " set aside"
# The parameters that a quantity would only repeat or contradict.
_REPEATED_BY = {"mean": ("mean",), "sd": ("sd", "variance"), "cv": ("shape", "sigma")}


def without_surplus_parameters(
    fields: Sequence[Field], values: Mapping[str, str], edited: Field, example: Mapping[str, str]
) -> dict[str, str]:
    """The values after an edit. The parameter that was just typed is never set aside."""
    parameters = [field for field in fields if field.found_by]
    values = {name: text for name, text in values.items() if name not in (edited.name + _ASIDE, edited.twin + _ASIDE)}
    if not parameters or not (edited.found_by or edited.kind == "facts"):
        return values
    were_aside = [field.name for field in parameters if field.name + _ASIDE in values]
    if edited.kind == "facts":
        for name in were_aside:
            values[name] = values.pop(name + _ASIDE)
    quantities = _quantities(values.get(parameters[0].found_by, ""))
    repeated = {name for quantity in quantities for name in _REPEATED_BY.get(quantity, ())}
    needed = len({frozenset((field.name, field.twin)) for field in parameters})
    filled = [field.name for field in reversed(parameters) if values.get(field.name, "").strip()]
    # What a fact repeats is set aside first, then what the user never typed, and a scale before a shape.
    movable = sorted(
        (name for name in filled if name != edited.name),
        key=lambda name: (name not in repeated, values[name] != example.get(name), name not in were_aside),
    )
    for name in movable[: max(len(filled) + len(quantities) - needed, 0)]:
        values[name + _ASIDE] = values.pop(name)
    return values


def _quantities(text: str) -> list[str]:
    """What each fact is of, or an empty text while that cannot be read."""
    if not text.strip():
        return []
    from reltui.reading.typed.facts import quantity_of, split_facts

    try:
        return [quantity_of(part) for part in split_facts(text)]
    except InputError:
        return [""] * text.count("=")
