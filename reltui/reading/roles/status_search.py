"""Finding the column that says which units failed.

Taking survivors for failures makes every result wrong, so no sign of one is passed over.
"""

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.reading.roles.assignment import NO_COLUMN, Columns
from reltui.reading.roles.status_column import MOST_STATES, STATUS, Status, read_status
from reltui.reading.table.column import NO_VALUE, Cells
from reltui.reading.table.headers import NAMED, Role
from reltui.reading.table.status_words import (
    FLAGS,
    are_flags,
    are_opposites,
    are_states,
    key_of,
    likely_state,
    state_of,
)
from reltui.reading.table.vocabulary import EARLIER

MODE = Role("mode", "the failure mode, blank for a unit that did not fail", holds=("text",))
SURVIVED = Role("survived", "a remark that only the units that did not fail have", holds=("text",))


def find_status(columns: Columns, times: Array | None = None, ask: bool = True) -> Status | None:
    """None if nothing says that any unit survived. Without `ask`, the times themselves already say which did."""
    for role in (MODE.name, SURVIVED.name):
        if columns.has(role) and not (role == MODE.name and columns.chosen("status")):
            blank = _is_empty(columns.cells(role))
            return Status.of(blank if role == SURVIVED.name else ~blank)
    if not columns.chosen("status") and "status" not in columns.used:
        _choose(columns, times, ask)
    return read_status(columns) if columns.has("status") else None


def _is_empty(cells: Cells) -> Mask:
    """True for each blank, dash or code of 0."""
    return cells.where(lambda form: form.shape.casefold() in NO_VALUE) | np.equal(cells.values, 0).astype(np.bool_)


def _values(columns: Columns, index: int) -> list[str]:
    return columns.table.columns[index].few(MOST_STATES)


def is_plain(columns: Columns, index: int) -> bool:
    """Whether a column holds only flags, or only words for failed and suspended."""
    values = _values(columns, index)
    return are_states(values) or are_flags(values) or {key_of(value) for value in values} == {"t", "f"}


def _choose(columns: Columns, times: Array | None, ask: bool) -> None:
    named = [i for i in columns.unclaimed("text", "number") if columns.headers[i].means(*STATUS.known_as)]
    worded = [index for index in columns.unclaimed("text") if _has_both_states(columns, index)]
    plain = [index for index in named if is_plain(columns, index)]
    # A short header such as "C" or "Code" names the status only if no better column does.
    plain = [index for index in plain if not columns.headers[index].means("means_either")] or plain
    plain = [index for index in plain if _is_surely_the_status(columns, index)] or plain
    if len(plain) > 1 and not columns.group_rows_alike(plain):
        raise columns.ask(f"Several columns could be {STATUS.meaning}. Which is it?", "status", plain)
    if plain and not (worded and columns.headers[plain[0]].means("means_either") and plain[0] not in worded):
        columns.used["status"] = min(plain, key=lambda index: (index not in worded, columns.table.headers[index]))
    elif len(worded) == 1:
        columns.take("status", worded[0])
    elif ask and (likely := [index for index in named if not _is_about_something_else(columns, index)]):
        if len(likely) > 1:
            raise columns.ask(f"Several columns could be {STATUS.meaning}. Which is it?", "status", likely)
        columns.used["status"] = likely[0]
    else:
        columns.drop("status", "not a status")
        if ask:
            _ask_about_signs(columns, times)


def _is_surely_the_status(columns: Columns, index: int) -> bool:
    """True for F and S, or for flags under "Failed". Flags under "Test result" may be of anything."""
    named = STATUS.match(columns.table.headers[index]) == NAMED
    return named or are_states(_values(columns, index))


def _is_about_something_else(columns: Columns, index: int) -> bool:
    """Whether a column headed like a status, such as "C" or "Result", holds measurements."""
    values = columns.table.columns[index].values
    return columns.kinds[index] == "number" and bool((values[~np.isnan(values)] % 1 != 0).any())


