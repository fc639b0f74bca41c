"""The disjunctive graph of a timetable, with each node's head and tail.

A *head* is a node's earliest start, and a *tail* the time from its start to the end of all work.
Node `n` and later ones are the machines' own, which close each machine's ring and take no time.
"""

from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Counts
from pmd.solvers.runtime.by_reference import ByReference
from pmd.solvers.runtime.jit import inlined, kernel

TALLY = np.dtype(
    [("random_state", np.uint64)]
    + [
        (name, np.int64)
        for name in (
            *("iteration", "improved_at", "stamp", "makespan", "best", "tenure"),
            *("move_node", "move_choice", "move_after", "move_score", "move_ties"),
        )
    ]
)


class Graph(NamedTuple):
    predecessor_start: Counts
    predecessor: Counts
    successor_start: Counts
    successor: Counts
    choice_start: Counts
    choice_machine: Counts  # the machine's own node; one that has none is alone in a ring
    choice_run: Counts
    release: Counts
    wait: Counts

    order: Counts  # topological
    choice: Counts
    best_head: Counts
    best_choice: Counts

    position: Counts
    run: Counts
    previous: Counts
    following: Counts
    head: Counts
    tail: Counts
    job_head: Counts  # the head, and the tail after its run, but for its machine
    job_tail: Counts
    mark: Counts
    path: Counts
    scratch: Counts
    tabu: Counts  # by hash of a pair of nodes: until when the first may not go before the second
    tally: np.ndarray


_KINDS = {Counts: np.dtype(np.int64), np.ndarray: TALLY}
GRAPH = ByReference("MakespanGraph", {x: _KINDS[kind] for x, kind in Graph.__annotations__.items()})


@kernel
def retime(graph: Graph, first: int, last: int) -> None:
    """Heads from one position on, and tails from another back."""
    for position in range(first, graph.order.size):
        node = graph.order[position]
        ready = graph.release[node]
        for arc in range(graph.predecessor_start[node], graph.predecessor_start[node + 1]):
            other = graph.predecessor[arc]
            ready = max(ready, graph.head[other] + graph.run[other] + graph.wait[other])
        graph.job_head[node], other = ready, graph.previous[node]
        graph.head[node] = max(ready, graph.head[other] + graph.run[other])
    for position in range(last, -1, -1):
        node, rest = graph.order[position], 0
        for arc in range(graph.successor_start[node], graph.successor_start[node + 1]):
            rest = max(rest, graph.tail[graph.successor[arc]])
        rest = graph.job_tail[node] = rest + graph.wait[node]
        graph.tail[node] = graph.run[node] + max(rest, graph.tail[graph.following[node]])
    graph.tally[0].makespan = graph.head[graph.order[graph.order.size - 1]]


@inlined
def _link(graph: Graph, node: int, before: int) -> None:
    behind = graph.following[before]
    graph.previous[node], graph.following[node] = before, behind
    graph.following[before] = graph.previous[behind] = node
    graph.run[node] = graph.choice_run[graph.choice[node]]


@kernel
def load(graph: Graph) -> None:
    """From `order` and `choice`."""
    for machine in range(graph.order.size, graph.previous.size):
        graph.previous[machine] = graph.following[machine] = machine
    for position in range(graph.order.size):
        node = graph.order[position]
        graph.position[node] = position
        _link(graph, node, graph.previous[graph.choice_machine[graph.choice[node]]])
    retime(graph, 0, graph.order.size - 1)


@kernel
def move(graph: Graph, node: int, choice: int, before: int) -> None:
    """Put the node after another, which must make no cycle."""
    count, origin = graph.order.size, graph.position[node]
    left, right = graph.previous[node], graph.following[node]
    graph.following[left], graph.previous[right], graph.choice[node] = right, left, choice
    _link(graph, node, before)
    behind, target = graph.following[node], origin
    if before < count and graph.position[before] > origin:
        target = graph.position[before]
    elif behind < count and graph.position[behind] < origin:
        target = graph.position[behind]
    _shift(graph, node, target)
    first, last = min(origin, target), max(origin, target)
    retime(graph, first, last)


@kernel
def _shift(graph: Graph, node: int, target: int) -> None:
    """Take the node past that position, with all that must stay on its far side."""
    tally, free = graph.tally[0], graph.position[node]
    tally.stamp += 1
    way = 1 if target > free else -1
    starts = graph.successor_start if way > 0 else graph.predecessor_start
    arcs = graph.successor if way > 0 else graph.predecessor
    neighbours = graph.following if way > 0 else graph.previous
    graph.mark[node], count = tally.stamp, 0
    for position in range(free, target + way, way):
        other = graph.order[position]
        if graph.mark[other] == tally.stamp:
            graph.scratch[count] = other
            count += 1
            graph.mark[neighbours[other]] = tally.stamp
            for arc in range(starts[other], starts[other + 1]):
                graph.mark[arcs[arc]] = tally.stamp
        else:
            graph.order[free], graph.position[other] = other, free
            free += way
    for index in range(count):
        other = graph.scratch[index]
        graph.order[free], graph.position[other] = other, free
        free += way
