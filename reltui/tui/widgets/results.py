"""The results pane: the figures, what they mean, and the state that they are in."""

from itertools import zip_longest

from reltui.report.model.digits import counted
from reltui.report.model.report import Report
from reltui.report.writers.terminal.lines import (
    Line,
    figure_lines,
    first_sentence,
    padded,
    plain,
    prose_lines,
    width_of,
    wrapped,
)
from reltui.tui.widgets.lines import Pane, set_border

# From this width on, the sentences stand beside the figures.
TWO_COLUMNS = 100


class Results(Pane):
    def __init__(self) -> None:
        super().__init__(self._layout_results, id="results")
        self.report: Report | None = None
        self._state: Line = []

    def present(self, report: Report | None, state: Line | None = None) -> None:
        """With a `state`, the report is not the current one: it is dimmed, and the border says why."""
        self.report, self._state, self.dimmed = report, state or [], bool(state)
        self.show()

    def _layout_results(self, width: int, height: int) -> list[Line]:
        report = self.report
        verdict = self.glyphs.say(report.verdict) if report else ""
        fits = width_of(verdict) <= width - 2
        heading = report.heading if report else "Results"
        title = [(heading, "muted" if self.dimmed else "")]
        if report and report.cautions and not self.dimmed:
            count = f"  ! {counted(len(report.cautions), 'note')}"
            title.append((count if len(self.glyphs.say(heading + count)) <= width - 2 else " !", "warning"))
        set_border(self, title, self._state or ([(verdict, "accent")] if fits and verdict else []))
        if report is None:
            return []
        if width < TWO_COLUMNS or not report.figures:
            return self._one_column(report, [] if fits else wrapped(verdict, width, "accent"), width, height)
        figures = figure_lines(report.figures, 58, self.glyphs)
        split = max(width_of(plain(line)) for line in figures) + 4
        pairs = zip_longest(figures, prose_lines(report, report.cautions, width - split, self.glyphs), fillvalue=Line())
        return [[*padded(left, split), *right] for left, right in pairs]

    def _one_column(self, report: Report, lead: list[Line], width: int, height: int) -> list[Line]:
        """The gravest caution is always in view: if need be, its first sentence goes before the last figures."""
        figures = figure_lines(report.figures, width, self.glyphs, compact=True)
        prose = prose_lines(report, report.cautions, width, self.glyphs)
        if not report.cautions:
            return [*lead, *figures, *prose]
        first, whole = (
            wrapped(self.glyphs.say(text), width, "warning", "! ", "  ")
            for text in (first_sentence(report.cautions[0]), report.cautions[0])
        )
        room = max(height - len(lead) - len(first), 1)
        if room >= len(figures):
            return [*lead, *figures, *prose]
        if figures[room][0][0].startswith(" "):
            # Bounds stay with their figure.
            room -= 1
        return [*lead, *figures[:room], *first, *figures[room:], *(prose[len(whole) :] if first == whole else prose)]
