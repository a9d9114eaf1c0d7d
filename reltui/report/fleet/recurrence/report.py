"""The report put together: the figures, the tables and the JSON."""

import math
from typing import Any

import numpy as np

from reltui.core.fleet.recurrence import Recurrence
from reltui.core.fleet.recurrence_log import Log
from reltui.reading.roles.records import Records
from reltui.report.fleet.recurrence.graphs import recurrence_graphs
from reltui.report.fleet.recurrence.words import cautions, clearest_first, explanations, reading, verdict
from reltui.report.fleet.recurrence.working import known_bounds, recurrence_working
from reltui.report.model.digits import counted, whole
from reltui.report.model.report import (
    Column,
    Figure,
    Grid,
    Report,
    Unit,
    estimate_figure,
    gravest_first,
    json_rows,
    routine_notes,
    rows_read,
)


def recurrence_report(records: Records[Log], confidence: float, unit: Unit, end: float | None) -> Report:
    fit = Recurrence(records.data, confidence)
    found = f"{counted(fit.failures, 'failure')} in {counted(fit.systems, 'system')}"
    return Report(
        title="Recurring failures",
        unit=unit,
        heading=found,
        figures=_figures(fit, unit),
        verdict=verdict(fit),
        reading=reading(fit, unit),
        make_data=lambda: _data(fit, records.rows),
        make_graphs=lambda: recurrence_graphs(fit, unit),
        grids=_grids(fit, unit),
        working=recurrence_working(fit, unit),
        notes=gravest_first(records, cautions(fit, unit, end)),
        explanations=[*explanations(fit, unit, end), *routine_notes(records)],
        confidence=confidence,
        read=rows_read(records, found),
        account=records.account,
    )


def _figures(fit: Recurrence, unit: Unit) -> list[Figure]:
    mcf, law, figures = fit.mcf, fit.power_law, []
    if fit.failures:
        bounds = known_bounds(mcf.lower[-1], mcf.upper[-1])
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
    flagged = [row for row in clearest_first(fit) if fit.by_system[row].trend not in ("steady", None)]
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
        bounds=list(map(known_bounds, mcf.lower.tolist(), mcf.upper.tolist())),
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
