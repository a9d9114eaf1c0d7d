"""What to expect next and how long to go on testing: by a model itself, or by what stands in for it."""

from typing import Any

from reltui.core.growth.advice import at_bound, least_mttf, runs_out, without_growth
from reltui.core.growth.jelinski_moranda import JelinskiMoranda
from reltui.core.growth.model import GrowthFit
from reltui.report.growth.section import MODEL_TITLES, SYMBOLS, Asked, Part
from reltui.report.model.digits import chance, counted, number, operand, percent
from reltui.report.model.report import Figure, Step, Unit, chance_figure, figure, step

# Differences in AIC.
INDISTINCT, CLEARLY_BETTER = 2, 4


def advice_part(fit: GrowthFit, rival: GrowthFit | None, asked: Asked, unit: Unit) -> Part:
    if fit.process is None:
        return _without_an_estimate(fit, rival, asked, unit)
    if runs_out(fit):
        return _by_bound_and_rival(fit, rival, asked, unit)
    part = _by_the_model(fit, asked, unit)
    if rival and _lead(rival, fit) >= CLEARLY_BETTER:
        part.notes.append(
            f"{_rival_note(rival, 'fits better', asked, unit)} "
            f"It leads by {_lead(rival, fit):.1f} in AIC, a score of fit. "
            "Compare the models on the Trust tab, or with --model all."
        )
    return part


def faults_claimed(fit: GrowthFit) -> str:
    """For a fit that runs out."""
    return "under one fault" if fit.remaining else "no fault"


def _lead(rival: GrowthFit, fit: GrowthFit) -> float:
    return (fit.aic or 0.0) - (rival.aic or 0.0)


def _rival_note(rival: GrowthFit, how: str, asked: Asked, unit: Unit) -> str:
    """The next MTTF in a sentence that stands alone, and then whatever else was asked."""
    mttf, *others = _forecasts(rival, asked, unit)
    note = f"{MODEL_TITLES[rival.model]} {how}, and gives {mttf}."
    if others:
        note += f" It also gives {' and '.join(others)}."
    return note


def _by_the_model(fit: GrowthFit, asked: Asked, unit: Unit) -> Part:
    part = Part([figure("next_mttf", "Next MTTF", "", fit.next_mttf, unit.short)])
    if asked.mission is not None:
        part.figures.append(chance_figure("mission", "Mission reliability", "", fit.reliability(asked.mission)))
    if asked.target_mttf is None:
        return part
    further = fit.further_testing(asked.target_mttf)
    if further is None:
        part.reading.append("By this model the target MTTF is never reached.")
        return part
    part.figures += [
        figure("failures_to_target", "Failures to target", "", further.failures),
        figure("time_to_target", "Test time to target", "", further.time, unit.short),
    ]
    if not further.time:
        part.reading.append("By this model the target MTTF is already met.")
    elif fit.remaining is not None and fit.remaining - further.failures < 1:
        part.notes.append(
            "Distrust the test time: it rests on knowing the number of faults exactly. "
            f"{MODEL_TITLES[fit.model]} reaches this target only as its last fault goes."
        )
    return part


def _by_bound_and_rival(fit: GrowthFit, rival: GrowthFit | None, asked: Asked, unit: Unit) -> Part:
    bound, title = at_bound(fit, asked.confidence), MODEL_TITLES[fit.model]
    part = Part(_figures(bound, "bound", "at the bound", asked, unit), working=_bound_working(bound, unit))
    if bound.remaining is None:
        where = f"Its {percent(asked.confidence)} bound allows no growth at all, which gives"
    else:
        left = counted(bound.remaining, "fault") if fit.model == "jm" else f"{number(bound.remaining, 3)} faults"
        where = f"Its {percent(asked.confidence)} bound, taken as {left} left, gives"
    part.notes.append(
        f"{title} finds {faults_claimed(fit)} left: that is no ground to stop testing. "
        f"{where} {_in_words(bound, asked, unit)}."
    )
    if rival:
        lead = _lead(rival, fit)
        if abs(lead) < INDISTINCT:
            how = "fits slightly better" if lead > 0 else "fits about as well"
        else:
            how = "fits better" if lead > 0 else "fits worse"
        part.figures += _figures(rival, "rival", MODEL_TITLES[rival.model], asked, unit)
        note = _rival_note(rival, how, asked, unit)
        if abs(lead) >= INDISTINCT:
            note += f" The two differ by {abs(lead):.1f} in AIC, a score of fit."
        part.notes.append(note)
    return part


