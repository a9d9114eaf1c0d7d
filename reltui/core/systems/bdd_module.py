"""A BDD module: a group whose members share units, evaluated exactly by a binary decision diagram."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.systems.blocks import Block, BlockError, Group, name_of
from reltui.core.systems.decision_diagram import FAILED, WORKS, DecisionDiagram, Layers, StepBudget, TooLargeError

# The limit on the work of building a whole system's diagrams, for each variable order that is tried.
MOST_STEPS = 300_000
# The limit on nodes × times that are evaluated at once, which bounds the memory.
_MOST_VALUES = 1_000_000


class Factoring(NamedTuple):
    """One Shannon expansion, p = p(unit)·p(if it works) + q(unit)·p(if it fails), `given` other units' states."""

    given: tuple[tuple[Block, bool], ...]
    unit: Block
    if_works: float
    if_fails: float
    reliability: float
    unreliability: float


class _ExpandedGroup:
    """The group written out down to its modules. Each item has the places of its members, which come before it."""

    def __init__(self, top: Group, modules: set[Block], budget: StepBudget) -> None:
        self.items: list[tuple[Block, list[int]]] = []
        places: dict[Block, int] = {}

        def add(block: Block) -> int:
            budget.spend()
            if not (block.single and block in places):
                members = block.members if isinstance(block, Group) and (block is top or block not in modules) else ()
                self.items.append((block, [add(member) for member in members]))
                places[block] = len(self.items) - 1
            return places[block]

        add(top)


def _as_written(expanded: _ExpandedGroup, budget: StepBudget) -> list[int]:
    return [place for place, (_, members) in enumerate(expanded.items) if not members]


