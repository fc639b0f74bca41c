"""Takes work from the end of a timetable into the machines' idle time, where nothing else loses."""

from dataclasses import replace

import numpy as np

from pmd.model.clock import NEVER, worked_by
from pmd.model.timetable import Timetable
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.timetable.context import Context
from pmd.solvers.timetable.incumbent import is_less
from pmd.solvers.timetable.kernel.network import END, PASSED, ROW, SETUP_AT
from pmd.solvers.timetable.particle import InnerSearch

MOST_OPERATIONS, MOST_GAPS = 80, 24
LEAST_FIT = 0.2  # of its run, since the work behind a gap may have time to spare


def inserted(context: Context, timed: Timetable, is_last: np.ndarray, budget: Budget) -> Timetable:
    """`is_last` is by operation. Each of those takes the first gap that it can, in their order."""
    own = timed.operations
    rank = np.where(is_last | (own.setup_at >= NEVER), NEVER + own.rank, own.setup_at)
    inner = context.inner(replace(timed, operations=own._replace(rank=rank))).dispatch()
    net, least = inner.net, inner.net.tier_loss.copy()
    for node in np.flatnonzero(is_last)[np.argsort(own.rank[is_last])][:MOST_OPERATIONS]:
        ranks, choices = net.rank.copy(), net.choice.copy()
        for moment, choice in _gaps(inner, node):
            if budget.is_spent:
                return inner.follow(ranks, choices).timetable()
            net.rank[node], net.choice[node] = moment, choice
            if not is_less(least, inner.follow(net.rank, net.choice).net.tier_loss):
                least = net.tier_loss.copy()
                break
        else:
            inner.follow(ranks, choices)
    return inner.timetable()


def _gaps(inner: InnerSearch, node: int) -> list[tuple[float, int]]:
    """Ranks and choices, the soonest first."""
    net, spans = inner.net, inner.stakes.shop.clock.open
    times = net.times.reshape(-1, ROW)[: len(net.choice)]
    before = net.predecessor[slice(*net.predecessor_start[node : node + 2])]
    ready, found = int(times[before, PASSED].max(initial=net.release[node])), []
    on = np.where(net.rank < NEVER, net.option_machine[net.choice_option[net.choice]], NEVER)
    for choice in range(*net.choice_start[node : node + 2]) if ready < NEVER else ():
        if (machine := net.option_machine[net.choice_option[choice]]) < 0:
            return [(ready, choice)]
        queue = times[(on == machine) & (times[:, END] > ready) & (times[:, END] < NEVER)]
        opens = np.append(ready, np.sort(queue[:, END]))
        closes = np.append(np.sort(queue[:, SETUP_AT]), net.horizon)
        since, until = (worked_by(spans, x * 0 + machine, x) for x in (opens, closes))
        fits = until - since >= LEAST_FIT * net.choice_run[choice]
        found += [(moment - 0.5, choice) for moment in opens[fits].tolist()]
    found.sort()
    # Late gaps are the likelier to hold, so a long list is thinned and not cut short.
    return found[:: 1 + len(found) // MOST_GAPS]
