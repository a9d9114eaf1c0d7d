"""The lower pane: one graph or several, a table, the working, or the notes."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

from textual import events

from reltui.report.model import cursor
from reltui.report.model.chart import Chart, Graph
from reltui.report.model.report import Report
from reltui.report.writers.terminal.block_diagram import diagram_lines
from reltui.report.writers.terminal.chart import axis_column, draw, highlightable, legend, readout
from reltui.report.writers.terminal.lines import (
    GridLines,
    Line,
    fitted,
    line_width,
    notes_lines,
    padded,
    plain,
    width_of,
    working_lines,
)
from reltui.tui.widgets.bars import key_hint, tab_strip
from reltui.tui.widgets.lines import Actions, Pane, appearance_of, post_to_screen, set_border
from reltui.tui.widgets.messages import RoomChanged

ALL, WORKING, NOTES = "graphs", "working", "notes"
# The least width and height at which graphs are shown two by two.
ROOM_FOR_ALL = (100, 26)
# The columns between two graphs.
_GAP = 3
# So many stops of the cursor pass the end of any axis.
_FAR = 1000
_Style = tuple[bool, int | None]


def _axis_of(chart: Chart) -> tuple[str, bool]:
    return chart.x.label, chart.x.scale is None


class Views(Pane):
    """The view is remembered by its id, so it stays while a half-typed input takes it away for a moment."""

    def __init__(self) -> None:
        super().__init__(self._layout_view, id="views")
        self.report: Report | None = None
        self.wanted = ""
        # A graph of work in progress, shown in place of the report.
        self.live: Chart | None = None
        # How often the highlight has been moved on, and whether a graph in view has one.
        self._highlight, self._highlighting = 0, False
        self._ends: list[tuple[int, int]] = []
        # The cursor's position on each x axis that has one. Graphs with the same axis share it.
        self._cursors: dict[tuple[str, bool], float] = {}
        # Where each graph's axis was drawn: the graph, its rows, and its first and last columns.
        self._drawn: list[tuple[Graph, range, int, int]] = []

    def actions(self) -> Actions:
        actions = super().actions() | {"next_view": partial(self.turn, 1), "previous_view": partial(self.turn, -1)}
        if self._highlighting:
            actions["highlight"] = self._move_highlight
        if self._charts:
            actions |= {"cursor_left": partial(self._move_cursor, -1), "cursor_right": partial(self._move_cursor, 1)}
        if self.display and not self.dimmed and any(self._cursor(chart) is not None for chart in self._charts):
            actions["back"] = self._hide_cursor
        return actions

    def _move_highlight(self) -> None:
        self._highlight += 1
        self.show()

    def _style(self, graph: Graph, height: int) -> _Style:
        """Whether lines can differ in colour, and which series stands out."""
        appearance, series = appearance_of(self), highlightable(graph, height)
        colour = not appearance.colourless and len(set(appearance.colours.series)) > 3
        return colour, series[self._highlight % len(series)] if series else None

    @property
    def _charts(self) -> list[Chart]:
        return [] if self.live else [graph for graph, *_ in self._drawn if isinstance(graph, Chart)]

    def _cursor(self, graph: Graph) -> float | None:
        """None if the graph has no cursor, or its axis has moved away from it."""
        if self.live or not isinstance(graph, Chart) or (position := self._cursors.get(_axis_of(graph))) is None:
            return None
        return position if cursor.is_on(graph.x, position) else None

    def _move_cursor(self, steps: int) -> None:
        moved: dict[tuple[str, bool], float] = {}
        for graph, _, first, last in self._drawn:
            if isinstance(graph, Chart) and _axis_of(graph) not in moved:
                moved[_axis_of(graph)] = cursor.moved(graph, max(last - first, 2), self._cursor(graph), steps)
        self._cursors |= moved
        self.show()

    def _hide_cursor(self) -> None:
        self._cursors = {}
        self.show()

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
            self.turn_to(views[(views.index(self.current) + steps) % len(views)])

    def turn_to(self, view: str) -> None:
        self.wanted = view
        self.top = self.left = 0
        self.show()
        post_to_screen(self, RoomChanged())

    def _layout_view(self, width: int, height: int) -> Sequence[Line]:
        report, current, titles = self.report, self.current, self.titles
        self.fixed, self._drawn, self._highlighting = 0, [], False
        if self.live:
            set_border(self, [(self.live.title, "accent")])
            return self._one(self.live, width, height, [])
        if report is None:
            set_border(self, [], [])
            return []
        jump = key_hint(self, "pick_view", "Jump")
        strip, self._ends = tab_strip(
            list(map(self.glyphs.say, titles.values())), list(titles).index(current), width - 2 - line_width(jump)
        )
        charted = any(isinstance(graph, Chart) for graph in self.graphs)
        hint = key_hint(self, "cursor_left", "Cursor") if charted else []
        if line_width([*strip, *jump, *hint]) <= width - 2:
            jump, hint = [*jump, *hint], []
        set_border(self, [*strip, *jump])
        if current == ALL:
            set_border(self, subtitle=hint)
            return self._several(report.graphs[:4], width, height)
        if self.graphs:
            return self._one(self.graphs[0], width, height, hint)
        lines: Sequence[Line]
        if grids := [grid for grid in report.grids if grid.id == current]:
            self.fixed, lines, caption = 1, GridLines(grids[0], self.glyphs, width), grids[0].title
        elif diagrams := [diagram for diagram in report.diagrams if diagram.id == current]:
            lines, caption = diagram_lines(diagrams[0], width, self.glyphs), diagrams[0].title
        elif current == WORKING:
            lines, caption = working_lines(report.working, width, self.glyphs), ""
        else:
            lines, caption = notes_lines(report, width, self.glyphs), ""
        more = f"{appearance_of(self).key_for('page_down')} scrolls" if len(lines) > height else ""
        caption = f"{caption}   {more}".strip() if len(caption + more) + 5 <= width else more or caption
        set_border(self, subtitle=[(caption, "muted")] if caption else [])
        return lines

    def _draw(self, graph: Graph, width: int, height: int, style: _Style, top: int = 0, left: int = 0) -> list[Line]:
        lines = draw(graph, width, height, self.glyphs, *style, self._cursor(graph))
        self._highlighting |= style[1] is not None
        labels = axis_column(graph, height, self.glyphs)
        self._drawn.append((graph, range(top, top + height), left + labels + 1, left + width - 1))
        return lines

    def _readout(self, graph: Graph, width: int, style: _Style) -> Line:
        position = self._cursor(graph)
        if position is None or not isinstance(graph, Chart):
            return []
        return readout(graph, position, self.glyphs, width, *style)

    def _one(self, graph: Graph, width: int, height: int, hint: Line) -> list[Line]:
        """The legend and the axes' names go into the border if they fit, which leaves every row to the curve.

        The cursor's values take the border's place, and the hint of its key what room is left.
        """
        style = self._style(graph, height - 1)
        key = legend(graph, self.glyphs, width, *style)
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
        if width_of(caption) + line_width(hint) <= room:
            border += hint
        set_border(self, subtitle=self._readout(graph, width - 2, style) or [(caption, "muted"), *border])
        return [*self._draw(graph, width, height - len(inside), style), *inside]

    def _several(self, graphs: Sequence[Graph], width: int, height: int) -> list[Line]:
        """Two in a row; an odd first one has a row to itself, and a pair is stacked."""
        rows = [graphs[:1], graphs[1:]] if len(graphs) < 4 else [graphs[:2], graphs[2:]]
        lines: list[Line] = []
        for row in rows:
            each = (width - _GAP * (len(row) - 1)) // len(row)
            blocks = [
                self._titled(graph, each, height // 2, len(lines), index * (each + _GAP))
                for index, graph in enumerate(row)
            ]
            for *before, last in zip_longest(*blocks, fillvalue=Line()):
                lines.append([*(span for part in before for span in padded(part, each + _GAP)), *last])
        return lines

    def _titled(self, graph: Graph, width: int, height: int, top: int, left: int) -> list[Line]:
        style, title = self._style(graph, height - 2), self.glyphs.say(graph.title)
        values = self._readout(graph, width, style)
        key = values or legend(graph, self.glyphs, width, *style)
        axes = self.glyphs.say(graph.caption).removeprefix(title)
        head: list[Line] = [[(fitted(title, width).rstrip(), "strong")]]
        if width_of(title + axes) <= width:
            head[0].append((axes, "muted"))
        # The values have a row of their own, so that the graph keeps its size as they change.
        if key and not values and width_of(plain(head[0]) + plain(key)) + 2 <= width:
            head[0] += [("  ", ""), *key]
        elif key:
            head.append(key)
        lines = [*head, *self._draw(graph, width, height - len(head), style, top + len(head), left)]
        return lines + [[]] * (height - len(lines))

    def take_key(self, event: events.Key) -> bool:
        """On a chart the arrows move the cursor. Elsewhere they scroll, and at the edge turn to the next view."""
        steps = {"left": -1, "right": 1, "home": -_FAR, "end": _FAR}.get(event.key)
        if steps and self._charts:
            self._move_cursor(steps)
        elif super().take_key(event):
            return True
        elif steps:
            self.turn(steps)
        return bool(steps)

    def on_click(self, event: events.Click) -> None:
        if event.y == 0 and (names := list(self.titles)):
            index = next((index for index, end in self._ends if event.x - 3 < end), None)
            self.turn(0 if index is None else index - names.index(self.current))
        for graph, rows, first, last in self._drawn:
            # The border and the margin come before a graph.
            if isinstance(graph, Chart) and event.y - 1 in rows and first <= event.x - 2 <= last:
                share = (event.x - 2 - first) / max(last - first, 1)
                self._cursors[_axis_of(graph)] = cursor.nearest(graph, max(last - first, 2), share)
                self.show()
