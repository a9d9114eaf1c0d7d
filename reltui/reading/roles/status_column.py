"""Reading a status column: words, and flags whose meaning depends on their header."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Mask
from reltui.reading.options import Question, as_option, listed, quoted
from reltui.reading.roles.columns import NO_COLUMN, Columns
from reltui.reading.roles.layout import Column, Given, Role
from reltui.reading.table.headers import read_header, words
from reltui.reading.table.status_words import (
    FLAGS,
    WORDS,
    are_flags,
    are_states,
    key_of,
    keys_in,
    likely_state,
    state_of,
)

# What --failed calls a blank cell.
BLANK = "blank"
# For each of a column's values: its form for comparing, and its state ("failed", "suspended", "left" or "interval").
Keys = dict[str, str]
States = dict[str, str]
_MEANINGS = {"left": "failed before its time", "interval": "failed in its interval"}

_PLAIN_WORDS = {"f", "s", "c", "failed", "failure", "suspended", "suspension", "censored", "running", "survived"}
_PLAIN_WORDS |= {"отказ", "работает"}

# "No" may be short for "number".
_NEGATED_HEADERS = ("no failure", "no fail", "no fault", "no defect", "no error")


def is_plain(column: Column) -> bool:
    """Whether a column holds only flags, or only words for failed and suspended."""
    return are_states(column.codes) or are_flags(column.codes) or set(map(key_of, column.codes)) == {"t", "f"}


def _could_be_a_status(column: Column, given: Given) -> bool:
    """Programs code a status with small numbers, and people may write it as remarks that all differ."""
    if column.kind == "text" and len(column.codes) > 1 and any(code.count(" ") > 1 for code in column.codes):
        return True
    return is_plain(column) or ("code" in column.traits and (column.kind == "text" or column.has_only(-1, 0, 1, 2, 3)))


STATUS = Role(
    "status",
    "the status (failed or suspended)",
    ("means_failed", "means_suspended", "means_either"),
    ("text", "number"),
    ("text", "whole numbers"),
    _could_be_a_status,
    group="status",
    option="failed",
)


class Status(NamedTuple):
    """`failed` is true for the left- and interval-censored rows too. The other rows are right-censored."""

    failed: Mask
    left_censored: Mask
    interval_censored: Mask

    @classmethod
    def of(cls, failed: Mask) -> "Status":
        return cls(failed, np.zeros_like(failed), np.zeros_like(failed))


def read_status(columns: Columns, ignoring: Collection[str] = ()) -> Status:
    """`ignoring` has the words, such as "start", that mean no failure and need not be read."""
    column, given = columns["status"], keys_in(columns.options.failed)
    if not column.codes:
        problem = "it has too many different values to be a status. If every unit failed, give"
        raise columns.error(0, "status", f"{problem} --column status={NO_COLUMN}")
    if (errors := column.cells.are("error")).any():
        columns.refuse_first(errors, "status", f"{quoted(column.cells[int(np.argmax(errors))])} is not a status")
    keys = {value: key_of(value) or BLANK for value in column.codes}
    keys = {value: key for value, key in keys.items() if key not in ignoring} or keys
    found = _as_given(columns, keys, given) if given else _from_flags(columns, keys) or _from_words(columns, keys)
    if given or not _PLAIN_WORDS.issuperset(keys.values()):
        read = [f"{quoted(one) if one else 'a blank'} as {_MEANINGS.get(state, state)}" for one, state in found.items()]
        columns.notes.append(f"The status was read with {listed(read)}.")
    columns.failed = {value: found.get(value, "suspended") != "suspended" for value in column.codes}
    states, codes = np.array([found.get(value, "suspended") for value in column.codes]), column.cells.distinct[1]
    return Status((states != "suspended")[codes], (states == "left")[codes], (states == "interval")[codes])


def ask_which_failed(
    columns: Columns, odd: str, doubt: str, values: Sequence[str], likely: Sequence[str] = ()
) -> Question:
    """Ask at the first cell that is `odd`. The `likely` values are suggested."""
    ordered = sorted(values, key=lambda value: (value not in likely, not value))
    choices = [(failed_answer(value), f"{quoted(value) if value else 'A blank'} means failed") for value in ordered]
    place = columns.place(_row_of(columns, odd), "status")
    return Question(
        f"{place}: {doubt}", "failed", choices, len(values) > 2 or len(likely) > 1, list(map(failed_answer, likely))
    )


def failed_answer(value: str) -> str:
    """A value as --failed names it. Commas separate the values there, so its own are dropped."""
    return (key_of(value) if "," in value else value) or BLANK


def _row_of(columns: Columns, value: str) -> int:
    values, codes = columns["status"].cells.distinct
    return int(np.argmax(codes == values.index(value)))


def is_among(given: set[str], column: Column) -> bool:
    """Whether a value that is said to mean failed is in the column, if only in a row that a filter left out."""
    return not given.isdisjoint(key_of(text) or BLANK for text in column.unfiltered.distinct[0])


def _as_given(columns: Columns, keys: Keys, given: set[str]) -> States:
    all_alike = len(set(keys.values())) == 1 and given <= {*FLAGS, *WORDS["failed"], "2"}
    if not is_among(given, columns["status"]) and not all_alike:
        raise ask_which_failed(columns, next(iter(keys)), f"no status is {quoted(columns.options.failed)}.", list(keys))
    # Unless a survivor's word is said to mean failed, the plain words keep their meaning.
    plain = ("failed", "left", "interval") if given.isdisjoint(WORDS["suspended"]) else ()
    states = dict.fromkeys(keys, "suspended")
    for value, key in keys.items():
        state = state_of(value)
        if key == "-1" and {"0", "-1"} <= given:
            # The code that SurPyval and others give to a left-censored unit.
            states[value] = "left"
        elif key in given or (state in plain and (len(key) > 1 or state == "failed") and key not in FLAGS):
            states[value] = state if state in ("left", "interval") else "failed"
    return states


def _from_flags(columns: Columns, keys: Keys) -> States:
    """The states of a column of flags, or of ticks and blanks, under a header that says what they mean."""
    column, filled = columns["status"], set(keys.values()) - {BLANK}
    one_failed = _one_means_failed(column.heading)
    neutral = column.header.name in ("status", "state", "result", "outcome")
    if filled and filled <= WORDS["tick"] and one_failed is not None and not neutral:
        return {value: "failed" if bool(value) == one_failed else "suspended" for value in keys}
    # Among F and S, or 1 and 0, a blank is more likely an omission than a survivor.
    if (
        "" in keys
        and (column.header.means(*STATUS.known_as) or not column.heading)
        and (are_states(keys) or are_flags(keys))
    ):
        problem = "the status is blank: write F for a failure or S for a suspension"
        raise columns.error(_row_of(columns, ""), "status", problem)
    # R writes true and false as T and F; without a T, an F is a failure.
    flags = FLAGS | ({"f": False} if "t" in filled else {})
    if not set(keys.values()) <= flags.keys():
        return {}
    codes = [value for value in column.unfiltered.distinct[0] if value.lstrip("-").isdigit()]
    if not set(map(key_of, codes)) <= flags.keys():
        # Beside a 2, a 1 often means a survivor.
        doubt = "rows that the filter left out have other codes. Which values mean failed?"
        raise ask_which_failed(columns, next(iter(keys)), doubt, list(dict.fromkeys([*keys, *codes])))
    if one_failed is None:
        doubt = "Tools disagree under such a header. Which value means failed?"
        raise ask_which_failed(columns, next(iter(keys)), doubt, list(keys) if len(keys) > 1 else ["1", "0"])
    return {value: "failed" if flags[key] == one_failed else "suspended" for value, key in keys.items()}


def _from_words(columns: Columns, keys: Keys) -> States:
    if are_states(keys) and "" not in keys:
        return {value: state_of(value).replace("ambiguous", "suspended") for value in keys}
    unknown = [value for value in keys if state_of(value) in ("", "ambiguous")]
    odd = next((value for value in unknown if keys[value] not in FLAGS and value), unknown[0])
    doubt = f"{quoted(odd)} does not say by itself whether the unit failed. Which values mean failed?"
    if len(keys) > 2 and all(map(str.isdigit, keys.values())) and max(map(int, keys.values())) > 3:
        counted = as_option("column", columns["status"].answer("failures"))
        doubt = (
            f"These look like counts, not a status. If they are, give {counted}. If they are codes, which mean failed?"
        )
    # Beside words for survivors, the other words are likely to be ways of failing.
    others = [""] if {"suspended", "ambiguous"} & set(map(likely_state, keys)) else []
    likely = [value for value in keys if likely_state(value) in ("failed", "left", "interval", *others) and value]
    raise ask_which_failed(columns, odd, doubt, list(keys), likely)


def _one_means_failed(header: str) -> bool | None:
    if legend := re.search(r"([01]) ?[=:–-] ?([^\W\d]+)", header):
        state = state_of(legend[2])
        if state in ("failed", "suspended"):
            return (state == "failed") == (legend[1] == "1")
        if words(legend[2]) not in FLAGS:
            return None
    meant = read_header(header)
    if meant.means("means_either") or meant.has_word("not", "un", "non", "не") or meant.name in _NEGATED_HEADERS:
        return None
    if meant.means("means_failed", "failures") != meant.means("means_suspended", "withdrawn"):
        return meant.means("means_failed", "failures")
    failed, suspended = (meaning in meant.fits for meaning in ("means_failed", "means_suspended"))
    return None if failed == suspended or "means_either" in meant.fits else failed
