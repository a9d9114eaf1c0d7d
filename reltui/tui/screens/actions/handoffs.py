"""Carrying out the hand-offs: sending this screen's result on, or fetching other screens' results to it."""

import os
from collections.abc import Sequence
from functools import partial

from reltui.analyses.declaration.analysis import ProgressCallback
from reltui.analyses.handoffs import HANDOFFS, HandOff, Source, Transfer, plain_law
from reltui.analyses.registry import find_tab
from reltui.core.errors import InputError
from reltui.report.model.report import Report
from reltui.tui.screens.base import Shell
from reltui.tui.screens.dialogs import Choice, Dialog, Notice
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.widgets.lines import Actions


def handoff_actions(screen: DocumentScreen) -> Actions:
    return {name: partial(_start, screen, HANDOFFS[name]) for name in screen.tab.handoffs}


def _start(screen: DocumentScreen, handoff: HandOff) -> None:
    if handoff.question:
        _ask_for_source(screen, handoff)
    elif handoff.sources:
        _fetch(screen, handoff, handoff.sources)
    else:
        screen.with_report(partial(_send, screen, handoff))


def _send(screen: DocumentScreen, handoff: HandOff, report: Report) -> None:
    shell, from_examples = screen.shell, ["result that was taken"] if screen.inputs.example else []
    document = shell.documents[handoff.receiver or plain_law(report, "a law screen").name]
    transfer = handoff.convert(report, document.inputs)
    document.replace(transfer.inputs)
    shell.open_tab(*find_tab(document.name), focus=transfer.focus)
    _announce(shell, transfer.message, from_examples)


def _announce(shell: Shell, message: str, from_examples: Sequence[str]) -> None:
    """The receiving screen has no other sign that a figure came from an example."""
    sentences = [message, *(f"The {figure} is from an example." for figure in from_examples)]
    undo = f"{shell.key_for('undo')} undoes it."
    shell.say(" ".join([*sentences, undo]), "warning" if from_examples else "accent")


def _ask_for_source(screen: DocumentScreen, handoff: HandOff) -> None:
    """The user's own data are offered before an example."""
    documents, choices = screen.shell.documents, []
    for source in sorted(handoff.sources, key=lambda source: bool(documents[source.command].inputs.example)):
        inputs = documents[source.command].inputs
        data = "an example" if inputs.example else os.path.basename(inputs.path) or "your table"
        label = f"The {source.figure}, from {find_tab(source.command)[0].title}"
        choices.append(Choice(label, partial(_fetch, screen, handoff, [source]), data))
    screen.shell.show(Dialog(handoff.question, choices))


def _fetch(screen: DocumentScreen, handoff: HandOff, sources: Sequence[Source]) -> None:
    """Beside a source that has the user's own data, one that still has an example is left out."""
    shell, into = screen.shell, screen.inputs
    sources = [source for source in sources if not shell.documents[source.command].inputs.example] or sources
    tabs = [find_tab(source.command)[1] for source in sources]
    evaluations = [shell.documents[tab.command].evaluation(tab, quick=True) for tab in tabs]
    from_examples = [source.figure for source in sources if shell.documents[source.command].inputs.example]

    def work(on_progress: ProgressCallback) -> tuple[Transfer, str]:
        reports = []
        for tab, evaluate in zip(tabs, evaluations, strict=True):
            try:
                reports.append(evaluate(on_progress))
            except InputError as error:
                raise InputError(f"mend the {tab.title} tab first: {error}") from None
        return handoff.convert_all(reports, into), handoff.caution(reports[0])

    def take(found: tuple[Transfer, str]) -> None:
        transfer, caution = found
        screen.replace_inputs(transfer.inputs)
        _announce(shell, transfer.message, from_examples)
        if caution:
            shell.show(Notice("Before you rely on it", f"{transfer.message}\n\n{caution}"))

    screen.read(work, take, shell.explain)
