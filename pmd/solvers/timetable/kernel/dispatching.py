"""A first sequence: whenever a machine comes free, it takes the most urgent work that is there."""

from pmd.model.clock import NEVER, NOBODY
from pmd.solvers.runtime.jit import kernel
from pmd.solvers.timetable.kernel.network import COST, LOSS, MONEY_ROW, Network
from pmd.solvers.timetable.kernel.propagation import forget_changes, time_node
from pmd.solvers.timetable.kernel.sequence import begin_move, choose_chains, link_in
from pmd.solvers.timetable.kernel.timing import operation_times, ready_at


@kernel
def _clear(net: Network) -> None:
    for chain in range(net.chain_cursor.size):
        net.chain_cursor[chain] = net.sequence.size + chain
        net.following[net.sequence.size + chain] = NOBODY
    for tier in range(net.tier_loss.size):
        net.tier_loss[tier] = 0.0
    begin_move(net)


@kernel
def _append(net: Network, node: int, position: int) -> None:
    net.sequence[position] = net.kept_sequence[position] = node
    net.position[node] = position
    net.kept_choice[node], net.kept_release[node] = net.choice[node], net.release[node]
    link_in(net, node)
    forget_changes(net)
    time_node(net, node)
    net.tier_loss[net.tier[node]] += net.money[node * MONEY_ROW + LOSS]
    net.tier_loss[net.tier_loss.size - 1] += net.money[node * MONEY_ROW + COST]


@kernel
def _soonest_choice(net: Network, node: int) -> tuple[int, int]:
    """Choose where it would end first if it came next. Returns its start and setup there."""
    for link in range(net.draw_start[node], net.hold_start[node + 1]):
        net.previous[link] = net.chain_cursor[net.link_chain[link]]
    ready = ready_at(net, node)[0]
    first, end = net.choice_start[node], net.choice_start[node + 1]
    if net.kept_choice[node] != NOBODY:
        first, end = net.kept_choice[node], net.kept_choice[node] + 1
    best, least, best_start, best_setup = first, 4 * NEVER, ready, 0
    for choice in range(first, end if ready < net.horizon else first):
        net.choice[node] = choice
        choose_chains(net, node)
        if net.link_chain[node] == NOBODY:
            continue
        net.previous[node] = net.chain_cursor[net.link_chain[node]]
        for link in range(net.hold_start[node], net.draw_start[node]):
            if net.link_chain[link] != NOBODY:
                net.previous[link] = net.chain_cursor[net.link_chain[link]]
        setup_at, _, ends, _, setup, _ = operation_times(net, node, ready, NOBODY)
        # Time that the choice wastes delays others too.
        if ends + setup + net.choice_waste[choice] < least:
            best, least = choice, ends + setup + net.choice_waste[choice]
            best_start, best_setup = (setup_at if ends < NEVER else NEVER), setup
    net.choice[node] = best
    return best_start, best_setup


@kernel
def _push(net: Network, size: int, node: int, key: float) -> None:
    net.heap_key[node] = key
    while size > 0 and net.heap_key[net.group[(size - 1) >> 1]] > key:
        net.group[size] = net.group[(size - 1) >> 1]
        size = (size - 1) >> 1
    net.group[size] = node


@kernel
def _pop(net: Network, size: int) -> int:
    """`size` is what is left."""
    top, node, place = net.group[0], net.group[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and net.heap_key[net.group[child + 1]] < net.heap_key[net.group[child]]:
            child += 1
        if net.heap_key[net.group[child]] >= net.heap_key[node]:
            break
        net.group[place], place = net.group[child], child
    net.group[place] = node
    return int(top)


@kernel
def dispatch(net: Network, start_weight: float, setup_weight: float) -> None:
    """Time every node afresh. One with no choice yet gets the machine where it ends first.

    With no weight on the start, nodes go in order of rank. With a great one, no machine waits.
    """
    _clear(net)
    size = 0
    for node in range(net.sequence.size):
        net.kept_choice[node], net.position[node] = net.choice[node], 0
        net.estimate[node] = net.predecessor_start[node + 1] - net.predecessor_start[node]
        if net.estimate[node] == 0:
            _push(net, size, node, net.rank[node])
            size += 1
    position = 0
    while size > 0:
        size -= 1
        node = _pop(net, size)
        if start_weight > 0 or net.choice[node] == NOBODY:
            start, setup = _soonest_choice(net, node)
            key = net.rank[node] + start_weight * (start + setup_weight * setup)
            if size > 0 and key > net.heap_key[net.group[0]]:
                _push(net, size, node, key)
                size += 1
                continue
        _append(net, node, position)
        position += 1
        for arc in range(net.successor_start[node], net.successor_start[node + 1]):
            other = net.successor[arc]
            net.estimate[other] -= 1
            if net.estimate[other] == 0:
                _push(net, size, other, net.rank[other])
                size += 1
    for word in range(net.dirty.size):
        net.dirty[word] = 0
