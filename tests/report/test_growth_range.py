"""What the growth report says of the range across models."""

import numpy as np
import pytest

import reltui
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.growth.growth import GROWTH
from reltui.reading.options import ReadOptions

TEXT = reltui.example("musa-1")


def reported(text=TEXT, **values):
    return GROWTH.evaluate(GROWTH.with_content(Inputs(values), text, "data.csv", ReadOptions()))


def ids(report):
    return [one.id for one in report.figures]


def test_the_command_and_python_agree():
    fit, report = reltui.fit_growth(np.loadtxt(TEXT.splitlines()[2:])), reported(confidence="0.9")
    wide = fit.across_models.next_mttf_bounds(0.9)
    assert report.data["models"][0]["bounds"] == {**fit.bounds(0.9), "next_mttf": fit.next_mttf_bounds(0.9)}
    assert report.data["across_models"] == {"models": fit.across_models.models, "next_mttf": wide}
    assert report.verdict == f"Reliability is growing: MTTF over {round(wide[0], -1):.0f} s"


def test_the_range_has_a_line_only_where_it_says_more_than_the_bounds():
    assert ids(reported())[:2] == ["next_mttf", "across_models"]
    assert "across_models" not in ids(reported(model="geometric"))


def test_the_range_follows_the_figures_that_stand_in_for_a_model():
    assert ids(reported(reltui.example("musa-3")))[1:3] == ["rival_next_mttf", "across_models"]
    assert ids(reported("interval\n32\n16\n8\n4\n2\n1\n"))[-2:] == ["constant_mttf", "across_models"]


@pytest.mark.parametrize(("target", "doubted"), [("1000", False), ("3000", True), ("10000", False)])
def test_a_target_that_only_the_estimate_meets_gets_a_caution(target, doubted):
    assert reported(target_mttf=target).notes[0].startswith("The target may not be met yet") == doubted
