import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, stats

import reltui
from tests.core.test_fitting import DROP, assert_is_the_maximum, fitted, mixed
from tests.references import life_log_likelihood
from tests.report.test_fit_headline import SIX, report, said


@pytest.mark.parametrize("shape", [0.05, 0.7, 3, 80, 1e6])
def test_a_complete_sample_agrees_with_scipy(shape):
    lives = np.random.default_rng(1).gamma(shape, 50, 40)
    expected, _, scale = stats.gamma.fit(lives, floc=0)
    law = reltui.fit_life(lives, law="gamma").law
    assert (law.shape, law.scale) == pytest.approx((expected, scale), rel=1e-6)


@pytest.mark.parametrize("shape", [0.3, 2, 60])
@pytest.mark.parametrize("inspected", [False, True])
def test_long_data_are_binned_without_loss(shape, inspected):
    random, size = np.random.default_rng(2), 30_000
    lives, stops = random.gamma(shape, 50, (2, size))
    start, end = np.minimum(lives, stops), np.where(lives < stops, lives, np.inf)
    if inspected:
        start, end = start * random.choice([0, 0.9, 0.99], size, p=[0.1, 0.5, 0.4]), end * 1.05
    rows = start, end, random.integers(1, 4, size).astype(float), start * random.choice([0, 0.8], size)
    assert_is_the_maximum(fitted(rows, "gamma"), rows, 2e-3)


def test_many_rows_from_a_few_inspections():
    start = np.floor(np.random.default_rng(3).gamma(3, 1, 3000))
    rows = np.minimum(start, 6), np.where(start < 6, start + 1, np.inf), np.ones(3000), np.zeros(3000)
    assert_is_the_maximum(fitted(rows, "gamma"), rows, 1e-3)


def test_likelihood_bounds_are_where_the_profile_has_fallen():
    rows = mixed(1)
    fit = fitted(rows, "gamma")

    def fall(held, guess):
        found = optimize.minimize_scalar(
            lambda x: -life_log_likelihood("gamma", held(guess * np.exp(x)), *rows), bounds=(-1, 1), method="bounded"
        )
        return fit.log_likelihood + found.fun

    def through(time, p):
        return fall(lambda k: {"shape": k, "scale": time / stats.gamma.isf(p, k)}, fit.law.shape)

    falls = [fall(lambda s, k=k: {"shape": k, "scale": s}, fit.law.scale) for k in fit.bounds()["shape"]]
    falls += [through(time, 0.9) for time in fit.time_bounds()]
    falls += [through(80, p) for p in fit.reliability_bounds(80)]
    assert falls == pytest.approx([DROP] * 6, abs=1e-4)


def test_wald_bounds_are_in_the_logarithm():
    fit = fitted(mixed(1), "gamma")
    reach = stats.norm.isf(0.025) * fit.standard_errors["shape"] / fit.law.shape
    assert fit.bounds(method="wald")["shape"] == pytest.approx(fit.law.shape * np.exp([-reach, reach]), rel=1e-6)


@pytest.mark.parametrize(
    ("times", "failed", "method", "reason"),
    [
        ([5, 6], [0, 0], "mle", "No unit failed"),
        ([5, 5, 5], [1, 1, 1], "mle", "one age"),
        ([1, 2, 4], [1, 1, 1], "rrx", "Use maximum likelihood"),
    ],
)
def test_no_estimate_has_a_reason(times, failed, method, reason):
    fit = reltui.fit_life(times, failed, "gamma", method=method)
    assert fit.law is None
    assert reason in fit.reason


def test_a_gamma_fit_does_not_import_scipy():
    code = "import reltui, sys; reltui.fit_life([1, 2, 4, 5], [1, 1, 1, 0], 'gamma').time_bounds(); print(*sys.modules)"
    assert "scipy" not in subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_the_verdict_claims_ageing_only_if_the_bounds_on_the_shape_do():
    assert report(SIX, law="gamma", confidence="0.999").verdict == "The data allow a constant failure rate"
    assert "rises" in report("time\n" + "90\n100\n104\n115\n97\n" * 8, law="gamma", target="0.5").verdict


def test_rank_regression_points_to_maximum_likelihood_alone():
    words = said(report(SIX, law="gamma", method="rrx"))
    assert "Use maximum likelihood" in words
    assert "Weibayes" not in words


def test_the_plot_draws_a_smooth_curve():
    found = report(SIX, law="gamma")
    law, line = found.subjects[0].law, next(one for one in found.graphs[0].series if one.label == "fit")
    between = (line.x[1:] + line.x[:-1]) / 2
    expected = np.log(-stats.gamma.logsf(10**between, law.shape, scale=law.scale))
    assert np.interp(between, line.x, line.y) == pytest.approx(expected, abs=1e-4)
