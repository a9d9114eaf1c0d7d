"""The one widget that shows text: lines of spans, drawn as they are needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, cast

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.containers import Container
from textual.filter import LineFilter
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import Line, plain, width_of
from reltui.tui.keys import Keymap
from reltui.tui.themes import Theme
from reltui.tui.widgets.render_cache import RenderCached

# Lines for a width and a height.
Layout = Callable[[int, int], Sequence[Line]]
# What can be done, by the names in `keys.ACTIONS`.
Actions = dict[str, Callable[[], object]]
_SCROLL_ROWS = 3


class Appearance(Protocol):
    """The app, as widgets see it: how things are drawn, and which keys they name."""

    glyphs: Glyphs
    colours: Theme
    colourless: bool
    keymap: Keymap

    def key_for(self, action: str) -> str: ...


def appearance_of(widget: Widget) -> Appearance:
    return cast(Appearance, widget.app)


def post_to_screen(widget: Widget, message: Message) -> None:
    """Post straight to the screen, whose queue is emptied before the next key is read."""
    widget.screen.post_message(message)


def set_border(widget: Widget, title: Line | None = None, subtitle: Line | None = None) -> None:
    """Setting a border's text repaints the whole pane, so it is done only when the text has changed."""
    appearance = appearance_of(widget)
    for side, line in (("border_title", title), ("border_subtitle", subtitle)):
        if line is not None and getattr(widget, f"_shown_{side}", None) != (line, appearance.colours):
            setattr(widget, f"_shown_{side}", (line, appearance.colours))
            pieces = [(appearance.glyphs.say(text), appearance.colours.styles[role]) for text, role in line]
            setattr(widget, side, Text.assemble(*pieces) if line else None)


class BlankContainer(Container):
    """A container with no border. Textual renders every container at every repaint, so this one is told it is blank."""

    def render_lines(self, crop: Region) -> list[Strip]:
        return blank_lines(self, crop)


def blank_lines(widget: Widget, crop: Region) -> list[Strip]:
    appearance = appearance_of(widget)
    return [Strip.blank(crop.width, Style() if appearance.colourless else appearance.colours.styles[""])] * crop.height


