"""How slow work says where it is."""

from collections.abc import Callable

# Called with the share of the work that is done. It may raise, which is how work is cancelled.
Progress = Callable[[float], None]


def unwatched(done: float) -> None:
    """The progress callback of work that nobody watches."""


def portion(progress: Progress, index: int, count: int) -> Progress:
    """The callback for the `index`-th of `count` equal parts of some work."""
    return lambda done: progress((index + done) / count)
