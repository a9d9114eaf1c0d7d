"""When each row of a maintenance log began and ended, and the window in which the log was kept. All are in hours."""

from datetime import date

import numpy as np

from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.reading.options import MOVING_DATES, Question, quoted
from reltui.reading.roles import values
from reltui.reading.roles.columns import NO_COLUMN, Columns, rounded
from reltui.reading.roles.cross_check import unit_between
from reltui.reading.table.table import lines_named
from reltui.reading.typed.dates import EPOCH, read_clock, read_date
from reltui.reading.typed.numbers import read_number
from reltui.reading.typed.units import conversion

DAY = 24.0
# A length agrees with its dates if it is within this share of their span, or within a rounding of so many hours.
_ERROR, _ROUNDING = 0.02, 0.1
# Unix times from 2001 to 2096, in seconds.
_UNIX = (1e9, 4e9)
# Databases write an end such as 9999-12-31 where there is none yet.
_NEVER = DAY * (date(2900, 12, 31) - EPOCH).days
_GERMAN_UNITS = {"std": "hours", "stunden": "hours", "minuten": "minutes", "tage": "days"}


def _to_the_millisecond(hours: Array) -> Array:
    """So that an order which ends as the next begins does not miss it by a rounding error."""
    return np.round(hours * 3.6e6) / 3.6e6


def _calendar(columns: Columns) -> str:
    """How the moments are written: as "dates", as "unix" times, or "" for plain numbers."""
    column = columns[columns.first_of("down", "up")]
    if column.kind == "date" or column.unfiltered.kind == "date":
        return "dates"
    if not column.numbers.size or column.header.unit:
        return ""
    if _UNIX[0] < column.numbers.min() and column.numbers.max() < _UNIX[1]:
        return "unix"
    # A date that has lost its format in a spreadsheet is the number of its day.
    named = column.header.has_word("date", "datetime", "timestamp", "дата", "datum")
    return "dates" if named and column.numbers.min() > values.EPOCH_SERIAL else ""


def is_dated(columns: Columns) -> bool:
    return bool(_calendar(columns))


def gives_days_only(columns: Columns, role: str) -> bool:
    """Whether the dates under a role come with no time of day, not even midnight."""
    if role not in columns or f"{role}_clock" in columns or columns[role].kind != "date":
        return False
    return not any(":" in form.shape for form in columns[role].cells.forms)


def _amounts(columns: Columns, role: str) -> tuple[Array, str]:
    """A column's numbers, NaN where there is none, and their unit if the column names one."""
    cells, heading = columns[role].cells, columns[role].heading.casefold()
    factors = {form.unit: conversion(form.unit, "hours") for form in cells.forms if form.unit}
    bare = cells.where(lambda form: not form.unit or form.censored or form.ambiguous_mark) & ~cells.missing
    if len(factors) > 1 and all(factors.values()) and not bare.any():
        return cells.values * sum(cells.in_unit(unit) * (factor or 0) for unit, factor in factors.items()), "hours"
    columns.unit = ""
    found = values.numbers(columns, role, stand_ins=values.ABSENT)
    german = (unit for word, unit in _GERMAN_UNITS.items() if word in heading.replace("(", " ").strip(").").split())
    unit = next(german, columns.unit)
    if unit and not conversion(unit, "hours"):
        raise columns.error(0, role, f"this is in {unit}, but a maintenance log needs times")
    return found, unit


def _clock(columns: Columns, role: str) -> Array:
    texts, codes = (cells := columns[role].cells).distinct
    hours = np.array(list(map(read_clock, texts)))[codes]
    if (bad := np.isnan(hours) & ~cells.missing).any():
        columns.refuse_first(bad, role, f"{quoted(cells[int(np.argmax(bad))])} is not a time of day")
    return hours


def _moments(columns: Columns) -> dict[str, Array]:
    """The hours in the columns for down and up, with their times of day."""
    roles, calendar = [role for role in ("down", "up") if role in columns], _calendar(columns)
    if calendar == "unix":
        columns.notes.append("The times were read as Unix times, in UTC.")
        return {role: _amounts(columns, role)[0] / 3600 for role in roles}
    if not calendar:
        amounts = {role: _amounts(columns, role) for role in roles}
        if not (shared := next((unit for _, unit in amounts.values() if unit), "")):
            columns.warn("The log has no dates and names no unit, so its times were taken for hours.")
        return {
            role: found * (conversion(unit or shared or "hours", "hours") or 1)
            for role, (found, unit) in amounts.items()
        }
    found = {role: DAY * days for role, days in zip(roles, values.dates(columns, *roles), strict=True)}
    days = dict(found)
    for role in ("down", "up"):
        if (clock := f"{role}_clock") in columns:
            hours = _clock(columns, clock)
            if role in days:
                columns.refuse_first(np.isnan(hours) & ~np.isnan(days[role]), clock, "the time of day is blank")
            found[role] = days.get(role, days["down"]) // DAY * DAY + hours
    if "up" in found and "up" not in days and (overnight := found["up"] < found["down"]).any():
        found["up"] = found["up"] + DAY * overnight
        lines = lines_named(columns.table.lines[overnight].tolist())
        columns.warn(f"An end before its start was taken to be on the next day: {lines}.")
    return found


