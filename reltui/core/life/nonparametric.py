"""Reliability with no law assumed: Kaplan-Meier for exact times, Turnbull for intervals."""

from dataclasses import dataclass

import numpy as np

from reltui.core.checks import Array, Indices
from reltui.core.life.data import LifeData
from reltui.core.numerics.confidence import critical_value
from reltui.core.progress import Progress, no_progress

# Turnbull's estimate is found when no cell's score is over this share of its exposure.
TOLERANCE, MOST_STEPS = 1e-9, 2000
# A cell with less than this share of the total hazard is empty.
NO_HAZARD = 1e-10
# A curvature is taken as at least this share of the largest.
LEAST_CURVATURE = 1e-12


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """One value for each distinct failure time. The bounds stop where the reliability reaches 0."""

    time: Array
    at_risk: Array
    failures: Array
    reliability: Array
    lower: Array
    upper: Array


@dataclass(frozen=True, eq=False)
class Turnbull:
    """The reliability falls to `reliability` somewhere between `start` and `end`: the data do not say where."""

    start: Array
    end: Array
    reliability: Array
    converged: bool


def _weight_from(values: Array, weights: Array, times: Array) -> Array:
    """For each time, the total weight of the values at or above it."""
    order = np.argsort(values)
    return np.append(np.cumsum(weights[order][::-1])[::-1], 0.0)[np.searchsorted(values[order], times)]


def units_at_risk(data: LifeData, time: Array) -> Array:
    at_risk = _weight_from(data.start, data.count, time)
    if data.truncated:
        # A unit is at risk after its entry, and at its entry only if it fails there.
        entry = np.where(data.entry == data.end, np.nextafter(data.entry, 0), data.entry)
        at_risk -= _weight_from(entry, data.count, time)
    return at_risk


def nonparametric(data: LifeData, confidence: float = 0.95, progress: Progress = no_progress) -> KaplanMeier | Turnbull:
    return turnbull(data, progress) if data.inspected else kaplan_meier(data, confidence)


def kaplan_meier(data: LifeData, confidence: float) -> KaplanMeier:
    """The product-limit estimate, with Greenwood's variance on the log-log scale."""
    time, index = np.unique(data.start[data.failed], return_inverse=True)
    failures = np.bincount(index, data.count[data.failed], len(time)).astype(np.float64)
    at_risk = units_at_risk(data, time)
    with np.errstate(all="ignore"):
        cumulative = -np.cumsum(np.log1p(-failures / at_risk))
        error = np.sqrt(np.cumsum(failures / at_risk / (at_risk - failures))) / cumulative
    alive = np.isfinite(cumulative)
    factor = np.exp(critical_value(confidence) * error[alive])
    return KaplanMeier(
        time,
        at_risk,
        failures,
        np.exp(-cumulative),
        np.exp(-cumulative[alive] * factor),
        np.exp(-cumulative[alive] / factor),
    )


def turnbull(data: LifeData, progress: Progress = no_progress) -> Turnbull:
    """The nonparametric maximum-likelihood estimate, with Frydman's intervals where there are entry ages."""
    size, failed = len(data.start), data.failed
    # Order every end point. At one age: an exact failure opens, intervals close and units enter, intervals open.
    ages, rank = np.unique(np.concatenate([data.start, data.end, data.entry]), return_inverse=True)
    opens = 3 * rank[:size] + np.where(data.exact, 0, 2)
    closes, enters = 3 * rank[size : 2 * size] + 1, 3 * rank[2 * size :] + 1
    keys = np.unique(np.concatenate([opens, closes, enters]))
    inner = (keys[:-1] % 3 != 1) & (keys[1:] % 3 == 1)
    left, right = keys[:-1][inner], keys[1:][inner]
    covered = _coverage(
        np.searchsorted(left, opens[failed]), np.searchsorted(right, closes[failed], "right"), None, len(left)
    )
    left, right = left[covered > 0], right[covered > 0]

    first, past = np.searchsorted(left, opens), np.searchsorted(right, closes, "right")
    entered = np.minimum(np.searchsorted(right, enters, "right"), first)
    survived = _coverage(entered, first, data.count, len(left))
    # The estimate drops to 0 in the first cell that no unit is known to have outlived.
    cells = int(np.argmin(np.append(survived, 0.0) > 0))
    within = failed & (past <= cells)
    rows, index = np.unique(first[within] * (cells + 1) + past[within], return_inverse=True)
    weight = np.bincount(index, data.count[within], len(rows)).astype(np.float64)
    hazards, converged = _hazards(rows // (cells + 1), rows % (cells + 1), weight, survived[:cells], progress)
    hazards = np.append(hazards, np.inf)[: len(left)]
    kept = np.flatnonzero(hazards > NO_HAZARD * hazards[:cells].sum())
    return Turnbull(ages[left[kept] // 3], ages[right[kept] // 3], np.exp(-np.cumsum(hazards))[kept], converged)


def _coverage(first: Indices, past: Indices, weight: Array | None, cells: int) -> Array:
    """For each cell, the total weight of the ranges [first, past) that hold it."""
    changes = np.bincount(first, weight, cells + 1) - np.bincount(past, weight, cells + 1)
    return np.cumsum(changes, dtype=np.float64)[:cells]


def _hazards(first: Indices, past: Indices, weight: Array, survived: Array, progress: Progress) -> tuple[Array, bool]:
    """The hazard h of each cell that maximises Σ weight·ln(1 − exp(−Σh over a row's cells)) − Σ survived·h.

    That is concave, with or without entry ages. EM steps alone crawl where intervals overlap, so each is
    followed by a Newton step on the cumulative hazard, kept rising by isotonic regression.
    """
    cells = len(survived)
    spanned = _coverage(first, past, weight, cells)
    hazards = np.log1p(_coverage(first, past, weight / (past - first), cells) / survived)

    def evaluate(h: Array) -> tuple[float, Array]:
        cumulative = np.append(0.0, np.cumsum(h))
        spans = cumulative[past] - cumulative[first]
        return float(weight @ np.log(-np.expm1(-spans)) - survived @ h), 1 / np.expm1(spans)

    with np.errstate(all="ignore"):
        for step in range(MOST_STEPS):
            progress(step / MOST_STEPS)
            failure_score = _coverage(first, past, weight * evaluate(hazards)[1], cells)
            excess = failure_score / survived - 1
            if not cells or max(excess.max(), np.abs(excess * hazards).max()) < TOLERANCE:
                return hazards, True
            from scipy.optimize import isotonic_regression

            hazards = hazards * (failure_score + spanned) / (survived + spanned)
            value, odds = evaluate(hazards)
            gradient = -np.diff(_coverage(first, past, weight * odds, cells) - survived, append=0.0)
            second = weight * odds * (1 + odds)
            curvature = (np.bincount(first, second, cells + 1) + np.bincount(past, second, cells + 1))[1:]
            curvature = np.maximum(curvature, LEAST_CURVATURE * curvature.max())
            target = isotonic_regression(np.cumsum(hazards) + gradient / curvature, weights=curvature).x
            move = np.diff(np.maximum(target, 0.0), prepend=0.0) - hazards
            for share in (1.0, 0.5, 0.25, 0.1, 0.01):
                if evaluate(hazards + share * move)[0] > value:
                    hazards = np.maximum(hazards + share * move, 0.0)
                    break
    return hazards, False
