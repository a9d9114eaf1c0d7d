"""One HTML file that needs no other, and no network."""

from collections.abc import Iterable, Sequence
from html import escape

from reltui.report.model.chart import Graph
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.pictures.svg import to_svg

_STYLE = """
body { max-width: 50rem; margin: 2rem auto; padding: 0 1rem; color: #111; background: #fff;
  font: 11pt/1.45 Georgia, "Times New Roman", serif; overflow-wrap: break-word; }
h1, h2, h3, svg, table { font-family: "Segoe UI", Helvetica, Arial, sans-serif; }
h1 { font-size: 1.6em; } h2 { font-size: 1.25em; border-bottom: 1px solid #999; } h3 { font-size: 1em; }
h1, h2, h3, p:has(+ table), p:has(+ pre) { break-after: avoid; }
table { border-collapse: collapse; margin: 0.8em 0; font-size: 0.88em; }
th, td { border: 1px solid #bbb; padding: 0.15em 0.6em; text-align: left; }
th { background: #eee; }
pre { font: 8.5pt/1.17 "DejaVu Sans Mono", Consolas, Menlo, monospace; overflow-x: auto; }
svg { display: block; width: 100%; max-width: 40rem; height: auto; }
tr, svg { break-inside: avoid; }
hr { margin: 2.5em 0; }
@page { margin: 18mm; }
@media print {
  body { margin: 0; padding: 0; max-width: none; }
  pre { overflow: visible; white-space: pre-wrap; }
  hr { break-after: page; border: 0; margin: 0; }
}
"""


class HtmlPage:
    def __init__(self, title: str, glyphs: Glyphs) -> None:
        self._glyphs = glyphs
        self._parts = [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{self._text(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        ]

    def _text(self, text: str) -> str:
        return escape(self._glyphs.say(text))

    def heading(self, level: int, text: str) -> None:
        self._parts.append(f"<h{level}>{self._text(text)}</h{level}>")

    def paragraph(self, text: str, lead: str = "") -> None:
        bold = f"<strong>{self._text(lead)}</strong> " if lead else ""
        self._parts.append(f"<p>{bold}{self._text(text)}</p>")

    def items(self, texts: Iterable[str]) -> None:
        self._parts += ["<ul>", *(f"<li>{self._text(text)}</li>" for text in texts), "</ul>"]

    def table(self, titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
        head = "".join(f"<th>{self._text(title)}</th>" for title in titles)
        self._parts.append(f"<table>\n<thead><tr>{head}</tr></thead>\n<tbody>")
        self._parts += [f"<tr>{''.join(map(self._cell, row))}</tr>" for row in rows]
        self._parts.append("</tbody>\n</table>")

    def _cell(self, text: str) -> str:
        return f"<td>{self._text(text)}</td>"

    def preformatted(self, lines: Iterable[str]) -> None:
        self._parts.append("<pre>" + "\n".join(map(self._text, lines)) + "</pre>")

    def graph(self, graph: Graph) -> None:
        self._parts.append(to_svg(graph, self._glyphs))

    def new_page(self) -> None:
        self._parts.append("<hr>")

    def finish(self) -> bytes:
        return "\n".join([*self._parts, "</body>\n</html>\n"]).encode()
