"""The report of recurring failures."""

import math
from typing import Any

import numpy as np

from reltui.core.fleet.recurrence import Recurrence
from reltui.core.fleet.recurrence_log import Log
from reltui.core.fleet.trend import FEWEST_COMPARED, RobustTrend
from reltui.core.numerics.confidence import critical_value
from reltui.reading.roles.records import Records
from reltui.report.model.chart import Graph, chart, curve, linear_axis, series
from reltui.report.model.digits import counted, number, operand, percent, span, whole
from reltui.report.model.report import (
    Column,
    Figure,
    Grid,
    Report,
    Step,
    Unit,
    ends,
    estimate_figure,
    gravest_first,
    json_rows,
    listed,
    routine_notes,
    rows_read,
    step,
)

_VERDICTS = {
    "improving": "Improving: failures come less often",
    "steady": "Steady: no trend with age shows",
    "wearing out": "Wearing out: failures come more often",
}
# With fewer failures, or systems, than this, the test and the bounds that rest on them are rough.
_FEW = 10
_MOST_POINTS = 1000
# Above this dispersion, 95% bounds that assume a Poisson process hold in under 85% of logs.
_UNEVEN = 2
# The normal approximation cannot be trusted for a smaller p-value.
_LEAST_P_VALUE = 1e-4


def _pair(low: float, high: float) -> tuple[float, float] | None:
    return None if math.isnan(low) else (float(low), float(high))


def _figures(fit: Recurrence, unit: Unit) -> list[Figure]:
    mcf, law, figures = fit.mcf, fit.power_law, []
    if fit.failures:
        bounds = _pair(mcf.lower[-1], mcf.upper[-1])
        figures.append(estimate_figure("mean", "Per system", "M", float(mcf.mean[-1]), bounds=bounds))
    if law:
        figures.append(estimate_figure("mtbf", "MTBF at end", "", law.mtbf, unit.short, law.mtbf_bounds))
        figures.append(estimate_figure("beta", "Shape", "β", law.beta, bounds=law.beta_bounds))
    if fit.robust and fit.laplace is not None:
        robust, plain = (
            estimate_figure("robust", "Trend test", "Z", fit.robust.statistic),
            estimate_figure("laplace", "Laplace", "U", fit.laplace),
        )
        figures += [plain._replace(label=robust.label)] if robust.text == plain.text else [robust, plain]
    if law and law.lambda_:
        figures.append(estimate_figure("lambda", "Coefficient", "λ", law.lambda_))
    return figures or [estimate_figure("observed", "Time observed", "", float(fit.log.ends.sum()), unit=unit.short)]


def _reading(fit: Recurrence, unit: Unit) -> list[str]:
    sentences, mcf, law = [], fit.mcf, fit.power_law
    if fit.robust:
        chance = "under 0.01%" if fit.robust.p_value < _LEAST_P_VALUE else percent(fit.robust.p_value, 2)
        sentences.append(
            f"If the rate were steady, a trend this strong, up or down, would show in {chance} of such logs."
        )
        if fit.robust.dispersion > 1:
            sentences[0] += (
                " That is the test Z, which allows for how unevenly the failures come, as Laplace's U does not."
            )
    if fit.failures:
        sentences.append(
            f"By {unit.of(mcf.time[-1])}, a system has had M = {number(mcf.mean[-1], 3)} failures on average."
        )
    if law:
        sentences.append(
            "The power law expects λ·t^β failures by age t: β above 1 is wear, and below 1 improvement. "
            f"Its MTBF is that of one system at {unit.of(law.age)}. Bounds are at {percent(fit.confidence)}."
        )
    return sentences


def _overruled(fit: Recurrence) -> bool:
    """Whether the Laplace test finds a trend that the robust one does not."""
    return fit.trend == "steady" and abs(fit.laplace or 0.0) > critical_value(fit.confidence)


