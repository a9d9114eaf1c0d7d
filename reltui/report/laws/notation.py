"""How a law is named and written, and what can be asked of it."""

from collections.abc import Sequence
from typing import NamedTuple

from reltui.core.laws import law_title
from reltui.core.laws.law import Law, Parameter
from reltui.report.model.digits import number, operand
from reltui.report.model.report import Unit

AGEING = {
    "falls": "Early failures: the failure rate falls",
    "constant": "Constant rate: age makes no difference",
    "rises": "Wear-out: the failure rate rises with age",
    "peaks": "The failure rate rises, peaks, then falls",
}
# Each function of time: its method, its symbol, its name, and whether it is per unit of time.
CURVES = (
    ("reliability", "p(t)", "Reliability", False),
    ("unreliability", "q(t)", "Failure probability", False),
    ("density", "ω(t)", "Density", True),
    ("hazard", "λ(t)", "Failure rate", True),
)


class LawQuery(NamedTuple):
    """What is wanted of a law, beyond its mean, median and standard deviation."""

    times: Sequence[float] = ()
    age: float | None = None
    between: tuple[float, float] | None = None
    units: int | None = None
    target: float | None = None


def parameter_unit(parameter: Parameter, unit: Unit) -> str:
    return {1: unit.short, -1: unit.per, 2: f"{unit.short}²"}.get(parameter.dimension or 0, "")


def describe(law: Law) -> str:
    symbols = {parameter.name: parameter.symbol for parameter in law.declared}
    return " ".join(f"{symbols[name]}={number(value, 4)}" for name, value in law.given.items())


def named(law: Law) -> str:
    return f"{law_title(law.name)} {describe(law)}"


def formula(law: Law, result: str) -> str:
    """A formula of the law in its symbols."""
    return law.formulas()[result].format(t="t", R="R", **{p.name: p.symbol for p in law.declared})


def filled_formula(law: Law, result: str, **more: float) -> str:
    """The same with the law's numbers in it, and those of `more`."""
    return law.formulas()[result].format(**{name: operand(value) for name, value in (law.parameters | more).items()})


def b_life(target: float) -> str:
    return f"B{number(100 * (1 - target), 4)}"
