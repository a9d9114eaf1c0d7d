"""Groups and failure modes, from the file to the verdict, the screen and the hand-offs."""

from dataclasses import replace

import numpy as np
import pytest

import reltui
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs import results as handoffs
from reltui.core.life.fit import BOUNDS
from reltui.core.life.models import MODELS
from reltui.report.writers.terminal.text import to_text
from tests.report.test_fit_headline import report
from tests.tui.driving import using

REMISSIONS, GEARBOXES = reltui.example("remissions"), reltui.example("gearboxes")
PLAIN_LAWS = [name for name, model in MODELS.items() if not model.is_mixture]
TIMES = (12, 30, 41, 55, 60, 72, 80, 95)


def table(header, *cells):
    """The eight times, each followed by its cells."""
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(TIMES, *cells, strict=True))]) + "\n"


def failures(found, key):
    return {part[key]: part["failures"] for part in found[f"{key}s"]}


def test_gehans_remissions(run):
    found = run.json("fit --by Treatment", REMISSIONS)
    # R's survdiff.
    assert found["comparison"]["log_rank"]["statistic"] == pytest.approx(16.79294098922)
    assert found["reading"][0] == "Group 6-MP outlasts group placebo."
    assert found["columns"]["group"] == "treatment"


def test_curves_that_cross_are_not_called_alike():
    spent = -np.log1p(-(np.arange(40) + 0.5) / 40)
    rows = [
        f"{scale * h ** (1 / shape)},F,{name}" for name, shape, scale in (("a", 1, 80), ("b", 4, 100)) for h in spent
    ]
    found = report("\n".join(["time,status,lot", *rows]), by="lot")
    assert found.data["comparison"]["log_rank"]["p_value"] > 0.05
    assert found.verdict == "The groups may differ: the tests disagree"


def test_a_group_with_no_failures_is_in_the_log_rank_test_alone(run):
    found = run.json("fit --by lot", table("time,status,lot", "FFFFFFSS", "abababcc"))
    assert found["groups"][2]["fits"][0]["status"] == "no_estimate"
    assert (found["comparison"]["log_rank"]["df"], found["comparison"]["tested"]) == (2, ["a", "b"])
    assert found["notes"][0].startswith("There is no estimate for group c.")


def test_codes_and_spellings(run):
    found = run.json("fit --by count", table("time,status,count", "F" * 8, [10, 0, "10.0", 2, 2, 0, 10, 2]))
    assert list(failures(found, "group").items()) == [("0", 2), ("2", 3), ("10", 3)]
    found = run.json("fit --by lot", table("time,status,lot", "F" * 8, ["North", "north", "S", "S"] * 2))
    assert failures(found, "group") == {"North": 4, "S": 4}
    assert '"north" and "North" were taken for the same name.' in found["notes"]


def test_rows_that_count_failures_and_suspensions_keep_their_label(run):
    data = "time,failures,suspended,lot\n10,2,1,a\n20,1,4,a\n15,3,0,b\n30,2,1,b\n"
    groups = run.json("fit --by lot --law exponential", data)["groups"]
    assert [group["fits"][0]["mean"] for group in groups] == pytest.approx([130 / 3, 135 / 5])
    found = run.json("fit --modes lot --law exponential", data)
    assert [mode["fits"][0]["mean"] for mode in found["modes"]] == pytest.approx([265 / 3, 265 / 5])
    assert not [note for note in found["notes"] if "name a mode" in note]


@pytest.mark.parametrize("survivor", ["", "-", "0", "censored", "Suspended"])
def test_the_modes_may_be_the_only_sign_of_the_status(run, survivor):
    found = run.json("fit --modes why", table("time,why", ["A", "C", "A", survivor, "C", "A", "C", survivor]))
    assert (failures(found, "mode"), found["suspensions"]) == ({"A": 3, "C": 3}, 2)
    assert not [note for note in found["notes"] if "no status column" in note]


def test_a_letter_that_may_be_a_mode_or_a_suspension_is_asked_about(run):
    data = table("time,mode", "ABCABCAB")
    assert "--failed A,B" in run.refusal("fit --modes mode", data)
    assert run.json("fit --modes mode --failed A,B", data)["suspensions"] == 2
    assert run.json("fit --modes mode --failed A,B,C", data)["suspensions"] == 0


def test_the_status_rules_where_the_mode_disagrees(run):
    found = run.json("fit --modes mode", table("time,status,mode", "FFFFSFFS", ["a", "b", "", "a", "d", "b", "a", ""]))
    assert failures(found, "mode") == {"a": 3, "b": 2, "unknown": 1}
    assert "no mode" in found["notes"][0] and "line 4" in found["notes"][0]
    assert "kept as suspensions" in found["notes"][1] and "line 6" in found["notes"][1]


def test_a_mode_with_no_estimate_leaves_the_whole_without_one(run):
    data = table("time,mode", "aaaaaaab")
    found = run.json("fit --modes mode --law weibull", data)
    assert found["combined"]["target"]["time"] is None
    assert found["modes"][1]["without"]["target"]["time"] == found["modes"][0]["fits"][0]["target"]["time"]
    found = run.json("fit --modes mode", data)
    assert found["modes"][1]["shown"] == "exponential" and found["combined"]["target"]["time"] > 0


MANY = "time,status,tag\n" + "".join(f"{10 + row},F,u{row}\n" for row in range(21))


