"""Repair logs with a column for each system, a row for each, or a list in a cell, rearranged to a row for each event.

The file's own table is filtered and given its roles first. So options and messages speak of its lines and columns.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices
from reltui.reading.fleet.recurrence_layouts import (
    END,
    ENTRY,
    RECURRENCE_ROLES,
    START,
    SYSTEM,
    weigh_entry,
    weigh_start,
)
from reltui.reading.options import PlacedError, Question, ReadOptions, quoted
from reltui.reading.roles import values
from reltui.reading.roles.columns import NO_COLUMN, Columns, column_named
from reltui.reading.roles.layout import LIKELY, RULED_OUT, Column, Given, Layout, Layouts, Role, profiles_of
from reltui.reading.roles.log_events import event_of
from reltui.reading.roles.reader import read
from reltui.reading.roles.records import Doubt, Records, T
from reltui.reading.roles.status_column import STATUS
from reltui.reading.table.cell import VALUES, is_value
from reltui.reading.table.column import Cells
from reltui.reading.table.headers import NAMED, WHOLE, Header, read_header, without_unit, words
from reltui.reading.table.profile import GLANCE
from reltui.reading.table.summaries import labelled_summaries
from reltui.reading.table.table import Table, check_size

# What shows a way to separate a cell's times, and what then separates them. Beside ", ", a comma may group thousands.
_SEPARATORS = {r"[;|\n]": r"\s*[;|\n]\s*", r",\s": r"\s*,(?!\d{3}\b)\s*", ",": r"\s*,", r"\s": r"\s+(?!\+)"}
_GROUPED = re.compile(r"\d{1,3}([, ]\d{3})+\+?")
_ORDINAL = re.compile(r"(?<![^\W\d_])\d+(?:st|nd|rd|th)\b|\d+|\b(?:first|second|third|fourth|fifth|no|nr)\b")
# The meanings of a header over the times of events, and of one over the systems' names.
_TIMED = ("time", "cumulative", "between", "reported", "failed_on")
_EVENTS, _NAMES = (*_TIMED, "failures", "one_failure", "repair"), ("system", "machine", "item")
# The roles that only a log with a row for each event has.
_OF_EVENTS = ("time", "between", "date", "status", "count", "cumulative_failures")


class EventRows(Columns):
    """A row that names each system, and then one for each event. `origins` has each one's column in the file."""

    def __init__(self, table: Table, roles: Sequence[str], file: Columns, origins: Indices) -> None:
        super().__init__(table, profiles_of(table), file.options, {Role(role, ""): i for i, role in enumerate(roles)})
        self._file, self._origins = file, origins
        self.notes, self.guesses = file.notes, file.guesses

    def _origin(self, row: int, role: str) -> Column:
        return self._file.get(role) or self._file.profiles[int(self._origins[row])]

    def place(self, row: int, role: str) -> str:
        return f"{self.table.where(row)}, {self._origin(row, role).label}"

    def error(self, row: int, role: str, problem: str) -> PlacedError:
        line = int(self.table.lines[row])
        return PlacedError(f"{self.place(row, role)}: {problem}", line, self._origin(row, role).index)


