"""Whether a fitted law fits: Pearson's χ², or Anderson-Darling with a bootstrap that refits each sample."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.law import Law
from reltui.core.life.data import LifeData, distinct
from reltui.core.life.goodness.bootstrap import (
    Samples,
    anderson_darling,
    distance,
    excess_failures,
    log_odds_grid,
    refit,
)
from reltui.core.life.goodness.pearson import Cells, chi_square_law, pearson_cells
from reltui.core.life.goodness.sampling import Line, design_of, part_of
from reltui.core.life.location_scale.maximum import Peak, maximise
from reltui.core.life.location_scale.model import LocationScale
from reltui.core.life.model import Model
from reltui.core.numerics.chi_square import LEVEL
from reltui.core.optional import MaybeNone

PEARSON, COMPLETE, CENSORED = "pearson", "anderson-darling", "anderson-darling-censored"
FEWEST_FAILURES = 3
# A² has all but reached its limiting law by this many failures, so simulated samples need have no more.
SIMULATED_FAILURES = 100
# Rounding adds to A² in proportion to the failures, so tied data are simulated at full size, up to this.
TIED_FAILURES = 1000
# Ties matter when they add this much to A², whose 5% point is about 0.75.
TIES_MATTER = 0.05
# The samples are as many as make up about ROWS rows, within these limits.
FEWEST_SAMPLES, MOST_SAMPLES, ROWS = 199, 999, 30_000
# Counts can repeat the data exactly, and the refit's last digits must not decide such a tie.
SAME_STATISTIC = 1e-4


class Excess(NamedTuple):
    """By each age, the failures seen less those expected, and the range of 95% of the simulated samples."""

    age: Array
    seen: Array
    lower: Array
    upper: Array


@dataclass(frozen=True, eq=False)
class Goodness:
    """A test of fit. Where there is none, `test` is None and `reason` says why."""

    test: str | None = None
    statistic: float | MaybeNone = None
    df: int | MaybeNone = None
    p_value: float | MaybeNone = None
    reason: str | None = None
    # The simulated samples that the p-value rests on, and the units that were tested: of long data, only a part.
    samples: int | None = None
    units: int | MaybeNone = None
    # Whether so many failures share an age that this alone raises the statistic.
    tied: bool = field(default=False, repr=False)
    cells: Cells | None = field(default=None, repr=False)
    excess: Excess | None = field(default=None, repr=False)

    @property
    def rejected(self) -> bool:
        """Whether the law is rejected at 5%."""
        return self.p_value is not None and self.p_value <= LEVEL


def goodness_of_fit(data: LifeData, model: Model, law: Law | None, peak: object, seed: int = 0) -> Goodness:
    """`peak` is the fit's maximum, if it has one."""
    with np.errstate(all="ignore"):
        return without_bootstrap(data, model, law) or _bootstrap(data, model, peak, np.random.default_rng(seed))


def without_bootstrap(data: LifeData, model: Model, law: Law | None) -> Goodness | None:
    """The result, if it needs no simulation."""
    if law is None:
        return Goodness(reason="The law has no estimate.")
    cells = pearson_cells(data, law)
    if cells and (df := len(cells.start) - 1 - model.free_parameters) > 0:
        statistic = float(cells.terms.sum())
        p_value = chi_square_law(df).reliability(statistic)
        return Goodness(PEARSON, statistic, df, p_value, units=int(cells.observed.sum()), cells=cells)
    if data.failures < FEWEST_FAILURES:
        return Goodness(reason=f"A test needs at least {FEWEST_FAILURES} failures.")
    if not isinstance(model, LocationScale):
        return Goodness(
            reason=f"{model.title} is too slow to refit to hundreds of simulated samples: judge it by the plot."
        )
    return None


def _bootstrap(whole: LifeData, model: Model, fitted: object, random: np.random.Generator) -> Goodness:
    data, family = part_of(whole, random), model.family
    if not data.exact.any() and _ages(data) <= model.free_parameters:
        return Goodness(reason="The units were inspected at so few ages that the law can match any counts.")
    peak = fitted if data is whole and isinstance(fitted, Peak) else maximise(data, family)
    if isinstance(peak, str):
        return Goodness(reason="The test needs a maximum-likelihood estimate, and found none.")
    line, tied = Line(family, peak.location, peak.spread), _added_by_ties(data) > TIES_MATTER
    if tied and data.failures > TIED_FAILURES:
        return Goodness(
            reason="So many failures share an age that the rounding alone would reject any law. "
            "Give them as intervals (start, end) for a test."
        )
    design = design_of(data, TIED_FAILURES if tied else SIMULATED_FAILURES, random)
    rows = min(data.failures, SIMULATED_FAILURES) + len(design.count)
    size = min(max(ROWS // rows // 100 * 100 + 99, FEWEST_SAMPLES), MOST_SAMPLES)
    simulated = design.simulate(line, size, random)
    a, b, found = refit(simulated, family)
    failures = sum(
        kind.totals(size) for kind in (simulated.uncensored, simulated.left_censored, simulated.interval_censored)
    )
    complete = bool(data.exact.all()) and not data.truncated

    def measured(samples: Samples, units: float) -> tuple[Array, Array]:
        excess = excess_failures(samples, family.standard, units, grid)
        if complete:
            return anderson_darling(samples, family.standard, units), excess
        return distance(excess, units, grid), excess

    units, simulated_units = float(data.count.sum()), float(design.count.sum())
    grid = log_odds_grid(units)
    (statistic,), (seen,) = measured(line.observed(data), units)
    statistics, excesses = measured(simulated.moved(a, b), simulated_units)
    # The samples that count are those that would have been tested, as the data were.
    kept = found & (failures >= FEWEST_FAILURES) & np.isfinite(statistics)
    if (samples := int(kept.sum())) < size / 4 or not np.isfinite(statistic):
        return Goodness(reason="The data say so little that most samples like them have no estimate.")
    as_far = int((statistics[kept] >= statistic * (1 - SAME_STATISTIC)).sum())
    ordered = np.sort(excesses[kept][:FEWEST_SAMPLES], axis=0) * np.sqrt(units / simulated_units)
    tail = len(ordered) // 40
    ages = line.age(family.standard.quantile(np.logaddexp(0, grid)))
    return Goodness(
        COMPLETE if complete else CENSORED,
        float(statistic),
        p_value=(as_far + 1) / (samples + 1),
        samples=samples,
        units=data.units,
        tied=tied,
        excess=Excess(ages, seen, ordered[tail], ordered[-1 - tail]),
    )


def _ages(data: LifeData) -> int:
    """How many different ages the rows name, beyond 0 and ∞."""
    return len(distinct(np.concatenate([data.start, data.end, data.entry, [0.0, np.inf]]))) - 2


def _added_by_ties(data: LifeData) -> float:
    """About what A² gains from tied failures, where a law would spread them out."""
    _, tie = np.unique(data.end[data.exact], return_inverse=True)
    size = np.bincount(tie, data.count[data.exact])
    before = np.cumsum(size) - size / 2
    return float(((size**3 - size) / (12 * before * (data.units - before))).sum())
