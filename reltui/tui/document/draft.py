"""A reading that the user is changing in the Columns sheet: the answers so far, and what they give."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.core.errors import InputError
from reltui.reading.options import INCOMPLETE, FieldQuestion, PlacedError, Question, ReadError, ReadOptions
from reltui.reading.roles.columns import NO_COLUMN, column_named
from reltui.reading.roles.records import Account
from reltui.reading.roles.status_column import BLANK, failed_answer
from reltui.reading.table.column import NO_VALUE
from reltui.reading.table.profile import Profile
from reltui.reading.table.status_words import key_of, keys_in
from reltui.report.model.report import MOST_DOUBTS
from reltui.report.writers.terminal.lines import capitalised
from reltui.tui.document.readings import STATUS_ROLES, VALUE_ROLES, try_reading

NOT_USED = ""
# The options that have a row once they are answered: its label, and each answer's meaning. A date is typed.
_ANSWERS = {
    "dates": ("Dates", {"dmy": "day first", "mdy": "month first"}),
    "decimal": ("Decimal mark", {"comma": "comma", "point": "point"}),
    "times": ("Times", {"between": "between", "cumulative": "cumulative"}),
    "chart": ("Chart by", {"calendar": "calendar", "age": "age"}),
    "as_of": ("Running until", {}),
}


class Tick(NamedTuple):
    value: str
    rows: int
    failed: bool


class Answer(NamedTuple):
    """An option that has been answered. `other` has the other answer, if there is one, and `without` has none."""

    option: str
    label: str
    text: str
    other: ReadOptions
    without: ReadOptions


class Offer(NamedTuple):
    """A choice of the open question, another reading, or a way round an error."""

    text: str
    # None leaves the sheet with the answers so far.
    options: ReadOptions | None
    suggested: bool = False


def is_about_reading(error: object) -> bool:
    """Whether the Columns sheet is the place to mend it, as opposed to a field of the form."""
    if isinstance(error, ReadError):
        return not isinstance(error, FieldQuestion)
    return isinstance(error, InputError) and error.field == "column"


class Draft:
    """Making one reads the table, so it is made off the screen's thread. A change makes another."""

    def __init__(self, analysis: Analysis, inputs: Inputs, options: ReadOptions, before: "Draft | None" = None) -> None:
        assert analysis.table and inputs.table is not None
        self.analysis, self.inputs, self.table = analysis, inputs, inputs.table
        roles = analysis.table.roles_in(self.table) if analysis.table.roles_in else analysis.table.roles
        self.meanings = {role.name: role.meaning for role in roles}
        self.holds: list[str] = before.holds if before else [Profile(cells).describe() for cells in self.table.columns]
        self.options, self.suggestion = options, ""
        outcome = try_reading(analysis, inputs, options)
        if isinstance(outcome, Question) and outcome.option == "failed" and not options.failed:
            outcome = self._with_suggestion(outcome)
        self.account = outcome if isinstance(outcome, Account) else None
        self.error = outcome if isinstance(outcome, InputError) else None
        self.question = self.error if isinstance(self.error, Question) and is_about_reading(self.error) else None
        self.roles = self._roles(getattr(outcome, "roles", {}))
        self.status = next((column for column, role in self.roles.items() if role in STATUS_ROLES), None)
        self.ticks = self._ticks()

    def _with_suggestion(self, question: Question) -> Account | InputError:
        """The suggested statuses start ticked, so that the sentences show their effect. A blank never does."""
        if not (failed := [answer for answer in question.suggested if answer != BLANK]):
            return question
        self.options, self.suggestion = replace(self.options, failed=",".join(failed)), question.question
        return try_reading(self.analysis, self.inputs, self.options)

    def _roles(self, found: Mapping[str, int]) -> dict[int, str]:
        """By column. A reading that stopped early may not have reached the roles that the user gave."""
        given = {column_named(self.table, name): role for role, name in self.options.column.items()}
        roles = {column: role for role, column in found.items()}
        return roles | {column: role for column, role in given.items() if column is not None}

    def _ticks(self) -> list[Tick]:
        if self.status is None:
            return []
        cells = self.table.columns[self.status].only(self.account.used_rows if self.account else ~self.table.blank)
        values, role = Profile(cells).codes, self.roles[self.status]
        if role not in VALUE_ROLES:
            failed = {value: (value.casefold() in NO_VALUE) == (role == "survived") for value in values}
        elif self.account:
            failed = dict(self.account.failed)
        else:
            failed = {value: (key_of(value) or BLANK) in keys_in(self.options.failed) for value in values}
        if not (values and failed):
            return []
        rows = np.bincount(cells.distinct[1]).tolist()
        ticks = [Tick(value, count, failed.get(value, False)) for value, count in zip(values, rows, strict=True)]
        # A tick may change which rows are used, and must not move the values from under the cursor.
        texts, codes = self.table.columns[self.status].distinct
        places = {
            text: (-count, place)
            for place, (text, count) in enumerate(zip(texts, np.bincount(codes).tolist(), strict=True))
        }
        return sorted(ticks, key=lambda tick: (not tick.value, places[tick.value]))

    @property
    def asks_for_ticks(self) -> bool:
        """Whether the open question is answered by ticking the status column's values."""
        if self.question is None or self.question.option != "failed":
            return False
        return {key_of(answer) for answer, _ in self.question.choices} <= {
            key_of(tick.value) or BLANK for tick in self.ticks
        }

    @property
    def doubted(self) -> set[int]:
        columns = {doubt.column for doubt in self.account.doubts if not doubt.field} if self.account else set()
        if self.status is not None and (self.suggestion or self.asks_for_ticks):
            columns.add(self.status)
        return columns

    @property
    def faulty(self) -> int | None:
        return self.error.column if isinstance(self.error, PlacedError) else None

    def roles_for(self, column: int) -> list[str]:
        """Every role, in the order in which a column steps through them: none, and then those it is in doubt for."""
        doubts = self.account.doubts if self.account else ()
        likely = [doubt.role for doubt in doubts if doubt.column == column and doubt.role in self.meanings]
        return list(dict.fromkeys([NOT_USED, *likely, *self.meanings]))

    def with_role(self, column: int, role: str) -> ReadOptions:
        old = self.roles.get(column, NOT_USED)
        if role == old:
            return self.options
        columns = {name: header for name, header in self.options.column.items() if name != old}
        columns |= {role: self.table.name_of(column)} if role else {old: NO_COLUMN}
        # The ticks belong to one column.
        failed = self.options.failed if {old, role}.isdisjoint(VALUE_ROLES) else ""
        return replace(self.options, column=columns, failed=failed)

    def with_tick(self, index: int) -> ReadOptions | None:
        """None if no value would be left to mean failed."""
        failed = [tick.value for place, tick in enumerate(self.ticks) if tick.failed != (place == index)]
        if self.status is None or not failed:
            return None
        role = self.roles[self.status] if self.roles[self.status] in VALUE_ROLES else "status"
        return replace(self.with_role(self.status, role), failed=",".join(map(failed_answer, failed)))

    def answers(self) -> list[Answer]:
        options, found = self.options, []
        for name, (label, meanings) in _ANSWERS.items():
            if said := getattr(options, name):
                other = options.answered(name, next((one for one in meanings if one != said), said))
                found.append(Answer(name, label, meanings.get(said, said), other, options.answered(name, "")))
        for span, verdict in options.row.items():
            without = replace(options, row={one: said for one, said in options.row.items() if one != span})
            if span == INCOMPLETE:
                label, other = "Incomplete rows", without
            else:
                label = f"Lines {span}" if "-" in span else f"Line {span}"
                other = options.answered("row", f"{span}={'keep' if verdict == 'skip' else 'skip'}")
            found.append(Answer("row", label, "left out" if verdict == "skip" else "kept", other, without))
        return found

    def offers(self) -> list[Offer]:
        answered = self.options.answered
        if self.account:
            doubts = [doubt for doubt in self.account.doubts if not doubt.field][:MOST_DOUBTS]
            return [Offer(f"{capitalised(one.effect)}.", answered("column", one.answer)) for one in doubts]
        if question := self.question:
            choices = () if self.asks_for_ticks else question.choices
            return [Offer(text, answered(question.option, one), one in question.suggested) for one, text in choices]
        offers = [Offer("Keep these answers, and go back to the table", None)]
        if isinstance(self.error, PlacedError):
            line = self.error.line
            offers.insert(0, Offer(f"Leave out line {line}", answered("row", f"{line}=skip")))
        return offers

    def changed(self, options: ReadOptions, unused: int | None = None) -> "Draft":
        """`unused` is a column that is to have no role, however many the reader would find for it."""
        draft = Draft(self.analysis, self.inputs, options, self)
        if unused is None or draft.roles.get(unused) not in self.meanings:
            return draft
        without = draft.with_role(unused, NOT_USED)
        return draft if without == draft.options else draft.changed(without, unused)
