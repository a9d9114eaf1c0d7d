"""The working: Nelson's mean, the power law and the tests for a trend."""

import math

import numpy as np

from reltui.core.fleet.recurrence import Recurrence
from reltui.core.fleet.trend import FEWEST_COMPARED, RobustTrend
from reltui.core.numerics.confidence import critical_value
from reltui.report.fleet.recurrence.words import clearest_first, how_often
from reltui.report.model.digits import counted, number, operand, span, whole
from reltui.report.model.report import (
    Step,
    Unit,
    ends,
    listed,
    step,
)


def known_bounds(low: float, high: float) -> tuple[float, float] | None:
    return None if math.isnan(low) else (float(low), float(high))


def recurrence_working(fit: Recurrence, unit: Unit) -> list[Step]:
    if not fit.failures:
        return [step("The time observed, with no failure", "ΣT", unit.of(float(fit.log.lengths.sum())))]
    mcf, law, z = fit.mcf, fit.power_law, number(critical_value(fit.confidence), 4)
    terms = [f"{whole(mcf.failures[row])}/{whole(mcf.watched[row])}" for row in ends(len(mcf.time))]
    mean, title = number(mcf.mean[-1]), "Nelson's mean: d failures among the r systems observed, at each age"
    steps = [step(title, f"M({number(mcf.time[-1])})", "Σ d/r", listed(terms, count=len(mcf.time)), mean)]
    if bounds := known_bounds(mcf.lower[-1], mcf.upper[-1]):
        error = number(mcf.standard_error[-1])
        formula = "√(Σ over systems of (Σ over its ages of (own failures − d/r)/r)²)"
        steps += [
            step("Its standard error, by Lawless and Nadeau", "SE", formula, error),
            step("Its bounds", "bounds", "M·exp(±z·SE/M)", f"{mean}·exp(±{z}·{error}/{mean})", span(*bounds)),
        ]
    late = fit.log.has_late_entry
    exposure, weighted = ("Σ(T^β − S^β)", "Σ(T^β·ln T − S^β·ln S)") if late else ("ΣT^β", "Σ(T^β·ln T)")
    if law:
        logs = operand(float(fit.log.counts @ np.log(fit.log.times)))
        lines = (
            f"n/β + Σ ln t = n·{weighted}/{exposure}",
            f"{fit.failures}/β + {logs} = {fit.failures}·{weighted}/{exposure}",
            f"β = {number(law.beta)}, with likelihood bounds {span(*law.beta_bounds)}",
        )
        observed = "from ages S to T" if late else "to ages T"
        steps.append(Step(f"The power law, by maximum likelihood: n failures at ages t, observed {observed}", lines))
    if law and law.lambda_ and law.lambda_bounds:
        found = f"{number(law.lambda_)}, with Wald bounds {span(*law.lambda_bounds)}"
        filled = f"{fit.failures}/{operand(fit.failures / law.lambda_)}"
        steps.append(step("Its coefficient", "λ", f"n/{exposure}", filled, found))
    if law:
        filled = f"{operand(law.age)}/({operand(law.beta)}·{operand(law.mean)})"
        found = f"{unit.of(law.mtbf)}, with likelihood bounds {span(*law.mtbf_bounds)}"
        steps.append(step("Its MTBF at the last age observed, T", "MTBF", "T/(β·λ·T^β)", filled, found))
    if fit.robust and fit.laplace is not None:
        ages, if_steady, spread = (operand(value * float(fit.log.ends.max())) for value in fit.trend_sums)
        title, filled = "The Laplace statistic, for independent failures", f"({ages} − {if_steady})/{spread}"
        if late:
            moments = ("c = Σ(T² − S²)/(2·Σ(T − S))", "v = Σ((T − c)^3 − (S − c)^3)/(3·Σ(T − S))")
            steps.append(Step("The mean c and the variance v of all the ages that were observed", moments))
        formula = "(Σt − n·c)/√(n·v)" if late else "(Σt − Σn·T/2)/√(Σn·T²/12)"
        steps.append(step(title, "U", formula, filled, number(fit.laplace)))
        steps += _robust_working(fit.robust, fit.laplace, z, late)
    return steps + _own_working(fit)


def _own_working(fit: Recurrence) -> list[Step]:
    """For the system with the clearest trend."""
    first = clearest_first(fit)[0]
    if (own := fit.by_system[first]).trend is None:
        return []
    statistic, dispersion, p_value = (float(values[first]) for values in fit.own_tests)
    tested = sum(one.trend is not None for one in fit.by_system)
    lines = (
        "G = twice the log-likelihood that a rate exp(a + b·t) gains over a steady one",
        f"D = the dispersion of the gaps about that rate, in this system and the fleet = {number(dispersion)}",
        f"z = ±√(G/D) = {number(statistic)}",
        f"by Student's law, such a z shows in {how_often(p_value)} of logs of {counted(tested, 'steady system')}",
    )
    return [Step(f"The clearest trend of one system, that of {own.system}: {own.trend}", lines)]


def _robust_working(robust: RobustTrend, laplace: float, z: str, late: bool) -> list[Step]:
    by_systems = [f"between systems: not used, since under {FEWEST_COMPARED} {'were observed' if late else 'failed'}"]
    if robust.dispersion_by_systems is not None and late:
        by_systems = [
            f"between the m systems: m/(m − 1)·Σr²/(n·v) = {number(robust.dispersion_by_systems)}",
            "r = a system's Σ(t − c), less what a rate that is linear in age gives it",
        ]
    elif robust.dispersion_by_systems is not None:
        by_systems = [
            f"between the m systems that failed: m/(m − 1)·Σr²/(Σn·T²/12) = {number(robust.dispersion_by_systems)}",
            "r = a system's Σt − n·T/2, less its share of the total by n·T",
        ]
    lines = (
        f"by the gaps (Lewis and Robinson): Σ(d·T − n·gap)²/Σn·T² = {number(robust.dispersion_by_gaps)}",
        "d = the failures that end a gap: none for the gap up to T" + ", which here counts from entry" * late,
        *by_systems,
        f"D = the largest, and at least 1 = {number(robust.dispersion)}",
    )
    steps = [Step("The dispersion: the variance of U in this log", lines)]
    symbols, filled = "U", operand(laplace)
    if robust.early_excess:
        title = "Uneven gaps put extra failures early, which lowers U by"
        formula = "(D − 1)·(systems that failed from new)·c/2/√(n·v)" if late else "(D − 1)·ΣT/4/√(Σn·T²/12)"
        steps.append(step(title, "b", f"{formula}, and at most −U", number(robust.early_excess)))
        symbols, filled = "(U + b)", f"({filled} + {operand(robust.early_excess)})"
    title = f"The trend test: beyond ±{z}, there is a trend"
    return [
        *steps,
        step(title, "Z", f"{symbols}/√D", f"{filled}/√{operand(robust.dispersion)}", number(robust.statistic)),
    ]
