"""A part of a report that is made only when it is looked at."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar, overload

import numpy as np

T = TypeVar("T")


class Deferred(Sequence[T]):
    """`make` gives at least one item, and refuses no input."""

    def __init__(self, make: Callable[[], Sequence[T]]) -> None:
        self._make = make

    @cached_property
    def _items(self) -> Sequence[T]:
        with np.errstate(all="ignore"):
            return self._make()

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[T]: ...
    def __getitem__(self, index: int | slice) -> T | Sequence[T]:
        return self._items[index]