def _without_an_estimate(fit: GrowthFit, rival: GrowthFit | None, asked: Asked, unit: Unit) -> Part:
    history = fit.history
    part = Part([Figure("no_estimate", MODEL_TITLES[fit.model], "", "no estimate")])
    if not history.failures:
        least = least_mttf(history, asked.confidence)
        part.figures.append(figure("least_mttf", "MTTF, at least", "", least, unit.short))
        part.notes.append(
            f"No failure was seen, which does not make the rate zero. At {percent(asked.confidence)} "
            f"one-sided confidence the MTTF is at least {number(least, 4)} {unit.short}."
        )
        filled = f"{operand(history.end)}/(−ln(1 − {number(asked.confidence)}))"
        part.working.append(step("Least MTTF", "MTTF", "T/(−ln(1 − confidence))", filled, unit.of(least)))
        return part
    constant = without_growth(fit.model, history)
    part.figures += [
        figure("constant_rate", "Constant rate", "n/T", fit.constant_rate, unit.per),
        figure("constant_mttf", "MTTF at that rate", "", constant.next_mttf, unit.short),
    ]
    part.reading.append(f"{fit.reason} What can be said is the average rate: failures over test time.")
    filled = f"{history.failures}/{operand(history.end)}"
    part.working.append(step("Constant rate", "λ", "n/T", filled, f"{number(fit.constant_rate)} {unit.per}"))
    if asked.mission is not None:
        part.figures.append(
            chance_figure("constant_mission", "Mission p at that rate", "", constant.reliability(asked.mission))
        )
    if asked.target_mttf is not None:
        met = constant.further_testing(asked.target_mttf) is not None
        part.reading.append(
            "The MTTF so far is above the target, but the data do not show that it will stay there."
            if met
            else "The MTTF so far is below the target, and at a constant rate no amount of testing reaches it."
        )
    # A rival that merely agrees with the constant rate adds nothing.
    if rival and (rival.rate or 0.0) > 1.5 * fit.constant_rate:
        part.notes.append(
            f"Failures came faster towards the end, so the constant rate may be too hopeful. "
            f"{MODEL_TITLES[rival.model]} gives {_in_words(rival, asked._replace(target_mttf=None), unit)}."
        )
    part.notes.append("The model has no estimate, so the figures assume a constant failure rate.")
    return part


def _figures(fit: GrowthFit, id: str, source: str, asked: Asked, unit: Unit) -> list[Figure]:
    figures = [figure(f"{id}_next_mttf", f"Next MTTF, {source}", "", fit.next_mttf, unit.short)]
    if asked.mission is not None:
        figures.append(chance_figure(f"{id}_mission", f"Mission p, {source}", "", fit.reliability(asked.mission)))
    if asked.target_mttf is not None:
        label, further = f"More testing, {source}", fit.further_testing(asked.target_mttf)
        figures.append(
            figure(f"{id}_time_to_target", label, "", further.time, unit.short)
            if further
            else Figure(f"{id}_time_to_target", label, "", "no end")
        )
    return figures


def _forecasts(fit: GrowthFit, asked: Asked, unit: Unit) -> list[str]:
    words = [f"a next MTTF of {number(fit.next_mttf, 4)} {unit.short}"]
    if asked.mission is not None:
        words.append(f"a mission reliability of {chance(fit.reliability(asked.mission), digits=3)}")
    if asked.target_mttf is not None:
        further = fit.further_testing(asked.target_mttf)
        if further is None:
            words.append("no prospect of the target")
        elif further.time:
            words.append(f"{number(further.time, 4)} {unit.short} more testing")
        else:
            words.append("a target that is already met")
    return words


def _in_words(fit: GrowthFit, asked: Asked, unit: Unit) -> str:
    *others, last = _forecasts(fit, asked, unit)
    return f"{', '.join(others)} and {last}" if others else last


def _bound_working(bound: GrowthFit, unit: Unit) -> list[Step]:
    process, title, result = bound.process, "Next MTTF, at the bound", unit.of(bound.next_mttf)
    if isinstance(process, JelinskiMoranda):
        filled = f"1/({operand(process.phi)}·({operand(process.faults)} − {process.found}))"
        how = "N = its upper bound, rounded up; φ = n/(N·S − W)"
        mttf = step(title, "MTTF", "1/(φ·(N − n))", filled, result)
    else:
        how = "the slowest fall that the likelihood allows" if bound.parameters else "the constant rate n/T"
        mttf = step(title, "MTTF", "1/λ", f"1/{operand(bound.rate)}", result)
    found = [f"{SYMBOLS.get(name, name)} = {number(value)}" for name, value in bound.parameters.items()]
    return [Step("The model at its bound", (how, *found)), mttf]


def forecast_data(fit: GrowthFit, asked: Asked) -> dict[str, Any]:
    data: dict[str, Any] = {"remaining": fit.remaining, "rate": fit.rate, "next_mttf": fit.next_mttf}
    if asked.mission is not None:
        data["mission"] = {"time": asked.mission, "reliability": fit.reliability(asked.mission)}
    if asked.target_mttf is not None:
        further = fit.further_testing(asked.target_mttf)
        needed = vars(further) if further else {"failures": None, "time": None}
        data["target"] = {"mttf": asked.target_mttf, **needed}
    return data
