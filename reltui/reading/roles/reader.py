"""Reading a table by its layouts. The outcome is certain, in doubt, or a question.

A rival reading is judged by reading the table that way. So a doubt can say what would change, and every answer that
is offered leads to a result or to the next question.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Generic, TypeVar

import numpy as np

from reltui.core.errors import InputError
from reltui.reading.options import (
    INCOMPLETE,
    MOST_LISTED,
    PlacedError,
    Question,
    ReadError,
    ReadOptions,
    column_options,
    quoted,
)
from reltui.reading.roles import values
from reltui.reading.roles.columns import NO_COLUMN, Columns, column_named, rounded
from reltui.reading.roles.layout import LIKELY, Column, Layouts, Role, profiles_of
from reltui.reading.roles.matcher import Assignment, Matcher, Pair, Rival
from reltui.reading.roles.records import Account, Doubt, Records
from reltui.reading.table.cell import VALUES
from reltui.reading.table.data_rows import DataRows
from reltui.reading.table.headers import unknown_remark
from reltui.reading.table.table import Table, UnusedRows

T = TypeVar("T")
# The figures of a reading, which are none if it stops at a question.
Figures = dict[str, float]

# Trial readings take about so many rows in all, within these numbers. Further rivals are taken to be readable.
ROWS_FOR_TRIALS, FEWEST_TRIALS, MOST_TRIALS = 160_000, 6, 150
MOST_DOUBTS = 8
# Up to so many values can go 1, 2, 3… by chance.
_SHORT_RUN = 5
# Figures that differ by less than this share are equal but for rounding.
_SAME_FIGURE = 1e-7


def read(
    table: Table,
    options: ReadOptions,
    kind: Layouts,
    build: Callable[[Columns], T],
    check: Callable[[Columns], None] = lambda columns: None,
) -> Records[T]:
    """`build` makes the data from columns that have their roles. `check` may refuse the table before they have any."""
    # A column that is summed or compared may not be used, and then its overflow deserves no warning.
    with np.errstate(over="ignore", invalid="ignore"):
        reader = _Reader(table, options, kind, build)
        try:
            check(reader.columns_for({}, options))
            return reader.records()
        except ReadError as error:
            error.roles = reader.roles
            raise


class _Reader(Generic[T]):
    def __init__(self, table: Table, options: ReadOptions, kind: Layouts, build: Callable[[Columns], T]) -> None:
        if table.blank.all():
            raise InputError("the table is empty: type or paste some rows, or open a file")
        self.table, self.options, self.kind, self.build = table, options, kind, build
        self.profiles = profiles_of(table)
        self.roles = {role: index for role, index in self._chosen(options).items() if index is not None}
        self._trials_left = max(FEWEST_TRIALS, min(ROWS_FOR_TRIALS // len(table), MOST_TRIALS))
        self.rows = DataRows(table, options, self._measured())
        if not self.rows.used.all():
            self.table = table.only(self.rows.used)
            if not len(self.table):
                raise InputError(f"{table.prefix}no row is left as data. {self.rows.unused[-1]}")
            self.profiles = profiles_of(self.table)

    def _chosen(self, options: ReadOptions) -> dict[str, int | None]:
        names, chosen = [role.name for role in self.kind.roles], {}
        for role, header in options.column.items():
            if role not in names:
                raise InputError(f"there is no role {quoted(role)}: the roles are {', '.join(names)}", field="column")
            chosen[role] = column_named(self.table, header)
            if chosen[role] is None and header != NO_COLUMN:
                missing = f"there is no column {quoted(header)}. {self.table.list_columns()}"
                raise ReadError(self.table.prefix + missing)
        return chosen

    def _matcher(self, options: ReadOptions) -> Matcher:
        return Matcher(self.kind, self.profiles, self._chosen(options), options)

    def _measured(self) -> list[int]:
        """The columns that could be used: those that are named or matched, or else every column of values."""
        roles = [role for layout in self.kind.layouts for role in layout.roles if not role.is_label]
        named = {self.roles[role.name] for role in roles if role.name in self.roles}
        named |= {
            column.index
            for column in self.profiles
            if any(
                column.header.means(*role.known_as) and role.name not in self.options.column and role.can_hold(column)
                for role in roles
            )
        }
        for best in self._matcher(self.options).assignments()[:1]:
            matched = {pair.column.index for pair in best.pairs if not pair.role.is_label}
            named = matched if self._is_picked(best) else named | matched
        if not any(self.profiles[index].kind in VALUES for index in named):
            named |= {column.index for column in self.profiles if column.kind in VALUES and not column.numbers_the_rows}
        return sorted(named) or list(range(len(self.profiles)))

    def _is_picked(self, assignment: Assignment) -> bool:
        """Whether the user has named all that it needs, as for one of several samples that stand side by side."""
        return all(role.name in self.options.column for role in assignment.layout.needs)

    def columns_for(self, roles: dict[Role, int], options: ReadOptions) -> Columns:
        return Columns(self.table, self.profiles, options, roles)

    def _read_as(self, assignment: Assignment, options: ReadOptions) -> tuple[Columns, T]:
        roles = {pair.role: pair.column.index for pair in assignment.pairs}
        columns = self.columns_for(roles, options)
        filled = [role for role in assignment.layout.needs if not role.gaps]
        lacking = values.incomplete(self.table, [roles[role] for role in filled])
        if INCOMPLETE in options.row and lacking.any() and not lacking.all():
            table = self.table.only(~lacking)
            columns = Columns(table, profiles_of(table), options, roles)
            columns.skipped = [UnusedRows("incomplete", self.table.lines[lacking].tolist(), doubtful=True)]
        values.refuse_incomplete(columns, [role.name for role in filled], self.rows.without_data)
        try:
            data = self.build(columns)
        except PlacedError as error:
            optional = [pair.column.index for pair in assignment.pairs if pair.role in assignment.layout.may_have]
            if error.column in optional and _is_stray_cell(columns, error.column, error.line):
                choices = [(f"{error.line}=skip", "Leave the row out")]
                raise Question(f"{error}. Correct it, or leave the row out.", "row", choices) from None
            raise
        if options.failed and not columns.first_of("status", "modes") and self.kind.has("status"):
            said = f"{self.table.prefix}--failed {quoted(options.failed)}"
            raise InputError(f"{said} needs a status column: name it with --column status=HEADER")
        if (
            options.as_of
            and not columns.has("installed")
            and all(pair.column.kind != "date" for pair in assignment.pairs)
        ):
            raise InputError(f"{self.table.prefix}--as-of is for dates, but {self._meaning(assignment.pairs[:1])}")
        return columns, data

    def _answers(self, pairs: Iterable[Pair]) -> tuple[str, ...]:
        return tuple(f"{pair.role.name}={self.table.name_of(pair.column.index)}" for pair in pairs)

    def _trial(self, pairs: Sequence[Pair]) -> Figures | None:
        return self._outcome(self.options.answered("column", "\n".join(self._answers(pairs))))

    def _outcome(self, options: ReadOptions) -> Figures | None:
        """What the user would get with these options, or None if that is an error, whatever column is named next."""
        if not self._trials_left:
            return {}
        self._trials_left -= 1
        if not (matcher := self._matcher(options)).possible_layouts():
            return None
        if not (found := matcher.assignments()):
            return {} if matcher.missing()[1] else None
        try:
            return self._read_as(found[0], options)[0].figures
        except Question as question:
            return {} if self._ways_on(question, options) else None
        except InputError as error:
            # To be asked for the end of observation is a question too.
            return {} if error.field == "end" else None

    def _ways_on(self, question: Question, options: ReadOptions) -> list[tuple[str, str]]:
        """A question's choices, less the choices of a column that lead only to errors."""
        if question.option != "column":
            return list(question.choices)
        answered = {choice: options.answered("column", choice[0]) for choice in question.choices}
        return [choice for choice, then in answered.items() if then != options and self._outcome(then) is not None]

    def records(self) -> Records[T]:
        matcher = self._matcher(self.options)
        if len(set(self.roles.values())) < len(self.roles) or not matcher.possible_layouts():
            said = ", ".join(f"{role}={header}" for role, header in self.options.column.items())
            raise InputError(f"the roles {said} cannot be used together: take one of them back", field="column")
        if not (found := matcher.assignments()):
            raise self._missing(matcher)
        self.roles = found[0].roles
        best, *ties = self._equals(found)
        self.roles, rivals = best.roles, matcher.rivals(best, found)
        if self._is_picked(best):
            rivals = [rival for rival in rivals if rival.pairs[0].column.index not in self.rows.longer]
        likely = self._readable(rival.pairs for rival in rivals if rival.is_question)
        if ties or likely:
            raise self._ask_which(matcher, [best, *ties], likely) if ties else self._ask_whether(best, likely, rivals)
        try:
            columns, data = self._read_as(best, self.options)
        except InputError as error:
            raise self._with_ways_on(
                error, [*(one.pairs for one in rivals), *(one.beyond(best) for one in found)]
            ) from None
        guessed = [pair for pair in best.pairs if pair.is_guess or matcher.by_position]
        columns.notes += [f"For {pair.role.meaning}, {columns.label(pair.column.index)} was used." for pair in guessed]
        doubts = [] if self.options.confirm else [*self._doubts(columns, rivals), *self._own_doubts(best, guessed)]
        return self._accounted(columns, data, doubts)

    def _with_ways_on(self, error: InputError, others: Sequence[Sequence[Pair]]) -> InputError:
        """The fault may be ours, if the table reads well with an unknown column in a role."""
        if isinstance(error, Question) and error.option == "column":
            choices = self._ways_on(error, self.options)
            error = Question(error.question, "column", choices) if choices else ReadError(error.question)
        unknown = [pairs for pairs in others if pairs and not pairs[0].column.is_known][:MOST_DOUBTS]
        if pairs := next((pairs for pairs in unknown if self._trial(pairs)), None):
            option = column_options(self._answers(pairs))
            error.args = (f"{str(error).removesuffix('.')}. Or if {self._meaning(pairs)}, give {option}.",)
        return error

    def _missing(self, matcher: Matcher) -> InputError:
        role, possible = matcher.missing()
        if offers := self._readable((pair,) for pair in possible):
            return self._question(f"No header names {role.meaning}. Which column is it?", offers)
        missing = f"a column is missing: {role.meaning} ({quoted(role.name)})"
        return ReadError(f"{self.table.prefix}{missing}. {self.table.list_columns()}")

    def _question(self, question: str, offers: Sequence[Sequence[Pair]], refusal: str = "") -> Question:
        choices = {"\n".join(self._answers(pairs)): self._meaning(pairs) for pairs in offers}
        choices |= {refusal: "None of these"} if refusal else {}
        return Question(self.table.prefix + question, "column", list(choices.items()))

    def _equals(self, found: Sequence[Assignment]) -> list[Assignment]:
        """The assignments that share the best evidence, less those that cannot be read or that read alike."""
        first = found[0]
        tied = [one for one in found if one.score == first.score and one.layout is first.layout][:MOST_LISTED]
        if len(tied) == 1:
            return tied
        # The choice between columns that read alike must not depend on their order.
        tied.sort(key=lambda one: list(map(self.table.title, one.roles.values())))
        kept: list[tuple[Assignment, Figures]] = []
        for one in tied:
            figures = self._trial(one.pairs)
            # A named column is not passed over for a typo, nor any column for blanks that its role allows.
            if figures is None and all(
                not pair.is_guess or (pair.role.gaps and pair.column.blank.any()) for pair in one.pairs
            ):
                figures = {}
            if figures is not None and all(_change(other, figures) for _, other in kept):
                kept.append((one, figures))
        return [one for one, _ in kept] or [first]

    def _ask_which(self, matcher: Matcher, tied: Sequence[Assignment], likely: Sequence[tuple[Pair, ...]]) -> Question:
        """Ask about the first role in which equal readings differ. Every column that could have it is offered."""
        first = next(pair for pair in tied[0].pairs if any(pair.key not in one.roles.items() for one in tied))
        role, before = first.role, tied[0].pairs[: tied[0].pairs.index(first)]
        offers = {pair.column: pair for one in tied for pair in one.pairs if pair.role is role}
        others = [pair for pair in matcher.could_hold(role, before) if pair.column not in offers]
        offers |= {pair.column: pair for (pair,) in self._readable((pair,) for pair in others)}
        question = f"Several columns could be {role.meaning}. Which is it?"
        offered = {*offers, *(pairs[0].column for pairs in likely)}
        if faulty := [pair.column for pair in others if pair.column not in offered and not pair.column.is_known]:
            titles = ", ".join(self.table.title(column.index) for column in faulty[:MOST_LISTED])
            question += f" These have cells that would first need correcting: {titles}."
        return self._question(question, [*((pair,) for pair in offers.values()), *likely])

    def _ask_whether(self, best: Assignment, likely: Sequence[tuple[Pair, ...]], rivals: Sequence[Rival]) -> Question:
        """Ask about the likeliest rival. Whatever else the contents allow for its role or its column is offered too."""
        role, column, _ = first = likely[0][0]
        offers = [pairs for pairs in likely if _same_matter(pairs[0], first)]
        refusal = {pair.role.family: NO_COLUMN for pairs in offers for pair in pairs if pair.evidence == LIKELY}
        others = [rival.pairs for rival in rivals if len(rival.pairs) == 1 and not rival.is_question]
        offers += self._readable(pairs for pairs in others if _same_matter(pairs[0], first))
        question = f"Column {quoted(self.table.title(column.index))} may be {role.meaning}. How is it to be read?"
        if settled := [pair for pair in best.pairs[: len(best.layout.needs)] if pair.column is not column]:
            question += f" So far, {self._meaning(settled)}."
        return self._question(question, offers, "\n".join(map("=".join, refusal.items())))

    def _readable(self, offers: Iterable[tuple[Pair, ...]]) -> list[tuple[Pair, ...]]:
        """Of offers about one role of one column, the first stands for all."""
        first: dict[tuple[str, int], tuple[Pair, ...]] = {}
        for pairs in offers:
            first.setdefault(pairs[0].key, pairs)
        return [pairs for pairs in first.values() if self._trial(pairs) is not None]

    def _meaning(self, pairs: Sequence[Pair]) -> str:
        return ", and ".join(f"{self.table.title(pair.column.index)} is {pair.role.meaning}" for pair in pairs)

    def _doubts(self, columns: Columns, rivals: Sequence[Rival]) -> list[Doubt]:
        """The rivals that can be read and would change the figures: each column's likeliest, and then the others."""
        doubts: dict[tuple[str, int], Doubt] = {}
        waiting = [
            one for one in rivals if one.pairs[0].column.index not in (*columns.set_aside, *columns.used.values())
        ]
        while waiting and not (doubts and (not self._trials_left or len(doubts) == MOST_DOUBTS)):
            doubted = [doubt.column for doubt in doubts.values()]
            rival = min(waiting, key=lambda one: doubted.count(one.pairs[0].column.index))
            waiting.remove(rival)
            role, column, _ = first = rival.pairs[0]
            figures = None if first.key in doubts else self._trial(rival.pairs)
            if figures is not None and (change := _change(columns.figures, figures)):
                effect = f"if {self._meaning(rival.pairs)}, {change}"
                doubts[first.key] = Doubt(column.index, role.name, self._answers(rival.pairs), effect)
        return list(doubts.values())

    def _own_doubts(self, best: Assignment, guessed: Sequence[Pair]) -> list[Doubt]:
        """The roles that were given by position or for want of a rival, row numbers that were taken as data,
        and headers that say more than was understood.
        """
        doubts = []
        if guessed:
            effect = f"no header says so, but the results hold only if {self._meaning(guessed)}"
            doubts.append(Doubt(guessed[0].column.index, guessed[0].role.name, self._answers(guessed), effect))
        for pair in best.pairs:
            role, column, _ = pair
            expected = role.is_label or role.group or "row number" in role.could_be or column.header.unit
            numbering = len(self.table) > _SHORT_RUN and column.values[0] in (0, 1) and column.is_row_number
            title, effect = self.table.title(column.index), ""
            if numbering and not expected:
                effect = f"if {title} only numbers the rows, it is not {role.meaning}"
            elif (remark := unknown_remark(title)) and not role.is_label:
                effect = (
                    f"{quoted(remark)} in {title} was not understood: if it is a unit or a total, the results change"
                )
            if effect and role.name not in self.options.column:
                doubts.append(Doubt(column.index, role.name, self._answers([pair]), effect))
        return doubts

    def _accounted(self, columns: Columns, data: T, doubts: Sequence[Doubt]) -> Records[T]:
        table, used_rows = self.table, self.rows.used
        for rows in columns.skipped:
            used_rows = used_rows & ~np.isin(self.rows.table.lines, rows.lines)
        unused = [column for column in self.profiles if column.index not in columns.used.values()]
        account = Account(
            table.titles,
            dict(sorted(columns.used.items(), key=lambda pair: pair[1])),
            {column.index: columns.set_aside.get(column.index) or self._why_unused(column) for column in unused},
            used_rows,
            (*table.skipped, *self.rows.unused, *columns.skipped),
            tuple(doubts),
            tuple(columns.summary),
            columns.failed,
        )
        notes = [*columns.notes, *(str(rows) for rows in account.unused_rows if rows.doubtful)]
        said, guesses = (*account.sentences(), *table.notes), tuple(dict.fromkeys(columns.guesses))
        return Records(data, len(columns.table), tuple(dict.fromkeys(notes)), said, columns.unit, account, guesses)

    def _why_unused(self, column: Column) -> str:
        if column.kind == "blank":
            return "empty"
        if column.numbers_the_rows:
            return "numbers the rows"
        return "not needed" if any(column.header.means(*role.known_as) for role in self.kind.roles) else "no role"


def _is_stray_cell(columns: Columns, index: int, line: int) -> bool:
    """Whether a cell is one of a few bad ones under an unknown header. They must not hide what the column may be."""
    column = columns.profiles[index]
    stray = np.isnan(column.values) if column.kind == "number" else column.cells.are("error")
    return bool(not column.is_known and stray.mean() < 0.5 and stray[columns.table.lines == line].any())


def _same_matter(one: Pair, other: Pair) -> bool:
    """Whether two offers are about one column, or about roles that are alternatives."""
    return one.column is other.column or one.role.family == other.role.family


def _change(before: Figures, after: Figures) -> str:
    """The first figure that differs, in words, or "" if the two readings are alike."""
    if not before or not after or not math.isfinite(sum(after.values())):
        return "the results may change"
    for phrase, value in after.items():
        if not math.isclose(value, old := before.get(phrase, math.nan), rel_tol=_SAME_FIGURE):
            return f"{phrase.format(rounded(value))} and not {rounded(old)}"
    return ""
