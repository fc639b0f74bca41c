"""From clock time to working time and back."""

from pmd.model.clock import NEVER
from pmd.solvers.runtime.jit import inlined
from pmd.solvers.timetable.kernel.network import SPAN_INDEX_BITS, Network


@inlined
def span_after(net: Network, calendar: int, moment: int) -> int:
    """The first span that closes after the moment, which must be within the horizon."""
    span = net.span_index[calendar * net.index_width + (moment >> SPAN_INDEX_BITS)]
    while net.span_closes[span] <= moment:
        span += 1
    return int(span)


@inlined
def worked_until(net: Network, calendar: int, moment: int, seconds: int) -> tuple[int, int]:
    """When so much work begins and ends, if it may begin at the moment."""
    if moment >= net.horizon:
        return NEVER, NEVER
    span = span_after(net, calendar, moment)
    begins = moment = max(moment, net.span_opens[span])
    while moment + seconds > net.span_closes[span]:
        seconds -= net.span_closes[span] - moment
        span += 1
        moment = net.span_opens[span]
    return begins, min(moment + seconds, NEVER)


@inlined
def worked_from(net: Network, calendar: int, moment: int, seconds: int) -> int:
    """The last moment at which so much work can begin and end by this one. There must be one."""
    span = span_after(net, calendar, moment)
    while moment - seconds < net.span_opens[span]:
        seconds -= max(0, moment - net.span_opens[span])
        span -= 1
        moment = net.span_closes[span]
    return moment - seconds
