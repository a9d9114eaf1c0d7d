"""Long data in few terms, for a law whose logarithms are smooth in ln t: binning, and interpolation.

`smooth_over` is the distance in ln t over which those logarithms change course: about the law's standard deviation of
ln t, and at most 1. Each method here is exact for cubics in ln t, and errs by about 1e-11 of a term.
"""

import math
from collections.abc import Callable

import numpy as np

from reltui.core.checks import Array, Indices
from reltui.core.life.data import LifeData

# The width of a cell, and the step of a table, as shares of `smooth_over`.
CELL, STEP = 0.02, 0.004
# Up to this many rows, a likelihood with exact derivatives is quick enough as it is.
SHORT = 5000
# A cell of less variance than this holds one age, and has no skew to divide by it.
LEAST_VARIANCE = 1e-10


def binned(t: Array, weight: Array, smooth_over: float) -> tuple[Array, Array]:
    """Two ages for each narrow cell of ln t, with the cell's total weight and first three moments: Gauss's rule."""
    if not t.size:
        return t, weight
    least, width = float(t.min()), CELL * smooth_over
    place = np.log(t / least) / width
    if not place.max() < 2 * t.size:
        return _grouped(t, weight)
    places, weights = _two_for_each_cell(place, weight)
    if places.size >= t.size:
        return t, weight
    return least * np.exp(places * width), weights


def binned_line(y: Array, weight: Array, smooth_over: float) -> tuple[Array, Array]:
    """As `binned`, for terms that are smooth in y itself. The weights must all have one sign."""
    if y.size <= SHORT:
        return y, weight
    least, width = float(y.min()), CELL * smooth_over
    place = (y - least) / width
    if not place.max() < y.size / 2:
        return y, weight
    places, weights = _two_for_each_cell(place, weight)
    return least + places * width, weights


def binned_past(data: LifeData, origin: float, smooth_over: float) -> LifeData:
    """The data with their failures and suspensions after `origin` binned in ln(t − origin).

    A law that is smooth in ln(t − location) is as smooth in that, for every location up to `origin`. So the result
    serves them all. Intervals, rows with an entry age, and earlier ages stay as they are.
    """
    past = (data.start > origin) & (data.entry == 0)
    failed, running = past & data.exact, past & ~data.failed
    kept = ~(failed | running)
    if np.count_nonzero(~kept) <= SHORT:
        return data
    failures, failure_counts = binned(data.start[failed] - origin, data.count[failed], smooth_over)
    survived, survivor_counts = binned(data.start[running] - origin, data.count[running], smooth_over)
    return LifeData(
        start=np.concatenate([data.start[kept], origin + failures, origin + survived]),
        end=np.concatenate([data.end[kept], origin + failures, np.full_like(survived, np.inf)]),
        count=np.concatenate([data.count[kept], failure_counts, survivor_counts]),
        entry=np.concatenate([data.entry[kept], np.zeros_like(failures), np.zeros_like(survived)]),
        units=data.units,
    )


def _two_for_each_cell(place: Array, weight: Array) -> tuple[Array, Array]:
    """Places are counted in cells, from 0."""
    cell = place.astype(np.intp)
    place = place - cell
    sums, term = [], weight
    for _ in range(4):
        sums.append(np.bincount(cell, term))
        term = term * place
    used = np.flatnonzero(sums[0])
    total = sums[0][used]
    mean, square, cube = (one[used] / total for one in sums[1:])
    variance = np.maximum(square - mean**2, 0.0)
    spread = variance > LEAST_VARIANCE
    skew = (cube - 3 * mean * square + 2 * mean**3) / np.where(spread, 2 * variance, np.inf)
    half = np.sqrt(skew**2 + variance)
    share = (1 + skew / np.where(spread, half, 1.0)) / 2
    places = np.concatenate([used + mean + skew - half, used + mean + skew + half])
    return places, np.concatenate([total * share, total * (1 - share)])


def _grouped(t: Array, weight: Array) -> tuple[Array, Array]:
    ages, group = np.unique(t, return_inverse=True)
    return ages, np.asarray(np.bincount(group, weight), dtype=np.float64)


def grouped_intervals(starts: Array, ends: Array, weight: Array) -> tuple[Array, Array, Array]:
    """Equal intervals as one, where there are few distinct inspection ages."""
    firsts, lasts = np.unique(starts), np.unique(ends)
    if not 0 < firsts.size * lasts.size <= 4 * starts.size:
        return starts, ends, weight
    totals = np.bincount(np.searchsorted(firsts, starts) * lasts.size + np.searchsorted(lasts, ends), weight)
    used = np.flatnonzero(totals)
    return firsts[used // lasts.size], lasts[used % lasts.size], np.asarray(totals[used], dtype=np.float64)


class Interpolated:
    """A curve at many fixed ages, from its values on an even grid of ln t, by the cubic through the nearest four."""

    def __init__(self, t: Array, smooth_over: float) -> None:
        self.t, step = t, STEP * smooth_over
        self._grid = None
        if not t.size or not step:
            return
        place = np.log(t / t.min()) / step
        if place.max() < t.size / 4:
            self._cell = place.astype(np.intp)
            self._part = place - self._cell
            self._grid = t.min() * np.exp(step * np.arange(-1, math.floor(place.max()) + 3))

    def of(self, curve: Callable[[Array], Array], rows: Indices | slice = slice(None)) -> Array:
        if self._grid is None:
            return np.array(curve(self.t[rows]))
        cell, part = self._cell[rows], self._part[rows]
        values = curve(self._grid)
        first, second, third = np.diff(values)[1:-1], np.diff(values, 2)[:-1] / 2, np.diff(values, 3) / 6
        found = third.take(cell)
        for coefficient in (second, first - second - third, values[1:-2]):
            found *= part
            found += coefficient.take(cell)
        return np.asarray(found)
