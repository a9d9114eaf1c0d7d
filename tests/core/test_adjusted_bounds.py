"""r* against exact pivotal bounds, and against its definition worked with scipy and numerical derivatives."""

import math

import numpy as np
import pytest
from scipy import optimize, special, stats

import reltui

INF = math.inf
EIGHT = np.array([31.0, 58, 70, 96, 104, 133, 160, 228])
# start, end, count, entry
SAMPLES = {
    "complete": [(t, t, 1, 0) for t in EIGHT],
    "stopped at a failure": [(31, 31, 1, 0), (58, 58, 2, 0), (70, 70, 1, 0), (96, 96, 1, 0), (96, INF, 5, 0)],
    "stopped at an age": [(31, 31, 1, 0), (58, 58, 2, 0), (70, 70, 1, 0), (96, 96, 1, 0), (110, INF, 5, 0)],
    "every kind": [
        (45, INF, 2, 0),
        (0, 40, 1, 0),
        (60, 90, 3, 20),
        (75, 75, 2, 0),
        (120, 120.0001, 1, 0),
        (52, 52, 1, 30),
        (100, 150, 2, 0),
        (140, INF, 3, 50),
    ],
}
# ln p and the log-density of the standard variable.
STANDARD = {
    "weibull": (lambda z: -np.exp(z), lambda z: z - np.exp(z)),
    "lognormal": (lambda z: special.log_ndtr(-z), lambda z: -z * z / 2),
    "loglogistic": (lambda z: special.log_expit(-z), lambda z: special.log_expit(z) + special.log_expit(-z)),
}
Z10 = {"weibull": math.log(-math.log(0.9)), "lognormal": stats.norm.ppf(0.1), "loglogistic": -math.log(9)}


def fitted(rows, law, **options):
    start, end, count, entry = np.array(rows, float).T
    return reltui.fit_life(start, law=law, end=end, counts=count, entry=entry, **options)


def slopes(f, x, h=1e-3):
    """By five-point differences; the last axis is that of x."""
    steps = h * np.eye(len(x))
    return np.stack([(8 * (f(x + e) - f(x - e)) - f(x + 2 * e) + f(x - 2 * e)) / (12 * h) for e in steps], axis=-1)


def r_star(rows, law, place, held, pivotal, start):
    """In Fraser's form, for x = (the quantity, any other parameter), where `place(x)` is the law's (μ, σ) in ln t."""
    low, high, count, entry = np.array(rows, float).T
    log_p, log_f = STANDARD[law]

    def terms(x, shift=0.0, stretch=1.0):
        mu, sigma = place(x)
        with np.errstate(all="ignore"):
            z1, z2, z0 = ((shift + stretch * np.log(t) - mu) / sigma for t in (low, high, entry))
            between = log_p(z1) + np.log(-np.expm1(log_p(z2) - log_p(z1)))
            # So narrow an interval would lose its digits to the differences.
            return np.where(high - low < 1e-3, log_f((z1 + z2) / 2) - np.log(sigma), between) - log_p(z0)

    def total(x, *moved):
        return count @ terms(x, *moved)

    def best(f, x):
        return optimize.root(lambda x: slopes(f, x), optimize.minimize(lambda x: -f(x), x).x).x

    top = best(total, start)
    there = np.array([held])
    if len(top) > 1:
        there = np.append(held, best(lambda other: total(np.append(held, other)), top[1:]))
    scores = slopes(terms, top)

    def phi(x):
        if pivotal:
            return slopes(lambda moved: total(x, *moved), np.array([0.0, 1.0]))[: len(x)]
        return (count * terms(x)) @ scores

    def information(x):
        return -slopes(lambda x: slopes(total, x), x)

    det = np.linalg.det
    r = np.sign(top[0] - held) * math.sqrt(2 * (total(top) - total(there)))
    q = det(np.column_stack([phi(top) - phi(there), slopes(phi, there)[:, 1:]])) / det(slopes(phi, top))
    q *= math.sqrt(det(information(top)) / det(information(there)[1:, 1:]))
    return r + math.log(q / r) / r


@pytest.mark.parametrize("law", STANDARD)
@pytest.mark.parametrize("name", SAMPLES)
def test_r_star_is_the_critical_value_at_each_bound(name, law):
    rows, pivotal = SAMPLES[name], name in ("complete", "stopped at a failure")
    fit = fitted(rows, law)

    def b10(x):
        return x[0] - Z10[law] * np.exp(x[1]), np.exp(x[1])

    def spread(x):
        return x[1], np.exp(x[0])

    found = [r_star(rows, law, b10, math.log(t), pivotal, [3.5, -0.7]) for t in fit.time_bounds(method="adjusted")]
    assert found == pytest.approx([1.959964, -1.959964], abs=2e-4)
    bounds = fit.bounds(0.9, "adjusted")
    sigmas = bounds["sigma"] if law == "lognormal" else sorted(1 / shape for shape in bounds["shape"])
    found = [r_star(rows, law, spread, math.log(sigma), pivotal, [-0.7, 4.5]) for sigma in sigmas]
    assert found == pytest.approx([1.644854, -1.644854], abs=2e-4)


