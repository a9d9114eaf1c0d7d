"""The one matcher: it lists the assignments of roles that a table's contents allow, and the headers rank them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from reltui.reading.options import ReadOptions
from reltui.reading.roles.layout import (
    ALLOWED,
    CHOSEN,
    LIKELY,
    RULED_OUT,
    SETTLED,
    Column,
    Given,
    Layout,
    Layouts,
    Role,
)
from reltui.reading.table.headers import WHOLE

# No more columns than this are tried in one role of one layout.
MOST_CANDIDATES = 8
# What a layout loses for each role that it needs and no header names, and the weight of the evidence that there is.
UNNAMED_COST, UNNAMED_WEIGHT = 0.5, 0.1
# A known header with one of these meanings is never taken for another role for want of a rival.
_NEVER_BY_DEFAULT = (
    *("item", "row_number", "mode", "survivors", "at_risk", "withdrawn"),
    *("cumulative_failures", "installed", "entry"),
)


class Pair(NamedTuple):
    role: Role
    column: Column
    evidence: float

    @property
    def is_guess(self) -> bool:
        """Whether the role was given for want of a rival. A label needs more than that to vouch for it."""
        return self.evidence < WHOLE or (self.role.is_label and self.evidence == WHOLE and not self.column.is_known)

    @property
    def key(self) -> tuple[str, int]:
        return self.role.name, self.column.index


def answer_for(pairs: Sequence[Pair]) -> str:
    return "\n".join(pair.column.answer(pair.role.name) for pair in pairs)


def meaning_of(pairs: Sequence[Pair]) -> str:
    return ", and ".join(f"{pair.column.title} is {pair.role.meaning}" for pair in pairs)


class Assignment(NamedTuple):
    layout: Layout
    pairs: tuple[Pair, ...]

    @property
    def score(self) -> float:
        weights = (
            pair.evidence if pair.evidence >= WHOLE else UNNAMED_WEIGHT * pair.evidence - UNNAMED_COST
            for pair in self.pairs
        )
        return round(self.layout.bonus + sum(weights), 6)

    @property
    def roles(self) -> dict[str, int]:
        return dict(pair.key for pair in self.pairs)

    @property
    def is_users_choice(self) -> bool:
        """Whether the user has named all that it needs, as for one of several samples that stand side by side."""
        return all(pair.evidence == CHOSEN for pair in self.pairs[: len(self.layout.needs)])

    def beyond(self, other: "Assignment") -> tuple[Pair, ...]:
        """The pairs that the other assignment lacks."""
        theirs = other.roles.items()
        return tuple(pair for pair in self.pairs if pair.key not in theirs)


class Rival(NamedTuple):
    """Another assignment, as the pairs in which it differs from the best. The first is the one that it is about."""

    pairs: tuple[Pair, ...]
    evidence: float
    # Whether it is likely enough that neither reading is the best.
    is_question: bool = False


class Matcher:
    """`chosen` has the column that the user gave each role, or None for no column."""

    def __init__(
        self, kind: Layouts, columns: Sequence[Column], chosen: Mapping[str, int | None], options: ReadOptions
    ) -> None:
        self.kind, self.columns, self.chosen, self.options = kind, columns, chosen, options
        self._free = [column for column in columns if column.index not in (*chosen.values(), *kind.fixed.values())]
        roles = [role for layout in kind.layouts for role in layout.roles]
        self._answered = {role.group for role in roles if role.name in chosen and role.group}
        self._meanings = {meaning for role in roles for meaning in role.known_as}
        self.by_position = self._positions()

    def _positions(self) -> dict[int, str]:
        """In a table with no header, the first documented order that the contents allow."""
        if self.chosen or any(column.header.name for column in self.columns):
            return {}
        roles, given = {role.name: role for role in self.kind.roles}, self._given(())
        for order in self.kind.orders:
            if len(order) == len(self.columns) and all(
                column.kind in roles[name].holds and (name != "status" or roles[name].contents_allow(column, given))
                for name, column in zip(order, self.columns, strict=True)
            ):
                return dict(enumerate(order))
        return {}

    def _given(self, pairs: Sequence[Pair]) -> Given:
        given = Given(self._free, self.options)
        given.update({pair.role.name: pair.column for pair in pairs})
        return given

    def possible_layouts(self) -> list[Layout]:
        """Those that have every role that the user gave a column, and need none that the user refused."""
        wanted = {name for name, index in self.chosen.items() if index is not None}
        return [
            layout
            for layout in self.kind.layouts
            if wanted <= {role.name for role in layout.roles}
            and all(self.chosen.get(role.name, 0) is not None for role in layout.needs)
        ]

    def assignments(self) -> list[Assignment]:
        """The best first."""
        found = [Assignment(layout, pairs) for layout in self.possible_layouts() for pairs in self._completed(layout)]
        return sorted(found, key=lambda one: -one.score)

    def _completed(self, layout: Layout, pairs: tuple[Pair, ...] = (), place: int = 0) -> Iterator[tuple[Pair, ...]]:
        if place == len(layout.roles):
            yield pairs
            return
        role, needed = layout.roles[place], place < len(layout.needs)
        for pair in self.candidates(role, pairs, needed)[:MOST_CANDIDATES]:
            if pair.evidence >= WHOLE or (needed and self._may_stand_in(pair)):
                yield from self._completed(layout, (*pairs, pair), place + 1)
        if not needed and self.chosen.get(role.name) is None:
            yield from self._completed(layout, pairs, place + 1)

    def _may_stand_in(self, pair: Pair) -> bool:
        header = pair.column.header
        return pair.evidence > SETTLED or not (header.unrelated or header.means(*self._meanings, *_NEVER_BY_DEFAULT))

    def candidates(self, role: Role, pairs: Sequence[Pair], needed: bool = False) -> list[Pair]:
        """The columns that could have a role beside some others, the likeliest first."""
        if role.name in self.chosen:
            index = self.chosen[role.name]
            return [] if index is None else [Pair(role, self.columns[index], CHOSEN)]
        if not needed and role.group in {*self._answered, *(pair.role.group or None for pair in pairs)}:
            return []
        given = self._given(pairs)
        found = [
            Pair(role, column, self._evidence(role, column, given))
            for column in self._free
            if column not in given.values()
        ]
        found = [pair for pair in found if pair.evidence > RULED_OUT]
        return sorted(found, key=lambda pair: -pair.evidence)

    def _evidence(self, role: Role, column: Column, given: Given) -> float:
        if self.by_position:
            return WHOLE if self.by_position[column.index] == role.name else RULED_OUT
        found = role.evidence(column, given)
        # An empty column gives way to any other that is named.
        return min(found, WHOLE) if column.kind == "blank" else found

    def rivals(self, best: Assignment, others: Sequence[Assignment]) -> list[Rival]:
        """The other readings that are worth a question or a doubt, the likeliest first."""
        found = [*self._with_one_more(best), *filter(None, (self._rival(best, other) for other in others))]
        return sorted(found, key=lambda rival: (not rival.is_question, len(rival.pairs), -rival.evidence))

    def _with_one_more(self, best: Assignment) -> Iterator[Rival]:
        for role in best.layout.may_have:
            rest = [pair for pair in best.pairs if pair.role.family != role.family]
            replaces = len(rest) < len(best.pairs)
            for pair in self.candidates(role, rest):
                # Words that mean nothing to us are no rival to a status that does.
                idle = replaces and pair.evidence < LIKELY and pair.column.kind == "text" and not role.is_label
                if ALLOWED <= pair.evidence < WHOLE and not idle and pair.column.index not in best.roles.values():
                    yield Rival((pair,), pair.evidence, pair.evidence == LIKELY and not replaces)

    def _rival(self, best: Assignment, other: Assignment) -> Rival | None:
        new, used = other.beyond(best), best.roles
        if not new or (least := min(pair.evidence for pair in new)) < ALLOWED:
            return None
        likely = [pair for pair in new if pair.evidence == LIKELY and pair.role.name not in used]
        if least == LIKELY and likely and not self._answered.intersection(pair.role.group for pair in likely):
            return Rival(new, least, is_question=True)
        # A doubt is about a column that is not used. Any other that changes its role must be named for the new one,
        # and none that says more about the rows may be left out.
        spare = [pair for pair in new if pair.column.index not in used.values()]
        lost = [pair for pair in best.beyond(other) if pair.role in best.layout.may_have]
        if not spare or any(pair.evidence < WHOLE for pair in new if pair not in spare):
            return None
        if any(pair.role.name not in other.roles and pair.column.index not in other.roles.values() for pair in lost):
            return None
        first = min(spare, key=lambda pair: pair.evidence)
        return Rival((first, *(pair for pair in new if pair is not first)), least)

    def missing(self) -> tuple[Role, list[Pair]]:
        """Where no layout can be filled: a role that the nearest one lacks, and the columns that could hold it."""

        def nearness(layout: Layout) -> tuple[int, int]:
            named = sum(any(column.header.means(*role.known_as) for column in self.columns) for role in layout.needs)
            return named, -len(layout.needs) - (layout.needs[0].holds != ("number",))

        pairs = list[Pair]()
        for role in max(self.possible_layouts(), key=nearness).needs:
            if not (named := [pair for pair in self.candidates(role, pairs, True) if pair.evidence >= WHOLE]):
                break
            pairs.append(named[0])
        return role, self.could_hold(role, pairs)

    def could_hold(self, role: Role, pairs: Sequence[Pair]) -> list[Pair]:
        """Every column of the right kind that has no other role, whatever its header."""
        taken = [pair.column for pair in pairs]
        return [
            Pair(role, column, ALLOWED) for column in self._free if column not in taken and column.kind in role.holds
        ]
