"""Naming a file to open or to save: a path with completion, which works at 80×24 and in ASCII."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from textual import events

from reltui.core.errors import InputError
from reltui.reading.options import Question, ReadOptions
from reltui.tui.screens.base import Shell
from reltui.tui.screens.dialogs import Choice, Dialog, ask, question_dialog
from reltui.tui.screens.dragged_path import path_in


def completions(typed: str) -> list[str]:
    """The names that the last part of a path could become, with a slash after folders."""
    folder, start = os.path.split(typed)
    try:
        with os.scandir(os.path.expanduser(folder) or ".") as entries:
            names = [
                f"{entry.name}/" if os.path.isdir(entry) else entry.name
                for entry in islice(entries, 20_000)
                if entry.name.casefold().startswith(start.casefold()) and (start or not entry.name.startswith("."))
            ]
    except (OSError, ValueError):
        return []
    names = sorted(names, key=lambda name: (name.endswith("/"), name.casefold()))[:500]
    return names if start else [*names, "../"]


class OpenDialog(Dialog):
    hint = "tab Complete   up/down Choose   enter Open   {back} Cancel"
    list_height = 10

    def __init__(self, take: Callable[[str], None], typed: str = "", problem: str = "") -> None:
        super().__init__("Open a file", message=f"CSV, text or a workbook. Paths start from {os.getcwd()}", typed=typed)
        self._take, self._offered = take, typed
        self.box.select_on_focus = False
        self._list_for(typed)
        self.problem = problem

    def _path(self, text: str) -> str:
        """A whole path that is dragged in takes the place of the one that was offered."""
        dragged = path_in(text.removeprefix(self._offered))
        return dragged if os.path.isabs(dragged) and os.path.isfile(dragged) else path_in(text)

    def _list_for(self, typed: str) -> None:
        self.shown = [Choice(name) for name in completions(self._path(typed))]
        self.choices, self.index, self.problem = self.shown or [Choice("")], -1, ""

    def retyped(self, text: str) -> None:
        self._list_for(text)
        self.redraw()

    def _type(self, path: str) -> None:
        self.box.value, self.box.cursor_position = path, len(path)

    def _complete(self, name: str) -> None:
        self._type(os.path.join(os.path.dirname(self._path(self.box.value)), name))

    def take_key(self, event: events.Key) -> bool:
        if event.key != "tab":
            return super().take_key(event)
        names = [choice.label for choice in self.shown]
        shared = names[self.index] if self.index >= 0 else os.path.commonprefix(names)  # noqa: RUF071
        if len(shared) > len(os.path.basename(self._path(self.box.value))):
            self._complete(shared)
            return True
        return super().take_key(event)

    def accept(self) -> None:
        if self.index >= 0 or (
            len(self.shown) == 1 and not os.path.exists(os.path.expanduser(self._path(self.box.value)))
        ):
            self._complete(self.shown[max(self.index, 0)].label)
        path = self._path(self.box.value)
        if os.path.isdir(os.path.expanduser(path)):
            self._type(os.path.join(path, ""))
        elif path:
            # On screen, "-" is a file's name: standard input is the keyboard.
            self.shell.close(lambda: self._take("./-" if path == "-" else path))


def recover_from_opening(
    shell: Shell, reopen: Callable[..., None], path: str, content: bytes | None, options: ReadOptions, error: Exception
) -> None:
    """Ask the reader's question, or for another file, and then call `reopen` with the path, content and options."""
    if isinstance(error, Question):
        shell.show(question_dialog(error, lambda text: reopen(path, content, options.answered(error.option, text))))
    elif isinstance(error, InputError):
        shell.show(OpenDialog(reopen, path, str(error)))
    else:
        shell.explain(error)


@dataclass
class Byline:
    title: str = ""
    author: str = ""


def ask_for_byline(shell: Shell, title: str, author: str, take: Callable[[str, str], None]) -> None:
    """The title is taken at once, so that it is kept even if the user then cancels."""

    def take_title(typed: str) -> None:
        take(typed, author)
        ask(shell, "Author", "The report's author, or nothing.", author, partial(take, typed), ())

    ask(
        shell,
        "Title",
        "The report's title, or nothing for the usual one. The author comes next.",
        title,
        take_title,
        (),
    )


class SaveDialog(Dialog):
    """`kinds` maps each extension to what it holds. If `save` returns true, it is still at work and reports later.

    With a `byline`, a last row lets the user change it.
    """

    hint = "Type a name   up/down Choose   enter Save   {back} Cancel"

    def __init__(
        self,
        title: str,
        name: str,
        kinds: Mapping[str, str],
        save: Callable[[Path], object],
        byline: Byline | None = None,
    ) -> None:
        choices = [Choice(f"{ending:<6}{meaning}") for ending, meaning in kinds.items()]
        choices += [_byline_row(byline)] if byline else []
        super().__init__(title, choices, f"Saved in {os.getcwd()}, unless you give a folder.", typed=name)
        self._endings, self._save, self._byline = list(kinds), save, byline

    def _choose_format_of(self, name: str) -> None:
        if (suffix := os.path.splitext(path_in(name))[1].lower()) in self._endings:
            self.index = self._endings.index(suffix)
        elif self.index == len(self._endings):
            self.index = 0

    def retyped(self, text: str) -> None:
        self._choose_format_of(text)
        self.problem = ""
        self.redraw()

    def moved(self) -> None:
        if self.index < len(self._endings):
            stem, suffix = os.path.splitext(path_in(self.box.value))
            self.box.put((stem if suffix.lower() in self._endings else stem + suffix) + self._endings[self.index])

    def _ask_byline(self, byline: Byline) -> None:
        def take(title: str, author: str) -> None:
            byline.title, byline.author = title, author
            self.shown[-1] = _byline_row(byline)
            self.retyped(self.box.value)

        ask_for_byline(self.shell, byline.title, byline.author, take)

    def accept(self) -> None:
        if self._byline and self.index == len(self._endings):
            self._ask_byline(self._byline)
            return
        name = path_in(self.box.value)
        path = Path(os.path.expanduser(name if os.path.splitext(name)[1] else name + self._endings[self.index]))
        if not os.path.basename(name):
            self.problem = "Give the file a name."
            self.redraw()
        elif os.path.isfile(path):
            choices = [Choice("No, keep it"), Choice("Yes, replace it", lambda: self._write(path))]
            self.shell.show(Dialog("Replace the file?", choices, f"{path} exists."))
        else:
            self._write(path)

    def _write(self, path: Path) -> None:
        """A name that fails stays in the dialog, with the cause."""
        try:
            unfinished = self._save(path)
        except InputError as error:
            self.problem = str(error)
            self.redraw()
        else:
            self.shell.close(lambda: self.shell.say(f"Saving {path}…" if unfinished else f"Saved {path}"))


def _byline_row(byline: Byline) -> Choice:
    given = ", by ".join(filter(None, [byline.title, byline.author]))
    return Choice(f"Title and author: {given or 'none yet'}", aside="enter Change")
