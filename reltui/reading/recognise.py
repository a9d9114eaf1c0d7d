"""Which analyses a file could be meant for."""

from reltui.reading import headers
from reltui.reading.columns import column_kind
from reltui.reading.headers import names, split_header
from reltui.reading.load import read_table
from reltui.reading.options import ReadOptions
from reltui.reading.source import decode
from reltui.reading.status import STATUS, are_flags, are_status_words
from reltui.reading.system import looks_like_system
from reltui.reading.table import Table
from reltui.reading.workbook import is_workbook


def recognise(content: bytes, source: str, options: ReadOptions) -> list[str]:
    """The commands that fit, the likeliest first. More than one means that the user must be asked."""
    if not is_workbook(content) and b"=" in content[:100_000]:
        try:
            if looks_like_system(decode(content)[0]):
                return ["system"]
        except ValueError:
            pass  # Reading it as a table gives the same refusal, with the file's name.
    return _for_table(read_table(content, source, options))


def _for_table(table: Table) -> list[str]:
    found = {split_header(header)[0] for header in table.headers}
    kinds = [column_kind(cells) for cells in table.columns]
    heads = [cells[:200] for cells in table.columns]
    flagged = any(STATUS.match(h) == 3 and are_flags(cells) for h, cells in zip(table.headers, heads, strict=True))
    spans = "interval" in kinds or bool(found & headers.START and found & headers.END)
    if found & (headers.CUMULATIVE | headers.CUMULATIVE_FAILURES | names("fc, fault")):
        return ["growth"]
    if found & headers.BETWEEN and not spans:
        return ["growth"]
    if found & headers.REPAIR:
        return ["mttr"]
    if kinds.count("date") > 1 or any(map(are_status_words, heads)) or (flagged and not spans):
        return ["fit"]
    if found & headers.FAILURES or "interval" in kinds:
        if found & headers.ITEM or "text" in kinds:
            return ["mtbf"]
        return ["empirical"] if spans else ["empirical", "growth", "mtbf"]
    if found & headers.GROUP:
        return ["mttr"]
    marked = any(cell.endswith("+") for cells in heads for cell in cells)
    return ["fit"] if marked or spans or found & (headers.COUNT | STATUS.known_as) else ["fit", "growth", "mttr"]
