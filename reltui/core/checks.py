"""Checks of arguments. Each returns the clean value or raises an InputError that names the argument."""

import inspect
import math
import unicodedata
from collections.abc import Callable, Collection, Iterable, Sized
from datetime import date, timedelta
from functools import wraps
from itertools import compress
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reltui.core.errors import InputError

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
P = ParamSpec("P")
T = TypeVar("T")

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


def _masked(values: Any) -> Mask | None:
    """Where a masked array hides values, if it hides any. Asking numpy.ma would cost every command its import."""
    if isinstance(values, np.ndarray) and np.any(mask := getattr(values, "mask", False)):
        return np.asarray(mask)
    return None


def unmasked(name: str, values: object) -> None:
    if _masked(values) is not None:
        raise InputError(f"{name} has masked values, which cannot be left out here: fill or remove them", field=name)


def _has_rows(value: object) -> bool:
    return isinstance(value, Sized) and getattr(value, "ndim", 1) > 0


def without_masked_rows(*names: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """A decorator for a function whose arguments `names` are columns. A row that any of them masks is left out."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def call(*args: P.args, **kwargs: P.kwargs) -> T:
            if all(_masked(value) is None for value in (*args, *kwargs.values())):
                return function(*args, **kwargs)
            bound = inspect.signature(function).bind(*args, **kwargs)
            given = {name: value for name in names if _has_rows(value := bound.arguments.get(name, 0))}
            masks = [mask for value in given.values() if (mask := _masked(value)) is not None]
            if not masks or any(mask.shape != (len(one),) for mask in masks for one in given.values()):
                return function(*args, **kwargs)
            kept = ~np.logical_or.reduce(masks)
            bound.arguments.update({name: list(compress(value, kept)) for name, value in given.items()})
            try:
                return function(*bound.args, **bound.kwargs)
            except InputError as error:
                if error.row is None:
                    raise
                raise InputError(error.problem, field=error.field, row=int(np.flatnonzero(kept)[error.row])) from None

        return call

    return decorate


def _refuse_dates(name: str, types: Collection[type]) -> None:
    """numpy would turn a date or a timedelta into its ticks, which may be days or nanoseconds."""
    if any(issubclass(one, (date, np.datetime64)) for one in types):
        advice = "subtract the start of service, and divide by a unit such as numpy.timedelta64(1, 'h')"
        raise InputError(f"{name} must be numbers, not dates: {advice}", field=name)
    if any(issubclass(one, (timedelta, np.timedelta64)) for one in types):
        advice = "divide by a unit such as numpy.timedelta64(1, 'h')"
        raise InputError(f"{name} must be numbers, not timedeltas: {advice}", field=name)


def finite(name: str, value: Any) -> float:
    if type(value) not in (float, int):
        unmasked(name, value)
        _refuse_dates(name, [value.dtype.type if isinstance(value, np.ndarray) else type(value)])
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
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    unmasked(name, values)
    try:
        array = np.asarray(values)
        if array.dtype.kind in "fiub":
            return array.astype(np.float64, copy=False)
        _refuse_dates(name, set(map(type, array.flat)) if array.dtype == object else [array.dtype.type])
        return np.asarray(values, dtype=np.float64)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number or an array of numbers", field=name) from None


def numbered_names(names: Iterable[object]) -> tuple[list[str], Indices]:
    """The names that are distinct under NFC, in the order of first mention, and each row's place among them."""
    places: dict[str, int] = {}
    index = [places.setdefault(unicodedata.normalize("NFC", str(name)), len(places)) for name in names]
    return list(places), np.array(index, np.intp)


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


def flags(name: str, values: ArrayLike, length: int, problem: str) -> Mask:
    """A column of 1 and 0, as true and false. `problem` is formatted with the first other value."""
    array = column(name, values, length)
    each_row(name, (array == 0) | (array == 1), problem, array)
    return np.asarray(array == 1)


def total(name: str, values: Array) -> float:
    """The sum of some times."""
    with np.errstate(over="ignore"):
        result = float(values.sum())
    if result > HUGE or 0 < result < _LEAST_TOTAL:
        raise InputError("the total time is too large or too small to work with: change the unit", field=name)
    return result
