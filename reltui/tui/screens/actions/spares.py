"""Bringing a failure rate to the Spares tab."""

import os
from functools import partial

from reltui.analyses.declaration.analysis import Watch
from reltui.analyses.fleet.spares import to_spares
from reltui.analyses.handoffs import Handed
from reltui.analyses.registry import find_tab
from reltui.tui.screens.bench import Bench
from reltui.tui.screens.dialogs import Choice, Dialog, Notice

_SOURCES = {"mtbf": "The pooled MTBF, from Empirical", "fit": "The mean life, from Fit life data"}


def ask_for_rate(bench: Bench) -> None:
    """The user's own data are offered before an example."""
    choices = []
    for command in sorted(_SOURCES, key=lambda command: bool(bench.shell.desk[command].inputs.example)):
        inputs = bench.shell.desk[command].inputs
        data = "an example" if inputs.example else os.path.basename(inputs.path) or "your table"
        choices.append(Choice(_SOURCES[command], partial(_take_rate, bench, command), data))
    bench.shell.show(Dialog("Take the rate from", choices))


def _take_rate(bench: Bench, command: str) -> None:
    shell, source = bench.shell, bench.shell.desk[command]
    analysis, inputs, into = source.analysis, source.inputs, bench.inputs

    def work(watch: Watch) -> tuple[Handed, str]:
        return to_spares(analysis.evaluate(inputs, watch, quick=True), into)

    def take(found: tuple[Handed, str]) -> None:
        handed, caution = found
        bench.replace_inputs(handed.inputs)
        bench.say(f"{handed.said} {shell.key_for('undo')} undoes it.")
        if caution:
            shell.show(Notice("The rate is not constant", f"{handed.said}\n\n{caution}"))

    bench.read(work, take, lambda error: shell.explain(error, f"{find_tab(command)[1].title} gives no rate: "))
