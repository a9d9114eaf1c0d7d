"""Bringing data in: files, pasted text and empty tables, with a question wherever they are ambiguous."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.registry import find_tab, is_study
from reltui.core.errors import InputError
from reltui.reading.files.load import read_pasted
from reltui.reading.options import FieldQuestion, Question, ReadOptions
from reltui.reading.table.headers import without_unit
from reltui.reading.table.left_out import followed
from reltui.reading.table.table import Table
from reltui.report.writers.files import save
from reltui.report.writers.formats import encoded_csv
from reltui.tui.document.data_sets import have_one_file
from reltui.tui.document.draft import is_about_reading
from reltui.tui.screens.actions.reading import ReadingActions
from reltui.tui.screens.base import OpenedFile
from reltui.tui.screens.dialogs import Choice, Dialog, Notice, question_dialog
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.screens.file_dialogs import OpenDialog, SaveDialog, recover_from_opening
from reltui.tui.widgets.lines import Actions

_CSV_MEANING = "The table, as a file that reads back the same"


class DataActions:
    def __init__(self, screen: DocumentScreen) -> None:
        self.screen = screen
        self.reading = ReadingActions(screen)
        self._pasted: Table | None = None

    def actions(self) -> Actions:
        if not self.screen.analysis.reads_file:
            return {}
        actions: Actions = {"open": self._ask_for_file, "save_data": self._save_data, "new_table": self._new_table}
        if self.screen.analysis.table:
            actions["columns"] = self.reading.open_sheet
        return actions

    def catch_up(self) -> None:
        """Take the user's latest data set if it is for this screen too, and otherwise say how to."""
        screen, documents = self.screen, self.screen.shell.documents
        if source := documents.catch_up(screen.document):
            undo = screen.shell.key_for("undo")
            screen.say(f"The data are as on {find_tab(source.name)[1].title}. {undo} brings back those that were here.")
        elif screen.analysis.table and screen.inputs.example and documents.with_own_data():
            screen.say(f"This is an example. {screen.shell.key_for('examples')} offers your own data too.")

    def opened(self, file: OpenedFile | None) -> None:
        screen = self.screen
        screen.may_ask = screen.document.revision
        if file:
            self._open(file.path, file.content, file.options)
        elif screen.document.unchecked:
            screen.check_new_file()
        else:
            screen.read_again_if_needed()

    def _ask_for_file(self) -> None:
        folder = os.path.dirname(self.screen.inputs.path)
        self.screen.shell.show(OpenDialog(self._open, folder and os.path.join(folder, "")))

    def _open(self, path: str, content: bytes | None = None, options: ReadOptions | None = None) -> None:
        """`content` is the file's, if it has been read already."""
        screen, options = self.screen, options or ReadOptions()
        if is_study(path):
            return screen.shell.open_study(path)

        def done(read: Inputs) -> None:
            named = "" if path == "-" else path
            opened, documents = Inputs(path=named, options=options), screen.shell.documents
            holders = documents.with_own_data() if screen.analysis.table else []
            # Opening a screen's own file again is the way to start afresh with it.
            source = next((one for one in holders if have_one_file(one.inputs, opened)), None)
            if source and not have_one_file(screen.inputs, opened):
                screen.document.take_data_of(source, same=False)
                assert read.table is not None
                table, moved = followed(read.table, screen.inputs.options)
                screen.document.amend(replace(screen.inputs, table=table, options=moved))
                screen.changed()
                screen.say(f"The reading and the choice of rows are as on {find_tab(source.name)[1].title}.")
            else:
                self._take_new(table=read.table, text=read.text, options=options, path=named)
            screen.document.unchecked = True
            screen.check_new_file()

        failed = partial(recover_from_opening, screen.shell, self._open, path, content, options)
        return screen.read_file(path, content, options, done, failed)

    def _take_new(self, focus: str = "", **data: Any) -> None:
        inputs, emptied = self.screen.document.for_new_data()
        self.screen.replace_inputs(replace(inputs, **data), focus)
        self.screen.may_ask = self.screen.document.revision
        if emptied:
            self.screen.say(f"Emptied for the new data: {', '.join(emptied)}.", "warning")

    def failed(self, error: InputError) -> None:
        screen = self.screen
        if screen.may_ask != screen.document.revision or not screen.is_active:
            return
        screen.may_ask = -1
        table = screen.inputs.table
        # The sheet never interrupts a table that is typed or edited here.
        came_whole = screen.inputs.path or (table is not None and (table.source or table is self._pasted))
        if isinstance(error, FieldQuestion) or (came_whole and self._sheet_can_mend(error)):
            self.ask_or_compute()

    def _sheet_can_mend(self, error: InputError | None) -> bool:
        return is_about_reading(error) and self.reading.has_rows

    def ask_or_compute(self) -> None:
        screen, error = self.screen, self.screen.error
        if screen.document.unread and not isinstance(error, Question):
            screen.recompute()
            screen.read_again_if_needed()
        elif self._sheet_can_mend(error):
            self.reading.open_sheet()
        elif isinstance(error, Question):
            self.ask(error)
        else:
            screen.recompute()

    def ask(self, question: Question) -> None:
        """Ask for a field's text."""
        screen = self.screen

        def answer(text: str) -> None:
            screen.edit(replace(screen.inputs, values={**screen.inputs.values, question.option: text}))
            screen.check_new_file()

        screen.shell.show(question_dialog(question, answer))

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
                screen.document.edit(screen.inputs.with_edited(old.with_cells(*place, block.columns)))
                return screen.changed()
            headers = block.headers
            if not any(headers) and len(block.columns) == len(old.columns):
                headers = tuple(map(without_unit, old.headers))
            table = Table.typed(headers, block.columns, block.separator)
            self._pasted = replace(table, notes=block.notes, cautions=block.cautions)
            return self._take_new("top", table=self._pasted)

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
