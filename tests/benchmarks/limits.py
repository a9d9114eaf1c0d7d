"""Each limit on input, just inside and just beyond, as a whole command under a cap on memory and time."""

import io
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import jm_intervals, write_life_file

MEMORY, SECONDS = 3 << 30, 120


def _text(content):
    return lambda path: path.write_text(content)


def _sparse(path):
    with path.open("wb") as file:
        file.truncate(200_000_001)


def _bomb(path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 200_000_001)
    path.write_bytes(packed.getvalue())


def _wide(columns):
    return _text(
        "time"
        + "".join(f",c{n}" for n in range(columns - 1))
        + "\n"
        + "".join(f"{row + 5}" + ",7" * (columns - 1) + "\n" for row in range(1000))
    )


def _failures(count):
    return _text("interval\n" + "\n".join(map(str, jm_intervals(count, 1.25 * count, np.random.default_rng(1)))))


def _nested(levels):
    return _text("system = " + "series(exponential(rate=0.01), " * levels + "0.9" + ")" * levels)


def _unlike(units):
    return _text(
        f"system = k_of_n({units // 2}, "
        + ", ".join(f"weibull(shape=1.5, scale={1000 + n})" for n in range(units))
        + ")"
    )


FIT, SYSTEM = "fit --law weibull", "system --time 10"
CASES = [
    ("5,000,000 rows", lambda path: write_life_file(path, 5_000_000), FIT, 0),
    ("5,000,001 rows", lambda path: path.write_text("time\n" + "1\n" * 5_000_001), FIT, 2),
    (
        "a file of 190 MB",
        lambda path: path.write_text("time,note\n" + "".join(f"{n + 1},{'x' * 182}\n" for n in range(1_000_000))),
        FIT,
        0,
    ),
    ("a file of over 200 MB", _sparse, FIT, 2),
    ("a workbook that unpacks to over 200 MB", _bomb, FIT, 2),
    ("1,000 columns", _wide(1000), FIT, 0),
    ("1,001 columns", _wide(1001), FIT, 2),
    (
        "a count of a billion",
        _text("time,status,count\n10,F,1000000000\n20,F,1000000000\n30,S,5\n"),
        "fit --method rrx",
        0,
    ),
    ("100,000 failures, every model", _failures(100_000), "growth --model all", 0),
    ("100,001 failures", _failures(100_001), "growth", 2),
    ("50 levels", _nested(50), SYSTEM, 0),
    ("51 levels", _nested(51), SYSTEM, 2),
    ("5,000 out of 10,000 unlike units", _unlike(10_000), SYSTEM, 0),
    ("10,001 units", _unlike(10_001), SYSTEM, 2),
]


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for name, write, command, wanted in CASES:
            write(path)
            start = time.perf_counter()
            done = subprocess.run(
                [sys.executable, "-m", "reltui", command.split()[0], str(path), *command.split()[1:]],
                capture_output=True,
                text=True,
                timeout=SECONDS,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY)),
            )
            outcome = "answered" if not done.returncode else done.stderr.strip().rpartition(": ")[2]
            print(
                f"  {name:<42}{time.perf_counter() - start:6.1f} s  {'MISSED ' * (done.returncode != wanted)}{outcome}",
                flush=True,
            )
