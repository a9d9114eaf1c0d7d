"""Typesetting must not change what a formula says."""

import io
import math
import re
from xml.etree import ElementTree

import docx
import pytest

from reltui.analyses import analysis
from reltui.reading.examples import examples
from reltui.report.model.report import Step
from reltui.report.writers.documents.formulas import parse
from reltui.report.writers.documents.mathml import to_mathml
from reltui.report.writers.documents.pages import page_for

SHAPES = {"mfrac": "{{{}}}÷{{{}}}", "msup": "{}^{{{}}}", "msub": "{}_{{{}}}"}
PYTHON = {"mfrac": "(({})/({}))", "msup": "{}**({})", "msub": "{}_{}"}


def read_back(line, shapes=SHAPES, names=()):
    def read(element):
        parts = list(map(read, element))
        if element.tag in shapes:
            return shapes[element.tag].format(*parts)
        return f"√({''.join(parts)})" if element.tag == "msqrt" else (element.text or "") + "".join(parts)

    return read(ElementTree.fromstring(f"<p>{to_mathml(parse(line, names))}</p>"))


@pytest.mark.parametrize(
    ("line", "typeset"),
    [
        ("exp(−(t/η)^δ)", "exp(−({t}÷{η})^{δ})"),
        ("λ^(−1/δ)·V^−1", "λ^{−1/δ}·V^{−1}"),
        ("2·Σt/χ²(0.975; 2r)", "2·{Σt}÷{χ^{2}(0.975;2r)}"),
        ("Σd/Σn·T²", "{Σd}÷{Σn·T^{2}}"),
        ("x/y·z/w/v", "{x}÷{y}·{z}÷{w}/v"),
        ("N₀·p[a/b](t)", "N_{0}·p_{a/b}(t)"),
        ("5e-3 /h", "5×10^{−3}/h"),
        ("x^(1/2e-3)·1e5^2", "x^{1/(2×10^{−3})}·(1×10^{5})^{2}"),
        ("−ln p/t + Σ d/r", "−lnp/t+Σ{d}÷{r}"),
        ("1/ln t", "1/lnt"),
        ("x^y^z", "x^y^z"),
        ("1) x/y <b>", "1)x/y<b>"),
        ("(" * 2000 + ")" * 2000, "(" * 2000 + ")" * 2000),
    ],
    ids=lambda text: text[:20],
)
def test_a_line_is_typeset_or_else_left_as_it_is(line, typeset):
    assert read_back(line) == typeset


def test_a_groups_name_is_not_a_formula(run):
    data = "kind,time\n" + "".join(f"{name},{time}\n" for name in ("A/B", "1e5") for time in (1, 3, 7))
    assert run("fit --by kind --law weibull --output out.html", data).status == 0
    page = (run.folder / "out.html").read_text()
    assert "<mtext>A/B</mtext>" in page and "<mtext>1e5</mtext>" in page


def value(text):
    text = re.sub(r"√([\d.]+)", r"√(\1)", text)
    for sign, python in {"−": "-", "·": "*", "×": "*", "^": "**", "²": "**2", "√": "sqrt", "Γ": "gamma"}.items():
        text = text.replace(sign, python)
    return eval(text, vars(math) | {"ln": math.log})


def test_the_working_of_every_example_keeps_its_values_and_its_words():
    checked = 0
    for example in examples().values():
        declared = analysis(example.command)
        for step in declared.evaluate(declared.example(example), quick=True).working:
            for line in step.lines:
                assert re.findall("[a-z]{2,}", line.replace(" ", "")) == re.findall("[a-z]{2,}", read_back(line)), line
                if re.fullmatch(r"= ([-−+·/^²√Γ(). \d]|\de|exp|ln\()+", line):
                    assert value(read_back(line[2:], PYTHON)) == pytest.approx(value(line[2:]), rel=1e-12), line
                    checked += "/" in line or "^" in line
    assert checked > 100


def test_word_has_equations_and_true_superscripts():
    page = page_for(".docx", "Title")
    page.working([Step("Step", ("p = R^(L^δ)", "= √(a/2)"))])
    _, scripts, equation = docx.Document(io.BytesIO(page.finish())).paragraphs
    assert "".join(run.text for run in scripts.runs if run.font.superscript) == "L^δ"
    assert equation._p.xpath("m:oMathPara//m:rad//m:f/m:den//m:t/text()") == ["2"]
