"""Pearson's χ² for counts in intervals that all the units share."""

from dataclasses import dataclass

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.gamma import Gamma
from reltui.core.laws.law import Law
from reltui.core.life.data import LifeData

LEAST_EXPECTED = 5
# Longer data are first judged by so many of their rows, which spares sorting them in vain.
GLANCE = 1000


@dataclass(frozen=True, eq=False)
class Cells:
    """The table of the test, after merging. The last cell is open."""

    start: Array
    end: Array
    observed: Array
    expected: Array

    @property
    def terms(self) -> Array:
        return (self.observed - self.expected) ** 2 / self.expected


def common_ages(start: Array, end: Array) -> Array | None:
    """The ages of inspection from 0 to ∞, if each failure lies between two neighbours among them."""
    if len(start) > GLANCE and common_ages(start[:GLANCE], end[:GLANCE]) is None:
        return None
    ages = np.union1d(np.append(np.unique(start), 0.0), np.append(np.unique(end), np.inf))
    following = ages[np.searchsorted(ages, start) + 1]
    return ages if ((end == following) | (end == np.inf)).all() else None


def pearson_cells(data: LifeData, law: Law) -> Cells | None:
    """None unless every unit was observed from new, at the same ages, until it failed or the test ended."""
    if data.exact.any() or data.truncated:
        return None
    if data.start.min(where=~data.failed, initial=np.inf) < data.longest:
        return None
    if (ages := common_ages(data.start, data.end)) is None:
        return None
    observed = np.bincount(np.searchsorted(ages, data.start), data.count, len(ages) - 1)
    # The first cell takes in whatever a normal law puts below zero.
    expected_by = observed.sum() * np.concatenate([[0.0], law.unreliability(ages[1:-1]), [1.0]])
    kept = _merged(expected_by.tolist())
    return Cells(ages[kept[:-1]], ages[kept[1:]], np.add.reduceat(observed, kept[:-1]), np.diff(expected_by[kept]))


def _merged(expected_by: list[float]) -> list[int]:
    """The edges left when cells are merged from the left until each expects enough, and a short last one back."""
    kept = [0]
    for edge, total in enumerate(expected_by):
        if total - expected_by[kept[-1]] >= LEAST_EXPECTED:
            kept.append(edge)
    return [0, *kept[1:-1], len(expected_by) - 1]


def chi_square_law(df: int) -> Law:
    return Gamma(shape=df / 2, scale=2)
