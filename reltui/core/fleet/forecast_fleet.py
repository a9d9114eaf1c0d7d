"""A fleet: its life data, and the survivors that may still fail."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.life.data import LifeData, life_data


class Fleet(NamedTuple):
    """Life data, and the survivors by age. These include new units, which say nothing to a fit.

    An age below 0 is that of units which have yet to enter service.
    """

    data: LifeData
    ages: Array
    counts: Array
    # The age past which no unit is watched.
    warranty: float = math.inf
    # The unfailed units that are no survivors: those taken out of service, and those past the warranty.
    removed: int = 0
    out_of_warranty: int = 0
    # The failures after the warranty, and those whose interval spans its end.
    late: int = 0
    spanning: int = 0

    @property
    def survivors(self) -> int:
        return int(self.counts.sum())


def fleet_of(data: LifeData, ages: Array, counts: Array, removed: float = 0) -> Fleet:
    distinct, places = np.unique(ages[counts > 0], return_inverse=True)
    units = np.bincount(places, counts[counts > 0], len(distinct)).astype(np.float64)
    return Fleet(data, distinct, units, removed=int(removed))


def under_warranty(fleet: Fleet, warranty: float | None) -> Fleet:
    """The fleet as it is known if each unit is watched to that age at most.

    Few of the later failures are ever reported, so those that were say only that their units outlived the warranty.
    A failure whose interval spans the warranty's end was reported, so it is taken to have come before it.
    """
    if warranty is None:
        return fleet
    data, limit = fleet.data, checks.positive("warranty", warranty)
    late = data.failed & (data.start >= limit) & (data.end > limit)
    covered = data.failed & ~late
    watched = life_data(
        np.append(np.minimum(data.start, limit), 0.0),
        end=np.append(np.where(covered, np.minimum(data.end, limit), np.inf), np.inf),
        # The last row has the units that say nothing to a fit.
        counts=np.append(data.count, data.units - data.count.sum()),
        entry=np.append(np.minimum(data.entry, limit), 0.0),
    )
    young = fleet.ages < limit
    return Fleet(
        watched,
        fleet.ages[young],
        fleet.counts[young],
        limit,
        fleet.removed,
        out_of_warranty=int(fleet.counts[~young].sum()),
        late=int(data.count[late].sum()),
        spanning=int(data.count[covered & (data.end > limit)].sum()),
    )
