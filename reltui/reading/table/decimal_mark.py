"""What the mark in `1,500` or `1.500` means in a table: the other cells say, or else the separator does."""

import numpy as np

from reltui.reading.table.column import Cells
from reltui.reading.table.table import WORKBOOK, Table


def _proofs(cells: Cells) -> set[str]:
    return {form.proven_mark for form in cells.forms} - {""}


def find_decimal(cells: Cells, table: Table, whole: bool) -> str:
    """For a column with ambiguous cells: "comma", "point", or "" if the user must say. `whole` is for counts."""
    proofs = _proofs(cells) or {mark for other in table.columns if other.kind == "number" for mark in _proofs(other)}
    proven = proofs.pop() if len(proofs) == 1 else ""
    if any(form.ambiguous_mark == "comma" for form in cells.forms):
        return proven or {";": "comma", ",": "point"}.get(table.separator, "point" if whole else "")
    if proven and (proven == "point" or table.separator != WORKBOOK):
        return proven
    # A point is a decimal point, except where decimal commas may be in use. They usually are between semicolons.
    if table.separator == ";" or (table.separator != "," and _look_like_thousands(cells)):
        return "comma" if whole else ""
    return "point"


def _look_like_thousands(cells: Cells) -> bool:
    """Whether points group thousands, as in 1.150 among 520 and 880: the others are whole, and mostly larger."""
    ambiguous = cells.where(lambda form: form.ambiguous_mark)
    others = cells.values[~ambiguous & ~np.isnan(cells.values)]
    return bool(len(others) and (others % 1 == 0).all() and np.median(others) > np.median(cells.values[ambiguous]))
