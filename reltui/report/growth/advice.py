"""The next MTTF and the further testing needed: by the model, or by its bound and a rival if it cannot be used."""

from typing import Any

from reltui.core.growth.advice import at_bound, least_mttf, runs_out, without_growth
from reltui.core.growth.jelinski_moranda import JelinskiMoranda
from reltui.core.growth.model import GrowthFit
from reltui.core.numerics.confidence import CLEAR_LEAD
from reltui.report.growth.section import MODEL_TITLES, SYMBOLS, GrowthQuery, Section
from reltui.report.model.digits import chance, counted, number, operand, percent, span
from reltui.report.model.report import Figure, Step, Unit, chance_figure, figure, in_words, step

# A difference in AIC under this means nothing.
INDISTINCT = 2
# A rival whose last rate is under this multiple of the constant rate merely agrees with it, and adds nothing.
_MUCH_FASTER = 1.5


def advice_section(fit: GrowthFit, rival: GrowthFit | None, query: GrowthQuery, unit: Unit) -> Section:
    if fit.process is None:
        return _without_an_estimate(fit, rival, query, unit)
    if runs_out(fit):
        return _by_bound_and_rival(fit, rival, query, unit)
    section = _by_the_model(fit, query, unit)
    if rival and _aic_lead(rival, fit) >= CLEAR_LEAD:
        section.notes.append(
            f"{_rival_note(rival, 'fits better', query, unit)} "
            f"It leads by {_aic_lead(rival, fit):.1f} in AIC, a score of fit. "
            "Compare the models on the Trust tab, or with --model all."
        )
    return section


def faults_claimed(fit: GrowthFit) -> str:
    """How many faults are left, by a fit that says they have run out."""
    return "under one fault" if fit.remaining else "no fault"


def _aic_lead(rival: GrowthFit, fit: GrowthFit) -> float:
    return (fit.aic or 0.0) - (rival.aic or 0.0)


def _rival_note(rival: GrowthFit, how: str, query: GrowthQuery, unit: Unit) -> str:
    """The next MTTF in a sentence that stands alone, and then whatever else was asked."""
    mttf, *others = _forecasts(rival, query, unit)
    note = f"{MODEL_TITLES[rival.model]} {how}, and gives {mttf}."
    if others:
        note += f" It also gives {' and '.join(others)}."
    return note


def _by_the_model(fit: GrowthFit, query: GrowthQuery, unit: Unit) -> Section:
    mttf = figure("next_mttf", "Next MTTF", "", fit.next_mttf, unit.short, fit.next_mttf_bounds(query.confidence))
    section = Section([mttf._replace(bounds_text=span(*mttf.bounds, digits=3)) if mttf.bounds else mttf])
    if query.mission is not None:
        section.figures.append(chance_figure("mission", "Mission reliability", "", fit.reliability(query.mission)))
    if query.target_mttf is None:
        return section
    further = fit.further_testing(query.target_mttf)
    if further is None:
        section.reading.append("By this model the target MTTF is never reached.")
        return section
    section.figures[:0] = [
        figure("time_to_target", "Test time to target", "", further.time, unit.short),
        figure("failures_to_target", "Failures to target", "", further.failures),
    ]
    if not further.time:
        section.reading.append("By this model the target MTTF is already met.")
    elif fit.remaining is not None and fit.remaining - further.failures < 1:
        section.notes.append(
            "Distrust the test time: it rests on knowing the number of faults exactly. "
            f"{MODEL_TITLES[fit.model]} reaches this target only as its last fault goes."
        )
    return section


def _by_bound_and_rival(fit: GrowthFit, rival: GrowthFit | None, query: GrowthQuery, unit: Unit) -> Section:
    bound, title = at_bound(fit, query.confidence), MODEL_TITLES[fit.model]
    section = Section(_figures(bound, "bound", "at the bound", query, unit), working=_bound_working(bound, unit))
    if bound.remaining is None:
        where = f"Its {percent(query.confidence)} bound allows no growth at all, which gives"
    else:
        whole_faults = isinstance(bound.process, JelinskiMoranda)
        left = counted(bound.remaining, "fault") if whole_faults else f"{number(bound.remaining, 3)} faults"
        where = f"Its {percent(query.confidence)} bound, taken as {left} left, gives"
    section.notes.append(
        f"{title} finds {faults_claimed(fit)} left: that is no ground to stop testing. "
        f"{where} {in_words(_forecasts(bound, query, unit))}."
    )
    if rival:
        lead = _aic_lead(rival, fit)
        if abs(lead) < INDISTINCT:
            how = "fits slightly better" if lead > 0 else "fits about as well"
        else:
            how = "fits better" if lead > 0 else "fits worse"
        section.figures += _figures(rival, "rival", MODEL_TITLES[rival.model], query, unit)
        note = _rival_note(rival, how, query, unit)
        if abs(lead) >= INDISTINCT:
            note += f" The two differ by {abs(lead):.1f} in AIC, a score of fit."
        section.notes.append(note)
    return section


