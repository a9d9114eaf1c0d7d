"""The first screen. It paints before numpy, scipy or plotext is loaded; the preview follows."""

from functools import cache
from itertools import zip_longest
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.containers import Container

from reltui.analyses.registry import ENTRIES, Entry, find_tab
from reltui.core.laws import law_class
from reltui.report.writers.terminal.lines import Line, figure_lines, fitted, padded, wrapped
from reltui.tui.document.store import Store
from reltui.tui.screens.base import FullScreen
from reltui.tui.widgets.bars import Header
from reltui.tui.widgets.lines import ClickableLines, Pane, set_border

if TYPE_CHECKING:
    from reltui.report.model.chart import Graph
    from reltui.report.model.report import Report

_STUDY = Entry(
    "s",
    "Study",
    "Your work",
    "studies",
    (),
    "The analyses that you have added to a study, with your notes. It is saved as one small file, opens again whole, "
    "and makes one report, on these data or on next month's.",
    "From a shell: reltui report STUDY",
)
_ROWS = (*ENTRIES, _STUDY)
# From this size on, the list names each entry's commands, and the preview has figures and a second graph.
_ROOMY = (130, 40)


@cache
def _preview(index: int) -> "tuple[str, str, Graph, Report]":
    """An entry's purpose, its formula, a graph of its example, and the example's report."""
    from reltui.report.laws.notation import formula
    from reltui.tui.document.document import Document

    entry = _ROWS[index]
    _, tab = find_tab(entry.preview[0] or entry.tabs[0].command)
    # With no saved state, a document holds its example.
    report = Document(tab.command, Store(None, print)).evaluation(tab)(None)
    graph = next(graph for graph in report.graphs if graph.id == entry.preview[1])
    if entry.purpose:
        return entry.purpose, entry.formula, graph, report
    kind = law_class(tab.command)
    law = next(subject for subject in report.subjects if isinstance(subject, kind))
    return kind.purpose, f"p(t) = {formula(law, 'reliability')}", graph, report


def _commands(entry: Entry) -> str:
    names = dict.fromkeys(tab.command for tab in entry.tabs) or ["report" if entry is _STUDY else "exercises"]
    return f"reltui {' | '.join(names)}"


class _Entries(ClickableLines, can_focus=True):
    def __init__(self) -> None:
        super().__init__(self._layout_entries, margin=1, id="entries", classes="pane")
        self.index, self.roomy = 0, False
        self.rows: dict[int, int] = {}

    def _layout_entries(self, width: int, height: int) -> list[Line]:
        lines: list[Line] = []
        self.rows, groups = {}, len({entry.group for entry in _ROWS})
        for index, entry in enumerate(_ROWS):
            if not index or entry.group != _ROWS[index - 1].group:
                if index and height >= len(_ROWS) + 2 * groups - 1:
                    lines.append([])
                if height >= len(_ROWS) + groups:
                    lines.append([(entry.group, "muted")])
            self.rows[len(lines)] = index
            key, title = f" {entry.key} ", fitted(entry.title, max(width - 3, 0))
            lines.append([(key + title, "chosen")] if index == self.index else [(key, "accent"), (title, "")])
            if self.roomy:
                lines += wrapped(_commands(entry), width, "muted", " " * 5, " " * 12)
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
        self._entries.roomy = self.size.width >= _ROOMY[0] and self.size.height >= _ROOMY[1]
        self._entries.set_class(self._entries.roomy, "roomy")

    def highlight(self, index: int) -> None:
        self._entries.index = index % len(_ROWS)
        self._entries.show()
        self._entries.reveal(
            next((row for row, shown in self._entries.rows.items() if shown == self._entries.index), 0)
        )
        self._about.show()

    def show_preview(self) -> None:
        self._about.show()

    def _layout_preview(self, width: int, height: int) -> list[Line]:
        app, index = self.shell, self._entries.index
        entry, say = _ROWS[index], app.glyphs.say
        set_border(self._about, [(entry.title, "strong")])
        if not entry.tabs:
            return [*wrapped(say(entry.purpose), min(width, 90)), [], *wrapped(say(entry.formula), width, "accent")]
        if not app.loaded.is_set():
            return []
        purpose, formula, graph, report = _preview(index)
        half = width // 2 if self._entries.roomy else width
        lines = [*wrapped(say(purpose), min(half, 90)), [], *wrapped(say(formula), half, "accent")]
        graphs = [graph]
        if self._entries.roomy:
            figures = figure_lines(report.figures[:6], width - half - 4, app.glyphs, compact=True)
            beside = zip_longest(lines, [[("In the example", "muted")], *figures[:7]], fillvalue=Line())
            lines = [[*padded(left, half + 4), *right] for left, right in beside]
            graphs += [other for other in report.graphs if other is not graph][:1]
        each = (height - len(lines)) // len(graphs)
        return [*lines, *(line for one in graphs for line in self._example(one, width, each))][:height]

    def _example(self, graph: "Graph", width: int, height: int) -> list[Line]:
        from reltui.report.writers.terminal.chart import draw, legend

        glyphs, colour = self.shell.glyphs, not self.shell.colourless
        lines = [[], *wrapped(glyphs.say(f"{graph.title}, in the example"), width, "muted")]
        key = [line] if (line := legend(graph, glyphs, width, colour)) else []
        return [*lines, *draw(graph, width, height - len(lines) - len(key), glyphs, colour), *key]

    def _open(self) -> None:
        if (entry := _ROWS[self._entries.index]) is _STUDY:
            # With no study open, a dialog comes up over the selector.
            self.highlight(self._entries.index)
            self.shell.perform("study")
        else:
            self.shell.open_entry(entry)

    def on_clickable_lines_clicked(self, message: ClickableLines.Clicked) -> None:
        if message.line in self._entries.rows:
            self.highlight(self._entries.rows[message.line])
            self._open()

    def take_key(self, event: events.Key) -> bool:
        app, index = self.shell, self._entries.index
        moves = {"up": index - 1, "shift+tab": index - 1, "down": index + 1, "tab": index + 1, "home": 0, "end": -1}
        keys = {entry.key: place for place, entry in enumerate(_ROWS)}
        if event.key in moves:
            self.highlight(moves[event.key])
        elif event.key in (*keys, "enter", "right"):
            self._entries.index = keys.get(event.key, index)
            self._open()
        elif event.key == "q":
            app.perform("quit")
        return True

    def on_screen_resume(self) -> None:
        self.highlight(self._entries.index)
