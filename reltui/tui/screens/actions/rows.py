"""Choosing the rows that are used: a filter, and rows that are left out one by one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from reltui.core.errors import InputError
from reltui.reading.life.label_columns import column_choices
from reltui.reading.options import Question
from reltui.reading.roles.columns import column_index
from reltui.reading.roles.selection import Condition, Filter, condition_text, read_condition
from reltui.reading.table.left_out import toggled
from reltui.reading.table.profile import Profile
from reltui.reading.table.table import Table
from reltui.report.model.digits import counted
from reltui.tui.screens.dialogs import Checklist, Choice, Dialog, ask
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.widgets.lines import Actions

# A column with more different numbers or dates than this is filtered by a limit, and one with more names by typing.
_MOST_NUMBERS, _MOST_NAMES = 12, 2000
_BLANK = "(blank)"
_EXAMPLES = "Such as Hours>100, Installed>=2024-01-01, Kind!=PM or Supplier=Acme|Borg."


def row_actions(screen: DocumentScreen, cursor: int | None) -> Actions:
    """`cursor` is the table's row that has the focus, if one has."""
    table = screen.inputs.table
    if table is None:
        return {}
    in_table: Actions = {} if cursor is None else {"leave_out": partial(_leave_out, screen, table, cursor)}
    return in_table | {"filter": partial(_offer_columns, screen, table)}


def _leave_out(screen: DocumentScreen, table: Table, row: int) -> None:
    if not 0 <= row < len(table) or table.blank[row]:
        return screen.say("There is nothing in this row to leave out.")
    inputs, line, shell = screen.inputs, int(table.lines[row]), screen.shell
    options = toggled(inputs.options, table, row)
    screen.document.edit(replace(inputs, options=options))
    screen.changed()
    if not options.rows(table.lines[row : row + 1], "skip").any():
        return screen.say(f"Line {line} is back.")
    back, delete = shell.key_for("leave_out"), shell.key_for("delete_row")
    return screen.say(f"Line {line} is left out. {back} brings it back, and {delete} deletes it.")


def _filter_by(screen: DocumentScreen, where: Sequence[str]) -> None:
    inputs = screen.inputs
    screen.edit(replace(inputs, options=replace(inputs.options, where=tuple(where))))
    if inputs.options.confirm:
        # The rows that come in may have a status that the confirmed reading never saw.
        screen.document.unchecked = True
        screen.check_new_file()


def _offer_columns(screen: DocumentScreen, table: Table) -> None:
    if table.blank.all():
        return screen.say("The table is empty, so there is nothing to filter.", "warning")
    options = screen.inputs.options

    def described(on_progress: object) -> dict[int, str]:
        columns = [column_index(table, name) for name in column_choices(table, "by")]
        return {column: Profile(table.columns[column]).describe() for column in columns}

    def show(holds: dict[int, str]) -> None:
        screen.say("")
        choices = [
            Choice(f"Remove {one}", partial(_filter_by, screen, [other for other in options.where if other != one]))
            for one in options.where
        ]
        choices += [Choice(table.title(one), partial(_offer_values, screen, table, one), holds[one]) for one in holds]
        choices.append(Choice("Type a condition", partial(_ask_condition, screen, table, "")))
        if count := int(options.rows(table.lines, "skip").sum()):
            kept = table.lines[options.rows(table.lines, "keep")].tolist()
            back = replace(screen.inputs, options=options.with_rows(kept, []))
            choices.append(Choice(f"Bring back the {counted(count, 'row')} left out", partial(screen.edit, back)))
        if screen.is_active and screen.inputs.table is table:
            screen.shell.show(Dialog("Filter", choices, "By which column do you want to choose the rows?"))

    return screen.shell.reader.start(described, show, screen.shell.explain)


def _offer_values(screen: DocumentScreen, table: Table, column: int) -> None:
    cells = table.columns[column].only(~table.blank)
    if not (values := cells.few(_MOST_NAMES if cells.kind == "text" else _MOST_NUMBERS)):
        return _ask_condition(screen, table, table.name_of(column) + ("=" if cells.kind == "text" else ">="))
    rows = dict(zip(values, np.bincount(cells.distinct[1]).tolist(), strict=True))
    values = sorted(
        values, key=lambda value: (not value, len(value) if cells.kind == "number" else 0, value.casefold())
    )

    own = {
        text: one for text in screen.inputs.options.where if (one := _condition(table, text)) and one.column == column
    }
    kept = [value or _BLANK for one in own.values() if one.sign == "=" for value in one.wanted]

    def take(ticked: Sequence[str]) -> None:
        others = [text for text in screen.inputs.options.where if text not in own]
        condition = condition_text(
            table, Condition(column, "=", ["" if label == _BLANK else label for label in ticked])
        )
        _filter_by(screen, [*others, condition])

    choices = [Choice(value or _BLANK, aside=counted(rows[value], "row")) for value in values]
    return screen.shell.show(Checklist(table.title(column), choices, take, "Which rows do you want to keep?", kept))


def _condition(table: Table, text: str) -> Condition | None:
    try:
        return read_condition(table, text)
    except InputError:
        return None


def _ask_condition(screen: DocumentScreen, table: Table, typed: str) -> None:
    def take(text: str) -> None:
        options = screen.inputs.options.answered("where", text)
        # A question is about the file, so the Columns sheet asks it.
        with suppress(Question):
            Filter(table, options, ~table.blank)
        _filter_by(screen, options.where)

    ask(screen.shell, "Keep the rows where", _EXAMPLES, typed, take)
