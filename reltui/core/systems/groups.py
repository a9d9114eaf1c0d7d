"""A group of independent members: its p and q, and how fast it fails."""

from collections.abc import Mapping

import numpy as np

from reltui.core.checks import Array
from reltui.core.progress import still_working
from reltui.core.systems.blocks import Block, Group
from reltui.core.systems.voting import at_least

States = dict[Block, tuple[Array, Array]]


def combine(group: Group, states: States, negligible: float) -> tuple[Array, Array]:
    n, k = len(group.members), group.needed
    if k in (1, n):
        # In series all must work, and in parallel all must fail: a product either way, summed in logs.
        side = 0 if k == n else 1
        logs = sum(count * _log(states[kind][side], states[kind][1 - side]) for kind, count in group.kinds.items())
        every, not_every = np.exp(logs), 0.0 - np.expm1(logs)
        return (every, not_every) if k == n else (not_every, every)
    if len(group.kinds) == 1:
        from scipy.special import betainc

        p, q = states[group.members[0]]
        return betainc(k, n - k + 1, p), betainc(n - k + 1, k, q)
    p, q = (np.stack([states[member][side] for member in group.members]) for side in (0, 1))
    works, fails = at_least(k, p, q, negligible)
    return np.where(fails < 0.5, 1 - fails, works), np.where(works < 0.5, 1 - works, fails)


def _log(probability: Array, complement: Array) -> Array:
    return np.where(complement < 0.5, np.log1p(-complement), np.log(probability))


def group_density(group: Group, states: States, densities: Mapping[Block, Array]) -> Array:
    """Σ ω(member)·P(exactly k − 1 of the others work)."""
    n, k = len(group.members), group.needed
    if k in (1, n):
        # The product rule, on Π p or on Π q.
        side = 0 if k == n else 1
        product, density = np.ones_like(densities[group.members[0]]), np.zeros_like(densities[group.members[0]])
        for member, count in group.kinds.items():
            probability = states[member][side]
            product = product * probability ** (count - 1)
            density = density * probability**count + product * count * densities[member]
            product = product * probability
        return density
    if len(group.kinds) == 1:
        from scipy.special import betaln, xlogy

        p, q = states[group.members[0]]
        birnbaum: Array = np.exp(xlogy(k - 1, p) + xlogy(n - k, q) - betaln(k, n - k + 1))
        return birnbaum * densities[group.members[0]]
    # Count the members that work or those that have failed, whichever takes the fewer rows.
    side, wanted = (0, k - 1) if k - 1 <= n - k else (1, n - k)
    counts = np.zeros((wanted + 1, len(densities[group.members[0]])))
    counts[0] = 1.0
    # Row j has the sum of ω(member)·P(j of the others are counted), over the members so far.
    fluxes = np.zeros_like(counts)
    for joined, member in enumerate(group.members, 1):
        still_working()
        counted, other = states[member][side], states[member][1 - side]
        # Only these counts can be reached by now, and can still end at the one wanted.
        live = slice(max(0, wanted - (n - joined) - 1), joined + 1)
        fluxes[live] = _with_one_more(fluxes[live], counted, other) + densities[member] * counts[live]
        counts[live] = _with_one_more(counts[live], counted, other)
    return np.asarray(fluxes[wanted])


def _with_one_more(counts: Array, counted: Array, other: Array) -> Array:
    after = counts * other
    after[1:] += counts[:-1] * counted
    return after
