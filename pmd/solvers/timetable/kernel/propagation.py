"""Times again the nodes that a move reaches, and keeps what it takes to undo that."""

from pmd.model.clock import DAY, DURING_RUN, DURING_SETUP, NEVER, NOBODY
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.timetable.kernel.bits import lowest_bit
from pmd.solvers.timetable.kernel.losses import change_cost, holding_cost, shipment_loss
from pmd.solvers.timetable.kernel.network import (
    CAUSE,
    COST,
    END,
    FREE,
    GUIDE,
    LAST_STEP,
    LOSS,
    MATURES,
    MONEY_ROW,
    PASSED,
    ROW,
    SETUP_AT,
    SETUP_COST,
    START,
    Network,
)
from pmd.solvers.timetable.kernel.timing import matures_at, operation_times, ready_at

SLIVER = 1e-7  # Less money than this is a rounding error.


@inlined
def make_dirty(net: Network, node: int, is_hopeful: bool) -> None:
    tally, position = net.tally[0], net.position[node]
    net.dirty[position >> 6] |= 1 << (position & 63)
    tally.last_dirty = max(tally.last_dirty, position)
    tally.last_hope = max(tally.last_hope, position * is_hopeful)


@inlined
def _write_word(net: Network, link: int, index: int, word: int) -> None:
    old, tally = net.words[index], net.tally[0]
    if word != old:
        net.saved_words[2 * tally.saved_word_count] = index
        net.saved_words[2 * tally.saved_word_count + 1] = old
        tally.saved_word_count += 1
        net.words[index] = word
        if net.following[link] != NOBODY:
            make_dirty(net, net.link_node[net.following[link]], word < old)


@kernel
def _pass_on(net: Network, node: int, setup_at: int, start: int, end: int) -> None:
    """A resource's state is when each of its units is free, in order. A hold takes those that
    became free last, which leaves the most to later nodes."""
    option, link = net.choice_option[net.choice[node]], net.hold_start[node]
    for need in range(net.need_start[option], net.need_start[option + 1]):
        begins = setup_at if net.need_phases[need] & DURING_SETUP else start
        ends = end if net.need_phases[need] & DURING_RUN else start
        source, target = net.link_words[net.previous[link]], net.link_words[link]
        units, taken = net.chain_units[net.need_chain[need]], net.need_units[need] * (begins < ends)
        idle = 0
        while idle < units and net.words[source + idle] <= begins:
            idle += 1
        returned = idle
        while returned < units and net.words[source + returned] <= ends:
            returned += 1
        for unit in range(units):
            word = ends
            if unit < idle - taken or unit >= returned:
                word = net.words[source + unit]
            elif unit < returned - taken:
                word = net.words[source + unit + taken]
            _write_word(net, link, target + unit, word)
        link += 1
    for link in range(net.draw_start[node], net.hold_start[node + 1]):
        drawn = net.words[net.link_words[net.previous[link]]]
        _write_word(
            net, link, net.link_words[link], drawn + net.link_amount[link] * (start < NEVER)
        )


@inlined
def _book(net: Network, node: int, loss: float, cost: float, guide: float) -> None:
    row, tier, last = node * MONEY_ROW, net.tier[node], net.tier_change.size - 1
    lost, spent = loss - net.money[row + LOSS], cost - net.money[row + COST]
    net.tier_change[tier] += lost
    net.tier_change[last] += spent
    guided = net.tier_weight[tier if net.margin[node] > 0 else last] * (
        guide - net.money[row + GUIDE]
    )
    guided += net.tier_weight[tier] * lost + net.tier_weight[last] * spent
    net.tally[0].guided_change += guided
    net.money[row + LOSS], net.money[row + COST], net.money[row + GUIDE] = loss, cost, guide


