"""The limits of floating point."""

import math

EPSILON = 2.0**-52
# The exponential of anything within this, either way, is an ordinary float.
LARGEST_LOG = 700.0


def exp(x: float) -> float:
    """e^x, infinite where math.exp would raise."""
    return math.exp(x) if x < 709.78 else math.inf
