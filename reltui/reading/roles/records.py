"""What reading a table yields beside its data: an account of every row and column."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from reltui.core.checks import Mask
from reltui.reading.options import as_option, listed, runs_of
from reltui.reading.table.table import UnusedRows

T = TypeVar("T")


class Doubt(NamedTuple):
    """Another reading that the contents allow. `answer` chooses it, as a Question's about columns does."""

    column: int
    role: str
    answer: str
    # Such as "if Frequencies counts units, there are 1,000 units and not 5".
    effect: str
    # The field that takes the answer, if it is not one about columns.
    field: str = ""

    @property
    def option(self) -> str:
        return as_option(self.field or "column", self.answer)


@dataclass(frozen=True, eq=False)
class Account:
    """How a table was read. Columns are given by their index, and `used_rows` is true for each row that is data."""

    titles: tuple[str, ...]
    roles: Mapping[str, int]
    unused_columns: Mapping[int, str]
    used_rows: Mask
    unused_rows: tuple[UnusedRows, ...]
    # The likeliest first. With none, the reading is certain.
    doubts: tuple[Doubt, ...] = ()
    # What the rows were read as: all of them in one sentence, and then one of them.
    summary: tuple[str, ...] = ()
    # For each value in the status column, whether it means failed.
    failed: Mapping[str, bool] = field(default_factory=dict)
    # The user's filter and the rows that they left out, in sentences.
    selection: tuple[str, ...] = ()

    def data(self) -> dict[str, Any]:
        return {
            "columns": {role: self.titles[index] for role, index in self.roles.items()},
            "unused_columns": [self.titles[index] for index in self.unused_columns],
            "unused_rows": [
                {"first": first, "last": last, "reason": rows.reason}
                for rows in self.unused_rows
                for first, last in runs_of(rows.lines)
            ],
            "certain": not self.doubts,
            "doubts": [
                {
                    "column": self.titles[doubt.column],
                    "role": doubt.role,
                    "options": [doubt.option, "--confirm"],
                    "effect": doubt.effect,
                }
                for doubt in self.doubts
            ],
        }

    def sentences(self) -> list[str]:
        used = [f"{role.replace('_', ' ')} = {self.titles[index]}" for role, index in self.roles.items()]
        unused = [f"{self.titles[index]} ({reason})" for index, reason in self.unused_columns.items()]
        said = [f"Columns {how}: {listed(which)}." for how, which in (("used", used), ("not used", unused)) if which]
        return said + [str(rows) for rows in self.unused_rows if not (rows.doubtful or rows.chosen)]


@dataclass(frozen=True)
class Records(Generic[T]):
    """`notes` are assumptions that the results rest on. `unit` is the one that the file names, if any."""

    data: T
    rows: int
    notes: tuple[str, ...]
    passed_over: tuple[str, ...]
    unit: str
    account: Account
    # The notes whose assumptions overturn the results if they are wrong.
    guesses: tuple[str, ...] = ()
