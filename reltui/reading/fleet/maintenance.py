"""Reading a maintenance log: a row for each work order, or for each change of an asset's state."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reltui.core.checks import Array, Indices, Mask
from reltui.core.errors import InputError
from reltui.core.fleet.maintenance_log import THE_ASSET, Orders, checked_orders
from reltui.reading.fleet.maintenance_layouts import MAINTENANCE, MAINTENANCE_ROLES
from reltui.reading.fleet.maintenance_times import DAY, gives_days_only, is_dated, read_spans, read_window
from reltui.reading.fleet.maintenance_words import gives_reasons, is_cancelled, read_kinds, read_states
from reltui.reading.options import INCOMPLETE, ReadOptions
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns, rounded
from reltui.reading.roles.layout import profiles_of
from reltui.reading.roles.reader import read
from reltui.reading.roles.records import Records
from reltui.reading.table.table import Table, lines_named

__all__ = ["MAINTENANCE_ROLES", "WorkLog", "read_maintenance"]

# A state lasts until the next if its own end is within so many hours of that, since lengths are rounded.
_ROUNDING = 2 / 60


class WorkLog(NamedTuple):
    """If the log is `dated`, its hours count from the start of 1970."""

    orders: Orders
    dated: bool


class _Work(NamedTuple):
    """The orders, each with the row in which it begins, and the first and last moments that the log speaks of."""

    rows: Indices
    down: Array
    up: Array
    corrective: Mask
    first: float
    last: float


def read_maintenance(table: Table, options: ReadOptions, since: str, until: str) -> Records[WorkLog]:
    """`since` and `until` are the texts of --from and --as-of."""
    return read(table, options, MAINTENANCE, partial(_log, since=since, until=until))


def _log(columns: Columns, since: str, until: str) -> WorkLog:
    whole = _without_filter(columns)
    work = _work(columns) if whole is None else _filtered_work(columns, whole)
    if not len(work.rows):
        raise InputError(f"{columns.table.prefix}no row says that an asset went down")
    start, end = read_window(columns, work.first, work.last, since, until)
    names, owners = _names(columns, "asset")
    # A column of reasons that include planned work gives the kinds, and the causes too.
    reasons = "kind" in columns and gives_reasons(columns["kind"])
    cause = "cause" if "cause" in columns or not reasons else "kind"
    causes, blamed = _names(columns, cause)
    with _on_the_fields(), columns.locating(work.rows, assets="asset", causes=cause):
        orders = checked_orders(
            names[owners[work.rows]].tolist(),
            work.down,
            work.up,
            work.corrective,
            causes[blamed[work.rows]].tolist() if cause in columns else None,
            start,
            end,
        )
    # A log of states also names the assets that never went down.
    never_down = names[np.setdiff1d(owners, owners[work.rows])].tolist()
    orders = replace(orders, assets=[*orders.assets, *never_down])
    columns.unit = "hours"
    _describe(columns, work, len(orders.assets), len(causes) * (cause in columns))
    return WorkLog(orders, is_dated(columns))


@contextmanager
def _on_the_fields() -> Iterator[None]:
    """Put an error about the window on the field that sets it."""
    try:
        yield
    except InputError as error:
        if field := {"start": "from", "end": "as_of"}.get(error.field):
            raise InputError(error.problem, field=field) from None
        raise


def _without_filter(columns: Columns) -> Columns | None:
    if (table := columns.table.unfiltered) is None:
        return None
    options = replace(columns.options, row={**columns.options.row, INCOMPLETE: "skip"})
    return Columns(table, profiles_of(table), options, {role: columns[role.name].index for role in columns.layout})


def _filtered_work(columns: Columns, whole: Columns) -> _Work:
    """The window is that of the whole table, and a state ends at the next one even if that is filtered out."""
    if "state" in columns:
        _keep_orders(columns)
        work = _work(whole)
        columns.notes, columns.guesses, columns.failed = whole.notes, whole.guesses, whole.failed
        lines = whole.table.lines[work.rows]
        kept = np.isin(lines, columns.table.lines)
        rows = np.searchsorted(columns.table.lines, lines[kept])
        return work._replace(rows=rows, down=work.down[kept], up=work.up[kept], corrective=work.corrective[kept])
    work = _work(columns)
    try:
        _keep_orders(whole)
        moments = np.concatenate(read_spans(whole))
    except InputError:
        # A fault in a row that is filtered out must not stop the reading.
        dated = [whole[role] for role in ("down", "up") if role in whole and whole[role].kind == "date"]
        moments = np.concatenate([[work.first, work.last], *(DAY * column.instants for column in dated)])
    return work._replace(first=float(np.nanmin(moments)), last=float(np.nanmax(moments)))


def _keep_orders(columns: Columns) -> None:
    """Leave out the cancelled orders, and ask about the rows that lack their asset or their date."""
    for role in ("asset", "kind", "cause"):
        if role in columns and columns[role].unfiltered.missing.all():
            columns.drop(role, "empty")
    if "stage" in columns:
        texts, codes = columns["stage"].cells.distinct
        if (cancelled := np.array(list(map(is_cancelled, texts)))[codes]).all():
            raise InputError(f"{columns.table.prefix}every order was cancelled")
        columns.leave_out(cancelled, "cancelled")
    needed = ("asset", columns.first_of("down", "up"), "down_clock")
    values.require_filled(columns, [role for role in needed if role in columns], [])


def _work(columns: Columns) -> _Work:
    _keep_orders(columns)
    down, up = read_spans(columns)
    columns.refuse_first(np.isnan(down), "down", "this is not a time")
    rows, corrective = np.arange(len(down)), np.ones(len(down), np.bool_)
    extent = float(down.min()), float(np.fmax(down, up).max())
    if "state" not in columns:
        if "kind" in columns:
            corrective = read_kinds(columns, corrective)
        else:
            columns.warn("No column gives the kind of work, so every order was taken for a failure.")
        if "downtime" in columns and gives_days_only(columns, "down"):
            down, up = _end_to_end(columns, down, up)
        else:
            _warn_of_repeats(columns, down, up)
        return _Work(rows, down, up, corrective, *extent)
    states = read_states(columns)
    if "kind" in columns:
        states = np.where((states == "down") & ~read_kinds(columns, states == "down"), "planned", states)
    rows, up = _stoppages(columns, states, down, up)
    if (endless := np.isnan(up) & (states[rows] != "down")).any():
        lines = lines_named(np.sort(columns.table.lines[rows[endless]]).tolist())
        columns.warn(f"A planned stop that never ends has no length, so the time after it counts as uptime: {lines}.")
    return _Work(rows, down[rows], up, states[rows] == "down", *extent)


def _stoppages(columns: Columns, states: NDArray[np.str_], starts: Array, ends: Array) -> tuple[Indices, Array]:
    """The first row and the end of each run of a state other than "up". One with no end lasts until the next."""
    owners = _names(columns, "asset")[1]
    # Of two changes at one moment, the later is the one further from the log's oldest end.
    places = np.arange(len(starts)) * (-1 if starts[0] > starts[-1] else 1)
    order = np.lexsort((places, starts, owners))
    states, starts, ends = states[order], starts[order], ends[order]
    following = np.append(np.where(np.diff(owners[order]) == 0, starts[1:], np.nan), np.nan)
    apart = np.abs(ends - following) > _ROUNDING
    if (odd := apart & (states != "up")).any() and (states == "up").any():
        lines = lines_named(columns.table.lines[order[odd]].tolist())
        columns.warn(f"Some states do not end when the next begins. Their own ends were used: {lines}.")
    ends = np.where(apart | np.isnan(following), ends, following)
    goes_on = np.append((states[1:] == states[:-1]) & (ends == following)[:-1], False)
    first, stopped = np.append(True, ~goes_on[:-1]), states != "up"
    if (goes_on & stopped).any():
        columns.notes.append("Rows that repeat an asset's state were taken for one stoppage.")
    # A stoppage that is still going on stays open, however often its state was repeated.
    return order[first & stopped], ends[~goes_on & stopped]


def _end_to_end(columns: Columns, down: Array, up: Array) -> tuple[Array, Array]:
    """With no time of day, an asset's orders of one day would all start at midnight, and seem to overlap."""
    owners = _names(columns, "asset")[1]
    order = np.lexsort((down, owners))
    lengths = np.nan_to_num(up - down)[order]
    first = np.append(True, (np.diff(owners[order]) != 0) | (np.diff(down[order]) != 0))
    before, delay = np.cumsum(lengths) - lengths, np.empty(len(down))
    delay[order] = before - before[first][np.cumsum(first) - 1]
    if delay.any():
        columns.notes.append("With no times of day, an asset's orders of one day were taken to follow one another.")
    # Orders that add up to more than a day did overlap, and each still belongs to its own day.
    latest = np.maximum(DAY - np.fmax(up - down, _ROUNDING), 0)
    if (overlapping := delay > latest + _ROUNDING).any():
        lines = lines_named(columns.table.lines[overlapping].tolist())
        columns.warn(f"Orders of one asset and day add up to over 24 h, so they were taken to overlap: {lines}.")
    delay = np.minimum(delay, latest)
    return down + delay, up + delay


