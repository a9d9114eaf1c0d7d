"""Graphs on a small screen: telling lines apart, setting the axes, and pinned laws."""

import math
from dataclasses import replace

import numpy as np
import pytest

from reltui.analyses import analysis
from reltui.analyses.declaration.axes import with_axes
from reltui.analyses.declaration.inputs import Inputs
from reltui.core.errors import InputError
from reltui.report.model.chart import chart, log_axis, series, with_limits
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.chart import draw, highlightable, legend
from reltui.report.writers.terminal.lines import plain, width_of

UNICODE = Glyphs.UNICODE


def levels(*heights):
    lines = [series(f"level number {i}", [0, 1], [y, y], slot=i) for i, y in enumerate(heights)]
    return chart("levels", "Levels", "Levels", "x", "y", *lines)


def rows_of(lines, role):
    return {row for row, line in enumerate(lines) for text, own in line if own == role and text.strip()}


def by_id(report):
    return {graph.id: graph for graph in report.graphs}


def example_graphs(name, axes=None, **values):
    inputs = analysis(name).example()
    return by_id(analysis(name).evaluate(replace(inputs, values={**inputs.values, **values}, axes=axes or {})))


def weibull(shape="2", **more):
    return analysis("weibull").evaluate(Inputs({"shape": shape, "scale": "100", "time": "50"}, **more))


@pytest.mark.parametrize("glyphs", Glyphs)
@pytest.mark.parametrize("colour", [True, False])
def test_lines_carry_markers_only_without_colour(glyphs, colour):
    graph = levels(1, 2)
    inside = "".join(plain(line)[6:] for line in draw(graph, 76, 10, glyphs, colour))
    assert ("+" in inside) is not colour
    assert ("+" in plain(legend(graph, glyphs, 76, colour))) is not colour


def test_lines_that_run_together_both_show_their_colour():
    lines = draw(levels(1, 1), 76, 10, UNICODE, colour=True)
    assert rows_of(lines, "series0") == rows_of(lines, "series1") == {0}


def test_one_of_many_lines_is_highlighted_and_named():
    assert highlightable(levels(1, 2, 3, 4)) == []
    graph = levels(0, 2, 4, 6, 8)
    assert highlightable(graph) == [0, 1, 2, 3, 4]
    for highlight, row in ((None, 8), (3, 2), (99, 8)):
        lines = draw(graph, 76, 10, UNICODE, True, highlight)
        assert rows_of(lines, "series0") == {row}
        assert {role for line in lines for _, role in line} == {"series0", "muted"}
    assert "level number 3 (4 of 5)" in plain(legend(graph, UNICODE, 26, True, 3))


@pytest.mark.parametrize("glyphs", Glyphs)
def test_a_legend_fits_any_width(glyphs):
    for graph in (levels(1, 2, 3, 4), levels(1, 2, 3, 4, 5, 6)):
        for width in range(90):
            assert width_of(plain(legend(graph, glyphs, width))) <= width
    assert len(legend(levels(1, 2, 3, 4), glyphs, 50)) == 8


def test_limits_are_in_the_users_numbers_on_every_scale():
    paper = with_limits(example_graphs("fit")["plot"], x=(100, 1e6), y=(1, 99))
    assert (paper.x.low, paper.x.high) == (2, 6)
    assert (paper.y.low, paper.y.high) == pytest.approx((math.log(-math.log(0.99)), math.log(-math.log(0.01))))
    assert paper.y.limits == pytest.approx((1, 99))
    assert {"1%", "99%"} <= {text for _, text in paper.y.ticks} and (2, "100") in paper.x.ticks
    line = next(one for one in paper.series if one.label == "fit")
    assert (line.x.min(), line.x.max()) == (2, 6)
    assert with_axes(paper, ("", "", "5%", "50")).y.limits == pytest.approx((5, 50))


def test_an_automatic_end_stays_unless_it_is_passed():
    assert with_limits(levels(8), y=(2, None)).y.limits == (2, 8)
    assert with_limits(levels(8), y=(10, None)).y.limits == (10, 18)


@pytest.mark.parametrize(
    ("limits", "field"),
    [
        ({"x": (0, 5)}, "x_from"),
        ({"x": (5, 5)}, "x_to"),
        ({"y": (2, 1)}, "y_to"),
        ({"y": (1, 1 + 1e-14)}, "y_to"),
        ({"y": (math.nan, None)}, "y_from"),
        ({"y": (None, math.inf)}, "y_to"),
    ],
)
def test_bad_limits_are_refused(limits, field):
    with pytest.raises(InputError) as refusal:
        with_limits(levels(1)._replace(x=log_axis("t", [1, 100])), **limits)
    assert refusal.value.field == field


def test_typed_axes_reach_their_graph_and_the_law_is_drawn_over_them():
    graphs = by_id(weibull(axes={"hazard": ("1000", "5000", "", ""), "density": ("", "", "0", "1/2")}))
    rate = graphs["hazard"]
    assert rate.x.limits == (1000, 5000) and rate.y.limits == (0, 1)
    assert rate.series[0].y == pytest.approx(2 * rate.series[0].x / 100**2)
    assert graphs["density"].y.limits == (0, 0.5) and graphs["density"].x == graphs["reliability"].x


