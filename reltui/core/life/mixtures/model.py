"""The limited failure population and the two-Weibull mixture as fitted models."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from reltui.core.checks import TINY, Array, Mask
from reltui.core.errors import InputError
from reltui.core.laws.law import Law
from reltui.core.laws.mixtures import LimitedWeibull, WeibullMixture
from reltui.core.laws.standard import WEIBULL_PAPER, Family
from reltui.core.life.data import LifeData
from reltui.core.life.location_scale.existence import obstacle
from reltui.core.life.location_scale.maximum import HIGHER, maximise
from reltui.core.life.mixtures.bounds import Maxima, MixtureBounds
from reltui.core.life.mixtures.likelihood import Terms, first_shares, log_likelihood
from reltui.core.life.mixtures.starts import failure_terms, limited_starts, mixture_starts
from reltui.core.life.mixtures.terms import NO_SPREAD, Rows
from reltui.core.life.model import OUT_OF_RANGE, Estimate, Model
from reltui.core.numerics.batch_newton import Ends, maximise_all
from reltui.core.numerics.confidence import CHANCE, POSITIVE, Pair
from reltui.core.numerics.finite_differences import TOLERANCE
from reltui.core.progress import Progress

ALL_CAN_FAIL = "The likelihood is highest at a fraction of 1: nothing shows that some units never fail. Use Weibull."
ONE_AGE = "The failures can all have come at one age, so their spread has no estimate."
MERGED = "The two parts merge into one Weibull law: the data show no second population."
SPIKE = "The likelihood only has spikes, where one part sits on a few failures. That is no second population."
NEVER_FAILS = "The likelihood is highest where one part never fails. That law is weibull-limited."
UNDETERMINED = "The data cannot fix every parameter: many such laws fit equally well, or ever better without limit."
TOO_FEW = "A mixture has five parameters, and needs at least six failures."

# A part is a spike if it has under FEWEST_HELD failures, or under MANY_AGES ages and STEEPER times the other's shape.
FEWEST_HELD, STEEPER, MANY_AGES = 2.5, 15.0, 10.0
# A search is given up where a part is e^STEEPEST times as narrow as all the failures together.
STEEPEST = 8.0
# Long data are searched in bins of a sixth of the failures' deviation, and the POLISHED best again in fine bins.
ROUGH, POLISHED, WIDENED = 8.0, 3, 2.0
MOST_STEPS = 100
# The rounding error of the log-likelihood, for each failure.
ROUNDING = 1e-13
# Log-likelihoods that differ by less than this are taken for those of one peak.
SAME_PEAK = 1e-3


@dataclass(frozen=True, kw_only=True)
class MixtureModel(Model):
    family: Family = WEIBULL_PAPER
    slow_bounds: bool = True
    is_mixture: bool = True

    kind: ClassVar[type[Law]]
    # The parameters, in the order of their coordinates: a shape and a scale for each part, and then the fraction.
    names: ClassVar[tuple[str, ...]]

    @property
    def free_parameters(self) -> int:
        return len(self.names)

    def possible(self, name: str) -> Pair:
        return CHANCE if name == "fraction" else POSITIVE

    @abstractmethod
    def _obstacle(self, data: LifeData) -> str | None: ...

    @abstractmethod
    def _starts(self, terms: Terms) -> Array: ...

    @abstractmethod
    def _spikes(self, terms: Terms, x: Array) -> Mask:
        """Which of these points are high only because a part sits on a few failures."""

    @abstractmethod
    def _no_peak(self, terms: Terms, x: Array, beats_weibull: bool, saw_spikes: bool) -> str:
        """Why there is no estimate, from the highest point reached that is not a spike."""

    def maximise(self, data: LifeData, progress: Progress) -> Estimate | str:
        if reason := obstacle(data, self.family) or self._obstacle(data):
            return reason
        with np.errstate(all="ignore"):
            rows = Rows(data)
            return self._estimate(rows) if rows.width > NO_SPREAD else ONE_AGE

    def _estimate(self, rows: Rows) -> Estimate | str:
        terms, ends = self._search(rows)
        plain = maximise(rows.data, self.family)
        weibull = -math.inf if isinstance(plain, str) else plain.value - rows.constant
        spikes = self._spikes(terms, ends.x)
        value = np.where(spikes, -np.inf, ends.value)
        margin = HIGHER + 1000 * ROUNDING * rows.data.failures
        peaks = np.flatnonzero(ends.on_peak & (value > weibull + margin))
        peaks = peaks[np.argsort(-value[peaks])]
        if not peaks.size or value[peaks[0]] < value.max() - margin:
            beats_weibull = bool(value.max() > weibull + SAME_PEAK)
            saw_spikes = bool((ends.value[spikes] > weibull + 0.1).any())
            return self._no_peak(terms, ends.x[np.argmax(value)], beats_weibull, saw_spikes)
        peaks = peaks[np.append(True, np.diff(value[peaks]) < -margin)]
        x = _smaller_scale_first(ends.x[peaks])
        at = log_likelihood(terms, x)
        covariance = np.asarray(np.linalg.inv(-at.hessian), dtype=np.float64)
        maxima = Maxima(self.kind, self.names, rows, terms, x, at.value, covariance, weibull)
        try:
            law = maxima.law(x[0])
        except InputError:
            return OUT_OF_RANGE
        if rows.have_many_intervals:
            at = log_likelihood(rows.terms(_smooth_over(x), every_interval=True), x[:1])
        found = float(at.value[0]) + rows.constant
        return Estimate(law, found, maxima.standard_errors(), maxima, partial(MixtureBounds, maxima))

    def _search(self, rows: Rows) -> tuple[Terms, Ends]:
        terms = rows.terms(ROUGH)
        ends = _maximise(terms, self._starts(terms))
        if not rows.are_long:
            return terms, ends
        order = np.argsort(-ends.value)
        order = order[np.append(True, np.diff(ends.value[order]) < -SAME_PEAK)]
        spikes = self._spikes(terms, ends.x[order])
        kept = order[~spikes][:POLISHED]
        near = ends.value[kept] > ends.value[kept].max(initial=-np.inf) - 20
        # A cell stands for many ages, so the highest spike may be a true population. It is widened, and tried again.
        doubtful = ends.x[order[spikes][:1]]
        doubtful[:, 0:-1:2] = np.minimum(doubtful[:, 0:-1:2], WIDENED)
        x = np.vstack([ends.x[kept[near]], doubtful])
        smooth_over = math.inf
        while _smooth_over(x) < smooth_over / 2:
            smooth_over = _smooth_over(x)
            terms = rows.terms(smooth_over)
            ends = _maximise(terms, x)
            x = ends.x[np.argsort(-ends.value)]
            spikes = self._spikes(terms, x)
            if spikes.all():
                break
            x = x[~spikes]
        return terms, ends


class LimitedModel(MixtureModel):
    kind = LimitedWeibull
    names = ("shape", "scale", "fraction")

    def _obstacle(self, data: LifeData) -> str | None:
        if data.failed.all():
            return ALL_CAN_FAIL
        return ONE_AGE if data.start[data.failed].max() <= data.end.min() and data.start[data.failed].any() else None

    def _starts(self, terms: Terms) -> Array:
        return limited_starts(terms)

    def _spikes(self, terms: Terms, x: Array) -> Mask:
        return np.zeros(len(x), dtype=bool)

    def _no_peak(self, terms: Terms, x: Array, beats_weibull: bool, saw_spikes: bool) -> str:
        return ALL_CAN_FAIL if x[-1] > 5 else UNDETERMINED


class TwoWeibullModel(MixtureModel):
    kind = WeibullMixture
    names = ("shape1", "scale1", "shape2", "scale2", "fraction")

    def _obstacle(self, data: LifeData) -> str | None:
        return TOO_FEW if data.failures < 6 else None

    def _starts(self, terms: Terms) -> Array:
        return mixture_starts(terms)

    def _spikes(self, terms: Terms, x: Array) -> Mask:
        held = _held(terms, x)
        failures, exact = held.sum(axis=2), held[:, :, : terms.uncensored]
        # The number of ages, if each had the same share. Failures in intervals cannot make a spike.
        ages = exact.sum(axis=2) ** 2 / np.maximum((exact**2).sum(axis=2), TINY)
        steep = x[:, [0, 2]] - x[:, [2, 0]] > math.log(STEEPER)
        on_few_ages = (exact.sum(axis=2) > failures / 2) & (ages < np.where(steep, MANY_AGES, 1.5))
        spike = (failures > 0.5) & ((failures < FEWEST_HELD) | on_few_ages)
        return np.asarray(spike.any(axis=1))

    def _no_peak(self, terms: Terms, x: Array, beats_weibull: bool, saw_spikes: bool) -> str:
        if not beats_weibull:
            return SPIKE if saw_spikes else MERGED
        return NEVER_FAILS if _held(terms, x[None]).sum(axis=2).min() < 0.5 else UNDETERMINED


def _held(terms: Terms, x: Array) -> Array:
    """For each point and part, the failures of each term that are put down to it."""
    failed = failure_terms(terms)
    first = first_shares(terms, x)[:, failed]
    return np.stack([first, 1 - first], axis=1) * terms.weight[failed]


def _maximise(terms: Terms, starts: Array) -> Ends:
    def diverged(x: Array) -> Mask:
        return np.asarray(x[:, 0:-1:2].max(axis=1) > STEEPEST)

    failures = float(terms.weight[failure_terms(terms)].sum())
    return maximise_all(
        lambda x, _: log_likelihood(terms, x), starts, TOLERANCE + ROUNDING * failures, MOST_STEPS, diverged
    )


def _smooth_over(x: Array) -> float:
    return math.exp(-np.clip(x[:, 0:-1:2].max(), 0.0, STEEPEST))


def _smaller_scale_first(x: Array) -> Array:
    if x.shape[1] == 3:
        return x
    return np.where(x[:, 1:2] <= x[:, 3:4], x, x[:, [2, 3, 0, 1, 4]] * [1, 1, 1, 1, -1])
