"""The outer swarm: particles that hold the lots of each part on each machine."""

import math
import time
from collections.abc import Callable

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


class Swarm:
    """Searches one stage, and offers what it finds to the incumbent."""

    def __init__(
        self,
        local_search: LocalSearch,
        incumbent: Incumbent,
        relaxation: Relaxation,
        start: Candidate | None,
        threads: Threads,
    ) -> None:
        self._local_search, self._incumbent, self._relaxation = local_search, incumbent, relaxation
        self._start, self._threads, self._settings = start, threads, local_search.tuning.swarm
        self._particles: list[Particle] = []
        self._run_work = 0.0
        local_search.take_prices(relaxation.resource_prices, relaxation.part_prices)

    def search(self, budget: Budget, until: Callable[[], bool] = lambda: False) -> None:
        """Run generations until the budget is spent. The first are short, for an early plan."""
        size = self._local_search.presolved.size
        work_left = budget.work(size)
        enough = self._local_search.settings["run_work"] * (size + 300)
        count = 2 * int(
            np.clip(math.sqrt(work_left / enough / 24), 1, self._settings.most_particles // 2)
        )
        # Where the budget allows few particles, it is best spent on one long run for each.
        is_many = count > 2
        longest = max(enough, work_left / count / 100) if is_many else work_left / count
        if budget.is_timed:
            count = budget.threads * math.ceil(count / budget.threads)
        is_last, growth = False, self._settings.run_growth
        while not (is_last or budget.is_spent or self._is_stopping() or until()):
            work = min(longest, max(growth * self._run_work, longest / growth**2))
            is_last = 1.5 * work * count >= work_left
            self._run_work = work = work_left / count if is_last else work
            began = time.monotonic()
            self._generation(
                count, math.inf if is_last and budget.is_timed else work, budget, is_many
            )
            work_left -= work * count
            if budget.is_timed:
                work_left = budget.seconds_left * work * count / (time.monotonic() - began + 1e-6)

    def _is_stopping(self) -> bool:
        return self._threads.stopping.is_set() or self._incumbent.is_settled

    def _generation(self, count: int, work: float, budget: Budget, is_many: bool) -> None:
        # The leader is the best plan known, whoever found it.
        leader = self._local_search.position(
            self._incumbent.candidate.units, self._incumbent.candidate.lots
        )
        leader = leader._replace(score=self._incumbent.score)
        while len(self._particles) < count:
            self._particles.append(self._newborn())
        moves = [self._move(particle, leader, is_many) for particle in self._particles[:count]]
        turns = math.ceil(count / budget.threads)

        def run(number: int) -> Position | None:
            deadline = budget.share(1 / (turns - number // budget.threads)).deadline
            return self._improve(moves[number], leader, RunLimit(work, deadline, self._is_stopping))

        results = self._threads.map(run, range(count), budget.threads)
        iterations = self._run_work * count / iteration_work(self._local_search.presolved.size)
        self._incumbent.progress.iteration += iterations
        for particle, move, position in zip(self._particles, moves, results, strict=False):
            if particle.update(move, position) and particle.best.score > leader.score:
                self._incumbent.offer(self._local_search.candidate(particle.best), "swarm")
        if self._settings.rebirth:
            self._renew_the_weak()

    def _newborn(self) -> Particle:
        """A particle at the warm start, or at a random rounding of the relaxation."""
        local_search, relaxation = self._local_search, self._relaxation
        if self._start and (local_search.presolved.anchor or not self._particles):
            return Particle(
                local_search.position(self._start.units, self._start.lots), is_warm=True
            )
        units, lots = (
            np.floor(amounts + local_search.rng.random(len(amounts)))
            for amounts in (relaxation.units, relaxation.lots)
        )
        return Particle(local_search.position(units, lots))

    def _move(self, particle: Particle, leader: Position, is_many: bool) -> Move:
        rng = self._local_search.rng
        guide = None
        if self._settings.swarming:
            other = self._particles[rng.integers(len(self._particles))]
            guide = leader if rng.random() < self._settings.leader_share else other.best
        return particle.move(guide, self._local_search, is_one_of_many=is_many)

    def _improve(self, move: Move, leader: Position, limit: RunLimit) -> Position | None:
        if self._is_stopping():
            return None
        stage = self._incumbent.stage
        state = self._local_search.new_state(stage, move.seed, **move.changed_settings)
        is_open = state.items["tier"] == stage.tier
        position = move.position._replace(
            units=np.where(is_open, move.position.units, leader.units)
        )
        start_from(state, position, leader, move.allowed)
        anneal(state, limit, move.progress if self._settings.annealing else 1.0)
        return best_feasible(state)

    def _renew_the_weak(self) -> None:
        """Rebirth, for a particle that has stalled below the mean or at another's best."""
        scores = [particle.best.score for particle in self._particles]
        mean = sum(scores) / len(scores)
        for number, particle in enumerate(self._particles):
            is_weak = scores[number] < mean or scores[number] in scores[:number]
            if is_weak and particle.idle >= self._settings.patience:
                self._particles[number] = self._newborn()
