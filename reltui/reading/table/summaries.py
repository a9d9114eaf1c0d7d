"""Totals and statistics among a table's rows, which must not be taken for data."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.reading.table import vocabulary
from reltui.reading.table.cell import VALUES
from reltui.reading.table.column import NO_VALUE, Cells, counts_up
from reltui.reading.table.headers import read_header, words
from reltui.reading.table.status_words import are_states, state_of
from reltui.reading.table.table import Table

_TOTALS, _STATISTICS = frozenset(vocabulary.TOTALS.split()), frozenset(vocabulary.STATISTICS.split())
_SUMMARY_WORDS = _TOTALS | _STATISTICS
_ALLOWED_WORDS = _SUMMARY_WORDS | frozenset(f"{vocabulary.BESIDE_STATISTICS} {vocabulary.STOP_WORDS}".split())
_ANY = re.compile("|".join(sorted(_SUMMARY_WORDS - {"n", "st"})))
_OPENING = re.compile(r"n\b|st\b|s\.d|b11|(no\.?|number) of")
# If a column is blank in under this share of the rows, a blank in it suggests a row that is not data.
RARELY_BLANK = 0.1
_EVERYDAY = frozenset(vocabulary.EVERYDAY_STATISTICS.split())
# Only this many labelled rows are checked against the figures above them. If all agree, the rest are trusted.
_MOST_CHECKED = 200
# The relative rounding error that is allowed in a sum of many cells.
_SUM_TOLERANCE = 1e-9


@lru_cache(maxsize=4096)
def _words(label: str) -> tuple[str, ...]:
    if (folded := label.casefold()) in NO_VALUE or not (_ANY.search(folded) or _OPENING.match(folded)):
        return ()
    return tuple(re.sub(r"^(no|number) of", "count", words(label).replace("s d", "sd").replace("b11", "b10")).split())


def starts_as_summary(label: str) -> bool:
    """Whether a label could head a summary, as "Total for May" and "Pumps total" do. "Total loss" passes too."""
    parts = _words(label)
    return bool(parts) and (parts[0] in _SUMMARY_WORDS or parts[-1] in _TOTALS or _is_wholly_summary(label))


def is_total(label: str) -> bool:
    return not _TOTALS.isdisjoint(_words(label))


@lru_cache(maxsize=4096)
def _is_wholly_summary(label: str) -> bool:
    parts = _words(re.sub(r"\(.*\)", "", label))
    rest = " ".join(word for word in parts if word not in _ALLOWED_WORDS)
    of_a_column = read_header(rest).means("time", "failures", "count", "repair", "withdrawn")
    return not _SUMMARY_WORDS.isdisjoint(parts) and (not rest or of_a_column)


def _agrees(cells: Cells, row: int, wanted: float | Array) -> bool:
    """Whether a cell is a wanted value, to the digits that it is written with."""
    excess = np.abs(cells.values[row] - wanted) - _SUM_TOLERANCE * np.abs(wanted)
    # This test needs no text, and so costs a long column nothing.
    if not (excess < 1).any():
        return False
    digits, power = cells[row], 0
    if small := re.fullmatch(r"(.*)[eE][-−]([0-9]{1,3})", digits):
        digits, power = small[1], int(small[2])
    decimals = len(re.split(r"[.,]", digits + ".")[1]) + power
    return bool((excess <= 0.5 * 10.0**-decimals).any())


def _above(cells: Cells, row: int, data: Mask) -> Array:
    values = cells.values[:row]
    kept = data[:row] & ~np.isnan(values)
    return values if kept.all() else values[kept]


def _is_computed(columns: Sequence[Cells], row: int, data: Mask) -> bool:
    """Whether a row's numbers are the sum of the rows just above it, or a statistic of all above."""
    found = []
    for cells in columns:
        if not np.isnan(cells.values[row]) and len(above := _above(cells, row, data)) > 1 and np.ptp(above):
            statistics = [above.mean(), above.std(), above.std(ddof=1), above.min(), above.max()]
            found.append(_agrees(cells, row, np.append(np.cumsum(above[::-1])[1:], statistics)))
    return bool(found) and all(found)


