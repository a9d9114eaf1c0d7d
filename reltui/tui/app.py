"""The app: it holds the theme, the keys and the saved inputs, and hands each key to the screen in turn."""

import asyncio
import os
import signal
import threading
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from textual import events
from textual.app import App
from textual.driver import Driver
from textual.filter import LineFilter
from textual.message_pump import MessagePump

from reltui.core.errors import InputError
from reltui.report.writers.glyphs import Glyphs
from reltui.tui.catalogue import Entry, Tab, find_tab
from reltui.tui.filters import Colourless, Showable
from reltui.tui.keys import load_keymap, shown_key
from reltui.tui.output import lean_driver
from reltui.tui.screens.page import Actions, Keyed, Page
from reltui.tui.screens.selector import Selector
from reltui.tui.store import Store, state_folder
from reltui.tui.themes import DEFAULT_THEME, PLAIN_THEME, load_themes
from reltui.tui.widgets.lines import Lines
from reltui.tui.worker import Worker

if TYPE_CHECKING:
    from reltui.analyses.inputs import Inputs
    from reltui.tui.screens.workbench import Workbench
    from reltui.tui.session import Session


class Start(NamedTuple):
    """What to open at once: a command with its inputs, or a file with its content."""

    command: str = ""
    inputs: "Inputs | None" = None
    path: str = ""
    content: bytes | None = None


def _remembered_theme(state: dict[str, Any]) -> str:
    return str(state.get("theme", ""))


