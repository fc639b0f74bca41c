"""The outer swarm of every search: each generation, each particle moves and gets one inner run.

Only the runs are parallel. Moves are drawn, and results taken in, in the particles' order, so the
number of threads cannot affect a plan.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar

from pmd.solvers.runtime.budget import Budget
from pmd.solvers.runtime.threads import Threads

Particle = TypeVar("Particle")
Move = TypeVar("Move")
Found = TypeVar("Found")


class Generation(NamedTuple):
    size: int
    effort: float
    """For each run, in the inner search's own unit."""


class Run(NamedTuple):
    effort: float
    budget: Budget
    """Where particles take turns on a thread, it is this turn's share."""
    is_stopping: Callable[[], bool]


class SwarmFrame(ABC, Generic[Particle, Move, Found]):
    def __init__(self, threads: Threads) -> None:
        self._threads = threads
        self.particles: list[Particle] = []

    def search(self, budget: Budget, until: Callable[[], bool] = lambda: False) -> None:
        """Go on from where the last call ended."""

        def is_stopping() -> bool:
            return self._threads.stopping.is_set() or budget.is_spent or until()

        for generation in self._generations(budget, is_stopping):
            self._advance(generation, budget, is_stopping)

    def _advance(
        self, generation: Generation, budget: Budget, is_stopping: Callable[[], bool]
    ) -> None:
        while len(self.particles) < generation.size:
            self.particles.append(self._newborn())
        particles = self.particles[: generation.size]
        moves = [self._move(particle, generation) for particle in particles]
        turns = -(-generation.size // budget.threads)

        def run(number: int) -> Found | None:
            share = budget.share(1 / (turns - number // budget.threads))
            return self._run(moves[number], Run(generation.effort, share, is_stopping))

        results = self._threads.map(run, range(generation.size), budget.threads)
        for particle, move, found in zip(particles, moves, results, strict=True):
            self._learn(particle, move, found)

    @abstractmethod
    def _generations(self, budget: Budget, is_stopping: Callable[[], bool]) -> Iterator[Generation]:
        """Divides the budget. It is resumed once the generation has run."""

    @abstractmethod
    def _newborn(self) -> Particle: ...

    @abstractmethod
    def _move(self, particle: Particle, generation: Generation) -> Move:
        """Where the particle's next run starts, and its seed."""

    @abstractmethod
    def _run(self, move: Move, run: Run) -> Found | None:
        """The inner search, on any thread. None if it ends on no feasible plan."""

    @abstractmethod
    def _learn(self, particle: Particle, move: Move, found: Found | None) -> None:
        """Update the particle, and offer its plan to the incumbent."""
