"""Checking how a table is read: when the Columns sheet opens, and what is done with its answers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from reltui.core.errors import InputError
from reltui.reading.options import ReadOptions, quoted
from reltui.reading.roles.records import Account
from reltui.report.model.report import in_words
from reltui.tui.document.draft import Draft, is_about_reading
from reltui.tui.document.readings import Confirmed, Recalled, confirm, recall
from reltui.tui.screens.columns import ColumnsSheet
from reltui.tui.screens.document_screen import DocumentScreen


class ReadingActions:
    def __init__(self, screen: DocumentScreen) -> None:
        self.screen = screen

    @property
    def has_rows(self) -> bool:
        table = self.screen.inputs.table
        return table is not None and not table.blank.all()

    def open_sheet(self, news: str = "", cancelled: Callable[[], None] | None = None) -> None:
        screen = self.screen
        if screen.document.reading:
            return screen.say("Other data are being read. Check the columns once they are here.", "warning")
        if not self.has_rows:
            return screen.say("The table is empty: type or paste some rows, or open a file.", "warning")
        inputs, screen.may_ask = screen.document.inputs_for(screen.tab), -1
        # The sheet shows the doubts even of a reading that was confirmed.
        start = partial(Draft, screen.analysis, inputs, replace(inputs.options, confirm=False))
        return screen.shell.show(ColumnsSheet(start, self._accept, news, cancelled))

    def check_new_file(self) -> None:
        """Before anything is computed, recall how such a file is read, and open the sheet if that is not certain."""
        screen, document = self.screen, self.screen.document
        if not (document.unchecked and self.has_rows):
            return
        inputs = document.inputs_for(screen.tab)
        confirmed = screen.shell.documents.readings.find(screen.command, inputs)
        if confirmed and document.date_given:
            confirmed = confirmed._replace(as_of_choice=None)

        def done(found: Recalled) -> None:
            outcome = found.outcome
            if screen.inputs.table is not inputs.table:
                return
            if isinstance(outcome, InputError) and not is_about_reading(outcome):
                # A field must be filled in first.
                return
            document.unchecked = False
            if found.options != inputs.options:
                document.amend(replace(screen.inputs, options=found.options))
                until = f", running until {found.options.as_of}" if found.options.as_of else ""
                screen.say(f"Read as you confirmed before{until}. {screen.shell.key_for('columns')} shows how.")
            if found.new_statuses:
                new = in_words([quoted(value) if value else "a blank" for value in found.new_statuses])
                self.open_sheet(f"New in the status since you confirmed this reading: {new}.")
            elif isinstance(outcome, InputError) or any(not doubt.field for doubt in outcome.doubts):
                undo = f"The file is open, but its reading is not confirmed. {screen.shell.key_for('undo')} closes it."
                self.open_sheet(cancelled=partial(screen.say, undo, "warning"))

        screen.read(lambda on_progress: recall(screen.analysis, inputs, confirmed), done, screen.shell.explain)

    def _take(self, options: ReadOptions) -> None:
        screen, decimal = self.screen, self.screen.inputs.options.decimal
        screen.edit(replace(screen.inputs, options=options))
        if decimal and decimal != options.decimal:
            # The mark may have decided where the file's lines were split.
            screen.document.must_be_read_again()
            screen.read_again_if_needed()

    def _accept(self, options: ReadOptions, account: Account | None) -> None:
        screen = self.screen
        inputs = replace(screen.document.inputs_for(screen.tab), options=options)

        def done(found: tuple[ReadOptions, Confirmed]) -> None:
            if screen.inputs.table is inputs.table:
                if not inputs.example:
                    screen.shell.documents.readings.remember(screen.command, inputs, found[1])
                self._take(found[0])

        if account is None:
            self._take(options)
            # The user has seen the error, and chose to leave the sheet.
            screen.may_ask = -1
        else:
            screen.read(lambda on_progress: confirm(screen.analysis, inputs, account), done, screen.shell.explain)
