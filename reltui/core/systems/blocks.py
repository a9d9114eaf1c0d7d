"""The tree of a system. Each mention of a block is one more independent unit, unless the block is shared."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from reltui.core.errors import InputError
from reltui.core.laws.law import Law
from reltui.core.systems.repairable_unit import Repair

MOST_UNITS = 10_000
MOST_LEVELS = 50


@dataclass(frozen=True, eq=False)
class Part:
    """A part with a law, a fixed reliability, or rates of failure and repair. `line` is where the text defines it."""

    name: str
    life: Law | float | Repair
    shared: bool = False
    line: int = 0
    units = 1
    levels = 0
    size = 1

    @property
    def single(self) -> bool:
        return self.shared


class _Assembly:
    members: tuple["Block", ...]
    shared: bool

    @cached_property
    def single(self) -> bool:
        """Whether every mention of it means the same units."""
        return self.shared or all(member.single for member in self.members)

    @cached_property
    def size(self) -> int:
        """What one more copy of it adds to a system: a member that is single counts as one."""
        return sum(1 if member.single else member.size for member in self.members)

    @cached_property
    def units(self) -> int:
        """How many boxes a diagram of it has: a shared unit counts wherever it is named."""
        return sum(member.units for member in self.members)

    @cached_property
    def levels(self) -> int:
        return 1 + max(member.levels for member in self.members)

    @cached_property
    def kinds(self) -> Counter["Block"]:
        """Each distinct member, with how many times it is named."""
        return Counter(self.members)


@dataclass(frozen=True, eq=False)
class Group(_Assembly):
    """Works while at least `needed` members do."""

    name: str
    needed: int
    members: tuple["Block", ...]
    shared: bool = False
    line: int = 0


@dataclass(frozen=True, eq=False)
class Standby(_Assembly):
    """Cold spares: the members work one after another, and each change-over succeeds with probability `switch`."""

    name: str
    members: tuple["Block", ...]
    switch: float = 1.0
    shared: bool = False
    line: int = 0


Block = Part | Group | Standby


class BlockError(InputError):
    """A block that cannot be evaluated where it stands."""

    def __init__(self, problem: str, block: Block) -> None:
        super().__init__(problem)
        self.line = block.line


def name_of(block: Block) -> str:
    """Its name, or else its kind and its line."""
    if block.name or isinstance(block, Part):
        return block.name
    return kind_of(block) + at_line(block.line)


def at_line(line: int) -> str:
    """What follows the kind, in the name of a block that the user did not name."""
    return f" (line {line})"


def kind_of(block: Group | Standby) -> str:
    if isinstance(block, Standby):
        return "standby"
    size = len(block.members)
    return "series" if block.needed == size else "parallel" if block.needed == 1 else f"{block.needed} of {size}"


def blocks_of(top: Block) -> list[Block]:
    """Each distinct block once, after its members."""
    found: dict[Block, None] = {}

    def visit(block: Block) -> None:
        if block not in found:
            for member in () if isinstance(block, Part) else block.kinds:
                visit(member)
            found[block] = None

    visit(top)
    return list(found)
