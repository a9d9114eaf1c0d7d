"""A result of every kind that the public functions give, and everything that can be read from one."""

import inspect
import math

import numpy as np

import reltui
from reltui.core.growth.fit import MODELS as GROWTH_MODELS
from reltui.core.life.fit import FITTED_LAWS

TIMES = [3, 5, 6, 8, 9, 11, 12, 15, 60, 72, 80, 85, 91, 97, 104, 110, 120, 120, 120, 120]
FAILED = [1] * 16 + [0] * 4
WEAR = [112, 118, 125, 131, 140, 152, 163, 180, 201, 240, 290]
GAPS = [12, 25, 9, 41, 33, 60, 22, 50, 95, 70, 130, 85]
SIDES = ["a", "b"] * 10
SYSTEMS = ("bridge", "standby-power", "repaired-plant", "shared-supply", "pumping-station")
# What a method is given for an argument that has no default, if not 20.
ARGUMENTS = {"reliability": 0.9, "confidence": 0.9, "method": "likelihood", "age": 10, "start": 10}


def results():
    """By the public name that gave them."""
    stress = {"stress": {"volts": ("power", [10, 20] * 10)}, "use": {"volts": 5}}
    return {
        "Exponential": [reltui.Exponential(mean=100)],
        "Gamma": [reltui.Gamma(shape=3, rate=1e-2)],
        "LogLogistic": [reltui.LogLogistic(shape=3, scale=100)],
        "Lognormal": [reltui.Lognormal(mu=5, sigma=0.5)],
        "Normal": [reltui.Normal(mean=80, sd=20)],
        "Rayleigh": [reltui.Rayleigh(sigma=260)],
        "TruncatedNormal": [reltui.TruncatedNormal(mu=100, sigma=100)],
        "Weibull": [reltui.Weibull(shape=1.6, rate=1e-4), reltui.Weibull.from_facts(shape=2, b_life={10: 100})],
        "InputError": [reltui.InputError("too low", field="times", row=2), *map(refusal, ("a = ", "a = b", "a = 2"))],
        "analyse": [
            reltui.analyse("weibull", shape=2, scale=90, time=20),
            reltui.analyse("fit", reltui.example("gearboxes"), law="weibull", modes="mode"),
            reltui.analyse("system", reltui.example("bridge"), time=20),
        ],
        "availability": [reltui.availability(65, 1.25)],
        "compare_groups": [reltui.compare_groups(TIMES, SIDES, FAILED)],
        "example": [reltui.example("bearings")],
        "fit_accelerated": [reltui.fit_accelerated(TIMES, FAILED, **stress)],
        "fit_growth": [reltui.fit_growth(GAPS, model=model) for model in GROWTH_MODELS],
        "fit_life": [
            *(reltui.fit_life(WEAR if law == "weibull3" else TIMES, None, law) for law in FITTED_LAWS[:-2]),
            *(reltui.fit_life(TIMES, FAILED, law) for law in FITTED_LAWS[-2:]),
            reltui.fit_life([0, 10, 20, 30], end=[10, 20, 30, math.inf], counts=[5, 9, 7, 4]),
            reltui.fit_life(TIMES, FAILED, shape=2),
            reltui.fit_life(TIMES, FAILED, method="rrx"),
            reltui.fit_life([5, 6], [0, 0]),
        ],
        "fit_modes": [reltui.fit_modes(TIMES, [*SIDES[:16], *[None] * 4])],
        "analyse_maintenance": [reltui.analyse_maintenance(list("AAB"), [1, 5, 2], [2, 7, 4], causes=list("xyx"))],
        "fit_recurrence": [reltui.fit_recurrence([40, 90, 100, 70, 80], [1, 1, 0, 1, 0], list("AAABB"))],
        "forecast_failures": [reltui.forecast_failures(TIMES, FAILED, horizon=50)],
        "life_table": [reltui.life_table([10, 20], [80, 50], units=1000)],
        "make_exercises": [reltui.make_exercises(variant=1)],
        "mtbf": [reltui.mtbf([6, 11, 8], [181, 329, 245])],
        "mttr": [reltui.mttr([12, 23, 15])],
        "parse_system": [reltui.parse_system(reltui.example(name)) for name in SYSTEMS],
        "plan_replacement": [reltui.plan_replacement(shape=2.5, scale=1000, planned_cost=1, failure_cost=5)],
        "plan_spares": [reltui.plan_spares(mtbf=1000, units=10, time=500, failures=count) for count in (None, 5)],
        "plan_test": [reltui.plan_test(reliability=0.9), reltui.plan_test(mtbf=100)],
    }


def refusal(system):
    try:
        return reltui.parse_system(system)
    except reltui.InputError as error:
        return error


def is_ours(value):
    return type(value).__module__.startswith("reltui")


def answers(value, found=None, depth=3):
    """As plain data, what its public members hold and give, and theirs in turn. Our objects are added to `found`."""
    if is_ours(value):
        if found is not None:
            found.append(value)
        names = [name for name in dir(value) if depth and not name.startswith("_") and name != "save"]
        members = {name: answers(member(value, name), found, depth - 1) for name in names}
        is_text = isinstance(value, Exception) or hasattr(value, "_repr_html_")
        return type(value).__name__, members, str(value) if is_text else ""
    if isinstance(value, dict):
        return [(answers(key, found, 0), answers(item, found, depth)) for key, item in value.items()]
    if isinstance(value, list | tuple):
        return [answers(item, found, depth) for item in value]
    if isinstance(value, np.ndarray):
        return repr(value.tolist())
    return repr(value) if isinstance(value, str | float | int | np.generic | None) else type(value).__name__


def member(value, name):
    try:
        if not inspect.ismethod(found := getattr(value, name)):
            return found
        needed = [one.name for one in inspect.signature(found).parameters.values() if one.default is one.empty]
        with np.errstate(all="ignore"):
            return found(*(ARGUMENTS.get(name, 20) for name in needed))
    except Exception as error:
        # It wants another kind of argument, or does not apply. A copy must refuse in the same way.
        return type(error).__name__
