"""The data's censoring scheme, and simulated samples that are censored in the same way."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from reltui.core.checks import Array, Indices, Mask
from reltui.core.laws.standard import Family
from reltui.core.life.data import LifeData, distinct
from reltui.core.life.goodness.bootstrap import Rows, Samples, by_kind
from reltui.core.life.goodness.pearson import common_ages
from reltui.core.life.nonparametric import kaplan_meier

# Data of more rows are tested on a random part, with about so many failures and at most so many suspensions.
LONG, PART_FAILURES, PART_SUSPENSIONS = 20_000, 4000, 16_000
# The suspensions of a simulated sample come at no more than so many ages.
SUSPENSION_AGES = 50
# A failure comes this share before a suspension at the same age.
JUST_BEFORE = 1e-12
# An age within this share of a step from a multiple of it was rounded to that multiple.
ON_A_STEP = 1e-3


class Line(NamedTuple):
    """A fitted location-scale law, as the map between ages and z."""

    family: Family
    location: float
    spread: float

    def z(self, age: Array) -> Array:
        return ((np.log(age) if self.family.log_time else age) - self.location) / self.spread

    def z_after(self, age: Array) -> Array:
        """As `z`, of an age that units outlived. An age of 0 says nothing, even under a normal law."""
        return np.where(age > 0, self.z(age), -np.inf)

    def age(self, z: Array) -> Array:
        y = self.location + self.spread * z
        return np.exp(y) if self.family.log_time else y

    def samples(self, size: int, failures: Rows, survived: Rows) -> Samples:
        """From rows in ages to samples in z."""
        high = self.z(failures.high)
        low = np.where(failures.low == failures.high, high, self.z_after(failures.low))
        survived = survived.where((survived.weight != 0) & (survived.low > 0))
        return by_kind(size, failures._replace(low=low, high=high), survived._replace(low=self.z(survived.low)))

    def observed(self, data: LifeData) -> Samples:
        rows = Rows(np.zeros(len(data.start), dtype=np.intp), data.start, data.end, data.count)
        entries = Rows(rows.owner, data.entry, np.full_like(data.entry, np.inf), -data.count)
        return self.samples(1, rows.where(data.failed), _joined(rows.where(~data.failed), entries))


def _joined(first: Rows, second: Rows) -> Rows:
    return Rows(*(np.append(one, other) for one, other in zip(first, second, strict=True)))


@dataclass(frozen=True, eq=False)
class Design:
    """Groups of `count` units, each observed from its `entry` to its `limit`.

    A failure's age is exact, unless one of the other fields says how it is blurred.
    """

    entry: Array
    limit: Array
    count: Indices
    # Each unit is inspected once, at its limit.
    inspected_once: bool = False
    # The ages at which every unit is inspected.
    inspections: Array | None = None
    # The gaps between inspections, where each unit has its own.
    gaps: Array | None = None
    # Exact ages are rounded to a multiple of this.
    step: float | None = None

    def simulate(self, line: Line, size: int, random: Generator) -> Samples:
        standard, groups = line.family.standard, len(self.count)
        before = -standard.log_survival(line.z_after(self.entry))[0]
        chance = -np.expm1(before + standard.log_survival(line.z(self.limit))[0])
        failed = random.binomial(self.count, np.clip(np.nan_to_num(chance), 0, 1), (size, groups)).ravel()
        owners, members = np.repeat(np.arange(size), groups), np.tile(np.arange(groups), size)
        group = np.repeat(members, failed)
        cumulative = before[group] - np.log1p(-chance[group] * random.random(len(group)))
        start, end = self._seen(line.age(standard.quantile(cumulative)), self.entry[group], self.limit[group], random)
        failures = Rows(np.repeat(owners, failed), start, end, np.ones(len(group)))
        never, count = np.full(len(owners), np.inf), self.count[members].astype(np.float64)
        survived = Rows(owners, self.limit[members], never, count - failed)
        if self.entry.any():
            survived = _joined(survived, Rows(owners, self.entry[members], never, -count))
        return line.samples(size, failures, survived)

    def _seen(self, age: Array, entry: Array, limit: Array, random: Generator) -> tuple[Array, Array]:
        """The ages between which each failure is known to lie."""
        if self.inspected_once:
            return entry, limit
        if self.inspections is not None:
            after = np.clip(np.searchsorted(self.inspections, age), 1, len(self.inspections) - 1)
            return np.maximum(self.inspections[after - 1], entry), self.inspections[after]
        if self.gaps is not None:
            gap = random.choice(self.gaps, len(age))
            start = np.where(gap > 0, np.maximum(age, 0.0) - gap * random.random(len(age)), age)
            return np.where(gap > 0, np.maximum(start, entry), age), np.minimum(start + gap, limit)
        if self.step:
            age = np.maximum(np.round(age / self.step), 1) * self.step
        return age, age


def design_of(data: LifeData, most_failures: int, random: Generator) -> Design:
    """The data's own design, scaled down if it has more failures than `most_failures`."""
    share = min(1.0, most_failures / data.failures)
    order = np.lexsort((data.entry, data.start, data.end))
    failures = _evenly(order[data.failed[order]], data.count, round(share * data.failures))
    running = round(share * float(data.count @ ~data.failed))
    suspensions = _evenly(order[~data.failed[order]], data.count, min(running, SUSPENSION_AGES))
    sizes = np.diff(np.round(np.linspace(0, running, len(suspensions) + 1)))

    inspected_once = bool((data.start == data.entry)[data.failed].all()) and not data.exact.any()
    inspections = common_ages(data.start, data.end) if data.inspected and not inspected_once else None
    limits = data.end[failures] if inspected_once else _limits(data, failures, random)
    if inspections is not None:
        # A unit that would have outlived the last inspection is suspended there.
        limits = inspections[np.minimum(np.searchsorted(inspections, limits), len(inspections) - 2)]
    # As complex numbers, pairs of ages can be sorted and merged.
    pairs = np.append(limits, data.start[suspensions]).astype(np.complex128)
    pairs.imag = data.entry[np.append(failures, suspensions)]
    pairs, group = np.unique(pairs, return_inverse=True)
    count = np.bincount(group, np.append(np.ones(len(failures)), sizes)).astype(np.intp)
    gaps = (data.end - data.start)[failures] if data.inspected else None
    return Design(pairs.imag, pairs.real, count, inspected_once, inspections, gaps, _step(data) if share == 1 else None)