def _doubt(fit: Recurrence) -> list[str]:
    """The one caution, if any, about what the power law and the Laplace test assume."""
    law, dispersion = fit.power_law, fit.robust.dispersion if fit.robust else 1.0
    scatter = f"The failures vary {number(dispersion, 3)} times as much as independent ones at a steady rate would"
    narrow = ", so the bounds on β and the MTBF may be too narrow." if law else "."
    if _overruled(fit):
        seeming = "wear" if (fit.laplace or 0.0) > 0 else "improvement"
        return [f"What looks like {seeming} may be only bursts or uneven gaps. {scatter}{narrow}"]
    if law is None or fit.trend is None:
        return []
    low, high = law.beta_bounds
    by_law = "wearing out" if low > 1 else "improving" if high < 1 else "steady"
    if fit.trend == "steady" and dispersion > _UNEVEN:
        seeming = "" if by_law == "steady" else f" The bounds on β say {by_law}, but that may be only the unevenness."
        return [f"Failures come unevenly: trust β and the MTBF less than their bounds suggest. {scatter}.{seeming}"]
    if by_law != fit.trend:
        return [
            f"The bounds on β say {by_law}, and the trend test {fit.trend}. The evidence is borderline, "
            "the rate both falls and rises, or the systems are unlike: look at the graph."
        ]
    return []


def _cautions(fit: Recurrence, end: float | None) -> list[str]:
    log, notes = fit.log, []
    if fit.reason:
        notes.append(fit.reason)
    if 0 < fit.failures < _FEW:
        notes.append(f"With only {counted(fit.failures, 'failure')}, a trend is hard to tell.")
    notes += _doubt(fit)
    if fit.failures and 1 < fit.systems < _FEW:
        notes.append(f"With only {fit.systems} systems, trust M less than its bounds suggest.")
    elif fit.failures and fit.systems > 1 and fit.mcf.watched[-1] < _FEW / 2:
        notes.append(f"The curve's end rests on only {counted(fit.mcf.watched[-1], 'system')}.")
    unclosed = counted(int(log.unclosed.sum()), "system")
    if log.unclosed.any() and log.ends_at_failure:
        notes.append(
            f"For {unclosed}, the last failure ended the observation. If they ran on after it, M and β are too high. "
            "The trend test leaves those failures out."
        )
    elif not log.unclosed.any() and end is not None:
        notes.append("Every system has an end of its own, so the one given was not used.")
    return notes


def _explanations(fit: Recurrence, unit: Unit, end: float | None) -> list[str]:
    log, law, notes = fit.log, fit.power_law, []
    if law and law.lambda_ is None:
        notes.append("λ is beyond the range of numbers in this unit of time.")
    if fit.failures and fit.systems == 1:
        notes.append("With one system, M has no bounds. They come from the differences between systems.")
    if log.unclosed.any() and not log.ends_at_failure:
        unclosed = counted(int(log.unclosed.sum()), "system")
        notes.append(f"For {unclosed} with no end, observation ended at {unit.of(end)}.")
    return notes


