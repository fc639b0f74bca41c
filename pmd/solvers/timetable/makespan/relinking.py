"""A swarm of tabu searches. A particle moves part of the way to another's start times.

Any blend of two timetables' start times keeps each order of work on which they agree, so it lies
on a path between them.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pmd.model import Counts, Floats
from pmd.model.clock import NEVER
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.runtime.threads import Threads
from pmd.solvers.timetable.kernel.network import Network
from pmd.solvers.timetable.makespan.kernel.graph import GRAPH, TALLY, Graph
from pmd.solvers.timetable.makespan.kernel.tabu import TABU_SIZE, search
from pmd.solvers.timetable.tuning import Tuning

NODES_PER_SECOND = 6e7  # that one core times, roughly


class Position(NamedTuple):
    makespan: int
    head: Floats
    choice: Counts


def warm_up(
    notify: Callable[[str], None] | None = None,
) -> Callable[[Counts, bool, int, int], bool]:
    return search.load((np.zeros(1, np.int64), True, 0, 0), "Compiling the tabu search.", notify)


def is_makespan(net: Network) -> bool:
    """Whether only the end of the last work counts, and a run is all that takes a machine's time."""
    on_machine = net.option_machine[net.choice_option] >= 0
    is_plain = not (
        net.attribute_count
        or net.has_holding_costs
        or any(
            x.any() for x in (net.option_setup, net.option_setup_cost, net.is_firm, net.change_cost)
        )
        or (net.lead_days > 0).any()
        or net.hold_start[0] < net.hold_start[-1]
    )
    real = net.span_opens < NEVER
    never_closes = (net.span_closes - net.span_opens == net.horizon)[
        real
    ].all() and 2 * real.sum() == len(real)
    ends = np.flatnonzero(np.diff(net.successor_start) == 0)
    has_one_goal = len(ends) == 1 == np.count_nonzero(net.margin) and net.margin[ends[0]] > 0
    return bool(
        is_plain
        and never_closes
        and has_one_goal
        and on_machine.any()
        and net.choice_run[on_machine].all()
    )


def relink(net: Network, threads: Threads, budget: Budget, seed: int, tuning: Tuning) -> Position:
    """`net` has been dispatched. The more time there is for its size, the more particles."""
    count, random = len(net.sequence), np.random.default_rng(seed)
    seconds = budget.core_seconds(count)
    iterations = min(seconds * NODES_PER_SECOND / count, 40.0 * count**2)
    size = int(np.clip(math.sqrt(iterations / count) / tuning.thinning, 2, tuning.most_particles))
    patience = int(max(iterations / size / tuning.generations, 5 * count))
    lanes = max(2, budget.threads) if budget.is_timed else 2
    run = partial(_tabu_search, net, budget, threads, patience, tuning.tenure, iterations)
    first = Position(NEVER, net.position[:count].astype(np.float64), net.choice.copy())
    swarm: list[Position] = []
    spent = 0
    while not swarm or not (
        budget.is_spent or spent >= (40.0 * count**2 if budget.is_timed else iterations) * lanes
    ):
        starts = [
            first if len(swarm) < size else _between(swarm, random, tuning.relinking)
            for _ in range(lanes if patience * count > NODES_PER_SECOND else 3 * lanes)
        ]
        jobs = zip(starts, random.integers(1 << 62, size=len(starts)), strict=True)
        for found, used in threads.map(run, jobs, budget.threads):
            spent += used
            _admit(swarm, found, size, budget.seconds_left / seconds if budget.is_timed else 0.5)
    return min(swarm, key=lambda x: x.makespan)


def _between(swarm: list[Position], random: np.random.Generator, reach: float) -> Position:
    own, guide = (swarm[x] for x in random.choice(len(swarm), 2, replace=False))
    share = reach * random.uniform(0.6, 1)
    choice = np.where(random.random(len(own.choice)) < share, guide.choice, own.choice)
    return Position(NEVER, (1 - share) * own.head + share * guide.head, choice)


def _admit(swarm: list[Position], found: Position, size: int, time_left: float) -> None:
    """It competes with one that is close to it, or else with the worst, so the swarm stays wide."""
    if len(swarm) < size:
        swarm.append(found)
        return
    distances = [np.abs(x.head - found.head).mean() for x in swarm]
    is_close = min(distances) < 0.5 * time_left * np.mean(distances)
    rival = int(np.argmin(distances) if is_close else np.argmax([x.makespan for x in swarm]))
    if found.makespan <= swarm[rival].makespan:
        swarm[rival] = found


def _tabu_search(
    net: Network,
    budget: Budget,
    threads: Threads,
    patience: int,
    tenure: int,
    most: float,
    job: tuple[Position, int],
) -> tuple[Position, int]:
    graph, kernel = _graph_of(net, job[0]), warm_up()
    tally, table, count = graph.tally[0], GRAPH.table_of(graph), len(graph.order)
    tally["random_state"], tally["tenure"] = job[1], tenure
    iterations, is_new = int(0.03 * NODES_PER_SECOND / count) + 1, True
    while kernel(table, is_new, iterations, patience) and not (
        budget.is_spent or threads.stopping.is_set()
    ):
        is_new = False
        if not budget.is_timed and tally["iteration"] > most:
            break
    # Nodes that take no time share their heads, and keep their order by this hair.
    head = graph.best_head + net.position[:count] / (2 * count)
    return Position(int(tally["best"]), head, graph.best_choice), int(tally["iteration"])


def _graph_of(net: Network, start: Position) -> Graph:
    count, machine = len(net.sequence), net.option_machine[net.choice_option].copy()
    first = len(net.machine_price)
    machine[machine < 0] = first + np.arange(np.count_nonzero(machine < 0))
    size = count + max(first, machine.max() + 1)
    arrays = {name: getattr(net, name) for name in Graph._fields[:5]} | {
        "choice_machine": count + machine,
        "choice_run": net.choice_run,
        "release": net.release,
        "wait": net.option_wait[net.choice_option[start.choice]],
        "order": np.argsort(start.head, kind="stable"),
        "choice": start.choice.copy(),
        "best_head": np.zeros(count, np.int64),
        "best_choice": np.zeros(count, np.int64),
        "tabu": np.zeros(TABU_SIZE, np.int64),
        "tally": np.zeros(1, TALLY),
    }
    return Graph._make(arrays.get(name, np.zeros(size, np.int64)) for name in Graph._fields)
