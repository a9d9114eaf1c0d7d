"""Dialogs: pick one or several of a list, type a line, or read a message."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.containers import Container
from textual.screen import ModalScreen

from reltui.core.errors import InputError
from reltui.reading.options import FieldQuestion, Question
from reltui.report.writers.terminal.lines import Line, capitalised, fitted, width_of, wrapped
from reltui.tui.screens.base import BaseScreen, Shell
from reltui.tui.widgets.form import TextInput
from reltui.tui.widgets.lines import Actions, ClickableLines, Lines, set_border


class Choice(NamedTuple):
    label: str
    take: Callable[[], object] = lambda: None
    aside: str = ""
    # More words to find it by, which are not shown.
    text: str = ""

    def has(self, word: str) -> bool:
        return word in f"{self.label} {self.aside} {self.text}".casefold()


class Dialog(BaseScreen, ModalScreen[None], inherit_bindings=False):
    """A message, then a line to type in, then a list. Typing narrows the list."""

    hint = "up/down Choose   enter Take   {back} Cancel"

    def __init__(
        self, title: str, choices: Sequence[Choice] = (), message: str = "", *, typed: str | None = None, index: int = 0
    ) -> None:
        """The line to type in is there if `typed` is given, or the list is long."""
        super().__init__()
        self._title, self.message, self.choices = title, message, choices
        self.shown, self.index = list(choices), index
        self.problem = ""
        self.box = TextInput(self.retyped, typed or "", "type to search" if typed is None else "")
        self.box.display = typed is not None or len(choices) > 7
        self._text, self._list = Lines(margin=1), ClickableLines(margin=1)

    def compose(self) -> ComposeResult:
        yield Container(self._text, self.box, self._list, id="box", classes="pane")

    def on_mount(self) -> None:
        if self.box.display:
            self.set_focus(self.box)
        self.redraw()

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        say, width, height = self.shell.glyphs.say, min(self.app.size.width, 74) - 4, self.app.size.height - 4
        if self.box.display:
            height -= 1
        set_border(
            self.query_one("#box"),
            [(self._title, "strong")],
            [(self.hint.format(back=self.shell.key_for("back")), "muted")],
        )
        text = [line for part in self.message.split("\n") for line in wrapped(say(part), width, "", "", "")]
        text += wrapped(say(self.problem), width, "error", "! ", "  ")
        if text and (self.box.display or self.choices):
            text.append([])
        self._text.show_in_full(text)
        taken = max(min(len(text), height - min(len(self.shown), 4)), 1) if text else 0
        self._text.styles.height = max(taken, 1)
        lines: list[Line] = []
        for index, choice in enumerate(self.shown):
            aside = fitted(
                say(choice.aside), max(width // 2, width - width_of(say(self.label_of(choice))) - 2)
            ).rstrip()
            label = fitted(say(self.label_of(choice)), max(width - width_of(aside) - 1, 1)) + " "
            lines.append([(label + aside, "chosen")] if index == self.index else [(label, ""), (aside, "muted")])
        self._list.show_in_full([[("nothing matches", "muted")]] if self.choices and not lines else lines)
        self._list.styles.height = max(min(self.list_height, height - taken), 1)
        self._list.call_after_refresh(self._list.reveal, max(self.index, 0))

    def label_of(self, choice: Choice) -> str:
        return choice.label

    @property
    def list_height(self) -> int:
        return len(self.choices)

    def retyped(self, text: str) -> None:
        """A label that has the whole phrase comes first, and then the text that has it most often."""
        phrase = text.casefold()
        self.shown, self.index = [one for one in self.choices if all(map(one.has, phrase.split()))], 0
        if phrase:
            self.shown.sort(key=lambda one: (phrase not in one.label.casefold(), -one.text.casefold().count(phrase)))
        self.redraw()

    def accept(self) -> None:
        if self.shown:
            self.shell.close(self.shown[self.index].take)
        elif not self.choices:
            self.shell.close()

    def on_clickable_lines_clicked(self, message: ClickableLines.Clicked) -> None:
        if message.line < len(self.shown):
            self.index = message.line
            self.clicked()

    def clicked(self) -> None:
        self.accept()

    def actions(self) -> Actions:
        return {"back": self.shell.close}

    def take_key(self, event: events.Key) -> bool:
        steps = {"up": -1, "down": 1, "shift+tab": -1, "tab": 1, "pageup": -10, "pagedown": 10}.get(event.key)
        if event.is_printable and not self.box.display and len(self.choices) > 1:
            # A short list has no line to type in until the user types.
            self.box.display, self.box.select_on_focus = True, False
            self.set_focus(self.box)
            self.box.insert_text_at_cursor(event.character or "")
            return True
        if event.key == "enter":
            self.accept()
        elif steps and len(self.shown) > 1 - (self.index < 0):
            moved = self.index + steps
            self.index = (
                moved % len(self.shown)
                if abs(steps) == 1 and self.index >= 0
                else max(min(moved, len(self.shown) - 1), 0)
            )
            self.moved()
            self.redraw()
        elif steps:
            self._text.move(steps)
        return event.key == "enter" or bool(steps)

    def moved(self) -> None:
        """The highlight has moved in the list."""


class Checklist(Dialog):
    """Several choices can be ticked. `take` gets their labels, in the list's order, hidden by a search or not."""

    hint = "up/down Choose   space Tick   enter Take   {back} Cancel"

    def __init__(
        self,
        title: str,
        choices: Sequence[Choice],
        take: Callable[[list[str]], object],
        message: str = "",
        ticked: Collection[str] = (),
    ) -> None:
        super().__init__(title, choices, message)
        self._take, self.ticked = take, set(ticked)

    def label_of(self, choice: Choice) -> str:
        return f"[{'x' if choice.label in self.ticked else ' '}] {choice.label}"

    def _tick(self) -> None:
        if self.shown:
            self.ticked ^= {self.shown[self.index].label}
            # What is typed next starts a new search.
            self.box.select_all()
            self.redraw()

    def accept(self) -> None:
        """With none ticked, the one under the cursor is taken."""
        taken = [one for one in self.choices if one.label in self.ticked] or self.shown[self.index : self.index + 1]
        if taken:
            self.shell.close(partial(self._take, [one.label for one in taken]))

    def clicked(self) -> None:
        self._tick()

    def take_key(self, event: events.Key) -> bool:
        if event.key == "space":
            self._tick()
        return event.key == "space" or super().take_key(event)


