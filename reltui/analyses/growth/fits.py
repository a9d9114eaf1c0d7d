"""The growth models fitted to a table, kept while that table lives, so that a new question refits nothing."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

from reltui.core.checks import Array
from reltui.core.growth.annealing import Search
from reltui.core.growth.fit import MODELS, best_first, fit_model
from reltui.core.growth.history import FailureTimes, History
from reltui.core.growth.model import GrowthFit
from reltui.core.growth.prediction import Prediction, predict
from reltui.core.growth.trajectory import Trajectory, optimise
from reltui.core.progress import Progress
from reltui.reading.growth import read_growth
from reltui.reading.options import ReadOptions
from reltui.reading.table.table import Table


class Fits:
    """One reading of a table, and whatever has been fitted to it so far. It must not hold the table itself."""

    def __init__(self, table: Table, options: ReadOptions, end: float | None) -> None:
        self.options, self.end = options, end
        self.records = read_growth(table, options, end)
        self.history: History = self.records.data
        self._fits: dict[str, GrowthFit] = {}
        # Of these two only the latest is kept, with the settings that gave it.
        self._predictions: dict[str, tuple[int, Prediction]] = {}
        self._trajectory: tuple[tuple[Search, str], Trajectory] | None = None

    @property
    def complete(self) -> bool:
        return len(self._fits) == len(MODELS)

    def fit(self, model: str) -> GrowthFit:
        if model not in self._fits:
            self._fits[model] = fit_model(self.history, model)
        return self._fits[model]

    def ranked(self) -> list[GrowthFit]:
        return best_first(self.fit(model) for model in MODELS)

    def prediction(self, model: str, first: int, progress: Progress) -> Prediction:
        assert isinstance(self.history, FailureTimes)
        kept = self._predictions.get(model)
        if kept is None or kept[0] != first:
            kept = self._predictions[model] = first, predict(self.history, model, first, progress)
        return kept[1]

    def trajectory(self, search: Search, cost: str, watch: Callable[[float, Array, Array], None]) -> Trajectory | None:
        if not isinstance(self.history, FailureTimes):
            return None
        kept = self._trajectory
        if kept is None or kept[0] != (search, cost):
            if (found := optimise(self.history, search, cost, watch)) is None:
                return None
            kept = self._trajectory = (search, cost), found
        return kept[1]


_KEPT: WeakKeyDictionary[Table, Fits] = WeakKeyDictionary()


def fits_of(table: Table, options: ReadOptions, end: float | None) -> Fits:
    kept = _KEPT.get(table)
    if kept is None or (kept.options, kept.end) != (options, end):
        kept = _KEPT[table] = Fits(table, options, end)
    return kept
