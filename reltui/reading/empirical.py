"""The tables of the empirical indicators: failures by interval, failures by item, and repair times."""

import re
from dataclasses import replace

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.empirical.life_table import LifeTable, life_table
from reltui.core.empirical.repairable import Mtbf, Mttr, mtbf, mttr
from reltui.core.errors import InputError
from reltui.reading.options import ReadOptions
from reltui.reading.roles import values
from reltui.reading.roles.assignment import Columns
from reltui.reading.roles.common import COUNT, CUMULATIVE_FAILURES, END, FAILURES, INTERVAL, START
from reltui.reading.roles.records import Records, quiet_overflow, records
from reltui.reading.table.cell import is_value
from reltui.reading.table.column import Cells
from reltui.reading.table.headers import Header, Role, is_known
from reltui.reading.table.table import Table

LIFE_TABLE_ROLES = (
    START,
    END,
    Role("time", "the interval's end", ("time",)),
    INTERVAL,
    FAILURES,
    CUMULATIVE_FAILURES,
    Role("withdrawn", "the number withdrawn", ("withdrawn",)),
    Role("survivors", "the number still working at the interval's end", ("survivors",)),
    COUNT,
)
MTBF_ROLES = (
    Role("item", "the item", ("item", "system"), ("text", "number")),
    FAILURES._replace(known_as=("failures", "cumulative_failures")),
    Role("time", "the operating time", ("time", "cumulative")),
    START._replace(known_as=("start", "installed"), holds=("number", "date")),
    END._replace(known_as=("end", "last_seen"), holds=("number", "date")),
    COUNT,
)
MTTR_ROLES = (
    Role("group", "the group", ("group",), ("text", "number")),
    Role("time", "the repair time", ("repair", "time")),
    Role("count", "the number of repairs", ("count", "failures")),
    Role("start", "when the repair began", ("went_down",), ("date", "number")),
    Role("end", "when the repair ended", ("came_back",), ("date", "number")),
)


def _failures_role(columns: Columns) -> str:
    """A plain count is that of failures, unless another header speaks of them."""
    hinted = columns.suggested("failures", columns.unnamed("number")) and not columns.chosen("count")
    return "count" if columns.has("count") and not columns.has("failures") and not hinted else "failures"


@quiet_overflow
def read_life_table(
    table: Table, options: ReadOptions, units: int | None, width: float | None = None
) -> Records[LifeTable]:
    """`width` is that of every interval, for a table that has only counts."""
    listed = None if options.column else _counts_along_lines(table, width)
    if listed is None:
        return _life_table(Columns(table, options, LIFE_TABLE_ROLES), units, width)
    found = _life_table(Columns(listed, options, LIFE_TABLE_ROLES), units, width)
    # The account is of the table as the user sees it.
    return replace(found, rows=len(table), account=replace(found.account, used_rows=~table.blank))


def _counts_along_lines(table: Table, width: float | None) -> Table | None:
    """Counts written along a line, or wrapped over several, as one column. None for a table of columns."""
    rows = np.flatnonzero(~table.blank).tolist()
    if len(table.columns) < 2 or not rows or any(table.headers[1:]):
        return None
    # Up to four columns with no header are a table in the documented order, unless Width says otherwise.
    if len(table.columns) <= 4 and (len(rows) > 1 or width is None):
        return None
    if any(cells.kind == "interval" for cells in table.columns):
        return None
    texts, lines = [], []
    for row in rows:
        cells = [column[row] for column in table.columns]
        while not cells[-1]:
            cells.pop()
        texts += cells
        lines += [table.lines[row]] * len(cells)
    header = table.headers[0]
    if not header and not is_value(texts[0]) and is_known(texts[0].rstrip(":")):
        header, texts, lines = texts[0].rstrip(":"), texts[1:], lines[1:]
    cautions = table.cautions
    if len(rows) > 1:
        if width is None:
            return None
        cautions += (f"The numbers on {len(rows)} lines were read as one list, line by line.",)
    return replace(table, headers=(header,), columns=(Cells.of(texts),), lines=np.array(lines), cautions=cautions)


