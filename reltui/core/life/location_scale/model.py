"""The models that are a location and a spread in t or ln t. They have exact derivatives, and are quick to fit."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from reltui.core import checks
from reltui.core.errors import InputError
from reltui.core.laws.law import Law
from reltui.core.laws.standard import Family
from reltui.core.life.data import LifeData
from reltui.core.life.location_scale.bounds import Bounds
from reltui.core.life.location_scale.likelihood import Likelihood
from reltui.core.life.location_scale.maximum import Peak, maximise
from reltui.core.life.location_scale.ranks import regress
from reltui.core.life.model import OUT_OF_RANGE, Estimate, Model
from reltui.core.progress import Progress


@dataclass(frozen=True, kw_only=True)
class LocationScale(Model):
    kind: type[Law]
    shape: float | None = None

    @property
    def free_parameters(self) -> int:
        return 1 if self.family.fixed_spread else 2

    def maximise(self, data: LifeData, progress: Progress) -> Estimate | str:
        peak = maximise(data, self.family)
        return peak if isinstance(peak, str) else self.estimate(peak)

    def estimate(self, peak: Peak) -> Estimate | str:
        law = self._law(peak.location, peak.spread)
        if law is None:
            return OUT_OF_RANGE
        of_location = peak.spread * peak.error(peak.dz(peak.a / peak.b))
        errors = standard_errors(peak, of_location, peak.log_spread_error)
        return Estimate(law, peak.value, errors, peak, partial(Bounds, peak))

    def regress(self, data: LifeData, method: str) -> Estimate | str:
        line = regress(data, self.family, method)
        if isinstance(line, str):
            return line
        law = self._law(*line)
        if law is None:
            return OUT_OF_RANGE
        with np.errstate(all="ignore"):
            likelihood = Likelihood(data, self.family)
            return Estimate(law, likelihood.at(likelihood.coordinates(*line)).value, {})

    def with_shape(self, shape: float) -> Model:
        if not self.is_reference:
            return super().with_shape(shape)
        if not 0.001 <= checks.positive("shape", shape) <= 10_000:
            raise InputError("a fixed shape must be between 0.001 and 10000", field="shape")
        family = self.family._replace(fixed_spread=1 / shape)
        return replace(self, title="Weibayes", family=family, shape=float(shape), shape_given=True)

    def _law(self, location: float, spread: float) -> Law | None:
        if self.shape is None:
            return law_at(self.kind, self.family, location, spread)
        return law_at(self.kind, self.family, location, spread, shape=self.shape)


def law_at(kind: type[Law], family: Family, location: float, spread: float, /, **fixed: float) -> Law | None:
    """The law of this location and spread, or None if no float can hold its parameters."""
    twins = {parameter.name for parameter in kind.declared if parameter.instead_of in family.links}
    values = {}
    for name, link in family.links.items():
        if name not in twins:
            values[name] = link.value(spread if link.of_spread else location)
    try:
        return kind(**values | fixed)
    except InputError:
        return None


def standard_errors(peak: Peak, of_location: float, of_log_spread: float) -> dict[str, float]:
    """The errors of the law's own parameters, by the delta method."""
    family = peak.likelihood.family
    errors = {}
    for name, link in family.links.items():
        if not link.of_spread:
            errors[name] = abs(link.slope(peak.location)) * of_location
        elif not family.fixed_spread:
            errors[name] = abs(link.slope(peak.spread)) * peak.spread * of_log_spread
    return errors
