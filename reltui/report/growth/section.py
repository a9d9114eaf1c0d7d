"""What the sections of the growth report share: their titles, the query, and the form of a section."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reltui.report.model.chart import Graph
from reltui.report.model.report import Figure, Grid, Step

MODEL_TITLES = {
    "jm": "Jelinski-Moranda",
    "geometric": "Geometric",
    "goel-okumoto": "Goel-Okumoto",
    "delayed-s": "Delayed S",
    "musa-okumoto": "Musa-Okumoto",
    "crow-amsaa": "Crow-AMSAA",
}
SYMBOLS = {"phi": "φ", "lambda0": "λ₀", "theta": "θ", "lambda": "λ", "beta": "β"}


class GrowthQuery(NamedTuple):
    """What the user wants to know of a fit."""

    confidence: float = 0.95
    mission: float | None = None
    target_mttf: float | None = None


@dataclass
class Section:
    """What one topic, such as the trend test, adds to each part of the report."""

    figures: list[Figure] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    explanations: list[str] = field(default_factory=list)
    working: list[Step] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    graphs: Callable[[], Sequence[Graph]] = list
