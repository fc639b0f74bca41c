"""Moves of an operation, or of a block of them that follow each other on a machine."""

from pmd.model.clock import NOBODY
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import any_size, between, uniform
from pmd.solvers.timetable.kernel.network import CAUSE, LAST_STEP, ROW, SETUP_AT, Network
from pmd.solvers.timetable.kernel.picks import (
    any_choice,
    choice_on,
    is_head,
    machine_of,
    slot_at,
    steps_away,
    waited_for,
)
from pmd.solvers.timetable.kernel.sequence import put_after, shift
from pmd.solvers.timetable.kernel.timing import ready_at, setup_after

LONGEST_BLOCK = 24
FARTHEST = 40  # places on a machine
CAMPAIGN_SHARE = 0.6
PURE_SHARE = 0.7


@inlined
def _setup_between(net: Network, before: int, node: int) -> int:
    option = net.choice_option[net.choice[node]]
    last_step = net.times[before * ROW + LAST_STEP]
    return setup_after(net, last_step, option)[0] + int(last_step != net.option_step[option])


@kernel
def _block_around(net: Network, node: int, offset: int) -> int:
    """Puts a block in `picked` from the offset on, and returns its length.

    A campaign is a block that only small setups divide, and is most often moved whole.
    """
    tally, first, most, joint = net.tally[0], node, 1, 1 << 30
    draw = uniform(tally)
    if draw < CAMPAIGN_SHARE:
        most, joint = LONGEST_BLOCK, 0
        if net.attribute_count > 0 and draw < CAMPAIGN_SHARE / 2:
            joint = _setup_between(net, net.previous[node], node) - 1
            joint = joint if draw < CAMPAIGN_SHARE / 4 else joint + 1
        for _ in range(LONGEST_BLOCK - 1 if uniform(tally) < 0.7 else 0):
            before = net.previous[first]
            if is_head(net, before) or _setup_between(net, before, first) > joint:
                break
            first = before
    elif net.attribute_count > 0 and draw > (1 + CAMPAIGN_SHARE) / 2:
        most = int(any_size(tally, LONGEST_BLOCK))
    length, last = 1, first
    net.picked[offset] = first
    while length < most and net.following[last] != NOBODY:
        if _setup_between(net, last, net.following[last]) > joint:
            break
        last = net.following[last]
        net.picked[offset + length] = last
        length += 1
    return length


@kernel
def _put_block(net: Network, offset: int, length: int, machine: int, before: int) -> None:
    keeps_machines = uniform(net.tally[0]) < PURE_SHARE
    for index in range(offset, offset + length):
        node = net.picked[index]
        choice = choice_on(net, node, machine)
        if choice != NOBODY:
            put_after(net, node, choice, before, keeps_machines)
            before = node


@kernel
def resequence(net: Network, node: int) -> None:
    """Take a block some places up or down its machine's queue."""
    tally, length = net.tally[0], _block_around(net, node, 0)
    places = int(any_size(tally, FARTHEST if uniform(tally) < 0.5 else 3))
    if uniform(tally) < 0.5:
        before = steps_away(net, net.picked[0], -places - 1)
    else:
        before = steps_away(net, net.picked[length - 1], places)
    if before != net.picked[length - 1]:
        _put_block(net, 0, length, net.link_chain[node], before)


@kernel
def overtake(net: Network, node: int) -> None:
    """Go before the operation that had the machine, the resource or the material."""
    cause = net.times[node * ROW + CAUSE]
    other = waited_for(net, cause if cause >= 0 else node)
    if other == NOBODY:
        return
    if uniform(net.tally[0]) < 0.5:
        shift(net, node, net.position[other], True)
    else:
        shift(net, other, net.position[node], True)


@kernel
def _slot_near(net: Network, node: int, machine: int) -> int:
    """Between when the node is ready and when it starts, give or take a few places."""
    tally = net.tally[0]
    moment = min(net.times[node * ROW + SETUP_AT], net.horizon)
    if uniform(tally) < 0.4:
        moment -= int(uniform(tally) * max(0, moment - ready_at(net, node)[0]))
    before = slot_at(net, machine, moment)
    if uniform(tally) < 0.3:
        places = int(any_size(tally, 6))
        before = steps_away(net, before, places if uniform(tally) < 0.5 else -places)
    return before


@kernel
def reassign(net: Network, node: int) -> None:
    machine = machine_of(net, any_choice(net, node))
    if machine == net.link_chain[node]:
        resequence(net, node)
        return
    length = _block_around(net, node, 0)
    _put_block(net, 0, length, machine, _slot_near(net, net.picked[0], machine))


@kernel
def exchange(net: Network, node: int) -> None:
    """Two blocks change places, on one machine or on two."""
    tally, own, machine = net.tally[0], net.link_chain[node], machine_of(net, any_choice(net, node))
    if machine == own:
        places = int(any_size(tally, FARTHEST))
        other = steps_away(net, node, places if uniform(tally) < 0.5 else -places)
    else:
        other = steps_away(net, _slot_near(net, node, machine), 1)
    if is_head(net, other) or choice_on(net, other, own) == NOBODY:
        return
    length = _block_around(net, node, 0)
    other_length = _block_around(net, other, length)
    first, other_first = net.picked[0], net.picked[length]
    last, other_last = net.picked[length - 1], net.picked[length + other_length - 1]
    overlaps = net.position[first] <= net.position[other_last] and (
        net.position[other_first] <= net.position[last]
    )
    if machine == own and overlaps:
        return
    before = net.previous[first]
    _put_block(net, 0, length, machine, net.previous[other_first])
    if before != other_last:
        _put_block(net, length, other_length, own, before)


@kernel
def join_campaign(net: Network, node: int) -> None:
    """Put a block where it needs the least setup, among some places on one of its machines."""
    tally, length = net.tally[0], _block_around(net, node, 0)
    first = net.picked[0]
    choice = any_choice(net, first)
    machine, option = machine_of(net, choice), net.choice_option[choice]
    reach = 1 + int(any_size(tally, FARTHEST))
    link = steps_away(net, _slot_near(net, first, machine), -between(tally, 0, reach + 1))
    best, least = NOBODY, 1e18
    for _ in range(reach):
        is_own = machine == net.link_chain[first] and (
            link == net.previous[first]
            or net.position[first] <= net.position[link] <= net.position[net.picked[length - 1]]
        )
        last_step, behind = net.times[link * ROW + LAST_STEP], net.following[link]
        if not is_own:
            added = setup_after(net, last_step, option)[0] + (last_step != net.option_step[option])
            if behind != NOBODY:
                added += _setup_between(net, net.picked[length - 1], behind)
                added -= _setup_between(net, link, behind)
            noisy = added + uniform(tally)
            if noisy < least:
                best, least = link, noisy
        if behind == NOBODY:
            break
        link = behind
    tally.work += reach // 2
    if best != NOBODY:
        _put_block(net, 0, length, machine, best)
