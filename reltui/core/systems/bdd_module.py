"""A group whose members share units, evaluated exactly by a decision diagram over the modules inside it."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.systems.blocks import Block, BlockError, Group, name_of
from reltui.core.systems.decision_diagram import FAILED, WORKS, Budget, DecisionDiagram, Layers, TooLargeError

# For each order of the units that is tried, over the whole system.
MOST_STEPS = 300_000
# Nodes by times, held at once.
_MOST_VALUES = 1_000_000


class Factoring(NamedTuple):
    """One use of p = p(unit)·p(if it works) + q(unit)·p(if it fails), `given` which other units work."""

    given: tuple[tuple[Block, bool], ...]
    unit: Block
    if_works: float
    if_fails: float
    reliability: float
    unreliability: float


class _Circuit:
    """The group written out down to its modules. Each item has the places of its members, which come before it."""

    def __init__(self, top: Group, modules: set[Block], budget: Budget) -> None:
        self.items: list[tuple[Block, list[int]]] = []
        places: dict[Block, int] = {}

        def add(block: Block) -> int:
            budget.spend()
            if not (block.single and block in places):
                opened = isinstance(block, Group) and (block is top or block not in modules)
                members = block.members if opened and isinstance(block, Group) else ()
                self.items.append((block, [add(member) for member in members]))
                places[block] = len(self.items) - 1
            return places[block]

        add(top)


def _as_written(circuit: _Circuit, budget: Budget) -> list[int]:
    return [place for place, (_, members) in enumerate(circuit.items) if not members]


def _by_neighbours(circuit: _Circuit, budget: Budget) -> list[int]:
    """Always finish the group that lacks the fewest units, which follows a chain however it was written."""
    lacking: list[set[int]] = []
    groups: dict[int, list[int]] = {}
    for place, (_, members) in enumerate(circuit.items):
        lacking.append(set().union(*(lacking[member] for member in members)) if members else {place})
        budget.spend(len(lacking[place]) // 2)
        for unit in lacking[place] if members else ():
            groups.setdefault(unit, []).append(place)
    order: list[int] = []
    waiting = sorted((len(lacking[place]), 0, place) for place, (_, members) in enumerate(circuit.items) if members)
    while waiting:
        for unit in sorted(lacking[heapq.heappop(waiting)[2]]):
            order.append(unit)
            for group in groups[unit]:
                lacking[group].remove(unit)
                heapq.heappush(waiting, (len(lacking[group]), -len(order), group))
    return order


class Knot:
    """`inputs` has the module at each level of the diagram. Methods take their p and q in that order."""

    def __init__(self, circuit: _Circuit, order: list[int], budget: Budget) -> None:
        self.inputs = tuple(circuit.items[place][0] for place in order)
        self.diagram = DecisionDiagram()
        nodes = {place: self.diagram.unit(level) for level, place in enumerate(order)}
        # The first and the last level of each item's units.
        spans = {place: (level, level) for level, place in enumerate(order)}
        self.groups: dict[Block, int] = {}
        for place, (block, members) in enumerate(circuit.items):
            if members and isinstance(block, Group):
                spans[place] = min(spans[member][0] for member in members), max(spans[member][1] for member in members)
                deepest_first = [nodes[member] for member in sorted(members, key=spans.__getitem__, reverse=True)]
                nodes[place] = self.diagram.at_least(block.needed, deepest_first, budget)
                self.groups[block] = nodes[place]
        self.root = nodes[len(circuit.items) - 1]
        self.layers = Layers(self.diagram, [self.root])

    def chances(self, p: Sequence[Array], q: Sequence[Array]) -> tuple[Array, Array]:
        values = _in_batches(self.layers, [self.root], p, q)
        return values[0, 0], values[0, 1]

    def inner_chances(self, p: Sequence[Array], q: Sequence[Array]) -> dict[Block, tuple[Array, Array]]:
        """p and q of each group inside, taken by itself."""
        roots = list(self.groups.values())
        values = _in_batches(Layers(self.diagram, roots), roots, p, q)
        return {group: (works, fails) for group, (works, fails) in zip(self.groups, values, strict=True)}

    @cached_property
    def _deciding(self) -> tuple[Layers, list[int]] | None:
        """For each node, the node of the states in which its unit decides. None if they are too many."""
        budget = Budget(MOST_STEPS // 3)
        try:
            cases = (self.diagram.nodes[node] for node in self.layers.order)
            roots = [self.diagram.choose(down, FAILED, up, budget) for _, up, down in cases]
        except TooLargeError:
            return None
        return Layers(self.diagram, [self.root, *roots]), roots

    def slopes(self, p: Sequence[Array], q: Sequence[Array]) -> Array:
        """Inputs by times: ∂p_group/∂p_input."""
        slopes = np.zeros((len(p), len(p[0])))
        for times, p_now, q_now in _batches(self._deciding[0] if self._deciding else self.layers, p, q):
            flow = self.layers.reach(self.root, p_now, q_now)
            flow[2:] *= self._gains(p_now, q_now)
            for level, rows, _, _ in self.layers.layers:
                slopes[level, times] = flow[rows].sum(axis=0)
        return slopes

    def _gains(self, p: Sequence[Array], q: Sequence[Array]) -> Array:
        """p(if it works) − p(if it fails) at each node: with no subtraction, unless the diagram is too large."""
        if self._deciding:
            layers, roots = self._deciding
            return np.asarray(layers.chances(p, q)[[layers.row[root] for root in roots], 0])
        values = self.layers.chances(p, q)
        up = np.concatenate([values[layer[2]] for layer in self.layers.layers])
        down = np.concatenate([values[layer[3]] for layer in self.layers.layers])
        gains: Array = np.where(up[:, 0] < 0.5, up[:, 0] - down[:, 0], down[:, 1] - up[:, 1])
        return np.maximum(gains, 0.0)

    def factorings(self, p: Sequence[Array], q: Sequence[Array], most: int) -> list[Factoring]:
        """The first steps of the factoring at the first time, from the whole group down."""
        values, row = self.layers.chances([one[:1] for one in p], [one[:1] for one in q])[:, :, 0], self.layers.row
        steps: list[Factoring] = []
        waiting: list[tuple[int, tuple[tuple[Block, bool], ...]]] = [(self.root, ())]
        seen = {FAILED, WORKS}
        while waiting and len(steps) < most:
            node, given = waiting.pop(0)
            level, up, down = self.diagram.nodes[node]
            unit = self.inputs[level]
            steps.append(Factoring(given, unit, values[row[up], 0], values[row[down], 0], *values[row[node]]))
            for child, works in ((up, True), (down, False)):
                # A case that hangs on one unit alone needs no step.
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
        values = layers.chances(p, q).take(rows, axis=0)
    else:
        values = np.concatenate([layers.chances(*batch)[rows] for _, *batch in _batches(layers, p, q)], axis=2)
    # Of p and q, the smaller is the better known.
    other = values[:, ::-1]
    return np.where(other < 0.5, 1 - other, values)


def untie(groups: Sequence[Group], modules: set[Block]) -> dict[Block, Knot]:
    """A diagram's size hangs on the order of its units, so a second order is tried before a group is refused."""
    orders: dict[Callable[[_Circuit, Budget], list[int]], Budget] = {
        _as_written: Budget(MOST_STEPS // 2),
        _by_neighbours: Budget(MOST_STEPS),
    }
    knots: dict[Block, Knot] = {}
    for group in groups:
        for order, budget in orders.items():
            try:
                circuit = _Circuit(group, modules, budget)
                knots[group] = Knot(circuit, order(circuit, budget), budget)
                break
            except TooLargeError:
                continue
        else:
            raise BlockError(
                f'"{name_of(group)}" is too entangled to evaluate exactly: its shared units need over '
                f"{MOST_STEPS:,} steps, which is the limit. Share fewer units, or split the system",
                group,
            )
    return knots
