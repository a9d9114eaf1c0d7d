"""A system's block diagram, as a part of a report."""

from typing import NamedTuple

from reltui.core.systems.blocks import Block


class Diagram(NamedTuple):
    """`weakest` is the name of the part to mark, if any."""

    id: str
    name: str
    title: str
    top: Block
    weakest: str = ""


def diagram_of(top: Block, weakest: str = "") -> Diagram:
    return Diagram("diagram", "Diagram", "Block diagram", top, weakest)
