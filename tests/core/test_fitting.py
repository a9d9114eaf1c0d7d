import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import reltui
from reltui.core.laws import LAWS
from reltui.core.life.data import life_data
from reltui.core.life.fit import FITTED_LAWS, rank_laws
from reltui.core.life.nonparametric import kaplan_meier, turnbull
from tests.references import DISTRIBUTIONS, life_log_likelihood

BEARINGS = np.loadtxt(reltui.example("bearings").splitlines()[2:], delimiter=",", usecols=0)
DROP = stats.chi2.ppf(0.95, 1) / 2
PLAIN_LAWS = [law for law in FITTED_LAWS if law in LAWS]


def mixed(seed, size=40, truncated=True):
    """Exact, suspended, left-censored and interval rows, with counts and some entry ages."""
    random = np.random.default_rng(seed)
    lives, kind = 20 + 100 * random.weibull(2, size), random.integers(5, size=size)
    start = np.select([kind == 2, kind == 3, kind == 4], [0.8 * lives, 0.0, 0.7 * lives], lives)
    end = np.select([kind == 2, kind > 2], [np.inf, 1.3 * lives], lives)
    return (
        start,
        end,
        random.integers(1, 4, size).astype(float),
        (random.random(size) < 0.3 * truncated) * lives * 0.4,
    )


def fitted(rows, law, **settings):
    start, end, count, entry = rows
    return reltui.fit_life(start, law=law, end=end, counts=count, entry=entry, **settings)


def estimates(fit):
    return {name: fit.parameters[name] for name in fit.standard_errors if (fit.name, name) != ("exponential", "mean")}


def derivatives(function, values):
    """The gradient and the Hessian by central differences, in relative steps."""
    size, h = len(values), 1e-4
    steps = np.eye(size) * h * values
    gradient = [(function(values + s / 100) - function(values - s / 100)) / (h / 50) for s in steps]
    hessian = [
        [sum(i * j * function(values + i * s + j * u) for i in (1, -1) for j in (1, -1)) / (4 * h * h) for u in steps]
        for s in steps
    ]
    return np.array(gradient), np.array(hessian)


def assert_is_the_maximum(fit, rows, tolerance=1e-4):
    names, values = list(estimates(fit)), np.array(list(estimates(fit).values()))

    def log_likelihood(x):
        return life_log_likelihood(fit.name, dict(zip(names, x, strict=True)), *rows)

    gradient, hessian = derivatives(log_likelihood, values)
    assert fit.log_likelihood == pytest.approx(log_likelihood(values), rel=1e-10)
    assert np.abs(np.linalg.solve(hessian, gradient)).max() < 1e-7
    errors = np.abs(values) * np.sqrt(np.diag(np.linalg.inv(-hessian)))
    assert [fit.standard_errors[name] for name in names] == pytest.approx(errors, rel=tolerance)


@pytest.mark.parametrize("law", PLAIN_LAWS)
@pytest.mark.parametrize("seed", range(4))
def test_the_score_is_zero_and_the_errors_are_the_observed_ones(law, seed):
    rows = mixed(seed, truncated=seed % 2)
    assert_is_the_maximum(fitted(rows, law), rows)


@pytest.mark.parametrize("law", [*PLAIN_LAWS, "weibull3"])
def test_exact_and_suspended_rows(law):
    rows = np.minimum(BEARINGS, 110), np.where(BEARINGS < 110, BEARINGS, np.inf), np.ones(23), np.zeros(23)
    assert_is_the_maximum(fitted(rows, law), rows, 1e-3)


def test_the_three_parameter_weibull_on_mixed_rows():
    rows = mixed(3, 200)
    assert_is_the_maximum(fitted(rows, "weibull3"), rows, 1e-3)


def test_the_normal_deviation_divides_by_n():
    assert reltui.fit_life(BEARINGS, law="normal").law.sd == pytest.approx(BEARINGS.std(), rel=1e-12)


@given(st.integers(0, 10**6), st.sampled_from(PLAIN_LAWS), st.integers(-12, 15))
def test_the_unit_the_order_and_repeating_rows_change_nothing(seed, law, power):
    start, end, count, entry = rows = mixed(seed, 25, truncated=seed % 2)
    order = np.random.default_rng(seed).permutation(np.repeat(np.arange(25), count.astype(int)))
    fit, unit = fitted(rows, law), 10.0**power
    other = fitted((start[order] * unit, end[order] * unit, None, entry[order] * unit), law)
    assert other.law.time_at([0.9, 0.2]) / unit == pytest.approx(fit.law.time_at([0.9, 0.2]), rel=1e-8)
    assert np.divide(other.time_bounds(0.5), unit) == pytest.approx(fit.time_bounds(0.5), rel=1e-6)


