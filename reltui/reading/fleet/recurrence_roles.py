"""Giving the columns of a repair log their roles."""

from reltui.reading.roles.assignment import Columns
from reltui.reading.roles.log_events import event_of
from reltui.reading.roles.status_column import MOST_STATES, STATUS
from reltui.reading.table import vocabulary
from reltui.reading.table.headers import Role
from reltui.reading.table.status_words import are_flags

RECURRENCE_ROLES = (
    Role("system", "the name of each system", ("system",), ("text", "number")),
    Role("time", "the system's age", ("time", "cumulative")),
    Role("between", "the time since the system's row before", ("between",)),
    Role("date", "the date of each event", ("reported", "failed_on"), ("date",)),
    STATUS._replace(meaning="the event: a failure, or the start or end of observation"),
    Role("count", "the number of failures", ("failures", "count")),
    Role("start", "the start of observation, or of a run", ("start", "installed", "entry"), ("number", "date")),
    Role("end", "the end of observation, or of a run", ("end", "last_seen"), ("number", "date")),
)
_TIME_ROLES = ("time", "between", "date")
# A time is its run's length if it is within this share of the stop, which allows for rounded cells.
_RUN_TOLERANCE = 1e-6


def assign_roles(columns: Columns) -> str:
    """Settle the roles that the headers leave open, and name the one that has each row's time."""
    if len(columns.kinds) == 3 and columns.kinds[1] == "number":
        columns.by_position({3: ["system", "time", "status"]})
    _find_events(columns)
    _find_systems(columns, by_header=True)
    time_role = _find_time_role(columns)
    _find_systems(columns, by_header=False)
    if columns.open_to_guess("status") and not columns.has("count"):
        flags = [i for i in columns.unnamed("number", "text") if are_flags(columns.table.columns[i].few(2))]
        if flags:
            raise columns.ask("Does a column say which rows are failures?", "status", flags, "No: every row is one")
    for role in ("start", "end"):
        found = columns.find(role)
        if found is None or role == time_role:
            continue
        if columns.kinds[found] == "blank":
            columns.drop(role, "empty")
        elif (columns.kinds[found] == "date") != is_dated(columns, time_role):
            if columns.chosen(role):
                raise columns.error(0, role, "dates and ages cannot be mixed: give both as dates, or both as ages")
            columns.drop(role, "not on the scale of the events")
    return time_role


def is_dated(columns: Columns, time_role: str) -> bool:
    return time_role == "date" or columns.kinds[columns.need(time_role)] == "date"


def _find_events(columns: Columns) -> None:
    """The column whose cells are words for events, whatever its header; or else one of flags."""
    if columns.chosen("status"):
        return

    def events_in(index: int) -> set[str]:
        return set(map(event_of, columns.table.columns[index].few(MOST_STATES))) - {""}

    named = columns.candidates("status")
    worded = [i for i in columns.unclaimed("text") if events_in(i) and (i in named or _holds_events(columns, i))]
    if worded:
        best = max(worded, key=lambda index: (len(events_in(index)), index in named))
        columns.used["status"] = best
        return
    for index in named:
        cells = columns.table.columns[index]
        counted = columns.headers[index].means("failures") and cells.kind == "number"
        if counted and not are_flags(cells.few(MOST_STATES)) and not columns.chosen("count"):
            columns.used["count"] = index
    columns.find("status")


def _holds_events(columns: Columns, index: int) -> bool:
    """Systems may be lettered C, E and F, and a column of remarks may hold one such word by chance."""
    texts = [text for text in columns.table.columns[index].few(MOST_STATES) if text]
    if columns.headers[index].means("system", "item"):
        return False
    events = {event_of(text) for text in texts if len(text) > 1}
    if len(events - {""}) > 1 or "end" in events:
        return True
    return all(map(event_of, texts)) and "failure" in map(event_of, texts)


def _recurs(columns: Columns, index: int) -> bool:
    return len(columns.table.columns[index].distinct[0]) < len(columns.table)


def _find_systems(columns: Columns, by_header: bool) -> None:
    if columns.chosen("system") or "system" in columns.used:
        return
    taken = {index for role in columns.roles if role != "system" for index in columns.candidates(role)}
    free = [i for i, kind in enumerate(columns.kinds) if kind in ("text", "number") and i not in taken]
    headers = columns.headers
    if by_header:
        # An "ID" beside a "Truck" numbers the work orders, and a "Part" is what failed.
        systems = [i for i in free if headers[i].means("system") or headers[i].name in vocabulary.MACHINES.split()]
        items = [i for i in free if headers[i].means("item") and _recurs(columns, i)]
        recurring = [i for i in systems if _recurs(columns, i)]
        found = recurring or [i for i in systems if not headers[i].means("row_number")] or items
        if len(found) > 1 and columns.group_rows_alike(found):
            found = found[:1]
        if len(found) > 1:
            raise columns.ask("Several columns could name the systems. Which is it?", "system", found)
        if found:
            columns.used["system"] = found[0]
        return
    found = [i for i in free if _recurs(columns, i) and not (headers[i].unrelated or headers[i].unit)]
    found = [i for i in found if not headers[i].means("mode")]
    if len(found) == 1 and _has_one_end_each(columns, found[0]):
        columns.take("system", found[0])
    elif found:
        raise columns.ask("No header names the systems. Which column does?", "system", found, "It is all one system")
    else:
        columns.drop("system", "numbers the rows")


def _has_one_end_each(columns: Columns, index: int) -> bool:
    if not columns.has("status"):
        return False
    texts, codes = columns.cells("status").distinct
    names, owners = columns.table.columns[index].distinct
    for code, text in enumerate(texts):
        if event_of(text) == "end" or are_flags([text]):
            closed = owners[codes == code].tolist()
            if len(closed) == len(set(closed)) == len(names):
                return True
    return False


def _find_time_role(columns: Columns) -> str:
    for role in _TIME_ROLES:
        if columns.chosen(role) and columns.has(role):
            return role
    if columns.has("start") and columns.has("end") and columns.has("time") and _is_run_length(columns):
        columns.drop("time", "the length of each run")
    for role in _TIME_ROLES:
        if columns.find(role) is not None:
            return role
    unnamed = columns.unnamed("date")
    if not unnamed and columns.kinds.count("date") == 1 and not columns.has("end"):
        # "Service date" may head an installation, but not where it is the only date.
        unnamed = columns.unclaimed("date")
    if len(unnamed) == 1 and not columns.chosen("date"):
        columns.take("date", unnamed[0])
        return "date"
    if unnamed and not columns.chosen("date"):
        raise columns.ask("No header names the date of each event. Which column is it?", "date", unnamed)
    if columns.find("end") is not None:
        return "end"
    columns.need("time")
    return "time"


def _is_run_length(columns: Columns) -> bool:
    start, end, time = (columns.cells(role).values for role in ("start", "end", "time"))
    return bool((abs(end - start - time) <= _RUN_TOLERANCE * abs(end)).all() and (start > 0).any())
