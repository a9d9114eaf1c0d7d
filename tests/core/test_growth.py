import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import reltui
from reltui.core.growth.annealing import SearchSettings
from reltui.core.growth.fit import MODELS, best_first, fit_model
from reltui.core.growth.history import failure_counts, failure_times, laplace
from reltui.core.growth.jelinski_moranda import JelinskiMoranda
from reltui.core.growth.prediction import predict
from reltui.core.growth.trajectory import optimise, simulate_band
from tests.references import best_trajectory_error

mp.mp.dps = 80
SYSTEM_1, SYSTEM_3 = (np.loadtxt(reltui.example(name).splitlines()[2:]) for name in ("musa-1", "musa-3"))


def simulated(failures, faults, seed):
    return np.random.default_rng(seed).exponential(1 / (0.01 * (faults - np.arange(failures))))


def profile(intervals, faults, failure_free=0):
    """The JM log-likelihood with φ at its best, straight from the definition."""
    n, faults = len(intervals), mp.mpf(faults)
    exposure = sum((faults - j) * mp.mpf(x) for j, x in enumerate(intervals)) + (faults - n) * failure_free
    return sum(mp.log(faults - j) for j in range(n)) + n * mp.log(n / exposure) - n


def textbook_root(intervals, near, failure_free=0):
    n, total = len(intervals), sum(map(mp.mpf, intervals)) + failure_free
    centre = (sum(j * mp.mpf(x) for j, x in enumerate(intervals)) + n * failure_free) / total
    bracket = (max(near * 0.9, n - 0.99), near * 1.1)
    return float(
        mp.findroot(
            lambda N: N**3 * (sum(1 / (N - j) for j in range(n)) - n / (N - centre)),
            bracket,
            solver="anderson",
        )
    )


def test_system_1_as_published():
    fit = reltui.fit_growth(SYSTEM_1)
    assert (fit.parameters["N"], fit.next_mttf) == pytest.approx((141.903, 4844.88), rel=2e-6)
    assert fit.whole["N"] == max(range(136, 160), key=lambda faults: profile(SYSTEM_1, faults))
    for bound in fit.bounds()["N"]:
        assert fit.log_likelihood - float(profile(SYSTEM_1, bound)) == pytest.approx(
            stats.chi2.ppf(0.95, 1) / 2, rel=1e-9
        )


@pytest.mark.parametrize(
    ("intervals", "failure_free"),
    [
        (SYSTEM_1, 0),
        (SYSTEM_1, 2526),
        ([2, 3], 0),
        ([0, 4, 0, 6, 5, 9, 3, 12], 0),
        ([10**9] * 9 + [10**9 + 1], 0),
        ([5] * 6, 3),
    ],
)
def test_n_solves_the_papers_equation(intervals, failure_free):
    fit = reltui.fit_growth(intervals, end=sum(intervals) + failure_free)
    assert fit.parameters["N"] == pytest.approx(textbook_root(intervals, fit.parameters["N"], failure_free), rel=1e-11)
    assert fit.log_likelihood == pytest.approx(float(profile(intervals, fit.parameters["N"], failure_free)), rel=1e-12)


@pytest.mark.parametrize("intervals", [[9, 7, 8, 3, 2], [0.1] * 11, [0.1, 0.7, 0.1, 0.3], [7], [1, 2, 2, 1]])
def test_no_growth_is_an_answer_in_words(intervals):
    for fit in (reltui.fit_growth(intervals), reltui.fit_growth(np.cumsum(intervals), cumulative=True)):
        assert (fit.status, fit.parameters, fit.next_mttf) == ("no_estimate", {}, None)
        assert fit.constant_rate == pytest.approx(len(intervals) / sum(intervals))


@pytest.mark.parametrize("intervals", [SYSTEM_3, [1, 2, 4, 8, 16, 32], [1, 100]])
def test_a_root_below_n_is_the_boundary(intervals):
    fit, n = reltui.fit_growth(intervals), len(intervals)
    assert profile(intervals, n) > profile(intervals, n + 1e-6)
    assert (fit.status, fit.parameters["N"], fit.next_mttf, fit.bounds()["N"][0]) == (
        "boundary",
        n,
        math.inf,
        n,
    )


def test_a_very_long_failure_free_time_is_the_boundary():
    fit = reltui.fit_growth([2, 3], end=1e21)
    assert (fit.status, fit.parameters["phi"], fit.log_likelihood) == (
        "boundary",
        pytest.approx(2 / 7),
        pytest.approx(float(profile([2, 3], 2))),
    )


def test_slight_growth_leaves_the_upper_bound_open():
    assert reltui.fit_growth([4, 6, 5, 7, 6]).bounds()["N"] == (5, math.inf)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"times": [0, 0]}, "zero"),
        ({"times": [1, -1]}, "row 2"),
        ({"times": [3, 2], "cumulative": True}, "fall"),
        ({"times": [3, 4], "end": 5}, "before the last"),
    ],
)
def test_bad_records_are_refused(arguments, named):
    with pytest.raises(reltui.InputError, match=named):
        reltui.fit_growth(**arguments)


