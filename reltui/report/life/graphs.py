"""The graphs of a fit: probability paper, reliability, and failure rate."""

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.law import Law
from reltui.core.life.fit import LifeFit
from reltui.core.life.location_scale.ranks import plotting_positions
from reltui.core.life.nonparametric import KaplanMeier, Turnbull
from reltui.core.numerics.confidence import ANY, Tails
from reltui.core.progress import Progress
from reltui.report.laws.graphs import curve_times, law_chart
from reltui.report.laws.notation import CURVES, LawQuery
from reltui.report.life.summary import Asked, fit_title
from reltui.report.model.chart import (
    Axis,
    Chart,
    Graph,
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
from reltui.report.model.digits import percent
from reltui.report.model.report import Unit

# With this many failures the two kinds of bound cannot be told apart on a graph, and Wald's cost nothing.
MANY_FAILURES = 2000
# A law with no paper of its own is a curve on Weibull's.
CURVE_POINTS = 81


def fit_graphs(
    fit: LifeFit, estimate: KaplanMeier | Turnbull, asked: Asked, unit: Unit, progress: Progress
) -> list[Graph]:
    if not fit.data.failures:
        return []
    x = linear_axis(unit.axis(), fit.data.longest, *asked.times)
    survival = _survival(fit.law, estimate, fit.data.longest, x, asked)
    if fit.law is None:
        return [survival]
    rate = law_chart(fit.law, CURVES[3], x, unit, LawQuery(asked.times))
    return [_paper(fit, fit.law, estimate, asked, unit, progress), survival, rate]


def estimate_series(estimate: KaplanMeier | Turnbull, longest: float) -> Series:
    p = estimate.reliability
    if isinstance(estimate, KaplanMeier):
        corners = np.concatenate([[0.0], estimate.time, [longest]])
        return thinned(series("Kaplan-Meier", corners, np.concatenate([[1.0], p, p[-1:]]), "steps", 1))
    # Across an interval the estimate is undetermined, and is drawn as a slope.
    known = np.isfinite(estimate.end)
    corners = np.column_stack([estimate.start, estimate.end])[known].ravel()
    heights = np.column_stack([np.append(1.0, p[:-1]), p])[known].ravel()
    return thinned(series("Turnbull", np.append(0.0, corners), np.append(1.0, heights), slot=1))


def _survival(law: Law | None, estimate: KaplanMeier | Turnbull, longest: float, x: Axis, asked: Asked) -> Chart:
    drawn = [estimate_series(estimate, longest)]
    mark = None
    if law:
        drawn.append(curve("fit", curve_times(law, x), law.reliability))
        mark = (asked.times[0], law.reliability(asked.times[0])) if asked.times else None
    y = linear_axis("p(t)", *(one.y for one in drawn), 1.0, zero=min(float(one.y.min()) for one in drawn) < 0.5)
    return chart("reliability", "p(t)", "Reliability p(t)", x, y, *drawn, mark=mark, symbol="p(t)")


def plotted_points(fit: LifeFit, estimate: KaplanMeier | Turnbull) -> tuple[Array, Array]:
    """Times, and the share failed by each: median ranks where they exist, else from the estimate's steps."""
    if isinstance(estimate, Turnbull):
        return estimate.end, 1 - estimate.reliability
    if fit.data.truncated:
        return estimate.time, 1 - (estimate.reliability + np.append(1.0, estimate.reliability[:-1])) / 2
    return plotting_positions(fit.data)[:2]


def _paper(
    fit: LifeFit, law: Law, estimate: KaplanMeier | Turnbull, asked: Asked, unit: Unit, progress: Progress
) -> Chart:
    standard, logged, origin = fit.family.standard, fit.family.log_time, getattr(law, "location", 0.0)

    def across(t: Array) -> Array:
        return np.log10(t - origin) if logged else t

    def up(q: Array) -> Array:
        return standard.quantile(-np.log1p(-q))

    def fitted(positions: Array) -> Array:
        return standard.quantile(law.cumulative_hazard(origin + 10**positions if logged else positions))

    with np.errstate(all="ignore"):
        t, q = plotted_points(fit, estimate)
        points = thinned(series("failures", across(t), up(q), "points", 1))
        reach = (
            [*t[np.isfinite(t) & (t > origin)][[0, -1]], fit.data.longest]
            if (np.isfinite(t) & (t > origin)).any()
            else [fit.data.longest]
        )
        x = (
            log_axis(unit.axis("t − γ" if origin else "t"), np.array(reach) - origin)
            if logged
            else linear_axis(unit.axis(), reach, zero=False)
        )
        grid = np.linspace(x.low, x.high, 9)
        times = origin + 10**grid if logged else np.maximum(grid, 0.0)
        grid = across(times)
        line = curve("fit", np.linspace(grid[0], grid[-1], CURVE_POINTS), fitted)
        drawn = [*_band(fit, asked, grid, times, progress), points, line]
        heights = np.concatenate([points.y, np.clip(line.y, *up(np.array([1e-4 if points.y.size else 1e-12, 0.99])))])
        heights = heights[np.isfinite(heights)]
        low, high = float(heights.min()), float(heights.max())
        if np.isfinite(points.y).any():
            low = max(low, float(points.y[np.isfinite(points.y)].min()) - 1.5)
    y = scaled_axis("failed", low - 0.3, high + 0.3, PaperScale(standard))
    return chart("plot", "Plot", f"{fit_title(fit)} probability plot", x, y, *drawn)


def _band(fit: LifeFit, asked: Asked, grid: Array, times: Array, progress: Progress) -> list[Series]:
    """The bounds on the share failed. A lower bound on life or reliability is the line above the fit."""
    wald = asked.bounds == "wald" or fit.model.slow_bounds or fit.data.failures > MANY_FAILURES
    if (limits := fit.limits(asked.confidence, "wald" if wald else asked.bounds, asked.sided)) is None:
        return []
    tails, pairs = Tails(asked.confidence, asked.sided), []
    for index, time in enumerate(times.tolist()):
        progress(index / len(times))
        low, high = limits.z(time)
        # Reliability falls as z rises.
        pairs.append(tails.restrict((-high, -low), ANY))
    worst, best = -np.array(pairs).T
    label = f"{percent(asked.confidence)} Wald" if wald else percent(asked.confidence)
    if asked.sided == "both":
        return [series(label, grid, best, "dotted"), series("", grid, worst, "dotted")]
    return [series(f"{label} {asked.sided} on life", grid, worst if asked.sided == "lower" else best, "dotted")]