class Menu(Dialog):
    """Each choice has a key, which takes it at once."""

    hint = "Press its key, or up/down and enter   {back} Cancel"
    _KEYS = "123456789abcdefghijklmnopqrstuvwxyz"

    def __init__(self, title: str, choices: Sequence[Choice], index: int = 0) -> None:
        keyed = zip(self._KEYS, choices, strict=False)
        super().__init__(title, [one._replace(label=f"{key}  {one.label}") for key, one in keyed], index=index)
        self.box.display = False

    def take_key(self, event: events.Key) -> bool:
        if not event.is_printable:
            return super().take_key(event)
        if (index := self._KEYS[: len(self.choices)].find(event.character or " ")) >= 0:
            self.index = index
            self.accept()
        return True


class Notice(Dialog):
    hint = "enter or {back} Close"

    def __init__(self, title: str, message: str) -> None:
        super().__init__(title, message=message)


def question_dialog(question: Question, answer: Callable[[str], None]) -> Dialog:
    """For a question that comes before there is a table, or that is about a field. The Columns sheet has the rest."""
    title = "A question about the data"
    if isinstance(question, FieldQuestion) and not question.choices:
        return Prompt(title, question.question, "", (), lambda typed: answer(question.before + typed))
    return Dialog(
        title, [Choice(meaning, partial(answer, value)) for value, meaning in question.choices], question.question
    )


class Prompt(Dialog):
    """A line of text. The suggestions fill it in as they are passed."""

    hint = "Type, or up/down Choose   enter Take   {back} Cancel"

    def __init__(
        self, title: str, message: str, typed: str, suggestions: Sequence[str], take: Callable[[str], None]
    ) -> None:
        super().__init__(title, [Choice(text) for text in suggestions], message, typed=typed, index=-1)
        self._take = take
        if not suggestions:
            self.hint = "Type the answer   enter Take   {back} Cancel"

    def retyped(self, text: str) -> None:
        self.index = -1
        self.redraw()

    def moved(self) -> None:
        self.box.put(self.shown[self.index].label, selected=True)

    def accept(self) -> None:
        text = self.shown[self.index].label if self.index >= 0 else self.box.value.strip()
        self.shell.close(lambda: self._take(text))


def ask(
    shell: Shell,
    title: str,
    message: str,
    typed: str,
    take: Callable[[str], None],
    suggestions: Sequence[str] | None = None,
) -> None:
    """Ask for a line of text. If it is refused, it comes back with the cause.

    With `suggestions`, even none, typing replaces the text. Otherwise it goes on from its end.
    """

    def prompt(text: str, problem: str = "") -> None:
        dialog = Prompt(title, message, text, suggestions or (), attempt)
        dialog.problem, dialog.box.select_on_focus = problem, suggestions is not None
        shell.show(dialog)

    def attempt(text: str) -> None:
        try:
            take(text)
        except InputError as error:
            prompt(text, f"{capitalised(str(error)).rstrip('.')}.")

    prompt(typed)
