"""Tabu search on a critical path, with moves judged by estimates from heads and tails.

Within a machine the moves are N7 of Zhang, Li, Guan and Rao (2007). Between machines they are the
insertions of Mastrolilli and Gambardella (2000).
"""

from pmd.model.arrays import Counts
from pmd.solvers.runtime.entry_point import EntryPoint
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import between
from pmd.solvers.timetable.plain.makespan.graph import GRAPH, Graph, load, move

TABU_SIZE = 1 << 17
FORBIDDEN = 1 << 58
FARTHEST = 30  # places within a block

graph_at = GRAPH.at


@inlined
def _slot(first: int, second: int) -> int:
    return (first * 40_503 + second * 1_021) & (TABU_SIZE - 1)


@inlined
def _end(graph: Graph, node: int) -> int:
    return int(graph.head[node] + graph.run[node])


@kernel
def _may_follow(graph: Graph, node: int, other: int) -> bool:
    """Whether it is sure that the other does not wait for the node's successors."""
    for arc in range(graph.successor_start[node], graph.successor_start[node + 1]):
        later = graph.successor[arc]
        may_lead = graph.head[other] >= _end(graph, later)
        if later == other or (
            may_lead and graph.tail[later] - graph.run[later] >= graph.tail[other]
        ):
            return False
    return True


@kernel
def _may_precede(graph: Graph, node: int, other: int) -> bool:
    for arc in range(graph.predecessor_start[node], graph.predecessor_start[node + 1]):
        earlier = graph.predecessor[arc]
        may_lead = graph.head[earlier] >= _end(graph, other)
        if earlier == other or (
            may_lead and graph.tail[other] - graph.run[other] >= graph.tail[earlier]
        ):
            return False
    return True


@kernel
def _consider(
    graph: Graph, node: int, choice: int, before: int, estimate: int, is_tabu: bool
) -> None:
    """Of moves that are as good, and of tabu ones if there is no other, any is as likely."""
    tally = graph.tally[0]
    score = estimate + graph.choice_run[choice] - graph.run[node]
    if is_tabu and estimate >= tally.best:
        score = FORBIDDEN
    if score < tally.move_score:
        tally.move_score, tally.move_ties = score, 0
    if score == tally.move_score:
        tally.move_ties += 1
        if between(tally, 0, tally.move_ties) == 0:
            tally.move_node, tally.move_choice, tally.move_after = node, choice, before


@kernel
def _within_block(graph: Graph, source: int, target: int) -> None:
    """Consider taking the node at one place of the path just past the one at another."""
    node, other, now = graph.path[source], graph.path[target], graph.tally[0].iteration
    low, high, is_later = min(source, target), max(source, target), target > source
    if not (_may_follow(graph, node, other) if is_later else _may_precede(graph, node, other)):
        return
    moment, is_tabu = _end(graph, graph.previous[graph.path[low]]), False
    for place in range(low, high + 1):
        each = node if place == target else graph.path[place + (1 if is_later else -1)]
        graph.scratch[place] = moment = max(moment, graph.job_head[each])
        moment += graph.run[each]
        if each != node and graph.tabu[_slot(each, node) if is_later else _slot(node, each)] > now:
            is_tabu = True
    rest, estimate = graph.tail[graph.following[graph.path[high]]], 0
    for place in range(high, low - 1, -1):
        each = node if place == target else graph.path[place + (1 if is_later else -1)]
        rest = max(rest, graph.job_tail[each]) + graph.run[each]
        estimate = max(estimate, graph.scratch[place] + rest)
    before = other if is_later else graph.previous[other]
    _consider(graph, node, graph.choice[node], before, estimate, is_tabu)


