"""What a maintenance log says of a fleet, of each asset and of each cause."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array, Indices, Mask
from reltui.core.empirical.repairable import mtbf_bounds
from reltui.core.errors import InputError
from reltui.core.fleet.maintenance_log import Orders, Window, checked_orders, outages
from reltui.core.fleet.own_trends import OwnTrends, own_trend_tests
from reltui.core.fleet.recurrence_log import Log, Names, checked_log, running_totals
from reltui.core.optional import MaybeNone

MOST_ASSETS = 10**9


@dataclass(frozen=True)
class Indicators:
    """`mtbf` is None with no failure, and `mttr` with no closed corrective order. `bounds` are those of the MTBF."""

    failures: int
    # The failures whose orders are still open.
    open: int
    uptime: float
    downtime: float
    planned: float
    mtbf: float | MaybeNone
    bounds: tuple[float, float]
    mttr: float | MaybeNone
    # None if the whole window was spent on planned work.
    availability: float | MaybeNone
    utilisation: float


@dataclass(frozen=True)
class AssetIndicators(Indicators):
    """`trend` is "improving", "steady" or "wearing out", or None if there are too few failures to tell."""

    asset: str
    trend: str | None


@dataclass(frozen=True)
class FleetIndicators(Indicators):
    assets: int


class Cause(NamedTuple):
    cause: str
    failures: int
    downtime: float


@dataclass(frozen=True, eq=False)
class Maintenance:
    """The assets and the causes have the most downtime first."""

    window: Window
    fleet: FleetIndicators
    assets: tuple[AssetIndicators, ...]
    causes: tuple[Cause, ...]
    confidence: float
    # An asset that seems to be getting worse, though its trend falls short of proof.
    suspect: str | None


def failure_log(orders: Orders, chosen: Mask) -> Log | None:
    """The chosen corrective orders, at each asset's uptime so far. None if no asset was ever up.

    The orders of one outage are one failure here. One that begins with the window has no uptime before it, and is
    left out.
    """
    stops = orders.stops
    lengths = stops.end - stops.start
    uptimes = np.maximum(orders.window.length - stops.totals(len(orders.assets)), 0)
    if not uptimes.any():
        return None
    ages = np.minimum(stops.start - (running_totals(lengths, stops.owners) - lengths), uptimes[stops.owners])
    failed = (np.bincount(stops.of_order[chosen & orders.corrective], minlength=len(ages)) > 0) & (ages > 0)
    systems = np.append(stops.owners[failed], np.arange(len(uptimes)))
    return checked_log(np.append(ages[failed], uptimes), np.arange(len(systems)) < failed.sum(), systems, None, None)


class _Sums(NamedTuple):
    """A value for each asset, or one for the fleet."""

    failures: Array
    open: Array
    # The lengths of the closed corrective orders, with overlaps counted in each.
    repairing: Array
    downtime: Array
    planned: Array
    uptime: Array


def _sums(orders: Orders) -> _Sums:
    count, failed = len(orders.assets), orders.corrective

    def total(values: ArrayLike) -> Array:
        return np.bincount(orders.owners, np.asarray(values), count).astype(np.float64)

    downtime = outages(orders.owners[failed], orders.down[failed], orders.up[failed]).totals(count)
    stopped = orders.stops.totals(count)
    planned, uptime = np.maximum(stopped - downtime, 0), np.maximum(orders.window.length - stopped, 0)
    repairing = total((orders.up - orders.down) * failed)
    return _Sums(total(failed), total(failed & orders.open), repairing, downtime, planned, uptime)


def _indicators(sums: _Sums, confidence: float) -> list[dict[str, Any]]:
    bounds = zip(*(side.tolist() for side in mtbf_bounds(sums.failures, sums.uptime, confidence)), strict=True)
    rows = zip(*(column.tolist() for column in sums), bounds, strict=True)
    return [
        {
            "failures": int(failures),
            "open": int(still_open),
            "uptime": uptime,
            "downtime": downtime,
            "planned": planned,
            "mtbf": uptime / failures if failures else None,
            "bounds": pair,
            "mttr": repairing / (failures - still_open) if failures > still_open else None,
            "availability": uptime / (uptime + downtime) if uptime + downtime else None,
            "utilisation": uptime / math.fsum((uptime, downtime, planned)),
        }
        for failures, still_open, repairing, downtime, planned, uptime, pair in rows
    ]


def _costliest_first(downtime: Array, failures: Array) -> list[int]:
    return np.lexsort((-failures, -downtime)).tolist()  # type: ignore[no-any-return]


def _causes(orders: Orders) -> tuple[Cause, ...]:
    """Where two causes hold one asset down at once, that time counts for both."""
    if not orders.causes:
        return ()
    failed, count = orders.corrective, len(orders.causes)
    reasons: Indices = orders.reasons[failed]
    stops = outages(orders.owners[failed] * count + reasons, orders.down[failed], orders.up[failed])
    downtime = stops._replace(owners=stops.owners % count).totals(count)
    failures = np.bincount(reasons, minlength=count).astype(np.float64)
    places = (place for place in _costliest_first(downtime, failures) if failures[place])
    return tuple(Cause(orders.causes[place], int(failures[place]), float(downtime[place])) for place in places)


def maintenance_of(orders: Orders, fleet_size: int | None, confidence: float) -> Maintenance:
    logged, sums = len(orders.assets), _sums(orders)
    size = logged if fleet_size is None else checks.whole("fleet_size", fleet_size, 1, MOST_ASSETS)
    if size < logged:
        raise InputError(f"the log names {logged} assets, so the fleet cannot have only {size}", field="fleet_size")
    log = failure_log(orders, orders.corrective)
    tests = own_trend_tests(log) if log else OwnTrends(*np.full((3, logged), np.nan))
    trends, suspect = tests.trends(confidence), tests.suspect(confidence)
    each = _indicators(sums, confidence)
    assets = tuple(
        AssetIndicators(**each[place], asset=orders.assets[place], trend=trends[place])
        for place in _costliest_first(sums.downtime, sums.failures)
    )
    totals = _Sums(*(column.sum(keepdims=True) for column in sums))
    totals = totals._replace(uptime=totals.uptime + (size - logged) * orders.window.length)
    fleet = FleetIndicators(**_indicators(totals, confidence)[0], assets=size)
    return Maintenance(
        orders.window, fleet, assets, _causes(orders), confidence, None if suspect is None else orders.assets[suspect]
    )


@checks.without_masked_rows("assets", "down", "up", "corrective", "causes")
def analyse_maintenance(
    assets: Names | None,
    down: ArrayLike,
    up: ArrayLike,
    *,
    corrective: ArrayLike | None = None,
    causes: Names | None = None,
    start: float | None = None,
    end: float | None = None,
    fleet_size: int | None = None,
    confidence: float = 0.95,
) -> Maintenance:
    """MTBF, MTTR, availability and trend from a log of work orders, whose rows may be in any order.

    Each order has its asset, and the times at which that went down and came up: NaN if the order is still open.
    `corrective` is 1 for a breakdown and 0 for planned work. Orders are cut to the window from `start` to `end`, which
    is by default from the first time to the last. `fleet_size` counts the assets that have no order too.

    >>> log = analyse_maintenance(["A", "A", "B"], [10, 50, 20], [14, 58, 23], corrective=[1, 1, 0], start=0, end=100)
    >>> log.fleet.mtbf, log.fleet.mttr, log.assets[0].asset, log.assets[0].availability
    (92.5, 6.0, 'A', 0.88)
    """
    orders = checked_orders(assets, down, up, corrective, causes, start, end)
    return maintenance_of(orders, fleet_size, checks.probability("confidence", confidence))
