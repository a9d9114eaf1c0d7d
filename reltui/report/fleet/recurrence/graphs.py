"""The mean failures of a system against its age."""

import numpy as np

from reltui.core.fleet.recurrence import Recurrence
from reltui.report.model.chart import Graph, chart, curve, linear_axis, series
from reltui.report.model.digits import percent
from reltui.report.model.report import (
    Unit,
)

_MOST_POINTS = 1000


def recurrence_graphs(fit: Recurrence, unit: Unit) -> list[Graph]:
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
