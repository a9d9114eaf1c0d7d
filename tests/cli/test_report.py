"""`reltui report`: a study's file, and what a stranger's study cannot do."""

import json
import os

import pytest

from reltui.analyses.study.editing import StudyText
from reltui.analyses.study.file import MOST_ANALYSES, MOST_BYTES, Item

REPAIRS = "time,mechanic\n2,Ann\n4,Bob\n9,Cy\n"
PAIR = {"command": "system - --time 100", "data": "system = parallel(0.9, 0.8)"}


@pytest.fixture
def study(home):
    """Writes work/s.reltui, with repairs.csv beside it."""

    def write(*analyses, head=""):
        tables = [{"command": one} if isinstance(one, str) else one for one in analyses]
        lines = ["[[analysis]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in one.items()) for one in tables]
        (home / "work/s.reltui").write_text(head + "".join(lines))
        return "report work/s.reltui"

    (home / "work").mkdir()
    (home / "work/repairs.csv").write_text(REPAIRS)
    return write


def test_it_runs_on_the_files_as_they_are_today(run, study, home):
    line = study({"command": "mttr repairs.csv", "note": "All."}, PAIR, head='version = 1\ntitle = "Q3"\n')
    found = run.json(line)
    assert (found["title"], found["analyses"][0]["note"], found["analyses"][0]["mttr"]) == ("Q3", "All.", 5)
    assert found["analyses"][1]["points"][0]["reliability"] == pytest.approx(1 - 0.1 * 0.2)
    (home / "work/repairs.csv").write_text(REPAIRS + "13,Di\n")
    found = run.json(f"{line} --title Q4")
    assert (found["title"], found["analyses"][0]["mttr"]) == ("Q4", 7)


def test_a_failure_is_reported_in_its_place(run, study, home):
    line = study("mttr gone.csv", PAIR)
    done = run(f"{line} --json --output out.html")
    first, second = json.loads(done.out)["analyses"]
    assert (done.status, first["error"], second["analysis"]) == (2, "gone.csv: there is no such file", "system")
    assert "analysis 1: gone.csv" in done.err
    assert all(part in (home / "out.html").read_text() for part in ("gone.csv: there is no such file", "0.98"))
    assert all(part in run(line).out for part in ("Failed: gone.csv", "0.98"))


def test_commands_may_be_pasted_from_a_shell(run, study):
    line = study(
        "reltui mttr repairs.csv \\\n  --plot --working --json --title 'A b'",
        "reltui mttr - <<'END'\ntime\n4\n6\nEND",
        "reltui examples bridge | reltui system - --time 1",
    )
    first, second, third = run.json(line)["analyses"]
    assert (first["mttr"], second["mttr"], third["analysis"]) == (5, 5, "system")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("exponential --rate 1 --output made.md", "take --output out"),
        ("exponential --rate 1 --output=made.md", "take --output out"),
        ("exponential --rate 1 --out made.md", "--out"),
        ("exponential --rate 1 --tui", "take --tui out"),
        ("exponential --rate 1 > made.md", "no shell"),
        ("exponential --rate '$(touch made.md)'", "--rate"),
        ("examples bridge --output made.md", "not an analysis"),
        ("report s.reltui", "not an analysis"),
        ("mttr -", "needs a file"),
        ("mttr pipe", "not an ordinary file"),
        ("mttr .env", "hidden"),
        ("mttr ~/.config/x.csv", "hidden"),
        ("mttr 'repairs.csv", "quote"),
    ],
)
def test_a_study_writes_nothing_and_waits_for_nothing(run, study, home, command, cause):
    os.mkfifo(home / "work/pipe")
    done = run(study(command))
    assert done.status == 2 and cause in done.err
    assert not list(home.rglob("made.md"))


@pytest.mark.parametrize("name", ["../outside.csv", "link.csv"])
def test_a_file_from_outside_is_named_and_not_copied_into_the_report(run, study, home, name):
    (home / "outside.csv").write_text(REPAIRS.replace("Ann", "Secret"))
    (home / "work/link.csv").symlink_to(home / "outside.csv")
    done = run(
        study(f"fit {name} --row 2=skip", f"fit {name} --column time=mechanic", "fit repairs.csv") + " --output out.md"
    )
    report = (home / "out.md").read_text()
    assert "Ann" in report and "Secret" not in report
    assert "Secret" in done.err and f"analysis 1: {name} is outside" in done.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("version = 2\nnew = 1", "version 2"),
        ("version = true", "whole number"),
        ('titel = "x"', '"titel" is not one of'),
        ("title = 3", "title must be text"),
        ('[analysis]\ncommand = "x"', "double brackets"),
        ('[[analysis]]\nnote = "x"', "analysis 1 has no command"),
        ('[[analysis]]\ncommand = "x"\ntitle = "y"', "above the first"),
        ("title = Gearboxes", "line 1"),
        ("version = 1", "has no analysis"),
        pytest.param('[[analysis]]\ncommand = "x"\n' * (MOST_ANALYSES + 1), "at most 100 analyses", id="many"),
        pytest.param("#" * (MOST_BYTES + 1), "at most 1 MB", id="long"),
        pytest.param("a." * 2000 + "a = 1", "not a study", id="dotted"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(run, study, text, cause):
    assert cause in run.refusal(study(head=text))


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_edits_keep_comments_and_layout(newline):
    head, gap = "# Mine\nversion = 1\n", "\n# [[analysis]]\n# command = 'old'\n\n"
    first = "# About a\n[[analysis]]\ncommand = 'a'  # why\n"
    second = '[[analysis]]\n  command   = "b"\n  data = """\n[[analysis]]\n"""\n'
    text = StudyText(f"{head}\n{first}{gap}{second}".replace("\n", newline))
    text.set(0, command="c", note="n")
    text.set(None, title="T")
    text.swap(0, 1)
    text.append(Item("d"))
    text.remove(2)
    first = '# About a\n[[analysis]]\ncommand = "c"  # why\nnote = "n"\n'
    assert str(text) == f'{head}title = "T"\n\n{second}{gap}{first}'.replace("\n", newline)
