"""The screen of every analysis: input, results and views, built from its declaration."""

from collections.abc import Sequence
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.widget import Widget

from reltui.analyses.declaration.fields import FieldErrors
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.registry import Entry, Tab
from reltui.core.errors import InputError
from reltui.report.model.chart import Chart, Graph
from reltui.report.model.report import Report
from reltui.tui.document.document import Document
from reltui.tui.screens.actions.data import DataActions
from reltui.tui.screens.actions.editing import EditingActions
from reltui.tui.screens.actions.graphs import graph_actions
from reltui.tui.screens.actions.handoffs import handoff_actions
from reltui.tui.screens.actions.results import result_actions
from reltui.tui.screens.actions.rows import row_actions
from reltui.tui.screens.base import Back, OpenedFile
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.widgets import messages
from reltui.tui.widgets.bars import Header
from reltui.tui.widgets.input_pane import InputPane
from reltui.tui.widgets.lines import Actions
from reltui.tui.widgets.panes import Panes
from reltui.tui.widgets.results import Results
from reltui.tui.widgets.views import Views

# From this height on, the further fields are unfolded and the graphs shown together.
TALL = 40


class AnalysisScreen(DocumentScreen):
    def __init__(
        self,
        entry: Entry,
        tab: Tab,
        document: Document,
        focus: str = "",
        file: OpenedFile | None = None,
        back_to: Back | None = None,
    ) -> None:
        super().__init__(entry, tab, document, back_to)
        self._first_focus, self._file = focus, file
        self.header = Header(entry.title, [one.title for one in entry.tabs], entry.tabs.index(tab))
        self.editing, self.data = EditingActions(self), DataActions(self)
        self.input, self.results, self.views = InputPane(self.analysis, self.fields, tab.handoffs), Results(), Views()
        self.panes = Panes(self.input, self.results, self.views)
        if self.analysis.reads_file:
            # The input's border already shows how to open and filter data, which leaves the footer to the hand-offs.
            self.footer.ranks = {"nudge_up": 7, "open": 7, "filter": 7, "examples": 4, "add_to_study": 3}
            self.footer.ranks |= dict.fromkeys(tab.handoffs, 2)
        self._before_zoom: Widget | None = None

    def compose(self) -> ComposeResult:
        yield from (self.header, self.panes, self.footer)

    def on_mount(self) -> None:
        tall = self.app.size.height >= TALL
        self.views.wanted = self.shell.last_view.get(self.tab.id, "" if tall else self.tab.view)
        self.input.form.unfold(tall)
        self.set_focus(self.input.stops[0])
        if not self._file:
            self.data.catch_up()
        self.show_inputs(self._first_focus)
        self.data.opened(self._file)
        self._file = None
        self.compute()

    def show_inputs(self, focus: str = "") -> None:
        self.input.fill(self.inputs, focus)
        if self.inputs.unit:
            # New inputs may be in another unit, and lack a value that is to be typed in it.
            self.header.aside = f"time in {self.inputs.unit}"
            self.header.show()
        self.panes.place()

    def show_report(self, report: Report) -> None:
        self.input.show_report(self.inputs, report)
        self.header.aside = f"time in {report.unit.name}"
        self.header.show()
        self.results.present(report)
        self._paint()

    def show_error(self, error: InputError) -> None:
        self.input.show_errors(self.inputs, error.errors if isinstance(error, FieldErrors) else {error.field: error})
        shown, inputs = self.results.report, self.inputs
        other_file = shown and inputs.path and inputs.table is not None and shown.source is not inputs.table
        if self.analysis.reads_file and (other_file or not (inputs.table or inputs.text.strip())):
            self.results.report = None
            self.header.aside = f"time in {inputs.unit}" if inputs.unit else ""
            self.header.show()
        self.show_stale("Not current: mend the input" if self.results.report else "No results yet")
        self.data.failed(error)

    def check_new_file(self) -> None:
        self.data.reading.check_new_file()

    def show_stale(self, why: str, live: Chart | None = None) -> None:
        self.results.present(self.results.report, [(why, "warning")])
        self._paint(live)

    def _paint(self, live: Chart | None = None) -> None:
        """The figures go into this frame. The views cost more, so they follow in the next, and until then they stay."""
        self.panes.place()
        for widget in (self.results, *self.input.form.inputs.values()):
            widget.join_next_frame()
        if self.views.report:
            self.paint_in_next_frame(partial(self._paint_views, live))
        else:
            self._paint_views(live)

    def _paint_views(self, live: Chart | None) -> None:
        try:
            self.views.present(self.results.report, self.results.dimmed, live)
        except Exception:
            # Showing the error paints the views again, which must not meet the same report.
            self.results.report = self.views.report = None
            raise
        self.footer.renamed = {"back": "Cancel"} if self.cancellable else {}
        self.footer.show()
        self.panes.place()
        for widget in (self.views, self.footer):
            widget.join_next_frame()

    def _graphs_in_view(self) -> Sequence[Graph]:
        self.finish_painting()
        return self.views.graphs

    def on_resize(self) -> None:
        self.panes.place()

    def on_descendant_focus(self) -> None:
        # Not :focus-within, which restyles and repaints the whole pane at every move inside it.
        self.input.set_class(self.focused in self.input.stops, "active")
        self.panes.place()
        self.input.describe(self.inputs)

    def _typed(self, inputs: Inputs, token: object) -> None:
        self.typed(inputs, token)
        self.input.describe(inputs)

    def on_field_typed(self, message: messages.FieldTyped) -> None:
        evidence = self.inputs.evidence
        self._typed(self.editing.with_field(message.field, message.text), message.field.name)
        box = self.input.form.inputs.get(evidence.name) if evidence else None
        if box and box.field.name not in self.inputs.values:
            box.write("")
            self.say(f"{box.field.label} is emptied: it belonged to the figure that you changed.", "warning")

    def on_choice_wanted(self, message: messages.ChoiceWanted) -> None:
        if pick := message.field.pick:
            self.shell.attempt(lambda: self.data.ask(pick(self.inputs)))
        else:
            self.editing.pick(message.field)

    def on_table_edited(self, message: messages.TableEdited) -> None:
        self._typed(self.inputs.with_edited(message.table, message.row), message.token)

    def on_text_edited(self, message: messages.TextEdited) -> None:
        self._typed(self.inputs.edited(text=message.text), ("line", message.line))

    def on_edit_abandoned(self) -> None:
        self.editing.step(back=True)

    def on_room_changed(self) -> None:
        self.shell.last_view[self.tab.id] = self.views.wanted
        self.footer.show()
        self.panes.place()

    def on_header_clicked(self, message: Header.Clicked) -> None:
        self._go_to_tab(message.tab)

    def actions(self) -> Actions:
        actions: Actions = {"back": self._back, "zoom": self._zoom, "again": self.data.ask_or_compute}
        if len(self.entry.tabs) > 1:
            actions["next_tab"] = partial(self._go_to_tab, self.entry.tabs.index(self.tab) + 1)
        actions |= self.views.actions() | self.input.actions(self.inputs.unit)
        actions |= self.editing.actions() | self.data.actions() | result_actions(self, self._graphs_in_view)
        table = self.input.table
        actions |= handoff_actions(self) | row_actions(self, table.row if table and self.focused is table else None)
        # The system's text keeps Ctrl+X for cutting.
        in_text = self.input.text is not None and self.focused is self.input.text
        return actions | graph_actions(self, () if in_text else self.views.graphs)

    def _go_to_tab(self, index: int) -> None:
        self.shell.open_tab(self.entry, self.entry.tabs[index % len(self.entry.tabs)], back_to=self.back_to)

    def _back(self) -> None:
        if self.cancel_slow_work():
            return
        if self.panes.zoomed:
            self._zoom()
        elif self.back_to:
            self.back_to()
        else:
            self.shell.close()

    def _zoom(self) -> None:
        """From a field it is the view that is wanted large; from the data, the data."""
        focused = self.focused
        if self.panes.zoomed:
            self.panes.zoomed, target = None, self._before_zoom
        elif focused is self.input.editor:
            self.panes.zoomed, target = self.input, focused
        else:
            self.panes.zoomed = target = self.results if focused is self.results else self.views
        if self.panes.zoomed:
            self._before_zoom = focused
            self.say(f"{self.shell.key_for('zoom')} or {self.shell.key_for('back')} puts the pane back.")
        self.panes.place()
        self.set_focus(target)

    def take_key(self, event: events.Key) -> bool:
        if self.focused in self.input.form.stops and event.key in ("up", "down", "enter"):
            self.move_focus(self.input.stops, event.key)
        elif event.key in ("tab", "shift+tab"):
            self.move_focus(self.panes.stops, event.key)
        else:
            return False
        return True

    def take_paste(self, text: str) -> bool:
        table = self.input.table
        return self.data.paste(text, table.in_file_order() if table and self.focused is table else None)