def _evenly(rows: Indices, count: Array, size: int) -> Indices:
    """The rows of so many units, evenly spaced among all the units of `rows`."""
    if not size:
        return rows[:0]
    total = np.cumsum(count[rows])
    return np.asarray(rows[np.searchsorted(total, (np.arange(size) + 0.5) * total[-1] / size)])


def _limits(data: LifeData, failures: Indices, random: Generator) -> Array:
    """When each of these would have been suspended: a draw, beyond its failure, from the suspensions' own law."""
    running = ~data.failed
    if not running.any():
        return np.full(len(failures), np.inf)
    # Observation ends at an age, or after a time from entry: whichever varies less among the suspensions.
    ages = data.start[running] / data.longest
    from_entry = np.std(ages - data.entry[running] / data.longest) < np.std(ages)
    origin = data.entry if from_entry else np.zeros_like(data.entry)
    last = np.where(running, data.start, data.end * (1 - JUST_BEFORE)) - origin
    reverse = LifeData(last, np.where(running, last, np.inf), data.count, data.entry - origin, data.units)
    estimate = kaplan_meier(reverse, 0.5)
    passed = np.searchsorted(estimate.time, last[failures])
    drawn = np.append(1.0, estimate.reliability)[passed] * random.random(len(failures))
    index = np.maximum(np.searchsorted(-estimate.reliability, -drawn), passed)
    return np.asarray(origin[failures] + np.append(estimate.time, np.inf)[index])


def _step(data: LifeData) -> float | None:
    """What the failures' ages were rounded to, if some are tied and all are multiples of their least gap."""
    ages = distinct(data.end[data.failed])
    if not 1 < len(ages) < data.failures:
        return None
    step = float(np.diff(ages).min())
    return step if np.abs(ages / step - np.round(ages / step)).max() < ON_A_STEP else None


def part_of(data: LifeData, random: Generator) -> LifeData:
    """Short data as they are; of long data, a random part. Where failures are rare, a suspension stands for several."""
    if len(data.start) <= LONG:
        return data
    share = min(1.0, PART_FAILURES / data.failures)
    running_share = min(share, PART_SUSPENSIONS / max(data.units - data.failures, 1))
    single = data.count == 1

    def draw(kind: Mask, chance: float) -> tuple[Indices, Array]:
        ones, several = np.flatnonzero(kind & single), np.flatnonzero(kind & ~single)
        ones = random.choice(ones, random.binomial(len(ones), chance), replace=False)
        count = np.append(np.ones(len(ones)), random.binomial(data.count[several].astype(np.int64), chance))
        return np.append(ones, several)[count > 0], np.asarray(count[count > 0] * (share / chance), dtype=np.float64)

    parts = draw(data.failed, share), draw(~data.failed, running_share)
    rows, count = (np.concatenate(columns) for columns in zip(*parts, strict=True))
    return LifeData(data.start[rows], data.end[rows], count, data.entry[rows], round(count.sum()))
