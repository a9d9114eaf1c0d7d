"""What the Fleet screen's reports tell the user, against closed forms."""

import math

import pytest
from scipy import stats

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.reading.options import ReadOptions

# Four failures in 10,000 hours, and 98 survivors.
FLEET = "time,status,count\n20,F,1\n40,F,1\n60,F,1\n80,F,1\n100,S,98\n"
# Two systems observed to 100 hours, so that β = n/Σ ln(T/t).
AGES = (20, 50, 80, 90)
LOG = "system,time,event\nA,20,failure\nA,80,failure\nB,50,failure\nB,90,failure\nA,100,end\nB,100,end\n"
BETA = 4 / sum(math.log(100 / age) for age in AGES)


def reported(command, text, **values):
    declared = analysis(command)
    return declared.evaluate(declared.with_content(Inputs(values), text, "data.csv", ReadOptions()))


def test_a_forecast_plans_for_its_upper_bound_and_names_what_its_law_assumes():
    report = reported("forecast", FLEET, law="exponential", horizon="100")
    low, high = report.data["bounds"]
    assert low < 98 * -math.expm1(-0.04) < high
    assert high < (across := report.data["across_laws"]["bounds"][1]) and f"plan for {across}" in report.verdict
    assert any("It assumes a constant failure rate" in note for note in report.notes)
    assert any("only 4 failures" in note for note in report.notes)


def test_the_periods_add_up():
    (grid,) = reported("forecast", FLEET, law="exponential", horizon="300", periods="3").grids
    by_then = [98 * -math.expm1(-time / 2500) for time in (100, 200, 300)]
    assert (grid.columns[-1].title, list(grid.columns[-1].values)) == ("in all", pytest.approx(by_then))


def test_a_forecast_does_not_take_a_fixed_shape_for_its_small_lead_in_aicc():
    lives = stats.expon(scale=100).ppf([(rank + 0.5) / 20 for rank in range(20)])
    text = "time,status\n" + "".join(f"{min(life, 200):.2f},{'F' if life < 200 else 'S'}\n" for life in lives)
    assert reported("fit", text, law="all").data["fits"][0]["law"] == "exponential"
    assert reported("forecast", text, law="all", horizon="50").data["law"] == "weibull"


def test_the_rate_and_the_mtbf_are_those_at_the_end_of_observation():
    report, rate = reported("recurrence", LOG), BETA * 2 / 100
    assert report.data["power_law"]["rate"] == pytest.approx(rate)
    assert {figure.id: figure.value for figure in report.figures}["mtbf"] == pytest.approx(1 / rate)


def test_the_trend_test_is_two_sided():
    laplace = (sum(AGES) - 4 * 50) / math.sqrt(4 * 100**2 / 12)
    assert reported("recurrence", LOG).data["p_value"] == pytest.approx(2 * stats.norm.sf(laplace))


def test_few_systems_and_observations_that_stop_at_a_failure_get_cautions(run):
    assert "With only 2 systems, trust M less than its bounds suggest." in run.json("recurrence", LOG)["notes"]
    notes = run.json("recurrence --column end=none", "system,time\nA,10\nA,40\nB,25\n")["notes"]
    assert any("M and β are too high" in note for note in notes)


def test_the_chance_that_spares_last_is_never_rounded_up(run):
    assert 0.96817 < stats.poisson.cdf(9, 5) < 0.96818
    assert "Hold 9 spares: 96.81% sure to last" in run("spares --mtbf 1000 --units 10 --time 500").out


def test_the_verdict_the_sentence_and_the_working_follow_the_robust_test():
    ages = (10, 40, 70, 70.1, 70.2, 70.3, 70.4, 95, 95.1, 95.2, 95.3, 95.4)
    report = reported("recurrence", "system,time,event\n" + "".join(f"A,{age},failure\n" for age in ages), end="100")
    robust = report.data["robust"]
    assert report.data["p_value"] < 0.05 < robust["p_value"] and report.data["trend"] == "steady"
    assert report.verdict == "No clear trend: failures come unevenly"
    assert report.notes[0].startswith("What looks like wear may be only bursts or uneven gaps.")
    assert f"in {100 * robust['p_value']:.2g}% of such logs" in report.reading[0]
    assert report.working[-2].lines[-1] == f"= {robust['statistic']:.6g}"


def test_the_verdict_names_the_system_that_wears_out():
    rows = [f"{name},{age},failure" for name in "ABCDEF" for age in range(2, 100, 4)]
    rows += [f"P-7,{100 * (step / 21) ** 0.25},failure" for step in range(1, 21)]
    report = reported("recurrence", "\n".join(["system,time,event", *rows]), end="100")
    assert report.verdict == "Steady overall, but P-7 wears out"
    assert report.data["by_system"][-1] == {"system": "P-7", "failures": 20, "trend": "wearing out"}
