"""What a topic declares: a problem's words, the inputs of the analysis that solves it, and where the answers are."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reltui.practice.dice import Dice
from reltui.report.model.digits import chance, number
from reltui.report.model.report import Step, Unit, step

# Every problem is set in hours.
hours, per_hour = Unit("hours").of, Unit("hours").rate


class Quantity(NamedTuple):
    """One value that a problem asks for.

    `path` is its place in the analysis's JSON. `kind` is "p" for a probability of working, and "q" for one of failing.
    """

    name: str
    label: str
    path: str
    unit: str = ""
    kind: str = ""


@dataclass(frozen=True)
class Answer:
    """A `Quantity` with its value."""

    name: str
    label: str
    path: str
    value: float
    unit: str = ""
    kind: str = ""

    @property
    def text(self) -> str:
        shown = chance(self.value) if self.kind == "p" else number(self.value)
        return f"{shown} {self.unit}".strip()


class Answers(dict[str, float]):
    """The analysis's answers by name, and the steps of a working that end in them."""

    def __init__(self, answers: Sequence[Answer]) -> None:
        super().__init__({answer.name: answer.value for answer in answers})
        self._texts = {answer.name: answer.text for answer in answers}

    def step(self, name: str, title: str, symbol: str, *sides: str) -> Step:
        return step(title, symbol, *sides, self._texts[name])

    def failing_step(self, time: object) -> Step:
        sides = f"1 − p({time})", f"1 − {self._texts['reliability']}"
        return self.step("unreliability", "Probability of failure", f"q({time})", *sides)


class Slip(NamedTuple):
    """The value that a common mistake gives for the answer of this name, and the hint to give."""

    name: str
    value: float
    hint: str


class Problem(ABC):
    """It is drawn in whole numbers, fractions and decimals only. Floats serve the working and the slips."""

    statement: str
    # Between the statement and the question stands a table, whose rows each begin with a title, or a drawing.
    table: Sequence[Sequence[str]] = ()
    scheme: Sequence[str] = ()
    question: str

    analysis: str
    values: Mapping[str, str]
    data: str | None = None
    quantities: Sequence[Quantity]

    @abstractmethod
    def __init__(self, dice: Dice) -> None: ...

    @abstractmethod
    def working(self, found: Answers) -> list[Step]:
        """The way to the answers by hand."""

    @abstractmethod
    def slips(self, found: Answers) -> list[Slip]:
        """Those of this topic. Any answer is also checked for q in place of p, a reciprocal and a power of ten."""


def at_time(name: str) -> Quantity:
    """An indicator at the one time that a law or a system is asked about."""
    title, unit, kind = {
        "reliability": ("Reliability p", "", "p"),
        "unreliability": ("Unreliability q", "", "q"),
        "density": ("Density ω", "/h", ""),
        "hazard": ("Failure rate λ", "/h", ""),
    }[name]
    return Quantity(name, f"{title}(t)", f"points[0].{name}", unit, kind)


MEAN_LIFE = Quantity("mean", "Mean life T", "mean", "h")


def chance_slips(reliability: float, hint: str) -> list[Slip]:
    """A mistake in p, which spoils q with it."""
    return [Slip("reliability", reliability, hint), Slip("unreliability", 1 - reliability, hint)]


def row(title: str, cells: Iterable[object]) -> tuple[str, ...]:
    return (title, *map(str, cells))


def added(terms: Iterable[object]) -> str:
    return " + ".join(map(str, terms))


def as_csv(*rows: Iterable[object]) -> str:
    return "".join(",".join(map(str, cells)) + "\n" for cells in rows)
