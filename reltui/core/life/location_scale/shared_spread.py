"""The likelihood of several samples that share one spread, and each have a location of their own."""

from collections.abc import Sequence

import numpy as np

from reltui.core.checks import Array
from reltui.core.life.location_scale.likelihood import Likelihood
from reltui.core.numerics import newton
from reltui.core.numerics.newton import Point

# The search stops when its next step would gain less than this.
TOLERANCE = 1e-11


class SharedSpread:
    """The coordinates are each sample's a, and then the first sample's b. Use it with numpy's warnings off."""

    positive = True

    def __init__(self, samples: Sequence[Likelihood]) -> None:
        self.samples = samples

    def maximum(self, locations: Sequence[float], spread: float) -> float:
        """The highest log-likelihood that is reached from laws of these locations and this spread."""
        own = [sample.coordinates(location, spread) for sample, location in zip(self.samples, locations, strict=True)]
        start = self.at(np.array([*(a for a, _ in own), own[0][1]]))
        free = np.eye(len(own) + 1, len(own) + (not self.samples[0].family.fixed_spread))
        return newton.maximise(self, start, free, TOLERANCE)[0].value

    def at(self, theta: Array) -> Point:
        value, score, hessian = 0.0, np.zeros(len(theta)), np.zeros((len(theta), len(theta)))
        for index, sample in enumerate(self.samples):
            # Each sample has its own unit of y, and so its own b.
            own, factors = [index, -1], np.array([1.0, sample.y_unit / self.samples[0].y_unit])
            point = sample.at(theta[own] * factors)
            value += point.value
            score[own] += point.score * factors
            hessian[np.ix_(own, own)] += point.hessian * np.outer(factors, factors)
        return Point(theta, value, score, hessian)

    def rounding(self, value: float) -> float:
        return sum(sample.rounding(value / len(self.samples)) for sample in self.samples)
