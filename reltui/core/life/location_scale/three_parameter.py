"""The three-parameter Weibull: the two-parameter fit, profiled over the location.

As the location nears an exact first failure the likelihood grows without limit, whatever the data. So the
estimate is the highest peak strictly between zero and that failure, and often there is none.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import pairwise

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.weibull import Weibull
from reltui.core.life.binning import binned_past
from reltui.core.life.data import LifeData
from reltui.core.life.location_scale.bounds import Bounds, linked_bounds
from reltui.core.life.location_scale.maximum import Peak, maximise
from reltui.core.life.location_scale.model import law_at, standard_errors
from reltui.core.life.model import OUT_OF_RANGE, Estimate, Model
from reltui.core.numerics.confidence import Pair
from reltui.core.numerics.floats import exp
from reltui.core.numerics.roots import find_root
from reltui.core.numerics.scalar import greatest_value
from reltui.core.progress import Progress

UNBOUNDED = (
    "The likelihood has no interior maximum: it keeps rising as the location nears the first failure. "
    "Use the two-parameter Weibull."
)
AT_ZERO = "The likelihood has no interior maximum: the best location is 0, which is the two-parameter Weibull."

# The x of the peak, and of an end of the allowed range, are found to this.
X_TOLERANCE = 1e-11
# The step in x for the profile's curvature, and the least curvature of a true peak.
X_STEP, LEAST_CURVATURE = 1e-4, 1e-6
# A location within the first of these shares of a corner is at it; within the second, it has no curvature.
AT_CORNER, NEAR_CORNER = 1e-8, 1e-3
# A short way, in x or in critical values: just inside the end of a range.
JUST_INSIDE = 1e-3
# Each cached fit holds a copy of the data. Together they may hold this many rows.
MOST_CACHED_ROWS = 1_000_000


class ThreeParameterWeibull(Model):
    @property
    def free_parameters(self) -> int:
        return 3

    def maximise(self, data: LifeData, progress: Progress) -> Estimate | str:
        located = maximise_located(data, progress)
        if isinstance(located, str):
            return located
        peak = located.peak
        law = law_at(Weibull, self.family, peak.location, peak.spread, location=located.location)
        if law is None:
            return OUT_OF_RANGE
        errors = {}
        if located.covariance is not None:
            errors = standard_errors(peak, located.error(0, 1, 0), located.error(0, 0, 1))
            errors["location"] = located.error(1, 0, 0) * located.profile.first
        return Estimate(law, peak.value, errors, located, partial(_limits, located))

    def regress(self, data: LifeData, method: str) -> Estimate | str:
        return "Rank regression does not estimate a location."


class LocationProfile:
    """The best two-parameter fit at each x, where the location is first·(1 − e^−x).

    `spread` is that of the fit with no location, which is the steepest, and says how far long data can be binned.
    """

    def __init__(self, data: LifeData, spread: float) -> None:
        self.first = float(data.end.min())
        self.data = binned_past(data, self.first, min(spread, 1.0) / 2)
        self._peaks: dict[float, Peak | None] = {}

    def location(self, x: float) -> float:
        return self.first * -math.expm1(-x)

    def nearest_corner(self, location: float) -> float:
        """The profile has a corner where the location passes an interval's start, a suspension or an entry."""
        ages = np.append(self.data.start, self.data.entry)
        ages = ages[(ages > 0) & (ages < self.first)]
        return float(ages[np.argmin(np.abs(ages - location))]) if ages.size else math.inf

    def peak(self, x: float) -> Peak | None:
        if x not in self._peaks:
            if sum(len(peak.likelihood.middle_y) for peak in self._peaks.values() if peak) > MOST_CACHED_ROWS:
                self._peaks.clear()
            found = maximise(self.data.shifted(self.location(x)), Weibull.family)
            self._peaks[x] = found if isinstance(found, Peak) else None
        return self._peaks[x]

    def value(self, x: float) -> float:
        peak = self.peak(x)
        return peak.value if peak else -math.inf

    def score(self, x: float) -> float:
        peak = self.peak(x)
        with np.errstate(all="ignore"):
            return peak.likelihood.threshold_score(peak.theta) * self.first * math.exp(-x) if peak else math.nan


