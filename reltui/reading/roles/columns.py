"""A table's data rows and its columns' roles, as a reader gets them, and what the reader has to say of them."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from reltui.core.checks import LARGEST_COUNT, Indices, Mask
from reltui.core.errors import InputError
from reltui.reading.options import PlacedError, Question, ReadError, ReadOptions, listed, quoted
from reltui.reading.roles.layout import Column, Role, profiles_of
from reltui.reading.table.headers import read_header, without_unit, words
from reltui.reading.table.table import Table, UnusedRows

# What a user names in place of a header to say that a role has no column.
NO_COLUMN = "none"
NO_STATUS = "There is no status column, so every row was taken for a failure."


class Columns(dict[str, Column]):
    """The column of each role, by the role's name. `layout` has the roles that were matched."""

    def __init__(
        self, table: Table, profiles: Sequence[Column], options: ReadOptions, roles: Mapping[Role, int]
    ) -> None:
        super().__init__({role.name: profiles[index] for role, index in roles.items()})
        self.table, self.profiles, self.options, self.layout = table, profiles, options, set(roles)
        # How the table was understood, and the guesses that overturn the results if they are wrong.
        self.notes, self.guesses, self.unit = list[str](), list(table.cautions), ""
        # Why a column is not used, where the reader knows. Such a column raises no doubt.
        self.set_aside: dict[int, str] = {}
        # The rows that the reader did not use.
        self.skipped: list[UnusedRows] = []
        # What was read, in sentences; and in figures, by which two readings are compared, each under a phrase with {}.
        self.summary: list[str] = []
        self.figures: dict[str, float] = {}
        # For each value of the status, whether it means failed.
        self.failed: dict[str, bool] = {}

    def chosen(self, role: str) -> bool:
        """Whether the user has said which column has this role, or that none has."""
        return role in self.options.column

    def first_of(self, *roles: str) -> str:
        """The first of these roles that has a column, or ""."""
        return next((role for role in roles if role in self), "")

    def unused(self, *kinds: str) -> list[Column]:
        return [column for column in self.profiles if column not in self.values() and column.kind in kinds]

    def warn(self, note: str) -> None:
        """Note a guess that overturns the results if it is wrong."""
        self.guesses.append(note)

    def warn_of_gaps(self, owner: str = "") -> None:
        """For times that are added up, for each name in the role `owner`: those that a filter left out are missing."""
        whole, rows = self.table.whole, len(self.table.whole)
        if owner in self and whole is not self.table:
            names = set(self[owner].cells)
            rows = sum(name in names for name in self[owner].unfiltered)
        if rows > len(self.table):
            self.warn("The filter left out times between failures, so the total time is too short.")

    def drop(self, role: str, reason: str) -> None:
        self.set_aside[self.pop(role).index] = reason

    def leave_out(self, rows: Mask, reason: str, doubtful: bool = False) -> None:
        if rows.any():
            self.skipped.append(UnusedRows(reason, self.table.lines[rows].tolist(), doubtful))
            self.table = self.table.only(~rows)
            self.profiles = profiles_of(self.table)
            self.update({role: self.profiles[column.index] for role, column in self.items()})

    def question(self, question: str, choices: Sequence[tuple[str, str]]) -> Question:
        return Question(self.table.prefix + question, "column", choices)

    def amount(self, time: float) -> str:
        """A time with the file's unit, if it names one."""
        return f"{rounded(time)} {self.unit}".rstrip()

    def place(self, row: int, role: str) -> str:
        return self.table.where(row) + (f", {self[role].label}" if role in self else "")

    def error(self, row: int, role: str, problem: str) -> PlacedError:
        column = self[role].index if role in self else None
        return PlacedError(f"{self.place(row, role)}: {problem}", int(self.table.lines[row]), column)

    def refuse_first(self, bad: Mask, role: str, problem: str) -> None:
        if bad.any():
            raise self.error(int(np.argmax(bad)), role, problem)

    @contextmanager
    def locating(self, rows: Indices | None = None, /, **roles: str) -> Iterator[None]:
        """Make the computation's errors name a line. `rows` maps its rows to ours, and `roles` its arguments."""
        try:
            yield
        except InputError as error:
            role = roles.get(error.field, error.field)
            if error.row is not None:
                row = error.row if rows is None else int(rows[error.row])
                raise self.error(row % len(self.table), role, error.problem) from None
            if error.field in roles:
                raise InputError(self.table.prefix + error.problem) from None
            raise


def rounded(value: float) -> str:
    """A figure for a sentence about the reading."""
    return f"{value:,.0f}" if 1000 <= value < LARGEST_COUNT else f"{value:.4g}"


def _without_accents(header: str) -> str:
    """A header as a question spells it where the terminal has only ASCII."""
    return "".join(char for char in unicodedata.normalize("NFKD", words(header)) if not unicodedata.combining(char))


def column_named(table: Table, header: str) -> int | None:
    """The column that a user means by a header, however loosely it is spelt, or by its number."""
    for same in (str, str.casefold, words, _without_unit, _without_accents):
        if found := [index for index, title in enumerate(table.titles) if same(title) == same(header) != ""]:
            return found[0]
    if header.isascii() and header.isdigit() and len(header) < 5 and 1 <= int(header) <= len(table.headers):
        return int(header) - 1
    return None


def column_index(table: Table, header: str, field: str = "") -> int:
    """The same, where there must be one. `field` is where the header was given, unless that is --column."""
    if (index := column_named(table, header)) is None:
        problem = f"there is no column {quoted(header)}. The columns are: {listed(table.titles)}"
        raise InputError(problem, field=field) if field else ReadError(table.prefix + problem)
    return index


def _without_unit(header: str) -> str:
    name, unit = words(without_unit(header)), read_header(header).unit
    rest, _, last = name.rpartition(" ")
    return rest if rest and unit and read_header(f"time {last}").unit == unit else name
