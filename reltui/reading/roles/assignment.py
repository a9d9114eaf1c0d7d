"""Giving a table's columns their roles."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from reltui.core.checks import Indices, Mask
from reltui.core.errors import InputError
from reltui.reading.options import PlacedError, Question, ReadOptions, quoted
from reltui.reading.table.cell import VALUES
from reltui.reading.table.column import Cells, counts_up
from reltui.reading.table.data_rows import DataRows
from reltui.reading.table.headers import NAMED, PARTIAL, WHOLE, Header, Role, read_header, without_unit, words
from reltui.reading.table.status_words import likely_state
from reltui.reading.table.table import Table

# What a user names in place of a header to say that a role has no column.
NO_COLUMN = "none"
NO_STATUS = "There is no status column, so every row was taken for a failure."
# Roles that only name a row. A row with nothing else in it has no data.
_LABELS = ("item", "group", "system")


class Columns:
    """A table's data rows, and the roles that one analysis gives its columns. `notes` gathers the assumptions."""

    def __init__(self, table: Table, options: ReadOptions, roles: Sequence[Role]) -> None:
        if table.blank.all():
            raise InputError("the table is empty: type or paste some rows, or open a file")
        self.table, self.options = table, options
        self.roles = {role.name: role for role in roles}
        self.headers: list[Header] = list(map(read_header, table.headers))
        self.notes, self.unit = list(table.cautions), ""
        self.guesses: list[str] = []
        # Nothing says which units failed, so all of them were taken to have.
        self.no_status = False
        self.used: dict[str, int] = {}
        # Why a column that a role could have had was not used.
        self.set_aside: dict[int, str] = {}
        self._chosen = {role: self._named(role, header) for role, header in options.column.items()}
        self._look_at_columns()
        self.rows = DataRows(table, options, self._measured())
        if not self.rows.used.all():
            self.table = table.only(self.rows.used)
            if not len(self.table):
                raise InputError(f"{self.table.prefix}no row is left as data. {self.rows.unused[-1]}")
            self._look_at_columns()

    def _look_at_columns(self) -> None:
        self.kinds = [cells.kind for cells in self.table.columns]
        self._numbering = {index for index in range(len(self.kinds)) if self._numbers_the_rows(index)}
        self._scores = [self._best_roles(index) for index in range(len(self.kinds))]

    def _measured(self) -> list[int]:
        """The columns that could be used: those with a role, and if no number has one, every column of values."""
        named = {index for index, scores in enumerate(self._scores) if scores.keys() - _LABELS}
        named |= {index for role, index in self._chosen.items() if index is not None and role not in _LABELS}
        if not any(self.kinds[index] in VALUES for index in named):
            named |= {index for kind in VALUES for index in self.unnamed(kind)}
        named.update(self.meaning("suspension_times", "number"))
        return sorted(named) or list(range(len(self.kinds)))

    def _named(self, role: str, header: str) -> int | None:
        if role not in self.roles:
            raise InputError(f"there is no role {quoted(role)}: the roles are {', '.join(self.roles)}", field="column")
        if (index := column_named(self.table, header)) is not None:
            return index
        if header == NO_COLUMN:
            return None
        raise self.ask(f"There is no column {quoted(header)}.", role, range(len(self.headers)))

    def _numbers_the_rows(self, index: int) -> bool:
        header = self.headers[index]
        if len(self.kinds) < 2 or self.kinds[index] != "number":
            return False
        if any(form.kind == "text" and likely_state(form.shape) for form in self.table.columns[index].forms):
            # As in a last row that is headed "End of test".
            return False
        if header.means("row_number") and not header.means("count", "system"):
            return True
        named = header.name in ("", "n", "number", "num") or header.means("item")
        return named and counts_up(self.table.columns[index]) and (bool(header.name) or self._has_other_numbers(index))

    def _has_other_numbers(self, index: int) -> bool:
        return any(kind in VALUES for other, kind in enumerate(self.kinds) if other != index)

    def _best_roles(self, index: int) -> dict[str, int]:
        """The roles that a column's header fits best, among those that its cells could fill."""
        if index in self._chosen.values():
            return {}
        scores = {}
        for role in self.roles.values():
            if index in self._numbering and role.name not in _LABELS:
                continue
            if self._could_hold(role, index) and (score := role.match(self.table.headers[index])) >= WHOLE:
                scores[role.name] = score
        return {name: score for name, score in scores.items() if score == max(scores.values())}

    def _could_hold(self, role: Role, index: int) -> bool:
        if self.kinds[index] in (*role.holds, "blank"):
            return True
        # A column of numbers with many typos still gets its role, so that an error can point to them.
        mistyped = self.kinds[index] == "text" and self.table.columns[index].are("number", "malformed").any()
        return "number" in role.holds and bool(mistyped) and role.match(self.table.headers[index]) == NAMED

    def chosen(self, *roles: str) -> bool:
        """Whether the user has said which column has one of these roles, or that none has."""
        return any(role in self._chosen for role in roles)

    def has(self, role: str) -> bool:
        return bool(self.candidates(role))

    def named_outright(self, role: str) -> bool:
        """Whether the user chose the role's column, or its header is exactly one of the role's names."""
        return any(role in self._chosen or self._scores[index].get(role) == NAMED for index in self.candidates(role))

    def _free(self, index: int) -> bool:
        return index not in self.used.values() and index not in self._chosen.values() and index not in self.set_aside

    def candidates(self, role: str) -> list[int]:
        if role in self.used:
            return [self.used[role]]
        if role in self._chosen:
            return [index for index in [self._chosen[role]] if index is not None]
        free = {
            index: scores[role] for index, scores in enumerate(self._scores) if role in scores and self._free(index)
        }
        return [index for index, score in free.items() if score == max(free.values())]

    def unclaimed(self, *kinds: str) -> list[int]:
        """The columns that no role has taken so far, whatever their headers."""
        return [
            index
            for index, kind in enumerate(self.kinds)
            if self._free(index) and index not in self._numbering and (kind in kinds or not kinds)
        ]

    def unnamed(self, *kinds: str) -> list[int]:
        """The unclaimed columns whose headers name no role."""
        return [index for index in self.unclaimed(*kinds) if not self._scores[index]]

    def meaning(self, meaning: str, *kinds: str) -> list[int]:
        """The unclaimed columns whose headers have a meaning."""
        return [index for index in self.unclaimed(*kinds) if self.headers[index].means(meaning)]

    def suggested(self, role: str, among: Sequence[int]) -> list[int]:
        """The columns whose headers have a word for the role, and none that points elsewhere."""
        wanted = self.roles[role]
        return [i for i in among if wanted.match(self.table.headers[i]) >= PARTIAL and not self.headers[i].unrelated]

    def open_to_guess(self, role: str) -> bool:
        return role not in self._chosen and not self.has(role)

    def take(self, role: str, index: int) -> None:
        """Give a role a column whose header does not name it."""
        self.used[role] = index
        self.notes.append(f"For {self.roles[role].meaning}, {self.label(index)} was used.")

    def warn(self, note: str) -> None:
        """Note a guess that overturns the results if it is wrong."""
        self.notes.append(note)
        self.guesses.append(note)

    def assume_all_failed(self) -> None:
        self.no_status = True
        self.warn(NO_STATUS)

    def drop(self, role: str, reason: str) -> None:
        """Leave unused the columns whose headers name a role."""
        self.set_aside |= dict.fromkeys(self.candidates(role), reason)
        self.used.pop(role, None)

    def by_position(self, forms: Mapping[int, Sequence[str]]) -> None:
        """In a table with no header, take the columns in the documented order for their number."""
        if not any(self.table.headers) and not self._chosen:
            unnamed = [index for index, kind in enumerate(self.kinds) if kind != "interval"]
            for role, index in zip(forms.get(len(unnamed), ()), unnamed, strict=False):
                self.take(role, index)

    def find(self, role: str) -> int | None:
        found = self.candidates(role)
        if len(found) > 1:
            found = [index for index in found if self.kinds[index] != "blank"] or found[:1]
        if len(found) > 1 and self._are_duplicates(found):
            found = [min(found, key=lambda index: (len(self.table.headers[index]), self.table.headers[index]))]
        if len(found) > 1:
            raise self.ask(f"Several columns could be {self.roles[role].meaning}. Which is it?", role, found)
        if found:
            self.used[role] = found[0]
        return found[0] if found else None

    def _are_duplicates(self, found: list[int]) -> bool:
        """Whether columns are copies of one another, or as "FT" and "FT (ms)", one is the other in a second unit."""
        first, *others = (self.table.columns[index] for index in found)
        if all(np.array_equal(first.values, other.values) for other in others):
            return True
        bare = [index for index in found if not self.headers[index].unit]
        return len(bare) == 1 and len({_without_unit(self.table.headers[index]) for index in found}) == 1

    def group_rows_alike(self, indices: list[int]) -> bool:
        """Whether the columns all divide the rows in the same way, as "Failed" and "Censored" do."""
        first, *others = (self.table.columns[index].distinct[1] for index in indices)
        return all(np.array_equal(first, other) for other in others)

    def need(self, role: str) -> int:
        """A role's column. Where no header names it, a column is taken only if no other could be meant."""
        if (index := self.find(role)) is not None:
            return index
        wanted = self.roles[role]
        if role not in self._chosen:
            for index in self.unclaimed("text"):
                if wanted.match(self.table.headers[index]) == NAMED and not self.unnamed(*wanted.holds):
                    self.used[role] = index
                    return index
        unnamed = self.unnamed(*wanted.holds)
        likely = self.suggested(role, unnamed)
        plausible = likely or [index for index in unnamed if not self.headers[index].means("item", "row_number")]
        # A header may suggest this role though it names another, as "Start time" does.
        rivals = [] if likely else self.suggested(role, self.unclaimed(*wanted.holds))
        alone = len(plausible) == 1 and not rivals and role not in self._chosen
        if alone and (len(self.kinds) == 1 or self._is_neutral(plausible[0])):
            self.take(role, plausible[0])
            return plausible[0]
        unused = [i for i, kind in enumerate(self.kinds) if i not in self.used.values() and kind in wanted.holds]
        if others := [*rivals, *unnamed] if unnamed else unused:
            others.sort(key=lambda index: (index not in likely, not wanted.match(self.table.headers[index])))
            raise self.ask(f"No header names {wanted.meaning}. Which column is it?", role, others)
        missing = f"a column is missing: {wanted.meaning} ({quoted(role)})"
        raise InputError(f"{self.table.prefix}{missing}. {self.table.list_columns()}")

    def _is_neutral(self, index: int) -> bool:
        header = self.headers[index]
        others = ("survivors", "at_risk", "withdrawn", "cumulative_failures", "installed", "entry")
        return not header.unrelated and not header.means(*others)

    def cells(self, role: str) -> Cells:
        return self.table.columns[self.need(role)]

    def header(self, role: str) -> Header:
        return self.headers[self.need(role)]

    def why_unused(self, index: int) -> str:
        if index in self.set_aside:
            return self.set_aside[index]
        if self.kinds[index] == "blank":
            return "empty"
        if index in self._numbering:
            return "numbers the rows"
        return "not needed" if self._scores[index] else "no role"

    def choice(self, role: str, index: int, meaning: str = "") -> tuple[str, str]:
        """An answer that gives a column a role, shown with its meaning or else with the column's first cells."""
        meaning = meaning or f"{', '.join(self.table.columns[index][:3])}, …"
        return f"{role}={self.table.name_of(index)}", f"{self.table.title(index)}: {meaning}"

    def question(self, question: str, choices: Sequence[tuple[str, str]]) -> Question:
        return Question(self.table.prefix + question, "column", choices)

    def ask(self, question: str, role: str, indices: Sequence[int], otherwise: str = "") -> Question:
        """`otherwise` is the meaning of the answer that no column has the role, if that is one."""
        choices = [self.choice(role, index) for index in indices]
        if otherwise:
            choices.append((f"{role}={NO_COLUMN}", otherwise))
        return self.question(question, choices)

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


def _without_accents(header: str) -> str:
    """A header as a question spells it where the terminal has only ASCII."""
    return "".join(char for char in unicodedata.normalize("NFKD", words(header)) if not unicodedata.combining(char))


def column_named(table: Table, header: str) -> int | None:
    """The column that a user means by a header, however loosely it is spelt, or by its number."""
    for same in (str, words, _without_unit, _without_accents):
        if found := [index for index, title in enumerate(table.titles) if same(title) == same(header)]:
            return found[0]
    if header.isascii() and header.isdigit() and len(header) < 5 and 1 <= int(header) <= len(table.headers):
        return int(header) - 1
    return None


def _without_unit(header: str) -> str:
    name, unit = words(without_unit(header)), read_header(header).unit
    rest, _, last = name.rpartition(" ")
    return rest if rest and unit and read_header(f"time {last}").unit == unit else name
