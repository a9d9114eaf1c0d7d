"""What a column holds, from its cells alone. Each fact is worked out once, and only when it is needed."""

from functools import cached_property
from typing import Literal

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.reading.table.column import NO_VALUE, Cells, counts_up
from reltui.reading.typed.dates import CLOCK, proven_order

# A column may have several of these: 0 and 1 are whole numbers, and a code too.
Trait = Literal[
    "row number", "identifiers", "whole numbers", "measurements", "code", "dates", "durations", "intervals", "text"
]

# A status, or any other code, has no more different values than this.
MOST_CODES = 50
# A code has this few values, or else each of them recurs. A code of numbers always has this few.
FEW_CODES = 4
# So many first cells usually settle what a long column is, and save a pass over it.
GLANCE = 100
# Names recur if there are no more of them than this share of the rows.
_RECURRING = 0.75


class Profile:
    def __init__(self, cells: Cells) -> None:
        self.cells, self.kind, self.values = cells, cells.kind, cells.values

    @property
    def blank(self) -> Mask:
        return self.cells.missing

    @cached_property
    def errors(self) -> int:
        return sum(times for form, times in self.cells.forms.items() if form.kind == "error")

    @cached_property
    def numbers(self) -> Array:
        return self.values[~np.isnan(self.values)]

    @cached_property
    def codes(self) -> list[str]:
        """The different texts, if there are few enough for a status."""
        return self.cells.few(MOST_CODES)

    @cached_property
    def is_clock(self) -> bool:
        """Whether most of its cells could be times of day, such as 14:30 or 2:30 PM."""
        clocks = self.cells.where(lambda form: CLOCK.fullmatch(form.shape))
        return bool(clocks.sum() > (~self.blank).sum() / 2 and not (self.values > 24).any())

    @cached_property
    def has_whole_days(self) -> bool:
        """Whether it holds dates with no time of day."""
        return self.kind == "date" and not (self.cells.days % 1 > 0).any()

    @cached_property
    def instants(self) -> Array:
        """The numbers, or the dates in the order of day and month that they prove."""
        return self.cells.days[int(proven_order(self.cells.days) == "mdy")] if self.kind == "date" else self.values

    @property
    def recurs(self) -> bool:
        """Whether it has several names or numbers, most of them in several rows."""
        return self.kind in ("text", "number") and 1 < len(self.cells.distinct[0]) <= _RECURRING * len(self.cells)

    @cached_property
    def is_row_number(self) -> bool:
        first = self.values[:3]
        return bool((np.diff(first) == 1).all()) and counts_up(self.cells)

    @property
    def _are_tickets(self) -> bool:
        """Whether whole numbers rise in steps that are small beside their size, as the numbers of orders do."""
        numbers = self.numbers
        return len(numbers) > FEW_CODES and numbers[0] > 10 * np.ptp(numbers) and bool((np.diff(numbers) > 0).all())

    @property
    def _could_be_grouped(self) -> bool:
        """Whether every fraction is one such as 1,250, whose mark may group thousands."""
        return not (self.values[~self.cells.where(lambda form: form.ambiguous_mark)] % 1 > 0).any()

    @property
    def is_whole(self) -> bool:
        return not self.traits.isdisjoint(("whole numbers", "row number"))

    def has_only(self, *numbers: int) -> bool:
        return self.kind == "number" and bool(np.isin(self.numbers, numbers).all())

    @cached_property
    def traits(self) -> frozenset[Trait]:
        if self.kind == "date":
            return frozenset(("dates",))
        if self.kind == "interval":
            return frozenset(("intervals",))
        found: set[Trait] = set()
        rows, different = len(self.cells), len(self.codes)
        if self.kind == "text":
            found.add("text")
            if 1 < different <= min(max(FEW_CODES, rows // 2), max(rows - 1, 2)):
                found.add("code")
            elif len(self.cells.distinct[0]) == rows:
                found.add("identifiers")
        elif self.kind == "number" and self.cells.are("duration").any():
            found.add("durations")
        elif self.kind == "number" and ((self.values[:GLANCE] % 1 > 0).any() or (self.numbers % 1 != 0).any()):
            found.add("measurements")
            if any(form.ambiguous_mark for form in self.cells.forms) and self._could_be_grouped:
                found.add("whole numbers")
        elif self.kind == "number":
            found.add("row number" if self.is_row_number else "identifiers" if self._are_tickets else "whole numbers")
            if 1 < different <= FEW_CODES and (different < rows or rows == 2):
                found.add("code")
        return frozenset(found)

    def describe(self) -> str:
        """Such as "1 … 12", "F, S" or "2022-06-11 … 2026-11-28, 85 blank"."""
        filled = np.flatnonzero(~self.blank & ~self.cells.are("error"))
        if not filled.size:
            said = []
        elif self.kind == "text" and self.codes:
            said = [code for code in self.codes if code.casefold() not in NO_VALUE]
        elif self.kind in ("number", "date") and not np.isnan(instants := self.instants).all():
            said = [self._between(int(np.nanargmin(instants)), int(np.nanargmax(instants)))]
        else:
            said = [self._between(int(filled[0]), int(filled[-1]))]
        gaps = [(int(self.blank.sum()), "blank"), (self.errors, "with errors")]
        return ", ".join([*said, *(f"{count:,} {what}" for count, what in gaps if count)])

    def _between(self, first: int, last: int) -> str:
        return " … ".join(dict.fromkeys((self.cells[first], self.cells[last])))
