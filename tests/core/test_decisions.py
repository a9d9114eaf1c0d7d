import itertools
import math
import random

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import reltui


def random_structure(chooser, parts, depth=0):
    """A system's text, and a function that says whether it works when its parts are in given states."""
    if len(parts) > 6 or depth > 2 or (depth and chooser.random() < 0.5):
        index = len(parts)
        parts.append(round(chooser.random(), 3))
        return f"p{index}", lambda up: up[index]
    members = [random_structure(chooser, parts, depth + 1) for _ in range(chooser.randint(1, 4))]
    k, listed = chooser.randint(1, len(members)), ", ".join(text for text, _ in members)
    text = f"parallel({listed})" if k == 1 else f"series({listed})" if k == len(members) else f"k_of_n({k}, {listed})"
    return text, lambda up: sum(works(up) for _, works in members) >= k


def enumerated(works, parts):
    states = itertools.product((0, 1), repeat=len(parts))
    return sum(math.prod(p if s else 1 - p for p, s in zip(parts, up, strict=True)) for up in states if works(up))


@pytest.mark.parametrize("seed", range(30))
def test_systems_agree_with_enumeration(seed):
    parts = []
    text, works = random_structure(random.Random(seed), parts)
    system = reltui.parse_system("".join(f"p{i} = {p}\n" for i, p in enumerate(parts)) + f"system = {text}")
    assert system.reliability(1) == pytest.approx(enumerated(works, parts), abs=1e-14)
    for part in system.importance(1)[:3]:
        index = int(part.part[1:])
        up, down = (enumerated(works, [*parts[:index], value, *parts[index + 1 :]]) for value in (1, 0))
        assert part.birnbaum == pytest.approx(up - down, abs=1e-14)


def test_each_mention_is_one_more_unit():
    (part,) = reltui.parse_system("a = 0.9\npair = parallel(a, a)\nsystem = series(pair, pair)").importance(0)
    assert (part.units, part.birnbaum, part.all_units) == (
        4,
        pytest.approx(0.1 * 0.99),
        pytest.approx(0.4 * 0.99),
    )


@pytest.mark.parametrize(
    ("group", "q"),
    [
        ("parallel(a, a)", 1e-18),
        ("series(a, a)", 2e-9),
        ("k_of_n(2, a, a, a)", 3e-18),
        ("k_of_n(2, a, a, b)", 3e-18),
    ],
)
def test_a_tiny_failure_probability_keeps_its_digits(group, q):
    system = reltui.parse_system(f"a = exponential(rate=1e-9)\nb = exponential(rate=1e-9)\nsystem = {group}")
    assert system.unreliability(1) == pytest.approx(q, rel=1e-8, abs=0)


def test_500_out_of_1000_unlike_parts():
    system = reltui.parse_system(
        "a = exponential(rate=1)\nb = exponential(rate=1)\nsystem = k_of_n(500, 400 * a, 600 * b)"
    )
    assert system.reliability(0.7) == pytest.approx(stats.binom.sf(499, 1000, math.exp(-0.7)), rel=1e-10)
    assert system.unreliability(0.3) == pytest.approx(stats.binom.cdf(499, 1000, math.exp(-0.3)), rel=1e-10, abs=0)
    assert system.mean == pytest.approx(sum(1 / n for n in range(500, 1001)), rel=1e-9)
    assert system.importance(0.7)[0].birnbaum == pytest.approx(stats.binom.pmf(499, 999, math.exp(-0.7)), rel=1e-10)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("parallel(exponential(mean=1e-6), exponential(mean=1e9))", 1e9),
        ("series(0.9, weibull(shape=0.2, scale=3))", 0.9 * 3 * 120),
        ("weibull(shape=900, scale=1e5, location=7e4)", 7e4 + 1e5 * math.gamma(1 + 1 / 900)),
        ("series(normal(mean=1e6, sd=1), 1)", 1e6),
        ("lognormal(mu=2, sigma=4)", math.exp(10)),
        ("loglogistic(shape=1.02, scale=5)", 5 * (math.pi / 1.02) / math.sin(math.pi / 1.02)),
        ("series(2 * loglogistic(shape=0.6, scale=1))", special.beta(1 / 0.6, 2 - 1 / 0.6) / 0.6),
        ("series(0, exponential(rate=1))", 0),
        ("loglogistic(shape=1, scale=5)", math.inf),
        ("parallel(0.5, exponential(rate=1))", math.inf),
    ],
)
def test_mean_life_against_closed_forms(text, mean):
    assert reltui.parse_system(f"system = {text}").mean == pytest.approx(mean, rel=1e-8)


