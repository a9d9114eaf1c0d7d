"""What goes with an estimate from one screen to the next."""

from typing import NamedTuple


class Evidence(NamedTuple):
    """How well the figure that a hand-off put in the field `of` is known, as a `text` for the field `name`.

    A screen that has no such field keeps it for the next hand-off.
    """

    of: str
    name: str
    text: str
