"""The outer level. A particle is a mix: lines, their supply, and the work orders that make it.

In each round every particle changes its mix, and the inner search anneals its timetable a little
colder. Every few rounds all take up the leader's position.
"""

import math
import time
from dataclasses import dataclass
from functools import partial

import numpy as np

from pmd.model import Floats
from pmd.model.timetable import Timetable
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.timetable.context import Context
from pmd.solvers.timetable.cooling import NO_LOSS, WORK_PER_SECOND, Cooling, anneal, guide
from pmd.solvers.timetable.drafts import completed, halved, may_change
from pmd.solvers.timetable.incumbent import is_less
from pmd.solvers.timetable.particle import InnerSearch
from pmd.solvers.timetable.reallocation import reallocated
from pmd.solvers.timetable.stakes import FIRST_TIER

ROUND_WORK = 2500  # for each operation: ten times what a round costs outside the kernel
ROUNDS_ALONE, ROUNDS_UNREPORTED = 3, 5


@dataclass
class Particle:
    position: Timetable
    random: np.random.Generator
    losses: Floats
    best: Timetable | None = None  # since it last reported
    best_losses: Floats | None = None


def fly(context: Context, first: Timetable, budget: Budget) -> None:
    """Tier by tier, each with a share of the time by its worth."""
    stakes, tuning, incumbent = context.stakes, context.tuning, context.incumbent
    count, size = (
        max(2, budget.threads) if budget.is_timed else 2,
        len(first.operations.option) + 10,
    )
    randoms = [np.random.default_rng((context.seed, number)) for number in range(count)]
    work = 3000.0 * size**2  # More than this finds nothing more.
    if budget.iterations is not None:
        work = min(work, budget.iterations * 100 * (size + 2000))
    shares = np.append((0.5, 0.1), np.sqrt(stakes.book / max(stakes.book.sum(), 1e-9)) + 0.02)
    for focus in range(stakes.tier_count):
        if incumbent.losses[focus] < NO_LOSS:
            continue
        share = shares[focus] / shares[focus:].sum()
        # A search that has little time for its size cannot repair what heat has undone.
        at_hand = min(work, budget.seconds_left * WORK_PER_SECOND) * share / size**2
        hot = stakes.unit_loss(focus) * tuning.temperature * float(np.clip(at_hand / 100, 0.4, 20))
        if focus == stakes.tier_count - 1 and (paid := first.operations.setup_cost).any():
            hot = max(hot, paid[paid > 0].mean() * min(0.5, at_hand / 1000))
        if stakes.change_cost and focus >= FIRST_TIER:
            hot = min(hot, stakes.change_cost / 4)
        deadline = budget.share(share).deadline if budget.is_timed else math.inf
        cooling = Cooling(focus, hot, hot / tuning.cooling, work * share, deadline)
        _cool(context, [Particle(first, x, incumbent.losses) for x in randoms], cooling, budget)
        first = incumbent.timetable


def _cool(context: Context, particles: list[Particle], cooling: Cooling, budget: Budget) -> None:
    """It ends early once the focus has no loss."""
    size, began = len(particles[0].position.operations.option) + 300, time.monotonic()
    work = min(cooling.work, (cooling.deadline - began) * WORK_PER_SECOND)
    rounds = int(np.clip(work / (ROUND_WORK * size), 1 + 4000 // size, context.tuning.most_rounds))
    rounds = min(rounds, 2) if cooling.focus < FIRST_TIER else rounds  # The mix is no help there.
    for number in range(rounds):
        step = partial(_round, context, cooling.part(number, rounds, began))
        context.threads.map(step, particles, budget.threads)
        leader = particles[0]
        for particle in particles[1:]:
            leader = particle if is_less(particle.losses, leader.losses) else leader
        if context.tuning.swarms and (number + 1) % ROUNDS_ALONE == 0:
            for particle in particles:
                particle.position = leader.position
        is_done = leader.losses[cooling.focus] < NO_LOSS or time.monotonic() > cooling.deadline
        if is_done or (number + 1) % ROUNDS_UNREPORTED == 0 or number == rounds - 1:
            for particle in particles:
                if particle.best:
                    context.offer(particle.best, "swarm")
                particle.best = None
        if is_done:
            return


def _round(context: Context, cooling: Cooling, particle: Particle) -> None:
    inner = _moved(context, particle, cooling)
    anneal(inner, cooling, context.threads.stopping.is_set, context.tuning)
    particle.position, particle.losses = inner.timetable(), inner.net.tier_loss.copy()
    if particle.best_losses is None or is_less(inner.net.best_loss, particle.best_losses):
        inner.return_to_best()
        particle.best, particle.best_losses = inner.timetable(), inner.net.tier_loss.copy()


def _moved(context: Context, particle: Particle, cooling: Cooling) -> InnerSearch:
    """The particle's position with a changed mix, or without where that loses at once."""
    shop, random = context.stakes.shop, particle.random

    def timed(draft: Timetable) -> InnerSearch:
        inner = context.inner(draft)
        guide(inner, cooling.focus, context.tuning, random)
        return inner.dispatch()

    if not context.tuning.swarms:
        return timed(particle.position)
    # What is made for nothing would stand in the way, so it goes, and is drafted anew at the end.
    inner = timed(completed(shop, context.settled(particle.position), random))
    position = inner.timetable()
    if not len(position.orders.item):
        return inner
    # Long work orders on the way to a loss are divided, so that their steps can overlap.
    lots = position.orders.lots
    weight = np.maximum.reduceat(inner.waits(), position.operation_start[:-1]).clip(0)
    weight *= may_change(position) * (lots > 1) * lots * shop.item_times[1][position.orders.item]
    if count := min(int((weight > 0).sum()), math.ceil(context.tuning.split_share * len(lots))):
        chosen = random.choice(len(lots), count, replace=False, p=weight / weight.sum())
        other = timed(halved(position, chosen))
        allowance = (np.arange(len(inner.net.tier_loss)) >= cooling.focus) * cooling.first
        if not is_less(inner.net.tier_loss + allowance, other.net.tier_loss):
            inner, position = other, other.timetable()
    draft = reallocated(shop, position, random, 0.3 * random.random())
    if not np.array_equal(draft.shipments.line, position.shipments.line):
        other = timed(draft)
        inner = other if is_less(other.net.tier_loss, inner.net.tier_loss) else inner
    return inner