def _has_both_states(columns: Columns, index: int) -> bool:
    values = _values(columns, index)
    states = set(map(state_of, values))
    if columns.headers[index].means("side") or "" in values or not are_states(values):
        return False
    return "failed" in states and not states.isdisjoint(("suspended", "ambiguous"))


def _ask_about_signs(columns: Columns, times: Array | None) -> None:
    choices = [choice for index in columns.unclaimed() if (choice := _status_choice(columns, index, times))]
    if choices:
        choices.append((f"status={NO_COLUMN}", "No: every unit failed"))
        raise columns.question("No header names the status. Does a column say which units failed?", choices)


def _status_choice(columns: Columns, index: int, times: Array | None) -> tuple[str, str] | None:
    """How a column could say which units failed, if it could."""
    cells, header, kind = columns.table.columns[index], columns.headers[index], columns.kinds[index]
    if kind == "blank" or header.means("side", "unit_name"):
        return None
    values, blank = cells.few(MOST_STATES), _is_empty(cells)
    about_failure = header.means("mode") or header.has_word("broke", "removal", "removed", "failed", "отказа")
    about_failure |= not header.unrelated and any(name in header.fits for name in ("failed_on", "mode", "means_failed"))
    about_survival = "means_suspended" in header.fits or "means_either" in header.fits
    earlier = header.has_word(*EARLIER.split())
    if are_flags(values) and len({FLAGS[key_of(value)] for value in values if value}) == 2:
        relevant = (about_failure or about_survival or "means_failed" in header.fits) and not earlier
        return columns.choice("status", index) if relevant or not header.unrelated else None
    hints = {likely_state(form.shape) for form in cells.forms if form.kind == "text" and len(form.shape) > 1}
    of_survival = hints & ({"suspended"} if _are_grades(values) else {"suspended", "ambiguous"})
    if blank.any() and kind == "text" and (about_survival or (of_survival and hints == of_survival)):
        return columns.choice("survived", index, "filled in only for the units that did not fail")
    if of_survival or (values and about_survival):
        return columns.choice("status" if values else "survived", index)
    if blank.any() and (about_failure or (hints == {"failed"} and not header.unrelated)):
        return columns.choice("mode", index, "filled in only for the units that failed")
    if kind != "text":
        return columns.choice("status", index) if about_failure and 1 < len(values) <= 4 else None
    if _has_word_for_failed(values) or _are_letters_for_survivors(values) or are_opposites(values):
        return columns.choice("status", index)
    return columns.choice("status", index) if _marks_the_longest(columns, index, times) else None


def _are_grades(values: list[str]) -> bool:
    return not {"good", "none", "no"}.isdisjoint(map(key_of, values)) and len(values) > 2


def _has_word_for_failed(values: list[str]) -> bool:
    """Whether "Failed" stands among unknown words. An F beside an M, or among many letters, is something else."""
    keys = set(map(key_of, values))
    failed = {key for key in keys if state_of(key) == "failed"}
    if failed == keys:
        return False
    if all(len(key) == 1 for key in keys):
        return "f" in keys and len(keys) < 4 and "m" not in keys
    return any(key.startswith(("fail", "отказ", "ausf")) for key in failed)


def _are_letters_for_survivors(values: list[str]) -> bool:
    """An S, a C or an RO among blanks, or an S throughout."""
    letters = set(map(key_of, values)) - {""}
    return values == ["S"] or ("" in values and letters in ({"s"}, {"c"}, {"ro"}))


def _marks_the_longest(columns: Columns, index: int, times: Array | None) -> bool:
    """Whether the rows that share the longest time have a word that no other has, as when a test was stopped."""
    if times is None or not 1 < len(columns.table.columns[index].few(MOST_STATES)) < len(times):
        return False
    codes, longest = columns.table.columns[index].distinct[1], times == times.max()
    shared = np.unique(codes[longest])
    return bool(longest.sum() > 1 and len(shared) == 1 and shared[0] not in codes[~longest])
