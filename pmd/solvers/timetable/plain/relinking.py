"""The swarm of a plain shop. A particle moves part of the way to another's start times.

Any blend of two timetables' start times keeps each order of work on which they agree, so it lies
on a path between them.
"""

import math
import time

import numpy as np

from pmd.model.clock import NEVER
from pmd.model.timetable import Timetable
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.timetable.context import Context
from pmd.solvers.timetable.plain.makespan.packing import pack
from pmd.solvers.timetable.plain.searches import (
    NODES_PER_SECOND,
    Annealing,
    Position,
    TabuSearch,
    machine_nodes,
)
from pmd.solvers.timetable.plain.structure import is_makespan, is_tardiness
from pmd.solvers.timetable.stakes import FIRST_TIER

FEWEST_OPERATIONS = 12  # The general search is quick enough for fewer.


def relinked(context: Context, first: Timetable, budget: Budget) -> bool:
    """False unless the shop is plain. With single lots that all ship, there is no mix to choose."""
    if (first.orders.lots > 1).any() or (first.shipments.leaves >= NEVER).any():
        return False
    inner, tuning = context.inner(first).dispatch(), context.tuning
    net = inner.net
    plain: TabuSearch | Annealing | None = None
    if len(net.operations) >= FEWEST_OPERATIONS and is_makespan(net):
        plain = TabuSearch(net, tuning)
    elif len(net.operations) >= FEWEST_OPERATIONS and is_tardiness(net):
        plain = Annealing(net, tuning, context.stakes.unit_loss(FIRST_TIER))
    if plain and net.tier_loss.any():
        if isinstance(plain, TabuSearch):
            pack(inner, machine_nodes(net), budget.share(0.15))
        start = Position(math.inf, net.position[: len(net.choice)].astype(np.float64), net.choice)
        best = _best_of_swarm(context, plain, start, budget)
        context.offer(inner.follow(best.head, best.choice).timetable(), "swarm")
    return plain is not None


def _best_of_swarm(
    context: Context, inner: TabuSearch | Annealing, first: Position, budget: Budget
) -> Position:
    """The more time there is for the size of the shop, the more particles."""
    threads, tuning = context.threads, context.tuning
    random, lanes = (
        np.random.default_rng(context.seed),
        max(2, budget.threads) if budget.is_timed else 2,
    )
    enough = 20.0 * inner.size**3  # More moves than this find nothing more.
    moves = min(budget.core_seconds(inner.size) * NODES_PER_SECOND / inner.size, enough)
    size = int(
        np.clip(math.sqrt(moves / inner.size) / tuning.thinning, lanes, tuning.most_particles)
    )
    runs = max(1, round(size * min(size, tuning.generations) / lanes))
    if isinstance(inner, Annealing):
        size, runs = (max(lanes, x // tuning.longer[inner.has_setups]) for x in (size, runs))
    swarm: list[Position] = []
    pace = NODES_PER_SECOND / inner.size

    def is_stopping() -> bool:
        return budget.is_spent or threads.stopping.is_set()

    while not swarm or (runs > 0 and not is_stopping()):
        began = time.monotonic()
        length = min(budget.seconds_left * pace, enough) / runs if budget.is_timed else moves / runs
        moves -= length
        starts = [
            first
            if len(swarm) < size or not tuning.swarms
            else _between(swarm, random, tuning.relinking)
            for _ in range(lanes)
        ]
        jobs = [(x, int(length) + 1, int(random.integers(1 << 62))) for x in starts]
        for found in threads.map(lambda job: inner.run(*job, is_stopping), jobs, budget.threads):
            _admit(swarm, found, size, min(1, runs / size / 2))
        pace = (pace + length / max(time.monotonic() - began, 1e-3)) / 2
        runs -= 1
    return min(swarm, key=lambda x: x.loss)


def _between(swarm: list[Position], random: np.random.Generator, reach: float) -> Position:
    own, guide = (swarm[x] for x in random.choice(len(swarm), 2, replace=False))
    share = reach * random.uniform(0.6, 1)
    choice = np.where(random.random(len(own.choice)) < share, guide.choice, own.choice)
    return Position(own.loss, (1 - share) * own.head + share * guide.head, choice)


def _admit(swarm: list[Position], found: Position, size: int, time_left: float) -> None:
    """It competes with one that is close to it, or else with the worst, so the swarm stays wide."""
    if len(swarm) < size:
        swarm.append(found)
        return
    distances = [np.abs(x.head - found.head).mean() for x in swarm]
    is_close = min(distances) < 0.5 * time_left * np.mean(distances)
    rival = int(np.argmin(distances) if is_close else np.argmax([x.loss for x in swarm]))
    if found.loss <= swarm[rival].loss:
        swarm[rival] = found
