"""The robust trend test, against its definitions written out for each system."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import reltui


def laplace(systems, end):
    ages = np.concatenate(systems)
    return (ages - end / 2).sum() / math.sqrt(len(ages) * end**2 / 12)


def fitted(systems, end):
    names = np.repeat(range(len(systems)), [len(ages) for ages in systems])
    return reltui.fit_recurrence(np.concatenate(systems)[::-1], systems=names[::-1], end=end)


@pytest.mark.parametrize("order", [1, -1])
def test_one_system_observed_to_a_failure_gives_lewis_and_robinsons_statistic(order):
    gaps = np.array([400, 3, 150, 2, 90, 1, 4, 30, 2, 5.0])[::order]
    ages = gaps.cumsum()
    robust = fitted([ages], "last").robust
    expected = laplace([ages[:-1]], ages[-1]) / stats.variation(gaps, ddof=1)
    assert (robust.statistic, robust.p_value) == pytest.approx((expected, 2 * stats.norm.sf(abs(expected))))


def test_systems_that_disagree_give_students_statistic():
    systems = [np.linspace(first, 100 - last, 12) for first, last in ((40, 1), (45, 2), (2, 30), (35, 3), (42, 1))]
    fit = fitted(systems, 100)
    assert fit.robust.statistic == pytest.approx(stats.ttest_1samp([ages.mean() for ages in systems], 50).statistic)
    assert (fit.p_value < 0.05, fit.trend) == (True, "steady")


def test_even_gaps_make_it_no_surer_than_laplace():
    fit = fitted([np.arange(20, 100, 10)] * 6, 100)
    assert (fit.robust.statistic, fit.robust.dispersion) == (fit.laplace, 1)


def test_uneven_gaps_explain_some_early_failures():
    ages = np.array([1, 2, 3, 4, 5, 6, 30, 31, 32, 80.0])
    dispersion = (((1 - np.diff(ages, prepend=0) / 10) ** 2).sum() + (20 / 10) ** 2) / 10
    score = (ages - 50).sum() + (dispersion - 1) / 2 * 50
    assert fitted([ages], 100).robust.statistic == pytest.approx(score / math.sqrt(dispersion * 10 * 100**2 / 12))


def test_counts_at_inspections_are_no_bursts_however_they_are_listed():
    ages, counts = np.arange(1, 13), np.arange(20, 44, 2)
    counted, listed = reltui.fit_recurrence(ages, counts=counts, end=12), fitted([np.repeat(ages, counts)], 12)
    assert counted.robust.dispersion == pytest.approx(counts.var() / counts.mean()) == listed.robust.dispersion
    assert counted.trend == "wearing out"


def test_the_deviance_at_each_bound_on_the_mtbf_is_the_critical_one():
    ages, ends = np.array([20, 50, 80, 90, 35, 58.0]), np.array([100, 60, 30.0])
    law = reltui.fit_recurrence([*ages, *ends], [1] * 6 + [0] * 3, "AAAABBABC").power_law

    def profile(mtbf):
        def loss(beta):
            return (100 / mtbf / beta * (ends / 100) ** beta).sum() - np.log((ages / 100) ** (beta - 1) / mtbf).sum()

        return -optimize.minimize_scalar(loss, bounds=(0.1, 20)).fun

    assert law.mtbf == pytest.approx(1 / (law.lambda_ * law.beta * 100 ** (law.beta - 1)))
    found = [2 * (profile(law.mtbf) - profile(bound)) for bound in law.mtbf_bounds]
    assert found == pytest.approx([stats.chi2.ppf(0.95, 1)] * 2, rel=1e-5)


def test_the_bounds_on_the_mtbf_do_not_jump_where_walds_take_over():
    def width(count):
        law = reltui.fit_recurrence([10, 50], systems="AB", counts=[count, count], end=100).power_law
        return math.log(law.mtbf_bounds[1] / law.mtbf_bounds[0]) * math.sqrt(count)

    assert width(1e12) == pytest.approx(width(1e6), rel=1e-3)
