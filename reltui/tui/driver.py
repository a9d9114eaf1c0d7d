"""Textual's terminal driver, made fit for a slow line, tmux and GNU screen.

Textual writes each piece of text as its whole style, the text, and a reset: some forty bytes a piece.
Most neighbours differ in the foreground colour alone, or in nothing.
"""

import os
import re
import select
from collections.abc import Callable
from functools import lru_cache
from itertools import chain
from typing import Any

from textual.driver import Driver

from reltui.tui.keyboard import ESCAPE_TIMEOUT, Keyboard
from reltui.tui.terminal import Terminal

_BETWEEN = re.compile(r"\x1b\[([\d;]+)m([^\x1b]*)\x1b\[0m(?=(?:\x1b\[\d+;\d+H|\n)*\x1b\[[1-9][\d;]*m)|\x1b\[[\d;]*m")
_CODE = re.compile(r"[34]8;2;\d+;\d+;\d+|[34]8;5;\d+|\d+")


@lru_cache(1024)
def _change(before: str, after: str) -> str:
    """The shortest code that turns one whole style into another."""
    old, new = _CODE.findall(before), _CODE.findall(after)

    def kind(code: str) -> str:
        first = int(code.partition(";")[0])
        return "foreground" if first // 10 in (3, 9) else "background" if first // 10 in (4, 10) else code

    dropped = {kind(code) for code in old} - {kind(code) for code in new}
    if dropped - {"1"} or (dropped and "2" in new):
        return f"\x1b[0;{after}m"
    codes = [code for code in new if code not in old]
    if dropped:
        codes.insert(0, "22")
    return f"\x1b[{';'.join(codes)}m" if codes else ""


def shorten_styles(data: str) -> str:
    """The same picture. The style is left reset at the end, as it was."""
    held = ""

    def shorten(piece: re.Match[str]) -> str:
        nonlocal held
        style = piece[1] or piece[0][2:-1]
        opening, held = _change(held, style) if held else f"\x1b[{style}m", piece[1] or ""
        return opening + (piece[2] or "")

    return _BETWEEN.sub(shorten, data)


def _screen_passthrough(code: str) -> str:
    """GNU screen hands this on to the terminal that it runs in."""
    return f"\x1bP{code}\x1b\\"


def app_driver(base: type[Driver], get_terminal: Callable[[], Terminal]) -> type[Driver]:
    """Textual asks for the class before the app has its Terminal, and makes the driver after."""

    class AppDriver(base):  # type: ignore[valid-type, misc]
        def __init__(self, *arguments: Any, **options: Any) -> None:
            self.terminal = get_terminal()
            super().__init__(*arguments, **options | {"mouse": self.terminal.mouse})
            self.terminal.switch_mouse = self._switch_mouse

        def write(self, data: str) -> None:
            super().write(shorten_styles(data))

        def _switch_mouse(self, on: bool) -> None:
            # Textual's two methods do nothing unless `_mouse` is set.
            self._mouse = True
            if on:
                self._enable_mouse_support()
                # Where the terminal reports its own size, the parser takes the mouse's place to be in pixels.
                if getattr(self, "_in_band_window_resize", False):
                    self._enable_mouse_pixels()
            else:
                self._disable_mouse_support()
            self._mouse = on

        def _enable_bracketed_paste(self) -> None:
            """GNU screen 4 does not know the request, and a paste would come as keys."""
            super()._enable_bracketed_paste()
            if os.environ.get("STY"):
                self.write(_screen_passthrough("\x1b[?2004h"))

        def _disable_bracketed_paste(self) -> None:
            super()._disable_bracketed_paste()
            if os.environ.get("STY"):
                self.write(_screen_passthrough("\x1b[?2004l"))

        def run_input_thread(self) -> None:
            """Only the POSIX driver calls this. Windows hands over characters, which Textual reads itself."""
            terminal = self.terminal
            keyboard = Keyboard(chain(*terminal.keymap.values()), terminal.in_tmux or terminal.in_screen)
            while not self.exit_event.is_set():
                if not select.select([self.fileno], [], [], ESCAPE_TIMEOUT)[0]:
                    messages = keyboard.idle()
                elif data := os.read(self.fileno, 65536):
                    messages = keyboard.feed(data)
                else:
                    return
                for message in messages:
                    self.process_message(message)

    return AppDriver
