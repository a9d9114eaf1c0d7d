"""What every screen has, and what it may ask of the app."""

import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol, cast

from textual import events
from textual.geometry import Region
from textual.reactive import Reactive
from textual.screen import Screen
from textual.strip import Strip
from textual.widget import Widget

from reltui.analyses.registry import Entry, Tab
from reltui.reading.options import ReadOptions
from reltui.report.writers.terminal.lines import Line
from reltui.tui.screens.saver import Saver
from reltui.tui.screens.worker import Worker
from reltui.tui.themes import Theme
from reltui.tui.widgets.bars import Footer
from reltui.tui.widgets.lines import Actions, Appearance, blank_lines

if TYPE_CHECKING:
    from reltui.analyses.declaration.inputs import Inputs
    from reltui.tui.document.open_documents import OpenDocuments
    from reltui.tui.document.open_study import OpenStudy

# It opens the screen that the user came from.
Back = Callable[[], object]


class OpenedFile(NamedTuple):
    """A file that has been read, for a screen to take."""

    path: str
    content: bytes
    options: ReadOptions


class Shell(Appearance, Protocol):
    """The app, as screens see it."""

    themes: dict[str, Theme]
    # Set once the modules that compute and draw are imported.
    loaded: threading.Event
    reader: Worker
    saver: Saver
    # The id of the view that each tab showed last.
    last_view: dict[str, str]
    # The study that analyses are added to.
    study: "OpenStudy | None"

    @property
    def documents(self) -> "OpenDocuments": ...
    def offered(self) -> Actions: ...
    def perform(self, action: str) -> None: ...
    def attempt(self, action: Callable[[], object]) -> None: ...
    def show(self, screen: "BaseScreen") -> None: ...
    def close(self, then: Callable[[], object] | None = None) -> None: ...
    def open_entry(self, entry: Entry) -> None: ...
    def open_tab(
        self, entry: Entry, tab: Tab, focus: str = "", file: OpenedFile | None = None, back_to: Back | None = None
    ) -> None: ...
    def open_inputs(self, command: str, inputs: "Inputs", back_to: Back | None = None) -> None: ...
    def open_study(self, path: str) -> None: ...
    def show_study(self) -> None: ...
    def choose_theme(self, name: str) -> None: ...
    def say(self, text: str, role: str = "accent") -> None: ...
    def explain(self, error: Exception) -> None: ...
    def copy_to_clipboard(self, text: str) -> None: ...


class BaseScreen(Screen[None], inherit_bindings=False):
    """A screen whose keys the app hands to it one at a time."""

    ALLOW_SELECT = False
    AUTO_FOCUS = ""
    # Textual repaints the whole screen when the focus moves. The two widgets concerned repaint themselves.
    focused: Reactive[Widget | None] = Reactive(None, repaint=False)

    @property
    def shell(self) -> Shell:
        return cast(Shell, self.app)

    def actions(self) -> Actions:
        """What can be done here and now, by the names in `keys.ACTIONS`."""
        return {}

    def take_key(self, event: events.Key) -> bool:
        """Take a key that no action has, and say whether it was used."""
        return False

    def take_paste(self, text: str) -> bool:
        return False


class FullScreen(BaseScreen):
    """A screen that is not a dialog. It has a footer for its keys and for news."""

    # The manual's page for this screen, and the command whose examples come first.
    manual_page = "tutorial"
    command = ""

    def __init__(self, own_keys: Line | None = None) -> None:
        super().__init__()
        self._last_offered: Actions = {}
        self.footer = Footer(self._offered_here, own_keys)

    def _offered_here(self) -> Actions:
        """Under a dialog, the footer keeps the keys that it had."""
        if self.is_active:
            self._last_offered = self.shell.offered()
        return self._last_offered

    def move_focus(self, stops: Sequence[Widget], key: str) -> None:
        """Go to the stop before or after the focused one, as the key says, and round at the ends."""
        place = stops.index(self.focused) if self.focused in stops else -1
        self.set_focus(stops[(place + (-1 if key in ("up", "shift+tab") else 1)) % len(stops)])

    def on_screen_resume(self) -> None:
        self.footer.show()

    def render_lines(self, crop: Region) -> list[Strip]:
        return blank_lines(self, crop)

    def say(self, text: str, role: str = "accent") -> None:
        """Show news in the footer until the next key; no text takes it away."""
        if text or self.footer.news:
            self.footer.news = (text, role) if text else None
            self.footer.show()

    def on_footer_clicked(self, message: Footer.Clicked) -> None:
        self.shell.perform(message.action)
