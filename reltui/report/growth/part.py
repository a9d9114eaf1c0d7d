"""What each part of the growth report contributes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from reltui.core.growth.history import FailureTimes, History
from reltui.report.chart import Graph, Series, series
from reltui.report.report import Figure, Grid, Step

MODEL_TITLES = {
    "jm": "Jelinski-Moranda",
    "geometric": "Geometric",
    "goel-okumoto": "Goel-Okumoto",
    "delayed-s": "Delayed S",
    "musa-okumoto": "Musa-Okumoto",
    "crow-amsaa": "Crow-AMSAA",
}


@dataclass
class Part:
    figures: list[Figure] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    working: list[Step] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    graphs: Callable[[], Sequence[Graph]] = list


def observed(history: History) -> Series:
    """The number of failures so far, against time."""
    if isinstance(history, FailureTimes):
        return series("seen", history.times, np.arange(1, history.failures + 1), "points", 1)
    return series("seen", history.starts + history.widths, np.cumsum(history.counts), "points", 1)