def _life_table(columns: Columns, units: int | None, width: float | None) -> Records[LifeTable]:
    start, end, places = _periods(columns, width)
    counted = _failures_role(columns)
    if columns.open_to_guess("withdrawn") and (likely := columns.suggested("withdrawn", columns.unnamed("number"))):
        raise columns.ask("Does a column count units that left the test unfailed?", "withdrawn", likely, "No")
    withdrawn = values.optional_counts(columns, "withdrawn", blank=0)
    if columns.has("cumulative_failures") and not columns.has("failures"):
        failures, counted = values.increments(columns, "cumulative_failures"), "cumulative_failures"
    elif columns.has("survivors") and not columns.has("failures"):
        counted, survivors = "survivors", values.counts(columns, "survivors")
        units = int(survivors[0]) if units is None and end[0] == 0 else units
        if units is None:
            raise InputError("the table counts survivors, so the number of units at the start is needed", field="units")
        failures = np.append(units, survivors[:-1]) - survivors - (0 if withdrawn is None else withdrawn)
        columns.refuse_first(failures < 0, counted, "there are more survivors than there were before")
        columns.notes.append("The failures are the falls in the number still working.")
    else:
        failures = values.counts(columns, counted)
        values.ask_if_running_total(columns, counted, by_shape=False)
        units = _units_in_table(columns, failures, withdrawn) if units is None else units
    # A first row at time zero only says that nothing has failed yet.
    first = int(len(end) > 1 and end[0] == 0 and failures[0] == 0)
    withdrawn = None if withdrawn is None else withdrawn[first:]
    with columns.locating(np.arange(first, len(end)), failures=counted, **places):
        result = life_table(end[first:], failures[first:], start=start[first:], withdrawn=withdrawn, units=units)
    return records(result, columns)


def _has_only_counts(columns: Columns, width: float | None) -> bool:
    if any(map(columns.has, ("start", "end", "time", "interval"))) or "interval" in columns.kinds:
        return False
    if any(map(columns.has, ("failures", "cumulative_failures", "survivors", "count"))):
        # A column that no header explains may be the times.
        return width is not None or not columns.unnamed("number")
    return len(columns.kinds) == 1 or (width is not None and len(columns.unclaimed("number")) == 1)


def _equal_periods(columns: Columns, width: float | None) -> tuple[Array, Array]:
    if width is None:
        raise InputError("the table has only counts, so give the width of one interval, such as 100", field="width")
    kept = np.flatnonzero(columns.rows.used)
    if (np.diff(kept) > 1).any():
        columns.warn("A gap among the counts was not taken for an interval. If none failed in it, write 0 there.")
    if not np.isfinite(width * len(kept)):
        raise InputError("the last interval would end after 1e308", field="width")
    # Fifteen digits drop the product's rounding, so that three widths of 0.1 end at 0.3.
    edges = np.array([float(f"{width * index:.15g}") for index in range(len(kept) + 1)])
    return edges[:-1], edges[1:]


def _periods(columns: Columns, width: float | None) -> tuple[Array, Array, dict[str, str]]:
    """The intervals' starts and ends, and the roles that they came from."""
    if _has_only_counts(columns, width):
        if columns.table.headers == ("",) and not columns.options.column:
            columns.used["failures"] = 0
        return *_equal_periods(columns, width), {}
    if width is not None:
        columns.warn("Width was not used, since the table gives its own times.")
    if values.has_intervals(columns):
        columns.by_position({1: ["failures"], 2: ["failures", "withdrawn"]})
        return *values.intervals(columns, "interval"), {"start": "interval", "end": "interval"}
    columns.by_position(
        {2: ["end", "failures"], 3: ["start", "end", "failures"], 4: ["start", "end", "failures", "withdrawn"]}
    )
    role = "time" if columns.has("time") and not columns.has("end") else "end"
    end = values.numbers(columns, role)
    if columns.has("start"):
        return values.numbers(columns, "start"), end, {"end": role}
    columns.notes.append("The times were taken for the ends of intervals that follow one another from zero.")
    return np.append(0.0, end[:-1]), end, {"end": role}


