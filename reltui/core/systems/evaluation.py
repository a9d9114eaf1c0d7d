"""The passes over a system's modules: up from the parts for p, q and the density, and back down for importance."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.distribution import LifeDistribution
from reltui.core.laws.law import Law
from reltui.core.systems.blocks import Block, Group, Part, Standby, name_of
from reltui.core.systems.groups import States, combine, group_density
from reltui.core.systems.repairable_unit import Repair
from reltui.core.systems.structure import Structure
from reltui.core.systems.voting import birnbaum_importances

Lives = Mapping[Block, LifeDistribution]

# A limit from above is judged at these two relative distances, and is 0 or infinite if the values differ by the share.
_LIMIT_STEPS, _LIMIT_CHANGE = (1e-10, 1e-13), 0.01


@dataclass(frozen=True)
class Importance:
    """`birnbaum` is ∂p_system/∂p_part for the part's most important unit; `all_units` is the sum over its units.

    A standby counts as one part. For a repairable part, p and q are its long-run availability and unavailability.
    """

    part: str
    units: int
    reliability: float
    unreliability: float
    birnbaum: float
    all_units: float


def p_and_q(blocks: tuple[Block, ...], states: States) -> tuple[list[Array], list[Array]]:
    return [states[block][0] for block in blocks], [states[block][1] for block in blocks]


def states_at(structure: Structure, lives: Lives, t: Array, negligible: float) -> States:
    """p and q of each module. With repair they are the probabilities of working at that time, and of being down."""
    states: States = {}
    for block in structure.modules:
        if bdd := structure.bdd_modules.get(block):
            states[block] = bdd.probabilities(*p_and_q(bdd.inputs, states))
        elif isinstance(block, Group):
            states[block] = combine(block, states, negligible)
        elif isinstance(block, Standby) or isinstance(block.life, Law):
            states[block] = lives[block]._probabilities(t)
        elif isinstance(block.life, Repair):
            states[block] = block.life.availability(t), block.life.unavailability(t)
        else:
            states[block] = np.full_like(t, block.life), np.full_like(t, 1 - block.life)
    return states


def density_at(structure: Structure, lives: Lives, t: Array, states: States) -> Array:
    """Σ ω(unit)·∂p_system/∂p_unit. With repair it is the frequency of failures."""
    densities: dict[Block, Array] = {}
    for block in structure.modules:
        if bdd := structure.bdd_modules.get(block):
            birnbaum = bdd.birnbaum(*p_and_q(bdd.inputs, states))
            densities[block] = (birnbaum * [densities[member] for member in bdd.inputs]).sum(axis=0)
        elif isinstance(block, Group):
            densities[block] = group_density(block, states, densities)
        elif isinstance(block, Standby) or isinstance(block.life, Law):
            densities[block] = lives[block].density(t)
        elif isinstance(block.life, Repair):
            densities[block] = block.life.failure_rate * states[block][0]
        else:
            densities[block] = np.zeros_like(t)
    return densities[structure.top]


def limit_from_above(function: Callable[[Array], Array], t: Array) -> Array:
    """The value where an infinite density is multiplied by an importance of 0. The product is a power of time."""
    near, nearer = (function(np.where(t > 0, t * (1 + step), step**8)) for step in _LIMIT_STEPS)
    falls, rises = nearer < (1 - _LIMIT_CHANGE) * near, nearer > (1 + _LIMIT_CHANGE) * near
    return np.where(falls, 0.0, np.where(rises, np.inf, nearer))


def series_hazard(structure: Structure, t: Array) -> Array:
    """The sum of the parts' rates, which is known even where p underflows. It is NaN unless all are in series."""
    total = np.zeros_like(t)
    for block in structure.blocks:
        if isinstance(block, Part) and isinstance(block.life, Law):
            total += structure.copies(block) * block.life.hazard(t)
        elif not (block.needed == len(block.members) if isinstance(block, Group) else _is_fixed_above_zero(block)):
            return np.full_like(t, np.nan)
    return total


def _is_fixed_above_zero(block: Block) -> bool:
    return isinstance(block, Part) and isinstance(block.life, int | float) and block.life > 0


def tail_power_of(structure: Structure) -> float:
    powers: dict[Block, float] = {}
    for block in structure.modules:
        if bdd := structure.bdd_modules.get(block):
            powers[block] = bdd.layers.least_path_weight(bdd.root, [powers[member] for member in bdd.inputs])
        elif isinstance(block, Group):
            powers[block] = sum(sorted(powers[member] for member in block.members)[: block.needed])
        elif isinstance(block, Standby):
            powers[block] = min(powers[member] for member in (block.members if block.switch else block.members[:1]))
        elif isinstance(block.life, Law):
            powers[block] = block.life.tail_power
        else:
            powers[block] = 0.0 if _is_fixed_above_zero(block) else math.inf
    return powers[structure.top]


def importance_of(structure: Structure, states: States) -> list[Importance]:
    """The Birnbaum importance of each part, at the one time that `states` holds."""
    top = structure.top
    most, total, units = {top: 1.0}, {top: 1.0}, {top: 1}
    for block in reversed(structure.modules):
        if isinstance(block, Group) and block in most:
            inputs = structure.inputs(block)
            p, q = p_and_q(inputs, states)
            if bdd := structure.bdd_modules.get(block):
                birnbaum = bdd.birnbaum(p, q)[:, 0]
            else:
                birnbaum = birnbaum_importances(block.needed, np.concatenate(p), np.concatenate(q))
            for member, importance in zip(inputs, birnbaum.tolist(), strict=True):
                most[member] = max(most.get(member, 0.0), most[block] * importance)
                total[member] = total.get(member, 0.0) + total[block] * importance
                units[member] = units.get(member, 0) + units[block]
    ranked = [
        Importance(
            name_of(part), units[part], float(states[part][0][0]), float(states[part][1][0]), most[part], total[part]
        )
        for part in structure.modules
        if part in most and not isinstance(part, Group)
    ]
    return sorted(ranked, key=lambda part: -part.birnbaum)
