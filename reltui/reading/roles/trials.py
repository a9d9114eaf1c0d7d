"""Reading a table by one assignment of roles, and trying others.

A rival reading is judged by reading the table that way. So a doubt can say what would change, and every answer that
is offered leads to a result or to the next question.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Generic

import numpy as np

from reltui.core.errors import InputError
from reltui.reading.options import PlacedError, Question, ReadOptions, quoted
from reltui.reading.roles import values
from reltui.reading.roles.columns import NO_COLUMN, Columns, column_index, column_named, rounded
from reltui.reading.roles.layout import Layouts, profiles_of
from reltui.reading.roles.matcher import Assignment, Matcher, Pair, answer_for
from reltui.reading.roles.records import T
from reltui.reading.table.table import Table

# The figures of a reading, which are none if it stops at a question.
Figures = dict[str, float]

# Trial readings take about so many rows in all, within these numbers. Further rivals are taken to be readable.
ROWS_FOR_TRIALS, FEWEST_TRIALS, MOST_TRIALS = 160_000, 6, 150
# Figures that differ by less than this share are equal but for rounding.
_SAME_FIGURE = 1e-7


class Trials(Generic[T]):
    """`without_data` has the lines that were already left out, for lacking every value."""

    def __init__(self, table: Table, options: ReadOptions, kind: Layouts, build: Callable[[Columns], T]) -> None:
        self.table, self.options, self.kind, self.build = table, options, kind, build
        self.profiles, self.without_data = profiles_of(table), list[int]()
        self.remaining = max(FEWEST_TRIALS, min(ROWS_FOR_TRIALS // len(table), MOST_TRIALS))
        self.matcher = self._matcher(options)
        self.assignments = self.matcher.assignments()

    def _matcher(self, options: ReadOptions) -> Matcher:
        names, chosen = [role.name for role in self.kind.roles], {}
        for role, header in options.column.items():
            if role not in names:
                raise InputError(f"there is no role {quoted(role)}: the roles are {', '.join(names)}", field="column")
            chosen[role] = (column_named if header == NO_COLUMN else column_index)(self.table, header)
        return Matcher(self.kind, self.profiles, chosen, options)

    def read_as(self, assignment: Assignment, options: ReadOptions) -> tuple[Columns, T]:
        layout, roles = assignment.layout, {pair.role: pair.column.index for pair in assignment.pairs}
        columns = Columns(self.table, self.profiles, options, roles)
        columns |= {role: self.profiles[index] for role, index in self.kind.fixed.items()}
        values.require_filled(columns, [role.name for role in layout.needs if not role.gaps], self.without_data)
        try:
            data = self.build(columns)
        except PlacedError as error:
            if any(roles.get(role, -1) == error.column for role in layout.may_have) and _is_stray_cell(columns, error):
                choices = [(f"{error.line}=skip", "Leave the row out")]
                raise Question(f"{error}. Correct it, or leave the row out.", "row", choices) from None
            raise
        idle = {role.option: role for role in reversed(self.kind.roles) if role.option}
        for option in sorted(idle.keys() - {role.option for role in roles}):
            if getattr(options, option.replace("-", "_")):
                role = idle[option]
                lacking = f"--{option} has no use unless a column is {role.meaning}"
                raise InputError(f"{self.table.prefix}{lacking}: name it with --column {role.name}=HEADER")
        return columns, data

    def figures(self, pairs: Sequence[Pair]) -> Figures | None:
        return self._outcome(self.options.answered("column", answer_for(pairs)))

    def _outcome(self, options: ReadOptions) -> Figures | None:
        """What the user would get with these options, or None if that is an error, whatever column is named next."""
        if not self.remaining:
            return {}
        self.remaining -= 1
        if not (matcher := self._matcher(options)).possible_layouts():
            return None
        if not (found := matcher.assignments()):
            return {} if matcher.missing()[1] else None
        try:
            return self.read_as(found[0], options)[0].figures
        except Question as question:
            return {} if self.working_choices(question, options) else None
        except InputError as error:
            # To be asked for the end of observation is a question too.
            return {} if error.field == "end" else None

    def working_choices(self, question: Question, options: ReadOptions) -> list[tuple[str, str]]:
        """A question's choices, less the choices of a column that lead only to errors."""
        if question.option != "column":
            return list(question.choices)
        answered = {choice: options.answered("column", choice[0]) for choice in question.choices}
        return [choice for choice, then in answered.items() if then != options and self._outcome(then) is not None]

    def readable(self, offers: Iterable[tuple[Pair, ...]]) -> list[tuple[Pair, ...]]:
        """Of offers about one role of one column, the first stands for all."""
        first: dict[tuple[str, int], tuple[Pair, ...]] = {}
        for pairs in offers:
            first.setdefault(pairs[0].key, pairs)
        return [pairs for pairs in first.values() if self.figures(pairs) is not None]


def _is_stray_cell(columns: Columns, error: PlacedError) -> bool:
    """Whether a cell is one of a few bad ones under an unknown header. They must not hide what the column may be."""
    column = columns.profiles[error.column or 0]
    stray = np.isnan(column.values) if column.kind == "number" else column.cells.are("error")
    return bool(not column.is_known and stray.mean() < 0.5 and stray[columns.table.lines == error.line].any())


def change(before: Figures, after: Figures) -> str:
    """The first figure that differs, in words, or "" if the two readings are alike."""
    if not before or not after or not math.isfinite(sum(after.values())):
        return "the results may change"
    for phrase, value in after.items():
        if not math.isclose(value, old := before.get(phrase, math.nan), rel_tol=_SAME_FIGURE):
            return f"{phrase.format(rounded(value))} and not {rounded(old)}"
    return ""
