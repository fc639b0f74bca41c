"""The swarm of the one-day search: particles that hold the lots of each part on each machine."""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from pmd.solvers.one_day.incumbent import Incumbent
from pmd.solvers.one_day.local_search.annealing import (
    Position,
    RunLimit,
    anneal,
    best_feasible,
    start_from,
)
from pmd.solvers.one_day.local_search.search import LocalSearch
from pmd.solvers.one_day.mip.relaxation import Relaxation
from pmd.solvers.one_day.presolve.presolved import Candidate
from pmd.solvers.one_day.swarm.particle import Move, Particle
from pmd.solvers.runtime.budget import Budget, iteration_work
from pmd.solvers.runtime.threads import Threads
from pmd.solvers.swarm import Generation, Run, SwarmFrame


class Swarm(SwarmFrame[Particle, Move, Position]):
    """Searches one stage, and offers what it finds to the incumbent."""

    def __init__(
        self,
        local_search: LocalSearch,
        incumbent: Incumbent,
        relaxation: Relaxation,
        start: Candidate | None,
        threads: Threads,
    ) -> None:
        super().__init__(threads)
        self._local_search, self._incumbent, self._relaxation = local_search, incumbent, relaxation
        self._start, self._settings = start, local_search.tuning.swarm
        self._run_work, self._is_many = 0.0, False
        local_search.take_prices(relaxation.resource_prices, relaxation.part_prices)
        self._leader = self._best_known()

    def _generations(self, budget: Budget, is_stopping: Callable[[], bool]) -> Iterator[Generation]:
        """The first are short, for an early plan. Effort is in units of work."""
        size = self._local_search.presolved.size
        work_left = budget.work(size)
        enough = self._local_search.settings["run_work"] * (size + 300)
        count = 2 * int(
            np.clip(math.sqrt(work_left / enough / 24), 1, self._settings.most_particles // 2)
        )
        # Where the budget allows few particles, it is best spent on one long run for each.
        self._is_many = is_many = count > 2
        longest = max(enough, work_left / count / 100) if is_many else work_left / count
        if budget.is_timed:
            count = budget.threads * math.ceil(count / budget.threads)
        is_last, growth = False, self._settings.run_growth
        while not (is_last or is_stopping() or self._incumbent.is_settled):
            work = min(longest, max(growth * self._run_work, longest / growth**2))
            is_last = 1.5 * work * count >= work_left
            self._run_work = work = work_left / count if is_last else work
            began = time.monotonic()
            self._leader = self._best_known()
            self._incumbent.progress.iteration += work * count / iteration_work(size)
            yield Generation(count, math.inf if is_last and budget.is_timed else work)
            if self._settings.rebirth:
                self._renew_the_weak()
            work_left -= work * count
            if budget.is_timed:
                work_left = budget.seconds_left * work * count / (time.monotonic() - began + 1e-6)

    def _is_stopping(self) -> bool:
        return self._threads.stopping.is_set() or self._incumbent.is_settled

    def _best_known(self) -> Position:
        """The leader is the incumbent, whoever found it."""
        best = self._incumbent.candidate
        position = self._local_search.position(best.units, best.lots)
        return position._replace(score=self._incumbent.score)

    def _newborn(self) -> Particle:
        """A particle at the warm start, or at a random rounding of the relaxation."""
        local_search, relaxation = self._local_search, self._relaxation
        if self._start and (local_search.presolved.anchor or not self.particles):
            return Particle(
                local_search.position(self._start.units, self._start.lots), is_warm=True
            )
        units, lots = (
            np.floor(amounts + local_search.rng.random(len(amounts)))
            for amounts in (relaxation.units, relaxation.lots)
        )
        return Particle(local_search.position(units, lots))

    def _move(self, particle: Particle, generation: Generation) -> Move:
        rng = self._local_search.rng
        guide = None
        if self._settings.swarming:
            other = self.particles[rng.integers(len(self.particles))]
            guide = self._leader if rng.random() < self._settings.leader_share else other.best
        return particle.move(guide, self._local_search, is_one_of_many=self._is_many)

    def _run(self, move: Move, run: Run) -> Position | None:
        if self._is_stopping():
            return None
        leader, limit = self._leader, RunLimit(run.effort, run.budget.deadline, self._is_stopping)
        stage = self._incumbent.stage
        state = self._local_search.new_state(stage, move.seed, **move.changed_settings)
        is_open = state.items["tier"] == stage.tier
        position = move.position._replace(
            units=np.where(is_open, move.position.units, leader.units)
        )
        start_from(state, position, leader, move.allowed)
        anneal(state, limit, move.progress if self._settings.annealing else 1.0)
        return best_feasible(state)

    def _learn(self, particle: Particle, move: Move, found: Position | None) -> None:
        if particle.update(move, found) and particle.best.score > self._leader.score:
            self._incumbent.offer(self._local_search.candidate(particle.best), "swarm")

    def _renew_the_weak(self) -> None:
        """Rebirth, for a particle that has stalled below the mean or at another's best."""
        scores = [particle.best.score for particle in self.particles]
        mean = sum(scores) / len(scores)
        for number, particle in enumerate(self.particles):
            is_weak = scores[number] < mean or scores[number] in scores[:number]
            if is_weak and particle.idle >= self._settings.patience:
                self.particles[number] = self._newborn()
