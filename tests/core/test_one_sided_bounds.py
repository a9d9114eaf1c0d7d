import math

import numpy as np
import pytest
from scipy import optimize, stats

import reltui
from reltui.core.errors import InputError
from reltui.core.life.fit import BOUNDS, FITTED_LAWS

TIMES = 50 + 100 * stats.weibull_min(2.5).ppf((np.arange(40) + 0.5) / 40)


@pytest.mark.parametrize("method", BOUNDS)
@pytest.mark.parametrize("law", FITTED_LAWS)
def test_one_side_at_95_is_an_end_of_both_at_90(law, method):
    fit = reltui.fit_life(TIMES, law=law)
    for name, (low, high) in fit.bounds(0.9, method).items():
        least = -math.inf if name == "mu" or (law, name) == ("normal", "mean") else 0
        most = 1 if name == "fraction" else math.inf
        assert fit.bounds(0.95, method, "lower")[name] == pytest.approx((low, most))
        assert fit.bounds(0.95, method, "upper")[name] == pytest.approx((least, high))
    if both := fit.time_bounds(0.9, 0.9, method):
        assert fit.time_bounds(0.9, 0.95, method, "lower") == pytest.approx((both[0], math.inf))
        least = -math.inf if law == "normal" else 0
        assert fit.time_bounds(0.9, 0.95, method, "upper") == pytest.approx((least, both[1]))
        low, high = fit.reliability_bounds(120, 0.9, method)
        assert fit.reliability_bounds(120, 0.95, method, "lower") == pytest.approx((low, 1))
        assert fit.reliability_bounds(120, 0.95, method, "upper") == pytest.approx((0, high))


@pytest.mark.parametrize("confidence", [0.2, 0.5, 0.6, 0.99])
def test_the_lower_bound_on_an_exponential_mean(confidence):
    def signed_root(mean):
        ratio = 200 / mean
        return math.copysign(math.sqrt(6 * (ratio - 1 - math.log(ratio))), ratio - 1) - stats.norm.ppf(confidence)

    fit = reltui.fit_life([100, 200, 300], law="exponential")
    least = optimize.brentq(signed_root, 1, 1e4)
    assert fit.bounds(confidence, sided="lower")["mean"] == pytest.approx((least, math.inf))
    assert fit.bounds(confidence, sided="upper")["rate"] == pytest.approx((0, 1 / least))


def test_an_unknown_side_is_refused_by_name():
    with pytest.raises(InputError, match="lower"):
        reltui.fit_life(TIMES).bounds(sided="left")
