"""Two populations: what looking for them costs, and how often a plain sample is split."""

import sys
import tempfile
from pathlib import Path

import numpy as np

import reltui
from reltui.core.life.choice import MIXTURE_LEAD, lead, mixture_fits, shown_fit
from reltui.core.life.data import life_data
from reltui.core.life.fit import fit_law, rank_laws
from tests.benchmarks.measure import censored_weibull, process, race, show, show_ratio, write_life_file

SAMPLES = 200


def speed():
    import surpyval

    from tests.benchmarks.computing import COMMAND, PEER_FIT

    random = np.random.default_rng(1)
    lives = np.append(60 * random.weibull(1.1, 30), 1000 * random.weibull(4, 90))
    times, failed = np.minimum(lives, 1300), lives < 1300
    pair = race(
        lambda: surpyval.MixtureModel.fit(times, (~failed).astype(int), dist=surpyval.Weibull, m=2),
        lambda: reltui.fit_life(times, failed, "weibull-mixture"),
        rounds=7,
    )
    show_ratio("SurPyval's mixture fit / ours, 120 units", *pair, least=5)
    with tempfile.TemporaryDirectory() as folder:
        small = str(write_life_file(Path(folder) / "small.csv", 30))
        pair = race(process(COMMAND, "fit", small), process(sys.executable, "-c", PEER_FIT, small), rounds=3)
        show_ratio("reltui fit, every law / SurPyval's import and fit", *pair, most=0.5)
        long = str(write_life_file(Path(folder) / "long.csv", 1_000_000))
        times, failed = censored_weibull(1_000_000)
        data = life_data(times, failed=failed)
        pair = race(lambda: mixture_fits(data), process(COMMAND, "fit", long, "--law", "weibull"), rounds=1)
        show_ratio("both mixtures / a Weibull command, a million rows", *pair, most=1)


def is_split(data):
    mixtures = mixture_fits(data)
    # Only a law that is so far ahead of Weibull can be so far ahead of them all.
    if not mixtures or lead(mixtures[0], fit_law(data, "weibull")) <= MIXTURE_LEAD:
        return False
    return shown_fit(rank_laws(data), mixtures).model.is_mixture


def splits():
    """The censored samples are stopped when 70% have failed, or at the tenth failure if that is later."""
    for law in ("Weibull", "lognormal"):
        for units in (10, 30, 100, 300):
            for censored in (False, True):
                random, split = np.random.default_rng([units, censored, len(law)]), 0
                size = 15 if censored and units == 10 else units
                for _ in range(SAMPLES):
                    lives = random.weibull(1.5, size) if law == "Weibull" else random.lognormal(0, 1, size)
                    stop = np.sort(lives)[max(9, int(0.7 * size) - 1)] if censored else np.inf
                    split += is_split(life_data(np.minimum(lives, stop), failed=lives <= stop))
                name = f"split in two: {law}, {size} units, {'censored' if censored else 'all fail'}"
                show(name, 100 * split / SAMPLES, "%", most=2)


def main():
    speed()
    splits()
