"""The tests of the laws fitted to a table, cached while that table lives, so that a new question repeats none."""

from weakref import WeakKeyDictionary

from reltui.analyses.declaration.analysis import Request
from reltui.analyses.life.options import read_options
from reltui.core.life.fit import LifeFit
from reltui.core.life.goodness.sampling import LONG
from reltui.core.life.goodness.test import Goodness, without_bootstrap
from reltui.reading.options import ReadOptions
from reltui.reading.table.table import Table

_CACHE: WeakKeyDictionary[Table, tuple[ReadOptions, dict[tuple[str, str], Goodness | None]]] = WeakKeyDictionary()


def goodness_of(request: Request, fit: LifeFit) -> Goodness | None:
    """None if the request is quick and the test needs a bootstrap."""
    table, options = request.table, read_options(request)
    if table not in _CACHE or _CACHE[table][0] != options:
        _CACHE[table] = options, {}
    tests, key = _CACHE[table][1], (fit.model.title, repr(fit.law))
    # Long data are tested at once: their fit costs more than the test, and a provisional report would repeat it.
    later = request.quick and len(fit.data.start) <= LONG
    if tests.get(key) is None:
        tests[key] = without_bootstrap(fit.data, fit.model, fit.law) if later else fit.goodness()
    return tests[key]
