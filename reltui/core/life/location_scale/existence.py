"""Whether a location-scale likelihood can have a maximum, as far as that can be told without a search."""

import math

import numpy as np

from reltui.core.laws.standard import Family
from reltui.core.life.censoring import SAME_AGE
from reltui.core.life.data import LifeData
from reltui.core.life.location_scale.likelihood import Likelihood
from reltui.core.numerics.floats import LARGEST_LOG
from reltui.core.numerics.roots import root_beyond

NO_PEAK = "The likelihood has no peak: it keeps rising towards a limit that is not a law of this kind."
NO_OLDER = "The units found failed were no older than those found working, so the spread has no limit."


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
        if failed <= running + SAME_AGE:
            return NO_OLDER
    return None


def limiting_value(likelihood: Likelihood) -> float:
    """The best log-likelihood as the location goes to −∞, where each law is an exponential law in y.

    It is finite only if no unit is known to have worked from new, and the spread is free.
    """
    data = likelihood.data
    if not data.truncated or likelihood.family.fixed_spread or data.start[data.entry == 0].any():
        return -math.inf
    rows, uncensored = likelihood.rows, likelihood.uncensored_weight
    survived = rows.uncensored, rows.right_censored, rows.entries, rows.starts
    exposure = sum(float(ages.weight @ ages.y) for ages in survived)
    widths, weight = rows.ends.y - rows.starts.y, rows.starts.weight
    if exposure <= 0:
        return math.inf

    def score(log_rate: float) -> float:
        rate = math.exp(log_rate)
        return uncensored - rate * exposure + float(weight @ (rate * widths / np.expm1(rate * widths)))

    if not uncensored + weight.sum():
        return 0.0
    most = math.log(data.failures / exposure)
    log_rate = most if score(most) >= 0 else root_beyond(score, most, score(most), -1.0, -LARGEST_LOG)
    rate = math.exp(most if log_rate is None else log_rate)
    of_intervals = float(weight @ np.log(-np.expm1(-rate * widths)))
    return uncensored * math.log(rate) - rate * exposure + of_intervals + likelihood.constant
