"""The first screen. It paints before numpy, scipy or plotext is loaded; the preview follows."""

from functools import cache
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.containers import Container

from reltui.analyses.registry import ENTRIES, find_tab
from reltui.core.laws import law_class
from reltui.report.writers.terminal.lines import Line, fitted, wrapped
from reltui.tui.document.store import Store
from reltui.tui.screens.base import FullScreen
from reltui.tui.widgets.bars import Header
from reltui.tui.widgets.lines import ClickableLines, Pane, set_border

if TYPE_CHECKING:
    from reltui.report.model.chart import Graph


@cache
def _preview(index: int) -> "tuple[str, str, Graph]":
    """An entry's purpose, its formula, and a graph of its example."""
    from reltui.report.laws.notation import formula
    from reltui.tui.document.document import Document

    entry = ENTRIES[index]
    _, tab = find_tab(entry.preview[0] or entry.tabs[0].command)
    # With no saved state, a document holds its example.
    report = Document(tab.command, Store(None, print)).evaluation(tab)(None)
    graph = next(graph for graph in report.graphs if graph.id == entry.preview[1])
    if entry.purpose:
        return entry.purpose, entry.formula, graph
    kind = law_class(tab.command)
    law = next(subject for subject in report.subjects if isinstance(subject, kind))
    return kind.purpose, f"p(t) = {formula(law, 'reliability')}", graph


class _Entries(ClickableLines, can_focus=True):
    def __init__(self) -> None:
        super().__init__(self._layout_entries, margin=1, id="entries", classes="pane")
        self.index = 0
        self.rows: dict[int, int] = {}

    def _layout_entries(self, width: int, height: int) -> list[Line]:
        lines: list[Line] = []
        self.rows, groups = {}, len({entry.group for entry in ENTRIES})
        for index, entry in enumerate(ENTRIES):
            if (not index or entry.group != ENTRIES[index - 1].group) and height >= len(ENTRIES) + groups:
                if index and height >= len(ENTRIES) + 2 * groups - 1:
                    lines.append([])
                lines.append([(entry.group, "muted")])
            self.rows[len(lines)] = index
            key, title = f" {entry.key} ", fitted(entry.title, max(width - 3, 0))
            lines.append([(key + title, "chosen")] if index == self.index else [(key, "accent"), (title, "")])
        return lines

    def take_key(self, event: events.Key) -> bool:
        return False


class Selector(FullScreen):
    def __init__(self) -> None:
        super().__init__([("key or enter", "accent"), (" Choose  ", "")])
        self._entries, self._about = _Entries(), Pane(self._layout_preview, id="preview")
        self._about.can_focus = False

    def compose(self) -> ComposeResult:
        header = Header("")
        header.aside = "reliability engineering workbench"
        yield from (header, Container(self._entries, self._about, id="panes"), self.footer)

    def on_mount(self) -> None:
        self.set_focus(self._entries)

    def on_resize(self) -> None:
        self.query_one("#panes").set_class(self.size.width < 66, "stacked")

    def highlight(self, index: int) -> None:
        self._entries.index = index % len(ENTRIES)
        self._entries.show()
        self._entries.reveal(
            next((row for row, shown in self._entries.rows.items() if shown == self._entries.index), 0)
        )
        self._about.show()

    def show_preview(self) -> None:
        self._about.show()

    def _layout_preview(self, width: int, height: int) -> list[Line]:
        app, index = self.shell, self._entries.index
        entry, say = ENTRIES[index], app.glyphs.say
        set_border(self._about, [(entry.title, "strong")])
        if not entry.tabs:
            return [*wrapped(say(entry.purpose), min(width, 90)), [], *wrapped(say(entry.formula), width, "accent")]
        if not app.loaded.is_set():
            return []
        from reltui.report.writers.terminal.chart import draw, legend

        purpose, formula, graph = _preview(index)
        lines = [*wrapped(say(purpose), min(width, 90)), [], *wrapped(say(formula), width, "accent"), []]
        lines += wrapped(say(f"{graph.title}, in the example"), width, "muted")
        lines += draw(graph, min(width, 90), min(height - len(lines) - 1, 22), app.glyphs, not app.colourless)
        return [*lines, legend(graph, app.glyphs, width, not app.colourless)][:height]

    def on_clickable_lines_clicked(self, message: ClickableLines.Clicked) -> None:
        if message.line in self._entries.rows:
            self.highlight(self._entries.rows[message.line])
            self.shell.open_entry(ENTRIES[self._entries.index])

    def take_key(self, event: events.Key) -> bool:
        app, index = self.shell, self._entries.index
        moves = {"up": index - 1, "shift+tab": index - 1, "down": index + 1, "tab": index + 1, "home": 0, "end": -1}
        keys = {entry.key: place for place, entry in enumerate(ENTRIES)}
        if event.key in moves:
            self.highlight(moves[event.key])
        elif event.key in (*keys, "enter", "right"):
            self._entries.index = keys.get(event.key, index)
            app.open_entry(ENTRIES[self._entries.index])
        elif event.key == "q":
            app.perform("quit")
        return True

    def on_screen_resume(self) -> None:
        self.highlight(self._entries.index)
