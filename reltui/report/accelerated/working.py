"""An accelerated fit's working: from each stress's x to the life in use, the factors and the checks."""

from reltui.core.accelerated.model_checks import BARTLETT_OFFSET, Check, small_sample_factor
from reltui.core.accelerated.stress import to_kelvin
from reltui.report.accelerated.summary import WORDING, StressSummary, level_text, stress_text
from reltui.report.laws.notation import b_life, formula
from reltui.report.life.bounds import bounds_working
from reltui.report.life.working import worked
from reltui.report.model.digits import number, operand
from reltui.report.model.report import Step, Unit, ends, step

_PARAMETERS = {
    "weibull": "η = e^μ, δ = 1/σ",
    "lognormal": "μ and σ are the law's own",
    "exponential": "λ = e^−μ, σ = 1",
}


def working(summary: StressSummary, unit: Unit) -> list[Step]:
    fit, options, data = summary.fit, summary.options, summary.fit.data
    if (law := fit.law) is None or fit.peak is None:
        return []
    model = f"ln t = μ + σ·ε, with μ = b₀ + Σ b·x; {_PARAMETERS[fit.name]}"
    steps = [Step(f"The model: {summary.in_use.fit.model.title}", (model, f"p(t) = {formula(law, 'reliability')}"))]
    for stress, x in zip(data.stresses, summary.use_x, strict=True):
        use, wording = fit.use[stress.name], WORDING[stress.relation]
        filled = wording.x.replace("S", operand(use))
        if stress.relation == "arrhenius":
            filled = wording.x.replace("kelvin", number(float(to_kelvin(use, stress.unit))))
        title = f"The {wording.title} relation, at {stress_text(stress, use)}"
        steps.append(step(title, "x", wording.x, filled, number(x)))
    estimates = [f"b({name}) = {number(b)}" for name, b in fit.coefficients.items()]
    estimates += [f"σ = {number(fit.sigma)}", f"ln L = {number(fit.log_likelihood)}"]
    steps.append(Step("Maximum-likelihood estimates, from all levels", (f"b₀ = {number(fit.intercept)}", *estimates)))

    slopes = list(zip(fit.coefficients.values(), summary.use_x, strict=True))
    line = " + ".join([number(fit.intercept), *(f"{operand(b)}·{operand(x)}" for b, x in slopes)])
    steps.append(step("Location in use", "μ", "b₀ + Σ b·x", line, number(fit.peak.location)))
    life = unit.of(summary.in_use.target["time"])
    steps.append(worked(law, "time_at", f"{b_life(options.target)} life in use", "t(R)", life, R=options.target))
    for point in summary.in_use.points[:5]:
        result = number(point["reliability"])
        steps.append(worked(law, "reliability", "Reliability in use", "p(t)", result, t=point["time"]))

    for index in ends(len(data.levels)):
        terms = zip(slopes, data.x(data.levels[index])[0], strict=True)
        filled = " + ".join(f"{operand(b)}·({number(use)} − {operand(x)})" for (b, use), x in terms)
        title = f"Acceleration factor at {level_text(data, data.levels[index])}"
        steps.append(step(title, "AF", "exp(Σ b·(x in use − x))", f"exp({filled})", number(summary.factors[index])))
    steps += _check("Check: one shape, against a shape for each level", fit.checks["same_shape"], data.life.failures)
    steps += _check(
        "Check: the line, against a free location for each level", fit.checks["relation"], data.life.failures
    )
    return steps + bounds_working(summary.in_use, {f"b({name})": pair for name, pair in summary.bounds.items()})


def _check(title: str, check: Check, failures: int) -> list[Step]:
    if check.reason:
        return []
    result = f"{number(check.statistic)}, with df = {check.df}, so p = {number(check.p_value)}"
    filled = f"2·({number(check.richer)} − {operand(check.simpler)})"
    found = step(title, "χ²", "2·(ln L of the freer model − ln L)", filled, result)
    if not (factor := small_sample_factor(failures)):
        return [found]
    adjusted = f"times (r − {BARTLETT_OFFSET})/r = {number(factor, 3)} for r = {failures} failures"
    adjusted += f", it gives the adjusted p = {number(check.adjusted_p_value)}"
    return [found._replace(lines=(*found.lines, adjusted))]
