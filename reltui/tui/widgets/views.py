"""The lower pane: one graph or several, a table, the working, or the notes."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

from textual import events

from reltui.report.model.chart import Chart, Graph
from reltui.report.model.report import Report
from reltui.report.writers.terminal.block_diagram import diagram_lines
from reltui.report.writers.terminal.chart import draw, highlightable, legend
from reltui.report.writers.terminal.lines import (
    GridLines,
    Line,
    fitted,
    line_width,
    padded,
    plain,
    prose_lines,
    width_of,
    working_lines,
)
from reltui.tui.widgets.bars import tab_strip
from reltui.tui.widgets.lines import Actions, Pane, appearance_of, post_to_screen, set_border
from reltui.tui.widgets.messages import RoomChanged

ALL, WORKING, NOTES = "graphs", "working", "notes"
# The least width and height at which graphs are shown two by two.
ROOM_FOR_ALL = (100, 26)


class Views(Pane):
    """The view is remembered by its id, so it stays while a half-typed input takes it away for a moment."""

    def __init__(self) -> None:
        super().__init__(self._layout_view, id="views")
        self.report: Report | None = None
        self.wanted = ""
        # A graph of work in progress, shown in place of the report.
        self.live: Chart | None = None
        # How often the highlight has been moved on.
        self._highlight = 0
        self._ends: list[tuple[int, int]] = []

    def actions(self) -> Actions:
        actions = super().actions() | {"next_view": partial(self.turn, 1), "previous_view": partial(self.turn, -1)}
        if any(map(highlightable, self.graphs)):
            actions["highlight"] = self._move_highlight
        return actions

    def _move_highlight(self) -> None:
        self._highlight += 1
        self.show()

    def _style(self, graph: Graph) -> tuple[bool, int | None]:
        """Whether lines can differ in colour, and which series stands out."""
        appearance, series = appearance_of(self), highlightable(graph)
        colour = not appearance.colourless and len(set(appearance.colours.series)) > 3
        return colour, series[self._highlight % len(series)] if series else None

    def present(self, report: Report | None, dimmed: bool = False, live: Chart | None = None) -> None:
        drawn = dimmed and self.lines and report is self.report is not None and not (live or self.live)
        self.report, self.dimmed, self.live = report, dimmed and not live, live
        if drawn:
            self.repaint()
        else:
            self.show()

    @property
    def titles(self) -> dict[str, str]:
        """Each view's id, and the name on its tab."""
        if (report := self.report) is None:
            return {}
        roomy = self.room >= ROOM_FOR_ALL[0] and self.size.height >= ROOM_FOR_ALL[1] and len(report.graphs) > 1
        titles = {ALL: "Graphs"} if roomy else {}
        titles |= {part.id: part.name for part in (*report.graphs, *report.diagrams, *report.grids)}
        if report.working:
            titles[WORKING] = "Working"
        if report.reading or report.cautions or report.read:
            titles[NOTES] = f"Notes ({len(report.cautions)})" if report.cautions else "Notes"
        return titles

    @property
    def current(self) -> str:
        titles = self.titles
        return self.wanted if self.wanted in titles else next(iter(titles), "")

    @property
    def graphs(self) -> Sequence[Graph]:
        """The graphs in view."""
        current = self.current
        return [graph for graph in (self.report.graphs if self.report else ()) if current in (ALL, graph.id)]

    @property
    def shows_text(self) -> bool:
        return bool(self.current) and not self.graphs

    def turn(self, steps: int) -> None:
        if views := list(self.titles):
            self.wanted = views[(views.index(self.current) + steps) % len(views)]
            self.top = self.left = 0
            self.show()
            post_to_screen(self, RoomChanged())

    def _layout_view(self, width: int, height: int) -> Sequence[Line]:
        report, current, titles = self.report, self.current, self.titles
        self.fixed = 0
        if self.live:
            set_border(self, [(self.live.title, "accent")])
            return self._one(self.live, width, height)
        if report is None:
            set_border(self, [], [])
            return []
        strip, self._ends = tab_strip(
            list(map(self.glyphs.say, titles.values())), list(titles).index(current), width - 2
        )
        set_border(self, strip)
        if current == ALL:
            set_border(self, subtitle=[])
            return self._several(report.graphs[:4], width, height)
        if self.graphs:
            return self._one(self.graphs[0], width, height)
        lines: Sequence[Line]
        if grids := [grid for grid in report.grids if grid.id == current]:
            self.fixed, lines, caption = 1, GridLines(grids[0], self.glyphs), grids[0].title
        elif diagrams := [diagram for diagram in report.diagrams if diagram.id == current]:
            lines, caption = diagram_lines(diagrams[0], width, self.glyphs), diagrams[0].title
        elif current == WORKING:
            lines, caption = working_lines(report.working, width, self.glyphs), ""
        else:
            lines, caption = prose_lines(report, report.cautions, width, self.glyphs), ""
        hint = f"{appearance_of(self).key_for('scroll_down')} scrolls" if len(lines) > height else ""
        caption = f"{caption}   {hint}".strip() if len(caption + hint) + 5 <= width else hint or caption
        set_border(self, subtitle=[(caption, "muted")] if caption else [])
        return lines

    def _one(self, graph: Graph, width: int, height: int) -> list[Line]:
        """The legend and the axes' names go into the border if they fit, which leaves every row to the curve."""
        key = legend(graph, self.glyphs, width, *self._style(graph))
        options = (
            [graph.caption, f"{graph.y.label} against {graph.x.label}", graph.x.label]
            if isinstance(graph, Chart)
            else [graph.title]
        )
        captions = [self.glyphs.say(text) for text in options]
        inside = [key] if key and width_of(plain(key) + captions[-1]) + 5 > width else []
        border: Line = [] if inside or not key else [("   ", ""), *key]
        room = width - 2 - line_width(border)
        caption = next((text for text in captions if width_of(text) <= room), captions[-1])
        set_border(self, subtitle=[(caption, "muted"), *border])
        return [*draw(graph, width, height - len(inside), self.glyphs, *self._style(graph)), *inside]

    def _several(self, graphs: Sequence[Graph], width: int, height: int) -> list[Line]:
        """Two in a row; an odd first one has a row to itself, and a pair is stacked."""
        rows = [graphs[:1], graphs[1:]] if len(graphs) < 4 else [graphs[:2], graphs[2:]]
        lines: list[Line] = []
        for row in rows:
            each = (width - 3 * (len(row) - 1)) // len(row)
            blocks = [self._titled(graph, each, height // 2) for graph in row]
            for *before, last in zip_longest(*blocks, fillvalue=Line()):
                lines.append([*(span for part in before for span in padded(part, each + 3)), *last])
        return lines

    def _titled(self, graph: Graph, width: int, height: int) -> list[Line]:
        key, title = legend(graph, self.glyphs, width, *self._style(graph)), self.glyphs.say(graph.title)
        axes = self.glyphs.say(graph.caption).removeprefix(title)
        head: list[Line] = [[(fitted(title, width).rstrip(), "strong")]]
        if width_of(title + axes) <= width:
            head[0].append((axes, "muted"))
        if key and width_of(plain(head[0]) + plain(key)) + 2 <= width:
            head[0] += [("  ", ""), *key]
        elif key:
            head.append(key)
        lines = [*head, *draw(graph, width, height - len(head), self.glyphs, *self._style(graph))]
        return lines + [[]] * (height - len(lines))

    def take_key(self, event: events.Key) -> bool:
        if super().take_key(event):
            return True
        if event.key in ("left", "right"):
            self.turn(-1 if event.key == "left" else 1)
        return event.key in ("left", "right")

    def on_click(self, event: events.Click) -> None:
        if event.y == 0 and (names := list(self.titles)):
            index = next((index for index, end in self._ends if event.x - 3 < end), None)
            self.turn(0 if index is None else index - names.index(self.current))
