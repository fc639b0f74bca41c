"""The swarm of the search by days: particles that hold lots and shipments.

On a large plant that is two particles and two generations, so the annealing does nearly all.
"""

from collections.abc import Callable, Iterator, Sequence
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
from pmd.solvers.swarm import Generation, Run, SwarmFrame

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


class Move(NamedTuple):
    origin: Origin
    seed: int


class Swarm(SwarmFrame[Particle, Move, Position]):
    def __init__(
        self,
        inner: InnerSearch,
        origins: Sequence[Origin],
        incumbent: Incumbent,
        threads: Threads,
        seed: Sequence[int],
    ) -> None:
        super().__init__(threads)
        self._inner, self._origins, self._tuning = inner, origins, inner.tuning
        self._incumbent = incumbent
        self._random = np.random.default_rng(list(seed))
        self._size = inner.plant.size
        self._generation = 0

    def _generations(self, budget: Budget, is_stopping: Callable[[], bool]) -> Iterator[Generation]:
        """The first is short, for an early plan. Effort is in seconds of one core."""
        count = max(len(self._origins), budget.threads if budget.is_timed else PARTICLES)
        turns = -(-count // budget.threads) if budget.is_timed else 1
        overhead = OVERHEAD_WORK * self._size / WORK_PER_SECOND
        left = budget.core_seconds(self._size)
        while not is_stopping() and (left := left / turns - overhead) > overhead:
            seconds = self._run_seconds(left)
            self._incumbent.progress.iteration += 1
            yield Generation(count, seconds)
            self._generation += 1
            left = budget.seconds_left if budget.is_timed else left - seconds

    def _run_seconds(self, left: float) -> float:
        tuning, unit = self._tuning, (self._size + 200) / WORK_PER_SECOND
        if self._generation == 0:
            quick = tuning.first_run_work * unit
            return min(quick, tuning.first_run_share * left) if left > quick else left
        longest = min(tuning.longest_run_work, tuning.first_run_work * 100**self._generation) * unit
        return left / max(1, int(left / longest))

    def _newborn(self) -> Particle:
        return Particle(self._origins[len(self.particles) % len(self._origins)])

    def _move(self, particle: Particle, generation: Generation) -> Move:
        return Move(self._moved(particle), int(self._random.integers(2**62)))

    def _run(self, move: Move, run: Run) -> Position | None:
        position, first, is_hard = move.origin
        effort = Effort(run.effort, run.budget.is_timed, run.is_stopping)
        return self._inner.anneal(position, effort, move.seed, first, is_hard=is_hard)

    def _learn(self, particle: Particle, move: Move, found: Position | None) -> None:
        particle.stalls += 1
        if found is None:
            if len(self._origins) > 1:
                particle.origin = self._more_careful(particle.origin)
            return
        score = self._incumbent.offer(found.schedule, "swarm")
        if particle.best is None or particle.score is None or score.beats(particle.score):
            particle.best, particle.score, particle.stalls = found, score, 0

    def _more_careful(self, origin: Origin) -> Origin:
        """Where a particle starts again after a run that ended on no feasible plan."""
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
