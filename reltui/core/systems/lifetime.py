"""What a system needs to know of a life, whether it is a law's or a block's."""

from abc import ABC, abstractmethod
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError


class Curves(Protocol):
    """p, q and the density at an array of times from 0, each accurate even when it is tiny."""

    def reliability(self, time: Array, /) -> Array: ...

    def unreliability(self, time: Array, /) -> Array: ...

    def density(self, time: Array, /) -> Array: ...


class Life(Curves, Protocol):
    """The curves, and the mean life. Every law is one, and so is a system."""

    @property
    def mean(self) -> float | None:
        """None where it is too long to compute."""


def checked_times(time: ArrayLike) -> Array:
    t = checks.numbers("time", time)
    if not (t >= 0).all():
        raise InputError(f"time must be 0 or more, not {t.min():.12g}", field="time")
    return t


class CachedCurves(ABC):
    """Three curves that come from one computation, which is cached for the last times asked."""

    _last: tuple[Array, Array] | None = None

    @abstractmethod
    def _curves(self, t: Array) -> Array:
        """The rows p, q and density, at a flat array of times."""

    def reliability(self, time: ArrayLike) -> Array:
        return self._curve(time, 0)

    def unreliability(self, time: ArrayLike) -> Array:
        return self._curve(time, 1)

    def density(self, time: ArrayLike) -> Array:
        return self._curve(time, 2)

    def _curve(self, time: ArrayLike, row: int) -> Array:
        t = checked_times(time)
        last = self._last
        if last is None or not np.array_equal(last[0], t.ravel()):
            with np.errstate(all="ignore"):
                p, q, density = self._curves(t.ravel())
            # The smaller of p and q is the more accurate, so the other is taken from it.
            curves = np.stack([np.where(q < p, 1 - q, p), np.where(q < p, q, 1 - p), density])
            last = self._last = t.flatten(), curves
        return np.array(last[1][row]).reshape(t.shape)
