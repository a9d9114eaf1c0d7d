"""The input pane: the form, and under it the table or the text that the analysis reads."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.containers import Container
from textual.widget import Widget

from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.fields import Field
from reltui.analyses.declaration.inputs import DATA, Inputs
from reltui.core.errors import InputError
from reltui.reading.options import PlacedError, Question
from reltui.report.model.report import Report
from reltui.report.writers.terminal.lines import Line, capitalised, fitted, line_width, width_of, wrapped
from reltui.tui.keys import ACTIONS
from reltui.tui.widgets.form import FieldInput, Form
from reltui.tui.widgets.lines import Actions, Lines, appearance_of, set_border
from reltui.tui.widgets.render_cache import RenderCached
from reltui.tui.widgets.table_editor import TableEditor

if TYPE_CHECKING:
    from reltui.tui.widgets.system_editor import SystemEditor


class InputPane(Container, RenderCached):
    def __init__(self, analysis: Analysis, fields: Sequence[Field], handoffs: Sequence[str]) -> None:
        super().__init__(id="input", classes="pane with-data" if analysis.reads_file else "pane")
        self.form = Form(fields)
        self.table = TableEditor(self._leave_table) if analysis.table else None
        self.text: SystemEditor | None = None
        if analysis.reads_text:
            from reltui.tui.widgets import system_editor

            self.text = system_editor.SystemEditor()
        self.editor = self.table or self.text
        self._problem, self._message = Lines(margin=1, id="problem"), ""
        self._inputs, self._handoffs = Inputs(), handoffs

    def compose(self) -> ComposeResult:
        self.form.display = bool(self.form.fields)
        yield from (self.form, *filter(None, [self.editor]), self._problem)

    @property
    def stops(self) -> list[Widget]:
        return [*self.form.stops, *filter(None, [self.editor])]

    @property
    def rows(self) -> int:
        """The fewest that show it all, with its data folded away."""
        return len(self.form.stops) + (1 if self.editor else 0)

    def fold_data(self, folded: bool) -> None:
        if self.table and folded != self.table.folded:
            self.table.folded = folded
            self.table.show()
        self.set_class(folded, "folded")

    def actions(self, unit: str) -> Actions:
        actions: Actions = {"more": self.form.toggle} if self.form.more else {}
        focused = self.screen.focused
        if isinstance(focused, FieldInput):
            actions |= {"nudge_up": partial(focused.nudge, 1, unit), "nudge_down": partial(focused.nudge, -1, unit)}
        if self.table and focused is self.table:
            actions |= {"add_row": self.table.add_row, "delete_row": self.table.delete_row}
        return actions

    @property
    def needs_room(self) -> bool:
        if self.editor is None:
            return bool(self._message)
        return bool(self._message or self.form.has_errors) or self.screen.focused is self.editor

    def _leave_table(self) -> None:
        self.screen.set_focus(self.stops[-2:][0])

    def fill(self, inputs: Inputs, focus: str = "") -> None:
        if any(inputs.values.get(field.name) for field in self.form.fields if field.more):
            self.form.unfold(True)
        self.form.fill(inputs.values)
        if self.table and inputs.table is not None:
            self.table.load(inputs.table, from_top=bool(inputs.table.source or inputs.example))
        if self.text:
            self.text.load(inputs.text)
        if self.table and focus in ("top", "data"):
            self.table.go(0, 0)
        if target := self.editor if focus == "data" else self.form.inputs.get(focus):
            self.screen.set_focus(target)
        self.describe(inputs)

    def describe(self, inputs: Inputs) -> None:
        """Say in the border where the inputs came from, and what the keys do where the focus is."""
        self._inputs, appearance, focused = inputs, appearance_of(self), self.screen.focused
        self.form.offer_columns(inputs.table)
        self.form.mark_examples(inputs.marked)
        if self.table and inputs.options != self.table.options:
            self.table.options = inputs.options
            self.table.show()
        if self.table and focused is self.table:
            keys = {"add_row": "Add", "leave_out": "Omit", "new_table": "New"}
        elif self.table:
            keys = {"open": "Open", "filter": "Filter", "columns": "Cols"}
        elif self.editor:
            keys = {"open": "Open", "new_table": "New"}
        else:
            keys = {name: ACTIONS[name].short for name in self._handoffs}
        hint = Line()
        for name, word in keys.items():
            hint += [(" " * bool(hint) + appearance.key_for(name), "accent"), (f" {word}", "muted")]
        set_border(self, self._title(inputs, max(self.size.width - 4, 26)), hint)

    def _title(self, inputs: Inputs, room: int) -> Line:
        """If room is short, the choice of rows and any warning stay, and the file's name goes first."""
        say, origin, role = appearance_of(self).glyphs.say, os.path.basename(inputs.path), "muted"
        if not origin and DATA in inputs.origins:
            origin = "(from another screen)"
        count = int(inputs.options.rows(inputs.table.lines, "skip").sum()) if inputs.table and inputs.options.row else 0
        left_out = f"{count:,} left out" if count else ""
        where = fitted(say(", ".join(inputs.options.where)), room - len(left_out) - 2 * bool(count)).rstrip()
        rows = ", ".join(filter(None, [where, left_out]))
        left = room - len("Input ") - (width_of(rows) + 1 if rows else 0)
        if inputs.example:
            named = f"(example: {inputs.example.removeprefix('example-')})"
            origin, role = named if len(named) <= left and inputs.example != "example" else "(example)", "warning"
        elif inputs.copy_of or DATA in inputs.marked:
            origin, role = "(an old copy)" if inputs.copy_of else "(from an example)", "warning"
        elif origin:
            origin = "" if rows and width_of(say(origin)) > left else fitted(say(origin), left).rstrip()
        title = [span for span in ((origin, role), (rows, "accent")) if span[0]]
        if line_width(title) + len(title) + len("Input") <= room:
            title.insert(0, ("Input", ""))
        return [(" " * bool(place) + text, role) for place, (text, role) in enumerate(title)]

    def show_report(self, inputs: Inputs, report: Report) -> None:
        self.form.follow(inputs.values, report.derived)
        if self.table:
            self.table.mark(report.account)
        self._show_problem(None, {})

    def show_errors(self, inputs: Inputs, errors: Mapping[str, InputError]) -> None:
        """An error of a field goes under the field, and any other under the data."""
        self.form.follow(inputs.values, {})
        own = {name: error.problem for name, error in errors.items() if name in self.form.inputs}
        if any(field.more and field.name in own for field in self.form.fields):
            self.form.unfold(True)
        self._show_problem(next((error for name, error in errors.items() if name not in own), None), own)

    def _show_problem(self, error: InputError | None, by_field: Mapping[str, str]) -> None:
        self.form.show_errors(by_field)
        message = str(error or "")
        if isinstance(error, Question):
            message = f"{error.question} Press {appearance_of(self).key_for('again')} to say."
        elif error and error.field == "where":
            message = f"{capitalised(message)}. {appearance_of(self).key_for('filter')} changes the filter."
        source = self._inputs.table.source if self._inputs.table else self._inputs.path
        self._message = message.removeprefix(source).lstrip(",: ") if source else message
        self.on_resize()
        placed = error if isinstance(error, PlacedError) else None
        if self.text:
            self.text.mark(placed.line if placed else None)
        if self.table:
            self.table.fault = (placed.line, placed.column) if placed else None
            if placed and not self.table.has_focus and placed.line in self.table.table.lines:
                self.table.go_to_fault()
            self.table.show()

    def on_resize(self) -> None:
        text = appearance_of(self).glyphs.say(self._message)
        self._problem.show_in_full(wrapped(text, (self.size.width or 30) - 2, "error", "! ", "  ")[:10])