class Arrangement(NamedTuple):
    """`columns` hold the events. Each is a system if `by_column`, and otherwise each row is."""

    columns: Sequence[Column]
    by_column: bool = False
    # Whether the headers vouch for it.
    is_named: bool = True
    # What stands between the times in a cell, if they are lists.
    separator: str = ""

    @property
    def described(self) -> str:
        if self.separator:
            return f"each cell of {self.columns[0].title} lists a system's failures"
        return f"each {'column' if self.by_column else 'row'} has one system's failures"

    def doubts(self) -> list[Doubt]:
        first = self.columns[0]
        effect = f"if only {first.title} has ages, it is not so that {self.described}"
        return [] if self.is_named or self.separator else [Doubt(first.index, "time", first.answer("time"), effect)]

    def read(self, table: Table, options: ReadOptions, build: Callable[[Columns], T]) -> Records[T]:
        """`build` makes the data from a row for each event."""
        name = "system" if self.by_column else "failure"
        fixed = {
            f"{name} {place}" if not self.separator else "time": one.index for place, one in enumerate(self.columns, 1)
        }
        layouts = Layouts([Layout((), self._roles())], judges_rows=True, fixed=fixed)
        own = {role.name for role in layouts.roles}
        # What is left out here names the events' column, or says that a role has none.
        spent = {role.name for role in RECURRENCE_ROLES} - own

        def rearranged(file: Columns) -> T:
            file.options = replace(file.options, column={**options.column, **file.options.column})
            rows = self._event_rows(file, list(fixed))
            data = build(rows)
            file.unit, file.figures = rows.unit, rows.figures
            file.summary = [*rows.summary, f"Here {self.described}."]
            return data

        column = {role: header for role, header in options.column.items() if role not in spent}
        return read(table, replace(options, column=column), layouts, rearranged)

    def _roles(self) -> tuple[Role, ...]:
        kind = ("date" if _first_cells(self).kind == "date" else "number",)
        timed = zip((ENTRY, START, END), (weigh_entry, weigh_start, _weigh_end), strict=True)
        return (
            SYSTEM._replace(weigh=_weigh_system),
            *(role._replace(holds=kind, weigh=weigh) for role, weigh in timed),
        )

    def _events(self, cells: Cells) -> tuple[Cells, Indices]:
        """A column's events, and the row of each."""
        rows = np.flatnonzero(~cells.missing)
        if not self.separator:
            return cells.only(~cells.missing), rows
        lists = [_items(cell, self.separator) for cell in cells.only(~cells.missing)]
        return Cells.of([item for items in lists for item in items]), np.repeat(rows, list(map(len, lists)))

    def _event_rows(self, file: Columns, roles: list[str]) -> EventRows:
        totals = labelled_summaries(file.table, [file[role].index for role in roles])
        file.leave_out(totals & ~file.options.rows(file.table.lines, "keep"), "a total or a statistic")
        table, columns = file.table, [file[role] for role in roles]
        parts = [self._events(column.cells) for column in columns]
        events, rows = Cells.joined(cells for cells, _ in parts), np.concatenate([rows for _, rows in parts])
        places = np.repeat(np.arange(len(columns)), [len(cells) for cells, _ in parts])
        ending = events.where(lambda form: form.censored)
        if self.by_column:
            names, owners = [without_unit(column.title) or column.title for column in columns], places
            naming = np.zeros(len(names), np.intp), np.arange(len(names))
            for labels in file.unused("text", "number"):
                ending |= labels.cells.where(lambda form: event_of(form.shape) == "end")[rows]
        else:
            names = values.labels(file, "system") or [f"line {line}" for line in table.lines.tolist()]
            owners, naming = rows, (np.arange(len(names)), np.zeros(len(names), np.intp))
        file.notes.append(f"The table was read so that {self.described}.")
        self._warn(file, columns, owners, names)

        check_size(size := len(names) + len(events), 1)
        unit = next(filter(None, (column.header.unit for column in columns)), "")
        for column in columns:
            if column.header.unit not in ("", unit):
                problem = f"this is in {column.header.unit}, but other times are in {unit}: use one unit throughout"
                raise file.error(0, roles[columns.index(column)], problem)
        stem = _stem(columns[0])
        between = not self.by_column and stem.means("between") and events.kind != "date"
        time_role = "date" if events.kind == "date" else "between" if between else "time"
        cells = {
            "system": Cells.of([*names, *(names[owner] for owner in owners.tolist())]),
            time_role: Cells.joined([Cells.blank(len(names)), events]),
            "status": Cells.of([""] * len(names) + ["end" if end else "failure" for end in ending.tolist()]),
            **{role: file[role].cells.padded(size) for role in ("start", "entry", "end") if role in file},
        }
        heading = next((column.heading for column in columns if column.header.unit), columns[0].heading)
        headers = tuple(
            heading if role == time_role else file[role].heading if role in file else role for role in cells
        )
        lines = table.lines[np.append(naming[0], rows)]
        long = Table(headers, tuple(cells.values()), lines, table.source, table.separator)
        origins = np.array([column.index for column in columns])[np.append(naming[1], places)]
        found = EventRows(long, list(cells), file, origins)
        if time_role == "time" and not file.options.times:
            _ask_if_between(found, len(names), owners)
        if self.by_column and file.options.times == "between":
            file.warn_of_gaps()
        return found

    def _warn(self, file: Columns, columns: Sequence[Column], owners: Indices, names: list[str]) -> None:
        events = np.bincount(owners, minlength=len(names))
        if not events.all() and "end" not in file:
            first, others = quoted(names[int(np.argmin(events))]), int((events == 0).sum()) - 1
            file.warn(f"{first}{f' and {others:,} more' * bool(others)}, with no times, counted as never failing.")
        if self.separator and 0 < (events > 1).mean() < 0.25:
            row = int(np.argmax(events > 1))
            file.warn(f"On line {file.table.lines[row]}, {quoted(columns[0].cells[row])} was read as a list of times.")


