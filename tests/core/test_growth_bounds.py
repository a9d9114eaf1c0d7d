"""Bounds on the next MTTF, against profile likelihoods that are written out in full and searched by brute force."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import reltui
from reltui.core.growth.fit import MODELS

INTERVALS = np.array([12, 25, 9, 41, 33, 60, 22, 50, 15, 70, 48, 31, 85, 20, 110, 64, 40, 95, 150, 72.0])
SLIGHT = np.array([12, 25, 9, 41, 33, 20, 22, 50, 15, 30, 48, 31.0])
# For each Poisson process, m(t) and its slope but for a factor, with time in test lengths.
CURVES = {
    "goel-okumoto": (lambda t, b: -np.expm1(-b * t), lambda t, b: b * np.exp(-b * t)),
    "delayed-s": (lambda t, b: stats.gamma.cdf(b * t, 2), lambda t, b: b * b * t * np.exp(-b * t)),
    "musa-okumoto": (lambda t, b: np.log1p(b * t), lambda t, b: b / (1 + b * t)),
    "crow-amsaa": (lambda t, b: t**b, lambda t, b: b * t ** (b - 1)),
}


def of_times(model, intervals, failure_free):
    """The log-likelihood of a next MTTF, at each of a column of values of the other parameter."""
    end, to_come = intervals.sum() + failure_free, len(intervals) - np.arange(len(intervals))

    def log_likelihood(mttf, b):
        if model in CURVES:
            mean, slope = CURVES[model]
            factor = end / mttf / slope(1, b)
            return np.log(factor * slope(intervals.cumsum() / end, b) / end).sum(1) - (factor * mean(1, b))[:, 0]
        rates = (1 + b * to_come if model == "jm" else b ** (to_come / 10)) / mttf
        return (np.log(rates) - rates * intervals).sum(1) - failure_free / mttf

    return log_likelihood


def deviance(log_likelihood, fit, mttf):
    logs = np.linspace(-16, 5, 400)
    with np.errstate(all="ignore"):
        best = np.nanargmax(log_likelihood(mttf, np.exp(logs)[:, None]))
    near = logs[max(best - 1, 0)], logs[min(best + 1, 399)]
    found = optimize.minimize_scalar(lambda x: -log_likelihood(mttf, np.exp([[x]]))[0], bounds=near)
    return 2 * (fit.log_likelihood + found.fun)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("intervals", "failure_free", "level"), [(INTERVALS, 0, 0.7), (SLIGHT, 20, 0.8)])
def test_the_deviance_at_each_bound_is_the_critical_one(model, intervals, failure_free, level):
    fit = reltui.fit_growth(intervals, model, end=intervals.sum() + failure_free)
    low, high = fit.next_mttf_bounds(level)
    assert low < fit.next_mttf < high
    found = [deviance(of_times(model, intervals, failure_free), fit, mttf) for mttf in (low, high)]
    assert found == pytest.approx([stats.chi2.ppf(level, 1)] * 2, rel=1e-5)


@pytest.mark.parametrize("model", CURVES)
def test_counts_per_period(model):
    counts, (mean, slope) = np.array([9, 12, 7, 5, 6, 2, 3, 1]), CURVES[model]

    def log_likelihood(mttf, b):
        expected = np.diff(mean(np.arange(9) / 8, b)) * 8 / mttf / slope(1, b)
        return stats.poisson.logpmf(counts, expected).sum(1)

    fit = reltui.fit_growth(np.arange(1, 9), model, counts=counts)
    found = [deviance(log_likelihood, fit, mttf) for mttf in fit.next_mttf_bounds()]
    assert found == pytest.approx([stats.chi2.ppf(0.95, 1)] * 2, rel=1e-5)


def test_where_no_fault_need_be_left_only_the_lower_bound_is_finite():
    intervals = np.array([12, 25, 9, 41, 33, 60, 52, 110, 95, 180, 150, 310.0])
    fit = reltui.fit_growth(intervals)
    low, high = fit.next_mttf_bounds()
    assert (fit.status, high) == ("boundary", math.inf)
    assert deviance(of_times("jm", intervals, 0), fit, low) == pytest.approx(stats.chi2.ppf(0.95, 1), rel=1e-5)


def test_the_bounds_of_the_parameters_name_only_parameters():
    assert list(reltui.fit_growth(INTERVALS).bounds()) == ["N"]


def test_the_range_has_the_model_shown_and_those_near_the_best():
    intervals = np.loadtxt(reltui.example("musa-1").splitlines()[2:])
    jm, geometric = (reltui.fit_growth(intervals, model) for model in ("jm", "geometric"))
    assert geometric.across_models.models == ("geometric", "musa-okumoto")
    assert jm.across_models.models == ("jm", "geometric", "musa-okumoto")
    assert jm.across_models.next_mttf_bounds(0.9) == (geometric.next_mttf_bounds(0.9)[0], jm.next_mttf_bounds(0.9)[1])


def test_a_model_with_no_estimate_has_no_bounds_and_no_place_in_the_range():
    fit = reltui.fit_growth(INTERVALS[::-1])
    assert fit.next_mttf_bounds() is None and "jm" not in fit.across_models.models
    assert reltui.fit_growth([5]).across_models is None
