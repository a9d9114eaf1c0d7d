"""Leaving a row out, and finding it again by its cells once the file has changed."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from zlib import crc32

import numpy as np

from reltui.reading.options import ReadOptions
from reltui.reading.table.table import Table


def _checksum(cells: Iterable[str]) -> str:
    return f"{crc32('|'.join(cells).rstrip('|').encode(errors='replace')):08x}"


def toggled(options: ReadOptions, table: Table, row: int) -> ReadOptions:
    """With a row left out, or brought back if it was."""
    lines, line = table.lines[row : row + 1], str(table.lines[row])
    without = replace(options, row={span: said for span, said in options.row.items() if span != line})
    if not options.rows(lines, "skip").any():
        return without.answered("row", f"{line}=skip@{_checksum(cells[row] for cells in table.columns)}")
    # It may lie in a range of lines.
    return without.answered("row", f"{line}=keep") if without.rows(lines, "skip").any() else without


def followed(table: Table, options: ReadOptions) -> tuple[Table, ReadOptions]:
    """With each row that is left out at the line where it is now. For one that is gone, the table gets a caution."""

    def is_in_place(line: str) -> bool:
        rows = np.flatnonzero(table.lines == int(line)).tolist()
        return any(_checksum(cells[row] for cells in table.columns) == options.checksums[line] for row in rows)

    if not (moved := [line for line in options.checked if not is_in_place(line)]):
        return table, options
    wanted = {line: options.checksums[line] for line in moved}
    found = replace(options, row={span: said for span, said in options.row.items() if span not in wanted})
    lines: dict[str, list[int]] = defaultdict(list)
    for place, cells in zip(table.lines.tolist(), zip(*table.columns, strict=True), strict=True):
        if (checksum := _checksum(cells)) in wanted.values():
            lines[checksum].append(place)
    cautions = []
    for line, checksum in wanted.items():
        if free := [place for place in lines[checksum] if str(place) not in found.checked]:
            found = found.answered("row", f"{min(free, key=lambda place: abs(place - int(line)))}=skip@{checksum}")
        else:
            lost = f"The row that was left out at line {line} has changed or gone."
            cautions.append(f"{lost} No row is left out for it: check the data.")
    return replace(table, cautions=(*table.cautions, *cautions)), found
