"""Simulated annealing of one order of all operations, each of which has one machine."""

import math
from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Counts, Floats
from pmd.solvers.runtime.by_reference import ByReference
from pmd.solvers.runtime.entry_point import EntryPoint
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import any_size, between, uniform

TALLY = np.dtype(
    [("random_state", np.uint64), ("best", np.float64)]
    + [(name, np.int64) for name in ("stamp", "first", "last", "swept", "path_size")]
)
LONGEST_BLOCK = 12


class Queue(NamedTuple):
    """The machines' own nodes come after the others, and stand for how each starts."""

    has_setups: int
    predecessor_start: Counts
    predecessor: Counts
    successor_start: Counts
    successor: Counts
    machine: Counts  # its own node; one that has none is alone on one
    run: Counts
    wait: Counts
    release: Counts
    setup: Counts  # by the node before and the node
    due: Counts
    late_cost: Floats  # for a second
    margin: Floats

    order: Counts
    kept_order: Counts
    position: Counts
    end: Counts
    kept_end: Counts
    lost: Floats  # by position: up to and with it
    trial_lost: Floats
    previous: Counts  # on its machine
    trial_previous: Counts
    latest: Counts  # by machine, during a sweep
    best_end: Counts
    mark: Counts
    group: Counts
    path: Counts
    tally: np.ndarray


_KINDS = {int: int, Counts: np.dtype(np.int64), Floats: np.dtype(np.float64), np.ndarray: TALLY}
QUEUE = ByReference(
    "TardinessQueue", {x: _KINDS[kind] for x, kind in Queue.__annotations__.items()}
)
queue_at = QUEUE.at


@kernel
def _sweep(queue: Queue, most: float) -> bool:
    """Time the order from its first change on. False as soon as it loses more than `most`."""
    tally, count, size = queue.tally[0], queue.order.size, queue.end.size
    first = tally.first
    for position in range(count - 1, first - 1, -1):
        node = queue.kept_order[position]
        queue.latest[queue.machine[node]] = queue.previous[node]
    lost = queue.lost[first - 1] if first else 0.0
    for position in range(first, count):
        node = queue.order[position]
        before = queue.trial_previous[node] = queue.latest[queue.machine[node]]
        queue.latest[queue.machine[node]] = node
        start = queue.end[before]
        if queue.has_setups:
            start += queue.setup[before * size + node]
        start = max(start, queue.release[node])
        for arc in range(queue.predecessor_start[node], queue.predecessor_start[node + 1]):
            start = max(
                start, queue.end[queue.predecessor[arc]] + queue.wait[queue.predecessor[arc]]
            )
        end = queue.end[node] = start + queue.run[node]
        if end > queue.due[node]:
            lost += min(queue.margin[node], queue.late_cost[node] * (end - queue.due[node]))
            if lost > most:
                tally.swept = position
                return False
        queue.trial_lost[position] = lost
    return True


@kernel
def _keep(queue: Queue) -> None:
    tally, count = queue.tally[0], queue.order.size
    for position in range(tally.first, count):
        node = queue.kept_order[position] = queue.order[position]
        queue.kept_end[node], queue.previous[node] = queue.end[node], queue.trial_previous[node]
        queue.lost[position] = queue.trial_lost[position]
    tally.path_size = -1
    if queue.lost[count - 1] < tally.best:
        tally.best = queue.lost[count - 1]
        for node in range(count):
            queue.best_end[node] = queue.end[node]


@kernel
def _undo(queue: Queue) -> None:
    tally = queue.tally[0]
    for position in range(tally.first, tally.swept + 1):
        queue.end[queue.order[position]] = queue.kept_end[queue.order[position]]
    for position in range(tally.first, tally.last + 1):
        node = queue.order[position] = queue.kept_order[position]
        queue.position[node] = position


@kernel
def _shift(queue: Queue, node: int, length: int, target: int) -> None:
    """Take some nodes of a machine past a position, with all that must stay on their far side."""
    tally, free, own = queue.tally[0], queue.position[node], queue.machine[node]
    tally.stamp += 1
    tally.first, tally.last = min(tally.first, free, target), max(tally.last, free, target)
    way, count = (1 if target > free else -1), 0
    starts = queue.successor_start if way > 0 else queue.predecessor_start
    arcs = queue.successor if way > 0 else queue.predecessor
    for position in range(free, target + way, way):
        other = queue.order[position]
        machine = queue.machine[other]
        is_marked = queue.mark[other] == tally.stamp or queue.mark[machine] == tally.stamp
        if is_marked or (machine == own and length > 0):
            length -= machine == own
            queue.group[count] = other
            count += 1
            if machine != own:
                queue.mark[machine] = tally.stamp
            for arc in range(starts[other], starts[other + 1]):
                queue.mark[arcs[arc]] = tally.stamp
        else:
            queue.order[free], queue.position[other] = other, free
            free += way
    for index in range(count):
        queue.order[free], queue.position[queue.group[index]] = queue.group[index], free
        free += way


@kernel
def _find_waiting(queue: Queue) -> None:
    """Puts in `path` the nodes that wait for their machine on the way to some loss."""
    tally, count = queue.tally[0], queue.order.size
    tally.stamp += 1
    found = 0
    for position in range(count - 1, -1, -1):
        node = queue.order[position]
        if queue.mark[node] != tally.stamp and queue.end[node] <= queue.due[node]:
            continue
        start, cause = queue.end[node] - queue.run[node], queue.previous[node]
        for arc in range(queue.predecessor_start[node], queue.predecessor_start[node + 1]):
            if queue.end[queue.predecessor[arc]] + queue.wait[queue.predecessor[arc]] == start:
                cause = queue.predecessor[arc]
        if cause < count:
            queue.mark[cause] = tally.stamp
            if cause == queue.previous[node]:
                queue.path[found] = node
                found += 1
    tally.path_size = found


@inlined
def _overtake(queue: Queue) -> None:
    tally = queue.tally[0]
    if tally.path_size < 0:
        _find_waiting(queue)
    if tally.path_size > 0:
        node = queue.path[between(tally, 0, tally.path_size)]
        other = queue.previous[node]
        while queue.previous[other] < queue.order.size and uniform(tally) < 0.2:
            other = queue.previous[other]
        if uniform(tally) < 0.5:
            _shift(queue, node, 1, queue.position[other])
        else:
            _shift(queue, other, 1, queue.position[node])


@inlined
def _move_block(queue: Queue) -> None:
    tally, count = queue.tally[0], queue.order.size
    origin, target = between(tally, 0, count), between(tally, 0, count)
    node, other = queue.order[origin], queue.order[target]
    _shift(queue, node, int(any_size(tally, LONGEST_BLOCK)), target)
    if uniform(tally) < 0.3:
        _shift(queue, other, int(any_size(tally, LONGEST_BLOCK)), origin)


@EntryPoint
def anneal(table: Counts, is_new: bool, moves: int, temperature: float, block_share: float) -> None:
    queue = queue_at(table)
    tally, count = queue.tally[0], queue.order.size
    if is_new:
        tally.first, tally.best = 0, math.inf
        _sweep(queue, math.inf)
        _keep(queue)
    for _ in range(moves):
        tally.first, tally.last = count, -1
        if uniform(tally) < block_share:
            _move_block(queue)
        else:
            _overtake(queue)
        if tally.first < count:
            if _sweep(queue, queue.lost[count - 1] - temperature * math.log(1 - uniform(tally))):
                _keep(queue)
            else:
                _undo(queue)
