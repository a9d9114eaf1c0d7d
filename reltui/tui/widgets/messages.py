"""What the input widgets and the views tell their screen."""

from dataclasses import dataclass

from textual.message import Message

from reltui.analyses.declaration.fields import Field
from reltui.reading.table.table import Table


@dataclass
class FieldTyped(Message):
    field: Field
    text: str


@dataclass
class ChoiceWanted(Message):
    """The user asks for the list of a field's choices."""

    field: Field


@dataclass
class TableEdited(Message):
    """`token` is the same for all the keystrokes in one cell. `row` is where one was added or deleted."""

    table: Table
    token: object = None
    row: int | None = None


@dataclass
class TextEdited(Message):
    text: str
    line: int


class EditAbandoned(Message):
    """Esc in a cell takes back what was typed there."""


class RoomChanged(Message):
    """A pane shows something else, and may need another size."""
