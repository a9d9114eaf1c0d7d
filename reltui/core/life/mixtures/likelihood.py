"""The log-likelihood of two populations, with exact derivatives, at many points at once.

Ages are y = (ln t − centre)/width. A Weibull part has z = e^s·(y − m). A point is (s, m, log odds of f) where the rest
never fail, and (s₁, m₁, s₂, m₂, log odds of f) for a mixture. Each row of an array `x` is one point.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from reltui.core.checks import TINY, Array
from reltui.core.numerics.batch_newton import Derivatives
from reltui.core.progress import still_working

# Beyond these a part's share of a row is nil, and its derivatives would overflow.
LEAST_Z, MOST_Z = -600.0, 200.0
# Where ln p(entry) is below this, ln p(t) − ln p(entry) is all rounding.
UNLIKELY_ENTRY = -1e5
# The most terms that are worked on at once.
BLOCK = 20_000


class Terms(NamedTuple):
    """The uncensored failures, the ages survived, and the intervals. An entry is survived with a negative weight."""

    y: Array
    weight: Array
    uncensored: int
    # The intervals' ends; their starts are the last of `y`, and −∞ for a left-censored failure.
    ends: Array

    @property
    def first_interval(self) -> int:
        return len(self.y) - len(self.ends)


def log_likelihood(terms: Terms, x: Array) -> Derivatives:
    """Call it with numpy's warnings off. It is −∞ where it cannot be computed."""
    found, rows = _in_blocks(terms, x)
    lost = (rows[:, terms.weight < 0] < UNLIKELY_ENTRY).any(axis=1) | ~np.isfinite(
        found.value + found.hessian.sum(axis=(1, 2))
    )
    found.value[lost] = -np.inf
    return found


def log_cumulative_hazard(x: Array, y: Array) -> Derivatives:
    """ln(−ln p), which is z on Weibull paper, of each point at its own age."""
    moved = x.copy()
    moved[:, 1:-1:2] -= y[:, None]
    odds = _sums(Terms(np.array([0.0, -np.inf]), np.array([-1.0, 1.0]), 0, np.zeros(1)), moved)[0]
    cumulative = np.logaddexp(0.0, odds.value)
    q = -np.expm1(-cumulative)
    first = (q / cumulative)[:, None]
    second = (first * (1 - q[:, None] - first))[:, :, None]
    hessian = first[:, :, None] * odds.hessian + second * outer(odds.gradient)
    return Derivatives(np.log(cumulative), first * odds.gradient, hessian)


def outer(vectors: Array) -> Array:
    return vectors[:, :, None] * vectors[:, None, :]


def first_shares(terms: Terms, x: Array) -> Array:
    """For each point and term, the chance that the unit belongs to the first population."""
    return _mixed(terms, x, _parts(terms, x)[0])[1][:, 0]


def _in_blocks(terms: Terms, x: Array) -> tuple[Derivatives, Array]:
    size = max(BLOCK // len(terms.y), 1)
    if size >= len(x):
        return _sums(terms, x)
    found, rows = zip(*(_sums(terms, x[first : first + size]) for first in range(0, len(x), size)), strict=True)
    return Derivatives(*map(np.concatenate, zip(*found, strict=True))), np.concatenate(rows)


def _sums(terms: Terms, x: Array) -> tuple[Derivatives, Array]:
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
    return Derivatives(rows @ terms.weight, gradient, hessian), rows


def _mixed(terms: Terms, x: Array, logs: Array) -> tuple[Array, Array]:
    """The logarithm of each term, and the two populations' shares of it."""
    odds = x[:, -1:]
    both = np.empty((len(x), 2, len(terms.y)))
    both[:, 0] = logs[:, 0] - np.logaddexp(0.0, -odds)
    if logs.shape[1] == 2:
        both[:, 1] = logs[:, 1] - np.logaddexp(0.0, odds)
    else:
        both[:, 1] = -np.inf
        both[:, 1, terms.uncensored : terms.first_interval] = -np.logaddexp(0.0, odds)
    larger = both.max(axis=1)
    shares = np.exp(both - larger[:, None])
    smaller = shares.min(axis=1)
    return larger + np.log1p(smaller), shares / (1 + smaller)[:, None]


def _parts(terms: Terms, x: Array) -> tuple[Array, Array]:
    """For each point, part and term: its logarithm, and the derivatives of that by s, m, ss, sm and mm."""
    s, m = x[:, 0:-1:2, None], x[:, 1:-1:2, None]
    shape, uncensored = np.exp(s), slice(terms.uncensored)
    z = shape * (terms.y - m)
    intervals = slice(terms.first_interval, None)
    z[..., intervals] = np.maximum(z[..., intervals], 2 * LEAST_Z)
    cumulative = np.exp(np.minimum(z, MOST_Z))
    logs, by_z = -cumulative, -cumulative
    logs[..., uncensored] += z[..., uncensored] + s
    by_z[..., uncensored] += 1
    mixed = by_z - cumulative * z
    found = np.empty((*z.shape[:2], 5, z.shape[2]))
    found[:, :, 0], found[:, :, 1] = by_z * z, -shape * by_z
    found[:, :, 2], found[:, :, 3], found[:, :, 4] = mixed * z, -shape * mixed, -shape * shape * cumulative
    found[:, :, 0, uncensored] += 1
    if terms.ends.size:
        # An interval is its start survived, and then a failure with the chance 1 − e^−exposure.
        start, before = z[..., intervals], cumulative[..., intervals]
        end = np.clip(shape * (terms.ends - m), LEAST_Z, MOST_Z + 1)
        after = np.exp(end)
        exposure = np.maximum(after - before, TINY)
        by_s = (after * end - before * start) / exposure
        by_ss = (after * end * end - before * start * start) / exposure + by_s
        first = exposure / np.expm1(exposure)
        second = -first * (exposure + first)
        logs[..., intervals] += np.log(-np.expm1(-exposure))
        found[:, :, 0, intervals] += first * by_s
        found[:, :, 1, intervals] -= shape * first
        found[:, :, 2, intervals] += first * by_ss + second * by_s * by_s
        found[:, :, 3, intervals] -= shape * (first + (first + second) * by_s)
        found[:, :, 4, intervals] += shape * shape * (first + second)
    return logs, found
