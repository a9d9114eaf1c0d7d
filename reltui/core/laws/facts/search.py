"""The search for the parameters that give a law some facts.

A law has a scale, which stretches it along the time axis, and at most one shape. (For the normal law the mean, which
shifts it, takes the place of the scale, and σ that of the shape.) At any shape, one fact gives the scale directly, or
two scales if it is a density. So only the shape is searched for.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.facts.fact import QUANTITIES, Fact
from reltui.core.laws.law import Law, Parameter
from reltui.core.numerics.all_roots import roots_between, with_domain_edges, with_turning_points
from reltui.core.numerics.floats import exp

# The logarithms at which a parameter is tried: to ±16 for a pure number, and to ±60 around a typical time.
_PURE_GRID = 3 * np.sinh(np.linspace(-2.38, 2.38, 81))
_TIME_GRID = 3 * np.sinh(np.linspace(-3.7, 3.7, 125))
# Distances from a law's median, from 1e-8 to 700, each 28% beyond the last.
_MEDIAN_GRID = 1e-7 * np.sinh(np.linspace(-23.36, 23.36, 187))
# A location family takes that grid in standard deviations, and so many times wider.
_MEDIAN_GRID_STRETCH = 1e4
# Below this q, p = 1 − q has lost too many digits to be given to a quantile function.
_SMALL_Q = 1e-4
# A residual that stays below this on both sides of a root is only tending to zero.
_VANISHING = 1e-11


def scale_and_shape(law_type: type[Law]) -> tuple[Parameter, Parameter | None]:
    """Of two forms of the scale, such as a rate and a mean, the one that is a time is taken."""
    needed = [p for p in law_type.declared if p.default is None and p.dimension in (0, 1)]
    times = [p for p in needed if p.dimension == 1 and p.check is checks.positive]
    scale = times[0] if times and law_type.family.log_time else needed[0]
    return scale, next((p for p in needed if p is not scale), None)


class FactSearch:
    """Collects the `laws` that may fit, and the `residuals` of the `last` fact at every value that was tried."""

    def __init__(self, law_type: type[Law], given: Mapping[str, float], facts: Sequence[Fact]) -> None:
        self.law_type, self.given = law_type, dict(given)
        self.scale, self.shape = scale_and_shape(law_type)
        self.is_location_family = not law_type.family.log_time
        self.origin = given.get("location", 0.0)
        self.facts = sorted(facts, key=lambda fact: list(QUANTITIES).index(fact.quantity))
        self.last = self.facts[-1]
        self.laws: list[Law] = []
        self.residuals: list[float] = []

    def solve_for_one(self, free: Parameter) -> None:
        if free == self.scale and not (self.shape and self.shape.dimension and not self.is_location_family):
            self.laws = self._scaled(self.given, self.last)
        if not self.laws:
            self._scan(free, self.last, lambda value: self._law(self.given | {free.name: value}))

    def solve_for_two(self) -> None:
        assert self.shape
        name, (first, second) = self.shape.name, self.facts
        if first.point and second.point and name in self.law_type.family.links:
            self.laws = self._scaled(self.given | {name: self._slope_through(first, second)}, first)
            return
        for fact, other in ((first, second), (second, first)):
            if self._fixes_shape(fact):
                self.last = fact
                self._scan(self.shape, fact, lambda value: self._standardised({name: value}))
                standards, self.laws = self.laws, []
                for standard in standards:
                    self.laws += self._scaled(self.given | {name: standard.given[name]}, other)
                if standards:
                    self.residuals = []
                return

        @cache
        def scaled(value: float) -> list[Law]:
            return self._scaled(self.given | {name: value}, first)

        def on_branch(branch: int, value: float) -> Law | None:
            return scaled(value)[branch] if scaled(value) else None

        for branch in (0, -1) if first.quantity == "density" else (0,):
            self._scan(self.shape, second, partial(on_branch, branch))

    def _fixes_shape(self, fact: Fact) -> bool:
        return fact.quantity == "sd" if self.is_location_family else fact.quantity == "cv" and not self.origin

    def _slope_through(self, *facts: Fact) -> float:
        """The shape of the straight line through two points on probability paper."""
        assert self.shape
        family = self.law_type.family
        z = family.standard.quantile(np.array([fact.point.cumulative_hazard for fact in facts if fact.point]))
        a, b = (fact.time - self.origin for fact in facts)
        if self.is_location_family:
            run = b - a
        else:
            # For times close together, the difference of their logarithms would cancel.
            run = math.log1p((b - a) / a) if a < 2 * b < 4 * a else np.log(b) - np.log(a)
        return family.links[self.shape.name].value(float(run / (z[1] - z[0])))

    def _law(self, values: Mapping[str, float]) -> Law | None:
        try:
            return self.law_type.of(values)
        except InputError:
            return None

    def _standardised(self, values: Mapping[str, float]) -> Law | None:
        """The law of this shape whose scale is 1, or 0 if it may be any number, with no location."""
        scale = 1.0 if self.scale.check is checks.positive else 0.0
        return self._law({name: v for name, v in values.items() if name != "location"} | {self.scale.name: scale})

    def _scaled(self, values: Mapping[str, float], fact: Fact) -> list[Law]:
        """The laws of this shape that have the fact."""
        if (standard := self._standardised(values)) is None:
            return []
        found = []
        for scale in self._locations(standard, fact) if self.is_location_family else self._scales(standard, fact):
            scaled = {**values, self.scale.name: scale}
            if not self.is_location_family and not self.scale.dimension:
                scaled[self.scale.name] = float(np.log(scale))
            elif not self.is_location_family and self.shape and self.shape.dimension:
                scaled[self.shape.name] *= scale
            found.append(self._law(scaled))
        return [law for law in found if law]

    def _locations(self, standard: Law, fact: Fact) -> list[float]:
        if fact.point:
            z = standard.family.standard.quantile(np.array(fact.point.cumulative_hazard))
            return [fact.time - standard.sd * float(z)]
        if fact.is_rate:
            grid = standard.sd * _MEDIAN_GRID_STRETCH * _MEDIAN_GRID
            return [fact.time - u for u in _all_roots(partial(fact.residuals_at, standard), grid)]
        return {"mean": [fact.value], "cv": [standard.sd / fact.value]}.get(fact.quantity, [])

    def _scales(self, standard: Law, fact: Fact) -> list[float]:
        age, point = np.float64(fact.time - self.origin), fact.point
        if fact.quantity == "mean":
            return [float(np.divide(fact.value - self.origin, standard.mean))]
        if fact.quantity == "sd":
            return [float(np.divide(fact.value, standard.sd))]
        if fact.quantity == "cv":
            return [float(np.divide(fact.value * self.origin, standard.sd - fact.value * standard.mean))]
        if point and point.q > _SMALL_Q:
            return [float(age / standard._time_at(np.array(point.p)))]
        if not age:
            return [standard.hazard(0.0) / fact.value]

        def residuals(log_u: Array) -> Array:
            # Stretched by age/u, the law has at that age what the standard law has at u, with its rates divided so.
            return fact.residuals_at(standard, np.exp(log_u)) + (0.0 if point else log_u - np.log(age))

        middle = np.log(standard._time_at(np.array(0.5)))
        grid = middle + _MEDIAN_GRID
        return [float(age * exp(-log_u)) for log_u in _all_roots(residuals, grid[np.abs(grid) < 700])]

    def _scan(self, free: Parameter, fact: Fact, law_at: Callable[[float], Law | None]) -> None:
        """Try a parameter over its whole range, and keep each law that has the fact."""
        # With both parameters free, the shape of a scale family is a ratio to its scale.
        timed = free.dimension and (len(self.facts) == 1 or self.is_location_family)
        typical = self._typical_time() if timed else 1.0
        grid = _TIME_GRID if timed else _PURE_GRID

        def value(w: float) -> float:
            return typical * (exp(w) if free.check is checks.positive else math.sinh(w))

        if free.check is not checks.positive and free.dimension and not self.is_location_family:
            # Further below zero, a truncated normal law cannot be told from an exponential one.
            typical, grid = self.given.get(self.scale.name, 1.0), _PURE_GRID[_PURE_GRID > -8]

        def residual(w: float) -> float:
            law = law_at(value(w))
            return fact.residual(law) if law else math.nan

        samples = with_turning_points(residual, with_domain_edges(residual, [(w, residual(w)) for w in grid.tolist()]))
        self.residuals += [found for _, found in samples if not math.isnan(found)]
        for w in roots_between(residual, samples):
            # Where the residual only tends to zero, its roots are made by rounding.
            asymptotic = all(abs(residual(w + step)) < _VANISHING for step in (-0.1, 0.1))
            if not asymptotic and (law := law_at(value(w))):
                self.laws.append(law)

    def _typical_time(self) -> float:
        for fact in self.facts:
            if fact.time or fact.powers.get("value") == 1:
                if time := abs(fact.time or fact.value):
                    return time
            elif fact.is_rate:
                return 1 / fact.value
        return max(map(abs, self.given.values()), default=0.0) or 1.0


def _all_roots(f: Callable[[Array], Array], grid: Array) -> list[float]:
    def at(x: float) -> float:
        return float(f(np.array(x)))

    values = f(grid)
    if not np.isfinite(values).any():
        return []
    # The function rises, or has one maximum, so only the samples beside that and by a change of sign matter.
    near = [*np.flatnonzero(np.diff(values > 0)), int(np.nanargmax(values))]
    kept = np.unique(np.clip(np.add.outer(near, [-1, 0, 1]), 0, len(grid) - 1))
    samples = list(zip(grid[kept].tolist(), values[kept].tolist(), strict=True))
    return roots_between(at, samples if np.nanmax(values) > 0 else with_turning_points(at, samples))
