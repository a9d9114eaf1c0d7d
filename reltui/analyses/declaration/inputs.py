"""Everything that a user has given one analysis, as text. It never changes, so undo keeps old ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import TYPE_CHECKING, Any

from reltui.reading.options import INCOMPLETE, ReadOptions, runs_of
from reltui.report.model.evidence import Evidence

if TYPE_CHECKING:
    from reltui.reading.table.table import Table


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

    def with_values(self, values: Mapping[str, str]) -> "Inputs":
        """Evidence goes when its figure changes. If it is retyped itself, it is the user's own from then on."""
        evidence = self.evidence
        if not evidence or all(values.get(name) == self.values.get(name) for name in (evidence.of, evidence.name)):
            return replace(self, values=values)
        kept = {name: text for name, text in values.items() if (name, text) != (evidence.name, evidence.text)}
        return replace(self, values=kept, evidence=None)

    def renumbered(self, old: "Table", lines: Sequence[int]) -> ReadOptions:
        """The options, with the answers about the rows of `old` moved to the rows' new line numbers."""
        rows = {INCOMPLETE: "skip"} if INCOMPLETE in self.options.row else {}
        for verdict in ("keep", "skip"):
            for first, last in runs_of(list(compress(lines, self.options.rows(old.lines, verdict)))):
                rows[str(first) if first == last else f"{first}-{last}"] = verdict
        return replace(self.options, row=rows)

    def edited(self, **changes: Any) -> "Inputs":
        """With other data, which no longer come from a file or an example."""
        return replace(self, path="", example="", copy_of="", **changes)

    def with_edited(self, table: "Table") -> "Inputs":
        """An edit numbers the rows anew, so the answers about rows follow them, or go if rows came or went."""
        options = replace(self.options, row={})
        if self.options.row and self.table is not None and len(table) == len(self.table):
            options = self.renumbered(self.table, table.lines.tolist())
        if self.table is not None and table.headers != self.table.headers:
            # A role stays with its column when the header is retyped.
            renamed = {self.table.name_of(index): table.name_of(index) for index in range(len(self.table.headers))}
            options = replace(options, column={role: renamed.get(name, name) for role, name in options.column.items()})
        return self.edited(table=table, options=options)
