"""Reading a status column: words, and flags whose meaning depends on their header."""

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Mask
from reltui.reading.options import MOST_LISTED, Question, quoted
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
    cells = columns.cells("status")
    if not (values := columns.profiles[columns.used["status"]].codes):
        problem = "it has too many different values to be a status. If every unit failed, give"
        raise columns.error(0, "status", f"{problem} --column status={NO_COLUMN}")
    to_read = [value for value in values if key_of(value) not in ignoring] or values
    state_by_value = dict(zip(to_read, _StatusReader(columns, to_read).states(), strict=True))
    states = [state_by_value.get(value, "suspended") for value in values]
    columns.failed = {value: state != "suspended" for value, state in zip(values, states, strict=True)}
    codes = cells.distinct[1]
    failed, left_censored, interval_censored = (
        np.array([state in wanted for state in states])[codes]
        for wanted in (("failed", "left", "interval"), ("left",), ("interval",))
    )
    return Status(failed, left_censored, interval_censored)


class _StatusReader:
    """Gives each of a column's values its state: "failed", "suspended", "left" or "interval"."""

    def __init__(self, columns: Columns, values: list[str]) -> None:
        self.columns, self.values = columns, values
        self.keys = [key_of(value) or BLANK for value in values]
        self.header = columns.table.headers[columns.used["status"]]

    def states(self) -> list[str]:
        cells = self.columns.cells("status")
        if (errors := cells.are("error")).any():
            self.columns.refuse_first(errors, "status", f"{quoted(cells[int(np.argmax(errors))])} is not a status")
        given = keys_in(self.columns.options.failed)
        states = self._as_given(given) if given else self._from_marks() or self._from_flags() or self._from_words()
        if given or not _PLAIN_WORDS.issuperset(self.keys):
            meanings = {"left": "failed before its time", "interval": "failed in its interval"}
            read = [
                f"{quoted(value) if value else 'a blank'} as {meanings.get(state, state)}"
                for value, state in zip(self.values, states, strict=True)
            ]
            self.columns.notes.append(f"The status was read with {', '.join(read[:MOST_LISTED])}.")
        return states

    def _place(self, value: str) -> str:
        return self.columns.place(self._row(value), "status")

    def _row(self, value: str) -> int:
        values, codes = self.columns.cells("status").distinct
        return int(np.argmax(codes == values.index(value)))

    def _choices(self) -> list[tuple[str, str]]:
        return [(_answer(value), f"{quoted(value) if value else 'A blank'} means failed") for value in self.values]

    def _refuse_blank(self) -> None:
        """Among F and S, or 1 and 0, a blank is more likely an omission than a survivor."""
        if "" in self.values and self._is_status_header() and (are_states(self.values) or are_flags(self.values)):
            problem = "the status is blank: write F for a failure or S for a suspension"
            raise self.columns.error(self._row(""), "status", problem)

    def _is_status_header(self) -> bool:
        return read_header(self.header).means(*STATUS.known_as) or not self.header

    def _as_given(self, given: set[str]) -> list[str]:
        all_alike = len(set(self.keys)) == 1 and given <= {*FLAGS, *WORDS["failed"], "2"}
        if given.isdisjoint(self.keys) and not all_alike:
            doubt = f"no status is {quoted(self.columns.options.failed)}."
            raise Question(f"{self._place(self.values[0])}: {doubt}", "failed", self._choices())
        # Unless a survivor's word is said to mean failed, the plain words keep their meaning.
        plain = ("failed", "left", "interval") if given.isdisjoint(WORDS["suspended"]) else ()
        states = []
        for value, key in zip(self.values, self.keys, strict=True):
            state = state_of(value)
            if key == "-1" and {"0", "-1"} <= given:
                # The code that SurPyval and others give to a left-censored unit.
                states.append("left")
            elif key in given or (state in plain and (len(key) > 1 or state == "failed") and key not in FLAGS):
                states.append(state if state in ("left", "interval") else "failed")
            else:
                states.append("suspended")
        return states

    def _from_marks(self) -> list[str]:
        """The states of a column of ticks and blanks, under a header that says what a tick means."""
        ticked = {key for key in self.keys if key != BLANK}
        neutral = read_header(self.header).name in ("status", "state", "result", "outcome")
        one_failed = None if neutral else _one_means_failed(self.header)
        if ticked and ticked <= WORDS["tick"] and one_failed is not None:
            return ["failed" if (key != BLANK) == one_failed else "suspended" for key in self.keys]
        self._refuse_blank()
        return []

    def _from_flags(self) -> list[str]:
        # R writes true and false as T and F; without a T, an F is a failure.
        flags = FLAGS | ({"f": False} if "t" in self.keys else {})
        if not all(key in flags for key in self.keys):
            return []
        if (one_failed := _one_means_failed(self.header)) is None:
            both = self._choices() if len(self.keys) > 1 else [("1", "1 means failed"), ("0", "0 means failed")]
            doubt = "Tools disagree under such a header. Which value means failed?"
            raise Question(f"{self._place(self.values[0])}: {doubt}", "failed", both)
        return ["failed" if flags[key] == one_failed else "suspended" for key in self.keys]

    def _from_words(self) -> list[str]:
        if are_states(self.values) and "" not in self.values:
            return [state_of(value).replace("ambiguous", "suspended") for value in self.values]
        choices = self._choices()
        if len(self.keys) > 2 and all(key.isdigit() for key in self.keys) and max(map(int, self.keys)) > 3:
            doubt = f'These look like counts, not a status. If they are, give --column "failures={self.header}".'
            question = f"{self._place(self.values[0])}: {doubt} If they are codes, which mean failed?"
            raise Question(question, "failed", choices, several=True)
        unknown = [value for value in self.values if state_of(value) in ("", "ambiguous")]
        odd = next((value for value in unknown if key_of(value) not in FLAGS and value), unknown[0])
        hints = [likely_state(value) for value in self.values]
        # Beside words for survivors, the other words are likely to be ways of failing.
        likely = ("failed", "left", "interval", *([""] if {"suspended", "ambiguous"} & set(hints) else []))
        suggested = [
            answer for (answer, _), hint in zip(choices, hints, strict=True) if hint in likely and answer != BLANK
        ]
        choices.sort(key=lambda choice: (choice[0] not in suggested, choice[0] == BLANK))
        doubt = f"{quoted(odd)} does not say by itself whether the unit failed. Which values mean failed?"
        raise Question(f"{self._place(odd)}: {doubt}", "failed", choices, len(choices) > 2, suggested)


def _answer(value: str) -> str:
    """A value as --failed names it. Commas separate the values there, so its own are dropped."""
    return (words(value) if "," in value and not key_of(value).isdigit() else value.partition(",")[0]) or BLANK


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
