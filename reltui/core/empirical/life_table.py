"""The life table of units that are not repaired."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.optional import MaybeNone


@dataclass(frozen=True, eq=False)
class LifeTable:
    """One value for each interval. p* and q* belong to its end, α* and λ* to its midpoint.

    The columns stop short of the table's end if no unit is left to observe: `observed` is their length.
    """

    units: int
    start: Array
    end: Array
    failures: Array
    withdrawn: Array
    survivors: Array
    at_risk: Array
    reliability: Array
    unreliability: Array
    density: Array
    hazard: Array
    mean_life_of_failed: float | MaybeNone

    @property
    def observed(self) -> int:
        """How many intervals began with a unit at work. Later ones have no failure rate."""
        return len(self.hazard)

    def reliability_at(self, time: float, name: str = "time") -> float:
        """p* at a time, on a straight line inside an interval."""
        last = self.end[len(self.reliability) - 1]
        if checks.non_negative(name, time) > last:
            raise InputError(f"{time:.12g} is past the last observation, at {last:.12g}", field=name)
        count = len(self.reliability)
        edges = np.column_stack([self.start[:count], self.end[:count]]).ravel()
        values = np.column_stack([np.append(1.0, self.reliability[:-1]), self.reliability]).ravel()
        return float(np.interp(time, edges, values))

    def conditional_reliability(self, start: float, end: float) -> float | MaybeNone:
        """The share of those working at `start` that still work at `end`; None if none worked at `start`."""
        before, after = self.reliability_at(start, "start"), self.reliability_at(end, "end")
        if end < start:
            raise InputError("the interval's end cannot come before its start", field="end")
        return after / before if before else None


def life_table(
    end: ArrayLike,
    failures: ArrayLike,
    *,
    start: ArrayLike | None = None,
    withdrawn: ArrayLike | None = None,
    units: int | None = None,
) -> LifeTable:
    """The actuarial life table. Without `start`, the intervals follow one another from zero.

    Without `units`, every unit is taken to be in the table.

    >>> life_table([3000, 4000], [80, 50], units=1000).reliability.tolist()
    [0.92, 0.87]
    """
    ends = checks.times("end", end)
    previous = np.append(0.0, ends[:-1])
    starts = previous if start is None else checks.times("start", start, len(ends))
    failed = checks.counts("failures", failures, len(ends))
    removed = np.zeros_like(failed) if withdrawn is None else checks.counts("withdrawn", withdrawn, len(ends))
    checks.each_row("end", ends >= starts, "the interval runs backward, from {} to {}", starts, ends)
    checks.each_row("end", ends - starts >= checks.TINY, "the interval from {} to {} has no width", starts, ends)
    overlap = "the interval starts at {}, but the one above ends at {}: intervals must be in order and not overlap"
    checks.each_row("start", starts >= previous, overlap, starts, previous)

    left_test = np.cumsum(failed + removed)
    if units is None and not left_test[-1]:
        raise InputError("no unit fails in the table, so give the number of units on test", field="units")
    total = int(left_test[-1]) if units is None else checks.whole("units", units, 1)
    if left_test[-1] > total:
        what = "failures and withdrawals" if removed.any() else "failures"
        raise InputError(f"the table has {left_test[-1]:.0f} {what}, more than the {total} units", field="units")

    survivors = total - left_test
    at_risk = survivors + failed + removed / 2
    observed = int(np.count_nonzero(at_risk))
    width = ends - starts
    reliability, unreliability, share = _survival(total, failed, removed, at_risk, observed)
    middle = starts + width / 2
    return LifeTable(
        units=total,
        start=starts,
        end=ends,
        failures=failed,
        withdrawn=removed,
        survivors=survivors,
        at_risk=at_risk,
        reliability=reliability,
        unreliability=unreliability,
        density=share / width[: len(share)],
        hazard=failed[:observed] / (at_risk - failed / 2)[:observed] / width[:observed],
        mean_life_of_failed=float(middle @ (failed / failed.sum())) if failed.any() else None,
    )


def _survival(total: int, failed: Array, removed: Array, at_risk: Array, observed: int) -> tuple[Array, Array, Array]:
    """p*, q*, and the fall of p* in each interval."""
    if not removed.any():
        failed_so_far: Array = np.cumsum(failed)
        shares = np.array([total - failed_so_far, failed_so_far, failed]) / total
        return shares[0], shares[1], shares[2]
    chance = failed[:observed] / at_risk[:observed]
    if chance[-1] == 1:
        # The last units failed, so p* is known to stay at 0; had they been withdrawn, it would be unknown.
        chance = np.pad(chance, (0, len(failed) - observed))
    reliability: Array = np.cumprod(1 - chance, dtype=np.float64)
    share = np.append(1.0, reliability[:-1]) * chance
    return reliability, np.minimum(np.cumsum(share), 1.0), share
