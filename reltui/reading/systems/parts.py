"""The arguments of a system's part: a law's parameters or facts, or rates of failure and repair."""

from reltui.core import checks
from reltui.core.errors import InputError
from reltui.core.laws import law_class
from reltui.core.laws.facts.fact import Fact
from reltui.core.laws.facts.solutions import solve_law
from reltui.core.laws.law import Law
from reltui.core.systems.repairable_unit import Repair
from reltui.reading.options import quoted
from reltui.reading.systems.syntax import Syntax, Term
from reltui.reading.typed.facts import read_fact

# Each way to give a repairable part: the rate that it sets, and whether it is that rate's reciprocal.
_REPAIR_KEYS = {
    "mtbf": ("failure_rate", True),
    "mttf": ("failure_rate", True),
    "rate": ("failure_rate", False),
    "failure_rate": ("failure_rate", False),
    "mttr": ("repair_rate", True),
    "repair_rate": ("repair_rate", False),
}


def read_laws(syntax: Syntax, term: Term, law: str) -> list[Law]:
    """Every law that fits the arguments, the longest mean life first."""
    kind = law_class(law)
    known = [parameter.name for parameter in kind.declared]
    values: dict[str, float] = {}
    facts: list[Fact] = []
    for argument in term.arguments:
        if argument.key in known and argument.key not in values:
            values[argument.key] = syntax.number(argument)
        elif argument.key not in known and _names_a_fact(argument.key):
            value = syntax.number(argument)
            try:
                facts.append(read_fact(f"{argument.key}={value!r}"))
            except InputError as error:
                raise syntax.fail(error.problem, argument.line) from None
        else:
            takes = f"{', '.join(f'{key}=…' for key in known)} or facts such as B10=… and p(100)=…"
            found = quoted(argument.key or argument.text)
            raise syntax.fail(f"{law} takes {takes}, each once and with a decimal point; found {found}", argument.line)
    try:
        return solve_law(kind, values, facts)
    except InputError as error:
        raise syntax.fail(error.problem, term.line) from None


def _names_a_fact(key: str) -> bool:
    """A key with a time or a percentage is meant as one, and the reader of facts says what is wrong with it."""
    if "(" in key or (key[:1] in "Bb" and key[1:2].isdigit()):
        return True
    try:
        read_fact(f"{key}=0.5")
    except InputError:
        return False
    return True


def read_repair(syntax: Syntax, term: Term) -> Repair:
    takes = "repairable takes mtbf=… or failure_rate=…, and mttr=… or repair_rate=…"
    rates: dict[str, float] = {}
    for argument in term.arguments:
        rate, reciprocal = _REPAIR_KEYS.get(argument.key.casefold(), ("", False))
        if not rate or rate in rates:
            found = quoted(argument.key or argument.text)
            raise syntax.fail(f"{takes}, each once and with a decimal point; found {found}", argument.line)
        value = syntax.number(argument)
        if not checks.TINY <= value <= 1 / checks.TINY:
            rule = "above 0" if value <= 0 else "between 1e-307 and 1e307"
            raise syntax.fail(f"{argument.key} must be {rule}, not {argument.text}", argument.line)
        rates[rate] = 1 / value if reciprocal else value
    if len(rates) < 2:
        raise syntax.fail(f"{takes}, and needs both", term.line)
    return Repair(**rates)
