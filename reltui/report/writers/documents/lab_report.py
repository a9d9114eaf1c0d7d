"""The report that is handed in: inputs, working, results, graphs and notes."""

from collections.abc import Iterable, Sequence

from reltui.reading.table.table import Table
from reltui.report.model.report import Report
from reltui.report.writers.documents.pages import Page, page_for
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.block_diagram import diagram_lines
from reltui.report.writers.terminal.lines import plain, working_lines
from reltui.report.writers.terminal.text import MOST_ROWS

# So many characters fit across a printed page.
WIDTH = 96


def _table(page: Page, titles: Sequence[str], rows: Iterable[Iterable[str]], total: int) -> None:
    page.table(titles, rows)
    if total > MOST_ROWS:
        page.paragraph(f"The first {MOST_ROWS} of {total} rows are shown.")


def _add_input(page: Page, report: Report, glyphs: Glyphs) -> None:
    page.heading(2, "Input")
    if report.inputs:
        page.table(["Input", "Value"], report.inputs.values())
    if isinstance(source := report.source, Table):
        rows = zip(*(column[:MOST_ROWS] for column in source.columns), strict=True)
        _table(page, [source.title(index) for index in range(len(source.columns))], rows, len(source))
    elif source:
        page.preformatted(source.splitlines())
    for diagram in report.diagrams:
        page.heading(3, diagram.title)
        page.preformatted(map(plain, diagram_lines(diagram, WIDTH, glyphs)))


def _add_results(page: Page, report: Report) -> None:
    page.heading(2, report.heading)
    titles = ["Result", "Symbol", "Value"]
    if any(figure.bounds for figure in report.figures):
        titles.append("Bounds")
    if report.figures:
        rows = ([f.label, f.symbol, f"{f.text} {f.unit}".strip(), f.bounds_text] for f in report.figures)
        page.table(titles, (row[: len(titles)] for row in rows))
    page.paragraph(" ".join(report.reading), lead=f"{report.verdict}.")
    if report.notes:
        # The cautions stand by the figures that rest on them.
        page.heading(3, "Notes")
        page.items(report.notes)
    for grid in report.grids:
        page.heading(3, grid.title)
        cells = ([column.text(row) for column in grid.columns] for row in range(min(grid.rows, MOST_ROWS)))
        _table(page, [column.title for column in grid.columns], cells, grid.rows)


def lab_report(report: Report, ending: str, glyphs: Glyphs = Glyphs.UNICODE) -> bytes:
    page = page_for(ending, report.title, glyphs)
    page.heading(1, report.title)
    for doubt, remedy in report.doubts:
        page.paragraph(remedy, lead=doubt)
    page.paragraph(" ".join([f"Time is in {report.unit.name}.", *report.read]))
    _add_input(page, report, glyphs)
    if report.working:
        page.heading(2, "Working")
        page.preformatted(map(plain, working_lines(report.working, WIDTH, glyphs)))
    _add_results(page, report)
    for graph in report.graphs:
        page.heading(3, graph.caption)
        page.graph(graph)
    return page.finish()
