"""Repairable units and a system's first failure, against closed forms, mpmath and simulation."""

import itertools
import math

import mpmath as mp
import numpy as np
import pytest

from reltui.core.errors import InputError
from reltui.core.systems.repairable_unit import MOST_MARKOV_UNITS, Repair, first_failure


def parallel(up):
    return up.any(axis=1)


def two_of_three(up):
    return up.sum(axis=1) >= 2


def close(found, expected, rtol=1e-9):
    np.testing.assert_allclose(found, np.array(expected, dtype=float), rtol=rtol, atol=0)


def agrees(life, generator):
    """Check against the eigenvalues of the working states' generator, in as many digits as that needs."""
    ones = mp.ones(generator.rows, 1)
    mean = mp.lu_solve(-generator, ones)[0]
    close(life.mean, mean)
    roots, vectors = mp.eig(generator)
    shares = mp.lu_solve(vectors, ones)
    t, rows = np.geomspace(1e-6, 200 * float(mean), 60), []
    for time in t:
        terms = [vectors[0, k] * shares[k] * mp.exp(root * time) for k, root in enumerate(roots)]
        rows.append([mp.re(sum(terms)), mp.re(1 - sum(terms)), mp.re(-mp.fdot(terms, roots))])
    close(np.transpose([life.reliability(t), life.unreliability(t), life.density(t)]), rows)


def test_a_unit_in_time_and_in_the_steady_state():
    unit = Repair(1, 3)
    close(unit.availability([0, 0.5, math.inf]), [1, 0.75 + 0.25 * math.exp(-2), 0.75])
    close(unit.unavailability([0, 1e-18, math.inf]), [0, 1e-18, 0.25])
    close(Repair(1e-18, 1).steady_unavailability, 1e-18)
    close(Repair(1, 0).availability(100), math.exp(-100))


@pytest.mark.parametrize("works", [parallel, two_of_three, lambda up: up[:, 0] & up[:, 1:].any(axis=1)])
@pytest.mark.parametrize(
    "rates",
    [
        [(1, 2), (0.3, 5), (0.7, 0.1)],
        [(1e-8, 1), (2e-8, 3), (3e-8, 0.5)],
        [(1e-8, 1e-7), (1e-3, 1e4), (1, 20)],
        [(1e-9, 0), (1e-4, 1), (2e-4, 10)],
        [(1, 0), (1e-8, 0), (1e-4, 0)],
    ],
)
def test_stiff_chains(rates, works):
    states = [up for up in itertools.product([True, False], repeat=3) if works(np.array([up]))[0]]
    with mp.workdps(100):
        generator = mp.zeros(len(states))
        for row, up in enumerate(states):
            for unit, (failure, repair) in enumerate(rates):
                rate, then = failure if up[unit] else repair, (*up[:unit], not up[unit], *up[unit + 1 :])
                generator[row, row] -= rate
                if then in states:
                    generator[row, states.index(then)] += rate
        agrees(first_failure([Repair(*pair) for pair in rates], works), generator)


def test_the_largest_chain_against_counting_the_units_down():
    n, failure = MOST_MARKOV_UNITS, 2.0**-10
    with mp.workdps(150):
        generator = mp.zeros(n)
        for down in range(n):
            generator[down, down] = -(n - down) * failure - down
            if down:
                generator[down, down - 1], generator[down - 1, down] = down, (n - down + 1) * failure
        agrees(first_failure(n * [Repair(failure, 1)], parallel), generator)


def test_a_series_fails_at_the_sum_of_its_rates():
    life = first_failure([Repair(1, 50), Repair(2, 9)], lambda up: up.all(axis=1))
    for t in (0.0, 1e-3, 100.0, math.inf, 1.0):
        close([life.reliability(t), life.density(t)], [math.exp(-3 * t), 3 * math.exp(-3 * t)])


def test_against_simulation():
    failure, repair = np.array([1.0, 0.5, 2.0]), np.array([4.0, 0.0, 9.0])
    rng, n = np.random.default_rng(2), 40_000
    up, lives = np.ones((n, 3), dtype=bool), np.zeros(n)
    while (running := np.flatnonzero(two_of_three(up))).size:
        with np.errstate(divide="ignore"):
            waits = rng.exponential(size=(running.size, 3)) / np.where(up[running], failure, repair)
        lives[running] += waits.min(axis=1)
        up[running, waits.argmin(axis=1)] ^= True
    life = first_failure([Repair(*pair) for pair in zip(failure, repair, strict=True)], two_of_three)
    t = np.array([0.2, 1, 3])
    assert life.reliability(t) == pytest.approx((lives[:, None] > t).mean(axis=0), abs=0.008)
    assert life.mean == pytest.approx(lives.mean(), rel=0.02)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Repair(0, 1), "failure rate"),
        (lambda: Repair(1, -1), "repair rate"),
        (lambda: Repair(1, 1).availability(-1), "0 or more"),
        (lambda: first_failure(11 * [Repair(1, 1)], parallel), "1 to 10"),
        (lambda: first_failure([Repair(1e-21, 1)], parallel), "apart"),
        (lambda: first_failure([Repair(1, 1)], two_of_three), "every unit up"),
        (lambda: first_failure([Repair(1, 1)], lambda up: np.ones(len(up), dtype=bool)), "every unit down"),
    ],
)
def test_refusals(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()
