"""Life data as the terms of a mixture's likelihood: equal rows as one, and long data binned."""

from __future__ import annotations

import math

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.standard import WEIBULL_PAPER
from reltui.core.life.binning import binned
from reltui.core.life.censoring import row_kinds
from reltui.core.life.data import LifeData
from reltui.core.life.mixtures.likelihood import Terms

# Up to this many rows of a kind are taken as they are.
SHORT = 300
# The side of a cell of intervals, as a share of `smooth_over`.
INTERVAL_CELL = 0.1
# A standard deviation of ln t under this is rounding error.
NO_SPREAD = 1e-12
# A cell whose intervals differ by less than this, in their logarithms, holds one interval.
SAME_INTERVAL = 1e-9


class Rows:
    """`centre` and `width` are the mean and the deviation of the failures' ln t, so the data's unit drops out."""

    def __init__(self, data: LifeData) -> None:
        self.data = data
        kinds, count = row_kinds(data, WEIBULL_PAPER), data.count
        logs, weights = np.log(data.middle[data.failed]), count[data.failed]
        self.centre = float(np.average(logs, weights=weights))
        self.width = math.sqrt(np.average((logs - self.centre) ** 2, weights=weights))
        self._single_ages = [
            (t[rows], count[rows])
            for t, rows in (
                (data.middle, kinds.uncensored),
                (data.start, kinds.right_censored),
                (data.entry, kinds.left_truncated),
                (data.end, kinds.left_censored),
            )
        ]
        self._intervals = [column[kinds.interval_censored] for column in (data.start, data.end, count)]
        # What turns a density in y into one in t, and into the chance of a narrow interval.
        ages, weights = self._single_ages[0]
        self.constant = kinds.log_widths - float(weights @ (np.log(ages) + np.log(self.width)))

    @property
    def are_long(self) -> bool:
        return len(self.data.start) > SHORT

    @property
    def have_many_intervals(self) -> bool:
        return len(self._intervals[0]) > SHORT

    def y(self, t: Array) -> Array:
        return (np.log(t) - self.centre) / self.width

    def terms(self, smooth_over: float, every_interval: bool = False) -> Terms:
        """`smooth_over` is the distance in y over which the law's logarithms change course."""
        smooth_over *= self.width
        uncensored, right, entered, left = (_ages(t, count, smooth_over) for t, count in self._single_ages)
        starts, ends, counts = self._intervals
        if self.have_many_intervals and not every_interval:
            starts, ends, counts = _binned_intervals(starts, ends, counts, INTERVAL_CELL * smooth_over)
        ages = np.concatenate([uncensored[0], right[0], entered[0], np.zeros_like(left[0]), starts])
        weight = np.concatenate([uncensored[1], right[1], -entered[1], left[1], counts])
        return Terms(self.y(ages), weight, len(uncensored[0]), self.y(np.append(left[0], ends)))


def _ages(t: Array, weight: Array, smooth_over: float) -> tuple[Array, Array]:
    if len(t) > SHORT:
        t, weight = binned(t, weight, smooth_over)
    ages, group = np.unique(t, return_inverse=True)
    return ages, np.asarray(np.bincount(group, weight), dtype=np.float64)


def _binned_intervals(starts: Array, ends: Array, weight: Array, side: float) -> tuple[Array, Array, Array]:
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
    along = mean(du * dv) / np.maximum(sd_u, NO_SPREAD)
    rest = np.sqrt(np.maximum(var_v - along**2, 0.0))
    # A cell of equal intervals, as common inspections give, needs only one.
    spread = sd_u + np.sqrt(var_v) > SAME_INTERVAL
    if len(total) + 3 * spread.sum() >= len(starts):
        return starts, ends, weight
    corners = [(a, b) for a in (-1, 1) for b in (-1, 1)]
    u = np.concatenate([mean_u[~spread], *((mean_u + a * sd_u)[spread] for a, _ in corners)])
    v = np.concatenate([mean_v[~spread], *((mean_v + a * along + b * rest)[spread] for a, b in corners)])
    return np.exp(u - np.logaddexp(0.0, v)), np.exp(u), np.append(total[~spread], np.tile(total[spread] / 4, 4))
