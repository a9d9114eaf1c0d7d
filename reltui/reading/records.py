"""What reading a table yields beside its data."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from reltui.reading.columns import Columns

T = TypeVar("T")


@dataclass(frozen=True)
class Records(Generic[T]):
    """`notes` are assumptions that the results rest on. `unit` is the one that the file names, if any."""

    data: T
    rows: int
    notes: tuple[str, ...]
    passed_over: tuple[str, ...]
    unit: str


def records(data: T, columns: Columns) -> Records[T]:
    return Records(data, len(columns.table), tuple(dict.fromkeys(columns.notes)), columns.passed_over(), columns.unit)
