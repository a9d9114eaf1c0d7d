"""A law as a standard distribution of z = (y − location)/spread, where y is t or ln t.

Fitting and probability paper need nothing else of a law.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from operator import pos
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.numerics.floats import LARGEST_LOG, exp

# A logarithm at each z, with its first and second derivatives.
Terms = tuple[Array, Array, Array]

# Up to this many values, the standard library gives the normal law sooner than scipy.special can be imported.
FEW = 50_000
# Beyond this z, the normal failure rate is taken from its continued fraction: erfc loses digits, and then underflows.
FAR = 6.0


class Standard(NamedTuple):
    # What this module calls it.
    name: str
    log_density: Callable[[Array], Terms]
    log_survival: Callable[[Array], Terms]
    log_failure: Callable[[Array], Terms]
    # The z at which the cumulative hazard −ln p reaches a value.
    quantile: Callable[[Array], Array]

    def __reduce__(self) -> str:
        """Fitting tells the three apart by identity, so a copy or a pickle must give the very same one."""
        return self.name


class Link(NamedTuple):
    """A law's parameter as a monotone function of the location or of the spread. A lambda could not be pickled."""

    of_spread: bool
    value: Callable[[float], float]
    slope: Callable[[float], float]


class Family(NamedTuple):
    standard: Standard
    links: Mapping[str, Link]
    log_time: bool = True
    fixed_spread: float | None = None

    def z_at(self, reliability: float) -> float:
        return float(self.standard.quantile(np.array(-math.log(reliability))))


def _one(value: float) -> float:
    return 1.0


def _shape(spread: float) -> float:
    return 1 / spread if spread else math.inf


def _shape_slope(spread: float) -> float:
    return -1 / spread / spread


LOCATION = Link(False, pos, _one)
SCALE = Link(False, exp, exp)
SPREAD = Link(True, pos, _one)
SHAPE = Link(True, _shape, _shape_slope)


def _extreme_density(z: Array) -> Terms:
    e = np.exp(z)
    return z - e, 1 - e, -e


def _extreme_survival(z: Array) -> Terms:
    value = -np.exp(z)
    return value, value, value


def _extreme_failure(z: Array) -> Terms:
    e = np.exp(np.clip(z, -LARGEST_LOG, LARGEST_LOG))
    slope = e / np.expm1(e)
    return np.where(z < -40, z, np.log(-np.expm1(-e))), slope, slope * (1 - e - slope)


def _mirrored(terms: Callable[[Array], Terms], z: Array) -> Terms:
    value, slope, curvature = terms(-z)
    return value, -slope, curvature


def _each(function: Callable[[float], float], x: Array) -> Array:
    return np.fromiter(map(function, np.ravel(x).tolist()), np.float64).reshape(np.shape(x))


def _few_normal_hazards(z: Array) -> tuple[Array, Array]:
    """The failure rate and the cumulative hazard, without scipy."""
    with np.errstate(all="ignore"):
        tail, log_density = _each(math.erfc, np.abs(z) / math.sqrt(2)) / 2, _normal_density(z)[0]
        cumulative = np.where(z < 0, -np.log1p(-tail), -np.log(tail))
        rate = np.asarray(np.exp(log_density) / np.where(z < 0, 1 - tail, tail))
        if np.any(far := z > FAR):
            fraction = beyond = np.asarray(z)[far]
            for term in range(20, 0, -1):
                fraction = beyond + term / fraction
            rate[far] = fraction
            cumulative[far] = np.where(np.isinf(beyond), np.inf, np.log(fraction) - _normal_density(beyond)[0])
    return rate, cumulative


def normal_hazard(z: Array) -> Array:
    if np.size(z) <= FEW:
        return _few_normal_hazards(z)[0]
    from scipy.special import erfcx

    # The scaled error function keeps φ(z)/(1 − Φ(z)) right where both parts underflow.
    return np.asarray(math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2)))


def normal_cumulative_hazard(z: Array) -> Array:
    if np.size(z) <= FEW:
        return _few_normal_hazards(z)[1]
    from scipy.special import log_ndtr

    return np.asarray(0.0 - log_ndtr(-z))


def normal_z(reliability: Array) -> Array:
    """The z that the standard normal law exceeds with this probability."""
    if np.size(reliability) <= FEW and np.all((reliability > 0) & (reliability < 1)):
        return np.asarray(0.0 - _each(NormalDist().inv_cdf, reliability))
    from scipy.special import ndtri

    return np.asarray(0.0 - ndtri(reliability))


def _normal_density(z: Array) -> Terms:
    return -(z * z + math.log(2 * math.pi)) / 2, -z, np.full_like(z, -1.0)


def _normal_survival(z: Array) -> Terms:
    rate, cumulative = _few_normal_hazards(z) if np.size(z) <= FEW else (normal_hazard(z), normal_cumulative_hazard(z))
    return -cumulative, -rate, rate * (z - rate)


def _normal_quantile(cumulative: Array) -> Array:
    if np.size(cumulative) <= FEW and np.all((cumulative > 0) & (cumulative < LARGEST_LOG)):
        # The smaller of p and q keeps its digits.
        p, q = np.exp(-cumulative), -np.expm1(-cumulative)
        return np.asarray(np.where(p < q, 1.0, -1.0) * normal_z(np.minimum(p, q)))
    from scipy.special import ndtri_exp

    return np.asarray(-ndtri_exp(-cumulative))


def _logistic_survival(z: Array) -> Terms:
    value = -np.logaddexp(0, z)
    q = -np.expm1(value)
    return value, -q, -q * np.exp(value)


def _logistic_density(z: Array) -> Terms:
    value, slope, curvature = _logistic_survival(z)
    return z + 2 * value, 1 + 2 * slope, 2 * curvature


def _logistic_quantile(cumulative: Array) -> Array:
    return cumulative + np.log(-np.expm1(-cumulative))


EXTREME = Standard("EXTREME", _extreme_density, _extreme_survival, _extreme_failure, np.log)
NORMAL = Standard("NORMAL", _normal_density, _normal_survival, partial(_mirrored, _normal_survival), _normal_quantile)
LOGISTIC = Standard(
    "LOGISTIC", _logistic_density, _logistic_survival, partial(_mirrored, _logistic_survival), _logistic_quantile
)

# For a law that has no location and spread: it starts at zero, and is drawn as a curve on Weibull's paper.
WEIBULL_PAPER = Family(EXTREME, {})
