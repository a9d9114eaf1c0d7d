"""Newton's method for a log-likelihood that gives its own score and Hessian.

The last coordinate is the reciprocal of a spread, and is kept above zero where the likelihood needs that.
"""

import math
from typing import NamedTuple, Protocol

from reltui.core.checks import TINY, Array
from reltui.core.numerics.line_search import line_search

# A step this short, as a share of the coordinates, leaves an error of about its square.
SHORT_STEP = 1e-8
# The last coordinate has no unit to be compared with, so its steps are shares of itself, down to this size.
NEAR_ZERO = 1e-4
# Below this the last coordinate is as good as zero: the spread is infinite.
VANISHED = 1e-9
# The longest step, as a multiple of the coordinates, and the most that it may take off a positive coordinate.
LONGEST_STEP, LARGEST_CUT = 20.0, 0.9
# A pivot under this share of its diagonal entry is rounding error, and the matrix is singular.
SINGULAR = 1e-13
# The steps allowed for an estimate, and for a point of a profile likelihood.
MOST_STEPS, MOST_PROFILE_STEPS = 300, 80


class Point(NamedTuple):
    theta: Array
    value: float
    score: Array
    hessian: Array


class Differentiable(Protocol):
    # Whether the last coordinate must stay above zero.
    @property
    def positive(self) -> bool: ...

    def at(self, theta: Array) -> Point:
        """Where it cannot be computed, the value is −∞."""

    def rounding(self, value: float) -> float:
        """The gain that rounding error can hide."""


def maximise(
    objective: Differentiable, point: Point, free: Array, tolerance: float = 0.0, enough: float = math.inf
) -> tuple[Point, bool]:
    """The highest point reached by moves along the columns of `free`, and whether it is a local maximum.

    Where only the value is wanted, it stops once a step would gain less than `tolerance`, or at the value `enough`.
    The score and Hessian that come back are those before the last, short step. Call it with numpy's warnings off.
    """
    if not free.size:
        return point, True
    for _ in range(MOST_PROFILE_STEPS if tolerance else MOST_STEPS):
        theta, value = point.theta, point.value
        if not -math.inf < value < enough:
            break
        inverse, is_concave = inverse_information(point.hessian, free)
        step = inverse.dot(point.score)
        predicted = float(step.dot(point.score)) / 2
        moves, places = step.tolist(), theta.tolist()
        length = max(abs(move) / (1 + abs(place)) for move, place in zip(moves, places, strict=True))
        if predicted < tolerance or (
            length < SHORT_STEP and abs(moves[-1]) <= SHORT_STEP * (abs(places[-1]) + NEAR_ZERO)
        ):
            return Point(theta + step, value + predicted, point.score, point.hessian), is_concave
        longest = LONGEST_STEP / length
        if objective.positive and moves[-1] < 0:
            longest = min(longest, LARGEST_CUT * places[-1] / -moves[-1])

        def trial_at(multiple: float, theta: Array = theta, step: Array = step) -> Point:
            return objective.at(theta + multiple * step)

        rounding = objective.rounding(value)
        # Close to the maximum the gain is lost in rounding, so a step is taken unless it does plain harm.
        floor, longest = (value - 1, min(longest, 1.0)) if predicted < rounding else (value, longest)
        if (found := line_search(trial_at, floor, predicted, longest, rounding)) is None:
            break
        point = found
        if tolerance and point.value - value < tolerance:
            break
        if not tolerance and objective.positive and point.theta[-1] < VANISHED:
            # An estimate is wanted, and there is none at an infinite spread.
            break
    return point, False


def inverse_information(hessian: Array, free: Array) -> tuple[Array, bool]:
    """The inverse of −hessian within the free directions, and whether that matrix is positive definite.

    Gauss-Jordan elimination takes each pivot as positive, so a Newton step leads uphill even where the objective is
    not concave. For a few coordinates, plain floats are several times as quick as numpy's routines.
    """
    rows: list[list[float]] = (-free.T.dot(hessian).dot(free)).tolist()
    least = [SINGULAR * abs(row[k]) + TINY for k, row in enumerate(rows)]
    is_definite = True
    for k, row in enumerate(rows):
        is_definite = is_definite and row[k] > least[k]
        pivot = max(abs(row[k]), least[k])
        row[k] = 1.0
        row[:] = [entry / pivot for entry in row]
        for other in rows:
            if other is not row and (factor := other[k]):
                other[k] = 0.0
                other[:] = [entry - factor * above for entry, above in zip(other, row, strict=True)]
    return free.dot(rows).dot(free.T), is_definite
