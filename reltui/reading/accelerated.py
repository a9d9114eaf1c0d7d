"""An accelerated test: life data with a column for each stress, and the texts that name the stresses and use level."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from reltui.core.accelerated.stress import MOST_STRESSES, RELATIONS, Stress, StressData, in_scale, scale_in, stress_data
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.reading.life.counts import refuse_running_counts
from reltui.reading.life.data import LIFE_ROLES, life_rows, read_life_as
from reltui.reading.options import ReadOptions, quoted
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns, column_index, column_named
from reltui.reading.roles.layout import Role
from reltui.reading.roles.records import Records
from reltui.reading.table.headers import read_header, words
from reltui.reading.table.table import Table
from reltui.reading.typed.numbers import read_number, tidy

_TEMPERATURE = re.compile(r"\b(temp(erat\w*|[ckf])?|celsius|kelvins?|fahrenheit|deg ?[ckf]|температур\w*)\b")
_LOAD = re.compile(
    r"\b(volt(s|age)?|kilovolts|kv|v|amps|amperes|load|stress|strain|pressure|[kmg]pa|[kp]si|force|kn|torque|rpm"
    r"|vibration|grms|humidity|rh|напряжение|нагрузка|давление|влажность)\b"
)
_UNITS = {"volts": "V", "v": "V", "kilovolts": "kV", "kv": "kV", "mpa": "MPa", "rpm": "rpm"}
_WITH_UNIT = re.compile(r"(.*[0-9.,]) ?([^0-9.,]*)")
# A column with more values than this does not make a file look like an accelerated test.
_MOST_OFFERED_LEVELS = 20


def _is_temperature(header: str) -> bool:
    bare = re.search(r"[°º˚] ?[CFKС]|[℃℉]|^T[ _]*[(\[]?[CFK][)\]]?$", header)
    return bool(bare or _TEMPERATURE.search(words(header)))


def _split(text: str) -> tuple[float, str]:
    """A stress and any unit after it."""
    found = _WITH_UNIT.fullmatch(tidy(text.replace("º", "°").replace("˚", "°")))
    if not found:
        raise InputError(f"{quoted(text)} is not a number" if text else "a number is needed")
    return read_number(found[1]).value, found[2].strip()


def stress_columns(table: Table) -> dict[int, str]:
    """The columns that could be stresses, each with the relation that its header suggests, if any. Those come first."""
    found = {}
    for index, (header, cells) in enumerate(zip(table.headers, table.columns, strict=True)):
        suggested = "arrhenius" if _is_temperature(header) else "power" if _LOAD.search(words(header)) else ""
        if not suggested and (
            cells.kind != "number" or any(read_header(header).means(*role.known_as) for role in LIFE_ROLES)
        ):
            continue
        if suggested == "power" and (cells.values <= 0).any():
            suggested = "linear"
        if len({text for text in cells.distinct[0] if re.search("[0-9]", text)}) > 1:
            found[index] = suggested
    return dict(sorted(found.items(), key=lambda pair: not pair[1]))


def has_stress_levels(table: Table) -> bool:
    """Whether a header names a stress, and its column has a few levels, as in a planned test."""
    if not any(_is_temperature(header) or _LOAD.search(words(header)) for header in table.headers):
        return False
    most = min(_MOST_OFFERED_LEVELS, len(table) - 1)
    return any(len(table.columns[i].distinct[0]) <= most for i, relation in stress_columns(table).items() if relation)


def _pairs(text: str) -> list[tuple[str, str]]:
    """`a=1; b=2` as names and values. A part with no = has an empty name."""
    parts = (part.rpartition("=") for part in text.split(";") if part.strip())
    return [(name.strip(), value.strip()) for name, _, value in parts]


def read_relations(table: Table, text: str) -> dict[str, str]:
    """Each stress's relation, by the name that the user gave its column."""
    relations, taken = {}, set()
    for name, relation in _pairs(text):
        if not name:
            raise InputError(f"give a column and its relation, such as {relation}=power", field="stress")
        index = column_index(table, name, "stress")
        if relation.casefold() not in RELATIONS:
            raise InputError(f"the relation is arrhenius, power or linear, not {quoted(relation)}", field="stress")
        if index in taken:
            raise InputError(f"the column {quoted(name)} is given twice", field="stress")
        relations[name] = relation.casefold()
        taken.add(index)
    if len(relations) > MOST_STRESSES:
        raise InputError(f"a test can have at most {MOST_STRESSES} stresses", field="stress")
    return relations


