"""Checks of arguments. Each returns the clean value or raises an InputError that names the argument."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reltui.core.errors import InputError

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

# Outside these a number's reciprocal overflows, or it has already lost digits.
TINY, HUGE = 2.3e-308, 1.7e308
# Whole numbers stay exact in a float up to 2**53, which is 9e15.
LARGEST_COUNT = 1e15
# A total time below this would underflow when it is divided among the failures.
_LEAST_TOTAL = 1e-305


def representable(value: float) -> bool:
    """Whether a positive result has neither overflowed nor underflowed."""
    return TINY <= value <= HUGE


def _refuse(name: str, rule: str, value: object) -> InputError:
    shown = f"{value:.12g}" if isinstance(value, float) else repr(value)
    return InputError(f"{name.replace('_', ' ')} must be {rule}, not {shown}", field=name)


def finite(name: str, value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise _refuse(name, "a number", value) from None
    if not math.isfinite(number):
        raise _refuse(name, "a finite number", number)
    return number


def positive(name: str, value: Any) -> float:
    number = finite(name, value)
    if number <= 0:
        raise _refuse(name, "above 0", number)
    if not representable(number):
        raise _refuse(name, "between 1e-307 and 1e308", number)
    return number


def non_negative(name: str, value: Any) -> float:
    number = finite(name, value)
    if number < 0:
        raise _refuse(name, "0 or more", number)
    return abs(number)


def probability(name: str, value: Any) -> float:
    number = finite(name, value)
    if not 0 < number < 1:
        raise _refuse(name, "above 0 and below 1 (such as 0.9 or 90%)", number)
    return number


def whole(name: str, value: Any, least: int = 0, most: float = LARGEST_COUNT) -> int:
    number = finite(name, value)
    if not number.is_integer():
        raise _refuse(name, "a whole number", number)
    if number < least:
        raise _refuse(name, f"{least} or more", number)
    if number > most:
        raise _refuse(name, f"at most {most:g}", number)
    return int(number)


def one_of(name: str, value: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise _refuse(name, f"one of {', '.join(choices)}", value)
    return value


def either(**pair: object) -> str:
    """The name of the one argument of two that was given."""
    first, second = pair
    given = [name for name, value in pair.items() if value is not None]
    if len(given) != 1:
        raise InputError(f"give {first} or {second}" + (", not both" if given else ""), field=first)
    return given[0]


def numbers(name: str, values: ArrayLike) -> Array:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number or an array of numbers", field=name) from None


def each_row(name: str, good: Mask, problem: str, *columns: Array) -> None:
    """Refuse the first row that is not good. `problem` is formatted with that row of `columns`."""
    if not good.all():
        row = int(np.argmin(good))
        raise InputError(problem.format(*(f"{column[row]:.12g}" for column in columns)), field=name, row=row)


def column(name: str, values: ArrayLike, length: int | None = None) -> Array:
    array = np.atleast_1d(numbers(name, values))
    if array.ndim != 1:
        raise InputError(f"{name} must be a flat list of numbers", field=name)
    if not array.size:
        raise InputError(f"{name} is empty: there are no data", field=name)
    if length is not None and array.size != length:
        raise InputError(f"{name} has {array.size} values, where {length} are needed", field=name)
    return array


def times(name: str, values: ArrayLike, length: int | None = None) -> Array:
    array = column(name, values, length)
    if not (array.min() >= 0 and array.max() < math.inf):
        each_row(name, np.isfinite(array), "a time must be a finite number, not {}", array)
        each_row(name, array >= 0, "a time cannot be negative ({})", array)
    return array


def counts(name: str, values: ArrayLike, length: int | None = None) -> Array:
    array = column(name, values, length)
    each_row(name, ~(array < 0), "a count cannot be negative ({})", array)
    each_row(name, array == np.floor(array), "a count must be a whole number, not {}", array)
    each_row(name, np.cumsum(np.minimum(array, 2 * LARGEST_COUNT)) <= LARGEST_COUNT, "the counts add up to over 1e15")
    return array


def total(name: str, values: Array) -> float:
    """The sum of some times."""
    with np.errstate(over="ignore"):
        result = float(values.sum())
    if result > HUGE or 0 < result < _LEAST_TOTAL:
        raise InputError("the total time is too large or too small to work with: change the unit", field=name)
    return result
