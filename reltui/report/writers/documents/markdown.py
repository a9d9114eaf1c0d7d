"""A page of Markdown."""

import re
from collections.abc import Iterable, Sequence

from reltui.report.model.chart import Graph
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.chart import as_text


class MarkdownPage:
    """Text is spelled out first and escaped after, since spelling can make markup: `·` becomes `*`."""

    def __init__(self, glyphs: Glyphs) -> None:
        self._glyphs = glyphs
        self._lines: list[str] = []

    def _escaped(self, text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|$~&#])", r"\\\1", self._glyphs.say(text))

    def _block(self, *lines: str) -> None:
        self._lines += [*lines, ""]

    def heading(self, level: int, text: str) -> None:
        self._block(f"{'#' * level} {self._escaped(text)}")

    def paragraph(self, text: str, lead: str = "") -> None:
        self._block(f"**{self._escaped(lead)}** {self._escaped(text)}".rstrip() if lead else self._escaped(text))

    def items(self, texts: Iterable[str]) -> None:
        self._block(*(f"- {self._escaped(text)}" for text in texts))

    def table(self, titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
        head, *body = ("| " + " | ".join(map(self._escaped, row)) + " |" for row in (titles, *rows))
        self._block(head, "|" + "---|" * len(titles), *body)

    def preformatted(self, lines: Iterable[str]) -> None:
        said = [self._glyphs.say(line) for line in lines]
        fence = "`" * (1 + max(map(len, re.findall("`+", "\n".join(["``", *said])))))
        self._block(fence + "text", *said, fence)

    def graph(self, graph: Graph) -> None:
        self.preformatted(as_text(graph, self._glyphs))

    def new_page(self) -> None:
        self._block("---")

    def finish(self) -> bytes:
        return "\n".join(self._lines).encode()
