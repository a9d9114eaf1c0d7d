"""Our Braille lines against plotext's."""

import numpy as np

from reltui.report.writers.terminal.braille import in_braille
from reltui.report.writers.terminal.plotext_gate import rasterise


def test_a_level_line_and_an_upright_one_share_their_corner():
    level, upright = ((0.25, 0.1), (2.75, 0.1)), ((2.75, 0.1), (2.75, 1.9))
    assert in_braille([level, upright], 3, 2) == {
        (1, 0): ("⣀", 0),
        (1, 1): ("⣀", 0),
        (1, 2): ("⣸", 1),
        (0, 2): ("⢸", 1),
    }


def test_the_cells_are_those_that_plotext_draws():
    random = np.random.default_rng(1)
    for _ in range(40):
        width, height = int(random.integers(4, 90)), int(random.integers(2, 25))
        corners = random.uniform(0.5, (width - 0.5, height - 0.5), (2, 6, 2)).round(2)
        paths = [tuple(map(tuple, path)) for path in corners.tolist()]
        strokes = tuple((path, "braille") for path in paths)
        assert in_braille(paths, width, height) == rasterise(strokes, width, height)
