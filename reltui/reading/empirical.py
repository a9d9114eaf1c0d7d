"""The tables of the empirical indicators: failures by interval, failures by item, and repair times."""

import unicodedata

from reltui.core import checks
from reltui.core.empirical.life_table import LifeTable, life_table
from reltui.core.empirical.repairable import Mtbf, Mttr, mtbf, mttr
from reltui.reading import headers
from reltui.reading.columns import Columns
from reltui.reading.headers import Role
from reltui.reading.options import ReadOptions
from reltui.reading.records import Records, records
from reltui.reading.table import Table

START = Role("start", "the start", headers.START)
END = Role("end", "the end", headers.END)
INTERVAL = Role("interval", "the interval", headers.INTERVAL | headers.TIME, "interval")
FAILURES = Role("failures", "the number of failures", headers.FAILURES)
FAILURES_SO_FAR = Role("cumulative_failures", "the failures so far", headers.CUMULATIVE_FAILURES)
WITHDRAWN = Role("withdrawn", "the number withdrawn", headers.WITHDRAWN)
COUNT = Role("count", "the count", headers.COUNT)

LIFE_TABLE_ROLES = (
    START,
    END,
    Role("time", "the interval's end", headers.TIME),
    INTERVAL,
    FAILURES,
    FAILURES_SO_FAR,
    WITHDRAWN,
    COUNT,
)
MTBF_ROLES = (
    Role("item", "the item", headers.ITEM, "text"),
    FAILURES,
    Role("time", "the operating time", headers.TIME),
    START,
    END,
    COUNT,
)
MTTR_ROLES = (
    Role("group", "the group", headers.GROUP, "text"),
    Role("time", "the repair time", headers.REPAIR | headers.TIME),
    Role("count", "the number of repairs", headers.COUNT | headers.FAILURES),
)


def has_intervals(columns: Columns) -> bool:
    """Whether a column holds cells like `0 – 100`, whatever its header."""
    if columns.open_to_guess("interval") and len(spare := columns.spare("interval")) == 1:
        columns.take("interval", spare[0])
    return columns.has("interval")


def _failures_role(columns: Columns) -> str:
    return "count" if columns.has("count") and not columns.has("failures") else "failures"


def read_life_table(table: Table, options: ReadOptions, units: int | None) -> Records[LifeTable]:
    columns = Columns(table, options, LIFE_TABLE_ROLES)
    if has_intervals(columns):
        columns.by_position({1: ["failures"], 2: ["failures", "withdrawn"]})
        start, end = columns.intervals("interval")
        places = {"start": "interval", "end": "interval"}
    else:
        columns.by_position(
            {
                2: ["end", "failures"],
                3: ["start", "end", "failures"],
                4: ["start", "end", "failures", "withdrawn"],
            }
        )
        places = {"end": "time" if columns.has("time") and not columns.has("end") else "end"}
        end = columns.numbers(places["end"])
        start = columns.numbers("start") if columns.has("start") else end * 0
        if not columns.has("start"):
            start[1:] = end[:-1]
            columns.notes.append("The times were taken for the ends of intervals that follow one another from zero.")
    counted = _failures_role(columns)
    if columns.has("cumulative_failures") and not columns.has(counted):
        failures, counted = columns.increments("cumulative_failures"), "cumulative_failures"
        columns.notes.append("The failures were taken for a running total.")
    else:
        failures = columns.numbers(counted, timed=False)
    withdrawn = columns.optional_counts("withdrawn", blank=0)
    with columns.locating(failures=counted, **places):
        return records(life_table(end, failures, start=start, withdrawn=withdrawn, units=units), columns)


def _labels(columns: Columns, role: str) -> list[str] | None:
    """A column of names. A blank repeats the name above, as under a merged cell."""
    if columns.open_to_guess(role) and len(spare := columns.spare("text")) == 1:
        columns.take(role, spare[0])
    if columns.find(role) is None or not any(cells := columns.cells(role)):
        return None
    spellings: dict[str, str] = {}
    names = {
        cell: spellings.setdefault(unicodedata.normalize("NFKC", " ".join(cell.split())).casefold(), cell)
        for cell in dict.fromkeys(cells)
    }
    labels, last = [], "(no name)"
    for cell in cells:
        labels.append(last := names[cell] or last)
    if "" in names:
        columns.notes.append(f"A blank {role} was taken to be the same as the one above it.")
    return labels


def read_mtbf(table: Table, options: ReadOptions, confidence: float) -> Records[Mtbf]:
    columns = Columns(table, options, MTBF_ROLES)
    if columns.kinds[0] == "text":
        columns.by_position({3: ["item", "failures", "time"], 4: ["item", "failures", "start", "end"]})
    else:
        columns.by_position({2: ["failures", "time"], 3: ["failures", "start", "end"]})
    counted = _failures_role(columns)
    failures = columns.numbers(counted, timed=False)
    spanned = not columns.named_outright("time") and (columns.has("start") or columns.has("end"))
    with columns.locating(failures=counted, time="end" if spanned else "time"):
        if spanned:
            start, end = (checks.times(role, columns.numbers(role)) for role in ("start", "end"))
            checks.each_row("end", end >= start, "the observation runs backward, from {} to {}", start, end)
        time = end - start if spanned else columns.numbers("time")
        result = mtbf(failures, time, items=_labels(columns, "item"), confidence=confidence)
    if len(result.items) < len(failures):
        columns.notes.append("Rows that name the same item were added together.")
    return records(result, columns)


def read_mttr(table: Table, options: ReadOptions) -> Records[Mttr]:
    columns = Columns(table, options, MTTR_ROLES)
    columns.by_position({1: ["time"], 2: ["group", "time"]})
    # Beside an operating time, the column that says "repair" is the one meant.
    repair = [i for i, header in enumerate(table.headers) if headers.split_header(header)[0] in headers.REPAIR]
    if len(repair) == 1 and "time" not in options.column:
        columns.used["time"] = repair[0]
    time, counts = columns.numbers("time"), columns.optional_counts("count")
    if counts is not None:
        columns.notes.append("Each row stands for its count of repairs, with its time as their mean.")
    with columns.locating(time="time"):
        return records(mttr(time, groups=_labels(columns, "group"), counts=counts), columns)
