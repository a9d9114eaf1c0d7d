"""The records of repairable items: failures by item for an MTBF, and repair times for an MTTR."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.empirical.repairable import Mtbf, Mttr, mtbf, mttr
from reltui.core.errors import InputError
from reltui.reading.fleet.maintenance_layouts import evidence_of_log
from reltui.reading.options import Question, ReadOptions
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.common import COUNT, END, FAILURE_COUNTS, START, TIME, TIMES
from reltui.reading.roles.cross_check import check_against_dates
from reltui.reading.roles.layout import LIKELY, RULED_OUT, Column, Given, Layout, Layouts, Role
from reltui.reading.roles.reader import read
from reltui.reading.roles.records import Records, T
from reltui.reading.table.headers import NAMED, PARTIAL, WHOLE
from reltui.reading.table.table import Table


def _weigh_label(column: Column, found: float, given: Given) -> float:
    """Names are better labels than numbers. The only column of words needs no header to be the label."""
    if found >= WHOLE:
        return found + (column.kind == "text") / 2
    alone = [other for other in given.columns if other.kind == "text" and other not in given.values()] == [column]
    return WHOLE if alone else RULED_OUT


def _weigh_observed(column: Column, found: float, given: Given) -> float:
    """An operating time is taken before a start and an end, unless its header is vague and they are numbers."""
    times = given.beside(column, "time", "cumulative", fit=WHOLE if column.kind == "date" else NAMED)
    return min(found, PARTIAL) if times else found


def _weigh_fleet(column: Column, found: float, given: Given) -> float:
    """A row may stand for several units, and its time be that of one of them or of all, as "Fleet hours" are."""
    fleet_time = "(fleet|unit|device|drive|component) (hours|days|years)"
    if any(re.fullmatch(fleet_time, other.header.name) for other in given.columns) or not column.is_whole:
        return RULED_OUT
    totalled = column.header.totalled or ("time" in given and given["time"].header.totalled)
    named = found >= WHOLE or (column.header.means("maybe_count") and not totalled)
    return LIKELY if named and (column.numbers > 1).any() else min(found, PARTIAL)


def _weigh_repair_time(column: Column, found: float, given: Given) -> float:
    """Beside an operating time, the column that says "repair" is the one meant, or else another that is a time."""
    header = column.header
    if header.means("repair") and not (
        header.counts or header.name == "repairs" or header.means("went_down", "came_back")
    ):
        return NAMED + 1
    if header.means("operating") or header.means("went_down", "came_back"):
        return min(found, PARTIAL)
    timed = header.fit("time") and found > RULED_OUT and not column.header.means("row_number", "count", "failures")
    return LIKELY if found < WHOLE and (timed or header.name == "mttr") else found


def _weigh_outage(column: Column, found: float, given: Given) -> float:
    timed = any(_weigh_repair_time(other, WHOLE, given) >= WHOLE for other in given.beside(column, "repair", "time"))
    return min(found, PARTIAL) if timed else found


def _weigh_repairs(column: Column, found: float, given: Given) -> float:
    header = column.header
    if header.means("one_failure", "per_unit_count") and not header.counts:
        return RULED_OUT
    if found >= WHOLE or found == RULED_OUT:
        return found
    if header.name.endswith("repairs"):
        return WHOLE
    return LIKELY if (header.counts or header.means("maybe_count")) and not header.unrelated else found


_START, _END = (role._replace(holds=("number", "date"), could_be=("dates", *TIMES)) for role in (START, END))
_ITEM = Role("item", "the item", ("item", "system"), ("text", "number"), ("text",), weigh=_weigh_label, is_label=True)
_OPERATING = (
    (TIME._replace(meaning="the operating time", known_as=("time", "cumulative")),),
    (
        _START._replace(known_as=("start", "installed"), weigh=_weigh_observed),
        _END._replace(known_as=("end", "last_seen")),
    ),
)
_FAILURES = FAILURE_COUNTS[0]._replace(known_as=("failures", "cumulative_failures"))
_FLEET = COUNT._replace(meaning="the number of units that each ran for the row's time", weigh=_weigh_fleet)
MTBF = Layouts(
    [
        *(Layout((_FAILURES, *time), (_ITEM, _FLEET)) for time in _OPERATING),
        *(Layout((FAILURE_COUNTS[1], *time), (_ITEM,)) for time in _OPERATING),
    ],
    [(*item, "failures", *time) for item in ((), ("item",)) for time in (("time",), ("start", "end"))],
)
_REPAIRS = (
    _ITEM._replace(name="group", meaning="the group", known_as=("group",)),
    COUNT._replace(meaning="the number of repairs", known_as=("count", "failures"), weigh=_weigh_repairs),
)
_OUTAGE = (
    _START._replace(meaning="when the repair began", known_as=("went_down",), weigh=_weigh_outage),
    _END._replace(meaning="when the repair ended", known_as=("came_back",)),
)
_REPAIR_TIME = TIME._replace(meaning="the repair time", known_as=("repair", "time"), weigh=_weigh_repair_time)
MTTR = Layouts([Layout((_REPAIR_TIME,), _REPAIRS), Layout(_OUTAGE, _REPAIRS)], [("time",), ("group", "time")])


def _times(columns: Columns) -> Array:
    """Each row's time, or that from its start to its end; in hours if they are dates."""
    if "time" in columns:
        return values.numbers(columns, "time")
    if columns["start"].kind == "date":
        start, end = values.dates(columns, "start", "end")
        for role, days in (("start", start), ("end", end)):
            columns.refuse_first(np.isnan(days), role, "the date is blank")
        columns.refuse_first(end < start, "end", "the end is before the start")
        columns.unit = "hours"
        columns.notes.append("The times are the hours between each row's dates.")
        return np.round(24 * (end - start), 6)
    with columns.locating():
        start, end = (checks.times(role, values.numbers(columns, role)) for role in ("start", "end"))
        checks.each_row("end", end >= start, "the observation runs backward, from {} to {}", start, end)
    return end - start


