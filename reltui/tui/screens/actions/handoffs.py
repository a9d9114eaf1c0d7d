"""Carrying out the hand-offs: sending this screen's result on, or fetching other screens' results to it."""

import os
from collections.abc import Sequence
from functools import partial

from reltui.analyses.declaration.analysis import Watch
from reltui.analyses.handoffs import HANDOFFS, HandOff, Source, Transfer, plain_law
from reltui.analyses.registry import find_tab
from reltui.core.errors import InputError
from reltui.report.model.report import Report
from reltui.tui.screens.base import Shell
from reltui.tui.screens.dialogs import Choice, Dialog, Notice
from reltui.tui.screens.document_screen import Bench
from reltui.tui.widgets.lines import Actions


def handoff_actions(bench: Bench) -> Actions:
    return {name: partial(_start, bench, HANDOFFS[name]) for name in bench.tab.handoffs}


def _start(bench: Bench, handoff: HandOff) -> None:
    if handoff.question:
        _ask_for_source(bench, handoff)
    elif handoff.sources:
        _fetch(bench, handoff, handoff.sources)
    else:
        bench.with_report(partial(_send, bench, handoff))


def _send(bench: Bench, handoff: HandOff, report: Report) -> None:
    shell, from_examples = bench.shell, ["result"] if bench.inputs.example else []
    document = shell.desk[handoff.receiver or plain_law(report, "a law screen").name]
    transfer = handoff.convert(report, document.inputs)
    document.replace(transfer.inputs)
    shell.open_tab(*find_tab(document.name), focus=transfer.focus)
    _announce(shell, transfer.said, from_examples)


def _announce(shell: Shell, message: str, from_examples: Sequence[str]) -> None:
    """The receiving screen has no other sign that a figure came from an example."""
    sentences = [message, *(f"The {figure} is from an example." for figure in from_examples)]
    undo = f"{shell.key_for('undo')} undoes it."
    shell.say(" ".join([*sentences, undo]), "warning" if from_examples else "accent")


def _ask_for_source(bench: Bench, handoff: HandOff) -> None:
    """The user's own data are offered before an example."""
    desk, choices = bench.shell.desk, []
    for source in sorted(handoff.sources, key=lambda source: bool(desk[source.command].inputs.example)):
        inputs = desk[source.command].inputs
        data = "an example" if inputs.example else os.path.basename(inputs.path) or "your table"
        label = f"The {source.figure}, from {find_tab(source.command)[0].title}"
        choices.append(Choice(label, partial(_fetch, bench, handoff, [source]), data))
    bench.shell.show(Dialog(handoff.question, choices))


def _fetch(bench: Bench, handoff: HandOff, sources: Sequence[Source]) -> None:
    shell, into = bench.shell, bench.inputs
    tabs = [find_tab(source.command)[1] for source in sources]
    evaluations = [shell.desk[tab.command].evaluation(tab, quick=True) for tab in tabs]
    from_examples = [source.figure for source in sources if shell.desk[source.command].inputs.example]

    def work(watch: Watch) -> tuple[Transfer, str]:
        reports = []
        for tab, evaluate in zip(tabs, evaluations, strict=True):
            try:
                reports.append(evaluate(watch))
            except InputError as error:
                raise InputError(f"mend the {tab.title} tab first: {error}") from None
        return handoff.convert_all(reports, into), handoff.caution(reports[0])

    def take(found: tuple[Transfer, str]) -> None:
        transfer, caution = found
        bench.replace_inputs(transfer.inputs)
        _announce(shell, transfer.said, from_examples)
        if caution:
            shell.show(Notice("The rate is not constant", f"{transfer.said}\n\n{caution}"))

    bench.read(work, take, shell.explain)
