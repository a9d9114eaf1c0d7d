"""The log-likelihood of two populations, with exact derivatives, at many points at once.

Ages are y = (ln t − centre)/width. A Weibull part has z = e^s·(y − m). A point is (s, m, log odds of f) where the rest
never fail, and (s₁, m₁, s₂, m₂, log odds of f) for a mixture. Each row of an array `x` is one point.
"""

from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.progress import still_working

# Beyond these a part's share of a row is nil, and its derivatives would overflow.
LEAST_Z, MOST_Z = -600.0, 200.0
# The most terms that are worked on at once.
BLOCK = 20_000


class Terms(NamedTuple):
    """The exact failures, then the ages survived, then the intervals. An entry is survived with a negative weight."""

    y: Array
    weight: Array
    exact: int
    # The intervals' ends; their starts are the last of `y`, and −∞ for a failure before the first inspection.
    ends: Array

    @property
    def first_interval(self) -> int:
        return len(self.y) - len(self.ends)


class Slopes(NamedTuple):
    """A function at each point, with its gradient and its second derivatives."""

    value: Array
    gradient: Array
    hessian: Array


def log_likelihood(terms: Terms, x: Array) -> Slopes:
    """Call it with numpy's warnings off. It is −∞ where it cannot be computed."""
    found, rows = _in_blocks(terms, x)
    # Of so unlikely an entry, ln p(t) − ln p(entry) is all rounding.
    lost = (rows[:, terms.weight < 0] < -1e5).any(axis=1) | ~np.isfinite(found.value + found.hessian.sum(axis=(1, 2)))
    found.value[lost] = -np.inf
    return found


def height(x: Array, y: Array) -> Slopes:
    """ln(−ln p), the height on Weibull paper, of each point at its own age."""
    moved = x.copy()
    moved[:, 1:-1:2] -= y[:, None]
    odds = _sums(Terms(np.array([0.0, -np.inf]), np.array([-1.0, 1.0]), 0, np.zeros(1)), moved)[0]
    spent = np.logaddexp(0.0, odds.value)
    q = -np.expm1(-spent)
    slope = (q / spent)[:, None]
    bend = (slope * (1 - q[:, None] - slope))[:, :, None]
    hessian = slope[:, :, None] * odds.hessian + bend * outer(odds.gradient)
    return Slopes(np.log(spent), slope * odds.gradient, hessian)


def outer(vectors: Array) -> Array:
    return vectors[:, :, None] * vectors[:, None, :]


def first_shares(terms: Terms, x: Array) -> Array:
    """For each point and term, the chance that the unit belongs to the first population."""
    return _mixed(terms, x, _parts(terms, x)[0])[1][:, 0]


def _in_blocks(terms: Terms, x: Array) -> tuple[Slopes, Array]:
    size = max(BLOCK // len(terms.y), 1)
    if size >= len(x):
        return _sums(terms, x)
    found, rows = zip(*(_sums(terms, x[first : first + size]) for first in range(0, len(x), size)), strict=True)
    return Slopes(*map(np.concatenate, zip(*found, strict=True))), np.concatenate(rows)


def _sums(terms: Terms, x: Array) -> tuple[Slopes, Array]:
    still_working()
    points, size = x.shape
    logs, derivatives = _parts(terms, x)
    rows, shares = _mixed(terms, x, logs)
    weighted = shares * terms.weight
    sums = (derivatives @ weighted[:, : size // 2, :, None])[..., 0]
    f, total = 1 / (1 + np.exp(-x[:, -1])), weighted.sum(axis=2)

    gradient = np.empty_like(x)
    gradient[:, :-1] = sums[:, :, :2].reshape(points, -1)
    gradient[:, -1] = (1 - f) * total[:, 0] - f * total[:, 1]
    # The doubt about which population a unit is from takes information away, by how much their scores differ.
    differences = np.ones((points, size, len(terms.y)))
    differences[:, :2] = derivatives[:, 0, :2]
    if size == 5:
        differences[:, 2:4] = -derivatives[:, 1, :2]
    hessian = (differences * (weighted[:, 0] * shares[:, 1])[:, None]) @ differences.transpose(0, 2, 1)
    for part in range(size // 2):
        own = slice(2 * part, 2 * part + 2)
        hessian[:, own, own] += sums[:, part, [[2, 3], [3, 4]]]
    hessian[:, -1, -1] -= f * (1 - f) * terms.weight.sum()
    return Slopes(rows @ terms.weight, gradient, hessian), rows


def _mixed(terms: Terms, x: Array, logs: Array) -> tuple[Array, Array]:
    """The logarithm of each term, and the two populations' shares of it."""
    odds = x[:, -1:]
    both = np.empty((len(x), 2, len(terms.y)))
    both[:, 0] = logs[:, 0] - np.logaddexp(0.0, -odds)
    if logs.shape[1] == 2:
        both[:, 1] = logs[:, 1] - np.logaddexp(0.0, odds)
    else:
        both[:, 1] = -np.inf
        both[:, 1, terms.exact : terms.first_interval] = -np.logaddexp(0.0, odds)
    larger = both.max(axis=1)
    shares = np.exp(both - larger[:, None])
    smaller = shares.min(axis=1)
    return larger + np.log1p(smaller), shares / (1 + smaller)[:, None]


def _parts(terms: Terms, x: Array) -> tuple[Array, Array]:
    """For each point, part and term: its logarithm, and the derivatives of that by s, m, ss, sm and mm."""
    s, m = x[:, 0:-1:2, None], x[:, 1:-1:2, None]
    shape, exact = np.exp(s), slice(terms.exact)
    z = shape * (terms.y - m)
    between = slice(terms.first_interval, None)
    z[..., between] = np.maximum(z[..., between], 2 * LEAST_Z)
    spent = np.exp(np.minimum(z, MOST_Z))
    logs, slope = -spent, -spent
    logs[..., exact] += z[..., exact] + s
    slope[..., exact] += 1
    turn = slope - spent * z
    found = np.empty((*z.shape[:2], 5, z.shape[2]))
    found[:, :, 0], found[:, :, 1] = slope * z, -shape * slope
    found[:, :, 2], found[:, :, 3], found[:, :, 4] = turn * z, -shape * turn, -shape * shape * spent
    found[:, :, 0, exact] += 1
    if terms.ends.size:
        # An interval is its start survived, and then a failure with the chance 1 − e^−gain.
        start, before = z[..., between], spent[..., between]
        end = np.clip(shape * (terms.ends - m), LEAST_Z, MOST_Z + 1)
        after = np.exp(end)
        gain = np.maximum(after - before, 1e-300)
        by_s = (after * end - before * start) / gain
        by_ss = (after * end * end - before * start * start) / gain + by_s
        first = gain / np.expm1(gain)
        second = -first * (gain + first)
        logs[..., between] += np.log(-np.expm1(-gain))
        found[:, :, 0, between] += first * by_s
        found[:, :, 1, between] -= shape * first
        found[:, :, 2, between] += first * by_ss + second * by_s * by_s
        found[:, :, 3, between] -= shape * (first + (first + second) * by_s)
        found[:, :, 4, between] += shape * shape * (first + second)
    return logs, found
