"""Adding a screen's analysis to the study."""

import os
from functools import partial
from glob import glob

from reltui.analyses.declaration.command_line import Invocation, as_on_screen
from reltui.analyses.registry import STUDY_ENDING, is_study
from reltui.core.errors import InputError
from reltui.report.model.report import Report
from reltui.tui.document.open_study import OpenStudy
from reltui.tui.document.readings import with_moving_date
from reltui.tui.screens.base import Shell
from reltui.tui.screens.dialogs import Choice, Dialog, ask
from reltui.tui.screens.document_screen import DocumentScreen


def add_to_study(screen: DocumentScreen, report: Report) -> None:
    shell, analysis, inputs = screen.shell, screen.analysis, screen.document.inputs_for(screen.tab)
    invocation = as_on_screen(analysis, with_moving_date(analysis, inputs), report, lasting=True)
    # A command cannot say where its numbers came from.
    origin = inputs.origin and f"Taken from {inputs.origin}."
    note = " ".join(filter(None, [origin, *inputs.cautions, analysis.lent_by_example(inputs)]))
    if (study := shell.study) is None:
        return _ask_for_study(shell, invocation, note)
    study.read_again()
    opened = study.place_of(*study.opened[1:]) if study.opened and study.opened[0] == screen.command else None
    if (same := study.find(invocation)) is not None:
        return shell.say(f"This is in {study.name} already, as analysis {same + 1}. {_how_to_see(shell)}")
    if opened is None:
        return _put(shell, study, invocation, note)
    choices = [
        Choice(f"Update analysis {opened + 1}", partial(_put, shell, study, invocation, note, opened)),
        Choice("Add this as a new analysis", partial(_put, shell, study, invocation, note)),
    ]
    message = f"Analysis {opened + 1} of {study.name} is: {study.study.items[opened].command}"
    return shell.show(Dialog("Update it, or add another?", choices, message))


def _ask_for_study(shell: Shell, invocation: Invocation, note: str) -> None:
    def take(name: str) -> None:
        if not os.path.basename(name):
            raise InputError("give the study a name")
        study = OpenStudy(name if is_study(name) else name + STUDY_ENDING)
        _put(shell, study, invocation, note)
        shell.study = study

    message = f"A new name starts a study, and one that exists is added to. Paths start from {os.getcwd()}"
    ask(shell, "Add it to which study?", message, f"study{STUDY_ENDING}", take, sorted(glob(f"*{STUDY_ENDING}")))


def _put(shell: Shell, study: OpenStudy, invocation: Invocation, note: str, index: int | None = None) -> None:
    study.chosen = study.put(invocation, note, index)
    study.opened = None if index is None else (invocation.name, study.study.items[index], index)
    done = "Added as" if index is None else "Updated"
    shell.say(f"{done} analysis {study.chosen + 1} of {study.name}. {_how_to_see(shell)}")


def _how_to_see(shell: Shell) -> str:
    return f"{shell.key_for('study')} shows it."
