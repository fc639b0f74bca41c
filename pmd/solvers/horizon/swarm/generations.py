"""The outer swarm. Each generation, every particle moves and then gets one annealing run.

On a large plant that is two particles and two generations, so the annealing does nearly all.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pmd.solvers.horizon.incumbent import Incumbent
from pmd.solvers.horizon.scoring import Score
from pmd.solvers.horizon.swarm.cooling import Effort
from pmd.solvers.horizon.swarm.crossover import crossed
from pmd.solvers.horizon.swarm.local_search import WORK_PER_SECOND
from pmd.solvers.horizon.swarm.particle import InnerSearch, Position
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.runtime.threads import Threads

PARTICLES = 2  # where the threads may not affect the result
OVERHEAD_WORK = 40  # of taking in and handing back a plan, for each choice that it has


class Origin(NamedTuple):
    """Where a particle is born, and how its runs from there go."""

    position: Position
    first: float = 0.0
    is_hard: bool = False


@dataclass(eq=False)
class Particle:
    origin: Origin
    best: Position | None = None
    score: Score | None = None
    stalls: int = 0


class Swarm:
    def __init__(
        self,
        inner: InnerSearch,
        origins: Sequence[Origin],
        incumbent: Incumbent,
        threads: Threads,
        seed: Sequence[int],
    ) -> None:
        self._inner, self._origins, self._tuning = inner, origins, inner.tuning
        self._incumbent, self._threads = incumbent, threads
        self._random = np.random.default_rng(list(seed))
        self._size = inner.plant.size
        self.particles: list[Particle] = []
        self._generation = 0

    def search(self, budget: Budget, is_done: Callable[[], bool]) -> None:
        """Go on from where the last call ended. The first generation is short."""
        count = max(len(self._origins), budget.threads if budget.is_timed else PARTICLES)
        while len(self.particles) < count:
            self.particles.append(Particle(self._origins[len(self.particles) % len(self._origins)]))
        particles = self.particles[:count]
        turns = -(-count // budget.threads) if budget.is_timed else 1
        overhead = OVERHEAD_WORK * self._size / WORK_PER_SECOND
        left = budget.core_seconds(self._size)
        while not is_done() and (left := left / turns - overhead) > overhead:
            seconds = self._run_seconds(left)
            self._advance(particles, seconds, budget, is_done)
            left = budget.seconds_left if budget.is_timed else left - seconds

    def _run_seconds(self, left: float) -> float:
        tuning, unit = self._tuning, (self._size + 200) / WORK_PER_SECOND
        if self._generation == 0:
            quick = tuning.first_run_work * unit
            return min(quick, tuning.first_run_share * left) if left > quick else left
        longest = min(tuning.longest_run_work, tuning.first_run_work * 100**self._generation) * unit
        return left / max(1, int(left / longest))

    def _advance(
        self, particles: list[Particle], seconds: float, budget: Budget, is_done: Callable[[], bool]
    ) -> None:
        def is_stopping() -> bool:
            return self._threads.stopping.is_set() or budget.is_spent or is_done()

        def run(job: tuple[Origin, int]) -> Position | None:
            (position, first, is_hard), seed = job
            effort = Effort(seconds, budget.is_timed, is_stopping)
            return self._inner.anneal(position, effort, seed, first, is_hard=is_hard)

        jobs = [(self._moved(each), int(self._random.integers(2**62))) for each in particles]
        found = self._threads.map(run, jobs, budget.threads)
        self._generation += 1
        self._incumbent.progress.iteration += 1
        for particle, position in zip(particles, found, strict=True):
            particle.stalls += 1
            if position is None:
                if len(self._origins) > 1:
                    particle.origin = self._more_careful(particle.origin)
                continue
            score = self._incumbent.offer(position.schedule, "swarm")
            if particle.best is None or particle.score is None or score.beats(particle.score):
                particle.best, particle.score, particle.stalls = position, score, 0

    def _more_careful(self, origin: Origin) -> Origin:
        """For a particle whose run ended on no feasible plan."""
        position = replace(origin.position, schedule=self._incumbent.schedule, is_packed=True)
        return Origin(position, origin.first, is_hard=origin.position.is_packed)

    def _moved(self, particle: Particle) -> Origin:
        """Its own best with a piece of a guide's, or its origin again once it has stalled."""
        origin, best, tuning = particle.origin, particle.best, self._tuning
        if origin.is_hard:
            return origin._replace(
                position=replace(origin.position, schedule=self._incumbent.schedule)
            )
        if best is None:
            return origin
        if self._generation == 1:
            return origin._replace(position=best)
        if particle.stalls >= tuning.patience:
            particle.best = particle.score = None
            return origin._replace(position=replace(origin.position, prices=best.prices))
        first = max(origin.first, tuning.reheat_from)
        if self._random.random() >= tuning.piece_share:
            return Origin(best, first)
        others = [each.best for each in self.particles if each is not particle]
        guides = [self._incumbent.schedule, *(other.schedule for other in others if other)]
        guide = guides[self._random.integers(len(guides))]
        schedule = crossed(self._inner.plant.problem, best.schedule, guide, self._random)
        return Origin(replace(best, schedule=schedule), first)
