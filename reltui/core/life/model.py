"""What a fitted model must say: how its likelihood is maximised, how it is bounded, and what reports need to know."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from reltui.core.errors import InputError
from reltui.core.laws.law import Law
from reltui.core.laws.standard import Family
from reltui.core.life.data import LifeData
from reltui.core.numerics.confidence import ANY, POSITIVE, Pair
from reltui.core.progress import Progress

OUT_OF_RANGE = "A parameter falls outside 1e-307 to 1e308."


class Limits(Protocol):
    """Lower and upper bounds at one confidence. z is the vertical coordinate of the model's probability paper."""

    critical: float
    wald: bool

    @property
    def cut_short(self) -> bool:
        """Whether the bounds leave out a spike of the likelihood."""

    def parameters(self) -> dict[str, Pair]: ...

    def time(self, z: float) -> Pair: ...

    def z(self, time: float) -> Pair: ...


# Takes the critical value of the confidence, and whether the bounds are Wald's. None if there are no such bounds.
MakeLimits = Callable[[float, bool], Limits | None]


class Estimate(NamedTuple):
    law: Law
    log_likelihood: float
    standard_errors: dict[str, float]
    # The maximum, in the form that the model's own search gives it. Rank regression has none, and no bounds.
    peak: object = None
    make_limits: MakeLimits | None = None


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    name: str
    title: str
    # The probability paper that the model is drawn on, with its spread if that is assumed.
    family: Family
    # What a model of fixed spread takes for granted, to follow "assumes" in a sentence.
    assumes: str = ""
    # The model that is shown until another clearly beats it. Its shape says whether the failure rate is constant.
    is_reference: bool = False
    shape_given: bool = False
    # Whether a shape of 1 makes the law the exponential.
    holds_exponential: bool = False
    # Whether it estimates an age before which no unit fails.
    has_location: bool = False
    # Whether it has two populations. Such a law is ranked apart, and needs a longer lead to be shown.
    is_mixture: bool = False
    # Whether likelihood bounds cost too much to draw a band of them.
    slow_bounds: bool = False

    @property
    @abstractmethod
    def free_parameters(self) -> int: ...

    @abstractmethod
    def maximise(self, data: LifeData, progress: Progress) -> Estimate | str:
        """The maximum-likelihood estimate, or the reason that there is none."""

    def regress(self, data: LifeData, method: str) -> Estimate | str:
        return "Rank regression needs a law that is a straight line on its paper. Use maximum likelihood."

    def with_shape(self, shape: float) -> "Model":
        raise InputError(f"a fixed shape is for the two-parameter Weibull, not for {self.name}", field="shape")

    def possible(self, name: str) -> Pair:
        """The values that a parameter can take: the far end of a one-sided bound."""
        if (link := self.family.links.get(name)) is None or link.of_spread:
            return POSITIVE
        low, high = sorted(map(link.value, ANY))
        return low, high

    def parameters(self, law: Law) -> dict[str, float | None]:
        """The law's parameters that belong to this model."""
        found = law.parameters
        if not self.has_location:
            found.pop("location", None)
        return found
