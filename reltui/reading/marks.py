"""What the mark in `1,500` or `1.500` means in a table: the other cells say, or else the separator does."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from reltui.reading.numbers import decimal_mark, tidy
from reltui.reading.table import NumberCells, Table

_DOUBTFUL = [re.compile(rf"^[+-]?[1-9][0-9]{{0,2}}{mark}[0-9]{{3}}(?![0-9.,eE*·])", re.M) for mark in (",", r"\.")]
SAMPLE = 500


def _proofs(cells: Iterable[str]) -> set[str]:
    marks = (decimal_mark(cell) for cell in cells if "," in cell or "." in cell)
    return set(islice(filter(None, marks), 50))


def find_decimal(cells: Sequence[str], table: Table, whole: bool) -> tuple[str, str]:
    """ "comma", "point", or "" if the user must say; and a cell whose reading depends on it, if there is one."""
    cells = cells[:SAMPLE] if isinstance(cells, NumberCells) else cells
    joined, proofs = "\n".join(cells), _proofs(cells)
    joined = joined if joined.isascii() else "\n".join(map(tidy, cells))
    doubtful = next((found[0] for form in _DOUBTFUL if (found := form.search(joined))), "")
    if not doubtful:
        return "comma" if proofs == {"comma"} else "point", ""
    proofs = proofs or _proofs(
        cell for column in table.columns[:50] for cell in column[:SAMPLE] if not re.search("[^-+0-9., ]", cell)
    )
    proven = proofs.pop() if len(proofs) == 1 else ""
    if "," in doubtful:
        return proven or {";": "comma", ",": "point"}.get(table.separator, "point" * whole), doubtful
    # A point is a decimal point, except where decimal commas are in use, as they usually are between semicolons.
    if table.separator != "cell" and (proven == "comma" or (not proven and table.separator == ";")):
        return proven or "comma" * whole, doubtful
    return "point", ""
