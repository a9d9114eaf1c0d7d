"""The limited failure population and the mixture, against scipy's laws and optimisers."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import reltui
from reltui.core.laws.mixtures import LimitedWeibull, WeibullMixture
from reltui.core.life.mixtures import model as mixtures
from reltui.core.life.mixtures import terms as mixture_terms

LIMITED, MIXTURE = "weibull-limited", "weibull-mixture"
TRUTH = {
    LIMITED: {"shape": 1.5, "scale": 40, "fraction": 0.3},
    MIXTURE: {"shape1": 1.5, "scale1": 20, "shape2": 4, "scale2": 200, "fraction": 0.3},
}
DROP = stats.chi2.ppf(0.95, 1) / 2


def sample(law, seed, kind="suspended", units=150):
    random = np.random.default_rng(seed)
    early, late = (40, np.inf) if law == LIMITED else (20, 200)
    weak = random.random(units) < 0.3
    lives = np.where(weak, early * random.weibull(1.5, units), late * random.weibull(4, units))
    stop = random.uniform(120, 400, units)
    start, end = np.minimum(lives, stop), np.where(lives < stop, lives, np.inf)
    count, entry = np.ones(units), np.zeros(units)
    if kind != "suspended":
        step = random.uniform(5, 12, units)
        seen = (lives < stop) & (random.random(units) < 0.7)
        start = np.where(seen, start // step * step, start)
        end, count = np.where(seen, start + step, end), random.integers(1, 4, units).astype(float)
    if kind == "late":
        entry = np.where(random.random(units) < 0.4, random.uniform(0, 30, units), 0.0)
    return tuple(column[start >= entry] for column in (start, end, count, entry))


def fitted(law, rows, unit=1.0):
    return reltui.fit_life(rows[0] * unit, law=law, end=rows[1] * unit, counts=rows[2], entry=rows[3] * unit)


def survival(x, t):
    first, f = np.exp(-((t / np.exp(x[1])) ** np.exp(x[0]))), special.expit(x[-1])
    second = np.exp(-((t / np.exp(x[3])) ** np.exp(x[2]))) if len(x) == 5 else np.isfinite(t)
    return f * first + (1 - f) * second


def log_likelihood(x, rows):
    start, end, count, entry = rows
    with np.errstate(all="ignore"):
        # By a complex step, so that the density owes nothing to a formula for it.
        density = -survival(x, start + 1e-20j).imag / 1e-20
        terms = np.where(start == end, density, survival(x, start) - survival(x, end))
        return np.nan_to_num(count @ np.log(terms / survival(x, entry)), nan=-1e9, neginf=-1e9)


def coordinates(law, values):
    return np.array(
        [special.logit(values[name]) if name == "fraction" else np.log(values[name]) for name in TRUTH[law]]
    )


def highest(rows, start, held=None):
    constraints = [{"type": "eq", "fun": held}] if held else []
    options = {"ftol": 1e-11, "maxiter": 300}
    found = optimize.minimize(
        lambda x: -log_likelihood(x, rows) / 100, start, method="SLSQP", constraints=constraints, options=options
    )
    return found.x, -100 * found.fun


@pytest.mark.parametrize("law", TRUTH)
@pytest.mark.parametrize("kind", ["suspended", "inspected", "late"])
@pytest.mark.parametrize("seed", range(3))
def test_random_samples_agree_with_another_optimiser(law, kind, seed):
    rows = sample(law, seed, kind)
    fit, (x, value) = fitted(law, rows), highest(rows, coordinates(law, TRUTH[law]))
    assert fit.log_likelihood == pytest.approx(value, abs=1e-5)
    assert coordinates(law, fit.parameters) == pytest.approx(x, abs=2e-3)


@pytest.mark.parametrize("law", TRUTH)
def test_errors_come_from_the_observed_information(law):
    rows = sample(law, 5, "late")
    fit = fitted(law, rows)
    x, steps = coordinates(law, fit.parameters), 1e-3 * np.eye(len(TRUTH[law]))

    def bend(a, b):
        return sum(i * j * log_likelihood(x + i * a + j * b, rows) for i in (-1, 1) for j in (-1, 1)) / 4e-6

    errors = np.sqrt(np.diag(np.linalg.inv([[-bend(a, b) for a in steps] for b in steps])))
    for name, error in zip(TRUTH[law], errors, strict=True):
        value = fit.parameters[name]
        slope = value * (1 - value) if name == "fraction" else value
        assert fit.standard_errors[name] == pytest.approx(slope * error, rel=1e-3)


@pytest.mark.parametrize("law", TRUTH)
def test_bounds_are_where_the_profile_has_fallen(law):
    rows = sample(law, 4, "late")
    fit = fitted(law, rows)
    holds = []
    for side in (0, 1):
        ends = coordinates(law, {name: pair[side] for name, pair in fit.bounds().items()})
        holds += [lambda x, i=i, end=end: x[i] - end for i, end in enumerate(ends)]
        life, chance = fit.time_bounds(0.9)[side], fit.reliability_bounds(100)[side]
        holds.append(lambda x, t=life: survival(x, t) - 0.9)
        holds.append(lambda x, p=chance: survival(x, 100.0) - p)
    falls = [fit.log_likelihood - highest(rows, coordinates(law, fit.parameters), held)[1] for held in holds]
    assert falls == pytest.approx([DROP] * len(holds), abs=2e-3)


def test_a_life_that_may_never_be_reached_has_open_bounds():
    rows = sample(LIMITED, 0)
    fit = fitted(LIMITED, rows)
    (least, most), fraction = fit.bounds()["fraction"], fit.law.fraction
    assert fit.time_bounds(1 - 1.01 * most) == (math.inf, math.inf)
    assert fit.law.time_at(1 - (fraction + least) / 2) < fit.time_bounds(1 - (fraction + least) / 2)[1] == math.inf
    target = 1 - (fraction + most) / 2
    low, high = fit.time_bounds(target)
    assert fit.law.time_at(target) == high == math.inf
    best = highest(rows, coordinates(LIMITED, fit.parameters), lambda x: survival(x, low) - target)[1]
    assert fit.log_likelihood - best == pytest.approx(DROP, abs=2e-3)


@pytest.mark.parametrize("law", TRUTH)
@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_unit_changes_nothing(law, unit):
    rows = sample(law, 1, "late")
    plain, scaled = fitted(law, rows), fitted(law, rows, unit)
    assert scaled.law.fraction == pytest.approx(plain.law.fraction, rel=1e-7)
    assert np.divide(scaled.time_bounds(), unit) == pytest.approx(plain.time_bounds(), rel=1e-4)


@pytest.mark.parametrize("law", TRUTH)
@pytest.mark.parametrize("kind", ["suspended", "late"])
def test_long_data_are_binned_without_moving_the_peak(law, kind, monkeypatch):
    rows = sample(law, 2, kind, units=6000)
    fit = fitted(law, rows)
    assert fit.log_likelihood == pytest.approx(log_likelihood(coordinates(law, fit.parameters), rows), abs=1e-5)
    monkeypatch.setattr(mixture_terms, "SHORT", 10**6)
    assert fit.parameters == pytest.approx(fitted(law, rows).parameters, rel=1e-5)


def test_a_narrow_population_in_long_data_is_no_spike():
    random = np.random.default_rng(0)
    fit = reltui.fit_life(np.append(100 * random.weibull(1, 4000), 50 * random.weibull(60, 1000)), law=MIXTURE)
    assert (fit.law.shape1, fit.law.scale1, fit.law.fraction) == pytest.approx((60, 50, 0.2), rel=0.1)


def test_a_tie_is_no_population():
    lives = stats.weibull_min(2, scale=100).ppf((np.arange(20) + 0.5) / 20)
    for extra in ([70.0] * 4, [70.0, 70.001, 70.002]):
        fit = reltui.fit_life(np.append(lives, extra), law=MIXTURE)
        assert fit.law is None or max(fit.law.shape1, fit.law.shape2) < 40
    rows = sample(MIXTURE, 0)
    tied = [np.append(column, value) for column, value in zip(rows, (150, 150, 3, 0), strict=True)]
    assert fitted(MIXTURE, tied).law.fraction == pytest.approx(fitted(MIXTURE, rows).law.fraction, abs=0.02)


def test_no_maximum_is_a_reason():
    lives = stats.weibull_min(2, scale=100).ppf((np.arange(30) + 0.5) / 30)
    assert reltui.fit_life(lives, law=LIMITED).reason == mixtures.ALL_CAN_FAIL
    assert reltui.fit_life(lives, np.arange(30) % 3 > 0, law=LIMITED).reason == mixtures.ALL_CAN_FAIL
    assert reltui.fit_life([5, 5, 9], [1, 1, 0], law=LIMITED).reason == mixtures.ONE_AGE
    assert reltui.fit_life(lives[:5], law=MIXTURE).reason == mixtures.TOO_FEW
    stopped = np.append(lives, [1e4] * 30)
    assert reltui.fit_life(stopped, stopped < 1e4, law=MIXTURE).reason == mixtures.NEVER_FAILS
    ends = np.array([20, 40, 60, 80, 100, 130, 160, np.inf])
    starts = np.append(0, ends[:-1])
    counts = np.round(1e7 * (np.exp(-((starts / 100) ** 2)) - np.exp(-((ends / 100) ** 2))))
    assert reltui.fit_life(starts, end=ends, counts=counts, law=MIXTURE).reason == mixtures.MERGED


def test_the_laws_against_scipy():
    first, second, t = stats.weibull_min(0.8, scale=20), stats.weibull_min(4, scale=200), np.array([1e-20, 5, 300])
    mixture = WeibullMixture(shape1=0.8, scale1=20, shape2=4, scale2=200, fraction=0.3)
    limited = LimitedWeibull(shape=0.8, scale=20, fraction=0.3)
    for law, rest in ((mixture, 0.7), (limited, 0.0)):
        assert law.unreliability(t) == pytest.approx(0.3 * first.cdf(t) + rest * second.cdf(t), rel=1e-12, abs=0)
        assert law.density(t) == pytest.approx(0.3 * first.pdf(t) + rest * second.pdf(t), rel=1e-12, abs=0)
        assert law.reliability(law.time_at([0.999, 0.8])) == pytest.approx([0.999, 0.8], rel=1e-12)
    square = integrate.quad(lambda t: 2 * t * mixture.reliability(t), 0, 3000, points=[20, 200])[0]
    assert mixture.sd == pytest.approx(math.sqrt(square - (0.3 * first.mean() + 0.7 * second.mean()) ** 2))
    assert limited.mean == limited.time_at(0.5) == math.inf and limited.reliability(math.inf) == pytest.approx(0.7)
