"""The log-rank test: whether groups fail alike, with no law assumed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reltui.core.life.data import LifeData
from reltui.core.life.nonparametric import units_at_risk
from reltui.core.numerics.chi_square import ChiSquareTest

# An eigenvalue of the groups' correlation matrix under this is zero.
SINGULAR = 1e-10


@dataclass(frozen=True)
class LogRank(ChiSquareTest):
    """`expected` has the failures that each group would have had, if all failed alike."""

    expected: tuple[float, ...]


def log_rank(groups: Sequence[LifeData]) -> LogRank | str:
    """The test, with the hypergeometric variance for ties, or the reason that there is none."""
    if any(data.inspected for data in groups):
        return "It needs exact failure times, and some units failed between inspections."
    if not any(data.failures for data in groups):
        return "No unit failed."
    times, index = np.unique(np.concatenate([data.start[data.failed] for data in groups]), return_inverse=True)
    failures = np.bincount(index, np.concatenate([data.count[data.failed] for data in groups]))
    shares = np.array([units_at_risk(data, times) for data in groups])
    at_risk = shares.sum(axis=0)
    shares /= at_risk
    expected = shares @ failures
    excess = np.array([data.failures for data in groups]) - expected

    weights = failures * (at_risk - failures) / np.maximum(at_risk - 1, 1)
    covariance = -(shares * weights) @ shares.T
    # Each row sums to zero. A variance taken from that keeps its digits where one group has nearly all the units.
    np.fill_diagonal(covariance, 0.0)
    variances = -covariance.sum(axis=1)
    np.fill_diagonal(covariance, variances)
    if not (met := variances > 0).any():
        return "No failure came while units of two groups were at risk and some survived it."
    # Groups that were never at risk together cannot be compared, and add no degree of freedom.
    errors = np.sqrt(variances[met])
    sizes, axes = np.linalg.eigh(covariance[np.ix_(met, met)] / np.outer(errors, errors))
    kept = sizes > SINGULAR
    along = (excess[met] / errors) @ axes[:, kept]
    return LogRank(float(along**2 @ (1 / sizes[kept])), int(kept.sum()), tuple(expected.tolist()))
