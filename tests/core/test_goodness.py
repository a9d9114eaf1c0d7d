import numpy as np
import pytest
from scipy import stats

import reltui
from reltui.core.life.goodness.bootstrap import distance, excess_failures, log_odds_grid, refit
from reltui.core.life.goodness.pearson import pearson_cells
from reltui.core.life.goodness.sampling import Line, design_of
from tests.benchmarks import goodness as simulated

LIVES = 100 * np.random.default_rng(3).weibull(1.7, 40)
BLURRED = [design for design, _ in simulated.DESIGNS]


def line_of(fit):
    return Line(fit.family, fit.peak.location, fit.peak.spread)


@pytest.mark.parametrize(
    ("law", "family", "values", "known"),
    [
        ("weibull", stats.gumbel_l, np.log(LIVES), {}),
        ("lognormal", stats.norm, np.log(LIVES), {}),
        ("loglogistic", stats.logistic, np.log(LIVES), {}),
        ("exponential", stats.expon, LIVES, {"loc": 0}),
    ],
)
def test_anderson_darling_agrees_with_scipy(law, family, values, known):
    fit = reltui.fit_life(LIVES, law=law)
    # scipy's normal fit divides by n − 1, so the statistic is checked at the maximum-likelihood law.
    at = {"loc": fit.peak.location, "scale": fit.peak.spread} if not known else {"loc": 0, "scale": LIVES.mean()}
    statistic = stats.goodness_of_fit(family, values, known_params=at, n_mc_samples=1).statistic
    np.random.seed(1)
    p_value = stats.goodness_of_fit(family, values, known_params=known, n_mc_samples=499).pvalue
    found = fit.goodness()
    assert (found.test, found.df) == ("anderson-darling", None)
    assert found.statistic == pytest.approx(statistic, rel=1e-8)
    assert found.p_value == pytest.approx(p_value, abs=0.01 + 0.16 * np.sqrt(p_value * (1 - p_value)))


def test_pearson_merges_cells_and_agrees_with_scipy():
    ages, counts = np.arange(0.0, 80, 10), [2, 9, 21, 14, 0, 8, 1]
    fit = reltui.fit_life(ages[:-1], end=ages[1:], counts=counts)
    found = fit.goodness()
    edges = [0, 20, 30, 40, np.inf]
    expected = 55 * np.diff(stats.weibull_min.cdf(edges, fit.law.shape, scale=fit.law.scale))
    reference = stats.chisquare([11, 21, 14, 9], expected, ddof=2)
    assert (found.test, found.df, found.cells.end.tolist()) == ("pearson", 1, edges[1:])
    assert (found.statistic, found.p_value) == pytest.approx(tuple(reference), rel=1e-9)


def test_pearson_is_not_used_on_units_that_entered_late():
    """Its expected counts are those of units watched from new."""
    ages, counts = np.arange(10.0, 70, 10), [20, 30, 30, 20, 10]
    late = reltui.fit_life(ages[:-1], end=ages[1:], counts=counts, entry=[10] * 5)
    assert pearson_cells(late.data, late.law) is None
    assert pearson_cells(reltui.fit_life(ages[:-1], end=ages[1:], counts=counts).data, late.law) is not None


@pytest.mark.parametrize("law", ["weibull", "normal", "loglogistic", "rayleigh"])
@pytest.mark.parametrize("design", BLURRED)
def test_the_refit_of_many_finds_the_fit_of_one(design, law):
    data = design(LIVES, np.random.default_rng(1)).data
    fit = reltui.fit_life(data.start, law=law, end=data.end, entry=data.entry)
    location, spread = fit.peak.location, fit.peak.spread
    away = Line(fit.family, location + spread, spread if law == "rayleigh" else 1.5 * spread)
    with np.errstate(all="ignore"):
        (a,), (b,), (found,) = refit(away.observed(data), fit.family)
    assert found
    assert (away.location + away.spread * a / b, away.spread / b) == pytest.approx((location, spread), rel=1e-4)


