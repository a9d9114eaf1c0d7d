"""The passes over a system's modules: up from the parts for p, q and the density, and back down for importance."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.law import Law
from reltui.core.systems.blocks import Block, Group, Part, Standby, name_of
from reltui.core.systems.groups import States, combine, group_density
from reltui.core.systems.lifetime import Life
from reltui.core.systems.repairable_unit import Repair
from reltui.core.systems.structure import Structure
from reltui.core.systems.voting import pivotal

Lives = Mapping[Block, Life]


@dataclass(frozen=True)
class Importance:
    """`birnbaum` is ∂p_system/∂p_part for the part's most telling unit; `all_units` is the sum over its units.

    A standby counts as one part. For a repairable part, p and q are its long-run availability and unavailability.
    """

    part: str
    units: int
    reliability: float
    unreliability: float
    birnbaum: float
    all_units: float


def sides(blocks: tuple[Block, ...], states: States) -> tuple[list[Array], list[Array]]:
    return [states[block][0] for block in blocks], [states[block][1] for block in blocks]


def states_at(structure: Structure, lives: Lives, t: Array, negligible: float) -> States:
    """p and q of each module. With repair they are the chances of working at that time, and of being down."""
    states: States = {}
    for block in structure.modules:
        if knot := structure.knots.get(block):
            states[block] = knot.chances(*sides(knot.inputs, states))
        elif isinstance(block, Group):
            states[block] = combine(block, states, negligible)
        elif isinstance(block, Standby):
            states[block] = lives[block].reliability(t), lives[block].unreliability(t)
        elif isinstance(block.life, Law):
            states[block] = block.life._probabilities(t)
        elif isinstance(block.life, Repair):
            states[block] = block.life.availability(t), block.life.unavailability(t)
        else:
            states[block] = np.full_like(t, block.life), np.full_like(t, 1 - block.life)
    return states


def density_at(structure: Structure, lives: Lives, t: Array, states: States) -> Array:
    """Σ ω(unit)·∂p_system/∂p_unit. With repair it is the frequency of failures."""
    densities: dict[Block, Array] = {}
    for block in structure.modules:
        if knot := structure.knots.get(block):
            slopes = knot.slopes(*sides(knot.inputs, states))
            densities[block] = (slopes * [densities[member] for member in knot.inputs]).sum(axis=0)
        elif isinstance(block, Group):
            densities[block] = group_density(block, states, densities)
        elif isinstance(block, Standby):
            densities[block] = lives[block].density(t)
        elif isinstance(block.life, Law):
            densities[block] = block.life.density(t)
        elif isinstance(block.life, Repair):
            densities[block] = block.life.failure_rate * states[block][0]
        else:
            densities[block] = np.zeros_like(t)
    return densities[structure.top]


def limit_from_above(function: Callable[[Array], Array], t: Array) -> Array:
    """For a time at which a part's infinite density meets an importance of 0. Their product goes like a power."""
    near, nearer = (function(np.where(t > 0, t * (1 + step), step**8)) for step in (1e-10, 1e-13))
    return np.where(nearer < 0.99 * near, 0.0, np.where(nearer > 1.01 * near, np.inf, nearer))


def series_hazard(structure: Structure, t: Array) -> Array:
    """The sum of the parts' rates, which outlasts p in a float. It is NaN unless all the parts are in series."""
    total = np.zeros_like(t)
    for block in structure.blocks:
        if isinstance(block, Part) and isinstance(block.life, Law):
            total += structure.copies(block) * block.life.hazard(t)
        elif not (block.needed == len(block.members) if isinstance(block, Group) else _is_possible(block)):
            return np.full_like(t, np.nan)
    return total


def _is_possible(block: Block) -> bool:
    return isinstance(block, Part) and isinstance(block.life, int | float) and block.life > 0


def tail_power_of(structure: Structure) -> float:
    powers: dict[Block, float] = {}
    for block in structure.modules:
        if knot := structure.knots.get(block):
            powers[block] = knot.layers.lightest(knot.root, [powers[member] for member in knot.inputs])
        elif isinstance(block, Group):
            powers[block] = sum(sorted(powers[member] for member in block.members)[: block.needed])
        elif isinstance(block, Standby):
            powers[block] = min(powers[member] for member in (block.members if block.switch else block.members[:1]))
        elif isinstance(block.life, Law):
            powers[block] = block.life.tail_power
        else:
            powers[block] = 0.0 if _is_possible(block) else math.inf
    return powers[structure.top]


def importance_of(structure: Structure, states: States) -> list[Importance]:
    """At the one time that `states` holds."""
    top = structure.top
    most, total, units = {top: 1.0}, {top: 1.0}, {top: 1}
    for block in reversed(structure.modules):
        if isinstance(block, Group) and block in most:
            inputs = structure.inputs(block)
            p, q = sides(inputs, states)
            if knot := structure.knots.get(block):
                slopes = knot.slopes(p, q)[:, 0]
            else:
                slopes = pivotal(block.needed, np.concatenate(p), np.concatenate(q))
            for member, slope in zip(inputs, slopes.tolist(), strict=True):
                most[member] = max(most.get(member, 0.0), most[block] * slope)
                total[member] = total.get(member, 0.0) + total[block] * slope
                units[member] = units.get(member, 0) + units[block]
    ranked = [
        Importance(
            name_of(part), units[part], float(states[part][0][0]), float(states[part][1][0]), most[part], total[part]
        )
        for part in structure.modules
        if part in most and not isinstance(part, Group)
    ]
    return sorted(ranked, key=lambda part: -part.birnbaum)
