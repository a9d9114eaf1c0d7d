"""The manual, offline, with the keys of the screen that it was opened from."""

import re
from collections.abc import Iterable
from functools import partial

from rich.console import Console, ConsoleOptions, RenderResult
from rich.markdown import CodeBlock, Heading, Markdown
from rich.padding import Padding
from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult

from reltui.analyses.registry import PAGES
from reltui.bundled import MANUAL
from reltui.report.writers.terminal.lines import Line, wrapped
from reltui.tui.keys import ACTIONS, shown_key
from reltui.tui.screens.base import FullScreen
from reltui.tui.screens.dialogs import Choice, Dialog
from reltui.tui.widgets.bars import Header
from reltui.tui.widgets.lines import Actions, Pane

_HEADING = re.compile(r"(?:\A|(?<=\n\n))#+ (.+)(?=\n\n)")


class _Code(CodeBlock):
    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        yield Padding(Text(str(self.text).rstrip(), "bold"), (0, 0, 0, 2))


class _Heading(Heading):
    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        yield Text(str(self.text), "bold blue")


class _Markdown(Markdown):
    elements = Markdown.elements | {"fence": _Code, "code_block": _Code, "heading_open": _Heading}


def _role(style: Style | None) -> str:
    if style and style.color and style.color.number == 4:
        return "accent"
    return "strong" if style and style.bold else ""


def _source(page: str) -> str:
    text = (MANUAL / f"{page}.md").read_text("utf-8")
    return re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", re.sub(r"!\[[^\]]*\]\([^)]+\)", "", text))


class Manual(FullScreen):
    def __init__(self, page: str, offered: Iterable[str]) -> None:
        super().__init__([("up/down pgup/pgdn", "accent"), (" Scroll  ", "")])
        self._page, self._offered = page, set(offered)
        self._pane = Pane(self._layout_page, id="panes")

    def compose(self) -> ComposeResult:
        self._pane.styles.height = "1fr"
        yield from (Header("Manual"), self._pane, self.footer)

    def on_mount(self) -> None:
        self.set_focus(self._pane)

    def _layout_page(self, width: int, height: int) -> list[Line]:
        app, width = self.shell, max(min(width, 110), 10)
        # Spelled out, a multiplication dot would be taken for Markdown's emphasis, so it is changed after layout.
        text = "\n".join("·".join(map(app.glyphs.say, line.split("·"))) for line in _source(self._page).split("\n"))
        console = Console(width=width, color_system="standard", force_terminal=True, legacy_windows=False, _environ={})
        lines: list[Line] = []
        for segments in console.render_lines(_Markdown(text, hyperlinks=False), pad=False):
            lines.append([(app.glyphs.in_place(segment.text), _role(segment.style)) for segment in segments])
        if self._offered:
            lines += [[], [("Keys on this screen", "accent")], []]
            for name in (name for name in ACTIONS if name in self._offered):
                keys = ", ".join(map(shown_key, app.keymap[name])) or "menu"
                lines += wrapped(ACTIONS[name].title, width, "", f"  {keys:<12} ", " " * 15)
        return lines

    def actions(self) -> Actions:
        return {"back": self.shell.close, "help": self.shell.close, "contents": self._contents}

    def _contents(self) -> None:
        """Every section of every page, found by any word in it."""
        choices: list[Choice] = []
        for page in PAGES:
            if page == self._page:
                here = len(choices)
            sections = _HEADING.split(_source(page))[1:]
            for place, (title, text) in enumerate(zip(sections[::2], sections[1::2], strict=True)):
                label, aside = (f"  {title}", sections[0]) if place else (title, "")
                choices.append(Choice(label, partial(self._turn_to, page, place), aside, " ".join(text.split())))
        self.shell.show(Dialog("Contents", choices, index=here))

    def _turn_to(self, page: str, section: int) -> None:
        self._page, self._offered, self._pane.top = page, set(), 0
        self._pane.show()
        headings = [row for row, line in enumerate(self._pane.lines) if line and line[0][1] == "accent"]
        self._pane.move(headings[section])
