"""One model's estimate: its faults, its parameters, its working and its graphs."""

import math

from reltui.core.growth.advice import runs_out
from reltui.core.growth.history import FailureTimes
from reltui.core.growth.jelinski_moranda import JelinskiMorandaFit
from reltui.core.growth.model import GrowthFit
from reltui.core.growth.poisson import PoissonProcess
from reltui.report.growth.advice import advice_section, faults_claimed
from reltui.report.growth.graphs import estimate_graphs
from reltui.report.growth.section import MODEL_TITLES, SYMBOLS, GrowthQuery, Section
from reltui.report.model.digits import chance, counted, number, operand, percent, supported_digits, whole, with_zeros
from reltui.report.model.report import Figure, Step, Unit, estimate_figure, figure, step

# With more faults left than this for each failure seen, their number is barely determined.
_SLIGHT_GROWTH = 19
# Each rival's definition, and its rate at the end of testing T.
_FORMULAS = {
    "geometric": ("rate of interval i = D·k^(i − 1)", "{D}·{k}^{n}"),
    "goel-okumoto": ("m(t) = a·(1 − exp(−b·t))", "{a}·{b}·exp(−{b}·{T})"),
    "delayed-s": ("m(t) = a·(1 − (1 + b·t)·exp(−b·t))", "{a}·{b}²·{T}·exp(−{b}·{T})"),
    "musa-okumoto": ("m(t) = ln(1 + λ₀·θ·t)/θ", "{lambda0}/(1 + {lambda0}·{theta}·{T})"),
    "crow-amsaa": ("m(t) = λ·t^β", "{lambda}·{beta}·{T}^({beta} − 1)"),
}


def estimate_section(fit: GrowthFit, rival: GrowthFit | None, query: GrowthQuery, unit: Unit) -> Section:
    section = advice_section(fit, rival, query, unit)
    section.graphs = lambda: estimate_graphs(fit, query, unit)
    if fit.process is None:
        return section

    bounds, n = fit.bounds(query.confidence).get("N"), fit.history.failures
    if fit.remaining is not None:
        left = _estimate(
            "remaining", "Faults left", "", fit.remaining, "", (bounds[0] - n, bounds[1] - n) if bounds else None
        )
        section.figures.append(left)
    for name, value in fit.parameters.items():
        label = {"N": "Faults in all", "a": "Faults in all", "phi": "Rate per fault"}.get(name, "Parameter")
        per = unit.per if name in ("phi", "b", "D", "lambda0") else ""
        section.figures.append(
            _estimate(name.lower(), label, SYMBOLS.get(name, name), value, per, bounds if name == "N" else None)
        )
    if fit.whole:
        best = fit.whole["N"]
        section.figures.append(
            Figure("whole_faults", "Best whole N", "", f"{whole(best)}: distrust" if best == n else whole(best), best)
        )
    if not runs_out(fit):
        section.figures.append(figure("rate", "Failure rate now", "", fit.rate, unit.per))
    section.reading += _reading(fit, bounds, query.confidence)
    # A model that does not suit the data at all matters more than a better rival. Running out matters most.
    section.notes = [*section.notes, *_notes(fit)] if runs_out(fit) else [*_notes(fit), *section.notes]
    working = _jm_working(fit, query, unit) if isinstance(fit, JelinskiMorandaFit) else _rival_working(fit, unit)
    section.working = [*working, *section.working]
    return section


def _estimate(id: str, label: str, symbol: str, value: float, unit: str, bounds: tuple[float, float] | None) -> Figure:
    if bounds is None:
        return figure(id, label, symbol, value, unit)
    shown = estimate_figure(id, label, symbol, value, unit, bounds)
    if value != bounds[0]:
        return shown
    # At the boundary it is a whole number, and zeros after it would claim a precision.
    upper = with_zeros(bounds[1], supported_digits(value, bounds))
    return shown._replace(text=whole(value), bounds_text=f"{whole(value)} to {upper}")


def _reading(fit: GrowthFit, bounds: tuple[float, float] | None, confidence: float) -> list[str]:
    if bounds is None:
        if runs_out(fit):
            return []
        endless = ", in which faults never run out" if fit.remaining is None else ""
        return [f"The estimates are those of the {MODEL_TITLES[fit.model]} model{endless}."]
    most = (
        "the data set no upper limit"
        if math.isinf(bounds[1])
        else f"there may be up to {number(bounds[1] - fit.history.failures, 3)}"
    )
    left = faults_claimed(fit) if runs_out(fit) else f"about {number(fit.remaining, 3)} faults"
    return [f"{MODEL_TITLES[fit.model]} finds {left} left; at {percent(confidence)} confidence {most}."]


