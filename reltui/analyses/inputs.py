"""Everything that a user has given one analysis, as text. It never changes, so undo keeps old ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from reltui.reading.options import ReadOptions

if TYPE_CHECKING:
    from reltui.reading.table import Table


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
    # Earlier values whose curves stay on the graphs.
    pins: tuple[Mapping[str, str], ...] = ()
