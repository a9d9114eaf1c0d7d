"""Everything that a user has given one analysis, as text. It never changes, so undo keeps old ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from reltui.reading.options import ReadOptions
from reltui.report.model.evidence import Evidence

if TYPE_CHECKING:
    from reltui.reading.table.table import Table

# Among the names of fields, this stands for the table or the text.
DATA = "data"


class Origin(NamedTuple):
    """The result that a hand-off took a value from, and what must be said of anything that rests on it."""

    text: str
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Inputs:
    """`path` or `example` says where the data came from, for as long as they are unedited."""

    values: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    table: "Table | None" = None
    text: str = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    path: str = ""
    example: str = ""
    # The file that the data were once read from, and that no longer reads.
    copy_of: str = ""
    # Laws whose curves stay on the graphs: the texts of their parameters, with "law" and "unit" if these are not
    # to follow the screen's own.
    pins: tuple[Mapping[str, str], ...] = ()
    # By a graph's id, the texts of x from, x to, y from and y to. A blank one is automatic.
    axes: Mapping[str, tuple[str, str, str, str]] = field(default_factory=dict)
    evidence: Evidence | None = None
    # The fields that still hold an example's number, and DATA if the data began as an example's.
    from_example: tuple[str, ...] = ()
    # For each field that a hand-off filled in, and for DATA, the result that it was taken from.
    origins: Mapping[str, Origin] = field(default_factory=dict)

    @property
    def origin(self) -> str:
        return "; ".join(dict.fromkeys(one.text for one in self.origins.values() if one.text))

    @property
    def cautions(self) -> list[str]:
        """Those that came with a hand-off, and still hold."""
        return [caution for one in self.origins.values() for caution in one.cautions]

    @property
    def has_data(self) -> bool:
        return bool(self.table is not None or self.text or self.path)

    @property
    def marked(self) -> tuple[str, ...]:
        """What an example lends to inputs that are otherwise the user's own."""
        return () if self.example else self.from_example

    def with_values(self, values: Mapping[str, str]) -> "Inputs":
        """Evidence goes when its figure changes. If it is retyped itself, it is the user's own from then on."""
        changed = {name for name in (*values, *self.values) if values.get(name) != self.values.get(name)}
        lent = tuple(name for name in self.from_example if name not in changed)
        origins = {name: origin for name, origin in self.origins.items() if name not in changed}
        if (evidence := self.evidence) and changed & {evidence.of, evidence.name}:
            values = {name: text for name, text in values.items() if (name, text) != (evidence.name, evidence.text)}
            evidence = None
        return replace(self, values=values, evidence=evidence, from_example=lent, origins=origins)

    def renumbered(self, old: "Table", lines: Sequence[int]) -> ReadOptions:
        """The options, with the answers about the rows of `old` moved to the rows' new line numbers."""
        kept, skipped = (list(compress(lines, self.options.rows(old.lines, said))) for said in ("keep", "skip"))
        return self.options.with_rows(kept, skipped)

    def edited(self, **changes: Any) -> "Inputs":
        """With other data, which no longer come from a file or an example."""
        return replace(self, path="", example="", copy_of="", **changes)

    def with_edited(self, table: "Table", row: int | None = None) -> "Inputs":
        """An edit numbers the rows anew, so the answers about rows follow them.

        `row` is where a row was added or deleted. Without it, any new rows are at the end.
        """
        options = replace(self.options, row={})
        if self.options.row and self.table is not None:
            old, places = self.table, np.arange(len(self.table))
            if row is not None and len(table) < len(old):
                old, places = old.only(places != row), places[:-1]
            elif row is not None:
                places[row:] += 1
            options = self.renumbered(old, table.lines[places].tolist())
        if self.table is not None and table.headers != self.table.headers:
            # A role stays with its column when the header is retyped.
            renamed = {self.table.name_of(index): table.name_of(index) for index in range(len(self.table.headers))}
            options = replace(options, column={role: renamed.get(name, name) for role, name in options.column.items()})
        return self.edited(table=table, options=options)
