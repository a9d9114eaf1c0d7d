"""A log of repairs: each system's failures and its period of observation, as ages, dates or start-stop runs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array, Indices, Mask
from reltui.core.errors import InputError
from reltui.core.fleet.recurrence_log import LAST, Log, checked_log, numbered, repeats, running_totals
from reltui.reading.fleet.recurrence_layouts import ENTRY, RECURRENCE
from reltui.reading.fleet.recurrence_wide import EventRows, arrangement_of
from reltui.reading.life.differences import AFTER_AS_OF, as_of_day, end_of_day
from reltui.reading.options import ReadOptions
from reltui.reading.roles import values
from reltui.reading.roles.columns import NO_COLUMN, Columns
from reltui.reading.roles.cross_check import day_orders
from reltui.reading.roles.layout import Column
from reltui.reading.roles.log_events import Events, read_events
from reltui.reading.roles.reader import read
from reltui.reading.roles.records import Doubt, Records, T
from reltui.reading.table.table import Table, UnusedRows

# Differences of times are rounded to so many digits of the largest, so that equal ages stay tied.
_DIGITS = 13
# Times between these sizes are rounded to 0 to 21 decimals, for which the power of ten is an exact float.
_SMALLEST_ROUNDED, _LARGEST_ROUNDED = 1e-9, 1e13
_ABSENT = {"": np.nan, "-": np.nan}
_NOT_FROM_ZERO = (
    "Ages count from the start of each system's observation, which is not always at 0. "
    'If the systems were not new then, give their ages at that time in a column "entry".'
)


def read_recurrence(table: Table, options: ReadOptions, end: float | None) -> Records[Log]:
    records = _read(table, options, lambda reader: reader.log(end))
    return records if options.confirm else _doubting(records, _doubts_of_start(table, options, records))


def unit_of_log(table: Table, options: ReadOptions) -> str:
    return _read(table, replace(options, confirm=True), lambda reader: reader).unit


def _read(table: Table, options: ReadOptions, finish: "Callable[[_LogReader], T]") -> Records[T]:
    if (wide := arrangement_of(table, options)) is None:
        return read(table, options, RECURRENCE, lambda columns: finish(_LogReader(columns)))
    records = wide.read(table, options, lambda columns: finish(_LogReader(columns)))
    return records if options.confirm else _doubting(records, wide.doubts())


def _doubting(records: Records[T], doubts: list[Doubt]) -> Records[T]:
    return replace(records, account=replace(records.account, doubts=(*doubts, *records.account.doubts)))


def _doubts_of_start(table: Table, options: ReadOptions, records: Records[Log]) -> list[Doubt]:
    """A plain "start" above 0 may be a meter's reading when new, or the age at which observation began."""
    roles = records.account.roles
    if "start" not in roles or "entry" in roles or {"start", "entry"} & options.column.keys():
        return []
    column = Column(table, roles["start"])
    if column.kind != "number" or not column.header.means("start") or _NOT_FROM_ZERO not in records.guesses:
        return []
    ages = "the systems were not new then, and their ages are higher"
    return [Doubt(column.index, "entry", column.answer("entry"), f"if {column.title} is {ENTRY.meaning}, {ages}")]


