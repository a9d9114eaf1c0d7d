"""A block diagram as boxes and wires. It has the terminal's layout, so the two fold a large system alike."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from reltui.report.model.diagram import Diagram
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.pictures.line_styles import COLOURS
from reltui.report.writers.terminal.block_diagram import diagram_lines
from reltui.report.writers.terminal.lines import Line, line_width, plain, width_of

# The size of one of the layout's characters, of a box's half height, and of the text, in pixels.
CELL, ROW, HALF_BOX, FONT = 8, 34, 12, 12
_COLUMNS = 80
# The ways in which a wire leaves the middle of each character: left, right, up and down.
_ARMS = {"─": "lr", "│": "ud", "┬": "lrd", "├": "rud", "┤": "lud", "└": "ru", "┘": "lu", ">": "lr"}
_STEPS = {"l": (-CELL / 2, 0), "r": (CELL / 2, 0), "u": (0, -ROW / 2), "d": (0, ROW / 2)}

Point = tuple[float, float]


class Stroke(NamedTuple):
    points: Sequence[Point]
    colour: str = "#333333"


class Sketch(NamedTuple):
    """In pixels from the top left. Each label is centred on its point."""

    width: float
    height: float
    strokes: list[Stroke]
    labels: list[tuple[Point, str]]


def sketches(diagram: Diagram, glyphs: Glyphs) -> Iterator[Sketch | str]:
    """The system, each block that was folded, under its name, and the key."""
    lines = diagram_lines(diagram, _COLUMNS, Glyphs.UNICODE)
    for drawn, group in groupby(lines, lambda line: len(line) > 1):
        if drawn:
            yield _sketch(list(group), glyphs)
        else:
            for paragraph in filter(None, "\n".join(map(plain, group)).strip().split("\n\n")):
                yield paragraph.replace("\n", " ").replace("   ", "; ").replace("[[ ]]", "a double frame is")


def _sketch(lines: Sequence[Line], glyphs: Glyphs) -> Sketch:
    sketch = Sketch(CELL * max(map(line_width, lines)), ROW * len(lines), [], [])
    for row, line in enumerate(lines):
        left, y = 0, ROW * (row + 0.5)
        for text, role in line:
            right = left + CELL * width_of(text)
            if role == "muted":
                for place, character in enumerate(text):
                    sketch.strokes.extend(_wires(character, left + CELL * (place + 0.5), y))
            elif text.strip():
                frames = len(text) - len(text.lstrip("["))
                for inset in range(0, 3 * frames, 3):
                    x0, x1, y0, y1 = left + inset, right - inset, y - HALF_BOX + inset, y + HALF_BOX - inset
                    corners = [(x0, y), (x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y)]
                    sketch.strokes.append(Stroke(corners, COLOURS[role == "warning"]))
                sketch.labels.append((((left + right) / 2, y), glyphs.say(text.strip("[] "))))
            left = right
    return sketch


def _wires(character: str, x: float, y: float) -> Iterator[Stroke]:
    if character == "/":
        yield Stroke([(x - CELL / 2, y), (x + 1, y - CELL)])
    if character == ">":
        yield Stroke([(x - 3, y - 4), (x + 3, y), (x - 3, y + 4)])
    for across, down in map(_STEPS.__getitem__, _ARMS.get(character, "")):
        yield Stroke([(x, y), (x + across, y + down)])
