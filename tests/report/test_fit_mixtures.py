"""When two populations are shown, and what is said of them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import reltui
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs import results as handoffs
from reltui.core.errors import InputError
from reltui.core.life.choice import shown_fit
from reltui.core.life.fit import best_first
from tests.report.test_fit_headline import SIX, quantiles, report, said, texts

PLAIN = quantiles(stats.weibull_min(2, scale=100), 30)
TWO = quantiles(stats.weibull_min(1.5, scale=10), 10) + quantiles(stats.weibull_min(4, scale=200), 30)[5:]


def test_few_circuits_can_fail():
    found = report(reltui.example("circuits"))
    assert found.verdict == "Only about 0.7% will ever fail"
    assert texts(found)["B10 life"] == texts(found)["Mean life"] == "never reached"
    assert "may still wear out" in found.notes[0] and "do not reach" not in said(found)
    limited = found.data["compound"][0]
    assert limited["law"] == found.data["shown"] == "weibull-limited"
    assert limited["mean"] == limited["target"]["time"] == math.inf
    assert len(found.data["fits"]) == 8 and limited.keys() >= found.data["fits"][0].keys()
    assert len(found.graphs) >= 3


def test_two_populations_are_found_unasked():
    found = report(TWO, time="50")
    assert found.data["shown"] == "weibull-mixture" and found.verdict == "Two populations: 25% fail sooner"
    assert len(found.graphs) >= 3 and "Mean life" in {step.title for step in found.working}
    assert report(TWO, shape="2").data["shown"] == "weibull"
    assert "mixture" not in report(TWO, method="rrx").data["shown"]


def test_a_plain_sample_is_not_split():
    assert report(PLAIN).data["shown"] == "weibull" and len(report(PLAIN).data["compound"]) == 2
    assert report(SIX).data["compound"] == []


def test_a_law_asked_for_by_name_says_when_one_population_will_do():
    found = report("time\n10\n22\n31\n38\n52\n60\n80+\n80+\n80+\n", law="weibull-limited")
    assert found.data["fits"][0]["bounds"]["fraction"][1] == 1
    assert found.verdict == "No clear sign that some never fail" and "One population may do" in found.notes[0]


@pytest.mark.parametrize(
    ("limited", "mixture", "shown"),
    [(9.9, 9.9, "weibull"), (10.1, 10, "weibull-limited"), (12, 12.1, "weibull-mixture"), (0, 11, "weibull-mixture")],
)
def test_the_lead_that_it_takes(limited, mixture, shown):
    times = np.arange(1.0, 41)
    weibull = reltui.fit_life(times)

    def ahead(law, lead):
        fit = replace(reltui.fit_life(times, law=law), law=weibull.law, log_likelihood=0.0)
        return replace(fit, log_likelihood=(fit.aicc - weibull.aicc + lead) / 2)

    mixtures = best_first([ahead("weibull-limited", limited + 3), ahead("weibull-mixture", mixture + 3)])
    assert shown_fit([ahead("lognormal", 3), weibull], mixtures).name == shown


def test_hand_offs_refuse_by_name_or_say_what_they_took():
    found = report(TWO)
    for hand in (handoffs.to_law, handoffs.to_system):
        with pytest.raises(InputError, match="cannot take the Weibull mixture"):
            hand(found, Inputs())
    assert "not the Weibull mixture shown" in handoffs.to_replacement(found, Inputs()).message


def test_a_population_that_starts_failing_later_is_not_said_to_fail_sooner():
    # By age 60, hardly any of the first have failed, and over a third of the second.
    crossing = quantiles(stats.weibull_min(12, scale=100), 60) + quantiles(stats.weibull_min(0.8, scale=150), 140)
    assert report(crossing).verdict.startswith("Two populations, of ")
