"""The base class of the life distributions whose p, q and density come from one costly computation."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.distribution import LifeDistribution


class CachedCurves(LifeDistribution):
    """The three curves are cached for the times that were last asked for."""

    _last: tuple[Array, Array] | None = None

    @abstractmethod
    def _curves(self, t: Array) -> Array:
        """The rows p, q and density."""

    def _probabilities(self, t: Array) -> tuple[Array, Array]:
        p, q, _ = self._cached_curves(t)
        # The smaller of p and q is the more accurate, so the other is taken from it.
        return np.where(q < p, 1 - q, p), np.where(q < p, q, 1 - p)

    def _density(self, t: Array) -> Array:
        return np.array(self._cached_curves(t)[2])

    def _cached_curves(self, t: Array) -> Array:
        last = self._last
        if last is None or not np.array_equal(last[0], t):
            last = self._last = t.copy(), self._curves(t)
        return last[1]
