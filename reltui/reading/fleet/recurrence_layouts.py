"""The layouts of a repair log."""

import numpy as np

from reltui.reading.roles.common import COUNT, CUMULATIVE_FAILURES, LABELS, TIME, TIMES
from reltui.reading.roles.layout import LIKELY, RULED_OUT, Column, Given, Layout, Layouts, Role
from reltui.reading.roles.log_detection import has_one_end_each
from reltui.reading.roles.log_events import event_of
from reltui.reading.roles.status_column import STATUS
from reltui.reading.table.headers import NAMED, PARTIAL, WHOLE
from reltui.reading.table.status_words import are_flags

# A time is its run's length if it is within this share of the stop, which allows for rounded cells.
_RUN_TOLERANCE = 1e-6


def _weigh_time(column: Column, found: float, given: Given) -> float:
    """Beside a start and a stop, a time may be only the length of each run."""
    for start, stop in zip(given.beside(column, "start"), given.beside(column, "end"), strict=False):
        is_length = abs(stop.values - start.values - column.values) <= _RUN_TOLERANCE * abs(stop.values)
        if is_length.all() and (start.values > 0).any():
            return RULED_OUT
    return found


def _weigh_date(column: Column, found: float, given: Given) -> float:
    """Ages are taken before dates. "Service date" may head an installation, but not where it is the only date."""
    if given.beside(column, "time", "cumulative", "between"):
        return RULED_OUT
    alone = [other for other in given.columns if other.kind == "date"] == [column]
    return max(found, PARTIAL) if alone and not column.header.means("last_seen") else found


def _holds_events(column: Column) -> bool:
    """Systems may be lettered C, E and F, and a column of remarks may hold one such word by chance."""
    texts = [text for text in column.codes if text]
    events = {event_of(text) for text in texts if len(text) > 1}
    several = len(events - {""}) > 1 or "end" in events
    only = all(map(event_of, texts)) and "failure" in map(event_of, texts)
    return (several or only) and not column.header.means("system", "item")


def _weigh_event(column: Column, found: float, given: Given) -> float:
    events = set(map(event_of, column.codes)) - {""} if column.kind == "text" else set()
    if events and (found >= WHOLE or _holds_events(column)):
        return NAMED + len(events) / 2 + (found >= WHOLE) / 4
    if found >= WHOLE:
        counts = column.header.means("failures") and column.kind == "number" and not are_flags(column.codes)
        return RULED_OUT if counts else found
    flags = are_flags(column.codes) and not given.beside(column, "failures", "count")
    return LIKELY if flags and not column.header.means("system", "item", "failures", "count") else found


def _weigh_count(column: Column, found: float, given: Given) -> float:
    return RULED_OUT if column.header.means(*STATUS.known_as) and are_flags(column.codes) else found


def _weigh_system(column: Column, found: float, given: Given) -> float:
    """An "ID" beside a "Truck" numbers the work orders, and a "Part" is what failed."""
    header, recurs = column.header, len(column.cells.distinct[0]) < len(column.cells)
    if found >= WHOLE or header.means("machine"):
        return NAMED if recurs else RULED_OUT if header.means("row_number") else WHOLE + 0.5
    if not recurs or header.unrelated or header.unit or header.means("mode", "count", "failures", *STATUS.known_as):
        return RULED_OUT if header.means("mode") or not recurs else found
    return WHOLE if header.means("item") or has_one_end_each(column, given) else LIKELY


def _on_the_scale_of_the_events(column: Column, found: float, given: Given) -> float:
    return found if column.kind == given.first.kind else RULED_OUT


def _is_entry(column: Column, given: Given) -> bool:
    """A date of entry gives an age only beside a date of installation. Alone, it is what the ages count from."""
    header = column.header
    if not header.means("entry") or header.fit("entry") < header.fit("start", "installed"):
        return False
    others = [other for other in given.columns if other is not column and other.kind == "date"]
    return column.kind != "date" or any(other.header.means("start", "installed") for other in others)


def weigh_start(column: Column, found: float, given: Given) -> float:
    return RULED_OUT if _is_entry(column, given) else found


def weigh_entry(column: Column, found: float, given: Given) -> float:
    if found >= WHOLE:
        return found if _is_entry(column, given) else RULED_OUT
    return RULED_OUT if column.header.means("start", "installed") or not np.any(column.numbers > 0) else found


def _weigh_start(column: Column, found: float, given: Given) -> float:
    return _on_the_scale_of_the_events(column, weigh_start(column, found, given), given)


def _weigh_entry(column: Column, found: float, given: Given) -> float:
    return _on_the_scale_of_the_events(column, weigh_entry(column, found, given), given)


START = Role(
    "start",
    "what the ages count from, or the start of a run",
    ("start", "installed", "entry"),
    ("number", "date"),
    ("dates", *TIMES),
    weigh=_weigh_start,
    gaps=True,
)
ENTRY = START._replace(
    name="entry", meaning="the age at which observation began", known_as=("entry",), weigh=_weigh_entry
)
END = START._replace(
    name="end",
    meaning="the end of observation, or of a run",
    known_as=("end", "last_seen"),
    weigh=_on_the_scale_of_the_events,
)
SYSTEM = Role(
    "system", "the name of each system", ("system",), ("text", "number"), LABELS, weigh=_weigh_system, is_label=True
)
_TIME = TIME._replace(meaning="the system's age", known_as=("time", "cumulative"), weigh=_weigh_time, gaps=True)
_BETWEEN = Role("between", "the time since the system's row before", ("between",))
_DATE = Role(
    "date", "the date of each event", ("reported", "failed_on"), ("date",), ("dates",), weigh=_weigh_date, gaps=True
)
_OTHERS = (
    STATUS._replace(meaning="the event (a failure, a start or an end)", weigh=_weigh_event),
    SYSTEM,
    COUNT._replace(meaning="the number of failures", known_as=("failures", "count"), weigh=_weigh_count, group="count"),
    CUMULATIVE_FAILURES._replace(rule=None, could_be=(), group="count"),
    ENTRY,
    START,
)
RECURRENCE = Layouts(
    [
        *(Layout((role,), (*_OTHERS, END)) for role in (_TIME, _BETWEEN, _DATE)),
        # In a log of runs, the events come at their stops.
        Layout((END._replace(weigh=None),), _OTHERS),
    ],
    [("system", "time", "status")],
)
RECURRENCE_ROLES = RECURRENCE.roles
