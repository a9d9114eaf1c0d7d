"""A warranty Nevada chart: a row for each lot, with its period, the units shipped, and then the returns by period."""

from dataclasses import dataclass, replace

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.core.errors import InputError
from reltui.core.fleet.forecast_fleet import Fleet, fleet_of, under_warranty
from reltui.core.life.data import life_data
from reltui.reading.fleet.nevada_ages import Ages, RawChart, find_ages
from reltui.reading.fleet.nevada_turned import read_turned
from reltui.reading.fleet.nevada_warranty import stopping_age
from reltui.reading.options import ReadOptions, quoted
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.common import COUNTS
from reltui.reading.roles.layout import ALLOWED, RULED_OUT, SETTLED, Column, Given, Layout, Layouts, Role
from reltui.reading.roles.reader import read
from reltui.reading.roles.records import Doubt, Records
from reltui.reading.table.headers import NAMED, WHOLE
from reltui.reading.table.nevada_header import are_periods, is_turned, names_a_lot, period_columns, shipping_score
from reltui.reading.table.summaries import is_total, starts_as_summary
from reltui.reading.table.table import Table
from reltui.reading.typed.periods import read_label

RETURNS = ("within", "end")
MOST_LOTS, MOST_PERIODS = 2000, 500
# Returns that change this many times, and never fall, are likely to be running totals.
_MANY_RISES = 6
# These say that nothing was shipped. Any other mark, such as n/a, says that the number is not known.
_NO_SHIPMENT = (*values.DASHES, "none")


def _before_the_periods(given: Given) -> list[Column]:
    first = period_columns(given.columns[0].table.headers)[0]
    return [column for column in given.columns if column.index < first and column not in given.values()]


def _signs_of_lots(column: Column) -> tuple[bool, bool, bool]:
    dated = are_periods(column.cells) and (column.kind != "number" or not shipping_score(column.heading))
    return dated, names_a_lot(column.heading), column.kind != "number"


def _weigh_shipped(column: Column, found: float, given: Given) -> float:
    if (score := shipping_score(column.heading)) and not column.header.unrelated:
        return WHOLE + score
    if column not in _before_the_periods(given) or any(_signs_of_lots(column)[:2]):
        return RULED_OUT
    return SETTLED if column.header.unrelated else max(found, ALLOWED)


def _weigh_lot(column: Column, found: float, given: Given) -> float:
    leading = _before_the_periods(given)
    if column is max(leading, key=_signs_of_lots, default=None):
        return NAMED
    return ALLOWED if column in leading and _signs_of_lots(column)[0] else RULED_OUT


def _follows_the_periods(column: Column, given: Given) -> bool:
    """Whether it comes next, and is not their total."""
    periods = period_columns(column.table.headers)
    if column.index != periods[-1] + 1 or is_total(column.heading):
        return False
    total = np.nansum([column.table.columns[index].values for index in periods], axis=0)
    return not (column.values == total)[total > 0].all()


_SHIPPED = Role("shipped", "the number of units shipped", ("count", "at_risk"), weigh=_weigh_shipped, gaps=True)
_LOT = Role(
    "lot", "the period of each lot", (), ("text", "date", "number", "interval"), weigh=_weigh_lot, is_label=True
)
_LAST_RETURNS = Role("returns", "the returns of one more period", could_be=COUNTS, rule=_follows_the_periods)
CHART_ROLES = (_SHIPPED, _LOT, _LAST_RETURNS)


@dataclass(frozen=True, eq=False)
class Chart:
    shipped: Array
    returns: Array
    ages: Ages
    # The age at which the returns all stop, as at the end of a warranty.
    stops_at: int | None

    def fleet(self, returns: str, warranty: float | None = None) -> Fleet:
        """A return in a lot's j-th period failed "within" the ages j − 1 to j, or at the "end", j."""
        period, now = self.ages.period, self.ages.now
        entry = np.maximum(period.min(axis=1) - 1, 0)
        observed_to = np.maximum(np.minimum(now, period.max(axis=1)), entry)
        survivors, returned = self.shipped - self.returns.sum(axis=1), self.returns > 0
        # Returns of one age and one entry age are one row, whichever lots they are of.
        pairs = np.stack([period[returned], entry[np.nonzero(returned)[0]]])
        (age, entered), places = np.unique(pairs, axis=1, return_inverse=True)
        # For a lot, the period in which the warranty runs out ends with it.
        end = np.minimum(age, np.where(age - 1 < warranty, warranty, np.inf)) if warranty else age
        data = life_data(
            np.append(age - 1 if returns == "within" else end, observed_to),
            end=np.append(end, np.full(len(survivors), np.inf)),
            counts=np.append(np.bincount(places.ravel(), self.returns[returned], len(age)), survivors),
            entry=np.append(entered, entry),
        )
        return under_warranty(fleet_of(data, now.astype(np.float64), survivors), warranty)

    def coming(self, periods: int) -> list[str]:
        """The names of the next periods, if the chart's are months or quarters of the calendar."""
        calendar, last = self.ages.calendar, self.ages.last_step
        names = [calendar.name(last + step) for step in range(1, periods + 1)] if calendar else []
        return names if all(names) else []


def read_chart(table: Table, options: ReadOptions) -> Records[Chart]:
    return read_turned(table, options, _read_upright) if is_turned(table) else _read_upright(table, options)


def with_warranty_in_doubt(records: Records[Chart]) -> Records[Chart]:
    """For a chart that is read with no warranty."""
    if (age := records.data.stops_at) is None:
        return records
    account = records.account
    effect = f"all returns stop at the age of {age}, so give that as the Warranty if it ends there"
    doubt = Doubt(max(account.roles.values()), "warranty", str(age), effect, "warranty")
    return replace(records, account=replace(account, doubts=(*account.doubts, doubt)))


