"""A page of Markdown. Its working, graphs and diagrams are those of plain text."""

import re
from collections.abc import Iterable, Sequence

from reltui.report.writers.documents.text import TextPage


class MarkdownPage(TextPage):
    """Text is spelled out first and escaped after, since spelling can make markup: `·` becomes `*`."""

    def _escaped(self, text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|$~&#])", r"\\\1", self._glyphs.say(text))

    def _caption(self, text: str) -> None:
        self.paragraph("", lead=text)

    def heading(self, level: int, text: str) -> None:
        self._block(f"{'#' * level} {self._escaped(text)}")

    def paragraph(self, text: str, lead: str = "") -> None:
        self._block(f"**{self._escaped(lead)}** {self._escaped(text)}".rstrip() if lead else self._escaped(text))

    def cautions(self, texts: Iterable[str]) -> None:
        self._block(*(f"- {self._escaped(text)}" for text in texts))

    def table(self, titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
        head, *body = ("| " + " | ".join(map(self._escaped, row)) + " |" for row in (titles, *rows))
        self._block(head, "|" + "---|" * len(titles), *body)

    def preformatted(self, lines: Iterable[str]) -> None:
        said = [self._glyphs.say(line) for line in lines]
        fence = "`" * (1 + max(map(len, re.findall("`+", "\n".join(["``", *said])))))
        self._block(fence + "text", *said, fence)

    def new_page(self) -> None:
        self._block("---")
