"""Where a move is worth trying."""

from pmd.model.clock import NEVER, NOBODY
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import between, uniform
from pmd.solvers.timetable.kernel.network import CAUSE, FREE, LOSS, MONEY_ROW, ROW, START, Network
from pmd.solvers.timetable.kernel.timing import after

GOAL_DRAWS = 6
LONGEST_PATH = 200


@inlined
def is_head(net: Network, link: int) -> bool:
    return bool(net.position[net.link_node[link]] < 0)


@inlined
def head_of(net: Network, chain: int) -> int:
    return int(net.sequence.size + chain)


@kernel
def losing_goal(net: Network) -> int:
    """A node with a loss, if a few draws find one."""
    goal = NOBODY
    for _ in range(GOAL_DRAWS if net.tier_loss[0] <= 0 else net.goals.size):
        goal = net.goals[between(net.tally[0], 0, net.goals.size)]
        if net.money[goal * MONEY_ROW + LOSS] > 0 and net.tier[goal] <= net.tally[0].focus:
            break
    return goal


@kernel
def waited_for(net: Network, link: int) -> int:
    """A node that held the machine, resource or material before this link, or NOBODY."""
    chain, before = net.link_chain[link], net.previous[link]
    for _ in range(between(net.tally[0], 0, net.chain_units[chain])):
        if not is_head(net, before) and not is_head(net, net.previous[before]):
            before = net.previous[before]
    while not is_head(net, before) and net.times[net.link_node[before] * ROW + START] == NEVER:
        before = net.previous[before]
    return NOBODY if is_head(net, before) else int(net.link_node[before])


@kernel
def critical_operation(net: Network) -> int:
    """An operation on the chain of waits that leads to a loss. Those in a queue are likelier."""
    tally, node = net.tally[0], losing_goal(net)
    count = 0
    for _ in range(LONGEST_PATH):
        cause = net.times[node * ROW + CAUSE]
        if net.link_chain[node] != NOBODY:
            for _ in range(3 if cause >= 0 else 1):
                net.picked[count] = node
                count += 1
        node = after(cause) if cause < 0 else waited_for(net, cause)
        if node == NOBODY:
            break
    tally.work += count // 16
    return int(net.picked[between(tally, 0, count)]) if count else any_operation(net)


@kernel
def any_operation(net: Network) -> int:
    return int(net.operations[between(net.tally[0], 0, net.operations.size)])


@kernel
def slot_at(net: Network, machine: int, moment: int) -> int:
    """The last link of the machine that is done by about that moment."""
    before = net.chain_cursor[machine]
    while not is_head(net, before) and net.times[before * ROW + FREE] > moment:
        before = net.previous[before]
    share = uniform(net.tally[0])
    while net.following[before] != NOBODY:
        begins, ends = net.times[before * ROW + FREE], net.times[net.following[before] * ROW + FREE]
        if begins + share * (ends - begins) > moment:
            break
        before = net.following[before]
    while not is_head(net, before) and net.times[before * ROW + START] == NEVER:
        before = net.previous[before]
    return int(before)


@kernel
def steps_away(net: Network, link: int, steps: int) -> int:
    """So many links later on its machine, or earlier, as far as there are any."""
    for _ in range(steps):
        if net.following[link] != NOBODY:
            link = net.following[link]
    for _ in range(-steps):
        if not is_head(net, link):
            link = net.previous[link]
    return link


@kernel
def choice_on(net: Network, node: int, machine: int) -> int:
    for choice in range(net.choice_start[node], net.choice_start[node + 1]):
        if net.option_machine[net.choice_option[choice]] == machine:
            return choice
    return NOBODY


@inlined
def any_choice(net: Network, node: int) -> int:
    return between(net.tally[0], net.choice_start[node], net.choice_start[node + 1])


@inlined
def machine_of(net: Network, choice: int) -> int:
    return int(net.option_machine[net.choice_option[choice]])
