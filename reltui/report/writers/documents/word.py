"""A Word file. python-docx is optional, and is imported only here."""

import io
import re
from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime
from typing import Literal, NamedTuple

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import OxmlElement, parse_xml
from docx.shared import Cm, Inches, Length, Pt, RGBColor
from docx.text.paragraph import Paragraph

from reltui.report.model.chart import Graph
from reltui.report.model.diagram import Diagram
from reltui.report.model.report import Step
from reltui.report.writers.documents.formulas import Term, continues, is_stacked, parse
from reltui.report.writers.documents.omml import to_omml
from reltui.report.writers.extras import FIGURES
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.pictures.block_diagram import sketches
from reltui.report.writers.pictures.image_file import PIXELS_PER_INCH, sketch_png, to_picture
from reltui.report.writers.terminal.block_diagram import diagram_lines
from reltui.report.writers.terminal.chart import as_text
from reltui.report.writers.terminal.lines import plain, width_of, working_lines


class _Look(NamedTuple):
    """Sizes are in points, and the indent in centimetres. A bold paragraph stays with the next."""

    size: float
    before: float = 0
    after: float = 0
    indent: float = 0
    bold: bool = False
    font: str | None = None


_FIXED, _CELL, _VERDICT, _CAPTION, _FORMULA, _CONTINUED = "Fixed", "Cell", "Verdict", "Label", "Formula", "Continued"
_STYLES = {
    _FIXED: _Look(8, after=8, font="Courier New"),
    _CELL: _Look(9, before=0.5, after=1),
    _VERDICT: _Look(13, before=6, after=6, bold=True),
    _CAPTION: _Look(10, before=8, after=3, bold=True),
    _FORMULA: _Look(11, after=3, indent=0.5),
    _CONTINUED: _Look(11, after=3, indent=1.5),
}
# The room on a page: for a picture, in characters of fixed width, and for an equation, which may never be wrapped.
_WIDEST, _TALLEST, _FIXED_WIDTH, _LONGEST_EQUATION = Cm(17), Cm(24), 96, 100
# Word's own limit.
MOST_COLUMNS = 63
_ROWS_KEPT_TOGETHER = 6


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
        self._document.styles["Normal"].paragraph_format.line_spacing = 1
        for name, look in _STYLES.items():
            style = self._document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.font.name, style.font.size, style.font.bold = look.font, Pt(look.size), look.bold
            layout = style.paragraph_format
            layout.line_spacing, layout.left_indent, layout.keep_with_next = 1, Cm(look.indent), look.bold
            layout.space_before, layout.space_after = Pt(look.before), Pt(look.after)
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
        # A line that ends in a colon belongs with what it introduces.
        paragraph.paragraph_format.keep_with_next = text.endswith(":") or None

    def verdict(self, text: str) -> None:
        self._paragraph(_VERDICT).add_run(self._text(text))

    def cautions(self, texts: Iterable[str]) -> None:
        for text in texts:
            self._paragraph("List Bullet").add_run(self._text(text))

    def table(self, titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
        every = [list(titles), *map(list, rows)]
        table = self._document.add_table(len(every), min(len(titles), MOST_COLUMNS), "Table Grid")
        table.autofit = False
        widths = _column_widths(every, len(table.columns))
        for column, width in zip(table._tbl.tblGrid.gridCol_lst, widths, strict=True):
            column.w = width
        # Through the library's cells, each costs a search of the styles, and a long table many seconds.
        for number, (row, texts) in enumerate(zip(table._tbl.tr_lst, every, strict=True)):
            for cell, text, width in zip(row.tc_lst, texts, widths, strict=False):
                paragraph, cell.width = cell.p_lst[0], width
                paragraph.style = self._cell_style
                if number < min(len(every) - 1, _ROWS_KEPT_TOGETHER):
                    paragraph.get_or_add_pPr().keepNext_val = True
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

    def working(self, steps: Sequence[Step], names: Collection[str] = ()) -> None:
        if self._glyphs is not Glyphs.UNICODE:
            self.preformatted(map(plain, working_lines(steps, _FIXED_WIDTH, self._glyphs)))
            return
        for step in steps:
            self._paragraph(_CAPTION).add_run(self._text(step.title))
            for number, line in enumerate(map(self._text, step.lines), 1):
                paragraph = self._paragraph(_CONTINUED if continues(line) else _FORMULA)
                paragraph.paragraph_format.keep_with_next = number < len(step.lines)
                if len(line) <= _LONGEST_EQUATION and is_stacked(terms := parse(line, names)):
                    paragraph._p.append(parse_xml(to_omml(terms)))
                else:
                    _add_runs(paragraph, parse(line, names, stacked=False))

    def _picture(self, png: bytes, width: Length, description: str) -> None:
        shape = self._paragraph().add_run().add_picture(io.BytesIO(png), width=min(width, _WIDEST))
        if shape.height > _TALLEST:
            shape.width, shape.height = Length(shape.width * _TALLEST // shape.height), _TALLEST
        shape._inline.docPr.set("descr", self._text(description))

    def graph(self, graph: Graph) -> None:
        if FIGURES.installed():
            self._paragraph(_CAPTION).add_run(self._text(graph.title))
            self._picture(to_picture([graph], "png", titled=False), Cm(15), graph.caption)
        else:
            self._paragraph(_CAPTION).add_run(self._text(graph.caption))
            self.preformatted(as_text(graph, Glyphs.ASCII))

    def diagram(self, diagram: Diagram) -> None:
        self._paragraph(_CAPTION).add_run(self._text(diagram.title))
        if not FIGURES.installed():
            self.preformatted(map(plain, diagram_lines(diagram, _FIXED_WIDTH, self._glyphs)))
            return
        for one in sketches(diagram, self._glyphs):
            if isinstance(one, str):
                self.paragraph(one)
            else:
                self._picture(sketch_png(one), Inches(one.width / PIXELS_PER_INCH), diagram.title)

    def new_page(self) -> None:
        self._break_next = True

    def finish(self) -> bytes:
        self._document.save(content := io.BytesIO())
        return content.getvalue()


def _column_widths(rows: Sequence[Sequence[str]], count: int) -> list[Length]:
    """As wide as their texts. If the page is too narrow for that, the widest give way first."""
    wanted = [Cm(0.75 + 0.19 * max(map(width_of, column))) for column in zip(*rows, strict=True)][:count]
    room, most = int(_WIDEST), int(_WIDEST)
    for place, width in enumerate(sorted(wanted)):
        if width > (most := room // (count - place)):
            break
        room -= width
    return [Length(min(width, most)) for width in wanted]


def _add_runs(paragraph: Paragraph, terms: Iterable[Term], script: Literal["", "power", "index"] = "") -> None:
    """A formula as text that can wrap, with true superscripts and subscripts."""
    for term in terms:
        if term.kind == "power" or term.kind == "index":
            base, raised = term.parts
            _add_runs(paragraph, [base], script)
            if script:
                # Text has only one level of scripts.
                sign = Term("operator", "^" if term.kind == "power" else "_")
                _add_runs(paragraph, [sign, Term("brackets", parts=(raised,)) if raised.parts[1:] else raised], script)
            else:
                _add_runs(paragraph, [raised], term.kind)
        elif term.kind == "brackets":
            _add_runs(paragraph, [Term("operator", "("), *term.parts, Term("operator", ")")], script)
        elif term.parts:
            _add_runs(paragraph, term.parts, script)
        else:
            font = paragraph.add_run(term.text).font
            if term.kind == "variable":
                font.italic = True
            if script:
                setattr(font, "superscript" if script == "power" else "subscript", True)
