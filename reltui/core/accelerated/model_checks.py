"""The two likelihood-ratio checks of the model: one spread at all levels, and levels that lie on the line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from reltui.core.accelerated.existence import Peak
from reltui.core.life.location_scale import maximum
from reltui.core.life.location_scale.bounds import REACH
from reltui.core.life.location_scale.likelihood import Likelihood
from reltui.core.numerics.scalar import climb

# With more, the stress was measured unit by unit, and has no levels to compare.
MOST_LEVELS = 60
_TOO_MANY = f"the stresses take more than {MOST_LEVELS} levels"


@dataclass(frozen=True)
class Check:
    """`statistic` is twice the rise in ln L from `simpler` to `richer`. Without a check, `reason` says why."""

    statistic: float | None = None
    df: int | None = None
    p_value: float | None = None
    reason: str | None = None
    simpler: float | None = None
    richer: float | None = None


def _compared(simpler: float, richer: float, df: int) -> Check:
    from scipy.special import chdtrc

    statistic = max(2 * (richer - simpler), 0.0)
    return Check(statistic, df, float(chdtrc(df, statistic)), None, simpler, richer)


def same_shape(peak: Peak) -> Check:
    """One σ against a σ for each level, among the levels that can be fitted alone. Each has its own location."""
    data, family = peak.regression.data, peak.regression.family
    if family.fixed_spread:
        return Check(reason="this law's shape is fixed")
    if len(data.levels) > MOST_LEVELS:
        return Check(reason=_TOO_MANY)
    found = {index: maximum.maximise(life, family) for index, life in enumerate(data.by_level)}
    alone = {index: own.value for index, own in found.items() if isinstance(own, maximum.Peak)}
    if len(alone) < 2:
        return Check(reason="fewer than two levels have enough failures for a shape of their own")
    return _compared(_with_free_locations(peak, list(alone)), sum(alone.values()), len(alone) - 1)


def relation(peak: Peak) -> Check:
    """The line against a free location for each level, with one σ."""
    data, family = peak.regression.data, peak.regression.family
    if len(data.levels) > MOST_LEVELS:
        return Check(reason=_TOO_MANY)
    # At any other level, a free location makes what was seen certain, which adds 0 to ln L.
    placed = (data.failures > 0) & (data.outlived > 0)
    # Such a level is a degree of freedom only if, under the line, it would more often than not have had a location.
    surprises = sum(_on_the_line(peak, index) < -math.log(2) for index in np.flatnonzero(~placed).tolist())
    df = int(placed.sum()) + surprises - len(data.stresses) - 1
    if df < 1:
        return Check(reason=f"it takes failures at {len(data.stresses) + 2} levels or more to show a bend")
    if not family.fixed_spread and not (data.outlived > data.failed_by).any():
        return Check(reason="no level shows how lives spread")
    return _compared(peak.point.value, _with_free_locations(peak, np.flatnonzero(placed).tolist()), df)


def _location(peak: Peak, level: int) -> float:
    data = peak.regression.data
    return peak.location(data.x(data.levels[level])[0])


def _on_the_line(peak: Peak, level: int) -> float:
    """The log-likelihood of a level that has only suspensions, or only failures before the first inspection."""
    life, standard = peak.regression.data.by_level[level], peak.regression.family.standard

    with np.errstate(all="ignore"):
        ages = np.array([life.entry, np.where(life.failed, life.end, life.start)])
        entered, last = standard.log_survival((np.log(ages) - _location(peak, level)) / peak.spread)[0]
        return float(life.count @ np.where(life.failed, np.log(-np.expm1(last - entered)), last - entered))


def _with_free_locations(peak: Peak, levels: Sequence[int]) -> float:
    """The best log-likelihood of these levels with one spread."""
    data, family = peak.regression.data, peak.regression.family
    parts = [(Likelihood(data.by_level[level], family), _location(peak, level)) for level in levels]

    def along_a(likelihood: Likelihood, b: float, a: float) -> tuple[float, float, float]:
        at = likelihood.at(a, b)
        return at.value, at.a, at.aa

    def along_log_spread(log_spread: float) -> tuple[float, float, float]:
        value = slope = curvature = 0.0
        for likelihood, location in parts:
            a, b = likelihood.coordinates(location, math.exp(log_spread))
            a, best = climb(partial(along_a, likelihood, b), a, -1e16, 1e16)
            at = likelihood.at(a, b)
            value, slope = value + best, slope - b * at.b
            curvature += b * b * (at.bb - (at.ab * at.ab / at.aa if at.aa else 0.0))
        return value, slope, curvature

    start = math.log(peak.spread)
    with np.errstate(all="ignore"):
        if family.fixed_spread:
            return along_log_spread(start)[0]
        return climb(along_log_spread, start, start - REACH, start + REACH)[1]
