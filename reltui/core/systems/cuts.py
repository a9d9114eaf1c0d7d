"""The likeliest minimal cut sets, found best first, so that the rest are never listed.

A module's cut sets are those of some of its inputs, joined. So each module needs only the likeliest of its inputs'.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice
from typing import Any, NamedTuple

from reltui.core.errors import InputError
from reltui.core.systems.bdd_module import MOST_STEPS, BddModule
from reltui.core.systems.blocks import Block, Group, name_of
from reltui.core.systems.decision_diagram import FAILED, WORKS, Nodes, StepBudget, TooLargeError
from reltui.core.systems.groups import States
from reltui.core.systems.structure import Structure

MOST_CUTS = 100
# This stands for −ln 0. It exceeds −ln of any float, and yet sums of it can still be compared.
_NEVER = 1e7
# The two ends of a family of sets: no set at all, and the empty set alone.
_NO_SET, _EMPTY_SET = 0, 1


@dataclass(frozen=True)
class Cut:
    """Units whose failure is enough to fail the system, with none to spare. A name stands once for each unit."""

    parts: tuple[str, ...]
    probability: float


class _CutSet(NamedTuple):
    """`cost` is −ln of its probability."""

    cost: float
    units: tuple[Block, ...]


def likeliest_cuts(structure: Structure, states: States, most: int) -> list[Cut]:
    found: dict[Block, list[_CutSet]] = {}
    budget = StepBudget(MOST_STEPS)

    def cuts_of(block: Block) -> list[_CutSet]:
        if block in found:
            return found[block]
        if not isinstance(block, Group):
            q = float(states[block][1][0])
            found[block] = [_CutSet(-math.log(q) if q else _NEVER, (block,))]
            return found[block]
        inputs = [cuts_of(member) for member in structure.inputs(block)]
        if block in structure.bdd_modules:
            choices = _bdd_cut_sets(structure.bdd_modules[block], inputs, budget)
        else:
            choices = _k_of_n_cut_sets(len(inputs) - block.needed + 1, inputs)
        joined = heapq.merge(*map(_joined, islice(choices, most)), key=lambda cut: cut.cost)
        found[block] = list(islice(joined, most))
        return found[block]

    try:
        likeliest = cuts_of(structure.top)
    except TooLargeError:
        raise InputError("the shared units are too entangled for the cut sets to be ranked") from None
    names = {block: name_of(block) for block in found}
    probabilities = {block: float(states[block][1][0]) for block in found}
    cuts = []
    # Sets of identical units are often all the same, and can be thousands long.
    for units, times in Counter(cut.units for cut in likeliest).items():
        probability = math.prod(sorted(probabilities[unit] for unit in units))
        cuts += [Cut(tuple(sorted(names[unit] for unit in units)), probability)] * times
    return sorted(cuts, key=lambda cut: (-cut.probability, len(cut.parts), cut.parts))


def _k_of_n_cut_sets(size: int, inputs: list[list[_CutSet]]) -> Iterator[list[list[_CutSet]]]:
    """Every choice of `size` inputs, the likeliest first.

    The first is the head of the ranking. The others move its last input down the ranking, then the one before, by
    no more places, and so on: `moves` lists by how many.
    """
    ranked = sorted(inputs, key=lambda cuts: cuts[0].cost)
    waiting: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    while waiting:
        cost, moves = heapq.heappop(waiting)
        yield ranked[: size - len(moves)] + [ranked[size - 1 - index + move] for index, move in enumerate(moves)]
        further = [(*moves, 1)] if len(moves) < size else []
        if moves:
            further.append((*moves[:-1], moves[-1] + 1))
        for after in further:
            if after[-1] <= (after[-2] if len(after) > 1 else len(ranked) - size):
                place = size - len(after) + after[-1]
                heapq.heappush(waiting, (cost + ranked[place][0].cost - ranked[place - 1][0].cost, after))


def _joined(inputs: list[list[_CutSet]]) -> Iterator[_CutSet]:
    """Every way to take one cut set from each input, the likeliest first.

    The first takes each one's best. `changes` lists the others as (input, rank), and only its last is ever altered.
    """
    settled = tuple(chain.from_iterable(cuts[0].units for cuts in inputs if len(cuts) == 1))
    free = sorted((cuts for cuts in inputs if len(cuts) > 1), key=lambda cuts: cuts[1].cost - cuts[0].cost)
    least = sum(cuts[0].cost for cuts in inputs)
    waiting: list[tuple[float, tuple[tuple[int, int], ...]]] = [(least, ())]
    while waiting:
        cost, changes = heapq.heappop(waiting)
        ranks = dict(changes)
        taken = (cuts[ranks.get(index, 0)].units for index, cuts in enumerate(free))
        yield _CutSet(cost, settled + tuple(chain.from_iterable(taken)))
        last, rank = changes[-1] if changes else (-1, 0)
        further = []
        if changes and rank + 1 < len(free[last]):
            further.append((*changes[:-1], (last, rank + 1)))
        if last + 1 < len(free):
            further.append((*changes, (last + 1, 1)))
            if rank == 1:
                further.append((*changes[:-1], (last + 1, 1)))
        for after in further:
            heapq.heappush(waiting, (least + sum(free[i][r].cost - free[i][0].cost for i, r in after), after))


class _Families(Nodes):
    """Families of sets, as zero-suppressed diagrams: a node is (level, the sets without it, those with it)."""

    def __init__(self, budget: StepBudget) -> None:
        super().__init__()
        self.budget = budget
        self._differences: dict[tuple[int, int], int] = {}

    def family(self, level: int, without: int, holding: int) -> int:
        return without if holding == _NO_SET else self.number((level, without, holding))

    def difference(self, family: int, unwanted: int) -> int:
        nodes, known = self.nodes, self._differences
        results: list[int] = []
        tasks = [((family, unwanted), -1)]
        while tasks:
            task, level = tasks.pop()
            f, g = task
            if level >= 0:
                holding, without = results.pop(), results.pop()
                known[task] = self.family(level, without, holding)
                results.append(known[task])
            elif f in (_NO_SET, g):
                results.append(_NO_SET)
            elif g == _NO_SET:
                results.append(f)
            elif task in known:
                results.append(known[task])
            else:
                self.budget.spend()
                level = min(nodes[f][0], nodes[g][0])
                _, f_without, f_with = nodes[f] if nodes[f][0] == level else (0, f, _NO_SET)
                _, g_without, g_with = nodes[g] if nodes[g][0] == level else (0, g, _NO_SET)
                tasks += ((task, level), ((f_with, g_with), -1), ((f_without, g_without), -1))
        return results[0]


def _bdd_cut_sets(bdd: BddModule, inputs: list[list[_CutSet]], budget: StepBudget) -> Iterator[list[list[_CutSet]]]:
    """The minimal sets of a BDD module's inputs, the likeliest first."""
    families = _Families(budget)
    minimal = {FAILED: _EMPTY_SET, WORKS: _NO_SET}
    for node in bdd.layers.order:
        # After Rauzy: a unit belongs only to those cut sets that would be none while it works.
        level, up, down = bdd.diagram.nodes[node]
        minimal[node] = families.family(level, minimal[up], families.difference(minimal[down], minimal[up]))
    least = [math.inf, 0.0]
    for level, without, holding in families.nodes[2:]:
        least.append(min(least[without], inputs[level][0].cost + least[holding]))
    # Each branch not taken is queued with the least cost that it can end at. `taken` is a linked list of levels.
    turn = count()
    waiting: list[tuple[float, int, int, float, Any]] = [(0.0, next(turn), minimal[bdd.root], 0.0, None)]
    while waiting:
        _, _, node, cost, taken = heapq.heappop(waiting)
        while node != _EMPTY_SET:
            level, without, holding = families.nodes[node]
            ways = [(without, cost, taken), (holding, cost + inputs[level][0].cost, (level, taken))]
            (node, cost, taken), other = sorted(ways, key=lambda way: way[1] + least[way[0]])
            if other[0] != _NO_SET:
                heapq.heappush(waiting, (other[1] + least[other[0]], next(turn), *other))
        yield _unlinked(taken, inputs)


def _unlinked(taken: Any, inputs: Sequence[list[_CutSet]]) -> list[list[_CutSet]]:
    chosen = []
    while taken:
        level, taken = taken
        chosen.append(inputs[level])
    return chosen
