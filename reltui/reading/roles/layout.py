"""How a kind of data declares its layouts: the roles of its columns, and the evidence that a column has one."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from reltui.reading.options import ReadOptions, quoted
from reltui.reading.table import vocabulary
from reltui.reading.table.column import Cells, counts_up
from reltui.reading.table.headers import NAMED, PARTIAL, WHOLE, read_header, words
from reltui.reading.table.profile import Profile, Trait
from reltui.reading.table.status_words import likely_state
from reltui.reading.table.table import Table

# The evidence that a column has a role, from the least to the most. The header's own fits lie on the same scale:
#   RULED_OUT  the contents forbid it
#   SETTLED    the contents allow it, but a known header says that the column is something else
#   ALLOWED    the contents allow it, and the header is unknown: a doubt
#   PARTIAL    the same, and the header has a word for it
#   LIKELY     something speaks for it, yet not enough: a question
#   WHOLE      the header, or the contents, leave no doubt; NAMED is more exact still
#   CHOSEN     the user said so
RULED_OUT, SETTLED, ALLOWED, LIKELY, CHOSEN = -2, -1, 0, 2, 10

_HARMLESS = frozenset(f"{vocabulary.DESCRIBING} {vocabulary.MEASURES}".split())
_TELLING = ("count", "failures", "means_failed", "means_suspended", "means_either")


class Column(Profile):
    """A column's profile, with its `heading` as it is written and its `header` as it is understood."""

    def __init__(self, table: Table, index: int) -> None:
        super().__init__(table.columns[index])
        self.index, self.heading, self.table = index, table.headers[index], table
        self.header, self.title = read_header(self.heading), table.title(index)
        # What a message calls it, within a sentence and at the start of one.
        self.label = f"column {quoted(self.heading) if self.heading else index + 1}"
        self.subject = "C" + self.label[1:]

    @property
    def unfiltered(self) -> Cells:
        """The cells of the rows that a filter left out too, since they show how the column is written."""
        return self.table.whole.columns[self.index]

    def answer(self, role: str) -> str:
        """What --column takes to give it a role."""
        return f"{role}={self.table.name_of(self.index)}"

    def choice(self, role: str, meaning: str = "") -> tuple[str, str]:
        """That answer, shown with its meaning or else with what the column holds."""
        return self.answer(role), f"{self.title}: {meaning or self.describe()}"

    @cached_property
    def is_known(self) -> bool:
        """Whether the header says what the column is. That can settle a doubt, which an unknown header never does."""
        header = self.header
        # A letter or two, such as "r", may stand for anything, unless it is a name in its own right.
        named = header.general_fit >= (WHOLE if len(header.name) > 2 else NAMED)
        if named or not _HARMLESS.isdisjoint(words(self.heading).split()):
            return True
        # "Units per lot" is about the units, and "Line state" about the state.
        subject = read_header(header.name.partition(" per ")[0]) if header.has_word("per") else header
        return subject.unrelated or (subject.has_word(*vocabulary.GROUPING.split()) and not subject.fit(*_TELLING))

    @cached_property
    def numbers_the_rows(self) -> bool:
        header, others = self.header, [cells for cells in self.table.columns if cells is not self.cells]
        if not others or self.kind != "number":
            return False
        if any(form.kind == "text" and likely_state(form.shape) for form in self.cells.forms):
            # As in a last row that is headed "End of test".
            return False
        if header.means("row_number") and not header.means("count", "system"):
            return True
        if not header.name and all(cells.kind in ("text", "blank") for cells in others):
            return False
        return (header.name in ("", "n", "number", "num") or header.means("item")) and counts_up(self.cells)


def profiles_of(table: Table) -> list[Column]:
    return [Column(table, index) for index in range(len(table.columns))]


class Given(dict[str, Column]):
    """The column of each role that has been given one so far, in a table of `columns`."""

    def __init__(self, columns: Sequence[Column], options: ReadOptions) -> None:
        super().__init__()
        self.columns, self.options = columns, options

    @property
    def first(self) -> Column:
        """The column of the layout's first role."""
        return next(iter(self.values()))

    def beside(self, column: Column, *meanings: str, kind: str = "number", fit: int = WHOLE) -> list[Column]:
        """The other columns that have no role so far, and whose headers fit one of the meanings."""
        return [
            other
            for other in self.columns
            if other.header.fit(*meanings) >= fit
            and other.kind == kind
            and other not in (column, *self.values())
            and not other.numbers_the_rows
        ]


