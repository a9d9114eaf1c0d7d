"""From a Nevada chart's labels and the shape of its triangle to the age of each lot in each column."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices, Mask
from reltui.core.errors import InputError
from reltui.reading.options import Question, quoted
from reltui.reading.roles.columns import Columns
from reltui.reading.table.column import Cells
from reltui.reading.typed.dates import proven_order, read_date
from reltui.reading.typed.periods import Label, Timeline, day_of, period_of, read_label, spacing, timeline

_UNITS = ("days", "weeks", "months", "quarters", "years")
# Shares of filled cells: how far the two corners must differ to show a chart's kind, and what makes a column full.
_CLEARLY_FULLER, _MOSTLY_FILLED = 0.5, 0.8
# In a chart by age, the last period is the one at which this share of the lots' rows stop.
_MOST_LOTS_AGREE = 0.6
# Lots whose numbers spread over this many times their count have serial numbers, and not periods.
_SERIAL_SPREAD = 3
# With this many returns in an average period, a last period with none is worth a warning.
_RETURNS_EXPECTED = 3
_READINGS = (
    ("calendar", "Periods of the calendar: a later lot starts in a later column"),
    ("age", "Periods in service: every lot starts in the first column"),
)


class RawChart:
    """A chart's cells, with a row for each lot and a column for each of the roles in `periods`. A blank is NaN."""

    def __init__(self, columns: Columns, periods: list[str], cells: Array) -> None:
        self.columns, self.periods, self.source = columns, periods, columns.table.prefix
        self.returns, self.filled = np.nan_to_num(cells), ~np.isnan(cells)
        self.lots = list(columns["lot"].cells) if "lot" in columns else [""] * len(cells)
        self.headers = [columns[role].heading for role in periods if role != "returns"]

    def refuse_first(self, wrong: Mask, problem: str) -> None:
        if wrong.any():
            row, column = np.argwhere(wrong)[0].tolist()
            raise self.columns.error(row, self.periods[column], problem)


class Ages(NamedTuple):
    """`period` is the lot's period of service in each cell, from 1. `now` is each lot's age when the chart ends."""

    period: Indices
    now: Indices
    unit: str
    # The calendar, and its last step that has passed.
    calendar: Timeline | None = None
    last_step: int = 0


def find_ages(chart: RawChart) -> Ages:
    (headers, lots), options = _labels(chart), chart.columns.options
    columns = timeline(headers)
    _refuse_gaps(chart, columns)
    if "returns" in chart.columns:
        # Its header names no period, so it is the next one.
        columns = columns._replace(steps=(*columns.steps, 2 * columns.steps[-1] - columns.steps[-2]))
    shipping = timeline(lots) if lots else None
    if shipping and lots[0].kind == "number" and _are_serial_numbers(shipping):
        shipping = None
    shipped_at = np.array(shipping.steps) - min(shipping.steps) if shipping else np.arange(len(chart.lots))
    place = np.array(columns.steps) - min(columns.steps)
    unit = columns.unit or (shipping.unit if shipping else "") or "periods"
    counts_from_start = headers[0].kind == "number" and columns.phase <= 1
    lead = _lead(chart, columns, shipping, counts_from_start, place, shipped_at)
    since = lead + place - shipped_at[:, None]
    if options.chart == "age" and not counts_from_start:
        raise InputError(f"{chart.source}--chart age needs columns that are numbered from 0 or 1")
    if counts_from_start and (options.chart or _kind(chart, headers, since < min(lead, 1), place, shipped_at)) == "age":
        return _by_age(chart, place + columns.phase, shipped_at if shipping else None, unit)
    if shipping is None:
        chart.columns.warn("The lots were taken to be shipped one period apart, in the order of the rows.")
    ages = _by_calendar(chart, since, place, lead, unit)
    if counts_from_start and columns.unit != "quarters":
        return ages
    return ages._replace(calendar=columns, last_step=min(columns.steps) + ages.last_step)


