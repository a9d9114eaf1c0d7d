"""A report's parts as lines of text, laid out once for both the screen and the printed report."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, overload

from reltui.report.model.names import shortened
from reltui.report.writers.glyphs import Glyphs

if TYPE_CHECKING:
    # The selector lays out its first frame with this module, before numpy is loaded.
    from reltui.report.model.report import Figure, Grid, Report, Step

# A piece of text and its role: "", "muted", "strong", "accent", "warning", "error", or "series" and a slot.
Span = tuple[str, str]
Line = list[Span]

WIDEST_LABEL, _SHORTEST_NAME = 48, 20
# A label is cut to keep its bounds on the same row only if this much of it is left.
_LEAST_LABEL = 18
CAUTIONS = "Cautions"
# Everything but Latin, Greek, Cyrillic, mathematics, lines and Braille needs a closer look.
_NOT_ONE_CELL = re.compile("[^\x00-\u02ff\u0370-\u0482\u2010-\u20cf\u2100-\u22ff\u2500-\u25fc\u2800-\u28ff]")


def width_of(text: str) -> int:
    if not _NOT_ONE_CELL.search(text):
        return len(text)
    return sum(0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def line_width(line: Line) -> int:
    return sum(width_of(text) for text, _ in line)


def padded(line: Line, width: int) -> Line:
    """The padding takes the role before it, since each change of role costs an escape code."""
    return [*line, (" " * (width - line_width(line)), line[-1][1] if line else "")]


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves a name such as MTBF as it is."""
    return text[:1].upper() + text[1:]


def plain(line: Line) -> str:
    return "".join(text for text, _ in line).rstrip()


def fitted(text: str, width: int, right: bool = False) -> str:
    """Padded to the width, or cut to it with a mark that says so."""
    if width_of(text) > width:
        text = text[:width]
        while text and width_of(text) > width - 1:
            text = text[:-1]
        if width > 0:
            text += "~"
    padding = " " * (width - width_of(text))
    return padding + text if right else text + padding


