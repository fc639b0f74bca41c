"""The one compiled function that Python calls."""

from pmd.model.arrays import Counts
from pmd.solvers.runtime.entry_point import EntryPoint
from pmd.solvers.timetable.kernel.annealing import anneal
from pmd.solvers.timetable.kernel.dispatching import dispatch
from pmd.solvers.timetable.kernel.network import NETWORK

DISPATCH, ANNEAL = range(2)

network_at = NETWORK.at


@EntryPoint
def run_action(table: Counts, action: int, first: float, second: float) -> None:
    net = network_at(table)
    if action == DISPATCH:
        dispatch(net, first, second)
    else:
        anneal(net, int(first))
