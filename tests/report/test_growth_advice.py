import math
import re

import numpy as np
import pytest
from scipy import optimize, stats

from reltui import fit_growth
from reltui.core.growth.advice import at_bound, runs_out

INTERVALS = np.array([12, 25, 9, 41, 33, 60, 52, 110, 95, 180, 150, 310])
DATA = "interval\n" + "\n".join(map(str, INTERVALS))
ASKED = "--mission 100 --target-mttf 500"
DROP = stats.chi2.ppf(0.95, 1) / 2


def test_the_boundary_gives_way_to_its_bound_and_a_rival(run):
    def profile(faults):
        left = faults - np.arange(12)
        return stats.expon.logpdf(INTERVALS, scale=(left @ INTERVALS) / 12 / left).sum()

    faults = math.ceil(optimize.brentq(lambda n: profile(n) - profile(12) + DROP, 12, 100))
    rate = 12 / ((faults - np.arange(12)) @ INTERVALS) * (faults - 12)
    answer = run.json(f"growth {ASKED}", DATA)
    model = answer["models"][0]
    assert (model["status"], model["mission"]["reliability"], model["target"]["time"]) == ("boundary", 1, 0)
    assert model["at_bound"]["mission"]["reliability"] == pytest.approx(math.exp(-100 * rate))
    assert answer["rival"]["model"] == "geometric"
    assert f"{1 / rate:.4g} h" in answer["notes"][0]
    assert "806.9 h more testing" in answer["notes"][1]


@pytest.mark.parametrize("options", ["", "--model jm", "--model all", "--model delayed-s", "--optimise", "--end 1e6"])
def test_no_report_promises_perfection(run, options):
    text = run(f"growth {ASKED} --working {options}", DATA).out
    assert "stop testing" in " ".join(text.split())
    assert not re.search(r"∞ h|  ∞\n|  1\n|= 1\n", text)
    if "--end" not in options:
        assert not re.search(r"  0 h|already met", text)


def test_under_one_fault_is_treated_as_the_boundary(run):
    fit = fit_growth([1, 2, 3, 4, 6])
    assert (fit.status, fit.whole["N"], runs_out(fit)) == ("ok", 5, True)
    text = run("growth", "interval\n1\n2\n3\n4\n6").out
    assert "Distrust the claim of under one fault left" in text
    assert "5: distrust" in text


def test_a_poisson_models_bound_is_on_its_profile():
    times = np.cumsum(INTERVALS)

    def profile(b):
        return 12 * math.log(b / -math.expm1(-b * times[-1])) - b * times.sum()

    fit = fit_growth(INTERVALS, "goel-okumoto")
    best = fit.parameters["b"]
    lowest = optimize.brentq(lambda b: profile(b) - profile(best) + DROP, 1e-9, best, xtol=1e-15)
    assert at_bound(fit, 0.95).parameters["b"] == pytest.approx(lowest)


@pytest.mark.parametrize("model", ["jm", "goel-okumoto", "delayed-s"])
def test_a_bound_leaves_a_fault_however_long_the_failure_free_time(model):
    assert at_bound(fit_growth(INTERVALS, model, end=1e6), 0.95).remaining == pytest.approx(1)


def test_a_rival_that_runs_out_is_not_recommended(run):
    answer = run.json("growth --model crow-amsaa --end 5000", DATA)
    assert answer["rival"]["model"] in ("geometric", "musa-okumoto")


def test_a_target_that_needs_the_last_fault_has_a_caution(run):
    notes = run.json("growth --target-mttf 1e6", "interval\n3\n5\n4\n8\n6\n9\n7\n11")["notes"]
    assert "only as its last fault goes" in notes[0]


def test_without_growth_the_constant_rate_answers(run):
    text = " ".join(run(f"growth {ASKED}", "interval\n" + "\n".join(map(str, INTERVALS[::-1]))).out.split())
    assert f"{math.exp(-100 * 12 / 1077):.6g}" in text
    assert "no amount of testing" in text
    assert "too hopeful" in text
    assert f"{200 / -math.log(0.05):.6g} h" in run("growth", "time,failures\n100,0\n200,0").out


def test_each_trajectory_figure_names_its_method(run):
    figures = run("growth --optimise", DATA).out.split("Optimised trajectory\n")[1].split("\n\n")[0].splitlines()
    assert len(figures) > 8
    assert [line for line in figures if not re.search("[Oo]ptimised|ML", line)] == []


@pytest.mark.parametrize("model", ["geometric", "crow-amsaa"])
def test_a_model_whose_rate_can_rise_says_when_it_does(run, model):
    def cautioned(intervals):
        notes = run.json(f"growth --model {model}", "interval\n" + "\n".join(map(str, intervals)))["notes"]
        return any("does not fall" in note for note in notes)

    assert cautioned(INTERVALS[::-1])
    assert not cautioned(INTERVALS)


def test_slight_growth_leaves_the_number_of_faults_in_doubt(run):
    def cautioned(faults):
        # With every interval at its mean, the estimate of N is the true one.
        data = "interval\n" + "\n".join(str(1000 / (faults - found)) for found in range(10))
        return any("barely determined" in note for note in run.json("growth", data)["notes"])

    assert cautioned(205)
    assert not cautioned(195)
