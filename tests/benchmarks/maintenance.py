"""A maintenance log: the whole answer beside the time to read its file, and at ten times the size."""

import numpy as np

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.reading.files.load import read_table
from reltui.reading.options import ReadOptions
from reltui.report.writers.terminal.text import to_text
from tests.benchmarks.measure import cpu_race, show, show_ratio
from tests.benchmarks.scaling import allocated


def export(orders):
    """Fifty orders to an asset over two years, two in three of them corrective."""
    random = np.random.default_rng(1)
    down = np.datetime64("2024-01-01T00:00") + np.sort(random.integers(0, 731 * 1440, orders))
    up = down + random.integers(10, 900, orders)
    assets, kinds = random.integers(0, orders // 50, orders), random.choice(["CM", "CM", "PM"], orders)
    causes = np.where(kinds == "CM", random.choice(["Seal", "Bearing", "Motor", "Sensor"], orders), "")
    rows = zip(assets, down.astype(str), up.astype(str), kinds, causes, strict=True)
    text = "".join(f"WO{n},P-{a},{d},{u},{k},{c}\n" for n, (a, d, u, k, c) in enumerate(rows))
    return f"WO Number,Asset,Down,Up,Work Type,Cause\n{text}".encode()


def answering(content):
    declared = analysis("maintenance")
    return lambda: to_text(declared.evaluate(declared.with_content(Inputs(), content, "log.csv", ReadOptions())))


def main():
    content = export(100_000)
    small, large = answering(content), answering(export(1_000_000))
    small()
    pair = cpu_race(small, lambda: read_table(content, "log.csv", ReadOptions()), rounds=5)
    show_ratio("100,000 orders on 2,000 assets / loading the file", *pair, most=5)
    show_ratio("1,000,000 orders / 100,000", *cpu_race(large, small, rounds=3))
    show("their memory", allocated(large) / allocated(small), "x")
