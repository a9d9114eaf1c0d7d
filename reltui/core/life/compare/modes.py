"""Failure modes that compete for each unit: a law for each, the whole, and what is left when one is cured."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.core.laws.distribution import Many
from reltui.core.laws.law import Law
from reltui.core.life.choice import shown_fit
from reltui.core.life.compare.groups import fit_laws
from reltui.core.life.compare.labels import BLANK, Labels, Sample, check_few, given_labels, sample_of
from reltui.core.life.data import LifeData
from reltui.core.life.fit import LifeFit
from reltui.core.numerics.roots import find_root
from reltui.core.optional import MaybeNone
from reltui.core.progress import Progress, no_progress, portion

# The mode of the failures that name none.
UNKNOWN = "unknown"


@dataclass(frozen=True)
class Competing:
    """The life of a unit that fails by whichever of some independent modes comes first."""

    laws: tuple[Law, ...]

    @overload
    def cumulative_hazard(self, time: float) -> float: ...
    @overload
    def cumulative_hazard(self, time: Many) -> Array: ...
    def cumulative_hazard(self, time: ArrayLike) -> float | Array:
        t = checks.numbers("time", time)
        return sum((law.cumulative_hazard(t) for law in self.laws), np.zeros_like(t))

    @overload
    def reliability(self, time: float) -> float: ...
    @overload
    def reliability(self, time: Many) -> Array: ...
    def reliability(self, time: ArrayLike) -> float | Array:
        """The product of the modes' p(t)."""
        p = np.exp(-self.cumulative_hazard(checks.numbers("time", time)))
        return np.asarray(p) if p.ndim else float(p)

    def time_at(self, reliability: float) -> float:
        """The time at which p falls to `reliability`. With no mode left it never does."""
        cumulative = -math.log(checks.probability("target", reliability))

        def excess(time: float) -> float:
            return float(self.cumulative_hazard(time)) - cumulative

        if not self.laws:
            return math.inf
        if excess(0.0) >= 0:
            # A normal law has some of its failures before time zero.
            return 0.0
        # It comes before any one mode alone gets there.
        high = min(*(law.time_at(reliability) for law in self.laws), checks.HUGE)
        if excess(high) <= 0:
            return high if high < checks.HUGE else math.inf
        return find_root(excess, 0.0, high)


@dataclass(frozen=True, eq=False)
class Mode:
    """`fit` is the one that is used, of those in `fits`. `without` is None if another mode has no estimate."""

    mode: str
    fit: LifeFit
    fits: tuple[LifeFit, ...] = field(repr=False)
    without: Competing | MaybeNone


@dataclass(frozen=True, eq=False)
class ModeFits:
    """`combined` is None if a mode has no estimate: the others alone would promise too long a life."""

    modes: tuple[Mode, ...]
    combined: Competing | MaybeNone
    data: LifeData = field(repr=False)


def separate(
    sample: Sample,
    labels: Labels,
    law: str = "all",
    method: str = "mle",
    shape: float | None = None,
    progress: Progress = no_progress,
) -> ModeFits:
    """Each mode is fitted with the other modes' failures as suspensions."""
    data, failed = sample.data(), sample.failed
    if not data.failures:
        raise InputError("no unit failed, so there are no modes to fit", field="modes")
    names, codes = _with_unknown(labels.only(failed), failed)
    check_few("modes", names, "modes")
    if data.inspected and len(names) > 1:
        problem = (
            "modes need exact failure times: a failure between inspections gives the other modes no age of suspension"
        )
        raise InputError(problem, field="modes")
    ranked = []
    for code in range(len(names)):
        own = sample._replace(end=np.where(codes == code, sample.end, np.inf))
        ranked.append(fit_laws(own.data(), law, method, shape, portion(progress, code, len(names))))
    used = [shown_fit(fits) or fits[0] for fits in ranked]
    modes = tuple(
        Mode(name, fit, fits, _competing([other for other in used if other is not fit]))
        for name, fit, fits in zip(names, used, ranked, strict=True)
    )
    return ModeFits(modes, _competing(used), data)


def _with_unknown(labels: Labels, failed: checks.Mask) -> Labels:
    """Failures that name no mode still end their units' lives, so they are a mode of their own."""
    if not (unnamed := failed & (labels.codes == BLANK)).any():
        return labels
    folded = [name.casefold() for name in labels.names]
    if UNKNOWN in folded:
        return Labels(labels.names, np.where(unnamed, folded.index(UNKNOWN), labels.codes))
    return Labels((*labels.names, UNKNOWN), np.where(unnamed, len(folded), labels.codes))


def _competing(fits: Sequence[LifeFit]) -> Competing | None:
    laws = tuple(fit.law for fit in fits if fit.law)
    return Competing(laws) if len(laws) == len(fits) else None


@checks.without_masked_rows("times", "modes", "failed", "counts", "entry")
def fit_modes(
    times: ArrayLike,
    modes: Iterable[object],
    failed: ArrayLike | None = None,
    law: str = "weibull",
    *,
    counts: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    method: str = "mle",
    shape: float | None = None,
) -> ModeFits:
    """Fit a law to each failure mode, and combine them. The times must be exact.

    `modes` names each failure's mode. Without `failed`, a blank mode (None or "") is a suspension; with it, a failure
    whose mode is blank has the mode "unknown". With `law="all"` each mode's law is chosen. See also `fit_life`.

    >>> pumps = fit_modes([100, 200, 300], ["seal", "bearing", None], law="exponential")
    >>> round(pumps.combined.reliability(300), 4), round(pumps.modes[0].without.reliability(300), 4)
    (0.3679, 0.6065)
    """
    labels = given_labels("modes", modes, len(checks.times("times", times)))
    sample = sample_of(times, labels.codes != BLANK if failed is None else failed, None, counts, entry)
    return separate(sample, labels, law, method, shape)
