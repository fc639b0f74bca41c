"""Moves nodes within the sequence, and keeps the chains in its order."""

from pmd.model.clock import NOBODY
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.timetable.kernel.network import Network


@inlined
def make_stale(net: Network, node: int) -> None:
    tally = net.tally[0]
    if net.stale_mark[node] != tally.move_stamp:
        net.stale_mark[node] = tally.move_stamp
        net.stale[tally.stale_count] = node
        tally.stale_count += 1


@inlined
def note_moved(net: Network, node: int) -> None:
    tally = net.tally[0]
    if net.moved_mark[node] != tally.move_stamp:
        net.moved_mark[node] = tally.move_stamp
        net.moved[tally.moved_count] = node
        tally.moved_count += 1
    make_stale(net, node)


@kernel
def choose_chains(net: Network, node: int) -> None:
    """Point its links at the machine and the resources of its choice."""
    option = net.choice_option[net.choice[node]]
    net.link_chain[node] = net.option_machine[option]
    need = net.need_start[option]
    for link in range(net.hold_start[node], net.draw_start[node]):
        net.link_chain[link] = net.need_chain[need] if need < net.need_start[option + 1] else NOBODY
        need += 1


@kernel
def _cut(net: Network, link: int) -> None:
    if net.link_chain[link] != NOBODY:
        before, behind = net.previous[link], net.following[link]
        net.following[before] = behind
        net.chain_cursor[net.link_chain[link]] = before
        if behind != NOBODY:
            net.previous[behind] = before
            make_stale(net, net.link_node[behind])


@kernel
def _splice(net: Network, link: int) -> None:
    chain = net.link_chain[link]
    if chain == NOBODY:
        return
    position, before = net.position[net.link_node[link]], net.chain_cursor[chain]
    while net.position[net.link_node[before]] > position:
        before = net.previous[before]
    behind = net.following[before]
    while behind != NOBODY and net.position[net.link_node[behind]] < position:
        before, behind = behind, net.following[behind]
    net.previous[link], net.following[link] = before, behind
    net.following[before] = net.chain_cursor[chain] = link
    if behind != NOBODY:
        net.previous[behind] = link
        make_stale(net, net.link_node[behind])


@kernel
def unlink(net: Network, node: int) -> None:
    _cut(net, node)
    for link in range(net.hold_start[node], net.hold_start[node + 1]):
        _cut(net, link)


@kernel
def link_in(net: Network, node: int) -> None:
    choose_chains(net, node)
    _splice(net, node)
    for link in range(net.hold_start[node], net.hold_start[node + 1]):
        _splice(net, link)


@kernel
def shift(net: Network, node: int, target: int, keeps_machines: bool) -> None:
    """Move the node to that position, with all that must stay before or after it.

    With `keeps_machines`, those take their machines' neighbours along, so that the order changes
    on the node's own machine alone.
    """
    tally, origin = net.tally[0], net.position[node]
    tally.stamp += 1
    net.mark[node] = tally.stamp
    way = 1 if target > origin else -1
    starts = net.successor_start if way > 0 else net.predecessor_start
    arcs = net.successor if way > 0 else net.predecessor
    neighbours = net.following if way > 0 else net.previous
    count, free = 0, origin
    for position in range(origin, target + way, way):
        other = net.sequence[position]
        if net.mark[other] != tally.stamp:
            net.sequence[free], net.position[other] = other, free
            free += way
            continue
        net.group[count] = other
        count += 1
        for arc in range(starts[other], starts[other + 1]):
            net.mark[arcs[arc]] = tally.stamp
        if keeps_machines and other != node and net.link_chain[other] != NOBODY:  # noqa: SIM102
            if neighbours[other] != NOBODY:
                net.mark[neighbours[other]] = tally.stamp
    for index in range(count):
        other = net.group[index]
        net.sequence[free], net.position[other] = other, free
        free += way
        unlink(net, other)
    for index in range(count):
        link_in(net, net.group[index])
        note_moved(net, net.group[index])
    tally.first_shifted = min(tally.first_shifted, min(origin, target))
    tally.last_shifted = max(tally.last_shifted, max(origin, target))
    tally.work += 2 * count + abs(target - origin) // 8


@kernel
def put_after(net: Network, node: int, choice: int, before: int, keeps_machines: bool) -> None:
    """Put the node next after a link of that choice's machine, moving as little as that takes."""
    if before == node:
        return
    behind = net.following[before]
    if behind == node:
        return
    target = net.position[node]
    if net.position[before] > target:
        target = net.position[before]
    elif behind != NOBODY and net.position[behind] < target:
        target = net.position[behind]
    net.choice[node] = choice
    shift(net, node, target, keeps_machines)


@kernel
def begin_move(net: Network) -> None:
    tally = net.tally[0]
    tally.move_stamp += 1
    tally.moved_count = tally.stale_count = 0
    tally.first_shifted, tally.last_shifted = net.sequence.size, -1


@kernel
def keep_move(net: Network) -> None:
    tally = net.tally[0]
    for position in range(tally.first_shifted, tally.last_shifted + 1):
        net.kept_sequence[position] = net.sequence[position]
    for index in range(tally.moved_count):
        node = net.moved[index]
        net.kept_choice[node], net.kept_release[node] = net.choice[node], net.release[node]


@kernel
def undo_move(net: Network) -> None:
    tally = net.tally[0]
    for position in range(tally.first_shifted, tally.last_shifted + 1):
        node = net.kept_sequence[position]
        net.sequence[position], net.position[node] = node, position
    for index in range(tally.moved_count):
        unlink(net, net.moved[index])
    for index in range(tally.moved_count):
        node = net.moved[index]
        net.choice[node], net.release[node] = net.kept_choice[node], net.kept_release[node]
        link_in(net, node)
