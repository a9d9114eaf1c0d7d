"""The two likelihood-ratio checks of the model: one spread at all levels, and levels that lie on the line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reltui.core.accelerated.stress import StressData
from reltui.core.life.location_scale.likelihood import Likelihood
from reltui.core.life.location_scale.maximum import Peak, maximise
from reltui.core.life.location_scale.shared_spread import SharedSpread
from reltui.core.numerics.chi_square import ChiSquareTest, likelihood_ratio_test
from reltui.core.optional import MaybeNone

# With more, the stress was measured unit by unit, and has no levels to compare.
MOST_LEVELS = 60
_TOO_MANY = f"the stresses take more than {MOST_LEVELS} levels"
# Found by simulation, so that a true model is rejected about as often as the level says.
BARTLETT_OFFSET = 4


@dataclass(frozen=True)
class Check:
    """`statistic` is twice the rise in ln L from `simpler` to `richer`. Without a check, `reason` says why.

    With few failures the statistic runs above χ², so `adjusted_p_value` is the one to go by. With very few it is None.
    """

    statistic: float | MaybeNone = None
    df: int | MaybeNone = None
    p_value: float | MaybeNone = None
    reason: str | None = None
    simpler: float | None = None
    richer: float | None = None
    adjusted_p_value: float | MaybeNone = None


def small_sample_factor(failures: int) -> float:
    """What the statistic is multiplied by, as in Bartlett's correction."""
    return max(failures - BARTLETT_OFFSET, 0) / failures


def _compared(data: StressData, simpler: float, richer: float, df: int) -> Check:
    test = likelihood_ratio_test(simpler, richer, df)
    factor = small_sample_factor(data.life.failures)
    adjusted = ChiSquareTest(factor * test.statistic, df).p_value if factor else None
    return Check(test.statistic, df, test.p_value, None, simpler, richer, adjusted)


def same_shape(data: StressData, peak: Peak) -> Check:
    """One σ against a σ for each level, among the levels that can be fitted alone. Each has its own location."""
    family = peak.likelihood.family
    if family.fixed_spread:
        return Check(reason="this law's shape is fixed")
    if len(data.levels) > MOST_LEVELS:
        return Check(reason=_TOO_MANY)
    found = {index: maximise(life, family) for index, life in enumerate(data.by_level)}
    alone = {index: own.value for index, own in found.items() if isinstance(own, Peak)}
    if len(alone) < 2:
        return Check(reason="fewer than two levels have enough failures for a shape of their own")
    return _compared(data, _with_free_locations(data, peak, list(alone)), sum(alone.values()), len(alone) - 1)


def relation(data: StressData, peak: Peak) -> Check:
    """The line against a free location for each level, with one σ."""
    family = peak.likelihood.family
    if len(data.levels) > MOST_LEVELS:
        return Check(reason=_TOO_MANY)
    # At any other level, a free location makes what was seen certain, which adds 0 to ln L.
    placed = (data.failures > 0) & (data.outlived > 0)
    # Such a level is a degree of freedom only if, under the line, it would more often than not have had a location.
    surprises = sum(_on_the_line(data, peak, index) < -math.log(2) for index in np.flatnonzero(~placed).tolist())
    df = int(placed.sum()) + surprises - len(data.stresses) - 1
    if df < 1:
        return Check(reason=f"it takes failures at {len(data.stresses) + 2} levels or more to show a bend")
    if not family.fixed_spread and not (data.outlived > data.failed_by).any():
        return Check(reason="no level shows how lives spread")
    return _compared(data, peak.value, _with_free_locations(data, peak, np.flatnonzero(placed).tolist()), df)


def level_location(data: StressData, peak: Peak, level: int) -> float:
    """The location of ln t that the fitted line gives one of the levels tested."""
    return replace(peak, level=tuple(data.design(data.levels[level])[0].tolist())).location


def _on_the_line(data: StressData, peak: Peak, level: int) -> float:
    """The log-likelihood of a level that has only suspensions, or only failures before the first inspection."""
    life, standard = data.by_level[level], peak.likelihood.family.standard
    with np.errstate(all="ignore"):
        ages = np.array([life.entry, np.where(life.failed, life.end, life.start)])
        entered, last = standard.log_survival((np.log(ages) - level_location(data, peak, level)) / peak.spread)[0]
        return float(life.count @ np.where(life.failed, np.log(-np.expm1(last - entered)), last - entered))


def _with_free_locations(data: StressData, peak: Peak, levels: Sequence[int]) -> float:
    """The best log-likelihood of these levels with one spread."""
    with np.errstate(all="ignore"):
        together = SharedSpread([Likelihood(data.by_level[level], peak.likelihood.family) for level in levels])
        return together.maximum([level_location(data, peak, level) for level in levels], peak.spread)
