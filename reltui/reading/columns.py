"""Giving a table's columns their roles, and reading their cells."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array, Mask
from reltui.core.errors import InputError
from reltui.reading.cells import kind_of, split_interval
from reltui.reading.dates import date_order, read_date
from reltui.reading.headers import Role, split_header, words
from reltui.reading.marks import find_decimal
from reltui.reading.numbers import read_number, tidy
from reltui.reading.options import PlacedError, Question, ReadOptions, quoted
from reltui.reading.table import NumberCells, Table
from reltui.reading.units import same_unit

# What a user names in place of a header to say that a role has no column.
NO_COLUMN = "none"


def column_kind(cells: Sequence[str]) -> str:
    """What most of a column's first cells are."""
    kinds = Counter(kind_of(cell) for cell in cells[:60] if cell and cell != "*")
    return kinds.most_common(1)[0][0] if kinds else "blank"


class Columns:
    """A table seen through the roles of one analysis. `notes` gathers whatever had to be assumed."""

    def __init__(self, table: Table, options: ReadOptions, roles: Sequence[Role]) -> None:
        self.table, self.options = table.without_blank_rows(), options
        if not len(self.table):
            raise InputError("the table is empty: type or paste some rows, or open a file")
        self.roles = {role.name: role for role in roles}
        self.notes, self.unit = list[str](), ""
        self.kinds = [column_kind(cells) for cells in self.table.columns]
        self.used: dict[str, int] = {}
        self._chosen = {role: self._named(role, header) for role, header in options.column.items()}
        self._scores = [self._best_roles(index) for index in range(len(self.kinds))]

    def _named(self, role: str, header: str) -> int | None:
        if role not in self.roles:
            raise InputError(f"there is no role {quoted(role)}: the roles are {', '.join(self.roles)}", field="column")
        titles = [self.table.title(index) for index in range(len(self.kinds))]
        for same in (str, words, lambda text: split_header(text)[0]):
            if found := [index for index, title in enumerate(titles) if same(title) == same(header)]:
                return found[0]
        if header.isascii() and header.isdigit() and len(header) < 5 and 1 <= int(header) <= len(titles):
            return int(header) - 1
        if header == NO_COLUMN:
            return None
        raise self.ask(f"There is no column {quoted(header)}.", role, range(len(titles)))

    def _best_roles(self, index: int) -> dict[str, int]:
        """The roles that a column's header fits best, among those that its cells could fill."""
        header, kind, scores = self.table.headers[index], self.kinds[index], {}
        if index in self._chosen.values() or self._numbers_the_rows(index, ("n", "number")):
            return {}
        for role in self.roles.values():
            score = role.match(header)
            if role.holds in ("date", "interval") or kind in ("date", "interval"):
                score *= kind == role.holds
            elif (
                role.holds == "number"
                and kind != "number"
                and (score < 3 or (kind, header.casefold()) == ("text", "units"))
            ):
                score = 0
            scores[role.name] = score
        return {name: score for name, score in scores.items() if score and score == max(scores.values())}

    def _numbers_the_rows(self, index: int, under: Sequence[str]) -> bool:
        cells = self.table.columns[index][:60]
        first = int(cells[0]) if cells[0].isdecimal() and len(cells[0]) < 10 else 0
        counts_up = len(cells) > 2 and cells == [str(first + n) for n in range(len(cells))]
        return counts_up and len(self.kinds) > 1 and split_header(self.table.headers[index])[0] in under

    def has(self, role: str) -> bool:
        return bool(self.candidates(role))

    def named_outright(self, role: str) -> bool:
        """Whether the user chose the role's column, or its header is one of the role's very names."""
        return any(role in self._chosen or self._scores[index].get(role) == 3 for index in self.candidates(role))

    def candidates(self, role: str) -> list[int]:
        if role in self.used:
            return [self.used[role]]
        if role in self._chosen:
            return [index for index in [self._chosen[role]] if index is not None]
        free = {
            i: scores[role] for i, scores in enumerate(self._scores) if role in scores and i not in self.used.values()
        }
        return [index for index, score in free.items() if score == max(free.values())]

    def spare(self, kind: str = "") -> list[int]:
        """The columns that no role has claimed, less any that only numbers the rows."""
        taken = {*self.used.values(), *self._chosen.values()}
        return [
            index
            for index, found in enumerate(self.kinds)
            if index not in taken
            and not self._scores[index]
            and kind in ("", found)
            and not self._numbers_the_rows(
                index, ("", "n", "no", "fn", "number", "id", "index", "i", "row", "номер", "no п п")
            )
        ]

    def open_to_guess(self, role: str) -> bool:
        return role not in self._chosen and not self.has(role)

    def take(self, role: str, index: int) -> None:
        """Give a role a column whose header does not name it."""
        self.used[role] = index
        self.notes.append(f"For {self.roles[role].meaning}, {self._label(index)} was used.")

    def by_position(self, forms: Mapping[int, Sequence[str]]) -> None:
        """In a table with no header, take the columns in the documented order for their number."""
        if not any(self.table.headers) and not self._chosen:
            spare = [index for index, kind in enumerate(self.kinds) if kind != "interval"]
            for role, index in zip(forms.get(len(spare), ()), spare, strict=False):
                self.take(role, index)

    def find(self, role: str) -> int | None:
        found = self.candidates(role)
        if len(found) > 1 and self.roles[role].holds != "text":
            # Of "FT" and "FT (ms)", the bare name is the one meant.
            bare = [i for i in found if words(self.table.headers[i]) == split_header(self.table.headers[i])[0]]
            if len(bare) == 1 and len({split_header(self.table.headers[i])[0] for i in found}) == 1:
                found = bare
        if len(found) > 1:
            raise self.ask(f"Several columns could be {self.roles[role].meaning}. Which is it?", role, found)
        if found:
            self.used[role] = found[0]
        return found[0] if found else None

    def need(self, role: str) -> int:
        if (index := self.find(role)) is not None:
            return index
        meaning, spare = self.roles[role].meaning, self.spare(self.roles[role].holds)
        if len(spare) == 1 and role not in self._chosen:
            self.take(role, spare[0])
            return spare[0]
        if others := spare or [
            i for i, kind in enumerate(self.kinds) if i not in self.used.values() and kind == self.roles[role].holds
        ]:
            raise self.ask(f"No header names {meaning}. Which column is it?", role, others)
        titles = ", ".join(self.table.title(index) for index in range(min(len(self.kinds), 12)))
        raise InputError(f"{self._prefix}a column is missing: {meaning} ({quoted(role)}). The columns are: {titles}")

    @property
    def _prefix(self) -> str:
        return f"{self.table.source}: " if self.table.source else ""

    def ask(self, question: str, role: str, indices: Sequence[int], optional: bool = False) -> Question:
        choices = [
            (f"{role}={self.table.name_of(i)}", f"{self.table.title(i)}: {', '.join(self.table.columns[i][:3])}, …")
            for i in indices
        ]
        none = [(f"{role}={NO_COLUMN}", "None of these")] if optional else []
        return Question(self._prefix + question, "column", choices + none)

    def _label(self, index: int) -> str:
        return f"column {quoted(self.table.headers[index]) if self.table.headers[index] else index + 1}"

    def place(self, row: int, role: str) -> str:
        return f"{self.table.where(row)}, {self._label(self.used[role])}"

    def error(self, row: int, role: str, problem: str) -> PlacedError:
        where = self.place(row, role) if role in self.used else self.table.where(row)
        return PlacedError(f"{where}: {problem}", self.table.lines[row], self.used.get(role))

    def refuse_first(self, bad: Mask, role: str, problem: str) -> None:
        if bad.any():
            raise self.error(int(np.argmax(bad)), role, problem)

    @contextmanager
    def locating(self, **roles: str) -> Iterator[None]:
        """Turn the computation's errors about a row into errors about a line. `roles` maps its arguments to ours."""
        try:
            yield
        except InputError as error:
            role = roles.get(error.field, error.field)
            if error.row is not None:
                raise self.error(error.row % len(self.table), role, error.problem) from None
            if error.field in roles:
                raise InputError(self._prefix + error.problem) from None
            raise

    def cells(self, role: str) -> Sequence[str]:
        return self.table.columns[self.need(role)]

    def numbers(
        self,
        role: str,
        cells: Sequence[str] | None = None,
        stand_ins: Mapping[str, float] | None = None,
        timed: bool = True,
    ) -> Array:
        """A column's numbers. `stand_ins` gives the values of words such as "*"; `timed` says that it has a unit."""
        index = self.need(role)
        cells = self.table.columns[index] if cells is None else cells
        if timed:
            self._note_unit(split_header(self.table.headers[index])[1], 0, role)
        decimal = self._decimal(role, cells, timed)
        if isinstance(cells, NumberCells) and decimal == "point" and np.isfinite(cells.values).all():
            return cells.values
        joined = "\n".join(cells)
        if "_" not in joined and not (decimal == "comma" and "." in joined):
            try:
                values = np.array(
                    joined.replace(",", ".").split("\n") if decimal == "comma" else list(cells),
                    dtype=np.float64,
                )
            except ValueError:
                pass
            else:
                if len(values) == len(cells) and np.isfinite(values).all():
                    return values
        known = dict(stand_ins or {})
        for row, cell in enumerate(cells):
            if cell not in known:
                known[cell] = (
                    known[cell.casefold()]
                    if cell.casefold() in known
                    else self._number(row, role, cell, decimal, timed)
                )
        return np.array([known[cell] for cell in cells], dtype=np.float64)

    def increments(self, role: str) -> Array:
        """The counts that a running total adds in each row."""
        totals = self.numbers(role, timed=False)
        before = np.append(0.0, totals[:-1])
        with self.locating():
            checks.each_row(role, totals >= before, "a running total cannot fall ({} after {})", totals, before)
        return np.diff(totals, prepend=0.0)

    def optional_counts(self, role: str, blank: float | None = None) -> Array | None:
        if self.find(role) is None:
            return None
        if self.kinds[self.used[role]] == "blank" and not any(self.cells(role)):
            self.notes.append(f"There is nothing in {self._label(self.used.pop(role))}, so it was not used.")
            return None
        if blank is not None and "" in self.cells(role):
            self.notes.append(f"Blank cells in {self._label(self.used[role])} were read as {blank:g}.")
        return self.numbers(role, stand_ins=None if blank is None else {"": blank, "-": blank}, timed=False)

    def _number(self, row: int, role: str, cell: str, decimal: str, timed: bool) -> float:
        try:
            value, unit = read_number(cell, decimal=decimal)
        except InputError as error:
            raise self.error(row, role, error.problem if cell else "the cell is blank") from None
        if unit and (not timed or not unit[0].isalpha()):
            raise self.error(row, role, f"{quoted(cell)} is not a {'time' if timed else 'count'}")
        self._note_unit(unit, row, role)
        return value

    def _note_unit(self, unit: str, row: int, role: str) -> None:
        if unit and self.unit and not same_unit(unit, self.unit):
            raise self.error(
                row, role, f"this is in {unit}, but other times are in {self.unit}: use one unit throughout"
            )
        self.unit = self.unit or unit

    def _decimal(self, role: str, cells: Sequence[str], timed: bool) -> str:
        if self.options.decimal:
            return self.options.decimal
        decimal, doubtful = find_decimal(cells, self.table, whole=not timed)
        if doubtful:
            readings = {mark: f"{read_number(doubtful, decimal=mark).value:.12g}" for mark in ("comma", "point")}
            if not decimal:
                row = next(row for row, cell in enumerate(cells) if tidy(cell).startswith(doubtful))
                choices = [(mark, f"It is {value}: the decimal mark is a {mark}") for mark, value in readings.items()]
                doubt = f"{quoted(doubtful)} could be {' or '.join(readings.values())}."
                raise Question(f"{self.place(row, role)}: {doubt}", "decimal", choices)
            self.notes.append(f"In {self._label(self.used[role])}, {quoted(doubtful)} was read as {readings[decimal]}.")
        return decimal

    def intervals(self, role: str) -> tuple[Array, Array]:
        """The starts and ends of a column of cells like `0 – 100`."""
        pairs = []
        for row, cell in enumerate(self.cells(role)):
            if not (pair := split_interval(cell)):
                raise self.error(row, role, f"{quoted(cell)} is not an interval such as 0 - 100")
            pairs.append(pair)
        starts, ends = zip(*pairs, strict=True)
        return self.numbers(role, starts), self.numbers(role, ends)

    def dates(self, *roles: str) -> list[Array]:
        """Columns of dates in days, NaN where blank. The order of day and month is taken from all together."""
        distinct = {cell for role in roles for cell in self.cells(role)}
        proofs = {date_order(cell): cell for cell in sorted(distinct, reverse=True)}
        order = self.options.dates or next((order for order in ("dmy", "mdy") if order in proofs), "")
        if not order and "either" in proofs:
            choices = [("dmy", "Day, month, year"), ("mdy", "Month, day, year")]
            raise Question(
                f"{self._prefix}In {quoted(proofs['either'])} the day or the month could be first.",
                "dates",
                choices,
            )
        known = {"": np.nan, "*": np.nan, "-": np.nan}
        for role in roles:
            for row, cell in enumerate(self.cells(role)):
                try:
                    known[cell] = known[cell] if cell in known else read_date(cell, order)
                except InputError as error:
                    raise self.error(row, role, error.problem) from None
        return [np.array([known[cell] for cell in self.cells(role)]) for role in roles]

    def passed_over(self) -> tuple[str, ...]:
        """What was left out as a matter of course: titles, totals, comments and the columns not used."""
        unused = [i for i, kind in enumerate(self.kinds) if i not in self.used.values() and kind != "blank"]
        listed = ", ".join(self.table.title(index) for index in unused[:10]) + ", …" * (len(unused) > 10)
        return (*self.table.notes, *[f"Columns not used: {listed}."] * bool(unused))
