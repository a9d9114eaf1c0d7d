"""Whether an accelerated test's likelihood has a maximum, and where it is.

That is decided from the data. The likelihood rises for ever exactly when the line can be tilted, or the spread shrunk,
without contradicting any unit. Each level's oldest survivor and earliest failure settle both.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reltui.core.accelerated.likelihood import Point, Regression
from reltui.core.accelerated.stress import StressData
from reltui.core.checks import Array
from reltui.core.laws.standard import EXTREME, Family
from reltui.core.life.location_scale.maximum import NO_PEAK, obstacle


@dataclass(frozen=True, eq=False)
class Peak:
    regression: Regression
    point: Point

    @cached_property
    def covariance(self) -> Array:
        free = self.regression.free()
        return np.asarray(free @ np.linalg.inv(-free.T @ self.point.curvature @ free) @ free.T)

    @property
    def spread(self) -> float:
        return self.regression.pooled.stretch / float(self.point.theta[-1])

    @property
    def coefficients(self) -> Array:
        return np.asarray(self.point.theta[1:-1] * self.spread / self.regression.span)

    def location(self, x: Array) -> float:
        """The location of ln t at one row of x."""
        a = self.regression.standardised(x[None])[0] @ self.point.theta[:-1]
        return self.regression.pooled.location(float(a / self.point.theta[-1]))


def maximise(data: StressData, family: Family) -> Peak | str:
    """The maximum-likelihood peak, or the reason that there is none."""
    with np.errstate(all="ignore"):
        # With the spread held, this asks only for a failure and for some time at work.
        if reason := obstacle(data.life, family._replace(fixed_spread=1.0)) or _too_few_levels(data):
            return reason
        regression = Regression(data, family)
        if reason := _runs_away(regression) or _age_says_nothing(regression):
            return reason
        climbs = [regression.climb(regression.at(start), regression.free()) for start in _starts(regression)]
    best = max((point for point, is_peak in climbs if is_peak), key=lambda point: point.value, default=None)
    if best is None or any(point.value > best.value + 1e-6 + 1e-10 * abs(best.value) for point, _ in climbs):
        return NO_PEAK
    return Peak(regression, best)


def _too_few_levels(data: StressData) -> str | None:
    for stress, values in zip(data.stresses, data.x(data.levels).T, strict=True):
        failing = values[data.failures > 0]
        if values.min() == values.max():
            return f"Every unit was tested at one level of {stress.name}, so its effect on life is unknown."
        if failing.min() == failing.max():
            return (
                f"Units failed at only one level of {stress.name}, so its effect on life is unknown. "
                "Failures at two levels are needed: test for longer, or add a harsher level."
            )
    return None


def _full_rank(design: Array) -> bool:
    if len(design) < design.shape[1]:
        return False
    sizes = np.linalg.svd(design, compute_uv=False)
    return bool(sizes[-1] > 1e-6 * sizes[0])


def _runs_away(regression: Regression) -> str | None:
    data, design = regression.data, regression.design
    worked, failed = data.outlived > 0, data.failures > 0
    if not _full_rank(design[worked & failed]):
        if not _full_rank(design):
            return (
                "The stresses change together, so their effects cannot be told apart. "
                "Leave one out, or test a level at which only one of them changes."
            )
        # A tilt may lengthen life only where nothing failed, and shorten it only where nothing was seen to work.
        limits = np.concatenate([-design[worked], design[failed]])
        if _solvable(np.vstack([limits, limits.sum(axis=0)]), np.append(np.zeros(len(limits)), -1.0)):
            return (
                "Too few levels have both failures and time at work to fix the line. "
                "The stresses separate failures from survivors, so a steeper line always fits better."
            )
    if regression.family.fixed_spread or (data.outlived > data.failed_by).any():
        return None
    y = regression.pooled.y
    ages = np.append(-y(data.outlived[worked]), y(data.failed_by[failed]))
    if _solvable(np.concatenate([-design[worked], design[failed]]), ages):
        return "One line can pass through every failure, and no unit outlived it, so the spread has no estimate."
    return None


def _age_says_nothing(regression: Regression) -> str | None:
    """Where each unit was seen only once, the best b is 0 unless the likelihood rises from there."""
    if regression.positive or regression.family.fixed_spread:
        return None
    ageless, _ = regression.climb(regression.at(np.zeros(regression.size)), regression.free()[:, :-1])
    if regression.at(ageless.theta).slope[-1] > 1e-9 * regression.data.life.failures:
        return None
    return "The units found failed were no older than those found working, so the spread has no limit."


def _solvable(rows: Array, most: Array) -> bool:
    """Whether some v has rows·v ≤ most."""
    from scipy.optimize import linprog

    return bool(linprog(np.zeros(rows.shape[1]), A_ub=rows, b_ub=most, bounds=(None, None)).status == 0)


def _starts(regression: Regression) -> list[Array]:
    """A level line under which the expected failures roughly match those seen."""
    life, y, starts = regression.data.life, regression.pooled.typical, []
    several = life.may_have_several_peaks and not regression.family.fixed_spread
    for b in (1.0, 0.1, 4.0) if several else (1.0,):
        top = b * float(y.max())
        a = top + math.log(float(life.count @ np.exp(b * y - top)) / life.failures)
        start = np.zeros(regression.size)
        start[0], start[-1] = a if regression.family.standard is EXTREME else min(a, 3.0), b
        starts.append(start)
    return starts
