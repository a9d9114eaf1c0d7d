"""The base of an analysis's screen, the part that has no widgets: it keeps the document's result up to date.

Actions see only this much of the screen.
"""

import asyncio
import time
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from reltui.analyses.declaration.analysis import ProgressCallback
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.registry import Entry, Tab
from reltui.core.errors import InputError
from reltui.reading.files.source import read_bytes, source_name
from reltui.reading.options import ReadOptions
from reltui.report.model.chart import Chart
from reltui.report.model.report import Report, in_words
from reltui.tui.document.document import Document
from reltui.tui.document.store import file_stamp
from reltui.tui.screens.base import Back, FullScreen
from reltui.tui.screens.worker import Worker

# Keys that come faster than this, in seconds, share one computation, so a held key builds no backlog.
# On a slow machine the interval is three times what the last computation and its graphs took, up to the maximum.
MIN_INTERVAL, MAX_INTERVAL = 0.0125, 0.15


class DocumentScreen(FullScreen):
    def __init__(self, entry: Entry, tab: Tab, document: Document, back_to: Back | None) -> None:
        super().__init__()
        self.back_to = back_to
        self.entry, self.tab, self.document, self.analysis = entry, tab, document, document.analysis
        self.manual_page, self.command = tab.page or entry.page, tab.command
        named = {field.name: field for field in self.analysis.fields}
        self.fields = [named[name] for name in tab.fields or named]
        self.worker = Worker(self, self._show_progress)
        self.reader = Worker(self, lambda share, chart: self.show_stale(f"Reading…  {self._cancels}"))
        # The revision whose error, if it has one, opens a dialog. It is never one that was typed.
        self.may_ask = -1
        # Why the current inputs have no result.
        self.error: InputError | None = None
        self._due, self._computed_at, self._took = False, 0.0, 0.0
        # A provisional result is on screen. It is right, so it is not dimmed, and Back does not cancel its last part.
        self._completing = False
        self._waiting: list[Callable[[Report], None]] = []
        self._next_frame: Callable[[], None] | None = None

    @abstractmethod
    def show_inputs(self, focus: str = "") -> None:
        """`focus` is a field's name, or "data". With "top", the table's cursor goes to its first cell."""

    @abstractmethod
    def show_report(self, report: Report) -> None: ...

    @abstractmethod
    def show_error(self, error: InputError) -> None: ...

    @abstractmethod
    def show_stale(self, why: str, live: Chart | None = None) -> None: ...

    @abstractmethod
    def check_new_file(self) -> None: ...

    @property
    def inputs(self) -> Inputs:
        return self.document.inputs

    @property
    def report(self) -> Report | None:
        """The report of the current inputs; None while they are bad, or it is being made."""
        return self.document.result(self.tab.id)

    @property
    def busy(self) -> bool:
        return self._due or self.worker.busy or self.reader.busy or self._next_frame is not None

    @property
    def cancellable(self) -> bool:
        """Whether the user is waiting for slow work."""
        return self.reader.slow or (self.worker.slow and (not self._completing or bool(self._waiting)))

    @property
    def _cancels(self) -> str:
        return f"{self.shell.key_for('back')} cancels"

    def on_unmount(self) -> None:
        self._next_frame = None
        self.worker.cancel()
        if self.reader.busy:
            self.reader.cancel()
            self.document.reading = False

    def typed(self, inputs: Inputs, token: object) -> None:
        """Take an edit that the widgets already show."""
        self.document.edit(inputs, token)
        self._waiting = []
        self.recompute()

    def edit(self, inputs: Inputs, focus: str = "") -> None:
        self.document.edit(inputs)
        self.may_ask = self.document.revision
        self.changed(focus)

    def replace_inputs(self, inputs: Inputs, focus: str = "") -> None:
        self.document.replace(inputs)
        self.changed(focus)

    def changed(self, focus: str = "") -> None:
        self.show_inputs(focus)
        self.recompute()

    def recompute(self) -> None:
        self.error = None
        self.worker.cancel()
        if not self._due:
            self._due = True
            interval = max(MIN_INTERVAL, min(3 * self._took, MAX_INTERVAL))
            if (wait := self._computed_at + interval - time.monotonic()) > 0:
                # Textual's own timer never fires if the process stalls for this long as it starts.
                asyncio.get_running_loop().call_later(wait, self.call_later, self._compute_if_due)
            else:
                self.call_later(self._compute_if_due)

    def _compute_if_due(self) -> None:
        if self._due:
            self.compute()

    def compute(self, quick: bool = True) -> None:
        """An analysis may give a provisional report first, which is shown while the whole one is made."""
        evaluate, revision, self._due = self.document.evaluation(self.tab, quick), self.document.revision, False
        self._completing, self._took = not quick, 0.0
        if self.document.reading:
            return

        def work(on_progress: ProgressCallback) -> Report:
            report = evaluate(on_progress)
            _ = report.graphs
            return report

        if self.analysis.reads_file:
            self.worker.start(work, partial(self._present, revision), self._fail)
        else:
            self._timed(lambda: self._present(revision, evaluate(None)))

    def _timed(self, work: Callable[[], None]) -> None:
        """Work on the screen's thread, whose time sets the interval between computations."""
        start = time.monotonic()
        try:
            work()
        except Exception as error:
            self._fail(error)
        self._computed_at = time.monotonic()
        self._took += self._computed_at - start

    def paint_in_next_frame(self, paint: Callable[[], None]) -> None:
        """Paint once the frame in hand has been sent. This takes the place of any painting that still waits."""
        self._next_frame = paint
        self.call_after_refresh(self.finish_painting)

    def finish_painting(self) -> None:
        paint, self._next_frame = self._next_frame, None
        if paint:
            self._timed(paint)

    def on_screen_resume(self) -> None:
        # Textual leaves the call for the next frame with the uppermost screen, and a dialog may close before it.
        self.finish_painting()

    def _present(self, revision: int, report: Report) -> None:
        if revision == self.document.revision and (changed := self.document.keep_meaning_of_times(report.unit.name)):
            self.say(f"These data are in {report.unit.name}, so check {in_words(changed)}.", "warning")
            self.changed()
            return
        if report.provisional and revision == self.document.revision:
            self.show_report(report)
            self.compute(quick=False)
            return
        self.document.answer(self.tab.id, revision, report)
        if self.report is report:
            self.error = None
            self.show_report(report)
            waiting, self._waiting = self._waiting, []
            for action in waiting:
                self.shell.attempt(partial(action, report))

    def _fail(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.error = error
            self.show_error(error)
        else:
            self.show_stale("Not current: an unexpected error")
            self.shell.explain(error)
        if self._waiting:
            self._waiting = []
            self.say("There is no result to take: mend the input first.", "warning")

    def _show_progress(self, share: float, live: Chart | None) -> None:
        if self.cancellable:
            self.show_stale(f"{'█' * round(20 * share):░<20} {share:4.0%}  {self._cancels}", live)

    def with_report(self, action: Callable[[Report], None]) -> None:
        """Act on the current inputs' report: now, or as soon as it is made."""
        if self.report:
            action(self.report)
        else:
            self._waiting.append(action)
            if not self.worker.busy:
                self.compute()

    def read(
        self,
        work: Callable[[ProgressCallback], object],
        done: Callable[[Any], None],
        failed: Callable[[Exception], None],
    ) -> None:
        """Fetch new data off the screen's thread. What waits for a result gets theirs, or is dropped if they fail."""

        def arrived(found: object) -> None:
            self.document.reading = False
            self.shell.attempt(partial(done, found))
            self.recompute()

        def refused(error: Exception) -> None:
            self._stop_reading()
            failed(error)

        self.document.reading = True
        self.worker.cancel()
        self.reader.start(work, arrived, refused)

    def read_file(
        self,
        path: str,
        content: bytes | None,
        options: ReadOptions,
        done: Callable[[Inputs], None],
        failed: Callable[[Exception], None],
    ) -> None:
        stamp = file_stamp(path)

        def work(on_progress: ProgressCallback) -> Inputs:
            found = read_bytes(path) if content is None else content
            return self.analysis.with_content(Inputs(), found, source_name(path), options)

        def arrived(read: Inputs) -> None:
            self.document.was_read(stamp)
            done(read)

        self.read(work, arrived, failed)

    def read_again_if_needed(self) -> None:
        """Inputs that name a file read it again if it may have changed."""
        if not self.document.unread:
            return
        path = self.inputs.path

        def done(read: Inputs) -> None:
            if self.inputs.path == path:
                options = self.inputs.options.with_choice_of_rows(read.options)
                self.document.amend(replace(self.inputs, table=read.table, text=read.text, options=options))
                self.show_inputs()
                self.document.unchecked = True
                self.check_new_file()

        def failed(error: Exception) -> None:
            copy = " This is the copy that was saved." if self.inputs.copy_of else ""
            self.say(f"{str(error).rstrip('.')}.{copy}", "warning")

        self.read_file(path, None, self.inputs.options, done, failed)

    def _stop_reading(self) -> None:
        self.document.reading, self._waiting = False, []
        if self.document.unread and self.document.fall_back_on_copy():
            self.show_inputs()
        self.recompute()

    def cancel_slow_work(self) -> bool:
        if self.reader.slow:
            self.reader.cancel()
            self._stop_reading()
        elif self.cancellable:
            self.worker.cancel()
            self._waiting = []
            self.show_stale(f"Cancelled: {self.shell.key_for('again')} starts again")
        else:
            return False
        return True
