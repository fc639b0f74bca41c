"""In a plan of one day, among the lines of one product, an earlier tier is served first."""

from dataclasses import replace

import numpy as np

from pmd.model.plan import Plan
from pmd.model.problem import Problem


def serve_earlier_tiers(problem: Problem, plan: Plan) -> Plan:
    """Hand units from later tiers to short lines of the same product in earlier ones.

    Product totals stay the same, and so do the lots. No line crosses its minimum shipment.
    """
    if problem.days > 1 or problem.clock or problem.tier_count == 1:
        return plan
    product, tier, units = problem.line_item, problem.line_tier, plan.units
    floor = np.where(problem.line_minimum > 1, problem.line_minimum, 0)
    wanted = np.where(
        (units >= floor) & (problem.line_margin > 0), problem.line_quantity - units, 0
    )
    spare = np.maximum(units - floor, 0)

    first_wanting = np.full(problem.item_count, problem.tier_count)
    np.minimum.at(first_wanting, product[wanted > 0], tier[wanted > 0])
    for unfair in np.unique(product[(spare > 0) & (tier > first_wanting[product])]):
        lines = np.flatnonzero(product == unfair)
        lines = lines[np.lexsort((-problem.line_margin[lines], tier[lines]))]
        first, last = 0, len(lines) - 1
        while tier[taker := lines[first]] < tier[giver := lines[last]]:
            moved = min(wanted[taker], spare[giver])
            units[taker] += moved
            wanted[taker] -= moved
            units[giver] -= moved
            spare[giver] -= moved
            if wanted[taker]:
                last -= 1
            else:
                first += 1
    return replace(plan, shipments=units[:, None])
