"""Starting values for a mixture: each start guesses which failures belong to the first population."""

import numpy as np

from reltui.core.checks import Array, Mask
from reltui.core.life.mixtures.likelihood import Terms

# The first population's failures, as ranges of all the failures in order: the early ones, or a band among the rest.
BANDS = ((0, 0.1), (0, 0.25), (0, 0.5), (0, 0.75), (0, 0.9), (0.1, 0.5), (0.25, 0.75), (0.5, 0.9), (0.6, 1), (0.85, 1))


def failure_terms(terms: Terms) -> Mask:
    place = np.arange(len(terms.y))
    return (place < terms.uncensored) | (place >= terms.first_interval)


class _Sample:
    """The failures in order, an interval's at its middle, and the suspensions. Entry ages are left to the search."""

    def __init__(self, terms: Terms) -> None:
        y, failed = terms.y.copy(), failure_terms(terms)
        y[terms.first_interval :] = np.maximum(y[terms.first_interval :], terms.ends - 2) / 2 + terms.ends / 2
        order, suspended = np.argsort(y[failed]), ~failed & (terms.weight > 0)
        self.y, self.weight = y[failed][order], terms.weight[failed][order]
        self.suspended, self.suspended_weight = y[suspended], terms.weight[suspended]
        self.failures = float(self.weight.sum())
        self.units = self.failures + float(self.suspended_weight.sum())

    def part(self, weights: Array, with_suspensions: bool) -> Array:
        """(s, m) for each row of the failures' weights: the shape by moments, and the best scale for that shape."""
        total = weights.sum(axis=1)
        mean = weights @ self.y / total
        deviation = np.sqrt((weights * (self.y - mean[:, None]) ** 2).sum(axis=1) / total)
        shape = 1.28 / np.maximum(deviation, 0.03)
        y = self.y
        if with_suspensions and self.suspended.size:
            beyond = self.suspended_weight @ np.maximum(self.suspended[:, None] - mean, 0.0) ** 2
            shape = 1 / np.sqrt(shape**-2 + beyond / (total + self.suspended_weight.sum()))
            y = np.append(y, self.suspended)
            weights = np.hstack([weights, np.tile(self.suspended_weight, (len(weights), 1))])
        exposure = np.logaddexp.reduce(np.log(weights) + shape[:, None] * y, axis=1)
        return np.column_stack([np.log(shape), (exposure - np.log(total)) / shape])


def limited_starts(terms: Terms) -> Array:
    """From "all that can fail have failed" to "nearly all can fail"."""
    sample = _Sample(terms)
    seen = np.log(sample.failures / (sample.units - sample.failures))
    (s, m), every = sample.part(sample.weight[None], False)[0], sample.part(sample.weight[None], True)[0]
    return np.array([[s, m, seen], [s - 0.2, m + 1, seen + 1], [*every, max(seen, 0.0) + 1.5]])


def mixture_starts(terms: Terms) -> Array:
    sample = _Sample(terms)
    after = np.cumsum(sample.weight) / sample.failures
    before = after - sample.weight / sample.failures
    bands = list(BANDS)
    if len(sample.y) > 5:
        bands.append((0, after[2 + np.argmax(np.diff(sample.y)[2:-2])]))
    if sample.failures > 100:
        bands += [(0, 0.02), (0.98, 1)]
    low, high = np.array(bands).T[:, :, None]
    first = sample.failures * np.maximum(np.minimum(after, high) - np.maximum(before, low), 0.0)
    share = first.sum(axis=1) / sample.units
    second = np.maximum(sample.weight - first, 0.0)
    odds = np.log(share / (1 - share))
    starts = np.column_stack([sample.part(first, False), sample.part(second, True), odds])
    if not sample.suspended.size:
        return starts
    # The suspensions may as well belong to a wear-out that has only begun, or to a population that hardly fails.
    wear_out = low[:, 0] >= 0.5
    odds = np.log(sample.units / second[wear_out].sum(axis=1) - 1)
    worn = np.column_stack([starts[wear_out, :2] + [0.0, 0.3], sample.part(second[wear_out], False), odds])
    s, m, seen = limited_starts(terms)[0]
    return np.vstack([starts, worn, [s, m, s, max(sample.suspended.max(), m) + 3, seen]])
