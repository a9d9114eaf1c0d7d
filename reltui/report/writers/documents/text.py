"""A page of plain text."""

from collections.abc import Collection, Iterable, Sequence

from reltui.report.model.chart import Graph
from reltui.report.model.diagram import Diagram
from reltui.report.model.report import Step
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.block_diagram import diagram_lines
from reltui.report.writers.terminal.chart import as_text
from reltui.report.writers.terminal.lines import plain, width_of, working_lines, wrapped

WIDTH = 78


class TextPage:
    def __init__(self, glyphs: Glyphs) -> None:
        self._glyphs = glyphs
        self._lines: list[str] = []

    def _block(self, *lines: str) -> None:
        self._lines += [*lines, ""]

    def _wrapped(self, text: str, first: str = "") -> Iterable[str]:
        return map(plain, wrapped(self._glyphs.say(text), WIDTH, "", first, " " * len(first)))

    def _caption(self, text: str) -> None:
        self.paragraph(text)

    def heading(self, level: int, text: str) -> None:
        said = self._glyphs.say(text)
        self._block(said, "=-~."[level - 1] * width_of(said))

    def paragraph(self, text: str, lead: str = "") -> None:
        self._block(*self._wrapped(f"{lead} {text}".strip()))

    def verdict(self, text: str) -> None:
        self.paragraph("", lead=text)

    def cautions(self, texts: Iterable[str]) -> None:
        self._block(*(line for text in texts for line in self._wrapped(text, "! ")))

    def table(self, titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
        head, *body = (list(map(self._glyphs.say, row)) for row in (titles, *rows))
        widths = [min(max(map(width_of, column)), WIDTH) for column in zip(head, *body, strict=True)]
        rule = ["-" * width for width in widths]
        self.preformatted("  ".join(map(_padded, row, widths)) for row in (head, rule, *body))

    def preformatted(self, lines: Iterable[str]) -> None:
        self._block(*(f"  {self._glyphs.say(line)}".rstrip() for line in lines))

    def working(self, steps: Sequence[Step], names: Collection[str] = ()) -> None:
        self.preformatted(map(plain, working_lines(steps, WIDTH, self._glyphs)))

    def graph(self, graph: Graph) -> None:
        self._caption(graph.caption)
        self.preformatted(as_text(graph, self._glyphs))

    def diagram(self, diagram: Diagram) -> None:
        self._caption(diagram.title)
        self.preformatted(map(plain, diagram_lines(diagram, WIDTH, self._glyphs)))

    def new_page(self) -> None:
        self._lines.append("")

    def finish(self) -> bytes:
        return "\n".join(self._lines).encode()


def _padded(text: str, width: int) -> str:
    return text + " " * (width - width_of(text))