def _units_in_table(columns: Columns, failures: Array, withdrawn: Array | None) -> int | None:
    """The units at the start, if a column counts those on test before each interval or after it."""
    leaving = failures if withdrawn is None else failures + withdrawn
    for index in columns.candidates("survivors") + columns.meaning("at_risk", "number") + columns.candidates("count"):
        found = columns.table.columns[index].values
        for units in (found[0] + leaving[0], found[0]):
            after = units - np.cumsum(leaving)
            if len(found) > 1 and np.array_equal(found, after if units > found[0] else after + leaving):
                columns.notes.append(f"The test began with {units:.0f} units, as {columns.label(index)} shows.")
                columns.used["survivors"] = index
                return int(units)
    return None


def _labels(columns: Columns, role: str) -> list[str] | None:
    if columns.open_to_guess(role) and len(unnamed := columns.unnamed("text")) == 1:
        columns.take(role, unnamed[0])
    if len(found := columns.candidates(role)) > 1 and role == "item":
        # A name, a tag and a serial number all tell the same items apart.
        numbers_of_names = {len(columns.table.columns[index].distinct[0]) for index in found}
        if len(numbers_of_names) == 1:
            columns.used[role] = min(found, key=lambda i: (columns.kinds[i] != "text", columns.headers[i].name))
    return values.labels(columns, role)


def _spans(columns: Columns) -> Array:
    """The time from each row's start to its end; in hours if they are dates."""
    if columns.kinds[columns.need("start")] == "date":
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


def _is_time_of_fleet(header: Header) -> bool:
    """Whether a header names the total time of many units, as "Drive days" and "Fleet hours" do."""
    return bool(re.fullmatch("(fleet|unit|device|drive|component) (hours|days|years)", header.name))


def _ask_about_fleets(columns: Columns) -> None:
    """A row may stand for several units, and its time be that of one of them or of all."""
    if any(map(_is_time_of_fleet, columns.headers)):
        return
    fleets = columns.candidates("count")
    if not any(columns.headers[index].totalled for index in columns.candidates("time")):
        fleets += [index for index in columns.meaning("maybe_count", "number") if not columns.headers[index].totalled]
    for index in fleets:
        found = columns.table.columns[index].values
        if (found > 1).any() and not (found % 1 > 0).any():
            doubt = f"Are the times those of one unit, to be multiplied by {columns.label(index)}?"
            raise columns.question(doubt, [columns.choice("count", index, "yes, multiply"), ("count=none", "No")])


@quiet_overflow
def read_mtbf(table: Table, options: ReadOptions, confidence: float) -> Records[Mtbf]:
    columns = Columns(table, options, MTBF_ROLES)
    if columns.kinds[0] == "text":
        columns.by_position({3: ["item", "failures", "time"], 4: ["item", "failures", "start", "end"]})
    else:
        columns.by_position({2: ["failures", "time"], 3: ["failures", "start", "end"]})
    counted = _failures_role(columns)
    failures = values.counts(columns, counted)
    if counted == "failures" and not columns.chosen("count"):
        _ask_about_fleets(columns)
    ends = [index for role in ("start", "end") for index in columns.candidates(role)]
    dated = any(columns.kinds[index] == "date" for index in ends)
    if columns.has("time"):
        spanned = len(ends) > 1 and not dated and not columns.named_outright("time")
    else:
        spanned = bool(ends) and not columns.chosen("time")
    time = _spans(columns) if spanned else values.numbers(columns, "time")
    if counted == "failures" and columns.chosen("count") and columns.has("count"):
        time = time * values.counts(columns, "count")
        columns.notes.append("Each time was multiplied by its row's count of units.")
    with columns.locating(failures=counted, time="end" if spanned else "time"):
        result = mtbf(failures, time, items=_labels(columns, "item"), confidence=confidence)
    if len(result.items) < len(failures):
        header = columns.header(counted)
        if header.has_word("cumulative", "cum") and not columns.chosen(counted):
            raise columns.error(0, counted, "running totals cannot be added up: keep only the last row of each item")
        columns.notes.append("Rows that name the same item were added together.")
    return records(result, columns)


