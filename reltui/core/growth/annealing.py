"""A real-coded genetic algorithm in which an annealing rule decides who replaces whom."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array

# Called after each generation with the best and the median cost of every generation so far.
OnGeneration = Callable[[Array, Array], None]

MUTATION_CHANCE = 0.3


@dataclass(frozen=True)
class SearchSettings:
    seed: int = 1
    population: int = 60
    generations: int = 150
    cooling: float = 0.9

    def __post_init__(self) -> None:
        checks.whole("seed", self.seed)
        checks.whole("population", self.population, 4, 5000)
        checks.whole("generations", self.generations, 1, 20_000)
        checks.probability("cooling", self.cooling)


@dataclass(frozen=True, eq=False)
class SearchResult:
    genes: Array
    best: Array
    median: Array


def minimise(
    cost: Callable[[Array], Array], low: Array, high: Array, settings: SearchSettings, on_generation: OnGeneration
) -> SearchResult:
    """Search the box from `low` to `high`. `cost` takes one candidate a row."""
    random = np.random.default_rng(settings.seed)
    size = settings.population
    # One candidate in each slice of each gene's range, so that no part of it starts empty.
    slices = np.column_stack([random.permutation(size) for _ in low])
    genes = low + (high - low) * (slices + random.random(slices.shape)) / size
    costs = cost(genes)
    temperature = float(np.median(costs) - costs.min())
    best, median = np.empty(settings.generations), np.empty(settings.generations)
    for generation in range(settings.generations):
        # Selection: each parent's mate is the better of two drawn at random.
        one, other = random.integers(size, size=(2, size))
        mates = genes[np.where(costs[one] <= costs[other], one, other)]
        # Crossover: a point on the line through the pair, which may lie beyond the mate.
        children = genes + random.uniform(0.0, 1.6, (size, 1)) * (mates - genes)
        # Mutation: a step as wide as the population still is, or at times of any size at all.
        spread = np.where(
            random.random((size, 1)) < 0.7, genes.std(axis=0), (high - low) * 10 ** random.uniform(-7, -0.5, (size, 1))
        )
        mutated = random.random(genes.shape) < MUTATION_CHANCE
        children = np.clip(children + mutated * spread * random.standard_normal(genes.shape), low, high)
        child_costs = cost(children)
        # Metropolis: a child worse by Δ replaces its parent with probability exp(−Δ/temperature).
        threshold = temperature * random.standard_exponential(size)
        # Elitism: the best candidate is replaced only by a better one.
        threshold[np.argmin(costs)] = 0.0
        accepted = child_costs - costs <= threshold
        genes[accepted], costs[accepted] = children[accepted], child_costs[accepted]
        temperature *= settings.cooling
        best[generation], median[generation] = costs.min(), np.median(costs)
        on_generation(best[: generation + 1], median[: generation + 1])
    return SearchResult(genes[np.argmin(costs)], best, median)