def _lengths(columns: Columns, spans: Array) -> Array:
    """`spans` has the hours between each row's moments, which may show the lengths' unit."""
    found, unit = _amounts(columns, "downtime")
    columns.refuse_first(found < 0, "downtime", "a length cannot be negative")
    label = columns["downtime"].label
    if not unit and (unit := unit_between(spans / DAY, found, "hours")):
        columns.notes.append(f"The lengths in {label} are in {unit}, as the dates show.")
    elif not unit and not np.isnan(found).all():
        columns.warn(f'No unit is named for {label}, so it was read as hours. If it is not, add "(min)" or the like.')
    return found * (conversion(unit or "hours", "hours") or 1)


def read_spans(columns: Columns) -> tuple[Array, Array]:
    """Each row's start and end. The end is NaN where the row gives neither it nor a length."""
    moments = _moments(columns)
    nothing = np.full(len(columns.table), np.nan)
    down, up = moments.get("down", nothing), moments.get("up", nothing)
    whole_days = gives_days_only(columns, "up")
    if is_dated(columns) and (never := up > _NEVER).any():
        lines = lines_named(columns.table.lines[never].tolist())
        columns.notes.append(f"An end after the year 2900 was read as none, so the order is open: {lines}.")
        up = np.where(never, np.nan, up)
    # An end that has no time of day may be any time on that day.
    backward = up <= down - DAY if whole_days else up < down
    others = columns.table.lines[backward][1:].tolist()
    also = f". So it does in {lines_named(others)}" if others else ""
    columns.refuse_first(backward, "up", f"the order ends before it starts{also}")
    up = np.maximum(up, down) if "down" in columns else up
    if "downtime" in columns:
        lengths = _lengths(columns, up - down)
        if "down" not in columns:
            columns.refuse_first(np.isnan(lengths), "downtime", "with no start, an order needs its length")
            columns.notes.append("Each order's start was counted back from its end.")
            down = up - lengths
        slack = DAY if whole_days else _ERROR * lengths + _ROUNDING
        differ = np.abs(up - down - lengths) > slack
        if differ.any():
            row, lines = int(np.argmax(differ)), columns.table.lines[differ].tolist()
            columns.warn(
                f"The lengths and the dates disagree in {len(lines):,} of {len(up):,} rows. In line {lines[0]}, "
                f"{columns['downtime'].label} gives {rounded(lengths[row])} h, and the dates "
                f"{rounded(up[row] - down[row])} h. The lengths were used; for the dates, give "
                f"--column downtime={NO_COLUMN}."
            )
        unended = np.isnan(up) & ((lengths > 0) | ("up" not in moments))
        up = np.where(differ | unended | (whole_days & ~np.isnan(up - lengths)), down + lengths, up)
    elif whole_days and "state" not in columns:
        columns.warn("The dates have no times of day, so an order that ends on its first day has no length.")
    return _to_the_millisecond(down), _to_the_millisecond(up)


def read_window(columns: Columns, first: float, last: float, since: str, until: str) -> tuple[float, float]:
    """`first` and `last` are the log's own moments, and `since` and `until` what the user typed, if anything."""
    since, until = since.strip(), until.strip()
    until = "" if until.casefold() == MOVING_DATES[0] else until
    if not is_dated(columns):
        start, end = _plain(since, "from") if since else first, _plain(until, "as_of") if until else last
    else:
        start = _dated(columns, since, "from") if since else first // DAY * DAY
        end = _dated(columns, until, "as_of") if until else last // DAY * DAY
        # A date with no time of day means to the end of that day.
        end += 0 if ":" in until else DAY
    if end <= start and (since or until):
        other = "--from" if since else "the log's first order"
        problem = f"this must be after {other}" if until else "this must be before the end of the log"
        raise InputError(problem, field="as_of" if until else "from")
    return start, end


def _plain(text: str, field: str) -> float:
    try:
        number, unit = read_number(text)
    except InputError:
        number, unit = 0, "?"
    if not (factor := conversion(unit or "hours", "hours")):
        raise InputError(f"the log has no dates, so give a number of hours, not {quoted(text)}", field=field)
    return number * factor


def _dated(columns: Columns, text: str, field: str) -> float:
    if text.casefold() == MOVING_DATES[1]:
        return DAY * (date.today() - EPOCH).days
    try:
        return DAY * read_date(text, values.order_of_dates(columns, [text]))
    except Question:
        problem = f"in {quoted(text)} the day or the month could be first"
    except InputError as error:
        problem = error.problem
    raise InputError(f"{problem}: write it as 2025-12-31", field=field)
