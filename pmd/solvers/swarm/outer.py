"""The outer swarm: particles that hold the lots of each part on each machine."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pmd.model import Floats
from pmd.solvers.budget import Budget, iteration_work
from pmd.solvers.crew import Crew
from pmd.solvers.incumbent import Incumbent
from pmd.solvers.relaxation import Relaxation
from pmd.solvers.swarm.flight import Pace, Spot, fly, landing, take_off
from pmd.solvers.swarm.ground import Ground
from pmd.solvers.task import Draft


class Tactics(NamedTuple):
    """Switches for the ablation benchmark. The product always uses them all."""

    shares: bool = True
    rebirth: bool = True
    local_search: bool = True
    inertia: float = 0.3
    pull: float = 1.0
    patience: int = 3
    flight: float = 3000
    most_particles: int = 12
    generations: float = 12
    spread: float = 0.5
    reheat: float = 0.4


@dataclass(eq=False)
class Particle:
    spot: Spot
    best: Spot
    velocity: Floats
    temper: Floats  # logarithms of the factors on the style's heat and stiffness
    idle: int = 0  # generations since its best improved
    is_newborn: bool = True


class Launch(NamedTuple):
    spot: Spot
    allowed: Floats | float
    temper: Floats
    progress: float
    seed: int


class Swarm:
    """Searches one stage, and offers what it finds to the incumbent."""

    def __init__(
        self,
        ground: Ground,
        incumbent: Incumbent,
        relaxation: Relaxation,
        start: Draft | None,
        crew: Crew,
        tactics: Tactics,
    ) -> None:
        self._ground, self._incumbent, self._relaxation = ground, incumbent, relaxation
        self._start, self._crew, self._tactics = start, crew, tactics
        self._rng = ground.rng
        self._particles: list[Particle] = []
        self._leader_draft: Draft | None = None
        self._flight_work = 0.0
        ground.take_prices(relaxation)

    def search(self, budget: Budget, until: Callable[[], bool] = lambda: False) -> None:
        """Fly generations, each longer than the last, until the budget is spent."""
        size, tactics = self._ground.task.size, self._tactics
        work_left = budget.work(size)
        shortest = tactics.flight * (size + 100)
        count = 2 * int(np.clip(math.sqrt(work_left / shortest / 16), 1, tactics.most_particles // 2))
        if budget.is_timed:
            count = budget.threads * math.ceil(count / budget.threads)
        longest = max(shortest, work_left / count / tactics.generations) if count > 2 else work_left
        longest = min(longest, 20 * shortest) if count > 2 else longest
        is_last = False
        while not (is_last or budget.is_spent or self._is_stopping() or until()):
            work = min(longest, max(8 * self._flight_work, longest / 128))
            is_last = work * count * 1.5 >= work_left
            work = work_left / count if is_last else work
            self._generation(count, work, budget, is_last)
            self._flight_work = work
            work_left = budget.work(size) if budget.is_timed else work_left - work * count

    def _is_stopping(self) -> bool:
        return self._crew.stopping.is_set() or self._incumbent.is_settled

    def _generation(self, count: int, work: float, budget: Budget, is_last: bool) -> None:
        self._follow_incumbent()
        while len(self._particles) < count:
            self._particles.append(self._newborn())
        particles = self._particles[:count]
        launches = [self._move(particle, count > 2) for particle in particles]
        turns = math.ceil(count / budget.threads)

        def flight(number: int) -> Spot | None:
            deadline = budget.share(1 / (turns - number // budget.threads)).deadline
            pace = Pace(math.inf if is_last and budget.is_timed else work, deadline, self._is_stopping)
            return self._fly(launches[number], pace)

        landings = self._crew.map(flight, range(count), budget.threads)
        self._incumbent.progress.iteration += work * count / iteration_work(self._ground.task.size)
        for particle, launch, spot in zip(particles, launches, landings, strict=True):
            self._land(particle, launch, spot)
        self._rebirth(particles)

    def _follow_incumbent(self) -> None:
        """The leader is the best plan known, whoever found it."""
        draft = self._incumbent.draft
        if draft is not self._leader_draft:
            self._leader_draft, self._leader = draft, self._ground.spot(draft.units, draft.lots)
            self._leader_temper = np.zeros(2)

    def _newborn(self) -> Particle:
        """A particle at the warm start, or at a random rounding of the relaxation."""
        ground, rng, relaxation = self._ground, self._rng, self._relaxation
        if self._start and (ground.task.anchor or not self._particles):
            spot = ground.spot(self._start.units, self._start.lots)
        else:
            units, lots = (
                np.floor(amounts + rng.random(len(amounts)))
                for amounts in (relaxation.units, relaxation.lots)
            )
            spot = ground.spot(units, lots)
        return Particle(spot, spot, np.zeros(len(spot.lots)), np.zeros(2))

    def _move(self, particle: Particle, adapts: bool) -> Launch:
        """The swarm's update on the lots. The mix is then cut from the best mixes to fit them."""
        rng, leader, tactics, spot = self._rng, self._leader, self._tactics, particle.spot
        temper = particle.temper
        allowed: Floats | float = math.inf
        progress = 0.0
        if tactics.shares and not particle.is_newborn:
            particle.velocity *= tactics.inertia
            for guide in (particle.best, leader):
                particle.velocity += tactics.pull * rng.random(len(spot.lots)) * (guide.lots - spot.lots)
            lots = np.rint(spot.lots + particle.velocity).clip(0)
            units = np.maximum.reduce([spot.units, particle.best.units, leader.units])
            spot, allowed = Spot(units, lots, spot.prices), self._ground.part_lots(lots)
            temper = temper + rng.random(2) * (self._leader_temper - temper)
            progress = tactics.reheat * rng.random() * adapts
        if adapts:
            temper = (temper + tactics.spread * rng.standard_normal(2)).clip(-3, 3)
        is_open = self._ground.task.demand.tier == self._incumbent.stage.tier
        spot = spot._replace(units=np.where(is_open, spot.units, leader.units))
        return Launch(spot, allowed, temper, progress, self._ground.new_seed())

    def _fly(self, launch: Launch, pace: Pace) -> Spot | None:
        if self._is_stopping():
            return None
        style, (heat, stiffness) = self._ground.style, np.exp(launch.temper)
        style = style._replace(
            hot=style.hot * heat,
            cold=style.cold * heat,
            soft=style.soft * stiffness,
            firm=style.firm * stiffness,
        )
        shop = self._ground.new_shop(self._incumbent.stage, style, launch.seed)
        take_off(shop, launch.spot, self._leader.lots, launch.allowed)
        fly(shop, pace, launch.progress * style.walls_from if self._tactics.local_search else 1.0)
        return landing(shop)

    def _land(self, particle: Particle, launch: Launch, spot: Spot | None) -> None:
        particle.idle += 1
        if spot is None:
            return
        particle.spot, particle.is_newborn = spot, False
        if spot.score > particle.best.score + 1e-9 * abs(spot.score):
            particle.best, particle.temper, particle.idle = spot, launch.temper, 0
            draft = self._ground.draft(spot)
            self._incumbent.offer(draft, "swarm")
            if self._incumbent.draft is draft:
                self._leader_draft, self._leader, self._leader_temper = draft, spot, launch.temper

    def _rebirth(self, particles: list[Particle]) -> None:
        """A particle that has stopped improving, and is no better than the mean, starts afresh."""
        if not self._tactics.rebirth:
            return
        mean = np.mean([particle.best.score for particle in particles])
        for number, particle in enumerate(particles):
            is_weak = particle.best.score <= mean or particle.best.score == self._leader.score
            if particle.idle >= self._tactics.patience and is_weak:
                self._particles[number] = self._newborn()
