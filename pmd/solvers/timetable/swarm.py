"""The outer level. A particle is a mix: lines, their supply, and work orders with their urgency.

In each round every particle changes its mix, the inner search anneals its timetable a little
colder, and the worst particles take up the best one's position.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pmd.model import Floats
from pmd.model.timetable import Timetable
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.runtime.threads import Threads
from pmd.solvers.timetable.drafts import completed, halved, may_change
from pmd.solvers.timetable.incumbent import Incumbent, is_less
from pmd.solvers.timetable.kernel.annealing import MOVES
from pmd.solvers.timetable.particle import InnerSearch, Kernel, settled
from pmd.solvers.timetable.reallocation import reallocated
from pmd.solvers.timetable.stakes import Stakes
from pmd.solvers.timetable.tuning import Tuning

WORK_PER_SECOND = 6e6  # on one core, roughly
SLICE_WORK = 300_000  # between two looks at the clock
OVERHEAD_WORK = 250  # for each operation: about what a round costs outside the kernel


@dataclass(frozen=True, eq=False)
class Search:
    """What every particle shares."""

    stakes: Stakes
    kernel: Kernel
    threads: Threads
    incumbent: Incumbent
    tuning: Tuning


@dataclass
class Particle:
    position: Timetable
    random: np.random.Generator
    losses: Floats = field(default_factory=lambda: np.zeros(0))
    best: Timetable | None = None
    best_losses: Floats | None = None


@dataclass(frozen=True)
class Cooling:
    """A stretch of the search, and the temperatures at its two ends."""

    focus: int
    first: float
    last: float
    work: float
    deadline: float

    def part(self, number: int, count: int, began: float) -> "Cooling":
        first, last = (
            self.first * (self.last / self.first) ** (x / count) for x in (number, number + 1)
        )
        deadline = began + (self.deadline - began) * (number + 1) / count
        return Cooling(self.focus, first, last, self.work / count, deadline)


def fly(search: Search, particles: list[Particle], cooling: Cooling, budget: Budget) -> None:
    """It ends early once the focus has no loss."""
    size = len(particles[0].position.operations.option) + 300
    work = min(cooling.work, (cooling.deadline - time.monotonic()) * WORK_PER_SECOND)
    rounds = int(
        np.clip(work / (10 * OVERHEAD_WORK * size), 1 + 4000 // size, search.tuning.rounds)
    )
    began = time.monotonic()
    for number in range(rounds):
        step = partial(_round, search, cooling.part(number, rounds, began), number / rounds)
        search.threads.map(step, particles, budget.threads)
        leader = particles[0]
        for particle in particles[1:]:
            leader = particle if is_less(particle.losses, leader.losses) else leader
        if search.tuning.resampling and number % 3 == 2:
            for particle in particles:
                particle.position = leader.position
        is_done = leader.losses[cooling.focus] < 1e-6
        if is_done or number % 5 == 4 or number == rounds - 1:
            bests = [particle.best for particle in particles if particle.best]
            for best in search.threads.map(partial(_settle, search), bests, budget.threads):
                search.incumbent.offer(best, "swarm")
            for particle in particles:
                particle.best = None
        if is_done:
            return


def _settle(search: Search, timed: Timetable) -> Timetable:
    return settled(search.stakes, timed, search.kernel)


def _round(search: Search, cooling: Cooling, progress: float, particle: Particle) -> None:
    inner = _moved(search, particle, cooling, progress)
    anneal(inner, cooling, search.threads.stopping.is_set, search.tuning)
    particle.position, particle.losses = inner.timetable(), inner.net.tier_loss.copy()
    if particle.best_losses is None or is_less(inner.net.best_loss, particle.best_losses):
        inner.return_to_best()
        particle.best, particle.best_losses = inner.timetable(), inner.net.tier_loss.copy()


def _moved(search: Search, particle: Particle, cooling: Cooling, progress: float) -> InnerSearch:
    """The particle's position with a changed mix, or without where that loses at once."""
    shop, random, tuning = search.stakes.shop, particle.random, search.tuning

    def timed(draft: Timetable) -> InnerSearch:
        inner = InnerSearch(search.stakes, draft, search.kernel)
        prepare(inner, cooling.focus, tuning, random)
        return inner.dispatch()

    # What is made for nothing would stand in the way, so it goes, and is drafted anew at the end.
    useful = settled(search.stakes, particle.position, search.kernel)
    inner = timed(completed(shop, useful, random))
    position = inner.timetable()
    blame = (
        np.maximum.reduceat(inner.waits(), position.operation_start[:-1])
        if len(position.orders.item)
        else np.zeros(0)
    )
    weight = blame * may_change(position) * (position.orders.lots > 1)
    weight *= shop.item_times[1][position.orders.item] * position.orders.lots
    count = min(
        np.count_nonzero(weight), round(tuning.split_share * len(weight) * (1 - progress) + 0.5)
    )
    if count:
        chosen = random.choice(len(weight), count, replace=False, p=weight / weight.sum())
        other = timed(halved(position, chosen))
        allowance = (np.arange(len(inner.net.tier_loss)) >= cooling.focus) * cooling.first * count
        if not is_less(inner.net.tier_loss + allowance, other.net.tier_loss):
            inner, position = other, other.timetable()
    draft = reallocated(shop, position, random, 0.3 * random.random())
    if len(draft.shipments.line) and not np.array_equal(
        draft.shipments.line, position.shipments.line
    ):
        other = timed(draft)
        inner = other if is_less(other.net.tier_loss, inner.net.tier_loss) else inner
    return inner


