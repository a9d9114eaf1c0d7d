"""A Nevada chart with a lot in each column. It is turned to be read, and what is said of it is turned back."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reltui.core.errors import InputError
from reltui.reading.options import PlacedError, Question, ReadError, ReadOptions
from reltui.reading.roles.layout import profiles_of
from reltui.reading.roles.records import Account, Records, T
from reltui.reading.table.table import Table, UnusedRows

_OTHER_WAY = {"row": "column", "column": "row", "Column": "Row"}


def read_turned(table: Table, options: ReadOptions, read: Callable[[Table, ReadOptions], Records[T]]) -> Records[T]:
    """`read` takes a chart with a lot in each row. There, a lot's line is the number of its column here."""
    if options.where:
        raise InputError("a filter picks rows, and this chart has a lot in each column", field="where")
    skipped = options.rows(table.lines, "skip")
    kept = table.only(~skipped & ~table.blank)
    turned = Table.typed(
        (table.headers[0], *kept.columns[0]), [table.headers[1:], *zip(*kept.columns[1:], strict=True)]
    )
    turned = replace(turned, lines=turned.lines + 1, source=table.source, separator=table.separator)
    try:
        records = read(turned, replace(options, row={}, checksums={}))
    except InputError as error:
        raise _error_turned_back(error, kept, turned) from None
    account = _account_turned_back(records.account, table, kept)
    if skipped.any():
        asked = UnusedRows("as you asked", table.lines[skipped].tolist(), chosen=True)
        account = replace(account, unused_rows=(*account.unused_rows, asked), selection=(str(asked),))
    of_lots = {
        str(lots): f"Passed over {', '.join(table.title(line - 1) for line in lots.lines)}: {_turned(lots.reason)}."
        for lots in records.account.unused_rows
    }
    notes, guesses = (
        (*table.cautions, *(of_lots.get(note) or _turned(note) for note in said))
        for said in (records.notes, records.guesses)
    )
    said = ("The chart was read with a lot in each column.", *account.sentences(), *table.notes)
    return Records(records.data, int(account.used_rows.sum()), notes, said, records.unit, account, guesses)


def _turned(sentence: str) -> str:
    """With rows for columns and columns for rows, but not in a quotation or an option."""
    pattern = r'"[^"]*"|--\w+|\b(row|[Cc]olumn)(s?)\b'
    return re.sub(pattern, lambda found: _OTHER_WAY[found[1]] + found[2] if found[1] else found[0], sentence)


def _error_turned_back(error: InputError, table: Table, turned: Table) -> InputError:
    if error.field:
        return error
    said = error.question if isinstance(error, Question) else str(error)
    place, problem, cell = table.prefix, said.removeprefix(table.prefix), None
    lot = next((row for row in range(len(turned)) if said.startswith(f"{turned.where(row)}, ")), None)
    if lot is not None:
        rest = said.removeprefix(f"{turned.where(lot)}, ")
        for column in profiles_of(turned):
            if rest.startswith(f"{column.label}: ") and getattr(error, "column", column.index) == column.index:
                # The lots' own names are the header, which has no line.
                line = table.where(column.index - 1) + ", " if column.index else table.prefix
                place, problem = f"{line}{profiles_of(table)[lot + 1].label}: ", rest[len(column.label) + 2 :]
                cell = (int(table.lines[column.index - 1]), lot + 1) if column.index else None
                break
    said = place + _turned(problem)
    if isinstance(error, Question):
        return Question(said, error.option, [(answer, _turned(meaning)) for answer, meaning in error.choices])
    return PlacedError(said, *cell) if cell else ReadError(said)


def _account_turned_back(account: Account, table: Table, kept: Table) -> Account:
    lots = np.flatnonzero(account.used_rows) + 1
    lines = {index: int(line) for index, line in enumerate(kept.lines, 1)}
    unused = [UnusedRows(why, [lines[index]]) for index, why in account.unused_columns.items() if index]
    return Account(
        table.titles,
        {"period": 0} | {f"lot_{place}": int(index) for place, index in enumerate(lots, 1)},
        {line - 1: _turned(rows.reason) for rows in account.unused_rows for line in rows.lines},
        np.isin(table.lines, [lines[index] for index in account.roles.values() if index]),
        (*table.skipped, *unused),
        tuple(doubt._replace(column=0) for doubt in account.doubts),
        account.summary,
    )
