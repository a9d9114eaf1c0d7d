"""Jelinski-Moranda: the i-th time between failures is exponential with rate φ(N − i + 1).

The textbook equation for N cancels when growth is slight, so everything here is written in
j = 0…n − 1, m = (n − 1)/2, the trend d = W/S − m, and w = 1/(N − m), which is 0 at a constant rate.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.growth.history import FailureTimes, History
from reltui.core.growth.model import FurtherTesting, GrowthFit, Process, no_estimate
from reltui.core.numerics.confidence import LOWER, UPPER, critical_value, likelihood_bound
from reltui.core.numerics.floats import EPSILON
from reltui.core.numerics.rate_bounds import RateProfile
from reltui.core.numerics.roots import find_root

NO_GROWTH = "The times between failures do not lengthen, so the data show no growth and N has no finite estimate."
BOUNDARY = "The likelihood is highest at N = n, so the model claims that no fault is left."
# A trend of at most this, per failure, is what rounding decimal times to binary can produce by itself.
ROUNDING = 2 * EPSILON
# A score at N = n below this share of its terms is rounding error, so the maximum is on the boundary.
_SCORE_ROUNDING = 8 * EPSILON
# Log-likelihoods that differ by less than this, per failure, are equal but for rounding.
_LIKELIHOOD_ROUNDING = 1e-14
# The relative accuracy of the roots that are found many at once, which is what their digammas allow.
_BATCH_TOLERANCE = 1e-12
# Below this n·w the digammas cancel, and the score is taken from its series.
_SERIES_BELOW = 0.1
# If all the failures come within this share of the test time from its start, φ overflows.
EARLIEST_FAILURES = 1e-290
# Up to this many waits are added one by one, and more by the digamma function.
_MOST_SUMMED = 1_000_000


@dataclass(frozen=True)
class JelinskiMoranda(Process):
    faults: float
    phi: float
    found: int

    def parameters(self) -> dict[str, float]:
        return {"N": self.faults, "phi": self.phi}

    def remaining(self) -> float:
        return self.faults - self.found

    def rate_now(self) -> float:
        return self.phi * self.remaining()

    def expected_failures(self, time: Array) -> Array:
        return self.faults * -np.expm1(-self.phi * time)

    def rate(self, time: Array) -> Array:
        return self.faults * self.phi * np.exp(-self.phi * time)

    def mean_intervals(self, count: int) -> Array:
        """The mean of each of the first `count` intervals; infinite once the faults have run out."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / (self.phi * np.maximum(self.faults - np.arange(count, dtype=np.float64), 0.0))

    def further_testing(self, target_mttf: float) -> FurtherTesting:
        from scipy.special import digamma

        left = self.remaining()
        more = max(math.ceil(left - 1 / self.phi / target_mttf), 1)
        if more <= _MOST_SUMMED:
            waits = float(np.sum(1 / (left - np.arange(more))))
        else:
            waits = float(digamma(left + 1) - digamma(left - more + 1))
        return FurtherTesting(more, waits / self.phi)

    def rate_profile(self, history: History) -> RateProfile:
        assert isinstance(history, FailureTimes)
        profile = Profile(history)
        return RateProfile(
            lambda w: (profile.log_ratio(w), profile.log_rate(w)),
            1 / (self.faults - profile.m),
            profile.error,
            (0.0, profile.w_at_n),
            profile.n,
        )


class Profile:
    """The profile likelihood of N, with φ maximised out."""

    def __init__(self, history: FailureTimes) -> None:
        x, n = history.intervals, history.failures
        self.n, self.m, self.total = n, (n - 1) / 2, history.end
        self.offsets = np.arange(n, dtype=np.float64) - self.m
        # Intervals are paired from the two ends, so that what is equal cancels exactly.
        half = n // 2
        pairs = self.offsets[:half] * ((x[:half] - x[::-1][:half]) / self.total)
        self.d = math.fsum(pairs.tolist()) + (n - self.m) * (history.failure_free / self.total)
        self.w_at_n = 1 / (n - self.m)
        # n − W/S, summed directly: after a very long failure-free time it is lost in the rounding of d.
        self.n_less_centre = float((n - self.m - self.offsets) @ (x / self.total))

    @property
    def error(self) -> float:
        """The standard error of w at a constant rate."""
        return 1 / math.sqrt(self.offsets @ self.offsets)

    def root(self) -> float:
        """The w of the maximum, for data that show growth."""
        n, d, offsets = self.n, self.d, self.offsets
        squares = offsets * offsets

        def score(w: float) -> float:
            return w * (1 - d * w) * float(squares.dot(1 / (1 - offsets * w))) - n * d

        at_n = score(self.w_at_n)
        if at_n <= _SCORE_ROUNDING * n * d:
            return self.w_at_n
        return find_root(score, 0.0, self.w_at_n, -n * d, at_n)

    def faults(self, w: float) -> float:
        if w <= 0:
            return math.inf
        return float(self.n) if w >= self.w_at_n else max(self.m + 1 / w, self.n)

    def phi(self, faults: float) -> float:
        return self.n / self.total / (faults - self.n + self.n_less_centre)

    def log_rate(self, w: float) -> float:
        """The logarithm of the rate after the last failure, per length of the test."""
        left = self.faults(w) - self.n
        return math.log(self.n) - math.log1p(self.n_less_centre / left) if left else -math.inf

    def log_ratio(self, w: float) -> float:
        """The log-likelihood above that of a constant rate."""
        share = self.d * w
        log_exposure = (
            math.log1p(-share) if share < 0.5 else math.log((self.faults(w) - self.n + self.n_less_centre) * w)
        )
        return float(np.log1p(self.offsets * -w).sum()) - self.n * log_exposure

    def log_likelihood(self, faults: float) -> float:
        return self.log_ratio(1 / (faults - self.m)) + self.n * (math.log(self.n) - math.log(self.total) - 1)

    def equation(self, faults: float) -> float:
        """The paper's f(N) = Σ 1/(N − j) − n/(N − W/S), rearranged so that it does not cancel."""
        w = 1 / (faults - self.m)
        weighted_squares = float(np.sum(self.offsets**2 / (1 - self.offsets * w)))
        return w * w * (w * weighted_squares - self.n * self.d / w / (faults - self.n + self.n_less_centre))


