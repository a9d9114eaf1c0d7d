"""Detecting a repair log of several systems, so that it is not misread as life data or as growth data."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.reading.options import Question
from reltui.reading.roles.columns import NO_COLUMN, Columns
from reltui.reading.roles.layout import Column, Role, profiles_of
from reltui.reading.roles.log_events import LOG_WORDS, START_OR_END, event_of
from reltui.reading.roles.status_column import STATUS
from reltui.reading.table.column import Codes
from reltui.reading.table.status_words import FLAGS, WORDS, key_of
from reltui.reading.table.table import Table
from reltui.reading.table.vocabulary import MACHINES

SYSTEM = Role("system", "the name of each repaired system; none if the rows are not such a log", is_label=True)

USE_RECURRENCE = "For such a log use reltui recurrence, or the Fleet screen's Recurring failures."

# Times that rise within every system show a log, if their chance of doing so at random is below this.
_UNLIKELY = 0.03
# Names recur if there are no more of them than this share of the rows.
_RECURRING = 0.75


def _repeated(column: Column) -> Codes | None:
    """Each row's system, if the column names several and they recur."""
    if column.kind not in ("text", "number"):
        return None
    names, codes = column.cells.distinct
    return codes if 1 < len(names) <= _RECURRING * len(codes) and "" not in names else None


def _rise_within(times: Array, codes: Codes) -> bool:
    order = np.argsort(codes, kind="stable")
    return bool((np.diff(times[order]) > 0)[np.diff(codes[order]) == 0].all())


def systems_in_growth(columns: Columns, times: Array, cumulative: bool, ends: int) -> int | None:
    """The column that names several systems: by its header, by an end for each, or by times that restart for each."""
    falls = cumulative and bool((np.diff(times) < 0).any())
    for column in columns.unused("text", "number"):
        if (codes := _repeated(column)) is None:
            continue
        # The chance that times in a random order would rise within every system.
        chance = math.exp(-sum(math.lgamma(size + 1) for size in np.bincount(codes).tolist()))
        restarts = falls and chance < _UNLIKELY and not column.header.unrelated and _rise_within(times, codes)
        if column.header.means("system") or restarts or ends == codes.max() + 1:
            return column.index
    return None


def systems_in_life_data(columns: Columns, times: Array, failed: Mask) -> int | None:
    """The column that names systems, each with its failures in order and at most one suspension, which is its last."""
    for column in columns.unused("text", "number"):
        if not column.header.means("system") or (codes := _repeated(column)) is None:
            continue
        longest = np.zeros(codes.max() + 1)
        np.maximum.at(longest, codes, times)
        ends = np.bincount(codes[~failed], minlength=len(longest))
        if (ends == 1).all() and (times[~failed] == longest[codes[~failed]]).all() and len(times) > len(longest) + 2:
            return column.index
        # A file that is merely sorted by time, or by group and time, rises too.
        sorted_groups = column.header.has_word("machine", "engine", "equipment", "rig") and len(longest) < 4
        if failed.all() and not sorted_groups and (np.diff(times) < 0).any() and _rise_within(times, codes):
            return column.index
    return None


def systems_in_log(table: Table) -> int | None:
    """The column that names the systems, if a column of events shows failures and then an end of observation."""
    if len(table.columns) < 3:
        return None
    for events in profiles_of(table):
        cells, named = events.cells, events.header.means(*STATUS.known_as)
        keys = list(map(key_of, events.codes)) if named or cells.kind == "text" else []
        closes = [event_of(key) == "end" or (named and FLAGS.get(key) is False) for key in keys]
        surely = [closing and key not in START_OR_END for key, closing in zip(keys, closes, strict=True)]
        closes = surely if any(surely) else closes
        if not any(closes) or all(closes) or (not named and "failure" not in map(event_of, keys)):
            continue
        # A row with no event is a total or a remark.
        filled = ~cells.are("blank")
        columns, ends = profiles_of(table.only(filled)), np.array(closes)[cells.distinct[1]][filled]
        # Life data say "suspended" or "running", and only a log speaks of an end.
        worded = any(len(key) > 1 and key in WORDS["end"] | LOG_WORDS["end"] for key in keys)
        for names in columns:
            if names.index != events.index and _is_log(columns, names, ends, worded):
                return names.index
    return None


def _is_log(columns: Sequence[Column], names: Column, ends: Mask, worded: bool) -> bool:
    header, cells = names.header, names.cells
    named = header.means("system") or header.name in MACHINES.split()
    if not (named or (worded and not header.means("time", "count", "group", "side", "mode"))):
        return False
    if (codes := _repeated(names)) is None and not (named and worded):
        return False
    if codes is None:
        # A name may be written once, above its system's other rows.
        written = np.maximum.accumulate(np.where(cells.are("blank"), 0, np.arange(len(cells))))
        codes = cells.distinct[1][written]
    each = np.bincount(codes[ends], minlength=codes.max() + 1)
    if each.max() > 1 or len(each) < 2:
        return False
    if named and worded:
        return bool(np.isin(codes[~ends], codes[ends]).any())
    if named and _in_runs(columns, codes, ends):
        return True
    if not each.all() or len(codes) <= len(each) + 2:
        return False
    if (times := _values_meaning(columns, "time")) is None:
        return worded or sum(column.kind == "date" for column in columns) == 1
    closed_at = np.zeros(len(each))
    closed_at[codes[ends]] = times[ends]
    return bool((times <= closed_at[codes]).all())


def _values_meaning(columns: Sequence[Column], meaning: str) -> Array | None:
    return next((column.values for column in columns if column.header.means(meaning)), None)


def _in_runs(columns: Sequence[Column], codes: Codes, ends: Mask) -> bool:
    """Whether a system's rows each start where the one before it stopped, even after a failure."""
    starts, stops = _values_meaning(columns, "start"), _values_meaning(columns, "end")
    if starts is None or stops is None:
        return False
    order = np.lexsort((starts, codes))
    follows = np.diff(codes[order]) == 0
    joined = starts[order][1:] == stops[order][:-1]
    return bool(joined[follows].all() and (follows & ~ends[order][:-1]).any())


def names_recur(table: Table) -> bool:
    """Whether a column is headed as the systems' names are, and has some of them many times."""
    return any(column.header.means("system") and _repeated(column) is not None for column in profiles_of(table))


def log_in_life_data(columns: Columns, index: int) -> Question:
    doubt = (
        f"The names in {columns.label(index)} recur with rising times, as in a log of repairs. "
        f"The ages of repaired systems are not lives, and no life law fits them. {USE_RECURRENCE}"
    )
    return columns.question(doubt, [(f"{SYSTEM.name}={NO_COLUMN}", "Each row is the life of another unit")])


def log_in_growth_data(columns: Columns, index: int) -> Question:
    doubt = f"{columns.subject(index)} names more than one system, and a growth model follows one. {USE_RECURRENCE}"
    return columns.question(doubt, [(f"{SYSTEM.name}={NO_COLUMN}", "The rows are one run of failures all the same")])


def refuse_log(columns: Columns, question: Callable[[Columns, int], Question]) -> None:
    """Raise the question if the table is plainly a repair log. Call this before asking anything else."""
    if not columns.chosen(SYSTEM.name) and (index := systems_in_log(columns.table)) is not None:
        raise question(columns, index)
