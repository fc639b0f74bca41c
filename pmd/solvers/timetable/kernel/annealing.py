"""Simulated annealing on the sequence and the choice of machines."""

import math

from pmd.solvers.runtime.jit import kernel
from pmd.solvers.runtime.randomness import uniform
from pmd.solvers.timetable.kernel.network import Network
from pmd.solvers.timetable.kernel.operation_moves import (
    exchange,
    join_campaign,
    overtake,
    reassign,
    resequence,
)
from pmd.solvers.timetable.kernel.order_moves import expedite, hold_back, postpone
from pmd.solvers.timetable.kernel.picks import any_operation, critical_operation
from pmd.solvers.timetable.kernel.propagation import (
    SLIVER,
    forget_changes,
    propagate,
    protected_change,
    restore_times,
)
from pmd.solvers.timetable.kernel.sequence import begin_move, keep_move, undo_move

MOVES = (
    "overtake",
    "resequence",
    "reassign",
    "exchange",
    "join_campaign",
    "postpone",
    "hold_back",
    "expedite",
)
"""In the order of `move_shares`, whose last entry is the share that starts on a critical path."""
MOVE_COUNT = len(MOVES)
WORK_OF_A_MOVE = 6


@kernel
def make_move(net: Network) -> None:
    tally = net.tally[0]
    begin_move(net)
    forget_changes(net)
    draw, kind = uniform(tally), 0
    while kind < MOVE_COUNT - 1 and draw >= net.move_shares[kind]:
        kind += 1
    if kind == 7:
        expedite(net)
        return
    is_critical = kind != 6 and uniform(tally) < net.move_shares[MOVE_COUNT]
    node = critical_operation(net) if is_critical else any_operation(net)
    if kind == 0:
        overtake(net, node)
    elif kind == 1:
        resequence(net, node)
    elif kind == 2:
        reassign(net, node)
    elif kind == 3:
        exchange(net, node)
    elif kind == 4:
        join_campaign(net, node)
    elif kind == 5:
        postpone(net, node)
    else:
        hold_back(net, node)


@kernel
def remember_best(net: Network) -> None:
    if net.tally[0].is_at_best:
        net.tally[0].is_at_best = 0
        for index in range(net.sequence.size):
            net.best_sequence[index] = net.kept_sequence[index]
            net.best_choice[index] = net.kept_choice[index]
            net.best_release[index] = net.kept_release[index]


@kernel
def _accept(net: Network) -> None:
    """The best timetable is copied only when the search is about to leave it."""
    verdict = 0.0
    for tier in range(net.tier_loss.size):
        net.tier_loss[tier] += net.tier_change[tier]
        if verdict == 0 and abs(net.tier_loss[tier] - net.best_loss[tier]) > 100 * SLIVER:
            verdict = net.tier_loss[tier] - net.best_loss[tier]
    if verdict > 0:
        remember_best(net)
    else:
        net.tally[0].is_at_best = 1
        for tier in range(net.tier_loss.size):
            net.best_loss[tier] = net.tier_loss[tier]
    keep_move(net)


@kernel
def _keeps_frozen_order(net: Network) -> bool:
    for index in range(net.tally[0].moved_count):
        node = net.moved[index]
        before, behind = net.frozen_before[node], net.frozen_behind[node]
        if before >= 0 and net.position[before] > net.position[node]:
            return False
        if behind >= 0 and net.position[behind] < net.position[node]:
            return False
    return True


@kernel
def anneal(net: Network, work: int) -> None:
    tally = net.tally[0]
    end = tally.work + work
    while tally.work < end:
        tally.work += WORK_OF_A_MOVE
        make_move(net)
        if tally.moved_count == 0:
            continue
        tally.moves += 1
        acceptable = -tally.temperature * math.log(1 - uniform(tally))
        is_good = _keeps_frozen_order(net) and propagate(net, acceptable)
        if is_good:
            protected = protected_change(net)
            is_good = protected < 0 or (protected == 0 and tally.guided_change <= acceptable)
        if is_good:
            _accept(net)
        else:
            restore_times(net)
            undo_move(net)
    remember_best(net)
