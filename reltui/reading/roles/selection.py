"""The user's choice of rows: conditions such as `Site=North`, and the lines that they left out."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.core.errors import InputError
from reltui.core.life.compare.labels import name_key
from reltui.reading.options import ReadOptions, listed, quoted
from reltui.reading.roles import values
from reltui.reading.roles.columns import Columns, column_index, column_named
from reltui.reading.roles.layout import Column, Role, profiles_of
from reltui.reading.table.table import Table, lines_named
from reltui.reading.typed.dates import is_date, read_date
from reltui.reading.typed.numbers import read_number
from reltui.reading.typed.units import known_unit

FIELD = "where"
_SIGN = re.compile(r"!=|<=|>=|==|[=<>]")
_ORDERS: dict[str, Callable[[Array, float], Mask]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
# The bar between a condition's values. A value's own bar has a backslash before it.
_BAR = re.compile(r"(?<!\\)\|")
# These roles say how a unit's life turned out, so rows that are chosen by them are no fair sample.
_OUTCOMES = (
    *("status", "mode", "modes", "survived", "indicator", "failures", "failed_on", "last_seen"),
    *("time", "between", "cumulative", "interval", "end"),
)
# So many rows that were left out are shown with their cells, so that a reader can tell which they were.
_MOST_QUOTED = 5
_TESTED = Role("tested", "the column that a condition tests")


class Condition(NamedTuple):
    column: int
    sign: str
    # With = a row must have one of these, and with != none. Any other sign has one.
    wanted: Sequence[str]


def any_of(wanted: Sequence[str]) -> str:
    """Values as they follow a condition's sign."""
    return "|".join(one.replace("|", "\\|") for one in wanted)


def condition_text(table: Table, condition: Condition) -> str:
    return f"{table.name_of(condition.column)}{condition.sign}{any_of(condition.wanted)}"


def read_condition(table: Table, text: str) -> Condition:
    """A header may have a sign in it, so the text is split at the last sign that a column's name stands before."""
    if not (signs := list(_SIGN.finditer(text))[:20]):
        raise InputError(f"{quoted(text)} is no condition, such as Site=North, Kind!=PM or Hours>100", field=FIELD)
    exact = [sign for sign in signs if text[: sign.start()].strip() in table.headers]
    named = [sign for sign in signs if column_named(table, text[: sign.start()].strip()) is not None]
    sign = exact[-1] if exact else (named or signs)[0]
    wanted = [one.strip().replace("\\|", "|") for one in _BAR.split(text[sign.end() :])]
    if sign[0] in _ORDERS and len(wanted) > 1:
        raise InputError(f"in {quoted(text)}, {sign[0]} takes one value", field=FIELD)
    return Condition(column_index(table, text[: sign.start()].strip(), FIELD), sign[0].replace("==", "="), wanted)