GRID = (
    0.0,
    0.1,
    0.25,
    *np.arange(0.5, 4, 0.25).tolist(),
    *np.arange(4.0, 8.0, 0.5).tolist(),
    *range(8, 24, 2),
)


@dataclass(frozen=True, eq=False)
class LocatedPeak:
    """`covariance` is that of the location in units of `profile.first`, ln(scale) and ln(1/shape).

    It is None at a corner of the profile, where there is no observed information.
    """

    profile: LocationProfile = field(repr=False)
    x: float
    peak: Peak
    covariance: Array | None

    @property
    def location(self) -> float:
        location = self.profile.location(self.x)
        corner = self.profile.nearest_corner(location)
        return corner if abs(corner - location) < AT_CORNER * location else location

    def error(self, *gradient: float) -> float:
        assert self.covariance is not None
        return math.sqrt(max(float(np.array(gradient) @ self.covariance @ np.array(gradient)), 0.0))


def maximise_located(data: LifeData, progress: Progress) -> LocatedPeak | str:
    if isinstance(plain := maximise(data, Weibull.family), str):
        return plain
    profile, scores = LocationProfile(data, plain.spread), []
    for step, x in enumerate(GRID):
        progress(step / len(GRID))
        scores.append((x, profile.score(x)))
    maxima = [
        find_root(profile.score, a, b, fa, fb, X_TOLERANCE) for (a, fa), (b, fb) in pairwise(scores) if fa > 0 > fb
    ]
    for x in sorted(maxima, key=profile.value, reverse=True):
        if profile.value(x) > profile.value(0.0) and (located := _located(profile, x)):
            return located
    return UNBOUNDED if scores[0][1] > 0 else AT_ZERO


def _located(profile: LocationProfile, x: float) -> LocatedPeak | None:
    """The peak with its covariance, or None if the profile is flat there."""
    step, location = min(X_STEP, x / 2), profile.location(x)
    if abs(profile.nearest_corner(location) - location) < NEAR_CORNER * (profile.first - location):
        return LocatedPeak(profile, x, top, None) if (top := profile.peak(x)) else None
    before, peak, after = (profile.peak(x + side * step) for side in (-1, 0, 1))
    left, right = profile.score(x - step), profile.score(x + step)
    curvature = (right - left) / (2 * step)
    if not (
        before and peak and after and curvature < -LEAST_CURVATURE and abs(profile.score(x)) < (left - right) / 100
    ):
        return None
    # Uncertainty in the location moves the other two along the profile; their own is added to that.
    drift = np.array(
        [
            math.exp(-x),
            (after.location - before.location) / (2 * step),
            math.log(after.spread / before.spread) / (2 * step),
        ]
    )
    to_logs = np.array([[0.0, 0.0], [peak.spread, -peak.spread * peak.a / peak.b], [0.0, -1 / peak.b]])
    own = to_logs @ peak.covariance @ to_logs.T
    return LocatedPeak(profile, x, peak, own - np.outer(drift, drift) / curvature)


def _limits(located: LocatedPeak, critical: float, wald: bool) -> "LocatedBounds | None":
    if wald and located.covariance is None:
        return None
    return LocatedBounds(located, critical, wald)


