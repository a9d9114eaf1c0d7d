"""The kinds of term in the likelihood of life data. Every fitted law's likelihood sorts its rows here."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices, Mask
from reltui.core.laws.standard import Family
from reltui.core.life.data import LifeData

# An interval under this share of the ages' scale counts as a density times a width: a difference of p would cancel.
NARROW = 1e-5
# Ages that differ by less than this share are one age to rounding, and give no scale.
SAME_AGE = 1e-14
# Above this ln p, an interval's probability keeps more digits as a difference of q.
NEAR_CERTAIN = -1e-3


class RowKinds(NamedTuple):
    """Each row is of one of the first four kinds, and may be left-truncated too."""

    # These fail at `LifeData.middle`. They include the narrow intervals.
    uncensored: Mask
    right_censored: Mask
    left_censored: Mask
    interval_censored: Mask
    left_truncated: Mask
    # Σ ln(end − start) over the narrow intervals, which turns their densities into probabilities.
    log_widths: float


def row_kinds(data: LifeData, family: Family) -> RowKinds:
    left = data.failed & (data.start == 0)
    interval, narrow, log_widths = data.failed & ~left & ~data.exact, np.zeros_like(left), 0.0
    if interval.any():
        widths = data.end[interval] - data.start[interval]
        if family.log_time:
            across, span = np.log1p(widths / data.start[interval]), np.ptp(np.log(data.middle))
        else:
            across, span = widths / data.longest, np.ptp(data.middle) / data.longest
        is_narrow = across < NARROW * (family.fixed_spread or (span / 4 if span > SAME_AGE else 1.0))
        narrow[interval] = is_narrow
        log_widths = float(data.count[narrow] @ np.log(widths[is_narrow]))
    return RowKinds(data.exact | narrow, ~data.failed, left, interval & ~narrow, data.entry > 0, log_widths)


def log_interval_probability(
    log_p_start: Array, log_p_end: Array, log_q: Callable[[Indices], tuple[Array, Array]]
) -> Array:
    """ln(p(start) − p(end)). `log_q` gives ln q at the starts and the ends of some of the intervals."""
    larger, smaller = log_p_start, log_p_end
    if (early := np.flatnonzero(log_p_end > NEAR_CERTAIN)).size:
        larger, smaller = larger.copy(), smaller.copy()
        smaller[early], larger[early] = log_q(early)
    return np.asarray(larger + np.log(-np.expm1(smaller - larger)))
