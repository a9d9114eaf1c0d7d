"""Each analysis declared once: its fields, its data and how it makes a Report.

The commands and the screens are both built from these declarations. Listing them imports nothing heavy.
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from reltui.core.laws import LAWS

if TYPE_CHECKING:
    from reltui.analyses.declaration import Analysis

# A command's name, then its module and the name of its declaration there.
_DECLARED = {
    "empirical": ("empirical", "LIFE_TABLE"),
    "mtbf": ("empirical", "MTBF"),
    "mttr": ("empirical", "MTTR"),
    "availability": ("empirical", "AVAILABILITY"),
    "growth": ("growth", "GROWTH"),
    "fit": ("fit", "FIT"),
    "system": ("decisions", "SYSTEM"),
    "test-plan": ("decisions", "TEST_PLAN"),
    "replacement": ("decisions", "REPLACEMENT"),
}
COMMANDS = (*LAWS, *_DECLARED)


@cache
def analysis(name: str) -> "Analysis":
    if name in LAWS:
        from reltui.analyses.laws import law_analysis

        return law_analysis(name)
    module, declaration = _DECLARED[name]
    found: Analysis = getattr(import_module(f"{__name__}.{module}"), declaration)
    return found
