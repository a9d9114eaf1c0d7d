import math
import random
from itertools import combinations_with_replacement

import pytest

from reltui import Exponential, InputError, Normal, Weibull
from reltui.core.laws import LAWS, law_class
from reltui.core.laws.facts.fact import QUANTITIES, Fact
from reltui.core.laws.facts.solutions import solve_law
from reltui.reading.typed.facts import read_fact, read_typed_fact, split_facts
from tests.effort import EFFORT


def drawn(name, rng):
    size = 10 ** rng.choice([rng.uniform(-2, 6), rng.uniform(-100, 100)])
    form = 10 ** rng.uniform(-0.6, 1.6)
    values = {
        "weibull": {"shape": form, "scale": size, "location": rng.choice([0, 0, size / 3])},
        "exponential": {"mean": size},
        "rayleigh": {"sigma": size},
        "normal": {"mean": size * form, "sd": size},
        "lognormal": {"mu": math.log(size), "sigma": 1 / form},
        "loglogistic": {"shape": 2 + form, "scale": size},
        "gamma": {"shape": form, "scale": size},
    }.get(name, {"mu": size * rng.uniform(-3, 6), "sigma": size})
    return law_class(name).of(values)


def stated(law, quantity, rng):
    p = rng.choice([rng.uniform(0.02, 0.98), 1 - 10 ** rng.uniform(-2.5, -1), 10 ** rng.uniform(-6, -1)])
    time = law.time_at(p)
    if quantity == "b_life":
        return Fact(quantity, time, 100 * (1 - p))
    if quantity == "cv":
        return Fact(quantity, law.sd / law.mean)
    if quantity in ("mean", "median", "sd"):
        return Fact(quantity, getattr(law, quantity))
    return Fact(quantity, getattr(law, quantity)(time), time)


def is_among(law, solutions):
    return any(
        all(abs(one.time_at(p) - law.time_at(p)) < 1e-4 * (law.time_at(0.1) - law.time_at(0.9)) for p in (0.1, 0.9))
        for one in solutions
    )


@pytest.mark.parametrize("name", [name for name in LAWS if name not in ("exponential", "rayleigh")])
def test_fuzz_any_two_facts_give_the_law_back(name):
    rng = random.Random(name)
    for pair in list(combinations_with_replacement(QUANTITIES, 2)) * EFFORT:
        if pair[0] == pair[1] and "{}" not in QUANTITIES[pair[0]][0]:
            continue
        if name == "normal" and pair == ("mean", "median"):
            continue
        law = drawn(name, rng)
        facts = [stated(law, quantity, rng) for quantity in pair]
        given = {key: value for key, value in law.given.items() if key == "location"}
        assert is_among(law, solve_law(type(law), given, facts)), (law, facts)


@pytest.mark.parametrize("name", LAWS)
def test_fuzz_one_fact_gives_the_missing_parameter_back(name):
    rng = random.Random(name)
    says_nothing = {
        "cv": (
            "weibull scale",
            "loglogistic scale",
            "gamma scale",
            "lognormal mu",
            "exponential mean",
            "rayleigh sigma",
        ),
        "median": ("normal sd", "lognormal sigma", "loglogistic shape"),
        "mean": ("normal sd",),
        "sd": ("normal mean",),
    }
    for quantity in list(QUANTITIES) * EFFORT:
        law = drawn(name, rng)
        for free in law.given:
            if free != "location" and f"{name} {free}" not in says_nothing.get(quantity, ()):
                given = {key: value for key, value in law.given.items() if key != free}
                fact = stated(law, quantity, rng)
                assert is_among(law, solve_law(type(law), given, [fact])), (law, free, fact)


def solved(kind, text, **given):
    return solve_law(kind, given, [read_fact(part) for part in split_facts(text)])


def test_a_density_has_two_rates_or_one_or_none():
    from scipy.special import lambertw

    rates = [-lambertw(-0.3, branch).real / 50 for branch in (0, -1)]
    assert [law.rate for law in solved(Exponential, "f(50)=0.006")] == pytest.approx(rates, rel=1e-12)
    assert [law.rate for law in solved(Exponential, "f(50)=1/(50*e)")] == pytest.approx([0.02], rel=1e-6)
    with pytest.raises(InputError, match=r"ω\(50\) is at most 0.00735759"):
        solved(Exponential, "f(50)=0.008")


