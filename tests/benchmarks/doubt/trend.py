"""How often `reltui recurrence FILE` finds a trend: where there is none, and where there is one."""

import math

import numpy as np

from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.fleet.recurrence import RECURRENCE
from reltui.reading.options import ReadOptions
from tests.benchmarks.measure import show

SAMPLES = 1000
# The number of systems, and the failures of an average one.
DESIGNS = ((10, 8), (3, 8), (1, 30))
UNEVEN = ("What looks like", "Failures come unevenly")


def renewals(gaps):
    """Each process gives one system's failures up to an age, which is about their number."""

    def ages(random, end, _):
        found = gaps(random, 200).cumsum()
        return found[found < end]

    return ages


def weibull(shape):
    return renewals(lambda random, count: random.weibull(shape, count) / math.gamma(1 + 1 / shape))


def bursts(size):
    def ages(random, end, _):
        starts = random.uniform(0, end, random.poisson(end / size))
        found = np.repeat(starts, random.geometric(1 / size, len(starts)))
        found += random.exponential(0.02, len(found))
        return found[found < end]

    return ages


def power_law(beta):
    return lambda random, end, mean: end * random.random(random.poisson(mean * (end / mean) ** beta)) ** (1 / beta)


def unlike_systems(random, end, _):
    return random.uniform(0, end, random.poisson(end * random.gamma(2, 0.5)))


STEADY = {
    "renewals of Weibull 0.6": weibull(0.6),
    "bursts of 1.6 failures": bursts(1.6),
    "bursts of 3 failures": bursts(3),
    "renewals of lognormal 1.2": renewals(lambda random, count: random.lognormal(-0.72, 1.2, count)),
    "renewals of Weibull 2": weibull(2),
    "unlike steady rates": unlike_systems,
}


def reports(process, systems, failures):
    random = np.random.default_rng([systems, failures])
    for _ in range(SAMPLES):
        rows = ["system,hours,event"]
        for system, end in enumerate((failures * random.uniform(0.6, 1.4, systems)).tolist()):
            rows += [f"M{system},{100 * age!r},failure" for age in sorted(process(random, end, failures).tolist())]
            rows.append(f"M{system},{100 * end!r},end")
        yield RECURRENCE.evaluate(RECURRENCE.with_content(Inputs(), "\n".join(rows), "log.csv", ReadOptions()))


def by_laplace(found):
    return f"Laplace alone: {100 * np.mean([(one.data['p_value'] or 1) < 0.05 for one in found]):.1f}%"


def share(found, *trends):
    return 100 * np.mean([report.data["trend"] in trends for report in found])


def design(systems, failures):
    size = f"{systems} × {failures}"
    for name, process in (STEADY | {"a constant rate": power_law(1)}).items():
        found = list(reports(process, systems, failures))
        false = share(found, "improving", "wearing out")
        show(f"false trend, {size}, {name}", false, "%", most=8, detail=by_laplace(found))
    cautioned = np.mean([any(note.startswith(UNEVEN) for note in report.notes) for report in found])
    show(f"needless caution, {size}, a constant rate", 100 * cautioned, "%", most=15)
    for beta, trend in ((1.4, "wearing out"), (0.7, "improving")):
        found = list(reports(power_law(beta), systems, failures))
        least = 50 if (systems, beta) == (10, 1.4) else None
        show(f"trend found, {size}, power law {beta}", share(found, trend), "%", least=least, detail=by_laplace(found))
        laws = [law for report in found if (law := report.data["power_law"])]
        truths = [100 / beta * (law["age"] / 100 / failures) ** (1 - beta) for law in laws]
        held = [
            law["bounds"]["mtbf"][0] <= mtbf <= law["bounds"]["mtbf"][1] for law, mtbf in zip(laws, truths, strict=True)
        ]
        show("  the bounds on its MTBF hold", 100 * np.mean(held), "%", least=92)


def main():
    for systems, failures in DESIGNS:
        design(systems, failures)
