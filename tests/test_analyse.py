"""`reltui.analyse` agrees with the commands, and speaks Python."""

import json
import math
import re
import shlex
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from reltui import InputError, analyse
from reltui.analyses import analysis
from reltui.analyses.registry import COMMANDS
from reltui.report.writers.formats import FORMATS

FIELD = "Hours,Status,Site\n100,F,North\n200,F,North\n300,S,North\n40,F,South\n70,F,South\n"
DOUBTFUL = "time,foo\n10,5\n20,3\n30,8\n45,2\n"


def refusal(*arguments, **keywords):
    with pytest.raises(InputError) as caught:
        analyse(*arguments, **keywords)
    assert "--" not in str(caught.value)
    return caught.value


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_gives_the_json_that_it_prints(run, command):
    declared = analysis(command)
    example = declared.example()
    keywords, words = {}, []
    for field in declared.fields:
        if text := example.values.get(field.name):
            keywords.setdefault(field.option[2:].replace("-", "_"), []).append(text)
            words += [text] if field.option in words else [field.option, text]
    data = (example.table.as_csv() if example.table else example.text) if declared.reads_file else None
    printed = run.json(f"{command} {shlex.join(words)}", data)
    report = analyse(command, data and Path("data.csv"), **keywords)
    assert report.json == printed
    assert printed["reading"][0] in repr(report) and "<svg" in report._repr_html_()
    assert not re.search(r"--[a-z]", repr(report))


@pytest.mark.parametrize(
    ("keywords", "options"),
    [
        ({"time": np.array([1.125, 1e-5]), "shape": np.float32(1.1), "by": None}, "--time 1.125 1e-5 --shape 1.1"),
        ({"time": timedelta(days=2), "unit": "hours", "confirm": False}, "--time 48 --unit hours"),
        ({"column": {"time": "Hours", "status": None}, "confirm": True}, "--column status=none --confirm"),
        ({"row": {3: "skip"}, "failed": ["F", "S"]}, "--row 3=skip --failed F,S"),
        ({"where": "Site=North"}, "--where Site=North"),
        ({"where": ["Site=North", "Hours>100"]}, "--where Site=North --where Hours>100"),
        ({"where": {"Site": ["North", "South"]}}, "--where Site=North|South"),
        ({"where": {"Site": ["North", "A|B", None]}}, r"--where 'Site=North|A\|B|'"),
    ],
)
def test_keywords_mean_what_the_options_do(run, keywords, options):
    assert analyse("fit", FIELD, law="weibull", **keywords).json == run.json(f"fit --law weibull {options}", FIELD)


def test_negative_numbers_pairs_and_dates():
    law = analyse("lognormal", mu=-1e-5, sigma=1, between=(0, math.exp(-1e-5)))
    assert law.json["between"]["probability"] == pytest.approx(0.5)
    dated = "Installed,Failed on\n2020-01-01,2020-01-11\n2020-01-01,\n"
    assert analyse("fit", dated, law="exponential", as_of=date(2020, 1, 31)).json["fits"][0]["mean"] == pytest.approx(
        40
    )


def test_one_line_is_a_path_unless_it_is_plainly_data(home):
    assert analyse("fit", "12 30 41", confirm=True).json["units"] == 3
    (home / "field.csv").write_text(FIELD)
    assert f"no such file in {home}. Did you mean 'field.csv'?" in str(refusal("fit", "feild.csv"))
    assert "no such file" in str(refusal("system", "plant (2).txt"))
    assert "no such file" in str(refusal("fit", "-"))


@pytest.mark.parametrize(
    ("command", "data", "keywords", "field", "said"),
    [
        ("fitt", FIELD, {}, "command", "Did you mean 'fit'?"),
        ("fit", None, {}, "data", "fit needs data"),
        ("fit", [1, 2], {}, "data", "not a list"),
        ("weibull", FIELD, {}, "data", "reads no data"),
        ("fit", FIELD, {"bye": "Site"}, "bye", "Did you mean 'by'?"),
        ("fit", FIELD, {"output": "a.html"}, "output", ".save()"),
        ("fit", FIELD, {"confirm": "no"}, "confirm", "True or False"),
        ("fit", FIELD, {"by": ["Site", "Status"]}, "by", "one value"),
        ("fit", FIELD, {"where": "Place=North"}, "where", "Hours, Status, Site"),
        ("weibull", None, {"shape": 2, "scale": 9, "between": (3, 1)}, "between", "between: the interval's end"),
        ("fit", "time,status\n1,x\n2,y\n", {}, "", "Settle it with failed='x' or failed='y'."),
        ("fit", DOUBTFUL, {"strict": True}, "", "Say column={'count': 'foo'}, or confirm=True"),
    ],
)
def test_errors_speak_of_keywords(command, data, keywords, field, said):
    error = refusal(command, data, **keywords)
    assert (error.field, said in str(error)) == (field, True), error


def test_a_doubt_is_a_warning_and_is_shown():
    with pytest.warns(UserWarning, match="18 units and not 4") as caught:
        report = analyse("fit", DOUBTFUL, law="weibull")
    assert caught[0].filename == __file__
    assert repr(report).index("Check the reading") < 5
    assert "confirm=True" in report._repr_html_().partition("<details")[0]
    assert not report.json["certain"]


def test_it_saves_every_format_but_never_over_its_data(home):
    (home / "field.csv").write_text(FIELD)
    report = analyse("fit", "field.csv", law="weibull", title="Gearboxes", author="Quality")
    for one in FORMATS:
        report.save(f"report{one.ending}")
        assert (home / f"report{one.ending}").stat().st_size > 200
    assert json.loads((home / "report.json").read_text()) == report.json
    assert all(text in (home / "report.md").read_text() for text in ("Gearboxes", "Quality", "reltui fit field.csv"))
    with pytest.raises(InputError, match="holds the data"):
        report.save(home / "field.csv")
    assert (home / "field.csv").read_text() == FIELD