def _by_neighbours(expanded: _ExpandedGroup, budget: StepBudget) -> list[int]:
    """Order the units by completing next the group that lacks the fewest. This follows any chain of groups."""
    lacking: list[set[int]] = []
    groups: dict[int, list[int]] = {}
    for place, (_, members) in enumerate(expanded.items):
        lacking.append(set().union(*(lacking[member] for member in members)) if members else {place})
        budget.spend(len(lacking[place]) // 2)
        for unit in lacking[place] if members else ():
            groups.setdefault(unit, []).append(place)
    order: list[int] = []
    waiting = sorted((len(lacking[place]), 0, place) for place, (_, members) in enumerate(expanded.items) if members)
    while waiting:
        for unit in sorted(lacking[heapq.heappop(waiting)[2]]):
            order.append(unit)
            for group in groups[unit]:
                lacking[group].remove(unit)
                heapq.heappush(waiting, (len(lacking[group]), -len(order), group))
    return order


class BddModule:
    """`inputs` has the module at each level of the diagram. Methods take their p and q in that order."""

    def __init__(self, expanded: _ExpandedGroup, order: list[int], budget: StepBudget) -> None:
        self.inputs = tuple(expanded.items[place][0] for place in order)
        self.diagram = DecisionDiagram()
        nodes = {place: self.diagram.unit(level) for level, place in enumerate(order)}
        # The first and the last level of each item's units.
        spans = {place: (level, level) for level, place in enumerate(order)}
        self.groups: dict[Block, int] = {}
        for place, (block, members) in enumerate(expanded.items):
            if members and isinstance(block, Group):
                spans[place] = min(spans[member][0] for member in members), max(spans[member][1] for member in members)
                deepest_first = [nodes[member] for member in sorted(members, key=spans.__getitem__, reverse=True)]
                nodes[place] = self.diagram.at_least(block.needed, deepest_first, budget)
                self.groups[block] = nodes[place]
        self.root = nodes[len(expanded.items) - 1]
        self.layers = Layers(self.diagram, [self.root])

    def probabilities(self, p: Sequence[Array], q: Sequence[Array]) -> tuple[Array, Array]:
        values = _in_batches(self.layers, [self.root], p, q)
        return values[0, 0], values[0, 1]

    def inner_probabilities(self, p: Sequence[Array], q: Sequence[Array]) -> dict[Block, tuple[Array, Array]]:
        """p and q of each group inside, taken by itself."""
        roots = list(self.groups.values())
        values = _in_batches(Layers(self.diagram, roots), roots, p, q)
        return {group: (works, fails) for group, (works, fails) in zip(self.groups, values, strict=True)}

    @cached_property
    def _critical_nodes(self) -> tuple[Layers, list[int]] | None:
        """For each node, the node of the states in which its unit is critical. None if they are too many."""
        budget = StepBudget(MOST_STEPS // 3)
        try:
            cases = (self.diagram.nodes[node] for node in self.layers.order)
            roots = [self.diagram.if_then_else(down, FAILED, up, budget) for _, up, down in cases]
        except TooLargeError:
            return None
        return Layers(self.diagram, [self.root, *roots]), roots

    def birnbaum(self, p: Sequence[Array], q: Sequence[Array]) -> Array:
        """∂p_group/∂p_input, with a row for each input and a column for each time."""
        birnbaum = np.zeros((len(p), len(p[0])))
        for times, p_now, q_now in _batches(self._critical_nodes[0] if self._critical_nodes else self.layers, p, q):
            flow = self.layers.visit_probabilities(self.root, p_now, q_now)
            flow[2:] *= self._node_importances(p_now, q_now)
            for level, rows, _, _ in self.layers.layers:
                birnbaum[level, times] = flow[rows].sum(axis=0)
        return birnbaum

    def _node_importances(self, p: Sequence[Array], q: Sequence[Array]) -> Array:
        """p(if it works) − p(if it fails) at each node: with no subtraction, unless the diagram is too large."""
        if self._critical_nodes:
            layers, roots = self._critical_nodes
            return np.asarray(layers.probabilities(p, q)[[layers.row[root] for root in roots], 0])
        values = self.layers.probabilities(p, q)
        up = np.concatenate([values[layer[2]] for layer in self.layers.layers])
        down = np.concatenate([values[layer[3]] for layer in self.layers.layers])
        gains: Array = np.where(up[:, 0] < 0.5, up[:, 0] - down[:, 0], down[:, 1] - up[:, 1])
        return np.maximum(gains, 0.0)

    def factorings(self, p: Sequence[Array], q: Sequence[Array], most: int) -> list[Factoring]:
        """The first steps of the factoring at the first time, from the whole group down."""
        values, row = (
            self.layers.probabilities([one[:1] for one in p], [one[:1] for one in q])[:, :, 0],
            self.layers.row,
        )
        steps: list[Factoring] = []
        waiting: list[tuple[int, tuple[tuple[Block, bool], ...]]] = [(self.root, ())]
        seen = {FAILED, WORKS}
        while waiting and len(steps) < most:
            node, given = waiting.pop(0)
            level, up, down = self.diagram.nodes[node]
            unit = self.inputs[level]
            steps.append(Factoring(given, unit, values[row[up], 0], values[row[down], 0], *values[row[node]]))
            for child, works in ((up, True), (down, False)):
                # A case that depends on one unit alone needs no step.
                if child not in seen and self.diagram.nodes[child][1:] != (WORKS, FAILED):
                    seen.add(child)
                    waiting.append((child, (*given, (unit, works))))
        return steps


def _batches(
    layers: Layers, p: Sequence[Array], q: Sequence[Array]
) -> Iterator[tuple[slice, list[Array], list[Array]]]:
    size = max(1, _MOST_VALUES // len(layers.row))
    for start in range(0, max(len(p[0]), 1), size):
        times = slice(start, start + size)
        yield times, [one[times] for one in p], [one[times] for one in q]


def _in_batches(layers: Layers, roots: list[int], p: Sequence[Array], q: Sequence[Array]) -> Array:
    rows = [layers.row[root] for root in roots]
    if len(layers.row) * len(p[0]) <= _MOST_VALUES:
        values = layers.probabilities(p, q).take(rows, axis=0)
    else:
        values = np.concatenate([layers.probabilities(*batch)[rows] for _, *batch in _batches(layers, p, q)], axis=2)
    # The smaller of p and q is the more accurate, so the other is taken from it.
    other = values[:, ::-1]
    return np.where(other < 0.5, 1 - other, values)


def build_bdd_modules(groups: Sequence[Group], modules: set[Block]) -> dict[Block, BddModule]:
    """A diagram's size depends on its variable order, so a second order is tried before a group is refused."""
    orders: dict[Callable[[_ExpandedGroup, StepBudget], list[int]], StepBudget] = {
        _as_written: StepBudget(MOST_STEPS // 2),
        _by_neighbours: StepBudget(MOST_STEPS),
    }
    bdd_modules: dict[Block, BddModule] = {}
    for group in groups:
        for order, budget in orders.items():
            try:
                expanded = _ExpandedGroup(group, modules, budget)
                bdd_modules[group] = BddModule(expanded, order(expanded, budget), budget)
                break
            except TooLargeError:
                continue
        else:
            raise BlockError(
                f'"{name_of(group)}" is too entangled to evaluate exactly: its shared units need over '
                f"{MOST_STEPS:,} steps, which is the limit. Share fewer units, or split the system",
                group,
            )
    return bdd_modules
