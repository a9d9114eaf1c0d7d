"""Accelerated fits against a likelihood written with scipy.stats, and maximised by a general optimiser."""

import numpy as np
import pytest
from scipy import optimize, stats

from reltui import InputError, fit_accelerated

STANDARD = {"weibull": stats.gumbel_l, "lognormal": stats.norm, "exponential": stats.gumbel_l}
USE = {"celsius": 50, "volts": 8}


def x_of(celsius, volts):
    """Measured from the use level, so that the intercept is the location in use."""
    heat = (1 / (celsius + 273.15) - 1 / 323.15) / 8.617333262e-5
    return np.column_stack([np.ones(len(heat)), heat, np.log(volts / 8)])


def sample(seed, kind, size=60):
    random = np.random.default_rng(seed)
    celsius, volts = np.resize([80.0, 100.0, 120.0], size), np.resize([10.0, 15.0], size)
    life = np.exp(x_of(celsius, volts) @ [9, 0.4, -1.5]) * random.weibull(1.7, size)
    start, end, entry = np.minimum(life, 1500), np.where(life < 1500, life, np.inf), np.zeros(size)
    if kind == "mixed":
        inspected = (life < 1500) & (random.random(size) < 0.6)
        start[inspected] = life[inspected] // 250 * 250
        end[inspected] = start[inspected] + 250
        entry = np.where(random.random(size) < 0.4, start * random.random(size) / 2, 0)
    if kind == "seen once":
        seen = random.uniform(100, 2000, size)
        start, end = np.where(life < seen, 0, seen), np.where(life < seen, seen, np.inf)
    return start, end, random.integers(0, 3, size), entry, celsius, volts


def log_likelihood(law, data, location, sigma):
    start, end, counts, entry = data[:4]
    standard = STANDARD[law]
    with np.errstate(all="ignore"):
        low, high, entered = ((np.log(t) - location) / sigma for t in (start, end, entry))
        between = np.log(standard.sf(low) - standard.sf(high))
        terms = np.where(start == end, standard.logpdf(low) - np.log(sigma * start), between) - standard.logsf(entered)
    return np.nan_to_num(counts[counts > 0] @ terms[counts > 0], nan=-1e9, neginf=-1e9)


def best(function, start):
    found = optimize.minimize(lambda free: -function(free), start, method="BFGS", options={"gtol": 1e-4})
    return -found.fun, found.x


def fitted(law, data):
    start, end, counts, entry, celsius, volts = data
    stress = {"celsius": ("arrhenius", celsius), "volts": ("power", volts)}
    return fit_accelerated(start, law=law, end=end, counts=counts, entry=entry, stress=stress, use=USE)


@pytest.mark.parametrize("law", STANDARD)
@pytest.mark.parametrize(("seed", "kind"), [(1, "exact"), (2, "mixed"), (3, "mixed"), (4, "seen once")])
def test_the_maximum_is_an_independent_optimisers(law, seed, kind):
    data = sample(seed, kind)
    x, fit = x_of(*data[4:]), fitted(law, data)
    value, found = best(
        lambda v: log_likelihood(law, data, x @ v[:3], 1 if law == "exponential" else np.exp(v[3])), [9, 0.4, -1.5, 0]
    )
    assert fit.log_likelihood == pytest.approx(value, abs=1e-6)
    assert [*fit.coefficients.values(), np.log(fit.sigma)] == pytest.approx(found[1:], abs=2e-3)


@pytest.mark.parametrize(("law", "kind"), [("weibull", "mixed"), ("lognormal", "exact"), ("weibull", "seen once")])
def test_at_each_bound_the_best_likelihood_is_down_by_half_chi_square(law, kind):
    data = sample(5, kind, 90)
    x, fit, standard = x_of(*data[4:]), fitted(law, data), STANDARD[law]
    floor = fit.log_likelihood - stats.chi2.ppf(0.95, 1) / 2
    slopes = [*fit.coefficients.values(), np.log(fit.sigma)]

    def through(time, z):
        def held(v):
            return log_likelihood(law, data, x @ [np.log(time) - z * np.exp(v[2]), *v[:2]], np.exp(v[2]))

        return best(held, slopes)[0]

    def holding(energy):
        start = [9 + (slopes[0] - energy) * x[:, 1].mean(), *slopes[1:]]
        return best(lambda v: log_likelihood(law, data, x @ [v[0], energy, v[1]], np.exp(v[2])), start)[0]

    found = [through(time, standard.isf(0.9)) for time in fit.time_bounds(0.9)]
    found += [through(2000, standard.isf(p)) for p in fit.reliability_bounds(2000)]
    found += [holding(energy) for energy in fit.bounds()["celsius"]]
    assert found == pytest.approx([floor] * 6, abs=1e-4)
    assert fit.time_bounds(0.9, 0.95, "lower") == (pytest.approx(fit.time_bounds(0.9, 0.9)[0]), np.inf)


