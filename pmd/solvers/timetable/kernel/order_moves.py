"""Moves of all the work for a shipment, which single operations could not make one at a time."""

from pmd.model.clock import DAY, NEVER, NOBODY
from pmd.solvers.runtime.jit import kernel
from pmd.solvers.runtime.randomness import any_size, between, uniform
from pmd.solvers.timetable.kernel.calendars import worked_until
from pmd.solvers.timetable.kernel.network import FREE, LAST_STEP, PASSED, ROW, START, Network
from pmd.solvers.timetable.kernel.picks import losing_goal, machine_of, slot_at
from pmd.solvers.timetable.kernel.sequence import note_moved, put_after
from pmd.solvers.timetable.kernel.timing import setup_after

MOST_NODES = 40


@kernel
def _gather(net: Network, node: int, is_upstream: bool, moment: int) -> int:
    """Puts in `picked` the node and those that it waits for and that start after the moment, or
    those that wait for it, in the sequence's order. Returns how many."""
    tally = net.tally[0]
    tally.stamp += 1
    starts = net.predecessor_start if is_upstream else net.successor_start
    arcs = net.predecessor if is_upstream else net.successor
    net.picked[0], count, done = node, 1, 0
    while done < count:
        for arc in range(starts[net.picked[done]], starts[net.picked[done] + 1]):
            other = arcs[arc]
            is_wanted = net.times[other * ROW + START] > moment and count < MOST_NODES
            if is_wanted and net.mark[other] != tally.stamp:
                net.mark[other] = tally.stamp
                net.picked[count] = other
                count += 1
        done += 1
    for index in range(1, count):
        other, place = net.picked[index], index
        while place > 0 and net.position[net.picked[place - 1]] > net.position[other]:
            net.picked[place] = net.picked[place - 1]
            place -= 1
        net.picked[place] = other
    return count


@kernel
def _reinsert(net: Network, count: int, moment: int, is_sooner: bool) -> None:
    """Put each picked node where its machines' queues stand when it is ready, from that moment."""
    tally = net.tally[0]
    for index in range(count):
        net.estimate[net.picked[index]] = -NEVER
    keeps_choices = uniform(tally) < 0.3
    for index in range(count):
        node = net.picked[index]
        ready = max(moment, net.release[node])
        for arc in range(net.predecessor_start[node], net.predecessor_start[node + 1]):
            other = net.predecessor[arc]
            ready = max(ready, max(net.estimate[other], 0) or net.times[other * ROW + PASSED])
        start = net.times[node * ROW + START]
        if ready >= net.horizon:
            ready = net.horizon - 1
        if start <= ready if is_sooner else start >= ready:
            passed = net.times[node * ROW + PASSED]
            if is_sooner or passed < NEVER:
                net.estimate[node] = 0 if start >= ready else min(passed + ready - start, NEVER)
                continue
        best, best_before, soonest = net.choice[node], NOBODY, 2 * NEVER
        for choice in range(net.choice_start[node], net.choice_start[node + 1]):
            machine, option = machine_of(net, choice), net.choice_option[choice]
            if machine == NOBODY or (keeps_choices and choice != net.choice[node]):
                continue
            before = slot_at(net, machine, ready)
            setup = setup_after(net, net.times[before * ROW + LAST_STEP], option)[0]
            begins = max(ready - setup, net.times[before * ROW + FREE])
            if net.moved_mark[before] == tally.move_stamp:
                begins = ready
            seconds = setup + net.choice_run[choice]
            end = worked_until(net, net.option_run_calendar[option], begins, seconds)[1]
            if end < soonest:
                best, best_before, soonest = choice, before, end
        if best_before == NOBODY:
            soonest = ready
        else:
            put_after(net, node, best, best_before, False)
        net.estimate[node] = max(1, soonest + net.option_wait[net.choice_option[best]])
    for index in range(count):
        net.estimate[net.picked[index]] = 0


@kernel
def expedite(net: Network) -> None:
    """Take a late shipment's work through the queues from some earlier moment on."""
    tally, goal = net.tally[0], losing_goal(net)
    ends = min(net.times[goal * ROW + START], net.horizon)
    moment = ends - int(ends * uniform(tally) ** 2)
    _reinsert(net, _gather(net, goal, True, moment), moment, True)


@kernel
def postpone(net: Network, node: int) -> None:
    """Put off an operation, and all that waits for it."""
    tally, start = net.tally[0], net.times[node * ROW + START]
    if start < net.horizon:
        moment = start + int((net.horizon - start) * uniform(tally) ** 4)
        _reinsert(net, _gather(net, node, False, -1), moment, False)


@kernel
def hold_back(net: Network, node: int) -> None:
    """Start on another day though the machine is free: to hold less stock, or not at all."""
    tally, draw = net.tally[0], uniform(net.tally[0])
    if net.is_firm[node]:
        return
    release = net.earliest_release[node]
    if draw < 0.1:
        release = net.horizon
    elif draw < 0.8 and net.has_holding_costs:
        days = int(any_size(tally, net.horizon // DAY)) * (2 * between(tally, 0, 2) - 1)
        day = min(net.times[node * ROW + START], net.horizon) // DAY + days
        release = max(release, day * DAY)
    if release != net.release[node]:
        net.release[node] = release
        note_moved(net, node)
