"""What every full screen has: a footer, actions, and a way to say something."""

from collections.abc import Callable

from textual import events
from textual.geometry import Region
from textual.reactive import Reactive
from textual.screen import Screen
from textual.strip import Strip
from textual.widget import Widget

from reltui.report.writers.lines import Line
from reltui.tui.widgets.bars import Footer
from reltui.tui.widgets.lines import blank_lines

Actions = dict[str, Callable[[], None]]


class Keyed(Screen[None], inherit_bindings=False):
    """A screen whose keys the app hands to it one at a time."""

    ALLOW_SELECT = False
    AUTO_FOCUS = ""
    # Textual repaints the whole screen when the focus moves. The two widgets concerned repaint themselves.
    focused: Reactive[Widget | None] = Reactive(None, repaint=False)

    def actions(self) -> Actions:
        """What can be done here and now, by the names in `keys.ACTIONS`."""
        return {}

    def take_key(self, event: events.Key) -> bool:
        """Take a key that no action has, and say whether it was used."""
        return False

    def take_paste(self, text: str) -> bool:
        return False


class Page(Keyed):
    # The manual's page for this screen.
    manual_page = "tutorial"

    def __init__(self, own_keys: Line | None = None) -> None:
        super().__init__()
        self.footer = Footer(lambda: [*self.actions(), "palette", "help", "quit"], own_keys)

    def render_lines(self, crop: Region) -> list[Strip]:
        return blank_lines(self, crop)

    def say(self, text: str, role: str = "accent") -> None:
        """Show news in the footer until the next key; no text takes it away."""
        if text or self.footer.news:
            self.footer.news = (text, role) if text else None
            self.footer.show()
