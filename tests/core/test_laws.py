import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import integrate

import reltui
from reltui.core.laws import LAWS, law_class

mp.mp.dps = 60


def upper(z):
    return mp.erfc(z / mp.sqrt(2)) / 2


def reference(law):
    """p, q and ω as functions of t, then the mean and the variance, in 60 digits."""
    v = {name: mp.mpf(value) for name, value in law.parameters.items() if value is not None}
    if law.name in ("weibull", "exponential", "rayleigh"):
        shape = v.get("shape", 1 if law.name == "exponential" else 2)
        scale = v["scale"] if law.name == "weibull" else 1 / v["rate"] if shape == 1 else v["sigma"] * mp.sqrt(2)
        first, second = (mp.gamma(1 + mp.mpf(k) / shape) for k in (1, 2))

        def cumulative_hazard(t):
            return (t / scale) ** shape

        curves = (
            lambda t: mp.exp(-cumulative_hazard(t)),
            lambda t: -mp.expm1(-cumulative_hazard(t)),
            lambda t: shape * cumulative_hazard(t) / t * mp.exp(-cumulative_hazard(t)),
        )
        return *curves, scale * first, scale**2 * (second - first**2)
    if law.name == "normal":
        mean, sd = v["mean"], v["sd"]
        return (
            lambda t: upper((t - mean) / sd),
            lambda t: upper((mean - t) / sd),
            lambda t: mp.npdf(t, mean, sd),
            mean,
            sd**2,
        )
    if law.name == "lognormal":
        mu, sigma = v["mu"], v["sigma"]
        curves = (
            lambda t: upper((mp.log(t) - mu) / sigma),
            lambda t: upper((mu - mp.log(t)) / sigma),
            lambda t: mp.npdf(mp.log(t), mu, sigma) / t,
        )
        return *curves, mp.exp(mu + sigma**2 / 2), mp.exp(2 * mu + sigma**2) * mp.expm1(sigma**2)
    shape, scale, b = v["shape"], v["scale"], mp.pi / v["shape"]

    def odds(t):
        return (t / scale) ** shape

    curves = (
        lambda t: 1 / (1 + odds(t)),
        lambda t: odds(t) / (1 + odds(t)),
        lambda t: shape * odds(t) / t / (1 + odds(t)) ** 2,
    )
    variance = scale**2 * (2 * b / mp.sin(2 * b) - (b / mp.sin(b)) ** 2) if shape > 2 else mp.inf
    return *curves, scale * b / mp.sin(b) if shape > 1 else mp.inf, variance


SCALES = (1e-9, 1.0, 316.0, 1e12)
GRID = [
    *(reltui.Weibull(shape=shape, scale=scale) for shape in (0.2, 0.9, 1, 1.6, 4, 19, 25) for scale in SCALES),
    *(reltui.Exponential(rate=rate) for rate in SCALES),
    *(reltui.Rayleigh(sigma=sigma) for sigma in SCALES),
    *(reltui.Normal(mean=40 * sd, sd=sd) for sd in SCALES),
    *(reltui.Lognormal(mu=mu, sigma=sigma) for mu in (-5, 0, 8) for sigma in (0.3, 1, 3)),
    *(reltui.LogLogistic(shape=shape, scale=scale) for shape in (0.5, 1.001, 2.01, 5, 70) for scale in SCALES),
]


def close(value):
    return pytest.approx(float(value), rel=1e-12, abs=0)


@pytest.mark.parametrize("law", GRID, ids=repr)
def test_every_function_agrees_with_mpmath_from_tail_to_tail(law):
    p, q, density, mean, variance = reference(law)
    times = law.time_at([1 - 1e-15, 1 - 1e-8, 0.99, 0.6, 0.1, 1e-5, 1e-18, 1e-40])
    for t in times.tolist():
        exact = mp.mpf(t)
        assert law.reliability(t) == close(p(exact))
        assert law.unreliability(t) == close(q(exact))
        assert law.density(t) == close(density(exact))
        assert law.hazard(t) == close(density(exact) / p(exact))
        assert law.cumulative_hazard(t) == close(-mp.log(p(exact)))
    for a, b in [*itertools.pairwise(times), (times[3], times[3] * (1 + 1e-11))]:
        assert law.probability_between(a, b) == close(p(mp.mpf(a)) - p(mp.mpf(b)))
        assert law.conditional_reliability(b, a) == close(p(mp.mpf(b)) / p(mp.mpf(a)))
    assert (law.mean, law.sd) == (close(mean), close(mp.sqrt(variance)))
    assert float(p(mp.mpf(law.median))) == close(0.5)


