"""plotext draws every terminal chart, and nothing that could harm it gets through the gate."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import plotext
import pytest

from reltui.report.model.chart import Axis, chart, series
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.chart import draw
from reltui.report.writers.terminal.lines import plain
from reltui.report.writers.terminal.plotext_gate import Stroke, plot

STYLES = ["line", "steps", "dotted", "points", "area"]
UNDER_A_MEMORY_CAP = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
import numpy as np
from reltui.report.model.chart import Axis, chart, series
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.chart import draw
from reltui.report.writers.terminal.lines import plain
from reltui.report.writers.terminal.plotext_gate import BRAILLE, Stroke, plot
from tests.effort import EFFORT

random = np.random.default_rng(1)
awkward = [np.nan, np.inf, -np.inf, 0, 1e308, -1e308, 5e-324, 1e15, 1e7, -1e-7, 0.5, 1, 1 + 1e-7]
def values(size):
    plain = random.normal(0.5, 0.4, size) * 10.0 ** (random.integers(-300, 300) * (random.random() < 0.3))
    return np.where(random.random(size) < random.random() ** 3, random.choice(awkward, size), plain)
modes = [(glyphs, colour) for glyphs in Glyphs for colour in (False, True)]
for glyphs, colour in modes * 80 * EFFORT:
    sizes = random.choice([0, 1, 2, 5, 60], random.integers(1, 4))
    drawn = [series("s", values(n), values(n), random.choice({STYLES}), random.integers(7)) for n in sizes]
    axes = [Axis("", 0, 1) if random.random() < 0.5 else "" for _ in "xy"]
    width, height = random.integers(0, 90), random.integers(0, 30)
    lines = draw(chart("", "", "", *axes, *drawn, mark=tuple(values(2))), width, height, glyphs, colour)
    assert len(lines) <= height and all(len(plain(line)) <= width for line in lines[:-1])
for kind in ("line", "points", "area") * 100 * EFFORT:
    size, columns, rows = random.choice([0, 1, 2, 5, 60]), int(random.integers(1, 90)), int(random.integers(1, 30))
    lines = plot([Stroke(kind, values(size), values(size), str(random.choice([BRAILLE, "*"])), "")], columns, rows)
    assert len(lines) == rows and all(len(plain(line)) <= columns for line in lines)
print("survived")
"""


def test_any_series_is_drawn_at_any_size_in_every_mode():
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", UNDER_A_MEMORY_CAP],
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[2],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.stdout == "survived\n", done.stderr


@pytest.mark.parametrize("glyphs", Glyphs)
@pytest.mark.parametrize("style", STYLES)
def test_without_plotext_there_is_nothing_inside_the_axes(monkeypatch, glyphs, style):
    graph = chart("", "", "", "x", "y", series("", [0, 1, 2], [1, 3, 2], style))

    def inside_the_axes():
        return "".join(plain(line)[2:] for line in draw(graph, 40, 6, glyphs)[:-1]).strip()

    assert inside_the_axes()
    monkeypatch.setattr(plotext.figure, "draw", lambda signal: None)
    assert not inside_the_axes()


@pytest.mark.parametrize("option", ["--plot", "--output out.md --force"])
def test_the_braille_of_a_command_is_plotexts(run, monkeypatch, option):
    def has_braille():
        text = run(f"weibull --shape 2 --scale 9 --time 5 {option}").out or Path("out.md").read_text()
        return any("\u2800" <= char <= "\u28ff" for char in text)

    assert has_braille()
    monkeypatch.setattr(plotext.figure, "draw", lambda signal: None)
    assert not has_braille()


def test_a_line_is_cut_at_the_frame_and_broken_where_it_has_no_value():
    x, y = np.array([-1e6, 0.25, 0.5, 0.75, 1, 1]), np.array([0, 0, np.nan, 0, 0, 1e6])
    assert list(map(plain, plot([Stroke("line", x, y, "*", "")], 9, 3))) == ["        *", "        *", "***   ***"]


@pytest.mark.parametrize("style", STYLES)
def test_plotext_is_given_no_more_points_than_there_are_dots(monkeypatch, style):
    given, original = [], plotext.figure.draw
    monkeypatch.setattr(plotext.figure, "draw", lambda signal: given.append(original(signal) and signal.length()))
    x = np.linspace(0, 1, 100_000)
    draw(chart("", "", "", Axis("", 0, 1), Axis("", 0, 1), series("", x, x**2, style)), 40, 10, Glyphs.UNICODE)
    # A rising curve passes at most one dot for each column and each row of dots.
    assert 0 < sum(given) <= 2 * 40 + 4 * 10
