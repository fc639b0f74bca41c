"""Which of the quicker searches a network allows."""

import numpy as np

from pmd.model.clock import NEVER
from pmd.solvers.timetable.kernel.network import Network

MOST_WITH_SETUPS = 1500  # nodes, since setups are held for each pair


def is_makespan(net: Network) -> bool:
    """Whether only the end of the last work counts, and only runs take a machine's time."""
    ends = np.flatnonzero(np.diff(net.successor_start) == 0)
    has_one_goal = len(ends) == 1 == np.count_nonzero(net.margin) and net.margin[ends[0]] > 0
    return bool(has_one_goal and _is_plain(net) and not has_setups(net))


def is_tardiness(net: Network) -> bool:
    """Whether lateness counts by the second, and no operation has a choice."""
    is_small = len(net.sequence) <= MOST_WITH_SETUPS
    return (
        is_small
        and len(net.choice_option) == len(net.choice)
        and not net.by_days.any()
        and _is_plain(net)
    )


def has_setups(net: Network) -> bool:
    return bool(net.attribute_count or net.option_setup.any())


def _is_plain(net: Network) -> bool:
    costs = net.option_setup_cost, net.changeover_cost, net.change_cost, net.promise_cost
    if net.has_holding_costs or any(x.any() for x in (*costs, net.is_firm, net.lead_days > 0)):
        return False
    on_machine, is_real = net.option_machine[net.choice_option] >= 0, net.span_opens < NEVER
    never_closes = (net.span_closes - net.span_opens == net.horizon)[is_real].all()
    has_links = net.hold_start[0] < net.hold_start[-1]
    takes_time = on_machine.any() and net.choice_run[on_machine].all()
    is_one_tier = len(net.tier_loss) == net.tier[net.margin > 0].min(initial=99) + 1
    return bool(
        never_closes
        and 2 * is_real.sum() == len(is_real)
        and takes_time
        and is_one_tier
        and not has_links
    )
