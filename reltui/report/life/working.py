"""A fit's working, with all six digits and every figure, however far beyond the data."""

from reltui.core.laws.law import Law
from reltui.core.life.fit import LifeFit
from reltui.report.laws.notation import b_life, filled_formula, formula
from reltui.report.life.bounds import bounds_working
from reltui.report.life.summary import FitOptions, Summary
from reltui.report.model.digits import number, operand
from reltui.report.model.report import Step, Unit, step


def working(summary: Summary, unit: Unit) -> list[Step]:
    fit, options = summary.fit, summary.options
    if (law := fit.law) is None:
        return []
    symbols = {parameter.name: parameter.symbol for parameter in law.declared}
    found = [
        f"{symbols[name]} = {number(value)}"
        + (f", standard error {number(error)}" if (error := fit.standard_errors.get(name)) else "")
        for name, value in law.given.items()
    ]
    steps = [
        Step(f"The law: {fit.model.title}", (f"p(t) = {formula(law, 'reliability')}",)),
        _method(fit, options),
    ]
    steps.append(Step("Estimates", (*found, f"ln L = {number(fit.log_likelihood)}")))
    if fit.aicc is not None:
        k, n = fit.free_parameters, fit.data.units
        filled = f"2·{k} − 2·{operand(fit.log_likelihood)} + 2·{k}·{k + 1}/({n} − {k} − 1)"
        steps.append(step("Corrected AIC", "AICc", "2k − 2·ln L + 2k(k + 1)/(n − k − 1)", filled, number(fit.aicc)))
    steps.append(
        worked(
            law,
            "time_at",
            f"{b_life(options.target)} life",
            "t(R)",
            unit.of(summary.target["time"]),
            R=options.target,
        )
    )
    if "mean" in law.formulas():
        steps.append(worked(law, "mean", "Mean life", "T", unit.of(law.mean)))
    elif "mean" not in law.given:
        steps.append(step("Mean life", "T", unit.of(law.mean)))
    steps += [
        worked(law, "reliability", "Reliability", "p(t)", number(p["reliability"]), t=p["time"])
        for p in summary.points[:5]
    ]
    return steps + bounds_working(summary, {symbols[name]: pair for name, pair in summary.bounds.items()})


def worked(law: Law, key: str, title: str, symbol: str, result: str, **more: float) -> Step:
    return step(title, symbol, formula(law, key), filled_formula(law, key, **more), result)


def _method(fit: LifeFit, options: FitOptions) -> Step:
    data = fit.data
    if options.method != "mle":
        direction = "time on rank" if options.method == "rrx" else "rank on time"
        ranks = "adjusted rank i = previous + (n + 1 − previous)/(1 + units at risk)"
        return Step(
            "Rank regression",
            (
                ranks,
                f"q = (i − 0.3)/(n + 0.4), with n = {data.units}",
                f"least squares of {direction}, on the law's paper",
            ),
        )
    kinds = (
        ("Σ ln ω(t)", data.exact, "failed at t"),
        ("Σ ln p(t)", ~data.failed, "suspended at t"),
        ("Σ ln(q(end) − q(start))", data.failed & ~data.exact, "failed in an interval"),
    )
    terms = [f"{term}, over {int(data.count @ rows)} {what}" for term, rows, what in kinds if rows.any()]
    truncated = (
        [f"− Σ ln p(entry), over {int(data.count @ (data.entry > 0))} that entered late"] if data.truncated else []
    )
    return Step(
        "The log-likelihood that is maximised",
        (f"ln L = {terms[0]}", *(f"+ {term}" for term in terms[1:]), *truncated),
    )
