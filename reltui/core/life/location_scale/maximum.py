"""Whether a likelihood has a maximum, and where it is."""

import math
from dataclasses import dataclass, replace

import numpy as np

from reltui.core.laws.standard import EXTREME, Family
from reltui.core.life.data import LifeData
from reltui.core.life.location_scale.likelihood import Likelihood, Surface
from reltui.core.numerics.roots import root_beyond

NO_PEAK = "The likelihood has no peak: it keeps rising towards a limit that is not a law of this kind."


@dataclass(frozen=True, eq=False)
class Peak:
    """A maximum at (a, b), with the covariance of the two from the observed information."""

    likelihood: Likelihood
    a: float
    b: float
    value: float
    var_a: float
    cov_ab: float
    var_b: float

    @property
    def location(self) -> float:
        return self.likelihood.location(self.a / self.b)

    @property
    def spread(self) -> float:
        return self.likelihood.family.fixed_spread or self.likelihood.stretch / self.b

    def z_error(self, y: float) -> float:
        """The standard error of z = b·y − a."""
        return math.sqrt(max(self.var_a - 2 * y * self.cov_ab + y * y * self.var_b, 0.0))


def obstacle(data: LifeData, family: Family) -> str | None:
    """Why the data can have no maximum under this family, or None."""
    if not data.failures:
        return "No unit failed, so the data set no upper limit on life."
    # The first row nearly always settles it.
    if data.start[0] <= data.entry[0] and not (data.start > data.entry).any():
        return "No unit is known to have worked for any time, so the data set no lower limit on life."
    if family.fixed_spread:
        return None
    if data.start.max() <= data.end.min():
        if not data.exact.any():
            return "One age lies in every interval, so the data say nothing of how lives spread."
        if data.failures == 1:
            return "The only failure is the longest time, so the likelihood rises without limit as the spread shrinks."
        return "All failures can have come at one age, and no unit outlived it, so the spread has no estimate."
    if data.inspected and not data.truncated and not data.start[data.failed].any():
        ages = np.where(data.failed, data.end, data.start) / data.longest
        ages = np.log(ages) if family.log_time else ages
        failed, running = (np.average(ages[rows], weights=data.count[rows]) for rows in (data.failed, ~data.failed))
        if failed <= running + 1e-14:
            return "The units found failed were no older than those found working, so the spread has no limit."
    return None


def maximise(data: LifeData, family: Family) -> Peak | str:
    """The maximum-likelihood peak, or the reason that there is none."""
    with np.errstate(all="ignore"):
        if reason := obstacle(data, family):
            return reason
        likelihood = Likelihood(data, family)
        if family.standard is EXTREME and not data.inspected and not data.truncated:
            return _weibull_profile(likelihood) or NO_PEAK
        peaks = filter(None, (_newton(likelihood, *start) for start in _starts(likelihood)))
        peak = max(peaks, key=lambda peak: peak.value, default=None)
        if peak and peak.value <= edge_value(likelihood) + 1e-9 + 1e-13 * abs(likelihood.rows.constant):
            peak = None
        return peak or NO_PEAK


def _peak(likelihood: Likelihood, a: float, b: float, at: Surface) -> Peak | None:
    if likelihood.family.fixed_spread:
        return Peak(likelihood, a, b, at.value, -1 / at.aa, 0.0, 0.0) if at.aa < 0 else None
    determinant = at.aa * at.bb - at.ab * at.ab
    if not (at.aa < 0 and determinant > 1e-13 * at.aa * at.bb):
        return None
    return Peak(likelihood, a, b, at.value, -at.bb / determinant, at.ab / determinant, -at.aa / determinant)