def test_task_1_of_the_paper():
    pump = reltui.Weibull(shape=1.6, rate=1e-4)
    assert pump.reliability([317, 510]) == pytest.approx([0.366444, 0.116672], abs=5e-7)
    assert (pump.hazard(317), pump.mean, pump.scale) == pytest.approx((5.06705e-3, 283.522, 316.228), rel=2e-6)


def test_the_rate_is_right_where_reliability_underflows():
    assert reltui.Weibull(shape=3, scale=100).hazard(1e4) == close(300)
    assert reltui.Normal(mean=0, sd=1).hazard(50) == close(mp.npdf(50) / upper(50))
    assert reltui.Exponential(rate=1).conditional_reliability(1e6 + 1, 1e6) == close(mp.exp(-1))


@pytest.mark.parametrize(("shape", "rate"), [(0.5, math.inf), (1, 0.1), (2, 0)])
def test_time_zero_gives_the_limit(shape, rate):
    for law in (reltui.Weibull(shape=shape, scale=10), reltui.LogLogistic(shape=shape, scale=10)):
        assert (law.reliability(0), law.hazard(0), law.density(0)) == (1, rate, rate)


def test_nothing_fails_before_the_location():
    law = reltui.Weibull(shape=0.8, scale=500, location=100)
    assert (law.reliability(99), law.hazard(99), law.density(99)) == (1, 0, 0)
    assert law.reliability(350) == close(mp.exp(-(mp.mpf(0.5) ** 0.8)))
    assert law.expected_failures(0, 350, 10) == close(10 * -mp.expm1(-(mp.mpf(0.5) ** 0.8)))


@st.composite
def laws(draw, values):
    kind = law_class(draw(st.sampled_from(list(LAWS))))
    try:
        return kind.of({p.name: draw(values) for p in kind.declared if not p.instead_of and p.default is None})
    except reltui.InputError:
        assume(False)


ANY = st.floats(1e-307, 1e308) | st.floats(0.01, 100)


@given(laws(ANY), st.lists(st.floats(0), min_size=1))
def test_no_result_is_nan_and_p_and_q_make_one(law, times):
    assert law.reliability(times) + law.unreliability(times) == pytest.approx(1, abs=1e-15)
    others = [
        law.density(times),
        law.hazard(times),
        law.conditional_reliability(times, times[0]),
        law.probability_between([0] * len(times), times),
    ]
    assert (np.concatenate([*others, [law.mean, law.sd]]) >= 0).all()


@given(laws(st.floats(0.5, 20)), st.floats(1e-12, 1 - 1e-12))
def test_the_target_time_inverts_p(law, target):
    assert law.reliability(law.time_at(target)) == pytest.approx(target, rel=1e-9)


@given(laws(st.floats(1.5, 3)))
def test_the_area_under_p_is_the_mean(law):
    area = integrate.quad(
        lambda x: law.reliability(math.exp(x)) * math.exp(x), -40, 60, points=[-3, 0, 2, 5, 10, 20], limit=200
    )[0]
    below_zero = 0 if law.family.log_time else integrate.quad(law.unreliability, -40, 0)[0]
    assert area - below_zero == pytest.approx(law.mean, rel=1e-7)


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: reltui.Weibull(shape=-1, rate=1), "shape"),
        (lambda: reltui.Weibull(shape=2), "rate or scale"),
        (lambda: reltui.Weibull(shape=2, rate=1, scale=1), "not both"),
        (lambda: reltui.Weibull(shape=0.001, rate=1e-4), "scale outside"),
        (lambda: reltui.Rayleigh(sigma=math.nan), "sigma"),
        (lambda: reltui.Normal(mean="many", sd=1), "mean"),
        (lambda: reltui.Exponential(rate=1).reliability(-1), "time"),
        (lambda: reltui.Exponential(rate=1).hazard([1, math.nan]), "time"),
        (lambda: reltui.Exponential(rate=1).time_at(1), "target"),
        (lambda: reltui.Exponential(rate=1).probability_between(2, 1), "end"),
    ],
)
def test_bad_input_is_named(make, named):
    with pytest.raises(reltui.InputError, match=named):
        make()
