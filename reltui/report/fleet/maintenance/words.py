"""What a maintenance log means, and what to beware of in it."""

from collections.abc import Iterator

import numpy as np

from reltui.core.fleet.maintenance import AssetIndicators, Cause, Maintenance
from reltui.core.fleet.maintenance_log import NO_CAUSE, THE_ASSET, Orders
from reltui.report.fleet.maintenance.calendar import Calendar
from reltui.report.fleet.recurrence.words import watch
from reltui.report.model.digits import counted, number, percent
from reltui.report.model.report import Unit, first_few, if_it_fits

# Among so many orders at random times, a silence of this share of the window has a chance of about 1% or less.
_ENOUGH_ORDERS, _LONG_SILENCE = 12, 0.5
# A silence of so many usual gaps between orders, and of this share of the window, is no chance either.
_MANY_GAPS, _NOTABLE_SILENCE = 25, 0.1


def worst_asset(found: Maintenance) -> AssetIndicators | None:
    """None if there is only one, or two cost the same."""
    first, *others = found.assets
    tied = not others or (first.downtime, first.failures) == (others[0].downtime, others[0].failures)
    return None if tied else first


def worst_cause(found: Maintenance) -> Cause | None:
    """The costliest of the causes that have a name, unless two cost the same."""
    named = [one for one in found.causes if one.cause != NO_CAUSE][:2]
    return None if not named or (len(named) > 1 and named[0][1:] == named[1][1:]) else named[0]


def verdict(found: Maintenance, unit: Unit) -> str:
    fleet, asset, cause = found.fleet, worst_asset(found), worst_cause(found)
    if fleet.mtbf is None:
        return f"No failures: MTBF is over {number(fleet.bounds[0], 3)} {unit.short}"
    cost = "downtime" if fleet.downtime else "failures"
    if asset and cause:
        return if_it_fits(
            f"Most {cost}: {asset.asset}; top cause: {cause.cause}", f"Worst: {asset.asset}; top cause: {cause.cause}"
        )
    if asset or cause:
        return f"Most {cost}: {asset.asset}" if asset else f"Top cause of {cost}: {cause and cause.cause}"
    return (
        "No one asset is the worst" if len(found.assets) > 1 else f"One failure in {number(fleet.mtbf, 3)} {unit.short}"
    )


def reading(found: Maintenance, unit: Unit) -> Iterator[str]:
    fleet = found.fleet

    def cost(one: AssetIndicators | Cause) -> str:
        share = f", and {percent(one.downtime / fleet.downtime, 2)} of the downtime" if fleet.downtime else ""
        return f"{one.failures:,} of the {counted(fleet.failures, 'failure')}{share}"

    if found.suspect:
        yield watch(found.suspect)
    if asset := worst_asset(found):
        yield f"{asset.asset} had {cost(asset)}."
    if cause := worst_cause(found):
        yield f"{cause.cause} caused {cost(cause)}."
    trends = [one.trend for one in found.assets]
    if "steady" in trends and "wearing out" not in trends and not found.suspect:
        yield "No asset fails clearly more often as time goes on."
    if improving := _named(found, "improving"):
        yield f"Failing less and less often: {improving}."
    yield (
        "MTBF is the uptime for each failure. Availability is the share of uptime, if planned work is not counted. "
        "Utilisation counts that as lost time too."
    )
    if fleet.planned:
        yield f"Planned work took {unit.of(fleet.planned)}. It is not part of the MTTR or of the downtime."
    yield f"In brackets are {percent(found.confidence)} confidence bounds, which assume a constant failure rate."


def _named(found: Maintenance, trend: str) -> str:
    names = [one.asset for one in found.assets if one.trend == trend]
    return first_few(names) if names else ""


def cautions(found: Maintenance, orders: Orders, calendar: Calendar, size_given: bool) -> Iterator[str]:
    fleet = found.fleet
    instants = np.unique(np.concatenate([[0, orders.window.length], orders.down]))
    gaps = np.diff(instants)
    share = gaps.max() / orders.window.length
    unlikely = share > _LONG_SILENCE or (share > _NOTABLE_SILENCE and share * len(gaps) > _MANY_GAPS)
    if unlikely and len(gaps) > _ENOUGH_ORDERS:
        start, end = instants[np.argmax(gaps) :][:2].tolist()
        yield (
            f"No order starts from {calendar.day(start)} to {calendar.day(end, ending=True)}. That time counts as "
            "uptime. If the log was not kept then, or a date is mistyped, the MTBF is too long: set From and As of."
        )
    if worsening := _named(found, "wearing out"):
        yield (
            f"Failing more and more often: {worsening}. The MTBF is an average over the window, so expect failures "
            "sooner than it says."
        )
    if fleet.open:
        rows = np.flatnonzero(orders.open & orders.corrective)
        oldest = rows[np.argsort(orders.down[rows], kind="stable")].tolist()
        named = [f"{orders.assets[orders.owners[row]]} since {calendar.day(orders.down[row])}" for row in oldest]
        yield (
            f"Still open: {first_few(named)}. An open order is a failure with no length. So if the asset is "
            "still down, its downtime is too short, and it may be the worst."
        )
    blank = next((one for one in found.causes if one.cause == NO_CAUSE), None)
    if blank and blank is found.causes[0] and len(found.causes) > 1:
        yield f"The {counted(blank.failures, 'failure')} with no cause cost more than any cause that is named."
    if not size_given and orders.assets != [THE_ASSET]:
        yield (
            "Assets with no order are not in the log. If there are any, the fleet's MTBF and availability are too "
            "low: give the fleet's size in Assets (--assets)."
        )


def explanations(found: Maintenance, orders: Orders) -> Iterator[str]:
    yield "Every asset is taken to run day and night throughout the window, except under its orders."
    if idle := found.fleet.assets - len(found.assets):
        yield f"The fleet's figures count {counted(idle, 'asset')} with no order as up throughout."
    if orders.outside:
        yield f"Left out for lying outside the window: {counted(orders.outside, 'order')}."
    if orders.cut:
        yield f"Cut at the window's edge: {counted(orders.cut, 'order')}. The part inside counts, as does its failure."
    if planned_open := int((orders.open & ~orders.corrective).sum()):
        yield f"Still open, and so with no length: {counted(planned_open, 'planned order')}."
    if any(one.trend for one in found.assets):
        yield "Each asset's trend is tested on its uptime, with an allowance for the number of assets that are tested."
