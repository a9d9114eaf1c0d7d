"""One thing that is known of a law, such as p(100) = 0.97, and how far a law is from having it."""

import math
from dataclasses import dataclass

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.law import Law

# Each quantity, how it is written, and the powers of time in its argument and in its value.
QUANTITIES = {
    "cv": ("cv", 0, 0),
    "mean": ("mean", 0, 1),
    "sd": ("sd", 0, 1),
    "median": ("median", 0, 1),
    "b_life": ("B{}", 0, 1),
    "reliability": ("p({})", 1, 0),
    "unreliability": ("q({})", 1, 0),
    "hazard": ("λ({})", 1, -1),
    "density": ("ω({})", 1, -1),
}


@dataclass(frozen=True)
class Point:
    """A point of the reliability curve. It holds both p and q, since either may be tiny."""

    time: float
    p: float
    q: float

    @property
    def cumulative_hazard(self) -> float:
        return -math.log(self.p) if self.p < 0.5 else -math.log1p(-self.q)


@dataclass(frozen=True)
class Fact:
    """`at` is the time of a function of time, or the percentage of a B-life."""

    quantity: str
    value: float
    at: float = 0.0

    def __post_init__(self) -> None:
        try:
            object.__setattr__(self, "at", checks.finite(f"the argument of {self.quantity}", self.at))
            check = checks.finite if self.quantity in ("mean", "median", "b_life") else checks.positive
            if self.quantity in ("reliability", "unreliability"):
                check = checks.probability
            object.__setattr__(self, "value", check(self.name, self.value))
        except InputError as error:
            raise InputError(error.problem, field="known") from None
        if self.quantity == "b_life" and not checks.TINY < self.at / 100 < 1:
            raise InputError(f"in {self.name} the percentage failed must be above 0 and below 100", field="known")

    @property
    def name(self) -> str:
        return QUANTITIES[self.quantity][0].format(f"{self.at:.12g}")

    def __str__(self) -> str:
        return f"{self.name} = {self.value:.12g}"

    @property
    def powers(self) -> dict[str, int]:
        """Which of `at` and `value` depend on the unit of time, and by what power."""
        _, at, value = QUANTITIES[self.quantity]
        return {part: power for part, power in (("at", at), ("value", value)) if power}

    @property
    def point(self) -> Point | None:
        """The point that the reliability curve goes through, if the fact gives one."""
        match self.quantity:
            case "reliability":
                return Point(self.at, self.value, 1 - self.value)
            case "unreliability":
                return Point(self.at, 1 - self.value, self.value)
            case "median":
                return Point(self.value, 0.5, 0.5)
            case "b_life":
                return Point(self.value, (100 - self.at) / 100, self.at / 100)
        return None

    @property
    def is_rate(self) -> bool:
        return self.quantity in ("hazard", "density")

    @property
    def time(self) -> float:
        """The time that a point or a rate is at."""
        return self.point.time if self.point else self.at

    def residuals_at(self, law: Law, t: Array) -> Array:
        """`residual` for a point or a rate, if it were stated at each of these times. A point compares H."""
        if point := self.point:
            return np.asarray(np.log(law._cumulative_hazard(t)) - math.log(point.cumulative_hazard))
        rate = np.log(law._hazard(t)) - math.log(self.value)
        if self.quantity == "hazard":
            return np.asarray(rate)
        cumulative = law._cumulative_hazard(t)
        return np.where(np.isinf(cumulative), -np.inf, rate - cumulative)

    def residual(self, law: Law) -> float:
        """Zero if the law has this fact. Otherwise it is usually ln of the law's value over the value wanted."""
        if self.point or self.is_rate:
            return float(self.residuals_at(law, np.array(self.time)))
        if self.quantity == "mean" and self.value <= 0:
            return (law.mean - self.value) / law.sd
        found = np.divide(law.sd, law.mean) if self.quantity == "cv" else getattr(law, self.quantity)
        return float(np.log(found / self.value))
