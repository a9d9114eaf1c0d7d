"""A block diagram as lines of text. What does not fit is folded into a box, and drawn by itself underneath."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from reltui.core.systems.blocks import Block, Group, Part, Standby, at_line, name_of
from reltui.report.model.diagram import Diagram
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import Line, fitted, line_width, width_of, wrapped

MOST_SECTIONS = 30
MOST_BRANCHES = 12
# A longer run of one block is drawn once, with its count.
LONGEST_RUN = 4
TALLEST = 24
_WIRE = "muted"
_KEY = {
    "weakest": "! the part to improve first",
    "shared": "* one unit, wherever it is drawn",
    "voting": "k/n: k of the n must work",
    "standby": "/ changes over to a cold spare",
    "folded": "[[ ]] drawn by itself below",
}


class _Drawing(NamedTuple):
    """The wire enters and leaves on the first row. `marks` has the entries of the key that it needs."""

    rows: list[Line]
    width: int
    marks: frozenset[str] = frozenset()
    folded: tuple[Block, ...] = ()


def _in_series(block: Block) -> bool:
    return isinstance(block, Group) and block.needed == len(block.members)


class _DiagramLayout:
    def __init__(self, weakest: str, width: int, glyphs: Glyphs) -> None:
        self.weakest, self.width, self.glyphs = weakest, width, glyphs
        self._drawn: dict[tuple[Block, int, bool], _Drawing | None] = {}
        self._weak: dict[Block, bool] = {}
        self._names: dict[Block, str] = {}

    def name(self, block: Block) -> str:
        return block.name or self._names.setdefault(block, f"block {len(self._names) + 1}")

    def holds_weakest(self, block: Block) -> bool:
        if block not in self._weak:
            inside = not isinstance(block, Part) and any(map(self.holds_weakest, block.kinds))
            self._weak[block] = inside or (bool(self.weakest) and name_of(block) == self.weakest)
        return self._weak[block]

    def box(self, block: Block) -> _Drawing:
        name = self.glyphs.say(self.name(block).removesuffix(at_line(block.line)))
        label = fitted(name, max(min(self.width - 24, 24), 4)).rstrip()
        marks, weak = set(), self.holds_weakest(block)
        if block.shared:
            label += "*"
            marks.add("shared")
        if weak:
            label += " !"
            marks.add("weakest")
        folded = () if isinstance(block, Part) else (block,)
        label = f"[[{label}]]" if folded else f"[{label}]"
        marks |= {"folded"} if folded else set()
        return _Drawing([[(label, "warning" if weak else "strong")]], width_of(label), frozenset(marks), folded)

    def member(self, block: Block, depth: int, fold_all: bool) -> _Drawing | None:
        """`depth` is how many levels of named blocks are still drawn open."""
        if isinstance(block, Part) or fold_all or (block.name and not depth) or block.shared:
            return self.box(block)
        return self.opened(block, depth - 1 if block.name else depth, fold_all)

    def opened(self, block: Group | Standby, depth: int, fold_all: bool) -> _Drawing | None:
        """None if it cannot fit."""
        if (key := (block, depth, fold_all)) not in self._drawn:
            pieces = self.pieces(block, depth, fold_all)
            drawing = pieces and (_series(pieces) if _in_series(block) else self._branches(block, pieces))
            fits = drawing and (fold_all or (drawing.width <= self.width - 2 and len(drawing.rows) <= TALLEST))
            self._drawn[key] = drawing if drawing and fits else None
        return self._drawn[key]

    def pieces(self, block: Group | Standby, depth: int, fold_all: bool) -> list[_Drawing]:
        """Its members' drawings, or none if one cannot fit."""
        runs = [(member, len(list(run))) for member, run in groupby(block.members)]
        most = 20 * MOST_BRANCHES if _in_series(block) else MOST_BRANCHES
        # Of very many, the weakest is among those that are shown.
        weak = next((index for index, (member, _) in enumerate(runs) if self.holds_weakest(member)), 0)
        shown = runs if len(runs) <= most else [*runs[: most - 2], runs[max(weak, most - 2)]]
        pieces = []
        for member, copies in shown:
            if (drawing := self.member(member, depth, fold_all)) is None:
                return []
            if copies <= LONGEST_RUN:
                pieces += [drawing] * copies
            elif _in_series(block):
                pieces += [drawing, self._words(f"and {copies - 1} more")]
            else:
                pieces += [drawing, drawing, self._words(f"and {copies - 2} more")]
        if others := len(block.members) - sum(copies for _, copies in shown):
            pieces.append(self._words(f"and {others} others"))
        return pieces

    def _words(self, text: str) -> _Drawing:
        return _Drawing([[(f" {text} ", "")]], len(text) + 2)

    def _branches(self, block: Group | Standby, pieces: list[_Drawing]) -> _Drawing:
        inner, marks, tail = max(piece.width for piece in pieces), _marks(pieces), ""
        if isinstance(block, Standby):
            marks |= {"standby"}
        elif block.needed > 1:
            marks, tail = marks | {"voting"}, f"{block.needed}/{len(block.members)}"
        rows: list[Line] = []
        for index, piece in enumerate(pieces):
            last = index == len(pieces) - 1
            left, right = ("┬", "┬") if not index else ("└", "┘") if last else ("├", "┤")
            lead = "/" if index and isinstance(block, Standby) else "─"
            rows.append([(left + lead, _WIRE), *piece.rows[0], ("─" * (inner - piece.width + 1) + right, _WIRE)])
            side = " " if last else "│"
            rows += [
                [(f"{side} ", _WIRE), *row, (" " * (inner - line_width(row) + 1) + side, _WIRE)]
                for row in piece.rows[1:]
            ]
        if tail:
            rows[0] += [("─", _WIRE), (tail, "accent")]
        if name_of(block) == self.weakest:
            # A standby is ranked as one part.
            rows[0].append(("!", "warning"))
            marks |= {"weakest"}
        return _Drawing(rows, line_width(rows[0]), marks, _folded(pieces))

    def section(self, block: Block) -> list[_Drawing]:
        """One block, as open as it can be. A series that is too long goes on in further drawings."""
        if isinstance(block, Part):
            return [self.box(block)]
        for depth in range(min(block.levels, 4), -1, -1):
            if drawing := self.opened(block, depth, fold_all=False):
                return [drawing]
        if not _in_series(block):
            return [self._branches(block, self.pieces(block, 0, fold_all=True))]
        pieces = self.pieces(block, 0, fold_all=False)
        if not pieces or max(piece.width for piece in pieces) > self.width - 4:
            pieces = self.pieces(block, 0, fold_all=True)
        stretches, used = [list[_Drawing]()], 0
        for piece in pieces:
            if stretches[-1] and used + piece.width > self.width - 4:
                stretches.append([])
                used = 0
            stretches[-1].append(piece)
            used += piece.width + 1
        return list(map(_series, stretches))


