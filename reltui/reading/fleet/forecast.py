"""A fleet from life data: which of the units that did not fail are still in service."""

import re
from collections.abc import Callable

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.core.fleet.forecast_fleet import Fleet, fleet_of
from reltui.reading.life.counts import LifeRows
from reltui.reading.life.data import life_rows, read_life_as
from reltui.reading.options import ReadOptions
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.layout import Column
from reltui.reading.roles.records import Records
from reltui.reading.table.headers import words
from reltui.reading.table.status_words import FLAGS, key_of
from reltui.reading.table.table import Table, lines_named

_GONE = (
    "remov(ed|als?)|scrap(ped)?|retire(d|ment)|decommission(ed|ing)|dispos(ed|al)|withdraw(n|als?)|written off|"
    r"out of service|taken out|preventively replaced|replaced preventively|(preventive|planned|scheduled) replacement|"
    r"снят\w*|списан\w*|выбыл\w*|ausbau\w*|ausgebaut|stillgelegt|verschrottet"
)
# Any column may say this of a unit.
_REMOVED = re.compile(rf"\b({_GONE})\b")
# These mean the same only in a status, or over the last date: a unit is also sold, or replaced, when its life begins.
_REMOVED_AT_THE_END = re.compile(rf"\b({_GONE}|sold|replace(d|ment)|preventive|pm|planned$|scheduled$|продан\w*)\b")
_NOT_YET = re.compile(r"\b(not|never|to be|due|next|expected|awaiting|pending|не)\b")
# Over a date, these say that it need not be the day of a removal.
_OR_OTHERWISE = re.compile(r"\b(or|last|current|seen|planned|scheduled|или)\b")
_IN_SERVICE = re.compile(r"\b(still|running|in (service|use|operation|field)|operating|active|работает|в работе)\b")
_PERHAPS_GONE = re.compile(r"\b(lost|stopped|terminated|end|ended|nff|no fault found|runout|run out)\b")
_STATUS_ROLES, _LATER_ROLES = ("status", "mode", "survived"), ("failed_on", "last_seen")
# A unit may be gone if it was last seen this share of the longest age before the file's latest date.
_LONG_UNSEEN = 0.25


def read_fleet(table: Table, options: ReadOptions) -> Records[Fleet]:
    """Life data as `fit` reads them. A suspension is a unit still in service, unless the table says it was removed."""
    return read_life_as(table, options, _fleet)


def _fleet(columns: Columns) -> Fleet:
    rows, data = life_rows(columns)
    unfailed = np.isinf(rows.end) * (1.0 if rows.counts is None else rows.counts)
    row = np.arange(len(unfailed)) if rows.row is None else rows.row
    gone, unsure = _fates(columns, np.bincount(row, unfailed, len(columns.table)) > 0, data.longest)
    removed = np.maximum(unfailed * gone[row], np.minimum(unfailed, _counted_removals(columns, rows)))
    if unsure.any():
        units = (unfailed - removed) @ unsure[row]
        columns.warn(
            f"{units:,.0f} of the survivors may have left service: the file cannot tell. They are in the forecast: "
            f"see {lines_named(columns.table.lines[unsure].tolist())}. Give each the status Removed or Running."
        )
    elif unfailed.any() and not removed.any():
        columns.notes.append(
            "The file does not say that any unit was removed, so every suspension is taken to be still in service. "
            "If one is not, give it the status Removed."
        )
    return fleet_of(data, rows.start, unfailed - removed, removed.sum())


def _says(pattern: re.Pattern[str], text: str) -> bool:
    return bool(pattern.search(words(text))) and not _NOT_YET.search(words(text))


def _rows_with(column: Column, test: Callable[[str], object]) -> Mask:
    texts, codes = column.cells.distinct
    return np.asarray(np.array([bool(test(text)) for text in texts])[codes])


def _fates(columns: Columns, suspended: Mask, longest: float) -> tuple[Mask, Mask]:
    """Of the rows with suspensions, those whose units were removed, and those whose units may have been."""
    gone, unsure, running = np.zeros((3, len(suspended)), np.bool_)
    for role in filter(columns.__contains__, _STATUS_ROLES):
        gone |= _rows_with(columns[role], lambda text: _says(_REMOVED_AT_THE_END, text))
        unsure |= _rows_with(columns[role], lambda text: _says(_PERHAPS_GONE, text))
        running |= _rows_with(columns[role], lambda text: _says(_IN_SERVICE, text)) & ~gone
    marked = np.zeros_like(gone)
    for role in filter(columns.__contains__, _LATER_ROLES):
        heading = columns[role].heading
        if _says(_REMOVED_AT_THE_END, heading) and not _OR_OTHERWISE.search(words(heading)):
            marked |= _has_value(columns[role])
    for column in columns.unused("date", "text", "number"):
        sure, perhaps = _removals_in(column)
        marked, unsure = marked | sure, unsure | perhaps
        if (sure & suspended).any():
            columns.set_aside[column.index] = "only says which units were removed"
    unsure |= _long_unseen(columns, longest) | ("time" in columns and _says(_REMOVED, columns["time"].heading))
    # A unit that is marked as removed, and whose status says that it runs, may have been fitted again.
    gone |= marked & ~running
    return gone & suspended, ((unsure & ~running) | (marked & running)) & suspended & ~gone


def _has_value(column: Column) -> Mask:
    return column.cells.are("date", "number")


def _removals_in(column: Column) -> tuple[Mask, Mask]:
    """The rows that a column with no role marks as removed, and those where it only speaks of a removal."""
    none = np.zeros(len(column.cells), np.bool_)
    if _says(_REMOVED, column.heading) and not _OR_OTHERWISE.search(words(column.heading)):
        if column.kind == "date":
            return _has_value(column), none
        if column.codes and all(key_of(code) in FLAGS for code in column.codes if code):
            return _rows_with(column, lambda text: FLAGS.get(key_of(text))), none
    if column.kind != "text" or not column.codes:
        return none, none
    plain = _rows_with(column, lambda text: _REMOVED.fullmatch(words(text)))
    return plain, _rows_with(column, lambda text: _says(_REMOVED, text))


def _long_unseen(columns: Columns, longest: float) -> Mask:
    if "last_seen" not in columns or columns["last_seen"].kind != "date":
        return np.zeros(len(columns.table), np.bool_)
    *others, seen = values.dates(columns, *filter(columns.__contains__, ("installed", *_LATER_ROLES)))
    return np.asarray(seen < np.nanmax([*others, seen]) - _LONG_UNSEEN * longest)


def _counted_removals(columns: Columns, rows: LifeRows) -> Array:
    """A column of counts under a header such as "Removed". Its suspensions come after the table's own rows."""
    removed, size = np.zeros(len(rows.end)), len(columns.table)
    if rows.counts is not None and "withdrawn" in columns and _says(_REMOVED, columns["withdrawn"].heading):
        removed[size : 2 * size] = values.counts(columns, "withdrawn", blank=0)
    return removed
