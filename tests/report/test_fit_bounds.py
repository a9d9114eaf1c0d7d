import numpy as np
import pytest

import reltui
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.life.fit import FIT
from reltui.core.life import fit as fitting
from reltui.reading.options import ReadOptions
from reltui.report.model.digits import number

FEW = [31, 58, 70, 96, 104, 133, 160, 228]


def report(times, **texts):
    content = "time\n" + "".join(f"{time}\n" for time in times)
    inputs = Inputs({"law": "weibull"} | texts)
    return FIT.evaluate(FIT.with_content(inputs, content, "sample.csv", ReadOptions()))


def lives(units):
    return 100 * (-np.log1p(-(np.arange(units) + 0.5) / units)) ** 0.5


def working(found):
    return "\n".join(line for step in found.working for line in step.lines)


@pytest.mark.parametrize(("sided", "words", "end"), [("lower", "at least", 0), ("upper", "at most", 1)])
def test_one_side_reads_as_a_requirement(sided, words, end):
    found = report(FEW, sided=sided, time="50")
    bound = reltui.fit_life(FEW).time_bounds(confidence=0.9)[end]
    texts = {figure.id: figure.bounds_text for figure in found.figures}
    assert texts["target"] == f"{words} {bound:.1f}"
    assert texts["shape"].startswith(words) and texts["reliability_0"].startswith(f"{words} 0.")
    assert f"With 95% confidence, B10 is {words} {bound:.1f} h." in found.reading
    assert f"B10: {words} {number(bound)}" in working(found)
    assert not any("0 or ∞" in note for note in found.notes)


@pytest.mark.parametrize("law", ["weibull", "gamma"])
def test_the_verdict_does_not_depend_on_the_side(law):
    verdicts = {report(lives(20), law=law, sided=sided).verdict for sided in ("both", "lower", "upper")}
    assert len(verdicts) == 1 and "rises" in verdicts.pop()


@pytest.mark.parametrize("method", ["likelihood", "adjusted", "wald"])
@pytest.mark.parametrize(("sided", "end"), [("lower", 0), ("upper", 1)])
def test_the_band_follows_the_method_and_the_side(method, sided, end):
    plot = report(FEW, sided=sided, bounds=method).graphs[0]
    (band,) = [one for one in plot.series if one.style == "dotted"]
    wanted = reltui.fit_life(FEW).reliability_bounds(10 ** band.x[4], 0.9, method)[end]
    assert np.exp(-np.exp(band.y[4])) == pytest.approx(wanted)


def test_a_caution_gives_the_adjusted_bound_when_it_is_much_lower():
    low = reltui.fit_life(FEW).time_bounds(method="adjusted")[0]
    assert any(note.startswith(f"The adjusted lower bound on B10 is {number(low, 3)} h") for note in report(FEW).notes)
    for found in (report(lives(60)), report(FEW, bounds="adjusted"), report(FEW, sided="upper")):
        assert not any("adjusted" in note for note in found.notes)


def test_the_caution_is_not_missed_when_the_plain_bound_is_close():
    times = [100, 101.5]
    fit = reltui.fit_life(times)
    assert fit.time_bounds(method="adjusted")[0] < 0.9 * fit.time_bounds()[0] and fit.time_bounds()[0] > 94
    assert any(note.startswith("The adjusted lower bound") for note in report(times).notes)


def test_a_large_sample_does_not_pay_for_the_caution(monkeypatch):
    monkeypatch.setattr(fitting, "adjustment", lambda peak: pytest.fail("the adjustment was computed"))
    assert not any("adjusted" in note for note in report(lives(5000)).notes)


def test_the_report_says_whether_the_bounds_are_adjusted():
    found = report(FEW, bounds="adjusted")
    assert "r* = r + ln(q/r)/r" in working(found)
    assert found.make_data()["fits"][0]["bounds_method"] == "adjusted"
    plain = report(FEW, bounds="adjusted", law="gamma")
    assert any("not adjusted" in note for note in plain.notes)
    assert "r*" not in working(plain) + " ".join(plain.reading)
    assert plain.make_data()["fits"][0]["bounds_method"] == "likelihood"
