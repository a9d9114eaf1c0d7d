"""The law in the headline, and what is said of it."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import reltui
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs import results as handoffs
from reltui.analyses.life.fit import FIT
from reltui.core.life.choice import shown_fit
from reltui.core.life.data import life_data
from reltui.core.life.fit import fit_law
from reltui.reading.options import ReadOptions
from reltui.report.writers.data import to_csv

SIX = "time\n12\n30\n41\n55\n60+\n72\n"
LAST_ONE_FAILS = "time\n3+\n5+\n9\n"


def quantiles(law, units):
    return "time\n" + "".join(f"{t!r}\n" for t in law.ppf((np.arange(units) + 0.5) / units).tolist())


LOGNORMAL = quantiles(stats.lognorm(1.5, scale=100), 200)


def report(data, **values):
    return FIT.evaluate(FIT.with_content(Inputs(values), data, "data.csv", ReadOptions()))


def said(found):
    return " ".join([found.verdict, *found.notes, *found.reading])


def texts(found):
    return {figure.label: figure.text for figure in found.figures}


@pytest.mark.parametrize(
    ("rival", "lead", "shown"),
    [
        ("lognormal", 3.9, "weibull"),
        ("lognormal", 4.1, "lognormal"),
        ("normal", 4.1, "normal"),
        ("exponential", 50, "weibull"),
        ("rayleigh", 50, "weibull"),
    ],
)
def test_only_a_clear_lead_with_a_free_spread_displaces_weibull(rival, lead, shown):
    data = life_data([112, 130, 141, 155, 160, 172])
    weibull, other = fit_law(data, "weibull"), fit_law(data, rival)
    other = replace(other, log_likelihood=other.log_likelihood + (other.aicc - weibull.aicc + lead) / 2)
    assert shown_fit([other, weibull]).name == shown


@pytest.mark.parametrize("method", ["mle", "rrx"])
def test_everything_follows_the_shown_law_while_the_fits_keep_their_order(method):
    found = report(reltui.example("bearings"), method=method)
    scores = [fit["aicc"] for fit in found.data["fits"] if fit["aicc"]]
    assert (found.data["shown"], found.data["fits"][0]["law"], scores) == ("weibull", "rayleigh", sorted(scores))
    assert found.heading.startswith("Weibull") and found.graphs[0].caption.startswith("Weibull")
    assert found.working[0].title == "The law: Weibull"
    ranking = found.grids[0]
    assert [text for text in ranking.columns[0].texts if "shown" in text] == ["Weibull (shown)"]
    assert "Rayleigh assumes its shape" in ranking.title
    assert "wear-out" in said(found)
    assert handoffs.to_law(found, Inputs())[1] == "The Weibull fit is filled in."


def test_a_clearly_better_law_is_shown_and_handed_on_by_name():
    found = report(LOGNORMAL)
    assert (found.data["shown"], found.verdict) == ("lognormal", "Lognormal clearly beats Weibull")
    assert "constant failure rate fits badly" in said(found)
    system, done, *_ = handoffs.to_system(found, Inputs())
    assert system.text.startswith("part1 = lognormal(") and "Lognormal" in done
    replacement, done, *_ = handoffs.to_replacement(found, Inputs())
    assert "needs the Weibull fit" in done and "not the Lognormal" in done
    shape = stats.weibull_min.fit(np.array(LOGNORMAL.split()[1:], float), floc=0)[0]
    assert float(replacement.values["shape"]) == pytest.approx(shape, rel=1e-4)


def test_a_constant_rate_is_the_last_resort_and_is_called_an_assumption():
    found = report(LAST_ONE_FAILS)
    assert (found.data["shown"], found.verdict) == ("exponential", "A constant failure rate is assumed")
    assert texts(found)["Mean life"] == "17.0"
    assert "cannot show whether the failure rate is constant" in said(found)


@pytest.mark.parametrize(
    ("data", "values", "verdict"),
    [
        (reltui.example("bearings"), {"law": "exponential"}, "The data speak against a constant rate"),
        (reltui.example("automotive"), {"law": "exponential"}, "The data allow a constant failure rate"),
        (reltui.example("bearings"), {"law": "rayleigh"}, "The data allow a shape of 2"),
        (SIX, {"shape": "6"}, "The data speak against a shape of 6"),
    ],
    ids=["worn", "constant", "rayleigh", "weibayes"],
)
def test_an_assumed_shape_is_shown_when_asked_for_and_held_against_the_data(data, values, verdict):
    found = report(data, **values)
    assert (found.data["shown"], found.verdict) == (values.get("law", "weibull"), verdict)
    assert any("assumes" in note for note in found.notes)


def test_a_regression_line_alone_does_not_claim_wear_out():
    assert report(SIX, law="weibull", method="rrx").verdict == "The data allow a constant failure rate"


@pytest.mark.parametrize(("data", "law"), [("time\n300+\n500+\n", "all"), (LAST_ONE_FAILS, "weibull")])
def test_no_law_is_shown_without_an_estimate(data, law):
    found = report(data, law=law)
    assert (found.data["shown"], found.verdict) == (None, "No estimate exists")


def test_a_far_lower_bound_stands_only_beside_its_assumption():
    found = report("time,status,count\n1000,S,300\n")
    assert texts(found) == {"Mean life, at least": "beyond the data"}
    assert f"constant, the mean life is at least {300_000 / -math.log(0.05):.6g} h" in said(found)


@pytest.mark.parametrize("law", ["weibull", "lognormal", "loglogistic"])
def test_figures_far_beyond_the_data_are_kept_out_of_the_headline(law):
    data = reltui.example("circuits")
    found = report(data, law=law, time="1e6")
    shown = texts(found)
    assert shown["B10 life"] == shown["Mean life"] == "not reached in 1370"
    assert shown["p(1e6)"] == "beyond the data"
    assert not any("e" in text for text in shown.values() if text[0].isdigit())
    assert float(shown["p(1370)"]) == pytest.approx(1 - 28 / 4156, abs=2e-4)
    assert any("do not reach" in note for note in found.notes[:2])
    life = next(fit for fit in found.data["fits"] if fit["law"] == found.data["shown"])["target"]["time"]
    assert life > 1e9 and {"B10 life", "Mean life"} <= {step.title for step in found.working}
    rows = csv.reader(to_csv(found).splitlines())
    assert next(row for row in rows if row[0] == "B10 life")[2:4] == [repr(life), "h"]


@pytest.mark.parametrize("method", ["mle", "rry"])
def test_tight_data_get_the_digits_that_they_need(method):
    shown = texts(report(quantiles(stats.norm(1000, 0.1), 50), law="normal", method=method))
    assert shown["Mean"] == "1000.000" and float(shown["B10 life"]) == pytest.approx(999.872, abs=0.005)


def test_a_normal_law_that_reaches_below_zero_gets_a_caution():
    """The mean is 10 and the deviation 5, so zero lies two deviations down."""
    assert "2.28% of the fitted normal law lies below zero" in said(report("time\n5\n15\n", law="normal"))
    assert "below zero" not in said(report("time\n95\n105\n", law="normal"))
