"""Adding a screen's analysis to the study."""

import os
from collections.abc import Callable
from functools import partial
from glob import glob

from reltui.analyses.declaration.command_line import Invocation, as_on_screen
from reltui.analyses.registry import STUDY_ENDING, is_study
from reltui.core.errors import InputError
from reltui.report.model.report import Report
from reltui.report.writers.terminal.lines import capitalised
from reltui.tui.document.open_study import OpenStudy
from reltui.tui.screens.base import Shell
from reltui.tui.screens.dialogs import Choice, Dialog, Prompt
from reltui.tui.screens.document_screen import DocumentScreen


def ask(
    shell: Shell,
    title: str,
    message: str,
    typed: str,
    take: Callable[[str], None],
    suggestions: list[str] | None = None,
) -> None:
    """Ask for a line of text. If it is refused, it comes back with the cause."""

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


def add_to_study(screen: DocumentScreen, report: Report) -> None:
    shell = screen.shell
    invocation = as_on_screen(screen.analysis, screen.document.inputs_for(screen.tab), report)
    if (study := shell.study) is None:
        return _ask_for_study(shell, invocation)
    study.read_again()
    opened = study.place_of(*study.opened[1:]) if study.opened and study.opened[0] == screen.command else None
    if (same := study.find(invocation)) is not None:
        return shell.say(f"This is in {study.name} already, as analysis {same + 1}. {_how_to_see(shell)}")
    if opened is None:
        return _put(shell, study, invocation)
    choices = [
        Choice(f"Update analysis {opened + 1}", partial(_put, shell, study, invocation, opened)),
        Choice("Add this as a new analysis", partial(_put, shell, study, invocation)),
    ]
    message = f"Analysis {opened + 1} of {study.name} is: {study.study.items[opened].command}"
    return shell.show(Dialog("Update it, or add another?", choices, message))


def _ask_for_study(shell: Shell, invocation: Invocation) -> None:
    def take(name: str) -> None:
        if not os.path.basename(name):
            raise InputError("give the study a name")
        study = OpenStudy(name if is_study(name) else name + STUDY_ENDING)
        _put(shell, study, invocation)
        shell.study = study

    message = f"A new name starts a study, and one that exists is added to. Paths start from {os.getcwd()}"
    ask(shell, "Add it to which study?", message, f"study{STUDY_ENDING}", take, sorted(glob(f"*{STUDY_ENDING}")))


def _put(shell: Shell, study: OpenStudy, invocation: Invocation, index: int | None = None) -> None:
    study.chosen = study.put(invocation, index)
    study.opened = None if index is None else (invocation.name, study.study.items[index], index)
    done = "Added as" if index is None else "Updated"
    shell.say(f"{done} analysis {study.chosen + 1} of {study.name}. {_how_to_see(shell)}")


def _how_to_see(shell: Shell) -> str:
    return f"{shell.key_for('study')} shows it."
