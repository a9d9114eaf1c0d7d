"""Whether a Nevada chart's returns all stop at one age, as they do at the end of a warranty."""

import math

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.reading.fleet.nevada_ages import Ages

# Returns have stopped if a steady rate would leave the later periods empty less often than this.
_BY_CHANCE = 1e-3
# A rate under this share of the chart's own has been falling, and may just have dwindled away.
_FALLING = 0.6
# Blanks are no zeros if they fill so many cells past one age, in a chart that has none before it.
_TELLING_BLANKS = 3


def stopping_age(shipped: Array, returns: Array, filled: Mask, ages: Ages) -> int | None:
    """The age after which older lots have no returns, if that is no accident."""
    if not returns.any():
        return None
    last, written = int(ages.period[returns > 0].max()), int(ages.period[filled].max())
    entry = np.maximum(ages.period.min(axis=1) - 1, 0)

    def exposure(start: float, end: float) -> Array:
        """The periods that each lot has spent between two ages since the chart began."""
        return np.asarray(np.maximum(np.minimum(ages.now, end) - np.maximum(entry, start), 0))

    in_service = (ages.period >= 1) & (ages.period <= np.minimum(ages.now, written)[:, None])
    writes_zeros = filled[in_service].all() and not returns[in_service].all()
    if writes_zeros and exposure(written, math.inf).sum() >= _TELLING_BLANKS:
        return written

    def stops(first: int, end: float) -> bool:
        """Of the returns after the age `first`, one marks the last age, and each other could have come later."""
        before, after = shipped @ exposure(first, last), shipped @ exposure(last, end)
        return bool((before / (before + after)) ** (returns[ages.period > first].sum() - 1) < _BY_CHANCE)

    def rate(first: int) -> float:
        return float(returns[ages.period > first].sum() / (shipped @ exposure(first, last)))

    half = last // 2
    steady = rate(half) >= _FALLING * rate(0) and rate(last - 1) >= _FALLING**2 * rate(half)
    return last if stops(last - 1, last + 2) or (steady and stops(half, 2 * last)) else None
