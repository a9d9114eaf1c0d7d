"""Taking results away: to a file, to the clipboard, or to another analysis."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from reltui.analyses import handoffs
from reltui.analyses.declaration.analysis import Watch
from reltui.analyses.declaration.command_line import MOST_CHARACTERS, command_line
from reltui.analyses.registry import find_tab
from reltui.report.model.chart import Graph
from reltui.report.model.report import Report
from reltui.report.writers import files
from reltui.report.writers.formats import BY_ENDING, FORMATS
from reltui.report.writers.terminal.text import to_text
from reltui.tui.screens.actions.spares import ask_for_rate
from reltui.tui.screens.bench import Bench
from reltui.tui.screens.file_dialogs import SaveDialog
from reltui.tui.widgets.lines import Actions

# A report on more rows than this is saved off the screen's thread.
_LONG = 2000


def result_actions(bench: Bench, in_view: Callable[[], Sequence[Graph]]) -> Actions:
    """Each waits for the result of the current inputs."""
    needing: dict[str, Callable[[Report], None]] = {
        "save": lambda report: _save(bench, report, in_view()),
        "copy_results": partial(_copy_results, bench),
        "copy_command": partial(_copy_command, bench),
    }
    needing |= {name: partial(_hand_on, bench, name) for name in bench.tab.handoffs if name in handoffs.HANDOFFS}
    actions: Actions = {name: partial(bench.with_report, action) for name, action in needing.items()}
    if "from_tabs" in bench.tab.handoffs:
        actions["from_tabs"] = partial(_from_tabs, bench)
    if "take_rate" in bench.tab.handoffs:
        actions["take_rate"] = partial(ask_for_rate, bench)
    return actions


def _save(bench: Bench, report: Report, graphs: Sequence[Graph]) -> None:
    shell, long = bench.shell, len(bench.inputs.table or ()) >= _LONG

    def write(path: Path) -> bool:
        kind = files.format_of(path)

        def save() -> None:
            files.save(path, files.render(report, kind, graphs=graphs))

        if BY_ENDING[f".{kind}"].draws or not long:
            save()
            return False
        shell.writer.start(save, lambda: shell.say(f"Saved {path}"), shell.explain)
        return True

    kinds = {kind.ending: kind.meaning for kind in FORMATS if kind.available()}
    dialog = SaveDialog("Save the results", f"{report.analysis}.md", kinds, write)
    if missing := [kind.ending for kind in FORMATS if not kind.available()]:
        dialog.message += f" The manual says what to install for {', '.join(missing)}."
    if bench.analysis.reads_file:
        dialog.message += f" The data themselves are saved with {shell.key_for('save_data')}."
    shell.show(dialog)


def _copy_results(bench: Bench, report: Report) -> None:
    bench.shell.copy_to_clipboard(to_text(report, bench.shell.glyphs)[:MOST_CHARACTERS])
    bench.say("Sent the results to the clipboard, if this terminal allows that (OSC 52).")


def _copy_command(bench: Bench, report: Report) -> None:
    command = command_line(bench.analysis, bench.own_inputs, report.unit.name, report)
    bench.shell.copy_to_clipboard(command.encode(errors="replace").decode())
    first, more, _ = command.partition("\n")
    bench.say(f"Copied, with the data as they are on screen: {first} …" if more else f"Copied: {first}")


def _hand_on(bench: Bench, name: str, report: Report) -> None:
    shell, (hand, command) = bench.shell, handoffs.HANDOFFS[name]
    document = shell.desk[command or handoffs.plain_law(report, "a law screen").name]
    handed = hand(report, document.inputs)
    document.replace(handed.inputs)
    shell.open_tab(*find_tab(document.name), focus=handed.focus)
    shell.say(f"{handed.said} {shell.key_for('undo')} undoes it.")


def _from_tabs(bench: Bench) -> None:
    sources = [
        (document.analysis, document.inputs) for document in (bench.shell.desk["mtbf"], bench.shell.desk["mttr"])
    ]

    def work(watch: Watch) -> list[Report]:
        return [analysis.evaluate(inputs, watch) for analysis, inputs in sources]

    def take(reports: list[Report]) -> None:
        inputs = replace(bench.inputs, unit=reports[0].unit.name)
        for report in reports:
            inputs = handoffs.to_availability(report, inputs).inputs
        bench.replace_inputs(inputs)
        bench.say(f"Took the pooled MTBF and the MTTR, both in {inputs.unit}.")

    bench.read(work, take, lambda error: bench.shell.explain(error, "Mend the MTBF or Repair time tab first: "))
