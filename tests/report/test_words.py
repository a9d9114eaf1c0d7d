"""The three kinds of words, and verdicts that name a group or an item only where the data support it."""

import math
from dataclasses import replace

import pytest

from reltui.analyses import analysis
from reltui.report.model.report import Column, Figure, Grid
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import GridLines, figure_lines, notes_lines, plain

BEARINGS = [f"Bearing, {end} end, {race} race" for end in ("drive", "fan") for race in ("inner", "outer")]


def lives(laws, size=20, inspected=False):
    """For each group, the quantiles of a Weibull law of the given shape and scale."""
    rows = []
    for name, (shape, scale) in laws.items():
        for rank in range(size):
            age = scale * (-math.log1p(-(rank + 0.5) / size)) ** (1 / shape)
            rows.append(f'"{name}",{0.9 * age:.1f},{1.1 * age:.1f}' if inspected else f'"{name}",{age:.1f},F')
    return "\n".join(["lot,start,end" if inspected else "lot,time,status", *rows])


@pytest.mark.parametrize(
    ("scales", "verdict"),
    [
        ((1000, 1050, 300), "Group C fails soonest"),
        ((3000, 1000, 950), "Group A lasts longest"),
        ((3000, 1000, 300), "C fails soonest; A lasts longest"),
        ((1000, 750, 560), "The groups differ: C may be worst"),
        ((1000, 1050, 950), "No clear difference between the groups"),
    ],
)
def test_a_group_is_named_as_far_as_the_data_set_it_apart(run, scales, verdict):
    data = lives({name: (2, scale) for name, scale in zip("ABC", scales, strict=True)})
    lines = run("fit --by lot --law weibull", data).out.splitlines()
    assert f"{verdict}." in lines and lines[3].startswith("  C B10")


def test_without_a_log_rank_test_or_a_shared_shape_the_b_lives_decide(run):
    inspected = lives({"A": (2, 1000), "B": (2, 200), "C": (2, 1100)}, inspected=True)
    assert run.json("fit --by lot --law weibull", inspected)["reading"][0] == "Group B has the shortest B10."
    unlike = lives({"A": (5, 1000), "B": (1, 300), "C": (5, 1100)})
    assert run.json("fit --by lot --law weibull", unlike)["reading"][0] == "Shapes differ: B has the shortest B10."


@pytest.mark.parametrize(
    ("failures", "verdict"),
    # Of two like items, one has all of 6 failures with chance 2/64, and all of 5 with 2/32.
    [(6, "Fails most often: pump."), (5, "Fails most often, maybe by chance: pump.")],
)
def test_the_item_that_fails_most_may_do_so_by_chance(run, failures, verdict):
    assert run.json("mtbf", f"item,failures,time\nfan,0,100\npump,{failures},100")["reading"][0] == verdict


def test_a_tie_in_downtime_names_no_group(run):
    assert "No one group" in run.json("mttr", "group,time\na,0.1\na,0.2\nb,0.3")["reading"][0]


def test_many_small_groups_share_one_caution_and_keep_their_whole_names(run):
    data = lives({name: (2, 200 if name == BEARINGS[2] else 1000) for name in BEARINGS}, size=8)
    text = run("fit --by lot --law weibull", data).out
    assert "! All 4 groups have under 10 failures" in text and "has only 8" not in text
    assert f"{BEARINGS[2]} fails soonest" in text and f"{BEARINGS[2]} B10" in text
    notes = run.json("fit --by lot --law weibull", data)["notes"]
    assert sum("has only 8 failures" in note for note in notes) == 4


@pytest.mark.parametrize("glyphs", Glyphs)
def test_names_that_are_cut_stay_apart(glyphs):
    figures = [Figure("", f"{name} B10", "", "251", unit="h", bounds_text="63.6 to 492") for name in BEARINGS]
    rows = [plain(line) for line in figure_lines(figures, 44, glyphs, compact=True)]
    assert len(set(rows)) == len(rows) == 4 and max(map(len, rows)) <= 44
    grid = Grid("", "", "", [Column("lot", [f"{'The old assembly line: ' * 3}{name}" for name in BEARINGS], None)])
    assert len({plain(line) for line in GridLines(grid, glyphs)}) == 5


def test_a_command_is_brief_and_working_has_every_sentence(run):
    data = "site,time,status\n" + "\n".join(f"{'NS'[age > 30]},{age},F" for age in (3, 5, 9, 14, 22, 40))
    line = "fit --law weibull --method rrx --where site=N"
    brief, full, found = run(line, data).out, run(f"{line} --working", data).out, run.json(line, data)
    assert brief.index("site") < brief.index("B10") < brief.index(found["reading"][0]) < brief.index("! With only 5")
    assert brief.count("!") == full.count("!") == 1
    assert "Rank regression" not in brief and "Add --working" in brief
    assert [one for one in found["reading"] + found["notes"] if one not in " ".join(full.split())] == []


def test_notes_have_every_sentence_under_a_heading_and_mark_only_cautions():
    report = analysis("mtbf").evaluate(analysis("mtbf").example())
    report = replace(
        report, reading=["Meant."], notes=["Beware."], explanations=["Why."], offers=["Try."], read=["Read."]
    )
    assert [plain(line) for line in notes_lines(report, 78, Glyphs.UNICODE)] == [
        *("Cautions", "! Beware."),
        *("What it means", f"{report.verdict}.", "Meant.", "Why."),
        *("Also try", "Try."),
        *("What was read", "Read."),
    ]
