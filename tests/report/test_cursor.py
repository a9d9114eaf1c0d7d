"""The cursor of a graph, crowded graphs, whole names and the axes beside pins."""

import math

import numpy as np
import pytest

from reltui.core.laws.standard import WEIBULL_PAPER
from reltui.report.model.chart import PaperScale, chart, curve, log_axis, scaled_axis, series
from reltui.report.model.cursor import moved
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.chart import as_text, draw, legend, readout
from reltui.report.writers.terminal.lines import plain
from tests.report.test_graphs import by_id, weibull

BEARINGS = [f"Bearing, {end} end, {race} race" for end in ("drive", "fan") for race in ("inner", "outer")]


def read(graph, position):
    return plain(readout(graph, position, Glyphs.ASCII, 76))


def test_the_cursor_reads_steps_lines_bands_and_points():
    drawn = (
        series("steps", [0, 4, 10], [9, 5, 1], "steps"),
        series("line", [0, 10], [0, 20], slot=1),
        series("points", [3, 3, 7], [1, 2, 8], "points", 2),
        series("band", [0, 10], [1, 1], "dotted"),
        series("", [0, 10], [4, 14], "dotted"),
    )
    graph = chart("id", "", "", "t, h", "y", *drawn)
    assert read(graph, 3) == "t = 3 h  steps: 9  line: 6  points: 1 to 2  band: 1 to 7"
    assert read(graph, 4) == "t = 4 h  steps: 5  line: 8  band: 1 to 8"
    assert [moved(graph, 10, 3, steps) for steps in (-99, -1, 1, 99)] == [0, 2, 4, 10]


def test_the_cursor_reads_probability_paper_in_times_and_percentages():
    x, y = log_axis("t, h", [10, 1000]), scaled_axis("failed", -5, 2, PaperScale(WEIBULL_PAPER.standard))
    graph = chart("id", "", "", x, y, curve("", np.linspace(1, 3, 9), lambda log: (log - 2) * math.log(10)))
    position = moved(graph, 70, None, 1)
    # An exponential law of mean 100: 1 − 1/e have failed by then.
    assert read(graph, position) == "t = 100 h  failed: 63.2%"
    assert sum("O" in plain(line) for line in draw(graph, 76, 10, Glyphs.ASCII, cursor=position)) == 1


def groups():
    pairs = [
        (series(name, [0, 9], [slot, slot], slot=slot), series("", [slot + 1], [slot + 0.5], "points", slot))
        for slot, name in enumerate(BEARINGS)
    ]
    return chart("id", "", "", "t", "y", *(one for pair in pairs for one in pair))


def test_a_low_graph_of_several_groups_has_the_points_of_one():
    for height, highlight, points in ((10, 2, 1), (20, None, 4)):
        assert "".join(map(plain, draw(groups(), 76, height, Glyphs.UNICODE, True, highlight))).count("•") == points


def test_a_legend_keeps_what_tells_names_apart_and_a_page_keeps_them_whole():
    key = plain(legend(groups(), Glyphs.UNICODE, 76, True))
    assert all(f"{end}…{race}" in key for end in ("drive", "fan") for race in ("inner", "outer"))
    assert all(name in "\n".join(as_text(groups(), Glyphs.UNICODE)) for name in BEARINGS)


@pytest.mark.parametrize("mean", ["0.001", "3", "1e9"])
def test_a_pin_leaves_the_law_its_graph(mean):
    alone, pinned = by_id(weibull()), by_id(weibull(pins=({"law": "exponential", "mean": mean},)))
    assert 1 <= pinned["reliability"].x.high / alone["reliability"].x.high <= 2.5
    rate = pinned["hazard"]
    assert np.ptp(np.clip(rate.y.share(rate.series[0].y), 0, 1)) > 0.3
