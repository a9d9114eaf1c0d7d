"""Dates, in the forms that field records use."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import numpy as np

from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.reading.options import quoted
from reltui.reading.typed.numbers import tidy

EPOCH = date(1970, 1, 1)
ORDERS = ("dmy", "mdy")
# As in POSIX, a year of two digits is in the 1900s from this one on.
PIVOT_YEAR = 69
_ENGLISH = "January February March April May June July August September October November December"
_RUSSIAN = "январ феврал март апрел ма июн июл август сентябр октябр ноябр декабр"
MONTH_NAMES = _ENGLISH.split()
# Each month's number, under its names and their abbreviations of three letters or more.
MONTH = {
    spelling[:length]: number
    for number, (english, stem) in enumerate(zip(MONTH_NAMES, _RUSSIAN.split(), strict=True), 1)
    for spelling in (english.lower(), *(stem + ending for ending in "ьяейа"))
    for length in range(3, len(spelling) + 1)
}
_CLOCK = (
    r"(?:,?[ T](?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:\.(?P<fraction>[0-9]+))?)?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|(?P<sign>[+-])(?P<zone_hour>[0-9]{2}):?(?P<zone_minute>[0-9]{2}))?)?"
)
# A time of day in a cell of its own.
CLOCK = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]+)?))?\s?([AP]M)?", re.I)
_DAY, _NAME, _YEAR = "(?P<day>[0-9]{1,2})", r"(?P<month>[^\W\d]{3,9})", "(?P<year>[0-9]{4}|[0-9]{2})"
_FORMS = (
    _EITHER_ORDER := re.compile(rf"{_DAY}(?P<mark>[-/.])(?P<month>[0-9]{{1,2}})(?P=mark){_YEAR}{_CLOCK}", re.I),
    re.compile(rf"(?P<year>[0-9]{{4}})(?P<mark>[-/.])(?P<month>[0-9]{{1,2}})(?P=mark){_DAY}{_CLOCK}", re.I),
    re.compile(rf"{_DAY}\.?[-/ ]{_NAME}\.?,?[-/ ]{_YEAR}(?: г\.?)?{_CLOCK}", re.I),
    re.compile(rf"{_NAME}\.? {_DAY},? (?P<year>[0-9]{{4}}){_CLOCK}", re.I),
)


def _matched(text: str) -> re.Match[str] | None:
    text = tidy(text)
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    return found if found and (found["month"].isdecimal() or found["month"][:3].casefold() in MONTH) else None


def is_date(text: str) -> bool:
    return _matched(text) is not None


def _days(found: re.Match[str], order: str, number: Callable[[str], Any]) -> Array:
    """Days since 1970, or NaN if the calendar has no such day. `number` gives a part of one date, or of many."""
    year, day, hour, minute = map(number, ("year", "day", "hour", "minute"))
    month = MONTH.get(found["month"][:3].casefold()) or number("month")
    if order == "mdy" and found.re is _EITHER_ORDER:
        month, day = day, month
    year = year + (year < 100) * (1900 + 100 * (year < PIVOT_YEAR))
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"].upper() == "PM")
    months = np.asarray(12 * (year - EPOCH.year) + month - 1).astype(np.int64).astype("datetime64[M]")
    first, past = (start.astype("datetime64[D]").astype(np.int64) for start in (months, months + 1))
    real = (month >= 1) & (month <= 12) & (day >= 1) & (day <= past - first) & (hour < 24) & (minute < 60)
    zone = (60 * number("zone_hour") + number("zone_minute")) * (-1 if found["sign"] == "-" else 1)
    seconds = 60 * (1440 * (first + day - 1) + 60 * hour + minute - zone) + number("second")
    return np.where(real, (seconds + number("fraction") / 10.0 ** len(found["fraction"] or "")) / 86400, np.nan)


def read_date(text: str, order: str) -> float:
    """Days since 1970."""
    if not (found := _matched(text)):
        raise InputError(f"{quoted(text)} is not a date" if text else "a date is needed")
    if np.isnan(days := _days(found, order, lambda part: float(found[part] or 0))):
        raise InputError(f"{quoted(text)} is not a day of the calendar")
    return float(days)


def read_clock(text: str) -> float:
    """Hours since midnight, or NaN if the text is no time of day."""
    if not (found := CLOCK.fullmatch(text)):
        return np.nan
    hour, minute, second = (float(part or 0) for part in found.groups()[:3])
    if found[4] and hour <= 12:
        hour = hour % 12 + 12 * (found[4].upper() == "PM")
    hours = hour + minute / 60 + second / 3600
    return hours if hours <= 24 and max(minute, second) < 60 else np.nan


def read_dates(alike: Sequence[str]) -> Array:
    """Dates that differ only in their digits, read with the day first (row 0) and with the month first (row 1)."""
    found = _matched(alike[0])
    assert found
    text = "".join(alike if found.string == alike[0] else map(tidy, alike))
    digits = np.frombuffer(text.encode("ascii", "replace"), np.uint8).reshape(len(alike), -1)

    def number(part: str) -> Array:
        start, end = found.span(part)
        return np.asarray((digits[:, start:end] - ord("0")) @ 10.0 ** np.arange(end - start)[::-1])

    return np.array([_days(found, order, number) for order in ORDERS])


def proven_order(days: Array) -> str:
    """What dates, as `read_dates` gives them, prove: "dmy" or "mdy"; "either" if the order matters; or else ""."""
    read = ~np.isnan(days)
    proven = [order for order, own, other in zip(ORDERS, read, read[::-1], strict=True) if (own & ~other).any()]
    return proven[0] if proven else "either" if (np.abs(days[0] - days[1]) > 0).any() else ""
