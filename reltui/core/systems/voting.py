"""The probability that at least k of n independent, different units work, with no enumeration of states.

The number that work is a sum of Bernoulli variables, so its distribution is a convolution. Every term is a
product of probabilities and nothing is subtracted, so both p and q keep their digits.
"""

import numpy as np

from reltui.core.checks import Array
from reltui.core.progress import still_working

# This many units are convolved for all times at once, and then the blocks one time at a time.
BLOCK = 32


def _blocks(p: Array, q: Array) -> Array:
    """The distribution of the number that work in each block of units, indexed by time, block and number."""
    size = min(BLOCK, len(p))
    padding = ((0, -len(p) % size), (0, 0))
    p = np.pad(p, padding).reshape(-(-len(p) // size), size, p.shape[1])
    q = np.pad(q, padding, constant_values=1.0).reshape(p.shape)
    counts = np.zeros((len(p), size + 1, p.shape[2]))
    counts[:, 0] = 1.0
    for unit in range(size):
        gained = counts[:, : unit + 1] * p[:, unit, None]
        counts[:, : unit + 1] *= q[:, unit, None]
        counts[:, 1 : unit + 2] += gained
    return np.ascontiguousarray(counts.transpose(2, 0, 1))


def at_least(k: int, p: Array, q: Array, negligible: float = 0.0) -> tuple[Array, Array]:
    """p and q of the group at each time. The arguments have a row for each unit and a column for each time.

    Dropping the probabilities below `negligible` makes a curve of a large group several times quicker.
    """
    blocks = _blocks(p, q)
    if blocks.shape[1] == 1:
        return blocks[:, 0, k:].sum(axis=1), blocks[:, 0, :k].sum(axis=1)
    works, fails = np.empty(len(blocks)), np.empty(len(blocks))
    for time, parts in enumerate(blocks):
        still_working()
        counts, least = parts[0], 0
        for index, part in enumerate(parts[1:]):
            counts = np.convolve(counts, part)
            if index % 4 == 0:
                kept = np.flatnonzero(counts > negligible)
                counts, least = counts[kept[0] : kept[-1] + 1], least + int(kept[0])
        split = max(k - least, 0)
        works[time], fails[time] = counts[split:].sum(), counts[:split].sum()
    return works, fails


def birnbaum_importances(k: int, p: Array, q: Array) -> Array:
    """For each unit, the chance that exactly k − 1 of the others work: ∂p_group/∂p_unit."""
    levels = [[np.array(pair) for pair in zip(q, p, strict=True)]]
    while len(below := levels[-1]) > 2:
        levels.append(
            [np.convolve(below[i], below[i + 1]) if i + 1 < len(below) else below[i] for i in range(0, len(below), 2)]
        )
    # Going down the tree, a node holds the chance that the units outside it make up k − 1 with j of its own.
    needs = [np.eye(1, len(p), k - 1)[0]]
    for level in reversed(levels):
        needs = [
            np.correlate(needs[i // 2], level[i ^ 1], "valid") if i ^ 1 < len(level) else needs[i // 2]
            for i in range(len(level))
        ]
    return np.concatenate(needs)
