"""A law from facts: every law of a kind that has them, or the reason why there is none."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from reltui.core.errors import InputError
from reltui.core.laws import law_title
from reltui.core.laws.facts.fact import QUANTITIES
from reltui.core.laws.facts.fact import Fact as Fact
from reltui.core.laws.facts.search import Search, size_and_form, slides
from reltui.core.laws.law import Law, Parameter
from reltui.core.numerics.floats import exp

# How nearly a solution must have each fact, as a share of its value.
TOLERANCE = 1e-6


def solve_law(kind: type[Law], given: Mapping[str, float], facts: Sequence[Fact]) -> list[Law]:
    """Every law with the given parameters that has the facts, the longest mean life first. None is an InputError."""
    if not facts:
        return [kind.of(given)]
    declared = {p.name: p for p in kind.declared}
    for name in given:
        if name not in declared:
            raise InputError(f"{kind.name} has no parameter {name}: it has {', '.join(declared)}", field=name)
        if declared[name].instead_of in given:
            raise InputError(f"give {declared[name].instead_of} or {name}, not both", field=name)
    checked = tuple((name, declared[name].check(name, value)) for name, value in given.items())
    found = _solved(kind, checked, tuple(facts))
    if isinstance(found, str):
        raise InputError(found, field="known")
    return list(found)


def solve_keywords(kind: type[Law], known: Mapping[str, Any]) -> list[Law]:
    """The same, from the arguments of `Law.from_facts`."""
    parameters = [p.name for p in kind.declared]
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
    return solve_law(kind, {name: known[name] for name in parameters if name in known}, facts)


def free_parameters(kind: type[Law], given: Mapping[str, float]) -> list[Parameter]:
    """Those that facts must find, the form before the size."""
    fixed = {*given}
    for parameter in kind.declared:
        if parameter.instead_of and {parameter.name, parameter.instead_of} & {*given}:
            fixed |= {parameter.name, parameter.instead_of}
    return [p for p in reversed(size_and_form(kind)) if p and p.name not in fixed]


# A screen asks again at every key, whichever field it is typed in.
@lru_cache(maxsize=64)
def _solved(kind: type[Law], fixed: tuple[tuple[str, float], ...], facts: tuple[Fact, ...]) -> tuple[Law, ...] | str:
    given = dict(fixed)
    free = free_parameters(kind, given)
    problems = [
        *(_out_of_range(kind, given, fact) for fact in facts),
        *(_clash(one, other) for one, other in combinations(facts, 2)),
        _miscount(kind, given, free, len(facts)),
    ]
    if any(problems):
        return next(filter(None, problems))
    with np.errstate(all="ignore"):
        search = Search(kind, given, facts)
        if len(free) == 1:
            search.for_one(free[0])
        else:
            search.for_two()
        stated = [*(f"{name} = {value:.12g}" for name, value in fixed), *map(str, facts)]
        if _is_flat(search.gaps) and abs(np.median(search.gaps)) < TOLERANCE:
            if len(stated) == 1:
                return f"every {_title(kind)} law has {stated[0]}: give another fact"
            return f"for this law {' and '.join(stated)} say the same thing twice: give another fact"
        laws: list[Law] = []
        for law in (_tidied(law, given) for law in search.laws):
            if all(abs(fact.gap(law)) < TOLERANCE for fact in facts) and not any(_alike(law, one) for one in laws):
                laws.append(law)
    if not laws:
        return f"no {_title(kind)} law has {' and '.join(stated)}{_reach(search.last, search.gaps)}"
    if kind.name == "exponential" and facts[0].quantity != "mean":
        # It is the rate that is worked out by hand.
        laws = [_tidied(kind.of({"rate": 1 / law.mean}), given) for law in laws]
    return tuple(sorted(laws, key=lambda law: (-law.mean, -law.median, law.sd)))


def _title(kind: type[Law]) -> str:
    title = law_title(kind.name)
    return title if kind.name in ("weibull", "rayleigh") else title.lower()


def _out_of_range(kind: type[Law], given: Mapping[str, float], fact: Fact) -> str:
    origin = given.get("location", 0.0)
    if slides(kind) or fact.quantity in ("sd", "cv"):
        return ""
    time = fact.value if fact.quantity == "mean" else fact.time
    if time > origin or (fact.is_rate and time == origin):
        return ""
    return f"no {_title(kind)} law has {fact}: its lives are all above {'the location, ' if origin else ''}{origin:g}"


def _clash(one: Fact, other: Fact) -> str:
    """What is wrong with two facts under any law."""
    twice = f"{one} and {other} say the same thing twice: give another fact"
    contradiction = f"{one} and {other} contradict each other"
    if one.point and other.point:
        early, late = sorted((one.point, other.point), key=lambda point: point.time)
        level = math.isclose(early.spent, late.spent, rel_tol=1e-9)
        if early.time == late.time:
            return twice if level else f"{contradiction}: one time has one reliability"
        if level or late.spent < early.spent:
            return f"{contradiction}: reliability must fall with time"
    elif (one.quantity, one.at) == (other.quantity, other.at):
        return twice if one.value == other.value else contradiction
    elif one.is_rate and other.is_rate and one.at == other.at:
        density, hazard = sorted((one, other), key=lambda fact: fact.quantity)
        if density.value > hazard.value:
            return f"{contradiction}: ω = λ·p cannot be above λ"
    return ""


def _miscount(kind: type[Law], given: Mapping[str, float], free: Sequence[Parameter], count: int) -> str:
    if count < len(free):
        return f"too few facts: give one more after a ; or give {' or '.join(p.name for p in free)}"
    if count == len(free):
        return ""
    fixed = [p.name for p in kind.declared if p.name in given and p.default is None]
    extra = count - len(free)
    remedy = f"remove {'one' if extra == 1 else extra}"
    if extra <= len(fixed):
        remedy += f", or leave out {(' or ' if extra == 1 else ' and ').join(fixed)}"
    return f"too many facts: {remedy}. This law is fixed by {('one', 'two')[len(free) + len(fixed) - 1]} in all"


def _is_flat(gaps: Sequence[float]) -> bool:
    """Whether the free parameter made no difference. At the ends of its range rounding may."""
    return bool(gaps) and float(np.mean(np.abs(np.array(gaps) - np.median(gaps)) < 1e-9)) > 0.9


def _reach(fact: Fact, gaps: Sequence[float]) -> str:
    """How near the laws that were tried came to the fact."""
    if not gaps or min(gaps) <= 0 <= max(gaps) or fact.quantity in ("median", "b_life") or fact.value <= 0:
        return ""
    gap = min(gaps, key=abs)
    nearest, too_high = fact.value * exp(gap), gap > 0
    if point := fact.point:
        spent = point.spent * exp(gap)
        nearest = math.exp(-spent) if fact.quantity == "reliability" else -math.expm1(-spent)
        too_high = nearest > fact.value
    if not 0 < nearest < math.inf:
        return ""
    bound = "would be" if _is_flat(gaps) else "is at least" if too_high else "is at most"
    return f": {fact.name} {bound} {nearest:.6g}"


def _tidied(law: Law, given: Mapping[str, float]) -> Law:
    """A parameter that is a short decimal but for rounding is made one, so that a shape of 1 is a constant rate."""
    values = law.given
    for name, value in values.items():
        short = float(f"{value:.9g}")
        if name not in given and math.isclose(short, value, rel_tol=1e-14):
            values[name] = short
    return law.of(values)


def _alike(one: Law, other: Law) -> bool:
    return all(math.isclose(value, other.given[name], rel_tol=1e-7) for name, value in one.given.items())
