"""Seeded simulations of how often 95% bounds hold the truth, and of how close the genetic search comes."""

import math
from collections import Counter

import numpy as np

import reltui
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.life.fit import FIT
from reltui.core.growth.annealing import SearchSettings
from reltui.core.growth.history import failure_times
from reltui.core.growth.trajectory import optimise
from reltui.reading.options import ReadOptions
from tests.benchmarks import doubt, forecast, goodness
from tests.benchmarks.measure import jm_intervals, show
from tests.references import best_trajectory_error

SAMPLES = 2000
HEADLINE_SAMPLES = 1000
# By the number of units. The smallest tests come nearest to the limits, and so are measured most finely.
TAIL_SAMPLES = {5: 10_000, 10: 3000, 30: 3000}
TAILS = ("lower bound on the shape", "upper bound on the shape", "lower bound on B10", "upper bound on B10")
DESIGNS = (
    (5, "all fail"),
    (10, "all fail"),
    (30, "all fail"),
    (5, "stopped at half failed"),
    (10, "stopped at half failed"),
    (10, "stopped at the median"),
    (30, "stopped at the median"),
    (10, "suspended at random"),
)


def weibull(units, stop):
    random = np.random.default_rng(units)
    b10, held = 100 * (-math.log(0.9)) ** 0.5, []
    for _ in range(SAMPLES):
        lives = 100 * random.weibull(2, units)
        fit = reltui.fit_life(np.minimum(lives, stop), lives < stop)
        if fit.status == "ok":
            pairs = [
                pair
                for method in ("likelihood", "wald")
                for pair in (fit.bounds(method=method)["shape"], fit.time_bounds(method=method))
            ]
            held.append([low <= truth <= high for (low, high), truth in zip(pairs, (2, b10, 2, b10), strict=True)])
    shares = 100 * np.mean(held, axis=0)
    kind = "all fail" if math.isinf(stop) else "half suspended"
    print(
        f"  Weibull, {units} units, {kind}: shape {shares[0]:.1f}% (Wald {shares[2]:.1f}%), "
        f"B10 {shares[1]:.1f}% (Wald {shares[3]:.1f}%); {len(held)} fits"
    )


def _suspended(lives, design, random):
    """The age at which each unit would be taken off test."""
    if design == "stopped at the median":
        return 100 * math.log(2) ** 0.5
    if design == "stopped at half failed":
        return np.sort(lives)[(len(lives) - 1) // 2]
    if design == "suspended at random":
        return 150 * random.weibull(2, len(lives))
    return math.inf


def tail_misses(units, design):
    """How often each end of the 95% bounds is on the wrong side of the truth. Each should be, in 2.5% of samples."""
    random = np.random.default_rng([units, len(design)])
    truths, misses = (2, 100 * (-math.log(0.9)) ** 0.5), {"adjusted": [], "likelihood": []}
    for _ in range(TAIL_SAMPLES[units]):
        lives = 100 * random.weibull(2, units)
        stop = _suspended(lives, design, random)
        fit = reltui.fit_life(np.minimum(lives, stop), lives <= stop)
        if fit.status != "ok":
            continue
        for method, rows in misses.items():
            least, most = fit.limits(0.95, method).spread()
            pairs = ((1 / most, 1 / least), fit.time_bounds(method=method))
            rows.append([(low > truth, high < truth) for (low, high), truth in zip(pairs, truths, strict=True)])
    adjusted, plain = (100 * np.mean(rows, axis=0).ravel() for rows in misses.values())
    print(f"  Weibull, {units} units, {design}: {len(misses['adjusted'])} fits")
    for name, share, before in zip(TAILS, adjusted, plain, strict=True):
        show(f"  misses of the adjusted {name}", share, "%", least=1.5, most=3.5, detail=f"(likelihood {before:.2f}%)")


def tails():
    for units, design in DESIGNS:
        tail_misses(units, design)


def default_report(lives, stop):
    rows = "".join(f"{min(life, stop)!r},{'F' if life < stop else 'S'}\n" for life in lives.tolist())
    return FIT.evaluate(FIT.with_content(Inputs(), f"time,status\n{rows}", "sample.csv", ReadOptions()))


def headline(shape, units, suspended):
    """What `reltui fit FILE` shows with no options. A sample for which it shows no bounds counts as a miss."""
    random = np.random.default_rng([round(10 * shape), units, suspended])
    b10 = 100 * (-math.log(0.9)) ** (1 / shape)
    stop = 100 * math.log(2) ** (1 / shape) if suspended else math.inf
    held, shown = 0, Counter()
    for _ in range(HEADLINE_SAMPLES):
        report = default_report(100 * random.weibull(shape, units), stop)
        shown[report.heading.partition(":")[0]] += 1
        life = next((figure for figure in report.figures if figure.label == "B10 life"), None)
        if life and life.bounds_text and life.bounds[0] <= b10 <= life.bounds[1]:
            held += 1
    name = f"headline B10, shape {shape}, {units} units, {'half suspended' if suspended else 'all fail'}"
    laws = ", ".join(f"{law} {count}" for law, count in shown.most_common())
    show(name, 100 * held / HEADLINE_SAMPLES, "%", least=90, detail=laws)


def headlines():
    for units in (10, 30):
        for suspended in (False, True):
            for shape in (0.8, 1, 1.5, 2, 3.5):
                headline(shape, units, suspended)


def jelinski_moranda(failures, faults):
    random = np.random.default_rng(failures)
    fits = [reltui.fit_growth(jm_intervals(failures, faults, random)) for _ in range(SAMPLES)]
    fits = [fit for fit in fits if fit.status != "no_estimate"]
    held = 100 * np.mean([low <= faults <= high for low, high in (fit.bounds()["N"] for fit in fits)])
    median = np.median([fit.parameters["N"] for fit in fits])
    print(
        f"  JM, {failures} of {faults} faults found: median N {median:.1f}, "
        f"bounds {held:.1f}%; {len(fits)} with an estimate"
    )


def main():
    headlines()
    doubt.main()
    goodness.main()
    forecast.main()
    tails()
    for units in (10, 30):
        for stop in (math.inf, 100 * math.log(2) ** 0.5):
            weibull(units, stop)
    for failures, faults in ((25, 30), (60, 100), (136, 150), (800, 1000)):
        jelinski_moranda(failures, faults)
    for name in ("musa-1", "musa-3"):
        intervals = np.loadtxt(reltui.example(name).splitlines()[2:])
        worst = max(optimise(failure_times(intervals), SearchSettings(seed)).rmse for seed in range(200))
        show(
            f"genetic search on {name}: worst of 200 seeds, over scipy's",
            100 * (worst / best_trajectory_error(intervals) - 1),
            "%",
            most=0.1,
        )