def test_the_censored_statistic_is_anderson_darling_on_complete_data():
    fit, grid = reltui.fit_life(LIVES, law="lognormal"), log_odds_grid(40)
    with np.errstate(all="ignore"):
        excess = excess_failures(line_of(fit).observed(fit.data), fit.family.standard, 40, grid)
    assert distance(excess, 40, grid)[0] == pytest.approx(fit.goodness().statistic, rel=0.1)


@pytest.mark.parametrize("design", BLURRED)
def test_the_excess_is_the_sum_of_each_units_chance_to_have_failed(design):
    fit, grid = design(LIVES, np.random.default_rng(2)), log_odds_grid(40)
    data, q = fit.data, stats.logistic.cdf(grid)[:, None]
    low, high, entry = stats.weibull_min.cdf([data.start, data.end, data.entry], fit.law.shape, scale=fit.law.scale)
    with np.errstate(all="ignore"):
        by_unit = np.clip((q - low) / (high - low), 0, 1) - np.clip((q - entry) / (1 - entry), 0, 1)
        excess = excess_failures(line_of(fit).observed(data), fit.family.standard, data.units, grid)
    assert excess[0] == pytest.approx(by_unit.sum(axis=1), abs=1e-6)


@pytest.mark.parametrize("design", BLURRED)
def test_simulated_samples_are_censored_like_the_data(design):
    random = np.random.default_rng(5)
    fit = design(100 * random.weibull(2, 300), random)
    with np.errstate(all="ignore"):
        samples = design_of(fit.data, 300, random).simulate(line_of(fit), 50, random)
        observed = line_of(fit).observed(fit.data)
    for made, seen in zip(samples.kinds, observed.kinds, strict=True):
        assert made.weight.sum() / 50 == pytest.approx(seen.weight.sum(), abs=15)


@pytest.mark.parametrize("design", BLURRED)
def test_two_populations_are_rejected_and_one_is_not(design):
    random = np.random.default_rng(8)
    mixed = np.append(40 * random.weibull(4, 300), 150 * random.weibull(8, 300))
    assert design(mixed, random).goodness().rejected
    assert design(100 * random.weibull(2, 600), random).goodness().p_value > 0.01


def test_counts_the_order_of_rows_and_the_unit_change_nothing():
    times, counts = LIVES[:20], np.arange(20) % 3 + 1
    once = reltui.fit_life(times, times < 120, counts=counts).goodness()
    spelled = np.repeat(times, counts)[::-1]
    again = reltui.fit_life(spelled * 1e9, spelled < 120).goodness()
    assert (again.statistic, again.p_value) == pytest.approx((once.statistic, once.p_value))


def test_huge_counts_are_not_expanded():
    fit = reltui.fit_life([*LIVES, 4000], [True] * 40 + [False], counts=[1] * 40 + [10**12])
    assert fit.goodness().rejected


def test_long_data_are_tested_on_a_part_that_keeps_rare_failures():
    lives = np.random.default_rng(4).weibull(2, 100_000)
    assert 3500 < reltui.fit_life(lives).goodness().units < 4500
    rare = reltui.fit_life(np.minimum(lives, 0.02), lives < 0.02).goodness()
    assert rare.units > 95_000
    assert not rare.rejected


@pytest.mark.parametrize(
    ("fit", "why"),
    [
        (lambda: reltui.fit_life([5, 6], [0, 0]), "no estimate"),
        (lambda: reltui.fit_life([5, 6, 9], [1, 1, 0]), "at least 3 failures"),
        (lambda: reltui.fit_life([0, 5, 9], end=[5, 9, np.inf], counts=[20, 30, 40]), "so few ages"),
        (lambda: reltui.fit_life([1, 2, 3, 4], counts=[900, 2000, 1500, 400]), "as intervals"),
        (lambda: reltui.fit_life(LIVES + 300, law="weibull3"), "Weibull 3P"),
    ],
)
def test_no_test_has_a_reason(fit, why):
    found = fit().goodness()
    assert (found.test, found.p_value, found.rejected) == (None, None, False)
    assert why in found.reason
