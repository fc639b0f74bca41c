"""What a node's times cost."""

from pmd.model.clock import DAY, NEVER
from pmd.solvers.runtime.jit import inlined
from pmd.solvers.timetable.kernel.network import Network


@inlined
def shipment_loss(net: Network, node: int, ready: int) -> tuple[float, float]:
    """The margin that lateness takes, with the price of a broken promise; and the guide."""
    late = min(ready, net.horizon) - net.due[node]
    guide = 0.0
    if net.by_days[node]:
        guide = net.tally[0].smoothing * net.late_cost[node] * max(0, late + DAY) * (1 / DAY)
        late = (late + DAY - 1) // DAY * DAY
    loss = net.margin[node]
    if ready < NEVER:
        loss = min(loss, net.late_cost[node] * max(0, late) * (1 / DAY))
    if ready > net.promised[node]:
        loss += net.promise_cost[node]
    return loss, guide


@inlined
def holding_cost(net: Network, node: int, start: int, passed: int, matures: int) -> float:
    days = net.horizon // DAY
    drawn_on = (max(start, net.due[node]) - net.by_days[node]) // DAY
    ready_on = max(matures, passed - 1) // DAY
    return float(
        net.start_holding[node] * (days - drawn_on) + net.ready_holding[node] * (days - ready_on)
    )


@inlined
def change_cost(net: Network, node: int, machine: int, start: int) -> float:
    if net.change_cost[node] > 0 and (
        machine != net.anchor_machine[node] or start // DAY != net.anchor_day[node]
    ):
        return float(net.change_cost[node])
    return 0.0
