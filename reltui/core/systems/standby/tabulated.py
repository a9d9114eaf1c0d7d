"""A life's p, q and t·density as polynomials on panels of u = ln t, which are halved until they fit.

What is fitted is the 24th root of each curve. Like a logarithm it keeps the digits of tiny values, but it stays smooth
where a curve underflows.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numpy.polynomial import chebyshev

from reltui.core.checks import HUGE, TINY, Array, Indices, Mask
from reltui.core.errors import InputError
from reltui.core.laws.distribution import LifeDistribution
from reltui.core.progress import still_working
from reltui.core.systems.cached_curves import CachedCurves

ROOT, DEGREE = 24, 16
# The relative error allowed in a root, which is about 1e-8 in the value.
TOLERANCE = 5e-10
# Below this root, a value of 1e-65, the tolerance is no longer relative.
SMALL_ROOT = 2e-3
# The table's range of u. Before TRUSTED it only serves as a margin for the integrals.
FIRST, TRUSTED, LAST = -690.0, -600.0, 700.0
MOST_PANELS = 2000
# A few roundings of a number near 1.
_ROUNDING = 1e-15
# The rounding of u may excuse an error of at most this share of a panel's range.
_MOST_EXCUSED = 1e-3
# A smaller root is taken for zero, since its 24th power would be subnormal.
_LEAST_ROOT = 2e-13
# A smaller step in q, across a panel too narrow to halve, is rounding error and not a jump.
_LEAST_JUMP = 1e-10
# A panel with more rounding error than this is beside a kink, and is passed over in finding the mode.
_SMOOTH = 1e-9
# A life is refused if more than this share of it lies outside the table's range.
_MOST_OUTSIDE = 1e-7
# The start of the density is read where t·density passes the first. It is infinite only if it was above the second.
_READABLE, _READABLE_BEFORE = 1e-70, 1e-75
# Two early densities that agree to the table's six digits show a finite limit at time 0.
_SAME_DENSITY = 1e-6
# A value below this is about to underflow.
_UNDERFLOWING = 1e-300
# A heavy tail is where p is below the first, at a time above the second. Its slope is taken over the third, in u.
_TAIL_P, _TAIL_TIME, _TAIL_STEP = 1e-50, 1e30, 1e-3

NODES = -np.cos(np.arange(DEGREE + 1) * math.pi / DEGREE)
TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE)).T
TO_POWERS = np.array([np.pad(chebyshev.cheb2poly(np.eye(k + 1)[k]), (0, DEGREE - k)) for k in range(DEGREE + 1)])

# From a flat array of u to the rows p, q and t·density.
Sampler = Callable[[Array], Array]


def too_rough() -> InputError:
    return InputError(
        "the life of these spares cannot be found to six digits: a unit's failures come too abruptly, "
        "as after a failure-free age with a shape of about 0.5 or less inside a block"
    )


def rounding(u: Array) -> Array:
    """How far a few roundings can move u."""
    return np.asarray(_ROUNDING * (2 + np.abs(u)))


class Table:
    """`kinks` are the values of u where a curve is not smooth, as at the end of a failure-free age."""

    def __init__(self, curves: Sampler, first_edges: Array, kinks: Array) -> None:
        inner = np.concatenate([first_edges, kinks - 8 * rounding(kinks), kinks + 8 * rounding(kinks)])
        low, high, values = _fitted(curves, np.union1d([FIRST, TRUSTED, LAST], inner.clip(TRUSTED, LAST)))
        self.edges = np.append(low, LAST)
        self._middle, self._half = (low + high) / 2, (high - low) / 2
        # The relative error that the rounding of u leaves in a panel's values.
        self.rounding_error = rounding(low) / self._half

        narrow = _narrow(low, high)
        found = self._middle[narrow]
        self.kinks = found[np.diff(found, prepend=-np.inf) > 1000 * rounding(found)]
        # A panel too narrow to halve keeps its first values, and a density that holds its mass.
        mass = values[1, narrow, -1] - values[1, narrow, 0]
        values[:, narrow] = values[:, narrow, :1]
        values[2, narrow] = np.where(mass > _LEAST_JUMP, mass / (high - low)[narrow], values[2, narrow, 0])[:, None]

        self.highest = values.max(axis=2)
        powers = values ** (1 / ROOT) @ TO_CHEBYSHEV @ TO_POWERS
        self._powers = np.ascontiguousarray(powers.transpose(2, 0, 1))
        smooth = np.where(self.rounding_error[:, None] < _SMOOTH, values[2], 0.0)
        panel, node = np.unravel_index(smooth.argmax(), smooth.shape)
        # Where most lives end, and about how widely they are spread there, both in u.
        self.mode = float(self._middle[panel] + self._half[panel] * NODES[node])
        self.spread = 1 / max(float(smooth.max()), 0.3)

    @classmethod
    def of(cls, life: LifeDistribution) -> "Table":
        ends = life.unreliability(np.array([0.0, math.exp(TRUSTED), math.exp(LAST - 10), HUGE]))
        if max(ends[1] - ends[0], ends[3] - ends[2]) > _MOST_OUTSIDE:
            raise InputError("a spare's lives reach outside 1e-260 to 1e299, too far to be added")
        curves = partial(_sampled, life)
        first_edges = np.array([-200.0, -60.0, -20.0, 0.0, 20.0, 60.0, 200.0])
        table = cls(curves, first_edges, np.empty(0))
        # Knowing the kinks saves the panels that were spent on finding them.
        return cls(curves, first_edges, table.kinks) if table.kinks.size else table

    def panel_of(self, u: Array) -> Indices:
        return np.searchsorted(self.edges[1:-1], u, side="right")

    def within(self, panels: Indices, u: Array, rows: slice = slice(None)) -> Array:
        """The curves at u, whose last axis runs over these panels."""
        z = ((u - self._middle[panels]) / self._half[panels]).clip(-1, 1)
        powers = self._powers[:, rows].take(panels, axis=2)[:, :, None]
        root = powers[-1] * z
        for power in powers[-2:0:-1]:
            root += power
            root *= z
        root += powers[0]
        root[root < _LEAST_ROOT] = 0.0
        value: Array = root * root * root
        for _ in range(3):
            value *= value
        return value

    def at(self, u: Array) -> Array:
        return self.within(self.panel_of(u), u[None])[:, 0]


class TabulatedLife(CachedCurves):
    """`failed_at_start` is q(0), which a table in ln t cannot hold."""

    def __init__(self, table: Table, failed_at_start: float) -> None:
        self._table, self._failed_at_start = table, failed_at_start

    def _curves(self, t: Array) -> Array:
        p, q, scaled = self._table.at(np.log(t).clip(TRUSTED, LAST))
        begun = t > math.exp(TRUSTED)
        return np.stack(
            [p, np.where(begun, q, self._failed_at_start), np.where(begun, scaled / t, self._first_density)]
        )

    @cached_property
    def _first_density(self) -> float:
        """The limit at time 0, from the power of t with which the density starts."""
        u = np.arange(TRUSTED, self._table.mode + 1, 0.5)
        scaled = self._table.at(u)[2]
        seen = np.flatnonzero(scaled > _READABLE)
        if seen.size < 2 or self._table.kinks.min(initial=LAST) < u[seen[0]]:
            return 0.0
        first, second = scaled[seen[:2]] / np.exp(u[seen[:2]])
        if math.isclose(first, second, rel_tol=_SAME_DENSITY):
            return float(first)
        return math.inf if first > second and self._table.at(u[seen[:1]] - 2)[2, 0] > _READABLE_BEFORE else 0.0


def _sampled(life: LifeDistribution, u: Array) -> Array:
    t = np.exp(u)
    # A density may be infinite at the very end of a failure-free age.
    density = np.nan_to_num(life.density(t), nan=0.0, posinf=0.0)
    p, q, scaled = life.reliability(t), life.unreliability(t), t * density
    # Far along a heavy tail the density underflows long before t·density, which is then the slope of p in u.
    lost = (density < _UNDERFLOWING) & (p > _UNDERFLOWING) & (p < _TAIL_P) & (t > _TAIL_TIME)
    if lost.any():
        before, after = (life.reliability(np.exp(u[lost] + step)) for step in (-_TAIL_STEP, _TAIL_STEP))
        scaled[lost] = p[lost] * np.log(before / np.maximum(after, TINY)) / (2 * _TAIL_STEP)
    return np.stack([p, q, scaled])


def _narrow(low: Array, high: Array) -> Mask:
    return high - low < 20 * rounding(low)


def _fitted(curves: Sampler, edges: Array) -> tuple[Array, Array, Array]:
    """The ends of the panels in order, and the curves' values at their nodes."""
    low, high = edges[:-1], edges[1:]
    kept, tried = [], 0
    while low.size:
        still_working()
        tried += low.size
        if tried > MOST_PANELS:
            raise too_rough()
        u = (low + high)[:, None] / 2 + (high - low)[:, None] / 2 * NODES
        values = np.maximum(curves(u.ravel()), 0.0).reshape(3, *u.shape)
        roots = values ** (1 / ROOT)
        error = np.abs(roots @ TO_CHEBYSHEV[:, -2:]).max(axis=2)
        allowed = TOLERANCE * np.maximum(roots.min(axis=2), SMALL_ROOT)
        # No fit can be closer than the rounding of u lets the values be.
        allowed += np.ptp(roots, axis=2) * np.minimum(4 * rounding(low) / (high - low), _MOST_EXCUSED)
        good = (error <= allowed).all(axis=0) | _narrow(low, high) | (high <= TRUSTED)
        kept.append((low[good], high[good], values[:, good]))
        middle = (low + high)[~good] / 2
        low, high = np.append(low[~good], middle), np.append(middle, high[~good])
    lows, highs, parts = zip(*kept, strict=True)
    order = np.argsort(np.concatenate(lows))
    return np.concatenate(lows)[order], np.concatenate(highs)[order], np.concatenate(parts, axis=1)[:, order]