class Filter:
    """`met` is true for each of the `rows` that meets every condition of the options."""

    def __init__(self, table: Table, options: ReadOptions, rows: Mask) -> None:
        self._table, self._options, self._rows = table, options, rows
        self._conditions = [read_condition(table, text) for text in options.where]
        self._profiles = profiles_of(table) if options.where else []
        self._cautions: list[str] = []
        self.met = rows
        for text, condition in zip(options.where, self._conditions, strict=True):
            column, left = self._profiles[condition.column], self.met
            self.met = left & self._meeting(column, condition)
            if not self.met.any():
                among = "" if left is rows else " among the rows that the other conditions leave"
                holds = Column(table.only(left), column.index).describe()
                hint = ". Give each condition by itself" if len(_SIGN.findall(text)) > 1 else ""
                raise InputError(f"no row has {text}{among}. {column.subject} has: {holds}{hint}", field=FIELD)

    def _meeting(self, column: Column, condition: Condition) -> Mask:
        if condition.sign in _ORDERS:
            cells, limit = self._comparable(column, condition.wanted[0])
            found, lacking = _ORDERS[condition.sign](cells, limit), np.isnan(cells)
        else:
            each = [self._equal(column, wanted) for wanted in condition.wanted]
            if absent := [quoted(one) for one, rows in zip(condition.wanted, each, strict=True) if not rows.any()]:
                self._cautions.append(f"The filter names {listed(absent)}, which no row has in {column.label}.")
            found = np.logical_or.reduce(each) ^ (condition.sign == "!=")
            lacking = column.cells.are("blank", "error") & ("" not in condition.wanted)
        if (lacking := lacking & self.met & ~found).any():
            lines = lines_named(self._table.lines[lacking].tolist())
            self._cautions.append(f"The filter left out rows that have no value in {column.label}. See {lines}.")
        return np.asarray(found)

    def _equal(self, column: Column, wanted: str) -> Mask:
        """Numbers and dates are equal however they are written, and names in any case."""
        texts, codes = column.cells.distinct
        same: Mask = np.array([name_key(text) == name_key(wanted) for text in texts])[codes]
        has_clock = column.kind == "date" and any(":" in text for text in texts)
        if (same.any() and not has_clock) or column.kind not in ("number", "date"):
            return same
        try:
            cells, value = self._comparable(column, wanted)
        except InputError as error:
            if error.field != FIELD:
                raise
            return same
        return np.asarray(same | (cells == value))

    def _comparable(self, column: Column, text: str) -> tuple[Array, float]:
        """The column's numbers or dates, and the text as one of them. A date with no time stands for its whole day."""
        if column.kind not in ("number", "date"):
            raise InputError(f"{column.label} has no numbers or dates, so it takes only = or !=", field=FIELD)
        units = {known_unit(form.unit) or form.unit for form in column.cells.forms if form.kind == "number"}
        if len(units) > 1:
            raise InputError(f"{column.label} cannot be compared: write all its numbers in one unit", field=FIELD)
        columns = Columns(self._table, self._profiles, self._options, {_TESTED: column.index})
        order = values.order_of_dates(columns, [*column.cells, text]) if column.kind == "date" else ""
        try:
            if column.kind == "date":
                if not is_date(text):
                    raise InputError(f"{column.label} has dates, so give one such as 2024-01-31")
                days, day = column.cells.days[int(order == "mdy")], read_date(text, order)
                return days if ":" in text else np.floor(days), day
            number = read_number(text, decimal=self._options.decimal)
            if units == {"%"} and number.unit != "%":
                raise InputError(f"{column.label} has percentages, so give one such as 40%")
            if number.unit and units != {"%"}:
                raise InputError(f"give {quoted(text)} as a number alone, in the unit of {column.label}")
        except InputError as error:
            raise InputError(error.problem, field=FIELD) from None
        return values.with_marks_settled(columns, _TESTED.name, column.cells, True), number.value

    @property
    def columns(self) -> list[int]:
        return list(dict.fromkeys(one.column for one in self._conditions))

    def cautions(self, roles: Mapping[str, int]) -> list[str]:
        """`roles` has the column of each role in the reading."""
        outcomes = {index for role, index in roles.items() if role in _OUTCOMES}
        tested = [self._profiles[index] for index in self.columns]
        biased = [
            f"The filter on {column.title} biases the result. It chooses rows by how they turned out, so the other "
            "failures and any survivors are missing from the figures. A filter on a site has no such bias."
            for column in tested
            if column.index in outcomes or column.header.means("mode")
        ]
        return [*biased, *self._cautions]

    def sentences(self) -> list[str]:
        """What the filter keeps, and the rows that the user left out."""
        table, said = self._table, []
        rows = np.flatnonzero(self._options.rows(table.lines, "skip") & ~table.blank).tolist()
        if self._conditions:
            share = f"{self.met.sum():,} of {self._rows.sum() + len(rows):,} rows"
            said.append(f"Only the rows with {' and '.join(self._options.where)} were used: {share}.")
        if len(rows) > _MOST_QUOTED:
            return [*said, f"Left out by choice: {lines_named(table.lines[rows].tolist())}."]
        for row in rows:
            cells = listed([cells[row][:40] for cells in table.columns if cells[row]])
            said.append(f"Left out by choice: line {table.lines[row]} ({cells}).")
        return said
