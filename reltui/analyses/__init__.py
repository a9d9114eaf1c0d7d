"""Each analysis declared once: its fields, its data and how it makes a Report.

The commands and the screens are both built from these declarations. Listing them imports nothing heavy.
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from reltui.analyses.registry import COMMANDS

if TYPE_CHECKING:
    from reltui.analyses.declaration.analysis import Analysis


@cache
def analysis(name: str) -> "Analysis":
    module, _, declaration = COMMANDS[name].rpartition(".")
    if not module:
        from reltui.analyses.laws import law_analysis

        return law_analysis(name)
    found: Analysis = getattr(import_module(f"{__name__}.{module}"), declaration)
    return found
