"""The report of recurring failures."""

import math
from typing import Any

import numpy as np

from reltui.core.fleet.recurrence import Recurrence
from reltui.core.fleet.recurrence_log import Log
from reltui.core.fleet.trend import FEWEST_COMPARED, FEWEST_FAILURES, RobustTrend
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
    in_words,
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
# A sentence names no more systems, or spans of age, than this.
_MOST_NAMED = 3


def _pair(low: float, high: float) -> tuple[float, float] | None:
    return None if math.isnan(low) else (float(low), float(high))


def _chance(p_value: float) -> str:
    return "under 0.01%" if p_value < _LEAST_P_VALUE else percent(p_value, 2)


def _some(names: list[str]) -> str:
    more = [f"{len(names) - _MOST_NAMED:,} more"] if len(names) > _MOST_NAMED else []
    return in_words([*names[:_MOST_NAMED], *more])


def _clearest_first(fit: Recurrence) -> list[int]:
    """The systems that wear out, then those that improve, and then the rest, each with the clearest trend first."""
    kinds = [{"wearing out": 0, "improving": 1, "steady": 2, None: 3}[one.trend] for one in fit.by_system]
    return list(np.lexsort((-np.nan_to_num(abs(fit.own_tests.statistic)), np.array(kinds))).tolist())


def _systems_that_are(fit: Recurrence, trend: str) -> list[str]:
    names = [str(one.system) for one in map(fit.by_system.__getitem__, _clearest_first(fit)) if one.trend == trend]
    return [f"system {name}" if name.isdigit() else name for name in names]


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
    return figures or [estimate_figure("observed", "Time observed", "", float(fit.log.lengths.sum()), unit=unit.short)]


def _suspect(fit: Recurrence) -> str | None:
    """In a fleet that is steady as a whole, a system whose own trend falls a little short of proof."""
    place = fit.own_tests.suspect(fit.confidence) if fit.trend == "steady" else None
    return None if place is None else str(fit.log.names[place])