def _working(fit: Recurrence, unit: Unit) -> list[Step]:
    if not fit.failures:
        return [step("The time observed, with no failure", "ΣT", unit.of(float(fit.log.ends.sum())))]
    mcf, law, z = fit.mcf, fit.power_law, number(critical_value(fit.confidence), 4)
    terms = [f"{whole(mcf.failures[row])}/{whole(mcf.watched[row])}" for row in ends(len(mcf.time))]
    mean, title = number(mcf.mean[-1]), "Nelson's mean: d failures among the r systems observed, at each age"
    steps = [step(title, f"M({number(mcf.time[-1])})", "Σ d/r", listed(terms, count=len(mcf.time)), mean)]
    if bounds := _pair(mcf.lower[-1], mcf.upper[-1]):
        error = number(mcf.standard_error[-1])
        formula = "√(Σ over systems of (Σ over its ages of (own failures − d/r)/r)²)"
        steps += [
            step("Its standard error, by Lawless and Nadeau", "SE", formula, error),
            step("Its bounds", "bounds", "M·exp(±z·SE/M)", f"{mean}·exp(±{z}·{error}/{mean})", span(*bounds)),
        ]
    if law:
        logs = operand(float(fit.log.counts @ np.log(fit.log.times)))
        lines = (
            "n/β + Σ ln t = n·Σ(T^β·ln T)/ΣT^β",
            f"{fit.failures}/β + {logs} = {fit.failures}·Σ(T^β·ln T)/ΣT^β",
            f"β = {number(law.beta)}, with likelihood bounds {span(*law.beta_bounds)}",
        )
        steps.append(Step("The power law, by maximum likelihood: n failures at ages t, observed to ages T", lines))
    if law and law.lambda_ and law.lambda_bounds:
        found = f"{number(law.lambda_)}, with Wald bounds {span(*law.lambda_bounds)}"
        filled = f"{fit.failures}/{operand(fit.failures / law.lambda_)}"
        steps.append(step("Its coefficient", "λ", "n/ΣT^β", filled, found))
    if law:
        filled = f"{operand(law.age)}/({operand(law.beta)}·{operand(law.mean)})"
        found = f"{unit.of(law.mtbf)}, with likelihood bounds {span(*law.mtbf_bounds)}"
        steps.append(step("Its MTBF at the last age observed, T", "MTBF", "T/(β·λ·T^β)", filled, found))
    if fit.robust and fit.laplace is not None:
        ages, if_steady, spread = (operand(value * float(fit.log.ends.max())) for value in fit.trend_sums)
        title, filled = "The Laplace statistic, for independent failures", f"({ages} − {if_steady})/{spread}"
        steps.append(step(title, "U", "(Σt − Σn·T/2)/√(Σn·T²/12)", filled, number(fit.laplace)))
        steps += _robust_working(fit.robust, fit.laplace, z)
    return steps


def _robust_working(robust: RobustTrend, laplace: float, z: str) -> list[Step]:
    by_systems = [f"between systems: not used, since under {FEWEST_COMPARED} failed"]
    if robust.dispersion_by_systems is not None:
        by_systems = [
            f"between the m systems that failed: m/(m − 1)·Σr²/(Σn·T²/12) = {number(robust.dispersion_by_systems)}",
            "r = a system's Σt − n·T/2, less its share of the total by n·T",
        ]
    lines = (
        f"by the gaps (Lewis and Robinson): Σ(d·T − n·gap)²/Σn·T² = {number(robust.dispersion_by_gaps)}",
        "d = the failures that end a gap: none for the gap up to T",
        *by_systems,
        f"D = the largest, and at least 1 = {number(robust.dispersion)}",
    )
    steps = [Step("The dispersion: the variance of U in this log", lines)]
    symbols, filled = "U", operand(laplace)
    if robust.early_excess:
        title = "Uneven gaps put extra failures early, which lowers U by"
        steps.append(step(title, "b", "(D − 1)·ΣT/4/√(Σn·T²/12), and at most −U", number(robust.early_excess)))
        symbols, filled = "(U + b)", f"({filled} + {operand(robust.early_excess)})"
    title = f"The trend test: beyond ±{z}, there is a trend"
    return [
        *steps,
        step(title, "Z", f"{symbols}/√D", f"{filled}/√{operand(robust.dispersion)}", number(robust.statistic)),
    ]


