"""When a node starts and ends, given the nodes before it."""

from pmd.model.clock import DAY, DURING_RUN, DURING_SETUP, NEVER, NOBODY
from pmd.solvers.runtime.jit import inlined
from pmd.solvers.timetable.kernel.calendars import worked_from, worked_until
from pmd.solvers.timetable.kernel.network import (
    FREE,
    LAST_STEP,
    MATURES,
    MICROSECONDS,
    PASSED,
    ROW,
    Network,
)


@inlined
def after(node: int) -> int:
    """The cause of waiting for a predecessor. It is its own inverse."""
    return -2 - node


@inlined
def ready_at(net: Network, node: int) -> tuple[int, int]:
    """When its pieces and materials are there, and what came last."""
    ready, cause = net.release[node], NOBODY
    # What arrives at 00:00 has missed the shipment at the end of the day before.
    nudge = net.by_days[node]
    for arc in range(net.predecessor_start[node], net.predecessor_start[node + 1]):
        before = net.predecessor[arc]
        moment = net.times[before * ROW + PASSED]
        if net.is_first[node]:
            moment = max(moment, net.times[before * ROW + MATURES] // DAY * DAY + nudge)
        if moment > ready:
            ready, cause = moment, after(before)
    for link in range(net.draw_start[node], net.hold_start[node + 1]):
        drawn = net.words[net.link_words[net.previous[link]]] + net.link_amount[link]
        supply = net.supply_start[net.link_chain[link]]
        while net.supply_total[supply] < drawn:
            supply += 1
        if net.supply_at[supply] + nudge > ready:
            ready, cause = net.supply_at[supply] + nudge, link
    return min(ready, NEVER), cause


@inlined
def setup_after(net: Network, last_step: int, option: int) -> tuple[int, float]:
    """Seconds and cost. A machine that starts set up for an item has `after(item)` as its step."""
    step = net.option_step[option]
    item = net.step_item[step]
    if last_step == step or last_step == after(item):
        return 0, 0.0
    time, cost = net.option_setup[option], net.option_setup_cost[option]
    if net.attribute_count > 0 and last_step != NOBODY:
        last_item = net.step_item[last_step] if last_step >= 0 else after(last_step)
        for attribute in range(net.attribute_count):
            first = net.changeover_start[
                net.option_machine[option] * net.attribute_count + attribute
            ]
            old = net.item_value[attribute * net.item_count + last_item]
            new = net.item_value[attribute * net.item_count + item]
            named = net.attribute_named[attribute]
            if first >= 0 and (old != new or old < named):
                cell = first + min(old, named) * (named + 1) + min(new, named)
                time += net.changeover_time[cell]
                cost += net.changeover_cost[cell]
    return (time + MICROSECONDS - 1) // MICROSECONDS, cost


@inlined
def operation_times(
    net: Network, node: int, ready: int, cause: int
) -> tuple[int, int, int, int, int, float]:
    """Setup, start, end and cause, and the setup's seconds and cost, on its chosen machine.

    The setup is made as late as the start allows, which holds its crew for the least time.
    """
    choice = net.choice[node]
    option, before = net.choice_option[choice], net.previous[node] * ROW
    setup, cost = setup_after(net, net.times[before + LAST_STEP], option)
    begins, setup_cause, start = net.times[before + FREE], node, ready
    link = net.hold_start[node]
    for need in range(net.need_start[option], net.need_start[option + 1]):
        free = net.words[net.link_words[net.previous[link]] + net.need_units[need] - 1]
        if net.need_phases[need] & DURING_SETUP and setup > 0 and free > begins:
            begins, setup_cause = free, link
        if net.need_phases[need] & DURING_RUN and free > start:
            start, cause = free, link
        link += 1
    set_up = begins
    if setup > 0:
        begins, set_up = worked_until(net, net.option_setup_calendar[option], begins, setup)
    if set_up >= start:
        start, cause = set_up, setup_cause
    end = start
    if net.choice_run[choice] > 0:
        opens, end = worked_until(
            net, net.option_run_calendar[option], start, net.choice_run[choice]
        )
        # A pin, whose tier is the first, holds even in closed time.
        start = opens if net.tier[node] else max(start, min(opens, net.deadline[node]))
    if setup == 0:
        begins = start
    elif set_up < start <= net.horizon:
        begins = worked_from(net, net.option_setup_calendar[option], start, setup)
    return begins, start, end, cause, setup, cost


@inlined
def matures_at(net: Network, node: int, ready: int) -> int:
    """A work order may start once its components are there, so its lead days count from then."""
    if net.lead_days[node] < 0:
        return -1
    if net.is_first[node]:
        return int(ready + net.lead_days[node] * DAY)
    return int(net.times[(node - 1) * ROW + MATURES])
