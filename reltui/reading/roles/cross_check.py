"""Two dates beside a duration give its unit, or disagree with it."""

from itertools import combinations

import numpy as np

from reltui.core.checks import Array
from reltui.reading.roles.columns import Columns
from reltui.reading.typed.units import conversion

_UNITS = ("hours", "minutes", "days", "seconds", "weeks", "months", "years")
# So many columns are compared, and this share of the rows must agree, to within a rounding and this error.
_COLUMNS, _MOSTLY, _ERROR = 6, 0.8, 0.02


def day_orders(columns: Columns) -> list[int]:
    """The rows of `Cells.days` that may be meant."""
    return [row for row, order in enumerate(("dmy", "mdy")) if columns.options.dates in ("", order)]


def check_against_dates(columns: Columns, durations: Array, in_service: bool = False) -> None:
    """A time `in_service` may be only a part of the calendar's, so there dates disprove no unit that is named."""
    dated = columns.unused("date")[:_COLUMNS]
    for order in day_orders(columns):
        for one, other in combinations(dated, 2):
            days = np.abs(one.cells.days[order] - other.cells.days[order])
            if not (unit := unit_between(days, durations, columns.unit)):
                continue
            both = f"{one.label} and {other.label}"
            if columns.unit not in ("", unit) and not in_service and not columns.options.confirm:
                problem = f"this is said to be in {columns.unit}, but {both} show it to be in {unit}"
                raise columns.error(0, "time", f"{problem}. Correct its header, or give --confirm")
            if not columns.unit:
                columns.unit = unit
                columns.notes.append(f"The times are in {unit}, as {both} show.")
            if columns.unit == unit and not (one.blank | other.blank).any():
                columns.set_aside |= dict.fromkeys((one.index, other.index), "agrees with the time")
            return


def unit_between(days: Array, durations: Array, likeliest: str) -> str:
    """The unit in which the durations are these numbers of days, if there is one."""
    known = (days > 0) & (durations > 0)
    if known.sum() < 2:
        return ""
    rounding = 1.0 if (durations % 1 == 0).all() else 0.1
    for unit in sorted(_UNITS, key=lambda unit: unit != likeliest):
        spans = days[known] * (conversion("days", unit) or 0.0)
        near = np.abs(spans - durations[known]) <= _ERROR * spans + np.minimum(rounding, spans / 4)
        if near.mean() >= _MOSTLY:
            return unit
    return ""
