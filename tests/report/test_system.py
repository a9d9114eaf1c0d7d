import math

import pytest

import reltui
from reltui.report.model.report import Unit
from reltui.report.systems.report import system_report


def report(text, *times, target=None):
    return system_report(reltui.parse_system(text), times, Unit("hours"), target)


def worked_out(line):
    python = line.removeprefix("= ").replace("·", "*").replace("−", "-").replace("^", "**").replace("!", "")
    return eval(python, {"exp": math.exp})


@pytest.mark.parametrize(
    "text",
    [
        reltui.example("bridge"),
        reltui.example("pumping-station"),
        "system = standby(3 * exponential(rate=1e-3), switch=0.9)",
        "system = standby(exponential(rate=1e-3), exponential(rate=3e-3), switch=0.9)",
        "a = repairable(mtbf=100, mttr=5)\nshared b = a\nsystem = k_of_n(2, series(a, b), series(a, b), a)",
    ],
)
def test_the_numbers_in_the_working_give_its_results(text):
    steps = [step for step in report(text, 1000).working if len(step.lines) == 3]
    assert len(steps) >= 2
    for _, filled, result in (step.lines for step in steps):
        assert worked_out(filled) == pytest.approx(float(result.split()[1]), rel=1e-4)


def test_cut_sets_of_like_units_share_a_row():
    (grid,) = [
        grid for grid in report("a = 0.9\nb = 0.8\ns = series(b, k_of_n(2, 3 * a))", 1).grids if grid.id == "cuts"
    ]
    rows = [[column.text(row) for column in grid.columns] for row in range(grid.rows)]
    assert rows == [["b", "1", "0.2", "1"], ["2 × a", "2", "0.01", "3"]]


def test_what_is_left_out_is_null_and_says_why():
    large = report("system = series(40 * repairable(mtbf=999, mttr=1))", 1, 2, target=0.9)
    assert large.data["points"][0]["reliability"] is large.data["mean"] is large.data["target"]["time"] is None
    assert "Markov chain" in large.notes[0]
    assert [graph.id for graph in large.graphs] == ["availability", "importance"]


def test_a_target_above_a_new_system():
    assert "p(0) is 0.8" in report("system = 0.8", 1, target=0.9).notes[-1]


@pytest.mark.parametrize(
    ("system", "verdict"),
    [
        ("series(a, c)", "Improve c first"),
        ("series(b, a)", "Improve a or b first"),
        ("a", "There is only one part to improve"),
    ],
)
def test_a_part_is_singled_out_only_if_it_gains_more_than_another(system, verdict):
    parts = "a = exponential(rate=0.1)\nb = exponential(rate=0.1)\nc = exponential(rate=0.2)"
    assert report(f"{parts}\nsystem = {system}", 1).verdict == verdict
