"""What a law's report adds when the law was found from facts: the parameters, their working, and any other solution."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from string import Formatter

from reltui.core.laws.facts.fact import Fact
from reltui.core.laws.facts.search import scale_and_shape
from reltui.core.laws.law import Law, Parameter
from reltui.report.laws.notation import describe, formula, parameter_unit
from reltui.report.model.digits import NEARLY_CERTAIN, number, operand
from reltui.report.model.report import Report, Step, Unit, figure, step

# A term's symbol, and its number as text.
Terms = dict[str, tuple[str, str]]
# Below these values of q, p is written as 1 − q: six digits of p would hold too few of q, and so would twelve.
_SMALL_Q_IN_6_DIGITS, _SMALL_Q_IN_12_DIGITS = 1e-3, 1e-6


def with_facts(report: Report, laws: Sequence[Law], given: Mapping[str, float], facts: Sequence[Fact]) -> Report:
    """`report` is that of the first of the `laws`."""
    law, unit = laws[0], report.unit
    found = [
        figure(p.name, p.label, p.symbol, law.parameters[p.name], parameter_unit(p, unit))
        for p in law.declared
        if p.name not in given and p.default is None and p.name not in ("mean", "sd")
    ]
    # What was asked for stays in view: on a screen, the parameters are in their fields as well.
    place = [one.id for one in report.figures].index("median")
    notes = []
    if len(laws) > 1:
        count = "Two" if len(laws) == 2 else str(len(laws))
        others = "; ".join(describe(other) for other in laws[1:])
        notes.append(f"{count} laws fit these facts: also {others}. The one with the longest mean life is shown.")
    solutions = [{"parameters": one.parameters} for one in laws]
    return replace(
        report,
        figures=[*report.figures[:place], *found, *report.figures[place:]],
        working=[*facts_working(laws, given, facts, unit), *report.working],
        notes=[*notes, *report.notes],
        make_data=lambda: {**report.make_data(), "solutions": solutions},
    )


def facts_working(laws: Sequence[Law], given: Mapping[str, float], facts: Sequence[Fact], unit: Unit) -> list[Step]:
    law = laws[0]
    free = [p for p in law.declared if p.name in law.given and p.name not in given]
    free.sort(key=lambda parameter: parameter == scale_and_shape(type(law))[0])
    terms = _terms(facts)
    terms |= {p.name: (p.symbol, operand(given[p.name])) for p in law.declared if p.name in given}
    if "variance" in given:
        terms["sd"] = ("σ", operand(law.sd))
    if given.get("location"):
        terms = _past_location(terms)
    steps = [Step("What is known", tuple(map(_restated, facts)))]
    while free:
        closed = [(one, template) for one in free if (template := _closed_form(law, one, {*terms}))]
        if closed:
            parameter, template = closed[0]
            sides = [template.format(**{name: term[side] for name, term in terms.items()}) for side in (0, 1)]
            if template.count("{") == 1 and template.startswith("{") and template.endswith("}"):
                sides = []
            steps.append(
                step(f"{parameter.label}, from the facts", parameter.symbol, *sides, _result(law, parameter, unit))
            )
        else:
            parameter = free[0]
            steps.append(_solved_numerically(laws, free, facts, terms, unit))
            if len(free) > 1 and not _closed_form(law, free[1], {*terms, parameter.name}):
                steps[-1] = steps[-1]._replace(lines=(*steps[-1].lines, _roots(laws, free.pop(), unit)))
        free.remove(parameter)
        terms[parameter.name] = (parameter.symbol, operand(law.given[parameter.name]))
    return steps


def _closed_form(law: Law, parameter: Parameter, known: set[str]) -> str:
    for template in law.closed_forms.get(parameter.name, ()):
        if all(name in known for _, name, _, _ in Formatter().parse(template) if name):
            return template
    return ""


def _terms(facts: Sequence[Fact]) -> Terms:
    terms: Terms = {}
    points = sorted((fact.point for fact in facts if fact.point), key=lambda point: point.time)
    marks = ("1", "2") if len(points) > 1 else ("",)
    for point, key, mark in zip(points, ("", "2"), marks, strict=False):
        terms[f"t{key}"] = (f"t{mark}", operand(point.time))
        terms[f"R{key}"] = (
            f"p{mark}",
            operand(point.p) if point.q > _SMALL_Q_IN_6_DIGITS else f"(1 − {number(point.q)})",
        )
    for fact in facts:
        value = operand(fact.value)
        match fact.quantity:
            case "mean":
                terms["T"] = ("T", value)
            case "sd":
                terms["s"] = ("sd", value)
            case "cv" | "median":
                terms[fact.quantity] = (fact.quantity, value)
            case "hazard":
                terms |= {"th": ("t", operand(fact.at)), "h": ("λ(t)", value)}
    return terms


def _past_location(terms: Terms) -> Terms:
    symbol, location = terms["location"]
    shifted = {
        name: (f"({terms[name][0]} − {symbol})", f"({terms[name][1]} − {location})")
        for name in ("t", "t2", "th", "T")
        if name in terms
    }
    return terms | shifted


def _restated(fact: Fact) -> str:
    written = f"{fact.name} = {number(fact.value, 12)}"
    if not fact.point or fact.quantity == "reliability" or fact.point.q < NEARLY_CERTAIN:
        return written
    return f"{written}, so p({number(fact.point.time, 12)}) = {number(fact.point.p, 12)}"


def _result(law: Law, parameter: Parameter, unit: Unit) -> str:
    return f"{number(law.given[parameter.name])} {parameter_unit(parameter, unit)}".strip()


def _roots(laws: Sequence[Law], parameter: Parameter, unit: Unit) -> str:
    return f"{parameter.symbol} = {', or '.join(_result(law, parameter, unit) for law in laws)}"


def _solved_numerically(
    laws: Sequence[Law], free: Sequence[Parameter], facts: Sequence[Fact], terms: Terms, unit: Unit
) -> Step:
    law, unknown = laws[0], free[0]
    equations = [_equation(law, fact, terms) for fact in facts]
    if "cv" in law.formulas() and ("cv" in terms or {"s", "T"} <= {*terms}):
        # The coefficient of variation depends on the shape alone, so one equation stands for both facts.
        variation = terms["cv"][1] if "cv" in terms else f"{terms['s'][1]}/{terms['T'][1]}"
        equations = [f"sd/T = {formula(law, 'cv')} = {variation}"]
    return Step(f"{unknown.label}, solved numerically", (*equations, _roots(laws, unknown, unit)))


def _equation(law: Law, fact: Fact, terms: Terms) -> str:
    """The fact in the law's formula, with numbers for all but the unknowns."""
    templates = law.formulas()
    names = {p.name: terms[p.name][1] if p.name in terms else p.symbol for p in law.declared}

    def side(key: str) -> str:
        if key in templates:
            return templates[key].format(t=operand(fact.time), **names)
        if key == "hazard":
            return f"({side('density')})/({side('reliability')})"
        if key == "density":
            return f"{side('hazard')}·{side('reliability')}"
        if key == "cv":
            return f"({side('sd')})/({side('mean')})"
        return names.get(key, key)

    if point := fact.point:
        p = number(point.p, 12) if point.q > _SMALL_Q_IN_12_DIGITS else f"1 − {number(point.q)}"
        return f"{side('reliability')} = {p}"
    return f"{side(fact.quantity)} = {number(fact.value)}"
