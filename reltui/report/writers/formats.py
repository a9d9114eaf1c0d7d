"""Every format that a report can be saved in. The commands and the Save dialog both read this list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from reltui.report.writers.extras import DOCX, FIGURES, Extra
from reltui.report.writers.glyphs import Glyphs

if TYPE_CHECKING:
    from reltui.report.model.chart import Graph
    from reltui.report.model.writeup import Writeup


@dataclass(frozen=True)
class Format:
    ending: str
    meaning: str
    # Given the report, the characters that text may use, and the graphs that a picture shows.
    render: "Callable[[Writeup, Glyphs, Sequence[Graph]], bytes]"
    extra: Extra | None = None
    # It may draw with plotext, so in the app only the screen's thread may render it.
    draws: bool = False

    def available(self) -> bool:
        return self.extra is None or self.extra.installed()


def encoded_csv(text: str) -> bytes:
    """Excel reads UTF-8 only if a byte-order mark says so."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _lab_report(ending: str, writeup: "Writeup", glyphs: Glyphs, graphs: "Sequence[Graph]") -> bytes:
    from reltui.report.writers.documents.lab_report import lab_report

    return lab_report(writeup, ending, glyphs)


def _csv(writeup: "Writeup", glyphs: Glyphs, graphs: "Sequence[Graph]") -> bytes:
    from reltui.report.writers.data import to_csv

    return encoded_csv(to_csv(writeup))


def _json(writeup: "Writeup", glyphs: Glyphs, graphs: "Sequence[Graph]") -> bytes:
    from reltui.report.writers.data import to_json

    return to_json(writeup).encode()


def _picture(kind: str, writeup: "Writeup", glyphs: Glyphs, graphs: "Sequence[Graph]") -> bytes:
    from reltui.report.writers.pictures.image_file import picture_of

    try:
        return picture_of(writeup, kind, graphs)
    except ImportError:
        raise FIGURES.refusal() from None


FORMATS: tuple[Format, ...] = (
    Format(".md", "Report: the answer, inputs, graphs, working and data", partial(_lab_report, ".md"), draws=True),
    Format(".html", "The same as one web page, to print or hand in", partial(_lab_report, ".html")),
    Format(".docx", "The same as a Word file", partial(_lab_report, ".docx"), DOCX, draws=True),
    Format(".txt", "The same as plain text", partial(_lab_report, ".txt"), draws=True),
    Format(".csv", "Results and tables, for a spreadsheet", _csv),
    Format(".json", "Everything at full precision, for a program", _json),
    Format(".png", "The graph in view, as a picture", partial(_picture, "png"), FIGURES),
    Format(".svg", "The graph in view, scalable", partial(_picture, "svg"), FIGURES),
    Format(".pdf", "The graph in view, for print", partial(_picture, "pdf"), FIGURES),
)
BY_ENDING = {one.ending: one for one in FORMATS}
