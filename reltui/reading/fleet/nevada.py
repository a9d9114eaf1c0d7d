"""A warranty Nevada chart: a row for each lot, with its period, the units shipped, and then the returns by period."""

from dataclasses import dataclass

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array, Mask
from reltui.core.errors import InputError
from reltui.core.fleet.forecast import Fleet, fleet_of
from reltui.core.life.data import life_data
from reltui.reading.fleet.nevada_ages import Ages, RawChart, find_ages
from reltui.reading.options import PlacedError, Question, ReadOptions, quoted
from reltui.reading.roles.layout import Role
from reltui.reading.roles.records import Account, Records
from reltui.reading.table.column import NO_VALUE
from reltui.reading.table.decimal_mark import find_decimal
from reltui.reading.table.nevada_header import are_periods, names_a_lot, period_columns, shipping_score
from reltui.reading.table.summaries import is_total, starts_as_summary
from reltui.reading.table.table import Table, UnusedRows
from reltui.reading.typed.periods import read_label

CHART_ROLES = (Role("lot", "a chart's lot", ()), Role("shipped", "a chart's units shipped", ()))
RETURNS = ("within", "end")
MOST_LOTS, MOST_PERIODS = 2000, 500
# Returns that change this many times, and never fall, are likely to be running totals.
_MANY_RISES = 10
_NOTHING = NO_VALUE | {"x", "х", "--", "---", "−"}


@dataclass(frozen=True, eq=False)
class Chart:
    shipped: Array
    returns: Array
    ages: Ages

    def fleet(self, returns: str) -> Fleet:
        """A return in a lot's j-th period failed "within" the ages j − 1 to j, or at the "end", j."""
        period, now = self.ages.period, self.ages.now
        entry = np.maximum(period.min(axis=1) - 1, 0)
        observed_to = np.maximum(np.minimum(now, period.max(axis=1)), entry)
        survivors, returned = self.shipped - self.returns.sum(axis=1), self.returns > 0
        # Returns of one age and one entry age are one row, whichever lots they are of.
        pairs = np.stack([period[returned], entry[np.nonzero(returned)[0]]])
        (age, entered), places = np.unique(pairs, axis=1, return_inverse=True)
        data = life_data(
            np.append(age - 1 if returns == "within" else age, observed_to),
            end=np.append(age, np.full(len(survivors), np.inf)),
            counts=np.append(np.bincount(places.ravel(), self.returns[returned], len(age)), survivors),
            entry=np.append(entered, entry),
        )
        return fleet_of(data, now.astype(np.float64), survivors)

    def coming(self, periods: int) -> list[str]:
        """The names of the next periods, if the chart's are months or quarters of the calendar."""
        calendar, last = self.ages.calendar, self.ages.last_step
        names = [calendar.name(last + step) for step in range(1, periods + 1)] if calendar else []
        return names if all(names) else []