def _weibull_profile(likelihood: Likelihood) -> Peak | None:
    """With exact failures and suspensions only, a has a closed form, and one equation in b is left.

    The failures' mean y is 0, so that equation is: the mean of y, weighted by e^(b·y), equals 1/b.
    """
    data, y = likelihood.data, likelihood.typical
    r, top = data.failures, float(y.max())
    below, weights = y - top, np.empty_like(y)
    counted = data.units != len(y)
    b, low, high = 1.0, 0.0, math.inf
    if not likelihood.family.fixed_spread:
        if top <= 0:
            return None
        b = max(1 / top, 1.28 / math.sqrt(float(y @ y) / len(y)))
    for _ in range(200):
        np.exp(np.multiply(below, b, out=weights), out=weights)
        if counted:
            weights *= data.count
        total, mean = float(weights.sum()), float(weights.dot(y))
        weights *= y
        mean, square = mean / total, float(weights.dot(y)) / total
        excess = b * mean - 1
        if likelihood.family.fixed_spread or abs(excess) < 1e-12 or high - low < 1e-14 * b:
            a = b * top + math.log(total / r)
            value = r * (math.log(b) - a - 1) + likelihood.density_constant(r, 0.0)
            return _peak(likelihood, a, b, Surface(value, 0.0, 0.0, -r, r * mean, -r * (square + 1 / b / b)))
        low, high = (low, b) if excess > 0 else (b, high)
        b -= b * excess / (b * b * (square - mean * mean) + max(b * mean, 1e-3))
        if not low < b < high:
            b = min((low + high) / 2, 2 * low) if low else high / 2
    return None


def _starts(likelihood: Likelihood) -> list[tuple[float, float]]:
    data, family = likelihood.data, likelihood.family
    # Start where the Weibull likelihood would, so that the expected failures roughly match those seen.
    top = float(likelihood.typical.max())
    a = top + math.log(float(data.count @ np.exp(likelihood.typical - top)) / data.failures)
    starts = [(a if family.standard is EXTREME else min(a, 3.0), 1.0)]
    if data.may_have_several_peaks and not family.fixed_spread:
        starts.append((0.0, 0.1))
        if isinstance(plain := maximise(replace(data, entry=0 * data.entry), family), Peak):
            starts.append(likelihood.coordinates(plain.location, plain.spread))
    return starts


def _newton(likelihood: Likelihood, a: float, b: float) -> Peak | None:
    data, fixed = likelihood.data, bool(likelihood.family.fixed_spread)
    at = likelihood.at(a, b)
    for _ in range(300):
        if not math.isfinite(sum(at)):
            return None
        da, db = _direction(at, fixed)
        if abs(da) < 1e-9 * (1 + abs(a)) and abs(db) < 1e-9 * b:
            return _peak(likelihood, a + da, b + db, at)
        # Close to the peak the rise is lost in the rounding of the value, and the step is trusted.
        trusted = at.a * da + at.b * db < 1e-12 * (abs(at.value) + abs(likelihood.rows.constant) + data.failures)
        share = min(1.0, 0.9 * b / -db if db < 0 else 1.0, (20 + abs(a)) / (abs(da) or 1.0))
        while True:
            trial = likelihood.at(a + share * da, b + share * db)
            if math.isfinite(sum(trial)) and (trusted or trial.value >= at.value):
                break
            if (share := share / 2) < 1e-12:
                return None
        a, b, at = a + share * da, b + share * db, trial
        if not 1e-7 < b < 1e15:
            return None
    return None


def _direction(at: Surface, fixed: bool) -> tuple[float, float]:
    """Newton's step, with the curvatures made negative where entry ages have bent the surface."""
    aa = min(-abs(at.aa), -1e-300)
    if fixed:
        return -at.a / aa, 0.0
    lean = at.ab / aa
    db = (at.b - lean * at.a) / max(abs(at.bb - lean * at.ab), 1e-14 * abs(at.bb), 1e-300)
    return -at.a / aa - lean * db, db


def edge_value(likelihood: Likelihood) -> float:
    """The best log-likelihood as the location goes to −∞, where each law is an exponential law in y.

    It is finite only if no unit is known to have worked from new, and the spread is free.
    """
    data = likelihood.data
    if not data.truncated or likelihood.family.fixed_spread or data.start[data.entry == 0].any():
        return -math.inf
    rows = likelihood.rows
    exposure = sum(float(p.moments[1].sum()) for p in (rows.exact, rows.survived, rows.starts))
    exact, gaps, weight = float(rows.exact.weight.sum()), rows.ends.y - rows.starts.y, rows.starts.weight
    if exposure <= 0:
        return math.inf

    def score(log_rate: float) -> float:
        rate = math.exp(log_rate)
        return exact - rate * exposure + float(weight @ (rate * gaps / np.expm1(rate * gaps)))

    if not exact + weight.sum():
        return 0.0
    top = math.log(data.failures / exposure)
    log_rate = top if score(top) >= 0 else root_beyond(score, top, score(top), -1.0, -700.0)
    rate = math.exp(top if log_rate is None else log_rate)
    return exact * math.log(rate) - rate * exposure + float(weight @ np.log(-np.expm1(-rate * gaps))) + rows.constant
