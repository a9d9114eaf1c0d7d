"""A maintenance log, against a count that is made minute by minute."""

import math

import numpy as np
import pytest
from scipy.stats import chi2

from reltui import InputError, analyse_maintenance
from tests.effort import EFFORT


def random_log(seed):
    """Whole minutes. Orders overlap, touch, have no length, stay open, and reach beyond the window from 0 to 600."""
    dice = np.random.default_rng(seed)
    count = dice.integers(3, 40)
    down = np.append(100, dice.integers(-8, 65, count) * 10).astype(float)
    up = down + dice.choice([0, 10, 20, 37, 150, np.nan], count + 1)
    return (
        dice.choice(list("ABCD"), count + 1),
        down,
        up,
        dice.random(count + 1) < 0.7,
        dice.choice(["x", "y", ""], count + 1),
    )


def minutes_under(down, up):
    return {
        minute for a, b in zip(down, up, strict=True) if b == b for minute in range(int(a), int(b)) if 0 <= minute < 600
    }


@pytest.mark.parametrize("seed", range(60 * EFFORT))
def test_a_random_log_agrees_with_a_count_minute_by_minute(seed):
    assets, down, up, corrective, causes = random_log(seed)
    found = analyse_maintenance(assets, down, up, corrective=corrective, causes=causes, start=0, end=600, fleet_size=6)
    lengths = np.array([len(minutes_under([a], [b])) for a, b in zip(down, up, strict=True)])
    failed = corrective & ((lengths > 0) | (~(up > down) & (down >= 0) & (down <= 600)))
    assert {one.asset for one in found.assets} == set(assets)
    lost = 0
    for one in found.assets:
        own = assets == one.asset
        broken, stopped = (minutes_under(down[rows], up[rows]) for rows in (own & corrective, own))
        closed = lengths[own & failed & ~np.isnan(up)]
        assert (one.failures, one.open) == ((own & failed).sum(), (own & failed & np.isnan(up)).sum())
        assert (one.downtime, one.planned, one.uptime) == (len(broken), len(stopped - broken), 600 - len(stopped))
        assert one.mttr == (pytest.approx(closed.mean()) if closed.size else None)
        assert one.utilisation == pytest.approx(1 - len(stopped) / 600)
        lost += len(stopped)
    fleet, uptime = found.fleet, 3600 - lost
    assert (fleet.uptime, fleet.failures, fleet.assets) == (uptime, failed.sum(), 6)
    assert fleet.availability == pytest.approx(uptime / (uptime + sum(one.downtime for one in found.assets)))
    assert fleet.bounds[0] == pytest.approx(2 * uptime / chi2.ppf(0.975, 2 * fleet.failures + 2))
    for one in found.causes:
        own = failed & (causes == one.cause.replace("not given", ""))
        minutes = sum(len(minutes_under(down[own & (assets == name)], up[own & (assets == name)])) for name in "ABCD")
        assert (one.failures, one.downtime) == (own.sum(), minutes)
    assert sum(one.failures for one in found.causes) == fleet.failures
    for ranked in (found.assets, found.causes):
        assert [one.downtime for one in ranked] == sorted((one.downtime for one in ranked), reverse=True)


def test_with_no_failure_the_mtbf_has_only_a_lower_bound():
    fleet = analyse_maintenance(None, [10], [20], corrective=[0], start=0, end=110).fleet
    assert (fleet.mtbf, fleet.mttr, fleet.availability) == (None, None, 1)
    assert fleet.bounds == (pytest.approx(100 / -math.log(0.025)), math.inf)


def test_an_asset_that_gets_worse_is_found_among_steady_ones():
    steady, worsening = np.arange(1, 13) / 13, (np.arange(1, 25) / 25) ** (1 / 4)
    down = 10_000 * np.concatenate([steady, steady, worsening])
    found = analyse_maintenance(["A"] * 12 + ["B"] * 12 + ["C"] * 24, down, down + 2, start=0, end=10_000)
    assert {one.asset: one.trend for one in found.assets} == {"A": "steady", "B": "steady", "C": "wearing out"}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"up": [4, 5]}, "ends before it starts"),
        ({"assets": ["A", None]}, "names no asset"),
        ({"assets": ["A"]}, "a name for each"),
        ({"fleet_size": 1}, "names 2 assets"),
        ({"start": 50, "end": 60}, "no order lies in this window"),
        ({"start": 5, "end": 5}, "must end after it starts"),
        ({"down": [1, math.nan]}, "finite"),
        ({"corrective": [1, 2]}, "1 or 0"),
    ],
)
def test_bad_input_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        analyse_maintenance(**{"assets": ["A", "B"], "down": [1, 6], "up": [4, 8]} | changes)


def test_an_asset_whose_trend_falls_short_of_proof_is_one_to_watch():
    """Four failures in the first year, and twelve in the second."""
    steady, rising = np.arange(1, 8) / 4, np.append(np.arange(0.5, 4) / 4, 1 + np.arange(0.5, 12) / 12)
    down = 8760 * np.concatenate([steady, steady, steady, rising])
    found = analyse_maintenance([*"A" * 7, *"B" * 7, *"C" * 7, *"D" * 16], down, down + 2, start=0, end=2 * 8760)
    assert ({one.trend for one in found.assets}, found.suspect) == ({"steady"}, "D")
    assert analyse_maintenance([*"A" * 7, *"B" * 7], down[:14], down[:14] + 2, start=0, end=2 * 8760).suspect is None
