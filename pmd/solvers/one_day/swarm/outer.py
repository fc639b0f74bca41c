"""The outer swarm: particles that hold the lots of each part on each machine."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmd.solvers.one_day.incumbent import Incumbent
from pmd.solvers.one_day.relaxation import Relaxation
from pmd.solvers.one_day.swarm.flight import Pace, Spot, fly, landing, take_off
from pmd.solvers.one_day.swarm.ground import Ground
from pmd.solvers.one_day.swarm.particle import Launch, Particle
from pmd.solvers.one_day.task import Draft
from pmd.solvers.runtime.budget import Budget, iteration_work
from pmd.solvers.runtime.threads import Threads

MOST_PARTICLES = 12
LEADER_SHARE = 0.7  # of moves that follow the best particle, and not a random one
PATIENCE = 3  # generations


class Tactics(NamedTuple):
    """Switches for the ablation benchmark. The product always has them all on."""

    swarming: bool = True
    rebirth: bool = True
    local_search: bool = True


class Swarm:
    """Searches one stage, and offers what it finds to the incumbent."""

    def __init__(
        self,
        ground: Ground,
        incumbent: Incumbent,
        relaxation: Relaxation,
        start: Draft | None,
        threads: Threads,
        tactics: Tactics,
    ) -> None:
        self._ground, self._incumbent, self._relaxation = ground, incumbent, relaxation
        self._start, self._threads, self._tactics = start, threads, tactics
        self._particles: list[Particle] = []
        self._flight_work = 0.0
        ground.take_prices(relaxation)

    def search(self, budget: Budget, until: Callable[[], bool] = lambda: False) -> None:
        """Fly generations until the budget is spent. The first are short, for an early plan."""
        size = self._ground.task.size
        work_left = budget.work(size)
        enough = self._ground.style.flight * (size + 300)
        count = 2 * int(np.clip(math.sqrt(work_left / enough / 24), 1, MOST_PARTICLES // 2))
        # Where the budget allows no crowd, it is best spent on one long flight for each particle.
        is_crowd = count > 2
        longest = max(enough, work_left / count / 100) if is_crowd else work_left / count
        if budget.is_timed:
            count = budget.threads * math.ceil(count / budget.threads)
        is_last = False
        while not (is_last or budget.is_spent or self._is_stopping() or until()):
            work = min(longest, max(12 * self._flight_work, longest / 144))
            is_last = 1.5 * work * count >= work_left
            self._flight_work = work = work_left / count if is_last else work
            began = time.monotonic()
            self._generation(
                count, math.inf if is_last and budget.is_timed else work, budget, is_crowd
            )
            work_left -= work * count
            if budget.is_timed:
                work_left = budget.seconds_left * work * count / (time.monotonic() - began + 1e-6)

    def _is_stopping(self) -> bool:
        return self._threads.stopping.is_set() or self._incumbent.is_settled

    def _generation(self, count: int, work: float, budget: Budget, is_crowd: bool) -> None:
        # The leader is the best plan known, whoever found it.
        leader = self._ground.spot(self._incumbent.draft.units, self._incumbent.draft.lots)
        leader = leader._replace(score=self._incumbent.score)
        while len(self._particles) < count:
            self._particles.append(self._newborn())
        launches = [
            self._launch(particle, leader, is_crowd) for particle in self._particles[:count]
        ]
        turns = math.ceil(count / budget.threads)

        def flight(number: int) -> Spot | None:
            deadline = budget.share(1 / (turns - number // budget.threads)).deadline
            return self._fly(launches[number], leader, Pace(work, deadline, self._is_stopping))

        landings = self._threads.map(flight, range(count), budget.threads)
        iterations = self._flight_work * count / iteration_work(self._ground.task.size)
        self._incumbent.progress.iteration += iterations
        for particle, launch, spot in zip(self._particles, launches, landings, strict=False):
            if particle.land(launch, spot) and particle.best.score > leader.score:
                self._incumbent.offer(self._ground.draft(particle.best), "swarm")
        if self._tactics.rebirth:
            self._renew_the_weak()

    def _newborn(self) -> Particle:
        """A particle at the warm start, or at a random rounding of the relaxation."""
        ground, relaxation = self._ground, self._relaxation
        if self._start and (ground.task.anchor or not self._particles):
            return Particle(ground.spot(self._start.units, self._start.lots), is_warm=True)
        units, lots = (
            np.floor(amounts + ground.rng.random(len(amounts)))
            for amounts in (relaxation.units, relaxation.lots)
        )
        return Particle(ground.spot(units, lots))

    def _launch(self, particle: Particle, leader: Spot, is_crowd: bool) -> Launch:
        rng = self._ground.rng
        guide = None
        if self._tactics.swarming:
            other = self._particles[rng.integers(len(self._particles))]
            guide = leader if rng.random() < LEADER_SHARE else other.best
        return particle.launch(guide, self._ground, in_crowd=is_crowd)

    def _fly(self, launch: Launch, leader: Spot, pace: Pace) -> Spot | None:
        if self._is_stopping():
            return None
        stage = self._incumbent.stage
        shop = self._ground.new_shop(stage, launch.style, launch.seed)
        is_open = shop.items["tier"] == stage.tier
        spot = launch.spot._replace(units=np.where(is_open, launch.spot.units, leader.units))
        take_off(shop, spot, leader, launch.allowed)
        fly(shop, pace, launch.progress if self._tactics.local_search else 1.0)
        return landing(shop)

    def _renew_the_weak(self) -> None:
        """Rebirth, for a particle that has stalled below the mean or at another's best."""
        scores = [particle.best.score for particle in self._particles]
        mean = sum(scores) / len(scores)
        for number, particle in enumerate(self._particles):
            is_weak = scores[number] < mean or scores[number] in scores[:number]
            if is_weak and particle.idle >= PATIENCE:
                self._particles[number] = self._newborn()
