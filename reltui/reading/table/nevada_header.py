"""Recognising a Nevada chart by its header: a lot, the units shipped, and then periods; or the same down its side."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from reltui.reading.table.cell import is_value, kind_of
from reltui.reading.table.column import NO_VALUE
from reltui.reading.table.headers import words
from reltui.reading.table.table import Table
from reltui.reading.typed.periods import read_label

# The stems of words.
_SHIPPED = "ship sold sale deliver dispatch produc built отгру прода выпу постав"
_UNITS = "unit qty quantity volume count size pcs install кол шт объем издели"
_LOT = "lot batch cohort month week quarter year period date парти месяц недел квартал период дата"
_RETURNS = "return fail claim surviv remain rate возвр отказ реклам остал"
# This many rows under a header are enough to show whether it is a chart's.
SAMPLE = 12
# A chart with a lot in each column may have its shipments under all its periods, so this many rows are looked at.
_MOST_TURNED_ROWS = 520


def _has(header: str, stems: str) -> bool:
    return any(word.startswith(tuple(stems.split())) for word in words(header).split())


def names_a_lot(header: str) -> bool:
    return _has(header, _LOT)


def shipping_score(header: str) -> int:
    """2 for a header that names the units shipped, 1 for one that names some units, and otherwise 0."""
    if _has(header, _RETURNS) or (names_a_lot(header) and not _has(header, _UNITS)):
        return 0
    return 2 if _has(header, _SHIPPED) and words(header) != "product" else int(_has(header, _UNITS))


def period_columns(headers: Sequence[str]) -> list[int]:
    """The columns that are headed by periods of one kind. Empty unless they are two or more, and come after names."""
    labels = {index: label for index, text in enumerate(headers) if text and (label := read_label(text))}
    if len(labels) < 2:
        return []
    usual = Counter(label[:2] for label in labels.values()).most_common(1)[0][0]
    columns = [index for index, label in labels.items() if label[:2] == usual]
    if len(columns) < 2 or not columns[0] or any(map(is_value, headers[: columns[0]])):
        return []
    if usual[0] == "number" and not any(abs(labels[a].number - labels[b].number) == 1 for a, b in pairwise(columns)):
        return []
    return columns


def are_periods(cells: Sequence[str]) -> bool:
    """Whether most cells name periods. A bare number does not."""
    labels = list(map(read_label, cells))
    return 2 * sum(bool(label and (label.kind != "number" or label.unit)) for label in labels) > len(labels)


def is_chart_header(headers: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    return _has_lots_in_rows(headers, below) or _has_lots_in_columns(headers, below)


def _has_lots_in_columns(headers: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    turned = [cells for cells in zip_longest(headers, *below, fillvalue="") if any(cells)]
    if len(turned) < 3 or any(_has(lot[0], _RETURNS) for lot in turned[1:] if not read_label(lot[0])):
        return False
    side, lots = turned[0], turned[1 : 1 + SAMPLE]
    if not (periods := period_columns(side)):
        return False
    # Under a table by months, "Total units" is no row of shipments.
    named = [shipping_score(label) > (place > periods[0]) for place, label in enumerate(side)]
    return any(named[1:]) and _has_lots_in_rows(side, lots)


def _has_lots_in_rows(headers: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    if not below or not (periods := period_columns(headers)):
        return False

    def under(index: int) -> list[str]:
        return [row[index] for row in below if index < len(row) and row[index].casefold() not in NO_VALUE]

    def mostly_numbers(cells: list[str]) -> bool:
        return 2 * sum(kind_of(cell) == "number" for cell in cells) > len(cells)

    returns = [cell for index in periods for cell in under(index)]
    # A row of years over a row of months is not yet the header.
    if (returns and not mostly_numbers(returns)) or (_mostly_periods(below[0], periods)):
        return False
    counts = [index for index in range(len(headers)) if index not in periods and mostly_numbers(under(index))]
    score = max((shipping_score(headers[index]) for index in counts), default=-1)
    leading = range(periods[0])
    if any(are_periods(under(index)) for index in leading):
        return score > 0 or any(index in leading and not are_periods(under(index)) for index in counts)
    return score == 2 or (score == 1 and any(names_a_lot(headers[index]) for index in leading))


def _mostly_periods(row: Sequence[str], columns: list[int]) -> bool:
    named = [row[index] for index in columns if index < len(row) and kind_of(row[index]) != "number"]
    return 2 * sum(bool(read_label(cell)) for cell in named) > len(columns)


def _first_rows(table: Table, count: int) -> list[tuple[str, ...]]:
    return list(zip(*(cells[:count] for cells in table.columns), strict=True))


def _is_upright(table: Table) -> bool:
    return bool(period_columns(table.headers)) and _has_lots_in_rows(table.headers, _first_rows(table, SAMPLE))


def is_turned(table: Table) -> bool:
    """Whether it is a chart with a lot in each column."""
    if not period_columns([table.headers[0], *table.columns[0][:SAMPLE]]) or _is_upright(table):
        return False
    return _has_lots_in_columns(table.headers, _first_rows(table, _MOST_TURNED_ROWS))


def is_chart(table: Table) -> bool:
    return _is_upright(table) or is_turned(table)
