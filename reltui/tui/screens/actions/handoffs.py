"""Carrying out the hand-offs: sending this screen's result on, or fetching other screens' results to it."""

import os
from collections.abc import Callable, Sequence
from functools import partial

from reltui.analyses.declaration.analysis import ProgressCallback
from reltui.analyses.handoffs.results import plain_law
from reltui.analyses.handoffs.table import CHOICES_OF_HANDOFF, HANDOFFS, parts_of
from reltui.analyses.handoffs.transfer import HandOff, Part, Source
from reltui.analyses.registry import find_tab
from reltui.core.errors import InputError
from reltui.core.life.compare.modes import ModeFits
from reltui.report.model.report import Report
from reltui.report.writers.terminal.lines import capitalised
from reltui.tui.screens.base import Shell
from reltui.tui.screens.dialogs import Choice, Dialog, Notice
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.widgets.lines import Actions

_WHOLE_UNIT = "For the whole unit, with all its modes, set Modes to none on the fit's screen."


def handoff_actions(screen: DocumentScreen) -> Actions:
    return {
        name: partial(_start, screen, HANDOFFS[name]) if name in HANDOFFS else partial(_ask_where, screen, name)
        for name in screen.tab.handoffs
    }


def _ask_where(screen: DocumentScreen, action: str) -> None:
    choices = [
        Choice(find_tab(one.receiver)[1].title, partial(_start, screen, one), one.purpose)
        for one in CHOICES_OF_HANDOFF[action]
    ]
    screen.shell.show(Dialog("Where to?", choices))


def _start(screen: DocumentScreen, handoff: HandOff) -> None:
    if handoff.question:
        _ask_for_source(screen, handoff)
    elif handoff.sources:
        _fetch(screen, handoff, handoff.sources)
    elif handoff.shares_data:
        _share(screen, handoff)
    else:
        screen.with_report(partial(_send, screen, handoff))


def _with_one_part(shell: Shell, handoff: HandOff, report: Report, take: Callable[[Report], None]) -> None:
    """If the report has groups, modes or assets, ask which is meant."""

    def take_part(part: Part) -> None:
        take(part.of(report))

    if len(parts := parts_of(report, handoff)) < 2:
        return take_part(parts[0]) if parts else take(report)
    choices = [Choice(capitalised(part.name), partial(take_part, part), part.about) for part in parts]
    of_modes = any(isinstance(subject, ModeFits) for subject in report.subjects)
    return shell.show(Dialog("Which do you want to take?", choices, _WHOLE_UNIT * of_modes))


def _send(screen: DocumentScreen, handoff: HandOff, report: Report) -> None:
    def send(one: Report) -> None:
        document = screen.shell.documents[handoff.receiver or plain_law(one, "a law screen").name]
        transfer = handoff.convert_all([(screen.inputs, one)], document.inputs)
        document.replace(transfer.inputs)
        _go_to(screen, document.name, transfer.message, transfer.focus)

    _with_one_part(screen.shell, handoff, report, send)


def _share(screen: DocumentScreen, handoff: HandOff) -> None:
    """The data go even if this screen cannot read them. A screen that has them already keeps its fields."""
    document = screen.shell.documents[handoff.receiver]

    def with_fields(report: Report) -> None:
        transfer = handoff.convert(report, document.inputs)
        document.take_data_of(screen.document, same=False, values=transfer.inputs.values)
        _go_to(screen, document.name, transfer.message, transfer.focus)

    same = screen.shell.documents.share_data(document, screen.document) and not document.inputs.marked
    if same or (screen.error and screen.inputs.table):
        document.take_data_of(screen.document, same)
        _go_to(screen, document.name, "The data are here.")
    else:
        screen.with_report(with_fields)


def _go_to(screen: DocumentScreen, command: str, message: str, focus: str = "") -> None:
    shell = screen.shell
    back = partial(shell.open_tab, screen.entry, screen.tab, back_to=screen.back_to)
    shell.open_tab(*find_tab(command), focus=focus, back_to=back)
    _announce(shell, f"{message} {shell.key_for('back')} goes back.")


def _announce(shell: Shell, message: str) -> None:
    shell.say(f"{message} {shell.key_for('undo')} undoes it.")


def _ask_for_source(screen: DocumentScreen, handoff: HandOff) -> None:
    """The user's own data are offered before an example."""
    documents, choices = screen.shell.documents, []
    for source in handoff.sources:
        documents.catch_up(documents[source.command])
    for source in sorted(handoff.sources, key=lambda source: bool(documents[source.command].inputs.example)):
        inputs = documents[source.command].inputs
        data = "an example" if inputs.example else os.path.basename(inputs.path) or "your table"
        label = f"The {source.figure}, from {find_tab(source.command)[0].title}"
        choices.append(Choice(label, partial(_fetch, screen, handoff, [source]), data))
    screen.shell.show(Dialog(handoff.question, choices))


def _fetch(screen: DocumentScreen, handoff: HandOff, sources: Sequence[Source]) -> None:
    """Beside a source that has the user's own data, one that still has an example is left out."""
    shell, documents = screen.shell, [screen.shell.documents[source.command] for source in sources]
    documents = [document for document in documents if not document.inputs.example] or documents
    tabs = [find_tab(document.name)[1] for document in documents]
    evaluations = [document.evaluation(tab, quick=True) for document, tab in zip(documents, tabs, strict=True)]

    def work(on_progress: ProgressCallback) -> list[Report]:
        reports = []
        for tab, evaluate in zip(tabs, evaluations, strict=True):
            try:
                reports.append(evaluate(on_progress))
            except InputError as error:
                raise InputError(f"mend the {tab.title} tab first: {error}") from None
        return reports

    def take(others: Sequence[Report], first: Report) -> None:
        results = list(zip([document.inputs for document in documents], [first, *others], strict=True))
        transfer = handoff.convert_all(results, screen.inputs)
        screen.replace_inputs(transfer.inputs)
        _announce(shell, transfer.message)
        if caution := handoff.caution(first):
            shell.show(Notice("Before you rely on it", f"{transfer.message}\n\n{caution}"))

    screen.read(
        work, lambda reports: _with_one_part(shell, handoff, reports[0], partial(take, reports[1:])), shell.explain
    )
