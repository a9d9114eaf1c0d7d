"""Binary decision diagrams: Shannon expansion on one unit after another, with equal cases stored once.

A node is a number. It asks about the unit at its `level`, and leads on to one node if that works and to another if it
has failed. Nothing here recurses, since a diagram can be thousands of units deep.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from reltui.core.checks import Array
from reltui.core.progress import still_working

FAILED, WORKS = 0, 1
_END = 1 << 30
# p and q of FAILED, and of WORKS.
_ENDS = np.array([[[0.0], [1.0]], [[1.0], [0.0]]])


class TooLargeError(Exception):
    """The steps that were allowed have run out."""


class StepBudget:
    """Work is counted in steps and not in seconds, so that every machine refuses the same systems."""

    def __init__(self, steps: int) -> None:
        self.steps = steps

    def spend(self, steps: int = 1) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise TooLargeError
        if self.steps % 8192 == 0:
            still_working()


class Nodes:
    """The unique table: each (level, if it works, if it fails) is stored once, after the nodes that it leads to."""

    def __init__(self) -> None:
        self.nodes = [(_END, FAILED, FAILED), (_END, WORKS, WORKS)]
        self._numbers: dict[tuple[int, int, int], int] = {}

    def number(self, node: tuple[int, int, int]) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def under(self, roots: Iterable[int]) -> list[int]:
        """The nodes that the roots lead to, without the two ends, in the order in which they were made."""
        found = set(roots)
        waiting = list(found)
        while waiting:
            for child in self.nodes[waiting.pop()][1:]:
                if child not in found:
                    found.add(child)
                    waiting.append(child)
        return sorted(found - {FAILED, WORKS})


class DecisionDiagram(Nodes):
    def __init__(self) -> None:
        super().__init__()
        self._computed: dict[tuple[int, int, int], int] = {}

    def unit(self, level: int) -> int:
        return self.number((level, WORKS, FAILED))

    def if_then_else(self, test: int, then: int, otherwise: int, budget: StepBudget) -> int:
        """The node that is `then` where `test` works, and `otherwise` where it does not."""
        nodes, known = self.nodes, self._computed
        results: list[int] = []
        # A task with a level is waiting for its two cases, which are the last two results by then.
        tasks = [((test, then, otherwise), -1)]
        while tasks:
            task, level = tasks.pop()
            f, g, h = task
            if level >= 0:
                down, up = results.pop(), results.pop()
                known[task] = up if up == down else self.number((level, up, down))
                results.append(known[task])
            elif f == WORKS or g == h:
                results.append(g)
            elif f == FAILED:
                results.append(h)
            elif g == WORKS and h == FAILED:
                results.append(f)
            elif task in known:
                results.append(known[task])
            else:
                budget.spend()
                level = min(nodes[f][0], nodes[g][0], nodes[h][0])
                _, f_up, f_down = nodes[f] if nodes[f][0] == level else (0, f, f)
                _, g_up, g_down = nodes[g] if nodes[g][0] == level else (0, g, g)
                _, h_up, h_down = nodes[h] if nodes[h][0] == level else (0, h, h)
                tasks += ((task, level), ((f_down, g_down, h_down), -1), ((f_up, g_up, h_up), -1))
        return results[0]

    def at_least(self, needed: int, members: Sequence[int], budget: StepBudget) -> int:
        """The node of a group. With its deepest members first, each new one goes on top, at little cost."""
        enough = {0: WORKS}
        for joined, member in enumerate(members, 1):
            counts = range(max(1, needed - (len(members) - joined)), min(needed, joined) + 1)
            budget.spend(1 + len(counts) // 4)
            enough = {0: WORKS} | {
                count: self.if_then_else(member, enough[count - 1], enough.get(count, FAILED), budget)
                for count in counts
            }
        return enough[needed]


class Layers:
    """The nodes under some roots, laid out to be evaluated a level at a time. Each node has a row."""

    def __init__(self, diagram: DecisionDiagram, roots: Iterable[int]) -> None:
        self.order = sorted(diagram.under(roots), key=lambda node: -diagram.nodes[node][0])
        self.row = {node: row for row, node in enumerate([FAILED, WORKS, *self.order])}
        levels, ups, downs = zip(*(diagram.nodes[node] for node in self.order), strict=True)
        up, down = (np.array([self.row[node] for node in side]) for side in (ups, downs))
        starts = [index for index, level in enumerate(levels) if not index or level != levels[index - 1]]
        self.layers = [
            (levels[start], slice(start + 2, end + 2), up[start:end], down[start:end])
            for start, end in zip(starts, [*starts[1:], len(levels)], strict=True)
        ]

    def probabilities(self, p: Sequence[Array], q: Sequence[Array]) -> Array:
        """p and q of each node, indexed by row, p or q, and time. Nothing is subtracted, so no digits are lost."""
        still_working()
        values = np.empty((len(self.row), 2, len(p[0])))
        values[:2] = _ENDS
        for level, rows, up, down in self.layers:
            np.add(p[level] * values.take(up, axis=0), q[level] * values.take(down, axis=0), out=values[rows])
        return values

    def visit_probabilities(self, root: int, p: Sequence[Array], q: Sequence[Array]) -> Array:
        """The probability that the path from the root passes through each node, indexed by row and time."""
        visits = np.zeros((len(self.row), len(p[0])))
        visits[self.row[root]] = 1.0
        for level, rows, up, down in reversed(self.layers):
            np.add.at(visits, up, visits[rows] * p[level])
            np.add.at(visits, down, visits[rows] * q[level])
        return visits

    def least_path_weight(self, root: int, weights: Sequence[float]) -> float:
        """The least total weight of a path set: units that are enough to make the root work."""
        least = np.zeros(len(self.row))
        least[FAILED] = np.inf
        for level, rows, up, down in self.layers:
            least[rows] = np.minimum(weights[level] + least[up], least[down])
        return float(least[self.row[root]])
