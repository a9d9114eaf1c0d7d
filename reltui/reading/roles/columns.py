"""A table's data rows and its columns' roles, as a reader gets them, and what the reader has to say of them."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from reltui.core.checks import LARGEST_COUNT, Indices, Mask
from reltui.core.errors import InputError
from reltui.reading.options import PlacedError, Question, ReadOptions, quoted
from reltui.reading.roles.layout import Column, Role
from reltui.reading.table.column import Cells
from reltui.reading.table.headers import Header, read_header, without_unit, words
from reltui.reading.table.table import Table, UnusedRows

# What a user names in place of a header to say that a role has no column.
NO_COLUMN = "none"
NO_STATUS = "There is no status column, so every row was taken for a failure."


class Columns:
    """`layout` has the roles that were matched, and `used` the index of each one's column, by the role's name."""

    def __init__(
        self, table: Table, profiles: Sequence[Column], options: ReadOptions, roles: Mapping[Role, int]
    ) -> None:
        self.table, self.profiles, self.options, self.layout = table, profiles, options, set(roles)
        self.used = {role.name: index for role, index in roles.items()}
        # The assumptions, and those of them that overturn the results if they are wrong.
        self.notes, self.guesses, self.unit = list(table.cautions), list[str](), ""
        # Nothing says which units failed, so all of them were taken to have.
        self.no_status = False
        # Why a column is not used, where the reader knows. Such a column raises no doubt.
        self.set_aside: dict[int, str] = {}
        # The rows that the reader did not use.
        self.skipped: list[UnusedRows] = []
        # What was read, in sentences; and in figures, by which two readings are compared, each under a phrase with {}.
        self.summary: list[str] = []
        self.figures: dict[str, float] = {}
        # For each value of the status, whether it means failed.
        self.failed: dict[str, bool] = {}

    def chosen(self, *roles: str) -> bool:
        """Whether the user has said which column has one of these roles, or that none has."""
        return any(role in self.options.column for role in roles)

    def has(self, role: str) -> bool:
        return role in self.used

    def first_of(self, *roles: str) -> str:
        """The first of these roles that has a column, or ""."""
        return next((role for role in roles if role in self.used), "")

    def unused(self, *kinds: str) -> list[Column]:
        return [column for column in self.profiles if column.index not in self.used.values() and column.kind in kinds]

    def cells(self, role: str) -> Cells:
        return self.table.columns[self.used[role]]

    def header(self, role: str) -> Header:
        return self.profiles[self.used[role]].header

    def warn(self, note: str) -> None:
        """Note a guess that overturns the results if it is wrong."""
        self.notes.append(note)
        self.guesses.append(note)

    def assume_all_failed(self) -> None:
        self.no_status = True
        self.warn(NO_STATUS)

    def drop(self, role: str, reason: str) -> None:
        self.set_aside[self.used.pop(role)] = reason

    def choice(self, role: str, index: int, meaning: str = "") -> tuple[str, str]:
        """An answer that gives a column a role, shown with its meaning or else with what the column holds."""
        meaning = meaning or self.profiles[index].describe()
        return f"{role}={self.table.name_of(index)}", f"{self.table.title(index)}: {meaning}"

    def question(self, question: str, choices: Sequence[tuple[str, str]]) -> Question:
        return Question(self.table.prefix + question, "column", choices)

    def amount(self, time: float) -> str:
        """A time with the file's unit, if it names one."""
        return f"{rounded(time)} {self.unit}".rstrip()

    def label(self, index: int) -> str:
        return f"column {quoted(self.table.headers[index]) if self.table.headers[index] else index + 1}"

    def subject(self, index: int) -> str:
        """The label, at the start of a sentence."""
        return "C" + self.label(index)[1:]

    def place(self, row: int, role: str) -> str:
        return f"{self.table.where(row)}, {self.label(self.used[role])}"

    def error(self, row: int, role: str, problem: str) -> PlacedError:
        where = self.place(row, role) if role in self.used else self.table.where(row)
        return PlacedError(f"{where}: {problem}", int(self.table.lines[row]), self.used.get(role))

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


def _without_unit(header: str) -> str:
    name, unit = words(without_unit(header)), read_header(header).unit
    rest, _, last = name.rpartition(" ")
    return rest if rest and unit and read_header(f"time {last}").unit == unit else name
