"""Recurring failures, against the definitions written out in full."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import reltui


def random_log(seed):
    """Whole ages, so that failures tie with one another and with ends."""
    random = np.random.default_rng(seed)
    ends = random.integers(3, 15, random.integers(2, 9)).astype(float)
    owners = random.integers(0, len(ends) - 1, 25)
    times, counts = np.ceil(random.random(25) * ends[owners]), random.integers(1, 4, 25)
    order = random.permutation(25 + len(ends))
    rows = [(times, ends), (np.ones(25), 0 * ends), (owners, np.arange(len(ends))), (counts, 0 * ends)]
    *columns, weights = (np.concatenate(parts)[order] for parts in rows)
    return reltui.fit_recurrence(*columns, counts=weights), times, counts, owners, ends


@pytest.mark.parametrize("seed", range(20))
def test_the_mean_and_its_error_equal_the_full_table(seed):
    fit, times, counts, owners, ends = random_log(seed)
    ages = np.unique(times)
    own = np.zeros((len(ends), len(ages)))
    np.add.at(own, (owners, np.searchsorted(ages, times)), counts)
    at_risk = ends[:, None] >= ages
    rate = own.sum(0) / at_risk.sum(0)
    error = np.sqrt((np.cumsum(at_risk * (own - rate) / at_risk.sum(0), axis=1) ** 2).sum(0))
    assert fit.mcf.mean == pytest.approx(np.cumsum(rate), rel=1e-12)
    assert fit.mcf.standard_error == pytest.approx(error, rel=1e-10)
    assert fit.mcf.upper == pytest.approx(fit.mcf.mean * np.exp(stats.norm.ppf(0.975) * error / fit.mcf.mean))


@pytest.mark.parametrize("seed", range(5))
def test_the_power_law_maximises_the_likelihood_and_its_bounds_reach_the_critical_value(seed):
    fit, times, counts, owners, ends = random_log(seed)

    def profile(beta):
        scale = counts.sum() / (ends**beta).sum()
        return counts @ np.log(scale * beta * times ** (beta - 1)) - scale * (ends**beta).sum()

    law = fit.power_law
    best = optimize.minimize_scalar(lambda beta: -profile(beta), bounds=(0.1, 9), options={"xatol": 1e-9})
    assert law.beta == pytest.approx(best.x, rel=1e-6)
    assert law.lambda_ == pytest.approx(counts.sum() / (ends**law.beta).sum())
    assert [2 * (-best.fun - profile(b)) for b in law.beta_bounds] == pytest.approx([stats.chi2.ppf(0.95, 1)] * 2)
    beta, scale, logs = law.beta, law.lambda_, np.log(ends)
    first, second = (scale * (ends**beta * logs**power).sum() for power in (1, 2))
    error = np.linalg.inv([[counts.sum(), first], [first, counts.sum() / beta**2 + second]])[0, 0] ** 0.5
    assert law.lambda_bounds[1] == pytest.approx(scale * math.exp(stats.norm.ppf(0.975) * error))
    period = ends[owners]
    assert fit.laplace == pytest.approx(counts @ (times - period / 2) / math.sqrt(counts @ period**2 / 12))


@pytest.mark.parametrize(("shape", "trend"), [(0.4, "improving"), (1, "steady"), (2.5, "wearing out")])
def test_the_trend_of_one_system(shape, trend):
    fit = reltui.fit_recurrence(100 * np.linspace(0.02, 0.98, 25) ** (1 / shape), end=100)
    assert fit.trend == trend and fit.power_law.beta == pytest.approx(shape, rel=0.05)
    assert np.isnan(fit.mcf.standard_error).all()


def test_like_systems_have_an_error_of_exactly_zero():
    fit = reltui.fit_recurrence([1.1, 2.3, 4.7] * 7, systems=np.repeat(range(7), 3), end=5)
    assert fit.mcf.standard_error.tolist() == [0, 0, 0] and np.isnan(fit.mcf.lower).all()


def test_counts_are_not_expanded():
    fit = reltui.fit_recurrence([10, 50], systems="AB", counts=[1e14, 1e14], end=100)
    assert fit.failures == 2e14 and fit.power_law.beta == pytest.approx(2 / math.log(20))
    assert fit.mcf.standard_error[0] == pytest.approx(1e14 / math.sqrt(8))


def test_a_failure_that_ends_the_observation_is_left_out_of_the_trend_test():
    fit = reltui.fit_recurrence([10, 30, 100], end="last")
    assert fit.laplace == pytest.approx((40 - 100) / math.sqrt(2 * 100**2 / 12))


@pytest.mark.parametrize(
    ("times", "failed", "reason"),
    [([5], [0], "Nothing failed"), ([0, 5], [1, 0], "age 0"), ([5, 5], [1, 0], "very end")],
)
def test_no_estimate_has_a_reason(run, times, failed, reason):
    rows = "".join(f"A,{time},{['end', 'failure'][flag]}\n" for time, flag in zip(times, failed, strict=True))
    found = run.json("recurrence", f"system,time,event\n{rows}")
    assert (found["status"], found["power_law"]) == ("no_estimate", None) and reason in found["reason"]
    assert "nan" not in run("recurrence data.csv --plot --working").out.lower()


@pytest.mark.parametrize("scale", [1e-250, 1e250])
def test_the_unit_does_not_matter(scale):
    times = np.array([50, 80, 90, 95])
    plain, scaled = reltui.fit_recurrence(times, end=100), reltui.fit_recurrence(times * scale, end=100 * scale)
    assert scaled.power_law.beta_bounds == pytest.approx(plain.power_law.beta_bounds)
    assert scaled.laplace == pytest.approx(plain.laplace) and scaled.power_law.lambda_ is None