@kernel
def time_node(net: Network, node: int) -> None:
    tally, row, choice = net.tally[0], node * ROW, net.choice[node]
    option = net.choice_option[choice]
    machine = net.option_machine[option]
    ready, cause = ready_at(net, node)
    setup_at = start = end = ready
    loss = cost = guide = 0.0
    free = last_step = 0
    if machine >= 0:
        before = net.previous[node] * ROW
        free, last_step = net.times[before + FREE], net.times[before + LAST_STEP]
        if ready < net.horizon:
            setup_at, start, end, cause, setup, cost = operation_times(net, node, ready, cause)
            guide = net.machine_price[machine] * (setup + net.choice_waste[choice])
            guide += tally.setup_guide * (last_step != net.option_step[option])
            if net.is_running[node] and net.position[net.previous[node]] >= 0:
                loss = DAY
    matures = matures_at(net, node, ready)
    passed = end + net.option_wait[option]
    begun = start - net.by_days[node] < net.horizon
    if not (begun and end <= net.horizon):
        passed, end = NEVER, net.horizon
        if not (begun and net.is_firm[node]):
            setup_at = start = end = NEVER
            cost = guide = 0.0
    setup_cost = cost
    if start < NEVER:
        if machine >= 0:
            free, last_step = end, net.option_step[option]
        if net.has_holding_costs:
            cost += holding_cost(net, node, start, min(passed, net.horizon), matures)
    if net.margin[node] > 0:
        loss, guide = shipment_loss(net, node, passed)
    elif machine >= 0:
        changed = change_cost(net, node, machine, start)
        guide += tally.haste * min(end, net.horizon) + tally.change_guide * changed
        cost += changed
    if start > net.deadline[node]:
        loss += min(start, net.horizon + DAY) - net.deadline[node]

    slot = tally.saved_count
    tally.saved_count += 1
    net.saved[slot] = node
    for word in range(ROW):
        net.saved_times[slot * ROW + word] = net.times[row + word]
    for word in range(MONEY_ROW):
        net.saved_money[slot * MONEY_ROW + word] = net.money[node * MONEY_ROW + word]
    _book(net, node, loss, cost, guide)
    net.money[node * MONEY_ROW + SETUP_COST] = setup_cost

    was_passed, matured = net.times[row + PASSED], net.times[row + MATURES]
    if passed != was_passed or matures != matured:
        is_hopeful = passed < was_passed or matures < matured or passed == NEVER
        for arc in range(net.successor_start[node], net.successor_start[node + 1]):
            make_dirty(net, net.successor[arc], is_hopeful)
    was_free, was_step = net.times[row + FREE], net.times[row + LAST_STEP]
    if machine >= 0 and net.following[node] != NOBODY:  # noqa: SIM102
        if free != was_free or last_step != was_step:
            make_dirty(net, net.following[node], free < was_free or last_step != was_step)
    net.times[row + SETUP_AT], net.times[row + START], net.times[row + END] = setup_at, start, end
    net.times[row + PASSED], net.times[row + MATURES] = passed, matures
    net.times[row + CAUSE], net.times[row + FREE] = cause, free
    net.times[row + LAST_STEP] = last_step
    if net.hold_start[node] < net.hold_start[node + 1]:
        _pass_on(net, node, setup_at, start, end)


@kernel
def forget_changes(net: Network) -> None:
    tally = net.tally[0]
    tally.saved_count = tally.saved_word_count = 0
    tally.guided_change = 0.0
    for tier in range(net.tier_change.size):
        net.tier_change[tier] = 0.0


@kernel
def propagate(net: Network, acceptable: float) -> bool:
    """False if it gave up, since the move was sure or likely to cost more than is acceptable."""
    tally, first = net.tally[0], net.sequence.size
    tally.last_dirty = tally.last_hope = 0
    for index in range(tally.stale_count):
        make_dirty(net, net.stale[index], True)
        first = min(first, net.position[net.stale[index]])
    word, is_whole = first >> 6, True
    while word <= tally.last_dirty >> 6:
        bits = net.dirty[word]
        if bits == 0 or not is_whole:
            net.dirty[word] = 0
            word += 1
            continue
        net.dirty[word] = bits & (bits - 1)
        position = word * 64 + lowest_bit(bits)
        time_node(net, net.sequence[position])
        excess = tally.guided_change - acceptable
        if excess > 0 and (position >= tally.last_hope or excess > tally.patience):
            is_whole = protected_change(net) < 0 or mends_a_protected_tier(net)
    tally.work += tally.saved_count
    return is_whole


@kernel
def protected_change(net: Network) -> float:
    """Of the first tier before the focus that the move changes."""
    for tier in range(net.tally[0].focus):
        if abs(net.tier_change[tier]) > SLIVER:
            return float(net.tier_change[tier])
    return 0.0


@kernel
def mends_a_protected_tier(net: Network) -> bool:
    """Whether it still may. Pins come before all else, so such a move is followed to its end."""
    return bool(net.tier_loss[0] > SLIVER)


@kernel
def restore_times(net: Network) -> None:
    tally = net.tally[0]
    for slot in range(tally.saved_count):
        node = net.saved[slot]
        for word in range(ROW):
            net.times[node * ROW + word] = net.saved_times[slot * ROW + word]
        for word in range(MONEY_ROW):
            net.money[node * MONEY_ROW + word] = net.saved_money[slot * MONEY_ROW + word]
    for slot in range(tally.saved_word_count):
        net.words[net.saved_words[2 * slot]] = net.saved_words[2 * slot + 1]