def _ask_if_between(rows: EventRows, naming: int, owners: Indices) -> None:
    """Ages are listed in order. Times that fall may be those between failures."""
    times = values.numbers(rows, "time", stand_ins={"": np.nan}, censored=True)[naming:]
    order = np.argsort(owners, kind="stable")
    if (falls := (np.diff(times[order]) < 0) & (np.diff(owners[order]) == 0)).any():
        place = rows.place(naming + int(order[np.argmax(falls) + 1]), "time")
        choices = [("between", "They are times between failures"), ("cumulative", "They are ages, in no order")]
        raise Question(f"{place}: this is below the time before it, so these may not be ages.", "times", choices)


def _weigh_system(column: Column, found: float, given: Given) -> float:
    if column.header.means(*_NAMES):
        return NAMED if column.header.means("system", "machine") else WHOLE + 0.5
    return WHOLE if not column.index and (column.kind == "text" or column.numbers_the_rows) else RULED_OUT


def _weigh_end(column: Column, found: float, given: Given) -> float:
    """Beside the failures' own columns, a plain "Hours" is likely to be the system's age now."""
    return max(found, LIKELY) if column.header.means(*_TIMED, "suspension_times") else found


def _items(cell: str, separator: str) -> list[str]:
    return [item for item in re.split(separator, cell.strip("[](){} ")) if item]


def _first_cells(found: Arrangement) -> Cells:
    cells = found.columns[0].cells
    return (
        Cells.of([item for cell in cells[:GLANCE] for item in _items(cell, found.separator)])
        if found.separator
        else cells
    )


def _stem(column: Column) -> Header:
    """The header without its number: "Failure 2" and "3rd failure" are both "failure"."""
    return read_header(" ".join(_ORDINAL.sub(" ", words(without_unit(column.heading))).split()))


def _names_recur(columns: Sequence[Column]) -> bool:
    return any(column.header.means(*_NAMES) and column.recurs for column in columns)


def _separator_in(column: Column, columns: Sequence[Column]) -> str:
    """What stands between the times in a column's cells, if they are lists."""
    if column.header.unrelated or (column.is_known and not column.header.means(*_EVENTS)):
        return ""
    odd = np.flatnonzero(~column.cells.are(*VALUES) & ~column.blank)[:GLANCE]
    texts = [column.cells[row] for row in odd.tolist()]
    # 100,400,600 is a list and not a number, if every such cell rises and each system has one row.
    grouped = {cell: re.findall(r"\d+", cell) for cell in column.cells[:GLANCE] if _GROUPED.fullmatch(cell)}
    if not _names_recur(columns) and all(int(a) < int(b) for parts in grouped.values() for a, b in pairwise(parts)):
        texts += [cell for cell, parts in grouped.items() if len(parts) > 2 and int(parts[0]) >= 10]
    for sign, separator in _SEPARATORS.items():
        lists = [items for text in texts if re.search(sign, text) and len(items := _items(text, separator)) > 1]
        # A list may have a typo, which is then refused by its line.
        if lists and 2 * sum(all(map(is_value, items)) for items in lists) >= len(lists):
            return separator
    return ""


def _rise(times: Array) -> bool:
    """Whether each row's times are in order, with any blanks after them."""
    blank = np.isnan(times)
    return not (np.diff(times) < 0).any() and not (blank[:, :-1] & ~blank[:, 1:]).any()