def test_the_checks_are_those_of_free_locations_and_free_spreads():
    data = sample(6, "mixed", 120)
    fit, level = fitted("weibull", data), np.arange(120) % 6
    one, found = best(lambda v: log_likelihood("weibull", data, v[level], np.exp(v[6])), [7] * 6 + [0])
    start = [*found[:6], *[found[6]] * 6]
    own, _ = best(lambda v: log_likelihood("weibull", data, v[level], np.exp(v[6 + level])), start)
    relation, shape = fit.checks["relation"], fit.checks["same_shape"]
    assert (relation.statistic, relation.df) == (pytest.approx(2 * (one - fit.log_likelihood), abs=1e-4), 3)
    assert (shape.statistic, shape.df) == (pytest.approx(2 * (own - one), abs=1e-4), 5)
    assert shape.p_value == pytest.approx(stats.chi2.sf(shape.statistic, 5))


def linear(start, end, law="weibull", **stresses):
    stress = {name: ("linear", values) for name, values in stresses.items()}
    return fit_accelerated(start, law=law, end=end, stress=stress, use=dict.fromkeys(stress, 0))


INF = np.inf


@pytest.mark.parametrize(
    ("start", "end", "stresses", "why"),
    [
        ([5, 6], [INF, INF], {"a": [1, 2]}, "No unit failed"),
        ([5, 6, 7], [5, 6, 7], {"a": [1, 1, 1]}, "tested at one level of a"),
        ([5, 6, 9, 9], [5, 6, INF, INF], {"a": [2, 2, 1, 3]}, "only one level of a"),
        ([5, 6, 7, 9], [5, 6, 7, 9], {"a": [1, 1, 2, 2], "b": [3, 3, 7, 7]}, "change together"),
        ([5, 6, 7, 9, 9], [5, 6, 7, 9, INF], {"a": [1, 1, 2, 2, 1], "b": [3, 3, 7, 7, 7]}, "separate"),
        ([9, 0, 0], [INF, 9, 9], {"a": [1, 2, 3]}, "separate"),
        ([8, 4, 2, 3], [8, 4, 2, INF], {"a": [1, 2, 3, 2]}, "spread has no estimate"),
        ([0, 9, 0, 8], [2, INF, 3, INF], {"a": [1, 1, 2, 2]}, "no older"),
    ],
)
@pytest.mark.parametrize("law", ["weibull", "lognormal"])
def test_data_with_no_maximum_say_why(law, start, end, stresses, why):
    fit = linear(start, end, law, **stresses)
    assert (fit.status, fit.law, fit.bounds(), fit.time_bounds()) == ("no_estimate", None, {}, None)
    assert why in fit.reason


def test_one_failure_off_the_line_is_enough_for_a_spread():
    times = [8, 5, 2]
    residuals = np.log(times) - np.polyval(np.polyfit([1, 2, 3], np.log(times), 1), [1, 2, 3])
    assert linear(times, times, "lognormal", a=[1, 2, 3]).sigma == pytest.approx(residuals.std())


def test_a_level_without_failures_is_tested_only_where_the_line_expects_some():
    times, ends = [80, 90, 100, 8, 9, 10], [80, 90, 100, 8, 9, 10, INF]
    assert linear([*times, 1], ends, a=[1, 1, 1, 3, 3, 3, 2]).checks["relation"].df is None
    surprise = linear([*times, 500], ends, a=[1, 1, 1, 3, 3, 3, 2]).checks["relation"]
    assert surprise.df == 1 and surprise.p_value < 0.001


@pytest.mark.parametrize(
    ("stress", "use", "why"),
    [
        ({"a": ("power", [1, 0])}, {"a": 1}, "row 2: a power relation needs a stress above 0"),
        ({"a": ("arrhenius", [1, 2])}, {"a": -300}, "absolute zero"),
        ({"a": ("linear", [1, np.nan])}, {"a": 1}, "row 2"),
        ({"a": ("linear", [1, 2, 3])}, {"a": 1}, "stress"),
        ({"a": ("eyring", [1, 2])}, {"a": 1}, "arrhenius, power, linear"),
        ({"a": ("linear", [1, 2])}, {"b": 1}, "each stress"),
        ({}, {}, "1 to 8"),
    ],
)
def test_bad_arguments_are_refused(stress, use, why):
    with pytest.raises(InputError, match=why):
        fit_accelerated([5, 6], stress=stress, use=use)