@pytest.mark.parametrize("texts", [("-50", "", "", ""), ("", "-5", "", ""), ("1e300", "", "-1e307", "1e307")])
def test_far_limits_still_draw(texts):
    pins = ({"law": "exponential", "mean": "1e6"},)
    for graph in weibull(pins=pins, axes=dict.fromkeys(("reliability", "density", "hazard"), texts)).graphs:
        assert len(draw(graph, 76, 10, UNICODE, True)) == 10


def test_axes_that_no_longer_suit_a_graph_are_left_automatic_and_it_says_so():
    for texts in (("0", "", "", ""), ("", "", "", "100"), ("soon", "", "", "")):
        paper = example_graphs("fit", {"plot": texts})["plot"]
        assert "the axes are automatic" in paper.title and paper.x == example_graphs("fit")["plot"].x


@pytest.mark.parametrize(
    ("pin", "label", "reliability"),
    [
        ({"law": "exponential", "mean": "2"}, "Exponential T=48", lambda days: math.exp(-days / 2)),
        ({"law": "weibull", "shape": "2", "rate": "0.5"}, "Weibull δ=2", lambda days: math.exp(-0.5 * days**2)),
        (
            {"law": "lognormal", "mu": "0", "sigma": "1"},
            "Lognormal",
            lambda days: math.erfc(math.log(days) / 2**0.5) / 2,
        ),
        ({"law": "normal", "mean": "3", "variance": "2"}, "Normal T=72", lambda days: math.erfc((days - 3) / 2) / 2),
    ],
)
def test_a_pin_of_any_law_is_converted_and_named(pin, label, reliability):
    pinned = by_id(weibull(pins=({**pin, "unit": "days"},)))["reliability"].series[1]
    assert pinned.label.startswith(label)
    later = pinned.x > 0
    assert pinned.y[later] == pytest.approx([reliability(hours / 24) for hours in pinned.x[later]])


def test_a_pin_that_cannot_be_drawn_is_left_out_with_a_note():
    report = weibull(
        pins=({"law": "exponential", "unit": "km", "mean": "5"}, {"law": "?"}, {"shape": "3", "scale": "9"})
    )
    assert [one.label for one in report.graphs[0].series] == ["now", "Weibull δ=3 η=9"]
    assert "Exponential curve is left out: it is in k" in report.notes[0] and "not known" in report.notes[1]


def test_a_time_below_zero_suits_the_normal_law_and_troubles_no_pin():
    pins = ({"law": "exponential", "mean": "9"},)
    inputs = Inputs({"mean": "5", "sd": "4", "time": "-1"}, pins=pins, axes={"reliability": ("-20", "20", "", "")})
    report = analysis("normal").evaluate(inputs)
    assert [one.x.min() for one in by_id(report)["reliability"].series] == [-20, 0]
    compared = next(grid for grid in report.grids if grid.id == "pinned")
    assert [column.value(1) for column in compared.columns] == ["Exponential T=9", 1, 0, 9]


def test_a_tight_legend_keeps_the_parameters_of_the_pins():
    pins = tuple({"shape": shape, "rate": "0.00012"} for shape in ("1.5", "1.6", "1.7"))
    assert plain(legend(weibull(pins=pins).graphs[0], UNICODE, 76)).count("λ=0.00012") == 3


def test_a_caption_names_both_axes_and_no_symbol_twice():
    graphs = by_id(weibull())
    assert graphs["reliability"].caption == "Reliability p(t) against t, h"
    assert graphs["hazard"].caption == "Failure rate λ(t) (/h) against t, h"
    by_chance = chart("plan", "Plan", "The cost of plan B", "age", "B", series("", [0, 1], [0, 1]))
    assert by_chance.caption == "The cost of plan B (B against age)"


def test_a_steep_failure_rate_does_not_flatten_a_pinned_one():
    rate = by_id(weibull("8", pins=({"shape": "1", "scale": "100"}, {"shape": "1", "scale": "10"})))["hazard"]
    assert "log scale" in rate.caption
    lines = draw(rate, 76, 10, UNICODE, True)
    assert max(rows_of(lines, "series2")) + 2 <= min(rows_of(lines, "series1")) and 8 not in rows_of(lines, "series1")
    assert "log scale" not in by_id(weibull(pins=({"shape": "1.5", "scale": "100"},)))["hazard"].caption


def test_the_trust_graphs_spend_their_rows_on_the_differences():
    graphs = example_graphs("growth", model="all", predict="yes")
    models = graphs["models"]
    assert len(highlightable(models)) == 6 and "Geometric (1 of 6)" in plain(legend(models, UNICODE, 76))
    spread = np.ptp([models.y.share(models.series[index].y) for index in highlightable(models)], axis=0)
    assert np.median(spread) > 0.25
    best, jm, allowed, _ = graphs["u_plot"].series
    assert jm.label == "Jelinski-Moranda" and jm.y.max() > allowed.y[0] > np.abs(best.y).max()
    assert graphs["u_plot"].y.limits == (-0.2, 0.2)