def _reading(fit: Recurrence, unit: Unit) -> list[str]:
    sentences, mcf, law = [], fit.mcf, fit.power_law
    if fit.robust:
        chance = _chance(fit.robust.p_value)
        sentences.append(
            f"If the rate were steady, a trend this strong, up or down, would show in {chance} of such logs."
        )
        if fit.robust.dispersion > 1:
            sentences[0] += (
                " That is the test Z, which allows for how unevenly the failures come, as Laplace's U does not."
            )
    if (suspect := _suspect(fit)) is not None:
        sentences.insert(0, f"Watch {suspect}: it seems to fail more and more often, but that could still be chance.")
    if fit.failures:
        seen = ", at the ages that were observed" if fit.unobserved else ""
        sentences.append(
            f"By {unit.of(mcf.time[-1])}, a system has had M = {number(mcf.mean[-1], 3)} failures on average{seen}."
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


def _own_trends(fit: Recurrence) -> list[str]:
    """The systems whose trend is not the fleet's."""
    notes = []
    for trend in ("wearing out", "improving"):
        if not (names := _systems_that_are(fit, trend)) or trend == fit.trend:
            continue
        if fit.systems == 1:
            notes.append(
                f"The system's own test says {trend}, though Z does not. Z takes the uneven gaps that a trend causes "
                "for chance, and so misses many trends in one system: look at the graph."
            )
        else:
            notes.append(
                f"Unlike the fleet, {_some(names)} {'is' if len(names) == 1 else 'are'} {trend}: see Systems. "
                "M, β and the MTBF are averages over systems that are not alike."
            )
    return notes


def _unobserved(fit: Recurrence, unit: Unit) -> list[str]:
    notes, gaps = [], fit.unobserved
    if gaps and not gaps[0][0]:
        first, gaps = unit.of(gaps[0][1]), gaps[1:]
        notes.append(f"M counts only the failures after age {first}. No system was observed before that.")
    if gaps:
        spans = _some([f"from {number(low)} to {unit.of(high)}" for low, high in gaps])
        notes.append(f"M is too low after a gap in which no system was observed. That is at ages {spans}.")
    return notes


def _cautions(fit: Recurrence, unit: Unit, end: float | None) -> list[str]:
    log, notes = fit.log, [*_own_trends(fit), *_unobserved(fit, unit)]
    if fit.reason:
        notes.append(fit.reason)
    if 0 < fit.failures < _FEW:
        notes.append(f"With only {counted(fit.failures, 'failure')}, a trend is hard to tell.")
    notes += [] if fit.systems == 1 and _own_trends(fit) else _doubt(fit)
    if fit.trend in ("improving", "wearing out") and np.ptp(log.entries) and fit.systems < _FEW:
        notes.append("The trend may be only a difference between the systems, since they entered at different ages.")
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
    if log.has_late_entry:
        notes.append(
            f"Late entry: {counted(int(np.count_nonzero(log.entries)), 'system')} came under observation when not new. "
            "Each is at risk only after its entry, and the trend test compares old systems with young ones."
        )
    if fit.failures and fit.systems > 1:
        notes.append(
            f"Systems lists the own trend of each system with {FEWEST_FAILURES} failures or more. "
            "The more are tested, the clearer a trend must be, so that none is named by chance."
        )
    if log.unclosed.any() and not log.ends_at_failure:
        unclosed = counted(int(log.unclosed.sum()), "system")
        notes.append(f"For {unclosed} with no end, observation ended at {unit.of(end)}.")
    return notes


def _working(fit: Recurrence, unit: Unit) -> list[Step]:
    if not fit.failures:
        return [step("The time observed, with no failure", "ΣT", unit.of(float(fit.log.lengths.sum())))]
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
    first = _clearest_first(fit)[0]
    if (own := fit.by_system[first]).trend is None:
        return []
    statistic, dispersion, p_value = (float(values[first]) for values in fit.own_tests)
    tested = sum(one.trend is not None for one in fit.by_system)
    lines = (
        "G = twice the log-likelihood that a rate exp(a + b·t) gains over a steady one",
        f"D = the dispersion of the gaps about that rate, in this system and the fleet = {number(dispersion)}",
        f"z = ±√(G/D) = {number(statistic)}",
        f"by Student's law, such a z shows in {_chance(p_value)} of logs of {counted(tested, 'steady system')}",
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


def _graphs(fit: Recurrence, unit: Unit) -> list[Graph]:
    mcf, law, longest = fit.mcf, fit.power_law, float(fit.log.ends.max())
    rows = np.unique(np.linspace(0, len(mcf.time) - 1, min(len(mcf.time), _MOST_POINTS)).round().astype(int))
    first = float(fit.log.entries[fit.log.ends > 0].min())
    time = np.concatenate([[first], mcf.time[rows], [longest]])
    mean, lower, upper = (
        np.concatenate([[0.0], values[rows], values[-1:] if fit.failures else [0.0]])
        for values in (mcf.mean, mcf.lower, mcf.upper)
    )
    drawn = []
    if (known := np.isfinite(upper) & (upper > 0)).any():
        label = f"{percent(fit.confidence)} bounds"
        drawn += [series(label, time[known], lower[known], "dotted"), series("", time[known], upper[known], "dotted")]
    if law:
        # Like M, the law's curve leaves out the ages at which no system was observed.
        edges = law.mean_at(np.array([0.0, *np.ravel(fit.unobserved), longest]))
        observed = np.append(0.0, np.cumsum(np.diff(edges) * (np.arange(len(edges) - 1) % 2 == 0)))
        ages = np.linspace(first, longest, 160)
        drawn.append(curve("power law", ages, lambda ages: np.interp(law.mean_at(ages), edges, observed), 1))
    drawn.append(series("observed", time, mean, "steps"))
    x, y = linear_axis(unit.axis("age"), first, longest, zero=False), linear_axis("failures", *(one.y for one in drawn))
    title = f"Mean failures of a system after {unit.of(first)}" if first else "Mean failures of a system"
    return [chart("mcf", "M(t)", title, x, y, *drawn)]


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
    # The systems with a trend come first, and the others keep the file's order.
    flagged = [row for row in _clearest_first(fit) if fit.by_system[row].trend not in ("steady", None)]
    rows = [*flagged, *sorted(set(range(fit.systems)).difference(flagged))]
    own = [fit.by_system[row] for row in rows]
    systems = (
        Column("System", [one.system for one in own], None),
        *([Column(unit.axis("Entry"), log.entries[rows])] if log.has_late_entry else []),
        Column(unit.axis("Observed to"), log.ends[rows]),
        Column("Failures", np.array([one.failures for one in own], np.float64), whole),
        Column("Trend", [one.trend or "too few" for one in own], None),
    )
    grids = [Grid("table", "Table", "The mean cumulative function", means, extra=True)] if fit.failures else []
    return [*grids, Grid("systems", "Systems", "Each system's own trend", systems, extra=True)]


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
        | {"unobserved": fit.unobserved, "by_system": [one._asdict() for one in fit.by_system]}
    )


def _rest_are_steady(fit: Recurrence) -> bool:
    """Whether some systems tested steady, and show no trend even when their statistics are pooled (Stouffer)."""
    rest = fit.own_tests.statistic[[one.trend == "steady" for one in fit.by_system]]
    return bool(abs(rest.sum()) < math.sqrt(len(rest)))


def _verdict(fit: Recurrence) -> str:
    if fit.trend is None:
        return "Too few failures to judge a trend" if fit.failures else "No failures, so no trend to judge"
    wearing, improving = _systems_that_are(fit, "wearing out"), _systems_that_are(fit, "improving")
    if fit.systems == 1 and fit.trend == "steady" and (wearing or improving):
        return f"Probably {fit.by_system[0].trend}: the tests differ"
    if fit.systems > 1 and ((wearing and fit.trend != "wearing out") or (improving and fit.trend == "steady")):
        names, verb = (wearing, "wear") if wearing else (improving, "improve")
        which = f"{names[0]} {verb}s" if len(names) == 1 else f"{names[0]} and {len(names) - 1:,} more {verb}"
        return f"{fit.trend.capitalize()}{' overall' * (len(names) == 1)}, but {which}{' out' * bool(wearing)}"
    if len(wearing) == 1 and _rest_are_steady(fit):
        return f"Wearing out, but only {wearing[0]} shows it"
    if (suspect := _suspect(fit)) is not None and not _overruled(fit):
        return f"Steady overall, but watch {suspect}"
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
        notes=gravest_first(records, _cautions(fit, unit, end)),
        explanations=[*_explanations(fit, unit, end), *routine_notes(records)],
        confidence=confidence,
        read=rows_read(records, found),
        account=records.account,
    )
