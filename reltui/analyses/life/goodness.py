"""The tests of the laws fitted to a table, kept while that table lives, so that a new question repeats none."""

from dataclasses import replace
from weakref import WeakKeyDictionary

from reltui.analyses.declaration.analysis import Request
from reltui.core.life.fit import LifeFit
from reltui.core.life.goodness.sampling import LONG
from reltui.core.life.goodness.test import Goodness, without_bootstrap
from reltui.reading.options import ReadOptions
from reltui.reading.table.table import Table
from reltui.report.life.goodness import with_goodness
from reltui.report.model.report import Report

_KEPT: WeakKeyDictionary[Table, tuple[ReadOptions, dict[tuple[str, str], Goodness]]] = WeakKeyDictionary()


def tested(request: Request, report: Report, shown: LifeFit | None, guesses: int) -> Report:
    """The report with the test of its shown law. A quick request gets a provisional one, not a wait for a bootstrap."""
    if shown is None:
        return report
    table, options = request.table, request.inputs.options
    if table not in _KEPT or _KEPT[table][0] != options:
        _KEPT[table] = options, {}
    kept, key = _KEPT[table][1], (shown.model.title, repr(shown.law))
    if key not in kept:
        # Beside the fit of long data the test is brief, and a provisional report would have them fitted twice.
        later = request.quick and len(shown.data.start) <= LONG
        found = without_bootstrap(shown) if later else shown.goodness()
        if found is None:
            return replace(report, reading=[*report.reading, "The test of fit has not finished."], provisional=True)
        kept[key] = found
    return with_goodness(report, shown, kept[key], guesses)
