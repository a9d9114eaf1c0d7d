"""The log-likelihood of life data under any law, from its ln ω(t), ln p(t) and ln q(t)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices, Mask
from reltui.core.laws.standard import WEIBULL_PAPER
from reltui.core.life.binning import Interpolated, binned, grouped_intervals
from reltui.core.life.censoring import log_interval_probability, row_kinds
from reltui.core.life.data import LifeData

# A first search on about this many failures, and as many suspensions, leaves few passes to make over long data.
SAMPLE = 2000
# A model whose terms can be binned needs the first search only to learn how smooth it is.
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
        # A sum by pairs rounds less than a dot product, and the optimiser takes differences of it.
        return float((self.weight * curve(self.t)).sum()) if self.t.size else 0.0


class GenericLikelihood:
    """Ages are counted in `unit`, so that the data's own unit drops out. `constant` carries the value back.

    With `smooth_over` above 0, the rows are binned to as few terms as a law of that smoothness needs.
    """

    def __init__(self, data: LifeData, unit: float, smooth_over: float = 0.0) -> None:
        kinds = row_kinds(data, WEIBULL_PAPER)

        def ages(t: Array, rows: Mask) -> Ages:
            found = t[rows] / unit, data.count[rows]
            return Ages(*(binned(*found, smooth_over) if smooth_over else found))

        self._uncensored, self._left_censored = ages(data.middle, kinds.uncensored), ages(data.end, kinds.left_censored)
        survived, entered = ages(data.start, kinds.right_censored), ages(data.entry, kinds.left_truncated)
        self._survived = Ages(np.append(survived.t, entered.t), np.append(survived.weight, -entered.weight))
        rows = kinds.interval_censored
        intervals: tuple[Array, Array, Array] = data.start[rows] / unit, data.end[rows] / unit, data.count[rows]
        starts, ends, self._interval_counts = grouped_intervals(*intervals) if smooth_over else intervals
        self._starts, self._ends = Interpolated(starts, smooth_over), Interpolated(ends, smooth_over)
        self.constant = kinds.log_widths - float(data.count @ kinds.uncensored * np.log(unit))
        self.terms = data.failures + float(data.count @ kinds.left_truncated)

    def at(self, curves: Curves) -> float:
        """The log-likelihood less `constant`. Call it with numpy's warnings off."""
        return (
            self._uncensored.total(curves.log_density)
            + self._survived.total(curves.log_survival)
            + self._left_censored.total(curves.log_failure)
            + self._intervals(curves)
        )

    def _intervals(self, curves: Curves) -> float:
        if not self._interval_counts.size:
            return 0.0
        starts, ends = self._starts, self._ends
        logs = log_interval_probability(
            starts.of(curves.log_survival),
            ends.of(curves.log_survival),
            lambda some: (starts.of(curves.log_failure, some), ends.of(curves.log_failure, some)),
        )
        return float((self._interval_counts * logs).sum())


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
        every = max(len(rows) // (100 * kept), 1)
        rows, count = rows[::every], np.add.reduceat(data.count[rows], np.arange(0, len(rows), every))
        order = np.argsort(data.start[rows])
        rows, count = rows[order], count[order]
        size = max(len(rows) // kept, 1)
        firsts = np.arange(0, len(rows), size)
        middles = np.minimum(firsts + size // 2, len(rows) - 1)
        return rows[middles], np.add.reduceat(count, firsts)

    samples = [sample(kind) for kind in (data.failed, ~data.failed) if kind.any()]
    rows, count = (np.concatenate(parts) for parts in zip(*samples, strict=True))
    return LifeData(data.start[rows], data.end[rows], count, data.entry[rows], data.units)