@pytest.mark.parametrize("unit", [1e-290, 1e290])
def test_the_unit_of_time_changes_nothing(unit):
    assert reltui.fit_growth(SYSTEM_1 * unit).parameters["N"] == pytest.approx(textbook_root(SYSTEM_1, 142), rel=1e-11)


def test_further_testing_adds_up_the_mean_waits():
    fit = reltui.fit_growth(SYSTEM_1)
    rates = fit.parameters["phi"] * (fit.parameters["N"] - 136 - np.arange(6))
    needed = int(np.argmax(1 / rates >= 10_000))
    further = fit.further_testing(10_000)
    assert (further.failures, further.time) == (needed, pytest.approx(np.sum(1 / rates[:needed])))
    assert fit.reliability(1000) == pytest.approx(math.exp(-1000 * rates[0]))


MEANS = {
    "goel-okumoto": lambda t, a, b: a * (1 - mp.exp(-b * t)),
    "delayed-s": lambda t, a, b: a * (1 - (1 + b * t) * mp.exp(-b * t)),
    "musa-okumoto": lambda t, lambda0, theta: mp.log(1 + lambda0 * theta * t) / theta,
    "crow-amsaa": lambda t, scale, beta: scale * t**beta,
}


def assert_is_the_maximum(fit, log_likelihood):
    values = [mp.mpf(value) for value in fit.parameters.values()]
    assert fit.log_likelihood == pytest.approx(float(log_likelihood(*values)), rel=1e-10)
    for index in (0, 1):
        for factor in (1 - 1e-8, 1 + 1e-8):
            assert log_likelihood(*(v * factor if i == index else v for i, v in enumerate(values))) < log_likelihood(
                *values
            )


@pytest.mark.parametrize("model", MEANS)
def test_each_poisson_model_maximises_its_likelihood(model):
    mean, times, end = MEANS[model], [mp.mpf(t) for t in np.cumsum(SYSTEM_3)], 70_000
    fit = reltui.fit_growth(SYSTEM_3, model, end=end)
    assert_is_the_maximum(fit, lambda *v: sum(mp.log(mp.diff(lambda u: mean(u, *v), t)) for t in times) - mean(end, *v))
    values = fit.parameters.values()
    assert fit.reliability(500) == pytest.approx(
        float(mp.exp(mean(end, *values) - mean(end + 500, *values))), rel=1e-10
    )
    further = fit.further_testing(1e6)
    assert float(mp.diff(lambda u: mean(u, *values), end + further.time)) == pytest.approx(1e-6, rel=1e-8)


@pytest.mark.parametrize("model", MEANS)
def test_each_poisson_model_maximises_the_likelihood_of_counts(model):
    ends, counts = [1, 2, 4, 5, 8, 9, 15], [9, 7, 8, 0, 6, 1, 3]

    def log_likelihood(*values):
        means = np.diff([MEANS[model](mp.mpf(end), *values) for end in (0, *ends)])
        return sum(f * mp.log(m) - m - mp.loggamma(f + 1) for f, m in zip(counts, means, strict=True))

    assert_is_the_maximum(reltui.fit_growth(ends, model, counts=counts), log_likelihood)


def test_the_geometric_model_maximises_its_likelihood():
    def log_likelihood(D, k):
        return sum(mp.log(D * k**j) - D * k**j * x for j, x in enumerate(SYSTEM_3)) - D * k ** len(SYSTEM_3) * 1000

    assert_is_the_maximum(reltui.fit_growth(SYSTEM_3, "geometric", end=SYSTEM_3.sum() + 1000), log_likelihood)


def test_one_model_without_an_estimate_does_not_stop_the_others():
    fits = best_first(fit_model(failure_times([20, 15, 17, 9, 8, 9, 4, 3]), model) for model in MODELS)
    assert {fit.model for fit in fits if fit.status == "no_estimate"} >= {
        "jm",
        "goel-okumoto",
        "musa-okumoto",
    }
    assert fits[0].status == "ok"
    scores = [fit.aic for fit in fits if fit.aic]
    assert scores == sorted(scores)


@given(
    st.lists(st.floats(0, 1e6) | st.integers(0, 3), min_size=1, max_size=12),
    st.sampled_from(list(MODELS)),
    st.booleans(),
)
def test_any_record_gives_a_finite_answer_or_a_reason(values, model, counted):
    try:
        fit = (
            reltui.fit_growth(np.arange(1, len(values) + 1), model, counts=np.floor(values) % 50)
            if counted
            else reltui.fit_growth(values, model)
        )
    except reltui.InputError:
        assert sum(values) < 1e-300
    else:
        assert fit.reason if fit.status == "no_estimate" else math.isfinite(fit.aic) and fit.next_mttf > 0


def test_the_laplace_statistic_in_its_three_forms():
    assert laplace(failure_times([1, 2, 7])) == pytest.approx((2 - 5) / (10 * math.sqrt(1 / 24)))
    assert laplace(failure_times([1, 2, 7], end=12)) == pytest.approx((14 / 3 - 6) / (12 * math.sqrt(1 / 36)))
    assert laplace(failure_counts([5, 10, 15], [6, 3, 1])) == pytest.approx((5 - 10) / math.sqrt(8 * 10 / 12))


