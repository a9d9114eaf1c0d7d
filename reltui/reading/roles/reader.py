"""Reading a table by its layouts. The outcome is certain, in doubt, or a question."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from reltui.core.errors import InputError
from reltui.reading.options import INCOMPLETE, Question, ReadError, ReadOptions, listed
from reltui.reading.roles import doubts, questions
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.layout import Column, Layouts
from reltui.reading.roles.records import Account, Doubt, Records, T
from reltui.reading.roles.selection import Filter
from reltui.reading.roles.trials import Trials
from reltui.reading.table.cell import VALUES
from reltui.reading.table.data_rows import DataRows
from reltui.reading.table.table import Table


def read(
    table: Table,
    options: ReadOptions,
    kind: Layouts,
    build: Callable[[Columns], T],
    check: Callable[[Columns], None] | None = None,
) -> Records[T]:
    """`build` makes the data from columns that have their roles. `check` may refuse the table before they have any."""
    if table.blank.all():
        raise InputError("the table is empty: type or paste some rows, or open a file")
    # A column that is summed or compared may not be used, and then its overflow deserves no warning.
    with np.errstate(over="ignore", invalid="ignore"):
        trials = Trials(table, options, kind, build)
        rows = DataRows(table, options, [] if kind.judges_rows else _measured(trials))
        if not rows.used.any():
            raise InputError(f"{table.prefix}no row is left as data. {rows.unused[-1]}")
        chosen, whole = Filter(table, options, rows.used), table.only(rows.used)
        rows.leave_out(~chosen.met, f"not {' and '.join(options.where)}")
        if not rows.used.all():
            used = replace(table.only(rows.used), unfiltered=whole) if options.where else whole
            if lines := [line for unused in rows.unused if unused.chosen for line in unused.lines]:
                used = replace(used, left_out=table.only(np.isin(table.lines, lines)))
            if options.where and _blank_columns(used) > _blank_columns(whole):
                _ask_about_columns(partial(read, table, replace(options, where=()), kind, build, check))
            trials = Trials(used, options, kind, build)
            trials.without_data = rows.without_data
        if check:
            check(Columns(trials.table, trials.profiles, options, {}))
        return _records(trials, rows, chosen)


def _blank_columns(table: Table) -> int:
    return sum(cells.kind == "blank" for cells in table.columns)


def _ask_about_columns(read_unfiltered: Callable[[], object]) -> None:
    """A column that a filter leaves blank may still have a role, as a failure mode has at a site with no failures."""
    try:
        read_unfiltered()
    except InputError as error:
        if isinstance(error, Question) and error.option == "column":
            raise


def _measured(trials: Trials[Any]) -> list[int]:
    """The columns that could be used: those that are named or matched, or else every column of values."""
    chosen, roles = trials.matcher.chosen, {role for one in trials.kind.layouts for role in one.roles}
    found = {
        column
        for column in trials.profiles
        for role in roles
        if not role.is_label
        and (chosen[role.name] == column.index if role.name in chosen else role.is_named_by(column))
    }
    for best in trials.assignments[:1]:
        matched = {pair.column for pair in best.pairs if not pair.role.is_label}
        found = matched if best.is_users_choice else found | matched
    if not any(column.kind in VALUES for column in found):
        found |= {column for column in trials.profiles if column.kind in VALUES and not column.numbers_the_rows}
    return sorted(column.index for column in found or trials.profiles)


def _records(trials: Trials[T], rows: DataRows, chosen: Filter) -> Records[T]:
    matcher, options = trials.matcher, trials.options
    given = [index for index in (*matcher.chosen.values(), *trials.kind.fixed.values()) if index is not None]
    if len(set(given)) < len(given) or not matcher.possible_layouts():
        roles = ", ".join(f"{role}={header}" for role, header in options.column.items())
        raise InputError(f"the table cannot be read with {roles}: take a role back", field="column")
    best, *ties = questions.best_assignments(trials)
    rivals = matcher.rivals(best, trials.assignments)
    if best.is_users_choice:
        rivals = [rival for rival in rivals if rival.pairs[0].column.index not in rows.longer]
    likely = trials.readable(rival.pairs for rival in rivals if rival.is_question)
    try:
        if ties:
            raise questions.ask_which(trials, [best, *ties], likely)
        if likely:
            raise questions.ask_whether(trials, best, likely, rivals)
        try:
            columns, data = trials.read_as(best, options)
        except InputError as error:
            others = [*(one.pairs for one in rivals), *(one.beyond(best) for one in trials.assignments)]
            raise questions.with_remedies(trials, error, others) from None
    except ReadError as error:
        error.roles = {**trials.kind.fixed, **best.roles}
        raise
    guessed = [pair for pair in best.pairs if pair.is_guess or matcher.by_position]
    columns.notes += [f"For {pair.role.meaning}, {pair.column.label} was used." for pair in guessed]
    last = max(rows.table.lines.max(), *(max(unused.lines) for unused in rows.table.skipped), 0)
    if beyond := [span for span in options.row if span != INCOMPLETE and int(span.partition("-")[0]) > last]:
        columns.warn(f"--row {listed(beyond)} had no effect, since the table ends at line {last}.")
    found = (
        []
        if options.confirm
        else [*doubts.of_rivals(trials, columns, rivals), *doubts.of_guesses(columns, best, guessed)]
    )
    account = _account(trials.kind, rows, columns, found, chosen)
    doubtful = [str(unused) for unused in account.unused_rows if unused.doubtful]
    guesses = tuple(dict.fromkeys([*chosen.cautions(account.roles), *columns.guesses, *doubtful]))
    notes, said = tuple(dict.fromkeys([*guesses, *columns.notes])), (*account.sentences(), *trials.table.notes)
    return Records(data, len(columns.table), notes, said, columns.unit, account, guesses)


def _account(kind: Layouts, rows: DataRows, columns: Columns, found: Sequence[Doubt], chosen: Filter) -> Account:
    def why_unused(column: Column) -> str:
        if column.index in chosen.columns:
            return "only for the filter"
        if column.kind == "blank":
            return "empty"
        if column.numbers_the_rows:
            return "numbers the rows"
        return "not needed" if any(column.header.means(*role.known_as) for role in kind.roles) else "no role"

    unused = [column for column in columns.profiles if column not in columns.values()]
    return Account(
        rows.table.titles,
        {role: columns[role].index for role in sorted(columns, key=lambda role: columns[role].index)},
        {column.index: columns.set_aside.get(column.index) or why_unused(column) for column in unused},
        rows.used & ~np.isin(rows.table.lines, [line for skipped in columns.skipped for line in skipped.lines]),
        (*rows.table.skipped, *rows.unused, *columns.skipped),
        tuple(found),
        tuple(columns.summary),
        columns.failed,
        tuple(chosen.sentences()),
    )