def _marks(pieces: Sequence[_Drawing]) -> frozenset[str]:
    return frozenset().union(*(piece.marks for piece in pieces))


def _folded(pieces: Sequence[_Drawing]) -> tuple[Block, ...]:
    return tuple(dict.fromkeys(block for piece in pieces for block in piece.folded))


def _series(pieces: Sequence[_Drawing]) -> _Drawing:
    rows = [Line() for _ in range(max(len(piece.rows) for piece in pieces))]
    start = 0
    for piece in pieces:
        for number, (row, own) in enumerate(zip(rows, piece.rows, strict=False)):
            row += [(("─" if number == 0 else " ") * (start - line_width(row)), _WIRE), *own]
        start += piece.width + 1
    return _Drawing(rows, start - 1, _marks(pieces), _folded(pieces))


def diagram_lines(diagram: Diagram, width: int, glyphs: Glyphs) -> list[Line]:
    layout = _DiagramLayout(diagram.weakest, max(width, 30), glyphs)
    lines, blocks, marks = list[Line](), [diagram.top], frozenset[str]()
    for number, block in enumerate(blocks):
        if number == MOST_SECTIONS:
            lines += [[], [(f"{len(blocks) - number} more blocks are not drawn.", "muted")]]
            break
        if number:
            lines += [[], [(glyphs.say(f"{layout.name(block)}:"), "accent")]]
        drawings = layout.section(block)
        for index, (rows, *_) in enumerate(drawings):
            enters, leaves = ">─" if index else "─", "─" if index == len(drawings) - 1 else "─>"
            lines.append([(enters, _WIRE), *rows[0], (leaves, _WIRE)])
            lines += [[(" " * len(enters), ""), *row] for row in rows[1:]]
        marks |= _marks(drawings)
        blocks += [inner for inner in _folded(drawings) if inner not in blocks]
    lines = [[(glyphs.say(text) if role == _WIRE else text, role) for text, role in line] for line in lines]
    key = "   ".join(text for mark, text in _KEY.items() if mark in marks)
    return [*lines, [], *wrapped(key, width, "muted")] if key else lines