class Role(NamedTuple):
    """A column that an analysis can use. Several layouts may each have their own Role of one name."""

    name: str
    meaning: str
    # The meanings, in the vocabulary, of the headers that name it, and the kinds of cell that such a column has.
    known_as: tuple[str, ...] = ()
    holds: tuple[str, ...] = ("number",)
    # Under any other header, the profiles that can play it, and what must then be true of the column.
    could_be: tuple[Trait, ...] = ()
    rule: Callable[[Column, Given], bool] | None = None
    # What makes such a column likely enough to ask about.
    signs: Callable[[Column, Given], bool] | None = None
    # Where the contents overrule the header, or vouch for a column without one, this corrects the evidence.
    weigh: Callable[[Column, float, Given], float] | None = None
    # Roles of one group are alternatives: an answer about one of them settles them all.
    group: str = ""
    # The option, if any, that has a use only where a column has this role.
    option: str = ""
    # Whether a row may leave it blank, and whether it only names the rows.
    gaps: bool = False
    is_label: bool = False

    @property
    def family(self) -> str:
        """What it shares with its alternatives, if it has any."""
        return self.group or self.name

    def can_hold(self, column: Column) -> bool:
        fit = column.header.fit(*self.known_as)
        if column.numbers_the_rows and not self.is_label:
            return False
        if column.kind == "blank":
            return fit >= WHOLE
        # A column of numbers with many typos still gets its role, so that an error can point to them.
        mistyped = fit == NAMED and "number" in self.holds and column.kind == "text"
        return column.kind in self.holds or (mistyped and bool(column.cells.are("number", "malformed").any()))

    def is_named_by(self, column: Column) -> bool:
        return column.header.means(*self.known_as) and self.can_hold(column)

    def contents_allow(self, column: Column, given: Given) -> bool:
        fits = self.can_hold(column) and not column.traits.isdisjoint(self.could_be)
        return fits and (self.rule is None or self.rule(column, given))

    def evidence(self, column: Column, given: Given) -> float:
        if not self.can_hold(column):
            return RULED_OUT
        found: float = column.header.fit(*self.known_as)
        if found < WHOLE and not self.contents_allow(column, given):
            found = RULED_OUT
        elif found < WHOLE and self.signs and self.signs(column, given):
            found = LIKELY
        elif found < WHOLE:
            found = SETTLED if column.is_known and len(given.columns) > 1 else min(found, PARTIAL)
        return self.weigh(column, found, given) if self.weigh and column.kind != "blank" else found


class Layout(NamedTuple):
    """A set of roles that can be read. Of two layouts with equal evidence, the one that is listed first is taken."""

    needs: tuple[Role, ...]
    may_have: tuple[Role, ...] = ()
    # What is added to its evidence.
    bonus: float = 0.0

    @property
    def roles(self) -> tuple[Role, ...]:
        return (*self.needs, *self.may_have)


class Layouts(NamedTuple):
    """Every way in which one kind of data may be laid out."""

    layouts: Sequence[Layout]
    # The orders of the columns in a table that has no header.
    orders: Sequence[tuple[str, ...]] = ()
    # Whether the reader tells by itself which rows are totals or are not filled in.
    judges_rows: bool = False
    # The columns whose roles are settled before any is matched, as a chart's periods are.
    fixed: Mapping[str, int] = {}

    @property
    def roles(self) -> tuple[Role, ...]:
        """The first Role of each name."""
        found: dict[str, Role] = {}
        for layout in self.layouts:
            found |= {role.name: role for role in layout.roles if role.name not in found}
        return tuple(found.values())

    def with_roles(self, *roles: Role) -> "Layouts":
        """The same layouts, each with some more roles that it may have."""
        return self._replace(layouts=[one._replace(may_have=(*one.may_have, *roles)) for one in self.layouts])
