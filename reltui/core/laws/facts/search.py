"""The search for the parameters that give a law some facts.

A law has a size, which stretches it along the time axis (or, for the normal law, slides it), and at most one form.
For any form, one fact gives the size at once, or two sizes if it is a density. So only the form is searched for.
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
from reltui.core.numerics.all_roots import with_edges, with_turns, zeros
from reltui.core.numerics.floats import exp

# The laws whose p(t) is a straight line on probability paper, whatever the form.
ON_PAPER = ("weibull", "lognormal", "loglogistic", "normal")
# The logarithms at which a parameter is tried: to ±16 for a pure number, and to ±60 around a typical time.
_PURE = 3 * np.sinh(np.linspace(-2.38, 2.38, 81))
_TIMED = 3 * np.sinh(np.linspace(-3.7, 3.7, 125))
# Distances from a law's median, from 1e-8 to 700, each 28% beyond the last.
_AROUND = 1e-7 * np.sinh(np.linspace(-23.36, 23.36, 187))


def slides(kind: type[Law]) -> bool:
    return kind.name == "normal"


def size_and_form(kind: type[Law]) -> tuple[Parameter, Parameter | None]:
    """Of two linked parameters, it is the one that is a time."""
    needed = [p for p in kind.declared if p.default is None and p.dimension in (0, 1)]
    times = [p for p in needed if p.dimension == 1 and p.check is checks.positive]
    size = times[0] if times and not slides(kind) else needed[0]
    return size, next((p for p in needed if p is not size), None)


class Search:
    """It gathers the `laws` that may fit, and the `gaps` that the `last` fact had wherever it was tried."""

    def __init__(self, kind: type[Law], given: Mapping[str, float], facts: Sequence[Fact]) -> None:
        self.kind, self.given = kind, dict(given)
        self.size, self.form = size_and_form(kind)
        self.origin = given.get("location", 0.0)
        self.facts = sorted(facts, key=lambda fact: list(QUANTITIES).index(fact.quantity))
        self.last = self.facts[-1]
        self.laws: list[Law] = []
        self.gaps: list[float] = []

    def for_one(self, free: Parameter) -> None:
        if free == self.size and not (self.form and self.form.dimension and not slides(self.kind)):
            self.laws = self._sized(self.given, self.last)
        if not self.laws:
            self._scan(free, self.last, lambda value: self._law(self.given | {free.name: value}))

    def for_two(self) -> None:
        assert self.form
        name, (first, second) = self.form.name, self.facts
        if first.point and second.point and self.kind.name in ON_PAPER:
            self.laws = self._sized(self.given | {name: self._slope_through(first, second)}, first)
            return
        for fact, other in ((first, second), (second, first)):
            if self._fixes_form(fact):
                self.last = fact
                self._scan(self.form, fact, lambda value: self._unit({name: value}))
                units, self.laws = self.laws, []
                for unit in units:
                    self.laws += self._sized(self.given | {name: unit.given[name]}, other)
                if units:
                    self.gaps = []
                return

        @cache
        def sized(value: float) -> list[Law]:
            return self._sized(self.given | {name: value}, first)

        def on_branch(branch: int, value: float) -> Law | None:
            return sized(value)[branch] if sized(value) else None

        for branch in (0, -1) if first.quantity == "density" else (0,):
            self._scan(self.form, second, partial(on_branch, branch))

    def _fixes_form(self, fact: Fact) -> bool:
        return fact.quantity == "sd" if slides(self.kind) else fact.quantity == "cv" and not self.origin

    def _slope_through(self, *facts: Fact) -> float:
        """The form of the straight line through two points on probability paper."""
        assert self.form
        family = self.kind.family
        z = family.standard.quantile(np.array([fact.point.spent for fact in facts if fact.point]))
        a, b = (fact.time - self.origin for fact in facts)
        run = b - a if slides(self.kind) else math.log1p((b - a) / a) if a < 2 * b < 4 * a else np.log(b) - np.log(a)
        return family.links[self.form.name].value(float(run / (z[1] - z[0])))

    def _law(self, values: Mapping[str, float]) -> Law | None:
        try:
            return self.kind.of(values)
        except InputError:
            return None

    def _unit(self, values: Mapping[str, float]) -> Law | None:
        """The law of this form whose size is 1, or 0 if it may be any number, with no location."""
        size = 1.0 if self.size.check is checks.positive else 0.0
        return self._law({name: v for name, v in values.items() if name != "location"} | {self.size.name: size})

    def _sized(self, values: Mapping[str, float], fact: Fact) -> list[Law]:
        """The laws of this form that have the fact."""
        if (unit := self._unit(values)) is None:
            return []
        found = []
        for size in self._shifts(unit, fact) if slides(self.kind) else self._stretches(unit, fact):
            sized = {**values, self.size.name: size}
            if not slides(self.kind) and not self.size.dimension:
                sized[self.size.name] = float(np.log(size))
            elif not slides(self.kind) and self.form and self.form.dimension:
                sized[self.form.name] *= size
            found.append(self._law(sized))
        return [law for law in found if law]

    def _shifts(self, unit: Law, fact: Fact) -> list[float]:
        if fact.point:
            z = unit.family.standard.quantile(np.array(fact.point.spent))
            return [fact.time - unit.sd * float(z)]
        if fact.is_rate:
            return [fact.time - u for u in _all_zeros(partial(fact.gaps_at, unit), unit.sd * 1e4 * _AROUND)]
        return {"mean": [fact.value], "cv": [unit.sd / fact.value]}.get(fact.quantity, [])

    def _stretches(self, unit: Law, fact: Fact) -> list[float]:
        age, point = np.float64(fact.time - self.origin), fact.point
        if fact.quantity == "mean":
            return [float(np.divide(fact.value - self.origin, unit.mean))]
        if fact.quantity == "sd":
            return [float(np.divide(fact.value, unit.sd))]
        if fact.quantity == "cv":
            return [float(np.divide(fact.value * self.origin, unit.sd - fact.value * unit.mean))]
        if point and point.q > 1e-4:
            return [float(age / unit._time_at(np.array(point.p)))]
        if not age:
            return [unit.hazard(0.0) / fact.value]

        def gaps(log_u: Array) -> Array:
            # Stretched by age/u, the law has at that age what the unit law has at u, with its rates divided so.
            return fact.gaps_at(unit, np.exp(log_u)) + (0.0 if point else log_u - np.log(age))

        middle = np.log(unit._time_at(np.array(0.5)))
        grid = middle + _AROUND
        return [float(age * exp(-log_u)) for log_u in _all_zeros(gaps, grid[np.abs(grid) < 700])]

    def _scan(self, free: Parameter, fact: Fact, law_at: Callable[[float], Law | None]) -> None:
        """Try a parameter over its whole range, and keep each law that has the fact."""
        # With both parameters free, the form of a law that stretches is a ratio to its size.
        timed = free.dimension and (len(self.facts) == 1 or slides(self.kind))
        typical = self._typical_time() if timed else 1.0
        grid = _TIMED if timed else _PURE

        def value(w: float) -> float:
            return typical * (exp(w) if free.check is checks.positive else math.sinh(w))

        if free.check is not checks.positive and free.dimension and not slides(self.kind):
            # Further below zero, a truncated normal law cannot be told from an exponential one.
            typical, grid = self.given.get(self.size.name, 1.0), _PURE[_PURE > -8]

        def gap(w: float) -> float:
            law = law_at(value(w))
            return fact.gap(law) if law else math.nan

        samples = with_turns(gap, with_edges(gap, [(w, gap(w)) for w in grid.tolist()]))
        self.gaps += [found for _, found in samples if not math.isnan(found)]
        for w in zeros(gap, samples):
            # Where the gap only dies away towards a limit, its zeros are made by rounding.
            dying = abs(gap(w - 0.1)) < 1e-11 and abs(gap(w + 0.1)) < 1e-11
            if not dying and (law := law_at(value(w))):
                self.laws.append(law)

    def _typical_time(self) -> float:
        for fact in self.facts:
            if fact.time or fact.powers.get("value") == 1:
                if time := abs(fact.time or fact.value):
                    return time
            elif fact.is_rate:
                return 1 / fact.value
        return max(map(abs, self.given.values()), default=0.0) or 1.0


def _all_zeros(f: Callable[[Array], Array], grid: Array) -> list[float]:
    def at(x: float) -> float:
        return float(f(np.array(x)))

    values = f(grid)
    if not np.isfinite(values).any():
        return []
    # The function rises, or has one peak, so only the samples by the peak and by a change of sign matter.
    near = [*np.flatnonzero(np.diff(values > 0)), int(np.nanargmax(values))]
    kept = np.unique(np.clip(np.add.outer(near, [-1, 0, 1]), 0, len(grid) - 1))
    samples = list(zip(grid[kept].tolist(), values[kept].tolist(), strict=True))
    return zeros(at, samples if np.nanmax(values) > 0 else with_turns(at, samples))
