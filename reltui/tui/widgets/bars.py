"""The line at the top of a screen, and the line of keys or of news at its foot."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from textual import events
from textual.message import Message

from reltui.report.writers.terminal.lines import Line, line_width, plain, width_of, wrapped
from reltui.tui.keys import ACTIONS, OPPOSITES, brief_keys
from reltui.tui.widgets.lines import Lines, appearance_of, post_to_screen


def key_hint(widget: Lines, action: str, word: str) -> Line:
    """An action's key and a word, for a border. It is empty if the action has no key."""
    keymap = appearance_of(widget).keymap
    keys = (*keymap[action][:1], *keymap.get(OPPOSITES.get(action, ""), ())[:1])
    return [(widget.glyphs.say(f"  {brief_keys(*keys)}"), "accent"), (f" {word}", "muted")] if keymap[action] else []


def tab_strip(names: Sequence[str], current: int, width: int) -> tuple[Line, list[tuple[int, int]]]:
    """Names in a row, as many around the current one as fit, with each one's index and where it ends."""
    first, past = 0, len(names)

    def length() -> int:
        return sum(width_of(name) + 2 for name in names[first:past]) + (first > 0) + (past < len(names))

    while length() > width and past - first > 1:
        # A name or two after the current one stay in view, to show where the key leads.
        after = past - 1 - current
        if first < current and after <= (1 if current - first > 1 else 0):
            first += 1
        else:
            past -= 1
    line, ends = Line(), []
    if first > 0:
        line, ends = [("‹", "accent")], [(first - 1, 1)]
    for index in range(first, past):
        line.append((f" {names[index]} ", "chosen" if index == current else ""))
        ends.append((index, line_width(line)))
    if past < len(names):
        line.append(("›", "accent"))
        ends.append((past, width + 1))
    return line, ends


class Header(Lines):
    @dataclass
    class Clicked(Message):
        tab: int

    def __init__(self, title: str, tabs: Sequence[str] = (), current: int = 0) -> None:
        super().__init__(self._layout_line, margin=1)
        self._title, self._tabs, self._current = title, tabs, current
        self._ends: list[tuple[int, int]] = []
        self.aside = ""

    def _layout_line(self, width: int, height: int) -> list[Line]:
        say = self.glyphs.say
        line: Line = [("reltui", "accent"), (say(f" › {self._title}") if self._title else "", "strong")]
        if len(self._tabs) > 1:
            # The key stands before the tab that it leads to.
            key = "".join(say(brief_keys(one)) + " " for one in appearance_of(self).keymap["next_tab"][:1])
            tabs, following = list(map(say, self._tabs)), (self._current + 1) % len(self._tabs)
            tabs[following] = key + tabs[following]
            if len(plain(line) + "  ".join(tabs) + self.aside) + 5 > width:
                line = [(self._title if len(self._title) < width // 3 else "", "strong")]
            start = len(plain(line)) + 1
            strip, ends = tab_strip(tabs, self._current, width - start)
            line.append((" ", ""))
            for text, role in strip:
                leads = text == f" {tabs[following]} "
                line += [(f" {key}", "accent"), (text[1 + len(key) :], role)] if leads else [(text, role)]
            self._ends = [(0, 0), (-1, start), *((index, start + end) for index, end in ends)]
        gap = width - line_width(line) - width_of(say(self.aside))
        return [[*line, (" " * gap + say(self.aside), "muted")] if gap > 0 else line]

    def on_click(self, event: events.Click) -> None:
        index = next((index for index, end in self._ends if event.x - 1 < end), -1)
        if index >= 0:
            post_to_screen(self, self.Clicked(index))


class Footer(Lines):
    """The keys that fit, the most needed first. News takes their place until the next key."""

    @dataclass
    class Clicked(Message):
        action: str

    def __init__(self, offered: Callable[[], Iterable[str]], own: Line | None = None) -> None:
        super().__init__(self._layout_line, margin=1)
        self._offered, self._own = offered, own or []
        self._ends: list[tuple[str, int]] = []
        self.news: tuple[str, str] | None = None
        self.renamed: dict[str, str] = {}
        self.ranks: dict[str, int] = {}
        self._kept: tuple[object, Line] | None = None

    def on_mount(self) -> None:
        # What a key does may depend on where the focus is.
        self.watch(self.screen, "focused", lambda: self.show(), init=False)

    def _layout_line(self, width: int, height: int) -> list[Line]:
        lines = (
            wrapped(self.glyphs.say(self.news[0]), width, self.news[1])[:6] if self.news else [self._kept_keys(width)]
        )
        self.styles.height = max(len(lines), 1)
        return lines

    def _kept_keys(self, width: int) -> Line:
        """Most keystrokes leave the hints as they were, and so need not work them out."""
        offered = list(self._offered())
        state = (width, offered, dict(appearance_of(self).keymap), dict(self.renamed), dict(self.ranks))
        if self._kept is None or self._kept[0] != state:
            self._kept = state, self._keys(offered, width)
        return self._kept[1]

    def _keys(self, offered: Sequence[str], width: int) -> Line:
        keymap, keys, taken = appearance_of(self).keymap, dict[str, list[str]](), set[str]()
        for name in offered:
            # Of two actions with one key, the first has it, and the other shows its next key.
            keys[name] = [key for key in keymap[name] if key not in taken][:1]
            taken.update(keymap[name])
        hints = {
            name: (
                self.glyphs.say(brief_keys(*keys[name], *keys.get(OPPOSITES.get(name, ""), ()))),
                self.renamed.get(name, action.short),
            )
            for name, action in ACTIONS.items()
            if action.short and keys.get(name)
        }
        room, shown = width + 2 - line_width(self._own), set()
        for name in sorted(hints, key=lambda name: self.ranks.get(name, ACTIONS[name].rank)):
            if (size := len("".join(hints[name])) + 3) <= room:
                room -= size
                shown.add(name)
        line, self._ends = list(self._own), [("", line_width(self._own))]
        for name in (name for name in hints if name in shown):
            line += [(hints[name][0], "accent"), (f" {hints[name][1]}  ", "")]
            self._ends.append((name, self._ends[-1][1] + len("".join(hints[name])) + 3))
        return line

    def on_click(self, event: events.Click) -> None:
        if not self.news and (name := next((name for name, end in self._ends if event.x - 1 < end), "")):
            post_to_screen(self, self.Clicked(name))
