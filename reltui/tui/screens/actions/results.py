"""Taking results away: to a file or to the clipboard."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from reltui.analyses.declaration.command_line import MOST_CHARACTERS, as_on_screen, command_line
from reltui.core.errors import InputError
from reltui.reading.table.table import Table
from reltui.report.model.chart import Graph
from reltui.report.model.report import Report
from reltui.report.model.writeup import Section, Writeup
from reltui.report.writers import files
from reltui.report.writers.formats import BY_ENDING, FORMATS
from reltui.report.writers.terminal.text import to_text
from reltui.tui.screens.base import Shell
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.screens.file_dialogs import Byline, SaveDialog
from reltui.tui.widgets.lines import Actions

# A study, or a report on more rows than this, is saved off the screen's thread.
_LONG = 2000
# The title and author that each report was given, so that they are there when it is saved in another format.
_BYLINES: WeakKeyDictionary[Shell, dict[tuple[str, str, str], Byline]] = WeakKeyDictionary()


def result_actions(screen: DocumentScreen, in_view: Callable[[], Sequence[Graph]]) -> Actions:
    """Each waits for the result of the current inputs."""
    needing: dict[str, Callable[[Report], None]] = {
        "save": lambda report: _save(screen, report, in_view()),
        "copy_results": partial(_copy_results, screen),
        "copy_command": partial(_copy_command, screen),
    }
    return {name: partial(screen.with_report, action) for name, action in needing.items()}


def _save(screen: DocumentScreen, report: Report, graphs: Sequence[Graph]) -> None:
    command = ""
    with suppress(InputError):
        command = as_on_screen(screen.analysis, screen.document.inputs_for(screen.tab), report).command
    remark = f" {screen.shell.key_for('add_to_study')} keeps the analysis in a study, to open again."
    if screen.analysis.reads_file:
        remark += f" The data themselves are saved with {screen.shell.key_for('save_data')}."
    writeup = Writeup([Section(report, command)])
    ask_to_save(screen.shell, writeup, report.analysis, graphs, remark)


def ask_to_save(shell: Shell, writeup: Writeup, name: str, graphs: Sequence[Graph] = (), remark: str = "") -> None:
    """`name` is the one to suggest, without its extension. `graphs` are those that a picture shows."""
    long = writeup.is_study or any(
        isinstance(one.source, Table) and len(one.source) >= _LONG for one in writeup.reports
    )
    bylines = _BYLINES.setdefault(shell, {})
    commands = "\n".join(section.command or name for section in writeup.sections)
    author = writeup.author or next((one.author for one in reversed(bylines.values()) if one.author), "")
    byline = bylines.setdefault((commands, writeup.heading, writeup.author), Byline(writeup.title, author))

    def write(path: Path) -> bool:
        kind, signed = files.format_of(path), writeup._replace(title=byline.title, author=byline.author)

        def save() -> None:
            files.save(path, files.render(signed, kind, graphs=graphs))

        if BY_ENDING[f".{kind}"].draws or not long:
            save()
            return False
        shell.saver.start(save, lambda: shell.say(f"Saved {path}"), shell.explain)
        return True

    kinds = {kind.ending: kind.meaning for kind in FORMATS if kind.available()}
    dialog = SaveDialog("Save the results", f"{name}.md", kinds, write, byline)
    if missing := [kind.ending for kind in FORMATS if not kind.available()]:
        dialog.message += f" The manual says what to install for {', '.join(missing)}."
    dialog.message += remark
    shell.show(dialog)


def _copy_results(screen: DocumentScreen, report: Report) -> None:
    screen.shell.copy_to_clipboard(to_text(report, screen.shell.glyphs)[:MOST_CHARACTERS])
    screen.say("Sent the results to the clipboard, if this terminal allows that (OSC 52).")


def _copy_command(screen: DocumentScreen, report: Report) -> None:
    command = command_line(screen.analysis, screen.document.inputs_for(screen.tab), report)
    screen.shell.copy_to_clipboard(command.encode(errors="replace").decode())
    first, more, _ = command.partition("\n")
    screen.say(f"Copied, with the data as they are on screen: {first} …" if more else f"Copied: {first}")
