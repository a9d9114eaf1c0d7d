"""A law from facts: every law of a type that has them, or the reason why there is none."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from reltui.core.errors import InputError
from reltui.core.laws.facts.fact import QUANTITIES, Fact
from reltui.core.laws.facts.search import FactSearch, scale_and_shape
from reltui.core.laws.law import Law, Parameter
from reltui.core.numerics.floats import exp

# How nearly a solution must have each fact, as a share of its value.
TOLERANCE = 1e-6
# Two solutions whose parameters agree to this share are one root, found twice.
_SAME_LAW = 1e-7
# Values that agree to this share are equal, but for the rounding in computing them.
_EQUAL = 1e-9
# A fact says nothing of a parameter if more than this share of the values tried give it the same residual.
_FLAT_SHARE = 0.9
# A parameter within this share of a short decimal is that decimal.
_SHORT_DECIMAL = 1e-14


def solve_law(law_type: type[Law], given: Mapping[str, float], facts: Sequence[Fact]) -> list[Law]:
    """Every law with the given parameters that has the facts, the longest mean life first. Finding none is an error."""
    if not facts:
        return [law_type.of(given)]
    declared = {p.name: p for p in law_type.declared}
    for name in given:
        if name not in declared:
            raise InputError(f"{law_type.name} has no parameter {name}: it has {', '.join(declared)}", field=name)
        if declared[name].instead_of in given:
            raise InputError(f"give {declared[name].instead_of} or {name}, not both", field=name)
    checked = tuple((name, declared[name].check(name, value)) for name, value in given.items())
    found = _solved(law_type, checked, tuple(facts))
    if isinstance(found, str):
        raise InputError(found, field="known")
    return list(found)


def solve_keywords(law_type: type[Law], known: Mapping[str, Any]) -> list[Law]:
    """The same, from the arguments of `Law.from_facts`."""
    parameters = [p.name for p in law_type.declared]
    facts = []
    for name, value in known.items():
        if name in parameters:
            continue
        if name not in QUANTITIES:
            names = ", ".join(dict.fromkeys([*parameters, *QUANTITIES]))
            raise InputError(f"{name} is none of {names}", field=name)
        if "{}" not in QUANTITIES[name][0]:
            facts.append(Fact(name, value))
        elif isinstance(value, Mapping):
            facts += [Fact(name, one, at) for at, one in value.items()]
        else:
            form = "{percentage failed: time}" if name == "b_life" else "{time: value}"
            raise InputError(f"{name} takes a dict, {form}", field=name)
    return solve_law(law_type, {name: known[name] for name in parameters if name in known}, facts)


def free_parameters(law_type: type[Law], given: Mapping[str, float]) -> list[Parameter]:
    """The parameters that the facts must determine, the shape before the scale."""
    fixed = {*given}
    for parameter in law_type.declared:
        if parameter.instead_of and {parameter.name, parameter.instead_of} & {*given}:
            fixed |= {parameter.name, parameter.instead_of}
    return [p for p in reversed(scale_and_shape(law_type)) if p and p.name not in fixed]


# A screen asks again at every key, whichever field it is typed in.
@lru_cache(maxsize=64)
def _solved(
    law_type: type[Law], fixed: tuple[tuple[str, float], ...], facts: tuple[Fact, ...]
) -> tuple[Law, ...] | str:
    given = dict(fixed)
    free = free_parameters(law_type, given)
    problems = [
        *(_out_of_range(law_type, given, fact) for fact in facts),
        *(_conflict(one, other) for one, other in combinations(facts, 2)),
        _wrong_count(law_type, given, free, len(facts)),
    ]
    if any(problems):
        return next(filter(None, problems))
    with np.errstate(all="ignore"):
        search = FactSearch(law_type, given, facts)
        if len(free) == 1:
            search.solve_for_one(free[0])
        else:
            search.solve_for_two()
        stated = [*(f"{name} = {value:.12g}" for name, value in fixed), *map(str, facts)]
        if _is_flat(search.residuals) and abs(np.median(search.residuals)) < TOLERANCE:
            if len(stated) == 1:
                return f"every {law_type.name_in_text} law has {stated[0]}: give another fact"
            return f"for this law {' and '.join(stated)} say the same thing twice: give another fact"
        laws: list[Law] = []
        for law in (_rounded(law, given) for law in search.laws):
            if all(abs(fact.residual(law)) < TOLERANCE for fact in facts) and not any(_alike(law, one) for one in laws):
                laws.append(law)
    if not laws:
        nearest = _nearest_attainable(search.last, search.residuals)
        return f"no {law_type.name_in_text} law has {' and '.join(stated)}{nearest}"
    if not search.shape and (rate := search.scale.instead_of) and facts[0].quantity != search.scale.name:
        # A calculation by hand finds a constant rate before the mean, so the working should too.
        laws = [_rounded(law_type.of({rate: 1 / law.mean}), given) for law in laws]
    return tuple(sorted(laws, key=lambda law: (-law.mean, -law.median, law.sd)))


def _out_of_range(law_type: type[Law], given: Mapping[str, float], fact: Fact) -> str:
    origin = given.get("location", 0.0)
    if not law_type.family.log_time or fact.quantity in ("sd", "cv"):
        return ""
    time = fact.value if fact.quantity == "mean" else fact.time
    if time > origin or (fact.is_rate and time == origin):
        return ""
    least = f"the location, {origin:g}" if origin else "0"
    return f"no {law_type.name_in_text} law has {fact}: its lives are all above {least}"


def _conflict(one: Fact, other: Fact) -> str:
    """What is wrong with two facts under any law."""
    twice = f"{one} and {other} say the same thing twice: give another fact"
    contradiction = f"{one} and {other} contradict each other"
    if one.point and other.point:
        early, late = sorted((one.point, other.point), key=lambda point: point.time)
        equal = math.isclose(early.cumulative_hazard, late.cumulative_hazard, rel_tol=_EQUAL)
        if early.time == late.time:
            return twice if equal else f"{contradiction}: one time has one reliability"
        if equal or late.cumulative_hazard < early.cumulative_hazard:
            return f"{contradiction}: reliability must fall with time"
    elif (one.quantity, one.at) == (other.quantity, other.at):
        return twice if one.value == other.value else contradiction
    elif one.is_rate and other.is_rate and one.at == other.at:
        density, hazard = sorted((one, other), key=lambda fact: fact.quantity)
        if density.value > hazard.value:
            return f"{contradiction}: ω = λ·p cannot be above λ"
    return ""


def _wrong_count(law_type: type[Law], given: Mapping[str, float], free: Sequence[Parameter], count: int) -> str:
    if count < len(free):
        return f"too few facts: give one more after a ; or give {' or '.join(p.name for p in free)}"
    if count == len(free):
        return ""
    fixed = [p.name for p in law_type.declared if p.name in given and p.default is None]
    extra = count - len(free)
    remedy = f"remove {'one' if extra == 1 else extra}"
    if extra <= len(fixed):
        remedy += f", or leave out {(' or ' if extra == 1 else ' and ').join(fixed)}"
    return f"too many facts: {remedy}. This law is fixed by {('one', 'two')[len(free) + len(fixed) - 1]} in all"


def _is_flat(residuals: Sequence[float]) -> bool:
    """Whether the free parameter made no difference. At the ends of its range rounding may."""
    values = np.array(residuals)
    return bool(residuals) and float(np.mean(np.abs(values - np.median(values)) < _EQUAL)) > _FLAT_SHARE


def _nearest_attainable(fact: Fact, residuals: Sequence[float]) -> str:
    """How near the laws that were tried came to the fact."""
    if (
        not residuals
        or min(residuals) <= 0 <= max(residuals)
        or fact.quantity in ("median", "b_life")
        or fact.value <= 0
    ):
        return ""
    residual = min(residuals, key=abs)
    nearest, too_high = fact.value * exp(residual), residual > 0
    if point := fact.point:
        cumulative = point.cumulative_hazard * exp(residual)
        nearest = math.exp(-cumulative) if fact.quantity == "reliability" else -math.expm1(-cumulative)
        too_high = nearest > fact.value
    if not 0 < nearest < math.inf:
        return ""
    bound = "would be" if _is_flat(residuals) else "is at least" if too_high else "is at most"
    return f": {fact.name} {bound} {nearest:.6g}"


def _rounded(law: Law, given: Mapping[str, float]) -> Law:
    """A parameter that is a short decimal but for rounding is made one, so that a shape of 1 is a constant rate."""
    values = law.given
    for name, value in values.items():
        short = float(f"{value:.9g}")
        if name not in given and math.isclose(short, value, rel_tol=_SHORT_DECIMAL):
            values[name] = short
    return law.of(values)


def _alike(one: Law, other: Law) -> bool:
    return all(math.isclose(value, other.given[name], rel_tol=_SAME_LAW) for name, value in one.given.items())