def kept_apart(names: Iterable[str], width: int, glyphs: Glyphs) -> dict[str, str]:
    """Each name as it is shown in so many columns. A long one loses its middle, and no two become the same."""

    def cut(text: str) -> str:
        if width_of(text) <= width:
            return text
        tail = text[len(text) - width // 3 :]
        return f"{fitted(text, width - width_of(tail)).rstrip()[:-1]}…{tail}"

    said = {name: glyphs.say(name) for name in names}
    texts, mark = shortened(said.values(), cut), "…" if glyphs is Glyphs.UNICODE else "~"
    return {name: texts[text].replace("…", mark) for name, text in said.items()}


def wrapped(text: str, width: int, role: str = "", first: str = "", rest: str = "") -> list[Line]:
    lines = textwrap.wrap(
        text, max(width, len(rest) + 4), initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
    return [[(line, role)] for line in lines]


def figure_lines(figures: Sequence[Figure], width: int, glyphs: Glyphs, compact: bool = False) -> list[Line]:
    """Labels, symbols and values in columns. Bounds follow the value, or stand under it if they do not fit.

    To keep bounds on their value's row, `compact` gives up the symbols, that row's place in the columns, and then
    the middle of a long label.
    """
    lines = _in_columns(figures, width, glyphs, squeeze=False)
    if not compact or len(lines) == len(figures):
        return lines
    bounded = [one for one in figures if one.bounds_text]
    room = width - 1 - max(width_of(glyphs.say(f"{f.text} {f.unit}".strip() + f" ({f.bounds_text})")) for f in bounded)
    labels = kept_apart((one.label for one in bounded), room, glyphs) if room >= _LEAST_LABEL else {}
    squeezed = [one._replace(label=labels.get(one.label, one.label), symbol="") for one in figures]
    bare = _in_columns(squeezed, width, glyphs, squeeze=True)
    return bare if len(bare) < len(lines) else lines


def _in_columns(figures: Sequence[Figure], width: int, glyphs: Glyphs, squeeze: bool) -> list[Line]:
    rows = [[glyphs.say(text) for text in (f.label, f.symbol, f.text, f.unit, f.bounds_text)] for f in figures]
    symbols = max((len(symbol) for _, symbol, *_ in rows), default=0)
    values = max((width_of(f"{text} {unit}".strip()) for _, _, text, unit, _ in rows), default=0)
    names = max((width_of(label) + (1 + symbols if symbol else 0) for label, symbol, *_ in rows), default=0)
    names = max(min(names, width - values - 1), 4)
    gap = "  " if names + values + 2 <= width else " "
    lines: list[Line] = []
    labels = kept_apart((label for label, *_ in rows), names, glyphs)
    for whole_label, symbol, text, unit, bounds in rows:
        label = labels[whole_label]
        room = max(names - (symbols if width_of(label) + symbols < names else len(symbol)), 0)
        if width_of(label) >= room and symbol:
            # The name matters more than its symbol.
            symbol, room = "", names
        value: Line = [(text, "strong"), (f" {unit}" if unit else "", "")]
        line: Line = [(fitted(label, room), ""), (fitted(symbol, names - room) + gap, "muted"), *value]
        if not bounds:
            lines.append(line)
            continue
        beside: Span = (f" ({bounds})", "muted")
        left_for_label = width - width_of(plain([*value, beside]))
        if width_of(plain([*line, beside])) <= width:
            lines.append([*line, beside])
        elif squeeze and width_of(label) < left_for_label:
            lines.append([(fitted(label, left_for_label), ""), *value, beside])
        else:
            indent = " " * max(min(names + len(gap), width - len(bounds) - 2), 0)
            lines += [line, [(f"{indent}({bounds})", "muted")]]
    return lines


def first_sentence(note: str) -> str:
    """The part of a note that stands alone, for a pane with no room for the rest."""
    return re.split(r"(?<=[.?])\s+(?=[A-Z-])", note, maxsplit=1)[0]


def doubt_lines(report: Report, width: int, glyphs: Glyphs) -> list[Line]:
    """The options are never wrapped, so that they can be copied."""
    lines: list[Line] = []
    for doubt, remedy in report.doubts:
        lines += [*wrapped(glyphs.say(doubt), width, "warning", "", "  "), [(f"  {glyphs.say(remedy)}", "")]]
    return lines


def caution_lines(cautions: Iterable[str], width: int, glyphs: Glyphs) -> list[Line]:
    return [line for note in cautions for line in wrapped(glyphs.say(note), width, "warning", "! ", "  ")]


def sentence_lines(sentences: Iterable[str], width: int, glyphs: Glyphs, role: str = "") -> list[Line]:
    return [line for sentence in sentences for line in wrapped(glyphs.say(sentence), width, role, "", " ")]


def brief_lines(report: Report, cautions: Sequence[str], width: int, glyphs: Glyphs) -> list[Line]:
    """What follows the verdict, on the screen and in print. The rest is in Notes."""
    return [*caution_lines(cautions, width, glyphs), *sentence_lines([*report.offers, *report.gist], width, glyphs)]


def note_sections(report: Report) -> dict[str, Sequence[str]]:
    """Every sentence of a report, under its heading. A heading with nothing under it is left out."""
    sections = {
        CAUTIONS: report.cautions,
        "Rows chosen": report.selection,
        "What it means": [f"{report.verdict}.", *report.reading, *report.explanations],
        "Also try": report.offers,
        "What was read": report.read,
    }
    return {heading: sentences for heading, sentences in sections.items() if sentences}


def notes_lines(report: Report, width: int, glyphs: Glyphs) -> list[Line]:
    """The Notes view."""
    lines: list[Line] = []
    for heading, sentences in note_sections(report).items():
        lay_out = caution_lines if heading == CAUTIONS else sentence_lines
        lines += [[(heading, "accent")], *lay_out(sentences, width, glyphs)]
    return lines


def working_lines(steps: Iterable[Step], width: int, glyphs: Glyphs) -> list[Line]:
    lines: list[Line] = []
    for title, texts in steps:
        lines += wrapped(glyphs.say(title), width, "accent")
        first = glyphs.say(texts[0])
        equals = " " * min(first.find(" = ") + 3, 16)
        for index, text in enumerate(map(glyphs.say, texts)):
            follows = index > 0 and text[0] in "=+-−<≈~"
            role = "strong" if text[0] == "=" and index == len(texts) - 1 else ""
            lines += wrapped(text, width, role, equals if follows else "  ", equals + "    ")
    return lines


class GridLines(Sequence[Line]):
    """A table's header and rows. A row is written only when it is asked for, so a million cost nothing."""

    def __init__(self, grid: Grid, glyphs: Glyphs, room: int | None = None) -> None:
        """With the `room` that there is, long names in the first column give way to the figures beside them."""
        self.grid, self.glyphs = grid, glyphs
        sampled = grid.rows > 300
        rows = [*range(100), *range(grid.rows - 100, grid.rows)] if sampled else range(grid.rows)
        needed = [max(width_of(glyphs.say(text)) for text in (one.title, *map(one.text, rows))) for one in grid.columns]
        self.widths = [
            min(widest, WIDEST_LABEL) if column.show is None else max(widest, 11 * sampled)
            for column, widest in zip(grid.columns, needed, strict=True)
        ]
        if room and grid.columns[0].show is None:
            left = room - sum(width + 2 for width in self.widths[1:])
            self.widths[0] = min(self.widths[0], max(left, _SHORTEST_NAME))
        # By column, the labels that are too wide, as they are shown.
        self._labels = [
            kept_apart(map(column.text, rows), width, glyphs) if widest > width else {}
            for column, widest, width in zip(grid.columns, needed, self.widths, strict=True)
        ]

    def __len__(self) -> int:
        return self.grid.rows + 1

    @overload
    def __getitem__(self, index: int) -> Line: ...
    @overload
    def __getitem__(self, index: slice) -> list[Line]: ...
    def __getitem__(self, index: int | slice) -> Line | list[Line]:
        if isinstance(index, slice):
            return [self[row] for row in range(len(self))[index]]
        row, cells = range(len(self))[index] - 1, []
        for column, width, labels in zip(self.grid.columns, self.widths, self._labels, strict=True):
            text = column.text(row) if row >= 0 else column.title
            text = labels.get(text) or self.glyphs.say(text)
            # A number is never cut short.
            cells.append(fitted(text, width) if column.show is None else text.rjust(width))
        return [("  ".join(cells), "" if row >= 0 else "accent")]
