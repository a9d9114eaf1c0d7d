import csv
import io
import sys
from pathlib import Path

import pytest

from reltui.report.model.chart import linear_axis, linear_ticks
from reltui.report.model.digits import chance, number
from reltui.report.writers.formats import FORMATS
from reltui.report.writers.glyphs import Glyphs, detect_glyphs

TASK_1 = "weibull --shape 1.6 --rate 1e-4 --time 317"
HOSTILE = "item,failures,time\n=1+1,1,10\n[bold]a|b[/],2,10\n\x1b[31mred,3,10\n$x_{$,4,10\n"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.3664438, "0.366444"),
        (0.00185679059, "1.85679e-3"),
        (1e-4, "0.0001"),
        (999999.7, "1e6"),
        (40000.0, "40000"),
        (-2.5e-5, "-2.5e-5"),
        (float("inf"), "∞"),
    ],
)
def test_six_significant_digits(value, text):
    assert number(value) == text


def test_a_reliability_short_of_one_is_never_shown_as_one(run):
    assert (chance(0.9999999), chance(1.0, 1e-18), chance(1.0)) == ("0.9999999", "1 − 1e-18", "1")
    assert "1 − 1e-18" in run("weibull --shape 3 --scale 100 --time 0.0001").out
    assert "≈ 1" in run("normal --mean 100 --sd 1 --time 1").out


@pytest.mark.parametrize(
    ("values", "ticks"),
    [([937], ["0", "500", "1000"]), ([1e-4], ["0", "5e-5", "1e-4"]), ([0.0], ["0", "0.5", "1"])],
)
def test_axes_have_round_limits_and_ticks(values, ticks):
    assert [text for _, text in linear_ticks(linear_axis("", values), 3)] == ticks


def test_a_curve_is_drawn_where_its_values_are(run):
    rows = (
        run("rayleigh --sigma 1 --time 2 --plot --ascii")
        .out.split("Failure rate lambda(t) (/h) against")[1]
        .splitlines()[1:15]
    )
    # λ(t) = t is a straight line from corner to corner.
    firsts = [row.index("*") for row in rows if "*" in row]
    assert firsts == sorted(firsts, reverse=True)
    assert firsts[0] > 70 and firsts[-1] < 10


def test_the_working_has_the_formula_the_numbers_and_the_result(run):
    assert "p(t) = exp(−λ·t^δ) = exp(−0.0001·317^1.6) = 0.366444" in " ".join(run(f"{TASK_1} --working").out.split())


def test_the_working_stays_true_where_the_formula_does_not_apply_or_p_underflows(run):
    assert "t < γ" in run("weibull --shape 2 --scale 100 --location 50 --time 20 --working").out
    assert "−ln exp(−1000) = 1000" in " ".join(run("exponential --rate 1 --time 1000 --working").out.split())


def test_the_lab_report_has_every_part(run):
    assert run(f"{TASK_1} --output report.md").status == 0
    text = Path("report.md").read_text()
    assert all(
        part in text
        for part in (
            "## Input",
            "| Shape δ | 1.6 |",
            "## Working",
            "| Reliability | p(t) | 0.366444 |",
            "Wear-out",
        )
    )


def test_csv_has_full_precision(run):
    run("exponential --rate 0.01 --time 50 --output out.csv")
    rows = list(csv.reader(io.StringIO(Path("out.csv").read_text("utf-8-sig"))))
    assert float(rows[1][2]) == pytest.approx(0.6065306597126334, rel=1e-15)


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_pictures(run, kind, start):
    for command, data in ((TASK_1, None), ("mtbf", HOSTILE), ("fit", "1 4 5+ 9")):
        assert run(f"{command} --output out.{kind} --force", data).status == 0
        assert Path(f"out.{kind}").read_bytes().startswith(start)


def test_without_matplotlib_the_message_says_how_to_get_it(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert '".[figures]"' in run.refusal(f"{TASK_1} --output out.png")


def test_a_missing_extra_is_refused_before_anything_is_computed(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.setattr("reltui.analyses.declaration.analysis.Analysis.evaluate", lambda *_: pytest.fail("it computed"))
    assert "matplotlib" in run.refusal(f"{TASK_1} --output out.svg")
    assert [one.ending for one in FORMATS if one.available()] == [".md", ".html", ".docx", ".txt", ".csv", ".json"]


@pytest.mark.parametrize("one", FORMATS, ids=lambda one: one.ending)
def test_a_format_says_truly_whether_it_draws_with_plotext(run, monkeypatch, one):
    monkeypatch.setitem(sys.modules, "reltui.report.writers.terminal.plotext_gate", None)
    for name in ("terminal.chart", "documents.text", "documents.markdown", "documents.word"):
        monkeypatch.delitem(sys.modules, f"reltui.report.writers.{name}", raising=False)
    assert (run(f"{TASK_1} --output out{one.ending}").status != 0) == one.draws


def test_users_text_stays_text(run):
    printed = run("mtbf --plot", HOSTILE).out
    assert "\x1b" not in printed and "\\x1b[31mred" in printed and "[bold]a|b[/]" in printed
    run("mtbf --output out.csv", HOSTILE)
    run("mtbf --output out.md", HOSTILE)
    assert "\n'=1+1," in Path("out.csv").read_text("utf-8-sig")
    assert r"| \[bold\]a\|b\[/\] |" in Path("out.md").read_text()


def test_a_file_is_not_overwritten_unasked(run):
    Path("out.txt").write_text("mine")
    assert "--force" in run.refusal(f"{TASK_1} --output out.txt")
    assert Path("out.txt").read_text() == "mine"
    assert "folder does not exist" in run.refusal(f"{TASK_1} --output no/out.txt")
    assert ".md" in run.refusal(f"{TASK_1} --output out.doc")


@pytest.mark.parametrize(
    ("settings", "glyphs"),
    [
        ({}, Glyphs.UNICODE),
        ({"LC_ALL": "C"}, Glyphs.ASCII),
        ({"LANG": "ru_RU.KOI8-R"}, Glyphs.ASCII),
        ({"LANG": ""}, Glyphs.ASCII),
        ({"TERM": "linux"}, Glyphs.CONSOLE),
    ],
)
def test_the_locale_and_the_terminal_choose_the_characters(monkeypatch, settings, glyphs):
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    assert detect_glyphs(False, "utf-8") is glyphs
