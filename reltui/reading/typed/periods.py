"""The names that people give to periods: months, quarters, weeks, dates and plain numbers."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from reltui.reading.typed.dates import EPOCH, MONTH, MONTH_NAMES, PIVOT_YEAR, is_date
from reltui.reading.typed.units import known_unit


def _words(listed: str) -> list[str]:
    return listed.split()


_FILLER = _words(
    "return returns returned ret failures failed claims in of the for fy cy st nd rd th period periods p no lot batch "
    "г года год в за й возврат возвраты отказы рекламации период партия"
)
_AGED = frozenset(_words("age aged service mis mos tis mob after later old через спустя эксплуатации возраст службы"))
_UNITS = (
    dict.fromkeys(_words("q qtr quarter quarters кв квартал"), "quarters")
    | dict.fromkeys(_words("w ww cw kw неделя"), "weeks")
    | dict.fromkeys(_words("m mth mis mos mob месяц месяца"), "months")
)
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
IN_A_YEAR = {"months": 12, "quarters": 4, "weeks": 52}
# The days of 1982 to 2064, as a spreadsheet numbers them, and the day that it counts from.
_SERIALS, _SERIAL_ZERO = range(30_000, 60_000), date(1899, 12, 30)


class Label(NamedTuple):
    """`kind` is "calendar" for a named month or any period with its year, "date", or "number", which may be an age."""

    kind: str
    unit: str = ""
    number: int = 0
    year: int | None = None
    # It says outright that it is an age, as "3 months in service" does.
    aged: bool = False


@lru_cache(maxsize=4096)
def read_label(text: str) -> Label | None:
    if len(text) > 40:
        return None
    if is_date(text):
        return Label("date")
    parts = [_ROMAN.get(part, part) for part in re.findall(r"[^\W\d_]+|[0-9]+", text.casefold())]
    digits = [part for part in parts if part.isascii() and part.isdigit()]
    words = [part for part in parts if part not in digits and part not in _FILLER]
    if len(words) == 1 and words[0] in MONTH:
        if len(digits) > 1 or (digits and len(digits[0]) not in (2, 4)):
            return None
        return Label("calendar", "months", MONTH[words[0]], _year(digits[0]) if digits else None)
    units = {_UNITS.get(word) or known_unit(word) for word in words if word in _UNITS or word not in _AGED}
    if "" in units or len(units) > 1 or text.startswith("-"):
        return None
    unit = units.pop() if units else ""
    if len(digits) == 2:
        return _of_two_numbers(text, unit, *digits)
    if len(digits) != 1:
        return None
    if re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", digits[0]):
        return Label("calendar", unit or "months", int(digits[0][4:]), int(digits[0][:4]))
    if not unit and int(digits[0]) in _SERIALS:
        return Label("date", number=int(digits[0]))
    return Label("number", unit, int(digits[0]), aged=not _AGED.isdisjoint(words)) if len(digits[0]) < 10 else None


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < PIVOT_YEAR else 1900)


def _of_two_numbers(text: str, unit: str, first: str, second: str) -> Label | None:
    """A period and its year, either way round, or a span of ages such as 2-3."""
    if int(second) == int(first) + 1 and len(second) < 4 and re.search(r"\d ?[-–] ?\d", text):
        return Label("number", unit, int(second), aged=True)
    if len(first) == 4 or re.match(r"(?i)(fy|cy)? ?\d\d[ -]?[a-z]", text):
        first, second = second, first
    dated = re.fullmatch(r"(19|20)\d\d", second) or (len(second) == 2 and (unit or re.fullmatch(r"\d\d[./]\d\d", text)))
    unit = unit or "months"
    if dated and unit in IN_A_YEAR and 1 <= int(first) <= IN_A_YEAR[unit] + (unit == "weeks"):
        return Label("calendar", unit, int(first), _year(second))
    return None


def day_of(label: Label, days_since_1970: float) -> date:
    """The day of a date's label. A spreadsheet's number for it is in the label itself."""
    return _SERIAL_ZERO + timedelta(label.number) if label.number else EPOCH + timedelta(days_since_1970 // 1)


def spacing(days: Sequence[date]) -> str:
    """The unit by which dates usually follow one another."""
    gaps = sorted((later - earlier).days for earlier, later in pairwise(sorted(set(days))))
    usual = gaps[(len(gaps) - 1) // 2] if gaps else 30
    least_days = (("years", 300), ("quarters", 80), ("months", 20), ("weeks", 5), ("days", 0))
    return next(unit for unit, least in least_days if usual >= least)


def period_of(day: date, unit: str) -> Label:
    if unit in ("months", "quarters"):
        return Label("calendar", unit, day.month if unit == "months" else (day.month + 2) // 3, day.year)
    if unit == "weeks":
        return Label("calendar", unit, day.isocalendar().week, day.isocalendar().year)
    return Label("calendar", unit, day.year if unit == "years" else day.toordinal(), 0)


class Timeline(NamedTuple):
    """Periods as whole `steps` along one line. Without their years, only the steps between them mean anything."""

    unit: str
    steps: tuple[int, ...]
    dated: bool
    # The earliest period's own number, and how many periods pass before the numbers start again (0 for never).
    phase: int
    cycle: int

    def after(self, other: "Timeline") -> int:
        """How many periods this line starts after another. Without years, it is the shortest way round."""
        if self.dated and other.dated:
            return min(self.steps) - min(other.steps)
        return _nearest(self.phase - other.phase, self.cycle or other.cycle)

    def name(self, step: int) -> str:
        """Empty unless the periods are months or quarters of the calendar."""
        if self.unit not in ("months", "quarters") or not self.cycle:
            return ""
        year, place = divmod(step - 1, self.cycle)
        name = MONTH_NAMES[place][:3] if self.unit == "months" else f"Q{place + 1}"
        return f"{name} {year}" if self.dated else name


def _nearest(difference: int, cycle: int) -> int:
    back = (cycle - 1) // 2
    return (difference + back) % cycle - back if cycle else difference


def timeline(labels: Sequence[Label]) -> Timeline:
    """The timeline of labels that share one unit. None may be a date."""
    unit, numbers = next((label.unit for label in labels if label.unit), ""), [label.number for label in labels]
    dated, cycle = all(label.year is not None for label in labels), IN_A_YEAR.get(unit, 0)
    if dated:
        steps = [_dated_step(label) for label in labels]
    else:
        if labels[0].kind == "number":
            # Plain numbers start again only where they are seen to, as in 11, 12, 1.
            turns = [a for a, b in pairwise(numbers) if b == 1 and a == max(numbers) and a in (4, 12, 52, 53)]
            cycle = turns[0] if turns else cycle if unit != "months" and max(numbers) <= cycle else 0
            if not unit and all(1950 < number < 2100 for number in numbers):
                unit = "years"
        steps = numbers[:1]
        for before, number in pairwise(numbers):
            steps.append(steps[-1] + _nearest(number - before, cycle))
    return Timeline(unit, tuple(steps), dated, numbers[steps.index(min(steps))], cycle)


def _dated_step(label: Label) -> int:
    year = label.year or 0
    if label.unit == "weeks":
        return date.fromisocalendar(min(max(year, 1), 9998), 1, 1).toordinal() // 7 + label.number
    return year * IN_A_YEAR.get(label.unit, 0) + label.number