class LocatedBounds:
    """Bounds as in `Bounds`. A likelihood-ratio one is the widest over the locations that the data allow."""

    def __init__(self, located: LocatedPeak, critical: float, wald: bool) -> None:
        self.located, self.critical, self.wald = located, critical, wald
        self._level = located.peak.value - critical**2 / 2

    @cached_property
    def _range(self) -> tuple[float, float, bool]:
        """The allowed x, and whether the profile turned upward again before it had dropped far enough."""
        profile, top = self.located.profile, self.located.x

        def above(x: float) -> float:
            return profile.value(x) - self._level

        low = 0.0 if above(0.0) >= 0 else find_root(above, 0.0, top, tolerance=X_TOLERANCE)
        for before, x in pairwise([top, *(x for x in GRID if x > top + 0.05)]):
            turned = profile.score(x) > 0
            if turned:
                x = find_root(profile.score, before + JUST_INSIDE, x, tolerance=X_TOLERANCE)
            if above(x) < 0:
                return low, find_root(above, before, x, tolerance=X_TOLERANCE), False
            if turned:
                return low, x, True
        return low, max(GRID[-1], top), True

    @property
    def cut_short(self) -> bool:
        return not self.wald and self._range[2]

    def parameters(self) -> dict[str, Pair]:
        return linked_bounds(Weibull.family, self.location(), self.spread()) | {"location": self.threshold()}

    def threshold(self) -> Pair:
        """Bounds on the location parameter. It can lie neither below 0 nor past the first failure."""
        located, profile = self.located, self.located.profile
        if self.wald:
            margin = self.critical * located.error(1, 0, 0) * profile.first
            return max(located.location - margin, 0.0), min(located.location + margin, profile.first)
        low, high, cut_short = self._range
        return profile.location(low), profile.first if cut_short else profile.location(high)

    def spread(self) -> Pair:
        if not self.wald:
            return self._widest(lambda bounds, location: bounds.spread())
        low, high = self._wald(math.log(self.located.peak.spread), 0, 0, 1)
        return exp(low), exp(high)

    def location(self) -> Pair:
        if self.wald:
            return self._wald(self.located.peak.location, 0, 1, 0)
        return self._widest(lambda bounds, location: bounds.location())

    def time(self, z: float) -> Pair:
        if not self.wald:
            return self._widest(lambda bounds, location: _moved(bounds.time(z), location))
        located, peak = self.located, self.located.peak
        past = exp(peak.location + z * peak.spread)
        time = located.location + past
        low, high = self._wald(math.log(time), located.profile.first / time, past / time, past / time * z * peak.spread)
        return exp(low), exp(high)

    def z(self, time: float) -> Pair:
        if not self.wald:
            never = (-math.inf, -math.inf)
            return self._widest(lambda bounds, location: bounds.z(time - location) if time > location else never)
        located, peak = self.located, self.located.peak
        if (past := time - located.location) <= 0:
            return -math.inf, -math.inf if time <= self.threshold()[0] else math.inf
        z = (math.log(past) - peak.location) / peak.spread
        return self._wald(z, -located.profile.first / past / peak.spread, -1 / peak.spread, -z)

    def _wald(self, estimate: float, *gradient: float) -> Pair:
        margin = self.critical * self.located.error(*gradient)
        return estimate - margin, estimate + margin

    def _widest(self, quantity: Callable[[Bounds, float], Pair]) -> Pair:
        profile = self.located.profile

        @cache
        def at(x: float) -> Pair:
            if (peak := profile.peak(x)) is None:
                return math.inf, -math.inf
            critical = math.sqrt(2 * max(peak.value - self._level, 0.0))
            return quantity(Bounds(peak, critical if critical > JUST_INSIDE else 0.0, False), profile.location(x))

        low, high, _ = self._range
        # A point just inside each end shows whether the widest bound is at that end.
        grid = [low + (high - low) * share for share in (0, JUST_INSIDE, 0.2, 0.5, 0.8, 1 - JUST_INSIDE, 1)]

        def extreme(outward: Callable[[float], float]) -> float:
            best = max(range(len(grid)), key=lambda i: outward(grid[i]))
            inside = 0 < best < len(grid) - 1
            return greatest_value(outward, *grid[best - 1 : best + 2]) if inside else outward(grid[best])

        return -extreme(lambda x: -at(x)[0]), extreme(lambda x: at(x)[1])


def _moved(pair: Pair, by: float) -> Pair:
    return pair[0] + by, pair[1] + by
