"""The printed report."""

from reltui.report.model.chart import Chart
from reltui.report.model.digits import counted, percent
from reltui.report.model.report import Report
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import (
    GridLines,
    Line,
    brief_lines,
    doubt_lines,
    figure_lines,
    fitted,
    plain,
    sentence_lines,
    width_of,
    working_lines,
)

MOST_ROWS = 1000


def _after_the_gist(report: Report, in_full: bool) -> list[str]:
    """The other sentences, or in their place what the brackets hold, how much was read, and where the rest is."""
    more = [*report.reading[len(report.gist) :], *report.explanations]
    if in_full:
        return [*more, *report.read]
    brief = list(report.read[:1])
    bounded = any(one.bounds and one.bounds_text for one in report.figures)
    if report.confidence and bounded and more:
        brief.append(f"Brackets hold {percent(report.confidence)} bounds.")
    left_out = len(more) + len(report.read[1:])
    return [" ".join(brief), f"Add --working for {counted(left_out, 'more note')}." if left_out else ""]


def to_text(
    report: Report, glyphs: Glyphs = Glyphs.UNICODE, *, width: int = 80, plot: bool = False, working: bool = False
) -> str:
    def titled(title: str, lines: list[Line]) -> list[str]:
        return ["", glyphs.say(title), *(f"  {plain(line)}".rstrip() for line in lines)] if lines else []

    inputs = [(glyphs.say(label), glyphs.say(text)) for label, text in report.inputs.values()]
    names = max((width_of(label) for label, _ in inputs), default=0)
    text = [*map(plain, doubt_lines(report, width, glyphs)), ""] if report.doubts else []
    text += [glyphs.say(f"{report.title} (time in {report.unit.name})")]
    text += [f"  {plain(line)}" for line in sentence_lines(report.selection, width - 2, glyphs)]
    text += titled(report.heading, figure_lines(report.figures, max(width, 80) - 2, glyphs))
    text += ["", glyphs.say(f"{report.verdict}.")]
    words = brief_lines(report, report.notes, width - 2, glyphs)
    words += sentence_lines(_after_the_gist(report, working), width - 2, glyphs)
    text += [f"  {plain(line)}" for line in words]
    text += titled("Input", [[(f"{fitted(label, names)}  {value}", "")] for label, value in inputs])
    for diagram in report.diagrams:
        from reltui.report.writers.terminal.block_diagram import diagram_lines

        text += titled(diagram.title, diagram_lines(diagram, width - 2, glyphs))
    for grid in report.grids:
        if plot or working or not grid.extra:
            rows = GridLines(grid, glyphs)[: MOST_ROWS + 1]
            if grid.rows > MOST_ROWS:
                rows.append([(f"and {grid.rows - MOST_ROWS} more rows, which CSV and JSON have", "")])
            text += titled(grid.title, rows)
    if working:
        text += titled("Working", working_lines(report.working, width - 2, glyphs))
    if plot:
        from reltui.report.writers.terminal.chart import draw, legend

        for graph in report.graphs:
            lines = draw(graph, width - 2, 16 if isinstance(graph, Chart) else 40, glyphs)
            text += titled(graph.caption, [line for line in (*lines, legend(graph, glyphs)) if line])
    return "\n".join(text) + "\n"
