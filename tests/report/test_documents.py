"""What a reader finds in a saved report, and in what order."""

import csv
import io
import re
from xml.etree import ElementTree

import docx
import pytest

from reltui.analyses import analysis
from reltui.report.model.chart import chart, series
from reltui.report.model.writeup import Section, Writeup
from reltui.report.writers.documents.lab_report import html_fragment
from reltui.report.writers.files import render
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.pictures.block_diagram import sketches
from reltui.report.writers.pictures.image_file import to_picture
from reltui.report.writers.pictures.svg import to_svg
from tests.report.test_hand_in import Parsed

FIELD = "site,hours,status\nN,111,F\nN,222,F\nS,333,F\nN,9999,F\nN,444,F\nN,555,S\n"


def text_of(content, kind):
    if kind == "docx":
        paragraphs = docx.Document(io.BytesIO(content)).element.xpath("//w:p")
        text = " ".join(paragraph.text for paragraph in paragraphs)
    else:
        text = Parsed(content.split(b"<body>")[1]).text if kind == "html" else content.decode().replace("\\", "")
    return " ".join(text.split())


def assert_in_order(text, *parts):
    assert re.search(".*".join(map(re.escape, parts)), text), [(part, text.find(part)) for part in parts]


def example(command):
    return analysis(command).evaluate(analysis(command).example())


@pytest.mark.parametrize("kind", ["html", "docx", "md", "txt"])
def test_the_answer_comes_first_and_unused_rows_last_and_apart(run, kind):
    command = f"fit --law weibull --where site=N --row 5=skip --title Pumps --author Ann --output out.{kind}"
    assert run(command, FIELD).status == 0
    text = text_of((run.folder / f"out.{kind}").read_bytes(), kind)
    first, data = text.split("Rows of", 1)
    assert_in_order(first, "Pumps", "Ann", "site=N", "line 5", "B10", "probability plot", "Cautions", "Input")
    assert_in_order(first, "Input", "reltui fit", "--where site=N", "Further results", "Working")
    used, unused = (set(re.findall(r"\d{3,}", part)) for part in data.split("not used"))
    assert (used, unused) == ({"111", "222", "444", "555"}, {"9999"})


@pytest.mark.parametrize("kind", ["html", "docx", "md", "txt"])
def test_a_study_opens_with_its_verdicts_and_reports_a_failure_in_its_place(kind):
    repairs, law = example("mttr"), example("availability")
    sections = [Section(repairs, note="Mine"), Section(None, "reltui fit gone.csv", error="no such file")]
    text = text_of(render(Writeup([*sections, Section(law), Section(repairs)], is_study=True), kind), kind)
    answers = [repairs.verdict, "no such file", law.verdict]
    assert_in_order(text, "Summary", *answers, repairs.verdict, "Mine", "Working", *answers[1:], "analyses 1 and 4")


def test_a_study_as_csv_and_as_a_picture():
    study = Writeup([Section(None, "reltui fit", error="no such file"), Section(example("weibull"))], is_study=True)
    rows = list(csv.reader(render(study, "csv").decode("utf-8-sig").splitlines()))
    assert rows.index(["no such file"]) < rows.index(["analysis", "2", "Weibull"])
    picture = render(study, "svg").decode()
    assert "no such file" in picture and "2. Reliability" in picture and "Density" not in picture


def test_a_notebooks_fragment_styles_only_itself():
    style, body = html_fragment(example("weibull")).removeprefix("<style>").split("</style>")
    selectors = [re.sub(r"\(.*\)", "", rule).split(",") for rule in re.findall(r"([^{}]+)\{", style)]
    assert all(one.strip().startswith(".reltui") for rule in selectors for one in rule)
    assert body.index("0.366444") < body.index("<details>") and "<body" not in body


def test_a_legend_names_every_line_and_no_two_look_alike():
    names = ["_old", "$5 part$", "Bearing, drive end, inner race", "Bearing, fan end, inner race", *"WXYZ"]
    lines = [series(name, [0, 1], [0, place], slot=place % 6) for place, name in enumerate(names)]
    graph = chart("c", "c", "c", "t", "y", *lines)
    # matplotlib draws letters as shapes, under a comment that has the text.
    assert all(f"<!-- {name} -->" in to_picture([graph], "svg").decode() for name in names[:4])
    drawn = ElementTree.fromstring(to_svg(graph))
    assert set(names) <= {one.text for one in drawn}
    assert (
        len({(one.get("stroke"), one.get("stroke-dasharray")) for one in drawn if one.get("stroke-width") == "1.7"})
        == 8
    )


def test_a_block_diagram_has_its_branches_one_under_another_and_wired_through():
    system = analysis("system")
    inputs = system.example()
    inputs = system.with_content(
        inputs, "a = 0.9\nb = 0.8\nc = 0.99\nsystem = series(parallel(a, b), c)", "-", inputs.options
    )
    sketch = next(sketches(system.evaluate(inputs).diagrams[0], Glyphs.UNICODE))
    places = {text[0]: place for place, text in sketch.labels}
    assert places["a"][1] == places["c"][1] < places["b"][1] and max(places["a"][0], places["b"][0]) < places["c"][0]
    wires = [points for points, _ in sketch.strokes if len(points) == 2]
    boxes = [points for points, _ in sketch.strokes if len(points) > 2]
    ends = [point for wire in wires for point in wire]
    sides = {(x, box[0][1]) for box in boxes for x, _ in box}
    loose = {point for point in ends if ends.count(point) == 1} - sides
    assert len(boxes) == 3 and sides <= set(ends) and loose == {(0, places["a"][1]), (sketch.width, places["a"][1])}


def test_wide_data_keep_the_columns_that_were_read(run):
    spare = [f"remark{letter}" for letter in "ABCDEFGHIJ"]
    data = ",".join([*spare, "repair time"]) + "\n" + "x," * 10 + "71\n" + "y," * 10 + "72\n"
    assert run("mttr --confirm --output out.txt", data).status == 0
    rows = (run.folder / "out.txt").read_text().split("Rows of")[1]
    assert "71" in rows and "remarkG" in rows and "remarkH" not in rows and "3 more columns" in rows
