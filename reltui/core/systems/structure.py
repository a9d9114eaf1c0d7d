"""Which blocks of a system are independent of the rest, and what cannot be combined.

A module shares no unit with anything outside it, so it can stand as one part with its own p. Most modules have
independent members too. One whose members share units needs a binary decision diagram: it is a `BddModule`.
"""

import math
from collections import Counter

from reltui.core.systems.bdd_module import BddModule, build_bdd_modules
from reltui.core.systems.blocks import MOST_UNITS, Block, BlockError, Group, Part, Standby, blocks_of, name_of
from reltui.core.systems.repairable_unit import Repair


class Structure:
    def __init__(self, top: Block) -> None:
        self.top = top
        self.blocks = blocks_of(top)
        self.mentions = _mentions(self.blocks)
        self.parts = [block for block in self.blocks if isinstance(block, Part)]
        self.units = sum(self.copies(part) for part in self.parts)
        if self.units > MOST_UNITS:
            raise BlockError(f'"{name_of(top)}" has over {MOST_UNITS:,} units, which is the limit', top)
        self._check_repair()
        for block in self.blocks:
            if isinstance(block, Standby):
                self._check_spares(block)
        self.modules = self.blocks
        self.bdd_modules: dict[Block, BddModule] = {}
        if any(block.shared for block in self.blocks):
            self.modules = self._modules()
            modules = set(self.modules)
            dependent = [group for group in self.modules if isinstance(group, Group) and _shares_units(group, modules)]
            self.bdd_modules = build_bdd_modules(dependent, modules)

    def copies(self, block: Block) -> int:
        """How many of the block there really are."""
        return 1 if block.shared else self.mentions[block]

    def inputs(self, group: Group) -> tuple[Block, ...]:
        """The independent blocks that a module is made of, one for each copy."""
        return self.bdd_modules[group].inputs if group in self.bdd_modules else group.members

    def _check_repair(self) -> None:
        repaired = [part for part in self.parts if isinstance(part.life, Repair)]
        others = [part for part in self.parts if not isinstance(part.life, Repair)]
        self.repairable = not others
        if repaired and others:
            raise BlockError(
                f'"{others[0].name}" is never repaired, but "{repaired[0].name}" is repairable, and the two kinds '
                "cannot be mixed: give every part as repairable(mtbf=…, mttr=…), or none",
                others[0],
            )

    def _check_spares(self, standby: Standby) -> None:
        where = f'the standby "{standby.name}"' if standby.name else "a standby"
        for member in standby.kinds:
            for block, mentions in _mentions(blocks_of(member)).items():
                if isinstance(block, Part) and isinstance(block.life, Repair):
                    problem = f"is repairable, and cannot be in {where}: a cold spare needs a life law"
                elif isinstance(block, Part) and isinstance(block.life, int | float):
                    problem = f"is a fixed number, and cannot be in {where}: a cold spare needs a life law"
                elif block.shared and mentions != self.mentions[block]:
                    problem = (
                        f"is shared, and cannot be both a unit of {where} and in use elsewhere: "
                        "if all the spares need it, put it in series with the standby"
                    )
                else:
                    continue
                raise BlockError(f'"{name_of(block)}" {problem}', standby)

    def _modules(self) -> list[Block]:
        """Dutuit and Rauzy's test: a depth-first search visits a module's contents only while it is inside it."""
        sharing: set[Block] = set()
        for block in self.blocks:
            if block.shared or (not isinstance(block, Part) and not sharing.isdisjoint(block.kinds)):
                sharing.add(block)
        below = {b: [] if isinstance(b, Part) else [m for m in b.kinds if m in sharing] for b in self.blocks}
        entered: dict[Block, int] = {}
        left: dict[Block, int] = {}
        last_met: dict[Block, int] = {}
        clock = 0

        def walk(block: Block) -> None:
            nonlocal clock
            clock = last_met[block] = clock + 1
            if block not in entered:
                entered[block] = clock
                for member in below[block]:
                    walk(member)
                clock = left[block] = clock + 1

        walk(self.top)
        earliest: dict[Block, float] = {}
        latest: dict[Block, float] = {}
        modules = []
        for block in self.blocks:
            earliest[block] = min((min(entered[m], earliest[m]) for m in below[block]), default=math.inf)
            latest[block] = max((max(last_met[m], latest[m]) for m in below[block]), default=0)
            if not below[block] or (
                self.copies(block) == 1 and entered[block] < earliest[block] and latest[block] < left[block]
            ):
                modules.append(block)
        return modules


def _mentions(blocks: list[Block]) -> Counter[Block]:
    """How often each block is named, counting every copy of the groups that name it."""
    mentions = Counter(blocks[-1:])
    for block in reversed(blocks):
        if not isinstance(block, Part):
            copies = 1 if block.shared else mentions[block]
            for member, count in block.kinds.items():
                mentions[member] += copies * count
    return mentions


def _shares_units(group: Group, modules: set[Block]) -> bool:
    return any(member not in modules or (member.shared and count > 1) for member, count in group.kinds.items())
