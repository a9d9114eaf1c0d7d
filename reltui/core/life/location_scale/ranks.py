"""Johnson's adjusted ranks, and the straight line through them on probability paper."""

from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.standard import Family
from reltui.core.life.data import LifeData

# Up to this many failures each has its own rank. Beyond it, neighbours in rank share one weighted point,
# so that a count of a billion is never expanded; a regression moves by under 1e-7.
MOST_RANKS = 200_000


class Positions(NamedTuple):
    time: Array
    # Bernard's estimate of q, (i − 0.3)/(n + 0.4), at the adjusted rank i.
    unreliability: Array
    weight: Array


def plotting_positions(data: LifeData) -> Positions:
    """For exact failures and suspensions. At a tie the failures come first."""
    order = np.lexsort((~data.failed, data.start))
    time, count, failed = data.start[order], data.count[order], data.failed[order]
    n = float(count.sum())
    at_risk = (n - np.cumsum(count) + count)[failed]
    time, count = time[failed], count[failed]
    # Each failure takes 1/(units at risk + 1) of the ranks that are left.
    left = (n + 1) * np.append(1.0, np.cumprod((at_risk + 1 - count) / (at_risk + 1))[:-1])
    step = left / (at_risk + 1)
    ranks_before = np.cumsum(step * count) - step * count

    through = np.cumsum(count)
    total = through[-1]
    if total <= MOST_RANKS:
        cuts = np.arange(total + 1)
    else:
        from_either_end = np.geomspace(1, total, MOST_RANKS // 2).round()
        cuts = np.unique(np.concatenate([through, from_either_end, total - from_either_end]))
    middle = (cuts[:-1] + 1 + cuts[1:]) / 2
    row = np.searchsorted(through, middle)
    rank = ranks_before[row] + step[row] * (middle - (through - count)[row])
    return Positions(time[row], (rank - 0.3) / (n + 0.4), np.diff(cuts))


def regress(data: LifeData, family: Family, method: str) -> tuple[float, float] | str:
    """The location and spread of the least-squares line, or the reason that there is none."""
    if data.inspected or data.truncated:
        return "Rank regression needs exact failure times and no entry ages. Use maximum likelihood."
    if not data.failures:
        return "No unit failed, so there are no points to draw a line through."
    time, unreliability, weight = plotting_positions(data)
    if not family.fixed_spread and time[0] == time[-1]:
        return "A line needs failures at two different times at least."
    unit = 1.0 if family.log_time else float(time[-1])
    y = np.log(time) if family.log_time else time / unit
    z = family.standard.quantile(-np.log1p(-unreliability))
    mean_y, mean_z = (float(np.average(values, weights=weight)) for values in (y, z))
    y, z = y - mean_y, z - mean_z
    spread = family.fixed_spread
    if spread is None:
        product = weight @ (y * z)
        with np.errstate(all="ignore"):
            spread = float(product / (weight @ (z * z)) if method == "rrx" else (weight @ (y * y)) / product)
    return unit * (mean_y - spread * mean_z), unit * spread
