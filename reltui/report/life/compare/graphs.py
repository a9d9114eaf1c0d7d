"""Several groups, or several failure modes, on one graph."""

from collections.abc import Callable, Sequence

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.standard import WEIBULL_PAPER, Family
from reltui.core.life.compare.modes import Competing
from reltui.core.life.data import LifeData
from reltui.core.life.nonparametric import nonparametric
from reltui.report.life.compare.parts import Part
from reltui.report.life.graphs import CURVE_POINTS, estimate_series, plotted_points
from reltui.report.model.chart import (
    MUTED,
    Axis,
    Chart,
    PaperScale,
    Series,
    chart,
    curve,
    linear_axis,
    log_axis,
    scaled_axis,
    series,
    thinned,
)

# With more lines than this, a graph lights one at a time.
MOST_COLOURED = 4


def paper(parts: Sequence[Part], title: str, whole: Competing | None = None) -> Chart:
    """Each part's failures and its law. Unless all have one law, the paper is Weibull's."""
    fits = [part.fit for part in parts]
    family = fits[0].family if len({fit.name for fit in fits}) == 1 else WEIBULL_PAPER
    first = 1 if whole else 0
    found = {
        (first + index): (part, plotted_points(part.fit.data))
        for index, part in enumerate(parts)
        if part.fit.data.failures
    }
    ages = [t[np.isfinite(t)] for _, (t, _) in found.values()]
    longest, label = max(fit.data.longest for fit in fits), parts[0].unit.axis()
    x = log_axis(label, *ages, longest) if family.log_time else linear_axis(label, *ages, longest, zero=False)
    drawn = [_line("whole", whole.cumulative_hazard, family, x, MUTED)._replace(style="dotted")] if whole else []
    for place, (part, (t, q)) in found.items():
        slot, law = place % MUTED, part.fit.law
        if law:
            drawn.append(_line(part.name, law.cumulative_hazard, family, x, slot))
        across, up = np.log10(t) if family.log_time else t, family.standard.quantile(-np.log1p(-q))
        drawn.append(thinned(series("" if law else part.name, across, up, "points", slot)))
    plotted = np.concatenate([one.y for one in drawn if one.style == "points"])
    plotted = plotted[np.isfinite(plotted)]
    low, high = (float(plotted.min()), float(plotted.max())) if plotted.size else (-2.0, 1.0)
    y = scaled_axis("failed", low - 0.3, high + 0.5, PaperScale(family.standard))
    return chart("plot", "Plot", title, x, y, *drawn)


def _line(label: str, cumulative: Callable[[Array], Array], family: Family, x: Axis, slot: int) -> Series:
    def z(positions: Array) -> Array:
        return family.standard.quantile(cumulative(10**positions if family.log_time else positions))

    return curve(label, np.linspace(x.low, x.high, CURVE_POINTS), z, slot)


def observed(label: str, data: LifeData, slot: int) -> Series:
    """Reliability with no law assumed."""
    if not data.failures:
        return series(label, [0.0, data.longest], [1.0, 1.0], slot=slot)
    return estimate_series(nonparametric(data), data.longest)._replace(label=label, slot=slot)
