"""Cold spares, against closed forms, mpmath and simulation."""

import math
from dataclasses import dataclass
from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

from reltui import Exponential, LogLogistic, Lognormal, Normal, Weibull
from reltui.core.errors import InputError
from reltui.core.numerics.area import area_under
from reltui.core.progress import cancellable
from reltui.core.systems.standby import convolution
from reltui.core.systems.standby.life import standby_life


@dataclass
class Series:
    """Two lives and a fixed reliability in series, known only by their curves."""

    a: object
    b: object
    fixed: float = 1.0

    def reliability(self, t):
        return self.fixed * self.a.reliability(t) * self.b.reliability(t)

    def unreliability(self, t):
        either = self.a.unreliability(t) + self.a.reliability(t) * self.b.unreliability(t)
        return 1 - self.fixed + self.fixed * either

    def density(self, t):
        return self.fixed * (self.a.density(t) * self.b.reliability(t) + self.a.reliability(t) * self.b.density(t))


def hidden_rate(rate, fixed=1.0):
    return Series(Exponential(rate=rate / 2), Exponential(rate=rate / 2), fixed)


def curves(life, t):
    t = np.array(t, dtype=float)
    return np.array([life.reliability(t), life.unreliability(t), life.density(t)])


def close(found, expected, rtol=1e-7):
    np.testing.assert_allclose(found, np.array(expected, dtype=float), rtol=rtol, atol=0)


def textbook(rates, switch, times):
    """The sum of exponentials for distinct rates, with digits to spare for its cancellation."""
    with mp.workdps(250):
        rates, switch = [mp.mpf(rate) for rate in rates], mp.mpf(switch)
        weights = [0] * len(rates)
        for n in range(1, len(rates) + 1):
            chance = switch ** (n - 1) * (1 - switch if n < len(rates) else 1)
            for i in range(n):
                weights[i] += chance * mp.fprod(r / (r - rates[i]) for r in rates[:n] if r != rates[i])
        rows = []
        for t in times:
            terms = [weight * mp.exp(-rate * t) for weight, rate in zip(weights, rates, strict=True)]
            rows.append([sum(terms), 1 - sum(terms), mp.fdot(terms, rates)])
        return np.array(rows, dtype=float).T


@pytest.mark.parametrize("switch", [1, 0.9])
@pytest.mark.parametrize("unit", [lambda rate: Exponential(rate=rate), hidden_rate], ids=["exact", "convolved"])
@pytest.mark.parametrize(
    "rates", [[1, 2], [1, 1 + 1e-13, 1 - 1e-9], [1e8, 1, 1e4], [1, 1e6, 1.5], [1 + k / 7 for k in range(7)]]
)
def test_different_rates(rates, unit, switch):
    times = np.geomspace(1e-12, 200, 40)
    close(curves(standby_life([unit(rate) for rate in rates], switch), times), textbook(rates, switch, times))


def test_a_rare_failure_keeps_its_digits():
    life = standby_life(3 * [Exponential(rate=1e-7)], 1)
    close(life.unreliability(10), mp.gammainc(3, 0, 1e-6, regularized=True), 1e-12)


@pytest.mark.parametrize("nudge", [0, 1e-15])
def test_hundreds_of_spares(nudge):
    life = standby_life([Exponential(rate=1 + nudge * k) for k in range(300)], 1)
    t, law = [30, 150, 300, 700], stats.gamma(300)
    close(curves(life, t), [law.sf(t), law.cdf(t), law.pdf(t)], 1e-9)
    close(life.mean, 300)


def test_equal_rates_with_a_switch():
    t = np.array([0, 1e-9, 1, 300])
    life = standby_life([Exponential(rate=1), Weibull(shape=1, scale=1)], 0.9)
    close(life.reliability(t), np.exp(-t) * (1 + 0.9 * t), 1e-12)
    close(life.density(t), np.exp(-t) * (0.1 + 0.9 * t), 1e-12)
    close(life.mean, 1.9)


def by_quadrature(a, b, t, marks=()):
    """p, q and the density of the sum, by QUADPACK in the logarithm of the distance from each mark."""

    def over(curve):
        total, ends = 0.0, sorted({0, t, *(x for mark in marks for x in (mark, t - mark) if 0 < x < t)})
        for low, high in pairwise(ends):
            for end, side in ((low, 1), (high, -1)):

                def integrand(u, end=end, side=side):
                    step = side * math.exp(u)
                    x, y = end + step, (t - end) - step
                    return 0.0 if x in marks or y in marks else abs(step) * a.density(x) * curve(y)

                top = math.log((high - low) / 2)
                points = top - np.array([140, 30, 10, 3, 1, 0.3, 0.1])
                total += integrate.quad(integrand, top - 180, top, points=points, epsabs=0, epsrel=1e-8, limit=200)[0]
        return total

    return [a.reliability(t) + over(b.reliability), over(b.unreliability), over(b.density)]


LATE = Series(Weibull(shape=1.5, scale=10, location=3), Exponential(rate=0.1))


