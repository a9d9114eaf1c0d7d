"""The profile likelihood of any smooth quantity of a generic fit, and its bounds."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array
from reltui.core.numerics.confidence import likelihood_bound
from reltui.core.numerics.finite_differences import Objective, Optimum, maximise

# Beyond this a coordinate's exponential is about to overflow.
FARTHEST = 650.0
# The step of the differences that give the quantity's gradient, in standard errors.
GRADIENT_STEP = 1e-4
# The error allowed in a bound, as a share of its distance from the estimate, and in the profile log-likelihood.
TOLERANCE = 1e-6


class Quantity(NamedTuple):
    """A function of the coordinates, and a way to hold it at a value: by a move along `direction`.

    `shortfall(x, held)` is how far that move is. It is infinite if no move will do.
    """

    value: Callable[[Array], float]
    direction: Array
    shortfall: Callable[[Array, float], float]
    # How far from the estimate a bound is looked for, before it counts as open.
    reach: float


def coordinate(index: int, size: int, reach: float) -> Quantity:
    return Quantity(lambda x: float(x[index]), np.eye(size)[index], lambda x, held: held - float(x[index]), reach)


class Profile:
    """The best log-likelihood with one quantity held. Each search starts from those before it."""

    def __init__(self, objective: Objective, peak: Optimum, quantity: Quantity) -> None:
        assert peak.covariance is not None
        self.objective, self.peak, self.quantity = objective, peak, quantity
        # The other coordinates: the directions at right angles to the one that holds the quantity.
        self._others = np.linalg.svd(quantity.direction[:, None])[0][:, 1:]
        with np.errstate(all="ignore"):
            self.estimate = quantity.value(peak.x)
            root = np.linalg.cholesky(peak.covariance)
            h = GRADIENT_STEP / max(np.abs(root).max(), 1.0)
            gradient = np.array(
                [quantity.value(peak.x + h * axis) - quantity.value(peak.x - h * axis) for axis in root.T]
            )
            self.error = float(np.linalg.norm(gradient)) / (2 * h)
            # How the others move for each standard error of the quantity, and their covariance once it is held.
            shift = self._others.T @ root @ gradient / np.linalg.norm(gradient)
            self._drift = shift / self.error
            self._covariance = self._others.T @ peak.covariance @ self._others - np.outer(shift, shift)
        self._solved = {self.estimate: Optimum(self._others.T @ peak.x, peak.value)}

    def bound(self, side: int, critical: float, wald: bool = False) -> float:
        """The LOWER or the UPPER bound, which is infinite if it is open."""
        if not math.isfinite(self.estimate + self.error):
            return side * math.inf
        if wald or not critical * self.error:
            return self.estimate + side * critical * self.error
        found = likelihood_bound(self._drop, self.estimate, self.error, critical, side, self.quantity.reach, TOLERANCE)
        if math.isinf(found):
            return found
        # Where the model overflows, the profile jumps down as if the data forbade it. That is no bound.
        # The solved point just short of the bound shows it: there the search stalled.
        inside = side * max(side * held for held in self._solved if side * held < side * found or held == self.estimate)
        crossed = abs(math.sqrt(2 * max(self._drop(found), 0.0)) - critical) < 0.01 and not self._solved[inside].stalled
        return found if crossed and np.abs(self.best(found).x).max() < FARTHEST else side * math.inf

    def best(self, held: float) -> Optimum:
        """The coordinates and the log-likelihood of the best fit that has the quantity at `held`."""
        optimum = self._solve(held)
        with np.errstate(all="ignore"):
            return Optimum(self._placed(optimum.x, held), optimum.value)

    def _drop(self, held: float) -> float:
        return self.peak.value - self._solve(held).value

    def _placed(self, others: Array, held: float) -> Array:
        x = self._others @ others
        return np.asarray(x + self.quantity.shortfall(x, held) * self.quantity.direction)

    def _solve(self, held: float, halvings: int = 6) -> Optimum:
        if held in self._solved:
            return self._solved[held]

        def log_likelihood(others: Array) -> float:
            x = self._placed(others, held)
            return self.objective.log_likelihood(x) if np.isfinite(x).all() else -math.inf

        objective = Objective(log_likelihood, self.objective.terms)
        nearest, *further = sorted(self._solved, key=lambda other: abs(other - held))
        known, drift = self._solved[nearest], self._drift
        if further:
            drift = (self._solved[further[0]].x - known.x) / (further[0] - nearest)
        start = known.x + drift * (held - nearest)
        if np.abs(start - known.x).max(initial=0.0) > 0.3:
            # So long a guess can overshoot, to where the likelihood is flat and gives no direction.
            start = max(start, known.x, key=objective.value)
        optimum = maximise(
            objective, start, self._covariance if known.covariance is None else known.covariance, TOLERANCE
        )
        if optimum.value > -math.inf:
            self._solved[held] = optimum
        elif halvings and self._solve((held + nearest) / 2, halvings - 1).value > -math.inf:
            return self._solve(held, halvings - 1)
        return optimum
