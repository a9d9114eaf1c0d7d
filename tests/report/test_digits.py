import math

import pytest

from reltui.report.model.digits import estimate_texts


@pytest.mark.parametrize(
    ("value", "bounds", "texts"),
    [
        (1.15443, (0.65531, 1.8191), ("1.15", "0.655 to 1.82")),
        (2.10185, (1.5041, 2.7912), ("2.10", "1.50 to 2.79")),
        (134651.0, (79858.5, 369111.0), ("135000", "79900 to 369000")),
        (100.01234, (99.8571, 100.1681), ("100.01", "99.857 to 100.17")),
        (6.70864e-6, (3.0e-6, 1.177e-5), ("6.71e-6", "3.00e-6 to 1.18e-5")),
        (-41.234, (-41.61, -40.87), ("-41.23", "-41.61 to -40.87")),
        (31.2159, (0.0, math.inf), ("31.2", "0 to ∞")),
        (26.0, (26.0, math.inf), ("26.0", "26.0 to ∞")),
        (0.0, (-1.234, 1.234), ("0", "-1.23 to 1.23")),
        (math.inf, (12.34, math.inf), ("∞", "12.3 to ∞")),
        (999.96, None, ("1000", "")),
    ],
)
def test_an_estimate_has_the_digits_that_its_bounds_support(value, bounds, texts):
    assert estimate_texts(value, bounds) == texts
