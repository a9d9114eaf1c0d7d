"""Detecting a repair log of several systems, so that it is not misread as life data or as growth data."""

import math
from collections.abc import Sequence

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.reading.options import Question
from reltui.reading.roles.columns import NO_COLUMN, Columns
from reltui.reading.roles.layout import Column, Given, Role, profiles_of
from reltui.reading.roles.log_events import LOG_WORDS, START_OR_END, event_of
from reltui.reading.roles.status_column import STATUS
from reltui.reading.table.column import Codes
from reltui.reading.table.status_words import FLAGS, WORDS, key_of
from reltui.reading.table.table import Table

# Times that rise within every system show a log, if their chance of doing so at random is below this.
_UNLIKELY = 0.03


def has_one_end_each(names: Column, given: Given) -> bool:
    """Whether some status other than a failure comes once for each of a column's names."""
    if "status" not in given or not names.recurs:
        return False
    codes, owners = given["status"].cells.distinct[1], names.cells.distinct[1]
    ends = [code for code, text in enumerate(given["status"].codes) if event_of(text) != "failure"]
    return any((np.bincount(owners, codes == code) == 1).all() for code in ends)


SYSTEM = Role("system", "the name of each repaired system", (), ("text",), ("text",), has_one_end_each, is_label=True)


def refuse_log(columns: Columns, names: Column | None, problem: str, otherwise: str) -> None:
    """Ask, if a column `names` several systems. `otherwise` says what the rows are if they are no log."""
    if names := columns.get(SYSTEM.name) if columns.chosen(SYSTEM.name) else names:
        advice = "For such a log use reltui recurrence, or the Fleet screen's Recurring failures."
        question = f"{columns.table.prefix}{names.subject} names more than one system, {problem}. {advice}"
        raise Question(question, "column", [(f"{SYSTEM.name}={NO_COLUMN}", otherwise)])


def _start_again(times: Array, codes: Codes) -> bool:
    """Whether the times rise within every system, but not throughout."""
    order = np.argsort(codes, kind="stable")
    return bool((np.diff(times) < 0).any() and (np.diff(times[order]) > 0)[np.diff(codes[order]) == 0].all())


def _end_each_history(codes: Codes, ends: Mask, times: Array | None) -> bool:
    """Whether each system has one end, and no later row."""
    each = np.bincount(codes, ends)
    if not (each == 1).all() or len(codes) <= len(each) + 2:
        return False
    return times is None or bool((times <= np.bincount(codes[ends], times[ends])[codes]).all())


def systems_in_growth(columns: Columns, times: Array, cumulative: bool, ends: int = 0) -> Column | None:
    """The column that names several systems: by its header, by times that restart for each, or by an end for each."""
    for column in columns.unused("text", "number"):
        if column.recurs and not column.blank.any():
            codes = column.cells.distinct[1]
            # The chance that times in a random order would rise within every system.
            chance = math.exp(-sum(math.lgamma(size + 1) for size in np.bincount(codes).tolist()))
            restarts = cumulative and chance < _UNLIKELY and not column.header.unrelated and _start_again(times, codes)
            if column.header.means("system") or restarts or ends == codes.max() + 1:
                return column
    return None


def systems_in_life_data(columns: Columns, times: Array, failed: Mask) -> Column | None:
    """The column that is headed as systems are, each with its failures in order or with one suspension, its last."""
    for column in columns.unused("text", "number"):
        if column.header.means("system") and column.recurs and not column.blank.any():
            codes = column.cells.distinct[1]
            # A file that is merely sorted by a few groups, and by time within each, rises too.
            grouped = column.header.has_word("machine", "engine", "equipment", "rig") and codes.max() < 3
            if _end_each_history(codes, ~failed, times) or (
                failed.all() and not grouped and _start_again(times, codes)
            ):
                return column
    return None


def systems_in_log(table: Table) -> Column | None:
    """The column that names the systems, if a column of events shows failures and then an end of observation."""
    for events in profiles_of(table) if len(table.columns) > 2 else ():
        cells, named = events.cells, events.header.means(*STATUS.known_as)
        keys = list(map(key_of, events.codes)) if named or cells.kind == "text" else []
        closing = [key for key in keys if event_of(key) == "end" or (named and FLAGS.get(key) is False)]
        closing = [key for key in closing if key not in START_OR_END] or closing
        if not 0 < len(closing) < len(keys) or not (named or "failure" in map(event_of, keys)):
            continue
        # A row with no event is a total or a remark.
        filled = ~cells.are("blank")
        columns, ends = profiles_of(table.only(filled)), np.isin(keys, closing)[cells.distinct[1]][filled]
        # Life data say "suspended" or "running", and only a log speaks of an end.
        says_end = any(len(key) > 1 and key in WORDS["end"] | LOG_WORDS["end"] for key in keys)
        for names in columns:
            if names.index != events.index and _is_log(columns, names, ends, says_end):
                return names
    return None


def _is_log(columns: Sequence[Column], names: Column, ends: Mask, says_end: bool) -> bool:
    named = names.header.means("system", "machine")
    if not named and (not says_end or names.header.means("time", "count", "group", "side", "mode")):
        return False
    if not (named and says_end) and (not names.recurs or names.blank.any()):
        return False
    # A name may be written once, above its system's other rows.
    codes = names.cells.distinct[1][np.maximum.accumulate(np.where(names.blank, 0, np.arange(len(ends))))]
    if np.bincount(codes, ends).max() > 1 or not codes.any():
        return False
    if named and says_end:
        return bool(np.isin(codes[~ends], codes[ends]).any())
    times, starts, stops = (
        next((one.values for one in columns if one.header.means(meaning)), None) for meaning in ("time", "start", "end")
    )
    if named and starts is not None and stops is not None and _in_runs(codes, ends, starts, stops):
        return True
    dated = sum(column.kind == "date" for column in columns) == 1
    return _end_each_history(codes, ends, times) and (times is not None or says_end or dated)


def _in_runs(codes: Codes, ends: Mask, starts: Array, stops: Array) -> bool:
    """Whether a system's rows each start where the one before it stopped, even after a failure."""
    order = np.lexsort((starts, codes))
    follows = np.diff(codes[order]) == 0
    joined = starts[order][1:] == stops[order][:-1]
    return bool(joined[follows].all() and (follows & ~ends[order][:-1]).any())
