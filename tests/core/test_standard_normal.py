"""A few values of the normal law come from the standard library, and many from scipy."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import special

from reltui.core.laws import standard

Z = np.concatenate([np.linspace(-37, 45, 821), [5.999999, 6.000001, 1e3, 1e9, 1e150, 1e200, -1e200, np.inf, -np.inf]])


@pytest.mark.parametrize("few", [0, standard.FEW])
def test_both_tails_keep_their_digits(few, monkeypatch):
    monkeypatch.setattr(standard, "FEW", few)
    with np.errstate(all="ignore"):
        rate = np.sqrt(2 / np.pi) / special.erfcx(Z / np.sqrt(2))
        assert standard.normal_hazard(Z) == pytest.approx(rate, rel=1e-12, abs=0)
    assert standard.normal_cumulative_hazard(Z) == pytest.approx(-special.log_ndtr(-Z), rel=1e-12, abs=0)


@pytest.mark.parametrize("z", [-3.0, 0.0, 50.0])
def test_one_value_keeps_its_shape(z):
    spent = standard.normal_cumulative_hazard(np.array(z))
    assert spent.shape == () and spent == pytest.approx(-special.log_ndtr(-z), rel=1e-14)


@pytest.mark.parametrize("spent", [0.0, 1e-300, 1e-20, 0.1, 0.7, 30.0, 699.0, 1e4, np.inf])
def test_the_quantile_keeps_its_digits(spent):
    assert standard.NORMAL.quantile(np.array(spent)) == pytest.approx(-special.ndtri_exp(-spent), rel=1e-13)


def test_ranking_every_law_on_a_small_sample_does_not_import_scipy():
    code = r"""
import sys
from reltui.analyses.life.fit import FIT
from reltui.analyses.declaration.inputs import Inputs
from reltui.reading.options import ReadOptions
rows = "".join(f"{3 * n + n * n / 9},{'FFS'[n % 3]}\n" for n in range(1, 31))
report = FIT.evaluate(FIT.with_content(Inputs({}), "time,status\n" + rows, "sample.csv", ReadOptions()))
assert all(fit["bounds"] for fit in report.data["fits"] if "normal" in fit["law"])
print("scipy" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
