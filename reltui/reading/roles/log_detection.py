"""Detecting a repair log of several systems, so that it is not misread as life data or as growth data."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.reading.options import Question, ReadOptions
from reltui.reading.roles.columns import NO_COLUMN, column_index
from reltui.reading.roles.layout import Column, Role, profiles_of
from reltui.reading.roles.log_events import LOG_WORDS, START_OR_END, event_of
from reltui.reading.roles.status_column import STATUS
from reltui.reading.table.status_words import WORDS, are_flags, key_of
from reltui.reading.table.table import Table

SYSTEM = Role("system", "the name of each repaired system; none if the rows are not such a log", is_label=True)

# Times that rise within every group of rows show a log, if their chance of doing so at random is below this.
_UNLIKELY = 0.03


def refuse_log(table: Table, options: ReadOptions, doubt: str, otherwise: str, of_one: bool = False) -> None:
    """`doubt` follows the name of the systems' column, and `otherwise` says what the rows are if they are no log."""
    said = options.column.get(SYSTEM.name, "")
    if said == NO_COLUMN:
        return
    if names := Column(table, column_index(table, said)) if said else systems_column(table, of_one):
        advice = "For such a log use reltui recurrence, or the Fleet screen's Recurring failures."
        choices = [(f"{SYSTEM.name}={NO_COLUMN}", otherwise)]
        raise Question(f"{table.prefix}{names.subject} {doubt} {advice}", "column", choices)


def systems_column(table: Table, of_one: bool = False) -> Column | None:
    """The column that names a log's systems. Where the rows should be `of_one` system, less is needed to suspect it."""
    columns = [column for column in profiles_of(table) if not column.numbers_the_rows]
    named = [column for column in columns if column.header.means("system", "machine")]
    if of_one and (found := next((one for one in named if one.header.means("system") and one.recurs), None)):
        return found
    timed = [column for column in columns if column.kind in ("number", "date") and column not in named]
    timed.sort(
        key=lambda column: (not column.header.means("time", "cumulative", "end"), column.kind != "date", column.recurs)
    )
    in_runs = any(column.header.means("start") for column in timed)
    for events, ends, worded in _possible_ends(columns, timed[0]) if timed else ():
        for names in columns:
            other = names.header.unrelated or names.header.means("time", "count", "side", "mode")
            if names not in (events, timed[0]) and (names in named or ((worded or of_one) and not other)):
                surely = names in named and (worded or in_runs)
                if (names.recurs or surely) and _is_log(names, timed[0].instants, ends, surely):
                    return names
    return None


def _possible_ends(columns: Sequence[Column], times: Column) -> Iterator[tuple[Column, Mask, bool]]:
    """A column, the rows that it may mark as ends of observation, and whether it has a word that only logs use."""
    for column in columns:
        named = column.header.means(*STATUS.known_as)
        keys = list(map(key_of, column.codes)) if named or column.kind == "text" else []
        ends = [key for key in keys if event_of(key) == "end"]
        ends = [key for key in ends if key not in START_OR_END] or ends
        if named and are_flags(keys):
            yield from ((column, column.cells.distinct[1] == code, False) for code in range(len(keys)))
        elif ends and (named or "failure" in map(event_of, keys)):
            worded = any(len(key) > 1 and key in WORDS["end"] | LOG_WORDS["end"] for key in ends)
            yield column, np.isin(keys, ends)[column.cells.distinct[1]], worded
    if times.kind == "number" and not any(column.header.means("failures", "end") for column in columns):
        yield times, times.cells.where(lambda form: form.censored), False


def _is_log(names: Column, times: Array, ends: Mask, surely: bool) -> bool:
    """Whether each system has one end, after its failures. With no ends, whether the times start again for each."""
    # A name may be written once, above its system's other rows.
    written = np.maximum.accumulate(np.where(names.blank, 0, np.arange(len(times))))
    timed = ~np.isnan(times)
    codes, times, ends = (
        np.unique(names.cells.distinct[1][written][timed], return_inverse=True)[1],
        times[timed],
        ends[timed],
    )
    rows, each = np.bincount(codes), np.bincount(codes, ends)
    if len(rows) < 2 or each.max() > 1:
        return False
    if ends.any() and surely:
        return bool((rows[each > 0] > 1).any())
    if ends.any():
        closed_at = np.full(len(rows), np.inf)
        closed_at[codes[ends]] = times[ends]
        return bool(each.all() and len(codes) > len(rows) + 2 and (times <= closed_at[codes]).all())
    order = np.argsort(codes, kind="stable")
    rising = (np.diff(times[order]) > 0)[np.diff(codes[order]) == 0].all() and (np.diff(times) < 0).any()
    if names.header.means("system"):
        # A file that is merely sorted by a few groups, and by time within each, rises too.
        return bool(rising and (len(rows) > 3 or not names.header.has_word("machine", "engine", "equipment", "rig")))
    return bool(rising and not names.header.means("machine") and -sum(map(math.lgamma, rows + 1)) < math.log(_UNLIKELY))
