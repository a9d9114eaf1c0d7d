"""The answers to an exercise: a line to type each in, and its mark."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from textual.app import ComposeResult
from textual.containers import Container
from textual.message import Message

from reltui.report.writers.terminal.lines import width_of
from reltui.tui.widgets.form import TextInput
from reltui.tui.widgets.lines import BlankContainer, Lines, appearance_of, post_to_screen

MOST_ANSWERS = 5


class Answers(Container):
    @dataclass
    class Typed(Message):
        index: int
        text: str

    def __init__(self) -> None:
        super().__init__(id="answers", classes="pane")
        self._boxes = [TextInput(partial(self._report, index)) for index in range(MOST_ANSWERS)]
        self._labels, self._marks = [Lines() for _ in self._boxes], [Lines(classes="mark") for _ in self._boxes]
        self._rows = [
            BlankContainer(*row, classes="row") for row in zip(self._labels, self._boxes, self._marks, strict=True)
        ]
        self.stops: list[TextInput] = []

    def compose(self) -> ComposeResult:
        yield from self._rows

    def _report(self, index: int, text: str) -> None:
        post_to_screen(self, self.Typed(index, text))

    def fill(self, labels: Sequence[str], texts: Sequence[str]) -> None:
        labels, self.stops = list(map(appearance_of(self).glyphs.say, labels)), self._boxes[: len(labels)]
        for index, row in enumerate(self._rows):
            row.display = index < len(labels)
        for line, box, label, text in zip(self._labels, self._boxes, labels, texts, strict=False):
            line.show_in_full([[(label, "")]])
            line.styles.width = max(map(width_of, labels)) + 1
            box.put(text)

    def mark(self, right: Mapping[int, bool]) -> None:
        """The answers that have been checked."""
        for index, line in enumerate(self._marks):
            word = ("", "") if index not in right else (" right", "accent") if right[index] else (" wrong", "error")
            line.show_in_full([[word]])