def _find_count_of_repairs(columns: Columns) -> None:
    whole = [index for index in columns.unclaimed("number") if (columns.table.columns[index].values % 1 == 0).all()]
    doubtful = [i for i in whole if columns.headers[i].counts or columns.headers[i].means("maybe_count")]
    if named := [index for index in whole if columns.headers[index].name.endswith("repairs")]:
        columns.take("count", named[0])
    elif doubtful := [index for index in doubtful if not columns.headers[index].unrelated]:
        raise columns.ask("Does a column say how many repairs each row stands for?", "count", doubtful, "No: one each")


def _names_repair_time(header: Header) -> bool:
    counts = header.counts or header.name == "repairs"
    return header.means("repair") and not counts and not header.means("went_down", "came_back")


def _find_repair_time(columns: Columns) -> None:
    """Beside an operating time, the column that says "repair" is the one meant, or else another that is a time."""
    repair = [index for index in columns.unclaimed("number") if _names_repair_time(columns.headers[index])]
    if len(repair) > 1:
        raise columns.ask("Several columns could be the repair time. Which is it?", "time", repair)
    if repair:
        columns.used["time"] = repair[0]
        return
    named, unnamed = columns.candidates("time"), columns.unnamed("number")
    if not all(columns.headers[index].means("operating") for index in named) or columns.has("start"):
        return
    timed = [i for i in unnamed if "time" in columns.headers[i].fits or columns.headers[i].name == "mttr"]
    if len(timed) == 1:
        columns.take("time", timed[0])
    elif named and timed:
        raise columns.ask("No header names the repair time. Which column is it?", "time", [*timed, *named])


def _is_total_time(columns: Columns) -> bool:
    """A machine's downtime beside its number of failures is that of all of them."""
    time, count = columns.header("time"), columns.header("count")
    averaged = time.has_word("mean", "average", "avg", "per", "среднее")
    down = time.has_word("downtime", "простой", "простоя") and not averaged
    return time.totalled or (down and count.means("failures"))


@quiet_overflow
def read_mttr(table: Table, options: ReadOptions) -> Records[Mttr]:
    columns = Columns(table, options, MTTR_ROLES)
    columns.by_position({1: ["time"], 2: ["group", "time"]})
    if not columns.chosen("time"):
        _find_repair_time(columns)
    if not columns.chosen("count"):
        for index in columns.candidates("count"):
            header = columns.headers[index]
            if header.means("one_failure", "per_unit_count") and not header.counts:
                columns.set_aside[index] = "does not count repairs"
    spanned = not columns.has("time") and columns.has("start") and columns.has("end")
    time = _spans(columns) if spanned else values.numbers(columns, "time")
    if columns.open_to_guess("count"):
        _find_count_of_repairs(columns)
    counts = values.optional_counts(columns, "count")
    if counts is not None and not spanned and _is_total_time(columns):
        columns.refuse_first((counts == 0) & (time > 0), "count", "there is a repair time, but no repair")
        time = time / np.maximum(counts, 1)
        columns.notes.append("Each row stands for its count of repairs, with its time as their total.")
    elif counts is not None:
        columns.notes.append("Each row stands for its count of repairs, with its time as their mean.")
    with columns.locating(time="end" if spanned else "time"):
        return records(mttr(time, groups=_labels(columns, "group"), counts=counts), columns)
