"""The Columns sheet: each column's role, every question about the reading, and what the table is then read as."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Container
from textual.screen import ModalScreen

from reltui.reading.options import ReadOptions
from reltui.reading.roles.records import Account
from reltui.report.writers.terminal.lines import Line, capitalised, fitted, wrapped
from reltui.tui.document.draft import NOT_USED, Draft, is_about_reading
from reltui.tui.screens.base import BaseScreen
from reltui.tui.screens.worker import Worker
from reltui.tui.widgets.column_rows import ColumnRows, OfferRows, Stop, StopRows
from reltui.tui.widgets.lines import Actions, Lines, set_border

WIDEST = 110
# However much there is to say, so many lines are kept for the columns and their header.
_LEAST_ROWS = 7
_STEPS = {"up": -1, "down": 1, "shift+tab": -1, "tab": 1, "pageup": -10, "pagedown": 10, "home": -9999, "end": 9999}
_SIDEWAYS = {"left": -1, "right": 1}
_ERASING = ("delete", "backspace")
_HINTS = {
    "role": "left/right Role",
    "tick": "space Tick if failed",
    "answer": "left/right Change",
    "offer": "space Take",
}


class ColumnsSheet(BaseScreen, ModalScreen[None], inherit_bindings=False):
    """`accept` gets the answers, and the account of their reading if they have one. `news` is said until a change.

    `start` makes the first draft. Keys wait for it, as they do for each later one.
    """

    draft: Draft

    def __init__(
        self,
        start: Callable[[], Draft],
        accept: Callable[[ReadOptions, Account | None], None],
        news: str = "",
        cancelled: Callable[[], None] | None = None,
    ) -> None:
        super().__init__()
        self._start, self._accept, self._news, self._cancelled = start, accept, news, cancelled
        self.cursor, self._ready = Stop("role", 0), False
        # Roles are tried on the draft as it was when the cursor came to the column, so passing one changes nothing.
        self._tried_on: Draft | None = None
        self._earlier: list[Draft] = []
        # Keys that came while the table was being read.
        self._waiting: list[Callable[[], object]] = []
        self._reader = Worker(self, lambda share, chart: self.redraw())
        self._rows, self._text, self._offers = ColumnRows(), Lines(margin=1), OfferRows()

    @property
    def busy(self) -> bool:
        return self._reader.busy

    def compose(self) -> ComposeResult:
        yield Container(self._rows, self._text, self._offers, id="box", classes="pane")

    def on_mount(self) -> None:
        def done(draft: Draft) -> None:
            self.draft, self._ready = draft, True
            doubted = Stop("tick", 0) if self._news and draft.ticks else Stop("role", min(draft.doubted, default=0))
            self.cursor = self._cause() or doubted
            self._carry_on()

        self._reader.start(
            lambda on_progress: self._start(), done, lambda error: self.shell.close(partial(self.shell.explain, error))
        )
        self.redraw()

    def _carry_on(self) -> None:
        self.redraw()
        while self._waiting and not self.busy and self.is_active:
            self.shell.attempt(self._waiting.pop(0))

    def on_resize(self) -> None:
        self.redraw()

    def on_unmount(self) -> None:
        self._reader.cancel()

    def redraw(self) -> None:
        box, size = self.query_one("#box"), self.app.size
        width, height = min(size.width, WIDEST) - 4, size.height - 2
        box.styles.width = width + 4
        if not self._ready:
            self._rows.display = self._offers.display = False
            self._text.show_in_full([[(self.shell.glyphs.say("Reading…"), "muted")]])
            return
        name = os.path.basename(self.draft.inputs.path) or "Columns"
        title = f"{fitted(name, max(width - 36, 8)).rstrip()}, for {self.draft.analysis.name}: is this right?"
        set_border(box, [(title, "strong")], [(self._hint(), "muted")])
        self._rows.lay_out(self.draft, self.cursor, width)
        self._offers.lay_out(self.draft, self.cursor, width)
        text, rows, offers = self._sentences(width), len(self._rows.laid_out), len(self._offers.laid_out)
        below = height - min(rows, _LEAST_ROWS)
        text = text[: max(below - min(offers, 3), 2)]
        offers = min(offers, max(below - len(text), 1))
        self._text.show_in_full(text)
        self._offers.present(offers)
        self._rows.present(min(rows, height - len(text) - offers))

    def _hint(self) -> str:
        if self._reader.slow:
            return "Reading…"
        here = "Type a date" if self._on_date and self.cursor.kind == "answer" else _HINTS[self.cursor.kind]
        accept = "" if is_about_reading(self.draft.error) else "enter Accept   "
        return (
            f"{accept}up/down Move   {here}   {self.shell.key_for('undo')} Undo   {self.shell.key_for('back')} Cancel"
        )

    def _sentences(self, width: int) -> list[Line]:
        draft, say = self.draft, self.shell.glyphs.say

        def marked(text: str, style: str, mark: str) -> list[Line]:
            text = text.removeprefix(draft.table.source).lstrip(",: ")
            return wrapped(say(capitalised(text)), width, style, mark, "  ")

        role = draft.roles.get(self.cursor.place, NOT_USED) if self.cursor.kind == "role" else NOT_USED
        meaning = f"{draft.table.title(self.cursor.place)} is {draft.meanings[role]}." if role in draft.meanings else ""
        # This line is always there, so that the sheet keeps its height as the cursor moves.
        lines: list[Line] = [[], [(fitted(say(meaning), width), "muted")], *marked(self._news, "warning", "! ")]
        if draft.suggestion:
            lines += marked(f"{draft.suggestion} The ticks are a suggestion.", "warning", "? ")
        if draft.question:
            typing = " Pick a date, or type one." if draft.question.option == "as-of" else ""
            return lines + marked(draft.question.question + typing, "warning", "? ")
        if draft.account is None:
            ticking = ". Or tick the values that mean failed." if draft.ticks and draft.faulty == draft.status else ""
            return lines + marked(f"{draft.error}{ticking}", "error", "! ")
        summary = draft.account.summary or draft.account.sentences()[:1]
        return lines + [line for sentence in summary for line in wrapped(say(sentence), width, "", "", " ")]

    def _stops(self) -> list[Stop]:
        """Where Up and Down stop. The ticks are one stop, which Left and Right move along."""
        draft = self.draft
        stops = [Stop("role", column) for column in range(len(draft.table.columns))]
        if draft.ticks and draft.status is not None:
            place = min(self.cursor.place, len(draft.ticks) - 1) if self.cursor.kind == "tick" else 0
            stops.insert(draft.status + 1, Stop("tick", place))
        stops += [Stop("answer", place) for place in range(len(draft.answers()))]
        return stops + [Stop("offer", place) for place in range(len(draft.offers()))]

    def _cause(self) -> Stop | None:
        """Where to answer the open question, or mend the error."""
        draft = self.draft
        if draft.asks_for_ticks or (draft.suggestion and draft.ticks and not draft.error):
            return Stop("tick", 0)
        if draft.faulty is not None:
            return Stop("tick", 0) if draft.faulty == draft.status and draft.ticks else Stop("role", draft.faulty)
        if draft.question and (offers := draft.offers()):
            return Stop("offer", next((place for place, offer in enumerate(offers) if offer.suggested), 0))
        return None

    def _go(self, stop: Stop) -> None:
        self.cursor, self._tried_on = stop, None

    def _change(self, options: ReadOptions, unused: int | None = None) -> None:
        def done(draft: Draft) -> None:
            self._earlier.append(self.draft)
            self._show(draft)
            self._carry_on()

        def failed(error: Exception) -> None:
            self._waiting = []
            self.shell.explain(error)

        self._reader.start(lambda on_progress: self.draft.changed(options, unused), done, failed)

    def _show(self, draft: Draft) -> None:
        typing = self._on_date and bool(draft.options.as_of) and not (draft.account and self.cursor.kind == "offer")
        self.draft, self._news = draft, ""
        if typing and not draft.question:
            self._go(Stop("answer", [answer.option for answer in draft.answers()].index("as_of")))
        elif self.cursor.kind == "offer" or self.cursor not in self._stops():
            self._go(self._cause() or Stop("role", 0))

    def actions(self) -> Actions:
        return {"back": lambda: self.shell.close(self._cancelled), "undo": self._undo, "reset": self._forget}

    def _forget(self) -> None:
        if self.busy:
            self._waiting.append(self._forget)
        else:
            self._tried_on = None
            self._change(ReadOptions(sheet=self.draft.options.sheet, where=self.draft.options.where))

    def _undo(self) -> None:
        if self.busy:
            self._waiting.append(self._undo)
        elif self._earlier:
            self._tried_on = None
            self._show(self._earlier.pop())
            self.redraw()

    def on_stop_rows_clicked(self, message: StopRows.Clicked) -> None:
        if not self.busy:
            again = message.at == self.cursor
            if not again:
                self._go(message.at)
            if again or message.at.kind in ("tick", "offer"):
                self.take_key(events.Key("space", " "))
            self.redraw()

    def take_key(self, event: events.Key) -> bool:
        if self.busy:
            self._waiting.append(partial(self.take_key, event))
            return True
        key, typed = event.key, (event.character or "").strip() if event.is_printable else ""
        if key in _STEPS:
            stops = self._stops()
            moved = stops.index(self.cursor) + _STEPS[key]
            self._go(stops[moved % len(stops) if abs(_STEPS[key]) == 1 else max(min(moved, len(stops) - 1), 0)])
        elif key == "enter":
            self._enter()
        elif self._on_date and (typed or (key == "backspace" and self.draft.options.as_of)):
            said = self.draft.options.as_of
            self._change(replace(self.draft.options, as_of=said + typed if typed else said[:-1]))
        elif self.cursor.kind == "role":
            self._role_key(key, typed.casefold())
        elif self.cursor.kind == "tick":
            self._tick_key(key)
        elif self.cursor.kind == "answer" and key in (*_SIDEWAYS, "space", *_ERASING):
            answer = self.draft.answers()[self.cursor.place]
            self._change(answer.without if key in _ERASING or self._on_date else answer.other)
        elif self.cursor.kind == "offer" and key == "space":
            self._take_offer()
        if self.is_active and not self.busy:
            self.redraw()
        return True

    @property
    def _on_date(self) -> bool:
        """Whether typing writes the date for --as-of."""
        if self.cursor.kind == "answer":
            return self.draft.answers()[self.cursor.place].option == "as_of"
        question = self.draft.question
        return self.cursor.kind == "offer" and question is not None and question.option == "as-of"

    def _role_key(self, key: str, letter: str) -> None:
        column, base = self.cursor.place, self._tried_on or self.draft
        roles, now = base.roles_for(column), self.draft.roles.get(column, NOT_USED)
        if now not in roles:
            self._news = "This column's role is set by its header, or by a field of the form."
            return
        onward = roles[roles.index(now) + 1 :] + roles[: roles.index(now)]
        if key in _ERASING:
            role = NOT_USED
        elif key in ("left", "right", "space"):
            role = onward[-1 if key == "left" else 0]
        else:
            role = next((one for one in onward if letter and one.startswith(letter)), now)
        if role != now:
            self._tried_on = base
            self._change(base.with_role(column, role), None if role else column)

    def _tick_key(self, key: str) -> None:
        if key in _SIDEWAYS:
            self._go(Stop("tick", (self.cursor.place + _SIDEWAYS[key]) % len(self.draft.ticks)))
        elif key == "space" and (options := self.draft.with_tick(self.cursor.place)):
            self._change(options)
        elif key == "space":
            self._news = "Some value must mean failed. Tick another one first."

    def _take_offer(self) -> None:
        if options := self.draft.offers()[self.cursor.place].options:
            self._change(options)
        else:
            self.shell.close(partial(self._accept, self.draft.options, None))

    def _enter(self) -> None:
        """Enter accepts a reading or a suggestion. It never picks an answer that nothing speaks for."""
        draft = self.draft
        if self.cursor.kind == "offer" and draft.offers()[self.cursor.place].suggested:
            self._take_offer()
        elif not is_about_reading(draft.error):
            self.shell.close(partial(self._accept, draft.options, draft.account))
        else:
            self._news = "Answer this first: Space picks." if draft.question else "Mend this first."
            if self.cursor.kind != "offer":
                self._go(self._cause() or self.cursor)
