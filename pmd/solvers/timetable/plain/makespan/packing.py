"""A start for the tabu search, which alone cannot find the broad shape of a large, tight shop.

The routes and the machines each hold a copy of every operation's middle. Each copy is moved as
little as removes its own overlaps within a target makespan, and prices pull the two together: the
alternating direction method of multipliers.
"""

import numpy as np

from pmd.model.arrays import Counts, Floats
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.runtime.entry_point import EntryPoint
from pmd.solvers.timetable.kernel.network import Network
from pmd.solvers.timetable.particle import InnerSearch

TARGETS = 0.0, 0.3, 0.6  # of the way from a simple bound to the best makespan so far
STEPS, STEPS_UNSEEN = 400, 20
PRICE_STEP, PRICE_DECAY = 0.5, 0.97


@EntryPoint
def make_ascending(values: Floats, sums: Floats, ends: Counts) -> None:
    """The nearest ascending values by least squares, from pooling adjacent violators."""
    pools = ends[0] = 0
    for index in range(values.size):
        total, first = values[index], index
        while pools and sums[pools] * (index + 1 - first) > total * (first - ends[pools - 1]):
            total += sums[pools]
            pools -= 1
            first = ends[pools]
        pools += 1
        sums[pools], ends[pools] = total, index + 1
    for pool in range(1, pools + 1):
        for index in range(ends[pool - 1], ends[pool]):
            values[index] = sums[pool] / (ends[pool] - ends[pool - 1])


class _Chains:
    """Groups of nodes that follow each other, with the least time before and after each group."""

    def __init__(self, group: Counts, length: Floats, head: Floats, tail: Floats) -> None:
        self._group, self._length, self._order = group, length, np.argsort(group, kind="stable")
        self._total = np.bincount(group, length)
        self._head, self._tail = np.full((2, len(self._total)), np.inf)
        np.minimum.at(self._head, group, head)
        np.minimum.at(self._tail, group, tail)
        self.bound = float((self._head + self._total + self._tail)[group].max())

    def sort(self, middles: Floats) -> None:
        keys = middles + self._group * 2 * np.ptp(middles)
        self._order = self._order[np.argsort(keys[self._order], kind="stable")]

    def without_overlaps(self, middles: Floats, target: float) -> Floats:
        group, length = self._group[self._order], self._length[self._order]
        ahead = length.cumsum() - length / 2 - (self._total.cumsum() - self._total)[group]
        starts = middles[self._order] - ahead
        apart = group * (1 + np.ptp(starts))  # so that no pool joins two groups
        starts += apart
        make_ascending(starts, np.zeros(len(starts) + 1), np.zeros(len(starts) + 1, np.int64))
        latest = (target - self._tail - self._total)[group]
        moved = np.empty(len(middles))
        moved[self._order] = np.clip(starts - apart, self._head[group], latest) + ahead
        return moved


def pack(inner: InnerSearch, machine: Counts, budget: Budget) -> None:
    """Leaves the search on the best order found, or as it was. `machine` is by choice."""
    net = inner.net
    choice, count = net.choice.copy(), len(net.choice)
    run = net.choice_run[choice].astype(np.float64)
    wait = net.option_wait[net.choice_option[choice]]
    head, tail = _heads_and_tails(net, run + wait)
    routes = _Chains(_routes(net), run + wait, head, tail)
    queues = _Chains(machine[choice], run, head, tail + wait)
    bound, best, least = max(routes.bound, queues.bound), net.position[:count].copy(), inner.end()
    for share in TARGETS:
        target = bound + share * (least - bound)
        middles = target * (head + run / 2) / (head + run + wait + tail).clip(1)
        prices = np.zeros(count)
        for step in range(1, STEPS + 1):
            if budget.is_spent or least <= target:
                break
            on_route = routes.without_overlaps(middles - prices + wait / 2, target) - wait / 2
            queues.sort(on_route + prices)
            middles = queues.without_overlaps(on_route + prices, target)
            prices = PRICE_DECAY * prices + PRICE_STEP * (on_route - middles)
            if step % STEPS_UNSEEN == 0 and inner.follow(on_route, choice).end() < least:
                best, least = net.position[:count].copy(), inner.end()
    inner.follow(best, choice)


def _routes(net: Network) -> Counts:
    """By node: the number of its run of nodes, in which each waits for the one before alone."""
    before = np.append(net.predecessor, 0)[net.predecessor_start[:-1]]
    follows = (np.diff(net.predecessor_start) == 1) & (before == np.arange(len(before)) - 1)
    follows &= np.diff(net.successor_start)[before] == 1
    return np.asarray(np.cumsum(~follows) - 1, np.int64)


def _heads_and_tails(net: Network, length: Floats) -> tuple[Floats, Floats]:
    """The least time before each node and after it, on an empty floor."""
    head, tail, takes = net.release.tolist(), [0.0] * len(length), length.tolist()
    starts, before = net.predecessor_start.tolist(), net.predecessor.tolist()
    arcs = [(x, y) for y in net.sequence.tolist() for x in before[starts[y] : starts[y + 1]]]
    for earlier, later in arcs:
        head[later] = max(head[later], head[earlier] + takes[earlier])
    for earlier, later in reversed(arcs):
        tail[earlier] = max(tail[earlier], tail[later] + takes[later])
    return np.array(head, np.float64), np.array(tail)
