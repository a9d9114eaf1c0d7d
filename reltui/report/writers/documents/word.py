"""A Word file. python-docx is optional, and is imported only here."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import OxmlElement
from docx.shared import Cm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from reltui.report.model.chart import Graph
from reltui.report.model.diagram import Diagram
from reltui.report.model.report import Step
from reltui.report.writers.extras import FIGURES
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.pictures.image_file import to_picture
from reltui.report.writers.terminal.block_diagram import diagram_lines
from reltui.report.writers.terminal.chart import as_text
from reltui.report.writers.terminal.lines import plain, working_lines

_FIXED, _CELL = "Working", "Cell"
# Word's own limit.
MOST_COLUMNS = 63


class WordPage:
    def __init__(self, title: str, glyphs: Glyphs, author: str = "") -> None:
        self._glyphs, self._document = glyphs, docx.Document()
        self._break_next = False
        # The library's template names its own author and a date long past.
        about, now = self._document.core_properties, datetime.now(UTC)
        about.title, about.author = self._text(title)[:255], self._text(author)[:255]
        about.comments = about.last_modified_by = ""
        about.created = about.modified = now
        section = self._document.sections[0]
        section.page_width, section.page_height = Cm(21), Cm(29.7)
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Cm(2)
        for name, font, size in ((_FIXED, "Courier New", 8), (_CELL, None, 9.5)):
            style = self._document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.font.name, style.font.size = font, Pt(size)
            style.paragraph_format.line_spacing = 1
            style.paragraph_format.space_after = Pt(8 if font else 0)
        for level in (1, 2, 3, 4):
            self._document.styles[f"Heading {level}"].font.color.rgb = RGBColor(0, 0, 0)
        self._cell_style = self._document.styles[_CELL].style_id

    def _text(self, text: str) -> str:
        """XML has no way to hold these two characters."""
        return re.sub("[\ufffe\uffff]", "\ufffd", self._glyphs.say(text))

    def _paragraph(self, style: str | None = None) -> Paragraph:
        paragraph = self._document.add_paragraph(style=style)
        # A break of its own could fall at the top of a page, and leave that page empty.
        if self._break_next:
            paragraph.paragraph_format.page_break_before, self._break_next = True, False
        return paragraph

    def heading(self, level: int, text: str) -> None:
        self._paragraph(f"Heading {level}").add_run(self._text(text))

    def paragraph(self, text: str, lead: str = "") -> None:
        paragraph = self._paragraph()
        if lead:
            paragraph.add_run(self._text(lead) + " ").bold = True
        paragraph.add_run(self._text(text))

    def verdict(self, text: str) -> None:
        self.paragraph("", lead=text)

    def working(self, steps: Sequence[Step]) -> None:
        self.preformatted(map(plain, working_lines(steps, 96, self._glyphs)))

    def diagram(self, diagram: Diagram) -> None:
        self.preformatted(map(plain, diagram_lines(diagram, 96, self._glyphs)))

    def cautions(self, texts: Iterable[str]) -> None:
        for text in texts:
            self._paragraph("List Bullet").add_run(self._text(text))

    def table(self, titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
        every = [list(titles), *map(list, rows)]
        table = self._document.add_table(len(every), min(len(titles), MOST_COLUMNS), "Table Grid")
        # Through the library's cells, each costs a search of the styles, and a long table many seconds.
        for number, (row, texts) in enumerate(zip(table._tbl.tr_lst, every, strict=True)):
            for cell, text in zip(row.tc_lst, texts, strict=False):
                paragraph = cell.p_lst[0]
                paragraph.style = self._cell_style
                run = paragraph.add_r()
                run.add_t(self._text(text))
                if not number:
                    run.get_or_add_rPr().get_or_add_b()
        table._tbl.tr_lst[0].get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        if len(titles) > MOST_COLUMNS:
            self.paragraph(f"The first {MOST_COLUMNS} of {len(titles)} columns are shown.")
        else:
            # Two tables with nothing between them would become one.
            self._paragraph(_CELL)

    def preformatted(self, lines: Iterable[str]) -> None:
        self._paragraph(_FIXED).add_run("\n".join(map(self._text, lines)))

    def graph(self, graph: Graph) -> None:
        if FIGURES.installed():
            self._paragraph().add_run().add_picture(io.BytesIO(to_picture([graph], "png", titled=False)), width=Cm(14))
        else:
            self.preformatted(as_text(graph, Glyphs.ASCII))

    def new_page(self) -> None:
        self._break_next = True

    def finish(self) -> bytes:
        self._document.save(content := io.BytesIO())
        return content.getvalue()
