"""The working of a law's results."""

from reltui.core import checks
from reltui.core.laws.law import Law
from reltui.report.laws.notation import LawQuery, filled_formula, formula, parameter_unit
from reltui.report.model.digits import operand, whole
from reltui.report.model.report import Figure, Step, Unit, figure, step


def law_working(law: Law, query: LawQuery, figures: dict[str, Figure], unit: Unit) -> list[Step]:
    templates = law.formulas()

    def written(shown: Figure, symbol: str, *sides: str) -> Step:
        return step(shown.label, symbol or shown.symbol, *sides, f"{shown.text} {shown.unit}".strip())

    def worked(key: str, symbol: str = "", shown: Figure | None = None, **more: float) -> Step:
        return written(shown or figures[key], symbol, formula(law, key), filled_formula(law, key, **more))

    def combined(key: str, symbol: str, rule: str, filled: str) -> Step:
        return written(figures[key], symbol, rule, filled)

    steps = [
        worked(p.name, shown=figure(p.name, p.label, p.symbol, law.parameters[p.name], parameter_unit(p, unit)))
        for p in law.declared
        if p.name in templates and p.name not in law.given and p.name != "mean"
    ]
    done = {*law.given, *(p.name for p in law.declared if p.name != "mean")}
    if query.times and query.times[0] < law.earliest_failure:
        steps.append(Step("Before the location no unit fails", ("t < γ, so p(t) = 1, and q(t), ω(t) and λ(t) are 0",)))
    elif query.times:
        t = query.times[0]
        p, omega, rate = (operand(figures[key].value) for key in ("reliability", "density", "hazard"))

        if law.reliability(t) < checks.TINY:
            p, omega = f"exp(−{operand(law.cumulative_hazard(t))})", "ω(t)"
        steps += [worked("reliability", t=t), combined("unreliability", "", "1 − p(t)", f"1 − {p}")]
        if "hazard" in templates:
            steps += [worked("hazard", t=t), combined("density", "", "λ(t)·p(t)", f"{rate}·{p}")]
        else:
            steps += [worked("density", t=t), combined("hazard", "", "ω(t)/p(t)", f"{omega}/{p}")]
        steps.append(combined("cumulative_hazard", "", "−ln p(t)", f"−ln {p}"))
        if query.age is not None and t >= query.age:
            steps.append(combined("conditional", "p(t | a)", "p(t)/p(a)", f"{p}/{operand(law.reliability(query.age))}"))
    steps += [
        worked(key, symbol) for key, symbol in (("mean", "T"), ("sd", "sd")) if key in templates and key not in done
    ]
    steps.append(worked("time_at", "t(R = 0.5)", figures["median"], R=0.5))
    if query.target is not None:
        steps.append(worked("time_at", "t(R)", R=query.target))
    if query.between:
        a, b = (operand(law.reliability(time)) for time in query.between)
        steps.append(combined("between", "P", "p(a) − p(b)", f"{a} − {b}"))
        if query.units:
            steps.append(combined("expected", "", "N·P", f"{whole(query.units)}·{operand(figures['between'].value)}"))
    return steps
