"""The distribution of a life, whether it is that of a law, of a standby group or of a whole system."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, overload

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError


class Column(Protocol):
    """A numpy array, or a pandas Series or Index."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Any]: ...
    def __array__(self) -> np.ndarray[Any, Any]: ...


Many = Sequence[float] | Column


class LifeDistribution(ABC):
    """Its public methods take a number or an array, and give the same back.

    A subclass computes at a flat array of times that are already checked, with numpy's warnings off.
    """

    @abstractmethod
    def _probabilities(self, t: Array) -> tuple[Array, Array]:
        """p and q, each accurate even when it is tiny."""

    @abstractmethod
    def _density(self, t: Array) -> Array: ...

    @property
    def mean(self) -> float | None:
        """The mean life, or None where it is not computed."""
        return None

    def _at(self, function: Callable[[Array], Array], time: ArrayLike) -> float | Array:
        t = checked_times("time", time)
        with np.errstate(all="ignore"):
            return float_or_array(function(t.ravel()).reshape(t.shape))

    @overload
    def reliability(self, time: float) -> float: ...
    @overload
    def reliability(self, time: Many) -> Array: ...
    def reliability(self, time: ArrayLike) -> float | Array:
        """p(t), the probability of working up to `time`."""
        return self._at(lambda t: self._probabilities(t)[0], time)

    @overload
    def unreliability(self, time: float) -> float: ...
    @overload
    def unreliability(self, time: Many) -> Array: ...
    def unreliability(self, time: ArrayLike) -> float | Array:
        """q(t) = 1 − p(t), with all its digits however small it is."""
        return self._at(lambda t: self._probabilities(t)[1], time)

    @overload
    def density(self, time: float) -> float: ...
    @overload
    def density(self, time: Many) -> Array: ...
    def density(self, time: ArrayLike) -> float | Array:
        """ω(t) = −dp/dt = λ(t)·p(t)."""
        return self._at(self._density, time)


def checked_times(name: str, values: ArrayLike, *, allow_negative: bool = False) -> Array:
    t = checks.numbers(name, values)
    if np.isnan(t).any():
        raise InputError(f"{name} must be a number, not NaN", field=name)
    if not allow_negative and (t < 0).any():
        raise InputError(f"{name} must be 0 or more, not {t.min():.12g}", field=name)
    # Adding zero turns −0 into 0.
    return t + 0.0


def float_or_array(values: Array) -> float | Array:
    return values if np.ndim(values) else float(values)
