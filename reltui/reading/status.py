"""Which rows failed: status words, and flags whose meaning depends on their header."""

import re
from collections.abc import Iterable

import numpy as np

from reltui.core.checks import Mask
from reltui.reading.columns import Columns
from reltui.reading.headers import (
    MEANS_EITHER,
    MEANS_FAILED,
    MEANS_SUSPENDED,
    Role,
    names,
    split_header,
    words,
)
from reltui.reading.options import Question, quoted
from reltui.reading.table import NumberCells

_FAILED = names(
    "f, fail, failed, failure, fails, dead, died, broken, event, exact, uncensored, "
    "отказ, отказал, отказала, отказало, о, неисправен, сломан"
)
_SUSPENDED = names(
    "s, c, susp, suspended, suspension, suspend, censored, cens, censor, right censored, rc, running, run, working, "
    "survived, survivor, surviving, alive, ok, operating, operational, in service, unfailed, not failed, no failure, "
    "работает, исправен, исправно, в работе, приостановлен, приостановлено, приостановка, снят, цензурирован, "
    "цензурировано, без отказа, нет отказа"
)
_FLAGS = dict.fromkeys(names("1, true, yes, y, t, да, истина"), True) | dict.fromkeys(
    names("0, false, no, n, нет, ложь"), False
)

_ABOUT_FAILURE = re.compile(r"\b(fail|fault|reason|cause|mode|removal|broke|причин|отказ)")
_STILL_AT_WORK = re.compile(r"\b(running|in service|suspended|censored|survived|not failed|работает|исправен)\b")

STATUS = Role("status", "the status (failed or suspended)", MEANS_FAILED | MEANS_SUSPENDED | MEANS_EITHER, "text")


def _key(cell: str) -> str:
    if number := re.fullmatch(r"(-?\d+)([.,]0*)?", cell):
        return number[1]
    return words(cell) or cell


def are_status_words(cells: Iterable[str]) -> bool:
    keys = {_key(cell) for cell in cells if cell}
    return bool(keys) and keys <= _FAILED | _SUSPENDED


def hints_at_status(header: str, cells: Iterable[str]) -> bool:
    """Whether a column that is not plainly a status may still say which units failed."""
    return bool(_ABOUT_FAILURE.search(words(header))) or any(_STILL_AT_WORK.search(words(cell)) for cell in cells)


def are_flags(cells: Iterable[str]) -> bool:
    keys = {_key(cell) for cell in cells if cell}
    return bool(keys) and keys <= _FLAGS.keys()


def read_status(columns: Columns, role: str = "status") -> Mask:
    """True for each row that failed."""
    cells = columns.cells(role)
    if isinstance(cells, NumberCells) and np.isin(cells.values, (0, 1, 2)).all():
        # Text for a million flags is never made: each distinct value is judged at its first row.
        present = [cells.values == code for code in (0, 1, 2)]
        firsts = {str(code): int(np.argmax(mask)) for code, mask in enumerate(present) if mask.any()}
        return np.isin(cells.values, [int(value) for value in _failed_values(columns, role, firsts)])
    distinct = set(cells)
    if len(distinct) > 50:
        raise columns.error(0, role, "it has too many different values to be a status")
    failed = _failed_values(
        columns, role, dict(sorted(((c, cells.index(c)) for c in distinct), key=lambda pair: pair[1]))
    )
    return np.frombuffer(bytes(map(failed.__contains__, cells)), dtype=np.bool_)


def _failed_values(columns: Columns, role: str, firsts: dict[str, int]) -> set[str]:
    """`firsts` has each distinct value, with the first row that holds it."""
    if "" in firsts:
        raise columns.error(firsts[""], role, "the status is blank: write F for a failure or S for a suspension")
    keys = {cell: _key(cell) for cell in firsts}
    header = columns.table.headers[columns.used[role]]
    choices = [(cell, f"{quoted(cell)} means failed") for cell in firsts]
    if said := {_key(value.strip()) for value in columns.options.failed.split(",") if value.strip()}:
        if not said & set(keys.values()) and not (len(set(keys.values())) == 1 and said <= {*_FLAGS, *_FAILED, "2"}):
            raise Question(
                f"{columns.place(0, role)}: no status is {quoted(columns.options.failed)}.", "failed", choices
            )
        meant = said if said & _SUSPENDED else said | _FAILED
        return _noted(columns, firsts, {cell for cell, key in keys.items() if key in meant})
    # R writes true and false as T and F; without a T, an F is a failure.
    flags = _FLAGS | ({"f": False} if "t" in keys.values() else {})
    if all(key in flags for key in keys.values()):
        if (one_failed := _one_means_failed(header)) is None:
            both = choices if len(choices) > 1 else [("1", "1 means failed"), ("0", "0 means failed")]
            doubt = "Tools disagree under such a header. Which value means failed?"
            raise Question(f"{columns.place(0, role)}: {doubt}", "failed", both)
        return _noted(columns, firsts, {cell for cell, key in keys.items() if flags[key] == one_failed})
    if unknown := [cell for cell, key in keys.items() if key not in _FAILED | _SUSPENDED]:
        odd = next((cell for cell in unknown if keys[cell] not in flags), unknown[0])
        if len(keys) > 2 and all(key.isdigit() for key in keys.values()) and max(map(int, keys.values())) > 2:
            counts = f'These look like counts, not a status. If they are, give --column "failures={header}".'
            raise Question(
                f"{columns.place(0, role)}: {counts} If they are codes, which mean failed?", "failed", choices, True
            )
        doubt = f"{quoted(odd)} does not say by itself whether the unit failed. Which values mean failed?"
        raise Question(f"{columns.place(firsts[odd], role)}: {doubt}", "failed", choices, several=len(choices) > 2)
    return {cell for cell, key in keys.items() if key in _FAILED}


def _noted(columns: Columns, values: Iterable[str], failed: set[str]) -> set[str]:
    read = [f"{quoted(cell)} as {'failed' if cell in failed else 'suspended'}" for cell in values]
    columns.notes.append(f"The status was read with {', '.join(read)}.")
    return failed


def _one_means_failed(header: str) -> bool | None:
    if legend := re.search(r"([01]) ?[=:–-] ?([^\W\d]+)", header):
        meaning = words(legend[2])
        return (meaning in _FAILED) == (legend[1] == "1") if meaning in _FAILED | _SUSPENDED else None
    name = split_header(header)[0]
    if name in MEANS_FAILED | MEANS_SUSPENDED | {"failures"}:
        return name not in MEANS_SUSPENDED
    parts = set(name.split())
    if parts & {"not", "un", "non", "не", *MEANS_EITHER} - {"flag", "indicator", "code", "признак"}:
        return None
    return False if parts & MEANS_SUSPENDED else True if parts & MEANS_FAILED else None
