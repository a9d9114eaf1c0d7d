"""Dates, in the forms that field records use."""

import re
from datetime import UTC, date, datetime

from reltui.core.errors import InputError
from reltui.reading.options import quoted
from reltui.reading.typed.numbers import tidy

EPOCH = date(1970, 1, 1)
# As in POSIX, a year of two digits is in the 1900s from this one on.
PIVOT_YEAR = 69
_MONTHS = "jan янв,feb фев,mar мар,apr апр,may май мая,jun июн,jul июл,aug авг,sep сен,oct окт,nov ноя,dec дек"
_MONTH = {name: number for number, names in enumerate(_MONTHS.split(","), 1) for name in names.split()}
_CLOCK = r"(?:,?[ T](\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([AP]M)? ?(Z|UTC|[+-]\d\d:?\d\d)?)?"
_NUMERIC = re.compile(rf"(\d{{4}}|\d{{1,2}})([-/.])(\d{{1,2}})\2(\d{{4}}|\d{{1,2}}){_CLOCK}", re.I | re.A)
_DAY_FIRST = re.compile(rf"(\d{{1,2}})\.?[-/ ]([^\W\d]{{3,9}})\.?,?[-/ ](\d{{4}}|\d\d)(?: г\.?)?{_CLOCK}", re.I)
_MONTH_FIRST = re.compile(rf"([^\W\d]{{3,9}})\.? (\d{{1,2}}),? (\d{{4}}){_CLOCK}", re.I)


def _parts(text: str) -> tuple[int, int, int, bool, tuple[str | None, ...]] | None:
    """The year, month and day (taking the day first), whether those two may be the other way round, and the clock."""
    text = tidy(text)
    if found := _NUMERIC.fullmatch(text):
        first, _, second, third = found.groups()[:4]
        if len(first) == 4:
            return int(first), int(second), int(third), False, found.groups()[4:]
        return (int(third), int(second), int(first), True, found.groups()[4:]) if len(third) > 1 else None
    for form, day, month in ((_DAY_FIRST, 1, 2), (_MONTH_FIRST, 2, 1)):
        if (found := form.fullmatch(text)) and (number := _MONTH.get(found[month][:3].casefold())):
            return int(found[3]), number, int(found[day]), False, found.groups()[3:]
    return None


def is_date(text: str) -> bool:
    return _parts(text) is not None


def date_order(text: str) -> str:
    """What a date proves of its column: "dmy" or "mdy"; "either" if it needs an order and proves none; else ""."""
    parts = _parts(text)
    if not parts or not parts[3] or parts[1] == parts[2]:
        return ""
    return "dmy" if parts[2] > 12 else "mdy" if parts[1] > 12 else "either"


def read_date(text: str, order: str) -> float:
    """Days since 1970."""
    if not (parts := _parts(text)):
        raise InputError(f"{quoted(text)} is not a date" if text else "a date is needed")
    year, month, day, swappable, (hour, minute, second, half, zone) = parts
    if swappable and order == "mdy":
        month, day = day, month
    if year < 100:
        year += 2000 if year < PIVOT_YEAR else 1900
    hours = int(hour or 0) % 12 + 12 * (half.upper() == "PM") if half else int(hour or 0)
    try:
        moment = datetime(year, month, day, hours, int(minute or 0), tzinfo=UTC).timestamp() + float(second or 0)
    except ValueError:
        raise InputError(f"{quoted(text)} is not a day of the calendar") from None
    if zone and zone[0] in "+-":
        moment -= int(zone[:3]) * 3600 + int(zone[0] + zone[-2:]) * 60
    return moment / 86400
