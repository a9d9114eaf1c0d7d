"""The study's screen: its analyses, and the results of the chosen one."""

import os
from collections.abc import Callable
from functools import partial
from glob import glob
from pathlib import Path

from textual import events
from textual.app import ComposeResult

from reltui.analyses.declaration.command_line import with_unit_set
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.registry import STUDY_ENDING, is_study
from reltui.analyses.study.commands import load, parse_command
from reltui.analyses.study.editing import StudyText
from reltui.analyses.study.file import Item
from reltui.analyses.study.running import Outcome, writeup_of
from reltui.core.errors import InputError
from reltui.report.writers.terminal.lines import Line, fitted, width_of, wrapped
from reltui.tui.document.open_study import OpenStudy
from reltui.tui.screens.actions.results import ask_to_save
from reltui.tui.screens.base import FullScreen, Shell
from reltui.tui.screens.dialogs import Choice, Dialog, ask
from reltui.tui.screens.file_dialogs import SaveDialog, ask_for_byline
from reltui.tui.screens.pickers import ask_for_file
from reltui.tui.screens.worker import Worker
from reltui.tui.widgets.bars import Header
from reltui.tui.widgets.lines import Actions, BlankContainer, ClickableLines, set_border
from reltui.tui.widgets.results import Results
from reltui.tui.widgets.views import Views

# From this height on, the chosen analysis's graphs are shown too.
_TALL = 36
_RESULTS_HEIGHT = 9
_INDENT = " " * 4


def offer_studies(shell: Shell) -> None:
    """For when no study is open."""
    choices = [Choice(name, partial(shell.open_study, name)) for name in sorted(glob(f"*{STUDY_ENDING}"))]
    message = (
        "A study keeps several analyses in one file, to open again and to save as one report. "
        f"To start one, press {shell.key_for('add_to_study')} on an analysis's screen."
    )
    shell.show(Dialog("No study is open", [*choices, Choice("Open a file…", partial(ask_for_file, shell))], message))


class _Analyses(ClickableLines, can_focus=True):
    def take_key(self, event: events.Key) -> bool:
        return False


