"""The printed report."""

from reltui.report.model.chart import Chart
from reltui.report.model.report import Report
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import (
    GridLines,
    Line,
    doubt_lines,
    figure_lines,
    fitted,
    plain,
    prose_lines,
    width_of,
    working_lines,
)

MOST_ROWS = 1000


def to_text(
    report: Report, glyphs: Glyphs = Glyphs.UNICODE, *, width: int = 80, plot: bool = False, working: bool = False
) -> str:
    def titled(title: str, lines: list[Line]) -> list[str]:
        return ["", glyphs.say(title), *(f"  {plain(line)}".rstrip() for line in lines)] if lines else []

    inputs = [(glyphs.say(label), glyphs.say(text)) for label, text in report.inputs.values()]
    names = max((width_of(label) for label, _ in inputs), default=0)
    text = [*map(plain, doubt_lines(report, width, glyphs)), ""] if report.doubts else []
    text += [glyphs.say(f"{report.title} (time in {report.unit.name})")]
    text += titled("Input", [[(f"{fitted(label, names)}  {value}", "")] for label, value in inputs])
    text += titled(report.heading, figure_lines(report.figures, max(width, 80) - 2, glyphs))
    text += ["", glyphs.say(f"{report.verdict}.")]
    text += [f"  {plain(line)}" for line in prose_lines(report, report.notes, width - 2, glyphs)]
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
