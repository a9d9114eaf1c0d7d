"""Textual's terminal driver, made fit for a slow line and an old locale.

Textual writes each piece of text as its whole style, the text, and a reset: some forty bytes a piece.
Most neighbours differ in the foreground colour alone, or in nothing.
"""

import re
from contextlib import suppress
from functools import lru_cache

from textual.driver import Driver

_BETWEEN = re.compile(r"\x1b\[([\d;]+)m([^\x1b]*)\x1b\[0m(?=(?:\x1b\[\d+;\d+H|\n)*\x1b\[[1-9][\d;]*m)|\x1b\[[\d;]*m")
_CODE = re.compile(r"[34]8;2;\d+;\d+;\d+|[34]8;5;\d+|\d+")


@lru_cache(1024)
def _change(before: str, after: str) -> str:
    """The shortest code that turns one whole style into another."""
    old, new = _CODE.findall(before), _CODE.findall(after)

    def kind(code: str) -> str:
        first = int(code.partition(";")[0])
        return "ink" if first // 10 in (3, 9) else "ground" if first // 10 in (4, 10) else code

    dropped = {kind(code) for code in old} - {kind(code) for code in new}
    if dropped - {"1"} or (dropped and "2" in new):
        return f"\x1b[0;{after}m"
    codes = ["22"] * bool(dropped) + [code for code in new if code not in old]
    return f"\x1b[{';'.join(codes)}m" if codes else ""


def lean(data: str) -> str:
    """The same picture. The style is left reset at the end, as it was."""
    held = ""

    def shorten(piece: re.Match[str]) -> str:
        nonlocal held
        style = piece[1] or piece[0][2:-1]
        opening, held = _change(held, style) if held else f"\x1b[{style}m", piece[1] or ""
        return opening + (piece[2] or "")

    return _BETWEEN.sub(shorten, data)


def lean_driver(base: type[Driver]) -> type[Driver]:
    class Lean(base):  # type: ignore[valid-type, misc]
        def write(self, data: str) -> None:
            super().write(lean(data))

        def run_input_thread(self) -> None:
            """Textual ends the app at a byte that is not UTF-8, as a letter typed in KOI8-R is. Here it is dropped."""
            while True:
                with suppress(UnicodeDecodeError):
                    super().run_input_thread()
                    return

    return Lean
