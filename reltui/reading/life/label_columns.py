"""Finding the columns of life data that could name groups or failure modes."""

from reltui.core.life.compare.labels import MOST_NAMES, name_key
from reltui.reading.roles.records import Account
from reltui.reading.table.column import NO_VALUE
from reltui.reading.table.headers import Header, read_header
from reltui.reading.table.status_words import likely_state
from reltui.reading.table.table import Table
from reltui.reading.table.vocabulary import GROUPING

_MEASURED = ("time", "start", "end", "entry", "count", "failures", "means_failed", "means_suspended", "means_either")
# So many rows show whether a column's names recur.
_SAMPLED = 60
# Under an unknown header, words name groups only if each has this many rows on average.
_LEAST_ROWS_PER_NAME = 4


def column_choices(table: Table, field: str) -> list[str]:
    """Every column's name, the likeliest for "by" or for "modes" first. Serial numbers and measures come last."""

    def unlikeliness(index: int) -> tuple[bool, bool, bool]:
        header, cells = read_header(table.headers[index]), table.columns[index]
        first = cells[:_SAMPLED]
        named = header.means("mode") if field == "modes" else _names_groups(header)
        return not named, header.means(*_MEASURED), len(set(first)) > min(MOST_NAMES, len(first) // 2)

    return [table.name_of(index) for index in sorted(range(len(table.headers)), key=unlikeliness)]


def label_columns(table: Table, account: Account) -> dict[str, int]:
    """The likeliest column for "by" and for "modes", where one has a few names that recur."""
    spare = [*account.unused_columns, *(index for role, index in account.roles.items() if role == "mode")]
    headers = {index: read_header(table.headers[index]) for index in spare}
    found: dict[str, int] = {}
    for index in sorted(spare, key=lambda index: not _names_groups(headers[index])):
        header, cells = headers[index], table.columns[index]
        if cells.kind not in ("text", "number") or not cells.few(3 * MOST_NAMES):
            continue
        cells = cells.only(account.used_rows)
        keys = set(map(name_key, cells.distinct[0]))
        names = keys - NO_VALUE
        if not 2 <= len(names) <= min(MOST_NAMES, len(cells) // 2):
            continue
        if header.means("mode") or ("mode" in header.fits and keys != names):
            found.setdefault("modes", index)
        elif "" not in keys and (
            _names_groups(header) or (cells.kind == "text" and _are_kinds(header, names, len(cells)))
        ):
            found.setdefault("by", index)
    return found


def _names_groups(header: Header) -> bool:
    return (header.means("group") or header.has_word(*GROUPING.split())) and not header.has_word("size", "serial")


def _are_kinds(header: Header, names: set[str], rows: int) -> bool:
    """Whether a column with an unknown header could name groups: its words recur often, and none is a status."""
    if header.means("item", "unit_name", *_MEASURED) or header.has_word("serial", "comment", "comments", "notes"):
        return False
    return _LEAST_ROWS_PER_NAME * len(names) <= rows and not any(len(name) > 1 and likely_state(name) for name in names)
