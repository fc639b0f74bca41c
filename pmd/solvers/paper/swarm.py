"""The outer swarm, over lots, with or without rebirth."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pmd.model import Floats
from pmd.settings.paper import PaperSettings
from pmd.solvers.paper.encoding import MOST_LOTS
from pmd.solvers.paper.inner import Motion, next_velocity
from pmd.solvers.paper.search import Search


def motion_of(parameters: PaperSettings) -> Motion:
    return Motion(
        *map(float, (parameters.inertia, parameters.personal_pull, parameters.global_pull))
    )


def outer_swarm(
    search: Search, parameters: PaperSettings, epsilon: float | None, rng: np.random.Generator
) -> Iterator[None]:
    """Yields after the start and after each iteration. With no `epsilon` there is no rebirth."""
    count, size = shape = parameters.particles, search.encoding.size
    motion = motion_of(parameters)
    position, velocity, personal_best = np.empty(shape), np.zeros(shape), np.zeros(shape)
    personal_fitness = np.full(count, -np.inf)
    global_best, global_fitness = np.zeros(size), -np.inf
    for rows in search.batches(count):
        position[rows] = rng.uniform(0, parameters.start_lots, position[rows].shape)

    while True:
        fitness = search.fitness(position, rng)
        yield

        if fitness.max() > global_fitness:
            global_best, global_fitness = position[fitness.argmax()].copy(), fitness.max()
        improved = fitness > personal_fitness
        personal_fitness[improved] = fitness[improved]
        reborn = to_be_reborn(fitness, personal_fitness, global_fitness, epsilon)
        forgets = reborn & parameters.rebirth_forgets
        personal_fitness[forgets] = -np.inf

        for rows in search.batches(count):
            x, v, best = position[rows], velocity[rows], personal_best[rows]
            best[improved[rows]] = x[improved[rows]]

            x[reborn[rows]] = rng.uniform(0, parameters.start_lots, (reborn[rows].sum(), size))
            v[reborn[rows]] = 0
            best[forgets[rows]] = x[forgets[rows]]

            r1, r2 = rng.random((2, *x.shape))
            v[:] = next_velocity(motion, v, best - x, global_best - x, r1, r2)
            x[:] = np.clip(x + v, 0, MOST_LOTS)


def to_be_reborn(
    fitness: Floats, personal_fitness: Floats, global_fitness: float, epsilon: float | None
) -> NDArray[np.bool_]:
    """The weak particles that are epsilon or more from gbest."""
    if epsilon is None:
        return np.zeros(len(fitness), np.bool_)
    weak = fitness < float(personal_fitness.mean())
    return weak & (fitness <= global_fitness - epsilon)
