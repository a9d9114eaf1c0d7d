"""The results pane: the figures, what they mean, and the state that they are in."""

from itertools import zip_longest

from reltui.report.model.digits import counted
from reltui.report.model.report import Report
from reltui.report.writers.terminal.lines import (
    Line,
    brief_lines,
    caution_lines,
    figure_lines,
    first_sentence,
    fitted,
    padded,
    plain,
    width_of,
    wrapped,
)
from reltui.tui.widgets.lines import Pane, set_border

# From this width on, the sentences stand beside the figures.
TWO_COLUMNS = 100
# Among the figures, a long verdict and the gravest caution get at most so many rows each.
_MOST_ROWS = 2


def _cut(lines: list[Line], width: int) -> list[Line]:
    """Wrapped words in no more than their rows, with a mark if some are left out."""
    if len(lines) <= _MOST_ROWS:
        return lines
    last = lines[_MOST_ROWS - 1]
    return [*lines[: _MOST_ROWS - 1], [(fitted(plain(last), width - 1).rstrip().rstrip("~") + "~", last[0][1])]]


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
        inside = [] if fits else wrapped(verdict, width, "accent")
        if width < TWO_COLUMNS or not report.figures:
            return self._one_column(report, inside, width, height)
        figures = figure_lines(report.figures, max(58, width // 2), self.glyphs)
        split = max(width_of(plain(line)) for line in figures) + 4
        pairs = zip_longest(figures, brief_lines(report, report.cautions, width - split, self.glyphs), fillvalue=Line())
        return [*([*padded(left, split), *right] for left, right in pairs), *inside]

    def _one_column(self, report: Report, verdict: list[Line], width: int, height: int) -> list[Line]:
        """In view are the main figure, any verdict that the border cannot hold, and the gravest caution.

        If need be, that verdict and the caution's first sentence go before the last figures.
        """
        figures = figure_lines(report.figures, width, self.glyphs, compact=True)
        words = brief_lines(report, report.cautions, width, self.glyphs)
        gravest = report.cautions[:1]
        first = caution_lines(map(first_sentence, gravest), width, self.glyphs)
        if len(figures) + len(verdict) + len(first) <= height or not figures:
            return [*figures, *verdict, *words]
        pressing = [*_cut(verdict, width), *_cut(first, width)]
        # Bounds and a range across laws are indented, and stay with their figure.
        breaks = [row for row in range(1, len(figures)) if not figures[row][0][0].startswith(" ")] + [len(figures)]
        place = max((row for row in breaks if row + len(pressing) <= height), default=breaks[0])
        if first and _cut(first, width) == caution_lines(gravest, width, self.glyphs):
            words = words[len(first) :]
        return [*figures[:place], *pressing, *figures[place:], *words]
