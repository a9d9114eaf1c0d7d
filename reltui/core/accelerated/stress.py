"""A stress and its relation to life, and life data with the stresses that each row was tested at."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array, Indices
from reltui.core.errors import InputError
from reltui.core.life.data import LifeData

RELATIONS = ("arrhenius", "power", "linear")
# Boltzmann's constant, in eV/K.
BOLTZMANN = 8.617333262e-5
MOST_STRESSES = 8
# The largest stress, and the least number of degrees above absolute zero, that a line can be fitted through.
LARGEST_STRESS, COLDEST = 1e100, 1e-9
# For each scale of temperature, its reading at absolute zero and its degrees to a kelvin.
SCALES = {"°C": (-273.15, 1.0), "K": (0.0, 1.0), "°F": (-459.67, 1.8)}
_SCALE_WORDS = {
    "°C": r"(deg|temp)?c|celsius|centigrade|с",
    "K": r"(deg|temp)?k|kelvins?|к",
    "°F": r"(deg|temp)?f|fahrenheit",
}


def scale_in(text: str) -> str:
    """The scale of temperature that a header or a unit names, or an empty text."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[º˚]", " ", text).replace("℃", " C").replace("℉", " F")
    for word in reversed(re.findall(r"[^\W\d_]+", spaced.casefold())):
        for scale, spellings in _SCALE_WORDS.items():
            if re.fullmatch(spellings, word):
                return scale
    return ""


def to_kelvin(degrees: ArrayLike, scale: str) -> Array:
    zero, size = SCALES[scale]
    return (np.asarray(degrees, dtype=np.float64) - zero) / size


def in_scale(degrees: float, given: str, wanted: str) -> float:
    zero, size = SCALES[wanted]
    # Rounded, so that 313.15 K is the 40 °C that a table has.
    return round(float(to_kelvin(degrees, given)) * size + zero, 10)


class Stress(NamedTuple):
    """`unit` is a label, except under Arrhenius's relation, where it is one of SCALES."""

    name: str
    relation: str
    unit: str = ""

    def x(self, values: ArrayLike) -> Array:
        """The stress on the scale on which ln life is a straight line."""
        if self.relation == "arrhenius":
            return 1 / (BOLTZMANN * to_kelvin(values, self.unit))
        plain = np.asarray(values, dtype=np.float64)
        return np.log(plain) if self.relation == "power" else plain

    def check(self, field: str, values: Array) -> None:
        checks.each_row(
            field, np.abs(values) < LARGEST_STRESS, "a stress must be a number within ±1e100, not {}", values
        )
        if self.relation == "power":
            checks.each_row(field, values > 0, "a power relation needs a stress above 0, not {}", values)
        if self.relation == "arrhenius":
            zero = SCALES[self.unit][0]
            problem = f"a temperature must be above absolute zero, {zero:g} {self.unit}, not {{}}"
            checks.each_row(field, values > zero + COLDEST, problem, values)

    def checked_use(self, value: float) -> float:
        level = checks.finite("use", value)
        try:
            self.check("use", np.array([level]))
        except InputError as error:
            raise InputError(f"{self.name}: {error.problem}", field="use") from None
        return level


@dataclass(frozen=True, eq=False)
class StressData:
    """`levels` has a row for each combination of stresses that was tested. `level` is each life's row in it."""

    life: LifeData
    stresses: tuple[Stress, ...]
    levels: Array
    level: Indices

    def x(self, levels: ArrayLike) -> Array:
        """For rows of stresses, the rows of their x."""
        columns = np.atleast_2d(np.asarray(levels, dtype=np.float64)).T
        return np.column_stack([stress.x(column) for stress, column in zip(self.stresses, columns, strict=True)])

    @cached_property
    def span(self) -> Array:
        """The range of each stress's x over the levels tested."""
        return np.asarray(np.ptp(self.x(self.levels), axis=0))

    def design(self, levels: ArrayLike) -> Array:
        """For rows of stresses, the rows of the design matrix: 1, and each x less the failures' mean, over its span."""
        centre = self.failures @ self.x(self.levels) / self.life.failures
        standardised = (self.x(levels) - centre) / self.span
        return np.column_stack([np.ones(len(standardised)), standardised])

    @cached_property
    def units(self) -> Array:
        return np.asarray(np.bincount(self.level, self.life.count, len(self.levels)), dtype=np.float64)

    @cached_property
    def failures(self) -> Array:
        failed = self.life.count * self.life.failed
        return np.asarray(np.bincount(self.level, failed, len(self.levels)), dtype=np.float64)

    @cached_property
    def outlived(self) -> Array:
        """At each level, the greatest age that a unit was seen to reach, or 0."""
        ages = np.zeros(len(self.levels))
        np.maximum.at(ages, self.level, np.where(self.life.start > self.life.entry, self.life.start, 0.0))
        return ages

    @cached_property
    def failed_by(self) -> Array:
        """At each level, the least age by which a unit had failed, or infinity."""
        ages = np.full(len(self.levels), np.inf)
        np.minimum.at(ages, self.level, self.life.end)
        return ages

    @cached_property
    def by_level(self) -> list[LifeData]:
        life, parts = self.life, []
        for index, units in enumerate(self.units):
            rows = self.level == index
            parts.append(LifeData(life.start[rows], life.end[rows], life.count[rows], life.entry[rows], int(units)))
        return parts


def stress_data(life: LifeData, stresses: Sequence[Stress], columns: Sequence[Array]) -> StressData:
    """Each column has a checked value for every row that `life` was made from."""
    if life.kept is not None:
        columns = [column[life.kept] for column in columns]
    # One column at a time, since sorting whole rows is many times slower.
    level = np.zeros(len(life.start), dtype=np.intp)
    for index, column in enumerate(columns):
        values, codes = np.unique(column, return_inverse=True)
        level = np.unique(level * len(values) + codes, return_inverse=True)[1] if index else codes
    levels = np.empty((level.max(initial=-1) + 1, len(columns)))
    levels[level] = np.column_stack(columns)
    return StressData(life, tuple(stresses), levels, level)
