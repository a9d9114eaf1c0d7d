"""Commands, reading, fitting and growth, each beside its peer."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import surpyval
from surpyval.recurrent import JelinskiMoranda, compare_predictions

import reltui
from reltui.core.growth.annealing import SearchSettings
from reltui.core.growth.history import failure_times
from reltui.core.growth.prediction import predict
from reltui.core.growth.trajectory import optimise
from reltui.reading.files.load import read_table
from reltui.reading.life.data import read_life
from reltui.reading.options import ReadOptions
from tests.benchmarks.measure import (
    censored_weibull,
    cpu_race,
    cpu_seconds,
    heated_weibull,
    in_turn,
    peak_megabytes,
    process,
    race,
    show,
    show_ratio,
    write_life_file,
)

COMMAND = str(Path(sys.executable).with_name("reltui"))
PEER_FIT = """
import sys, numpy, surpyval
rows = numpy.loadtxt(sys.argv[1], str, delimiter=",", skiprows=1)
print(surpyval.Weibull.fit(rows[:, 0].astype(float), (rows[:, 1] == "S") * 1))
"""
# Prints the processor time of one fit, after a first that loads the code, and then the log-likelihood.
SURVREG = """
library(survival)
given <- commandArgs(TRUE)
units <- as.integer(given[2])
fits <- as.integer(given[3])
rows <- matrix(readBin(given[1], "double", 2 * units), units)
lives <- Surv(rows[, 1], rows[, 2])
first <- survreg(head(lives, 30) ~ 1, dist = "weibull")
spent <- system.time(for (i in seq_len(fits)) fit <- survreg(lives ~ 1, dist = "weibull"))
cat((spent[["user.self"]] + spent[["sys.self"]]) / fits, sprintf("%.6f", fit$loglik[1]))
"""
READ = """
from pathlib import Path
from reltui.reading.life.data import read_life
from reltui.reading.files.load import read_table
from reltui.reading.options import ReadOptions
read_life(read_table(Path({!r}).read_bytes(), "file", ReadOptions()), ReadOptions())
"""


def commands(folder):
    ours = process(COMMAND, "weibull", "--shape", "1.6", "--rate", "1e-4", "--time", "317")
    show_ratio(
        "reltui weibull / import numpy",
        *race(ours, process(sys.executable, "-c", "import numpy"), rounds=25),
        most=1.4,
    )
    small = str(write_life_file(folder / "small.csv", 30))
    numpy = process(sys.executable, "-c", "import numpy")
    show_ratio("reltui fit / import numpy", *race(process(COMMAND, "fit", small), numpy, rounds=25), most=3.5)
    forms = ((), ("--json",), ("--law", "weibull"))
    commands = [process(COMMAND, "fit", small, *flags) for flags in forms]
    *spent, peer = cpu_race(*commands, process(sys.executable, "-c", PEER_FIT, small), rounds=7)
    for flags, own in zip(forms, spent, strict=True):
        show_ratio(f"{' '.join(['reltui fit', *flags])} / SurPyval's import and fit", own, peer, most=0.5)


def write_field_file(path, units, failure_free):
    """Lives of shape 1.8 and scale 1000 after a failure-free age, each observed for up to 3000."""
    random = np.random.default_rng(1)
    lives, observed = failure_free + 1000 * random.weibull(1.8, units), random.uniform(1, 3000, units)
    rows = zip(np.minimum(lives, observed).tolist(), (lives < observed).tolist(), strict=True)
    path.write_text("time,status\n" + "".join(f"{t:.3f},{'SF'[failed]}\n" for t, failed in rows))
    return str(path)


def every_law(folder, rounds=3):
    for units, failure_free in ((300_000, 200), (1_000_000, 200), (1_000_000, 0)):
        path = write_field_file(folder / "field.csv", units, failure_free)
        for name, flags in (("text", ()), ("JSON", ("--json",))):
            pair = process(COMMAND, "fit", path, *flags), process(COMMAND, "fit", path, "--law", "weibull", *flags)
            label = f"every law / Weibull, {units:,} rows from age {failure_free}, {name}"
            show_ratio(label, *cpu_race(*pair, rounds=rounds), most=5)


def reading(folder):
    worded, numeric = write_life_file(folder / "million.csv", 1_000_000), folder / "flags.csv"
    numeric.write_text(worded.read_text().replace(",F", ",1").replace(",S", ",0"))
    for name, path, kind in (("1/0", numeric, float), ("F/S", worded, "f8,U1")):
        times = race(
            lambda path=path: read_life(read_table(path.read_bytes(), "file", ReadOptions()), ReadOptions()),
            lambda path=path, kind=kind: np.loadtxt(path, kind, delimiter=",", skiprows=1),
            rounds=7,
        )
        show_ratio(f"reading a million rows, status {name} / numpy.loadtxt", *times, most=3)
    show("memory to read them", peak_megabytes(READ.format(str(worded))), "MB", most=400)


def fitting():
    for units, rounds in ((30, 40), (10_000, 20), (1_000_000, 5)):
        times, failed = censored_weibull(units)
        flags = (~failed).astype(int)
        pair = cpu_race(
            lambda t=times, c=flags: surpyval.Weibull.fit(t, c),
            lambda t=times, f=failed: reltui.fit_life(t, f),
            rounds=rounds,
        )
        show_ratio(f"SurPyval's Weibull fit / ours, {units:,} units", *pair, least=50)


def survreg(folder):
    if not shutil.which("Rscript"):
        print("  R is not installed, so survreg is left out")
        return
    for units, fits in ((30, 200), (10_000, 10), (1_000_000, 1)):
        show_ratio(f"R's survreg / our Weibull fit, {units:,} units", *beside_survreg(folder, units, fits), least=10)


def beside_survreg(folder, units, fits):
    """The time of one fit on each side, with the data already in memory."""
    times, failed = censored_weibull(units)
    script, data = folder / "survreg.R", folder / "lives.bin"
    script.write_text(SURVREG)
    np.concatenate([times, failed]).tofile(data)
    ours = reltui.fit_life(times, failed)

    def in_r():
        printed = subprocess.check_output(["Rscript", script, data, str(units), str(fits)])
        spent, log_likelihood = map(float, printed.split())
        assert abs(log_likelihood - ours.log_likelihood) < 1e-3
        return spent

    def in_python():
        return cpu_seconds(lambda: [reltui.fit_life(times, failed) for _ in range(fits)]) / fits

    return in_turn(in_r, in_python, rounds=3)


def accelerated():
    times, failed, celsius = heated_weibull(165)
    peer = surpyval.AcceleratedLife(surpyval.Weibull, surpyval.life_models.Arrhenius)
    fits = (
        lambda: peer.fit(times, Z=celsius + 273.15, c=(~failed).astype(int)),
        lambda: reltui.fit_accelerated(times, failed, stress={"heat": ("arrhenius", celsius)}, use={"heat": 25}),
    )
    assert abs(fits[0]().neg_ll() + fits[1]().log_likelihood) < 1e-3
    show_ratio("SurPyval's Arrhenius-Weibull fit / ours, 165 units", *race(*fits, rounds=30), least=20)


def growth():
    intervals = np.loadtxt(reltui.example("musa-1").splitlines()[2:])
    times = np.cumsum(intervals)
    pair = race(
        lambda: reltui.fit_growth(intervals).whole,
        lambda: JelinskiMoranda.fit(intervals, gaps=True),
        rounds=2000,
    )
    show_ratio("real and whole N of System 1 / SurPyval's whole N", *pair, most=2)
    ours, theirs = (
        lambda: predict(failure_times(intervals), "jm", 36),
        lambda: compare_predictions(times, [JelinskiMoranda], start=35),
    )
    show_ratio("101 predictions / SurPyval's", *race(ours, theirs, rounds=30), most=1)
    show(
        "the genetic search on System 1, with its hold-out",
        *race(lambda: optimise(failure_times(intervals), SearchSettings()), rounds=5),
        "s",
        most=1,
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        commands(Path(folder))
        reading(Path(folder))
        every_law(Path(folder))
        survreg(Path(folder))
    fitting()
    accelerated()
    growth()