class StudyScreen(FullScreen):
    manual_page = "studies"

    def __init__(self, study: OpenStudy) -> None:
        super().__init__([("enter", "accent"), (" Open  ", "")] if study.study.items else None)
        self.study, self.header = study, Header("Study")
        self.analyses = _Analyses(self._layout_analyses, margin=1, id="analyses", classes="pane")
        self.results, self.views = Results(), Views()
        self.worker = Worker(self, lambda share, chart: self._redraw(share))
        self.reader = Worker(self, lambda share, chart: self.say(f"Reading…  {self.shell.key_for('back')} cancels"))
        # For each line of the list, the analysis that it belongs to.
        self._owners: list[int] = []
        self._state: Line = []
        self.footer.ranks = {"save": 1, "open": 3} | dict.fromkeys(
            ("move_up", "move_down", "edit_command", "remove_analysis"), 9
        )
        self.footer.renamed = {"save": "Report", "open": "File"}

    @property
    def busy(self) -> bool:
        return self.worker.busy or self.reader.busy

    @property
    def _items(self) -> tuple[Item, ...]:
        return self.study.study.items

    def compose(self) -> ComposeResult:
        yield from (self.header, BlankContainer(self.analyses, self.results, self.views, id="panes"), self.footer)

    def on_mount(self) -> None:
        self.header.aside = self.study.name
        self.set_focus(self.analyses)
        self._run()

    def on_unmount(self) -> None:
        self.worker.cancel()
        self.reader.cancel()

    def on_resize(self) -> None:
        self._redraw()

    def _run(self, then: Callable[[list[Outcome]], None] = lambda outcomes: None) -> None:
        """Bring the results up to date with the study and its files."""
        study, items = self.study, self._items

        def done(outcomes: list[Outcome]) -> None:
            self._redraw()
            self.shell.attempt(partial(then, outcomes))

        self.worker.start(lambda report: study.run(items, lambda share: report(share, None)), done, self.shell.explain)
        self._redraw()

    def _redraw(self, share: float | None = None) -> None:
        study, back, again = self.study, self.shell.key_for("back"), self.shell.key_for("again")
        study.chosen = max(min(study.chosen, len(self._items) - 1), 0)
        if share is not None:
            self._state = [(f"Running… {share:.0%}  {back} cancels", "warning")]
        elif not self.worker.busy:
            self._state = [] if all(map(study.outcome, self._items)) else [(f"Cancelled: {again} goes on", "warning")]
        outcome = study.outcome(self._items[study.chosen]) if self._items else None
        report, tall = outcome.report if outcome else None, self.size.height >= _TALL
        self.results.display, self.views.display = bool(self._items), bool(self._items) and tall
        self.analyses.styles.height = (
            min(3 * len(self._items) + 3, self.size.height // 3) if self.views.display else "1fr"
        )
        self.results.styles.height, self.views.styles.height = min(_RESULTS_HEIGHT, self.size.height // 2), "1fr"
        self.results.present(report)
        self.views.present(report if tall else None)
        self.analyses.show()
        if lines := [line for line, owner in enumerate(self._owners) if owner == study.chosen]:
            self.analyses.reveal(lines[-1])
            self.analyses.reveal(lines[0])

    def _layout_analyses(self, width: int, height: int) -> list[Line]:
        study, say, key_for = self.study.study, self.shell.glyphs.say, self.shell.key_for
        author = [(f", by {study.author}", "")] if study.author else []
        set_border(self.analyses, [(study.title or "No title yet", "strong"), *author], self._state or self._hints())
        self._owners, lines = [], []
        for index, item in enumerate(study.items):
            lines += self._lines_of(index, item, width)
            self._owners += [index] * (len(lines) - len(self._owners))
        empty = f"This study has no analysis yet. On an analysis's screen, {key_for('add_to_study')} adds it."
        return lines or wrapped(say(empty), width)

    def _hints(self) -> Line:
        """The keys for which a narrow footer has no room."""
        key_for, line = self.shell.key_for, Line()
        for keys, word in [
            (f"{key_for('move_up')}/{key_for('move_down')}", "Move up or down"),
            (key_for("edit_command"), "Edit the command"),
            (key_for("remove_analysis"), "Remove"),
        ]:
            line += [(f" {keys}", "accent"), (f" {word} ", "")]
        return line if self._items else []

    def _lines_of(self, index: int, item: Item, width: int) -> list[Line]:
        """The chosen analysis is shown in full. The others have a line for each part."""
        say, outcome, chosen = self.shell.glyphs.say, self.study.outcome(item), index == self.study.chosen
        name = f"{index + 1:>2}  {outcome.report.title}: " if outcome and outcome.report else f"{index + 1:>2}  "
        verdict, role = "…", "muted"
        if outcome:
            verdict, role = (outcome.report.verdict, "accent") if outcome.report else ("Failed", "error")
        name = say(name)
        verdict = fitted(say(verdict), max(width - width_of(name), 1))
        lines: list[Line] = [[(name + verdict, "chosen")] if chosen else [(name, "strong"), (verdict, role)]]
        parts = [(item.command, "muted"), (item.note, "")]
        if outcome and (problem := outcome.cause or outcome.caution):
            parts.append((f"! {problem}", "error" if outcome.error else "warning"))
        for text, role in parts:
            if text and chosen:
                lines += wrapped(say(text[:2000]), width, role, _INDENT, _INDENT)
            elif text:
                lines.append([(fitted(_INDENT + say(text[:2000]), width), role)])
        return lines

    def actions(self) -> Actions:
        actions: Actions = {"back": self._back, "again": self._again, "set_title": self._ask_for_title}
        actions |= {"undo": partial(self._step, True), "redo": partial(self._step, False)}
        actions |= {"copy_study": self._ask_for_name, "new_study": self._start_another}
        actions["open"] = partial(ask_for_file, self.shell)
        if self.views.display:
            actions |= {name: self.views.actions()[name] for name in ("next_view", "previous_view")}
        if self._items:
            actions |= {"save": self._save_report, "remove_analysis": self._remove}
            actions["write_note"] = partial(
                self._ask_for, "note", "A note", "It goes into the report, with this analysis."
            )
            actions["edit_command"] = partial(
                self._ask_for, "command", "The command", "Paths start from the study's folder."
            )
            actions |= {"move_up": partial(self._move, -1), "move_down": partial(self._move, 1)}
        return actions

    def take_key(self, event: events.Key) -> bool:
        chosen, last = self.study.chosen, len(self._items) - 1
        moves = {
            "up": chosen - 1,
            "down": chosen + 1,
            "pageup": chosen - 4,
            "pagedown": chosen + 4,
            "home": 0,
            "end": last,
        }
        if event.key in moves:
            self.study.chosen = moves[event.key]
            self._redraw()
        elif event.key in ("tab", "shift+tab"):
            self.move_focus([one for one in (self.analyses, self.results, self.views) if one.display], event.key)
        elif event.key == "enter" and self._items:
            self._open()
        return True

    def on_clickable_lines_clicked(self, message: ClickableLines.Clicked) -> None:
        if message.line < len(self._owners):
            self.study.chosen = self._owners[message.line]
            self._redraw()

    def _back(self) -> None:
        if not (self.worker.slow or self.reader.slow):
            return self.shell.close()
        self.worker.cancel()
        self.reader.cancel()
        return self._redraw()

    def _open(self) -> None:
        shell, study, index, item = self.shell, self.study, self.study.chosen, self._items[self.study.chosen]

        def work(on_progress: object) -> tuple[str, Inputs]:
            command = parse_command(item)
            inputs, outcome = load(command, study.folder), study.outcome(item)
            if outcome and outcome.report:
                inputs = with_unit_set(command.analysis, inputs, outcome.report)
            return command.analysis.name, inputs

        def done(found: tuple[str, Inputs]) -> None:
            name, inputs = found
            shell.open_inputs(name, inputs, back_to=shell.show_study)
            # The study says how its file is read. A reading that is remembered from another file must not replace that.
            shell.documents[name].unchecked = False
            study.opened = name, item, index
            shell.say(f"Analysis {index + 1} of the study. After a change, {shell.key_for('add_to_study')} updates it.")

        def failed(error: Exception) -> None:
            if not isinstance(error, InputError):
                return shell.explain(error)
            edit = shell.key_for("edit_command")
            return shell.say(f"It cannot be opened: {str(error).rstrip('.')}. Press {edit} to edit it.", "warning")

        self.reader.start(work, done, failed)

    def _change(self, edit: Callable[[StudyText], None]) -> None:
        try:
            self.study.change(edit)
        finally:
            self._run()

    def _again(self) -> None:
        self.study.read_again()
        self._run()

    def _step(self, back: bool) -> None:
        if not self.study.step(back):
            self.say(f"There is nothing to {'undo' if back else 'redo'}.")
        self._run()

    def _move(self, steps: int) -> None:
        index = self.study.chosen
        if 0 <= index + steps < len(self._items):
            self._change(lambda text: text.swap(index, index + steps))
            self.study.chosen = index + steps
            self._redraw()

    def _remove(self) -> None:
        index = self.study.chosen
        self._change(lambda text: text.remove(index))
        self.say(f"Removed analysis {index + 1}, with its note and comments. {self.shell.key_for('undo')} undoes it.")

    def _ask_for(self, key: str, title: str, message: str) -> None:
        """Edit one text of the chosen analysis."""
        index, item = self.study.chosen, self._items[self.study.chosen]
        if "\n" in getattr(item, key).strip():
            raise InputError(
                f"this {key} has several lines: edit it in {self.study.path}, then press {self.shell.key_for('again')}"
            )

        def take(typed: str) -> None:
            if key == "command":
                parse_command(item._replace(command=typed))
            if (place := self.study.place_of(item, index)) is None:
                raise InputError("this analysis is no longer in the study")
            self._change(lambda text: text.set(place, **{key: typed}))

        ask(self.shell, title, message, getattr(item, key).strip(), take)

    def _ask_for_title(self) -> None:
        def take(title: str, author: str) -> None:
            self._change(lambda text: text.set(None, title=title, author=author))

        ask_for_byline(self.shell, self.study.study.title, self.study.study.author, take)

    def _save_report(self) -> None:
        self.study.read_again()
        study = self.study.study

        def offer(outcomes: list[Outcome]) -> None:
            failed = sum(outcome.error is not None for outcome in outcomes)
            remarks = [f"{failed} of the {len(outcomes)} analyses failed, and the report says so."] * bool(failed)
            remarks += dict.fromkeys(outcome.caution for outcome in outcomes if outcome.caution)
            remarks.append(f"The study's own title and author are set with {self.shell.key_for('set_title')}.")
            name = os.path.splitext(self.study.name)[0]
            ask_to_save(self.shell, writeup_of(study, outcomes), name, remark="".join(f" {one}" for one in remarks))

        self._run(offer)

    def _ask_for_name(self) -> None:
        def write(path: Path) -> None:
            if not is_study(str(path)):
                raise InputError(f"a study's name ends in {STUDY_ENDING}")
            self.study.save_as(path)
            self.shell.study = self.study = OpenStudy(str(path))
            self.header.aside = self.study.name
            self.header.show()
            self._run()

        kinds = {STUDY_ENDING: "The study, with paths that lead to the same files"}
        self.shell.show(SaveDialog("Save the study under another name", self.study.name, kinds, write))

    def _start_another(self) -> None:
        self.shell.study = None
        self.shell.close()
        key = self.shell.key_for("add_to_study")
        self.shell.say(f"{self.study.name} is saved. {key} on an analysis's screen starts another study.")
