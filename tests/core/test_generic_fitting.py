"""The generic optimiser and profile likelihood, through models that are the tests' own."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import optimize, special, stats

import reltui
from reltui.core.life.data import life_data
from reltui.core.life.fit import fit_law, fit_model
from reltui.core.life.generic.model import Free, GenericModel
from reltui.core.life.generic.profile import Profile, coordinate
from reltui.core.life.models import MODELS
from reltui.core.numerics.confidence import LOWER, UPPER
from reltui.core.numerics.finite_differences import Objective, confirmed, maximise
from reltui.core.progress import cancellable
from tests.core.test_fitting import DROP, derivatives, mixed
from tests.report.test_fit_headline import SIX, report


class SlowWeibull(GenericModel):
    free = (Free("shape"), Free("scale", 1))

    def log_survival(self, t, values):
        return -((t / values["scale"]) ** values["shape"])

    def log_density(self, t, values):
        z = values["shape"] * np.log(t / values["scale"])
        return np.log(values["shape"] / t) + z - np.exp(z)

    def starts(self, data):
        return [{"shape": 1, "scale": 1}]

    def law(self, values):
        return reltui.Weibull(**values)


class OwnModel(GenericModel):
    def law(self, values):
        return SimpleNamespace(parameters=dict(values))


class Gamma(OwnModel):
    free = (Free("shape"), Free("rate", -1))

    def log_survival(self, t, values):
        q = special.gammainc(values["shape"], values["rate"] * t)
        return np.where(q < 0.5, np.log1p(-q), np.log(special.gammaincc(values["shape"], values["rate"] * t)))

    def log_density(self, t, values):
        k, x = values["shape"], values["rate"] * t
        return k * np.log(x) - x - special.gammaln(k) - np.log(t)

    def starts(self, data):
        return [{"shape": 1, "rate": 1}]


class Limited(OwnModel):
    free = (Free("shape"), Free("scale", 1), Free("fraction", is_fraction=True))

    def log_survival(self, t, values):
        return np.log1p(values["fraction"] * np.expm1(WEIBULL.log_survival(t, values)))

    def log_density(self, t, values):
        return np.log(values["fraction"]) + WEIBULL.log_density(t, values)

    def starts(self, data):
        return [{"shape": 1, "scale": 1, "fraction": 0.5}]


class Mixture(OwnModel):
    free = (Free("shape1"), Free("scale1", 1), Free("shape2"), Free("scale2", 1), Free("fraction", is_fraction=True))
    has_spikes = True

    def mixed(self, curve, t, values):
        first, second = (curve(t, {"shape": values[f"shape{i}"], "scale": values[f"scale{i}"]}) for i in (1, 2))
        return np.logaddexp(np.log(values["fraction"]) + first, np.log1p(-values["fraction"]) + second)

    def log_survival(self, t, values):
        return self.mixed(WEIBULL.log_survival, t, values)

    def log_density(self, t, values):
        return self.mixed(WEIBULL.log_density, t, values)

    def starts(self, data):
        spike = {"shape1": 1e4, "scale1": data.start.min(), "shape2": 1, "scale2": 1, "fraction": 0.02}
        return [spike, {"shape1": 2, "scale1": 0.5, "shape2": 2, "scale2": 2, "fraction": 0.5}]


WEIBULL, GAMMA, LIMITED, MIXTURE = (kind(name="own", title="Own") for kind in (SlowWeibull, Gamma, Limited, Mixture))


def data_of(rows, unit=1.0):
    start, end, count, entry = rows
    return life_data(start * unit, end=end * unit, counts=count, entry=entry * unit)


def results(fit, time, method="likelihood"):
    bounds = fit.bounds(method=method)
    return [
        *(fit.parameters[name] for name in bounds),
        *fit.standard_errors.values(),
        *(bound for pair in bounds.values() for bound in pair),
        *fit.time_bounds(0.9, method=method),
        *fit.reliability_bounds(time, method=method),
        fit.aic,
    ]


def highest(function, start):
    options = {"xatol": 1e-8, "fatol": 1e-11, "maxfev": 5000}
    return -optimize.minimize(lambda x: -function(*x), start, method="Nelder-Mead", options=options).fun


@pytest.mark.parametrize("method", ["likelihood", "wald"])
@pytest.mark.parametrize(("seed", "size", "unit"), [(0, 40, 1), (1, 8, 1e-12), (2, 15, 1e15), (3, 300, 1e200)])
def test_weibull_by_the_general_path_is_the_fast_paths(seed, size, unit, method):
    data = data_of(mixed(seed, size, truncated=seed % 2), unit)
    general, fast = fit_model(data, WEIBULL), fit_law(data, "weibull")
    assert results(general, 80 * unit, method) == pytest.approx(results(fast, 80 * unit, method), rel=2e-5, abs=0)


@pytest.mark.parametrize(
    "arguments",
    [
        {"times": [1000, 1000.5, 1001, 1001.2, 1003]},
        {"times": [1e-9, 1e-3, 5, 1001, 1e8]},
        {"times": [400, 900, 1001], "failed": [1, 1, 0], "counts": [1, 1, 1e9]},
        {"times": [400, 900, 1001], "counts": [1e9, 2e9, 1e9]},
        {"times": [400, 900, 1001], "end": [400 + 1e-9, 900.001, 1002]},
    ],
)
def test_hard_samples(arguments):
    data = life_data(**arguments)
    assert results(fit_model(data, WEIBULL), 1001) == pytest.approx(results(fit_law(data, "weibull"), 1001), rel=1e-3)


def test_gamma_and_its_bounds_agree_with_scipy():
    start, end, count, entry = rows = mixed(5, 25)
    fit = fit_model(data_of(rows), GAMMA)

    def log_likelihood(shape, rate):
        law = {"a": shape, "scale": 1 / rate}
        with np.errstate(all="ignore"):
            between = np.log(stats.gamma.sf(np.maximum(start, entry), **law) - stats.gamma.sf(end, **law))
        terms = np.where(start == end, stats.gamma.logpdf(start, **law), between)
        return count @ (terms - stats.gamma.logsf(entry, **law))

    shape, rate = values = np.array(list(fit.parameters.values()))
    gradient, hessian = derivatives(lambda x: log_likelihood(*x), values)
    assert fit.log_likelihood == pytest.approx(log_likelihood(shape, rate), rel=1e-10)
    assert np.abs(np.linalg.solve(hessian, gradient)).max() < 1e-6
    errors = values * np.sqrt(np.diag(np.linalg.inv(-hessian)))
    assert list(fit.standard_errors.values()) == pytest.approx(errors, rel=1e-4)

    bounds = fit.bounds()
    tops = [highest(lambda r, k=k: log_likelihood(k, r), [rate * k / shape]) for k in bounds["shape"]]
    tops += [highest(lambda k, r=r: log_likelihood(k, r), [shape]) for r in bounds["rate"]]
    for t, p in [(t, 0.9) for t in fit.time_bounds(0.9)] + [(80, p) for p in fit.reliability_bounds(80)]:
        tops.append(highest(lambda k, t=t, p=p: log_likelihood(k, stats.gamma.isf(p, k) / t), [shape]))
    assert fit.log_likelihood - np.array(tops) == pytest.approx([DROP] * 8, abs=1e-4)


def test_a_limited_population_has_bounds_also_where_its_p_levels_off():
    lives = 100 * np.random.default_rng(3).weibull(2, 30)
    fit = fit_model(life_data([*lives, 400], failed=[1] * 30 + [0], counts=[1] * 30 + [170]), LIMITED)

    def log_likelihood(shape, scale, fraction):
        law = {"c": shape, "scale": scale}
        left = 1 - fraction * stats.weibull_min.cdf(400, **law)
        return (math.log(fraction) + stats.weibull_min.logpdf(lives, **law)).sum() + 170 * math.log(left)

    assert fit.log_likelihood == pytest.approx(highest(log_likelihood, [2, 100, 0.2]), abs=1e-7)
    tops = [highest(lambda k, s, f=f: log_likelihood(k, s, f), [2, 100]) for f in fit.bounds()["fraction"]]
    for t, p in [(t, 0.95) for t in fit.time_bounds(0.95)] + [(150, p) for p in fit.reliability_bounds(150)]:

        def through(k, s, t=t, p=p):
            return log_likelihood(k, s, (1 - p) / stats.weibull_min.cdf(t, k, scale=s))

        tops.append(highest(through, [2, 100]))
    assert fit.log_likelihood - np.array(tops) == pytest.approx([DROP] * 6, abs=1e-4)
    # The data allow a fraction under 13%, and then p never falls to 0.87.
    assert fit.bounds()["fraction"][0] < 0.13
    assert fit.time_bounds(0.87)[1] == math.inf


def test_a_mixtures_peak_stands_beside_a_spike():
    random = np.random.default_rng(0)
    lives = np.append(20 * random.weibull(2, 40), 200 * random.weibull(4, 80))

    def log_likelihood(k1, s1, k2, s2, f):
        first, second = stats.weibull_min.pdf(lives, k1, scale=s1), stats.weibull_min.pdf(lives, k2, scale=s2)
        return np.log(f * first + (1 - f) * second).sum()

    fit = fit_model(life_data(lives), MIXTURE)
    assert fit.log_likelihood == pytest.approx(highest(log_likelihood, [2, 20, 4, 200, 0.3]), abs=1e-7)


@pytest.mark.parametrize(
    ("model", "arguments", "reason"),
    [
        (GAMMA, {"times": [5, 9], "failed": [0, 0]}, "No unit failed"),
        (GAMMA, {"times": [7, 7, 7]}, "one age"),
        (WEIBULL, {"times": [10.1, 10.2, 10.4, 11, 15, 400, 9e5], "entry": [10] * 7}, "no peak"),
        (GAMMA, {"times": [10.1, 10.2, 10.4, 11, 15, 400, 9e5], "entry": [10] * 7}, "no peak"),
        # Every unit failed, so the fraction runs to 1.
        (LIMITED, {"times": [12, 30, 41, 55, 80]}, "no peak"),
    ],
)
def test_no_maximum_is_a_reason(model, arguments, reason):
    fit = fit_model(life_data(**arguments), model)
    assert (fit.law, fit.bounds(), fit.time_bounds()) == (None, {}, None)
    assert reason in fit.reason


def test_a_search_that_overflow_stops_is_no_estimate():
    # At the maximum the early failure has q = 1e-434, which this model's ln q cannot reach.
    fit = fit_model(life_data([0, 224], end=[119, 224], counts=[1, 1000]), WEIBULL)
    assert fit.law is None
    assert "as far as it could be followed" in fit.reason


def test_with_entry_ages_the_higher_of_two_peaks_is_found():
    start, end = [103, 136, 60, 0, 124, 0, 116], [103, 136, 91, 164, 186, 119, np.inf]
    data = life_data(start, end=end, counts=[1, 1, 1, 3, 3, 1, 1000], entry=[0, 0, 30, 0, 0, 0, 58])
    assert fit_model(data, WEIBULL).law.shape == pytest.approx(fit_law(data, "weibull").law.shape, rel=1e-6)


def test_a_model_put_in_the_table_is_reported_with_no_more_code(monkeypatch):
    fast = report(SIX, law="weibull", time="50")
    monkeypatch.setitem(MODELS, "lognormal", SlowWeibull(name="lognormal", title="Own"))
    own = report(SIX, law="lognormal", time="50")
    assert own.heading.startswith("Own")
    assert [(one.text, one.bounds_text) for one in own.figures] == [(one.text, one.bounds_text) for one in fast.figures]
    assert [graph.id for graph in own.graphs] == [graph.id for graph in fast.graphs[:3]]


def test_a_bound_that_the_data_do_not_set_is_open():
    fit = fit_model(life_data([0, 10, 0, 20], end=[10, np.inf, 20, np.inf], counts=[1, 9, 2, 8]), WEIBULL)
    assert (fit.bounds()["shape"][0], fit.bounds()["scale"][1], fit.time_bounds()) == (0, math.inf, (0, math.inf))


def test_a_level_ridge_that_bends_is_no_peak_and_a_saddle_is_left():
    ridge = Objective(lambda x: -50 * (x[1] - x[0] ** 2) ** 2, 1)
    assert confirmed(ridge, maximise(ridge, np.array([0.3, 1.0]))).covariance is None
    saddle = Objective(lambda x: -((x[0] ** 2 - 1) ** 2) - x[1] ** 2, 1)
    assert np.abs(maximise(saddle, np.zeros(2)).x) == pytest.approx([1, 0], abs=1e-6)


def test_each_tail_can_have_its_own_critical_value():
    covariance = np.array([[4.0, 1.9], [1.9, 1.0]])
    objective = Objective(lambda x: -(x - 3) @ np.linalg.solve(covariance, x - 3) / 2, 1)
    profile = Profile(objective, maximise(objective, np.zeros(2)), coordinate(0, 2, 25))
    assert (profile.bound(LOWER, 1.0), profile.bound(UPPER, 2.5)) == pytest.approx((1, 8), abs=1e-5)


def test_long_data_take_few_passes():
    lives = 100 * np.random.default_rng(1).weibull(1.5, 50_000)
    data, sizes = life_data(np.minimum(lives, 90), failed=lives < 90), []

    class Counted(SlowWeibull):
        def log_density(self, t, values):
            sizes.append(len(t))
            return super().log_density(t, values)

    fit, fast = fit_model(data, Counted(name="own", title="Own")), fit_law(data, "weibull")
    assert fit.parameters == pytest.approx(fast.parameters, rel=1e-7)
    assert 0 < sizes.count(data.failures) <= 25
    sizes.clear()
    assert fit.time_bounds() == pytest.approx(fast.time_bounds(), rel=1e-7)
    assert len(sizes) <= 40


def test_a_search_and_a_profile_can_be_cancelled():
    def cancel():
        raise InterruptedError

    data = data_of(mixed(0))
    fit = fit_model(data, GAMMA)
    for work in (lambda: fit_model(data, GAMMA), fit.bounds):
        with cancellable(cancel), pytest.raises(InterruptedError):
            work()