class Reltui(App[None], inherit_bindings=False):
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
    ) -> None:
        self.colourless = bool(os.environ.get("NO_COLOR"))
        if not self.colourless:
            # Textual takes an empty NO_COLOR for a set one; the convention does not.
            os.environ.pop("NO_COLOR", None)
        self.glyphs, self._start = glyphs, start or Start()
        self._last_filters = [Showable(glyphs), *[Colourless()] * self.colourless]
        super().__init__(ansi_color=self.colourless or None)
        self.animation_level = "none"
        self.themes, self._problems = load_themes()
        self.keymap, key_problems = load_keymap()
        self._problems += key_problems
        self.store = Store(None if fresh else state_folder(), self._warn)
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
        self.reader = Worker(self, lambda share, chart: self.say("Reading…"))
        self.writer = Worker(self, lambda share, chart: None)
        self._last_tab: dict[str, Tab] = {}
        self._changing: list[Awaitable[object]] = []
        self._loader = threading.Thread(target=self._load, daemon=True)

    def get_default_screen(self) -> Selector:
        return Selector()

    def get_driver_class(self) -> type[Driver]:
        return lean_driver(super().get_driver_class())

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
            self.attempt(partial(self._open_inputs, start.command, start.inputs))
        elif start.path:
            self._pickers.open_file(self, start.path, start.content)
        self._start = Start()
        self._begin_loading()

    def _open_inputs(self, command: str, inputs: "Inputs") -> None:
        self._wait_until_loaded()
        self.session.start_with(command, inputs)
        self.open_tab(*find_tab(command, inputs.values))

    def on_unmount(self) -> None:
        self.store.flush()

    def _hang_up(self, number: int, frame: object) -> None:
        """The terminal is gone, so there is nothing to restore, and writing to it could block."""
        self.store.flush()
        os._exit(128 + number)

    def _begin_loading(self) -> None:
        if self._loader.ident is None:
            self._loader.start()

    def _load(self) -> None:
        """Import what the screens need while the user reads the selector."""
        try:
            for name in ("reltui.tui.pickers", "reltui.tui.session", "reltui.analyses.laws"):
                import_module(name)
            import_module("reltui.report.writers.raster").load()
        finally:
            self.loaded.set()
        self.call_later(self._show_loaded)
        import_module("scipy.special")
        import_module("reltui.analyses.fit")

    def _show_loaded(self) -> None:
        if isinstance(self.screen, Selector):
            self.screen.loaded()

    def _wait_until_loaded(self) -> None:
        self._begin_loading()
        self.loaded.wait()

    @property
    def _pickers(self) -> ModuleType:
        self._wait_until_loaded()
        return import_module("reltui.tui.pickers")

    @cached_property
    def session(self) -> "Session":
        from reltui.tui.session import Session

        return Session(self.store)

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

    def pick_theme(self) -> None:
        self._pickers.pick_theme(self)

    def pick_example(self, command: str = "") -> None:
        self._pickers.pick_example(self, command)

    def ask_for_file(self) -> None:
        self._pickers.ask_for_file(self)

    def _await(self, change: Awaitable[object]) -> None:
        self._changing.append(change)
        self.call_later(self.settle)

    def show(self, screen: Keyed) -> None:
        self._await(self.push_screen(screen))

    def close(self, then: Callable[[], object] | None = None) -> None:
        if len(self.screen_stack) > 1:
            self._await(self.pop_screen())
        if then:
            self.attempt(then)

    def open_entry(self, entry: Entry) -> None:
        self.open_tab(entry, self._last_tab.get(entry.title, entry.tabs[0]))

    def open_tab(self, entry: Entry, tab: Tab) -> "Workbench":
        """Only the selector and the open screen exist at any time; the inputs live in the session."""
        self._wait_until_loaded()
        from reltui.tui.screens.workbench import Workbench

        self._last_tab[entry.title] = tab
        bench = Workbench(entry, tab)
        while len(self.screen_stack) > 2:
            self.close()
        self._await(self.switch_screen(bench) if len(self.screen_stack) > 1 else self.push_screen(bench))
        return bench

    def _open_manual(self) -> None:
        from reltui.tui.screens.manual import Manual

        if isinstance(self.screen, Page):
            self.show(Manual(self.screen.manual_page, self.offered()))

    def say(self, text: str, role: str = "accent") -> None:
        next(screen for screen in reversed(self.screen_stack) if isinstance(screen, Page)).say(text, role)

    def _warn(self, problem: str) -> None:
        """From any thread, and even before the app runs."""
        self._problems += [problem] * bool(problem)
        if self.is_running and self._problems:
            problems, self._problems = self._problems, []
            self.call_later(self.say, " ".join(problems), "warning")

    def key_for(self, action: str) -> str:
        return next(map(shown_key, self.keymap[action]), "the menu")

    def offered(self) -> Actions:
        screen = self.screen
        common: Actions = (
            {"palette": lambda: self._pickers.palette(self), "help": self._open_manual}
            if isinstance(screen, Page)
            else {}
        )
        return common | {"quit": self.exit} | (screen.actions() if isinstance(screen, Keyed) else {})

    def perform(self, action: str) -> None:
        self.attempt(self.offered().get(action, lambda: None))

    def attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except Exception as error:
            self.explain(error)

    def explain(self, error: Exception, lead: str = "") -> None:
        if isinstance(error, InputError):
            text = f"{lead}{error}"
            self.say(f"{text[0].upper()}{text[1:].rstrip('.')}.", "warning")
        else:
            self.mishap(error)

    def mishap(self, error: Exception) -> None:
        self._pickers.mishap(self, error)

    def _handle_exception(self, error: Exception) -> None:
        """Textual's own report prints local variables. The command line prints one line instead."""
        self.failure = self.failure or error
        self.store.flush()
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        self._exit_renderables.clear()

    async def on_event(self, event: events.Event) -> None:
        """Textual queues a typed character and a bound key by different routes, so in a burst from a slow line a
        Tab or a Backspace can be overtaken. Here each key is finished before the next is looked at."""
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded:
            return await super().on_event(event)
        await self.settle()
        self.app_focus = True
        screen, used = self.screen, list[bool]()
        if isinstance(screen, Keyed):
            self.say("")
            if isinstance(event, events.Paste):
                self.attempt(lambda: used.append(screen.take_paste(event.text)))
            else:
                self.attempt(lambda: used.append(self._route(screen, event)))
        if used != [False] or (focused := screen.focused) is None:
            return None
        if (
            isinstance(event, events.Key)
            and not event.is_printable
            and (bound := screen.active_bindings.get(event.key))
        ):
            await self.run_action(bound.binding.action, bound.node)
        elif not isinstance(focused, Lines):
            await super().on_event(event)
        return None

    def _route(self, screen: Keyed, event: events.Key) -> bool:
        """The focused widget first, then the actions, then the screen."""
        focused, key = screen.focused, event.key
        handle = getattr(focused, "take_key", None)
        if handle and handle(event):
            return True

        if not (focused and focused.check_consume_key(key, event.character)):
            for name, action in self.offered().items():
                if key in self.keymap[name]:
                    action()
                    return True
        return screen.take_key(event)

    async def settle(self) -> None:
        """Wait until screens have opened or closed, and the focused widget has caught up."""
        while self._changing:
            await self._changing.pop(0)
        if self.screen_stack and (focused := self.screen.focused) and not isinstance(focused, Lines):
            await _caught_up(focused)


async def _caught_up(pump: MessagePump) -> None:
    done = asyncio.Event()
    if pump.call_later(done.set):
        with suppress(TimeoutError):
            await asyncio.wait_for(done.wait(), 1)