def best_with(fit, rows, held, start):
    """The highest log-likelihood over the parameters that `held` leaves free."""
    found = optimize.minimize(
        lambda x: -life_log_likelihood(fit.name, held(*x), *rows),
        start,
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-11},
    )
    return -found.fun


@pytest.mark.parametrize("law", ["weibull", "loglogistic", "lognormal", "normal"])
def test_likelihood_bounds_are_where_the_profile_has_fallen(law):
    rows = mixed(7, 15)
    fit = fitted(rows, law)
    (first, one), (second, other) = estimates(fit).items()
    for bound in fit.bounds()[first]:
        assert fit.log_likelihood - best_with(
            fit, rows, lambda x, b=bound: {first: b, second: x}, [other]
        ) == pytest.approx(DROP, abs=1e-6)
    for bound in fit.bounds()[second]:
        assert fit.log_likelihood - best_with(
            fit, rows, lambda x, b=bound: {first: x, second: b}, [one]
        ) == pytest.approx(DROP, abs=1e-6)

    def through(time, p):
        if law == "normal":
            return lambda sd: {"mean": time - sd * stats.norm.isf(p), "sd": sd}
        if law == "lognormal":
            return lambda sigma: {"mu": math.log(time) - sigma * stats.norm.isf(p), "sigma": sigma}
        return lambda shape: {"shape": shape, "scale": time / DISTRIBUTIONS[law](shape, 1).isf(p)}

    points = [(time, 0.9) for time in fit.time_bounds(0.9)] + [(80, p) for p in fit.reliability_bounds(80)]
    for point in points:
        assert fit.log_likelihood - best_with(
            fit, rows, through(*point), [one if first == "shape" else other]
        ) == pytest.approx(DROP, abs=1e-6)


def test_three_parameter_bounds_profile_over_the_location():
    lives = 50 + 100 * np.random.default_rng(2).weibull(2.5, 80)
    rows, fit = (lives, lives, np.ones(80), np.zeros(80)), reltui.fit_life(lives, law="weibull3")
    shape, scale, location = estimates(fit).values()
    bounds = fit.bounds()
    held = [(lambda s, g, b=b: {"shape": b, "scale": s, "location": g}, [scale, location]) for b in bounds["shape"]]
    held += [(lambda k, s, b=b: {"shape": k, "scale": s, "location": b}, [shape, scale]) for b in bounds["location"]]
    held += [
        (
            lambda k, g, t=t: {"shape": k, "scale": (t - g) / (-math.log(0.9)) ** (1 / k), "location": g},
            [shape, location],
        )
        for t in fit.time_bounds()
    ]
    assert [fit.log_likelihood - best_with(fit, rows, *pair) for pair in held] == pytest.approx([DROP] * 6, abs=1e-4)


def test_wald_bounds_are_symmetric_in_the_logarithm():
    fit = reltui.fit_life(BEARINGS)
    for name in ("shape", "scale"):
        factor = math.exp(stats.norm.ppf(0.95) * fit.standard_errors[name] / fit.parameters[name])
        assert fit.bounds(0.9, "wald")[name] == pytest.approx(
            (fit.parameters[name] / factor, fit.parameters[name] * factor)
        )


def test_a_bound_that_the_data_do_not_set_is_open():
    # Two inspections that barely differ: any spread, however wide, fits almost as well.
    fit = reltui.fit_life([0, 10, 0, 20], end=[10, np.inf, 20, np.inf], counts=[1, 9, 2, 8])
    assert (fit.bounds()["shape"][0], fit.bounds()["scale"][1], fit.time_bounds()) == (
        0,
        math.inf,
        (0, math.inf),
    )


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"times": [5, 9], "failed": [0, 0]}, "No unit failed"),
        ({"times": [7, 7, 7]}, "one age"),
        ({"times": [3, 5, 9], "failed": [0, 0, 1]}, "longest time"),
        ({"times": [10], "end": [20], "counts": [9]}, "every interval"),
        ({"times": [0, 10], "end": [10, np.inf]}, "every interval"),
        ({"times": [0, 0], "end": [10, 20]}, "no lower limit"),
        ({"times": [0, 20], "end": [10, np.inf]}, "no older"),
        ({"times": [10.1, 10.2, 10.4, 11, 15, 400, 9e5], "entry": [10] * 7}, "no peak"),
    ],
)
def test_no_maximum_is_said_and_no_number_is_given(arguments, reason):
    for law in ("weibull", "normal", "lognormal", "loglogistic"):
        fit = reltui.fit_life(law=law, **arguments)
        assert (fit.status, fit.law, fit.bounds(), fit.time_bounds()) == ("no_estimate", None, {}, None)
        assert reason in fit.reason


