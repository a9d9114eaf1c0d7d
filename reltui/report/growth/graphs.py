"""The graphs of reliability growth."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from reltui.core.checks import Array
from reltui.core.growth.advice import ConstantRate
from reltui.core.growth.fit import MODELS
from reltui.core.growth.history import FailureTimes, History
from reltui.core.growth.jelinski_moranda import EARLIEST_FAILURES, JelinskiMoranda, Profile
from reltui.core.growth.model import GrowthFit, Process
from reltui.core.growth.prediction import Prediction, kolmogorov_limit
from reltui.core.growth.trajectory import Trajectory, expected_times
from reltui.core.numerics.confidence import critical_value
from reltui.report.growth.section import MODEL_TITLES, GrowthQuery
from reltui.report.model.chart import MUTED, Axis, Chart, Graph, Series, chart, curve, linear_axis, series
from reltui.report.model.digits import percent
from reltui.report.model.report import Unit


def observed(history: History) -> Series:
    """The number of failures so far, against time."""
    periods = history.periods
    times = np.concatenate([[0.0], periods.starts + periods.widths, [history.end]])
    return series("seen", times, np.cumsum(np.pad(periods.counts, 1)), "steps", 1)


def estimate_graphs(fit: GrowthFit, query: GrowthQuery, unit: Unit) -> list[Graph]:
    history = fit.history
    # With no estimate, the curves are those of the constant rate.
    process: Process = fit.process or ConstantRate(fit.constant_rate)
    label = "μ(t)" if fit.process else "constant rate"
    x = linear_axis(unit.axis(), 1.4 * history.end)
    t = np.linspace(0, x.high, 200)
    expected, rate = process.expected_failures(t), process.rate(t)
    counts = linear_axis("failures", expected[expected < 5 * history.failures], history.failures)
    rates = linear_axis(f"λ(t), {unit.per}", rate[4:][t[4:] <= history.end])
    now = (history.end, math.nan)
    drawn = observed(history), curve(label, t, process.expected_failures)
    graphs: list[Graph] = [
        chart("failures", "Failures", "Failures seen and expected", x, counts, *drawn, mark=now),
        _intervals(history, process, unit),
        chart("rate", "Rate", "Failure rate λ(t)", x, rates, curve("", t, process.rate), mark=now, symbol="λ(t)"),
    ]
    wanted = MODELS[fit.model].counts_faults and history.failures > 1
    if wanted and isinstance(history, FailureTimes) and history.last > EARLIEST_FAILURES * history.end:
        graphs.append(_likelihood(fit, Profile(history), query.confidence))
    return graphs


def _intervals(history: History, process: Process, unit: Unit) -> Chart:
    if not isinstance(history, FailureTimes):
        ends = history.starts + history.widths
        expected = process.expected_failures(ends) - process.expected_failures(history.starts)
        drawn = series("seen", ends, history.counts, "points", 1), series("expected", ends, expected)
        return chart("periods", "Periods", "Failures in each period", unit.axis(), "failures", *drawn)
    numbers = np.arange(1, history.failures + 1)
    if isinstance(process, JelinskiMoranda):
        means = process.mean_intervals(history.failures)
    else:
        means = 1 / process.rate(history.times)
    drawn = series("seen", numbers, history.intervals, "points", 1), series("mean", numbers, means)
    y = linear_axis(unit.short, history.intervals)
    return chart("intervals", "Intervals", "Times between failures", "failure number", y, *drawn)


def _likelihood(fit: GrowthFit, profile: Profile, confidence: float) -> Chart:
    best, (low, high) = fit.parameters.get("N"), fit.bounds(confidence).get("N", (profile.n, math.inf))
    reach = high + (high - low) / 2 if math.isfinite(high) else 4 * (best or profile.n)
    x = linear_axis("N", max(profile.n, low - (reach - low) / 4), reach, zero=False)
    faults = np.unique(np.append(np.linspace(max(x.low, profile.n), x.high, 80), best or x.high))
    log_ratios = np.array([profile.log_ratio(1 / (value - profile.m)) for value in faults.tolist()])
    log_ratios -= log_ratios.max() if best else 0.0
    drop = critical_value(confidence) ** 2 / 2
    level = [series(f"{percent(confidence)} level", [x.low, x.high], [-drop, -drop], "dotted", 1)] if best else []
    y = linear_axis("Δ ln L", max(min(log_ratios.min(), -drop if best else 0.0), -3 * drop))
    drawn = series("", faults, log_ratios), *level
    return chart("likelihood", "Likelihood", "Likelihood over N", x, y, *drawn, mark=(best, 0.0) if best else None)


def models_chart(fits: Sequence[GrowthFit], unit: Unit) -> Chart:
    """The failures that each model expects, less those seen by then. `fits` come best first.

    The counts themselves lie almost on top of each other. After the end of testing, what is left is a forecast.
    """
    history = fits[0].history
    x = linear_axis(unit.axis(), 1.25 * history.end)
    steps = observed(history)

    def gap(process: Process) -> Callable[[Array], Array]:
        return lambda t: process.expected_failures(t) - np.interp(t, steps.x, steps.y)

    t = np.union1d(np.linspace(0, x.high, 120), history.end)
    curves: list[Series] = []
    for fit in fits:
        if fit.process:
            curves.append(curve(MODEL_TITLES[fit.model], t, gap(fit.process), slot=len(curves)))
    # A rival's wild forecast may leave the graph; the best model's may not.
    y = linear_axis("expected − seen", curves[0].y, *(one.y[t <= history.end] for one in curves))
    seen = series("seen", [0, history.end], [0, 0], slot=MUTED)
    title = "Expected less seen, by model: near 0 fits well"
    return chart("models", "Models", title, x, y, *curves, seen, mark=(history.end, math.nan))


def prediction_charts(predictions: Mapping[str, Prediction], shown: Sequence[str]) -> list[Graph]:
    """`shown` names the models to draw, the best forecaster first."""

    def plot(name: str, title: str, values: Callable[[Prediction], Array]) -> Chart:
        drawn = [
            _gap_from_uniform(MODEL_TITLES[model], values(predictions[model]), slot) for slot, model in enumerate(shown)
        ]
        if count := len(values(predictions[shown[0]])):
            limit = kolmogorov_limit(count)
            drawn.append(series("chance allows", [0, 1], [limit, limit], "dotted", MUTED))
            drawn.append(series("", [0, 1], [-limit, -limit], "dotted", MUTED))
        reach = math.ceil(10 * max(0.1, *(float(np.abs(one.y).max()) for one in drawn))) / 10
        ticks = tuple((gap, f"{gap:g}") for gap in (0.0, reach, -reach, reach / 2, -reach / 2))
        y = Axis("gap from uniform", -reach, reach, ticks)
        return chart(f"{name}_plot", f"{name}-plot", title, Axis(name, 0.0, 1.0), y, *drawn)

    return [
        plot("u", "u-plot: above 0 is optimistic", lambda p: p.u),
        plot("y", "y-plot: away from 0 is drift", lambda p: p.y),
    ]


def _gap_from_uniform(label: str, values: Array, slot: int) -> Series:
    """The share of the values below each point, less the diagonal.

    Drawn against the diagonal itself, a gap that matters is only a row or two high on a small screen.
    """
    corners = np.concatenate([[0.0], np.repeat(np.sort(values), 2), [1.0]])
    shares = np.repeat(np.linspace(0, 1, len(values) + 1), 2)
    return series(label, corners, shares - corners if len(values) else np.zeros(2), slot=slot)


def trajectory_chart(found: Trajectory, history: FailureTimes, unit: Unit) -> Chart:
    band = found.band
    numbers = np.arange(1, int(band.numbers[-1]) + 1)
    return chart(
        "trajectory",
        "Trajectory",
        "Optimised trajectory: median and band",
        linear_axis(unit.axis(), history.end, min(float(band.median[-1]), 2 * history.end)),
        "failures",
        series("5-95%", band.low, band.numbers, "dotted"),
        series("", band.high, band.numbers, "dotted"),
        observed(history),
        series("ML", expected_times(found.likelihood, len(numbers)), numbers, slot=2),
        series("optimised", band.median, band.numbers),
    )


def convergence_chart(best: Array, median: Array, generations: int, cost: str) -> Chart:
    numbers = np.arange(1, len(best) + 1)
    # The first medians are far above the rest, and would flatten the part worth seeing.
    top = min(float(median.max()), float(best[-1] + max(3 * (best[0] - best[-1]), 0.3 * (median[0] - best[-1]))))
    y = linear_axis("RMS error" if cost == "trajectory" else "−ln L", best, top, zero=False)
    drawn = series("best", numbers, best), series("median", numbers, median, slot=1)
    return chart("search", "Search", "Cost in each generation", linear_axis("generation", generations), y, *drawn)