@dataclass(frozen=True, eq=False, kw_only=True)
class JelinskiMorandaFit(GrowthFit):
    process: JelinskiMoranda = field(repr=False)
    profile: Profile = field(repr=False)

    @property
    def whole(self) -> dict[str, float]:
        profile, below = self.profile, math.floor(self.process.faults)
        rise = profile.log_ratio(1 / (below + 1 - profile.m)) - profile.log_ratio(1 / (below - profile.m))
        # Far out the two likelihoods are equal to the last digit, and the maximum is as good as symmetric.
        best = round(self.process.faults)
        if abs(rise) > _LIKELIHOOD_ROUNDING * profile.n:
            best = below + 1 if rise > 0 else below
        return {"N": best, "phi": profile.phi(best)}

    def bounds(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        profile, z = self.profile, critical_value(checks.probability("confidence", confidence))
        best = 1 / (self.process.faults - profile.m)
        maximum, error = profile.log_ratio(best), profile.error

        def bound(side: int, reach: float) -> float:
            # No tolerance, since a large N needs all the digits of a small w.
            return profile.faults(
                likelihood_bound(lambda w: maximum - profile.log_ratio(w), best, error, z, side, reach, 0.0)
            )

        # N falls as w rises.
        return {"N": (bound(UPPER, profile.w_at_n - best), bound(LOWER, best))}


def fit_jelinski_moranda(history: FailureTimes) -> GrowthFit:
    profile = Profile(history)
    if profile.d <= ROUNDING * profile.n:
        return no_estimate("jm", history, NO_GROWTH)
    if profile.n_less_centre < EARLIEST_FAILURES:
        return no_estimate("jm", history, "Every failure came at time zero, so the rate per fault has no limit.")
    faults = profile.faults(profile.root())
    phi = profile.phi(faults)
    if not checks.representable(phi):
        return no_estimate("jm", history, "φ falls outside 1e-307 to 1e308 in this unit of time.")
    status, reason = ("boundary", BOUNDARY) if faults == profile.n else ("ok", None)
    process = JelinskiMoranda(faults, phi, profile.n)
    return JelinskiMorandaFit(
        "jm", history, status, reason, profile.log_likelihood(faults), process=process, profile=profile
    )


def next_rates(history: FailureTimes, first: int) -> Array:
    """The rate that a fit to the first n failures predicts, for each n from `first` to one short of all.

    Each fit depends on the data only through two running sums, so all are solved at once.
    """
    x = history.intervals / history.end
    n = np.arange(first, len(x), dtype=np.float64)
    m, total = (n - 1) / 2, np.cumsum(x)[first - 1 : -1]
    shifted = x - x[0]
    trend = np.cumsum(np.arange(len(x)) * shifted)[first - 1 : -1] - m * np.cumsum(shifted)[first - 1 : -1]
    d = trend / total
    rates = n / total
    grows = d > ROUNDING * n
    n, m, d = n[grows], m[grows], d[grows]
    w = _roots(n, d)
    rates[grows] *= np.where(w < 1 / (n - m), (1 - (n - m) * w) / (1 - d * w), 0.0)
    return np.asarray(rates / history.end)


def _roots(n: Array, d: Array) -> Array:
    """Profile.root for many fits at once, by false position with the Illinois correction."""
    from scipy.special import digamma

    m, n2 = (n - 1) / 2, n * n
    # The sums of (j − m)^2, ^4, ^6 and ^8, for the series that takes over where the digammas cancel.
    base = n * (n2 - 1)
    moments = (
        base / 12,
        base * (3 * n2 - 7) / 240,
        base * ((3 * n2 - 18) * n2 + 31) / 1344,
        base * (((5 * n2 - 55) * n2 + 239) * n2 - 381) / 11520,
    )

    def score(w: Array) -> Array:
        w2, far = w * w, 1 / w
        series = moments[0] + w2 * (moments[1] + w2 * (moments[2] + w2 * moments[3]))
        closed = (far * (digamma(far + m + 1) - digamma(far - m)) - n) / w2
        return np.asarray(w * (1 - d * w) * np.where(n * w < _SERIES_BELOW, series, closed) - n * d)

    top = 1 / (n - m)
    at_top = score(top)
    inside = at_top > _BATCH_TOLERANCE * n * d
    a, fa, b, fb = np.zeros_like(n), -n * d, top, np.where(inside, at_top, 0.0)
    for _ in range(100):
        step = np.where(fb == 0, 0.0, fb * (b - a) / (fb - fa))
        if not (np.abs(step) > _BATCH_TOLERANCE * b).any():
            break
        x = b - step
        fx = np.where(np.abs(step) > _BATCH_TOLERANCE * b, score(x), 0.0)
        crossed = (fx > 0) != (fb > 0)
        a, fa, b, fb = np.where(crossed, b, a), np.where(crossed, fb, fa / 2), x, fx
    return b