@kernel
def _to_other_machines(graph: Graph, node: int) -> None:
    count, ready, rest = graph.order.size, graph.job_head[node], graph.job_tail[node]
    for choice in range(graph.choice_start[node], graph.choice_start[node + 1]):
        if choice == graph.choice[node]:
            continue
        before = machine = graph.choice_machine[choice]
        is_tabu = graph.tabu[_slot(node, machine)] > graph.tally[0].iteration
        while graph.following[before] < count and _end(graph, graph.following[before]) <= ready:
            if graph.tail[graph.following[before]] <= rest:
                break
            before = graph.following[before]
        while before >= count or _may_follow(graph, node, before):
            behind = graph.following[before]
            if behind >= count or _may_precede(graph, node, behind):
                estimate = max(ready, _end(graph, before)) + max(rest, graph.tail[behind])
                _consider(graph, node, choice, before, estimate + graph.choice_run[choice], is_tabu)
            if behind >= count or graph.tail[behind] <= rest:
                break
            before = behind


@kernel
def _critical_path(graph: Graph) -> int:
    """Any one, which ends at the end of `path`. Returns where it begins."""
    count, tally = graph.order.size, graph.tally[0]
    place, node = count, graph.order[count - 1]
    while node >= 0:
        place -= 1
        graph.path[place], cause, ties = node, -1, 0
        if graph.previous[node] < count and _end(graph, graph.previous[node]) == graph.head[node]:
            cause, ties = graph.previous[node], 1
        for arc in range(graph.predecessor_start[node], graph.predecessor_start[node + 1]):
            other = graph.predecessor[arc]
            if _end(graph, other) + graph.wait[other] == graph.head[node]:
                ties += 1
                cause = other if between(tally, 0, ties) == 0 else cause
        node = cause
    return place


@kernel
def _choose_move(graph: Graph) -> None:
    count, first = graph.order.size, _critical_path(graph)
    graph.tally[0].move_score = 2 * FORBIDDEN
    while first < count:
        last = first
        while last + 1 < count and graph.following[graph.path[last]] == graph.path[last + 1]:
            last += 1
        for place in range(first, last + 1):
            _to_other_machines(graph, graph.path[place])
            if place < last and last - place < FARTHEST:
                _within_block(graph, place, last)
                if place + 1 < last:
                    _within_block(graph, last, place)
            if first < place < last and place - first < FARTHEST:
                _within_block(graph, place, first)
                if place - 1 > first:
                    _within_block(graph, first, place)
        first = last + 1


@kernel
def _forbid_return(graph: Graph, node: int, choice: int, before: int) -> None:
    tally = graph.tally[0]
    until = tally.iteration + between(tally, tally.tenure, 2 * tally.tenure + 1)
    if choice != graph.choice[node]:
        graph.tabu[_slot(node, graph.choice_machine[graph.choice[node]])] = until + tally.tenure
    elif before < graph.order.size and graph.position[before] > graph.position[node]:
        other = node
        while other != before:
            other = graph.following[other]
            graph.tabu[_slot(node, other)] = until
    else:
        other = graph.following[before]
        while other != node:
            graph.tabu[_slot(other, node)] = until
            other = graph.following[other]


@EntryPoint
def search(table: Counts, is_new: bool, iterations: int, patience: int) -> bool:
    """False once so many iterations have found nothing better, or no move is left."""
    graph = graph_at(table)
    tally = graph.tally[0]
    if is_new:
        load(graph)
        tally.best = FORBIDDEN
    for _ in range(iterations):
        if tally.makespan < tally.best:
            tally.best, tally.improved_at = tally.makespan, tally.iteration
            for node in range(graph.order.size):
                graph.best_head[node], graph.best_choice[node] = (
                    graph.head[node],
                    graph.choice[node],
                )
        tally.iteration += 1
        _choose_move(graph)
        if tally.move_score > FORBIDDEN or tally.iteration > tally.improved_at + patience:
            return False
        _forbid_return(graph, tally.move_node, tally.move_choice, tally.move_after)
        move(graph, tally.move_node, tally.move_choice, tally.move_after)
    return True