class _LogReader:
    """`times` has each row's time on the file's own scale, and `owners` its system's index in `names`."""

    def __init__(self, columns: Columns) -> None:
        self.columns, self.time_role = columns, columns.first_of("time", "between", "date", "end")
        self.dated = self.time_role == "date" or columns[self.time_role].kind == "date"
        if columns.options.as_of and not self.dated:
            raise InputError(
                f"{columns.table.prefix}--as-of is for dates, but {columns[self.time_role].label} has ages"
            )
        for role in [role for role in ("start", "entry", "end") if role in columns and role != self.time_role]:
            if (kind := columns[role].kind) == "blank":
                columns.drop(role, "empty")
            elif (kind == "date") != self.dated:
                raise columns.error(0, role, "dates and ages cannot be mixed: give both as dates, or both as ages")
        labels = values.labels(columns, "system")
        if labels is None:
            columns.notes.append("No column names the systems, so all rows were taken for one system.")
        self.names, self.owners = numbered(labels, len(columns.table))
        self.instants = self._read_times()
        self.times = self.instants[self.time_role]
        if self.time_role == "between" or (columns.options.times == "between" and not self.dated):
            self._add_up()
        if self.time_role == "time" and not columns.chosen("time"):
            self._check_against_dates()

    def _read_times(self) -> dict[str, Array]:
        columns = self.columns
        roles = [role for role in dict.fromkeys((self.time_role, "start", "entry", "end")) if role in columns]
        if self.dated:
            columns.unit = "days"
            return dict(zip(roles, values.dates(columns, *roles), strict=True))
        found = {}
        for role in roles:
            absent = _ABSENT if len(roles) > 1 or isinstance(columns, EventRows) else None
            found[role] = values.numbers(columns, role, stand_ins=absent, censored=role == self.time_role)
            with columns.locating():
                checks.each_row(role, ~(found[role] < 0), "a time cannot be negative ({})", found[role])
        return found

    def _add_up(self) -> None:
        columns, timed = self.columns, np.flatnonzero(~np.isnan(self.times))
        # A row with neither a time nor an event only names its system.
        naming = columns["status"].cells.are("blank") if "status" in columns else np.False_
        columns.refuse_first(np.isnan(self.times) & ~naming, self.time_role, "the cell is blank")
        columns.warn_of_gaps("system")
        order = timed[np.argsort(self.owners[timed], kind="stable")]
        self.times[order] = running_totals(self.times[order], self.owners[order])
        if (entries := np.nan_to_num(self._for_each_system("entry"))).any():
            self.times += entries[self.owners]
            columns.notes.append("Each system's first time was counted from its entry.")
        self.times = _rounded(self.times, self.times)
        columns.notes.append("The times are between events, and were added up for each system in the rows' order.")

    def _check_against_dates(self) -> None:
        """Beside dates, "Hours" may be those that the repair took. Ages never fall as the dates go on."""
        columns = self.columns
        dated = [one for one in columns.unused("date") if one.header.means("reported", "failed_on") or not one.is_known]
        if not dated:
            return
        for order in day_orders(columns):
            days = dated[0].cells.days[order]
            rows = np.lexsort((self.times, days, self.owners))
            later = (np.diff(self.owners[rows]) == 0) & (np.diff(days[rows]) > 0)
            if not (later & (np.diff(self.times[rows]) < 0)).any():
                return
        choices = [
            dated[0].choice("date", "count the ages from the dates"),
            columns["time"].choice("time", "they are ages all the same"),
            columns["time"].choice("between", "they are times between events"),
        ]
        doubt = f"The times in {columns['time'].label} do not rise with the dates in {dated[0].label}, as ages would."
        raise columns.question(doubt, choices)

    def log(self, end: float | None) -> Log:
        columns = self.columns
        events, counts = self._events()
        columns.refuse_first(events.failure & np.isnan(self.times), self.time_role, "this failure has no time")
        if self._in_runs():
            ages, entries, ends = self._runs()
            closing = np.zeros(len(ages), np.bool_)
        else:
            starts = self._starts(events.start)
            closing = events.end & ~np.isnan(self.times)
            ages = self._ages(self.times, starts[self.owners], np.arange(len(self.times)))
            entries, ends = self._entries(starts), self._other_ends(closing, starts, end)
            if (upkeep := ~(events.failure | events.start | events.end | np.isnan(ages))).any():
                columns.skipped.append(UnusedRows("neither a failure nor an end", columns.table.lines[upkeep].tolist()))

        # Each system gets a row that counts nothing, and one for an end that no row of its own gave.
        firsts = np.unique(self.owners, return_index=True)[1]
        own, closed = np.flatnonzero(events.failure | closing), ~np.isnan(ends)
        rows = np.concatenate([own, firsts, firsts[closed]])
        times = np.concatenate([ages[own], np.zeros(len(firsts)), ends[closed]])
        failed = np.concatenate([events.failure[own], np.ones(len(firsts)), np.zeros(closed.sum())])
        weights = np.append(counts[own], np.zeros(len(rows) - len(own)))
        systems = [self.names[owner] for owner in self.owners[rows].tolist()]
        with columns.locating(rows, times=self.time_role, failed="status", counts="count"):
            try:
                given = LAST if self._ends_at_failures(end) else end
                log = checked_log(times, failed, systems, weights, given, entries[self.owners[rows]])
            except InputError as error:
                if error.row is None and error.field == "end":
                    remedy = f"If each system was observed until its last failure, give --column end={NO_COLUMN}"
                    raise InputError(f"{error.problem}. {remedy}", field="end") from None
                raise
        failures, observed = float(log.counts.sum()), float(log.lengths.sum())
        columns.figures = {
            "there are {} systems": len(log.names),
            "there are {} failures": failures,
            "the time under observation adds up to {}": observed,
            "the ages at failure add up to {}": float(log.counts @ log.times),
        }
        columns.summary = [
            f"Systems: {len(log.names):,}. Failures: {failures:,.0f}, in {columns.amount(observed)} in all."
        ]
        if late := np.count_nonzero(log.entries):
            oldest = columns.amount(float(log.entries.max()))
            columns.summary.append(f"Systems that entered late: {late:,}, at ages up to {oldest}.")
        return log

    def _ends_at_failures(self, end: float | None) -> bool:
        return end is None and self.columns.chosen("end") and "end" not in self.columns

    def _events(self) -> tuple[Events, Array]:
        """What each row is, and its number of failures."""
        columns, timed = self.columns, ~np.isnan(self.times)
        nothing = np.zeros(len(timed), np.bool_)
        marked = nothing if self.dated else columns[self.time_role].cells.where(lambda form: form.censored)
        counted = "count" in columns and not columns["count"].cells.are("blank").all()
        counts = np.ones(len(timed))
        if counted:
            counts = values.numbers(columns, "count", stand_ins=_ABSENT, timed=False)
        elif counted := "cumulative_failures" in columns:
            totals, order = values.counts(columns, "cumulative_failures"), np.lexsort((self.times, self.owners))
            follows = np.diff(self.owners[order], prepend=-1) == 0
            counts[order] = totals[order] - np.where(follows, np.roll(totals[order], 1), 0.0)
            columns.refuse_first(counts < 0, "cumulative_failures", "a running total cannot fall")
            columns.warn("Each row's new failures were taken to have come at its own time, and not before it.")
        if "status" in columns:
            events = read_events(columns, self.times, self.owners)
            problem = "the + marks an end, but the event is a failure"
            columns.refuse_first(events.failure & marked, self.time_role, problem)
        elif counted:
            # A last row with no failures shows how long the system was observed.
            closing = marked | (self._last_rows() & ~(counts > 0))
            events = Events(timed & ~closing, nothing, closing)
            if closing.any():
                columns.notes.append("A system's last row was taken for its end of observation, if it has no failure.")
        else:
            events = Events(timed & ~marked, nothing, marked)
            if not marked.any():
                columns.warn("There is no event column, so every row was taken for a failure.")
        if (uncounted := events.failure & np.isnan(counts)).any():
            columns.refuse_first(uncounted & ("status" not in columns), "count", "the cell is blank")
            columns.notes.append("A failure with a blank count was counted once.")
        return events, np.nan_to_num(counts, nan=1.0)

    def _last_rows(self) -> Mask:
        order = np.lexsort((np.nan_to_num(self.times, nan=-np.inf), self.owners))
        last = np.zeros(len(order), np.bool_)
        last[order] = np.diff(self.owners[order], append=-1) != 0
        return last

    def _in_runs(self) -> bool:
        """Whether each row is a run from a start to a stop. An installation is the same in all a system's rows."""
        if self.time_role != "end" or not (role := self.columns.first_of("start", "entry")):
            return False
        starts = self.instants[role]
        varies = bool((starts > self._earliest(starts)[self.owners]).any())
        one_each = len(self.names) == len(starts) and not np.isnan(self.times).any()
        return varies or (one_each and self.columns["end"].header.means("end"))

    def _earliest(self, instants: Array) -> Array:
        earliest = np.full(len(self.names), np.nan)
        np.fmin.at(earliest, self.owners, instants)
        return earliest

    def _runs(self) -> tuple[Array, Array, Array]:
        """Each row's age at its stop, and each system's at its entry and at its last stop."""
        columns, role = self.columns, self.columns.first_of("start", "entry")
        starts, stops = self.instants[role], self.times
        if "entry" in columns and (role == "start" or self.dated):
            raise columns.error(0, "entry", "runs have a late entry only if they are in ages, and each starts here")
        columns.refuse_first(np.isnan(starts), role, "this run has no start")
        columns.refuse_first(np.isnan(stops), "end", "this run has no stop: give the last time that it was seen")
        columns.refuse_first(stops < starts, "end", "this run stops before it starts")
        order = np.lexsort((stops, starts, self.owners))
        follows = np.diff(self.owners[order], prepend=-1) == 0
        gaps, idle = np.zeros(len(order)), np.zeros(len(order))
        gaps[order] = np.where(follows, starts[order] - np.roll(stops[order], 1), 0.0)
        columns.refuse_first(gaps < 0, role, "this run starts before the same system's run before it has stopped")
        idle[order] = running_totals(gaps[order], self.owners[order])
        if gaps.any():
            columns.warn("The gaps between a system's runs were not counted in its age.")
        first = self._earliest(starts)
        origins = first if role == "start" else np.zeros(len(first))
        self._note_origins(origins)
        columns.notes.append("Each row is a run, and a system's last stop is the end of its observation.")
        ages = np.maximum(_rounded(stops - origins[self.owners] - idle, stops), 0.0)
        return ages, first - origins, -self._earliest(-ages)

    def _note_origins(self, origins: Array) -> None:
        if self.dated:
            self.columns.notes.append("Ages are in calendar days from each system's start.")
        elif origins.any():
            self.columns.warn(_NOT_FROM_ZERO)

    def _for_each_system(self, role: str) -> Array:
        """The one value that a column gives each system, in any of its rows; NaN for none."""
        if role == self.time_role or role not in self.instants:
            return np.full(len(self.names), np.nan)
        found = self._earliest(self.instants[role])
        problem = f"another row gives this system's observation an earlier {role}, and it can have only one"
        self.columns.refuse_first(self.instants[role] > found[self.owners], role, problem)
        return found

    def _starts(self, starting: Mask) -> Array:
        columns, starts = self.columns, self._for_each_system("start")
        if len(again := repeats(self.owners, starting)):
            name = self.names[self.owners[again[0]]]
            raise columns.error(int(again[0]), "status", f"this is a second start of system {name}'s observation")
        by_rows = self._earliest(np.where(starting, self.times, np.nan))
        differing = starting & (abs(by_rows - starts) > 0)[self.owners]
        columns.refuse_first(differing, self.time_role, "this is not the start that the column of starts gives")
        starts = np.fmin(starts, by_rows)
        if not self.dated:
            starts = np.nan_to_num(starts)
        elif np.isnan(starts).all() and not np.isnan(self.times).all():
            if not columns.chosen("start"):
                doubt = 'Nothing says when the systems began to run. Add an "installed" column, or "start" rows.'
                choices = [one.choice("start") for one in columns.unused("date")]
                choices.append((f"start={NO_COLUMN}", "All were observed from the day before the log's first date"))
                raise columns.question(doubt, choices)
            columns.warn("Ages count from the day before the log's first date, for every system.")
            return np.full(len(starts), np.nanmin(self.times) - 1)
        columns.refuse_first(np.isnan(starts)[self.owners], "system", "this system has no date of installation")
        self._note_origins(starts)
        return starts

    def _entries(self, starts: Array) -> Array:
        """Each system's age at entry."""
        entries = self._for_each_system("entry")
        if "entry" in self.columns and np.isnan(entries).any():
            self.columns.warn("A system with a blank entry was taken to be observed from new.")
        if self.dated:
            # A system that was installed after the records began is observed from new.
            entries = np.fmax(entries, starts)
        return np.nan_to_num(self._ages(entries, starts, np.unique(self.owners, return_index=True)[1], "entry"))

    def _ages(self, instants: Array, starts: Array, rows: Indices, role: str = "") -> Array:
        if (too_early := instants < starts).any():
            problem = "this comes before the start of its system's observation"
            raise self.columns.error(int(rows[np.argmax(too_early)]), role or self.time_role, problem)
        return _rounded(instants - starts, instants) if starts.any() else instants

    def _other_ends(self, closing: Mask, starts: Array, end: float | None) -> Array:
        """For each system with no end row, its age at the end that a column or --as-of gives; NaN for the others."""
        columns, ends = self.columns, self._for_each_system("end")
        differing = closing & (abs(self.times - ends[self.owners]) > 0)
        columns.refuse_first(differing, self.time_role, "this is a second end: the column of ends gives another")
        ends[self.owners[closing]] = np.nan
        unclosed = np.isnan(ends)
        unclosed[self.owners[closing]] = False
        firsts = np.unique(self.owners, return_index=True)[1]
        if self.dated and unclosed.any() and end is None and not self._ends_at_failures(end):
            latest = float(np.nanmax(list(self.instants.values())))
            day, said = as_of_day(columns, int(firsts[np.argmax(unclosed)]), list(self.instants), latest, "days", True)
            too_late = unclosed[self.owners] & (np.floor(np.fmax(self.times, starts[self.owners])) > day)
            columns.refuse_first(too_late, self.time_role, AFTER_AS_OF)
            ends[unclosed] = end_of_day(day, self.times)
            columns.notes.append(f"The systems with no end were observed until {said}.")
        return self._ages(ends, starts, firsts, "end")


def _rounded(differences: Array, times: Array) -> Array:
    largest = float(np.max(np.abs(times), initial=0.0, where=np.isfinite(times)))
    if not _SMALLEST_ROUNDED < largest < _LARGEST_ROUNDED:
        return differences
    return np.round(differences, _DIGITS - 1 - int(np.log10(largest)))
