import math
import random
from itertools import combinations_with_replacement

import pytest
from scipy import stats

from reltui import InputError, analyses
from reltui.analyses.declaration.inputs import Inputs
from reltui.core.laws import LAWS
from reltui.core.laws.facts.solutions import solve_law
from reltui.report.laws.facts import facts_working
from reltui.report.model.report import Unit
from tests.core.test_facts import drawn, stated

SIGNS = {
    "χ²": "chi",
    "−": "-",
    "·": "*",
    "^": "**",
    "²": "**2",
    "√": "sqrt",
    "Γ": "gamma",
    "Φ⁻¹": "z",
    "π": "pi",
    ";": ",",
}
NAMES = vars(math) | {"ln": math.log, "z": stats.norm.ppf, "chi": stats.chi2.ppf}


def worked_out(line):
    for sign, plain in SIGNS.items():
        line = line.replace(sign, plain)
    return eval(line.removeprefix("= "), dict(NAMES))


@pytest.mark.parametrize("name", [name for name in LAWS if name != "truncated-normal"])
def test_each_closed_form_works_out_to_its_result(name):
    rng, checked = random.Random(name), 0
    quantities = ("mean", "sd", "cv", "median", "reliability", "hazard")
    for pair in [*combinations_with_replacement(quantities, 2), *((one,) for one in quantities * 4)]:
        law = drawn(name, rng)
        free = [key for key in law.given if key != "location"]
        given = {key: value for key, value in law.given.items() if key == "location"}
        given |= {key: law.given[key] for key in rng.sample(free, max(len(free) - len(pair), 0))}
        facts = [stated(law, quantity, rng) for quantity in pair]
        try:
            laws = solve_law(type(law), given, facts)
        except InputError:
            continue
        for step in facts_working(laws, given, facts, Unit("hours")):
            if step.title.endswith("from the facts") and len(step.lines) == 3:
                assert worked_out(step.lines[1]) == pytest.approx(float(step.lines[2].split()[1]), rel=0.01, abs=0), (
                    step
                )
                checked += 1
    assert checked > 5


def report(name, unit="", **values):
    return analyses.analysis(name).evaluate(Inputs(values, unit))


def test_every_solution_is_named():
    found = report("exponential", known="f(50)=0.006")
    assert [one["parameters"]["rate"] for one in found.make_data()["solutions"]] == pytest.approx(
        [0.00978804, 0.0356267], rel=1e-5
    )
    assert "Two laws fit these facts: also λ=0.03563" in found.notes[0]
    assert found.working[1].lines == ("λ·exp(−λ·50) = 0.006", "λ = 9.78804e-3 /h, or 0.0356267 /h")


def test_units_in_facts_are_converted_as_in_fields():
    found = report("rayleigh", "hours", known="h(2 days)=0.5/min")
    assert found.derived["sigma"] == pytest.approx(math.sqrt(48 / 30))
    assert "2 d = 48 h" in found.explanations[-2] and "0.5 /min = 30 /h" in found.explanations[-1]
    assert report("exponential", known="T=2 years").unit.name == "years"
    with pytest.raises(InputError, match="do not convert"):
        report("exponential", "hours", known="T=2 km")
    with pytest.raises(InputError, match="shape is unknown"):
        report("weibull", "hours", rate="1/day", known="T=2")
