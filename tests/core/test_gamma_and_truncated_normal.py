import math

import mpmath as mp
import pytest

import reltui
from reltui.analyses.laws import rescaled

mp.mp.dps = 60
TARGETS = [1 - 1e-15, 1 - 1e-8, 0.99, 0.6, 0.5, 0.4, 0.1, 1e-5, 1e-40, 1e-300]


def close(value, rel=2e-12):
    return pytest.approx(float(value), rel=rel, abs=1e-305)


def assert_agrees(law, t, p, q, density, rel=2e-12):
    assert law.reliability(t) == close(p, rel)
    assert law.unreliability(t) == close(q, rel)
    assert law.density(t) == close(density, rel)
    assert law.hazard(t) == close(density / p, rel)
    assert law.cumulative_hazard(t) == close(-mp.log(p) if p < 0.5 else -mp.log1p(-q), rel)


@pytest.mark.parametrize("shape", [1e-12, 1e-3, 0.02, 0.5, 1, 1.05, 2.5, 14.9, 15, 170, 3000])
def test_gamma_agrees_with_mpmath_from_tail_to_tail(shape):
    law, k = reltui.Gamma(shape=shape, scale=64), mp.mpf(shape)
    lives = dict(zip(law.time_at(TARGETS).tolist(), TARGETS, strict=True))
    for t in [*filter(None, lives), 1e-200, 63.99, 64, 64 * shape, 1e7, 1e200]:
        x = mp.mpf(t) / 64
        p = mp.gammainc(k, x, regularized=True)
        q = mp.gammainc(k, 0, x, regularized=True) if p > 0.5 else 1 - p
        assert_agrees(law, t, p, q, x ** (k - 1) * mp.exp(-x) / mp.gamma(k) / 64, 1e-11)
        if t in lives:
            assert (p, q) == (close(lives[t], 1e-10), close(1 - lives[t], 1e-10))


@pytest.mark.parametrize("shape", [1e5, 1e9, 1e16])
@pytest.mark.parametrize("z", [-20, -1, 0, 0.3, 30])
def test_gamma_of_a_huge_shape(shape, z):
    law, t, k = reltui.Gamma(shape=shape, scale=1), shape + z * math.sqrt(shape), mp.mpf(shape)

    def log_density(x):
        return (k - 1) * mp.log(x) - x - mp.loggamma(k)

    stride, here = math.copysign(math.sqrt(shape) / (1 + abs(z)), z), log_density(mp.mpf(t))
    with mp.workdps(35):
        area = mp.quad(lambda u: mp.exp(log_density(t + stride * u) - here), [0, 8, 60], method="gauss-legendre")
    tail = abs(stride) * area * mp.exp(here)
    p, q = (1 - tail, tail) if z < 0 else (tail, 1 - tail)
    assert_agrees(law, t, p, q, mp.exp(here), 1e-10)
    if z > -20:
        assert law.time_at(float(p)) == close(t, 1e-14)


@pytest.mark.parametrize(("shape", "rate"), [(0.5, math.inf), (1, 0.1), (2, 0)])
def test_gamma_at_the_ends_of_time(shape, rate):
    law = reltui.Gamma(shape=shape, rate=0.1)
    assert law.hazard([0, math.inf]).tolist() == [rate, 0.1]
    assert law.reliability([0, math.inf]).tolist() == [1, 0]


@pytest.mark.parametrize("centre", [-1e8, -300, -8, -2, -1.9, -0.01, 0, 0.5, 3, 7.5, 9, 40])
def test_truncated_normal_agrees_with_mpmath_from_tail_to_tail(centre):
    law, mu = reltui.TruncatedNormal(mu=64 * centre, sigma=64), mp.mpf(centre)
    lives = dict(zip(law.time_at(TARGETS).tolist(), TARGETS, strict=True))
    kept = mp.ncdf(mu)
    for t in [*lives, 0, 1e-9, 6.3, 6.5, 1e7]:
        x = mp.mpf(t) / 64
        p = mp.ncdf(mu - x) / kept
        q = (mp.ncdf(x - mu) - mp.ncdf(-mu)) / kept if centre > 0 else 1 - p
        assert_agrees(law, t, p, q, mp.npdf(x - mu) / kept / 64)
        if t in lives:
            assert (p, q) == (close(lives[t], 1e-10), close(1 - lives[t], 1e-10))
    with mp.workdps(100):
        lift = mp.npdf(mu) / mp.ncdf(mu)
        assert (law.mean, law.sd) == (close(64 * (mu + lift)), close(64 * mp.sqrt(1 - lift * (mu + lift))))


def test_a_pinned_truncated_normal_converts_its_centre_as_a_time():
    assert rescaled(reltui.TruncatedNormal(mu=-2, sigma=3), 24).parameters == {"mu": -48, "sigma": 72}


@pytest.mark.parametrize("name", ["truncated_normal", "truncated-normal", "TruncatedNormal"])
def test_both_laws_are_parts_and_a_part_may_be_named_gamma(name):
    text = f"gamma = 0.9\nsystem = series(gamma, gamma(shape=2, rate=0.01), {name}(mu=0, sigma=100))"
    assert reltui.parse_system(text).reliability(100) == close(0.9 * 2 / math.e * math.erfc(math.sqrt(0.5)))