def test_one_failure_with_later_suspensions_has_a_maximum():
    rows = np.array([40.0, 30, 65, 80]), np.array([40, np.inf, np.inf, np.inf]), np.ones(4), np.zeros(4)
    assert_is_the_maximum(fitted(rows, "weibull"), rows)


def test_the_three_parameter_weibull_says_when_it_has_no_interior_maximum():
    assert "first failure" in reltui.fit_life([50.2, 50.9, 53, 60, 85, 170, 400], law="weibull3").reason
    assert "location is 0" in reltui.fit_life([20, 70, 85, 92, 96, 99, 100], law="weibull3").reason


def test_a_location_at_a_corner_has_likelihood_bounds_but_no_standard_errors():
    start, end = np.arange(100.0, 600, 100), np.array([200, 300, 400, 500, np.inf])
    for counts in ([30, 25, 18, 11, 16], [60, 15, 8, 5, 12]):
        rows = start, end, np.array(counts, dtype=float), np.zeros(5)
        fit = fitted(rows, "weibull3")
        best = best_with(fit, rows, lambda k, s: {"shape": k, "scale": s, "location": 100}, [1, 200])
        assert (fit.law.location, fit.log_likelihood) == pytest.approx((100, best), rel=1e-4)
        assert (fit.standard_errors, fit.bounds(method="wald")) == ({}, {})
        assert fit.bounds()["location"][1] > 105


def test_with_entry_ages_the_highest_of_several_peaks_is_found():
    rows = np.array([99.836, 97.964, 0]), np.array([np.inf, 97.964, 99.9]), np.ones(3), np.array([92.847, 90.889, 0])
    for law, names, start in (
        ("lognormal", ("mu", "sigma"), [4.6, 0.02]),
        ("loglogistic", ("shape", "scale"), [100, 99]),
    ):
        fit = fitted(rows, law)
        assert fit.log_likelihood == pytest.approx(
            best_with(fit, rows, lambda *x, n=names: dict(zip(n, x, strict=True)), start)
        )


def test_bounds_towards_a_limit_that_late_entries_allow_are_open():
    fit = reltui.fit_life([101, 96], entry=[97, 91], law="lognormal")
    # As σ grows the law becomes Pareto's, whose best log-likelihood is within the drop.
    rate = 2 / math.log(101 / 97 * 96 / 91)
    assert fit.log_likelihood - (2 * math.log(rate) - 2 - math.log(101 * 96)) < DROP
    assert (fit.bounds()["sigma"][1], fit.time_bounds()[0], fit.reliability_bounds(99)[0]) == (math.inf, 0, 0)


def test_one_laws_failure_does_not_end_the_comparison():
    fits = rank_laws(life_data([3, 5, 9], failed=[0, 0, 1]))
    assert {fit.name for fit in fits if fit.law} == {"exponential", "rayleigh"}
    assert fits[0].aicc == pytest.approx(2 - 2 * fits[0].log_likelihood + 4)


def test_weibayes_with_and_without_failures():
    assert reltui.fit_life([10, 20, 30], [1, 0, 0], shape=2).law.scale == pytest.approx(math.sqrt(1400))
    assert reltui.fit_life([10, 20, 30], [0, 0, 0], shape=2).least_scale(0.9) == pytest.approx(
        math.sqrt(1400 / math.log(10))
    )


def test_a_suspension_at_zero_adds_nothing_and_a_failure_there_is_refused():
    assert reltui.fit_life([0, 3, 5, 9], [0, 1, 1, 1], "normal").law.mean == pytest.approx(17 / 3)
    for times, named in (([4, 0], r"row 2.*zero"), ([-1, 4], r"row 1.*negative"), ([4, math.nan], "row 2")):
        with pytest.raises(reltui.InputError, match=named):
            reltui.fit_life(times)


def test_a_very_narrow_interval_is_as_good_as_an_exact_time():
    narrow = reltui.fit_life(BEARINGS, end=BEARINGS * (1 + 1e-11))
    assert narrow.standard_errors == pytest.approx(reltui.fit_life(BEARINGS).standard_errors, rel=1e-8)


