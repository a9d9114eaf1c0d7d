"""The limits that a user has typed for the axes of a graph."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from reltui.core.errors import InputError
from reltui.reading.typed.arithmetic import read_arithmetic
from reltui.report.model.chart import Axis, Chart, Graph, Limits, PaperScale, limited, with_limits

# x from, x to, y from, y to.
Texts = tuple[str, str, str, str]


def with_axes(chart: Chart, texts: Texts) -> Chart:
    """The chart between the typed limits. An error's field is x_from, x_to, y_from or y_to."""
    return with_limits(chart, _limits(chart.x, texts[:2], "x"), _limits(chart.y, texts[2:], "y"))


def graphs_with_axes(graphs: Sequence[Graph], axes: Mapping[str, Texts]) -> list[Graph]:
    """Limits outlast the graph that they were typed for. Where they no longer suit it, its title says so."""
    shown = []
    for graph in graphs:
        if isinstance(graph, Chart) and graph.id in axes:
            try:
                graph = with_axes(graph, axes[graph.id])
            except InputError as error:
                end = error.field.replace("_", " ")
                graph = graph._replace(title=f"{graph.title}; the axes are automatic ({end}: {error.problem})")
        shown.append(graph)
    return shown


def time_ranges(axes: Mapping[str, Texts]) -> dict[str, Limits]:
    """The limits that suit a linear time axis, by the graph's id."""
    plain, ranges = Axis("", 0.0, 1.0), {}
    for id, texts in axes.items():
        with suppress(InputError):
            limits = _limits(plain, texts[:2], "x")
            limited(plain, limits, "x")
            ranges[id] = limits
    return ranges


def _limits(axis: Axis, texts: tuple[str, str], name: str) -> Limits:
    return _limit(axis, texts[0], f"{name}_from"), _limit(axis, texts[1], f"{name}_to")


def _limit(axis: Axis, text: str, field: str) -> float | None:
    if not text.strip():
        return None
    try:
        value, suffix = read_arithmetic(text.strip())
    except InputError as error:
        raise InputError(error.problem, field=field) from None
    if suffix not in ("", "%"):
        raise InputError("give a number with no unit, as the axis shows it", field=field)
    return 100 * value if suffix and isinstance(axis.scale, PaperScale) else value
