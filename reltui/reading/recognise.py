"""Which analyses a file could be meant for."""

from reltui.reading.accelerated import has_stress_levels
from reltui.reading.files.load import read_table
from reltui.reading.files.source import decode
from reltui.reading.files.workbooks.opening import is_workbook
from reltui.reading.fleet.maintenance_layouts import evidence_of_log
from reltui.reading.fleet.recurrence_wide import arrangement_of
from reltui.reading.options import ReadOptions
from reltui.reading.roles.layout import LIKELY, profiles_of
from reltui.reading.roles.log_detection import systems_in_log
from reltui.reading.roles.status_column import STATUS
from reltui.reading.systems.system import CHARACTERS_JUDGED, looks_like_system
from reltui.reading.table.headers import WHOLE
from reltui.reading.table.nevada_header import is_chart
from reltui.reading.table.status_words import are_flags, are_states
from reltui.reading.table.table import Table

_OF_LIFE_DATA = ("fit", "forecast", "accelerated")


def recognise(content: bytes, source: str, options: ReadOptions) -> list[str]:
    """The commands that fit, the likeliest first. More than one means that the user must be asked."""
    if not is_workbook(content) and b"=" in content[:CHARACTERS_JUDGED]:
        try:
            if looks_like_system(decode(content)[0]):
                return ["system"]
        except ValueError:
            pass  # Reading it as a table gives the same refusal, with the file's name.
    table = read_table(content, source, options)
    if (log := evidence_of_log(table)) >= WHOLE:
        return ["maintenance"]
    if systems_in_log(table):
        return ["recurrence"]
    commands = _for_table(table)
    if commands != ["forecast"] and (wide := arrangement_of(table, ReadOptions())) and wide.is_named:
        # Columns side by side may as well be samples of lives.
        if not wide.by_column and any(one.header.means("system", "machine", "item") for one in profiles_of(table)):
            return ["recurrence"]
        commands = ["recurrence", *commands]
    # Failures alone, under names that recur, may be a log whose ends are still to be given.
    elif len(commands) > 1 and any(one.header.means("system") and one.recurs for one in profiles_of(table)):
        commands = ["recurrence", *commands]
    if log >= LIKELY and commands != ["fit"]:
        commands = ["maintenance", *commands]
    return ["accelerated", *commands] if "fit" in commands and has_stress_levels(table) else commands


def readers_of(command: str, table: Table | None) -> list[str]:
    """The commands for which a table means what it does for this one. A table that is not at hand is None."""
    if command not in _OF_LIFE_DATA or (command == "forecast" and (table is None or is_chart(table))):
        return [command]
    return [one for one in _OF_LIFE_DATA if one != "accelerated" or (table is not None and has_stress_levels(table))]


def _for_table(table: Table) -> list[str]:
    if is_chart(table):
        return ["forecast"]
    columns = profiles_of(table)
    headers, kinds = [column.header for column in columns], [column.kind for column in columns]

    def has(*meanings: str) -> bool:
        return any(header.means(*meanings) for header in headers)

    flagged = any(column.header.means(*STATUS.known_as) and are_flags(column.codes) for column in columns)
    worded = any(are_states(column.codes) and not column.header.means("side") for column in columns)
    spans = "interval" in kinds or (has("start") and has("end"))
    cumulative = any(header.means("cumulative") and not header.means("time") for header in headers)
    if cumulative or has("cumulative_failures") or any(header.name in ("fc", "fault") for header in headers):
        return ["growth"]
    if has("between") and not spans:
        return ["growth"]
    if has("repair"):
        return ["mttr"]
    if worded or (flagged and not spans) or (has("installed") and kinds.count("date") > 1):
        return ["fit"]
    if "date" in kinds and not has("time"):
        return ["growth", "mttr", "fit"]
    if has("failures") or "interval" in kinds:
        if has("item") or "text" in kinds:
            return ["mtbf"]
        return ["empirical"] if spans else ["empirical", "growth", "mtbf"]
    if has("group"):
        return ["mttr"]
    marked = any(form.censored for column in columns for form in column.cells.forms)
    return ["fit"] if marked or spans or has("count", *STATUS.known_as) else ["fit", "growth", "mttr"]
