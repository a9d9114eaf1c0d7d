"""The report that is handed in: the answer, where it came from, further results, the working, and the rows last."""

from collections.abc import Sequence

from reltui.report.model.digits import percent
from reltui.report.model.report import Figure, Grid, Report, in_words
from reltui.report.model.writeup import Section, Writeup
from reltui.report.writers.documents.pages import Page, page_for
from reltui.report.writers.documents.rows import Listing, listing_of, listings_of
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import first_sentence
from reltui.report.writers.terminal.text import MOST_ROWS

# So many figures leave room on a page for a graph and a few cautions.
_MOST_FIGURES = 14
# A table of more rows comes after the working, which it would bury.
_LONGEST_GRID = 40


def lab_report(subject: Writeup | Report, ending: str, glyphs: Glyphs = Glyphs.UNICODE) -> bytes:
    writeup = Writeup.of(subject)
    page = page_for(ending, writeup.heading, glyphs, writeup.author)
    _add_opening(page, writeup)
    _add_rest(page, writeup)
    return page.finish()


def html_fragment(subject: Writeup | Report) -> str:
    """For a notebook: the first page, with the rest folded under it. Its style touches nothing outside it."""
    from reltui.report.writers.documents.html import HtmlPage

    writeup = Writeup.of(subject)
    page = HtmlPage(writeup.heading, Glyphs.UNICODE)
    _add_opening(page, writeup)
    with page.folded("The rest of the report"):
        _add_rest(page, writeup)
    return page.fragment()


def _add_opening(page: Page, writeup: Writeup) -> None:
    page.heading(1, writeup.heading)
    if writeup.author:
        page.paragraph(writeup.author)
    if not writeup.is_study:
        _add_answer(page, writeup.sections[0], 2)
        return
    page.heading(2, "Summary")
    for number, section in enumerate(writeup.sections, 1):
        page.paragraph(_summary(section), lead=f"{number}. {section.title}.")


def _add_rest(page: Page, writeup: Writeup) -> None:
    if not writeup.is_study:
        _add_details(page, writeup.sections[0], 2)
    else:
        for number, section in enumerate(writeup.sections, 1):
            if section.report:
                page.new_page()
            page.heading(2, f"{number}. {section.title}")
            _add_answer(page, section, 3)
            _add_details(page, section, 3)
    _add_rows(page, writeup)


def _summary(section: Section) -> str:
    if not (report := section.report):
        return f"It could not be run: {section.error}"
    cautions = [f"Caution: {first_sentence(caution)}" for caution in report.cautions[:1]]
    main = [
        f"{report.heading}. {one.label}: {_value(one)}{one.bounds_text and f' ({one.bounds_text})'}."
        for one in report.figures[:1]
    ]
    return " ".join([f"{report.verdict}.", *main, *report.selection, *cautions])


def _value(figure: Figure) -> str:
    return f"{figure.text} {figure.unit}".strip()


def _add_answer(page: Page, section: Section, level: int) -> None:
    report = section.report
    page.verdict(f"{report.verdict}." if report else "This analysis could not be run.")
    if section.error:
        page.cautions([section.error])
    if report and report.selection:
        page.paragraph(" ".join(report.selection), lead="This is for part of the data.")
    if section.note:
        page.paragraph(section.note, lead="Note:")
    if not report:
        return
    if report.figures:
        page.heading(level, report.heading)
        rows = [[f.label, f.symbol, _value(f), f.bounds_text] for f in report.figures]
        sure = report.confidence and all(one.bounds for one in report.figures if one.bounds_text)
        bounds = f"{percent(report.confidence or 0)} bounds" if sure else "Bounds"
        filled = [
            column for column in zip(["Result", "Symbol", "Value", bounds], *rows, strict=True) if any(column[1:])
        ]
        titles, *cells = zip(*filled, strict=True)
        page.table(titles, cells)
    if _graph_fits(report):
        page.graph(report.graphs[0])
    if cautions := [*map(" ".join, report.doubts), *report.notes]:
        page.heading(level, "Cautions")
        page.cautions(cautions)


def _graph_fits(report: Report) -> bool:
    """The main graph must not push the cautions off the first page."""
    return bool(report.graphs) and (len(report.figures) <= _MOST_FIGURES or not report.cautions)


def _add_details(page: Page, section: Section, level: int) -> None:
    if report := section.report:
        _add_input(page, report, level)
    if section.command:
        page.paragraph(
            f"This command repeats the analysis{_where_the_data_are(section)}:" if report else "The command:"
        )
        page.preformatted(section.command.splitlines())
    if not report:
        return
    if report.reading or report.explanations:
        page.heading(level, "What it means")
        for sentences in filter(None, (report.reading, report.explanations)):
            page.paragraph(" ".join(sentences))
    graphs = report.graphs[1:] if _graph_fits(report) else report.graphs
    short = [grid for grid in report.grids if grid.rows <= _LONGEST_GRID]
    if short or graphs:
        page.heading(level, "Further results")
    for graph in graphs:
        page.graph(graph)
    _add_grids(page, short, level + 1)
    if report.working:
        page.heading(level, "Working")
        page.working(report.working, _names_in(report))
    _add_grids(page, [grid for grid in report.grids if grid.rows > _LONGEST_GRID], level)


def _add_grids(page: Page, grids: Sequence[Grid], level: int) -> None:
    for grid in grids:
        titles = [column.title for column in grid.columns]
        cells = (tuple(column.text(row) for column in grid.columns) for row in range(grid.rows))
        _add_listing(page, listing_of(grid.title, titles, cells, grid.rows), level)


def _names_in(report: Report) -> set[str]:
    """The names of groups and parts that could pass for formulas, such as "A/B". The tables of results have them."""
    cells = (cell for grid in report.grids for one in grid.columns if not one.show for cell in one.values[:MOST_ROWS])
    return {name for name in map(str, cells) if any(map(str.isalpha, name)) and not name.isalpha()}


def _where_the_data_are(section: Section) -> str:
    return ", given the data on standard input" if section.command.split()[2:3] == ["-"] else ""


def _add_input(page: Page, report: Report, level: int) -> None:
    page.heading(level, "Input")
    page.table(["Input", "Value"], [("Analysis", report.title), *report.inputs.values(), ("Time in", report.unit.name)])
    if report.read:
        page.paragraph(" ".join(report.read))
    if report.source and isinstance(report.source, str):
        page.preformatted(report.source.splitlines())
    for diagram in report.diagrams:
        page.diagram(diagram)


def _add_rows(page: Page, writeup: Writeup) -> None:
    """Rows that several analyses of a study share are listed once."""
    users: dict[Listing, list[str]] = {}
    for number, section in enumerate(writeup.sections, 1):
        for listing in listings_of(section.report) if section.report else ():
            users.setdefault(listing, []).append(str(number))
    if users:
        page.heading(2, "Data")
    for listing, numbers in users.items():
        whose = f" in {'analyses' if numbers[1:] else 'analysis'} {in_words(numbers)}" if writeup.is_study else ""
        _add_listing(page, listing._replace(title=listing.title + whose), 3)


def _add_listing(page: Page, listing: Listing, level: int) -> None:
    page.heading(level, listing.title)
    page.table(listing.titles, listing.rows)
    if listing.remark:
        page.paragraph(listing.remark)
