"""A widget that caches its rendered lines."""

from typing import Self

from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget


class RenderCached(Widget):
    """At each repaint Textual works out anew the colours and borders of every widget near a change.

    That is a quarter of a keystroke's time, so here it is done only after the widget itself has changed.
    Name it last among a widget's bases, since Textual takes styles from the first.
    """

    _cached: tuple[Region, Size, list[Strip]] | None = None

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._cached is None or self._cached[:2] != (crop, self.outer_size):
            self._cached = crop, self.outer_size, super().render_lines(crop)
        return self._cached[2]

    def refresh(self, *regions: Region, repaint: bool = True, layout: bool = False, recompose: bool = False) -> Self:
        self._cached = None
        return super().refresh(*regions, repaint=repaint, layout=layout, recompose=recompose)

    def repaint_regions(self, *regions: Region) -> None:
        """Repaint these parts, in which nothing that Textual draws has changed."""
        super().refresh(*regions)

    def join_next_frame(self) -> None:
        """Textual tells the screen of a change once the widget is idle, which is often a frame too late."""
        self._check_refresh()

    def notify_style_update(self) -> None:
        self._cached = None
        super().notify_style_update()
