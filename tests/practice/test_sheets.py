import csv
import json
import re

import pytest

from reltui import InputError, make_exercises
from reltui.practice.gift import escaped
from reltui.report.writers.extras import Extra

# Variant 1 has this MTBF, and only its working has the sum.
MTBF, SUM = "382.778", "650 + 2200 + 940 + 3100"


def saved(run, home, name, options=""):
    assert run(f"exercises --topic mtbf bridge --variants 2 --output {name} --force {options}") == (0, "", "")
    if not name.endswith(".docx"):
        return (home / name).read_text("utf-8-sig")
    return pytest.importorskip("docx").Document(str(home / name)).element.xml


@pytest.mark.parametrize("name", ["a.txt", "a.md", "a.html", "a.docx"])
def test_only_the_key_has_answers_and_working(run, home, name):
    if name.endswith(".docx"):
        pytest.importorskip("docx")
    sheet, key = saved(run, home, name), saved(run, home, name, "--key")
    assert all(part in text for text in (sheet, key) for part in ("four milling machines", "3100", "[C]", "ariant 2"))
    # Typesetting puts each term of the sum in an element of its own.
    assert [SUM.replace(" ", "") in re.sub(r"<[^>]*>|\s", "", text) for text in (sheet, key)] == [False, True]
    assert [part in sheet for part in (MTBF, "reltui mtbf", "seed 1")] == [False] * 3
    assert [part in key for part in (MTBF, "reltui mtbf", "seed 1")] == [True] * 3


def test_the_printed_sheet_has_every_topic_variant_by_variant(run):
    out = run("exercises --variants 2 --ascii").out
    assert re.findall(r"^Variant (\d)|^(10)\. ", out, re.M) == [("1", ""), ("", "10"), ("2", ""), ("", "10")]
    assert out.isascii() and max(map(len, out.splitlines())) <= 76 and MTBF not in out


def test_the_key_in_ascii_loses_no_symbol(run):
    out = run("exercises --variants 3 --key --ascii").out
    assert out.isascii() and "?" not in out.replace("law?", "")


def test_csv_and_json_are_the_key(run, home):
    rows = list(csv.DictReader(saved(run, home, "a.csv").splitlines()))
    listed = json.loads(saved(run, home, "a.json"))
    assert listed == run.json("exercises --topic mtbf --topic bridge --variants 2") and listed["seed"] == 1
    assert [(int(row["variant"]), row["topic"], row["name"], float(row["value"])) for row in rows] == [
        (one["variant"], one["topic"], answer["name"], answer["value"])
        for one in listed["exercises"]
        for answer in one["answers"]
    ]
    assert (float(rows[0]["value"]), rows[0]["unit"], rows[0]["tolerance"]) == (pytest.approx(6890 / 18), "h", "0.6")


def test_gift_has_a_question_for_each_answer_with_its_text_escaped(run, home):
    run("exercises --variants 2 --output all.gift")
    blocks = (home / "all.gift").read_text("utf-8").removesuffix("\n").split("\n\n")
    questions = [block for block in blocks if not re.fullmatch(r"\$CATEGORY: .*", block)]
    text = r"(?:[^\\~=#{}:\n]|\\[\\~=#{}:n])+"
    found = [re.fullmatch(rf"::({text})::{text}\{{#=([\d.]+):([\d.]+)\}}", block) for block in questions]
    assert len(blocks) - len(questions) == 10 and blocks[0].startswith("$CATEGORY") and all(found)
    assert {one[1]: float(one[2]) for one in found} == pytest.approx(
        {f"{e.topic}, variant {e.variant}, {a.name}": a.value for e in make_exercises(variants=2) for a in e.answers}
    )
    assert all(0 < float(one[3]) < 0.0061 * float(one[2]) for one in found)
    assert escaped("a\\b~c=d#e{f}g:h\n\ni") == r"a\\b\~c\=d\#e\{f\}g\:h\n\ni"


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--topic gamma --variant 1", 'no topic "gamma": the topics are records, '),
        ("--variant 0", "from 1 to 999"),
        ("--variants 1000", "from 1 to 999"),
        ("--variants 2.5", "whole number"),
        ("--variant 1 --seed -1", "seed must be"),
        ("--variant 1 --variants 2", "not allowed with"),
        ("", "--variants --variant is required"),
        ("--variant 1 --output a.pdf", ".txt .md .html .docx .csv .gift"),
        ("--variant 1 --output no/a.txt", "folder does not exist"),
    ],
)
def test_bad_input_gets_one_message(run, options, said):
    assert said in run.refusal(f"exercises {options}")


def test_a_file_is_not_replaced_unasked_and_a_missing_extra_is_named(run, home, monkeypatch):
    (home / "a.txt").write_text("mine")
    assert "--force" in run.refusal("exercises --variant 1 --output a.txt")
    assert (home / "a.txt").read_text() == "mine"
    monkeypatch.setattr(Extra, "installed", lambda self: False)
    assert "reltui[docx]" in run.refusal("exercises --variant 1 --output a.docx")


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"variants": 2, "variant": 1},
        {"variant": 1.5},
        {"variant": True},
        {"topics": [], "variant": 1},
        {"topics": 3, "variant": 1},
        {"variant": 1, "seed": None},
    ],
)
def test_the_function_refuses_bad_arguments(arguments):
    with pytest.raises(InputError):
        make_exercises(**arguments)