def _read_upright(table: Table, options: ReadOptions) -> Records[Chart]:
    periods = {f"returns_{place}": index for place, index in enumerate(period_columns(table.headers), 1)}
    if not periods:
        raise InputError(
            f"{table.prefix}a Nevada chart has the lots and the units shipped first, and then two or more columns that "
            "are headed by dates, by numbers, or by months in English or Russian"
        )
    if len(table) > MOST_LOTS or len(periods) > MOST_PERIODS:
        raise InputError(f"{table.prefix}a Nevada chart may have up to {MOST_LOTS:,} lots and {MOST_PERIODS} periods")
    if options.failed or options.as_of:
        raise InputError(f"{table.prefix}{'--failed' if options.failed else '--as-of'} has no use in a Nevada chart")
    layout = Layout((_SHIPPED,), (_LOT, _LAST_RETURNS))
    return read(table, options, Layouts([layout], judges_rows=True, fixed=periods), _chart)


def _chart(columns: Columns) -> Chart:
    periods = sorted((role for role in columns if role.startswith("returns")), key=lambda role: role == "returns")
    _keep_the_lots(columns, periods)
    _refuse_unknown_shipments(columns)
    shipped, *cells = (values.counts(columns, role, np.nan) for role in ("shipped", *periods))
    chart = RawChart(columns, periods, np.stack(cells, axis=1))
    columns.refuse_first(
        np.isnan(shipped) & chart.returns.any(axis=1), "shipped", "the lot has returns, but this is blank"
    )
    _refuse_excess(chart, shipped := np.nan_to_num(shipped))
    ages = find_ages(chart)
    _note_oddities(chart, ages)
    columns.unit, units, returns = ages.unit, shipped.sum(), chart.returns.sum()
    columns.figures = {
        "the units shipped are {}": units,
        "the returns are {}": returns,
        "the lots' ages add up to {}": float(ages.now.sum()),
    }
    columns.summary = [
        f"A Nevada chart of {len(shipped):,} lots: {units:,.0f} units shipped, and {returns:,.0f} returned."
    ]
    return Chart(shipped, chart.returns, ages, stopping_age(shipped, chart.returns, chart.filled, ages))


def _keep_the_lots(columns: Columns, periods: list[str]) -> None:
    def leave_out(rows: Mask, reason: str, doubtful: bool = False) -> None:
        if (rows := rows & ~columns.options.rows(columns.table.lines, "keep")).all():
            raise InputError(f"{columns.table.prefix}no lot has any units shipped")
        columns.leave_out(rows, reason, doubtful)

    def returns() -> Array:
        return np.nan_to_num(np.stack([columns[role].values for role in periods], axis=1))

    leave_out(columns["shipped"].cells.equal_to(columns["shipped"].heading.casefold() or "\n"), "the header again")
    labels = list(zip(*columns.table.columns[: columns[periods[0]].index], strict=True))
    summaries = np.array([any(map(starts_as_summary, row)) for row in labels])
    if named := not ("lot" in columns and are_periods(columns["lot"].cells)):
        # "Beta" or "Standard" may name a lot. Statistics come last.
        summaries = np.logical_and.accumulate(summaries[::-1])[::-1] | [any(map(is_total, row)) for row in labels]
    leave_out(summaries, "a total or a statistic", doubtful=named)
    none_shipped = (columns["shipped"].values == 0) | _is_empty(columns["shipped"])
    leave_out(none_shipped & ~returns().any(axis=1), "no units and no returns")
    *above, last = returns()
    has_period = "lot" in columns and read_label(columns["lot"].cells[-1])
    if len(above) > 1 and not has_period and last.any() and np.array_equal(last, sum(above)):
        leave_out(np.arange(len(above) + 1) == len(above), "the sum of the rows above", doubtful="lot" not in columns)


def _is_empty(shipped: Column) -> Mask:
    return np.array([cell.casefold() in _NO_SHIPMENT for cell in shipped.cells])


def _refuse_unknown_shipments(columns: Columns) -> None:
    shipped = columns["shipped"]
    if (unknown := (shipped.blank | shipped.cells.are("text")) & ~_is_empty(shipped)).any():
        row = int(np.argmax(unknown))
        problem = f"{quoted(shipped.cells[row])} does not say how many were shipped: give the number, or 0 for none"
        raise columns.error(row, "shipped", problem)


def _refuse_excess(chart: RawChart, shipped: Array) -> None:
    so_far = np.cumsum(chart.returns, axis=1)
    if (excess := so_far > shipped[:, None]).any():
        row, column = np.argwhere(excess)[0].tolist()
        problem = f"this brings the lot's returns to {so_far[row, column]:.0f}"
        raise chart.columns.error(row, chart.periods[column], f"{problem}, more than the {shipped[row]:.0f} shipped")


def _note_oddities(chart: RawChart, ages: Ages) -> None:
    in_service = (ages.period >= 1) & (ages.period <= ages.now[:, None])
    if (in_service & ~chart.filled).any():
        chart.columns.notes.append("A blank in a period when the lot was in service was read as no returns.")
    if (ages.now < 0).any():
        chart.columns.notes.append("Lots shipped after the chart's last period join the forecast when they ship.")
    steps = np.diff(chart.returns, axis=1)[in_service[:, 1:] & in_service[:, :-1]]
    if np.count_nonzero(steps) >= _MANY_RISES and steps.min() >= 0:
        chart.columns.warn(
            "No lot's returns ever fall: check that they are not running totals. Each was read as one period's own."
        )
