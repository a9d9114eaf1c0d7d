"""The HTML and Word reports."""

import io
import re
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import docx
import numpy as np
import pytest

from reltui.analyses import analysis
from reltui.analyses.registry import COMMANDS
from reltui.report.model.chart import Axis, Chart, series
from reltui.report.writers.documents.lab_report import lab_report
from reltui.report.writers.pictures.svg import PLOT_HEIGHT, TOP, to_svg

HOSTILE = '<script>alert(1)</script> & "]]> \ufffe'
MTBF = f'item;failures;time\n"{HOSTILE.replace(chr(34), 2 * chr(34))}";3;100\nb;1;50\n'


class Parsed(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("command", COMMANDS)
def test_every_analysis_is_one_self_contained_page_with_its_graphs(command):
    declared = analysis(command)
    report = declared.evaluate(declared.example())
    content = lab_report(report, ".html")
    page = Parsed(content)
    assert page.tags.count("svg") == len(report.graphs) + len(report.diagrams) and not {"src", "href"} & page.attributes
    assert all(text in page.text for text in (report.verdict, *report.notes, *(one.text for one in report.figures)))
    for picture in re.findall(r"<svg.*?</svg>", content.decode(), re.S):
        assert len(ElementTree.fromstring(picture)) > 3 and not re.search(r"\b(nan|inf)\b[,\"]", picture)


def test_a_curve_is_drawn_where_its_numbers_put_it_and_stops_at_the_frame():
    line = series("a", [0, 5, 10, 11, 12], [0, 1, 8, np.nan, 1])
    picture = to_svg(Chart("c", "c", "c", Axis("t", 0, 10), Axis("y", 0, 4), (line,)))
    curve = next(one for one in ElementTree.fromstring(picture) if one.get("stroke-width") == "1.7")
    heights = [(TOP + PLOT_HEIGHT - float(point.split(",")[1])) / PLOT_HEIGHT for point in curve.get("points").split()]
    assert heights == pytest.approx([0, 0.25, 1])


def test_users_text_stays_text(run):
    for name in ("out.html", "out.docx"):
        assert run(f"mtbf --output {name}", MTBF).status == 0
    page = Parsed((run.folder / "out.html").read_bytes())
    assert "script" not in page.tags and HOSTILE in page.text
    cells = [cell.text for table in docx.Document("out.docx").tables for row in table.rows for cell in row.cells]
    assert HOSTILE.replace("\ufffe", "\ufffd") in cells


def test_a_word_file_has_real_tables_and_pictures():
    weibull = analysis("weibull")
    content = io.BytesIO(lab_report(weibull.evaluate(weibull.example()), ".docx"))
    document = docx.Document(content)
    assert ["Reliability", "p(t)", "0.366444"] in [[cell.text for cell in row.cells] for row in document.tables[0].rows]
    assert len([name for name in zipfile.ZipFile(content).namelist() if name.endswith(".png")]) == 4
    assert len(document.inline_shapes) == 4 and document.core_properties.author == ""


def test_without_the_extra_a_word_file_is_refused_and_html_is_not(run, monkeypatch):
    monkeypatch.setattr("reltui.report.writers.extras.find_spec", lambda name: None)
    assert 'pip install ".[docx]"' in run.refusal("exponential --rate 1 --output out.docx")
    assert run("exponential --rate 1 --output out.html").status == 0


def test_a_table_that_is_cut_short_says_so(run):
    assert run("mttr --output out.html", "time\n" + "3\n4\n" * 600).status == 0
    assert "The first 1000 of 1200 rows are shown." in Parsed((run.folder / "out.html").read_bytes()).text
