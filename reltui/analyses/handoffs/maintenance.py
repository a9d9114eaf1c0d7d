"""A maintenance log, or one asset or cause of it, as the inputs of Recurring failures, Fit or Spares."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs.results import to_spares
from reltui.analyses.handoffs.transfer import Part, Transfer
from reltui.core.checks import Array, Indices, Mask
from reltui.core.empirical.repairable import mtbf
from reltui.core.errors import InputError
from reltui.core.fleet.maintenance import AssetIndicators, Cause, Maintenance, failure_log
from reltui.core.fleet.maintenance_log import Orders
from reltui.core.fleet.recurrence import Recurrence
from reltui.core.fleet.recurrence_log import Log
from reltui.reading.options import ReadOptions
from reltui.reading.table.table import Table
from reltui.report.model.digits import counted
from reltui.report.model.report import Report, first_few

_MERGED = (
    "Orders with no uptime between them count as one, as do an asset's orders of one day if the log has no times of "
    "day. A failure with which the log begins is left out."
)


class _Chosen(NamedTuple):
    """With no `part`, the whole log."""

    found: Maintenance
    orders: Orders
    part: AssetIndicators | Cause | None = None

    @property
    def assets(self) -> Mask:
        return np.array(
            [not isinstance(self.part, AssetIndicators) or name == self.part.asset for name in self.orders.assets]
        )

    @property
    def log(self) -> Log:
        """It has every asset, but only the failures that were chosen."""
        orders = self.orders
        chosen = self.assets[orders.owners]
        if isinstance(self.part, Cause):
            chosen &= np.array([name == self.part.cause for name in orders.causes])[orders.reasons]
        if (log := failure_log(orders, chosen)) is None or not len(log.times):
            raise InputError("there is no failure to take, apart from any with which the log begins")
        return log


def log_parts(report: Report) -> list[Part]:
    """There are none, unless it is the report of a maintenance log."""
    if not (report.subjects and isinstance(found := report.subjects[0], Maintenance)):
        return []
    orders = report.subjects[1]
    assert isinstance(orders, Orders)
    named: dict[str, AssetIndicators | Cause] = {}
    if len(found.assets) > 1:
        named |= {f"asset {one.asset}": one for one in found.assets if one.failures}
    named |= {f"cause {one.cause}": one for one in found.causes}
    whole = Part("the whole log", counted(found.fleet.failures, "failure"), [_Chosen(found, orders)])
    parts = (Part(name, counted(one.failures, "failure"), [_Chosen(found, orders, one)]) for name, one in named.items())
    return [whole, *parts]


def _chosen(report: Report) -> _Chosen:
    chosen = report.subjects[0]
    assert isinstance(chosen, _Chosen)
    return chosen


def _texts(times: Array) -> list[str]:
    """Twelve digits drop the rounding of the sums, and a last zero keeps 1.125 from being read as 1125."""
    texts = [f"{time:.12g}" for time in times.tolist()]
    return [f"{text}0" if text[-4:-3] == "." and "e" not in text else text for text in texts]


def _as_inputs(
    report: Report, headers: tuple[str, str, str], owners: Indices, times: Array, words: list[str]
) -> Inputs:
    names = _chosen(report).orders.assets
    order = np.argsort(owners, kind="stable").tolist()
    columns = [names[owner] for owner in owners[order].tolist()], _texts(times[order]), [words[row] for row in order]
    options = ReadOptions(column={"time": headers[1], "status": headers[2]}, confirm=True)
    return Inputs(unit=report.unit.name, table=Table.typed(headers, columns), options=options)


def _of_trend(chosen: _Chosen, log: Log, consequence: str) -> list[str]:
    """A caution, if the failures that were chosen have a trend: all together, or at some asset."""
    fit = Recurrence(log, chosen.found.confidence)
    names = [
        name for name, one in zip(chosen.orders.assets, fit.by_system, strict=True) if one.trend not in (None, "steady")
    ]
    if not names and fit.trend in (None, "steady"):
        return []
    where = f" It shows at {first_few(names)}." if names else ""
    return [f"The failures have a trend, so {consequence}{where} Use Recurring failures."]


def _of_merged(chosen: _Chosen, log: Log) -> list[str]:
    failures = (chosen.part or chosen.found.fleet).failures
    if len(log.times) == failures:
        return []
    return [f"Of the log's {failures:,} failures, {len(log.times):,} were taken. {_MERGED}"]


def _of_missing_assets(chosen: _Chosen) -> list[str]:
    idle = chosen.found.fleet.assets - len(chosen.found.assets)
    if not idle or isinstance(chosen.part, AssetIndicators):
        return []
    return [f"This leaves out the {counted(idle, 'asset')} with no order, so the fleet does better than it shows."]


def log_to_recurrence(report: Report, into: Inputs) -> Transfer:
    chosen = _chosen(report)
    log, watched = chosen.log, np.flatnonzero(chosen.assets)
    owners, ages = np.append(log.owners, watched), np.append(log.times, log.ends[watched])
    words = ["failure"] * len(log.times) + ["end"] * len(watched)
    inputs = _as_inputs(report, ("system", "time", "event"), owners, ages, words)
    message = f"The failures{report.whose} are here. An asset's age is its uptime since the log began."
    return Transfer(inputs, message, cautions=[*_of_missing_assets(chosen), *_of_merged(chosen, log)])


def log_to_fit(report: Report, into: Inputs) -> Transfer:
    """Each failure starts a life, which the next one ends. The time before the first is part of an unknown life."""
    chosen = _chosen(report)
    log = chosen.log
    is_last = np.append(np.diff(log.owners) != 0, True)
    lives = np.where(is_last, log.ends[log.owners], np.roll(log.times, -1)) - log.times
    if not (kept := lives > 0)[~is_last].any():
        raise InputError(f"no asset has any uptime between two failures, so there is nothing to fit. {_MERGED}")
    words = ["S" if last else "F" for last in is_last[kept].tolist()]
    inputs = _as_inputs(report, ("group", "time", "status"), log.owners[kept], lives[kept], words)
    cautions = _of_trend(chosen, log, "one law does not describe them.")
    if (unseen := chosen.found.fleet.assets - int(is_last.sum())) and not isinstance(chosen.part, AssetIndicators):
        cautions.append(
            f"The lives may be too short: {counted(unseen, 'asset')} had no such failure, and so no life here."
        )
    message = f"The uptimes between the failures{report.whose} are here. Each asset's last one is a suspension."
    return Transfer(inputs, message, cautions=[*cautions, *_of_merged(chosen, log)])


def log_to_spares(report: Report, into: Inputs) -> Transfer:
    chosen = _chosen(report)
    fleet, part = chosen.found.fleet, chosen.part
    units, uptime = (1, part.uptime) if isinstance(part, AssetIndicators) else (fleet.assets, fleet.uptime)
    if not uptime:
        raise InputError("with no uptime there is no MTBF to take")
    pooled = mtbf([(part or fleet).failures], [uptime])
    transfer = to_spares(replace(report, subjects=[pooled]), into.with_values({**into.values, "units": str(units)}))
    try:
        cautions = _of_trend(chosen, chosen.log, "their past rate may not be the coming one.")
    except InputError:
        cautions = []
    return transfer._replace(focus="time", cautions=cautions)
