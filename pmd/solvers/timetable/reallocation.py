"""Hands each product's supply out again among its lines, the costliest to keep waiting first."""

from dataclasses import replace

import numpy as np

from pmd.model.clock import NEVER
from pmd.model.timetable import Shipments, Timetable, joined, rows
from pmd.solvers.timetable.shop import Shop


def reallocated(
    shop: Shop, timed: Timetable, random: np.random.Generator, noise: float
) -> Timetable:
    """Each line takes the last units that are there by its due moment, then the first after it.

    Only the order of the shipments' moments counts, and they have to be timed again.
    """
    problem, due, shipments = shop.problem, shop.clock.line_due, timed.shipments
    item = problem.line_item[shipments.line]
    is_shared = np.bincount(problem.line_item, minlength=problem.item_count) > 1
    is_short = np.zeros(problem.item_count, bool)
    is_short[item[shipments.leaves > due[shipments.line]]] = True
    is_open = (is_shared & is_short)[item]
    order = np.flatnonzero(is_open)[np.lexsort((shipments.available[is_open], item[is_open]))]
    jitter = np.exp(noise * random.standard_normal(len(due)))
    found: list[tuple[int, int, int, int]] = []
    for group in np.split(order, np.flatnonzero(np.diff(item[order])) + 1) if len(order) else ():
        own = rows(shipments, group)
        at, left, wanted = own.available.tolist(), own.units.tolist(), dict[int, int]()
        for line, units in zip(own.line.tolist(), left, strict=True):
            wanted[line] = wanted.get(line, 0) + units
        # Where some go without, the margin decides who; otherwise the cost of waiting does.
        worth = (problem.line_margin if at[-1] >= NEVER else problem.line_late_cost) * jitter
        for line in sorted(wanted, key=lambda x: (problem.line_tier[x], -worth[x], due[x])):
            need, in_time = wanted[line], int(np.searchsorted(own.available, due[line], "right"))
            for supply in (*range(in_time - 1, -1, -1), *range(in_time, len(at))):
                if units := min(need, left[supply]):
                    left[supply] -= units
                    found.append((line, units, at[supply], max(at[supply], due[line])))
                    if not (need := need - units):
                        break
    given = Shipments(*np.array(found, np.int64).reshape(-1, 4).T)
    return replace(timed, shipments=joined(rows(shipments, ~is_open), given))