def _labels(chart: RawChart) -> tuple[list[Label], list[Label]]:
    """The columns' periods and the lots', in one unit. Lots that have only names have none."""
    headers = [label for label in map(read_label, chart.headers) if label]
    named = list(map(read_label, chart.lots))
    lots = [label for label in named if label]
    if 2 * len(lots) <= len(named):
        lots = []
    else:
        usual = Counter(label.kind == "number" for label in lots).most_common(1)[0][0]
        for row, label in enumerate(named):
            if label is None or (label.kind == "number") != usual:
                problem = (
                    f"{quoted(chart.lots[row])} is not a period that reltui knows" if chart.lots[row] else "it is blank"
                )
                raise chart.columns.error(row, "lot", f"{problem}, but the other lots have periods")
    days = _days(chart, [*headers, *lots], chart.columns.options.dates)
    unit = headers[0].unit
    if headers[0].kind == "date":
        unit = spacing([days[text] for text in chart.headers])
        headers = [period_of(days[text], unit) for text in chart.headers]
    unit = unit or next((label.unit for label in lots if label.unit), "")
    unit = unit or spacing([days[text] for text in chart.lots if text in days])
    for row, label in enumerate(lots):
        if label.kind == "date":
            lots[row] = period_of(days[chart.lots[row]], unit if unit in _UNITS else "days")
        elif label.kind == "calendar" and (label.unit, unit) == ("months", "quarters"):
            lots[row] = label._replace(unit=unit, number=(label.number + 2) // 3)
        if lots[row].unit not in ("", unit):
            problem = f"the lot is named in {lots[row].unit}, but the returns are counted in {unit}: use one kind"
            raise chart.columns.error(row, "lot", problem)
    return headers, lots


def _days(chart: RawChart, labels: Sequence[Label], order: str) -> dict[str, date]:
    """The day of each label that is a date. 01/07, 01/08 are taken for months rather than for days of January."""
    dates = {
        text: label for text, label in zip([*chart.headers, *chart.lots], labels, strict=False) if label.kind == "date"
    }

    def read(order: str) -> dict[str, date]:
        try:
            return {text: day_of(label, 0 if label.number else read_date(text, order)) for text, label in dates.items()}
        except InputError as error:
            raise InputError(f"{chart.source}{error}") from None

    if (order := order or proven_order(Cells.of(list(dates)).days)) != "either":
        return read(order)
    order = max(("dmy", "mdy"), key=lambda order: _UNITS.index(spacing(list(read(order).values()))))
    first = "day" if order == "dmy" else "month"
    chart.columns.warn(f"Dates were read with the {first} first. If that is wrong, give --dates.")
    return read(order)


def _refuse_gaps(chart: RawChart, columns: Timeline) -> None:
    order = np.argsort(columns.steps, kind="stable")
    for before, after, gap in zip(order, order[1:], np.diff(np.sort(columns.steps)), strict=False):
        pair = f"{quoted(chart.headers[before])} and {quoted(chart.headers[after])}"
        if gap == 0:
            raise InputError(f"{chart.source}the columns {pair} are one period: add them together")
        if gap > 1:
            raise InputError(
                f"{chart.source}there is no column for the period between {pair}: add it, with its returns"
            )


def _are_serial_numbers(lots: Timeline) -> bool:
    return not lots.unit and max(lots.steps) - min(lots.steps) > _SERIAL_SPREAD * len(lots.steps)


def _lead(
    chart: RawChart,
    columns: Timeline,
    lots: Timeline | None,
    counts_from_start: bool,
    place: Indices,
    shipped_at: Indices,
) -> int:
    """How many periods the first column comes after the first lot, if the columns are of the calendar."""
    lead = columns.after(lots) if lots else 1
    if counts_from_start:
        # Columns 1, 2, 3 are numbered as the lots are only if the first lot's row is blank before its own period.
        waits = not chart.filled[np.ix_(shipped_at == 0, place < -lead)].any()
        return lead if lead <= 0 and waits else columns.phase
    if lots and not lots.unit and (columns.unit or abs(lead) > len(place)) and lead not in (0, 1):
        chart.columns.warn("The first column was taken for the first lot's first period in service.")
        return 1
    return lead


def _kind(chart: RawChart, headers: Sequence[Label], unshipped: Mask, place: Indices, shipped_at: Indices) -> str:
    """A chart by the calendar has nothing in its `unshipped` corner, and one by age nothing in its future one."""
    if any(label.aged for label in headers):
        return "age"
    future = place + shipped_at[:, None] > place.max()
    if not unshipped.any() or not future.any():
        return "calendar"
    filled_before, filled_in_future = chart.filled[unshipped].mean(), chart.filled[future].mean()
    if abs(filled_before - filled_in_future) > _CLEARLY_FULLER:
        return "age" if filled_before > filled_in_future else "calendar"
    if chart.returns[unshipped].any() != chart.returns[future].any():
        return "age" if chart.returns[unshipped].any() else "calendar"
    youngest = chart.filled[np.argmax(shipped_at)]
    if chart.filled[:, np.argmin(place)].mean() > _MOSTLY_FILLED and not youngest[np.argmax(place)]:
        return "age"
    doubt = f"the columns from {quoted(chart.headers[0])} on could be periods of the calendar, or periods in service."
    raise Question(f"{chart.source}{doubt}", "chart", _READINGS)


def _by_calendar(chart: RawChart, since: Indices, place: Indices, lead: int, unit: str) -> Ages:
    """`since` is the number of periods from the lot's to the column's."""
    returned = chart.returns > 0
    chart.refuse_first(returned & (since < 0), "this is a return before the lot was shipped")
    if lead == 1:
        chart.refuse_first(
            returned & (since == 0),
            "this is a return before the lot's first period in service. If returns do count from the period of "
            "shipping, add a column for the first lot's own period",
        )
    # Zeros on the diagonal, with blanks under it, are counts and not padding.
    counted = lead <= 0 and (since < 0).any() and not chart.filled[since < 0].any() and chart.filled[since == 0].any()
    if counted or returned[since == 0].any():
        since = since + 1
        chart.columns.notes.append(
            "Returns start in the period of shipping, so that is each lot's first period in service."
        )
    passed = place[chart.filled.any(axis=0)]
    last = int(passed.max() if passed.size else place.max())
    header = quoted(chart.columns[chart.periods[int(np.argmax(place == last))]].heading)
    if last < place.max():
        chart.columns.warn(f"The blank columns after {header} were taken for periods to come. If not, fill in 0.")
    elif not returned[:, place == last].any() and chart.returns.sum() > _RETURNS_EXPECTED * len(place):
        chart.columns.warn(f"{header} has no returns, and was taken to have passed. If not, leave its column blank.")
    if lead > 1:
        chart.columns.warn(
            "Some lots were in service before the first column. They are taken to have had no returns until then, "
            "and those periods are left out of the fit."
        )
    return Ages(since, since[:, int(np.argmax(place == last))], unit, last_step=last)


def _by_age(chart: RawChart, age: Indices, shipped_at: Indices | None, unit: str) -> Ages:
    chart.columns.notes.append("The columns were read as periods in service, not as periods of the calendar.")
    if chart.returns[:, age == 0].any():
        age = age + 1
        chart.columns.notes.append("Column 0 has returns, so it is each lot's first period in service.")
    period = np.broadcast_to(age, chart.returns.shape)
    reached = (period * chart.filled).max(axis=1)
    if shipped_at is None:
        chart.columns.warn("Each lot's age was taken from its last filled cell, since the lots have no dates.")
        return Ages(period, reached, unit)
    ends = (shipped_at + reached)[(reached > 0) & (reached < age.max())]
    usual, agreeing = Counter(ends.tolist()).most_common(1)[0] if ends.size else (0, 0)
    if agreeing >= max(3, _MOST_LOTS_AGREE * len(ends)):
        end = usual
    elif ends.size:
        end = (shipped_at + reached)[reached > 0].max()
    else:
        # Zeros fill the rows, and only the returns show how far the lots have come.
        last_return = (period * (chart.returns > 0)).max(axis=1)
        end = (shipped_at + last_return)[last_return > 0].max(initial=age.max())
        if (end - shipped_at < reached).any():
            chart.columns.warn(
                f"The oldest lot was taken to be {end} {unit} old, and each later lot younger. "
                "The zeros beyond those ages were not counted: leave such cells blank, to be sure."
            )
    now = end - shipped_at
    chart.refuse_first((chart.returns > 0) & (period > now[:, None]), "by the other lots, this one is not yet so old")
    if now.max() > age.max():
        chart.columns.notes.append(f"Some lots are older than the last column, {age.max()} {unit}.")
    return Ages(period, now, unit)