def test_tiny_probabilities_and_time_zero():
    assert solved(Exponential, "q(10)=1e-30")[0].rate == pytest.approx(1e-31, rel=1e-10, abs=0)
    assert solved(Exponential, "h(0)=0.25")[0].rate == 0.25
    assert solved(Normal, "p(0)=0.5; sd=3")[0] == Normal(mean=0, sd=3)
    assert solved(Weibull, "cv=1; T=7")[0].ageing == "constant"
    assert solved(Weibull, "p(10)=exp(-1)", rate=0.01)[0].shape == pytest.approx(2)


@pytest.mark.parametrize(
    ("kind", "text", "given", "message"),
    [
        (Weibull, "B10=5", {}, "too few facts"),
        (Weibull, "B10=5; T=9", {"shape": 2}, "too many facts: remove one, or leave out shape"),
        (Weibull, "B10=5; p(5)=90%", {}, "same thing twice"),
        (Weibull, "T=5; MTTF=6", {}, "contradict"),
        (Weibull, "B10=5; B20=4", {}, "must fall"),
        (Weibull, "h(5)=1; f(5)=2", {}, "cannot be above"),
        (Weibull, "B10=5", {"shape": 2, "location": 6}, "above the location"),
        (Weibull, "p(5)=0.9", {"scale": 5}, "would be 0.367879"),
        (Normal, "mean=5; median=5", {}, "same thing twice"),
        (Normal, "mean=5; median=6", {}, "no normal law"),
        (Normal, "p(9)=0.9", {"mean": 5}, "is at most 0.5"),
        (Normal, "mean=5", {"mean": 5}, "same thing twice"),
        (Exponential, "cv=1", {}, "every exponential law"),
        (Exponential, "cv=2", {}, "cv would be 1"),
    ],
)
def test_each_refusal_says_which_it_is(kind, text, given, message):
    with pytest.raises(InputError, match=message):
        solved(kind, text, **given)


@pytest.mark.parametrize(
    ("texts", "fact"),
    [
        ("p(48)=0.9|P(48 h) = 90%|R(6*8)=0,9", Fact("reliability", 0.9, 48)),
        ("q(1,5)=0.1|Q(1.5)=1/10|F(1.5 hours)=10 %", Fact("unreliability", 0.1, 1.5)),
        ("λ(5)=2|h(5)=2/hour|hazard(5)=2 1/h", Fact("hazard", 2, 5)),
        ("ω(5)=2|f(5)=2|density(sqrt(25))=2", Fact("density", 2, 5)),
        ("mean=8760|T=8760 hr|MTTF=8 760", Fact("mean", 8760)),
        ("B0.1=7|b0,1 = 7 h", Fact("b_life", 7, 0.1)),
        ("cv=30%", Fact("cv", 0.3)),
    ],
)
def test_spellings(texts, fact):
    assert {read_typed_fact(text)[0] for text in texts.split("|")} == {fact}


@pytest.mark.parametrize(
    "text",
    ["p", "p=1", "p(5)=", "p(5)=1", "p(5)=0.5 h", "p(5%)=0.5", "x=1", "B100=1", "sd=0", "T(1)=2", "T=5 km", "=="],
)
def test_what_is_no_fact_is_refused(text):
    with pytest.raises(InputError):
        read_fact(text)


def test_a_comma_parts_facts_but_not_decimals():
    assert split_facts("p(1,5)=0,9, B10=2,5,sd=1;") == ["p(1,5)=0,9", "B10=2,5", "sd=1"]
    with pytest.raises(InputError, match="at most 10"):
        split_facts("T=1;" * 11)


def test_the_constructor():
    law = Weibull.from_facts(reliability={10: math.exp(-0.01), 200: math.exp(-4)})
    assert (law.shape, law.scale) == pytest.approx((2, 100))
    assert Normal.from_facts(mean=50, cv=0.1) == Normal(mean=50, sd=5)
    with pytest.warns(UserWarning, match="all_from_facts"):
        assert Exponential.from_facts(density={1: 0.1}) == Exponential.all_from_facts(density={1: 0.1})[0]
    for bad in ({"B10": 5}, {"reliability": 0.9}, {"median": "x"}, {"hazard": {None: 1}}, {"rate": -1, "sd": 1}, {}):
        with pytest.raises(InputError):
            Exponential.from_facts(**bad)