def test_rank_regression_uses_johnsons_ranks():
    # By hand, with the failure at 30 before the suspension at 30: n = 6.
    ranks = [1, 1 + 6 / 5, 2.2 + 4.8 / 3, 3.8 + 3.2 / 2]
    x, y = np.log([10, 30, 50, 50]), np.log(-np.log(1 - (np.array(ranks) - 0.3) / 6.4))
    arguments = {"times": [30, 10, 20, 30, 50], "failed": [0, 1, 0, 1, 1], "counts": [1, 1, 1, 1, 2]}
    on_rank, on_time = stats.linregress(y, x), stats.linregress(x, y)
    rrx, rry = (reltui.fit_life(**arguments, method=method).law for method in ("rrx", "rry"))
    assert (rrx.shape, rrx.scale) == pytest.approx((1 / on_rank.slope, math.exp(on_rank.intercept)))
    assert (rry.shape, rry.scale) == pytest.approx((on_time.slope, math.exp(-on_time.intercept / on_time.slope)))


def test_rank_regression_on_large_counts_needs_no_expansion():
    times, counts = [10, 20, 40], [300_000, 500_000, 200_000]
    heights = np.log(-np.log(1 - (np.arange(1, 1_000_001) - 0.3) / 1_000_000.4))
    slope = stats.linregress(heights, np.log(np.repeat(times, counts))).slope
    assert reltui.fit_life(times, counts=counts, method="rrx").law.shape == pytest.approx(1 / slope, rel=1e-7)
    assert reltui.fit_life(times, counts=np.multiply(counts, 10**4), method="rrx").law.shape == pytest.approx(
        1 / slope, rel=1e-3
    )


def test_kaplan_meier_agrees_with_scipy():
    times, failed = np.round(BEARINGS, -1), np.arange(23) % 3 > 0
    ours, theirs = (
        kaplan_meier(life_data(times, failed=failed), 0.95),
        stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).sf,
    )
    assert ours.reliability == pytest.approx(theirs.evaluate(ours.time))
    with np.errstate(all="ignore"), pytest.warns(RuntimeWarning):
        band = theirs.confidence_interval(method="log-log")
    assert ours.lower == pytest.approx(band.low.evaluate(ours.time)[:-1])
    assert ours.upper == pytest.approx(band.high.evaluate(ours.time)[:-1])


def test_late_entries_join_the_risk_set_when_they_enter():
    data = life_data([2, 4, 5, 6], failed=[1, 1, 1, 0], entry=[0, 0, 3, 4])
    assert kaplan_meier(data, 0.95).reliability == pytest.approx([1 / 2, 1 / 4, 1 / 8])
    assert turnbull(data).reliability[:3] == pytest.approx([1 / 2, 1 / 4, 1 / 8])


def test_turnbull_agrees_with_plain_self_consistency():
    random = np.random.default_rng(5)
    start = random.integers(0, 12, 60).astype(float)
    end = np.where(random.random(60) < 0.2, np.inf, start + random.integers(1, 6, 60))
    cells = np.arange(0.5, 18)
    holds, mass = (start[:, None] < cells) & (cells < end[:, None]), np.full(18, 1 / 18)
    for _ in range(30_000):
        mass = (holds * mass / (holds @ mass)[:, None]).mean(axis=0)
    found = turnbull(life_data(start, end=end))
    assert found.converged
    assert found.reliability == pytest.approx([mass[cells > time].sum() for time in found.end], abs=1e-6)


ROW = st.tuples(
    st.floats(1e-3, 1e4) | st.integers(1, 5),
    st.sampled_from([1, 1, 1.5, math.inf, 0]),
    st.sampled_from([1, 1, 3, 1e9]),
    st.sampled_from([0, 0, 0.5]),
)


@given(st.lists(ROW, min_size=1, max_size=7), st.sampled_from(FITTED_LAWS))
def test_any_rows_give_bounds_around_an_estimate_or_a_reason(rows, law):
    time, reach, count, late = np.array(rows, dtype=float).T
    fit = fitted((np.where(reach, time, 0), time * np.maximum(reach, 1), count, late * time), law)
    assert fit.reason or math.isfinite(fit.log_likelihood)
    for name, (low, high) in fit.bounds().items():
        assert low - 1e-9 * abs(low) <= fit.parameters[name] <= high + 1e-9 * abs(high)
