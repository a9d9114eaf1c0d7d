"""The stock of spares, against scipy.stats and mpmath."""

import mpmath
import pytest
from scipy.stats import nbinom, poisson

import reltui


@pytest.mark.parametrize("expected", [1e-9, 1e-3, 0.05, 0.7, 1, 16, 123.4, 1e4, 1e6, 3e9, 1e12])
@pytest.mark.parametrize("confidence", [0.001, 0.5, 0.95, 0.9999])
def test_the_stock_is_the_least_that_reaches_the_confidence(expected, confidence):
    plan = reltui.plan_spares(rate=expected, units=1, time=1, confidence=confidence)
    assert poisson.cdf(plan.spares - 1, expected) < confidence <= poisson.cdf(plan.spares, expected)
    assert plan.probability == pytest.approx(poisson.cdf(plan.spares, expected), rel=1e-8)


@pytest.mark.parametrize(("expected", "confidence"), [(1e-9, 0.95), (1e-9, 1 - 1e-12), (40, 1 - 1e-14)])
def test_a_tiny_risk_keeps_its_digits(expected, confidence):
    plan = reltui.plan_spares(rate=expected, units=1, time=1, confidence=confidence)
    with mpmath.workdps(40):
        risk = float(mpmath.gammainc(plan.spares + 1, 0, expected, regularized=True))
    assert plan.risk == pytest.approx(risk, rel=1e-9, abs=0)
    assert risk <= 1 - confidence


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"rate": 1, "mtbf": 1}, "not both"),
        ({}, "give rate or mtbf"),
        ({"rate": 1e300}, "over 1e14"),
        ({"mtbf": 0}, "above 0"),
        ({"mtbf": 1e10, "failures": 0}, "lower bound"),
        ({"mtbf": 1e10, "failures": 2.5}, "a whole number"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(reltui.InputError, match=cause):
        reltui.plan_spares(units=5, time=1e10, **given)


@pytest.mark.parametrize("units", [1, 400, 10**12])
def test_the_command_has_a_short_table_around_its_answer(run, units):
    found = run.json(f'spares --mtbf "2 years" --units {units} --time 8760h')
    table = {row["spares"]: row["probability"] for row in found["stocks"]}
    assert found["expected"] == pytest.approx(units / 2) and len(table) < 50
    assert table[found["spares"] - 1] < 0.95 <= table[found["spares"]]
    assert list(table.values()) == pytest.approx(poisson.cdf(list(table), units / 2), rel=1e-7)


@pytest.mark.parametrize("failures", [1, 5, 400])
@pytest.mark.parametrize("expected", [1e-3, 0.7, 30, 1e9])
@pytest.mark.parametrize("confidence", [0.001, 0.95, 1 - 1e-9])
def test_an_estimated_rate_gives_a_negative_binomial_demand(failures, expected, confidence):
    plan = reltui.plan_spares(rate=expected, failures=failures, units=1, time=1, confidence=confidence)
    exposure = failures / expected
    demand = nbinom(failures + 0.5, exposure / (exposure + 1))
    assert demand.sf(plan.spares) <= (1 - confidence) * (1 + 1e-12) < demand.sf(plan.spares - 1) * (1 + 2e-12)
    assert plan.risk == pytest.approx(demand.sf(plan.spares), rel=1e-8, abs=0)
    assert plan.probability_with(3) == pytest.approx(demand.cdf(3), rel=1e-8, abs=1e-200)


def test_the_demand_is_poissons_averaged_over_the_rates_that_the_failures_allow():
    def enough(rate):
        density = mpmath.exp(-5 * rate) * 5**5.5 * rate**4.5 / mpmath.gamma(5.5)
        return density * mpmath.gammainc(plan.spares + 1, 30 * rate, regularized=True)

    plan = reltui.plan_spares(mtbf=1, failures=5, units=30, time=1)
    assert plan.probability == pytest.approx(float(mpmath.quad(enough, [0, 1, 2, 3, 20])), rel=1e-9)


def test_very_many_failures_give_the_stock_of_an_exact_rate():
    plan = reltui.plan_spares(rate=0.3, failures=10**15, units=1, time=1)
    assert (plan.spares, plan.probability) == (1, pytest.approx(poisson.cdf(1, 0.3), rel=1e-10))


def test_the_command_says_how_well_the_rate_is_known(run):
    command, demand = "spares --mtbf 1000 --units 10 --time 500", nbinom(3.5, 3 / 8)
    assert "The rate is taken as exact" in run(f"{command} --working").out and run.json(command)["failures"] is None
    found = run.json(f"{command} --failures 3")
    table = {row["spares"]: row["probability"] for row in found["stocks"]}
    assert (found["spares"], found["expected"], found["failures"]) == (demand.ppf(0.95), 5, 3)
    assert list(table.values()) == pytest.approx(demand.cdf(list(table))) and max(table.values()) > 0.999
    assert "An exact rate would need 9 spares." in " ".join(found["reading"])
    assert "3/(3 + 5)" in run(f"{command} --failures 3 --working").out
