"""How each series is drawn in a picture."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reltui.report.model.chart import Series

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
# A dash for each, for print without colour, in widths of the line.
DASHES: tuple[tuple[int, ...], ...] = ((), (4, 2), (6, 2, 1, 2), (8, 2), (3, 1, 1, 1, 1, 1), (2, 1))
DOTS = (1, 2)


class Pen(NamedTuple):
    colour: str
    dashes: tuple[int, ...] = ()


def with_pens(series: Iterable[Series]) -> Iterator[tuple[Series, Pen]]:
    """Where there are more named lines than colours, those of one colour differ in their dashes."""
    named: Counter[int] = Counter()
    for one in series:
        dashes = DASHES[(one.slot + named[one.slot]) % len(DASHES)]
        named[one.slot] += bool(one.label) and one.style == "line"
        yield one, Pen(COLOURS[one.slot], DOTS if one.style == "dotted" else dashes)