def _graphs(fit: Recurrence, unit: Unit) -> list[Graph]:
    mcf, law, longest = fit.mcf, fit.power_law, float(fit.log.ends.max())
    rows = np.unique(np.linspace(0, len(mcf.time) - 1, min(len(mcf.time), _MOST_POINTS)).round().astype(int))
    time = np.concatenate([[0.0], mcf.time[rows], [longest]])
    mean, lower, upper = (
        np.concatenate([[0.0], values[rows], values[-1:] if fit.failures else [0.0]])
        for values in (mcf.mean, mcf.lower, mcf.upper)
    )
    drawn = []
    if (known := np.isfinite(upper) & (upper > 0)).any():
        label = f"{percent(fit.confidence)} bounds"
        drawn += [series(label, time[known], lower[known], "dotted"), series("", time[known], upper[known], "dotted")]
    ages = np.linspace(0, longest, 160)
    if law:
        drawn.append(curve("power law", ages, law.mean_at, 1))
    drawn.append(series("observed", time, mean, "steps"))
    x, y = linear_axis(unit.axis("age"), longest), linear_axis("failures", *(one.y for one in drawn))
    return [chart("mcf", "M(t)", "Mean failures of a system", x, y, *drawn)]


def _grids(fit: Recurrence, unit: Unit) -> list[Grid]:
    mcf, log = fit.mcf, fit.log
    errors = (("SE", mcf.standard_error), ("Lower", mcf.lower), ("Upper", mcf.upper)) if fit.systems > 1 else ()
    means = (
        Column(unit.axis("Age"), mcf.time),
        Column("Failures", mcf.failures, whole),
        Column("At risk", mcf.watched, whole),
        Column("Mean M", mcf.mean),
        *(Column(title, values) for title, values in errors),
    )
    systems = (
        Column("System", log.names, None),
        Column(unit.axis("Observed to"), log.ends),
        Column("Failures", np.bincount(log.owners, log.counts, fit.systems).astype(np.float64), whole),
    )
    grids = [Grid("table", "Table", "The mean cumulative function", means, extra=True)] if fit.failures else []
    return [*grids, Grid("systems", "Systems", "Each system's observation period", systems, extra=True)]


def _data(fit: Recurrence, rows: int) -> dict[str, Any]:
    mcf, law = fit.mcf, fit.power_law
    names = ("status", "reason", "systems", "failures", "confidence", "laplace", "p_value", "trend")
    points = json_rows(
        len(mcf.time),
        time=mcf.time,
        failures=mcf.failures.astype(np.int64).tolist(),
        watched=mcf.watched.astype(np.int64).tolist(),
        mean=mcf.mean,
        standard_error=[None if math.isnan(error) else error for error in mcf.standard_error.tolist()],
        bounds=list(map(_pair, mcf.lower.tolist(), mcf.upper.tolist())),
    )
    power_law = law and {
        "beta": law.beta,
        "lambda": law.lambda_,
        "bounds": {"beta": law.beta_bounds, "lambda": law.lambda_bounds, "mtbf": law.mtbf_bounds},
        "age": law.age,
        "rate": law.rate,
        "mtbf": law.mtbf,
    }
    robust = fit.robust and {name: getattr(fit.robust, name) for name in ("statistic", "p_value", "dispersion")}
    return (
        {"rows": rows}
        | {name: getattr(fit, name) for name in names}
        | {"robust": robust, "power_law": power_law, "mcf": points}
    )


def _verdict(fit: Recurrence) -> str:
    if fit.trend is None:
        return "Too few failures to judge a trend" if fit.failures else "No failures, so no trend to judge"
    return "No clear trend: failures come unevenly" if _overruled(fit) else _VERDICTS[fit.trend]


def recurrence_report(records: Records[Log], confidence: float, unit: Unit, end: float | None) -> Report:
    fit = Recurrence(records.data, confidence)
    found = f"{counted(fit.failures, 'failure')} in {counted(fit.systems, 'system')}"
    return Report(
        title="Recurring failures",
        unit=unit,
        heading=found,
        figures=_figures(fit, unit),
        verdict=_verdict(fit),
        reading=_reading(fit, unit),
        make_data=lambda: _data(fit, records.rows),
        make_graphs=lambda: _graphs(fit, unit),
        grids=_grids(fit, unit),
        working=_working(fit, unit),
        notes=gravest_first(records, _cautions(fit, end)),
        explanations=[*_explanations(fit, unit, end), *routine_notes(records)],
        confidence=confidence,
        read=rows_read(records, found),
        account=records.account,
    )