def _without_an_estimate(fit: GrowthFit, rival: GrowthFit | None, query: GrowthQuery, unit: Unit) -> Section:
    history = fit.history
    section = Section([Figure("no_estimate", MODEL_TITLES[fit.model], "", "no estimate")])
    if not history.failures:
        least = least_mttf(history, query.confidence)
        section.figures.append(figure("least_mttf", "MTTF, at least", "", least, unit.short))
        section.notes.append(
            f"No failure was seen, which does not make the rate zero. At {percent(query.confidence)} "
            f"one-sided confidence the MTTF is at least {number(least, 4)} {unit.short}."
        )
        filled = f"{operand(history.end)}/(−ln(1 − {number(query.confidence)}))"
        section.working.append(step("Least MTTF", "MTTF", "T/(−ln(1 − confidence))", filled, unit.of(least)))
        return section
    constant = without_growth(fit.model, history)
    section.figures += [
        figure("constant_rate", "Constant rate", "n/T", fit.constant_rate, unit.per),
        figure("constant_mttf", "MTTF at that rate", "", constant.next_mttf, unit.short),
    ]
    section.reading.append(f"{fit.reason} What can be said is the average rate: failures over test time.")
    filled = f"{history.failures}/{operand(history.end)}"
    section.working.append(step("Constant rate", "λ", "n/T", filled, unit.rate(fit.constant_rate)))
    if query.mission is not None:
        section.figures.append(
            chance_figure("constant_mission", "Mission p at that rate", "", constant.reliability(query.mission))
        )
    if query.target_mttf is not None:
        met = constant.further_testing(query.target_mttf) is not None
        section.reading.insert(
            0,
            "The MTTF so far is above the target, but the data do not show that it will stay there."
            if met
            else "The MTTF so far is below the target, and at a constant rate no amount of testing reaches it.",
        )
    if rival and (rival.rate or 0.0) > _MUCH_FASTER * fit.constant_rate:
        section.notes.append(
            f"Failures came faster towards the end, so the constant rate may be too hopeful. "
            f"{MODEL_TITLES[rival.model]} gives {in_words(_forecasts(rival, query._replace(target_mttf=None), unit))}."
        )
    section.notes.append("The model has no estimate, so the figures assume a constant failure rate.")
    return section


def _figures(fit: GrowthFit, id: str, source: str, query: GrowthQuery, unit: Unit) -> list[Figure]:
    figures = [figure(f"{id}_next_mttf", f"Next MTTF, {source}", "", fit.next_mttf, unit.short)]
    if query.mission is not None:
        figures.append(chance_figure(f"{id}_mission", f"Mission p, {source}", "", fit.reliability(query.mission)))
    if query.target_mttf is not None:
        label, further = f"More testing, {source}", fit.further_testing(query.target_mttf)
        figures.append(
            figure(f"{id}_time_to_target", label, "", further.time, unit.short)
            if further
            else Figure(f"{id}_time_to_target", label, "", "no end")
        )
    return figures


def _forecasts(fit: GrowthFit, query: GrowthQuery, unit: Unit) -> list[str]:
    phrases = [f"a next MTTF of {number(fit.next_mttf, 4)} {unit.short}"]
    if query.mission is not None:
        phrases.append(f"a mission reliability of {chance(fit.reliability(query.mission), digits=3)}")
    if query.target_mttf is not None:
        further = fit.further_testing(query.target_mttf)
        if further is None:
            phrases.append("no prospect of the target")
        elif further.time:
            phrases.append(f"{number(further.time, 4)} {unit.short} more testing")
        else:
            phrases.append("a target that is already met")
    return phrases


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


def forecast_data(fit: GrowthFit, query: GrowthQuery) -> dict[str, Any]:
    data: dict[str, Any] = {"remaining": fit.remaining, "rate": fit.rate, "next_mttf": fit.next_mttf}
    if query.mission is not None:
        data["mission"] = {"time": query.mission, "reliability": fit.reliability(query.mission)}
    if query.target_mttf is not None:
        further = fit.further_testing(query.target_mttf)
        needed = vars(further) if further else {"failures": None, "time": None}
        data["target"] = {"mttf": query.target_mttf, **needed}
    return data
