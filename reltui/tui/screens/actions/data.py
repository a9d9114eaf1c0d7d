"""Bringing data in: files, pasted text and empty tables, with a question wherever they are ambiguous."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from reltui.analyses.declaration.inputs import Inputs
from reltui.core.errors import InputError
from reltui.reading.files.load import read_pasted
from reltui.reading.options import Question, ReadOptions
from reltui.reading.roles.assignment import NO_COLUMN
from reltui.reading.table.headers import without_unit
from reltui.reading.table.table import Table
from reltui.report.writers.files import save
from reltui.report.writers.formats import encoded_csv
from reltui.tui.screens.base import OpenedFile
from reltui.tui.screens.dialogs import Choice, Dialog, Notice, question_dialog
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.screens.file_dialogs import OpenDialog, SaveDialog, recover_from_opening
from reltui.tui.widgets.lines import Actions

_CSV_MEANING = "The table, as a file that reads back the same"


class DataActions:
    def __init__(self, screen: DocumentScreen) -> None:
        self.screen = screen
        # A question opens a dialog when data have just arrived, and never in the middle of typing.
        self._arrived = -1

    def actions(self) -> Actions:
        if not self.screen.analysis.reads_file:
            return {}
        actions: Actions = {"open": self._ask_for_file, "save_data": self._save_data, "new_table": self._new_table}
        if self.screen.analysis.table:
            actions["columns"] = self._choose_role
        return actions

    def opened(self, file: OpenedFile | None) -> None:
        self._arrived = self.screen.document.revision
        if file:
            self._open(file.path, file.content, file.options)
        else:
            self.screen.read_again_if_needed()

    def _ask_for_file(self) -> None:
        folder = os.path.dirname(self.screen.inputs.path)
        self.screen.shell.show(OpenDialog(self._open, folder and os.path.join(folder, "")))

    def _open(self, path: str, content: bytes | None = None, options: ReadOptions | None = None) -> None:
        """`content` is the file's, if it has been read already."""
        screen, options = self.screen, options or ReadOptions()

        def done(read: Inputs) -> None:
            named = "" if path == "-" else path
            self._take_new(table=read.table, text=read.text, options=options, path=named)

        failed = partial(recover_from_opening, screen.shell, self._open, path, content, options)
        screen.read_file(path, content, options, done, failed)

    def _take_new(self, focus: str = "", **data: Any) -> None:
        inputs, emptied = self.screen.document.for_new_data()
        was_own = not self.screen.inputs.example
        self.screen.replace_inputs(replace(inputs, **data), focus)
        self._arrived = self.screen.document.revision
        if emptied and was_own:
            self.screen.say(f"Emptied for the new data: {', '.join(emptied)}.", "warning")

    def _take_edited(self, inputs: Inputs) -> None:
        self.screen.edit(inputs)
        self._arrived = self.screen.document.revision

    def failed(self, error: InputError) -> None:
        if isinstance(error, Question) and self._arrived == self.screen.document.revision and self.screen.is_active:
            self._arrived = -1
            self.ask_or_compute()

    def ask_or_compute(self) -> None:
        screen, question = self.screen, self.screen.error
        if isinstance(question, Question):
            self.ask(question)
        else:
            screen.recompute()
            screen.read_again_if_needed()

    def ask(self, question: Question) -> None:
        self.screen.shell.show(question_dialog(question, partial(self._answer, question.option)))

    def _answer(self, option: str, answer: str) -> None:
        inputs = self.screen.inputs
        if any(field.name == option for field in self.screen.fields):
            self._take_edited(replace(inputs, values={**inputs.values, option: answer}))
        else:
            self._take_edited(replace(inputs, options=inputs.options.answered(option, answer)))

    def paste(self, text: str, place: tuple[int, int] | None) -> bool:
        """Text with a header, or any table pasted over an example or into a field, replaces the table.

        Otherwise its cells are written from `place`, the cursor's if the table has the focus, as in a spreadsheet.
        """
        screen = self.screen
        several = len(text.strip().splitlines()) > 1 or "\t" in text.strip()
        if screen.analysis.reads_text and screen.inputs.example and "=" in text:
            self._take_new(text=text.replace("\r\n", "\n").replace("\r", "\n"))
            return True
        if not screen.analysis.table or not (several or place) or not text.strip():
            return False
        old = screen.inputs.table if screen.inputs.table is not None else Table.typed([""], [[]])
        if screen.inputs.example and several:
            place = None

        def write(block: Table) -> None:
            if place and not any(block.headers):
                return self._take_edited(screen.inputs.with_edited(old.with_cells(*place, block.columns)))
            headers = block.headers
            if not any(headers) and len(block.columns) == len(old.columns):
                headers = tuple(map(without_unit, old.headers))
            table = Table.typed(headers, block.columns, block.separator)
            return self._take_new("top", table=replace(table, notes=block.notes, cautions=block.cautions))

        def refused(error: Exception) -> None:
            screen.shell.show(Notice("Nothing was pasted", f"{error}. The table is as it was."))

        several_columns = screen.analysis.table.several_columns or len(old.columns) > 1
        screen.read(lambda on_progress: read_pasted(text, several_columns), write, refused)
        return True

    def _new_table(self) -> None:
        declared = self.screen.analysis.table
        if declared is None:
            return self._take_new("data", text="")
        choices = [
            Choice(", ".join(form), partial(self._take_new, "data", table=Table.typed(form, [[] for _ in form])))
            for form in declared.forms
        ]
        return self.screen.shell.show(Dialog("An empty table", choices, "Which columns will you type or paste?"))

    def _choose_role(self) -> None:
        screen, inputs = self.screen, self.screen.inputs
        account = screen.report.account if screen.report else None
        used = (account.data()["columns"] if account else {}) | dict(inputs.options.column)
        choices = [
            Choice(role.meaning.capitalize(), partial(self._choose_column, role.name), used.get(role.name, ""))
            for role in (screen.analysis.table.roles if screen.analysis.table else ())
        ]
        if inputs.options.arguments():
            forget = replace(inputs, options=ReadOptions(sheet=inputs.options.sheet))
            choices.append(Choice("Forget my answers about this table", partial(self._take_edited, forget)))
        screen.shell.show(Dialog("Columns", choices, "What do you want to choose a column for?"))

    def _choose_column(self, role: str) -> None:
        table = self.screen.inputs.table
        names = [] if table is None else list(map(table.name_of, range(len(table.headers))))
        choices = [Choice(name, partial(self._answer, "column", f"{role}={name}")) for name in (*names, NO_COLUMN)]
        self.screen.shell.show(Dialog(f"The column for {role}", choices))

    def _save_data(self) -> None:
        screen = self.screen
        if screen.document.reading:
            return screen.say("Other data are being read. Save once they are here.", "warning")
        table, text = screen.inputs.table, screen.inputs.text
        ending, meaning = (".txt", "The system's text") if table is None else (".csv", _CSV_MEANING)

        def write(path: Path) -> None:
            if table is not None and path.suffix.lower() not in (".csv", ".txt"):
                raise InputError("a table is saved as CSV: end its name in .csv")
            save(path, text.encode(errors="replace") if table is None else encoded_csv(table.as_csv()))

        return screen.shell.show(
            SaveDialog("Save the data", f"{screen.command}-data{ending}", {ending: meaning}, write)
        )
