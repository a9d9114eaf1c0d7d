"""The lower pane: one graph or several, a table, the working, or the notes."""

from collections.abc import Callable, Sequence
from itertools import zip_longest

from textual import events

from reltui.report.chart import Chart, Graph
from reltui.report.report import Report
from reltui.report.writers.lines import GridLines, Line, fitted, plain, prose_lines, width_of, working_lines
from reltui.report.writers.terminal_chart import draw, legend
from reltui.tui.widgets.bars import tab_strip
from reltui.tui.widgets.lines import Pane, set_border

ALL, WORKING, NOTES = "Graphs", "Working", "Notes"
# The least width and height at which graphs are shown two by two.
ROOM_FOR_ALL = (100, 26)


class Views(Pane):
    """The view is remembered by name, so it stays while a half-typed input takes it away for a moment."""

    def __init__(self, turned: Callable[[], None]) -> None:
        super().__init__(self._layout_view, id="views")
        self._turned = turned
        self.report: Report | None = None
        self.wanted = ""
        # A graph of work in progress, shown in place of the report.
        self.live: Chart | None = None
        self._ends: list[tuple[int, int]] = []

    def present(self, report: Report | None, dimmed: bool = False, live: Chart | None = None) -> None:
        drawn = dimmed and self.lines and report is self.report is not None and not (live or self.live)
        self.report, self.dimmed, self.live = report, dimmed and not live, live
        if drawn:
            self.repaint()
        else:
            self.show()

    @property
    def names(self) -> list[str]:
        if (report := self.report) is None:
            return []
        roomy = self.room >= ROOM_FOR_ALL[0] and self.size.height >= ROOM_FOR_ALL[1] and len(report.graphs) > 1
        names = [ALL] * roomy + [part.name for part in (*report.graphs, *report.grids)]
        return names + [WORKING] * bool(report.working) + [NOTES] * bool(report.reading or report.notes or report.read)

    @property
    def current(self) -> str:
        names = self.names
        return self.wanted if self.wanted in names else names[0] if names else ""

    @property
    def graphs(self) -> Sequence[Graph]:
        """The graphs in view."""
        current = self.current
        return [graph for graph in (self.report.graphs if self.report else ()) if current in (ALL, graph.name)]

    def turn(self, steps: int) -> None:
        if names := self.names:
            self.wanted = names[(names.index(self.current) + steps) % len(names)]
            self.top = self.left = 0
            self.show()
            self._turned()

    def _layout_view(self, width: int, height: int) -> Sequence[Line]:
        report, current, names = self.report, self.current, self.names
        self.fixed = 0
        if self.live:
            set_border(self, [(self.live.title, "accent")])
            return self._one(self.live, width, height)
        if report is None:
            set_border(self, [], [])
            return []
        labels = [
            self.glyphs.say(f"{name} ({len(report.notes)})" if name == NOTES and report.notes else name)
            for name in names
        ]
        strip, self._ends = tab_strip(labels, names.index(current), width - 2)
        set_border(self, strip)
        if current == ALL:
            set_border(self, subtitle=[])
            return self._several(report.graphs[:4], width, height)
        if self.graphs:
            return self._one(self.graphs[0], width, height)
        lines: Sequence[Line]
        if grids := [grid for grid in report.grids if grid.name == current]:
            self.fixed, lines, caption = 1, GridLines(grids[0], self.glyphs), grids[0].title
        else:
            lines = (
                working_lines(report.working, width, self.glyphs)
                if current == WORKING
                else prose_lines(report, width, self.glyphs)
            )
            caption = ""
        hint = "shift+down scrolls" * (len(lines) > height)
        caption = f"{caption}   {hint}".strip() if len(caption + hint) + 5 <= width else hint or caption
        set_border(self, subtitle=[(caption, "muted")] * bool(caption))
        return lines

    def _one(self, graph: Graph, width: int, height: int) -> list[Line]:
        """The legend and the axes' names go into the border if they fit, which leaves every row to the curve."""
        key = legend(graph, self.glyphs, width)
        options = (
            [graph.caption, f"{graph.y.label} against {graph.x.label}", graph.x.label]
            if isinstance(graph, Chart)
            else [graph.title]
        )
        captions = [self.glyphs.say(text) for text in options]
        inside = [key] if key and width_of(plain(key) + captions[-1]) + 5 > width else []
        border: Line = [] if inside or not key else [("   ", ""), *key]
        room = width - 2 - width_of("".join(text for text, _ in border))
        caption = next((text for text in captions if width_of(text) <= room), captions[-1])
        set_border(self, subtitle=[(caption, "muted"), *border])
        return [*draw(graph, width, height - len(inside), self.glyphs), *inside]

    def _several(self, graphs: Sequence[Graph], width: int, height: int) -> list[Line]:
        """Two in a row; an odd first one has a row to itself, and a pair is stacked."""
        rows = [graphs[:1], graphs[1:]] if len(graphs) < 4 else [graphs[:2], graphs[2:]]
        lines: list[Line] = []
        for row in rows:
            each = (width - 3 * (len(row) - 1)) // len(row)
            blocks = [self._titled(graph, each, height // 2) for graph in row]
            for parts in zip_longest(*blocks, fillvalue=[]):
                padded = (
                    [
                        *part,
                        (
                            " " * (each + 3 - width_of("".join(text for text, _ in part))),
                            part[-1][1] if part else "",
                        ),
                    ]
                    for part in parts[:-1]
                )
                lines.append([*(span for part in padded for span in part), *parts[-1]])
        return lines

    def _titled(self, graph: Graph, width: int, height: int) -> list[Line]:
        key, title = legend(graph, self.glyphs, width), self.glyphs.say(graph.title)
        axes = self.glyphs.say(graph.caption).removeprefix(title)
        head: list[Line] = [
            [(fitted(title, width).rstrip(), "strong"), (axes * (width_of(title + axes) <= width), "muted")]
        ]
        if key:
            head = (
                [[*head[0], ("  ", ""), *key]] if width_of(plain(head[0]) + plain(key)) + 2 <= width else [*head, key]
            )
        lines = [*head, *draw(graph, width, height - len(head), self.glyphs)]
        return lines + [[]] * (height - len(lines))

    def take_key(self, event: events.Key) -> bool:
        if super().take_key(event):
            return True
        if event.key in ("left", "right"):
            self.turn(-1 if event.key == "left" else 1)
        return event.key in ("left", "right")

    def on_click(self, event: events.Click) -> None:
        if event.y == 0 and (names := self.names):
            index = next((index for index, end in self._ends if event.x - 3 < end), None)
            self.turn(0 if index is None else index - names.index(self.current))