def use_texts(table: Table, names: Sequence[str], text: str) -> tuple[dict[str, str], list[str]]:
    """The text of each stress's use level, and the parts that belong to none. Bare values go in the stresses' order."""
    by_column = {column_named(table, name): name for name in names}
    texts, strays = {}, []
    for place, (name, value) in enumerate(_pairs(text)):
        in_order = names[place] if place < len(names) else None
        stress = by_column.get(column_named(table, name)) if name else in_order
        if stress is None:
            strays.append(name or value)
        elif stress in texts:
            raise InputError(f"the use level of {stress} is given twice", field="use")
        else:
            texts[stress] = value
    return texts, strays


def read_use(stress: Stress, text: str) -> float:
    """A use level in its column's scale. A temperature may have a scale of its own."""
    try:
        value, unit = _split(text)
        return stress.checked_use(_in_unit_of(stress, value, unit))
    except InputError as error:
        raise InputError(error.problem, field="use") from None


def _in_unit_of(stress: Stress, value: float, unit: str) -> float:
    if unit in ("", stress.unit) or (not stress.unit and unit.casefold() in stress.name.casefold().split()):
        return value
    if scale_in(unit) and stress.unit and scale_in(stress.unit) == stress.unit:
        return in_scale(value, scale_in(unit), stress.unit)
    # "kv" is kV, but mV is not MV.
    if unit[1:].casefold() == stress.unit[1:].casefold() and unit[0].replace("K", "k") == stress.unit[:1]:
        return value
    known = f"{stress.name} is in {stress.unit}" if stress.unit else f"the header of {stress.name} names no unit"
    raise InputError(f"this is in {unit}, but {known}: give the number alone, in the column's own unit")


def read_accelerated(table: Table, options: ReadOptions, relations: Mapping[str, str]) -> Records[StressData]:
    roles = {name: "stress" if not place else f"stress_{place + 1}" for place, name in enumerate(relations)}

    def build(columns: Columns) -> StressData:
        read = [_stress(columns, role, name, relations[name]) for name, role in roles.items()]
        refuse_running_counts(columns, "levels")
        rows, life = life_rows(columns)
        by_entry = [column if rows.row is None else column[rows.row] for _, column in read]
        return stress_data(life, [stress for stress, _ in read], by_entry)

    claimed = {Role(role, "a stress"): column_named(table, name) or 0 for name, role in roles.items()}
    return read_life_as(table, options, build, claimed)


def _stress(columns: Columns, role: str, name: str, relation: str) -> tuple[Stress, Array]:
    header, cells = columns[role].heading, columns[role].cells
    in_cells = {}
    if cells.kind != "number" or any(form.unit for form in cells.forms):
        texts, codes = cells.distinct
        for code, text in enumerate(texts):
            try:
                in_cells[code] = _split(text)
            except InputError as error:
                raise columns.error(int(np.argmax(codes == code)), role, error.problem) from None
    unit = next((unit for _, unit in in_cells.values() if unit), "")
    if relation == "arrhenius" or _is_temperature(header):
        unit = scale_in(header) or scale_in(unit)
    elif bracketed := re.search(r"[(\[]([^)\]]{1,12})[)\]]", header):
        unit = bracketed[1].strip()
    assumed = relation == "arrhenius" and not unit
    last_word = re.split(r"[\W_]+", header.casefold())[-1]
    stress = Stress(name, relation, "°C" if assumed else unit or _UNITS.get(last_word, ""))
    if in_cells:
        column = _with_units(columns, role, stress, in_cells)
    else:
        columns.refuse_first(cells.are("text", "malformed"), role, "a stress must be a number")
        column = values.numbers(columns, role, timed=False)
    with columns.locating():
        stress.check(role, column)
    if assumed:
        columns.warn(f"{columns[role].subject} was taken to be in °C. If it is not, add (K) or (°F) to its header.")
    return stress, column


def _with_units(columns: Columns, role: str, stress: Stress, in_cells: Mapping[int, tuple[float, str]]) -> Array:
    codes, levels = columns[role].cells.distinct[1], []
    for code, (value, unit) in in_cells.items():
        try:
            levels.append(_in_unit_of(stress, value, unit))
        except InputError as error:
            raise columns.error(int(np.argmax(codes == code)), role, error.problem) from None
    return np.asarray(np.array(levels)[codes])
