"""A reliability engineering workbench. `__all__` is the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from reltui.core.errors import InputError

if TYPE_CHECKING:
    from reltui.analyses.notebook.analyse import analyse
    from reltui.core.accelerated.fit import fit_accelerated
    from reltui.core.decisions.demonstration import plan_test
    from reltui.core.decisions.replacement import plan_replacement
    from reltui.core.empirical.life_table import life_table
    from reltui.core.empirical.repairable import availability, mtbf, mttr
    from reltui.core.fleet.forecast import forecast_failures
    from reltui.core.fleet.maintenance import analyse_maintenance
    from reltui.core.fleet.recurrence import fit_recurrence
    from reltui.core.fleet.spares import plan_spares
    from reltui.core.growth.fit import fit_growth
    from reltui.core.laws.exponential import Exponential
    from reltui.core.laws.gamma import Gamma
    from reltui.core.laws.loglogistic import LogLogistic
    from reltui.core.laws.lognormal import Lognormal
    from reltui.core.laws.normal import Normal
    from reltui.core.laws.rayleigh import Rayleigh
    from reltui.core.laws.truncated_normal import TruncatedNormal
    from reltui.core.laws.weibull import Weibull
    from reltui.core.life.compare.groups import compare_groups
    from reltui.core.life.compare.modes import fit_modes
    from reltui.core.life.fit import fit_life
    from reltui.practice.exercise import make_exercises
    from reltui.reading.examples import example
    from reltui.reading.systems.system import parse_system

__version__ = "0.1.0"

__all__ = [
    "Exponential",
    "Gamma",
    "InputError",
    "LogLogistic",
    "Lognormal",
    "Normal",
    "Rayleigh",
    "TruncatedNormal",
    "Weibull",
    "analyse",
    "analyse_maintenance",
    "availability",
    "compare_groups",
    "example",
    "fit_accelerated",
    "fit_growth",
    "fit_life",
    "fit_modes",
    "fit_recurrence",
    "forecast_failures",
    "life_table",
    "make_exercises",
    "mtbf",
    "mttr",
    "parse_system",
    "plan_replacement",
    "plan_spares",
    "plan_test",
]

# Names load on first use, so that the app can paint its first frame before numpy is imported.
_HOMES = {
    "Exponential": "core.laws.exponential",
    "Gamma": "core.laws.gamma",
    "LogLogistic": "core.laws.loglogistic",
    "Lognormal": "core.laws.lognormal",
    "Normal": "core.laws.normal",
    "Rayleigh": "core.laws.rayleigh",
    "TruncatedNormal": "core.laws.truncated_normal",
    "Weibull": "core.laws.weibull",
    "analyse": "analyses.notebook.analyse",
    "analyse_maintenance": "core.fleet.maintenance",
    "availability": "core.empirical.repairable",
    "compare_groups": "core.life.compare.groups",
    "example": "reading.examples",
    "fit_accelerated": "core.accelerated.fit",
    "fit_growth": "core.growth.fit",
    "fit_life": "core.life.fit",
    "fit_modes": "core.life.compare.modes",
    "forecast_failures": "core.fleet.forecast",
    "fit_recurrence": "core.fleet.recurrence",
    "life_table": "core.empirical.life_table",
    "make_exercises": "practice.exercise",
    "mtbf": "core.empirical.repairable",
    "mttr": "core.empirical.repairable",
    "parse_system": "reading.systems.system",
    "plan_replacement": "core.decisions.replacement",
    "plan_spares": "core.fleet.spares",
    "plan_test": "core.decisions.demonstration",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'reltui' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"reltui.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
