"""The graphs of an accelerated fit: the levels on one probability plot, and life against each stress."""

import math
from functools import partial

import numpy as np

from reltui.core.accelerated.model_checks import level_location
from reltui.core.checks import Array
from reltui.core.laws import law_title
from reltui.core.laws.law import Law
from reltui.core.life.data import LifeData
from reltui.core.life.location_scale.maximum import Peak
from reltui.report.accelerated.summary import StressSummary, level_text
from reltui.report.laws.notation import b_life
from reltui.report.life.graphs import plotted_points
from reltui.report.model.chart import (
    MUTED,
    Chart,
    Graph,
    PaperScale,
    chart,
    curve,
    linear_axis,
    log_axis,
    scaled_axis,
    series,
    thinned,
)
from reltui.report.model.names import shortened
from reltui.report.model.report import Unit

# More levels than this are drawn as one sample, with each life moved to the use level.
MOST_DRAWN = 12


def accelerated_graphs(summary: StressSummary, unit: Unit) -> list[Graph]:
    law, peak = summary.fit.law, summary.fit.peak
    if law is None or peak is None:
        return []
    against = [_against_stress(summary, law, index, unit) for index in range(len(summary.fit.use))]
    return [_paper(summary, law, peak, unit), *against]


def _paper(summary: StressSummary, law: Law, peak: Peak, unit: Unit) -> Chart:
    data, standard = summary.fit.data, peak.likelihood.family.standard

    def line(location: float, log_time: Array) -> Array:
        return (log_time * math.log(10) - location) / peak.spread

    if len(data.levels) > MOST_DRAWN:
        life, factor = data.life, summary.factors[data.level]
        moved = LifeData(life.start * factor, life.end * factor, life.count, life.entry * factor, life.units)
        samples = [("failures, moved to use", moved, peak.location)]
    else:
        samples = [
            (level_text(data, data.levels[index]), life, level_location(data, peak, index))
            for index, life in enumerate(data.by_level)
            if life.failures
        ]
    points, ages = [], [np.array([summary.in_use.target["time"], law.median])]
    for index, (_, life, _) in enumerate(samples):
        t, q = plotted_points(life)
        slot = 1 + index % (MUTED - 1)
        points.append(thinned(series("", np.log10(t), standard.quantile(-np.log1p(-q)), "points", slot), 400))
        ages.append(t)
    x = log_axis(unit.axis(), *ages)
    grid = np.linspace(x.low, x.high, 60)
    drawn = []
    for (label, _, location), own in zip(samples, points, strict=True):
        drawn += [curve(label, grid, partial(line, location), own.slot), own]
    always = standard.quantile(-np.log(np.array([summary.options.target, 0.5])))
    heights = np.concatenate([always, *(own.y for own in points)])
    heights = heights[np.isfinite(heights)]
    y = scaled_axis("failed", float(heights.min()) - 0.3, float(heights.max()) + 0.3, PaperScale(standard))
    title = f"{law_title(law.name)} probability plot"
    return chart("plot", "Plot", title, x, y, *drawn, curve("use", grid, partial(line, peak.location)))


def _against_stress(summary: StressSummary, law: Law, index: int, unit: Unit) -> Chart:
    """The other stresses are at their use levels, and the failures are moved there."""
    data, target = summary.fit.data, summary.in_use.target
    stress, life = data.stresses[index], data.life
    b = summary.fit.coefficients[stress.name]
    tested, use, logged = data.levels[:, index], summary.fit.use[stress.name], stress.relation == "power"

    def across(values: Array) -> Array:
        return np.log10(values) if logged else values

    def log_life(in_use: float, positions: Array) -> Array:
        x = stress.x(10**positions if logged else positions)
        return np.asarray(np.log10(in_use) + b * (x - summary.use_x[index]) / math.log(10))

    label = stress.name if stress.unit in stress.name else f"{stress.name}, {stress.unit}"
    x = log_axis(label, tested, use) if logged else linear_axis(label, tested, use, zero=False)
    reach = across(np.append(tested, use))
    grid, levels = np.linspace(reach.min(), reach.max(), 40), data.level[life.failed]
    moved = life.middle[life.failed] * summary.factors[levels]
    heights = np.log10(moved) + log_life(1.0, across(tested))[levels]
    name = b_life(summary.options.target)
    drawn = [
        curve("median", grid, partial(log_life, law.median), 2),
        curve(name, grid, partial(log_life, target["time"])),
    ]
    # A series for each level, since the terminal draws only a short one on top of the lines.
    places = across(tested)[levels]
    groups = [places == place for place in np.unique(places)] if len(data.levels) <= MOST_DRAWN else [levels >= 0]
    for order, rows in enumerate(groups):
        drawn.append(thinned(series("" if order else "failures", places[rows], heights[rows], "points", 1)))
    y = log_axis(unit.axis(), *(10**one.y for one in drawn))
    several = len(data.stresses) > 1
    title = "Life, other stresses as in use" if several else "Life"
    tabs = shortened((one.name for one in data.stresses), lambda name: name[:10])
    tab = tabs[stress.name] if several else "Life"
    return chart(f"life_{index}", tab, title, x, y, *drawn, mark=(float(reach[-1]), float(np.log10(target["time"]))))
