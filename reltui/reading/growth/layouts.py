"""The layouts of software test records."""

import numpy as np

from reltui.reading.roles.common import (
    COUNTS,
    CUMULATIVE_FAILURES,
    END,
    FAILURES,
    INTERVAL,
    START,
    TIME,
    TIMES,
    is_totalled,
)
from reltui.reading.roles.layout import ALLOWED, LIKELY, RULED_OUT, Column, Given, Layout, Layouts, Role
from reltui.reading.roles.log_detection import SYSTEM
from reltui.reading.roles.status_column import STATUS
from reltui.reading.table.headers import PARTIAL, WHOLE
from reltui.reading.table.status_words import WORDS, are_flags, key_of, state_of

_EVENT = ("means_failed", "means_suspended")
_TIMED = ("between", "cumulative", "time", "period", "end")
# A last cell marks the end of testing only if it differs from this many cells before it.
_RECENT = 50
# Equal periods differ only by a float's rounding, which is below this share of their length.
_SPACING_TOLERANCE = 1e-9


def _are_periods(given: Given) -> bool:
    """Whether the times that have been given are equally spaced."""
    steps = np.diff(given.first.values)
    return len(steps) > 1 and bool(np.allclose(steps, steps[0], rtol=_SPACING_TOLERANCE, atol=0))


def _are_numbered(given: Given) -> bool:
    """Weeks 1, 2, 3 are no failure times, so unless some hours of testing are, another column counts the failures."""
    time = given.first
    hours = [
        other for other in given.beside(time, "time", "between", "cumulative") if other.header.name != "cumulative"
    ]
    return time.header.means("period") and time.is_row_number and not hours


def _weigh_failures(column: Column, found: float, given: Given) -> float:
    header, numbers = column.header, column.values
    if found >= WHOLE or (header.means("count") and header.name not in ("n", "number")):
        # A tracker's numbers for its bugs rise, and start too high for a running total.
        rising = len(numbers) > 2 and (np.diff(numbers) > 0).all() and numbers[0] > numbers[-1] - numbers[0]
        timed = given.first.kind == "number"
        names_them = timed and (column.is_row_number or (header.means("one_failure") and rising))
        flags = header.means("means_failed") and are_flags(column.codes) and not given.beside(column, "indicator")
        return RULED_OUT if (names_them or flags) and not _are_periods(given) else max(found, WHOLE)
    hinted = found == PARTIAL and not header.unit
    if found >= ALLOWED and _are_numbered(given):
        return WHOLE if hinted else LIKELY
    return LIKELY if hinted and "time" in given and given["time"].header.means("time") else found


def _weigh_running_total(column: Column, found: float, given: Given) -> float:
    if found >= WHOLE or found == RULED_OUT:
        return RULED_OUT if column.is_row_number and not _are_periods(given) else found
    if _are_numbered(given) and (column.header.name == "cumulative" or found >= ALLOWED):
        return WHOLE if column.header.name == "cumulative" else LIKELY
    counted = _weigh_failures(column, column.header.fit("failures"), given) >= WHOLE
    steady_rise = counted and len(column.values) > 3 and len(np.unique(column.values)) > 2
    if steady_rise and not given.beside(column, "cumulative_failures"):
        return LIKELY
    return found


def marks_the_end(column: Column) -> bool:
    """Whether a column's last cell, and none just before it, says that testing stopped with no failure."""
    last, before = column.cells[-1], column.cells[-_RECENT:-1]
    if column.header.means("side") or last in before or key_of(last) in ("no", "none", "r", "c", "s"):
        return False
    if key_of(last) in WORDS["end"] or state_of(last) == "suspended":
        return True
    # "Passed" or "Active" may as well be said of a bug's fix.
    return state_of(last) == "ambiguous" and (column.header.means(*_EVENT) or not any(before))


def names_each_event(column: Column, failed: str) -> bool:
    """`failed` is the option of that name."""
    codes = column.codes
    return column.header.means(*_EVENT) and (
        are_flags(codes) or "failed" in map(state_of, codes) or bool(codes and failed)
    )


def _weigh_event(column: Column, found: float, given: Given) -> float:
    if names_each_event(column, given.options.failed):
        return WHOLE + 0.5
    return WHOLE if marks_the_end(column) or key_of(column.cells[0]) in WORDS["start"] else found


def _weigh_calendar(column: Column, found: float, given: Given) -> float:
    """The calendar stands for the time of testing only where nothing else does."""
    if given.beside(column, *_TIMED):
        return RULED_OUT
    return found if column.kind == "date" or len(column.cells.distinct[0]) == len(column.cells) else RULED_OUT


_TIME = TIME._replace(known_as=("time", "period"))
_BETWEEN = TIME._replace(name="between", meaning="the time between failures", known_as=("between",))
_CUMULATIVE = TIME._replace(name="cumulative", meaning="the time from the start", known_as=("cumulative",))
_DATE = Role(
    "date", "the date of each failure, or of each period", ("reported",), ("date",), ("dates",), weigh=_weigh_calendar
)
PERIOD_NAMES = Role(
    "time", "the name of each period", ("period",), ("text", "interval"), ("identifiers",), weigh=_weigh_calendar
)
_EVENTS = STATUS._replace(meaning="the event (a failure, a start or an end)", known_as=(), weigh=_weigh_event)
_INDICATOR = Role(
    "indicator",
    "the mark of a failure at a period's end",
    ("indicator",),
    could_be=COUNTS,
    rule=lambda column, given: column.has_only(0, 1),
)
_COUNTED = (
    FAILURES._replace(weigh=_weigh_failures),
    CUMULATIVE_FAILURES._replace(signs=is_totalled, weigh=_weigh_running_total),
)


def layouts(times: str = "") -> Layouts:
    """`times` is the option of that name. A column that no header names is taken for plain times."""
    between, cumulative = (role._replace(could_be=()) for role in (_BETWEEN, _CUMULATIVE))
    each = (cumulative, between) if times == "cumulative" else (between, cumulative)
    ends = [role._replace(could_be=(*TIMES, "row number"), rule=None) for role in (_TIME, cumulative, END, between)]
    periods = [(INTERVAL,), (START, END), *((role,) for role in ends), (_DATE,), (PERIOD_NAMES,)]
    return Layouts(
        [
            *(Layout((role,), (_EVENTS, SYSTEM)) for role in (*each, _TIME)),
            *(Layout((*roles, counted), (_INDICATOR, SYSTEM)) for counted in _COUNTED for roles in periods),
            *(Layout((role, _INDICATOR._replace(could_be=())), (SYSTEM,)) for role in ends),
            Layout((_DATE,), (SYSTEM,)),
        ],
        [("time",), ("time", "failures"), ("time", "failures", "indicator")],
    )


GROWTH_ROLES = layouts().roles