def arrangement_of(table: Table, options: ReadOptions) -> Arrangement | None:
    """How a log is arranged, or None if it has a row for each event."""
    chosen = {role: column_named(table, header) for role, header in options.column.items()}
    named = {role for role, header in options.column.items() if header != NO_COLUMN}
    if options.failed or named.intersection(_OF_EVENTS[1:]):
        return None
    columns = [one for one in profiles_of(table) if one.index not in (chosen[role] for role in named - {"time"})]
    if "time" in named:
        lists = [one for one in columns if one.index == chosen["time"] and _separator_in(one, columns)]
        return Arrangement(lists, separator=_separator_in(lists[0], columns)) if lists else None
    return _by_row(columns, named) or (None if named else _by_column(columns))


def _by_row(columns: list[Column], named: set[str]) -> Arrangement | None:
    runs: dict[str, list[Column]] = {}
    stem = ""
    for column in columns:
        if column.kind in ("number", "date", "blank") and (column.index or _stem(column).means(*_EVENTS)):
            # Columns with no header continue the one before them.
            stem = _stem(column).name if column.heading else stem
            runs.setdefault(stem, []).append(column)
        else:
            stem = ""
    for stem, run in sorted(runs.items(), key=lambda item: -len(item[1])):
        header, others = read_header(stem), [column for column in columns if column not in run]
        # "Time 1" and "Time 2" are a run's start and stop.
        if len(run) < 2 or (len(run) == 2 and run[0].header.means("start") and run[1].header.means("end")):
            continue
        rival = any(column.header.means(*_TIMED) for column in others)
        recurring = _names_recur(others)
        blank = np.array([column.blank for column in run]).T
        ragged = blank.any() and not (blank[:, :-1] & ~blank[:, 1:]).any()
        if (header.means(*_EVENTS) and not header.unrelated) or header.name == "repair":
            if not recurring and (ragged or not rival):
                return Arrangement(run)
        elif len(stem) < 2 and not rival and not recurring and ("system" in named or columns[0] in others):
            in_order = _rise(np.array([column.instants for column in run]).T)
            is_label = "system" in named or columns[0].kind == "text" or columns[0].header.means(*_NAMES)
            if in_order and is_label and (stem or len(run) > 2):
                return Arrangement(run, is_named=False)
    if any(
        column.header.means(*STATUS.known_as) and set(map(event_of, column.codes)) >= {"failure", "end"}
        for column in columns
    ):
        return None
    for column in columns:
        rival = any(one.header.means(*_TIMED) and one.kind in VALUES and one is not column for one in columns)
        if (column.header.means(*_EVENTS) or not rival) and (separator := _separator_in(column, columns)):
            return Arrangement([column], is_named=column.header.means(*_EVENTS), separator=separator)
    return None


def _names_a_system(column: Column) -> bool:
    """As "Pump 2" and "Truck B" do, and "Truck" and "Truck hours" do not."""
    found = re.fullmatch(r"([^\W\d]+) ?([^\W\d]? ?\d[\w ]*|(?<= )\w)", words(without_unit(column.heading)))
    return found is not None and read_header(found[1]).means(*_NAMES)


def _by_column(columns: list[Column]) -> Arrangement | None:
    first = columns[0]
    labelled = first.kind == "text" or first.header.means("row_number", "one_failure")
    if (first.numbers_the_rows and not _names_a_system(first)) or (labelled and not first.recurs):
        columns = columns[1:]
    titles = {column.heading for column in columns} - {""}
    if not 1 < len(titles) == len(columns) or {one.kind for one in columns} - {"blank"} not in ({"number"}, {"date"}):
        return None
    if all(map(_names_a_system, columns)):
        return Arrangement(columns, by_column=True)
    meanings = {meaning for role in RECURRENCE_ROLES for meaning in role.known_as}
    lettered = all(len(title) == 1 for title in titles) and "t" not in map(str.lower, titles)
    if not lettered and any(one.header.means(*meanings) or one.is_row_number for one in columns):
        return None
    distinct = all(
        len(set(one.instants[~one.blank].tolist())) > 0.75 * (~one.blank).sum() or one.blank.all() for one in columns
    )
    in_order = _rise(np.array([column.instants for column in columns]))
    return Arrangement(columns, by_column=True, is_named=False) if distinct and in_order else None
