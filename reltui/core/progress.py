"""How slow work says where it is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Called with the share of the work that is done. It may raise, which is how work is cancelled.
Progress = Callable[[float], None]


_current: ContextVar[Callable[[], None] | None] = ContextVar("progress", default=None)


def still_working() -> None:
    """A chance to be cancelled, for an inner loop that cannot know what share of the work it is."""
    if repeat := _current.get():
        repeat()


@contextmanager
def cancellable(repeat: Callable[[], None]) -> Iterator[None]:
    """Inside it, `still_working` calls `repeat`."""
    token = _current.set(repeat)
    try:
        yield
    finally:
        _current.reset(token)


def no_progress(done: float) -> None:
    """The progress callback of work that shows no progress."""


def portion(progress: Progress, index: int, count: int) -> Progress:
    """The callback for the `index`-th of `count` equal parts of some work."""
    return lambda done: progress((index + done) / count)
