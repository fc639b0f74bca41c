"""What the three algorithms share: the fitness of outer positions, the clock, the best plan."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from pmd.model import Counts, Floats
from pmd.solvers.one_day.day_problem import DayPlan
from pmd.solvers.paper.encoding import Encoding
from pmd.solvers.paper.inner import InnerSwarm, best_mix, new_particles

POLL_SECONDS = 0.01
BATCHES = 10  # To a population: few, so that little time is spent in Python.
BATCH_NUMBERS = 2**18  # At most, so that NumPy's work on a batch is short and small.


class OutOfTime(Exception):
    pass


class Search:
    def __init__(
        self,
        encoding: Encoding,
        swarm: InnerSwarm,
        outer_penalty: Floats,
        threads: int,
        deadline: float,
    ) -> None:
        self.encoding = encoding
        self.best_plan: DayPlan | None = None
        self.best_throughput = -np.inf
        self._swarm, self._outer_penalty, self._deadline = swarm, outer_penalty, deadline
        self._workers = ThreadPoolExecutor(threads)
        self._stop = np.zeros(1, np.bool_)

    def close(self) -> None:
        self._stop[0] = True
        self._workers.shutdown(cancel_futures=True)

    def batches(self, count: int) -> Iterator[slice]:
        """The rows of a population, a few at a time. Raises `OutOfTime` at the deadline."""
        size = max(1, min(count // BATCHES, BATCH_NUMBERS // max(self.encoding.size, 1)))
        for first in range(0, count, size):
            if time.monotonic() >= self._deadline:
                raise OutOfTime
            yield slice(first, min(first + size, count))

    def fitness(self, positions: Floats, rng: np.random.Generator) -> Floats:
        """Objective less g x violation, by row. Also keeps the best solution among the rows.

        Each row's inner swarm has a seed of its own, so the number of threads changes nothing.
        """
        count = len(positions)
        seeds = rng.integers(2**62, size=count)
        fitness, throughput = np.full(count, -np.inf), np.full(count, -np.inf)
        units = np.empty((count, len(self.encoding.products.demand)))
        tasks = [
            self._workers.submit(
                self._evaluate,
                positions[rows],
                seeds[rows],
                fitness[rows],
                throughput[rows],
                units[rows],
            )
            for rows in self.batches(count)
        ]
        while wait(tasks, POLL_SECONDS).not_done:
            self._stop[0] = time.monotonic() >= self._deadline
        for presolved in tasks:
            presolved.result()
        self._keep_best(positions, throughput, units)
        return fitness

    def _evaluate(
        self, positions: Floats, seeds: Counts, fitness: Floats, throughput: Floats, units: Floats
    ) -> None:
        """Fills the last three. Only a row with no violation at either level gets a throughput."""
        if self._stop[0]:
            return
        products = self.encoding.products
        particles = new_particles(products, self._swarm.particles)
        pieces, overload = self.encoding.supply(positions)
        for row, seed in enumerate(seeds.tolist()):
            if self._stop[0]:
                break
            fitness[row], throughput[row] = best_mix(
                products, self._swarm, particles, pieces[row], seed, self._stop, units[row]
            )
        fitness -= (overload * self._outer_penalty).sum(axis=1)
        throughput[overload.any(axis=1)] = -np.inf

    def _keep_best(self, positions: Floats, throughput: Floats, units: Floats) -> None:
        for row in np.argsort(-throughput, kind="stable"):
            if throughput[row] <= self.best_throughput:
                break
            if plan := self.encoding.plan(positions[row], units[row]):
                self.best_plan, self.best_throughput = plan, float(throughput[row])
