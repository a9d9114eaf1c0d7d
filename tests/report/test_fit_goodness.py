from dataclasses import replace

import numpy as np

from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.life.fit import FIT
from reltui.reading.options import ReadOptions

RANDOM = np.random.default_rng(2)
ONE = "time\n" + "\n".join(map(str, 100 * RANDOM.weibull(2, 30)))
TWO = "time\n" + "\n".join(map(str, np.append(20 * RANDOM.weibull(5, 30), 200 * RANDOM.weibull(9, 30))))
COUNTS = "start,end,count\n0,10,30\n10,20,22\n20,30,19\n30,40,9\n40,,20\n"


def opened(text, **values):
    return FIT.with_content(Inputs(values=values), text, "lives.csv", ReadOptions())


def test_only_the_shown_law_is_tested():
    report = FIT.evaluate(opened(ONE))
    assert [fit["law"] for fit in report.data["fits"] if "goodness" in fit] == [report.data["shown"]]
    assert any("passes the test of fit" in sentence for sentence in report.reading)
    assert "goodness" in [graph.id for graph in report.graphs]


def test_a_rejection_takes_the_verdict_and_the_first_note_after_guesses_about_the_data():
    report = FIT.evaluate(opened(TWO, law="weibull"))
    assert report.verdict == "Weibull does not fit these data"
    assert report.notes[0].startswith("There is no status column")
    assert report.notes[1].startswith("Weibull fails the test of fit (p ≤ ")


def test_pearson_is_never_provisional_and_shows_its_table():
    report = FIT.evaluate(opened(COUNTS, law="exponential"), quick=True)
    assert not report.provisional
    assert [cell["observed"] for cell in report.data["fits"][0]["goodness"]["cells"]] == [30, 22, 19, 9, 20]
    assert ("df = cells − 1 − parameters", "= 5 − 1 − 1", "= 3") in [step.lines for step in report.working]


def test_the_bootstrap_comes_second_and_is_kept_for_other_questions():
    inputs = opened(ONE)
    first = FIT.evaluate(inputs, quick=True)
    assert first.provisional
    assert first.figures == FIT.evaluate(inputs).figures
    for field, text, repeated in (("time", "50", False), ("confidence", "0.8", False), ("law", "normal", True)):
        edited = replace(inputs, values={**inputs.values, field: text})
        assert FIT.evaluate(edited, quick=True).provisional == repeated
