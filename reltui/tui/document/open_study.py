"""The study that the app has open. Its file is the only copy: each change is made to the file as it is just then."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from reltui.analyses.declaration.command_line import Invocation
from reltui.analyses.study.commands import item_for, moved, parse_command, path_of, says_the_same
from reltui.analyses.study.editing import EMPTY, StudyText
from reltui.analyses.study.file import Item, Study, folder_of, parse_study, read_study
from reltui.analyses.study.running import Outcome, run_item
from reltui.core.errors import InputError
from reltui.core.progress import Progress, portion
from reltui.report.writers.files import save
from reltui.tui.document.store import file_stamp


class OpenStudy:
    """A file that does not exist is written at the first change."""

    def __init__(self, path: str) -> None:
        self.path = os.path.expanduser(path)
        self.name, self.folder = os.path.basename(path), folder_of(path)
        self.study, self._text = Study(), EMPTY
        # The place of the analysis that the study's screen is on.
        self.chosen = 0
        # The analysis that was opened last, and may be updated: its command's name, its item and its place.
        self.opened: tuple[str, Item, int] | None = None
        self._undo: list[str] = []
        self._redo: list[str] = []
        # By an item without its note: the stamp of its file, and its outcome.
        self._outcomes: dict[Item, tuple[object, Outcome]] = {}
        self.read_again()

    def read_again(self) -> None:
        if os.path.lexists(self.path):
            self.study, text = read_study(self.path)
            if text != self._text:
                # Undo would take away what another program wrote.
                self._text, self._undo, self._redo = text, [], []

    def _write(self, text: str) -> None:
        study = parse_study(text)
        try:
            save(Path(self.path), text.encode())
        except UnicodeEncodeError:
            raise InputError("a study is UTF-8 text, and a name or a value here is not") from None
        self.study, self._text = study, text

    def change(self, edit: Callable[[StudyText], None]) -> None:
        """The edit finds an analysis by its place, so it is refused if another program has changed the analyses."""
        before = self.study.items
        self.read_again()
        if self.study.items != before:
            raise InputError(f"{self.name} was changed by another program, and has been read again. Try once more")
        old, text = self._text, StudyText(self._text)
        edit(text)
        if str(text) != old:
            self._write(str(text))
            self._undo, self._redo = [*self._undo, old], []

    def step(self, back: bool) -> bool:
        """Undo or redo; False if there is nothing to."""
        self.read_again()
        source, target = (self._undo, self._redo) if back else (self._redo, self._undo)
        if not source:
            return False
        now = self._text
        self._write(source[-1])
        source.pop()
        target.append(now)
        return True

    def place_of(self, item: Item, likely: int = -1) -> int | None:
        """Where an analysis is now, whatever its note has become."""
        places = [index for index, one in enumerate(self.study.items) if _bare(one) == _bare(item)]
        return likely if likely in places else next(iter(places), None)

    def find(self, invocation: Invocation) -> int | None:
        """The place of an analysis that has these very inputs."""
        item = item_for(invocation, self.folder)
        return next(
            (index for index, one in enumerate(self.study.items) if says_the_same(one, item, self.folder)), None
        )

    def put(self, invocation: Invocation, note: str = "", index: int | None = None) -> int:
        """Put an analysis at the end, or in the place of another, whose own note stays. Its place is returned."""
        strict = index is not None and parse_command(self.study.items[index]).strict
        item = item_for(invocation, self.folder, strict)
        # What could not be run is not put in.
        path_of(parse_command(item), self.folder)
        if index is None:
            self.change(lambda text: text.append(item._replace(note=note)))
            return len(self.study.items) - 1
        note = self.study.items[index].note or note
        self.change(lambda text: text.set(index, command=item.command, data=item.data, note=note))
        return index

    def save_as(self, path: Path) -> None:
        """Its paths are written anew, so that they lead to the same files from there."""
        self.read_again()
        text = StudyText(self._text)
        for index, item in enumerate(self.study.items):
            text.set(index, command=moved(item, self.folder, folder_of(str(path))))
        save(path, str(text).encode(errors="replace"))

    def outcome(self, item: Item) -> Outcome | None:
        return self._outcomes.get(_bare(item), (None, None))[1]

    def run(self, items: tuple[Item, ...], progress: Progress) -> list[Outcome]:
        """From any thread. An analysis runs only if it is new, or its file has changed."""
        outcomes = []
        for index, item in enumerate(map(_bare, items)):
            stamp = None
            with suppress(InputError):
                stamp = file_stamp(path_of(parse_command(item), self.folder))
            known, outcome = self._outcomes.get(item, (None, None))
            if outcome is None or outcome.error or known != stamp:
                self._outcomes.pop(item, None)
                outcome = run_item(item, self.folder, portion(progress, index, len(items)))
                # If it failed because it was cancelled, this raises again.
                progress((index + 1) / len(items))
                self._outcomes[item] = stamp, outcome
            outcomes.append(outcome)
        return outcomes


def _bare(item: Item) -> Item:
    return item._replace(note="")
