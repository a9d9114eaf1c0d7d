"""Tells a duration from a date. Excel stores both as a count of days, and only the number format differs."""

import re

# A longer count under a format such as h:mm is a timestamp whose day is not shown.
MOST_CLOCK_DAYS = 10_000

_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


def is_elapsed(number_format: str) -> bool:
    """Whether the format counts on past a day, as [h]:mm does."""
    return bool(_ELAPSED.search(number_format))


def is_clock(number_format: str) -> bool:
    """Whether the format shows a time and no day, as h:mm does."""
    codes = set(_LITERALS.sub("", number_format).lower())
    return bool(codes & {"h", "s"}) and not codes & {"d", "y"}
