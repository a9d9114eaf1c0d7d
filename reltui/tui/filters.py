"""The last step before the terminal, for what Textual itself draws and what users type."""

from functools import lru_cache

from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter

from reltui.report.writers.glyphs import Glyphs, harmless


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(char for char in text if harmless(char) == char)


class Showable(LineFilter):
    """Replaces each character that the terminal cannot show, or that would drive it, with one as wide."""

    def __init__(self, glyphs: Glyphs) -> None:
        super().__init__()
        self._shown = lru_cache(4096)(glyphs.in_place)

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(self._shown(_printable(text)), style, control) for text, style, control in segments]


@lru_cache(256)
def _uncoloured(style: Style) -> Style:
    return style.without_color


class Colourless(LineFilter):
    """Textual's own filter for NO_COLOR still sends the codes for the default colours."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(text, style and _uncoloured(style), control) for text, style, control in segments]
