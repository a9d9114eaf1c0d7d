"""Life data as the terms of a mixture's likelihood: equal rows as one, and long data condensed."""

import math

import numpy as np

from reltui.core.checks import Array
from reltui.core.life.binning import condensed
from reltui.core.life.data import LifeData
from reltui.core.life.generic.likelihood import NARROW
from reltui.core.life.mixtures.likelihood import Terms

# Up to this many rows of a kind are taken as they are.
SHORT = 300
# The side of a cell of intervals, as a share of `smooth_over`.
INTERVAL_CELL = 0.1


class Rows:
    """`centre` and `width` are the mean and the deviation of the failures' ln t, so the data's unit drops out."""

    def __init__(self, data: LifeData) -> None:
        self.data = data
        start, end, count = data.start[data.failed], data.end[data.failed], data.count[data.failed]
        middle, gap = start / 2 + end / 2, end - start
        dense, early = gap <= NARROW * start, start == 0
        between, narrow, late = ~dense & ~early, dense & (gap > 0), data.entry > 0
        logs = np.log(middle)
        self.centre = float(np.average(logs, weights=count))
        self.width = math.sqrt(np.average((logs - self.centre) ** 2, weights=count))
        self._dense, self._early = (middle[dense], count[dense]), (end[early], count[early])
        self._running = data.start[~data.failed], data.count[~data.failed]
        self._entered = data.entry[late], data.count[late]
        self._between = start[between], end[between], count[between]
        # What turns a density in y into one in t, and into the chance of a narrow interval.
        stretch = logs[dense] + np.log(self.width)
        self.constant = float(count[narrow] @ np.log(gap[narrow]) - count[dense] @ stretch)

    @property
    def are_long(self) -> bool:
        return len(self.data.start) > SHORT

    @property
    def have_many_intervals(self) -> bool:
        return len(self._between[0]) > SHORT

    def y(self, t: Array) -> Array:
        return (np.log(t) - self.centre) / self.width

    def terms(self, smooth_over: float, every_interval: bool = False) -> Terms:
        """`smooth_over` is the distance in y over which the law's logarithms bend."""
        smooth_over *= self.width
        dense, running, entered, early = (
            _ages(t, count, smooth_over) for t, count in (self._dense, self._running, self._entered, self._early)
        )
        starts, ends, counts = self._between
        if self.have_many_intervals and not every_interval:
            starts, ends, counts = _condensed_intervals(starts, ends, counts, INTERVAL_CELL * smooth_over)
        ages = np.concatenate([dense[0], running[0], entered[0], np.zeros_like(early[0]), starts])
        weight = np.concatenate([dense[1], running[1], -entered[1], early[1], counts])
        return Terms(self.y(ages), weight, len(dense[0]), self.y(np.append(early[0], ends)))


def _ages(t: Array, weight: Array, smooth_over: float) -> tuple[Array, Array]:
    if len(t) > SHORT:
        t, weight = condensed(t, weight, smooth_over)
    ages, group = np.unique(t, return_inverse=True)
    return ages, np.asarray(np.bincount(group, weight), dtype=np.float64)


def _condensed_intervals(starts: Array, ends: Array, weight: Array, side: float) -> tuple[Array, Array, Array]:
    """Four intervals for each small cell of ends and lengths, with the cell's weight, mean and covariance."""
    u, v = np.log(ends), np.log((ends - starts) / starts)
    across, up = np.floor((u - u.min()) / side), np.floor((v - v.min()) / side)
    cell = np.unique(across * (up.max() + 1) + up, return_inverse=True)[1]
    total = np.bincount(cell, weight)

    def mean(values: Array) -> Array:
        return np.asarray(np.bincount(cell, weight * values) / total)

    mean_u, mean_v = mean(u), mean(v)
    du, dv = u - mean_u[cell], v - mean_v[cell]
    sd_u, var_v = np.sqrt(mean(du * du)), mean(dv * dv)
    lean = mean(du * dv) / np.maximum(sd_u, 1e-12)
    rest = np.sqrt(np.maximum(var_v - lean**2, 0.0))
    # A cell of equal intervals, as common inspections give, needs only one.
    spread = sd_u + np.sqrt(var_v) > 1e-9
    if len(total) + 3 * spread.sum() >= len(starts):
        return starts, ends, weight
    corners = [(a, b) for a in (-1, 1) for b in (-1, 1)]
    u = np.concatenate([mean_u[~spread], *((mean_u + a * sd_u)[spread] for a, _ in corners)])
    v = np.concatenate([mean_v[~spread], *((mean_v + a * lean + b * rest)[spread] for a, b in corners)])
    return np.exp(u - np.logaddexp(0.0, v)), np.exp(u), np.append(total[~spread], np.tile(total[spread] / 4, 4))
