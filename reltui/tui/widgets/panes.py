"""Placing the three panes. On a small terminal the room goes to what has the user's attention."""

from textual.widget import Widget

from reltui.tui.widgets.input_pane import InputPane
from reltui.tui.widgets.lines import BlankContainer
from reltui.tui.widgets.results import Results
from reltui.tui.widgets.views import Views

# Below this size the panes stack. tmux and screen take one row of a terminal's 24.
SMALLEST = (80, 23)
# From this size on there is room for a table beside a good graph.
ROOMY = (100, 30)


class Panes(BlankContainer):
    def __init__(self, input: InputPane, results: Results, views: Views) -> None:
        super().__init__(input, results, views, id="panes")
        self._input, self._results, self._views = input, results, views
        self.zoomed: Widget | None = None
        self._sizes = (0, 0)

    @property
    def stops(self) -> list[Widget]:
        """What Tab moves through."""
        if self.zoomed is self._input:
            return self._input.stops
        return [self.zoomed] if self.zoomed else [*self._input.stops, self._results, self._views]

    def place(self) -> None:
        """Input and results share the top, over the view. Where the input needs the height it takes the left side."""
        (width, height), input = self.app.size, self._input
        stacked, roomy = width < SMALLEST[0] or height < SMALLEST[1], width >= ROOMY[0] and height >= ROOMY[1]
        self.set_class(self.zoomed is not None, "zoomed").set_class(stacked and self.zoomed is None, "stacked")
        # A form that fills its pane keeps its size when a message comes, which spares a second layout.
        self.set_class(not stacked and not input.editor, "fixed")
        for pane in (input, self._results, self._views):
            pane.display = self.zoomed in (None, pane)

        top = self._top_rows(height)
        tall = input.needs_room or input.rows > top - 2 or (roomy and input.editor is not None)
        if width < 110 and self._views.shows_text and not input.needs_room and self.screen.focused not in input.stops:
            tall = False
        elif width < 110 and self._views.shows_text and roomy and not input.needs_room:
            tall = input.rows > top - 2
        input.fold_data(not tall and not stacked and self.zoomed is None)
        left = 32 if width < 100 else min(width // 3, 46)
        if input.text and input.text.has_focus:
            left = max(left, 42)
        if (left, top) != self._sizes:
            # Textual lays the screen out again even when a grid is given the sizes that it has.
            self._sizes = left, top
            self.styles.grid_columns, self.styles.grid_rows = f"{left} 1fr", f"{top} 1fr"
        input.styles.row_span = 2 if tall else 1
        self._views.styles.column_span = 1 if tall else 2

    def _top_rows(self, height: int) -> int:
        input, report = self._input, self._results.report
        if height < ROOMY[1]:
            # The graph keeps ten rows, and any beyond those are shared.
            spare = max(height - SMALLEST[1], 0)
            return 11 if input.form.unfolded and not input.editor else 9 + (spare + 1) // 2
        wanted = max(len(report.figures) if report else 0, 11 if input.editor else input.rows + 1)
        return min(wanted + 2, max(height // 4 + 2, 12))