def _pointing_to_maintenance(table: Table, reading: Callable[[], Records[T]], risk: str) -> Records[T]:
    """The answer or the refusal, with a word on the command for a maintenance log if the table is one."""
    advice = "This looks like a maintenance log: use reltui maintenance, in the Fleet screen."
    try:
        records = reading()
    except InputError as error:
        if not error.field and evidence_of_log(table) >= LIKELY:
            error.args = (f"{str(error).removesuffix('.')}. {advice}",)
            if isinstance(error, Question):
                error.question += f" {advice}"
        raise
    # Rows that count their failures are periods of operation, unless the headers plainly say otherwise.
    if evidence_of_log(table) < (WHOLE if "failures" in records.account.roles else LIKELY):
        return records
    caution = f"{advice} {risk}"
    return replace(records, notes=(caution, *records.notes), guesses=(caution, *records.guesses))


def read_mtbf(table: Table, options: ReadOptions, confidence: float) -> Records[Mtbf]:
    reading = partial(read, table, options, MTBF, partial(_mtbf, confidence=confidence))
    return _pointing_to_maintenance(table, reading, "Here its repairs may be taken for running time.")


def _mtbf(columns: Columns, confidence: float) -> Mtbf:
    counted = columns.first_of("failures", "count")
    failures, time = values.counts(columns, counted), _times(columns)
    if counted == "failures" and "count" in columns:
        time = time * values.counts(columns, "count")
        columns.notes.append("Each time was multiplied by its row's count of units.")
    with columns.locating(failures=counted, time=columns.first_of("time", "end")):
        found = mtbf(failures, time, items=values.labels(columns, "item"), confidence=confidence)
    if len(found.items) < len(failures):
        if columns[counted].header.has_word("cumulative", "cum") and not columns.chosen(counted):
            raise columns.error(0, counted, "running totals cannot be added up: keep only the last row of each item")
        columns.notes.append("Rows that name the same item were added together.")
    items = len(found.items)
    columns.figures = {
        "the failures are {}": found.failures,
        "the time adds up to {}": found.time,
        "the items are {}": items,
    }
    columns.summary = [f"Failures: {found.failures:,}, in {columns.amount(found.time)} of operation. Items: {items:,}."]
    return found


def read_mttr(table: Table, options: ReadOptions) -> Records[Mttr]:
    reading = partial(read, table, options, MTTR, _mttr)
    return _pointing_to_maintenance(table, reading, "Here every row counts as a repair, even if it is planned work.")


def _is_total_time(columns: Columns) -> bool:
    """A machine's downtime beside its number of failures is that of all of them."""
    time, count = columns["time"].header, columns["count"].header
    averaged = time.has_word("mean", "average", "avg", "per", "среднее")
    down = time.has_word("downtime", "простой", "простоя") and not averaged
    return time.totalled or (down and count.means("failures"))


def _mttr(columns: Columns) -> Mttr:
    time, counts = _times(columns), values.optional_counts(columns, "count")
    if "time" in columns:
        check_against_dates(columns, time)
    if counts is not None and "time" in columns and _is_total_time(columns):
        columns.refuse_first((counts == 0) & (time > 0), "count", "there is a repair time, but no repair")
        time = time / np.maximum(counts, 1)
        columns.notes.append("Each row stands for its count of repairs, with its time as their total.")
    elif counts is not None:
        columns.notes.append("Each row stands for its count of repairs, with its time as their mean.")
    with columns.locating(time=columns.first_of("time", "end")):
        found = mttr(time, groups=values.labels(columns, "group"), counts=counts)
    columns.figures = {"there are {} repairs": found.repairs, "the mean repair time is {}": found.mttr}
    columns.summary = [
        f"Repairs: {found.repairs:,}, which took from {time.min():,.6g} to {columns.amount(time.max())}."
    ]
    return found
