"""The rows of the Columns sheet, and the places in them where its cursor can stop."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from textual import events
from textual.message import Message

from reltui.report.writers.terminal.lines import Line, fitted, line_width, width_of, wrapped
from reltui.tui.document.draft import NOT_USED, Draft
from reltui.tui.widgets.lines import Lines, post_to_screen

_ROLE_WIDTH = 16


class Stop(NamedTuple):
    """`place` is the index of the column, or of the draft's tick, answer or offer."""

    kind: Literal["role", "tick", "answer", "offer"]
    place: int


class StopRows(Lines):
    """Lines with stops in them. The cursor's stop is highlighted, and a click on any is reported."""

    @dataclass
    class Clicked(Message):
        at: Stop

    def __init__(self) -> None:
        super().__init__(margin=1)
        self.laid_out: list[Line] = []
        # Each stop's line, and where it starts in that line.
        self._places: dict[Stop, tuple[int, int]] = {}
        self._cursor = Stop("role", 0)

    def _start(self, cursor: Stop) -> None:
        self.laid_out, self._places, self._cursor = [], {}, cursor

    def _add_stop(self, stop: Stop, text: str, style: str = "") -> None:
        line = self.laid_out[-1]
        self._places.setdefault(stop, (len(self.laid_out) - 1, line_width(line)))
        line.append((text, "chosen" if stop == self._cursor else style))

    def present(self, height: int) -> None:
        self.show_in_full(self.laid_out)
        self.styles.height = max(height, 1)
        if self._cursor in self._places:
            self.call_after_refresh(self.reveal, self._places[self._cursor][0])

    def on_click(self, event: events.Click) -> None:
        line = self.clicked_line(event)
        if stops := [stop for stop, (y, x) in self._places.items() if y == line and x < event.x]:
            post_to_screen(self, self.Clicked(stops[-1]))


class ColumnRows(StopRows):
    """Each column with its role and what it holds, and then the other answers."""

    def lay_out(self, draft: Draft, cursor: Stop, width: int) -> None:
        say, answers, doubted = self.glyphs.say, draft.answers(), draft.doubted
        labels = ["Column", *draft.table.titles, *(answer.label for answer in answers)]
        names = max(min(max(width_of(say(label)) for label in labels), width // 3), 1)
        self._start(cursor)
        self.fixed = 1
        self.laid_out.append([(f"{fitted('Column', names)}   {fitted('Role', _ROLE_WIDTH)} Holds", "accent")])

        def row(stop: Stop, label: str, mark: tuple[str, str], text: str, style: str) -> None:
            self.laid_out.append([(fitted(say(label), names), ""), mark])
            self._add_stop(stop, shown := say(f"‹ {text} ›"), style)
            self.laid_out[-1].append((" " * max(_ROLE_WIDTH + 1 - width_of(shown), 1), ""))

        for column, title in enumerate(draft.table.titles):
            role = draft.roles.get(column, NOT_USED)
            mark = (" ! ", "error") if column == draft.faulty else (" ? " if column in doubted else "   ", "warning")
            row(Stop("role", column), title, mark, role.replace("_", " ") or "not used", "strong" if role else "muted")
            indent = line_width(self.laid_out[-1])
            if column == draft.status and draft.ticks:
                self._add_ticks(draft, indent, width)
            else:
                self.laid_out[-1].append((fitted(say(draft.holds[column]), max(width - indent, 0)), "muted"))
        if answers:
            self.laid_out.append([])
        for place, answer in enumerate(answers):
            row(Stop("answer", place), answer.label, ("   ", ""), answer.text, "strong")

    def _add_ticks(self, draft: Draft, indent: int, width: int) -> None:
        say = self.glyphs.say
        for place, tick in enumerate(draft.ticks):
            box, rows = say("☒" if tick.failed else "☐"), f"{tick.rows:,}"
            value = fitted(say(tick.value or "(blank)"), max(width - indent - len(box + rows) - 2, 4)).rstrip()
            text = f"{box} {value} {rows}"
            if place and line_width(self.laid_out[-1]) + width_of(text) > width:
                self.laid_out.append([(" " * indent, "")])
            self._add_stop(Stop("tick", place), text, "strong" if tick.failed else "")
            self.laid_out[-1].append(("  ", ""))


class OfferRows(StopRows):
    def lay_out(self, draft: Draft, cursor: Stop, width: int) -> None:
        self._start(cursor)
        mark, style = ("? ", "warning") if draft.account else (self.glyphs.say("▸ "), "")
        for place, offer in enumerate(draft.offers()):
            text = self.glyphs.say(f"{offer.text} (suggested)" if offer.suggested else offer.text)
            for [(line, _)] in wrapped(text, width, "", mark, "  "):
                self.laid_out.append([])
                self._add_stop(Stop("offer", place), line, style)