@pytest.mark.parametrize(
    ("reliability", "confidence", "failures", "length"),
    [(0.9, 0.9, 0, 1), (0.99, 0.95, 3, 1), (0.8, 0.6, 2, 3), (0.999999, 0.9, 1, 0.5)],
)
def test_the_plan_has_the_least_units(reliability, confidence, failures, length):
    plan = reltui.plan_test(
        reliability=reliability, confidence=confidence, failures=failures, shape=1.5, lifetimes=length
    )
    chances = stats.binom.cdf(failures, [plan.units - 1, plan.units], 1 - reliability ** (length**1.5))
    assert chances[0] > 1 - confidence >= chances[1]
    assert plan.pass_probability(reliability) == pytest.approx(chances[1])


def test_an_exact_tie_is_enough():
    assert reltui.plan_test(reliability=0.5, confidence=0.75).units == 2


def test_the_time_to_show_an_mtbf():
    plan = reltui.plan_test(mtbf=1000, confidence=0.9, failures=2)
    assert plan.test_time == pytest.approx(500 * stats.chi2.ppf(0.9, 6))
    assert plan.pass_probability([1000, 3000]) == pytest.approx([0.1, stats.poisson.cdf(2, plan.test_time / 3000)])


def test_a_longer_test_needs_a_shape():
    with pytest.raises(reltui.InputError, match="shape"):
        reltui.plan_test(reliability=0.9, lifetimes=2)


@pytest.mark.parametrize(("shape", "cost"), [(2.5, 5), (1.3, 20), (8, 1.2), (3, 1e6)])
def test_the_replacement_age_minimises_the_cost(shape, cost):
    life = stats.weibull_min(shape, scale=1000)

    def rate(age):
        return (life.sf(age) + cost * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]

    plan = reltui.plan_replacement(shape=shape, scale=1000, planned_cost=1, failure_cost=cost)
    best = optimize.minimize_scalar(
        lambda x: rate(np.exp(x)), bounds=(0, 7.3), method="bounded", options={"xatol": 1e-9}
    )
    assert (plan.interval, plan.cost_rate) == (
        pytest.approx(math.exp(best.x), rel=1e-5),
        pytest.approx(best.fun, rel=1e-10),
    )
    assert plan.saving == pytest.approx(1 - best.fun * life.mean() / cost)


@pytest.mark.parametrize(
    ("shape", "planned", "why"),
    [(1, 1, "does not rise"), (0.7, 1, "does not rise"), (3, 5, "no less"), (1.000001, 1, "so slowly")],
)
def test_running_to_failure_is_an_answer_with_a_reason(shape, planned, why):
    plan = reltui.plan_replacement(shape=shape, scale=10, planned_cost=planned, failure_cost=5)
    assert (plan.status, plan.interval, plan.saving) == ("run_to_failure", None, 0)
    assert why in plan.reason


@pytest.mark.parametrize(("low", "supported"), [(None, None), (0, False), (1, False), (1.01, True), (1.5, True)])
def test_replacement_is_advised_unless_the_shape_may_be_1_and_its_figures_stay(run, low, supported):
    command = "replacement --shape 1.5 --scale 900 --planned-cost 1 --failure-cost 10"
    exact, found = run.json(command), run.json(command if low is None else f"{command} --shape-low {low}")
    plan = reltui.plan_replacement(shape=1.5, shape_low=low, scale=900, planned_cost=1, failure_cost=10)
    assert found["supported"] is plan.supported is supported
    assert all(found[name] == exact[name] for name in ("status", "interval", "cost_rate", "saving"))
    assert found["reading"][0].startswith("No proof of wear-out" if supported is False else "Replace at")
    assert len(found["notes"]) == (supported is False)


@pytest.mark.parametrize(("low", "cause"), [(1.6, "above the shape"), (-1, "0"), (math.nan, "number")])
def test_a_lower_bound_that_cannot_be_is_refused(low, cause):
    with pytest.raises(reltui.InputError, match=cause) as refusal:
        reltui.plan_replacement(shape=1.5, shape_low=low, scale=900, planned_cost=1, failure_cost=10)
    assert refusal.value.field == "shape_low"
