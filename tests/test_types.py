"""A user's strict mypy, which has none of our settings, accepts the manual's examples and other natural code."""

import doctest
import os
import subprocess
import sys

import pytest

from reltui.bundled import MANUAL

pytest.importorskip("mypy")

# mypy reports an ignore that is not needed, so the last lines show that mistakes are still found.
NATURAL = """
from pathlib import Path
from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import reltui

times = [12, 30, 41, 55, 60]
fit = reltui.fit_life(times, failed=[True, True, True, True, False])
shape: float = fit.law.shape
low, high = fit.time_bounds(0.9)
if fit.law is not None and fit.aicc < 50:
    print(fit.law.mean + fit.parameters["scale"], fit.goodness().p_value < 0.05)
b_lives = {10: 100}
pump = reltui.Weibull.from_facts(shape=2, b_life=b_lives)
assert_type(pump.reliability(5), float)
assert_type(pump.reliability(range(5)), NDArray[np.float64])
assert_type(pump.hazard(np.linspace(1, 2)), NDArray[np.float64])
assert_type(pump.conditional_reliability(50, times), NDArray[np.float64])
assert_type(reltui.plan_test(reliability=0.9).pass_probability(0.95), float)
plan = reltui.plan_replacement(shape=2.5, scale=1000, planned_cost=1, failure_cost=5)
assert_type(plan.cost_rate_at(400), float)
print(round(plan.interval), 2 * pump.rate, reltui.parse_system("a = 0.9").mean / 24)
print(reltui.fit_recurrence(times).power_law.mean_at(50) > 2, reltui.mtbf([6], [181]).mtbf / 24)
print(reltui.forecast_failures(times, horizon=9).bounds[1], reltui.fit_modes(times, "aabbb").combined.time_at(0.9))
reltui.analyse("fit", Path("field.csv"), by="Supplier", time=times).save(Path("field.html"))

print(fit.law.shap)  # type: ignore[union-attr]
print(pump.mu)  # type: ignore[attr-defined]
print(fit.aic + "h")  # type: ignore[operator]
reltui.analyse("fit", times)  # type: ignore[arg-type]
"""


def test_strict_mypy_accepts_a_users_code(home):
    """RELTUI_INSTALLED names the Python that has the package, if it is not this one."""
    (home / "natural.py").write_text(NATURAL, "utf-8")
    for page in MANUAL.glob("*.md"):
        if examples := doctest.DocTestParser().get_examples(page.read_text("utf-8")):
            (home / f"page_{page.stem}.py").write_text("".join(one.source for one in examples), "utf-8")
    (home / "mypy.ini").write_text("[mypy]\n[mypy-pandas]\nignore_missing_imports = true\n")
    python = os.environ.get("RELTUI_INSTALLED", sys.executable)
    scripts = [path.name for path in home.glob("*.py")]
    command = [sys.executable, "-m", "mypy", "--strict", "--python-executable", python, *scripts]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "page_python.py" in scripts
    assert done.returncode == 0, done.stdout + done.stderr
