"""What a topic declares: a problem's words, the inputs of the analysis that solves it, and where the answers are."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from reltui.practice.dice import Dice
from reltui.report.model.digits import chance, number
from reltui.report.model.report import Step

# The analysis's answers, by name.
Found = Mapping[str, float]


class Asked(NamedTuple):
    """`path` is the place in the analysis's JSON. `kind` is "p" for a chance of working and "q" for one of failing."""

    name: str
    label: str
    path: str
    unit: str = ""
    kind: str = ""


class Slip(NamedTuple):
    """The value that a common mistake gives for the answer of this name, and what to say of it."""

    name: str
    value: float
    said: str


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
    asked: Sequence[Asked]

    @abstractmethod
    def __init__(self, dice: Dice) -> None: ...

    @abstractmethod
    def working(self, found: Found) -> list[Step]:
        """The way to the answers by hand."""

    @abstractmethod
    def slips(self, found: Found) -> list[Slip]:
        """Those of this topic. Any answer is also checked for q in place of p, a reciprocal and a power of ten."""


def at_time(name: str) -> Asked:
    """An indicator at the one time that a law or a system is asked about."""
    title, unit, kind = {
        "reliability": ("Reliability p", "", "p"),
        "unreliability": ("Unreliability q", "", "q"),
        "density": ("Density ω", "/h", ""),
        "hazard": ("Failure rate λ", "/h", ""),
    }[name]
    return Asked(name, f"{title}(t)", f"points[0].{name}", unit, kind)


MEAN_LIFE = Asked("mean", "Mean life T", "mean", "h")


def chance_slips(reliability: float, said: str) -> list[Slip]:
    """A mistake in p, which spoils q with it."""
    return [Slip("reliability", reliability, said), Slip("unreliability", 1 - reliability, said)]


def hours(value: float) -> str:
    return f"{number(value)} h"


def per_hour(value: float) -> str:
    return f"{number(value)} /h"


def failing_step(time: object, found: Found) -> Step:
    p, q = chance(found["reliability"]), number(found["unreliability"])
    return Step("Probability of failure", (f"q({time}) = 1 − p({time})", f"= 1 − {p}", f"= {q}"))


def row(title: str, cells: Iterable[object]) -> tuple[str, ...]:
    return (title, *map(str, cells))


def added(terms: Iterable[object]) -> str:
    return " + ".join(map(str, terms))


def in_words(names: Sequence[str]) -> str:
    """A list as a sentence has it: "a, b and c"."""
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def as_csv(*rows: Iterable[object]) -> str:
    return "".join(",".join(map(str, cells)) + "\n" for cells in rows)
