"""A document that is written a block at a time, in any of the formats that people hand in."""

from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Protocol

from reltui.report.writers.extras import DOCX
from reltui.report.writers.glyphs import Glyphs

if TYPE_CHECKING:
    from reltui.report.model.chart import Graph
    from reltui.report.model.diagram import Diagram
    from reltui.report.model.report import Step


class Page(Protocol):
    """Every text is only text: none of it can become markup."""

    def heading(self, level: int, text: str) -> None: ...
    def paragraph(self, text: str, lead: str = "") -> None:
        """`lead` comes first, in bold."""

    def verdict(self, text: str) -> None: ...
    def cautions(self, texts: Iterable[str]) -> None: ...
    def table(self, titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None: ...
    def preformatted(self, lines: Iterable[str]) -> None: ...
    def working(self, steps: "Sequence[Step]", names: Collection[str] = ()) -> None:
        """`names` are the user's, which must not be typeset as formulas."""

    def graph(self, graph: "Graph") -> None:
        """With its caption."""

    def diagram(self, diagram: "Diagram") -> None: ...
    def new_page(self) -> None: ...
    def finish(self) -> bytes: ...


def page_for(ending: str, title: str, glyphs: Glyphs = Glyphs.UNICODE, author: str = "") -> Page:
    """For ".md", ".txt", ".html" or ".docx". The title and author describe the file, and are not written on it."""
    if ending == ".html":
        from reltui.report.writers.documents.html import HtmlPage

        return HtmlPage(title, glyphs, author)
    if ending == ".docx":
        DOCX.check()
        from reltui.report.writers.documents.word import WordPage

        return WordPage(title, glyphs, author)
    if ending == ".txt":
        from reltui.report.writers.documents.text import TextPage

        return TextPage(glyphs)
    from reltui.report.writers.documents.markdown import MarkdownPage

    return MarkdownPage(glyphs)
