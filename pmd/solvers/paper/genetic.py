"""The baseline: a genetic algorithm in place of the outer swarm."""

from collections.abc import Iterator

import numpy as np

from pmd.settings.paper import PaperSettings
from pmd.solvers.paper.search import Search


def genetic_algorithm(
    search: Search, parameters: PaperSettings, rng: np.random.Generator
) -> Iterator[None]:
    """Yields after the start and after each generation."""
    count, size = shape = parameters.population, search.encoding.size
    genes, children = np.empty(shape), np.empty(shape)
    for rows in search.batches(count):
        genes[rows] = rng.uniform(0, parameters.start_lots, genes[rows].shape)

    while True:
        fitness = search.fitness(genes, rng)
        yield

        # Each parent is the fitter of two drawn at random.
        one, other = rng.integers(count, size=(2, 2, count))
        mother, father = np.where(fitness[one] >= fitness[other], one, other)
        father = np.where(rng.random(count) < parameters.crossover, father, mother)
        for rows in search.batches(count):
            from_mother = rng.random(children[rows].shape) < 0.5
            children[rows] = np.where(from_mother, genes[mother[rows]], genes[father[rows]])

        if size:
            mutants = np.flatnonzero(rng.random(count) < parameters.mutation)
            gene = rng.integers(size, size=len(mutants))
            children[mutants, gene] = rng.uniform(0, parameters.start_lots, len(mutants))

        children[0] = genes[fitness.argmax()]
        genes, children = children, genes
