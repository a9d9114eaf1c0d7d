import math

import pytest
from scipy import stats

import reltui


def test_withdrawals_use_the_actuarial_table():
    table = reltui.life_table([50, 200], [10, 14], withdrawn=[20, 0], units=100)
    assert table.reliability == pytest.approx([1 - 10 / 90, (1 - 10 / 90) * (1 - 14 / 70)])
    assert table.hazard == pytest.approx([10 / (50 * 85), 14 / (150 * 63)])
    assert table.density == pytest.approx([1 / 9 / 50, 8 / 9 * 0.2 / 150])
    assert table.survivors.tolist() == [70, 56]


def test_a_time_inside_an_interval_is_read_from_a_straight_line():
    table = reltui.life_table([100, 200], [20, 40], units=100)
    assert table.conditional_reliability(50, 150) == pytest.approx(0.6 / 0.9)
    with pytest.raises(reltui.InputError, match="past the last observation"):
        table.conditional_reliability(50, 201)


def test_reliability_is_unknown_once_the_last_units_are_withdrawn():
    assert reltui.life_table([1, 2], [1, 0], withdrawn=[2, 0], units=3).reliability.tolist() == [0.5]
    assert reltui.life_table([1, 2], [3, 0]).reliability.tolist() == [0, 0]


def test_mtbf_bounds_are_the_chi_square_ones():
    result = reltui.mtbf([3, 4], [100, 250], confidence=0.9)
    assert result.bounds == pytest.approx((700 / stats.chi2.ppf(0.95, 16), 700 / stats.chi2.ppf(0.05, 14)), rel=1e-12)


def test_with_no_failures_only_the_lower_bound_exists():
    result = reltui.mtbf([0], [1000])
    assert (result.mtbf, result.series_mtbf, result.shares) == (None, None, None)
    assert result.bounds == (pytest.approx(1000 / -math.log(0.025)), math.inf)


def test_rows_of_one_item_are_one_part_of_the_series():
    assert reltui.mtbf([1, 3, 2], [10, 30, 10], items=["a", "a", "b"]).series_rate == pytest.approx(4 / 40 + 2 / 10)


def test_repair_counts_are_weights():
    assert reltui.mttr([10, 40], counts=[3e9, 1e9]).mttr == 17.5


def test_unavailability_keeps_its_digits():
    assert reltui.availability(1e18, 1).unavailability == pytest.approx(1e-18, rel=1e-12, abs=0)