@pytest.mark.parametrize("intervals", [SYSTEM_1, SYSTEM_3, simulated(300, 1e5, 3), [5, 5, 5, 9, 2, 4, 30, 1]])
def test_predictions_match_a_refit_at_every_step(intervals):
    fits = [reltui.fit_growth(intervals[:seen]) for seen in range(2, len(intervals))]
    rates = np.array([fit.constant_rate if fit.rate is None else fit.rate for fit in fits])
    check, cumulative_hazards = predict(failure_times(intervals), "jm", 3), rates * intervals[2:]
    assert check.u == pytest.approx(1 - np.exp(-cumulative_hazards), abs=1e-9)
    assert check.u_distance == pytest.approx(stats.kstest(1 - np.exp(-cumulative_hazards), "uniform").statistic)
    assert check.y_distance == pytest.approx(
        stats.kstest(np.cumsum(cumulative_hazards)[:-1] / cumulative_hazards.sum(), "uniform").statistic
    )
    assert check.finished == np.count_nonzero(rates == 0)
    assert check.log_likelihood == (
        -math.inf if check.finished else pytest.approx(np.sum(np.log(rates) - cumulative_hazards))
    )


def test_a_rivals_prediction_uses_its_falling_rate():
    check, t = predict(failure_times(SYSTEM_1), "crow-amsaa", 136), np.cumsum(SYSTEM_1)
    beta = 135 / np.log(t[134] / t[:135]).sum()
    cumulative_hazards = 135 * ((t[135] / t[134]) ** beta - 1)
    assert (check.u[0], check.log_likelihood) == pytest.approx(
        (1 - math.exp(-cumulative_hazards), math.log(beta * (cumulative_hazards + 135) / t[135]) - cumulative_hazards)
    )


def test_estimates_recover_the_truth_and_bounds_cover_it():
    fits = [reltui.fit_growth(simulated(136, 150, seed)) for seed in range(400)]
    assert np.median([fit.parameters["N"] for fit in fits]) == pytest.approx(150, abs=3)
    assert 0.91 < np.mean([low <= 150 <= high for low, high in (fit.bounds()["N"] for fit in fits)]) < 0.98


@pytest.mark.parametrize(
    "intervals", [SYSTEM_1, SYSTEM_3, simulated(25, 40, 1), simulated(60, 600, 2), [9, 8, 7, 5, 3, 2, 2, 1]]
)
def test_the_search_comes_within_a_thousandth_for_any_seed(intervals):
    worst = max(optimise(failure_times(intervals), SearchSettings(seed)).rmse for seed in range(12))
    assert worst == pytest.approx(best_trajectory_error(intervals), rel=1e-3)


def test_the_search_finds_the_maximum_likelihood_and_a_seed_fixes_it():
    first, second = (optimise(failure_times(SYSTEM_1, end=91208), SearchSettings(5), "likelihood") for _ in range(2))
    assert first.best == second.best
    assert first.best.faults == pytest.approx(textbook_root(SYSTEM_1, 141, 2526), rel=1e-4)
    assert (np.diff(first.outcome.best) <= 0).all()


def test_the_hold_out_error_is_on_the_last_fifth():
    intervals = simulated(50, 120, 4)
    faults = textbook_root(intervals[:40], reltui.fit_growth(intervals[:40]).parameters["N"])
    phi = 40 / np.sum((faults - np.arange(40)) * intervals[:40])
    errors = (np.cumsum(1 / (phi * (faults - np.arange(50)))) - np.cumsum(intervals))[40:]
    assert optimise(failure_times(intervals), SearchSettings()).holdout.likelihood.rmse == pytest.approx(
        np.sqrt(np.mean(errors**2))
    )


def test_the_band_has_the_percentiles_of_an_order_statistic():
    band = simulate_band(JelinskiMoranda(30, 0.01, 20), seed=1)
    exact = [
        optimize.brentq(lambda t, p=p: stats.binom.sf(19, 30, 1 - math.exp(-0.01 * t)) - p, 1, 1e4)
        for p in (0.05, 0.5, 0.95)
    ]
    assert [band.low[19], band.median[19], band.high[19]] == pytest.approx(exact, rel=0.05)
    assert band.numbers[-1] > 20


@pytest.mark.parametrize("model", ["geometric", "goel-okumoto", "delayed-s", "musa-okumoto", "crow-amsaa"])
@pytest.mark.parametrize("faults", [130, 10**6])
def test_predictions_that_start_from_the_last_step_are_those_of_fresh_fits(model, faults):
    intervals = np.random.default_rng(5).exponential(1 / (faults - np.arange(120)))
    fresh = [reltui.fit_growth(intervals[:seen], model) for seen in range(60, 120)]
    cumulative_hazards = [
        fit.process.cumulative_hazard(wait) if fit.process else fit.constant_rate * wait
        for fit, wait in zip(fresh, intervals[60:], strict=True)
    ]
    assert predict(failure_times(intervals), model, 61).u == pytest.approx(
        -np.expm1(-np.array(cumulative_hazards)), rel=1e-9
    )