def prepare(inner: InnerSearch, focus: int, tuning: Tuning, random: np.random.Generator) -> None:
    """Set the guide and the mix of moves. It must come before the dispatch."""
    net, tally, stakes = inner.net, inner.tally, inner.stakes
    shop, unit = stakes.shop, stakes.unit_loss(focus)
    later = np.arange(stakes.tier_count) - focus
    scale = np.array([unit / stakes.unit_loss(tier) for tier in range(stakes.tier_count)])
    net.tier_weight[:] = np.where(
        later > 0, scale * tuning.later_tier_weight ** later.clip(0), later == 0
    )
    last = max(net.tier_weight[-1], 1e-12)
    tally["focus"], tally["random_state"] = focus, random.integers(1 << 63)
    tally["smoothing"] = tuning.smoothing
    tally["setup_guide"] = 1e-3 * unit / last
    tally["haste"] = max(tuning.haste, 1e-5) * unit / shop.typical_seconds / last
    net.machine_price[:] = (
        tuning.machine_price * unit / shop.typical_seconds * shop.machine_pressure / last
    )
    has_setup_costs = net.option_setup_cost.any() or net.changeover_cost.any()
    *listed, critical_share = tuning.campaign_moves if has_setup_costs else tuning.queue_moves
    shares = dict(zip(MOVES, listed, strict=True))
    if len(net.choice_option) == len(net.choice):
        shares["reassign"] = 0
    if not (net.option_setup.any() or net.option_setup_cost.any() or net.attribute_count):
        shares["join_campaign"] = 0
    if net.has_holding_costs:
        shares["hold_back"] = 1
    cumulative = np.cumsum(list(shares.values()))
    net.move_shares[:] = *cumulative / cumulative[-1], critical_share


def anneal(
    inner: InnerSearch, cooling: Cooling, is_stopping: Callable[[], bool], tuning: Tuning
) -> None:
    began, done, tally = time.monotonic(), 0.0, inner.tally
    work = min(SLICE_WORK, cooling.work / 20)
    share = 0.0
    while share < 1 and not is_stopping() and inner.net.best_loss[cooling.focus] > 1e-6:
        tally["temperature"] = cooling.first * (cooling.last / cooling.first) ** share
        tally["patience"] = tuning.patience * tally["temperature"]
        inner.anneal(work)
        done += work
        share = max(
            done / cooling.work, (time.monotonic() - began) / max(1e-9, cooling.deadline - began)
        )
