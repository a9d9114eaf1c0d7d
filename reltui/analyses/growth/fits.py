"""The growth models fitted to a table, cached while that table lives, so that a new question refits nothing."""

from weakref import WeakKeyDictionary

from reltui.core.growth.annealing import SearchSettings
from reltui.core.growth.fit import MODELS, best_first, fit_model
from reltui.core.growth.history import FailureTimes, History
from reltui.core.growth.model import GrowthFit
from reltui.core.growth.prediction import Prediction, predict
from reltui.core.growth.trajectory import OnProgress, Trajectory, optimise
from reltui.core.progress import Progress
from reltui.reading.growth.history import read_growth
from reltui.reading.options import ReadOptions
from reltui.reading.table.table import Table


class FitCache:
    """One reading of a table, and whatever has been fitted to it so far. It must not hold the table itself."""

    def __init__(self, table: Table, options: ReadOptions, end: float | None) -> None:
        self.options, self.end = options, end
        self.records = read_growth(table, options, end)
        self.history: History = self.records.data
        self._fits: dict[str, GrowthFit] = {}
        # Of these two only the latest is cached, with the settings that gave it.
        self._predictions: dict[str, tuple[int, Prediction]] = {}
        self._trajectory: tuple[tuple[SearchSettings, str], Trajectory] | None = None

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
        cached = self._predictions.get(model)
        if cached is None or cached[0] != first:
            cached = self._predictions[model] = first, predict(self.history, model, first, progress)
        return cached[1]

    def trajectory(self, settings: SearchSettings, cost: str, on_progress: OnProgress) -> Trajectory | None:
        if not isinstance(self.history, FailureTimes):
            return None
        cached = self._trajectory
        if cached is None or cached[0] != (settings, cost):
            if (found := optimise(self.history, settings, cost, on_progress)) is None:
                return None
            cached = self._trajectory = (settings, cost), found
        return cached[1]


_CACHES: WeakKeyDictionary[Table, FitCache] = WeakKeyDictionary()


def cached_fits(table: Table, options: ReadOptions, end: float | None) -> FitCache:
    cached = _CACHES.get(table)
    if cached is None or (cached.options, cached.end) != (options, end):
        cached = _CACHES[table] = FitCache(table, options, end)
    return cached
