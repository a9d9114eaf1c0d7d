"""A document that is written a block at a time, in any of the formats that people hand in."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Protocol

from reltui.report.writers.extras import DOCX
from reltui.report.writers.glyphs import Glyphs

if TYPE_CHECKING:
    from reltui.report.model.chart import Graph


class Page(Protocol):
    """Every text is only text: none of it can become markup."""

    def heading(self, level: int, text: str) -> None: ...
    def paragraph(self, text: str, lead: str = "") -> None:
        """`lead` comes first, in bold."""

    def items(self, texts: Iterable[str]) -> None: ...
    def table(self, titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None: ...
    def preformatted(self, lines: Iterable[str]) -> None: ...
    def graph(self, graph: "Graph") -> None: ...
    def new_page(self) -> None: ...
    def finish(self) -> bytes: ...


def page_for(ending: str, title: str, glyphs: Glyphs = Glyphs.UNICODE) -> Page:
    """For ".md", ".html" or ".docx". `title` names the file in a browser or a word processor, and is not written."""
    if ending == ".html":
        from reltui.report.writers.documents.html import HtmlPage

        return HtmlPage(title, glyphs)
    if ending == ".docx":
        DOCX.check()
        from reltui.report.writers.documents.word import WordPage

        return WordPage(title, glyphs)
    from reltui.report.writers.documents.markdown import MarkdownPage

    return MarkdownPage(glyphs)
