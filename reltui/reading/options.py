"""The options for reading a file, the questions and errors that ask for them, and parts of their messages."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from reltui.core.errors import InputError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# A message lists no more than this many answers, columns or values.
MOST_LISTED = 12
# In place of a line, this stands for all the rows that lack a value.
INCOMPLETE = "incomplete"
# In place of a date, --as-of takes these. They are in the order in which their dates are offered.
MOVING_DATES = ("latest", "today")


@dataclass(frozen=True)
class ReadOptions:
    """Each field is a command-line option of the same name. One that is empty is inferred from the file."""

    sheet: str = ""
    column: Mapping[str, str] = field(default_factory=dict)
    failed: str = ""
    times: str = ""
    dates: str = ""
    decimal: str = ""
    as_of: str = ""
    chart: str = ""
    # "keep" or "skip", for a line or for a range such as "7-9"; or "skip" for INCOMPLETE.
    row: Mapping[str, str] = field(default_factory=dict)
    # For a line that is left out, the checksum of its cells, by which the row is found if the file changes.
    checksums: Mapping[str, str] = field(default_factory=dict)
    # Conditions such as "Site=North", all of which a row must meet.
    where: tuple[str, ...] = ()
    # The reading is taken as it is, with no doubts.
    confirm: bool = False
    # How many units an inspected sample began with, or 0 if the table accounts for them all.
    units: int = 0

    def answered(self, option: str, answer: str) -> "ReadOptions":
        if option == "row":
            if answer.replace(" ", "").casefold() == f"{INCOMPLETE}=skip":
                return replace(self, row={**self.row, INCOMPLETE: "skip"})
            if found := re.fullmatch(r"([0-9]{1,9})=skip@([0-9a-f]{8})", answer.replace(" ", "")):
                return replace(
                    self, row={**self.row, found[1]: "skip"}, checksums={**self.checksums, found[1]: found[2]}
                )
            if not (found := re.fullmatch(r"([0-9]{1,9}(?:-[0-9]{1,9})?)=(keep|skip)", answer.replace(" ", ""))):
                line = "a line up to 999,999,999" if re.search("[0-9]{10}", answer) else "a line"
                raise InputError(f"--row takes {line} and keep or skip, such as 7=skip or 7-9=keep, not {answer}")
            return replace(self, row={**self.row, found[1]: found[2]})
        if option == "where":
            return replace(self, where=(*self.where, answer.strip()))
        if option == "column":
            parts = (line.partition("=") for line in answer.split("\n"))
            given = {role.strip().lower().replace(" ", "_"): header for role, _, header in parts}
            return replace(self, column={**self.column, **given})
        return replace(self, **{option.replace("-", "_"): answer})  # type: ignore[arg-type]

    @property
    def checked(self) -> list[str]:
        """The lines that are left out, and have a checksum."""
        return [line for line in self.checksums if self.row.get(line) == "skip"]

    def arguments(self) -> list[tuple[str, str]]:
        given = [(name.replace("_", "-"), said) for name, said in vars(self).items() if said and isinstance(said, str)]
        rows = {**self.row, **{line: f"skip@{self.checksums[line]}" for line in self.checked}}
        for option, pairs in (("column", self.column), ("row", rows)):
            given += [(option, f"{key}={said}") for key, said in pairs.items()]
        return given + [("where", condition) for condition in self.where]

    def rows(self, lines: "NDArray[np.int64]", verdict: str) -> "NDArray[np.bool_]":
        """True for each of the lines that the user said to "keep", or to "skip"."""
        chosen = lines < 0
        for span, said in self.row.items():
            if span != INCOMPLETE:
                first, _, last = span.partition("-")
                chosen[(lines >= int(first)) & (lines <= int(last or first))] = said == verdict
        return chosen

    def with_choice_of_rows(self, other: "ReadOptions") -> "ReadOptions":
        return replace(self, row=other.row, checksums=other.checksums, where=other.where)

    def with_rows(self, kept: Sequence[int], skipped: Sequence[int]) -> "ReadOptions":
        """With these answers about single lines in place of the old ones."""
        rows = {INCOMPLETE: "skip"} if INCOMPLETE in self.row else {}
        for verdict, lines in (("keep", kept), ("skip", skipped)):
            rows |= {str(first) if first == last else f"{first}-{last}": verdict for first, last in runs_of(lines)}
        return replace(self, row=rows, checksums={})


class ReadError(InputError):
    """`roles` has the column of each role, as far as the reading had got."""

    roles: Mapping[str, int] = {}


class Question(ReadError):
    """Input that can be read in more than one way. `choices` pairs each answer with its meaning, the likeliest first.

    An answer that gives several columns their roles has a line for each.
    With `several`, the answer is all that apply, joined by commas, and `suggested` lists the likely ones.
    `at_line` says that the question opens with its line's number, which `about` puts after the file's name.
    """

    def __init__(
        self,
        question: str,
        option: str,
        choices: Sequence[tuple[str, str]],
        several: bool = False,
        suggested: Sequence[str] = (),
        at_line: bool = False,
    ) -> None:
        answers = [answer for answer, _ in choices[:MOST_LISTED]] + ["…"] * (len(choices) > MOST_LISTED)
        remedy = " or ".join(as_option(option, answer) for answer in answers)
        if several:
            remedy = f"--{option} and all that apply of {', '.join(map(for_shell, answers))}, joined by commas"
            if suggested:
                remedy += f"; perhaps --{option} {for_shell(','.join(suggested))}"
        super().__init__(f"{question} Settle it with {remedy}.")
        self.question, self.option, self.choices = question, option, choices
        self.several, self.suggested, self.at_line = several, suggested, at_line

    def about(self, source: str) -> "Question":
        joint = ", " if self.at_line else ": "
        return Question(source + joint + self.question, self.option, self.choices, self.several, self.suggested)


class FieldQuestion(Question):
    """A screen's question whose answer is a field's text. With no choices it is typed, and follows `before`."""

    def __init__(
        self, question: str, field: str, choices: Sequence[tuple[str, str]], problem: str, before: str = ""
    ) -> None:
        super().__init__(question, field, choices)
        self.field, self.problem, self.before, self.args = field, problem, before, (problem,)


def for_shell(answer: str) -> str:
    return f'"{answer}"' if re.search(r"[^\w=,.:/+…-]", answer) else answer


def as_option(option: str, answer: str) -> str:
    return " ".join(f"--{option} {for_shell(line)}" for line in answer.split("\n"))


class PlacedError(ReadError):
    """An error at a line of a table or of a text, which an editor can point to."""

    def __init__(self, message: str, line: int, column: int | None = None) -> None:
        super().__init__(message)
        self.line, self.column = line, column


def runs_of(lines: Sequence[int]) -> list[tuple[int, int]]:
    """The first and last line of each unbroken run."""
    runs: list[tuple[int, int]] = []
    for line in sorted(set(lines)):
        if runs and runs[-1][1] == line - 1:
            runs[-1] = runs[-1][0], line
        else:
            runs.append((line, line))
    return runs


def quoted(text: str) -> str:
    """A user's text, short enough for a message."""
    return f'"{text if len(text) <= 40 else text[:37] + "..."}"'


def listed(texts: Sequence[str]) -> str:
    more = f" and {len(texts) - MOST_LISTED:,} more" if len(texts) > MOST_LISTED else ""
    return ", ".join(texts[:MOST_LISTED]) + more
