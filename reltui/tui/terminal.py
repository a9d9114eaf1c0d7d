"""What stands between the user and the app: tmux or GNU screen, the keys that they intercept, and the mouse."""

import os
import sys
from collections.abc import Callable
from typing import Any

from reltui.tui.document.store import Store
from reltui.tui.keys import Keymap, shown_key


def _choices(state: dict[str, Any]) -> dict[str, bool]:
    return {place: chosen for place, chosen in state.items() if isinstance(chosen, bool)}


class Terminal:
    """It keeps each action's keys in `keymap` in such an order that the first, which hints show, works here."""

    def __init__(self, store: Store, keymap: Keymap, mouse: bool = True) -> None:
        # Over SSH only TERM is left to tell by, and an older tmux also calls itself screen.
        term = os.environ.get("TERM", "")
        self.in_tmux = bool(os.environ.get("TMUX")) or term.startswith("tmux")
        self.in_screen = bool(os.environ.get("STY")) or (term.startswith("screen") and not self.in_tmux)
        self.keymap, self._as_given = keymap, dict(keymap)
        self._store = store
        # GNU screen holds a lone Esc back while the mouse is on, so there it starts off, and is remembered apart.
        self._place = "in_screen" if self.in_screen else "elsewhere"
        self._chosen = store.read("mouse", _choices) or {}
        self.mouse = mouse and self._chosen.get(self._place, not self.in_screen)
        # The driver sets this once there is one.
        self.switch_mouse: Callable[[bool], None] = lambda on: None
        self._order_keys()

    def toggle_mouse(self) -> str:
        """Returns what to tell the user."""
        self.mouse = not self.mouse
        self.switch_mouse(self.mouse)
        self._order_keys()
        self._chosen = chosen = self._chosen | {self._place: self.mouse}
        self._store.write("mouse", lambda: chosen, _choices)
        if not self.mouse:
            return "The mouse is off, so the terminal can select text."
        if not self.in_screen:
            return "The mouse is on."
        news = "The mouse is on, so GNU screen holds esc back until the next key."
        if others := [key for key in self.keymap["back"] if key != "escape"]:
            news += f" {shown_key(others[0])} goes back at once."
        return news

    def _is_intercepted(self, key: str) -> bool:
        if key == "escape":
            return self.in_screen and self.mouse
        if key in ("ctrl+up", "ctrl+down"):
            # macOS and VS Code have their own use for them, and the Linux console sends plain arrows.
            environ = os.environ
            return sys.platform == "darwin" or environ.get("TERM_PROGRAM") == "vscode" or environ.get("TERM") == "linux"
        return (key == "ctrl+a" and self.in_screen) or (key == "ctrl+b" and self.in_tmux)

    def _order_keys(self) -> None:
        for action, keys in self._as_given.items():
            self.keymap[action] = tuple(sorted(keys, key=self._is_intercepted))