class Lines(RenderCached):
    """It scrolls by itself and repaints only the rows that change, which keeps a keystroke cheap on a slow line."""

    ALLOW_SELECT = False

    def __init__(
        self, layout: Layout | None = None, *, margin: int = 0, id: str | None = None, classes: str = ""
    ) -> None:
        super().__init__(id=id, classes=classes)
        self._make: Layout = layout or (lambda width, height: [])
        self._margin = margin
        self.lines: Sequence[Line] = []
        self.top = self.left = 0
        # How many of the first lines stay in place, as a table's header does.
        self.fixed = 0
        self.dimmed = False
        self._rows: list[Line] = []
        self._width = 0
        # The empty frame, as Textual drew it, and the rows that have been put into it.
        self._frame: list[Strip] = []
        self._strips: dict[int, Strip] = {}

    @property
    def glyphs(self) -> Glyphs:
        return appearance_of(self).glyphs

    @property
    def room(self) -> int:
        """The width that the layout has."""
        return max(self.size.width - 2 * self._margin, 0)

    def show(self, layout: Layout | None = None) -> None:
        self._make = layout or self._make
        self.lines = self._make(self.room, size.height) if (size := self.size) else []
        self.repaint()

    def show_in_full(self, lines: Sequence[Line]) -> None:
        """Take the height that the lines need, or none."""
        if not lines and not self.display:
            return
        self.display = bool(lines)
        self.styles.height = max(len(lines), 1)
        self.show(lambda width, height: lines)

    def get_line_filters(self) -> Sequence[LineFilter]:
        """Its text is already harmless and its colours final, so on a capable terminal no filter has work to do."""
        return super().get_line_filters() if appearance_of(self).colourless or self.glyphs is not Glyphs.UNICODE else []

    def on_resize(self) -> None:
        self.show()

    def repaint(self) -> None:
        width, height = self.size
        self.top = max(min(self.top, len(self.lines) - height), 0)
        rows = [self._row(y, width - 2 * self._margin, height) for y in range(height)]
        changed = [y for y, row in enumerate(rows) if y >= len(self._rows) or row != self._rows[y]]
        if width != self._width:
            self.refresh()
        elif changed:
            for y in changed:
                self._strips.pop(y, None)
            self.repaint_regions(*(Region(0, y, width, 1) for y in changed))
        self._rows, self._width = rows, width

    def _row(self, y: int, room: int, height: int) -> Line:
        index, count = y if y < self.fixed else y + self.top, len(self.lines)
        line = self.lines[index] if index < count else []
        if self.dimmed:
            line = [("".join(text for text, _ in line), "muted")]
        edge = " "
        if count > height:
            edge = "▾" if y == height - 1 and self.top + height < count else "▴" if y == 0 and self.top else " "
        if edge == " " and self._margin and width_of(plain(line)) - self.left > room:
            edge = "›"
        return [*line, (self.glyphs.say(edge) + " " * self.left, "accent")]

    def render_line(self, y: int) -> Strip:
        """Textual spends more on a row's two edges than its text costs, so it is given only the frame to draw."""
        return Strip.blank(self.size.width, appearance_of(self).colours.styles[""])

    def render_lines(self, crop: Region) -> list[Strip]:
        frame = super().render_lines(self.outer_size.region)
        if frame is not self._frame:
            self._frame, self._strips = frame, {}
        top, right, bottom, left = self.styles.gutter
        count = min(len(self._rows), len(frame) - top - bottom)
        if missing := [y for y in range(count) if y not in self._strips]:
            empty, styles, filters = frame[top], appearance_of(self).colours.styles, self.get_line_filters()
            start, end = list(empty.crop(0, left)), list(empty.crop(empty.cell_length - right))
            for y in missing:
                text = self._segments(self._rows[y], empty.cell_length - left - right, styles)
                for one in filters:
                    text = one.apply(text, self.background_colors[1])
                self._strips[y] = Strip([*start, *text, *end], empty.cell_length)
        strips = [self._strips.get(y, empty) for y, empty in enumerate(frame, -top)]
        return [strip.crop(crop.x, crop.right) for strip in strips[crop.y : crop.bottom]]

    def _segments(self, row: Line, width: int, styles: dict[str, Style]) -> list[Segment]:
        *line, (edge, _) = row
        # The margins borrow the style beside them, since each change of style costs some forty bytes.
        first, last = (styles[line[end][1] if line and line[end][1] != "chosen" else ""] for end in (0, -1))
        body = [Segment(text, styles[role]) for text, role in line if text]
        if self.left:
            body = list(Strip(body).crop(self.left))
        if not self._margin:
            return Segment.adjust_line_length(body, width, last)
        if width < 2:
            return [Segment(" " * width, first)]
        end = Segment(edge[0], last if edge[0] == " " else styles["accent"])
        return list(Segment.simplify([Segment(" ", first), *Segment.adjust_line_length(body, width - 2, last), end]))

    def move(self, rows: int) -> None:
        self.top += rows
        self.repaint()

    def reveal(self, index: int) -> None:
        self.top = max(min(self.top, index - self.fixed), index - self.size.height + 1)
        self.repaint()

    @property
    def page(self) -> int:
        return max(self.size.height - 1 - self.fixed, 1)

    def take_key(self, event: events.Key) -> bool:
        page = self.page
        steps = {
            "up": -1,
            "down": 1,
            "pageup": -page,
            "pagedown": page,
            "space": page,
            "home": -len(self.lines),
            "end": len(self.lines),
        }
        if event.key in steps:
            self.move(steps[event.key])
            return True
        hidden = max((width_of(plain(row[:-1])) for row in self._rows), default=0) - self.room
        if (event.key == "right" and self.left < hidden) or (event.key == "left" and self.left):
            self.left = min(self.left + 12, hidden) if event.key == "right" else max(self.left - 12, 0)
            self.repaint()
            return True
        return False

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(event, _SCROLL_ROWS)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(event, -_SCROLL_ROWS)

    def _wheel(self, event: events.MouseEvent, rows: int) -> None:
        if len(self.lines) > self.size.height:
            event.stop()
            self.move(rows)

    def clicked_line(self, event: events.Click) -> int | None:
        if (offset := event.get_content_offset(self)) is None:
            return None
        return offset.y if offset.y < self.fixed else offset.y + self.top


class ClickableLines(Lines):
    @dataclass
    class Clicked(Message):
        line: int

    def on_click(self, event: events.Click) -> None:
        if (line := self.clicked_line(event)) is not None:
            post_to_screen(self, self.Clicked(line))


class Pane(Lines, can_focus=True):
    """Lines in a border, which take the focus in order to scroll."""

    def __init__(self, layout: Layout | None = None, *, id: str) -> None:
        super().__init__(layout, margin=1, id=id, classes="pane")

    def actions(self) -> Actions:
        return {
            "page_down": lambda: self.move(self.page),
            "page_up": lambda: self.move(-self.page),
            "scroll_down": lambda: self.move(_SCROLL_ROWS),
            "scroll_up": lambda: self.move(-_SCROLL_ROWS),
        }