@pytest.mark.parametrize(
    ("options", "data", "problem"),
    [
        ("--by treatment --modes status", REMISSIONS, "cannot be fitted at once"),
        ("--by maker", REMISSIONS, '--by: there is no column "maker". The columns are: time'),
        ("--by status", REMISSIONS, "says which units failed"),
        ("--by mode", GEARBOXES, "the group is blank"),
        ("--by lot", table("time,lot", "a" * 8), '--by: every unit is in the group "a"'),
        ("--by tag", MANY, "21 different values, and the limit is 20"),
        ("--modes tag", MANY, "21 modes, and the limit is 20"),
        ("--modes mode", table("time,status,mode", "S" * 8, "-" * 8), "no unit failed"),
        ("--modes mode", "start,end,mode\n0,5,a\n5,9,b\n9,,\n", "modes need exact failure times"),
        ("--by lot", "time,cumulative failures,lot\n5,2,a\n9,5,a\n6,7,b\n9,9,b\n", "is a running count"),
    ],
    ids=range(10),
)
def test_refusals(run, options, data, problem):
    assert problem in run.refusal(f"fit {options}", data)


def test_a_law_of_two_populations_is_refused_by_name(run, monkeypatch):
    monkeypatch.setitem(MODELS, "gamma", replace(MODELS["gamma"], is_mixture=True))
    for options in ("--by treatment", "--modes treatment"):
        assert "gamma has two populations" in run.refusal(f"fit {options} --law gamma", REMISSIONS)


def test_the_offer_is_no_caution_and_not_for_serial_numbers():
    found = report(table("time,status,supplier", "FFFFFFSS", "abababab"))
    assert "only 6 failures" in found.notes[0] and "--by supplier" in found.offers[-1]
    assert "--modes mode" in report(GEARBOXES).offers[-1]
    for data in (MANY, table("time,status,lot", "FFFFFFSS", "abcdefgh"), table("time,serial", "abababab")[:-2] + "c\n"):
        assert not report(data).offers


@pytest.mark.parametrize("parts", [{"by": "treatment"}, {"modes": "mode"}], ids=["groups", "modes"])
@pytest.mark.parametrize(
    "values",
    [*({"law": law} for law in PLAIN_LAWS), {"method": "rrx"}, {"shape": "2"}],
    ids=lambda v: str(*v.values()),
)
def test_every_law_and_method_gives_a_whole_report(parts, values):
    found = report(REMISSIONS if "by" in parts else GEARBOXES, time="10", **parts, **values)
    assert "nan" not in to_text(found, plot=True, working=True).split()
    assert len(found.verdict) <= 42 and found.data["failures"] in (30, 50)


@pytest.mark.parametrize("bounds", BOUNDS)
def test_a_group_has_the_bounds_that_it_would_have_alone(bounds):
    values = {"law": "weibull", "bounds": bounds, "sided": "lower"}
    alone = report("\n".join(line for line in REMISSIONS.splitlines() if "placebo" not in line), **values)
    found = report(REMISSIONS, by="treatment", **values)
    assert found.data["groups"][0]["fits"][0]["target"] == alone.data["fits"][0]["target"]
    assert found.figures[0].bounds_text.startswith("at least")


def test_hand_offs_say_which_law_they_take():
    differing = report(REMISSIONS, by="treatment")
    transfer = handoffs.to_law(differing, Inputs())
    assert "group placebo" in transfer.message and float(transfer.inputs.values["scale"]) == pytest.approx(
        9.48, abs=0.01
    )
    alike = report(table("time,lot", "abbaabba"), by="lot")
    assert "all the groups together" in handoffs.to_system(alike, Inputs()).message
    modes = report(GEARBOXES, modes="mode")
    assert "mode seal alone" in handoffs.to_replacement(modes, Inputs()).message
    transfer = handoffs.to_system(modes, Inputs())
    assert transfer.message == "Added the modes seal as part1, bearing as part2, tooth as part3, in series."
    life = modes.data["combined"]["target"]["time"]
    assert reltui.parse_system(transfer.inputs.text).reliability(life) == pytest.approx(0.9)


async def test_the_columns_are_picked_by_keys(home):
    (home / "lots.csv").write_text(REMISSIONS.replace("treatment", "Lot"))
    (home / "boxes.csv").write_text(GEARBOXES)
    async with using() as user:
        assert "may name groups" in await user.press("7", "ctrl+o", "=lots.csv", "enter")
        assert "outlasts" in await user.press("down", "down", "down", "enter", "down", "enter")
        assert "may name failure modes" in await user.press("ctrl+o", "=boxes.csv", "enter")
        assert "Curing seal" in await user.press("down", "right")


async def test_the_first_column_offered_is_the_one_that_suits_the_field(home):
    cells = [f"P{row}" for row in range(8)], "FFFFFFSS", "abbaabba", [*["seal", "wear"] * 3, "", ""]
    (home / "pumps.csv").write_text(table("time,Pump,status,Supplier,Failure mode", *cells))
    async with using() as user:
        await user.press("7", "ctrl+o", "=pumps.csv", "enter")
        assert "by Supplier: 2 groups" in await user.press("down", "down", "down", "right")
        assert "2 modes" in await user.press("left", "down", "right")


@pytest.mark.parametrize("sided", ["both", "lower"])
@pytest.mark.parametrize(("count", "settled"), [(1, False), (200, True)])
def test_a_cure_is_promised_only_where_the_data_tell_the_modes_apart(count, settled, sided):
    rows = table("time,mode,count", "abaabbab", [count] * 8)
    found = report(rows, modes="mode", law="weibull", sided=sided)
    assert found.verdict == ("Curing a would raise B10 the most" if settled else "Curing a may gain the most")
    assert any("do not settle" in note for note in found.notes) != settled


def test_a_mixtures_life_comes_before_its_five_parameters():
    rows = "\n".join(["time", *(str(scale * time) for scale in (1, 100) for time in TIMES)])
    assert report(rows, law="weibull-mixture").figures[0].id == "target"
