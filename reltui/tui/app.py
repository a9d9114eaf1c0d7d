"""The app: it holds the theme, the keys and the saved inputs, and opens the screens."""

import asyncio
import os
import signal
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from textual import events
from textual.driver import Driver
from textual.filter import LineFilter

from reltui.analyses.registry import Entry, Tab, find_tab, is_study
from reltui.core.errors import InputError
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import capitalised
from reltui.tui.document.store import Store, state_folder
from reltui.tui.driver import app_driver
from reltui.tui.filters import Colourless, Showable
from reltui.tui.keys import load_keymap, shown_key
from reltui.tui.routing import SerialKeysApp
from reltui.tui.screens.base import Back, BaseScreen, FullScreen, OpenedFile, Shell
from reltui.tui.screens.saver import Saver
from reltui.tui.screens.selector import Selector
from reltui.tui.screens.worker import Worker
from reltui.tui.terminal import Terminal
from reltui.tui.themes import DEFAULT_THEME, PLAIN_THEME, load_themes
from reltui.tui.widgets.lines import Actions, Lines

if TYPE_CHECKING:
    from reltui.analyses.declaration.inputs import Inputs
    from reltui.tui.document.open_documents import OpenDocuments
    from reltui.tui.document.open_study import OpenStudy
    from reltui.tui.document.practice_progress import PracticeProgress


class Start(NamedTuple):
    """What to open at once: a command with its inputs, or a file with its content."""

    command: str = ""
    inputs: "Inputs | None" = None
    path: str = ""
    content: bytes | None = None


def _remembered_theme(state: dict[str, Any]) -> str:
    return str(state.get("theme", ""))


