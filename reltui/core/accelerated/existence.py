"""Whether an accelerated test's likelihood has a maximum.

That is decided from the data. The likelihood rises for ever exactly when the line can be tilted, or the spread shrunk,
without contradicting any unit. Each level's oldest survivor and earliest failure settle both.
"""

import numpy as np

from reltui.core.accelerated.stress import StressData
from reltui.core.checks import Array
from reltui.core.laws.standard import Family
from reltui.core.life.location_scale.existence import obstacle

# Stresses are collinear if their least singular value is under this share of their greatest.
COLLINEAR = 1e-6


def stress_obstacle(data: StressData, family: Family) -> str | None:
    """Why the data can have no maximum under this family, or None."""
    # With the spread held, the plain check asks only for a failure and for some time at work.
    return obstacle(data.life, family._replace(fixed_spread=1.0)) or _too_few_levels(data) or _unbounded(data, family)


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
    return bool(sizes[-1] > COLLINEAR * sizes[0])


def _unbounded(data: StressData, family: Family) -> str | None:
    design = data.design(data.levels)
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
    if family.fixed_spread or (data.outlived > data.failed_by).any():
        return None
    # The solver's tolerance is absolute, so the ages are put on a scale of their own range.
    logs = np.log(np.append(data.outlived[worked], data.failed_by[failed]))
    ages = 4 * (logs - logs.mean()) / (np.ptp(logs) or 1.0) * np.repeat([-1.0, 1.0], [worked.sum(), failed.sum()])
    if _solvable(np.concatenate([-design[worked], design[failed]]), ages):
        return "One line can pass through every failure, and no unit outlived it, so the spread has no estimate."
    return None


def _solvable(rows: Array, most: Array) -> bool:
    """Whether some v has rows·v ≤ most."""
    from scipy.optimize import linprog

    return bool(linprog(np.zeros(rows.shape[1]), A_ub=rows, b_ub=most, bounds=(None, None)).status == 0)