def labelled_summaries(table: Table, measured: Sequence[int]) -> Mask:
    """The rows with a label such as "Mean". `measured` has the columns that could be used.

    A label may also be a remark on a unit, as "Total loss" is, so there must be a second sign.
    """
    labels = [
        cells.where(lambda form: form.kind == "text" and starts_as_summary(form.shape)) for cells in table.columns
    ]
    labelled = np.logical_or.reduce(labels)
    found, data = np.zeros(len(table), np.bool_), ~labelled & ~table.blank
    if not labelled.any() or not data.any():
        return found
    numbers = [table.columns[index] for index in measured if table.columns[index].kind == "number"]
    incomplete = np.zeros(len(table), np.bool_)
    for cells in table.columns:
        if (blank := cells.are("blank"))[data].mean() < RARELY_BLANK:
            incomplete |= blank
    # No total has a status of its own.
    for cells in table.columns:
        if are_states(cells.only(data).few(6)):
            labelled &= ~cells.where(lambda form: state_of(form.shape))
    last_of_data = len(data) - 1 - int(np.argmax(data[::-1]))
    for index, marked in enumerate(labels):
        if not marked.any():
            continue
        cells, usual = table.columns[index], table.columns[index].only(data)
        header = read_header(table.headers[index])
        names_rows = header.means("item", "row_number", "group") or counts_up(usual)
        if usual.kind == "text" and not header.means("unit_name"):
            names_rows |= len(usual.distinct[0]) == len(usual) > 2
        # Where the analysis needs a number, or the rows are numbered, a label can be nothing else.
        out_of_place = usual.kind in VALUES and (index in measured or names_rows)
        unsure = []
        for row in np.flatnonzero(marked & labelled).tolist():
            label = cells[row]
            if row < last_of_data and not is_total(label) and not (out_of_place and _is_wholly_summary(label)):
                continue
            whole, unlike_data = _is_wholly_summary(label), names_rows or incomplete[row]
            if header.means("unit_name") and read_header(f"time ({label})").unit:
                continue
            could_be_name = len(label) == 1 or _EVERYDAY.issuperset(_words(label))
            set_apart = incomplete[row] or (row > 0 and (table.blank[row - 1] or found[row - 1]))
            if out_of_place or (whole and unlike_data and (set_apart or not could_be_name)):
                found[row] = True
            elif whole or unlike_data:
                unsure.append(row)
        computed = [row for row in unsure[-_MOST_CHECKED:] if _is_computed(numbers, row, data)]
        found[unsure if len(computed) == _MOST_CHECKED else computed] = True
    return found


def unlabelled_summary(columns: Sequence[Cells], row: int, data: Mask, set_apart: bool) -> str:
    """Gives "sum" or "mean" if every number in a row with no label is that of the data above it; else ""."""
    filled = [cells for cells in columns if not np.isnan(cells.values[row])]
    above = [_above(cells, row, data) for cells in filled]
    # One sum of a few numbers may be chance, but hardly two in one row.
    fewest = 2 if set_apart or len(filled) > 1 else 4
    if not filled or any(np.count_nonzero(values) < fewest for values in above):
        return ""
    pairs = list(zip(filled, above, strict=True))
    if all(_agrees(cells, row, values.sum()) for cells, values in pairs):
        return "sum"
    for cells, values in pairs:
        if not np.ptp(values) or not _agrees(cells, row, values.mean()):
            return ""
        # A mean that is written no more finely than the data could well be a value.
        finer = any(
            np.array_equal(values, values.round(digits)) and cells.values[row] != round(cells.values[row], digits)
            for digits in range(4)
        )
        if not (set_apart or finer):
            return ""
    return "mean"