class Reltui(SerialKeysApp, inherit_bindings=False):
    CSS_PATH = "reltui.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(
        self,
        start: Start | None = None,
        *,
        glyphs: Glyphs = Glyphs.UNICODE,
        theme: str = "",
        fresh: bool = False,
        mouse: bool = True,
    ) -> None:
        self.colourless = bool(os.environ.get("NO_COLOR"))
        if not self.colourless:
            # Textual takes an empty NO_COLOR for a set one; the convention does not.
            os.environ.pop("NO_COLOR", None)
        self.glyphs, self._start = glyphs, start or Start()
        self._last_filters = [Showable(glyphs), Colourless()] if self.colourless else [Showable(glyphs)]
        super().__init__(ansi_color=self.colourless or None)
        self.animation_level = "none"
        self.themes, self._problems = load_themes()
        self.keymap, key_problems = load_keymap()
        self._problems += key_problems
        self.store = Store(None if fresh else state_folder(), self._warn)
        self.terminal = Terminal(self.store, self.keymap, mouse)
        if theme and theme not in self.themes:
            raise InputError(
                " ".join([f"there is no theme {theme}; the themes are {', '.join(self.themes)}.", *self._problems])
            )
        remembered = theme or self.store.read("settings", _remembered_theme) or ""
        self._apply_theme(remembered if remembered in self.themes else DEFAULT_THEME)
        if theme:
            self._remember_theme(theme)
        self.loaded = threading.Event()
        self.failure: Exception | None = None
        self.last_view: dict[str, str] = {}
        self.study: OpenStudy | None = None
        self.reader = Worker(self, lambda share, chart: self.say("Reading…"))
        self.saver = Saver(self)
        self._last_tab: dict[str, Tab] = {}
        self._loader = threading.Thread(target=self._load, daemon=True)

    def get_default_screen(self) -> Selector:
        return Selector()

    def get_driver_class(self) -> type[Driver]:
        return app_driver(super().get_driver_class(), lambda: self.terminal)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._last_filters]

    def on_mount(self) -> None:
        with suppress(NotImplementedError, RuntimeError, AttributeError):
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, self.exit)
            signal.signal(signal.SIGHUP, self._hang_up)

    def on_ready(self) -> None:
        self._warn("")
        start = self._start
        if start.command and start.inputs:
            self.attempt(partial(self.open_inputs, start.command, start.inputs))
        elif is_study(start.path):
            self.attempt(partial(self.open_study, start.path))
        elif start.path:
            self._pickers.open_file(self, start.path, start.content)
        self._start = Start()
        # The selector's text is drawn just after this, and must not share the interpreter with the imports.
        asyncio.get_running_loop().call_later(0.05, self._begin_loading)

    def open_inputs(self, command: str, inputs: "Inputs", back_to: Back | None = None) -> None:
        self._wait_until_loaded()
        self.documents[command].start_with(inputs)
        self.open_tab(*find_tab(command, inputs.values), back_to=back_to)

    def on_unmount(self) -> None:
        self.store.flush()
        self.saver.finish()

    def _hang_up(self, number: int, frame: object) -> None:
        """The terminal is gone, so there is nothing to restore, and writing to it could block."""
        self.on_unmount()
        os._exit(128 + number)

    def _begin_loading(self) -> None:
        if self._loader.ident is None:
            self._loader.start()

    def _load(self) -> None:
        """Import what the screens need while the user reads the selector."""
        try:
            for name in (
                "reltui.tui.screens.analysis_screen",
                "reltui.tui.screens.pickers",
                "reltui.tui.document.open_documents",
                "reltui.analyses.laws",
            ):
                import_module(name)
            import_module("reltui.report.writers.terminal.plotext_gate").load()
        finally:
            self.loaded.set()
        self.call_later(self._show_loaded)
        import_module("scipy.special")
        import_module("reltui.analyses.life.fit")

    def _show_loaded(self) -> None:
        if isinstance(self.screen, Selector):
            self.screen.show_preview()

    def _wait_until_loaded(self) -> None:
        self._begin_loading()
        self.loaded.wait()

    @property
    def _pickers(self) -> ModuleType:
        self._wait_until_loaded()
        return import_module("reltui.tui.screens.pickers")

    @cached_property
    def documents(self) -> "OpenDocuments":
        from reltui.tui.document.open_documents import OpenDocuments

        return OpenDocuments(self.store)

    def _apply_theme(self, name: str) -> None:
        self.colours = self.themes[PLAIN_THEME if self.colourless else name]
        theme = self.colours.for_textual()
        self.register_theme(theme)
        self.theme = theme.name

    def _remember_theme(self, name: str) -> None:
        self.store.write("settings", lambda: {"theme": name}, _remembered_theme)

    def choose_theme(self, name: str) -> None:
        self._apply_theme(name)
        self._remember_theme(name)
        for screen in self.screen_stack:
            for lines in screen.query(Lines):
                lines.show()
                lines.refresh()
            screen.post_message(events.DescendantFocus(screen))

    def open_entry(self, entry: Entry) -> None:
        if entry.tabs:
            return self.open_tab(entry, self._last_tab.get(entry.key, entry.tabs[0]))
        self._wait_until_loaded()
        from reltui.tui.screens.practice import Practice

        return self._turn_to(Practice(entry, self._practice_progress))

    @cached_property
    def _practice_progress(self) -> "PracticeProgress":
        from reltui.tui.document.practice_progress import PracticeProgress

        return PracticeProgress(self.store)

    def open_tab(
        self, entry: Entry, tab: Tab, focus: str = "", file: OpenedFile | None = None, back_to: Back | None = None
    ) -> None:
        """`back_to` is where Back leads, if not to the selector."""
        self._wait_until_loaded()
        from reltui.tui.screens.analysis_screen import AnalysisScreen

        self._last_tab[entry.key] = tab
        if self.study and not back_to:
            self.study.opened = None
        self._turn_to(AnalysisScreen(entry, tab, self.documents.turn_to(tab.command), focus, file, back_to))

    def open_study(self, path: str) -> None:
        self._wait_until_loaded()
        from reltui.tui.document.open_study import OpenStudy

        if not os.path.exists(os.path.expanduser(path)):
            raise InputError(f"there is no file {path}")
        self.study = OpenStudy(path)
        self.show_study()

    def show_study(self) -> None:
        self._wait_until_loaded()
        from reltui.tui.screens.study import StudyScreen, offer_studies

        if self.study is None:
            return offer_studies(self)
        try:
            self.study.read_again()
        finally:
            # If the file no longer reads, the study is shown as it was, with the cause.
            self._turn_to(StudyScreen(self.study))

    def _add_to_study(self, screen: FullScreen) -> None:
        from reltui.tui.screens.actions.study import add_to_study
        from reltui.tui.screens.document_screen import DocumentScreen

        if isinstance(screen, DocumentScreen):
            screen.with_report(partial(add_to_study, screen))

    def _turn_to(self, screen: FullScreen) -> None:
        """Only the selector and the open screen exist at any time; the inputs live in the documents."""
        while len(self.screen_stack) > 2:
            self.close()
        self._await(self.switch_screen(screen) if len(self.screen_stack) > 1 else self.push_screen(screen))

    def _quit(self) -> None:
        if self.saver.busy:
            self.say("reltui will quit as soon as the save has finished…")
            self.saver.then(self.exit)
        else:
            self.exit()

    def _open_manual(self) -> None:
        from reltui.tui.screens.manual import Manual

        if isinstance(self.screen, FullScreen):
            self.show(Manual(self.screen.manual_page, self.offered()))

    def say(self, text: str, role: str = "accent") -> None:
        next(screen for screen in reversed(self.screen_stack) if isinstance(screen, FullScreen)).say(text, role)

    def _warn(self, problem: str) -> None:
        """From any thread, and even before the app runs."""
        if problem:
            self._problems.append(problem)
        if self.is_running and self._problems:
            problems, self._problems = self._problems, []
            self.call_later(self.say, " ".join(problems), "warning")

    def key_for(self, action: str) -> str:
        return next(map(shown_key, self.keymap[action]), "the menu")

    def offered(self) -> Actions:
        screen = self.screen
        # With this annotation, mypy holds the app to what screens expect of it.
        shell: Shell = self
        actions: Actions = {"quit": self._quit}
        if isinstance(screen, FullScreen):
            actions |= {"palette": lambda: self._pickers.palette(shell), "help": self._open_manual}
            actions["theme"] = lambda: self._pickers.pick_theme(shell)
            actions["mouse"] = lambda: self.say(self.terminal.toggle_mouse())
        if isinstance(screen, Selector):
            actions["open"] = lambda: self._pickers.ask_for_file(shell)
        if isinstance(screen, FullScreen) and screen.command:
            actions["add_to_study"] = partial(self._add_to_study, screen)
        if isinstance(screen, FullScreen) and (screen.command or isinstance(screen, Selector)):
            actions["study"] = self.show_study
            actions["examples"] = lambda: self._pickers.pick_example(shell, screen)
        return actions | (screen.actions() if isinstance(screen, BaseScreen) else {})

    def explain(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.say(f"{capitalised(str(error)).rstrip('.')}.", "warning")
        else:
            self._pickers.show_unexpected_error(self, error)

    def _handle_exception(self, error: Exception) -> None:
        """Textual's own report prints local variables. The command line prints one line instead."""
        self.failure = self.failure or error
        self.store.flush()
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        if self._exit_renderables and not self.failure:
            self.failure = RuntimeError("the terminal could not be read")
        self._exit_renderables.clear()
