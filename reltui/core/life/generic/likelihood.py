"""The log-likelihood of life data under any law, from its ln ω(t), ln p(t) and ln q(t)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices, Mask
from reltui.core.life.binning import Table, condensed, grouped_intervals
from reltui.core.life.data import LifeData

# An interval narrower than this share of its start is a density times a width: a difference of p would cancel.
NARROW = 1e-5
# A first climb on about this many failures, and as many suspensions, leaves few passes to make over long data.
SAMPLE = 2000
# A model whose terms can be condensed needs the first climb only to learn how smooth it is.
SMALL_SAMPLE = 200

OfAge = Callable[[Array], Array]


class Curves(NamedTuple):
    """The logarithms of one law's density, p and q. Each is asked only about ages above zero."""

    log_density: OfAge
    log_survival: OfAge
    log_failure: OfAge


class Ages(NamedTuple):
    t: Array
    weight: Array

    def total(self, curve: OfAge) -> float:
        # A sum by pairs rounds less than a dot product, and the climber takes differences of it.
        return float((self.weight * curve(self.t)).sum()) if self.t.size else 0.0


class GenericLikelihood:
    """Ages are counted in `unit`, so that the data's own unit drops out. `constant` carries the value back.

    With `smooth_over` above 0, the rows are condensed to as few terms as a law of that smoothness needs.
    """

    def __init__(self, data: LifeData, unit: float, smooth_over: float = 0.0) -> None:
        start, end, entry, count = data.start / unit, data.end / unit, data.entry / unit, data.count
        gaps = (data.end - data.start) / unit
        dense = data.failed & (gaps <= NARROW * start)
        narrow, early = dense & ~data.exact, data.failed & (start == 0)
        between, running, late = data.failed & ~dense & ~early, ~data.failed, entry > 0

        def ages(t: Array, rows: Mask) -> Ages:
            chosen = np.flatnonzero(rows)
            found = t[chosen], count[chosen]
            return Ages(*(condensed(*found, smooth_over) if smooth_over else found))

        self._dense, self._early = ages(start + gaps / 2, dense), ages(end, early)
        survived, entered = ages(start, running), ages(entry, late)
        self._survived = Ages(np.append(survived.t, entered.t), np.append(survived.weight, -entered.weight))
        intervals: tuple[Array, Array, Array] = start[between], end[between], count[between]
        starts, ends, self._interval_counts = grouped_intervals(*intervals) if smooth_over else intervals
        self._starts, self._ends = Table(starts, smooth_over), Table(ends, smooth_over)
        self.constant = float(count[narrow] @ np.log(gaps[narrow]) - count[data.exact].sum() * np.log(unit))
        self.terms = float(data.failures + count[late].sum())

    def at(self, curves: Curves) -> float:
        """The log-likelihood less `constant`. Call it with numpy's warnings off."""
        return (
            self._dense.total(curves.log_density)
            + self._survived.total(curves.log_survival)
            + self._early.total(curves.log_failure)
            + self._between(curves)
        )

    def _between(self, curves: Curves) -> float:
        if not self._interval_counts.size:
            return 0.0
        starts, ends = self._starts, self._ends
        larger, smaller = starts.of(curves.log_survival), ends.of(curves.log_survival)
        # Far to the left both p round to 1, and the difference is taken between the q instead.
        if (left := np.flatnonzero(smaller > -1e-3)).size:
            larger[left], smaller[left] = ends.of(curves.log_failure, left), starts.of(curves.log_failure, left)
        return float((self._interval_counts * (larger + np.log(-np.expm1(smaller - larger)))).sum())


def typical_age(data: LifeData) -> float:
    """The geometric mean of the ages by which the failures had come."""
    return float(np.exp(np.average(np.log(data.end[data.failed]), weights=data.count[data.failed])))


def thinned(data: LifeData, kept: int) -> LifeData:
    """Short data as they are; of long data, evenly spaced rows that stand for the units of the rest."""
    if len(data.start) <= 5 * kept:
        return data

    def sample(kind: Mask) -> tuple[Indices, Array]:
        rows = np.flatnonzero(kind)
        # Sorting them all would cost more than the fit, so very many are first thinned as they come.
        stride = max(len(rows) // (100 * kept), 1)
        rows, count = rows[::stride], np.add.reduceat(data.count[rows], np.arange(0, len(rows), stride))
        order = np.argsort(data.start[rows])
        rows, count = rows[order], count[order]
        size = max(len(rows) // kept, 1)
        firsts = np.arange(0, len(rows), size)
        middles = np.minimum(firsts + size // 2, len(rows) - 1)
        return rows[middles], np.add.reduceat(count, firsts)

    samples = [sample(kind) for kind in (data.failed, ~data.failed) if kind.any()]
    rows, count = (np.concatenate(parts) for parts in zip(*samples, strict=True))
    return LifeData(data.start[rows], data.end[rows], count, data.entry[rows], data.units)
