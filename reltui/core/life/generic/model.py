"""The model of any law of a few parameters, which need give only its ln p, its log density and where to start.

A model sees ages in units of a typical failure's age, and its parameters in the same units.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.law import Law
from reltui.core.laws.standard import WEIBULL_PAPER, Family
from reltui.core.life.data import LifeData
from reltui.core.life.generic.likelihood import SAMPLE, SMALL_SAMPLE, Curves, GenericLikelihood, thinned, typical_age
from reltui.core.life.generic.profile import Profile, Quantity, coordinate
from reltui.core.life.location_scale.existence import NO_PEAK, obstacle
from reltui.core.life.location_scale.maximum import HIGHER
from reltui.core.life.model import OUT_OF_RANGE, Estimate, Model
from reltui.core.numerics.confidence import LOWER, UPPER, Pair
from reltui.core.numerics.finite_differences import Objective, Optimum, confirmed, maximise
from reltui.core.numerics.floats import LARGEST_LOG, exp
from reltui.core.numerics.roots import root_beyond
from reltui.core.progress import Progress

Values = Mapping[str, float]

STALLED = "The search found no peak: the likelihood was still rising as far as it could be followed."
# How far from its estimate the logarithm of a pure number, and of an age, counts as zero or infinite.
REACH, AGE_REACH = 25.0, 600.0
# The error allowed in the logarithm of a B-life.
LOG_AGE_TOLERANCE = 1e-15


class Free(NamedTuple):
    """A parameter to estimate. A positive one is searched in its logarithm, and a fraction in its log odds."""

    name: str
    # The power of the unit of time that it carries: 1 for a scale, −1 for a rate.
    dimension: int = 0
    is_fraction: bool = False

    def coordinate(self, value: float) -> float:
        return math.log(value / (1 - value)) if self.is_fraction else math.log(value)

    def value(self, x: float, unit: float = 1.0) -> float:
        return 1 / (1 + exp(-x)) if self.is_fraction else exp(x + self.dimension * math.log(unit))

    def derivative(self, x: float, unit: float) -> float:
        return self.value(x) * self.value(-x) if self.is_fraction else self.value(x, unit)


@dataclass(frozen=True, kw_only=True)
class GenericModel(Model):
    family: Family = WEIBULL_PAPER
    slow_bounds: bool = True

    # One at least must carry the unit of time.
    free: ClassVar[tuple[Free, ...]]
    # Whether the likelihood has spikes that mean nothing, so that its best peak stands although a search went higher.
    has_spikes: ClassVar[bool] = False
    # Whether it gives `smooth_over`, so that long data can be binned to a few thousand terms.
    can_bin: ClassVar[bool] = False

    @abstractmethod
    def log_density(self, t: Array, values: Values) -> Array: ...

    @abstractmethod
    def log_survival(self, t: Array, values: Values) -> Array: ...

    def log_failure(self, t: Array, values: Values) -> Array:
        """ln q. This one fails where q is under 1e-308, so a law that has a better one should give it."""
        return np.asarray(np.log(-np.expm1(self.log_survival(t, values))))

    def smooth_over(self, values: Values) -> float:
        """The distance in ln t over which the logarithms above change course. Only a model that `can_bin` is asked."""
        return 0.0

    @abstractmethod
    def starts(self, data: LifeData) -> Sequence[Values]:
        """Where to search from: one place for each peak that there may be."""

    @abstractmethod
    def law(self, values: Values) -> Law:
        """The law of these parameters, which are in the data's own unit."""

    def obstacle(self, data: LifeData) -> str | None:
        """Why these data can have no maximum, where that can be told without a search."""
        return obstacle(data, self.family)

    def no_peak(self, drifted: Values) -> str:
        """The reason to give when the best search levelled off with no peak, having got as far as `drifted`."""
        return NO_PEAK

    def beyond_precision(self, values: Values) -> str | None:
        """Why a search that ended at these values cannot be trusted, if rounding has taken over there."""
        return None

    @property
    def free_parameters(self) -> int:
        return len(self.free)

    def values(self, x: Array, unit: float = 1.0) -> Values:
        # As numpy's floats they overflow to infinity in a model's formulas, where Python's would raise.
        return {free.name: np.float64(free.value(at, unit)) for free, at in zip(self.free, x.tolist(), strict=True)}

    def maximise(self, data: LifeData, progress: Progress) -> Estimate | str:
        if reason := self.obstacle(data):
            return reason
        unit, sample = typical_age(data), thinned(data, SMALL_SAMPLE if self.can_bin else SAMPLE)
        with np.errstate(all="ignore"):
            scaled = replace(sample, start=sample.start / unit, end=sample.end / unit, entry=sample.entry / unit)
        starts = [np.array([free.coordinate(start[free.name]) for free in self.free]) for start in self.starts(scaled)]
        if data.may_have_several_peaks:
            # One of them is usually near the peak that the same rows have without their entry ages.
            from_new = self._objective(GenericLikelihood(sample.untruncated(), unit))
            starts.append(self._highest(from_new, starts, progress).x)
        rough = None
        if sample is not data:
            rough = self._highest(self._objective(GenericLikelihood(sample, unit)), starts, progress)
        likelihood, optimum = self._maximum_of_all(data, unit, starts, rough, progress)
        if reason := self.beyond_precision(self.values(optimum.x)):
            return reason
        if optimum.covariance is None:
            return STALLED if optimum.stalled else self.no_peak(self.values(optimum.x))
        try:
            law = self.law({name: float(value) for name, value in self.values(optimum.x, unit).items()})
        except InputError:
            return OUT_OF_RANGE
        errors = {
            free.name: free.derivative(float(optimum.x[i]), unit) * math.sqrt(optimum.covariance[i, i])
            for i, free in enumerate(self.free)
        }
        limits = partial(GenericBounds, self, self._objective(likelihood), optimum, unit)
        return Estimate(law, optimum.value + likelihood.constant, errors, optimum, limits)

    def _maximum_of_all(
        self, data: LifeData, unit: float, starts: Sequence[Array], rough: Optimum | None, progress: Progress
    ) -> tuple[GenericLikelihood, Optimum]:
        """The maximum likelihood over all the rows. `rough` is that over a sample of them, if they are many."""
        smooth_over = self.smooth_over(self.values(rough.x)) if rough and self.can_bin else 0.0
        with np.errstate(all="ignore"):
            likelihood = GenericLikelihood(data, unit, smooth_over)
        objective, optimum = self._objective(likelihood), None
        if rough and rough.covariance is not None:
            optimum = confirmed(objective, maximise(objective, rough.x, rough.covariance))
        if optimum is None or optimum.covariance is None:
            optimum = self._highest(objective, starts, progress)
        if smooth_over and self.smooth_over(self.values(optimum.x)) < smooth_over / 2:
            # The sample made the law look smoother than it is.
            return self._maximum_of_all(data, unit, starts, optimum, progress)
        return likelihood, optimum

    def possible(self, name: str) -> Pair:
        free = next(free for free in self.free if free.name == name)
        return free.value(-math.inf, 1.0), free.value(math.inf, 1.0)

    def _objective(self, likelihood: GenericLikelihood) -> Objective:
        return Objective(partial(self.log_likelihood, likelihood), likelihood.terms)

    def log_likelihood(self, likelihood: GenericLikelihood, x: Array) -> float:
        values = self.values(x)
        curves = (self.log_density, self.log_survival, self.log_failure)
        return likelihood.at(Curves(*(partial(curve, values=values) for curve in curves)))

    def _highest(self, objective: Objective, starts: Sequence[Array], progress: Progress) -> Optimum:
        optima = []
        for index, start in enumerate(starts):
            progress(index / len(starts))
            optima.append(confirmed(objective, maximise(objective, start)))
        optima.sort(key=lambda optimum: optimum.value, reverse=True)
        for optimum in optima:
            if optimum.covariance is not None and (self.has_spikes or optimum.value > optima[0].value - HIGHER):
                return optimum
        return optima[0]


