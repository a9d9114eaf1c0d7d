"""The gamma law of shape k and scale 1, in logarithms: its two tails, its failure rate and its quantiles.

scipy's functions underflow in the far tails, and take longer to import than a small fit takes to run. Call these with
numpy's warnings off. They take ln x beside x, because under a small shape many units fail where x underflows.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.numerics.floats import EPSILON

# An integrand is followed until it has fallen to e^−DEPTH.
DEPTH = 40.0
# This many values are computed at once, which bounds the memory.
BATCH = 1024
_ORDERS = np.arange(1.0, 20.0)
_FACTORIALS = np.cumprod(_ORDERS)
# Euler's constant, then ζ(2) to ζ(7).
_ZETA = (0.5772156649015329, 1.6449340668482264, 1.2020569031595942, 1.082323233711, 1.036927755, 1.0173431, 1.00835)
_STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188)
# From this shape on, Stirling's series is exact to rounding.
_STIRLING_FROM = 15
# Above this shape, e^u − 1 − u cancels over the whole of the narrow integrand.
_LARGE_SHAPE = 1e4
# Below these arguments, e^u − 1 − u and ln k! are taken from their series.
_EXP_SERIES_BELOW, _FACTORIAL_SERIES_BELOW = 0.02, 0.01
# Above this shape, ln k! is about to overflow.
_LARGEST_SHAPE = 1e300
# Newton's method converges quadratically, so after a step of this many standard deviations all the digits are right.
_LAST_STEP = 1e-9


class Tails(NamedTuple):
    log_failure: Array
    log_survival: Array
    # ln(x·λ(x)): the failure rate per unit of ln x.
    log_rate: Array


def log_weight(k: float, x: Array, log_x: Array) -> Array:
    """ln(x^k·e^−x/Γ(k)), which is the density of ln x."""
    if k < _STIRLING_FROM:
        return np.asarray(k * log_x - x - math.lgamma(k))
    # For a large shape those three terms cancel, so they are taken about x = k, with Stirling's series.
    close = np.abs(x - k) < k / 2
    shift = np.where(close, np.log1p((x - k) / k), log_x - math.log(k))
    drop = np.where(close, k * _exp_remainder(shift), x - k - k * shift)
    correction = sum(term * (1 / k) ** (2 * n + 1) for n, term in enumerate(_STIRLING))
    return np.asarray(math.log(k / (2 * math.pi)) / 2 - correction - np.where(np.isinf(x), np.inf, drop))


def tails(k: float, x: Array, log_x: Array) -> Tails:
    """The smaller tail is computed, and the other follows from it."""
    flat, logs = x.ravel(), log_x.ravel()
    found = np.empty((3, flat.size))
    for first in range(0, flat.size, BATCH):
        rows = slice(first, first + BATCH)
        found[:, rows] = _tails(k, flat[rows], logs[rows])
    return Tails(*found.reshape(3, *x.shape))


def _tails(k: float, x: Array, log_x: Array) -> Tails:
    weight = log_weight(k, x, log_x)
    small, infinite = x < 1, np.isinf(x)
    # The logarithm of one tail over the weight.
    ratio = np.zeros_like(x)
    if (middle := ~small & ~infinite).any():
        ratio[middle] = _log_integral(k, x[middle])
    direct = np.where(infinite, -np.inf, weight + ratio)
    if small.any():
        direct[small] = _log_series(k, x[small], log_x[small])
    other = log_complement(direct)
    upper = ~small & (x >= k)
    return Tails(
        np.where(upper, other, direct),
        np.where(upper, direct, other),
        np.where(infinite, log_x, np.where(upper, -ratio, weight - other)),
    )


def log_complement(log_p: Array) -> Array:
    """ln(1 − p) from ln p."""
    return np.where(log_p < -0.7, np.log1p(-np.exp(log_p)), np.log(-np.expm1(log_p)))


def _log_series(k: float, x: Array, log_x: Array) -> Array:
    """ln q below x = 1, from q = x^k/k!·(1 + k·Σ (−x)^n/(n!·(k + n))). It keeps its digits where q is nearly 1."""
    powers = np.cumprod(np.repeat(-x[:, None], len(_ORDERS), axis=1), axis=1)
    return np.asarray(k * log_x - _log_factorial(k) + np.log1p(powers @ (k / (k + _ORDERS) / _FACTORIALS)))


def _log_integral(k: float, x: Array) -> Array:
    """ln ∫ exp(k·u − x·(e^u − 1)) du, from u = 0 away from the peak. Times the weight, it is the tail beyond x."""
    wide, gap = DEPTH / np.maximum(x, k), x - k
    # Each reach is a little more than the integrand needs to fall by DEPTH.
    rightward, leftward = np.log1p(wide + np.sqrt(2 * wide)), (wide + np.sqrt(wide * (wide + 8))) / 2
    reach = np.minimum(np.where(gap >= 0, rightward, leftward), DEPTH / np.abs(gap))
    nodes, weights = gauss_rule(48)
    u = np.where(gap >= 0, reach, -reach)[:, None] * nodes
    remainder = _exp_remainder(u) if k > _LARGE_SHAPE else np.expm1(u) - u
    return np.asarray(np.log(reach * (np.exp(-gap[:, None] * u - x[:, None] * remainder) @ weights)))


@cache
def gauss_rule(size: int) -> tuple[Array, Array]:
    """Gauss-Legendre nodes and weights on 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(size)
    return (nodes + 1) / 2, weights / 2


def _exp_remainder(u: Array) -> Array:
    """e^u − 1 − u, also where that cancels."""
    series = u * u / 2 * (1 + u / 3 * (1 + u / 4 * (1 + u / 5 * (1 + u / 6 * (1 + u / 7)))))
    return np.where(np.abs(u) < _EXP_SERIES_BELOW, series, np.expm1(u) - u)


def _log_factorial(k: float) -> float:
    if k < _FACTORIAL_SERIES_BELOW:
        return sum(zeta * (-k) ** n / n for n, zeta in enumerate(_ZETA, 1))
    return math.lgamma(1 + k) if k <= _LARGEST_SHAPE else math.inf


def quantile(k: float, reliability: Array) -> tuple[Array, Array]:
    """The x at which p falls to each reliability, and its logarithm.

    Both tails' logarithms are concave in ln x, so Newton's method closes in from a start that is too far out.
    """
    lower_tail = reliability > 0.5
    log_q = np.log1p(-reliability)
    wanted = np.where(lower_tail, log_q, np.log(reliability))
    # Near zero q is x^k/k!, to the last digit.
    log_least = (log_q + _log_factorial(min(k, _LARGEST_SHAPE))) / k
    near_zero = log_least < -DEPTH
    spread = np.sqrt(-2 * wanted) * math.sqrt(k)
    x = np.where(lower_tail, np.maximum(np.exp(log_least), k - spread), k + spread - wanted)
    for _ in range(100):
        found = tails(k, x, np.log(x))
        derivative = np.where(
            lower_tail, np.exp(found.log_rate + found.log_survival - found.log_failure), -np.exp(found.log_rate)
        )
        step = (wanted - np.where(lower_tail, found.log_failure, found.log_survival)) / derivative
        step = np.where(near_zero | ~np.isfinite(step), 0.0, step)
        x = x * np.exp(step)
        if (np.abs(step) < max(_LAST_STEP / math.sqrt(1 + k), 5 * EPSILON)).all():
            break
    return np.where(near_zero, np.exp(log_least), x), np.where(near_zero, log_least, np.log(x))
