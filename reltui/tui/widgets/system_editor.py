"""The text of a system, with the line of an error marked."""

from rich.text import Text
from textual.widgets import TextArea

from reltui.tui.widgets.lines import appearance_of, post_to_screen
from reltui.tui.widgets.messages import TextEdited


class SystemEditor(TextArea):
    def __init__(self) -> None:
        self.fault: int | None = None
        super().__init__(show_line_numbers=True, compact=True, highlight_cursor_line=False)
        self.cursor_blink = False
        self._known = ""

    def check_consume_key(self, key: str, character: str | None = None) -> bool:
        """These page through the text and select in it, and do not go to the view."""
        return key in ("pageup", "pagedown", "shift+left", "shift+right") or super().check_consume_key(key, character)

    def load(self, text: str) -> None:
        if text != self._known:
            place = self.cursor_location
            self.load_text(text)
            self._known = self.text
            self.move_cursor(self.clamp_visitable(place))

    def on_text_area_changed(self) -> None:
        if self.text != self._known:
            self._known = self.text
            post_to_screen(self, TextEdited(self._known, self.cursor_location[0]))

    def mark(self, line: int | None) -> None:
        if line != self.fault:
            self.fault = line
            self.notify_style_update()
            self.refresh()

    def get_line(self, line_index: int) -> Text:
        line = super().get_line(line_index)
        if line_index + 1 == self.fault:
            line.stylize(appearance_of(self).colours.styles["error"])
            line.stylize("underline")
        return line
