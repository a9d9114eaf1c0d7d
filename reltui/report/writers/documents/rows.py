"""The rows of the data as a report lists them: those that were used, and apart from them those that were not."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Mask
from reltui.reading.table.table import Table, UnusedRows
from reltui.report.model.digits import counted
from reltui.report.model.report import Report
from reltui.report.writers.terminal.text import MOST_ROWS

# So many unused rows are shown for each reason, so that many of one kind do not bury the one that was left out.
MOST_UNUSED = 20
MOST_COLUMNS = 8


class Listing(NamedTuple):
    """A table as it is printed. The `remark` says what was cut from it."""

    title: str
    titles: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    remark: str = ""


def listing_of(title: str, titles: Sequence[str], rows: Iterable[tuple[str, ...]], total: int) -> Listing:
    remark = f"The first {MOST_ROWS} of {total} rows are shown." if total > MOST_ROWS else ""
    return Listing(title, tuple(titles), tuple(islice(rows, MOST_ROWS)), remark)


def listings_of(report: Report) -> Iterator[Listing]:
    if not isinstance(table := report.source, Table):
        return
    used = report.account.used_rows if report.account else ~table.blank
    unused = ~used & ~table.blank
    place, rows = ("Line", f"Rows of {table.source}") if table.source else ("Row", "Rows")
    table, hidden = _narrowed(table, report.account.unused_columns if report.account else ())
    listing = listing_of(f"{rows} used", [place, *table.titles], _cells(table, used, MOST_ROWS), int(used.sum()))
    cut = f" Not shown: {counted(hidden, 'more column')}, which the analysis does not read." if hidden else ""
    yield listing._replace(remark=(listing.remark + cut).strip())

    if report.account and report.read_options:
        # A report on one site is no place for the rows of the others.
        chosen = [line for rows in report.account.unused_rows if rows.chosen for line in rows.lines]
        unused &= ~np.isin(table.lines, chosen) | report.read_options.rows(table.lines, "skip")
    total, shown = int(unused.sum()), list[tuple[str, ...]]()
    reasons = [
        *(report.account.unused_rows if report.account else ()),
        UnusedRows("not data", table.lines[unused].tolist()),
    ]
    for reason, lines, *_ in reasons:
        these = unused & np.isin(table.lines, lines)
        shown += [(line, reason, *cells) for line, *cells in _cells(table, these, MOST_UNUSED)]
        unused &= ~these
    if shown:
        remark = f"Of {total} rows, the first {MOST_UNUSED} for each reason are shown." if total > len(shown) else ""
        yield Listing(f"{rows} not used", (place, "Why not", *table.titles), tuple(shown), remark)


def _narrowed(table: Table, unused: Collection[int]) -> tuple[Table, int]:
    """With every column that is used, and the first others that a page has room for. Also how many were dropped."""
    room = max(MOST_COLUMNS - (len(table.columns) - len(unused)), 1)
    dropped = set(sorted(unused)[room:])
    kept = [index for index in range(len(table.columns)) if index not in dropped]
    headers, columns = tuple(map(table.title, kept)), tuple(table.columns[index] for index in kept)
    return replace(table, headers=headers, columns=columns), len(dropped)


def _cells(table: Table, rows: Mask, most: int) -> Iterator[tuple[str, ...]]:
    for row in np.flatnonzero(rows)[:most].tolist():
        yield (str(table.lines[row]), *(column[row] for column in table.columns))
