"""The sum of two independent lives.

Either life may be the one below t/2, so each integral is split there and taken in the logarithm of the shorter life.
That removes a singular density at 0, and treats all scales alike. Every term is positive but one, which is at most
half of the rest.
"""

import math

import numpy as np

from reltui.core.checks import Array, Indices
from reltui.core.progress import still_working
from reltui.core.systems.standby.tabulated import ROOT, SMALL_ROOT, TRUSTED, Table, too_rough

# Edges that every integral has, in ln(x/t). A life shorter than the first adds nothing to the other.
STEPS = np.array([-30.0, -16.0, -8.0, -4.0, -2.0, -math.log(2)])
# The relative error allowed in one piece of an integral, and the absolute error that is always allowed.
TOLERANCE, _ABSOLUTE_TOLERANCE = 2e-8, 1e-280
# A piece is skipped if it can hold no more than this share of its integral, or than this amount.
_NEGLIGIBLE_SHARE, _NEGLIGIBLE_AMOUNT = 1e-13, 1e-305
# Kinks closer than this in u are one kink, found twice.
_SAME_KINK = 1e-11
# The first panels around the mode are at least this wide in u, so that they reach far enough.
_LEAST_SPREAD = 1e-6
# p and q are integrated apart, so how far their sum is from 1 tests the whole computation.
MOST_IMBALANCE = 3e-7
MOST_HALVINGS = 12
MOST_KINKS = 40
# About ten seconds of work.
MOST_PIECES = 4_000_000
TIMES_AT_ONCE, PIECES_AT_ONCE = 256, 1024
DENSITY = slice(2, 3)


def _fejer(panels: int) -> Array:
    """The weights on [0, 1] of the rule whose nodes are (1 − cos(πj/panels))/2, without the two ends."""
    angles, odd = np.arange(1, panels) * math.pi / panels, np.arange(1, panels, 2)
    return np.asarray(2 / panels * np.sin(angles) * (np.sin(np.outer(angles, odd)) / odd).sum(axis=1))


NODES = (1 - np.cos(np.arange(1, 20) * math.pi / 20))[:, None] / 2
FINE, COARSE = _fejer(20), _fejer(10)


class Convolver:
    """Adds lives, within one limit on the work for them all."""

    def __init__(self) -> None:
        self._pieces = 0

    def add(self, first: Table, second: Table) -> Table:
        def curves(u: Array) -> Array:
            batches = np.array_split(u, math.ceil(u.size / TIMES_AT_ONCE))
            return np.hstack([self._sum_at(first, second, batch) for batch in batches])

        both = np.logaddexp.outer(np.append(first.kinks, -np.inf), np.append(second.kinks, -np.inf))
        kinks = np.unique(both)[1:]
        kinks = kinks[np.diff(kinks, prepend=-np.inf) > _SAME_KINK]
        if kinks.size > MOST_KINKS:
            raise too_rough()
        mode = np.logaddexp(first.mode, second.mode)
        spread = math.hypot(*(table.spread * math.exp(table.mode - mode) for table in (first, second)))
        offsets = max(spread, _LEAST_SPREAD) * 2.5 ** np.arange(24)
        return Table(curves, mode + np.concatenate([-offsets, [0.0], offsets]), kinks)

    def _sum_at(self, first: Table, second: Table, u: Array) -> Array:
        one, other = first.at(u - math.log(2)), second.at(u - math.log(2))
        total = np.stack([one[0] * other[0], -one[1] * other[1], np.zeros_like(u)])
        if first is second:
            total += 2 * self._half(first, second, u)
        else:
            total += self._half(first, second, u) + self._half(second, first, u)
        if not (np.abs(total[0] + total[1] - 1)[u > TRUSTED] <= MOST_IMBALANCE).all():
            raise too_rough()
        # Left in, an imbalance would grow with every further unit.
        return np.asarray(total / (total[0] + total[1]))

    def _half(self, short: Table, long: Table, u: Array) -> Array:
        """∫ g(t − x) dq(x) for x up to t/2, where q is the short life's, and g each curve of the long one."""
        total = short.at(u + STEPS[0])[1] * long.at(u)
        time, low, high = _pieces(short, long, u)
        for _ in range(MOST_HALVINGS):
            self._pieces += time.size
            if self._pieces > MOST_PIECES:
                break
            fine, error = np.empty((2, 3, time.size))
            for start in range(0, time.size, PIECES_AT_ONCE):
                some = slice(start, start + PIECES_AT_ONCE)
                fine[:, some], error[:, some] = _integrals(short, long, u[time[some]], low[some], high[some])
            estimate = total + _by_time(time, fine, u.size)
            # The tables hold fewer digits of values under 1e-65, so fewer are asked for.
            allowed = (
                TOLERANCE * np.maximum(estimate, SMALL_ROOT * estimate ** ((ROOT - 1) / ROOT)) + _ABSOLUTE_TOLERANCE
            )
            good = (error <= allowed[:, time]).all(axis=0) | (u[time] <= TRUSTED)
            total += _by_time(time[good], fine[:, good], u.size)
            if good.all():
                return np.asarray(total)
            middle = (low + high)[~good] / 2
            time, low, high = np.tile(time[~good], 2), np.append(low[~good], middle), np.append(middle, high[~good])
        raise too_rough()


def _rest(share: Array) -> Array:
    """ln((t − x)/t) from ln(x/t)."""
    return np.log1p(-np.exp(share))


def _by_time(time: Indices, values: Array, count: int) -> Array:
    return np.array([np.bincount(time, row, count) for row in values], dtype=np.float64)


def _pieces(short: Table, long: Table, u: Array) -> tuple[Indices, Array, Array]:
    """Ranges of ln(x/t) that each lie in one panel of both tables, and the time that each belongs to."""
    mirrored = np.log(-np.expm1(np.minimum(long.edges - u[:, None], 0.0)))
    edges = np.hstack([short.edges - u[:, None], mirrored, np.tile(STEPS, (u.size, 1))])
    edges = np.sort(edges.clip(STEPS[0], STEPS[-1]), axis=1)
    time, place = np.nonzero(np.diff(edges, axis=1))
    low, high = edges[time, place], edges[time, place + 1]

    # Most pieces hold nothing, as the highest values in their panels show.
    x, y = u[time] + (low + high) / 2, u[time] + _rest((low + high) / 2)
    rough = _by_time(time, (high - low) * short.at(x)[2] * long.at(y), u.size)
    most = (high - low) * short.highest[2, short.panel_of(x)] * long.highest[:, long.panel_of(y)]
    matters = (most > _NEGLIGIBLE_SHARE * rough[:, time] + _NEGLIGIBLE_AMOUNT).any(axis=0)
    return time[matters], low[matters], high[matters]


def _integrals(short: Table, long: Table, u: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """Each piece's three integrals, and their errors beyond what the rounding of time explains."""
    still_working()
    share = low + (high - low) * NODES
    rest = _rest(share)
    centre = len(NODES) // 2
    near, far = short.panel_of(u + share[centre]), long.panel_of(u + rest[centre])
    values = long.within(far, u + rest)
    values *= short.within(near, u + share, DENSITY) * (high - low)
    # The table holds (t − x)·density, and the sum's needs t·density.
    values[2] *= np.exp(-rest)
    fine, coarse = FINE @ values, COARSE @ values[:, 1::2]
    return fine, np.abs(fine - coarse) - 10 * (short.rounding_error[near] + long.rounding_error[far]) * fine
