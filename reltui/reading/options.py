"""What a user can say about how a file is to be read, and the question asked when they must."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from reltui.core.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """Each field is a command-line option of the same name. An empty one leaves the file to speak for itself."""

    sheet: str = ""
    column: Mapping[str, str] = field(default_factory=dict)
    failed: str = ""
    times: str = ""
    dates: str = ""
    decimal: str = ""

    def answered(self, option: str, answer: str) -> "ReadOptions":
        if option == "column":
            role, _, header = answer.partition("=")
            role = role.strip().lower().replace(" ", "_")
            return replace(self, column={**self.column, role: header})
        return replace(self, **{option: answer})  # type: ignore[arg-type]

    def arguments(self) -> list[tuple[str, str]]:
        given = [(name, value) for name, value in vars(self).items() if value and name != "column"]
        return given + [("column", f"{role}={header}") for role, header in self.column.items()]


class Question(InputError):
    """Input that can be read in more than one way. `choices` pairs each answer with its meaning.

    With `several`, the answer is all that apply, joined by commas.
    """

    def __init__(self, question: str, option: str, choices: Sequence[tuple[str, str]], several: bool = False) -> None:
        answers = [f'"{answer}"' if " " in answer else answer for answer, _ in choices[:12]] + ["…"] * (
            len(choices) > 12
        )
        remedy = " or ".join(f"--{option} {answer}" for answer in answers)
        if several:
            remedy = f"--{option} and all that apply of {', '.join(answers)}, joined by commas"
        super().__init__(f"{question} Settle it with {remedy}.")
        self.question, self.option, self.choices, self.several = question, option, choices, several


class PlacedError(InputError):
    """An error at a line of a table or of a text, which an editor can point to."""

    def __init__(self, message: str, line: int, column: int | None = None) -> None:
        super().__init__(message)
        self.line, self.column = line, column


def quoted(text: str) -> str:
    """A user's text, short enough for a message."""
    return f'"{text if len(text) <= 40 else text[:37] + "..."}"'