@pytest.mark.parametrize(
    ("a", "b", "times", "marks"),
    [
        (Weibull(shape=0.3, scale=1), Weibull(shape=0.3, scale=1e6), [1e-30, 1, 1e12], []),
        (Weibull(shape=50, scale=1), Weibull(shape=50, scale=1), [0.5, 1.95, 2.15], []),
        (Weibull(shape=50, scale=1e6), Weibull(shape=0.3, scale=1), [5e5, 1e6, 2e6], []),
        (Lognormal(mu=3, sigma=3), LogLogistic(shape=0.8, scale=100), [1e-6, 50, 1e60], []),
        (LATE, LATE, [3.001, 6.001], [3]),
    ],
)
def test_two_laws(a, b, times, marks):
    close(curves(standby_life([a, b], 1), times).T, [by_quadrature(a, b, t, marks) for t in times], 3e-7)


def test_a_dozen_normal_lives_add_to_a_normal_life():
    life = standby_life([Normal(mean=1000 + k, sd=10) for k in range(12)], 1)
    law = stats.norm(12066, 10 * math.sqrt(12))
    t = law.mean() + law.std() * np.linspace(-21, 21, 85)
    close(curves(life, t), [law.sf(t), law.cdf(t), law.pdf(t)], 5e-7)


def test_errors_do_not_pile_up_over_many_units():
    t, law = np.geomspace(0.3, 350, 100), stats.gamma(50)
    close(curves(standby_life(50 * [hidden_rate(1)], 1), t), [law.sf(t), law.cdf(t), law.pdf(t)], 5e-7)


def test_failure_free_ages_add():
    life = standby_life(2 * [Weibull(shape=0.3, scale=1, location=64)], 1)
    close(curves(life, [0, 127]), [[1, 1], [0, 0], [0, 0]])
    assert life.unreliability(128) == 0
    plain = Weibull(shape=0.3, scale=1)
    close(curves(life, 128 + 2.0**-40), by_quadrature(plain, plain, 2.0**-40))


def test_units_that_may_be_dead_from_the_start():
    t = np.array([0, 1e-9, 1, 100])
    life = standby_life(2 * [hidden_rate(1, fixed=0.9)], 1)
    close(life.reliability(t), np.exp(-t) * (0.99 + 0.81 * t))
    close(life.density(t), np.exp(-t) * (0.18 + 0.81 * t))


@pytest.mark.parametrize(("shape", "density"), [(0.3, math.inf), (0.5, math.pi / 4), (0.6, 0), (50, 0)])
def test_the_ends_of_time(shape, density):
    life = standby_life(2 * [Weibull(shape=shape, scale=1)], 1)
    close(curves(life, [0, math.inf]), [[1, 0], [0, 1], [density, 0]])


def test_a_mixed_and_nested_standby_against_simulation():
    rng, n = np.random.default_rng(1), 200_000
    worn = Weibull(shape=2, scale=50, location=20)
    units = [Normal(mean=40, sd=60), standby_life([worn, worn], 0.7), Lognormal(mu=3, sigma=1)]
    life = standby_life(units, 0.8)
    inner = 20 + 50 * rng.weibull(2, n) + (rng.random(n) < 0.7) * (20 + 50 * rng.weibull(2, n))
    spares = inner + (rng.random(n) < 0.8) * rng.lognormal(3, 1, n)
    lives = np.maximum(rng.normal(40, 60, n), 0) + (rng.random(n) < 0.8) * spares
    t = np.array([0, 15, 50, 120, 300])
    assert life.reliability(t) == pytest.approx((lives[:, None] > t).mean(axis=0), abs=0.004)
    assert life.mean == pytest.approx(lives.mean(), rel=0.005)
    close(area_under(life.reliability, math.inf), life.mean)


def test_a_switch_that_never_works_leaves_the_first_unit():
    first, endless = Weibull(shape=2, scale=5), LogLogistic(shape=0.5, scale=1)
    close(curves(standby_life([first, endless], 0), [1, 9]), curves(first, [1, 9]))
    assert standby_life([first, endless], 0).mean == first.mean
    assert standby_life([first, endless], 0.5).mean == math.inf


@pytest.mark.parametrize(
    ("units", "switch", "words"),
    [
        ([], 1, "at least one"),
        (2 * [Exponential(rate=1)], 1.1, "from 0 to 1"),
        (51 * [Weibull(shape=2, scale=1)], 1, "at most 50"),
        ([Exponential(rate=k + 1) for k in range(501)], 1, "at most 500"),
        (2 * [Weibull(shape=2, scale=1e-280)], 1, "outside"),
        (2 * [Series(Weibull(shape=0.2, scale=1000, location=300), Exponential(rate=1e-3))], 1, "six digits"),
    ],
)
def test_refusals(units, switch, words):
    with pytest.raises(InputError, match=words):
        standby_life(units, switch)


def test_work_is_limited_and_can_be_cancelled(monkeypatch):
    units, calls = 2 * [Weibull(shape=2, scale=1)], []
    with cancellable(lambda: calls.append(1)):
        standby_life(units, 1)
    assert calls
    monkeypatch.setattr(convolution, "MOST_PIECES", 10)
    with pytest.raises(InputError, match="six digits"):
        standby_life(units, 1)
