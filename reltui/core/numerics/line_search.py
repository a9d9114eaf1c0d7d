"""How far to go along a Newton step: backtracking where it overshoots, and doubling where it falls short."""

from collections.abc import Callable
from typing import Protocol, TypeVar

# A full step that gains this many times what was predicted is on a slope like −e^x, where Newton's steps stay short.
BETTER_THAN_PREDICTED = 1.15
MOST_BACKTRACKS = 30


class Valued(Protocol):
    @property
    def value(self) -> float: ...


Trial = TypeVar("Trial", bound=Valued)


def line_search(
    trial_at: Callable[[float], Trial], value: float, predicted: float, longest: float, rounding: float
) -> Trial | None:
    """A point with more than `value`, or None if no part of the step gains more than the objective's `rounding`.

    `trial_at` takes a multiple of the step, which is never over `longest`. The whole step should gain `predicted`.
    """
    length = min(1.0, longest)
    for _ in range(MOST_BACKTRACKS):
        if (best := trial_at(length)).value > value:
            break
        length /= 4
        if length * predicted < rounding:
            return None
    else:
        return None
    if length == 1 and best.value - value > BETTER_THAN_PREDICTED * predicted:
        while 2 * length <= longest and (further := trial_at(2 * length)).value > best.value:
            length, best = 2 * length, further
    return best
