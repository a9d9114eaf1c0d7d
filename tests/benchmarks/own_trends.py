"""Each system's own trend: how often any steady system is named, and how often one that wears out is."""

import math

import numpy as np

from reltui.core.fleet.own_trends import own_trend_tests
from reltui.core.fleet.recurrence_log import checked_log
from tests.benchmarks.measure import show

# The number of logs that are drawn for each number of systems.
LOGS = {1: 1000, 4: 1000, 50: 500, 2000: 100}


def renewals(random, shape, mean, systems):
    """Weibull gaps, with about `mean` failures of each system by age 1."""
    ages = random.weibull(shape, (systems, 3 * mean + 25)).cumsum(axis=1) / math.gamma(1 + 1 / shape) / mean
    return ages[ages < 1], np.nonzero(ages < 1)[0]


def trends(ages, owners):
    return own_trend_tests(checked_log(ages, None, owners, None, 1.0)).trends(0.95) if len(ages) else []


def main():
    random = np.random.default_rng(24)
    for shape in (1, 0.6, 2):
        for mean in (10, 30):
            for systems, logs in LOGS.items():
                drawn = (trends(*renewals(random, shape, mean, systems)) for _ in range(logs))
                named = np.mean([not {"steady", None}.issuperset(found) for found in drawn])
                show(f"any of {systems:,} named: shape {shape}, {mean} failures each", 100 * named, "%", most=8)
    for failures in (10, 20, 40):
        for systems in (1, 4, 50):
            found = 0
            for _ in range(500):
                ages, owners = renewals(random, 1, 10, systems - 1)
                worn = random.random(failures) ** (1 / 3)
                found += trends(np.append(worn, ages), np.append([0] * failures, owners + 1))[0] == "wearing out"
            show(f"one of {systems} found: β = 3, {failures} failures", found / 5, "%")
