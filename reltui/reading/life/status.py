"""The columns that can say which units failed.

Taking survivors for failures makes every result wrong, so any sign of one is asked about.
"""

from itertools import permutations

import numpy as np

from reltui.core.checks import Mask
from reltui.core.errors import InputError
from reltui.reading.roles.columns import NO_COLUMN, Columns
from reltui.reading.roles.common import TIMES
from reltui.reading.roles.layout import ALLOWED, LIKELY, RULED_OUT, Column, Given, Role
from reltui.reading.roles.status_column import STATUS, Status, is_plain, read_status
from reltui.reading.table.headers import NAMED, WHOLE
from reltui.reading.table.profile import FEW_CODES
from reltui.reading.table.status_words import (
    are_flags,
    are_opposites,
    are_states,
    key_of,
    keys_in,
    likely_state,
    state_of,
)
from reltui.reading.table.vocabulary import EARLIER


def _is_empty(column: Column) -> Mask:
    """True for each blank, dash or code of 0."""
    return column.blank | np.equal(column.values, 0).astype(np.bool_)


def _hints(column: Column) -> set[str]:
    """The states that the column's words suggest. "Good" and "None" may be grades among others."""
    found = {likely_state(form.shape) for form in column.cells.forms if form.kind == "text" and len(form.shape) > 1}
    graded = len(column.codes) > 2 and not {"good", "none", "no"}.isdisjoint(map(key_of, column.codes))
    return {("" if graded else "suspended") if hint == "ambiguous" else hint for hint in found}


def _is_about_failure(column: Column) -> bool:
    header = column.header
    named = header.means("mode") or header.has_word("broke", "removal", "removed", "failed", "отказа")
    named |= not header.unrelated and header.fit("failed_on", "mode", "means_failed") > 0
    return named and not header.has_word(*EARLIER.split())


def _is_about_survival(column: Column) -> bool:
    return column.header.fit("means_suspended", "means_either") > 0


def _survivors_are_marked(given: Given) -> bool:
    """Whether the ages themselves show survivors: by a + after a time, or by an open end."""
    if "time" in given:
        return any(form.censored for form in given["time"].cells.forms)
    if "end" in given:
        return not np.isfinite(given["end"].values).all() or bool((given["end"].values == -1).any())
    return "failed_on" in given


def _weigh_status(column: Column, found: float, given: Given) -> float:
    header, codes = column.header, column.codes
    states = set(map(state_of, codes))
    worded = are_states(codes) and "" not in codes and "failed" in states and bool(states & {"suspended", "ambiguous"})
    # Beside a number of units, flags under "Failures" may count them.
    flagged = (
        header.means("failures")
        and column.has_only(0, 1)
        and not given.beside(column, "count", "at_risk", "survivors", "maybe_count")
    )
    # Beside a column that the user has named as one count, "Failed" or "Suspended" is the other.
    counted = any(
        given.options.column.get(role, NO_COLUMN) != NO_COLUMN and header.means(other)
        for role, other in permutations(("failures", "withdrawn"))
    )
    if counted or (header.means("side", "unit_name") and found < WHOLE):
        return RULED_OUT
    if found >= WHOLE or worded or flagged:
        if "measurements" in column.traits or (
            _survivors_are_marked(given) and not is_plain(column) and "end" not in given
        ):
            return RULED_OUT
        # A short header such as "C" or "Code" names the status only if no better column does.
        named = (found >= WHOLE or flagged) and not header.means("means_either")
        return WHOLE + (2 * is_plain(column) + 2 * named + worded + (found == NAMED or are_states(codes))) / 4
    if keys_in(given.options.failed) & set(map(key_of, codes)) and "modes" not in given.options.column:
        return LIKELY
    if (
        _is_empty(column).any()
        and _is_about_failure(column)
        and not are_flags(codes)
        and "suspended" not in _hints(column)
    ):
        # That is likelier to be the mode, which is filled in for every failure. But it may name survivors too.
        return max(found, ALLOWED) if found > RULED_OUT else found
    return LIKELY if codes and not _survivors_are_marked(given) and _has_signs(column, given) else found


def _has_signs(column: Column, given: Given) -> bool:
    codes, keys = column.codes, set(map(key_of, column.codes))
    if are_flags(codes) and len(keys - {""}) == 2:
        return _is_about_failure(column) or _is_about_survival(column) or not column.header.unrelated
    if "suspended" in _hints(column) or _is_about_survival(column):
        return True
    if column.kind != "text":
        return _is_about_failure(column) and 1 < len(codes) <= FEW_CODES
    failed = {key for key in keys if state_of(key) == "failed"}
    if all(len(key) <= 2 for key in keys):
        # An F beside an M, or among many letters, is something else. An S, a C or an RO among blanks is a survivor.
        beside_an_f = "f" in keys and 1 < len(keys) < FEW_CODES and "m" not in keys
        lettered = beside_an_f or keys - {""} in ({"s"}, {"c"}, {"ro"})
    else:
        lettered = failed != keys and any(key.startswith(("fail", "отказ", "ausf")) for key in failed)
    return lettered or are_opposites(codes) or _marks_the_longest(column, given)


def _marks_the_longest(column: Column, given: Given) -> bool:
    """Whether the rows that share the longest time have a word that no other has, as when a test was stopped."""
    if "time" not in given or not 1 < len(column.codes) < len(column.cells):
        return False
    codes, longest = column.cells.distinct[1], given["time"].values == given["time"].numbers.max(initial=0.0)
    shared = np.unique(codes[longest])
    return bool(longest.sum() > 1 and len(shared) == 1 and shared[0] not in codes[~longest])


def _has_gaps(column: Column, given: Given) -> bool:
    """A 0 stands for a blank only in a column of codes."""
    gaps = _is_empty(column) if "code" in column.traits else column.blank
    return bool(gaps.any()) and not _survivors_are_marked(given)


def _names_modes(column: Column, given: Given) -> bool:
    hints = _hints(column)
    return "suspended" not in hints and (
        _is_about_failure(column) or (hints == {"failed"} and not column.header.unrelated)
    )


def _marks_survivors(column: Column, given: Given) -> bool:
    return _has_gaps(column, given) and (_is_about_survival(column) or _hints(column) == {"suspended"})


_MODE = Role(
    "mode",
    "filled in only for the units that failed",
    holds=("text", "number", "date"),
    could_be=("text", "dates", *TIMES),
    rule=lambda column, given: _has_gaps(column, given) and not are_flags(column.codes),
    signs=_names_modes,
    group="status",
)
_SURVIVED = _MODE._replace(
    name="survived",
    meaning="filled in only for the units that did not fail",
    could_be=("text",),
    rule=_marks_survivors,
    signs=_marks_survivors,
)
STATUS_ROLES = (_MODE, _SURVIVED, STATUS._replace(weigh=_weigh_status))


def status_of(columns: Columns) -> Status | None:
    """None if no column says that any unit survived."""
    if role := columns.first_of("survived", "" if "status" in columns else "mode"):
        columns.refuse_first(columns[role].cells.are("error"), role, "an error does not say whether the unit failed")
        if role == "survived" and (other := columns.first_of("status", "mode")):
            raise InputError(f"give a column to only one of {other} and survived", field="column")
        empty = _is_empty(columns[role])
        return Status.of(empty if role == "survived" else ~empty)
    return read_status(columns) if "status" in columns else None
