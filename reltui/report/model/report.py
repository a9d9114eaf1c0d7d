"""The Report: everything that a screen shows and a command prints, as plain data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.reading.typed.units import short_unit
from reltui.report.model.chart import Graph
from reltui.report.model.digits import NONE, chance, counted, estimate_texts, number, span, whole
from reltui.report.model.evidence import Evidence

if TYPE_CHECKING:
    from reltui.reading.options import ReadOptions
    from reltui.reading.roles.records import Account, Records
    from reltui.reading.table.table import Table
    from reltui.report.model.diagram import Diagram

# A longer sum is written with its middle left out.
_MOST_TERMS = 8
# So many doubts about the reading are shown. The JSON has them all.
MOST_DOUBTS = 3
# A verdict fits in this many columns, for the smallest pane, unless it holds a long name.
VERDICT_WIDTH = 42
# So many characters of the reading follow the verdict: about three lines of a terminal.
_GIST_LENGTH = 240


class Figure(NamedTuple):
    """One headline result. `text` is the value as shown, without its unit.

    Code finds a figure, a grid or a graph by its `id`, which is unique among its kind in a report. Text is only shown.
    """

    id: str
    label: str
    symbol: str
    text: str
    value: float | None = None
    unit: str = ""
    bounds: tuple[float, float] | None = None
    bounds_text: str = ""


def figure(
    id: str, label: str, symbol: str, value: float | None, unit: str = "", bounds: tuple[float, float] | None = None
) -> Figure:
    shown = span(*bounds) if bounds else ""
    return Figure(id, label, symbol, number(value), value, "" if value is None else unit, bounds, shown)


def estimate_figure(
    id: str, label: str, symbol: str, value: float, unit: str = "", bounds: tuple[float, float] | None = None
) -> Figure:
    """A figure with no more digits than its bounds support."""
    text, bounds_text = estimate_texts(value, bounds)
    return Figure(id, label, symbol, text, value, unit, bounds, bounds_text)


def count_figure(id: str, label: str, symbol: str, count: int, unit: str = "") -> Figure:
    return Figure(id, label, symbol, whole(count), count, unit)


def chance_figure(
    id: str,
    label: str,
    symbol: str,
    value: float | None,
    complement: float | None = None,
    bounds: tuple[float, float] | None = None,
) -> Figure:
    shown = " to ".join(chance(bound, digits=4) for bound in bounds) if bounds else ""
    return Figure(id, label, symbol, chance(value, complement), value, "", bounds, shown)


class Column(NamedTuple):
    """`show` writes a value. A column of words has none; one shorter than its grid is blank below."""

    title: str
    values: Sequence[Any] | Array
    show: Callable[[Any], str] | None = number
    # The texts, where they say more than the values can.
    texts: Sequence[str] = ()

    def value(self, row: int) -> Any:
        return self.values[row] if row < len(self.values) else None

    def text(self, row: int) -> str:
        if self.texts:
            return self.texts[row]
        value = self.value(row)
        return NONE if value is None else self.show(value) if self.show else str(value)


class Grid(NamedTuple):
    """A table of results. An `extra` one is left out of a brief printed report."""

    id: str
    name: str
    title: str
    columns: Sequence[Column]
    extra: bool = False

    @property
    def rows(self) -> int:
        return len(self.columns[0].values)


class Step(NamedTuple):
    """One piece of working: a formula, the same with the user's numbers in it, and the result."""

    title: str
    lines: tuple[str, ...]


def step(title: str, symbol: str, *sides: str) -> Step:
    """`symbol = side`, then `= side` for each further one that differs from the last."""
    distinct = [side for index, side in enumerate(sides) if not index or side != sides[index - 1]]
    return Step(
        title, (f"{symbol} = {distinct[0]}", *(side if side[0] in "<≈" else f"= {side}" for side in distinct[1:]))
    )


class Given(NamedTuple):
    """One input as the user gave it."""

    label: str
    text: str


class Unit(NamedTuple):
    """The unit of time. It is a label only."""

    name: str

    @property
    def short(self) -> str:
        return short_unit(self.name)

    @property
    def per(self) -> str:
        return f"/{self.short}"

    def of(self, value: float | None) -> str:
        return NONE if value is None else f"{number(value)} {self.short}"

    def rate(self, value: float | None) -> str:
        return f"{number(value)} {self.per}"

    def axis(self, label: str = "t") -> str:
        return f"{label}, {self.short}"