def _warn_of_repeats(columns: Columns, down: Array, up: Array) -> None:
    """An export may have a row for each trade or part of one order."""
    owners = _names(columns, "asset")[1]
    order = np.lexsort((up, down, owners))
    same = (np.diff(owners[order]) == 0) & (np.diff(down[order]) == 0) & (np.diff(up[order]) == 0)
    if same.any():
        lines = lines_named(columns.table.lines[order[1:][same]].tolist())
        columns.warn(f"Some orders repeat another's asset and times, and each was counted: {lines}.")


def _names(columns: Columns, role: str) -> tuple[NDArray[np.object_], Indices]:
    """The different names, each in its first spelling, and each row's index among them. A blank is ""."""
    if role not in columns:
        return np.array([THE_ASSET], object), np.zeros(len(columns.table), np.intp)
    cells = columns[role].cells
    columns.refuse_first(cells.are("error"), role, f"an error cannot be the name of the {role}")
    texts, codes = cells.distinct
    blank = np.zeros(len(texts), np.bool_)
    blank[codes[cells.missing]] = True
    found: dict[str, tuple[int, str]] = {}
    places = [
        found.setdefault(values.label_key(text), (len(found), text))[0]
        for text in np.where(blank, "", np.array(texts, object))
    ]
    return np.array([text for _, text in found.values()], object), np.array(places)[codes]


def _describe(columns: Columns, work: _Work, assets: int, causes: int) -> None:
    if "asset" not in columns:
        columns.warn("No column names the asset, so the whole log was taken to be of one.")
    lengths, failures = work.up - work.down, int(work.corrective.sum())
    columns.figures = {
        "there are {} failures": failures,
        "there are {} assets": assets,
        "the repairs take {} hours in all": float(np.nansum(lengths[work.corrective])),
        "there are {} causes": causes,
        "the log spans {} days": (work.last - work.first) / DAY,
    }
    length = "still open" if np.isnan(lengths[0]) else f"down for {rounded(lengths[0])} h"
    columns.summary = [
        f"Orders: {len(lengths):,}. Failures: {failures:,}. Assets: {assets:,}.",
        f"Line {columns.table.lines[work.rows[0]]}: {'a failure' if work.corrective[0] else 'planned work'}, {length}.",
    ]
