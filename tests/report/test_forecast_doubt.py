"""A forecast from a law that the data speak against must not sound sure."""

import re

import numpy as np
import pytest

from reltui import example


def weibull(t, shape, scale):
    return np.exp(-((t / scale) ** shape))


def write_fleet(home, reliability):
    """Lots of 400 units at five ages, whose failures lie at the law's quantiles. Returns the true forecast for 300."""
    times, rows, truth = np.linspace(0.01, 800, 80_000), ["time,status,count"], 0.0
    for lot, age in enumerate((60, 200, 400, 600, 800)):
        shares = np.arange(0.1 + lot / 5, 400 * (1 - reliability(age))) / 400
        rows += [f"{time:.3f},1,1" for time in np.interp(shares, 1 - reliability(times), times)]
        rows.append(f"{age},0,{400 - len(shares)}")
        truth += (400 - len(shares)) * (1 - reliability(age + 300) / reliability(age))
    (home / "fleet.csv").write_text("\n".join(rows))
    return truth


@pytest.mark.parametrize(
    "reliability",
    [lambda t: 0.95 + 0.05 * weibull(t, 2, 100), lambda t: weibull(t, 0.6, 30_000) * weibull(t, 6, 900)],
    ids=["a few defective units", "a bathtub"],
)
def test_two_populations_put_the_forecast_in_doubt(run, home, reliability):
    truth = write_fleet(home, reliability)
    text = " ".join(run("forecast fleet.csv --horizon 300").out.split())
    assert "In doubt" in text and "plan for" not in text and "fails the test of fit" in text
    better = float(re.search(r"far better, and would expect ([\d.]+\d)", text)[1])
    assert better == pytest.approx(truth, rel=0.25)


def test_a_true_law_is_not_doubted(run, home):
    write_fleet(home, lambda t: weibull(t, 2, 1500))
    assert "plan for up to" in run("forecast fleet.csv --horizon 100").out
    assert not run.json("forecast --horizon 3", example("warranty"))["law_in_doubt"]
    assert "In doubt" in run("forecast fleet.csv --horizon 300 --law exponential").out
