"""How often the bounds that `reltui growth FILE` prints miss the true next MTTF, under each of several models."""

import math

import numpy as np

from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.growth.growth import GROWTH
from reltui.reading.options import ReadOptions
from tests.benchmarks.measure import show

SAMPLES = 500


def by_stages(rates):
    """Each model gives the times between failures, and the MTTF after the last."""
    return lambda random: (random.exponential(1 / rates[:-1]), 1 / rates[-1])


def poisson(failures, time_of, rate_at):
    """`time_of` is the inverse of m(t)."""

    def draw(random):
        times = time_of(random.exponential(size=failures).cumsum())
        return np.diff(times, prepend=0), 1 / rate_at(times[-1])

    return draw


def unequal_faults(random):
    """Littlewood's model, which is none of those fitted."""
    rates = random.gamma(1, 1e-3, 80)
    times = random.exponential(1 / rates)
    order = np.argsort(times)
    return np.diff(times[order[:40]], prepend=0), 1 / rates[order[40:]].sum()


MODELS = {
    "geometric 0.95, 40 failures": by_stages(0.08 * 0.95 ** np.arange(41)),
    "geometric 0.9, 15 failures": by_stages(0.08 * 0.9 ** np.arange(16)),
    "geometric 0.97, 100 failures": by_stages(0.08 * 0.97 ** np.arange(101)),
    "Jelinski-Moranda, 40 of 50 faults": by_stages(1e-3 * (50 - np.arange(41))),
    "Musa-Okumoto, 40 failures": poisson(40, lambda m: 200 * np.expm1(m / 20), lambda t: 20 / (200 + t)),
    "Crow-AMSAA 0.5, 40 failures": poisson(40, lambda m: m**2, lambda t: 0.5 / math.sqrt(t)),
    "unequal faults, 40 of 80": unequal_faults,
    "a constant rate, 40 failures": by_stages(np.full(41, 0.01)),
}


def measure(name, draw):
    random, missed, alone, hopeful, lines = np.random.default_rng(list(name.encode())), 0, 0, 0, 0
    for _ in range(SAMPLES):
        intervals, truth = draw(random)
        text = "interval\n" + "\n".join(map(repr, intervals.tolist()))
        report = GROWTH.evaluate(GROWTH.with_content(Inputs(), text, "test.csv", ReadOptions()))
        shown = {one.id: one.bounds for one in report.figures}
        low, high = shown.get("across_models") or shown["next_mttf"]
        missed += not low <= truth <= high
        hopeful += truth < report.data["across_models"]["next_mttf"][0]
        own = report.data["models"][0]["bounds"]["next_mttf"]
        alone += own is not None and not own[0] <= truth <= own[1]
        lines += "across_models" in shown
    missed, alone, hopeful, lines = (100 * count / SAMPLES for count in (missed, alone, hopeful, lines))
    detail = f"JM's own bounds: {alone:.1f}%; under the range: {hopeful:.1f}%; the range has a line: {lines:.0f}%"
    show(f"next MTTF missed, {name}", missed, "%", most=8, detail=detail)


def main():
    for name, draw in MODELS.items():
        measure(name, draw)
