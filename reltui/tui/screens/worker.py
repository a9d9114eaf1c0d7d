"""Slow work off the screen's thread. It can be cancelled, and a late result never replaces a newer one."""

import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from textual.message_pump import MessagePump

if TYPE_CHECKING:
    from reltui.analyses.declaration.analysis import ProgressCallback
    from reltui.report.model.chart import Chart

T = TypeVar("T")

# Work that ends within this many seconds shows no progress; longer work shows it this often.
PROGRESS_INTERVAL = 0.15


class _Cancelled(Exception):
    pass


class Worker:
    """Textual's thread workers are waited for at exit, so quitting would hang on a long fit. These are daemons."""

    def __init__(self, owner: MessagePump, show: "Callable[[float, Chart | None], None]") -> None:
        self._owner, self._show = owner, show
        self._job: object = None
        self._turn = threading.Lock()
        self.slow = False

    @property
    def busy(self) -> bool:
        return self._job is not None

    def cancel(self) -> None:
        self._job, self.slow = None, False

    def start(
        self, work: "Callable[[ProgressCallback], T]", done: Callable[[T], None], failed: Callable[[Exception], None]
    ) -> None:
        job = self._job = object()
        due, finished = time.monotonic() + PROGRESS_INTERVAL, threading.Event()

        def deliver(action: Callable[[], None], last: bool = False) -> None:
            if self._job is job:
                self._job, self.slow = (None, False) if last else (job, True)
                action()

        def on_progress(share: float, chart: "Callable[[], Chart] | None") -> None:
            nonlocal due
            if finished.is_set():
                # A report makes its JSON when it is asked to, long after the job that made it.
                return
            if self._job is not job:
                raise _Cancelled
            if time.monotonic() > due:
                due, drawn = time.monotonic() + PROGRESS_INTERVAL, chart() if chart else None
                self._owner.call_later(deliver, lambda: self._show(share, drawn))

        def run() -> None:
            # One job at a time: a cancelled one stops at its next report, and does not slow its successor.
            with self._turn:
                try:
                    on_progress(0.0, None)
                    result = work(on_progress)
                    finished.set()
                except _Cancelled:
                    return
                except Exception as error:
                    self._owner.call_later(deliver, lambda error=error: failed(error), True)
                else:
                    self._owner.call_later(deliver, lambda: done(result), True)

        # Some work, such as reading a file, is silent until it ends.
        self._owner.set_timer(PROGRESS_INTERVAL, lambda: None if self.slow else deliver(lambda: self._show(0.0, None)))
        threading.Thread(target=run, daemon=True).start()
