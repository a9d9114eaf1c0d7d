"""Long data are binned before they are fitted. That must not move an estimate or a bound."""

import numpy as np
import pytest
from scipy import stats

import reltui
from reltui.core.life import binning
from reltui.core.life.location_scale import likelihood

UNITS = 30_000


def field_data(shape=1.8, failure_free=0.0):
    random = np.random.default_rng(4)
    lives = failure_free + 1000 * random.weibull(shape, UNITS)
    watched = random.uniform(1, 3000, UNITS)
    return np.minimum(lives, watched), lives < watched


def figures(fit):
    pairs = [*fit.bounds().values(), fit.time_bounds(), fit.reliability_bounds(900)]
    values = [value for value in fit.parameters.values() if value is not None]
    return [*values, *fit.standard_errors.values(), *np.ravel(pairs)]


def row_by_row(monkeypatch):
    for module in (binning, likelihood):
        monkeypatch.setattr(module, "SHORT", 10 * UNITS)


@pytest.mark.parametrize("law", ["weibull", "exponential", "normal", "lognormal", "loglogistic"])
@pytest.mark.parametrize("late", [False, True])
def test_a_law_of_a_location_and_a_spread_is_unmoved(law, late, monkeypatch):
    times, failed = field_data()
    entry = times * np.random.default_rng(5).uniform(-0.5, 0.5, UNITS).clip(0) if late else None
    fit = reltui.fit_life(times, failed, law, entry=entry)
    found, ages = figures(fit), fit.peak.likelihood.rows.uncensored
    assert ages.binned_for(fit.peak.b).y.size < ages.y.size
    row_by_row(monkeypatch)
    whole = reltui.fit_life(times, failed, law, entry=entry)
    assert found == pytest.approx(figures(whole), rel=1e-8)
    assert fit.log_likelihood == pytest.approx(whole.log_likelihood, abs=1e-6)


@pytest.mark.parametrize("shape", [1.3, 5.0])
def test_the_three_parameter_weibull_is_unmoved(shape, monkeypatch):
    times, failed = field_data(shape, failure_free=400)
    fit = reltui.fit_life(times, failed, "weibull3")
    found, law = figures(fit), stats.weibull_min(fit.law.shape, fit.law.location, fit.law.scale)
    assert len(fit.peak.profile.data.start) < 0.7 * UNITS and fit.peak.profile.data.failures == failed.sum()
    by_scipy = law.logpdf(times[failed]).sum() + law.logsf(times[~failed]).sum()
    assert fit.log_likelihood == pytest.approx(by_scipy, abs=1e-6)
    row_by_row(monkeypatch)
    assert found == pytest.approx(figures(reltui.fit_life(times, failed, "weibull3")), rel=1e-6)