@dataclass(frozen=True, eq=False)
class Report:
    """The JSON and the graphs can be slow, and are made only when they are asked for."""

    title: str
    unit: Unit
    # The first is the main one, which no pane pushes out of view.
    figures: Sequence[Figure]
    # The result in one short line. `reading` has it in sentences, the most telling first.
    verdict: str
    make_data: Callable[[], dict[str, Any]]
    make_graphs: Callable[[], Sequence[Graph]]
    heading: str = "Results"
    reading: Sequence[str] = ()
    grids: Sequence[Grid] = ()
    diagrams: "Sequence[Diagram]" = ()
    working: Sequence[Step] = ()
    # The cautions, which change what the user should do, the gravest first.
    # A small pane shows only a first sentence, so that must stand alone.
    notes: Sequence[str] = ()
    # Notes that change nothing that the user should do.
    explanations: Sequence[str] = ()
    # Further analyses that these data allow, and how to ask for each.
    offers: Sequence[str] = ()
    # The confidence of the figures' bounds, if they have any.
    confidence: float | None = None
    # The estimates are final, but slow work that could add a note or a wider range was left out.
    provisional: bool = False
    # What was read from the data: rows, failures and suspensions, then what was passed over.
    read: Sequence[str] = ()
    account: "Account | None" = None
    # The values of linked fields that follow from the others.
    derived: Mapping[str, float | None] = field(default_factory=dict)
    # The computation's own results, for a hand-off to another analysis.
    subjects: Sequence[object] = ()
    # Where a report has several laws, the words that say which one a hand-off takes, such as " of group North".
    whose: str = ""
    # What was asked, for the head of a lab report.
    analysis: str = ""
    # By field name, and under "data" the name of the file.
    inputs: Mapping[str, Given] = field(default_factory=dict)
    source: "Table | str | None" = None
    read_options: "ReadOptions | None" = None
    evidence: Evidence | None = None

    @property
    def doubts(self) -> list[tuple[str, str]]:
        return doubt_sentences(self.account) if self.account else []

    @property
    def selection(self) -> Sequence[str]:
        """The user's filter and the rows that they left out, in sentences. Every form of the report has them."""
        return self.account.selection if self.account else ()

    @property
    def cautions(self) -> list[str]:
        """The notes as a screen shows them: the doubts first, without a command's options."""
        return [*(doubt for doubt, _ in self.doubts), *self.notes]

    @property
    def gist(self) -> Sequence[str]:
        """The start of the reading. With no figures it is all of it, since the reason for that is the answer."""
        lengths = accumulate(map(len, self.reading))
        count = max(sum(length <= _GIST_LENGTH for length in lengths), 1)
        return self.reading[:count] if self.figures else self.reading

    @cached_property
    def graphs(self) -> Sequence[Graph]:
        with np.errstate(all="ignore"):
            return self.make_graphs()

    @cached_property
    def data(self) -> dict[str, Any]:
        notes = [*self.notes, *self.explanations, *self.offers, *self.selection, *self.read]
        reading = [f"{self.verdict}.", *self.reading]
        head = {"schema": 1, "analysis": self.analysis, "unit": self.unit.name}
        with np.errstate(all="ignore"):
            return (
                head
                | self.make_data()
                | (self.account.data() if self.account else {})
                | {"reading": reading, "notes": notes}
            )


def doubt_sentences(account: "Account") -> list[tuple[str, str]]:
    """The likeliest doubt about each of a few columns: what it would change, and how a command settles it."""
    said = []
    for column in list(dict.fromkeys(doubt.column for doubt in account.doubts))[:MOST_DOUBTS]:
        doubt, *others = (doubt for doubt in account.doubts if doubt.column == column)
        if account.roles.get(doubt.role) == doubt.column:
            # The doubt is about a role that was given, so its option is the reading as it stands.
            remedy = f"Say {doubt.option} or --confirm if the reading is right, or name another column for that role."
        else:
            remedy = f"Say {doubt.option}, or --confirm if it is not."
        if others:
            remedy += f" It could also be read with {or_else([other.option for other in others])}."
        said.append((f"Check the reading: {doubt.effect}.", remedy))
    return said


def rows_read(records: "Records[Any]", found: str) -> list[str]:
    return [f"Read {counted(records.rows, 'row')}: {found}.", *records.passed_over]


def gravest_first(records: "Records[Any]", cautions: Sequence[str]) -> list[str]:
    """The guesses about the data, which could overturn the result, and then the cautions about the result."""
    return [*records.guesses, *cautions]


def routine_notes(records: "Records[Any]") -> list[str]:
    """The reader's notes that are no guesses, and so only explain."""
    return [note for note in records.notes if note not in records.guesses]


def json_rows(length: int, **columns: Sequence[Any] | Array) -> list[dict[str, Any]]:
    """Columns as a list of objects; a short column ends in nulls."""
    lists = []
    for column in columns.values():
        values = list(column) if isinstance(column, Sequence) else column.tolist()
        lists.append(values + [None] * (length - len(values)))
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def in_words(names: Sequence[str], conjunction: str = "and") -> str:
    """A list as a sentence has it: "a, b and c"."""
    return f" {conjunction} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def first_few(names: Sequence[str], most: int = 3) -> str:
    """The same for a list that may be long: "a, b, c and 12 more"."""
    return in_words([*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names)


def if_it_fits(verdict: str, otherwise: str) -> str:
    """A verdict with a name or a number in it, or else its plainer form if that makes it too long."""
    return verdict if len(verdict) <= VERDICT_WIDTH else otherwise


def or_else(names: Sequence[str]) -> str:
    return in_words(names, "or")


def listed(terms: Sequence[str], joiner: str = " + ", count: int | None = None) -> str:
    """A sum written out, with its middle left out if it is long. `count` is its true length, if `terms` is not all."""
    return joiner.join(terms if (count or len(terms)) <= _MOST_TERMS else [*terms[:3], "…", terms[-1]])


def ends(count: int) -> list[int]:
    """The indices of the terms that `listed` would show."""
    return list(range(count)) if count <= _MOST_TERMS else [0, 1, 2, count - 1]
