"""How often a forecast's 95% prediction bounds hold the count that then fails, with the law chosen from the data."""

import math

import numpy as np

import reltui
from reltui.core.numerics.roots import find_root
from tests.benchmarks.measure import show

SAMPLES = 400
# A fleet's shape, the ages of its lots, their units for each failure expected, the horizon, and whether only the
# period of each failure is known.
FLEETS = {
    "one age, a fifth failed": (2.0, [10], 5, 5, False),
    "monthly lots, 1% returned": (1.5, range(1, 13), 100, 3, True),
    "early failures, far ahead": (0.8, range(1, 13), 1000, 24, False),
}


def forecast_and_outcome(random, law, ages, units, horizon, by_period):
    seen = random.binomial(units, law.unreliability(ages))
    lives = law.time_at(1 - random.random(seen.sum()) * law.unreliability(np.repeat(ages, seen)))
    start, end = (np.ceil(lives) - 1, np.ceil(lives)) if by_period else (lives, lives)
    found = reltui.forecast_failures(
        np.append(start, ages),
        end=np.append(end, np.full(len(ages), np.inf)),
        counts=np.append(np.ones(len(lives)), units - seen),
        horizon=horizon,
        law="all",
    )
    return found, random.binomial(units - seen, 1 - law.reliability(ages + horizon) / law.reliability(ages)).sum()


def coverage(name, failures):
    shape, ages, units_each, horizon, by_period = FLEETS[name]
    ages = np.array(ages, float)
    units = round(failures * units_each / len(ages))

    def excess(log_scale):
        return units * reltui.Weibull(shape=shape, scale=math.exp(log_scale)).unreliability(ages).sum() - failures

    law, random = reltui.Weibull(shape=shape, scale=math.exp(find_root(excess, 0, 30))), np.random.default_rng(failures)
    pairs = [forecast_and_outcome(random, law, ages, units, horizon, by_period) for _ in range(SAMPLES)]
    bounded = [(found.bounds, count) for found, count in pairs if found.bounds]
    below, above = sum(count < low for (low, _), count in bounded), sum(count > high for (_, high), count in bounded)
    detail = f"{below} below and {above} above, of {len(bounded)} with an estimate"
    held = 100 * (1 - (below + above) / len(bounded))
    show(f"forecast, {name}, {failures} failures", held, "%", least=93, detail=detail)


def main():
    for name in FLEETS:
        for failures in (5, 20, 100):
            coverage(name, failures)
