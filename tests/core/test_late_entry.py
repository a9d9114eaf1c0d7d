"""Late entry against brute force, and each system's own trend."""

import numpy as np
import pytest
from scipy import optimize, stats

from reltui import fit_recurrence


@pytest.mark.parametrize("seed", range(4))
def test_late_entry_agrees_with_a_full_table_and_a_general_optimiser(seed):
    random = np.random.default_rng(seed)
    entries = random.integers(seed % 2, 5, 8) * 10.0
    ends, owners = entries + random.integers(5, 30, 8), random.integers(0, 8, 60)
    times = np.ceil(random.uniform(entries[owners], ends[owners]))
    rows = np.append(owners, range(8))
    fit = fit_recurrence(np.append(times, ends), np.arange(68) < 60, rows, entry=entries[rows])

    ages = np.unique(times)
    risk = (entries[:, None] < ages) & (ages <= ends[:, None])
    own = np.array([(times[owners == system, None] == ages).sum(axis=0) for system in range(8)])
    steps = own.sum(axis=0) / risk.sum(axis=0)
    variance = (np.cumsum(risk * (own - steps) / risk.sum(axis=0), axis=1) ** 2).sum(axis=0)
    assert fit.mcf.watched.tolist() == risk.sum(axis=0).tolist()
    assert fit.mcf.mean == pytest.approx(steps.cumsum()) and fit.mcf.standard_error**2 == pytest.approx(variance)

    def cost(beta, scale=None):
        exposure = (ends**beta - entries**beta).sum()
        scale = scale or 60 / exposure
        return scale * exposure - np.log(scale * beta * times ** (beta - 1)).sum()

    def least(f):
        return optimize.minimize_scalar(f, bounds=(0.01, 5), options={"xatol": 1e-9})

    law, best, drop = fit.power_law, least(cost), stats.chi2.ppf(0.95, 1) / 2
    assert law.beta == pytest.approx(best.x, rel=1e-5) and cost(law.beta, law.lambda_) == pytest.approx(best.fun)
    for bound in filter(None, law.beta_bounds):
        assert cost(bound) - best.fun == pytest.approx(drop)
    for mtbf in law.mtbf_bounds:
        held = least(lambda beta, mtbf=mtbf: cost(beta, law.age ** (1 - beta) / (beta * mtbf)))
        assert held.fun - best.fun == pytest.approx(drop, rel=1e-3)
    observed = np.concatenate([np.arange(low + 0.005, high, 0.01) for low, high in zip(entries, ends, strict=True)])
    assert fit.laplace == pytest.approx((times.mean() - observed.mean()) / observed.std() * 60**0.5, rel=1e-4)


def test_the_ages_with_nobody_at_risk_are_listed():
    fit = fit_recurrence([15, 20, 45, 50], [1, 0, 1, 0], list("AABB"), entry=[10, 10, 40, 40])
    assert fit.unobserved == [(0, 10), (20, 40)]


def test_a_rate_that_falls_faster_than_any_power_law_has_no_estimate():
    assert "falls faster" in fit_recurrence([101, 102, 103], end=1000, entry=100).reason


def test_one_system_that_wears_out_is_found_among_steady_ones():
    steady, worn = np.arange(5, 100, 10), 100 * np.linspace(0.05, 0.95, 25) ** 0.25
    fit = fit_recurrence([*steady, *worn, 50], None, ["A"] * 10 + ["B"] * 25 + ["C"], end=100)
    assert fit.by_system == [("A", 10, "steady"), ("B", 25, "wearing out"), ("C", 1, None)]


def test_a_shape_far_below_the_first_guess_is_found():
    # These are the quantiles of a power law with β = 0.5 between the ages 100 and 200.
    ages = np.linspace(100**0.5, 200**0.5, 401)[1::2] ** 2
    assert fit_recurrence(ages, end=200, entry=100).power_law.beta == pytest.approx(0.5, rel=1e-3)
