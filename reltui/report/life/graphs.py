"""The graphs of a fit: probability paper, reliability, and failure rate."""

from collections.abc import Sequence

import numpy as np

from reltui.core.checks import Array
from reltui.core.laws.law import Law
from reltui.core.life.data import LifeData
from reltui.core.life.fit import LifeFit
from reltui.core.life.location_scale.ranks import plotting_positions
from reltui.core.life.nonparametric import KaplanMeier, Turnbull, nonparametric
from reltui.core.numerics.confidence import ANY, Tails
from reltui.core.progress import Progress
from reltui.report.laws.graphs import curve_times, law_chart
from reltui.report.laws.notation import CURVES, LawQuery
from reltui.report.life.summary import FitOptions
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
# The least share failed that the axis follows the line down to: with points on the paper, and with none.
LEAST_SHARE, LEAST_SHARE_ALONE = 1e-4, 1e-12


def fit_graphs(
    fit: LifeFit, estimate: KaplanMeier | Turnbull, options: FitOptions, unit: Unit, progress: Progress
) -> list[Graph]:
    if not fit.data.failures:
        return []
    x = linear_axis(unit.axis(), fit.data.longest, *options.times)
    survival = _survival(fit.law, estimate, fit.data.longest, x, options)
    if fit.law is None:
        return [survival]
    rate = law_chart(fit.law, CURVES[3], x, unit, LawQuery(options.times))
    return [_paper(fit, fit.law, estimate, options, unit, progress), survival, rate]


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


def _survival(law: Law | None, estimate: KaplanMeier | Turnbull, longest: float, x: Axis, options: FitOptions) -> Chart:
    drawn = [estimate_series(estimate, longest)]
    mark = None
    if law:
        drawn.append(curve("fit", curve_times(law, x), law.reliability))
        mark = (options.times[0], law.reliability(options.times[0])) if options.times else None
    return reliability_chart("Reliability p(t)", x, drawn, mark)


def reliability_chart(title: str, x: Axis, drawn: Sequence[Series], mark: tuple[float, float] | None = None) -> Chart:
    y = linear_axis("p(t)", *(one.y for one in drawn), 1.0, zero=min(float(one.y.min()) for one in drawn) < 0.5)
    return chart("reliability", "p(t)", title, x, y, *drawn, mark=mark, symbol="p(t)")


def plotted_points(data: LifeData, estimate: KaplanMeier | Turnbull | None = None) -> tuple[Array, Array]:
    """Times, and the share failed by each: median ranks where they exist, else from the estimate's steps."""
    if not data.inspected and not data.truncated:
        return plotting_positions(data)[:2]
    estimate = estimate or nonparametric(data)
    if isinstance(estimate, Turnbull):
        return estimate.end, 1 - estimate.reliability
    return estimate.time, 1 - (estimate.reliability + np.append(1.0, estimate.reliability[:-1])) / 2


def _paper(
    fit: LifeFit, law: Law, estimate: KaplanMeier | Turnbull, options: FitOptions, unit: Unit, progress: Progress
) -> Chart:
    standard, logged, origin = fit.family.standard, fit.family.log_time, getattr(law, "location", 0.0)

    def across(t: Array) -> Array:
        return np.log10(t - origin) if logged else t

    def up(q: Array) -> Array:
        return standard.quantile(-np.log1p(-q))

    def fitted(positions: Array) -> Array:
        return standard.quantile(law.cumulative_hazard(origin + 10**positions if logged else positions))

    with np.errstate(all="ignore"):
        t, q = plotted_points(fit.data, estimate)
        points = thinned(series("failures", across(t), up(q), "points", 1))
        ages = np.append(t[np.isfinite(t) & (t > origin)], fit.data.longest)
        label = unit.axis("t − γ" if origin else "t")
        x = log_axis(label, ages - origin) if logged else linear_axis(label, ages, zero=False)
        grid = np.linspace(x.low, x.high, 9)
        times = origin + 10**grid if logged else np.maximum(grid, 0.0)
        grid = across(times)
        line = curve("fit", np.linspace(grid[0], grid[-1], CURVE_POINTS), fitted)
        drawn = [*_band(fit, options, grid, times, progress), points, line]
        least = LEAST_SHARE if points.y.size else LEAST_SHARE_ALONE
        heights = np.concatenate([points.y, np.clip(line.y, *up(np.array([least, 0.99])))])
        heights = heights[np.isfinite(heights)]
        low, high = float(heights.min()), float(heights.max())
        if np.isfinite(points.y).any():
            low = max(low, float(points.y[np.isfinite(points.y)].min()) - 1.5)
    y = scaled_axis("failed", low - 0.3, high + 0.3, PaperScale(standard))
    return chart("plot", "Plot", f"{fit.model.title} probability plot", x, y, *drawn)


def _band(fit: LifeFit, options: FitOptions, grid: Array, times: Array, progress: Progress) -> list[Series]:
    """The bounds on the share failed. A lower bound on life or reliability is the line above the fit."""
    wald = options.bounds == "wald" or fit.model.slow_bounds or fit.data.failures > MANY_FAILURES
    if (limits := fit.limits(options.confidence, "wald" if wald else options.bounds, options.sided)) is None:
        return []
    tails, pairs = Tails(options.confidence, options.sided), []
    for index, time in enumerate(times.tolist()):
        progress(index / len(times))
        low, high = limits.z(time)
        # Reliability falls as z rises.
        pairs.append(tails.restrict((-high, -low), ANY))
    worst, best = -np.array(pairs).T
    label = f"{percent(options.confidence)} Wald" if wald else percent(options.confidence)
    if options.sided == "both":
        return [series(label, grid, best, "dotted"), series("", grid, worst, "dotted")]
    return [series(f"{label} {options.sided} on life", grid, worst if options.sided == "lower" else best, "dotted")]
