"""The roles that several kinds of data share."""

import numpy as np

from reltui.reading.roles.layout import RULED_OUT, Column, Given, Role
from reltui.reading.table.headers import NAMED, PARTIAL, WHOLE
from reltui.reading.table.profile import Trait

TIMES: tuple[Trait, ...] = ("measurements", "whole numbers", "durations")
COUNTS: tuple[Trait, ...] = ("whole numbers", "row number")
LABELS: tuple[Trait, ...] = ("text", "whole numbers")


def not_negative(column: Column, given: Given) -> bool:
    return not (column.numbers < 0).any()


def after_the_start(column: Column, given: Given) -> bool:
    """An end of −1 is open. Dates are compared when they are read."""
    start = given.get("start") or given["installed"]
    return column.kind == start.kind and not ((column.values < start.values) & (column.values != -1)).any()


def never_falls(column: Column, given: Given) -> bool:
    return not (np.diff(column.values, prepend=0.0) < 0).any()


def is_totalled(column: Column, given: Given) -> bool:
    """Failures that never fall, under a header such as "Total failed", may be cumulative."""
    return column.header.means("failures") and column.header.totalled and column.values[-1] > column.values[0]


def may_count(column: Column, given: Given) -> bool:
    header = column.header
    hinted = header.counts or header.means("count", "maybe_count", "at_risk") or header.has_word("qty", "quantity")
    return hinted and column.numbers.max() > 1 and not header.unrelated and not header.unit


def _weigh_plain_count(column: Column, found: float, given: Given) -> float:
    """A plain count is that of failures, unless another header speaks of them."""
    hinted = [other for other in given.beside(column, "failures", fit=PARTIAL) if not other.header.unrelated]
    return RULED_OUT if hinted or found < WHOLE else found


def _weigh_interval(column: Column, found: float, given: Given) -> float:
    """Cells like `0 – 100` speak for themselves, unless another column has the times."""
    if found < WHOLE:
        return found if given.beside(column, "time", fit=NAMED) or given.beside(column, "end") else WHOLE
    return found if column.kind == "interval" else RULED_OUT


TIME = Role("time", "the time", ("time",), could_be=TIMES, rule=not_negative)
START = Role("start", "the start", ("start",), could_be=TIMES)
END = Role("end", "the end", ("end",), could_be=TIMES, rule=after_the_start)
INTERVAL = Role("interval", "the interval", ("interval", "time"), ("interval",), ("intervals",), weigh=_weigh_interval)
FAILURES = Role("failures", "the number of failures", ("failures",), could_be=COUNTS, rule=not_negative)
CUMULATIVE_FAILURES = Role(
    "cumulative_failures", "a running total of failures", ("cumulative_failures",), could_be=COUNTS, rule=never_falls
)
COUNT = Role("count", "the number of units in each row", ("count",), could_be=COUNTS, rule=not_negative)
FAILURE_COUNTS = (FAILURES, COUNT._replace(meaning=FAILURES.meaning, weigh=_weigh_plain_count))
