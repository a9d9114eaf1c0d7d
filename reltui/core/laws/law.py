"""What every law declares, and everything that follows from its failure rate and cumulative hazard."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.distribution import LifeDistribution, Many, checked_times, float_or_array
from reltui.core.laws.standard import Family

# Beyond this cumulative hazard, p = exp(−H) is about to underflow.
_UNDERFLOW_HAZARD = 700
# An interval is short if it adds under the first share to H, and the failure rate changes by under the second.
_SHORT_GAIN, _SHORT_RATE_CHANGE = 1e-3, 0.02
# Over this share of a law's lives below zero is noticeable.
BELOW_ZERO = 0.001


class Parameter(NamedTuple):
    name: str
    symbol: str
    label: str
    meaning: str
    check: Callable[[str, Any], float] = checks.positive
    # The power of the unit of time that the value carries; None where it depends on another parameter.
    dimension: int | None = 0
    default: float | None = None
    # The parameter that this one is another way to give.
    instead_of: str = ""


class Law(LifeDistribution):
    """A law of time to failure: a life distribution with named parameters."""

    name: ClassVar[str]
    # The name as it stands inside a sentence, such as "no log-logistic law has these facts".
    name_in_text: ClassVar[str]
    purpose: ClassVar[str]
    declared: ClassVar[tuple[Parameter, ...]]
    # The worked example that the screen opens with: field names and their texts.
    example: ClassVar[Mapping[str, str]]
    example_source: ClassVar[str] = ""
    family: ClassVar[Family]
    # For the working, each parameter's formulas in terms of facts. The first whose terms are all known is shown. They
    # are: parameters; T, s and cv (mean, standard deviation, their ratio); points (t, R) and (t2, R2); and λ(th) = h.
    closed_forms: ClassVar[Mapping[str, list[str]]] = {}

    _given: dict[str, float]

    @classmethod
    def of(cls, values: Mapping[str, float]) -> Law:
        """The law with these of its parameters; one that is missing is an InputError too."""
        alternatives = {name for p in cls.declared if p.instead_of for name in (p.name, p.instead_of)}
        for parameter in cls.declared:
            if parameter.default is None and parameter.name not in {*alternatives, *values}:
                raise InputError(f"{cls.name} needs {parameter.name}", field=parameter.name)
        return cls(**{p.name: values[p.name] for p in cls.declared if p.name in values})

    def _accept(self, **values: float | None) -> dict[str, float]:
        """Check a constructor's arguments against the declaration, and keep those that were given."""
        for parameter in self.declared:
            if parameter.instead_of:
                pair = (parameter.instead_of, parameter.name)
                chosen = checks.either(**{name: values[name] for name in pair})
                values = {name: v for name, v in values.items() if name == chosen or name not in pair}
        self._given = {p.name: p.check(p.name, values[p.name]) for p in self.declared if p.name in values}
        return self._given

    def _derived(self, name: str, value: float, source: str) -> float:
        if not checks.representable(value):
            raise InputError(f"this {source} puts the {name} outside 1e-307 to 1e308", field=source)
        return value

    def __setattr__(self, name: str, value: object) -> None:
        if name in self.__dict__:
            raise AttributeError(f"a law cannot be changed: make a new {type(self).__name__}")
        super().__setattr__(name, value)

    @property
    def given(self) -> dict[str, float]:
        """The parameters as they were given, except those at their default."""
        defaults = {p.name: p.default for p in self.declared}
        return {name: value for name, value in self._given.items() if value != defaults[name]}

    @property
    def parameters(self) -> dict[str, float | None]:
        """Every parameter, in both forms where there are two. A form that no float can hold is None."""
        return {p.name: getattr(self, p.name) for p in self.declared}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in self.given.items())})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Law) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    @abstractmethod
    def _hazard(self, t: Array) -> Array: ...

    @abstractmethod
    def _cumulative_hazard(self, t: Array) -> Array: ...

    @abstractmethod
    def _time_at(self, reliability: Array) -> Array: ...

    @property
    @abstractmethod
    def mean(self) -> float:
        """The mean life T."""

    @property
    @abstractmethod
    def sd(self) -> float:
        """The standard deviation of life."""

    @property
    @abstractmethod
    def ageing(self) -> str:
        """How the failure rate moves with age: "falls", "constant", "rises", "peaks", or for a mixture "varies"."""

    @abstractmethod
    def formulas(self) -> dict[str, str]:
        """Templates for the working, keyed by result. {t} is the time and {R} a target reliability."""

    @property
    def tail_power(self) -> float:
        """The k for which p(t) falls like t^−k in the end; infinite where it falls faster."""
        return math.inf

    @property
    def earliest_failure(self) -> float:
        """The age before which no unit can fail."""
        return 0.0 if self.family.log_time else -math.inf

    @property
    def median(self) -> float:
        return self.time_at(0.5)

    def _times(self, name: str, values: ArrayLike) -> Array:
        return checked_times(name, values, allow_negative=not self.family.log_time)

    def _at(self, function: Callable[[Array], Array], time: ArrayLike) -> float | Array:
        # A law's formulas take any shape, and a number goes through them several times faster than an array of one.
        with np.errstate(all="ignore"):
            return float_or_array(function(self._times("time", time)))

    def _probabilities(self, t: Array) -> tuple[Array, Array]:
        log_p = -self._cumulative_hazard(t)
        return np.exp(log_p), -np.expm1(log_p)

    def _density(self, t: Array) -> Array:
        rate, cumulative = self._hazard(t), self._cumulative_hazard(t)
        # Where p has underflowed, a large rate can still bring the product back into range.
        far = np.where(np.isinf(rate), 0.0, np.exp(np.log(rate) - cumulative))
        return np.where(cumulative < _UNDERFLOW_HAZARD, rate * np.exp(-cumulative), far)

    @overload
    def hazard(self, time: float) -> float: ...
    @overload
    def hazard(self, time: Many) -> Array: ...
    def hazard(self, time: ArrayLike) -> float | Array:
        """λ(t), the failure rate."""
        return self._at(self._hazard, time)

    @overload
    def cumulative_hazard(self, time: float) -> float: ...
    @overload
    def cumulative_hazard(self, time: Many) -> Array: ...
    def cumulative_hazard(self, time: ArrayLike) -> float | Array:
        """H(t) = −ln p(t)."""
        return self._at(self._cumulative_hazard, time)

    @overload
    def time_at(self, reliability: float) -> float: ...
    @overload
    def time_at(self, reliability: Many) -> Array: ...
    def time_at(self, reliability: ArrayLike) -> float | Array:
        """The time at which p falls to `reliability`: B10 for 0.9."""
        p = checks.numbers("target", reliability)
        for value in (p.min(initial=0.5), p.max(initial=0.5)):
            checks.probability("target", value)
        with np.errstate(all="ignore"):
            return float_or_array(self._time_at(p))

    @overload
    def conditional_reliability(self, time: float, age: float) -> float: ...
    @overload
    def conditional_reliability(self, time: Many, age: float | Many) -> Array: ...
    @overload
    def conditional_reliability(self, time: float, age: Many) -> Array: ...
    def conditional_reliability(self, time: ArrayLike, age: ArrayLike) -> float | Array:
        """p(t)/p(age), for a unit that works at `age`. It is 1 up to that age."""
        start, end = self._pair("age", age, "time", time)
        with np.errstate(all="ignore"):
            return float_or_array(np.exp(-self._hazard_between(start, np.maximum(start, end))))

    @overload
    def probability_between(self, start: float, end: float) -> float: ...
    @overload
    def probability_between(self, start: Many, end: float | Many) -> Array: ...
    @overload
    def probability_between(self, start: float, end: Many) -> Array: ...
    def probability_between(self, start: ArrayLike, end: ArrayLike) -> float | Array:
        """p(start) − p(end), the probability that a new unit fails in that interval."""
        a, b = self._pair("start", start, "end", end)
        if (b < a).any():
            raise InputError("the interval's end cannot come before its start", field="end")
        with np.errstate(all="ignore"):
            return float_or_array(np.exp(-self._cumulative_hazard(a)) * -np.expm1(-self._hazard_between(a, b)))

    @overload
    def expected_failures(self, start: float, end: float, units: int) -> float: ...
    @overload
    def expected_failures(self, start: Many, end: float | Many, units: int) -> Array: ...
    @overload
    def expected_failures(self, start: float, end: Many, units: int) -> Array: ...
    def expected_failures(self, start: Any, end: Any, units: int) -> float | Array:
        """How many of `units` new units fail in the interval, on average."""
        return float_or_array(checks.whole("units", units, 1) * np.asarray(self.probability_between(start, end)))

    def _pair(self, first: str, a: ArrayLike, second: str, b: ArrayLike) -> tuple[Array, Array]:
        pair = self._times(first, a), self._times(second, b)
        try:
            left, right = np.broadcast_arrays(*pair)
        except ValueError:
            raise InputError(f"{first} and {second} differ in length", field=second) from None
        return left, right

    def _hazard_between(self, a: Array, b: Array) -> Array:
        before = self._cumulative_hazard(a)
        gain = np.where(np.isinf(before), np.inf, self._cumulative_hazard(b) - before)
        # Over a short interval the difference cancels, and Gauss's three-point rule for ∫λ does not.
        half = (b - a) / 2
        middle, side = a + half, half * math.sqrt(0.6)
        rates = 5 * self._hazard(middle - side) + 8 * self._hazard(middle) + 5 * self._hazard(middle + side)
        short = (gain < _SHORT_GAIN * before) & (np.abs(self._hazard(b) / self._hazard(a) - 1) < _SHORT_RATE_CHANGE)
        return np.where(a == b, 0.0, np.where(short, half * rates / 9, np.maximum(gain, 0.0)))


def ratio_power(t: Array, scale: float, power: float) -> Array:
    """(t/scale)^power, also where the ratio itself overflows or underflows."""
    ratio = t / scale
    out_of_range = ((ratio < checks.TINY) | np.isinf(ratio)) & (t > 0) & np.isfinite(t)
    return np.where(out_of_range, np.exp(power * (np.log(t) - math.log(scale))), ratio**power)


def if_representable(value: float) -> float | None:
    """A positive value, or None where it has overflowed or underflowed."""
    return value if checks.representable(value) else None