def read_chart(table: Table, options: ReadOptions) -> Records[Chart]:
    periods, source = period_columns(table.headers), table.prefix
    if len(table) > MOST_LOTS or len(periods) > MOST_PERIODS:
        raise InputError(f"{source}a Nevada chart may have up to {MOST_LOTS:,} lots and {MOST_PERIODS} periods")
    lot, units = _lot_and_units(table, options, periods)
    kept, unused = _lots(table, options, periods, lot, units)
    rows = np.flatnonzero(kept).tolist()
    if not rows:
        raise InputError(f"{source}no lot has any units shipped")
    shipped = _counts(table, options, units, kept)
    cells = np.stack([_counts(table, options, index, kept) for index in periods], axis=1)

    def error(row: int, column: int, problem: str) -> InputError:
        return _error(table, rows[row], periods[column] if column >= 0 else lot or 0, problem)

    names = [table.columns[lot][row] if lot is not None else "" for row in rows]
    chart = RawChart(
        names, [table.headers[index] for index in periods], np.nan_to_num(cells), ~np.isnan(cells), source, error
    )
    if (blank := np.isnan(shipped) & chart.returns.any(axis=1)).any():
        raise _error(table, rows[int(np.argmax(blank))], units, "the lot has returns, but its number shipped is blank")
    _refuse_excess(chart, shipped := np.nan_to_num(shipped))
    if shipped.sum() > checks.LARGEST_COUNT:
        raise InputError(f"{source}the units shipped add up to over 1e15")
    ages = find_ages(chart, options)
    _note_oddities(chart, ages)
    roles = {"shipped": units} | {f"returns_{place}": index for place, index in enumerate(periods, 1)}
    roles = roles if lot is None else {"lot": lot} | roles
    reasons = ["a total" if is_total(header) else "not a period" for header in table.headers]
    others = {index: reason for index, reason in enumerate(reasons) if index not in roles.values()}
    after = periods[-1] + 1
    if after in others and not is_total(table.headers[after]) and table.columns[after].kind == "number":
        chart.notes.append(f"The column {quoted(table.title(after))} is not a period, and was not counted as returns.")
    account = Account(table.titles, roles, others, kept, (*table.skipped, *unused))
    used = [f"{role} = {table.title(roles[role])}" for role in ("lot", "shipped") if role in roles]
    used.append(f"returns = {chart.headers[0]} to {chart.headers[-1]}")
    said = (f"It is a Nevada chart. Columns used: {', '.join(used)}.", *account.sentences()[1:], *table.notes)
    notes = (*chart.guesses, *table.cautions, *chart.notes, *(str(one) for one in account.unused_rows if one.doubtful))
    return Records(
        Chart(shipped, chart.returns, ages), len(rows), notes, said, ages.unit, account, tuple(chart.guesses)
    )


def _error(table: Table, row: int, column: int, problem: str) -> PlacedError:
    place = f"{table.where(row)}, column {quoted(table.title(column))}"
    return PlacedError(f"{place}: {problem}", int(table.lines[row]), column)


def _lot_and_units(table: Table, options: ReadOptions, periods: list[int]) -> tuple[int | None, int]:
    others = [index for index in range(len(table.headers)) if index not in periods]
    chosen = {}
    for role, name in options.column.items():
        named = [index for index in others if name.casefold() in (table.headers[index].casefold(), str(index + 1))]
        if role not in ("lot", "shipped") or not named:
            columns = ", ".join(map(table.name_of, others))
            raise InputError(f"a Nevada chart has the roles lot and shipped, for one of {columns}", field="column")
        chosen[role] = named[0]

    def as_lot(index: int) -> tuple[bool, bool, bool, int]:
        header, cells = table.headers[index], table.columns[index]
        dated = are_periods(cells) and (cells.kind != "number" or not shipping_score(header))
        return dated, names_a_lot(header), cells.kind != "number", -index

    counts = [index for index in others if table.columns[index].kind == "number" and index != chosen.get("lot")]
    best = max((shipping_score(table.headers[index]) for index in counts), default=0)
    likely = [index for index in counts if shipping_score(table.headers[index]) == best]
    if not best:
        likely = [index for index in likely if index < periods[0] and not any(as_lot(index)[:2])]
    if "shipped" not in chosen and len(likely) != 1:
        choices = [(f"shipped={table.name_of(index)}", table.title(index)) for index in likely or others]
        raise Question(f"{table.source or 'the chart'}: which column has the units shipped?", "column", choices)
    units = chosen["shipped"] if "shipped" in chosen else likely[0]
    leading = [index for index in others if index < periods[0] and index != units]
    return chosen.get("lot", max(leading, key=as_lot, default=None)), units


