"""The names of units of life, and the factors between them."""

from functools import lru_cache

# The plain name, its short form, its length in hours if it is a time, and its other spellings.
_UNITS = (
    ("milliseconds", "ms", 1 / 3.6e6, "msec millisecond мс"),
    ("seconds", "s", 1 / 3600, "sec secs second с сек секунд секунды"),
    ("minutes", "min", 1 / 60, "mins minute мин минут минуты"),
    ("hours", "h", 1.0, "hr hrs hour ч час часа часов часы"),
    ("days", "d", 24.0, "day сут суток сутки дн дня дней дни день"),
    ("weeks", "wk", 168.0, "wks week нед недель недели"),
    ("months", "mo", 730.0, "month мес месяцев месяцы"),
    ("years", "yr", 8760.0, "y yrs year г год года лет годы"),
    ("cycles", "cyc", None, "cycle цикл цикла циклов циклы"),
    ("km", "km", None, "kilometre kilometres kilometer kilometers км"),
    ("miles", "mi", None, "mile"),
    ("revolutions", "rev", None, "revs об оборотов"),
)
_PLAIN = {spelling: name for name, short, _, others in _UNITS for spelling in (name, short, *others.split())}
_SHORT = {name: short for name, short, _, _ in _UNITS}
_HOURS = {name: hours for name, _, hours, _ in _UNITS}

DEFAULT_UNIT = "hours"


def known_unit(text: str) -> str:
    """The plain name of a unit, or "" if the text is none that we know."""
    return _PLAIN.get(text.strip(" .()[]").casefold(), "")


def short_unit(unit: str) -> str:
    return _SHORT.get(known_unit(unit), unit)


def same_unit(one: str, other: str) -> bool:
    return (known_unit(one) or one.casefold()) == (known_unit(other) or other.casefold())


def converts_exactly(source: str, target: str) -> bool:
    """Whether the factor is fixed. A month is a twelfth of a year, but 730 hours only on average."""
    names = {known_unit(source), known_unit(target)}
    return conversion(source, target) is not None and ("months" not in names or names <= {"months", "years"})


@lru_cache(maxsize=256)
def conversion(source: str, target: str) -> float | None:
    """What to multiply by to go from one unit to another, or None if they do not convert."""
    if same_unit(source, target):
        return 1.0
    first, second = _HOURS.get(known_unit(source)), _HOURS.get(known_unit(target))
    return first / second if first and second else None
