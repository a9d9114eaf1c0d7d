"""A system of repairable units: its steady state from the structure, and its first failure from the Markov chain."""

from dataclasses import dataclass

import numpy as np

from reltui.core.checks import Mask
from reltui.core.optional import MaybeNone
from reltui.core.systems.blocks import Block, Group, Part
from reltui.core.systems.markov import NEGLIGIBLE, FirstPassageTime
from reltui.core.systems.repairable_unit import Repair, first_failure
from reltui.core.systems.structure import Structure


@dataclass(frozen=True)
class LongRun:
    """`mtbf` is the mean length of a working spell, and `mttr` of an outage. None is a value that no float holds."""

    availability: float
    unavailability: float
    failure_frequency: float
    mtbf: float | MaybeNone
    mttr: float | MaybeNone


def long_run(availability: float, unavailability: float, frequency: float) -> LongRun:
    mtbf, mttr = (
        share / frequency if min(share, frequency) > NEGLIGIBLE else None for share in (availability, unavailability)
    )
    return LongRun(availability, unavailability, frequency, mtbf, mttr)


def life_with_repair(structure: Structure) -> FirstPassageTime:
    """The time to the first failure of the whole."""
    units = [part for part in structure.parts for _ in range(structure.copies(part))]

    def works(up: Mask) -> Mask:
        columns = {part: [up[:, i] for i, unit in enumerate(units) if unit is part] for part in structure.parts}
        known: dict[Block, Mask] = {}

        def state(block: Block) -> Mask:
            if not (block.single and block in known):
                if isinstance(block, Group):
                    known[block] = np.sum([state(member) for member in block.members], axis=0) >= block.needed
                elif isinstance(block, Part):
                    known[block] = columns[block].pop()
            return known[block]

        return state(structure.top)

    return first_failure([unit.life for unit in units if isinstance(unit.life, Repair)], works)
