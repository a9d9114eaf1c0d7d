"""The app's own lists: actions, examples, themes, and the screen for a file."""

import traceback
from functools import partial

from reltui.analyses import analysis
from reltui.analyses.registry import ENTRIES, TABS, find_tab, is_study
from reltui.reading.examples import Example, examples
from reltui.reading.files.source import read_bytes, source_name
from reltui.reading.options import ReadOptions
from reltui.reading.recognise import recognise
from reltui.report.writers.terminal.lines import capitalised
from reltui.tui.document.data_sets import is_file_of
from reltui.tui.document.document import Document
from reltui.tui.keys import ACTIONS, shown_key
from reltui.tui.screens.actions.editing import described
from reltui.tui.screens.base import FullScreen, OpenedFile, Shell
from reltui.tui.screens.dialogs import Choice, Dialog, Notice
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.screens.file_dialogs import OpenDialog, recover_from_opening


def palette(app: Shell) -> None:
    offered = app.offered()
    choices = [
        Choice(action.title, partial(app.perform, name), ", ".join(map(shown_key, app.keymap[name])))
        for name, action in ACTIONS.items()
        if name in offered and name != "palette"
    ]
    for entry, tab in TABS:
        title = tab.title if len(entry.tabs) == 1 else f"{entry.title}: {tab.title}"
        choices.append(Choice(f"Go to {title}", partial(app.open_tab, entry, tab)))
    choices += [Choice(f"Go to {entry.title}", partial(app.open_entry, entry)) for entry in ENTRIES if not entry.tabs]
    app.show(Dialog("Every action", choices))


def pick_example(app: Shell, here: FullScreen) -> None:
    """Any example can be picked anywhere; this screen's come first, after the user's own data."""
    command = here.command

    def take(example: Example) -> None:
        app.documents[example.command].replace(analysis(example.command).example(example))
        if isinstance(here, DocumentScreen) and example.command == command:
            app.open_tab(here.entry, here.tab)
        else:
            app.open_tab(*find_tab(example.command))
        app.say(f"{example.title} ({example.credit})")

    listed = sorted(examples().values(), key=lambda example: example.command != command)
    choices = [Choice(one.title, partial(take, one), find_tab(one.command)[0].title) for one in listed]
    app.show(Dialog("Examples", [*_own_data(app, here), *choices]))


def _own_data(app: Shell, here: FullScreen) -> list[Choice]:
    """The user's data sets that this screen does not have."""
    if not isinstance(here, DocumentScreen) or not here.analysis.table:
        return []

    def take(source: Document) -> None:
        here.document.take_data_of(source, same=False)
        app.open_tab(here.entry, here.tab, back_to=here.back_to)

    return [
        Choice(f"Your data: {described(one.inputs)}", partial(take, one), find_tab(one.name)[1].title)
        for one in app.documents.with_own_data()
        if one is not here.document and not app.documents.share_data(one, here.document)
    ]


def pick_theme(app: Shell) -> None:
    choices = [Choice(name, partial(app.choose_theme, name), theme.description) for name, theme in app.themes.items()]
    message = "NO_COLOR is set, so the theme will show only once it is not." if app.colourless else ""
    app.show(Dialog("Theme", choices, message, index=list(app.themes).index(app.colours.name)))


def ask_for_file(app: Shell) -> None:
    app.show(OpenDialog(partial(open_file, app)))


def open_file(app: Shell, path: str, content: bytes | None = None, options: ReadOptions | None = None) -> None:
    """Open the screen that fits a file, and ask if more than one does."""
    if is_study(path):
        return app.open_study(path)
    if not options and (held := [one for one in app.documents.with_own_data() if is_file_of(one.inputs, path)]):
        app.open_tab(*find_tab(held[0].name))
        return app.say(f"The file is as you left it. To start afresh, open it again here with {app.key_for('open')}.")
    options = options or ReadOptions()

    def work(on_progress: object) -> tuple[bytes, list[str]]:
        data = read_bytes(path) if content is None else content
        return data, recognise(data, source_name(path), options)

    def take(command: str, data: bytes) -> None:
        app.open_tab(*find_tab(command), file=OpenedFile(path, data, options))

    def done(found: tuple[bytes, list[str]]) -> None:
        data, commands = found
        app.say("")
        if len(commands) == 1:
            return take(commands[0], data)
        choices = [Choice(capitalised(analysis(name).summary), partial(take, name, data)) for name in commands]
        return app.show(Dialog("Which analysis?", choices, f"The columns of {source_name(path)} suit more than one."))

    def failed(error: Exception) -> None:
        app.say("")
        recover_from_opening(app, partial(open_file, app), path, content, options, error)

    return app.reader.start(work, done, failed)


def show_unexpected_error(app: Shell, error: Exception) -> None:
    """One short message. The details are the traceback, without the local variables that hold users' data."""
    details = Notice("Details", "".join(traceback.format_exception(error)[::-1]))
    choices = [Choice("Carry on"), Choice("Show the details", partial(app.show, details))]
    message = f"reltui met a {type(error).__name__} of its own. Your inputs are unharmed."
    app.show(Dialog("An unexpected error", choices, message))
