"""Time and memory at ten times the size. Linear growth gives 10."""

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np

import reltui
from reltui.reading.files.load import read_table
from reltui.reading.life.data import read_life
from reltui.reading.options import ReadOptions
from tests.benchmarks.measure import censored_weibull, heated_weibull, jm_intervals, race, show, write_life_file


def allocated(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compare(name, make, size, rounds=5):
    small, large = make(size), make(10 * size)
    times = race(small, large, rounds=rounds)
    detail = f"({times[1] * 1e3:.3g} ms / {times[0] * 1e3:.3g} ms; memory {allocated(large) / allocated(small):.1f} x)"
    show(f"{name}, {10 * size:,} / {size:,}", times[1] / times[0], "x", detail=detail)


def main():
    def reading(rows, messy=False):
        with tempfile.TemporaryDirectory() as folder:
            content = write_life_file(Path(folder, "life.csv"), rows).read_bytes()
        content = content.replace(b",", b";").replace(b".", b",") if messy else content
        return lambda: read_life(read_table(content, "file", ReadOptions()), ReadOptions())

    def fitting(units, law="weibull"):
        times, failed = censored_weibull(units)
        return lambda: reltui.fit_life(times, failed, law)

    def accelerated(units):
        times, failed, celsius = heated_weibull(units)
        return lambda: reltui.fit_accelerated(times, failed, stress={"heat": ("arrhenius", celsius)}, use={"heat": 25})

    def growth(failures):
        intervals = jm_intervals(failures, 1.25 * failures, np.random.default_rng(1))
        return lambda: reltui.fit_growth(intervals).whole

    compare("reading clean rows", reading, 200_000, rounds=3)
    compare("reading rows with decimal commas", lambda rows: reading(rows, messy=True), 100_000, rounds=3)
    compare("Weibull fit, units", fitting, 500_000)
    compare("lognormal fit, units", lambda units: fitting(units, "lognormal"), 100_000, rounds=3)
    compare("accelerated fit, units", accelerated, 100_000, rounds=3)
    compare("Jelinski-Moranda fit, failures", growth, 1_000, rounds=50)
    compare("Jelinski-Moranda fit, failures", growth, 10_000, rounds=20)
