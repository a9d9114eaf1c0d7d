"""Equipment that is repaired: time between failures, time to repair, and availability."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array, Indices
from reltui.core.errors import InputError
from reltui.core.laws.distribution import Column
from reltui.core.optional import MaybeNone

# With less operating time than this, the failure rate could overflow.
_LEAST_TIME = 1e-290


@dataclass(frozen=True, eq=False)
class Mtbf:
    """The records read two ways: as identical items pooled, and as different items in series.

    With no failures there is no estimate: `mtbf`, `series_mtbf` and `shares` are None.
    """

    failures: int
    time: float
    mtbf: float | MaybeNone
    bounds: tuple[float, float]
    confidence: float
    series_rate: float
    series_mtbf: float | MaybeNone
    items: tuple[str, ...]
    item_failures: Array
    item_times: Array
    rates: Array
    shares: Array | MaybeNone


@dataclass(frozen=True, eq=False)
class Mttr:
    mttr: float
    repairs: int
    groups: tuple[str, ...]
    counts: Array
    weights: Array
    means: Array


@dataclass(frozen=True)
class Availability:
    mtbf: float
    mttr: float
    availability: float
    unavailability: float


def _grouped(name: str, labels: Sequence[str] | Column, length: int) -> tuple[tuple[str, ...], Indices]:
    """The distinct labels in the order of first mention, and each row's place among them."""
    if len(labels) != length:
        raise InputError(f"{name} has {len(labels)} values, where {length} are needed", field=name)
    names, index = checks.numbered_names(labels)
    return tuple(names), index


def mtbf_bounds(failures: Array, time: Array, confidence: float) -> tuple[Array, Array]:
    """Two-sided chi-square bounds, for observation that ended at a set time."""
    from scipy.special import gammainccinv, gammaincinv

    tail = (1 - confidence) / 2
    # χ²(P; 2k)/2 is the P quantile of the gamma law of shape k.
    with np.errstate(over="ignore"):
        upper = np.where(failures > 0, time / gammaincinv(np.maximum(failures, 1), tail), math.inf)
        return time / gammainccinv(failures + 1, tail), upper


@checks.without_masked_rows("failures", "time", "items")
def mtbf(
    failures: ArrayLike, time: ArrayLike, *, items: Sequence[str] | Column | None = None, confidence: float = 0.95
) -> Mtbf:
    """The mean time between failures, with chi-square bounds for a time-terminated test.

    Rows that name the same item are added together.

    >>> mtbf([6, 11, 8], [181, 329, 245]).mtbf
    30.2
    """
    counted = checks.counts("failures", failures)
    worked = checks.times("time", time, len(counted))
    checks.each_row("time", worked >= _LEAST_TIME, "the operating time must be above 0, not {}", worked)
    level = checks.probability("confidence", confidence)
    total, count = checks.total("time", worked), int(counted.sum())
    labels = [f"item {row + 1}" for row in range(len(counted))] if items is None else items
    names, index = _grouped("items", labels, len(counted))
    item_failures = np.bincount(index, counted).astype(np.float64)
    item_times = np.bincount(index, worked).astype(np.float64)
    rates = item_failures / item_times
    rate = float(rates.sum())
    lower, upper = map(float, mtbf_bounds(np.array(float(count)), np.array(total), level))
    return Mtbf(
        failures=count,
        time=total,
        mtbf=total / count if count else None,
        bounds=(lower, upper),
        confidence=confidence,
        series_rate=rate,
        series_mtbf=1 / rate if count else None,
        items=names,
        item_failures=item_failures,
        item_times=item_times,
        rates=rates,
        shares=rates / rate if count else None,
    )


@checks.without_masked_rows("time", "groups", "counts")
def mttr(time: ArrayLike, *, groups: Sequence[str] | Column | None = None, counts: ArrayLike | None = None) -> Mttr:
    """The mean time to repair, over all and by group. A row with a count stands for that many repairs.

    >>> mttr([12, 23, 15, 9, 17, 28, 25, 31]).mttr
    20.0
    """
    downtime = checks.times("time", time)
    weight = np.ones_like(downtime) if counts is None else checks.counts("count", counts, len(downtime))
    checks.each_row("count", weight > 0, "a row must stand for 1 repair or more")
    with np.errstate(over="ignore"):
        downtime = downtime * weight
    total, repairs = checks.total("time", downtime), int(weight.sum())
    names, index = _grouped("groups", ["all"] * len(downtime) if groups is None else groups, len(downtime))
    sizes = np.bincount(index, weight).astype(np.float64)
    return Mttr(total / repairs, repairs, names, sizes, sizes / repairs, np.bincount(index, downtime) / sizes)


def availability(mtbf: float, mttr: float) -> Availability:
    """The share of time at work, MTBF/(MTBF + MTTR). Both are in the same unit.

    >>> round(availability(65, 1.25).availability, 6)
    0.981132
    """
    up, down = checks.positive("mtbf", mtbf), checks.non_negative("mttr", mttr)
    # Halved, so that the sum cannot overflow.
    cycle = up / 2 + down / 2
    return Availability(up, down, up / 2 / cycle, down / 2 / cycle)