def _notes(fit: GrowthFit) -> list[str]:
    if fit.process and not fit.process.grows():
        return ["This fit has a failure rate that does not fall: reliability is not growing."]
    if (fit.remaining or 0.0) > _SLIGHT_GROWTH * fit.history.failures:
        return [
            "The growth is so slight that the number of faults is barely determined. "
            "Rely on the rate, not on that number."
        ]
    unbounded = isinstance(fit.process, PoissonProcess) and fit.process.shape.at_time_zero == "unbounded"
    if unbounded and isinstance(fit.history, FailureTimes) and not fit.history.intervals[0]:
        return [
            "A failure at time zero makes this model's fit doubtful. "
            "Its likelihood also grows without limit in λ₀, and the estimate is its interior peak."
        ]
    return []


def _rival_working(fit: GrowthFit, unit: Unit) -> list[Step]:
    definition, rate = _FORMULAS[fit.model]
    values = fit.parameters | {"T": fit.history.end, "n": fit.history.failures}
    found = ", ".join(f"{SYMBOLS.get(name, name)} = {number(value)}" for name, value in fit.parameters.items())
    sides = (
        rate.format(**{name: SYMBOLS.get(name, name) for name in values}),
        rate.format(**{k: operand(v) for k, v in values.items()}),
    )
    fitted = Step(
        f"{MODEL_TITLES[fit.model]}, by maximum likelihood", (definition, found, f"ln L = {number(fit.log_likelihood)}")
    )
    if runs_out(fit):
        return [fitted]
    return [
        fitted,
        step("Failure rate now", "λ", *sides, unit.rate(fit.rate)),
        step("Next MTTF, at the rate now", "MTTF", "1/λ", f"1/{operand(fit.rate)}", unit.of(fit.next_mttf)),
    ]


def _jm_working(fit: JelinskiMorandaFit, query: GrowthQuery, unit: Unit) -> list[Step]:
    profile, process, n = fit.profile, fit.process, fit.profile.n
    faults, phi, total = map(operand, (process.faults, process.phi, profile.total))
    centre = profile.m + profile.d
    failure_free = isinstance(fit.history, FailureTimes) and fit.history.failure_free > 0
    in_total, in_weighted = (" + τ", " + n·τ") if failure_free else ("", "")
    weighted, left = operand(centre * profile.total), operand(fit.remaining)
    below, spacing = math.floor(process.faults), max(1, 10 ** (math.floor(math.log10(process.faults)) - 3))
    around = sorted({process.faults, *(k for k in range(below - 2 * spacing, below + 4 * spacing, spacing) if k >= n)})
    scan = [
        f"f({number(k, 7)}) = "
        + ("0, the root" if k == process.faults and fit.status == "ok" else number(profile.equation(k)))
        for k in around
    ]
    steps = [
        Step("Sums", (f"n = {n}", f"S = Σx{in_total} = {total}", f"W = Σ(i − 1)·x{in_weighted} = {weighted}")),
        Step(
            "Growth, since W/S > (n − 1)/2",
            (f"W/S = {number(centre)}, which is over {number(profile.m)} by {number(profile.d)}",),
        ),
        Step("The paper's equation for N", ("f(N) = Σ 1/(N − i + 1) − n/(N − W/S)", *scan)),
        step("Rate per fault", "φ", "n/(N·S − W)", f"{n}/({faults}·{total} − {weighted})", unit.rate(process.phi)),
        step("Faults left", "left", "N − n", f"{faults} − {n}", number(fit.remaining)),
    ]
    if runs_out(fit):
        return steps
    steps.append(step("Next MTTF", "MTTF", "1/(φ·(N − n))", f"1/({phi}·{left})", unit.of(fit.next_mttf)))
    if query.mission is not None:
        filled = f"exp(−{phi}·{left}·{operand(query.mission)})"
        steps.append(
            step("Mission reliability", "p(m)", "exp(−φ·(N − n)·m)", filled, chance(fit.reliability(query.mission)))
        )
    if query.target_mttf is not None and (further := fit.further_testing(query.target_mttf)) and further.failures:
        filled = f"{left} − 1/({phi}·{operand(query.target_mttf)}), rounded up"
        steps.append(
            step(
                "Failures to the target",
                "k",
                "N − n − 1/(φ·target), rounded up",
                filled,
                counted(further.failures, "failure"),
            )
        )
        steps.append(step("Test time to the target", "time", "Σ 1/(φ·(N − n − j)), j = 0…k − 1", unit.of(further.time)))
    return steps