class GenericBounds:
    cut_short = False

    def __init__(
        self, model: GenericModel, objective: Objective, peak: Optimum, unit: float, critical: float, wald: bool
    ) -> None:
        self.model, self.objective, self.peak, self.unit = model, objective, peak, unit
        self.critical, self.wald = critical, wald
        # A move of s along this makes every life e^s times as long. That is how a point of p(t) is held.
        self._stretch = np.array([float(free.dimension) for free in model.free])

    def parameters(self) -> dict[str, Pair]:
        found = {}
        for index, free in enumerate(self.model.free):
            low, high = self._pair(coordinate(index, len(self.peak.x), AGE_REACH if free.dimension else REACH))
            found[free.name] = (free.value(low, self.unit), free.value(high, self.unit))
        return found

    def time(self, z: float) -> Pair:
        log_age = partial(self._log_age, z=z)
        low, high = self._pair(Quantity(log_age, self._stretch, lambda x, held: held - log_age(x), AGE_REACH))
        return exp(low + math.log(self.unit)), exp(high + math.log(self.unit))

    def z(self, time: float) -> Pair:
        if time <= 0:
            return -math.inf, -math.inf
        log_age = math.log(time) - math.log(self.unit)
        z = partial(self._z, log_age=log_age)
        with np.errstate(all="ignore"):
            estimate = z(self.peak.x)
        if math.isinf(estimate):
            return estimate, estimate
        return self._pair(Quantity(z, self._stretch, lambda x, held: log_age - self._log_age(x, held), AGE_REACH))

    def _pair(self, quantity: Quantity) -> Pair:
        profile = Profile(self.objective, self.peak, quantity)
        return profile.bound(LOWER, self.critical, self.wald), profile.bound(UPPER, self.critical, self.wald)

    def _z(self, x: Array, log_age: float) -> float:
        cumulative = -self.model.log_survival(np.array([exp(log_age)]), self.model.values(x))
        return float(self.model.family.standard.quantile(np.maximum(cumulative, 0.0))[0])

    def _log_age(self, x: Array, z: float) -> float:
        """ln t where the law reaches z. It is infinite if the law never does."""

        def excess(log_age: float) -> float:
            return self._z(x, log_age) - z

        # Start at the law's own scale, which the coordinates' part along the stretch gives.
        start = float(x @ self._stretch / (self._stretch @ self._stretch))
        here = excess(start)
        if here == 0:
            return start
        side = LOWER if here > 0 else UPPER
        found = root_beyond(excess, start, here, side, side * LARGEST_LOG, LOG_AGE_TOLERANCE)
        return side * math.inf if found is None else found
