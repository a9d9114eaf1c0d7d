"""The forecast, against closed forms and a search of scipy's."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import reltui
from reltui.core.fleet import forecast_bounds

TIMES = np.array([31.0, 55, 70, 82, 96, 110, 0, 40, 120])
FAILED, COUNTS = np.arange(9) < 6, np.array([1, 1, 1, 1, 1, 1, 50, 200, 150])


def test_the_expected_failures_count_new_units_too():
    found = reltui.forecast_failures(TIMES, FAILED, counts=COUNTS, horizon=60, periods=3)
    p, ages, counts = stats.weibull_min(found.law.shape, scale=found.law.scale).sf, TIMES[6:], COUNTS[6:]
    each = [counts @ ((p(ages + start) - p(ages + start + 20)) / p(ages)) for start in (0, 20, 40)]
    assert found.survivors == 400
    assert [period.expected for period in found.periods] == pytest.approx(each, rel=1e-10)
    assert found.expected == pytest.approx(sum(each), rel=1e-10)


@pytest.mark.parametrize(
    ("law", "family"), [("weibull", stats.weibull_min), ("gamma", stats.gamma), ("lognormal", stats.lognorm)]
)
def test_the_bounds_are_where_the_joint_deviance_crosses_chi_square(law, family):
    found = reltui.forecast_failures(TIMES, FAILED, law, counts=COUNTS, horizon=150)
    ages, counts = TIMES[6:], COUNTS[6:]

    def deviance(x, count):
        given = {"scale": np.exp(x[1])}
        now, then = (family.logsf(t, np.exp(x[0]), **given) for t in (ages, ages + 150))
        fall = found.fit.log_likelihood - family.logpdf(TIMES[:6], np.exp(x[0]), **given).sum() - counts @ now
        mean = counts @ -np.expm1(then - now)
        return 2 * (6 / 8 * fall + special.rel_entr(count, mean) + special.rel_entr(400 - count, 400 - mean))

    def least(count):
        return optimize.minimize(deviance, [0.5, 6.5], (count,), "Nelder-Mead", tol=1e-3).fun

    low, high = found.bounds
    assert max(least(low + 0.5), least(high - 0.5)) < stats.chi2.ppf(0.95, 1) < min(least(low - 0.5), least(high + 0.5))


def test_a_billion_units_have_the_bounds_of_two_poisson_counts():
    """A million failures in one hour, and as many to come: the difference has twice the variance of either."""
    found = reltui.forecast_failures([0.5, 1], [1, 0], "exponential", counts=[10**6, 10**9], horizon=1)
    margins = np.array(found.bounds) - found.expected
    assert margins == pytest.approx([-1.96 * 2e6**0.5, 1.96 * 2e6**0.5], rel=0.005)


def test_a_vast_count_from_few_failures_has_the_bounds_of_the_rate():
    found = reltui.forecast_failures([1, 1, 0], [1, 0, 0], "exponential", counts=[5, 10**6, 10**12], horizon=1)

    def excess(ratio):
        return 2 * 5 / 6 * 5 * (ratio - 1 - np.log(ratio)) - stats.chi2.ppf(0.95, 1)

    ratios = [optimize.brentq(excess, 0.01, 1), optimize.brentq(excess, 1, 10)]
    assert np.array(found.bounds) / found.expected == pytest.approx(ratios, rel=0.01)


def test_the_short_cuts_for_long_data_change_nothing(monkeypatch):
    random = np.random.default_rng(1)
    lives, ages = 100 * random.weibull(2, 12_000), random.uniform(1, 100, 12_000)
    data = np.minimum(lives, ages), lives < ages, "weibull"
    quick = reltui.forecast_failures(*data, horizon=20).bounds
    monkeypatch.setattr(forecast_bounds, "MANY_FAILURES", 10**9)
    monkeypatch.setattr(forecast_bounds, "MOST_AGES", 10**9)
    assert quick == pytest.approx(reltui.forecast_failures(*data, horizon=20).bounds, abs=1)


@pytest.mark.parametrize(("horizon", "bounds"), [(1e-9, (0, 0)), (1e300, (400, 400))])
def test_none_or_all(horizon, bounds):
    assert reltui.forecast_failures(TIMES, FAILED, "exponential", counts=COUNTS, horizon=horizon).bounds == bounds


def test_at_no_confidence_the_bounds_close_on_the_expected_count():
    # At a constant rate of 4 in 4100, 40 survivors expect 40·(1 − exp(−4·300/4100)) = 10.1 failures.
    found = reltui.forecast_failures([25, 100], [1, 0], "exponential", counts=[4, 40], horizon=300, confidence=1e-20)
    assert found.bounds == (10, 10)


def test_no_failures_give_no_estimate():
    found = reltui.forecast_failures([10, 20], [0, 0], horizon=5)
    assert (found.status, found.expected, found.bounds, found.survivors) == ("no_estimate", None, None, 2)
    assert "No unit failed" in found.reason


def test_the_default_is_weibull_with_a_caution_when_another_law_is_clearly_better(run):
    lives = stats.lognorm(1.5).ppf((np.arange(300) + 0.5) / 300)
    data = "time,status\n" + "".join(f"{min(life, 8):.5f},{'F' if life < 8 else 'S'}\n" for life in lives)
    default, chosen = (run.json(f"forecast --horizon 4 {law}", data) for law in ("", "--law all"))
    assert (default["law"], chosen["law"]) == ("weibull", "lognormal")
    assert default["notes"][0].startswith("Lognormal fits clearly better")
