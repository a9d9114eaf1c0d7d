"""One HTML file that needs no other, and no network."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape

from reltui.report.model.chart import Graph
from reltui.report.model.diagram import Diagram
from reltui.report.model.report import Step
from reltui.report.writers.documents.formulas import continues, parse
from reltui.report.writers.documents.mathml import to_mathml
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.pictures.block_diagram import sketches
from reltui.report.writers.pictures.svg import sketch_svg, to_svg
from reltui.report.writers.terminal.lines import plain, working_lines

# Every rule starts with the report's class, so that none reaches a notebook around it.
_STYLE = """
.reltui { max-width: 50rem; padding: 0.5rem 1rem; color: #111; background: #fff;
  font: 11pt/1.4 Georgia, "Times New Roman", serif; overflow-wrap: break-word; }
.reltui :is(h1, h2, h3, h4, svg, table, figcaption, summary, .verdict) {
  font-family: "Segoe UI", Helvetica, Arial, sans-serif; color: #111; }
.reltui :is(h1, h2, h3, h4) { margin: 1em 0 0.4em; font-weight: bold; }
.reltui h1 { font-size: 1.6em; margin-top: 0; }
.reltui h2 { font-size: 1.25em; border-bottom: 1px solid #999; }
.reltui h3 { font-size: 1.05em; }
.reltui h4 { font-size: 0.92em; }
.reltui :is(h1, h2, h3, h4, p:has(+ pre), p:has(+ .table)) { break-after: avoid; }
.reltui :is(p, ul, pre, figure, .table) { margin: 0.6em 0; }
.reltui .verdict { font-size: 1.2em; font-weight: bold; padding: 0.3em 0.6em; background: #eef4f9;
  border-left: 4px solid #0072b2; }
.reltui .cautions { padding: 0.2em 0 0.2em 1.6em; border-left: 4px solid #d55e00; }
.reltui .table { overflow-x: auto; }
.reltui table { border-collapse: collapse; margin: 0; font-size: 0.88em; }
.reltui :is(th, td) { border: 1px solid #bbb; padding: 0.1em 0.6em; text-align: left; background: #fff; }
.reltui th { background: #eee; }
.reltui pre { font: 9pt/1.25 "DejaVu Sans Mono", Consolas, Menlo, monospace; white-space: pre-wrap;
  padding: 0.4em 0.6em; color: #111; background: #f5f5f5; }
.reltui figcaption { font-size: 0.88em; font-weight: bold; margin-top: 1em; }
.reltui svg { display: block; width: 100%; max-width: 38rem; height: auto; }
.reltui :is(tr, figure, .step) { break-inside: avoid; }
.reltui .step p { margin: 0.9em 0 0.2em; font-weight: bold; font-size: 0.92em; }
.reltui .step div { margin: 0.3em 0 0.3em 1em; overflow-x: auto; overflow-y: hidden; padding: 0.1em 0; }
.reltui .step .continued { margin-left: 3em; }
.reltui math { font-family: "Cambria Math", "STIX Two Math", "Latin Modern Math", "DejaVu Math TeX Gyre", math; }
.reltui hr { margin: 2.5em 0; }
.reltui summary { cursor: pointer; }
"""
# A table of more columns is squeezed in print, or a browser would shrink every page to fit it.
_MOST_NARROW = 9
_PAGE_STYLE = """
body { margin: 1.5rem 0; background: #fff; }
.reltui { margin: auto; }
@page { margin: 18mm; }
@media print {
  body, .reltui { margin: 0; padding: 0; max-width: none; font-size: 10pt; line-height: 1.3; }
  .reltui svg { max-width: 140mm; }
  .reltui .table, .reltui .step div { overflow: visible; }
  .reltui .wide :is(th, td) { font-size: 0.8em; padding: 0.1em 0.2em; overflow-wrap: anywhere; }
  .reltui hr { break-after: page; border: 0; margin: 0; }
}
"""


class HtmlPage:
    def __init__(self, title: str, glyphs: Glyphs, author: str = "") -> None:
        self._title, self._author, self._glyphs = title, author, glyphs
        self._parts: list[str] = []

    def _text(self, text: str) -> str:
        return escape(self._glyphs.say(text))

    def heading(self, level: int, text: str) -> None:
        self._parts.append(f"<h{level}>{self._text(text)}</h{level}>")

    def paragraph(self, text: str, lead: str = "") -> None:
        bold = f"<strong>{self._text(lead)}</strong> " if lead else ""
        self._parts.append(f"<p>{bold}{self._text(text)}</p>")

    def verdict(self, text: str) -> None:
        self._parts.append(f'<p class="verdict">{self._text(text)}</p>')

    def cautions(self, texts: Iterable[str]) -> None:
        self._parts += ['<ul class="cautions">', *(f"<li>{self._text(text)}</li>" for text in texts), "</ul>"]

    def table(self, titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
        wide = " wide" if len(titles) > _MOST_NARROW else ""
        head = "".join(f"<th>{self._text(title)}</th>" for title in titles)
        self._parts.append(f'<div class="table{wide}"><table>\n<thead><tr>{head}</tr></thead>\n<tbody>')
        self._parts += [f"<tr>{''.join(map(self._cell, row))}</tr>" for row in rows]
        self._parts.append("</tbody>\n</table></div>")

    def _cell(self, text: str) -> str:
        return f"<td>{self._text(text)}</td>"

    def preformatted(self, lines: Iterable[str]) -> None:
        self._parts.append("<pre>" + "\n".join(map(self._text, lines)) + "</pre>")

    def working(self, steps: Sequence[Step], names: Collection[str] = ()) -> None:
        if self._glyphs is not Glyphs.UNICODE:
            self.preformatted(map(plain, working_lines(steps, 90, self._glyphs)))
            return
        for step in steps:
            self._parts.append(f'<div class="step"><p>{self._text(step.title)}</p>')
            for line in step.lines:
                start = '<div class="continued">' if continues(line) else "<div>"
                self._parts.append(f"{start}{to_mathml(parse(self._glyphs.say(line), names))}</div>")
            self._parts.append("</div>")

    def _figure(self, caption: str, svg: str) -> None:
        self._parts.append(f"<figure><figcaption>{self._text(caption)}</figcaption>\n{svg}\n</figure>")

    def graph(self, graph: Graph) -> None:
        self._figure(graph.title, to_svg(graph, self._glyphs))

    def diagram(self, diagram: Diagram) -> None:
        parts = (
            f"<p>{self._text(one)}</p>" if isinstance(one, str) else sketch_svg(one, diagram.title)
            for one in sketches(diagram, self._glyphs)
        )
        self._figure(diagram.title, "\n".join(parts))

    def new_page(self) -> None:
        self._parts.append("<hr>")

    @contextmanager
    def folded(self, label: str) -> Iterator[None]:
        """What is written meanwhile is hidden until the label is clicked."""
        self._parts.append(f"<details><summary>{self._text(label)}</summary>")
        yield
        self._parts.append("</details>")

    def _body(self) -> str:
        # Jupyter would take the text between two dollar signs for TeX, but for these classes.
        return "\n".join(['<div class="reltui tex2jax_ignore mathjax_ignore">', *self._parts, "</div>"])

    def fragment(self) -> str:
        return f"<style>{_STYLE}</style>\n{self._body()}"

    def finish(self) -> bytes:
        head = [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            *([f'<meta name="author" content="{self._text(self._author)}">'] if self._author else []),
            f"<title>{self._text(self._title)}</title>\n<style>{_STYLE}{_PAGE_STYLE}</style>\n</head>\n<body>",
        ]
        return "\n".join([*head, self._body(), "</body>\n</html>\n"]).encode()
