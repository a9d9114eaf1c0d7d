"""The reduction of a system, from its parts up to the whole."""

import math
from collections.abc import Sequence

from reltui.core.laws.exponential import Exponential
from reltui.core.laws.law import Law
from reltui.core.systems.bdd_module import BddModule
from reltui.core.systems.blocks import Block, Group, Part, Standby, name_of
from reltui.core.systems.evaluation import Importance, p_and_q
from reltui.core.systems.groups import States
from reltui.core.systems.repairable_system import LongRun
from reltui.core.systems.repairable_unit import Repair
from reltui.core.systems.system import System
from reltui.report.laws.notation import filled_formula, formula
from reltui.report.model.digits import chance, operand
from reltui.report.model.report import Step, Unit, listed, step
from reltui.report.systems.tables import title_of

MOST_BLOCKS = 60
MOST_FACTORINGS = 12


def reduction(system: System, states: States, time: float) -> list[Step]:
    """With repair, the same rules reduce long-run availabilities."""
    symbol, complement = ("K", "(1 − K{})") if system.repair else ("p", "q{}")
    steps = []
    for block in system.structure.modules[-MOST_BLOCKS:]:
        result = chance(float(states[block][0][0]), float(states[block][1][0]))
        if bdd := system.structure.bdd_modules.get(block):
            steps += _factoring(block, bdd, states, symbol, complement)
        elif isinstance(block, Group):
            steps.append(
                step(title_of(block), symbol, *_group_sides(block, states, symbol, complement.format("")), result)
            )
        elif isinstance(block, Standby):
            steps.append(step(title_of(block), "p", *_standby_sides(block, time), result))
        elif isinstance(law := block.life, Law):
            filled = filled_formula(law, "reliability", t=time)
            steps.append(step(block.name, "p", formula(law, "reliability"), filled, result))
        elif isinstance(block.life, Repair):
            up, down = operand(1 / block.life.failure_rate), operand(1 / block.life.repair_rate)
            steps.append(step(block.name, "K", "MTBF/(MTBF + MTTR)", f"{up}/({up} + {down})", result))
    return steps


def _power(base: str, exponent: int) -> str:
    return f"{base}^{exponent}" if exponent > 1 else base


def _group_sides(group: Group, states: States, symbol: str, complement: str) -> tuple[str, str]:
    n, k = len(group.members), group.needed
    if k in (1, n):
        side = 0 if k == n else 1
        factors = listed([_power(operand(states[kind][side][0]), count) for kind, count in group.kinds.items()], "·")
        return (f"Π {symbol}", factors) if k == n else (f"1 − Π {complement}", f"1 − {factors}")
    if len(group.kinds) == 1 and n <= 20:
        p, q = (operand(side[0]) for side in states[group.members[0]])
        terms = [f"{math.comb(n, j)}·{_power(p, j)}·{_power(q, n - j)}" for j in range(k, n)]
        return f"Σ C({n}, j)·{symbol}^j·{complement}^({n} − j), j = {k}…{n}", listed([*terms, _power(p, n)])
    probabilities = listed([operand(states[member][0][0]) for member in group.members], ", ")
    return f"Σ P(exactly j work), j = {k}…{n}", f"P(at least {k} of {probabilities})"


def _factoring(group: Block, bdd: BddModule, states: States, symbol: str, complement: str) -> list[Step]:
    """The simplest cases come first, so that each step uses numbers from above it."""
    factorings = bdd.factorings(*p_and_q(bdd.inputs, states), MOST_FACTORINGS + 1)
    advice = [
        "Its members share units, so their chances cannot be multiplied.",
        "Take one unit as working and as failed, and add the two cases.",
    ]
    if len(factorings) > MOST_FACTORINGS:
        advice.append(f"Only the last {MOST_FACTORINGS} steps are shown.")
    steps = [Step(f"{title_of(group)}, by factoring", tuple(advice))]
    for case in reversed(factorings[:MOST_FACTORINGS]):
        name = name_of(case.unit)
        p, q = (operand(side[0]) for side in states[case.unit])
        given = listed([f"{name_of(unit)} {'works' if works else 'has failed'}" for unit, works in case.given], ", ")
        down = complement.format(f"({name})")
        steps.append(
            step(
                f"If {given}" if given else title_of(group),
                symbol,
                f"{symbol}({name})·{symbol}(if it works) + {down}·{symbol}(if it fails)",
                f"{p}·{operand(case.if_works)} + {q}·{operand(case.if_fails)}",
                chance(case.reliability, case.unreliability),
            )
        )
    return steps


def _standby_sides(standby: Standby, time: float) -> tuple[str, ...]:
    count, t = len(standby.members), operand(time)
    s, switch = ("s·", f"{operand(standby.switch)}·") if standby.switch < 1 else ("", "")
    lives = [member.life for member in standby.members if isinstance(member, Part)]
    rates = [life.rate for life in lives if isinstance(life, Exponential)]
    if len(rates) == count and len(set(rates)) == 1:
        x = operand(rates[0] * time)
        base = f"({switch}{x})" if switch else x
        terms = ["1", base, *(f"{base}^{j}/{j}!" for j in range(2, count))][:count]
        return f"exp(−λ·t)·Σ ({s}λ·t)^j/j!, j = 0…{count - 1}", f"exp(−{x})·({listed(terms)})"
    if len(rates) == count == 2:
        a, b = map(operand, rates)
        return (
            f"exp(−λ₁·t) + {s}λ₁/(λ₂ − λ₁)·(exp(−λ₁·t) − exp(−λ₂·t))",
            f"exp(−{a}·{t}) + {switch}{a}/({b} − {a})·(exp(−{a}·{t}) − exp(−{b}·{t}))",
        )
    # The lives add: the first unit outlives t, or it fails at x and the spares outlive t − x.
    first, *spares = map(name_of, standby.members)
    if not spares:
        return (f"p({first})",)
    return (
        f"p₁(t) + {s}∫ω₁(x)·p₂(t − x)dx, x = 0…t",
        f"p({first}) + {switch}P(it fails, and {listed(spares, ' then ')} can last to {t})",
    )


def long_run_steps(run: LongRun, ranked: Sequence[Importance], system: System, unit: Unit) -> list[Step]:
    rates = {part.name: part.life.failure_rate for part in system.structure.parts if isinstance(part.life, Repair)}
    names = [part.name for part in system.structure.parts]
    terms = [f"{operand(part.all_units)}·{operand(part.reliability)}·{operand(rates[part.part])}" for part in ranked]
    # Parts with no names of their own can share one, and then the terms cannot be told apart.
    filled = [listed(terms)] if len(set(names)) == len(names) else []
    frequency = operand(run.failure_frequency)
    result = unit.rate(run.failure_frequency)
    return [
        step("Failure frequency, over all the units", "ν", "Σ importance·K·λ", *filled, result),
        step("Mean working spell", "MTBF", "K/ν", f"{operand(run.availability)}/{frequency}", unit.of(run.mtbf)),
        step("Mean outage", "MTTR", "(1 − K)/ν", f"{operand(run.unavailability)}/{frequency}", unit.of(run.mttr)),
    ]