@pytest.mark.parametrize("name", SAMPLES)
def test_r_star_with_a_fixed_shape(name):
    rows, pivotal = SAMPLES[name], name in ("complete", "stopped at a failure")
    scales = fitted(rows, "weibull", shape=2.5).bounds(method="adjusted")["scale"]
    found = [r_star(rows, "weibull", lambda x: (x[0], 0.4), math.log(scale), pivotal, [4.7]) for scale in scales]
    assert found == pytest.approx([1.959964, -1.959964], abs=2e-4)


@pytest.mark.parametrize("name", SAMPLES)
def test_bounds_on_a_life_and_on_a_reliability_are_one_band(name):
    fit = fitted(SAMPLES[name], "weibull")
    low, high = fit.time_bounds(0.8, method="adjusted")
    assert fit.reliability_bounds(low, method="adjusted")[0] == pytest.approx(0.8)
    assert fit.reliability_bounds(high, method="adjusted")[1] == pytest.approx(0.8)


@pytest.mark.parametrize("confidence", [0.05, 0.45, 0.5, 0.55, 0.9, 0.99])
def test_an_exponential_mean_has_nearly_its_exact_bounds(confidence):
    fit = reltui.fit_life([10, 40, 70, 70], [1, 1, 1, 0], "exponential", counts=[1, 1, 1, 4])
    low, high = 2 * 400 / stats.chi2.ppf([confidence, 1 - confidence], 6)
    assert fit.bounds(confidence, "adjusted", "lower")["mean"] == pytest.approx((low, INF), rel=2e-3)
    assert fit.bounds(confidence, "adjusted", "upper")["mean"] == pytest.approx((0, high), rel=2e-3)


def test_a_normal_law_has_nearly_its_exact_bounds():
    fit, mean, s = reltui.fit_life(EIGHT + 300, law="normal"), EIGHT.mean() + 300, EIGHT.std(ddof=1)
    bounds = fit.bounds(method="adjusted")
    assert bounds["mean"] == pytest.approx(stats.t.interval(0.95, 7, mean, s / 8**0.5), abs=0.02 * s)
    assert bounds["sd"] == pytest.approx(s * np.sqrt(7 / stats.chi2.ppf([0.975, 0.025], 7)), rel=0.02)
    tolerance = mean - s * stats.nct.ppf([0.975, 0.025], 7, stats.norm.ppf(0.9) * 8**0.5) / 8**0.5
    assert fit.time_bounds(method="adjusted") == pytest.approx(tolerance, abs=0.06 * s)
    assert fit.time_bounds()[0] > tolerance[0] + 0.3 * s


def test_counts_are_weights_however_large():
    rows = SAMPLES["every kind"]
    expanded = [(start, end, 1, entry) for start, end, count, entry in rows for _ in range(count)]
    wanted = fitted(expanded, "weibull").time_bounds(method="adjusted")
    assert fitted(rows, "weibull").time_bounds(method="adjusted") == pytest.approx(wanted)
    vast = fitted([(start, end, count * 10**9, entry) for start, end, count, entry in rows], "weibull")
    assert vast.why_not_adjusted is None
    assert vast.time_bounds(method="adjusted") == pytest.approx(vast.time_bounds(), rel=1e-7)


@pytest.mark.parametrize(
    ("rows", "law", "reason"),
    [
        ([(30, 30, 1, 0), (80, INF, 5, 0)], "weibull", "two failures"),
        ([(30, 30, 3, 0), (80, INF, 5, 0)], "weibull", "distinct ages"),
        (
            [(12.5837, INF, 1, 0), (13.7811737, 13.7811737, 1, 0), (13.83545593, 13.83545593, 1, 0.95)],
            "weibull",
            "distinct",
        ),
        ([(30, 60, 4, 0)], "exponential", "distinct ages"),
        (SAMPLES["complete"], "gamma", "a location and a spread"),
    ],
)
def test_what_cannot_be_adjusted_keeps_plain_bounds(rows, law, reason):
    fit = fitted(rows, law)
    assert reason in fit.why_not_adjusted
    assert fit.bounds(method="adjusted") == fit.bounds()


@pytest.mark.parametrize("law", ["weibull", "lognormal", "normal"])
def test_units_inspected_once_have_adjusted_bounds_although_the_spread_may_be_infinite(law):
    rows = [(t, INF, 1, 0) for t in (150, 490, 760)] + [(0, t, 1, 0) for t in (680, 1050, 1140, 1180, 1220)]
    fit = fitted(rows, law)
    low, high = fit.reliability_bounds(0.001, method="adjusted")
    assert 0 <= low < fit.law.reliability(0.001) <= high <= 1