def _lots(
    table: Table, options: ReadOptions, periods: list[int], lot: int | None, units: int
) -> tuple[Mask, list[UnusedRows]]:
    """Which rows are lots, and why the others are not."""
    kept, kept_by_user = np.ones(len(table), np.bool_), options.rows(table.lines, "keep") & ~table.blank
    unused: list[UnusedRows] = []

    def skip(rows: Mask, reason: str, doubtful: bool = False) -> None:
        if (rows := rows & kept & ~kept_by_user).any():
            kept[rows] = False
            unused.append(UnusedRows(reason, table.lines[rows].tolist(), doubtful))

    skip(table.blank, "blank")
    skip(options.rows(table.lines, "skip"), "as you asked")
    skip(table.columns[units].equal_to(table.headers[units].casefold() or "\n"), "the header again")
    for cells in table.columns[: periods[0]]:
        skip(np.array([starts_as_summary(text) for text in cells]), "a total or a statistic")
    shipped = table.columns[units]
    no_units = (shipped.values == 0) | shipped.where(lambda form: form.shape.casefold() in _NOTHING)
    returns = np.nan_to_num(np.stack([table.columns[index].values for index in periods], axis=1))
    names = list(table.columns[lot]) if lot is not None else [""] * len(table)
    has_period = np.array([read_label(name) is not None for name in names])
    empty_lot = no_units & ~returns.any(axis=1)
    if has_period.any():
        skip(empty_lot & has_period, "nothing was shipped")
    skip(empty_lot, "no units and no returns")
    if kept.sum() > 2 and not has_period[last := int(np.flatnonzero(kept)[-1])]:
        above = kept & (np.arange(len(table)) < last)
        if returns[last].any() and np.array_equal(returns[last], returns[above].sum(axis=0)):
            could_be_a_lot = not no_units[last] and lot is None
            skip(np.arange(len(table)) == last, "the sum of the rows above", doubtful=could_be_a_lot)
    return kept, unused


def _counts(table: Table, options: ReadOptions, column: int, kept: Mask) -> Array:
    """The lots' whole numbers in one column, with NaN for a blank or a dash."""
    cells = table.columns[column]
    values = cells.values
    if any(form.ambiguous_mark for form in cells.forms):
        decimal = options.decimal or find_decimal(cells, table, whole=True)
        grouped = cells.where(lambda form: form.ambiguous_mark not in ("", decimal))
        values = np.where(grouped, np.round(1000 * values), values)
    empty = cells.where(lambda form: form.shape.casefold() in _NOTHING)
    plain = cells.where(lambda form: form.kind == "number" and not form.censored and not form.unit)
    counted = plain & (values >= 0) & (values <= checks.LARGEST_COUNT) & (values == np.floor(values))
    if (wrong := kept & ~empty & ~counted).any():
        row = int(np.argmax(wrong))
        raise _error(table, row, column, f"{quoted(cells[row])} is not a count: a whole number, 0 or more, is needed")
    return np.where(empty, np.nan, values)[kept]


def _refuse_excess(chart: RawChart, shipped: Array) -> None:
    so_far = np.cumsum(chart.returns, axis=1)
    if (excess := so_far > shipped[:, None]).any():
        row, column = np.argwhere(excess)[0].tolist()
        problem = f"this brings the lot's returns to {so_far[row, column]:.0f}"
        raise chart.error(row, column, f"{problem}, more than the {shipped[row]:.0f} shipped")


def _note_oddities(chart: RawChart, ages: Ages) -> None:
    in_service = (ages.period >= 1) & (ages.period <= ages.now[:, None])
    if (in_service & ~chart.filled).any():
        chart.notes.append("A blank in a period when the lot was in service was read as no returns.")
    if (ages.now < 0).any():
        chart.notes.append("Lots shipped after the chart's last period join the forecast when they ship.")
    steps = np.diff(chart.returns, axis=1)[in_service[:, 1:] & in_service[:, :-1]]
    if np.count_nonzero(steps) >= _MANY_RISES and steps.min() >= 0:
        chart.guesses.append(
            "No lot's returns ever fall: check that they are not running totals. Each was read as one period's own."
        )
